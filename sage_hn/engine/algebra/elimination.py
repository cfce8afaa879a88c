"""Eliminating y from two polynomials, by the subresultant sequence.

Here a polynomial is the list of its coefficients in y, which are dense
polynomials in x. Sage's resultants and gcds in two variables are of no use: they
go through Singular, which takes no large primes.
"""

from functools import reduce
from typing import NamedTuple

import numpy as np

from sage_hn.engine.algebra.fields import Array
from sage_hn.engine.algebra.polynomials import Polynomial, exponents, monomial
from sage_hn.engine.kernel import univariate
from sage_hn.engine.kernel.context import Arithmetic

#: Past these degrees in y, a gcd costs more than cancelling it saves.
GCD_DEGREE, BOXED_GCD_DEGREE = 24, 6


def _coefficients(polynomial: Polynomial) -> list[Array]:
    return [univariate.trim(polynomial.F, row) for row in polynomial.dense()]


def _power(F: Arithmetic, base: Array, exponent: int) -> Array:
    return reduce(lambda product, _: univariate.multiply(F, product, base), range(exponent), F.ones(1))


def _pseudo_remainder(F: Arithmetic, a: list[Array], b: list[Array]) -> list[Array]:
    """The remainder of a * lc(b)^(deg a - deg b + 1) by b."""
    multiply, a = univariate.multiply, list(a)
    *tail, leading = b
    scale = F.ones(1)
    for shift in range(len(a) - len(b), -1, -1):
        top = a.pop()
        # Coefficient number ``shift`` has missed the earlier multiplications.
        a[shift] = multiply(F, a[shift], scale)
        scale = multiply(F, scale, leading)
        for k, coefficient in enumerate(tail, shift):
            if len(a[k]):
                a[k] = multiply(F, a[k], leading)
            if len(top) and len(coefficient):
                a[k] = univariate.subtract(F, a[k], multiply(F, top, coefficient))
    while a and not len(a[-1]):
        a.pop()
    return a


def _last_subresultants(first: Polynomial, second: Polynomial) -> tuple[list[Array], list[Array]]:
    F = first.F
    b, a = sorted([_coefficients(first), _coefficients(second)], key=len)
    leading = principal = F.ones(1)
    while len(b) > 1:
        drop = len(a) - len(b)
        remainder = _pseudo_remainder(F, a, b)
        if not remainder:
            break
        divisor = univariate.multiply(F, leading, _power(F, principal, drop))
        a, b = b, [univariate.divide(F, c, divisor)[0] if len(c) else c for c in remainder]
        leading = a[-1]
        if drop and len(b) > 1:
            principal = univariate.divide(F, _power(F, leading, drop), _power(F, principal, drop - 1))[0]
    return a, b


class Eliminant(NamedTuple):
    """Two members of an ideal: one free of y, and one of low degree in y, mostly 1."""

    in_x: Array
    for_y: Polynomial


def _from_coefficients(F: Arithmetic, rows: list[Array]) -> Polynomial:
    matrix = F.zeros((len(rows), max(map(len, rows))))
    for target, row in zip(matrix, rows):
        target[: len(row)] = row
    return Polynomial.from_dense(F, matrix)


def eliminant(first: Polynomial, second: Polynomial) -> Eliminant | None:
    """For the ideal of the two, or None if they share a factor that has y."""
    before, last = _last_subresultants(first, second)
    return Eliminant(last[0], _from_coefficients(first.F, before)) if len(last) == 1 else None


def _content(F: Arithmetic, coefficients: list[Array]) -> Array:
    nonzero = sorted((c for c in coefficients if len(c)), key=len)
    return reduce(lambda a, b: univariate.gcd(F, a, b) if len(a) > 1 else a, nonzero)


def content(polynomial: Polynomial) -> Polynomial:
    """The greatest factor that is free of y."""
    return Polynomial.from_dense(polynomial.F, _content(polynomial.F, _coefficients(polynomial))[None, :])


def gcd(first: Polynomial, second: Polynomial) -> Polynomial:
    """The monic greatest common divisor of two polynomials, not both zero."""
    if not first or not second:
        return (first or second).monic()
    F = first.F
    last = _last_subresultants(first, second)[1]
    own, shared = _content(F, last), _content(F, _coefficients(first) + _coefficients(second))
    rows = [univariate.multiply(F, univariate.divide(F, c, own)[0], shared) for c in last]
    return _from_coefficients(F, rows).monic()


def _repeated_part(polynomial: Polynomial) -> Polynomial:
    """A polynomial whose irreducible factors are the repeated factors of this one."""
    return reduce(gcd, polynomial.derivatives(), polynomial)


def repeated_factor(polynomial: Polynomial, through: Array | None = None) -> Polynomial | None:
    """A squarefree factor whose square divides the polynomial, and that vanishes at the point if one is given."""

    def wanted(factor: Polynomial) -> bool:
        return factor.degree > 0 and (through is None or factor.vanishes_at(through))

    F, factor = polynomial.F, _repeated_part(polynomial)
    if not wanted(factor):
        return None
    while (part := _repeated_part(factor)).degree > 0:
        if part.degree < factor.degree:
            factor = part if wanted(part) else factor // part
        else:
            # Both derivatives vanish, so it is a p-th power.
            p = F.characteristic
            roots = F.unbox([c ** (F.order // p) for c in F.box(factor.coefficients)])
            factor = Polynomial(F, factor.monomials // p, roots)
    return factor


def cancel(numerator: Polynomial, denominator: Polynomial) -> tuple[Polynomial, Polynomial]:
    """An equal quotient, with a monic denominator. Large polynomials lose only a common monomial."""
    F = numerator.F
    if not numerator:
        return numerator, Polynomial.term(F)
    i, j = exponents(np.concatenate([numerator.monomials, denominator.monomials]))
    shift = monomial(i.min(), j.min())
    numerator, denominator = (Polynomial(F, p.monomials - shift, p.coefficients) for p in (numerator, denominator))
    largest = BOXED_GCD_DEGREE if F.boxed else GCD_DEGREE
    if min(len(numerator.monomials), len(denominator.monomials)) > 1 and j.max() <= largest:
        common = gcd(numerator, denominator)
        if common.degree > 0:
            numerator, denominator = numerator // common, denominator // common
    return numerator.divided_by(denominator.coefficients[-1:]), denominator.monic()
