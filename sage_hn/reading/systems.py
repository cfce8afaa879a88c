"""Several equations: from a list or text, an ideal, one of Sage's curves in space, or a tower of function fields."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from sage.all import PolynomialRing, lcm
from sage.rings.fraction_field_element import FractionFieldElement
from sage.rings.function_field.function_field import FunctionField
from sage.rings.ideal import Ideal_generic
from sage.rings.polynomial.multi_polynomial import MPolynomial
from sage.rings.polynomial.polynomial_element import Polynomial as UnivariatePolynomial
from sage.structure.element import Element, Expression, get_coercion_model

from sage_hn.engine.algebra.description import describe_field, described_field
from sage_hn.engine.algebra.fields import arithmetic, exact_field, from_keys, keys
from sage_hn.engine.kernel.interrupts import sage_polynomial, shielded
from sage_hn.reading.equations import as_text, coefficient_map
from sage_hn.reading.text import formulas_in, parse_fraction, variables_of
from sage_hn.support.display import excerpt
from sage_hn.support.guard import within_limit

TEXT = (str, bytes, Expression)
POLYNOMIAL = (MPolynomial, UnivariatePolynomial)


class System(NamedTuple):
    """Polynomials in a ring that is ordered by degree."""

    ring: Any
    equations: list[Any]
    may_be_projective: bool = True

    def data(self) -> tuple[Any, ...]:
        field = self.ring.base_ring()
        F, terms = (
            arithmetic(field),
            [sorted((tuple(map(int, e)), c) for e, c in g.dict().items()) for g in self.equations],
        )
        equations = tuple((tuple(e for e, _ in g), keys(F, F.unbox([c for _, c in g]))) for g in terms)
        return describe_field(field), self.ring.variable_names(), equations, self.may_be_projective

    @classmethod
    def from_data(cls, data: tuple[Any, ...]) -> "System":
        description, names, equations, may_be_projective = data
        F = arithmetic(described_field(description))
        ring = polynomial_ring(F.field, names)
        return cls(
            ring, [sage_polynomial(ring, dict(zip(e, F.box(from_keys(F, c))))) for e, c in equations], may_be_projective
        )


def polynomial_ring(field: Any, names: Sequence[str]) -> Any:
    return PolynomialRing(field, len(names), names)


def in_ring(ring: Any, polynomial: Any, convert: Any) -> Any:
    """One of Sage's polynomials, in a ring that has the names of its variables."""
    positions = {ring.variable_names().index(name): k for k, name in enumerate(polynomial.parent().variable_names())}
    terms = {
        (e,) if isinstance(polynomial, UnivariatePolynomial) else tuple(e): c for e, c in polynomial.dict().items()
    }
    within_limit("degree", max(map(sum, terms), default=0), "the degree of the polynomial")
    placed = {tuple(e[positions[k]] if k in positions else 0 for k in range(ring.ngens())): c for e, c in terms.items()}
    return sage_polynomial(ring, {e: convert(c) for e, c in placed.items()})


def tower_levels(field: Any) -> list[Any]:
    """From k(x) upwards."""
    return [field] if field.base_field() is field else [*tower_levels(field.base_field()), field]


def tower_fraction(ring: Any, element: Any) -> tuple[Any, Any]:
    """An element of a tower, as a polynomial in the generators over a polynomial in x."""
    return _over_one_denominator(
        ring, _tower_terms(element, (0,) * (ring.ngens() - len(tower_levels(element.parent()))))
    )


def _tower_terms(element: Any, exponents: tuple[int, ...]) -> dict[tuple[int, ...], Any]:
    """Its coefficients in k(x), by the exponents of the other generators. Those above its field are given."""
    if element.parent().base_field() is element.parent():
        return {exponents: element}
    return _polynomial_terms(element.list(), exponents)


def _polynomial_terms(coefficients: list[Any], exponents: tuple[int, ...]) -> dict[tuple[int, ...], Any]:
    return {e: c for k, a in enumerate(coefficients) for e, c in _tower_terms(a, (k, *exponents)).items()}


