"""Orders of the positions in which an echelon form is likely to show a light word.

The last row of an echelon form vanishes on as long a start of the order as any word does. If that start is a
union of fibres of functions of low degree, the row is a product of those functions, less constants, and has as
many zeros as its degree allows. In the reverse order the union is the support, as for a differential with those
functions in its denominator.
"""

import numpy as np

from sage_hn.engine.algebra.fields import Array, keys
from sage_hn.engine.decoding.one_point import OnePointModule
from sage_hn.engine.decoding.systematic import random_matrix
from sage_hn.engine.kernel.linear import matmul
from sage_hn.engine.riemann_roch.plane_branch import PlaceKey


class Fibres:
    """Those of x, the least function with a pole at the place alone, and of one other such function at a time."""

    def __init__(self, module: OnePointModule, points: list[PlaceKey]) -> None:
        """The module is known at the points other than its place."""
        self.F, self.values = module.F, module.F.zeros((module.rank, len(points)))
        finite = [point != module.place for point in points]
        self.values[:, finite] = module.ring[np.append(module.ring_orders, module.rank).argsort()[1:]]
        self.x = self._numbered(self.values[0])

    def _numbered(self, values: Array) -> Array:
        return np.unique(keys(self.F, values), return_inverse=True)[1]

    def _other(self, random: np.random.Generator) -> Array:
        last = min(int(random.geometric(0.6)), len(self.values) - 1)
        if random.random() < 0.5:
            return self._numbered(self.values[last])
        coefficients = np.concatenate([random_matrix(self.F, random, 1, last)[0], self.F.ones(1)])
        return self._numbered(matmul(self.F, coefficients[None, :], self.values[: last + 1])[0])

    def order(self, random: np.random.Generator, size: int) -> Array:
        """Fibres of the other function, and then of x, mostly such that some disjoint ones have this size."""
        x, other = self.x, self._other(random)
        x_sizes, sizes = np.bincount(x), np.bincount(other)
        counts = np.arange(min(x_sizes.max(), len(sizes), size // 2) + 1)
        fitting = counts[(counts * sizes.max() <= size) & ((size - counts * sizes.max()) % x_sizes.max() == 0)]
        is_tidy = random.random() < 0.7
        count = random.choice(fitting if is_tidy and len(fitting) else counts)
        scores = random.random(len(sizes)) - (len(x) * sizes if is_tidy else sizes > 1)
        turn, is_met, is_compact = np.full(len(sizes), count), np.zeros(len(x_sizes), bool), random.random() < 0.7
        for step in range(count):
            # A compact choice leaves many fibres of x whole.
            fibre = (scores + is_compact * np.bincount(other, ~is_met[x])).argmin()
            scores[fibre], turn[fibre], is_met[x[other == fibre]] = np.inf, step, True
        x_scores = random.random(len(x_sizes)) - is_tidy * x_sizes
        return np.lexsort((x_scores[x], is_met[x], turn[other]))
