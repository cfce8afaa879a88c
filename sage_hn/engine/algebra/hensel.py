"""Absolute factors of a reduced polynomial in x and y over a finite field.

A factor takes some of the irreducible factors of each fibre of x, and the Newton polygon or
a few fibres mostly show by their degrees that there is none. Otherwise the factors F_i of one
fibre are lifted to power series in x. A product of them is a factor just when Σ f F_i'/F_i is
a polynomial, which is a linear condition over the prime field (Belabas, van Hoeij, Klüners and Steel).

A polynomial in y over power series is a matrix, whose row j is the coefficient of y^j.
"""

import math
from collections.abc import Iterator
from functools import partial, reduce
from itertools import islice, pairwise

import numpy as np

from sage_hn.engine.algebra.elimination import derivative, fibre, gcd
from sage_hn.engine.algebra.extensions import Extension, extension_of_degree
from sage_hn.engine.algebra.factoring import irreducible_factors
from sage_hn.engine.algebra.fields import Array, digits, prime_arithmetic
from sage_hn.engine.algebra.interpolation import extension_with, scattered_points
from sage_hn.engine.algebra.lattice_polygon import newton_sides
from sage_hn.engine.algebra.polynomials import Polynomial
from sage_hn.engine.kernel import univariate
from sage_hn.engine.kernel.context import Arithmetic
from sage_hn.engine.kernel.linear import kernel, matmul

#: How many fibres are factored before one of them is lifted.
FIBRES = 8


def _resized(F: Arithmetic, matrix: Array, rows: int, columns: int) -> Array:
    result = F.zeros((rows, columns))
    result[: len(matrix), : matrix.shape[1]] = matrix[:rows, :columns]
    return result


def _product(F: Arithmetic, a: Array, b: Array, precision: int, rows: int | None = None) -> Array:
    """By Kronecker's substitution; only the first rows, if their number is given."""
    rows = len(a) + len(b) - 1 if rows is None else rows
    stride = min(a.shape[1], precision) + min(b.shape[1], precision) - 1
    flat = [_resized(F, factor[:, :precision], min(len(factor), rows), stride).ravel() for factor in (a, b)]
    return _resized(F, univariate.convolve(F, *flat, rows * stride).reshape(rows, stride), rows, precision)


def _divide(F: Arithmetic, a: Array, monic: Array, precision: int) -> tuple[Array, Array]:
    """The quotient and the remainder, by the inverse of the reversed divisor."""
    degree = len(monic) - 1
    length = max(len(a) - degree, 1)
    a, inverse = _resized(F, a, degree + length, precision), _resized(F, F.identity(1), 1, precision)
    while (known := len(inverse)) < length:
        error = _product(F, monic[::-1], inverse, precision, min(2 * known, length))[known:]
        inverse = np.vstack([inverse, F.negative(_product(F, error, inverse, precision, len(error)))])
    quotient = _product(F, a[::-1], inverse, precision, length)[::-1]
    return quotient, F.subtract(a[:degree], _product(F, quotient, monic, precision, degree))


def _lifted_pair(F: Arithmetic, f: Array, start: Array) -> tuple[Array, Array]:
    """The monic factor of f that is ``start`` at x = 0, and its cofactor."""
    factor, precision = start[:, None], f.shape[1]
    cofactor = univariate.divide(F, f[:, 0], start)[0]
    inverse = univariate.inverse_modulo(F, univariate.divide(F, cofactor, start)[1], start)[:, None]

    def product_modulo(a: Array, b: Array, terms: int) -> Array:
        return _divide(F, _product(F, a, b, terms), factor, terms)[1]

    for halvings in reversed(range((precision - 1).bit_length())):
        known, wanted = factor.shape[1], -(-precision >> halvings)
        cofactor, remainder = _divide(F, f, factor, wanted)
        inverse = _resized(F, inverse, len(start) - 1, known)
        squared = product_modulo(inverse, product_modulo(cofactor, inverse, known), known)
        inverse = F.subtract(F.add(inverse, inverse), squared)
        correction = product_modulo(remainder[:, known:], inverse, wanted - known)
        factor = np.hstack([factor, _resized(F, correction, len(factor), wanted - known)])
    return factor, _divide(F, f, factor, precision)[0]


def _logarithmic_derivatives(F: Arithmetic, f: Array, factors: list[Array], multiplier: Array) -> list[Array]:
    """multiplier * f F_i'/F_i, for the lift F_i of each factor at x = 0."""
    if len(factors) == 1:
        return [_product(F, multiplier, derivative(F, f), f.shape[1])]
    first, second = factors[::2], factors[1::2]
    a, b = _lifted_pair(F, f, reduce(partial(univariate.multiply, F), first))
    return [
        lifted
        for own, some, other in [(a, first, b), (b, second, a)]
        for lifted in _logarithmic_derivatives(F, own, some, _product(F, multiplier, other, f.shape[1]))
    ]


