"""The ring O of the functions whose only pole is one place P, as ``kernel.residuals`` takes it.

The weight of a function is its pole order, and x is the first function that is not
constant. Each weight has a block of deg P indices. A function of O is known by its
*polar part*, the terms of its series at P up to the constant one, so the table of
products comes from series. An ideal of O is an effective divisor that avoids P.
"""

import numpy as np

from sage_hn.engine.algebra.extensions import Extension
from sage_hn.engine.algebra.fields import Array
from sage_hn.engine.algebra.polynomial_matrices import times_series
from sage_hn.engine.algebra.polynomials import Polynomial
from sage_hn.engine.arithmetic.cycles import common_zeros
from sage_hn.engine.kernel.context import Arithmetic
from sage_hn.engine.kernel.linear import echelon, echelon_with_transform, kernel, matmul
from sage_hn.engine.kernel.residuals import IdealRing, Rows
from sage_hn.engine.riemann_roch.brill_noether import sections
from sage_hn.engine.riemann_roch.charts import AFFINE
from sage_hn.engine.riemann_roch.closed_points import geometric_point
from sage_hn.engine.riemann_roch.model import Model
from sage_hn.engine.riemann_roch.plane_branch import Cycle, PlaceKey, cycle_sum
from sage_hn.engine.riemann_roch.values import Sections
from sage_hn.engine.riemann_roch.weierstrass import one_pole
from sage_hn.support.progress import Progress


def _slid(K: Arithmetic, rows: Array, starts: Array, length: int) -> Array:
    """``length`` entries of each row from its own start on, where a row continues with zeros on the left."""
    padded = np.hstack([K.zeros((len(rows), length)), rows])
    return np.take_along_axis(padded, starts[:, None] + np.arange(length, 2 * length), axis=1)


