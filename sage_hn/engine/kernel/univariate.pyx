"""Dense polynomials in one variable: vectors of coefficients, the constant first.

A polynomial has no zero leading coefficient, so zero is the empty vector.
Long products and gcds of boxed coefficients go to Sage's libraries.
"""

from sage_hn.engine.kernel.context cimport Arithmetic
from sage_hn.engine.kernel.interrupts cimport check_interrupt

import numpy as np
from sage.all import QQ, PolynomialRing, pari
from sage.rings.finite_rings.finite_field_ntl_gf2e import FiniteField_ntl_gf2e

from sage_hn.engine.kernel.interrupts import shield, postponement_if_short

cdef Py_ssize_t KARATSUBA_TERMS = 3000
cdef Py_ssize_t LIBRARY_TERMS = 12


cdef Py_ssize_t true_length(Arithmetic F, const char *a, Py_ssize_t n) except -1:
    while n and F.is_zero(a + (n - 1) * F.width):
        n -= 1
    return n


cdef int make_monic(Arithmetic F, char *a, Py_ssize_t n, char *scalar) except -1:
    F.invert(scalar, a + (n - 1) * F.width)
    F.scale(a, a, scalar, n)


cdef int divide_in_place(Arithmetic F, char *a, Py_ssize_t n, const char *monic, Py_ssize_t m, char *scalar) except -1:
    """Leave the remainder in the first m - 1 entries of a, and the quotient in the rest."""
    cdef Py_ssize_t k
    for k in range(n - m, -1, -1):
        if not F.is_zero(a + (k + m - 1) * F.width):
            F.negate(scalar, a + (k + m - 1) * F.width)
            F.axpy(a + k * F.width, monic, scalar, m - 1)


cdef Py_ssize_t gcd_in_place(Arithmetic F, char *a, Py_ssize_t n, char *b, Py_ssize_t m, char *scalar) except -1:
    """Leave the monic gcd in a, which has room for it, and return its length. b is lost."""
    cdef char *out = a
    n, m = true_length(F, a, n), true_length(F, b, m)
    while m:
        check_interrupt()
        make_monic(F, b, m, scalar)
        divide_in_place(F, a, n, b, m, scalar)
        a, n, b, m = b, m, a, true_length(F, a, min(n, m - 1))
    if n:
        make_monic(F, a, n, scalar)
        F.copy(out, a, n)
    return n


cdef bint library_pays(Arithmetic F) except -1:
    """NTL's binary fields multiply fast, and convert to PARI very slowly."""
    return F.boxed and not isinstance(F.field, FiniteField_ntl_gf2e)


def to_pari(Arithmetic F, a):
    with shield:
        return pari([c.__pari__() for c in F.box(a)]).Polrev()


def in_library(Arithmetic F, operation, *polynomials):
    """The list of polynomials that an operation gives in the library that is fastest for this field."""
    if F.characteristic:
        results = operation(*[to_pari(F, a) for a in polynomials])
        with shield:
            return [F.unbox(list(result.Vecrev())) for result in results]
    with shield:
        operands = [PolynomialRing(F.field, "T")(F.box(a)) for a in polynomials]
        # Over a number field the libraries take about the square of the degree times as long.
        guard = postponement_if_short([r for a in polynomials for c in a for r in rational_parts(c)], F.degree ** 2)
    with guard:
        results = operation(*operands)
    with shield:
        return [F.unbox(result.list()) for result in results]


cdef list rational_parts(number):
    parts = number.list()
    return parts if parts[0].parent() is QQ else [r for part in parts for r in rational_parts(part)]


def trim(Arithmetic F, a):
    a = np.ascontiguousarray(a)
    return a[:true_length(F, F.data(a), len(a))]


def monic(Arithmetic F, a):
    return F.multiply(a, F.inverse(a[-1:]))


cdef padded(Arithmetic F, a, Py_ssize_t length):
    result = F.zeros(length)
    result[:len(a)] = a[:length]
    return result


cdef Py_ssize_t count_terms(Arithmetic F, a) except -1:
    cdef char *entries = F.data(a)
    cdef Py_ssize_t k, count = 0
    for k in range(len(a)):
        count += not F.is_zero(entries + k * F.width)
    return count


