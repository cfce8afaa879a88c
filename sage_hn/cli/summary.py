"""The report of the command line: its lines of text, among dictionaries with the same facts for JSON."""

import textwrap
from collections.abc import Collection, Iterator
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

Report = Iterator[str | dict[str, Any]]


def _listing(items: Any) -> str:
    return ", ".join(map(str, items))


def _count(number: Any, noun: str, plural: str = "s") -> str:
    return f"{number} {noun}{'' if number == 1 else plural}"


def _relation(field: Any) -> str:
    return f"{generator_relation(field)} = 0"


def _with_field(place: Place) -> str:
    centre = place.center()
    return f"{place}, where {_relation(centre[0].parent())}" if centre.degree() > 1 else str(place)


def _wrapped(text: str, indent: str = "") -> list[str]:
    return textwrap.wrap(text, WIDTH, initial_indent=indent, subsequent_indent=indent + "  ", break_long_words=False)


def _place_facts(place: Place) -> dict[str, Any]:
    return {"name": str(place).removeprefix("Place "), "degree": place.degree()}


def _branch_facts(place: Place) -> dict[str, Any]:
    expansion = place.hn_expansion()
    return _place_facts(place) | {
        "expansion": repr(expansion).splitlines(),
        "multiplicities": expansion.multiplicity_sequence(),
        "characteristic_exponents": expansion.characteristic_exponents(),
        "semigroup": expansion.semigroup().gens(),
        "delta": expansion.delta(),
    }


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


def _singularities(curve: PlaneCurve) -> Report:
    points, facts = curve.singular_points(), []
    yield f"Singular points: {len(points) or 'none'}"
    for point in points:
        places, multiplicity, delta = curve.places_at(point), curve.multiplicity(point), curve.delta(point)
        yield f"  {point}: multiplicity {multiplicity}, delta {delta}, {_count(len(places), 'branch', 'es')}"
        if point.degree() > 1:
            yield f"    one of {point.degree()} conjugate points, where {_relation(point[0].parent())}"
        for place in places:
            yield from _branch(place)
        facts.append(
            {"point": list(map(str, point)), "degree": point.degree(), "multiplicity": multiplicity, "delta": delta}
            | {"branches": list(map(_branch_facts, places))}
        )
    yield {"singular_points": facts}


def _l_polynomial(curve: PlaneCurve) -> Report:
    polynomial = curve.L_polynomial()
    yield from _wrapped(f"L-polynomial: {polynomial}")
    yield f"Class number: {polynomial(1)}"
    yield {"L_polynomial": polynomial.list(), "class_number": polynomial(1)}


def _class_group(curve: PlaneCurve) -> Report:
    group = curve.class_group()
    factors = " x ".join(f"Z/{order}" for order in group.invariants())
    yield from _wrapped(f"Class group: {factors}, of order {group.order()}" if factors else "Class group: trivial")
    yield {"class_group": group.invariants(), "class_number": group.order()}


def _gonality(curve: PlaneCurve) -> Report:
    function = curve.gonal_map()
    yield f"Gonality: {curve.gonality()}"
    yield from _wrapped(f"attained by {function}", "  ")
    # Printing would shorten a long function.
    forms = {"numerator": str(function.numerator()), "denominator": str(function.denominator())}
    yield {"gonality": curve.gonality(), "gonal_map": forms}


#: The parts that are reported on request, by their options.
REQUESTS = {"--l-polynomial": _l_polynomial, "--class-group": _class_group, "--gonality": _gonality}


def _code(place: Place, m: int) -> Report:
    code = OnePointAGCode(place, m)
    facts = {"m": m, "length": code.length(), "dimension": code.dimension()}
    yield f"Code C_{m}: length {code.length()}, dimension {code.dimension()}"
    if not code.dimension():
        yield "  it has only the zero word; take a smaller M"
        yield {"code": facts}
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
    facts |= {"designed_distance": code.designed_distance(), "order_bound": code.order_bound()}
    yield {"code": facts | {"decoding_radius": radius}}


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


def summary(curve: PlaneCurve, place: Place | None, m: int | None, requests: Collection[str]) -> Report:
    """The report at this place, by default the first rational one, with the code C_m if m is given."""
    field = curve.base_ring()
    yield repr(curve) + (f", where {_relation(field)}" if field.degree() > 1 else "")
    yield f"Degree {curve.degree()}, arithmetic genus {curve.arithmetic_genus()}"
    modulus = str(generator_relation(field)) if field.degree() > 1 else None
    yield {"field": {"characteristic": field.characteristic(), "degree": field.degree(), "modulus": modulus}}
    yield {"equation": str(curve.defining_polynomial()), "degree": curve.degree()}
    yield {"arithmetic_genus": curve.arithmetic_genus(), "genus": curve.genus()}
    yield ""
    yield from _singularities(curve)
    yield ""
    yield f"Genus: {curve.genus()}"
    at_infinity = [] if curve._equation.exchanged else curve.places_at_infinity()
    yield f"Places at infinity: {len(at_infinity) or 'all'}"
    yield from (f"  {line}" for line in abridged(at_infinity, _with_field))
    places, text = _rational_places(curve)
    yield f"Rational places: {text}"
    yield {"places_at_infinity": list(map(_place_facts, at_infinity)) or None}
    yield {"rational_places": None if places is None else len(places)}
    yield ""
    for option, part in REQUESTS.items():
        if option in requests:
            yield from part(curve)
            yield ""
    if place is None:
        # Those at infinity come first in the canonical order.
        place = next((P for P in places or at_infinity if P.degree() == 1), None)
    if place is None or place.degree() > 1:
        cause = "there is no rational place" if places == [] else "choose a rational point with --at"
        cause = cause if place is None else f"{place} is not rational"
        yield f"No semigroup: {cause}"
        yield {"place": None, "semigroup": None, "gaps": None}
        if m is not None:
            raise ValueError(f"no code: {cause}")
        return
    yield f"At {place}"
    yield f"Weierstrass semigroup: <{_listing(place.weierstrass_semigroup().gens())}>"
    yield from _wrapped(f"gaps: {_listing(place.gaps()) or 'none'}", "  ")
    yield {"place": _place_facts(place), "semigroup": place.weierstrass_semigroup().gens(), "gaps": place.gaps()}
    if m is None:
        return
    if places is None:
        raise ValueError(f"no code: the rational places are {text}")
    if len(places) == 1:
        raise ValueError("no code: there is no other rational place to evaluate at")
    yield from _code(place, m)
