"""Equations: from any of Sage's ways to give a plane curve, or from text."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from sage.all import QQ, ZZ, PolynomialRing, lcm
from sage.categories.map import Map
from sage.rings.fraction_field_element import FractionFieldElement
from sage.rings.polynomial.multi_polynomial import MPolynomial
from sage.rings.polynomial.polynomial_element import Polynomial as UnivariatePolynomial
from sage.structure.element import Element, Expression

from sage_hn.engine.algebra.description import describe_field, described_field
from sage_hn.engine.algebra.extensions import embedding_of
from sage_hn.engine.algebra.fields import arithmetic, exact_field
from sage_hn.engine.algebra.polynomials import Polynomial
from sage_hn.engine.kernel.interrupts import shielded
from sage_hn.engine.riemann_roch.charts import AFFINE, X_CHART, Y_CHART, in_chart
from sage_hn.reading.text import parse_polynomial
from sage_hn.support.display import excerpt
from sage_hn.support.guard import within_limit

Terms = dict[tuple[int, ...], Any]

WHAT_TO_GIVE = "give a polynomial in two variables or a form in three"
NO_CURVE = f"a constant defines no curve; {WHAT_TO_GIVE}"


@dataclass(frozen=True, eq=False)
class Equation:
    """A form, as its affine polynomial and its degree. ``projective`` tells that the user named all three variables.

    The line Z = 0 has no affine part, so a curve holds it with Y and Z ``exchanged``.
    """

    polynomial: Polynomial
    degree: int
    names: tuple[str, ...]
    projective: bool
    exchanged: bool = False

    @property
    def field(self) -> Any:
        return self.polynomial.F.field

    @cached_property
    def affine_ring(self) -> Any:
        return PolynomialRing(self.field, self.names[:2])

    @cached_property
    def form_ring(self) -> Any:
        return PolynomialRing(self.field, self.names)

    @property
    def chart_names(self) -> tuple[str, ...]:
        """The names, in the order of the coordinates that the polynomial is written in."""
        return (self.names[0], self.names[2], self.names[1]) if self.exchanged else self.names

    def chart(self, chart: int) -> int:
        """Turn the user's chart of a point of the curve into ours, or back. The coordinates stay."""
        return Y_CHART + AFFINE - chart if self.exchanged and chart != X_CHART else chart

    def exchange(self) -> "Equation":
        return replace(self, polynomial=in_chart(Y_CHART, self.polynomial, self.degree), exchanged=not self.exchanged)

    def original(self) -> "Equation":
        return self.exchange() if self.exchanged else self

    def as_form(self, polynomial: Polynomial, degree: int) -> Any:
        return (in_chart(Y_CHART, polynomial, degree) if self.exchanged else polynomial).to_sage(self.form_ring, degree)

    def as_given(self, polynomial: Polynomial, degree: int | None = None) -> Any:
        """A polynomial in the user's variables: a form if the equation was one."""
        if self.projective:
            return self.as_form(polynomial, polynomial.degree if degree is None else degree)
        return polynomial.to_sage(self.affine_ring)

    def data(self) -> tuple[Any, ...]:
        return describe_field(self.field), self.original().polynomial.data(), self.degree, self.names, self.projective

    @classmethod
    def from_data(cls, data: tuple[Any, ...]) -> "Equation":
        field, terms, *rest = data
        return cls(Polynomial.from_data(arithmetic(described_field(field)), terms), *rest)

    @shielded
    def read(self, polynomial: Any) -> tuple[Polynomial, int | None]:
        """Another polynomial in these variables. Return its affine part, and its degree if it has the third one."""
        F = self.polynomial.F
        if isinstance(polynomial, (str, bytes, Expression)):
            polynomial = parse_polynomial(as_text(polynomial), F.field, self.names)
        if not isinstance(polynomial, (MPolynomial, UnivariatePolynomial)):
            return Polynomial.from_dict(F, {(0, 0): _convert(polynomial, F.field)}), None
        ring, names, terms = _polynomial_terms(polynomial)
        if set(names) <= set(self.names):
            positions = [self.names.index(name) for name in names]
        elif len(names) in (2, 3) and all(a == b or a not in self.names for a, b in zip(names, self.names)):
            positions = list(range(len(names)))
        else:
            raise TypeError(
                f"{excerpt(polynomial)} is not a polynomial in {', '.join(self.names[: 2 + self.projective])}"
            )
        if not (F.field.has_coerce_map_from(ring) or ring is QQ):
            raise TypeError(f"the coefficients lie in {ring}, and those of the curve in {F.field}")
        placed = {tuple(e[positions.index(k)] if k in positions else 0 for k in range(3)): c for e, c in terms.items()}
        degrees = {sum(e) for e in placed}
        within_limit("degree", max(degrees, default=0), "the degree of the polynomial")
        if len(degrees) > 1 and any(e[2] for e in placed):
            raise ValueError("a polynomial in three variables must be homogeneous")
        affine = Polynomial.from_dict(F, {(e[0], e[1]): _convert(c, F.field) for e, c in placed.items()})
        if self.exchanged:
            degree = max(degrees, default=0)
            return in_chart(Y_CHART, affine, degree), degree
        return affine, degrees.pop() if 2 in positions and len(degrees) == 1 else None


