"""A reduced projective plane curve: its singular points, its branches and its divisors (section 3).

A model is built from a monic affine equation f. A point is only its name until its
branches are asked for. The genus needs those of the points that are not ordinary.
"""

from collections import OrderedDict
from collections.abc import Callable, Iterator
from functools import cached_property
from math import comb
from typing import Any

from sage_hn.engine.algebra.elimination import eliminant
from sage_hn.engine.algebra.factoring import irreducible_factors
from sage_hn.engine.algebra.polynomials import Polynomial
from sage_hn.engine.riemann_roch.charts import AFFINE, X_CHART, Y_CHART
from sage_hn.engine.riemann_roch.closed_points import (
    ClosedPoint,
    Fibre,
    only_zero,
    order_on_line_at_infinity,
    zeros_at_infinity,
)
from sage_hn.engine.riemann_roch.plane_branch import Cycle, PlaceKey, PlaneBranch, cycle_sum
from sage_hn.engine.riemann_roch.singular_locus import SingularLocus
from sage_hn.engine.riemann_roch.singular_points import SingularPoints, resolve
from sage_hn.support.progress import Progress

#: How many smooth branches, and how many results of other kinds, a model remembers.
REMEMBERED = 256


class Model:
    """The genus is computed, unless it is given."""

    def __init__(self, locus: SingularLocus, genus: int | None = None) -> None:
        self._locus, self.equation, self.F, self.degree = locus, locus.equation, locus.F, locus.equation.degree
        self.partials, self.charts = locus.partials, locus.charts
        self._results: OrderedDict[Any, Any] = OrderedDict()
        self._kept: dict[Any, Any] = {}
        self.arithmetic_genus = comb(self.degree - 1, 2)
        self._is_smooth = genus == self.arithmetic_genus
        if genus is None:
            genus = self.arithmetic_genus - sum(map(self.singular.delta, self._singular_with_progress()))
        self.genus, self.delta = genus, self.arithmetic_genus - genus

    @cached_property
    def singular(self) -> SingularPoints:
        return SingularPoints(self.charts, {} if self._is_smooth else self._locus.points)

    def _singular_with_progress(self) -> Iterator[ClosedPoint]:
        with Progress("Resolving singularities", len(self.singular)) as progress:
            for done, point in enumerate(self.singular, 1):
                yield point
                progress.update(done)

    @cached_property
    def adjunction(self) -> Cycle:
        places = (place for point in self._singular_with_progress() for place in self.places_at(point))
        return {place: self.singular.outlines(place.point)[place.number].adjunction for place in places}

    def remembered(self, key: Any, compute: Any) -> Any:
        """The value of ``compute()``, kept until enough newer ones push it out."""
        value = self._results.pop(key, None)
        self._results[key] = value = compute() if value is None else value
        if len(self._results) > REMEMBERED:
            self._results.popitem(last=False)
        return value

    def kept(self, key: Any, compute: Any) -> Any:
        """The value of ``compute()``, kept as long as the model."""
        if key not in self._kept:
            self._kept[key] = compute()
        return self._kept[key]

    def places_at(self, point: ClosedPoint) -> list[PlaceKey]:
        if point not in self.singular:
            return [PlaceKey(point.degree, point)]
        return [PlaceKey(point.degree * b.degree, point, k) for k, b in enumerate(self.singular.outlines(point))]

    def branch(self, place: PlaceKey) -> PlaneBranch:
        if place.point in self.singular:
            return self.singular[place.point][place.number]
        return self.remembered(place.point, lambda: resolve(self.charts, place.point)[0])

    @cached_property
    def infinite_places(self) -> list[PlaceKey]:
        points = zeros_at_infinity(self.F, [self.charts[X_CHART]], [self.charts[Y_CHART]])
        return sorted(place for point in points for place in self.places_at(point))

    @cached_property
    def line_at_infinity(self) -> Cycle:
        """N*Z."""
        cycle: Cycle = {}
        for point in dict.fromkeys(place.point for place in self.infinite_places):
            total = order_on_line_at_infinity(self.equation, point)
            cycle |= self._orders_at(point, total, lambda place: self.branch(place).z_order)
        return dict(sorted(cycle.items()))

    def z_order(self, place: PlaceKey) -> int:
        return 0 if place.point.chart == AFFINE else self.line_at_infinity[place]

    def _orders_at(self, point: ClosedPoint, total: int | None, order: Callable[[PlaceKey], int]) -> Cycle:
        """The orders of a form through a point. Its intersection number, if known, mostly spares the series."""
        # Only a smooth point can have 1, and asking for the singular points may be slow.
        places = [PlaceKey(point.degree, point)] if total == 1 else self.places_at(point)
        degree = sum(place.degree for place in places) // point.degree
        if total and (len(places) == 1 or total == degree):
            return dict.fromkeys(places, total // degree)
        return {place: order(place) for place in places}

    def canonical_divisor(self) -> Cycle:
        """The divisor of dx/f_y, which is (m - 3) N*Z - A."""
        return cycle_sum(cycle_sum({}, self.adjunction, -1), self.line_at_infinity, self.degree - 3)

    def reduce(self, polynomial: Polynomial) -> Polynomial:
        return polynomial % self.equation

    def polynomial_divisor(self, polynomial: Polynomial) -> Cycle:
        """The divisor of the function that a nonzero remainder modulo f is."""

        def valuation(place: PlaceKey) -> int:
            branch = self.branch(place)
            if branch.local.germ.root.multiplicity > 1 and (order := branch.transversal_order(polynomial)) is not None:
                return order - polynomial.degree * self.z_order(place)
            return branch.valuation(polynomial)

        def compute() -> Cycle:
            orders = {
                place: valuation(place)
                if order_on_line_at_infinity(polynomial, place.point)
                else -polynomial.degree * z_order
                for place, z_order in self.line_at_infinity.items()
            }
            eliminated = eliminant(self.equation, polynomial)
            assert eliminated is not None
            for x_factor in irreducible_factors(self.F, eliminated.in_x):
                if zero := only_zero(eliminated, x_factor):
                    orders |= self._orders_at(*zero, valuation)
                else:
                    for point, is_simple in Fibre(self.F, x_factor).crossings(
                        self.equation, polynomial, eliminated.for_y
                    ):
                        orders |= self._orders_at(point, 1 if is_simple else None, valuation)
            return {place: order for place, order in orders.items() if order}

        return self.remembered(("divisor", polynomial.monic().data()), compute)
