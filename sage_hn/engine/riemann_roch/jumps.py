"""The dimensions of L(A - a_1 Q_1 - ... - a_m Q_m), for rational places Q_j and all integers a_j.

The *offsets* a are the points of a lattice. On a line of it in direction j there is one divisor X of each degree,
and X *jumps* if L(X) ≠ L(X - Q_j). All do from degree 2g on, and none below 0, so a line is 2g bits.

One space serves a whole block of parallel lines. Its basis has one function for each order at Q_j, and each
condition at another place removes the least function that fails it.
"""

from collections.abc import Callable
from functools import cache

import numpy as np

from sage_hn.engine.algebra.fields import Array
from sage_hn.engine.kernel.linear import echelon, echelon_with_transform, matmul
from sage_hn.engine.riemann_roch.adjoints import adjoints
from sage_hn.engine.riemann_roch.brill_noether import sections
from sage_hn.engine.riemann_roch.model import Model
from sage_hn.engine.riemann_roch.plane_branch import Cycle, PlaceKey, cycle_degree, cycle_sum

Offsets = tuple[int, ...]
#: The degrees of a space's jumps, going up, and for each place the first terms of the functions that make them.
Block = tuple[Array, Callable[[int], Array]]


class Jumps:
    """The lattice of the divisor A and the places."""

    def __init__(self, model: Model, divisor: Cycle, places: list[PlaceKey]) -> None:
        self.model, self.divisor, self.places = model, divisor, places
        self.genus, self.degree = model.genus, cycle_degree(divisor)
        self._lines: dict[tuple[int, Offsets], int] = {}
        self._blocks: dict[tuple[int, Offsets, int], Block] = {}

    def _block(self, j: int, corner: Offsets, degree: int) -> Block:
        """For the divisor of this degree on the line through the corner."""
        F, offsets = self.model.F, list(corner)
        offsets[j] += self.degree - sum(corner) - degree
        divisor = cycle_sum(self.divisor, dict(zip(self.places, offsets)), -1)
        functions = sections(self.model, divisor)

        def terms(i: int, count: int) -> Array:
            start = -divisor.get(self.places[i], 0)
            return self.model.branch(self.places[i]).quotient_windows(*functions, start, start + count)

        transform, pivots = echelon_with_transform(F, terms(j, degree + 1))
        return degree - np.array(pivots[::-1]), cache(lambda i: matmul(F, transform[::-1], terms(i, self.genus)))

    def line(self, offsets: Offsets, j: int) -> int:
        """Bit d < 2g tells whether the divisor of degree d jumps."""
        g, offsets = self.genus, (*offsets[:j], 0, *offsets[j + 1 :])
        if g and (j, offsets) not in self._lines:
            orders = [a % g for a in offsets]
            key = j, tuple(a - a % g for a in offsets), 3 * g - 1 + sum(orders) // g * g
            if key not in self._blocks:
                self._blocks[key] = self._block(*key)
            degrees, terms = self._blocks[key]
            if conditions := [terms(i)[:, :order].T for i, order in enumerate(orders) if order]:
                degrees = np.delete(degrees, echelon(self.model.F, np.concatenate(conditions))[1]) - sum(orders)
            self._lines[j, offsets] = sum(1 << d for d in degrees.tolist() if d < 2 * g)
        return self._lines.get((j, offsets), 0)

    def jumps(self, offsets: Offsets, j: int) -> bool:
        degree = self.degree - sum(offsets)
        return bool(self.line(offsets, j) >> degree & 1) if 0 <= degree < 2 * self.genus else degree >= 0

    def dimension(self, offsets: Offsets) -> int:
        degree = self.degree - sum(offsets)
        if 0 <= degree < 2 * self.genus - 1:
            return bin(self.line(offsets, 0) % (2 << degree)).count("1")
        return max(degree + 1 - self.genus, 0)


def paired_gaps(model: Model, first: PlaceKey, second: PlaceKey) -> list[tuple[int, int]]:
    """Each gap a at the first place, with the least b such that some function has the poles aP + bQ.

    Then b - 1 is the greatest order at Q of a holomorphic differential that has order a - 1 at P.
    """
    if not model.genus:
        return []
    F, degree, size = model.F, model.degree - 3, 2 * model.genus - 1
    forms, series = adjoints(model, degree, {}), []
    for place in (first, second):
        start = model.adjunction.get(place, 0) - degree * model.z_order(place)
        series.append(model.branch(place).windows(forms, start, start + size))
    reduced, orders = echelon(F, np.concatenate(series, axis=1))
    rows, pairs = reduced[:, size:], []
    for order in reversed(orders):
        rows, last = rows[:-1], rows[-1:]
        pivot = int(F.is_nonzero(last).argmax())
        rows = F.subtract(rows, matmul(F, rows[:, [pivot]], F.multiply(last, F.inverse(last[:, pivot]))))
        pairs.append((order + 1, pivot + 1))
    return pairs[::-1]
