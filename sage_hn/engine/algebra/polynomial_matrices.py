"""Matrices over k[x], as arrays of shape (rows, terms, columns) with the constant terms first."""

import numpy as np

from sage_hn.engine.algebra.fields import Array
from sage_hn.engine.kernel.context import Arithmetic
from sage_hn.engine.kernel.linear import echelon_with_transform, matmul
from sage_hn.engine.kernel.module_basis import short_product
from sage_hn.engine.kernel.univariate import convolve, product_cost, taylor_matrix

#: Up to this many terms, a translation is quickest by Pascal's triangle.
SHORT = 512
#: So few products of numbers in characteristic 0 take less time than handing them to a library.
FEW_PRODUCTS = 2000
#: The nanoseconds that a product of two polynomials takes besides its arithmetic.
CALL_COST = 3000


def resized(F: Arithmetic, matrix: Array, terms: int) -> Array:
    """The matrix modulo x^terms, with just that many terms."""
    if terms <= matrix.shape[1]:
        return matrix[:, :terms]
    result = F.zeros((len(matrix), terms, matrix.shape[2]))
    result[:, : matrix.shape[1]] = matrix
    return result


def trimmed(F: Arithmetic, matrix: Array) -> Array:
    """The matrix without its zero terms at the top, but for the constant one."""
    return matrix[:, : np.flatnonzero(F.is_nonzero(matrix).any(axis=(0, 2))).max(initial=0) + 1]


def moved(F: Arithmetic, matrix: Array, shifts: Array) -> Array:
    """Each row times its own power of x."""
    rows, terms, columns = matrix.shape
    result = F.zeros((rows, terms + int(shifts.max(initial=0)), columns))
    result[np.arange(rows)[:, None], shifts[:, None] + np.arange(terms)] = matrix
    return result


def product(F: Arithmetic, a: Array, b: Array, terms: int | None = None) -> Array:
    """The product, or its first terms."""
    terms = a.shape[1] + b.shape[1] - 1 if terms is None else terms
    a, b = a[:, :terms], b[:, :terms]
    if F.order:
        whole_rows = product_cost(F, a.shape[1], (a.shape[1] + b.shape[1]) * b.shape[2]) + CALL_COST
        if F.cost * a.shape[1] * b.shape[1] * b.shape[2] <= whole_rows:
            return short_product(F, a, b, terms)
    elif F.is_nonzero(a).sum(axis=(0, 1)) @ F.is_nonzero(b).sum(axis=(1, 2)) <= FEW_PRODUCTS:
        return short_product(F, a, b, terms)
    return (_product_by_substitution if F.order or len(a) == 1 else _product_by_terms)(F, a, b, terms)


def _product_by_substitution(F: Arithmetic, a: Array, b: Array, terms: int) -> Array:
    """Kronecker's substitution makes one polynomial of a row of b."""
    span, columns = max(a.shape[1] + b.shape[1] - 1, terms), b.shape[2]
    packed = np.ascontiguousarray(resized(F, b, span).transpose(0, 2, 1)).reshape(len(b), -1)
    result = F.zeros((len(a), columns * span))
    for i, entries in enumerate(np.ascontiguousarray(a.transpose(0, 2, 1))):
        for entry, row in zip(entries, packed):
            result[i] = F.add(result[i], convolve(F, entry, row, columns * span))
    return result.reshape(len(a), columns, span).transpose(0, 2, 1)[:, :terms]


def _product_by_terms(F: Arithmetic, a: Array, b: Array, terms: int) -> Array:
    """One product of constant matrices, in which rational numbers share their denominators."""
    shifts = F.zeros((a.shape[1], len(b), terms, b.shape[2]))
    for k, shift in enumerate(shifts):
        shift[:, k : k + b.shape[1]] = b[:, : terms - k]
    flat = matmul(F, a.reshape(len(a), -1), shifts.reshape(a.shape[1] * len(b), -1))
    return flat.reshape(len(a), terms, b.shape[2])


def times_series(F: Arithmetic, rows: Array, series: Array) -> Array:
    """Each row of a matrix times a series, to the precision of the rows."""
    rows, series, result = np.ascontiguousarray(rows), np.ascontiguousarray(series), F.zeros(rows.shape)
    for k, row in enumerate(rows):
        result[k] = convolve(F, series, row, len(row))
    return result


def reversed_entries(F: Arithmetic, matrix: Array, degrees: Array, terms: int | None = None) -> Array:
    """Replace each entry a(x) by x^d a(1/x), for its entry d of ``degrees``, or by the first terms of that."""
    terms = max(int(degrees.max()) + 1, 1) if terms is None else terms
    sources = degrees[:, None, :] - np.arange(terms)[:, None]
    sources[(sources < 0) | (sources > matrix.shape[1])] = matrix.shape[1]
    return np.take_along_axis(resized(F, matrix, matrix.shape[1] + 1), sources, axis=1)


def translated(F: Arithmetic, matrix: Array, c: Array, terms: int) -> Array:
    """The first terms of the matrix at x + c, for a scalar c."""
    rows, length, columns = matrix.shape
    if length == 1 or not F.is_nonzero(c)[0]:
        return matrix[:, :terms]
    if min(length, terms) <= SHORT:
        flat = matmul(F, matrix.transpose(0, 2, 1).reshape(-1, length), taylor_matrix(F, c, length, min(length, terms)))
        return flat.reshape(rows, columns, -1).transpose(0, 2, 1)
    half, terms = length // 2, min(length, terms)
    low, high = (translated(F, part, c, terms) for part in (matrix[:, :half], matrix[:, half:]))
    power, base = F.ones(1), np.concatenate([c, F.ones(1)])
    for bit in bin(half)[2:]:
        power = convolve(F, power, power, min(2 * len(power), terms))
        power = convolve(F, base, power, len(power)) if bit == "1" else power
    flat = times_series(F, resized(F, high, terms).transpose(0, 2, 1).reshape(-1, terms), power)
    return F.add(resized(F, low, terms), flat.reshape(rows, columns, terms).transpose(0, 2, 1))


def series_quotient(F: Arithmetic, a: Array, b: Array) -> Array:
    """a / b to the precision of a, for a square matrix b whose constant term is invertible."""
    inverse = echelon_with_transform(F, b[:, 0])[0][:, None, :]

    def solve(rest: Array) -> Array:
        terms = rest.shape[1]
        if terms == 1 or b.shape[1] == 1:
            return product(F, rest, inverse)
        low = solve(rest[:, : terms // 2])
        # Only the last terms of the low half reach the high half.
        near = low[:, -(b.shape[1] - 1) :]
        carried = product(F, near, b, near.shape[1] + terms - terms // 2)[:, near.shape[1] :]
        return np.concatenate([low, solve(F.subtract(rest[:, terms // 2 :], carried))], axis=1)

    return solve(a)
