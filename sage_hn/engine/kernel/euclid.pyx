"""Subresultants in many fibres, by Euclid's algorithm.

A subresultant is a determinant, so it depends on the *formal* degrees, at which
a leading coefficient may be zero. With those it commutes with evaluation.
"""

from sage_hn.engine.kernel.context cimport Arithmetic
from sage_hn.engine.kernel.interrupts cimport check_interrupt

import numpy as np


def running_products(Arithmetic F, a):
    """1, a_0, a_0 a_1, and so on, up to the product of all."""
    cdef Py_ssize_t k, w = F.width
    result = np.concatenate([F.ones(1), a])
    cdef char *out = F.data(result)
    for k in range(len(a)):
        check_interrupt()
        F.mul(out + (k + 1) * w, out + (k + 1) * w, out + k * w, 1)
    return result


cdef int last_subresultants(
    Arithmetic F, char *out, char *a, Py_ssize_t n, char *b, Py_ssize_t m, char *scratch
) except -1 nogil:
    """Write S_0 and the two coefficients of S_1, for the formal degrees n ≥ m ≥ 2. Both polynomials are lost."""
    cdef Py_ssize_t w = F.width, k
    cdef char *scale = scratch
    cdef char *inverse = scratch + w
    cdef char *factor = scratch + 2 * w
    cdef bint flips_resultant = False, flips_linear = False
    F.copy(scale, F.one, 1)
    while m > 1:
        check_interrupt()
        if F.is_zero(b + m * w):
            F.mul(scale, scale, a + n * w, 1)
            m -= 1
            continue
        F.invert(inverse, b + m * w)
        F.negate(inverse, inverse)
        for k in range(n, m - 1, -1):
            F.mul(scale, scale, b + m * w, 1)
            if not F.is_zero(a + k * w):
                F.mul(factor, a + k * w, inverse, 1)
                F.axpy(a + (k - m) * w, b, factor, m)
        flips_resultant ^= n * m & 1
        flips_linear ^= (n - 1) * (m - 1) & 1
        a, n, b, m = b, m, a, m - 1
    # Now b is linear. Horner's rule gives S_0 = Σ a_k b_0^k (-b_1)^(n - k).
    F.negate(inverse, b + w)
    F.copy(factor, scale, 1)
    F.mul(out, a + n * w, scale, 1)
    for k in range(n - 1, -1, -1):
        F.mul(factor, factor, inverse, 1)
        F.mul(out, out, b, 1)
        F.axpy(out, a + k * w, factor, 1)
    for _ in range(n - 2):
        F.mul(scale, scale, b + w, 1)
    if flips_resultant:
        F.negate(out, out)
    if flips_linear:
        F.negate(scale, scale)
    F.scale(out + w, b, scale, 2)


def fibre_subresultants(Arithmetic F, coefficients, Py_ssize_t n, points):
    """A row for each value of x, with the resultant in y and the two coefficients of the first subresultant.

    Row i of ``coefficients`` goes with x^i. It holds a polynomial of degree n in y, then one of degree 2 to n.
    """
    used = np.flatnonzero(F.is_nonzero(coefficients).any(axis=1))
    powers = np.ascontiguousarray(F.powers(points, len(coefficients))[used].T)
    cdef Py_ssize_t w = F.width, columns = coefficients.shape[1], rows = len(used), count = len(points), k
    result, work, coefficients = F.zeros((count, 3)), F.zeros(columns + 3), coefficients[used]
    cdef char *out = F.data(result)
    cdef char *source = F.data(coefficients)
    cdef char *x = F.data(powers)
    cdef char *fibre = F.data(work)
    cdef char *scratch = fibre + columns * w
    with nogil:
        for k in range(count):
            F.clear(fibre, columns)
            F.add_rows(fibre, source, columns * w, x + k * rows * w, rows, columns)
            last_subresultants(F, out + 3 * k * w, fibre, n, fibre + (n + 1) * w, columns - n - 2, scratch)
    return result
