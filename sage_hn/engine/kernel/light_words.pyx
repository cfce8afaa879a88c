"""Two exhaustive searches for codewords of low weight.

Each reports to a ``judge``. It calls ``judge.tick(steps)`` now and then, and either call may raise to end the search.
"""

from libc.stdint cimport uint64_t
from libc.string cimport memcpy

from sage_hn.engine.kernel.context cimport Arithmetic
from sage_hn.engine.kernel.interrupts cimport check_interrupt

import numpy as np

#: About so many entries are touched between two ticks.
cdef Py_ssize_t WORK_PER_TICK = 1 << 20


cdef Py_ssize_t weight(Arithmetic F, const char *entries, Py_ssize_t n) except -1:
    cdef Py_ssize_t i, count = 0, in_blocks = n - n % 8 if F.width == 1 else 0
    cdef uint64_t block
    for i in range(0, in_blocks, 8):
        # Mark the nonzero bytes in their lowest bits, and add those up in the top byte.
        memcpy(&block, entries + i, 8)
        block = (((block & 0x7F7F7F7F7F7F7F7FULL) + 0x7F7F7F7F7F7F7F7FULL) | block) >> 7 & 0x0101010101010101ULL
        count += block * 0x0101010101010101ULL >> 56
    for i in range(in_blocks, n):
        count += not F.is_zero(entries + i * F.width)
    return count


cdef class Search:
    """A walk through the sets of ``size`` indices, with one slice of ``levels`` for each depth."""

    cdef Arithmetic F
    cdef object judge, arrays
    cdef Py_ssize_t rows, columns, size, record, steps, work
    cdef Py_ssize_t[::1] chosen
    cdef char *levels

    def __init__(self, Arithmetic F, matrix, Py_ssize_t size, Py_ssize_t record, judge, levels):
        self.F, self.judge, self.size, self.record, self.arrays = F, judge, size, record, [levels]
        self.rows, self.columns = matrix.shape
        self.chosen, self.levels = np.zeros(size + 1, np.intp), F.data(levels)

    cdef char *kept(self, array) except NULL:
        self.arrays.append(np.ascontiguousarray(array))
        return self.F.data(self.arrays[-1])

    cdef inline int step(self, Py_ssize_t work) except -1:
        self.steps += 1
        self.work += work + 16
        if self.work >= WORK_PER_TICK:
            check_interrupt()
            self.judge.tick(self.steps)
            self.steps = self.work = 0


cdef class SumSearch(Search):
    cdef char *matrix
    cdef char *scalars
    cdef Py_ssize_t scalar_count
    cdef Py_ssize_t[::1] factors

    cdef int descend(self, Py_ssize_t depth, Py_ssize_t first) except -1:
        cdef Py_ssize_t w = self.F.width, row = self.columns * w, i, c
        cdef char *total = self.levels + (depth + 1) * row
        for i in range(first, self.rows - self.size + depth + 1):
            self.chosen[depth] = i
            for c in range(self.scalar_count if depth else 1):
                self.factors[depth] = c
                self.F.copy(total, total - row, self.columns)
                self.F.axpy(total, self.matrix + i * row, self.scalars + c * w, self.columns)
                if depth + 1 < self.size:
                    self.descend(depth + 1, i + 1)
                    continue
                self.step(self.columns)
                if weight(self.F, total, self.columns) < self.record:
                    self.record = self.judge.sum_found(list(self.chosen[:depth + 1]), list(self.factors))


def light_sums(Arithmetic F, matrix, scalars, Py_ssize_t size, Py_ssize_t record, judge):
    """Try each sum of ``size`` > 0 rows times scalars, of which the first is always ``scalars[0]``.

    If its weight is below the record, ``judge.sum_found(rows, indices of the scalars)`` gives the new record.
    """
    cdef SumSearch search = SumSearch(F, matrix, size, record, judge, F.zeros((size + 1, matrix.shape[1])))
    search.matrix, search.scalars = search.kept(matrix), search.kept(scalars)
    search.scalar_count, search.factors = len(scalars), np.zeros(size, np.intp)
    search.descend(0, 0)


cdef class FlatSearch(Search):
    cdef char *scalars

    cdef int descend(self, Py_ssize_t depth, Py_ssize_t first, Py_ssize_t spanned) except -1:
        """The level holds the columns from ``first`` on, modulo the chosen ones, which span some earlier ones."""
        cdef Py_ssize_t w = self.F.width, row = self.columns * w, rows = self.rows - depth, i, j, pivot, left
        cdef char *level = self.levels + depth * self.rows * row
        cdef char *column
        cdef char *out
        for j in range(first, self.columns - self.size + depth + (depth < self.size)):
            column, pivot = level + j * w, 0
            while pivot < rows and self.F.is_zero(column + pivot * row):
                pivot += 1
            if pivot == rows:
                spanned += 1
            elif depth < self.size:
                self.chosen[depth], left = j, self.columns - j - 1
                self.F.invert(self.scalars, column + pivot * row)
                self.F.negate(self.scalars, self.scalars)
                out = column + self.rows * row + w
                for i in range(rows):
                    if i != pivot:
                        self.F.mul(self.scalars + w, column + i * row, self.scalars, 1)
                        self.F.copy(out, column + i * row + w, left)
                        self.F.axpy(out, column + pivot * row + w, self.scalars + w, left)
                        out += row
                self.descend(depth + 1, j + 1, spanned + 1)
        if depth == self.size:
            self.step(rows * self.columns)
            if spanned > self.record:
                self.record = self.judge.flat_found(list(self.chosen[:depth]))


def crowded_flats(Arithmetic F, matrix, Py_ssize_t size, Py_ssize_t record, judge):
    """Try each span of ``size`` independent columns, which are fewer than the rows.

    If it holds more columns than the record, ``judge.flat_found(columns)`` gives the new record.
    """
    levels = F.zeros((size + 1, *matrix.shape))
    levels[0] = matrix
    cdef FlatSearch search = FlatSearch(F, matrix, size, record, judge, levels)
    search.scalars = search.kept(F.zeros(2))
    search.descend(0, 0, 0)
