"""The flag of evaluation codes of a module: its jumps, its dual, and interpolation.

The spans of the values of the first φ_s form a flag of k^n; s is a *jump* if φ_s enlarges
it. The elements that vanish at every point have a basis N = h(x) R, in Popov's form, and the
jumps are the orders below it. Here h has a root for each fibre of r points, and Kötter's
interpolation gets R from the other points.

The residues of the inverse of N are the values of the *dual* module. Its element of order
-s is orthogonal to the φ_t with t < s, and has the product 1 with φ_s. The element with
given values is N times the series of their dual syndromes, without the negative powers of x.
The transpose of that is Forney's formula for the word with given syndromes.
"""

from functools import cached_property

import numpy as np

from sage_hn.engine.algebra.fields import Array
from sage_hn.engine.decoding.spans import WIDE, Module, Span, tabulated
from sage_hn.engine.kernel.columns import shifted_sum, times_relations
from sage_hn.engine.kernel.koetter import (
    IN_FIBRE,
    LEFT_OUT,
    Interpolation,
    reduce_tails,
    residues,
    vanishing_polynomial,
)
from sage_hn.engine.kernel.linear import matmul
from sage_hn.support.progress import Progress

#: Kötter's interpolation keeps the values at so many points ahead.
LOOKAHEAD = 1024


def by_fibres(module: Module) -> Array:
    """The points fibre by fibre, the largest fibres first."""
    _, fibre, sizes = module.fibres
    return np.lexsort((fibre, -sizes[fibre]))


