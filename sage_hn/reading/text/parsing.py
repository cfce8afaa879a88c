"""Sage's polynomials, points and fields from text."""

import re
from collections.abc import Sequence
from typing import Any

from sage.categories.number_fields import NumberFields
from sage.rings.finite_rings.finite_field_base import FiniteField
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.integer import Integer
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ

from sage_hn.engine.kernel.interrupts import sage_polynomial
from sage_hn.reading.text.characters import decode
from sage_hn.reading.text.grammar import Parser
from sage_hn.reading.text.letters import completed, generator_hint, generators, system_variables
from sage_hn.reading.text.lists import formulas
from sage_hn.reading.text.terms import Algebra, Quotients, Terms
from sage_hn.reading.text.tokens import Source
from sage_hn.support.guard import within_limit

_ORDER = r"([0-9]+)(?: ?(?:\^|\*\*) ?([0-9]+))?"
_FINITE_FIELD = re.compile(rf"(?:GF|F|FiniteField) ?\( ?{_ORDER} ?\)|(?:GF|F_?)?{_ORDER}", re.IGNORECASE)
# Proving a longer number prime takes from seconds to hours.
_PROVED_BITS = 512


def _characters(text: str | bytes) -> str:
    if not isinstance(text, str | bytes):
        raise TypeError(f"expected text, not {type(text).__name__}")
    return decode(text) if isinstance(text, bytes) else text


def _parser(
    text: str | bytes, field: Any, known: tuple[str, ...] = (), kind: Any = Algebra, is_statement: bool = True
) -> Parser:
    if not isinstance(field, FiniteField) and field not in NumberFields():
        raise TypeError(f"the field must be a finite field, QQ or a number field, not {field!r}")
    constants = generators(field)
    return Parser(Source(_characters(text), [*constants, *known], is_statement), field, constants, known, kind)


def _sage_polynomials(parser: Parser, parts: list[Terms], algebra: Algebra) -> list[Any]:
    """The polynomials, in one ring of two or three variables."""
    variables, constants, known = parser.variables, parser.constants, parser.known
    is_form = all(len(set(map(algebra.degree, terms))) <= 1 for terms in parts)
    if (known[2] in variables if known else len(variables) == 3) and not is_form:
        raise ValueError(
            f"an equation in three variables ({', '.join(known or variables)}) must be homogeneous; "
            f"if one of them is meant as a constant, note that {generator_hint(constants)}"
        )
    names = variables if parser.source.arguments and not known else completed(variables, is_form, constants, known)
    return _handed_over(parser, parts, algebra, names)


def _handed_over(parser: Parser, parts: list[Terms], algebra: Algebra, names: Sequence[str]) -> list[Any]:
    # Handing a term over to Sage costs several products.
    algebra.budget.spend(8 * sum(map(len, parts)) * algebra.product_work)

    def placed(monomial: int) -> tuple[int, ...]:
        exponents = dict(zip(parser.variables, algebra.exponents(monomial), strict=False))
        return tuple(exponents.get(name, 0) for name in names)

    ring = PolynomialRing(algebra.field, len(names), names)
    return [sage_polynomial(ring, {placed(monomial): c for monomial, c in terms.items()}) for terms in parts]


def parse_polynomial(text: str | bytes, field: Any, known: tuple[str, ...] = ()) -> Any:
    r"""Return the polynomial in two variables, or the form in three, that the text gives.

    An equation gives its left side minus its right side. The variables are the
    letters other than the generator of the field, in alphabetical order, but with
    `x` and `y` first in a form. A form in `z` and at most one of `x` and `y` is a
    form in all three. If the three variables are ``known``, no other is allowed.
    The text may be a statement, such as ``F(u, t) := ...;``, with prompts and comments.

    EXAMPLES::

        sage: from sage_hn.reading.text import parse_polynomial
        sage: parse_polynomial(r"$y^{2}=x^{5}+3\,x+1$", QQ)
        -x^5 + y^2 - 3*x - 1
        sage: parse_polynomial("y2-x5-3x-1", QQ)
        -x^5 + y^2 - 3*x - 1
        sage: parse_polynomial("aXZ⁴ + Z⁵;", GF(8, "a")).parent()
        Multivariate Polynomial Ring in X, Y, Z over Finite Field in a of size 2^3
        sage: parse_polynomial("y^2 = 1/2x", QQ)
        Traceback (most recent call last):
        ...
        ValueError: at column 10, near '^2 = 1/2x': a product after / is ambiguous; write (1/2)*x or 1/(2*x)
    """
    parser = _parser(text, field, known)
    return _sage_polynomials(parser, [parser.equation()], parser.algebra)[0]


