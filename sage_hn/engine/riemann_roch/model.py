"""A reduced projective plane curve: its singular points, its branches and its divisors (section 3).

A model is built from a monic affine equation f. A point is only its name until its
branches are asked for. The genus needs those of the points that are not ordinary.
"""

from collections import OrderedDict
from collections.abc import Iterator, Mapping
from functools import cached_property
from math import comb
from typing import Any

from sage_hn.engine.algebra.elimination import eliminant
from sage_hn.engine.algebra.factoring import irreducible_factors
from sage_hn.engine.algebra.polynomials import Polynomial
from sage_hn.engine.germs.branch import branches
from sage_hn.engine.germs.resolution import Germ, ordinary_multiplicity
from sage_hn.engine.riemann_roch.charts import AFFINE, X_CHART, Y_CHART, in_chart
from sage_hn.engine.riemann_roch.closed_points import (
    ClosedPoint,
    geometric_point,
    only_zero,
    zeros_at_infinity,
    zeros_in_fibre,
)
from sage_hn.engine.riemann_roch.plane_branch import Cycle, PlaceKey, PlaneBranch, cycle_sum
from sage_hn.engine.riemann_roch.singular_locus import SingularLocus
from sage_hn.support.progress import Progress

#: How many smooth branches, and how many results of other kinds, a model remembers.
REMEMBERED = 256


def _resolve(charts: list[Polynomial], point: ClosedPoint) -> list[PlaneBranch]:
    extension, centre = geometric_point(charts[AFFINE].F, point)
    germ = Germ(charts[point.chart].extended(extension), centre, known_reduced=True)
    return [PlaneBranch(branch, point.chart, extension) for branch in branches(germ)]


class SingularPoints(Mapping[ClosedPoint, list[PlaneBranch]]):
    """The singular points in their order, each with its branches. A point is resolved when it is looked up."""

    def __init__(self, charts: list[Polynomial], points: dict[ClosedPoint, bool]) -> None:
        self._charts, self._is_double = charts, points
        self._branches: dict[ClosedPoint, list[PlaneBranch]] = {}

    def __iter__(self) -> Iterator[ClosedPoint]:
        return iter(self._is_double)

    def __len__(self) -> int:
        return len(self._is_double)

    def __contains__(self, point: object) -> bool:
        return point in self._is_double

    def __getitem__(self, point: ClosedPoint) -> list[PlaneBranch]:
        if point not in self._branches and point in self:
            self._branches[point] = _resolve(self._charts, point)
        return self._branches[point]

    def delta(self, point: ClosedPoint) -> int:
        """How much the point and its conjugates together lower the genus."""
        if self._is_double[point]:
            return point.degree
        if point.degree > 1 and point not in self._branches:
            # Its tangents would take factoring in a large field.
            extension, centre = geometric_point(self._charts[AFFINE].F, point)
            if multiplicity := ordinary_multiplicity(self._charts[point.chart].extended(extension), centre):
                return point.degree * comb(multiplicity, 2)
        return point.degree * sum(branch.local.degree * branch.local.adjunction for branch in self[point]) // 2

    def may_cross(self) -> bool:
        """False if every point is known to have just one geometric branch."""
        resolved = self._branches.values()
        return len(resolved) < len(self) or any(sum(b.local.degree for b in found) > 1 for found in resolved)


class Model:
    """The genus is computed, unless it is given."""

    def __init__(self, locus: SingularLocus, genus: int | None = None) -> None:
        self._locus, self.equation, self.F, self.degree = locus, locus.equation, locus.F, locus.equation.degree
        self.partials = self.equation.derivatives()
        self.charts = [in_chart(chart, self.equation, self.degree) for chart in (X_CHART, Y_CHART, AFFINE)]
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
        return {place: self.branch(place).local.adjunction for place in places}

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
        return [PlaceKey(point.degree * b.local.degree, point, k) for k, b in enumerate(self.singular[point])]

    def branch(self, place: PlaceKey) -> PlaneBranch:
        if place.point in self.singular:
            return self.singular[place.point][place.number]
        return self.remembered(place.point, lambda: _resolve(self.charts, place.point)[0])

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
            orders = {place: self.branch(place).valuation(polynomial) for place in self.infinite_places}
            for x_factor in irreducible_factors(self.F, eliminated.in_x):
                zero = only_zero(eliminated, x_factor, len(eliminated.in_x))
                # Most zeros need no series, which would be slow at those of high degree.
                if zero and (zero[1] == 1 or zero[0] not in self.singular):
                    orders[PlaceKey(zero[0].degree, zero[0])] = zero[1]
                    continue
                points = [zero[0]] if zero else zeros_in_fibre([self.equation, polynomial, eliminated.for_y], x_factor)
                places = (place for point in points for place in self.places_at(point))
                orders.update({place: self.branch(place).valuation(polynomial) for place in places})
            return {place: order for place, order in orders.items() if order}

        return self.remembered(("divisor", polynomial.monic().data()), compute)
