"""The images of places under a map.

The series of u and v at a place are a parametrization of a branch of the target,
in a parameter that may be ramified. Its centre mostly names the image. Where several
branches meet, they differ under the embedding by adjoints of a high degree.
"""

import numpy as np

from sage_hn.engine.algebra.extensions import Extension
from sage_hn.engine.algebra.factoring import irreducible_factors
from sage_hn.engine.algebra.fields import keys
from sage_hn.engine.algebra.polynomials import Polynomial
from sage_hn.engine.kernel.linear import echelon
from sage_hn.engine.kernel.series import Series
from sage_hn.engine.maps.substitution import Pair, coordinate_pair, substitute
from sage_hn.engine.riemann_roch.adjoints import adjoints, rational_affine_centres
from sage_hn.engine.riemann_roch.charts import AFFINE, X_CHART, Y_CHART, without
from sage_hn.engine.riemann_roch.closed_points import ClosedPoint, closed_point, point_equations, zeros_in_fibre
from sage_hn.engine.riemann_roch.model import Model
from sage_hn.engine.riemann_roch.plane_branch import Cycle, PlaceKey, PlaneBranch
from sage_hn.engine.riemann_roch.quotients import Quotient

#: The order of the zero function.
ENDLESS = 1 << 30


def function_series(branch: PlaneBranch, function: Quotient, length: int) -> Series:
    if not function[0]:
        return Series(branch.F, branch.F.zeros(0), ENDLESS)
    return branch.series(function[0], length).over(branch.series(function[1], length))


class ImageBranch(PlaneBranch):
    """The series of the target's x and y along a branch of the source."""

    def __init__(self, source: PlaneBranch, pair: Pair, extension: Extension | None = None) -> None:
        """The extension starts from the target's field, if that is not the source's."""
        self.source, self.pair, self.F, self.extension = source, pair, source.F, extension or source.extension
        self._coordinates = None

    def coordinates(self, length: int) -> tuple[Series, Series]:
        if self._coordinates is None or self._coordinates[0] < length:
            u, v = (function_series(self.source, function, length) for function in self.pair)
            self._coordinates = length, u, v
        return self._coordinates[1:]


def _centre(branch: PlaneBranch) -> ClosedPoint:
    """The point that the branch starts from."""
    K, (x, y) = branch.F, branch.coordinates(1)
    order = min(x.valuation, y.valuation, 0)
    triple = [x.window(order, order + 1), y.window(order, order + 1), K.zeros(1) if order else K.ones(1)]
    chart = max(k for k in range(3) if K.is_nonzero(triple[k])[0])
    return closed_point(
        chart, branch.extension, K.multiply(np.concatenate(without(chart, triple)), K.inverse(triple[chart]))
    )


def _vanishing_function(model: Model, point: ClosedPoint) -> Quotient:
    """A function other than zero that vanishes at all the places over the point."""
    F = model.F
    if point.chart != AFFINE:
        return Polynomial.term(F), model.reduce(Polynomial.term(F, point.chart == X_CHART, point.chart == Y_CHART))
    return next(filter(None, map(model.reduce, point_equations(F, point)))), Polynomial.term(F)


def _order(branch: PlaneBranch, function: Quotient) -> int:
    return branch.valuation(function[0]) - branch.valuation(function[1])


def _ideal(branch: PlaneBranch, forms: Polynomial) -> tuple[object, ...]:
    """Names the combinations of the forms that have more than the least order on the branch."""
    stop = branch.valuation(forms.member(0)) + 1
    series = branch.windows(forms, None, stop)
    leading = series[:, branch.F.is_nonzero(series).any(axis=0).argmax()]
    F = branch.extension.base
    return keys(F, echelon(F, branch.extension.coordinates(leading).T)[0].ravel())


def _place_of(model: Model, branch: PlaneBranch) -> PlaceKey:
    places = model.places_at(_centre(branch))
    places = [place for place in places if branch.extension.degree % place.degree == 0]
    if len(places) == 1:
        return places[0]
    # These adjoints cut a series of degree at least 2g - 1 + deg P + deg Q, which parts any P and Q among the places.
    degree = model.degree - 2 + 2 * places[-1].degree // model.degree
    forms = adjoints(model, degree, {})
    named = model.remembered(("named", *places), lambda: {_ideal(model.branch(Q), forms): Q for Q in places})
    return named[_ideal(branch, forms)]


def images(source: Model, target: Model, pair: Pair, places: list[PlaceKey]) -> list[PlaceKey]:
    F, found = source.F, {}
    plain = [place for place in places if place.point.degree == 1 and place.point.chart == AFFINE]
    if plain:
        values = pair[0][0].joined(pair[1][0], pair[0][1], pair[1][1]).values(*rational_affine_centres(source, plain))
        defined = F.is_nonzero(values[2:]).all(axis=0).nonzero()[0]
        u, v = (keys(F, row) for row in F.multiply(values[:2, defined], F.inverse(values[2:, defined])))
        for k, a, b in zip(defined.tolist(), u, v):
            if len(there := target.places_at(ClosedPoint(1, AFFINE, (a,), (b,)))) == 1:
                found[plain[k]] = there[0]
    return [found.get(place) or _place_of(target, ImageBranch(source.branch(place), pair)) for place in places]


def ramification_index(source: Model, target: Model, pair: Pair, place: PlaceKey, image: PlaceKey) -> int:
    function = _vanishing_function(target, image.point)
    return _order(ImageBranch(source.branch(place), pair), function) // _order(target.branch(image), function)


def preimage(source: Model, target: Model, pair: Pair, divisor: Cycle) -> Cycle:
    """The pullback of a divisor."""
    candidates = set(source.infinite_places)
    for point in {place.point for place in divisor}:
        top, _ = substitute(source, list(_vanishing_function(target, point)), pair)
        candidates.update(source.polynomial_divisor(top))
    places = sorted(candidates)
    return {
        place: divisor[image] * ramification_index(source, target, pair, place, image)
        for place, image in zip(places, images(source, target, pair, places))
        if image in divisor
    }


def orbit(model: Model, automorphisms: list[Pair], places: list[PlaceKey], most: int | None = None) -> list[PlaceKey]:
    """The places and all their images under a group, or more than ``most`` of them."""
    found, fresh = dict.fromkeys(places), places
    while fresh and (most is None or len(found) <= most):
        moved = (image for pair in automorphisms for image in images(model, model, pair, fresh))
        fresh = [place for place in dict.fromkeys(moved) if place not in found]
        found.update(dict.fromkeys(fresh))
    return list(found)


def places_above(model: Model, extended: Model, extension: Extension, place: PlaceKey) -> list[PlaceKey]:
    """The rational places into which one splits, on the curve over an extension of its degree."""
    if extension.degree == 1:
        return [place]
    K, (in_u, in_v) = extension.top, (g.extended(extension) for g in point_equations(model.F, place.point))
    points = [
        ClosedPoint(1, place.point.chart, *point[2:])
        for factor in irreducible_factors(K, in_u.dense()[0])
        for point in zeros_in_fibre([in_v], factor)
    ]
    candidates = [P for point in points for P in extended.places_at(point) if P.degree == 1]
    if len(model.places_at(place.point)) == 1:
        return candidates
    pair = coordinate_pair(extended)
    return [P for P in candidates if _place_of(model, ImageBranch(extended.branch(P), pair, extension)) == place]
