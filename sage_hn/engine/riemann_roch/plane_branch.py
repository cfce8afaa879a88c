"""A place of the normalization: its name, and the Laurent series of x and y there.

A form of degree n is held as its affine polynomial h(x, y). Its intersection
number with a branch is the order of h there plus n times the order of Z.
"""

from functools import cached_property
from typing import NamedTuple

from sage_hn.engine.algebra.extensions import Extension
from sage_hn.engine.algebra.fields import Array
from sage_hn.engine.algebra.polynomial_matrices import times_series
from sage_hn.engine.algebra.polynomials import Polynomial, exponents
from sage_hn.engine.germs.branch import Branch
from sage_hn.engine.germs.resolution import centred, transform
from sage_hn.engine.kernel.linear import matmul
from sage_hn.engine.kernel.series import Series, monomial_windows, substitute
from sage_hn.engine.riemann_roch.charts import AFFINE, Y_CHART, in_chart
from sage_hn.engine.riemann_roch.closed_points import ClosedPoint
from sage_hn.support.guard import within_limit


class PlaceKey(NamedTuple):
    """The name of a place. The order of these tuples is the canonical order of places."""

    degree: int
    point: ClosedPoint
    #: Which of the branches at the point it is.
    number: int = 0


#: A divisor, without zero coefficients.
Cycle = dict[PlaceKey, int]


def cycle_sum(first: Cycle, second: Cycle, factor: int = 1) -> Cycle:
    """first + factor * second."""
    total = dict(first)
    for place, coefficient in second.items():
        if value := total.pop(place, 0) + factor * coefficient:
            total[place] = value
    return total


def cycle_degree(cycle: Cycle) -> int:
    return sum(place.degree * coefficient for place, coefficient in cycle.items())


