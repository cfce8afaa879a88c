"""The function field as an extension of k(x): norms and characteristic polynomials, from resultants in y.

A polynomial in T over k[x] is held as a polynomial in x and y, with y for T.
"""

from collections.abc import Sequence
from functools import reduce

import numpy as np

from sage_hn.engine.algebra.elimination import content, repeated_factor, resultant
from sage_hn.engine.algebra.extensions import Extension
from sage_hn.engine.algebra.fields import Array, from_keys
from sage_hn.engine.algebra.interpolation import descended, extension_with, interpolate
from sage_hn.engine.algebra.polynomials import Polynomial, exponents
from sage_hn.engine.kernel import univariate
from sage_hn.engine.riemann_roch.quotients import Quotient, extents, is_wide


def leading_coefficient(polynomial: Polynomial) -> Polynomial:
    """That of the highest power of y."""
    return Polynomial.from_dense(polynomial.F, polynomial.dense()[-1:])


def is_monic(polynomial: Polynomial) -> bool:
    """In y, and up to a constant."""
    return leading_coefficient(polynomial).degree == 0


def with_y_scaled(pair: Quotient, top: Polynomial, bottom: Polynomial) -> Quotient:
    """The quotient with y top/bottom in the place of y."""
    F, height = top.F, max(extents(part)[1] for part in pair)

    def scaled(part: Polynomial) -> Polynomial:
        j, value, power = exponents(part.monomials)[1], part.where(slice(0)), Polynomial.term(F)
        for k in range(height + 1):
            value, power = value * bottom + part.where(j == k) * power, power * top
        return value

    return scaled(pair[0]), scaled(pair[1])


def scaled_norms(equation: Polynomial, polynomials: Sequence[Polynomial]) -> list[Array]:
    """The norms of the polynomials, times one power of the equation's leading coefficient."""
    F, heights = equation.F, [extents(polynomial)[1] for polynomial in polynomials]
    leading = univariate.trim(F, equation.dense()[-1])
    return [
        reduce(lambda a, _: univariate.multiply(F, a, leading), range(height, max(heights)), resultant(equation, part))
        for part, height in zip(polynomials, heights)
    ]


def characteristic_polynomial(equation: Polynomial, pair: Quotient) -> Polynomial:
    """The norm of T - a/b, made primitive over k[x]. It is interpolated from the norms of cb - a for constants c."""
    F, count = equation.F, extents(equation)[1] + 1
    extension = extension_with(F, count - 1) if F.order else Extension(F)
    K = extension.top
    points = from_keys(K, list(range(count))) if F.order else K.integers(np.arange(count) - count // 2)
    f, a, b = (part.extended(extension) for part in (equation, *pair))
    members = [Polynomial.collect(K, b.monomials, K.multiply(b.coefficients, c)) - a for c in points[:, None]]
    norms = scaled_norms(f, members)
    values = K.zeros((max(map(len, norms)), count))
    for k, norm in enumerate(norms):
        values[: len(norm), k] = norm
    polynomial = Polynomial.from_dense(F, descended(extension, interpolate(K, points, values)).T)
    return polynomial // content(polynomial)


def minimal_polynomial(equation: Polynomial, pair: Quotient) -> Polynomial:
    """The irreducible polynomial of which the characteristic one is a power."""
    characteristic = characteristic_polynomial(equation, pair)
    return repeated_factor(characteristic) or characteristic


def map_degree(equation: Polynomial, pair: Quotient) -> int:
    """The number of poles, which is the degree in x of the characteristic polynomial. Either variable may be x."""
    if is_wide(equation):
        return extents(characteristic_polynomial(equation, pair))[0]
    return extents(characteristic_polynomial(equation.swapped(), (pair[0].swapped(), pair[1].swapped())))[0]