def _factor_from_fibre(f: Polynomial, x: Array) -> Polynomial | None:
    """A proper factor over the field of f, if there is one. The fibre must have full degree and simple roots."""
    F, matrix = f.F, f.dense()
    width, prime = matrix.shape[1], prime_arithmetic(F)
    moved = matmul(F, matrix, univariate.taylor_matrix(F, x, width, width))
    factors, precision = irreducible_factors(F, moved[:, 0]), width + 2
    # Past 2 deg_x deg_y terms, only the factors meet the conditions.
    while len(factors) > 1:
        series = np.stack(
            _logarithmic_derivatives(F, _resized(F, moved, len(moved), precision), factors, F.identity(1))
        )
        sums = kernel(prime, digits(F, series[:, :, width:].ravel()).reshape(len(series), -1).T)
        if len(sums) == 1:
            break
        for weights in prime.codes(sums):
            total = matmul(F, F.integers(weights)[None, :], series[:, :, :width].reshape(len(series), -1))
            back = matmul(F, total.reshape(-1, width), univariate.taylor_matrix(F, F.negative(x), width, width))
            if 0 < (common := gcd(f, Polynomial.from_dense(F, back))).degree < f.degree:
                return common
        precision *= 2
    return None


def _simple_fibres(F: Arithmetic, matrix: Array) -> Iterator[tuple[Array, list[int]]]:
    """The values of x whose fibres have full degree and simple roots, with the degrees of their factors."""
    for x in scattered_points(F):
        row = fibre(F, matrix, x)
        if F.is_nonzero(row[-1:])[0] and len(univariate.gcd(F, row, derivative(F, row))) == 1:
            yield x, [len(factor) - 1 for factor in irreducible_factors(F, row)]


def _subset_sums(numbers: list[int]) -> int:
    """As the bits of an integer."""
    return reduce(lambda sums, number: sums | sums << number, numbers, 1)


def _degrees_allowed_by_polygon(f: Polynomial) -> int:
    """The degrees in y that an absolute factor may have, as bits: its Newton polygon takes whole steps from f's."""
    allowed = -1
    for side in newton_sides(f):
        steps = [1] * side[0][0]
        for (a, b), (c, d) in pairwise(side):
            steps += [(c - a) // math.gcd(c - a, d - b)] * math.gcd(c - a, d - b)
        allowed &= _subset_sums(steps)
    return allowed


def _separable_factor(f: Polynomial) -> tuple[Extension, Polynomial] | None:
    """A proper factor over some extension, for a polynomial that is prime to f_y."""
    matrix = f.dense()
    n = len(matrix) - 1
    # Bit k says that a factor may have degree k in y. The number of conjugate factors divides ``shared``.
    possible, shared = (1 << n) - 2 & _degrees_allowed_by_polygon(f), math.gcd(n, matrix.shape[1] - 1, f.degree)
    if not possible:
        return None
    found: list[tuple[int, Array]] = []
    wanted = 2 * FIBRES
    while not found:
        extension = extension_with(f.F, wanted)
        wanted = extension.top.order
        for x, degrees in islice(_simple_fibres(extension.top, extension.embed(matrix)), FIBRES):
            possible &= _subset_sums(degrees)
            shared = math.gcd(shared, *degrees)
            if not possible and shared == 1:
                return None
            found.append((len(degrees), x))
    x = min(found, key=lambda pair: pair[0])[1]
    primes = [k for k in range(2, shared + 1) if shared % k == 0 and all(k % j for j in range(2, k))]
    for degree in [1] * bool(possible) + primes:
        further = extension_of_degree(extension.top, degree)
        if factor := _factor_from_fibre(f.extended(extension.then(further)), further.embed(x)):
            return extension.then(further), factor
    return None


def _proper_factor(f: Polynomial) -> tuple[Extension, Polynomial] | None:
    (height, width), (f_x, f_y) = f.dense().shape, f.derivatives()
    is_swapped = not f_y or (bool(f_x) and width < height)
    if (common := gcd(f, f_x if is_swapped else f_y)).degree > 0:
        return Extension(f.F), common
    found = _separable_factor(f.swapped() if is_swapped else f)
    return (found[0], found[1].swapped()) if found and is_swapped else found


def absolute_factor(f: Polynomial) -> tuple[Extension, Polynomial]:
    """An absolutely irreducible monic factor, over some extension, of a polynomial without a repeated factor."""
    extension = Extension(f.F)
    while found := _proper_factor(f):
        further, factor = found
        extension, f = extension.then(further), min(factor, f.extended(further) // factor, key=lambda h: h.degree)
    return extension, f.monic()
