"""Fixed sequences of places, for work that needs some and cannot list them all."""

from collections.abc import Iterator
from itertools import count, islice

from sage.all import QQ, seed

from sage_hn.engine.algebra.elimination import fibre
from sage_hn.engine.algebra.factoring import irreducible_factors
from sage_hn.engine.algebra.fields import keys
from sage_hn.engine.kernel import univariate
from sage_hn.engine.riemann_roch import enumeration
from sage_hn.engine.riemann_roch.charts import AFFINE
from sage_hn.engine.riemann_roch.closed_points import ClosedPoint
from sage_hn.engine.riemann_roch.model import Model
from sage_hn.engine.riemann_roch.plane_branch import PlaceKey

#: Over a number field, places are sought over the rational x up to this height.
SEARCH_HEIGHT = 4


def drawn_places(model: Model, degree: int) -> Iterator[PlaceKey]:
    """The same endless sequence in every run, unless there is no such place. The user's random state is kept."""
    for number in count():
        with seed(number):
            place = enumeration.random_place(model, degree)
        if place is None:
            return
        yield place


def _special_places(model: Model) -> list[PlaceKey]:
    return sorted({*model.infinite_places, *model.adjunction})


def _over_small_numbers(model: Model) -> Iterator[PlaceKey]:
    F, matrix = model.F, model.equation.dense()
    for x in (F.unbox([value]) for value in QQ.range_by_height(SEARCH_HEIGHT + 1)):
        above = univariate.trim(F, fibre(F, matrix, x))
        for factor in irreducible_factors(F, above) if len(above) > 1 else []:
            yield from model.places_at(
                ClosedPoint(len(factor) - 1, AFFINE, keys(F, x), keys(F, F.negative(factor[:-1])))
            )


def places_in_turn(model: Model) -> Iterator[PlaceKey]:
    """Over a finite field, places by increasing degree that generate every class. Over a number field, a few.

    The first elements of an extension field lie in a subfield or have trace zero, and the places over them lie
    in a subgroup, if there are any. So a large one has its rational places drawn, with repeats. They suffice there.
    """
    F = model.F
    if not F.order:
        yield from _special_places(model)
        yield from _over_small_numbers(model)
    elif F.degree > 1 and F.order > (4 * model.genus + 16) ** 2:
        yield from (place for place in _special_places(model) if place.degree == 1)
        yield from drawn_places(model, 1)
    else:
        yield from enumeration.rational_places_in_turn(model)
        for degree in count(2):
            yield from enumeration.places(model, degree)


def rational_place(model: Model) -> PlaceKey | None:
    """The first in turn. Over a number field, there may be one that this does not find."""
    places = places_in_turn(model)
    return next((place for place in (islice(places, 1) if model.F.order else places) if place.degree == 1), None)


def least_place(model: Model) -> PlaceKey:
    """One of the least degree among those in turn."""
    places = places_in_turn(model)
    return next(places) if model.F.order else rational_place(model) or min(places)
