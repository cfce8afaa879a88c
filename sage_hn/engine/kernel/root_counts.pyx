"""How many roots many polynomials have in a finite field, without finding one.

That is the degree of gcd(f, y^q - y). The powers of y modulo all the polynomials take
the same steps, so they are computed together: a *row* holds one coefficient of each.
"""

from libc.stdint cimport uint64_t

from sage_hn.engine.kernel.context cimport Arithmetic
from sage_hn.engine.kernel.interrupts cimport check_interrupt

import numpy as np

cdef Py_ssize_t LANES = 256


cdef class RootCounter:
    """Work space for LANES polynomials of degree n > 1, whose coefficients vanish below y^n outside ``support``."""

    cdef Arithmetic F
    cdef Py_ssize_t n, w, row, lanes
    cdef uint64_t order
    cdef Py_ssize_t[::1] support
    cdef object arrays
    #: y^n modulo each polynomial.
    cdef char *tail
    cdef char *power
    cdef char *product
    cdef char *term
    cdef char *double
    cdef char *pair

    def __init__(self, Arithmetic F, Py_ssize_t n, support):
        self.F, self.n, self.w, self.row, self.order, self.support = F, n, F.width, LANES * F.width, F.order, support
        self.arrays = [F.zeros((rows, LANES)) for rows in (n, n, 2 * n, 1, 1)] + [F.zeros((2, n + 1))]
        self.tail, self.power, self.product = F.data(self.arrays[0]), F.data(self.arrays[1]), F.data(self.arrays[2])
        self.term, self.double, self.pair = F.data(self.arrays[3]), F.data(self.arrays[4]), F.data(self.arrays[5])

    cdef int add_product(self, Py_ssize_t k, const char *a, const char *b) except -1 nogil:
        self.F.mul(self.term, a, b, self.lanes)
        self.F.axpy(self.product + k * self.row, self.term, self.F.one, self.lanes)

    cdef int square(self, bint times_y) except -1 nogil:
        cdef Py_ssize_t n = self.n, row = self.row, i, j
        self.F.clear(self.product, 2 * n * LANES)
        for i in range(n):
            self.F.mul(self.product + (2 * i + times_y) * row, self.power + i * row, self.power + i * row, self.lanes)
        for i in range(n - 1 if self.order % 2 else 0):
            check_interrupt()
            self.F.copy(self.double, self.power + i * row, self.lanes)
            self.F.axpy(self.double, self.double, self.F.one, self.lanes)
            for j in range(i + 1, n):
                self.add_product(i + j + times_y, self.double, self.power + j * row)
        for i in range(n - 2 + times_y, -1, -1):
            check_interrupt()
            for j in range(self.support.shape[0]):
                self.add_product(i + self.support[j], self.product + (i + n) * row, self.tail + self.support[j] * row)
        self.F.copy(self.power, self.product, n * LANES)

    cdef Py_ssize_t gcd_degree(self, Py_ssize_t lane) except -1 nogil:
        cdef Py_ssize_t w = self.w, n = self.n + 1, m = self.n, k
        cdef char *a = self.pair
        cdef char *b = self.pair + n * w
        for k in range(m):
            self.F.copy(a + k * w, self.tail + k * self.row + lane * w, 1)
            self.F.copy(b + k * w, self.power + k * self.row + lane * w, 1)
        self.F.copy(a + m * w, self.F.minus_one, 1)
        while True:
            check_interrupt()
            while m and self.F.is_zero(b + (m - 1) * w):
                m -= 1
            if m < 2:
                return 0 if m else n - 1
            self.F.invert(self.double, b + (m - 1) * w)
            self.F.negate(self.double, self.double)
            for k in range(n - m, -1, -1):
                self.F.mul(self.term, a + (k + m - 1) * w, self.double, 1)
                self.F.axpy(a + k * w, b, self.term, m - 1)
            a, n, b, m = b, m, a, m - 1

    cdef Py_ssize_t count(self, const char *coefficients, Py_ssize_t stride) except -1 nogil:
        cdef Py_ssize_t k, total = 0, bits = 0
        for k in range(self.lanes):
            self.F.invert(self.term + k * self.w, coefficients + self.n * stride + k * self.w)
        self.F.scale(self.term, self.term, self.F.minus_one, self.lanes)
        for k in range(self.n):
            self.F.mul(self.tail + k * self.row, coefficients + k * stride, self.term, self.lanes)
        while self.order >> bits >= <uint64_t>self.n:
            bits += 1
        self.F.clear(self.power, self.n * LANES)
        for k in range(self.lanes):
            self.F.copy(self.double + k * self.w, self.F.one, 1)
        self.F.copy(self.power + (self.order >> bits) * self.row, self.double, self.lanes)
        for k in range(bits - 1, -1, -1):
            self.square(self.order >> k & 1)
        for k in range(self.lanes):
            self.F.axpy(self.power + self.row + k * self.w, self.F.one, self.F.minus_one, 1)
            total += self.gcd_degree(k)
        return total


cdef Py_ssize_t count_of_one_degree(Arithmetic F, polynomials) except -1:
    cdef Py_ssize_t n = len(polynomials) - 1, columns = polynomials.shape[1], start = 0, total = 0
    if n < 2 or not columns:
        return n * columns
    cdef RootCounter counter = RootCounter(F, n, np.flatnonzero(F.is_nonzero(polynomials[:n]).any(axis=1)))
    polynomials = np.ascontiguousarray(polynomials)
    cdef char *entries = F.data(polynomials)
    with nogil:
        while start < columns:
            counter.lanes = min(LANES, columns - start)
            total += counter.count(entries + start * F.width, columns * F.width)
            start += LANES
    return total


def count_roots(Arithmetic F, polynomials):
    """The sum, over the columns of a matrix, of the number of distinct roots. The field must fit in a word."""
    total = 0
    while len(polynomials) and polynomials.shape[1]:
        leading = F.is_nonzero(polynomials[-1])
        total += count_of_one_degree(F, polynomials[:, leading])
        polynomials = polynomials[:-1, ~leading]
    return total + F.order * polynomials.shape[1]
