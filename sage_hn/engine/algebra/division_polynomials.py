"""The equation that makes a point of an elliptic curve have order N.

In Tate's form Y² + (1 - c)XY - bY = X³ - bX², let W_n be the n-th division polynomial at the
point (0, 0). It is mostly a product of powers of earlier factors. So it is kept as a dictionary
from polynomials over ZZ to their exponents, and only what two terms do not share is expanded.
"""

from functools import cache
from typing import Any

from sage.all import ZZ, PolynomialRing, prod

Product = dict[Any, int]

#: From this order on, the coordinates are not b and c, but those of Sutherland's models, of far lower degree.
FIRST_REDUCED_ORDER = 10


def _product(*powers: tuple[Product, int]) -> Product:
    result: Product = {}
    for factors, exponent in powers:
        for factor, power in factors.items():
            result[factor] = result.get(factor, 0) + power * exponent
    return result


def _parameters(order: int, x: Any, y: Any) -> tuple[Product, Product]:
    """b and c. In the reduced coordinates they are rs(r - 1) and s(r - 1)."""
    if order < FIRST_REDUCED_ORDER:
        return {x: 1}, {y: 1}
    r = {x**2 * y - x * y + y - 1: 1, x: -1, x * y - 1: -1}
    s = {x * y - y + 1: 1, x: -1, y: -1}
    c = _product((s, 1), ({x - 1: 1, 1 - y: 1, x: -1, x * y - 1: -1}, 1))
    return _product((r, 1), (c, 1)), c


def torsion_equation(order: int) -> dict[tuple[int, int], Any]:
    """The terms of the factor of W_N that divides no earlier W_n, for N ≥ 4."""
    # Nested rings of one variable can be interrupted, which Singular's cannot.
    ring = PolynomialRing(PolynomialRing(ZZ, "x"), "y")
    b, c = _parameters(order, ring(ring.base_ring().gen()), ring.gen())
    minus = {ring(-1): 1}
    first = [{}, _product((minus, 1), (b, 1)), _product((minus, 1), (b, 3)), _product((b, 5), (c, 1))]
    newest = {4: next(iter(c))}

    @cache
    def W(n: int) -> Product:  # noqa: N802
        if n <= 4:
            return first[n - 1]
        m = n // 2
        if n % 2:
            left, right = _product((W(m + 2), 1), (W(m), 3)), _product((W(m - 1), 1), (W(m + 1), 3))
        else:
            left, right = (_product((W(m), 1), (W(2), -1), (W(m + 2 * k), 1), (W(m - k), 2)) for k in (1, -1))
        result = {factor: min(left.get(factor, 0), right.get(factor, 0)) for factor in {*left, *right}}
        one, other = (prod(h**k for h, k in _product((term, 1), (result, -1)).items()) for term in (left, right))
        rest = ring(one - other)
        earlier = [d for d in range(2, n) if d < FIRST_REDUCED_ORDER or n % d == 0]
        for factor in dict.fromkeys(factor for d in earlier for factor in W(d) if not factor.is_unit()):
            while (quotient := _exact_quotient(rest, factor)) is not None:
                rest, result[factor] = quotient, result.get(factor, 0) + 1
        newest[n] = rest
        return _product((result, 1), ({rest: 1}, 1))

    W(order)
    return {(i, j): a for j, row in newest[order].dict().items() for i, a in row.dict().items()}


def _exact_quotient(polynomial: Any, factor: Any) -> Any:
    try:
        quotient, remainder = polynomial.quo_rem(factor)
    except ArithmeticError:
        return None
    return None if remainder else quotient
