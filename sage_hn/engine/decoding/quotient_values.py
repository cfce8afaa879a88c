"""The values at rational places of polynomials over one denominator, as a linear map without its matrix.

Where the denominator vanishes, the value is a combination of the first Hasse derivatives of the numerator.
Places that need the same derivatives go together. Only a few, such as those at infinity, get a row of a matrix.
"""

from collections.abc import Iterator
from functools import reduce

import numpy as np

from sage_hn.engine.algebra.fields import Array
from sage_hn.engine.algebra.polynomials import Polynomial, exponents, monomial
from sage_hn.engine.decoding.spans import Module, Span
from sage_hn.engine.kernel.context import Arithmetic
from sage_hn.engine.kernel.linear import matmul
from sage_hn.engine.kernel.univariate import taylor_matrix
from sage_hn.engine.riemann_roch.adjoints import rational_affine_centres
from sage_hn.engine.riemann_roch.charts import AFFINE
from sage_hn.engine.riemann_roch.model import Model
from sage_hn.engine.riemann_roch.plane_branch import PlaceKey


def _monomials_below(degree: int) -> Array:
    degrees, j = np.tril_indices(degree)
    return monomial(degrees - j, j)


class Derivatives:
    """At each point (x, y), the sum of the derivatives of order below ``stop``, each times its row of ``weights``."""

    def __init__(self, F: Arithmetic, monomials: Array, x: Array, y: Array, stop: int, weights: Array) -> None:
        self.F, self._monomials, self._weights = F, monomials, weights
        i, j = self._exponents = exponents(monomials)
        self._orders = _monomials_below(stop).tolist()
        self._binomials = taylor_matrix(F, F.ones(1), int((i + j).max()) + 1, stop)
        # A remainder modulo f has a low power of y, or else of x. Each kind is in a module of low rank.
        self._arms = []
        for chosen, u, v, high, low in [(i >= j, x, y, i, j), (i < j, y, x, j, i)]:
            if chosen.any():
                r = int(low[chosen].max()) + 1
                span = Span(Module(F, u, F.powers(v, r), np.arange(r)), (high * r + low)[chosen])
                self._arms.append((np.flatnonzero(chosen), span))

    def _terms(self) -> Iterator[tuple[Array, Array, Array, Array]]:
        """For each proper derivative: the rows that it takes, where they go, their factors, and its weights."""
        i, j = self._exponents
        for order, weights in zip(self._orders[1:], self._weights[1:]):
            c, d = exponents(order)
            rows = np.flatnonzero((i >= c) & (j >= d))
            factors = self.F.multiply(self._binomials[i[rows], c], self._binomials[j[rows], d])
            yield rows, self._monomials.searchsorted(self._monomials[rows] - order), factors[:, None], weights

    def _values(self, columns: Array, weights: Array) -> Array:
        total = reduce(self.F.add, (span.evaluate(columns[chosen]) for chosen, span in self._arms))
        return self.F.multiply(total, weights[:, None])

    def _sums(self, words: Array, weights: Array) -> Array:
        sums, words = self.F.zeros((len(self._monomials), words.shape[1])), self.F.multiply(words, weights[:, None])
        for chosen, span in self._arms:
            sums[chosen] = span.syndromes(words)
        return sums

    def evaluate(self, columns: Array) -> Array:
        F, words = self.F, self._values(columns, self._weights[0])
        for rows, lowered, factors, weights in self._terms():
            derivative = F.zeros(columns.shape)
            derivative[lowered] = F.multiply(columns[rows], factors)
            words = F.add(words, self._values(derivative, weights))
        return words

    def syndromes(self, words: Array) -> Array:
        F, sums = self.F, self._sums(words, self._weights[0])
        for rows, lowered, factors, weights in self._terms():
            sums[rows] = F.add(sums[rows], F.multiply(self._sums(words, weights)[lowered], factors))
        return sums


class Quotients:
    """The numerators are columns on the standard monomials up to some degree, and the quotients have no pole."""

    def __init__(self, model: Model, points: list[PlaceKey], monomials: Array, denominator: Polynomial) -> None:
        F = self.F = model.F
        self.is_affine = np.array([place.point.chart == AFFINE for place in points])
        affine = np.flatnonzero(self.is_affine)
        x, y = self.centres = rational_affine_centres(model, [points[k] for k in affine])
        denominators = denominator.values(x, y)
        self._groups: list[tuple[Array, Derivatives]] = []
        if (plain := F.is_nonzero(denominators[0])).any():
            weights = F.inverse(denominators[:, plain])
            self._groups.append((affine[plain], Derivatives(F, monomials, x[plain], y[plain], 1, weights)))
        pending, stop = [k for k in np.flatnonzero(~plain).tolist() if points[affine[k]].point in model.singular], 2
        while len(pending) > stop**2:
            rows = _weights(model, [points[affine[k]] for k in pending], denominator, stop)
            if found := [k for k, row in zip(pending, rows) if row is not None]:
                weights = np.stack([row for row in rows if row is not None], axis=1)
                self._groups.append((affine[found], Derivatives(F, monomials, x[found], y[found], stop, weights)))
            pending, stop = [k for k, row in zip(pending, rows) if row is None], 2 * stop
        self._rest = np.delete(np.arange(len(points)), [k for group, _ in self._groups for k in group.tolist()])
        self._limits = F.zeros((len(self._rest), len(monomials)))
        for row, branch in zip(self._limits, (model.branch(points[k]) for k in self._rest)):
            series = branch.series(denominator, 1)
            terms = branch.monomial_windows(monomials, series.valuation, series.valuation + 1)
            row[:] = F.multiply(terms[:, 0], F.inverse(series.unit[:1]))

    def at_infinity(self, columns: Array) -> Array:
        return matmul(self.F, self._limits[~self.is_affine[self._rest]], columns)

    def evaluate(self, columns: Array) -> Array:
        words = self.F.zeros((len(self.is_affine), columns.shape[1]))
        words[self._rest] = matmul(self.F, self._limits, columns)
        for group, derivatives in self._groups:
            words[group] = derivatives.evaluate(columns)
        return words

    def syndromes(self, words: Array) -> Array:
        """The transpose of ``evaluate``."""
        sums = matmul(self.F, words[self._rest].T, self._limits).T
        for group, derivatives in self._groups:
            sums = self.F.add(sums, derivatives.syndromes(words[group]))
        return sums


def _weights(model: Model, places: list[PlaceKey], denominator: Polynomial, stop: int) -> list[Array | None]:
    """For each place, the weights of the derivatives of order below ``stop``, or None if they do not give the value."""
    orders, centres = _monomials_below(stop), {place.point: place for place in places}
    terms = Polynomial(model.F, orders, model.F.identity(len(orders)))
    jets = denominator.as_family().jets(*rational_affine_centres(model, list(centres.values())), stop)
    families = {point: terms.joined(jet) for point, jet in zip(centres, jets)}
    return [model.branch(place).limits(families[place.point], stop) for place in places]
