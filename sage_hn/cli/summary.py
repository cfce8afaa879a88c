"""The report that the command line prints, line by line."""

import textwrap
from collections.abc import Iterator
from typing import Any

from sage.coding.channel import StaticErrorRateChannel
from sage.misc.randstate import seed

from sage_hn.codes.ag_codes import OnePointAGCode
from sage_hn.curves.places import Place
from sage_hn.curves.plane_curve import PlaneCurve
from sage_hn.engine.algebra.fields import generator_relation
from sage_hn.support.display import abridged

#: Over a larger field, listing the rational places would take most of the time.
LISTED_ORDER = 2**18
WIDTH = 100


def _listing(items: Any) -> str:
    return ", ".join(map(str, items))


def _count(number: Any, noun: str, plural: str = "s") -> str:
    return f"{number} {noun}{'' if number == 1 else plural}"


def _relation(field: Any) -> str:
    return f"{generator_relation(field)} = 0"


def _with_field(place: Place) -> str:
    centre = place.center()
    return f"{place}, where {_relation(centre[0].parent())}" if centre.degree() > 1 else str(place)


def _branch(place: Place) -> Iterator[str]:
    expansion = place.hn_expansion()
    yield f"    {place}"
    if expansion.degree() > 1:
        yield f"      {expansion.degree()} conjugate branches"
    yield from (f"      {line}" for line in repr(expansion).splitlines())
    sequence = expansion.multiplicity_sequence()
    if len(sequence) == 1:
        yield "      smooth"
        return
    runs = [(order, sequence.count(order)) for order in dict.fromkeys(sequence)]
    yield f"      multiplicities: {', '.join(f'{m} ({n} times)' if n > 1 else str(m) for m, n in runs)}"
    yield f"      characteristic exponents: {_listing(expansion.characteristic_exponents())}"
    yield f"      semigroup of values: <{_listing(expansion.semigroup().gens())}>, delta {expansion.delta()}"


def _singularities(curve: PlaneCurve) -> Iterator[str]:
    points = curve.singular_points()
    yield f"Singular points: {len(points) or 'none'}"
    for point in points:
        places, multiplicity, delta = curve.places_at(point), curve.multiplicity(point), curve.delta(point)
        yield f"  {point}: multiplicity {multiplicity}, delta {delta}, {_count(len(places), 'branch', 'es')}"
        if point.degree() > 1:
            yield f"    one of {point.degree()} conjugate points, where {_relation(point[0].parent())}"
        for place in places:
            yield from _branch(place)


def _code(place: Place, m: int) -> Iterator[str]:
    code = OnePointAGCode(place, m)
    yield f"Code C_{m}: length {code.length()}, dimension {code.dimension()}"
    if not code.dimension():
        yield "  it has only the zero word; take a smaller M"
        return
    yield f"  designed distance {code.designed_distance()}, order bound {code.order_bound()}"
    radius = code.decoder().decoding_radius()
    yield f"  decoding radius {radius}"
    with seed(0):
        sent = code.random_element()
        received = StaticErrorRateChannel(code.ambient_space(), radius)(sent)
    if code.decode_to_code(received) != sent:
        raise ArithmeticError("the decoder returned a wrong codeword")
    yield f"  decoding trial: {_count((received - sent).hamming_weight(), 'error')} added, the codeword recovered"


def _rational_places(curve: PlaneCurve) -> tuple[list[Place] | None, str]:
    """The rational places if they can be listed, and what to say of them."""
    field = curve.base_ring()
    if not field.is_finite():
        return None, "not listed, as the field is infinite"
    if field.order() > LISTED_ORDER:
        return None, "not listed, as the field is too large"
    places = curve.places()
    shown = abridged(places, lambda place: str(place).removeprefix("Place "))
    return places, f"{len(places)}\n  {_listing(shown)}" if places else "none"


def summary(curve: PlaneCurve, place: Place | None, m: int | None) -> Iterator[str]:
    """The lines of the report at this place, by default the first rational one, with the code C_m if m is given."""
    field = curve.base_ring()
    yield repr(curve) + (f", where {_relation(field)}" if field.degree() > 1 else "")
    yield f"Degree {curve.degree()}, arithmetic genus {curve.arithmetic_genus()}"
    yield ""
    yield from _singularities(curve)
    yield ""
    yield f"Genus: {curve.genus()}"
    at_infinity = [] if curve._equation.exchanged else curve.places_at_infinity()
    yield f"Places at infinity: {len(at_infinity) or 'all'}"
    yield from (f"  {line}" for line in abridged(at_infinity, _with_field))
    places, text = _rational_places(curve)
    yield f"Rational places: {text}"
    yield ""
    if place is None:
        # Those at infinity come first in the canonical order.
        place = next((P for P in places or at_infinity if P.degree() == 1), None)
    if place is None or place.degree() > 1:
        cause = "there is no rational place" if places == [] else "choose a rational point with --at"
        cause = cause if place is None else f"{place} is not rational"
        yield f"No semigroup: {cause}"
        if m is not None:
            raise ValueError(f"no code: {cause}")
        return
    yield f"At {place}"
    yield f"Weierstrass semigroup: <{_listing(place.weierstrass_semigroup().gens())}>"
    gaps = _listing(place.gaps()) or "none"
    yield from textwrap.wrap(f"gaps: {gaps}", WIDTH, initial_indent="  ", subsequent_indent="    ")
    if m is None:
        return
    if places is None:
        raise ValueError(f"no code: the rational places are {text}")
    if len(places) == 1:
        raise ValueError("no code: there is no other rational place to evaluate at")
    yield from _code(place, m)