def _convert(value: Any, field: Any) -> Any:
    parent = value.parent() if isinstance(value, Element) else ZZ if isinstance(value, int) else None
    if parent is field:
        return value
    if parent is None or not (parent is QQ or field.has_coerce_map_from(parent)):
        raise TypeError(f"{excerpt(value)} is not an element of {field}")
    try:
        return field(value)
    except ZeroDivisionError:
        raise ValueError(f"{value} has no value in {field}") from None


def as_text(text: Any) -> Any:
    if isinstance(text, Expression):
        if text.is_relational() and text.operator().__name__ != "eq":
            raise ValueError(f"{text} is not an equation")
        text = str(text.lhs() - text.rhs() if text.is_relational() else text)
    return text


def _polynomial_terms(polynomial: Any) -> tuple[Any, tuple[str, ...], Terms]:
    """The ring of coefficients, the variables and the terms."""
    ring = polynomial.parent()
    base, names = ring.base_ring(), ring.variable_names()
    if isinstance(polynomial, MPolynomial):
        return base, names, {tuple(e): c for e, c in polynomial.dict().items()}
    coefficients = polynomial.dict()
    if hasattr(base.one(), "numerator") and isinstance(base.one().numerator(), UnivariatePolynomial):
        common = lcm([c.denominator() for c in coefficients.values()] or [base.one().numerator()])
        inner = base.one().numerator().parent()
        terms: Terms = {
            (i, j): c
            for j, row in coefficients.items()
            for i, c in (row.numerator() * (common // row.denominator())).dict().items()
        }
        return inner.base_ring(), (inner.variable_name(), *names), terms
    return base, names, {(i,): c for i, c in coefficients.items()}


def _defining_terms(f: Any) -> tuple[Any, tuple[str, ...], Terms]:
    if isinstance(f, (MPolynomial, UnivariatePolynomial)):
        return _polynomial_terms(f)
    if hasattr(f, "hyperelliptic_polynomials"):
        right, h = f.hyperelliptic_polynomials()
        terms: Terms = {(i, 0): -c for i, c in right.dict().items()} | {(i, 1): c for i, c in h.dict().items()}
        return f.base_ring(), ("x", "y"), terms | {(0, 2): f.base_ring().one()}
    if hasattr(f, "defining_polynomials") and hasattr(f, "ambient_space"):
        if f.ambient_space().dimension_relative() != 2 or len(f.defining_polynomials()) != 1:
            raise ValueError(f"{excerpt(f)} is not given by one equation in the plane; pass it to PlaneCurve first")
        return _polynomial_terms(f.defining_polynomials()[0])
    if hasattr(f, "constant_base_field") and hasattr(f, "polynomial"):
        if f.base_field() is not f.rational_function_field():
            raise NotImplementedError("this function field is a tower; pass it to PlaneCurve first")
        ring, names, terms = _polynomial_terms(f.polynomial())
        return ring, (names[0], f.variable_name()), terms
    if isinstance(f, FractionFieldElement):
        if not f.denominator().is_constant():
            raise ValueError("an equation cannot divide by a variable; clear the denominators, with f.numerator()")
        return _polynomial_terms(f.numerator())
    if isinstance(f, bool):
        raise TypeError(f"the equation is {f}, since == compares two polynomials; write left - right, or use text")
    if isinstance(f, (int, Element)) and not hasattr(f, "__len__") and _is_constant(f):
        raise ValueError(NO_CURVE)
    raise TypeError(f"cannot read a plane curve from {excerpt(f)}; {WHAT_TO_GIVE}")


def _is_constant(value: Any) -> bool:
    return (
        isinstance(value, int) or value.parent().base_ring() in (value.parent(), ZZ, QQ) or value.parent().is_finite()
    )


def coefficient_map(ring: Any, base_ring: Any) -> tuple[Any, Any]:
    """The field of the curve, and the map to it from the ring of the coefficients."""
    if isinstance(base_ring, Map):
        if base_ring.domain() is not ring:
            raise ValueError(f"the embedding starts from {base_ring.domain()}, not from {ring}")
        return exact_field(base_ring.codomain()), base_ring
    field = exact_field(ring if base_ring is None else base_ring)
    if ring is field or ring is ZZ or ring is QQ:
        return field, lambda c: _convert(c, field)
    return field, embedding_of(ring, field) if exact_field(ring) is ring else field


def unused_name(names: tuple[str, ...], field: Any, letters: str = "zwth") -> str:
    taken = {*names, *field.variable_names()} if field.gen() != 1 else set(names)
    letters = letters.upper() if names[0].isupper() else letters
    choices = [*letters, *(f"{letters[0]}_{k}" for k in range(len(taken)))]
    return next(name for name in choices if name not in taken)


@shielded
def read_equation(f: Any, base_ring: Any = None) -> Equation:
    """The equation of a curve or germ."""
    # Looking up a name that an element lacks makes Sage build the classes of its category, which is slow.
    if not isinstance(f, Element) and isinstance(known := getattr(f, "_equation", None), Equation):
        f = known.as_given(known.polynomial)
    if isinstance(f, (str, bytes, Expression)):
        if base_ring is None:
            raise TypeError("an equation given as text or symbolically needs base_ring, such as base_ring=GF(8)")
        f, base_ring = parse_polynomial(as_text(f), exact_field(base_ring)), None
    ring, names, terms = _defining_terms(f)
    if len(names) not in (2, 3):
        raise ValueError(f"a plane curve needs two variables, or three for a form, and this has {len(names)}")
    within_limit("degree", max(map(sum, terms), default=0), "the degree of the equation")
    field, convert = coefficient_map(ring, base_ring)
    terms = {e: value for e, c in terms.items() if (value := convert(c))}
    degrees = {int(sum(e)) for e in terms}
    if not any(degrees):
        raise ValueError(NO_CURVE)
    projective = len(names) == 3 and len(degrees) == 1
    if len(names) == 3 and not projective and any(e[2] for e in terms):
        raise ValueError("an equation in three variables must be homogeneous; for an affine curve use two variables")
    if len(names) == 2:
        names = (*names, unused_name(names, field))
    polynomial = Polynomial.from_dict(arithmetic(field), {(e[0], e[1]): c for e, c in terms.items()})
    return Equation(polynomial, max(degrees), tuple(names), projective)