def _over_one_denominator(ring: Any, terms: dict[tuple[int, ...], Any]) -> tuple[Any, Any]:
    common = lcm([c.denominator() for c in terms.values()])
    tops = {e: c.numerator() * (common // c.denominator()) for e, c in terms.items()}
    top, bottom = (
        sage_polynomial(ring, {(i, *e): c for e, row in rows.items() for i, c in row.dict().items()})
        for rows in (tops, {(0,) * (ring.ngens() - 1): common})
    )
    return top, bottom


def _from_tower(field: Any) -> System:
    levels = tower_levels(field)
    ring = polynomial_ring(field.constant_base_field(), [level.variable_name() for level in levels])
    steps = [_polynomial_terms(L.polynomial().list(), (0,) * (len(levels) - k)) for k, L in enumerate(levels[1:], 2)]
    return System(ring, [_over_one_denominator(ring, terms)[0] for terms in steps], False)


def _from_list(items: list[Any], base_ring: Any) -> System:
    if not items:
        raise ValueError("the list of equations is empty")
    if all(isinstance(item, TEXT) for item in items):
        if base_ring is None:
            raise TypeError("equations given as text or symbolically need base_ring, such as base_ring=GF(8)")
        texts, field = list(map(as_text, items)), exact_field(base_ring)
        if not (names := variables_of(texts, field)):
            raise ValueError("the equations have no variable")
        fractions = [parse_fraction(text, field, names) for text in texts]
        items = [top if bottom.is_constant() else (top / bottom).numerator() for top, bottom in fractions]
    items = [item.numerator() if isinstance(item, FractionFieldElement) else item for item in items]
    for item in items:
        if not isinstance(item, POLYNOMIAL):
            advice = "write left - right for ==" if isinstance(item, bool) else "give only polynomials, or only text"
            raise TypeError(f"{excerpt(item)} is not an equation; {advice}")
    ring = get_coercion_model().common_parent(*items)
    return System(ring, list(map(ring, items)))


def _as_given(f: Any, base_ring: Any) -> System | None:
    if isinstance(f, Element) and not isinstance(f, Ideal_generic):
        return None
    if isinstance(f, System):
        return f
    if isinstance(f, (str, bytes)):
        items = [] if base_ring is None else formulas_in(f, exact_field(base_ring))
        # The comma in 1,000 parts nothing.
        is_number = any(a[-1:].isdigit() and b.startswith("0") for a, b in zip(items, items[1:]))
        return _from_list(items, base_ring) if len(items) > 1 and not is_number else None
    if isinstance(f, (list, tuple, Ideal_generic)):
        return _from_list(list(f.gens() if isinstance(f, Ideal_generic) else f), base_ring)
    if isinstance(f, FunctionField):
        return _from_tower(f) if len(tower_levels(f)) != 2 else None
    if (
        hasattr(f, "defining_polynomials")
        and hasattr(f, "ambient_space")
        and not hasattr(f, "hyperelliptic_polynomials")
    ):
        space, equations = f.ambient_space(), list(f.defining_polynomials())
        if (space.dimension_relative(), len(equations)) == (2, 1):
            return None
        if space.ngens() > space.dimension_relative() + 1:
            raise NotImplementedError("a curve must lie in one affine or projective space; take an affine patch")
        return System(space.coordinate_ring(), equations, space.is_projective())
    return getattr(getattr(f, "_ambient", None), "system", None)


@shielded
def read_system(f: Any, base_ring: Any = None) -> System | None:
    """The equations, unless the curve is given in one of the ways for a plane curve."""
    if (given := _as_given(f, base_ring)) is None:
        return None
    field, convert = coefficient_map(given.ring.base_ring(), base_ring)
    ring = polynomial_ring(field, given.ring.variable_names())
    return System(ring, [in_ring(ring, g, convert) for g in given.equations], given.may_be_projective)