class PlaneBranch:
    """A branch at a point of a chart. ``to_centre`` leads from the curve's field to that of the point."""

    def __init__(self, local: Branch, chart: int, to_centre: Extension) -> None:
        self.local, self.chart, self.to_centre, self.F = local, chart, to_centre, local.F
        self._coordinates: tuple[int, Series, Series] | None = None
        #: The greater order of u and v, once it is known.
        self._valuation = 0

    @cached_property
    def extension(self) -> Extension:
        """From the curve's field to the residue field."""
        return self.to_centre.then(self.local.extension)

    def _chart_series(self, length: int) -> tuple[Series, Series]:
        """u and v, each with ``length`` terms from its valuation on, unless it is zero."""
        precision, bezout = length + self._valuation, self.local.germ.equation.degree
        while True:
            pair = self.local.lazy.series(precision)
            short = [s for s in pair if s.length < length and s.valuation <= bezout]
            if not short:
                self._valuation = max(s.valuation for s in pair if s.length)
                return pair
            precision = max(s.valuation + length if s.length else 2 * s.valuation + length for s in short)

    @cached_property
    def z_order(self) -> int:
        return 0 if self.chart == AFFINE else self._chart_series(1)[1].valuation

    def coordinates(self, length: int) -> tuple[Series, Series]:
        """x and y, each with at least ``length`` terms from its valuation on, unless it is zero."""
        known = self._coordinates
        if known is None or known[0] < length:
            x, y = (series.cut(length) for series in self._chart_series(length))
            if self.chart != AFFINE:
                inverse = y.inverse()
                x, y = (x.times(inverse), inverse) if self.chart == Y_CHART else (inverse, x.times(inverse))
            known = self._coordinates = length, x, y
        return known[1:]

    def series(self, polynomial: Polynomial, length: int = 1) -> Series:
        """The series, with ``length`` terms from its valuation on, of a nonzero remainder modulo the curve."""
        terms, working = polynomial.extended(self.extension).terms, length
        while True:
            value = substitute(terms, *self.coordinates(working), working)
            if value.length >= length:
                return value.cut(length)
            working += length - value.length if value.length else working + 1

    def valuation(self, polynomial: Polynomial) -> int:
        return self.series(polynomial).valuation

    def transversal_order(self, form: Polynomial) -> int | None:
        """At a singular point, the order of a nonzero form, unless it is tangent to the branch. It takes no series."""
        germ, stop = self.local.germ, 4
        in_own_chart = in_chart(self.chart, form, form.degree).extended(self.to_centre)
        while not (local := centred(in_own_chart, germ.centre, stop)):
            stop *= 2
        is_tangent = not transform(local, local.order, next(self.local.steps()), 1)
        return None if is_tangent else local.order * self.local.orders()[0]

    def monomial_windows(self, monomials: Array, start: int | None, stop: int) -> Array:
        """A row for each monomial, with its coefficients up to t^(stop - 1), by default from the first possible."""
        within_limit("precision", stop, "the order of vanishing")
        i, j = exponents(monomials)
        x, y = self.coordinates(1)
        lowest = int((i * x.valuation + j * y.valuation).min(initial=stop))
        return monomial_windows(
            i, j, *self.coordinates(max(stop - lowest, 1)), lowest if start is None else start, stop
        )

    def windows(self, family: Polynomial, start: int | None, stop: int) -> Array:
        """A row for each member, with its coefficients of t^start, ..., t^(stop - 1)."""
        return self.extension.apply(family.coefficients.T, self.monomial_windows(family.monomials, start, stop))

    def quotient_windows(self, family: Polynomial, denominator: Polynomial, start: int, stop: int) -> Array:
        """The same for the members over a denominator, when these have order at least ``start``."""
        F, length = self.F, stop - start
        divisor = self.series(denominator, length)
        numerators = self.windows(family, start + divisor.valuation, stop + divisor.valuation)
        return times_series(F, numerators, divisor.inverse().unit)

    def _local_series(self, length: int) -> tuple[Series, Series]:
        """u and v less their values at the centre, with ``length`` terms from their valuations on. Neither is zero."""
        precision = length + 1
        while True:
            u, v = (Series(self.F, series.window(1, precision), 1) for series in self.local.lazy.series(precision))
            if min(u.length, v.length) >= length:
                return u, v
            precision = max(s.valuation + length if s.length else 2 * s.valuation for s in (u, v))

    def limits(self, jets: Polynomial, known: int) -> Array | None:
        """The values of the members of a family over its last one, from their terms at the centre below a degree.

        None if those terms do not settle it.
        """
        (i, j), (u, v), length = exponents(jets.monomials), self._local_series(1), 1
        orders, stop = i * u.valuation + j * v.valuation, known * min(u.valuation, v.valuation)
        start = int(orders.min(initial=stop))
        while start + length // 2 < stop:
            end = min(start + length, stop)
            low = orders < end
            series = matmul(self.F, monomial_windows(i[low], j[low], u, v, start, end).T, jets.coefficients[low])
            if len(rows := series[self.F.is_nonzero(series[:, -1])]):
                return self.F.multiply(rows[0, :-1], self.F.inverse(rows[0, -1:]))
            length *= 2
            u, v = self._local_series(length)
        return None

    def conditions(self, monomials: Array, order: int) -> Array:
        """Rows of linear conditions, over the curve's field, for a polynomial to have at least this order."""
        coordinates = self.extension.coordinates(self.monomial_windows(monomials, None, order))
        return coordinates.reshape(len(monomials), coordinates.shape[1] * coordinates.shape[2]).T

    def differential(self, partials: tuple[Polynomial, Polynomial], length: int) -> Series:
        """The series of dx/f_y = -dy/f_x over dt, with ``length`` terms from its valuation on."""
        coordinate, partial = (0, partials[1]) if partials[1] else (1, -partials[0])
        working = length + 1
        while (derivative := self.coordinates(working)[coordinate].derivative()).length < length:
            working *= 2
        return derivative.over(self.series(partial, length))
