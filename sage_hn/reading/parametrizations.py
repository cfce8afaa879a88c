"""A pair of polynomials in one variable, which parametrizes a branch."""

from typing import Any

from sage.all import QQ, ZZ, Infinity
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.power_series_ring_element import PowerSeries
from sage.structure.element import canonical_coercion

from sage_hn.engine.algebra.fields import Array, arithmetic, exact_field
from sage_hn.engine.kernel.context import Arithmetic
from sage_hn.support.display import excerpt
from sage_hn.support.guard import within_limit


def read_parametrization(x: Any, y: Any) -> tuple[Arithmetic, list[Array]]:
    """The field, and the two vectors of coefficients."""
    if any(isinstance(part, PowerSeries) and part.prec() < Infinity for part in (x, y)):
        raise ValueError("a truncated series does not determine a branch; pass its polynomial() if you mean that")
    try:
        pair = canonical_coercion(*(part.polynomial() if isinstance(part, PowerSeries) else part for part in (x, y)))
    except TypeError:
        pair = x, y
    if not all(isinstance(part, Polynomial) for part in pair) or pair[0].parent() is not pair[1].parent():
        raise TypeError(f"a parametrization is two polynomials in one variable over one field, not {excerpt((x, y))}")
    degree = max(part.degree() for part in pair)
    if degree < 1:
        raise ValueError("two constants parametrize no branch")
    within_limit("degree", degree, "the degree of the parametrization")
    F = arithmetic(exact_field(QQ if pair[0].base_ring() is ZZ else pair[0].base_ring()))
    return F, [F.unbox(part.padded_list(degree + 1)) for part in pair]
