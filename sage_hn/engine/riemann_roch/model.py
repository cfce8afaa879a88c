"""A reduced projective plane curve: its singular points, its branches and its divisors (section 3).

A model is built from a monic affine equation f. It resolves the singular points
at once. A smooth point is only its name until its series are asked for.
"""

from collections import OrderedDict
from functools import cached_property
from typing import Any

from sage_hn.engine.algebra.elimination import Eliminant, eliminant
from sage_hn.engine.algebra.polynomials import Polynomial
from sage_hn.engine.germs.branch import branches
from sage_hn.engine.germs.resolution import Germ
from sage_hn.engine.riemann_roch.charts import AFFINE, X_CHART, Y_CHART, in_chart
from sage_hn.engine.riemann_roch.closed_points import (
    ClosedPoint,
    affine_zeros,
    geometric_point,
    is_simple_zero,
    zeros_at_infinity,
)
from sage_hn.engine.riemann_roch.plane_branch import Cycle, PlaceKey, PlaneBranch, cycle_degree, cycle_sum
from sage_hn.support.progress import Progress

#: How many smooth branches, and how many results of other kinds, a model remembers.
REMEMBERED = 256


class ReducibleError(ValueError):
    """The equation has the proper ``factor``, or has one only over an extension if that is None."""

    def __init__(self, factor: Polynomial | None) -> None:
        super().__init__("the equation is not absolutely irreducible")
        self.factor = factor


class Model:
    """``eliminated`` holds two members of the ideal of the affine singular points."""

    def __init__(self, equation: Polynomial, eliminated: Eliminant) -> None:
        self.equation, self.F, self.degree = equation, equation.F, equation.degree
        self.partials = equation.derivatives()
        self.charts = [in_chart(chart, equation, self.degree) for chart in (X_CHART, Y_CHART, AFFINE)]
        self._results: OrderedDict[Any, Any] = OrderedDict()
        self._kept: dict[Any, Any] = {}
        self.singular: dict[ClosedPoint, list[PlaneBranch]] = {}
        points = self._singular_points(eliminated)
        with Progress("Resolving singularities", len(points)) as progress:
            for point in points:
                self.singular[point] = self._resolve(point)
                progress.update(len(self.singular))
        self.adjunction: Cycle = {
            place: self.branch(place).local.adjunction for point in points for place in self.places_at(point)
        }
        self.arithmetic_genus = (self.degree - 1) * (self.degree - 2) // 2
        self.delta = cycle_degree(self.adjunction) // 2
        self.genus = self.arithmetic_genus - self.delta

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

    def _singular_points(self, eliminated: Eliminant) -> list[ClosedPoint]:
        affine = affine_zeros([self.equation, *filter(None, self.partials)], eliminated)
        x_chart, y_chart = ([g, *g.derivatives()] for g in self.charts[:AFFINE])
        return sorted([*affine, *zeros_at_infinity(self.F, x_chart, y_chart)])

    def _resolve(self, point: ClosedPoint) -> list[PlaneBranch]:
        extension, centre = geometric_point(self.F, point)
        germ = Germ(self.charts[point.chart].extended(extension), centre, known_reduced=True)
        return [PlaneBranch(branch, point.chart, extension) for branch in branches(germ)]

    def places_at(self, point: ClosedPoint) -> list[PlaceKey]:
        if point not in self.singular:
            return [PlaceKey(point.degree, point)]
        return [PlaceKey(point.degree * b.local.degree, point, k) for k, b in enumerate(self.singular[point])]

    def branch(self, place: PlaceKey) -> PlaneBranch:
        if place.point in self.singular:
            return self.singular[place.point][place.number]
        return self.remembered(place.point, lambda: self._resolve(place.point)[0])

    @cached_property
    def infinite_places(self) -> list[PlaceKey]:
        points = zeros_at_infinity(self.F, [self.charts[X_CHART]], [self.charts[Y_CHART]])
        return sorted(place for point in points for place in self.places_at(point))

    @cached_property
    def line_at_infinity(self) -> Cycle:
        """N*Z."""
        return {place: self.z_order(place) for place in self.infinite_places}

    def z_order(self, place: PlaceKey) -> int:
        return 0 if place.point.chart == AFFINE else self.branch(place).z_order

    def canonical_divisor(self) -> Cycle:
        """The divisor of dx/f_y, which is (m - 3) N*Z - A."""
        return cycle_sum(cycle_sum({}, self.adjunction, -1), self.line_at_infinity, self.degree - 3)

    def reduce(self, polynomial: Polynomial) -> Polynomial:
        return polynomial % self.equation

    def polynomial_divisor(self, polynomial: Polynomial) -> Cycle:
        """The divisor of the function that a nonzero remainder modulo f is."""

        def compute() -> Cycle:
            eliminated = eliminant(self.equation, polynomial)
            assert eliminated is not None
            points = list(affine_zeros([self.equation, polynomial], eliminated))
            # Most zeros are simple, and series would be slow at those of high degree.
            simple = {PlaceKey(point.degree, point): 1 for point in points if is_simple_zero(point, eliminated)}
            places = [*self.infinite_places, *(place for point in points for place in self.places_at(point))]
            orders = {place: simple.get(place) or self.branch(place).valuation(polynomial) for place in places}
            return {place: order for place, order in orders.items() if order}

        return self.remembered(("divisor", polynomial.monic().data()), compute)
