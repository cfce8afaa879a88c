"""Eliminating y from two polynomials: resultants, and greatest common divisors.

The subresultant sequence is followed while its members have few powers of y, as
for most named curves of high degree. Otherwise the answer is interpolated from
fibres of x. In the sequence a polynomial is the list of its coefficients in y,
which are dense polynomials in x. Sage's resultants and gcds in two variables are
of no use: they go through Singular, which takes no large primes.
"""

from functools import reduce
from typing import NamedTuple

import numpy as np

from sage_hn.engine.algebra.fields import Array
from sage_hn.engine.algebra.interpolation import descended, extension_with, interpolate, scattered_points
from sage_hn.engine.algebra.lifting import lifts
from sage_hn.engine.algebra.polynomials import Polynomial, exponents, monomial
from sage_hn.engine.algebra.resultants import subresultants
from sage_hn.engine.kernel import univariate
from sage_hn.engine.kernel.context import Arithmetic
from sage_hn.engine.kernel.linear import matmul


def _coefficients(polynomial: Polynomial) -> list[Array]:
    return [univariate.trim(polynomial.F, row) for row in polynomial.dense()]


def _power(F: Arithmetic, base: Array, exponent: int) -> Array:
    power = F.ones(1)
    for bit in bin(exponent)[2:]:
        power = univariate.multiply(F, power, power)
        power = univariate.multiply(F, power, base) if bit == "1" else power
    return power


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


def _is_sparse(rows: list[Array]) -> bool:
    return sum(len(row) > 0 for row in rows) ** 2 <= 4 * len(rows)


class _Ending(NamedTuple):
    """The last two members of the subresultant sequence, and the principal coefficient that goes with the first."""

    before: list[Array]
    last: list[Array]
    principal: Array
    #: Whether the resultant has the other sign.
    is_flipped: bool


def _sparse_sequence(F: Arithmetic, a: list[Array], b: list[Array]) -> _Ending | None:
    """For deg a ≥ deg b. It is given up at the first divisor that is not sparse."""
    leading = principal = F.ones(1)
    is_flipped = False
    while len(b) > 1:
        if not _is_sparse(b):
            return None
        drop = len(a) - len(b)
        remainder = _pseudo_remainder(F, a, b)
        if not remainder:
            break
        is_flipped ^= len(a) % 2 == len(b) % 2 == 0
        divisor = univariate.multiply(F, leading, _power(F, principal, drop))
        a, b = b, [univariate.divide(F, c, divisor)[0] if len(c) else c for c in remainder]
        leading = a[-1]
        if drop:
            principal = univariate.divide(F, _power(F, leading, drop), _power(F, principal, drop - 1))[0]
    return _Ending(a, b, principal, is_flipped)


class Eliminant(NamedTuple):
    """Two members of the ideal of two polynomials: one free of y, and one of low degree in y, mostly 1.

    Both are combinations of the two over the ring of their coefficients. If ``for_y`` is linear in y, then
    ``in_x`` is the resultant up to sign. Over a root of it at which the coefficient of y is not zero there is
    then just one common zero, and the order of the root is the intersection number there.
    """

    in_x: Array
    for_y: Polynomial


def _from_coefficients(F: Arithmetic, rows: list[Array]) -> Polynomial:
    matrix = F.zeros((len(rows), max(map(len, rows))))
    for target, row in zip(matrix, rows):
        target[: len(row)] = row
    return Polynomial.from_dense(F, matrix)


def _height(polynomial: Polynomial) -> int:
    """The degree in y."""
    return int(exponents(polynomial.monomials)[1].max(initial=0))


def eliminant(first: Polynomial, second: Polynomial) -> Eliminant | None:
    """For two nonzero polynomials, or None if they share a factor that has y."""
    F, (second, first) = first.F, sorted([first, second], key=_height)
    if ending := _sparse_sequence(F, _coefficients(first), _coefficients(second)):
        return Eliminant(ending.last[0], _from_coefficients(F, ending.before)) if len(ending.last) == 1 else None
    rows = subresultants(F, first.dense(), second.dense())
    in_x, linear = univariate.trim(F, rows[0]), Polynomial.from_dense(F, rows[1:])
    return Eliminant(in_x, linear if _height(linear) else second) if len(in_x) else None


def resultant(first: Polynomial, second: Polynomial) -> Array:
    """Sylvester's resultant in y, as a dense polynomial in x."""
    F, n, m = first.F, _height(first), _height(second)
    if not first or not second:
        return F.zeros(0)
    if n < m:
        return F.negative(resultant(second, first)) if n * m % 2 else resultant(second, first)
    ending = _sparse_sequence(F, _coefficients(first), _coefficients(second))
    if not ending:
        return univariate.trim(F, subresultants(F, first.dense(), second.dense())[0])
    if len(ending.last) > 1:
        return F.zeros(0)
    drop = len(ending.before) - 1
    value = univariate.divide(F, _power(F, ending.last[0], drop), _power(F, ending.principal, max(drop - 1, 0)))[0]
    return F.negative(value) if ending.is_flipped else value


