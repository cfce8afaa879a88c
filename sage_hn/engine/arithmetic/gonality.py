"""The least degree of a function on a curve over a finite field, and a function of that degree.

Theorems bound the degree from below, evident functions bound it from above, and a search closes the gap.
"""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from sage_hn.engine.algebra.polynomials import Polynomial
from sage_hn.engine.arithmetic.canonical import canonical_windows, holomorphic, is_hyperelliptic, simple_place
from sage_hn.engine.arithmetic.counting import count_places
from sage_hn.engine.arithmetic.pencil_search import PencilSearch
from sage_hn.engine.kernel.linear import echelon_with_transform
from sage_hn.engine.riemann_roch.brill_noether import sections
from sage_hn.engine.riemann_roch.charts import AFFINE, X_CHART
from sage_hn.engine.riemann_roch.closed_points import ClosedPoint, point_equations
from sage_hn.engine.riemann_roch.model import Model
from sage_hn.engine.riemann_roch.plane_branch import Cycle, PlaceKey, cycle_degree
from sage_hn.engine.riemann_roch.quotients import Quotient


class Witness(NamedTuple):
    """A way to make a function that is not constant, and has at most this degree."""

    degree: int
    function: Callable[[], Quotient]


def _of_divisor(model: Model, cycle: Cycle) -> Witness:
    def function() -> Quotient:
        numerators, denominator = sections(model, cycle)
        return next(h for h in numerators.members() if not h.monic().equals(denominator.monic())), denominator

    return Witness(cycle_degree(cycle), function)


def _projection(model: Model, centre: ClosedPoint) -> Witness:
    """From a rational point of the plane curve."""
    F, branches = model.F, model.singular.get(centre)
    u, v = point_equations(F, centre)
    if centre.chart == X_CHART:
        u, v = Polynomial.term(F, 0, 1), Polynomial.term(F)
    elif centre.chart != AFFINE:
        u, v = Polynomial.term(F, 1, 0) + (u - Polynomial.term(F, 1, 0)) * v, Polynomial.term(F)
    return Witness(model.degree - (branches[0].local.germ.root.multiplicity if branches else 1), lambda: (u, v))


def _osculating(model: Model, place: PlaceKey) -> Witness:
    """The quotient of the two holomorphic differentials that vanish most at a rational place."""

    def function() -> Quotient:
        transform = echelon_with_transform(model.F, canonical_windows(model, place, 2 * model.genus - 1))[0]
        first, second = holomorphic(model).combine(transform[-2:]).members()
        return first, second

    return Witness(2 if is_hyperelliptic(model) else model.genus, function)


def _evident(model: Model) -> Iterator[Witness]:
    F, place = model.F, simple_place(model)
    if model.genus:
        centres = [point for point in [*model.singular, place.point] if point.degree == 1]
        yield from (_projection(model, centre) for centre in centres)
        yield Witness(model.degree, lambda: (Polynomial.term(F, 1, 0), Polynomial.term(F)))
    if model.genus > 1 and place.degree == 1:
        yield _osculating(model, place)
    yield _of_divisor(model, {place: model.genus // place.degree + 1})


def _lower_bound(model: Model) -> int:
    """The last case is Max Noether's theorem on smooth plane curves."""
    if model.genus < 2 or is_hyperelliptic(model):
        return min(model.genus + 1, 2)
    return 3 if model.singular else model.degree - 1


def _at_most(model: Model, d: int, executor: Any) -> Witness | None:
    def search() -> Witness | None:
        if count_places(model, 1, executor) > d * (model.F.order + 1):
            return None
        cycle = next(PencilSearch(model, d, executor).divisors(), None)
        return None if cycle is None else _of_divisor(model, cycle)

    if d < _lower_bound(model):
        return None
    evident = model.kept("evident function", lambda: min(_evident(model), key=lambda witness: witness.degree))
    return evident if evident.degree <= d else model.kept(("function", d), search)


def has_function(model: Model, d: int, executor: Any = None) -> bool:
    """Of degree at most d. There is an effective divisor of degree g + 1, and it moves."""
    return d > model.genus or _at_most(model, d, executor) is not None


def gonal_function(model: Model, executor: Any = None) -> Witness:
    return next(filter(None, (_at_most(model, d, executor) for d in range(1, model.genus + 2))))