class Flag:
    """The flag on all the points, or on those of a sequence that raise the rank of the φ_s with s ≤ ``top``.

    ``points`` are those taken, and ``module`` is known at them alone.
    """

    def __init__(self, module: Module, sequence: Array | None = None, top: int | None = None) -> None:
        self.F, self.rank, self.origin = module.F, module.rank, module.origin
        self._orders = module.first - module.origin
        self._rows = self.F.zeros((self.rank, self._orders.max() + 1))
        self._rows[np.arange(self.rank), self._orders] = self.F.ones(self.rank)
        sequence = by_fibres(module) if sequence is None else sequence
        fates = np.full(module.length, LEFT_OUT, np.uint8)
        fates[sequence] = self._sift(module, sequence, 1 << 62 if top is None else top - self.origin)
        reduce_tails(self.F, self._rows, self._orders)
        self.points = np.flatnonzero(fates != LEFT_OUT)
        self.module = module if len(self.points) == module.length else module.at(self.points)
        self._in_fibre = fates[self.points] == IN_FIBRE
        #: The orders of the rows of N.
        self.ends = self._orders + self.origin + int(self._in_fibre.sum())
        self._jumps = module.orders_up_to(self.ends.max(), self.ends)

    def _sift(self, module: Module, sequence: Array, top: int) -> Array:
        r, n, fibre = self.rank, len(sequence), module.fibres[1][sequence]
        runs = np.flatnonzero(np.diff(fibre, prepend=-1, append=-1))
        opens, fates, done = np.zeros(n + 1, np.uint8), np.full(n, LEFT_OUT, np.uint8), 0
        opens[runs[:-1][np.diff(runs) == r]] = 1
        with Progress("Interpolating", n) as progress:
            while done < n and self._orders.min() <= top:
                # Whole fibres need no values.
                count = min(int(np.append(opens[done::r], 0).argmin()), max((top - self._orders.max()) // r + 1, 0))
                stop = done + count * r if count else runs[np.searchsorted(runs, min(done + LOOKAHEAD, n))]
                part = slice(done, stop)
                fates[part] = IN_FIBRE if count else self._impose(module.at(sequence[part]), opens[part], top)
                top, done = top - int((fates[part] == IN_FIBRE).sum()), stop
                progress.update(done)
        return fates

    def _impose(self, module: Module, opens: Array, top: int) -> Array:
        # A fibre raises each order once at most.
        size = self._rows.shape[1]
        state = Interpolation(self.F, self.rank, module.length, size + self.rank * len(module.fibres[0]))
        state.coefficient_array[:, :size], state.order_array[:] = self._rows, self._orders
        if (self._orders + self.origin == module.first).all():
            state.value_array[:] = module.generators
        else:
            span = Span(module, module.orders_up_to(self.origin + size - 1))
            state.value_array[:] = span.evaluate(self._rows.T[span.orders - self.origin]).T
        fates = state.sift(module.x, opens, top)
        self._orders = state.order_array
        self._rows = state.coefficient_array[:, : self._orders.max() + 1].copy()
        return fates

    def jump_orders(self, top: int | None = None) -> Array:
        return self._jumps if top is None else self._jumps[self._jumps <= min(max(top, self.origin - 1), 1 << 62)]

    @cached_property
    def _factor(self) -> tuple[Array, Array, Array]:
        """h from the top down, its value or else its derivative's on each fibre, and which fibres are roots."""
        nodes, fibre, _ = self.module.fibres
        is_root = np.zeros(len(nodes), bool)
        is_root[fibre[self._in_fibre]] = True
        polynomial, values = vanishing_polynomial(self.F, nodes, np.flatnonzero(is_root))
        return polynomial, values, is_root

    def relations(self) -> Array:
        """The rows of N, by index."""
        F, h, size = self.F, self._factor[0][::-1], self._rows.shape[1]
        rows = F.zeros((self.rank, self.ends.max() + 1 - self.origin))
        for k in np.flatnonzero(F.is_nonzero(h)).tolist():
            part = rows[:, k * self.rank : k * self.rank + size]
            part[:] = F.add_multiple(part, self._rows, h[k : k + 1])
        return rows

    @cached_property
    def dual(self) -> Module:
        F, r, module = self.F, self.rank, self.module
        (nodes, fibre, sizes), (_, factors, is_root) = module.fibres, self._factor
        span = Span(module, module.orders_up_to(self.origin + self._rows.shape[1] - 1))
        terms = int(span.exponents.max()) + 1
        matrix = F.zeros((terms, r, r))
        matrix[span.exponents, :, span.classes] = self._rows.T[span.orders - self.origin]
        matrix = matrix.reshape(terms, -1)
        derivative = F.multiply(matrix, F.integers(np.arange(terms))[:, None])[1:]
        values, sorted_points, starts = F.zeros((module.length, r)), np.argsort(fibre), np.append(0, sizes.cumsum())
        for start in range(0, len(nodes), WIDE):
            part = slice(start, start + WIDE)
            powers, roots = F.powers(nodes[part], terms).T, is_root[part]
            # N and N' up to a factor, and up to what vanishes on the fibre. At a root of h they are 0 and R.
            here, slopes = matmul(F, powers, matrix), F.zeros((len(powers), r * r))
            slopes[~roots] = matmul(F, powers[~roots, :-1], derivative)
            slopes[roots], here[roots] = here[roots], F.zeros(1)
            points = sorted_points[starts[start] : starts[start + len(powers)]]
            values[points] = residues(F, here, slopes, module.by_point[points], sizes[part])
        classes = -np.arange(r) % r
        generators = F.multiply(values.T[classes], F.inverse(factors)[fibre])
        return Module(F, module.x, generators, r - self.ends[classes])

    def dual_span(self, top: int | None = None) -> Span:
        """The elements of the dual module that see the coefficients of order up to ``top``."""
        orders = self.dual.orders_up_to(-self.origin)
        return Span(self.dual, orders if top is None else orders[orders >= -top])

    @cached_property
    def _all_dual(self) -> Span:
        return self.dual_span()

    def interpolate(self, words: Array, dual: Span | None = None) -> Array:
        """By index, the coefficients of the elements with these values. Only those at the jumps have a meaning.

        Give the ``dual_span`` of a bound on their order, if there is one.
        """
        dual = dual or self._all_dual
        indices = -dual.orders - self.origin
        series = self.F.zeros((indices.max(initial=0) + 1, words.shape[1]))
        series[indices] = dual.syndromes(words)
        series = shifted_sum(self.F, series, self._factor[0], self.rank)
        return times_relations(self.F, series, self._rows, self._orders, False)

    @tabulated
    def solve(self, syndromes: Array) -> Array:
        """The words with these syndromes at the first jumps, and zero at the other jumps."""
        dual = self._all_dual
        series = self.F.zeros((self.ends.max() + 1 - self.origin, syndromes.shape[1]))
        series[self._jumps[: len(syndromes)] - self.origin] = syndromes
        series = times_relations(self.F, series, self._rows, self._orders, True)
        series = shifted_sum(self.F, series, self._factor[0], -self.rank)
        return dual.evaluate(series[-dual.orders - self.origin])
