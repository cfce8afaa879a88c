"""The divisor that an ideal cuts on a curve: at each place, the least order of its generators."""

import re
from contextlib import suppress
from typing import TYPE_CHECKING, Any

from sage.rings.ideal import Ideal_generic

from sage_hn.curves.functions import Function
from sage_hn.engine.maps.space_points import places_through
from sage_hn.engine.riemann_roch.charts import AFFINE
from sage_hn.engine.riemann_roch.closed_points import point_equations
from sage_hn.engine.riemann_roch.plane_branch import Cycle, PlaceKey
from sage_hn.reading.systems import POLYNOMIAL, TEXT
from sage_hn.reading.text import formulas_in, parse_point
from sage_hn.support.display import excerpt

if TYPE_CHECKING:
    from sage_hn.curves.plane_curve import PlaneCurve


def generators_of(curve: "PlaneCurve", value: Any) -> list[Any] | None:
    """The generators of an ideal, given as Sage's, as a list or as text. None if it may be a point."""
    if isinstance(value, Ideal_generic):
        return list(value.gens())
    if isinstance(value, str):
        with suppress(ValueError):
            parse_point(value, curve.base_ring())
            return None
        value = formulas_in(re.sub(r"^\s*<(.*)>\s*$", r"(\1)", value, flags=re.DOTALL), curve.base_ring())
        # A projective point in space, or a faulty one.
        if re.search(r":(?!=)|\u2236|\\colon", value[0]):
            return None
    items = list(value) if isinstance(value, (list, tuple)) else [value]
    names = {*curve._equation.names, *(curve._ambient.names if curve._ambient else ())}
    variable = rf"(?<![A-Za-z])(?:{'|'.join(names)})(?![0-9_A-Za-z])"

    def has_variable(item: Any) -> bool:
        if isinstance(item, TEXT):
            return bool(re.search(variable, str(item)))
        return isinstance(item, Function) or (isinstance(item, POLYNOMIAL) and not item.is_constant())

    # Only on the affine line has a point a single coordinate.
    is_line = curve._ambient and curve._ambient.size == 2
    is_principal = len(items) == 1 and isinstance(items[0], (*TEXT, *POLYNOMIAL)) and not is_line
    return items if is_principal or any(map(has_variable, items)) else None


def _forms(curve: "PlaneCurve", generators: list[Any]) -> tuple[list[tuple[Function, int]], bool]:
    """The generators that are not zero on the curve, with their degrees if the ideal is homogeneous."""
    forms = list(map(curve._form, generators))
    is_homogeneous = any(degree is not None for _, degree in forms)
    if is_homogeneous and not curve._ambient:
        # Text without the third variable was read as affine.
        plain = [curve._equation.read(g)[0] if n is None else None for g, (_, n) in zip(generators, forms)]
        if any(p and p.order < p.degree for p in plain):
            raise ValueError("an ideal in three variables must have homogeneous generators")
        forms = [(f, n if p is None else p.degree) for (f, n), p in zip(forms, plain)]
    if not any(f for f, _ in forms):
        raise ValueError("the ideal vanishes on the whole curve")
    return [(f, degree or 0) for f, degree in forms if f], is_homogeneous


def ideal_cycle(curve: "PlaneCurve", generators: list[Any]) -> Cycle:
    """An ideal in affine variables cuts only the affine part of the curve."""
    model, ambient = curve._model, curve._ambient
    forms, is_homogeneous = _forms(curve, generators)
    candidates = places_through(model, [f._numerator for f, _ in forms])
    if is_homogeneous:
        candidates += ambient.infinite_places if ambient else model.infinite_places
    cycle = {}
    for place in curve._places(sorted(set(candidates))):
        at_infinity = -ambient.leading_values(place._key)[0] if ambient else model.z_order(place._key)
        order = min(int(f.valuation(place)) + degree * at_infinity for f, degree in forms)
        if order > 0 and (is_homogeneous or not at_infinity):
            cycle[place._key] = order
    return cycle


def ideal_places(curve: "PlaneCurve", generators: list[Any]) -> list[PlaceKey]:
    places = list(ideal_cycle(curve, generators))
    if not places:
        raise ValueError(f"the ideal {excerpt(generators)} has no zero on the curve")
    if not curve._ambient and len({place.point for place in places}) > 1 and places[-1].point.chart == AFFINE:
        # A projective curve prints the two equations of an affine point as forms, which may also meet at infinity.
        given = [curve._equation.read(g)[0].monic().data() for g in generators if g and not isinstance(g, Function)]
        if given == [g.monic().data() for g in point_equations(curve._model.F, places[-1].point)]:
            return curve._model.places_at(places[-1].point)
    return places