class OnePointRing:
    """``ideals`` computes in the ring. ``offsets[j]`` is the index of w_j."""

    def __init__(self, model: Model, place: PlaceKey) -> None:
        self.model, self.place, self.F, self.step = model, place, model.F, place.degree
        self.branch = model.branch(place)
        # L(top * P) holds every w_j, and generators of each ideal of degree below g + deg P.
        self.top = 3 * model.genus // self.step + 3
        with Progress("Preparing the Jacobian", 8) as progress:
            space = one_pole(model, place, self.top)[1] if self.step == 1 else sections(model, {place: self.top})
            progress.update(1)
            numerators, self.denominator = space
            series = self._series(numerators, np.full(numerators.size, self.top), self.top + 1)
            progress.update(2)
            transform, pivots = echelon_with_transform(self.F, self._flat(series))
            basis, series = numerators.combine(transform[::-1]), self.branch.extension.apply(transform[::-1], series)
            progress.update(3)
            weights = self.top - np.array(pivots[::-1]) // self.step
            chosen, self.offsets = self._free_basis(weights, series[np.arange(len(weights)), self.top - weights])
            self.rank = len(chosen)
            #: The numerators of the w_j, and then that of x.
            self.generators = basis.combine(self.F.identity(len(weights))[[*chosen, 1]])
            table, indices, monomials = self._products(int(weights[1]), progress)
        self.ideals = IdealRing(self.F, table, self.step)
        self._indices = indices[indices < (self.top + 1) * self.step]
        self._monomials = basis.combine(monomials[: len(self._indices), -(self.top + 1) * self.step :][:, pivots[::-1]])

    def _series(self, numerators: Polynomial, poles: Array, length: int) -> Array:
        """The first terms of each function, from its own pole order on.

        It is a long division, since the inverse of the denominator has far larger numbers than the quotients.
        """
        K, divisor = self.branch.F, self.branch.series(self.denominator, length)
        start, scale = divisor.valuation - int(poles.max()), K.inverse(divisor.unit[:1])
        windows = self.branch.windows(numerators, start, divisor.valuation - int(poles.min()) + length)
        rows, unit = K.multiply(_slid(K, windows, poles.max() - poles, length), scale), K.multiply(divisor.unit, scale)
        for k in range(1, length):
            rows[:, k] = K.subtract(rows[:, k], matmul(K, rows[:, :k], unit[k:0:-1, None])[:, 0])
        return rows

    def _flat(self, series: Array) -> Array:
        return self.branch.extension.coordinates(series).reshape(len(series), -1)

    def _free_basis(self, weights: Array, leading: Array) -> tuple[list[int], Array]:
        """Which of the functions are the w_j, and their indices. Their leading coefficients decide."""
        K, period = self.branch.F, int(weights[1])
        chosen, offsets = [], []
        for residue in range(period):
            known = K.zeros(0)
            for weight in range(residue, self.top + 1, period):
                if len(known) == self.step:
                    break
                new, known = np.flatnonzero(weights == weight), K.multiply(known, leading[1:2])
                candidates = np.concatenate([known, leading[new]])
                pivots = echelon(self.F, self.branch.extension.coordinates(candidates).T)[1]
                chosen += [int(new[k - len(known)]) for k in pivots[len(known) :]]
                offsets += [weight * self.step + slot for slot in range(len(known), len(pivots))]
                known = candidates[pivots]
        return chosen, np.array(offsets)

    def _monomials_below(self, stop: int) -> tuple[Array, Array, Array]:
        """The indices below ``stop`` that monomials x^i w_j have, with their i and their j."""
        indices = np.arange(stop)
        indices = indices[indices >= self.offsets[indices % self.rank]]
        return indices, (indices - self.offsets[indices % self.rank]) // self.rank, indices % self.rank

    def _products(self, period: int, progress: Progress) -> tuple[Array, Array, Array]:
        """The table of the w_a * w_b, the indices of the monomials in it, and the polar parts of those."""
        F, K, weights = self.F, self.branch.F, self.offsets // self.step
        length = max(2 * int(weights.max()), self.top) + 1
        units = self._series(self.generators, np.append(weights, period), length)
        progress.update(4)

        def polar(series: Array, orders: Array) -> Array:
            return self._flat(_slid(K, series, orders + 1 - length, length))

        indices, i, j = self._monomials_below(length * self.step)
        multiples = [units[:-1]]
        for _ in range(i.max()):
            multiples.append(times_series(K, multiples[-1], units[-1]))
        monomials = polar(np.stack(multiples)[i, j], indices // self.step)
        transform, pivots = echelon_with_transform(F, monomials)
        table = F.zeros((self.rank, self.rank, length * self.step))
        for a in range(self.rank):
            progress.update(5 + 3 * a // self.rank)
            products = polar(times_series(K, units[: a + 1], units[a]), weights[: a + 1] + weights[a])
            table[a][: a + 1, indices] = table[:, a][: a + 1, indices] = matmul(F, products[:, pivots], transform)
        return table, indices, monomials

    def _values(self, place: PlaceKey) -> tuple[Extension, Array]:
        """The residue field of another place, and the values there of the w_j and of x."""
        if place.point.chart == AFFINE and place.point not in self.model.singular:
            extension, centre = geometric_point(self.F, place.point)
            values = self.generators.joined(self.denominator).extended(extension).values(centre[:1], centre[1:])[:, 0]
            if extension.top.is_nonzero(values[-1:])[0]:
                return extension, extension.top.multiply(values[:-1], extension.top.inverse(values[-1:]))
        branch = self.model.branch(place)
        return branch.extension, branch.quotient_windows(self.generators, self.denominator, 0, 1)[:, 0]

    def prime(self, place: PlaceKey) -> Rows:
        """The ideal of a place, which is the whole ring for P."""
        if place == self.place:
            return self.ideals.unit
        F, (extension, values), stop = self.F, self._values(place), self.ideals.length_bound(place.degree)
        indices, i, j = self._monomials_below(stop)
        monomials = extension.top.multiply(extension.top.powers(values[-1:], i.max() + 1)[i, 0], values[j])
        members = kernel(F, extension.coordinates(monomials).T)
        last = len(indices) - 1 - F.is_nonzero(members)[:, ::-1].argmax(axis=1)
        basis = F.zeros((self.rank, stop))
        basis[:, indices] = members[np.unique(j[last], return_index=True)[1]]
        return self.ideals.ideal(basis)

    def functions(self, ideal: Rows) -> Sections:
        """The members of the reduced basis that lie in L(top * P), by increasing index."""
        leading = np.array(ideal.leading_indices())
        rows = [j for j in leading.argsort() if leading[j] <= self._indices[-1]]
        padded = np.hstack([ideal.matrix[rows], self.F.zeros((len(rows), self._indices[-1]))])
        return Sections(self._monomials.combine(padded[:, self._indices]), self.denominator)

    def cycle(self, ideal: Rows) -> Cycle:
        """The effective divisor of a proper ideal of degree below g + deg P."""
        numerators, denominator = self.functions(ideal)
        below = self.model.polynomial_divisor(denominator)
        zeros = (cycle_sum(self.model.polynomial_divisor(h), below, -1) for h in numerators.members())
        return common_zeros(zeros, ideal.degree)
