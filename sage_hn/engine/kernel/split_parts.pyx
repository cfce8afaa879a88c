"""The roots of very many polynomials over a field of words, or just their number.

They are those of gcd(f, y^q - y), which gcds with y^((q - 1)/2) ± 1 split further. The powers
of y modulo all the polynomials take the same steps, so they are computed together: a *row* holds
one coefficient of each.
"""

from libc.stdint cimport int64_t, uint64_t

from sage_hn.engine.kernel.context cimport Arithmetic
from sage_hn.engine.kernel.interrupts cimport check_interrupt
from sage_hn.engine.kernel.univariate cimport gcd_in_place

import numpy as np

from sage_hn.engine.kernel.linear import matmul
from sage_hn.engine.kernel.roots import roots
from sage_hn.engine.kernel.univariate import taylor_matrix

cdef Py_ssize_t LANES = 256
#: So few polynomials are quicker split one by one.
cdef Py_ssize_t FEW = 16


cdef class Splitter:
    """Work space for LANES polynomials of degree n > 1, whose coefficients vanish below y^n outside ``support``."""

    cdef Arithmetic F
    cdef Py_ssize_t n, w, row, lanes
    cdef uint64_t order, exponent
    cdef Py_ssize_t[::1] support
    cdef object arrays
    #: y^n modulo each polynomial.
    cdef char *tail
    cdef char *power
    cdef char *product
    cdef char *term
    cdef char *double
    cdef char *pair

    def __init__(self, Arithmetic F, Py_ssize_t n, support, exponent):
        self.exponent = exponent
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

    cdef Py_ssize_t write_gcd(self, Py_ssize_t lane, const char *target, char *out) except -1 nogil:
        cdef Py_ssize_t w = self.w, n = self.n, k
        cdef char *other = self.pair + (n + 1) * w
        for k in range(n):
            self.F.copy(self.pair + k * w, self.tail + k * self.row + lane * w, 1)
            self.F.copy(other + k * w, self.power + k * self.row + lane * w, 1)
        self.F.copy(self.pair + n * w, self.F.minus_one, 1)
        self.F.axpy(other, target, self.F.minus_one, 2)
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
        while self.exponent >> bits >= <uint64_t>self.n:
            bits += 1
        self.F.clear(self.power, self.n * LANES)
        for k in range(self.lanes):
            self.F.copy(self.double + k * self.w, self.F.one, 1)
        self.F.copy(self.power + (self.exponent >> bits) * self.row, self.double, self.lanes)
        for k in range(bits - 1, -1, -1):
            self.square(self.exponent >> k & 1)


cdef tuple of_one_degree(Arithmetic F, polynomials, exponent, targets):
    cdef Py_ssize_t n = len(polynomials) - 1, columns = polynomials.shape[1], count = len(targets), start = 0, lane, k
    cdef Py_ssize_t w = F.width
    cdef Splitter splitter = Splitter(F, n, np.flatnonzero(F.is_nonzero(polynomials[:n]).any(axis=1)), exponent)
    polynomials, parts = np.ascontiguousarray(polynomials), F.zeros((columns, count, n + 1))
    cdef int64_t[::1] degrees = np.zeros(columns * count, np.int64)
    cdef char *entries = F.data(polynomials)
    cdef char *target = F.data(targets)
    cdef char *out = F.data(parts)
    with nogil:
        while start < columns:
            splitter.lanes = min(LANES, columns - start)
            splitter.raise_y(entries + start * w, columns * w)
            for k in range(start * count, (start + splitter.lanes) * count):
                lane = k // count - start
                degrees[k] = splitter.write_gcd(lane, target + k % count * 2 * w, out + k * (n + 1) * w)
            start += LANES
    return parts, np.asarray(degrees).reshape(columns, count)


cdef tuple common_parts(Arithmetic F, polynomials, exponent, targets):
    """For each nonzero column f and each target (a, b), gcd(f, y^exponent - a - by) and its degree.

    A column of degree below 2 is returned as it is.
    """
    columns, targets = np.arange(polynomials.shape[1]), F.integers(np.array(targets))
    parts = F.zeros((len(columns), len(targets), len(polynomials)))
    degrees = np.zeros(parts.shape[:2], np.int64)
    while len(columns):
        size, leading = len(polynomials), F.is_nonzero(polynomials[-1])
        done, chosen = columns[leading], polynomials[:, leading]
        if size < 3:
            parts[done, :, :size], degrees[done] = chosen.T[:, None], size - 1
        elif len(done):
            parts[done, :, :size], degrees[done] = of_one_degree(F, chosen, exponent, targets)
        polynomials, columns = polynomials[:-1, ~leading], columns[~leading]
    return parts, degrees


def count_roots(Arithmetic F, polynomials):
    """The sum, over the nonzero columns of a matrix, of the number of distinct roots."""
    return int(common_parts(F, polynomials, F.order, [[0, 1]])[1].sum())


def column_roots(Arithmetic F, polynomials):
    """The distinct roots of each nonzero column of a matrix: a vector of column numbers and a vector of roots."""
    parts, degrees = common_parts(F, polynomials, F.order, [[0, 1]])
    columns, random = np.arange(len(parts)), np.random.default_rng(0)
    # The parts left are polynomials in y - shift.
    shift, found = F.zeros(1), []
    while True:
        columns, degrees = columns.repeat(degrees.shape[1]), degrees.ravel()
        parts = parts.reshape(len(columns), len(polynomials))
        last = F.order % 2 == 0 or np.count_nonzero(degrees > 1) < FEW
        done = degrees > 0 if last else degrees == 1
        numbers, values = roots(F, parts[done])
        found.append((columns[done][numbers], F.add(values, shift.repeat(len(values)))))
        if last:
            return tuple(map(np.concatenate, zip(*found)))
        step = F.from_codes(random.integers(0, F.order, 1))
        columns, shift = columns[degrees > 1], F.add(shift, step)
        parts = matmul(F, parts[degrees > 1], taylor_matrix(F, step, len(polynomials), len(polynomials)))
        at_shift = columns[~F.is_nonzero(parts[:, 0])]
        found.append((at_shift, shift.repeat(len(at_shift))))
        parts, degrees = common_parts(F, parts.T, F.order // 2, [[1, 0], [-1, 0]])