def _content(F: Arithmetic, coefficients: list[Array]) -> Array:
    nonzero = sorted((c for c in coefficients if len(c)), key=len)
    return reduce(lambda a, b: univariate.gcd(F, a, b) if len(a) > 1 else a, nonzero)


def content(polynomial: Polynomial) -> Polynomial:
    """The greatest factor that is free of y."""
    return Polynomial.from_dense(polynomial.F, _content(polynomial.F, _coefficients(polynomial))[None, :])


def derivative(F: Arithmetic, dense: Array) -> Array:
    """In the variable of the first axis. In characteristic p it may end in zeros."""
    return F.multiply(dense[1:], F.integers(np.arange(1, len(dense))).reshape(-1, *[1] * (dense.ndim - 1)))


def fibre(F: Arithmetic, matrix: Array, x: Array) -> Array:
    """The coefficients in y, at a scalar x, of the polynomial with this dense matrix."""
    return matmul(F, matrix, F.powers(x, matrix.shape[1]))[:, 0]


def _primitive_part(F: Arithmetic, rows: list[Array]) -> Polynomial:
    own = _content(F, rows)
    return _from_coefficients(F, [univariate.divide(F, row, own)[0] for row in rows] if len(own) > 1 else rows).monic()


def _divides_both(factor: Polynomial, first: Polynomial, second: Polynomial) -> bool:
    return factor.degree == 0 or not (first % factor or second % factor)


def _gcd_of_fibres(first: Polynomial, second: Polynomial) -> Polynomial:
    """The gcd without its content, over a finite field (Brown).

    Where a leading coefficient is not zero, the gcd of the fibres has at least the true degree.
    So a common divisor that has the degree of one of them is the greatest.
    """
    F, matrices = first.F, [first.dense(), second.dense()]
    leading = univariate.gcd(F, *(univariate.trim(F, matrix[-1]) for matrix in matrices))
    count = len(leading) + min(matrix.shape[1] for matrix in matrices) - 1
    wanted = 2 * count
    while True:
        extension = extension_with(F, wanted)
        K, (a, b, scale) = extension.top, map(extension.embed, [*matrices, leading[None, :]])
        points: list[Array] = []
        values: list[Array] = []
        length = len(a) + 1
        for x in scattered_points(K):
            if not K.is_nonzero(factor := fibre(K, scale, x))[0]:
                continue
            common = univariate.gcd(K, fibre(K, a, x), fibre(K, b, x))
            if len(common) == 1:
                return Polynomial.term(F)
            if len(common) < length:
                points, values, length = [], [], len(common)
            if len(common) == length and len(points) < count:
                points.append(x)
                values.append(K.multiply(common, factor))
                if len(points) == count:
                    rows = descended(extension, interpolate(K, np.concatenate(points), np.stack(values, axis=1)))
                    candidate = _primitive_part(F, [univariate.trim(F, row) for row in rows])
                    if _divides_both(candidate, first, second):
                        return candidate
        wanted = K.order


def _gcd_by_primes(first: Polynomial, second: Polynomial) -> Polynomial:
    """The gcd in characteristic 0. Modulo a prime that keeps the terms it has at least the true degree."""

    def image(K: Arithmetic, a: Array, b: Array) -> tuple[bytes, Array] | None:
        if not (K.is_nonzero(a).all() and K.is_nonzero(b).all()):
            return None
        common = gcd(Polynomial(K, first.monomials, a), Polynomial(K, second.monomials, b))
        return common.monomials.tobytes(), common.coefficients

    proposals = lifts(first.F, [first.coefficients, second.coefficients], image)
    candidates = (Polynomial.collect(first.F, np.frombuffer(shape, np.int64), lifted) for shape, lifted in proposals)
    return next(candidate for candidate in candidates if _divides_both(candidate, first, second))


def gcd(first: Polynomial, second: Polynomial) -> Polynomial:
    """The monic greatest common divisor of two polynomials, not both zero."""
    if not first or not second:
        return (first or second).monic()
    F = first.F
    if not F.order:
        return _gcd_by_primes(first, second)
    b, a = sorted([_coefficients(first), _coefficients(second)], key=len)
    ending = _sparse_sequence(F, a, b)
    primitive = _primitive_part(F, ending.last) if ending else _gcd_of_fibres(first, second)
    shared = _content(F, a + b)
    return (primitive * Polynomial.from_dense(F, shared[None, :])).monic() if len(shared) > 1 else primitive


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
    """An equal quotient of coprime polynomials, with a monic denominator."""
    F = numerator.F
    if not numerator:
        return numerator, Polynomial.term(F)
    i, j = exponents(np.concatenate([numerator.monomials, denominator.monomials]))
    shift = monomial(i.min(), j.min())
    numerator, denominator = (Polynomial(F, p.monomials - shift, p.coefficients) for p in (numerator, denominator))
    if min(len(numerator.monomials), len(denominator.monomials)) > 1:
        common = gcd(numerator, denominator)
        if common.degree > 0:
            numerator, denominator = numerator // common, denominator // common
    return numerator.divided_by(denominator.coefficients[-1:]), denominator.monic()
