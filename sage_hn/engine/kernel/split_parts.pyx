"""The product of the distinct linear factors of each of many polynomials over a finite field.

That is gcd(f, y^q - y). The powers of y modulo all the polynomials take the same steps,
so they are computed together: a *row* holds one coefficient of each.
"""

from libc.stdint cimport int64_t, uint64_t

from sage_hn.engine.kernel.context cimport Arithmetic
from sage_hn.engine.kernel.interrupts cimport check_interrupt
from sage_hn.engine.kernel.univariate cimport gcd_in_place

import numpy as np

cdef Py_ssize_t LANES = 256


cdef class Splitter:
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

    cdef Py_ssize_t write_gcd(self, Py_ssize_t lane, char *out) except -1 nogil:
        cdef Py_ssize_t w = self.w, n = self.n, k
        cdef char *other = self.pair + (n + 1) * w
        for k in range(n):
            self.F.copy(self.pair + k * w, self.tail + k * self.row + lane * w, 1)
            self.F.copy(other + k * w, self.power + k * self.row + lane * w, 1)
        self.F.copy(self.pair + n * w, self.F.minus_one, 1)
        self.F.axpy(other + w, self.F.one, self.F.minus_one, 1)
        k = gcd_in_place(self.F, self.pair, n + 1, other, n, self.term)
        self.F.copy(out, self.pair, k)
        return k - 1

    cdef int raise_y(self, const char *coefficients, Py_ssize_t stride) except -1 nogil:
        cdef Py_ssize_t k, bits = 0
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


cdef tuple of_one_degree(Arithmetic F, polynomials):
    cdef Py_ssize_t n = len(polynomials) - 1, columns = polynomials.shape[1], start = 0, lane
    if n < 2 or not columns:
        return polynomials.T, np.full(columns, n)
    cdef Splitter splitter = Splitter(F, n, np.flatnonzero(F.is_nonzero(polynomials[:n]).any(axis=1)))
    polynomials, parts = np.ascontiguousarray(polynomials), F.zeros((columns, n + 1))
    cdef int64_t[::1] degrees = np.zeros(columns, np.int64)
    cdef char *entries = F.data(polynomials)
    cdef char *out = F.data(parts)
    with nogil:
        while start < columns:
            splitter.lanes = min(LANES, columns - start)
            splitter.raise_y(entries + start * F.width, columns * F.width)
            for lane in range(splitter.lanes):
                degrees[start + lane] = splitter.write_gcd(lane, out + (start + lane) * (n + 1) * F.width)
            start += LANES
    return parts, np.asarray(degrees)


def split_parts(Arithmetic F, polynomials):
    """For each nonzero column of a matrix over a field of words, a row with that product, and its degree."""
    columns = np.arange(polynomials.shape[1])
    parts, degrees = F.zeros(polynomials.shape[::-1]), np.zeros(len(columns), np.int64)
    while len(columns):
        leading = F.is_nonzero(polynomials[-1])
        done = columns[leading]
        parts[done, :len(polynomials)], degrees[done] = of_one_degree(F, polynomials[:, leading])
        polynomials, columns = polynomials[:-1, ~leading], columns[~leading]
    return parts, degrees
