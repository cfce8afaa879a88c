"""The inner loops for modules over k[x].

A polynomial matrix is an array of shape (rows, terms, columns): entry (i, k, j) is
the coefficient of x^k in row i and column j. So a row times x is the same vector, moved.
"""

from sage_hn.engine.kernel.context cimport Arithmetic
from sage_hn.engine.kernel.interrupts cimport check_interrupt
from sage_hn.engine.kernel.univariate cimport true_length

import numpy as np

from sage_hn.support.progress import Progress

cdef Py_ssize_t CONDITIONS_AT_ONCE = 64


def short_product(Arithmetic F, a, b, Py_ssize_t length):
    """The first ``length`` terms of the product of two polynomial matrices. Zeros of the first cost nothing."""
    cdef Py_ssize_t rows = a.shape[0], terms = a.shape[1], inner = a.shape[2], columns = b.shape[2], w = F.width
    cdef Py_ssize_t row = b.shape[1] * columns, first = 0, stop, used, i, j, k
    if b.shape[0] != inner:
        raise ValueError("the shapes do not match")
    result, a, b = F.zeros((rows, length, columns)), np.ascontiguousarray(a), np.ascontiguousarray(b)
    cdef char *out = F.data(result)
    cdef char *left = F.data(a)
    cdef char *right = F.data(b)
    cdef Py_ssize_t[::1] lengths = np.zeros(inner + 1, np.intp)
    for j in range(inner):
        lengths[j] = true_length(F, right + j * row * w, row)
    while first < inner:
        # Neighbouring rows of about one length are added in one pass.
        stop, used = first + 1, lengths[first]
        while stop < inner and lengths[first] // 2 <= lengths[stop] <= 2 * lengths[first]:
            stop, used = stop + 1, max(used, lengths[stop])
        for i in range(rows if used else 0):
            for k in range(min(terms, length)):
                check_interrupt()
                F.add_rows(
                    out + (i * length + k) * columns * w, right + first * row * w, row * w,
                    left + ((i * terms + k) * inner + first) * w, stop - first, min(used, (length - k) * columns),
                )
        first = stop
    return result


cdef class Sieve:
    """Kötter's algorithm: a reduced basis of the rows that meet the conditions seen so far."""

    cdef Arithmetic F
    cdef Py_ssize_t rank, count, room, step
    cdef Py_ssize_t[::1] orders, lengths
    cdef object matrix, arrays
    cdef char *rows
    cdef char *values
    cdef char *nodes
    cdef char *links
    cdef char *spare
    cdef char *scalars

    def __init__(self, Arithmetic F, values, nodes, follows, orders, Py_ssize_t step):
        self.F, self.rank, self.count, self.step = F, values.shape[0], values.shape[1], step
        self.orders, self.lengths = np.array(orders, np.intp), np.ones(self.rank, np.intp)
        links = F.integers(follows.astype(np.int64))
        spare = F.zeros(max(2 * self.count, (self.count + 1) * self.rank))
        self.arrays = values.copy(), np.ascontiguousarray(nodes), links, spare, F.zeros(2)
        self.values, self.nodes, self.links = F.data(self.arrays[0]), F.data(self.arrays[1]), F.data(links)
        self.spare, self.scalars = F.data(spare), F.data(self.arrays[4])
        self.matrix = F.identity(self.rank)[:, None, :]

    cdef int make_room(self, Py_ssize_t terms) except -1:
        if terms > self.room:
            old, self.room = self.matrix, min(terms + terms // 2, self.count + 1)
            self.matrix = self.F.zeros((self.rank, self.room, self.rank))
            self.matrix[:, :old.shape[1]] = old
            self.rows = self.F.data(self.matrix)

    cdef int impose(self, Py_ssize_t condition) except -1 nogil:
        cdef Py_ssize_t w = self.F.width, left = self.count - condition, pivot = -1, i
        cdef Py_ssize_t row = self.room * self.rank * w, stride = self.count * w
        cdef char *values = self.values + condition * w
        cdef char *inverse = self.scalars
        cdef char *factor = self.scalars + w
        for i in range(self.rank):
            if not self.F.is_zero(values + i * stride) and (pivot < 0 or self.orders[i] < self.orders[pivot]):
                pivot = i
        if pivot < 0:
            return 0
        cdef char *pivot_values = values + pivot * stride
        cdef char *pivot_row = self.rows + pivot * row
        cdef Py_ssize_t size = self.lengths[pivot] * self.rank
        self.F.invert(inverse, pivot_values)
        self.F.negate(inverse, inverse)
        for i in range(self.rank):
            if i != pivot and not self.F.is_zero(values + i * stride):
                self.F.mul(factor, values + i * stride, inverse, 1)
                self.F.axpy(values + i * stride, pivot_values, factor, left)
                self.F.axpy(self.rows + i * row, pivot_row, factor, size)
                self.lengths[i] = max(self.lengths[i], self.lengths[pivot])
        # The pivot is multiplied by x less the node.
        self.F.negate(factor, self.nodes + condition * w)
        self.F.copy(self.spare, pivot_values, left)
        self.F.mul(pivot_values, self.spare, self.nodes + condition * w, left)
        self.F.axpy(pivot_values, self.spare, factor, left)
        self.F.mul(self.spare, self.spare, self.links + (condition + 1) * w, left - 1)
        self.F.axpy(pivot_values + w, self.spare, self.F.one, left - 1)
        self.F.copy(self.spare, pivot_row, size)
        self.F.copy(pivot_row + self.rank * w, self.spare, size)
        self.F.clear(pivot_row, self.rank)
        self.F.axpy(pivot_row, self.spare, factor, size)
        self.lengths[pivot] += 1
        self.orders[pivot] += self.step

    def run(self):
        cdef Py_ssize_t start, stop, condition
        with Progress("Imposing conditions", self.count) as progress:
            for start in range(0, self.count, CONDITIONS_AT_ONCE):
                stop = min(start + CONDITIONS_AT_ONCE, self.count)
                self.make_room(max(self.lengths) + stop - start)
                with nogil:
                    for condition in range(start, stop):
                        check_interrupt()
                        self.impose(condition)
                progress.update(stop)
        return self.matrix[:, :max(self.lengths)], np.asarray(self.orders)


def sift(Arithmetic F, values, nodes, follows, orders, step):
    """A reduced basis of the relations among the rows of ``values``, and the orders of its rows.

    Entry c of x times a vector is nodes[c] times its entry c, plus its entry c - 1 if follows[c].
    """
    return Sieve(F, values, nodes, follows, orders, step).run()