def library_product(f, g):
    return [f * g]


cdef karatsuba(Arithmetic F, a, b, Py_ssize_t length):
    cdef Py_ssize_t half = (max(len(a), len(b)) + 1) // 2, full = 2 * half, rest = max(length - half, 0)
    a, b = padded(F, a, full), padded(F, b, full)
    low = convolve(F, a[:half], b[:half], full)
    result = padded(F, low, max(2 * full, length))
    if length <= full:
        middle = F.add(convolve(F, a[:half], b[half:], rest), convolve(F, a[half:], b[:half], rest))
    else:
        high = result[full:2 * full] = convolve(F, a[half:], b[half:], full)
        middle = convolve(F, F.add(a[:half], a[half:]), F.add(b[:half], b[half:]), full)
        middle = F.subtract(middle, F.add(low, high))
    result[half:half + len(middle)] = F.add(result[half:half + len(middle)], middle)
    return result[:length]


cpdef convolve(Arithmetic F, a, b, Py_ssize_t length):
    """The first ``length`` coefficients of the product of two contiguous vectors."""
    cdef Py_ssize_t terms = count_terms(F, a), other_terms = count_terms(F, b), w = F.width, k
    if other_terms < terms:
        a, b, terms = b, a, other_terms
    cdef char *left = F.data(a)
    cdef char *right = F.data(b)
    cdef Py_ssize_t n = min(len(a), length), m = true_length(F, right, min(len(b), length))
    if min(terms, length) > LIBRARY_TERMS and library_pays(F):
        return padded(F, in_library(F, library_product, a[:n], b[:m])[0][:length], length)
    if min(terms, n, m) * w > KARATSUBA_TERMS:
        return karatsuba(F, a[:n], b[:m], length)
    result = F.zeros(length)
    cdef char *out = F.data(result)
    for k in range(n):
        if not F.is_zero(left + k * w):
            check_interrupt()
            F.axpy(out + k * w, right, left + k * w, min(m, length - k))
    return result


def multiply(Arithmetic F, a, b):
    return convolve(F, a, b, len(a) + len(b) - 1 if len(a) and len(b) else 0)


def subtract(Arithmetic F, a, b):
    cdef Py_ssize_t length = max(len(a), len(b))
    return trim(F, F.subtract(padded(F, a, length), padded(F, b, length)))


def divide(Arithmetic F, a, b):
    """The quotient and the remainder."""
    if F.boxed and not F.characteristic and len(b) > LIBRARY_TERMS:
        return in_library(F, lambda f, g: f.quo_rem(g), a, b)
    scalar, leading = F.zeros(1), F.inverse(b[-1:])
    a, b = a.copy(), F.multiply(b, leading)
    divide_in_place(F, F.data(a), len(a), F.data(b), len(b), F.data(scalar))
    return F.multiply(a[len(b) - 1:], leading), trim(F, a[:len(b) - 1])


def gcd(Arithmetic F, a, b):
    """The monic greatest common divisor."""
    if min(len(a), len(b)) > 2 and library_pays(F):
        return monic(F, in_library(F, lambda f, g: [f.gcd(g)], a, b)[0])
    cdef Py_ssize_t length = max(len(a), len(b))
    a, b, scalar = padded(F, a, length), b.copy(), F.zeros(1)
    return a[:gcd_in_place(F, F.data(a), length, F.data(b), len(b), F.data(scalar))]


def taylor_matrix(Arithmetic F, c, Py_ssize_t rows, Py_ssize_t columns):
    """Row j holds the first coefficients of (c + t)^j, for a scalar c."""
    cdef Py_ssize_t j, w = F.width, row = columns * w
    result, c = F.zeros((rows, columns)), np.ascontiguousarray(c)
    cdef char *out = F.data(result)
    cdef char *constant = F.data(c)
    if rows and columns:
        F.copy(out, F.one, 1)
        for j in range(1, rows):
            check_interrupt()
            F.copy(out + j * row + w, out + (j - 1) * row, min(j, columns - 1))
            F.axpy(out + j * row, out + (j - 1) * row, constant, min(j, columns))
    return result