def parse_quotient(text: str | bytes, field: Any, known: tuple[str, ...] = ()) -> list[Any]:
    """Return a numerator and a denominator of the rational function that the text gives.

    EXAMPLES::

        sage: from sage_hn.reading.text import parse_quotient
        sage: parse_quotient("y/x + x^-2", QQ)
        [x^2*y + x, x^3]
    """
    parser = _parser(text, field, known, Quotients)
    if sign := next((token for token in parser.tokens if token.kind == "="), None):
        raise parser.source.error(sign, "a function is a formula, not an equation")
    parts = parser.algebra.pair(parser.equation())
    return _sage_polynomials(parser, parts, parser.algebra.polynomials)


def formulas_in(text: str | bytes, field: Any) -> list[str]:
    r"""Return the formulas or equations that the text lists.

    EXAMPLES::

        sage: from sage_hn.reading.text import formulas_in
        sage: formulas_in("I := [y^2 - x,z - x y];", QQ), formulas_in("y^2 = x\nz = x y", QQ)
        (['y^2 - x', 'z - x y'], ['y^2 = x\n', 'z = x y'])
    """
    text = _characters(text)
    # A long equation is not scanned twice.
    if text.isascii() and not re.search(r"[,;]|=[^=]+=", text.rstrip().removesuffix(";")):
        return [text]
    return formulas(Source(text, list(generators(field)), True))


def variables_of(texts: list[str | bytes], field: Any) -> tuple[str, ...]:
    """Return the variables that occur in some equations."""
    constants = generators(field)
    return system_variables([Source(_characters(text), list(constants), True) for text in texts], constants)


def parse_fraction(text: str | bytes, field: Any, names: tuple[str, ...]) -> list[Any]:
    """Return a numerator and a denominator of a formula, or of an equation's left less its right, in any variables.

    EXAMPLES::

        sage: from sage_hn.reading.text import parse_fraction
        sage: parse_fraction("x2 + x4 = x1/x3", QQ, ("x1", "x2", "x3", "x4"))
        [x2*x3 + x3*x4 - x1, x3]
    """
    parser = _parser(text, field, names, Quotients)
    return _handed_over(parser, parser.algebra.pair(parser.equation()), parser.algebra.polynomials, names)


def parse_point(text: str | bytes, field: Any, dimension: int = 2) -> tuple[Any, ...]:
    """Return the affine or projective coordinates that the text gives, as elements of the field.

    EXAMPLES::

        sage: from sage_hn.reading.text import parse_point
        sage: parse_point("(0:1:0)", GF(7))
        (0, 1, 0)
        sage: parse_point("[a^3, 1]", GF(8, "a"))
        (a + 1, 1)
    """
    parser = _parser(text, field, is_statement=False)
    for token in parser.tokens:
        if token.kind == "name" and token.text not in parser.constants:
            raise parser.source.error(token, f"a coordinate must be a constant; {generator_hint(parser.constants)}")
    items, separators = parser.coordinates()
    if [token.kind for token in separators] not in ([","] * (dimension - 1), [","] * dimension, [":"] * dimension):
        blamed = separators[-1] if separators else parser.token
        shape = (
            "(x, y), (x, y, z) or (x : y : z)" if dimension == 2 else f"with {dimension} or {dimension + 1} coordinates"
        )
        raise parser.source.error(blamed, f"a point is written {shape}")
    if len(items) > dimension and not any(items):
        raise ValueError("the coordinates of a projective point cannot all be zero")
    return tuple(item.get(0, field.zero()) for item in items)


def parse_field(text: str | bytes) -> Any:
    """Return ``QQ`` or the finite field that the text names, with the generator ``a``.

    EXAMPLES::

        sage: from sage_hn.reading.text import parse_field
        sage: parse_field("2^3")
        Finite Field in a of size 2^3
        sage: parse_field("GF(7)"), parse_field("QQ")
        (Finite Field of size 7, Rational Field)
    """
    text = _characters(text)
    within_limit("text_work", len(text), "the length of the text")
    text = " ".join(text.split())
    if text.upper() in ("QQ", "Q"):
        return QQ
    match = _FINITE_FIELD.fullmatch(text)
    if match is None:
        raise ValueError(f"{text[:40]!r} names no field; write it like 8, 2^3, GF(8) or QQ")
    base, exponent = Integer(match[1] or match[3], 10), Integer(match[2] or match[4] or "1", 10)
    within_limit("degree", (base.nbits() - 1) * exponent, "the number of bits in the order of the field")
    if base < 2 or exponent < 1 or not base.is_pseudoprime_power():
        raise ValueError(f"{text[:40]!r} names no field: the order of a finite field is a power of a prime")
    if base.perfect_power()[0].nbits() > _PROVED_BITS:
        return GF(base**exponent, "a", proof=False)
    return GF(base**exponent, "a")
