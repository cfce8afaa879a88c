"""Kötter's interpolation: the elements of a k[x]-module that vanish at some points.

The module is free of rank r, its generator z_j has an order that is j modulo r, and x
has order r. An element is a vector of coefficients, with that of x^k z_j at the index
of its order. A submodule has a basis of r monic *relations*, one in each class.
"""

from libc.stdint cimport uint8_t

from sage_hn.engine.kernel.context cimport Arithmetic
from sage_hn.engine.kernel.interrupts cimport check_interrupt

import numpy as np

#: What becomes of a point in ``Interpolation.sift``.
cpdef enum:
    LEFT_OUT, ALONE, IN_FIBRE


cdef class Interpolation:
    """The relations of the points seen so far, and their values at the points to come."""

    def __init__(self, Arithmetic F, Py_ssize_t rank, Py_ssize_t points, Py_ssize_t size):
        self.F, self.rank, self.points, self.size = F, rank, points, size
        self.value_array, self.coefficient_array = F.zeros((rank, points)), F.zeros((rank, size))
        self.spare_array = F.zeros(2 + points + size)
        self.values, self.coefficients = F.data(self.value_array), F.data(self.coefficient_array)
        self.spare = F.data(self.spare_array)
        self.orders = self.order_array = np.zeros(rank, np.intp)

    cdef int reset(self, const Py_ssize_t *orders) except -1 nogil:
        """Start from the whole module. The caller fills in the values."""
        cdef Py_ssize_t j
        cdef char *row
        for j in range(self.rank):
            row = self.coefficients + j * self.size * self.F.width
            self.F.clear(row, self.orders[j] + 1)
            self.orders[j] = orders[j]
            self.F.copy(row + orders[j] * self.F.width, self.F.one, 1)

    cdef Py_ssize_t pivot_at(self, Py_ssize_t point) except -1 nogil:
        """The least relation that does not vanish at the point."""
        cdef Py_ssize_t pivot = -1, j
        for j in range(self.rank):
            if pivot < 0 or self.orders[j] < self.orders[pivot]:
                if not self.F.is_zero(self.values + (j * self.points + point) * self.F.width):
                    pivot = j
        if pivot < 0:
            with gil:
                raise ArithmeticError("the module does not separate the points")
        return pivot

    cdef int vanish_at(self, Py_ssize_t point, Py_ssize_t stop, const char *x) except -1 nogil:
        """Pass to the elements that vanish at the point, keeping the values from there to ``stop``."""
        cdef Py_ssize_t w = self.F.width, left = stop - point, pivot = self.pivot_at(point), j
        cdef Py_ssize_t order = self.orders[pivot]
        if order + self.rank >= self.size:
            with gil:
                raise ArithmeticError("a relation has outgrown its bound")
        cdef char *values = self.values + point * w
        cdef char *inverse = self.spare
        cdef char *factor = self.spare + w
        cdef char *old_values = self.spare + 2 * w
        cdef char *old_coefficients = old_values + self.points * w
        cdef char *pivot_values = values + pivot * self.points * w
        cdef char *pivot_coefficients = self.coefficients + pivot * self.size * w
        self.F.copy(old_values, pivot_values, left)
        self.F.copy(old_coefficients, pivot_coefficients, order + 1)
        self.F.invert(inverse, old_values)
        self.F.negate(inverse, inverse)
        for j in range(self.rank):
            if j != pivot and not self.F.is_zero(values + j * self.points * w):
                self.F.mul(factor, values + j * self.points * w, inverse, 1)
                self.F.axpy(values + j * self.points * w, old_values, factor, left)
                self.F.axpy(self.coefficients + j * self.size * w, old_coefficients, factor, order + 1)
        self.F.negate(factor, x + point * w)
        self.F.mul(pivot_values, old_values, x + point * w, left)
        self.F.axpy(pivot_values, old_values, factor, left)
        self.F.copy(pivot_coefficients + self.rank * w, old_coefficients, order + 1)
        self.F.clear(pivot_coefficients, self.rank)
        self.F.axpy(pivot_coefficients, old_coefficients, factor, order + 1)
        self.orders[pivot] = order + self.rank

    def sift(self, x, const uint8_t[::1] opens_fibre, Py_ssize_t top):
        """Take in turn each point where some element of order up to ``top`` does not vanish, and tell which.

        A run of r points with one x only multiplies all the relations by x - a. That is left to the caller.
        """
        cdef Py_ssize_t point = 0, highest, j
        cdef const char *abscissas = self.F.data(x)
        result = np.full(self.points, LEFT_OUT, np.uint8)
        cdef uint8_t[::1] fates = result
        with nogil:
            while point < self.points:
                check_interrupt()
                highest = 0
                for j in range(self.rank):
                    highest = max(highest, self.orders[j])
                if opens_fibre[point] and point + self.rank <= self.points and highest <= top:
                    fates[point:point + self.rank] = IN_FIBRE
                    point, top = point + self.rank, top - self.rank
                    continue
                if self.orders[self.pivot_at(point)] <= top:
                    self.vanish_at(point, self.points, abscissas)
                    fates[point] = ALONE
                point += 1
        return result


def reduce_tails(Arithmetic F, relations, const Py_ssize_t[::1] orders):
    """Bring the relations to Popov's form, in place: no later term is a multiple of a leading one."""
    cdef Py_ssize_t rank = len(orders), size = relations.shape[1], w = F.width, least = min(orders), i, j, u
    scalar = F.zeros(1)
    cdef char *rows = F.data(relations)
    cdef char *factor = F.data(scalar)
    with nogil:
        for i in range(rank):
            for u in range(orders[i] - 1, least - 1, -1):
                j = u % rank
                if u >= orders[j] and not F.is_zero(rows + (i * size + u) * w):
                    check_interrupt()
                    F.negate(factor, rows + (i * size + u) * w)
                    F.axpy(rows + (i * size + u - orders[j]) * w, rows + j * size * w, factor, orders[j] + 1)


def residues(Arithmetic F, matrices, slopes, values, const Py_ssize_t[::1] sizes):
    """A row d(P) for each point, such that a polynomial matrix N has the inverse Σ z(P) d(P)/(x - x(P)) + ....

    The points come fibre by fibre, ``sizes`` in each, and ``values`` has their rows z(P). For each
    fibre we get N and N' there. Then d(P) N = 0, and d(P) N' z(Q) is 1 for Q = P and 0 for the others.
    """
    cdef Py_ssize_t r = values.shape[1], w = F.width, width = 3 * r, done = 0, fibre, count, rank, column, i, j
    result, work = F.zeros(values.shape), F.zeros((r + 1, width))
    cdef char *out = F.data(result)
    cdef char *rows = F.data(work)
    cdef char *spare = rows + r * width * w
    cdef char *matrix = F.data(matrices)
    cdef char *slope = F.data(slopes)
    cdef char *z = F.data(values)
    cdef char *pivot
    with nogil:
        for fibre in range(sizes.shape[0]):
            check_interrupt()
            count, rank = sizes[fibre], 0
            F.clear(rows, r * width)
            for i in range(r):
                F.copy(rows + i * width * w, matrix + (fibre * r + i) * r * w, r)
                for j in range(count):
                    F.dot(rows + (i * width + r + j) * w, slope + (fibre * r + i) * r * w, z + (done + j) * r * w, r)
                F.copy(rows + (i * width + r + count + i) * w, F.one, 1)
            for column in range(r + count):
                i = rank
                while i < r and F.is_zero(rows + (i * width + column) * w):
                    i += 1
                if i == r:
                    continue
                pivot = rows + (rank * width + column) * w
                if i > rank:
                    F.axpy(pivot, rows + (i * width + column) * w, F.one, 2 * r + count - column)
                F.invert(spare, pivot)
                F.scale(pivot, pivot, spare, 2 * r + count - column)
                # Only the last ``count`` rows are wanted.
                for i in range(min(rank, r - count), r):
                    if i != rank and not F.is_zero(rows + (i * width + column) * w):
                        F.negate(spare, rows + (i * width + column) * w)
                        F.axpy(rows + (i * width + column) * w, pivot, spare, 2 * r + count - column)
                rank += 1
            for j in range(count):
                F.copy(out + (done + j) * r * w, rows + ((r - count + j) * width + r + count) * w, r)
            done += count
    return result


def vanishing_polynomial(Arithmetic F, nodes, const Py_ssize_t[::1] positions):
    """h = Π (x - a), from its leading coefficient down, and its values at the nodes.

    The roots are the nodes at these positions. There we get the derivative's value.
    """
    cdef Py_ssize_t n = len(nodes), w = F.width, k
    polynomial, values, ones = F.zeros(len(positions) + 1), F.ones(n), F.ones(n)
    opposites, work = F.negative(nodes[np.asarray(positions)]), F.zeros(n)
    cdef char *h = F.data(polynomial)
    cdef char *out = F.data(values)
    cdef char *unit = F.data(ones)
    cdef char *x = F.data(nodes)
    cdef char *opposite = F.data(opposites)
    cdef char *spare = F.data(work)
    with nogil:
        F.copy(h, F.one, 1)
        for k in range(positions.shape[0]):
            check_interrupt()
            F.copy(spare, h, k + 1)
            F.axpy(h + w, spare, opposite + k * w, k + 1)
            F.copy(spare, x, n)
            F.axpy(spare, unit, opposite + k * w, n)
            F.copy(spare + positions[k] * w, F.one, 1)
            F.mul(out, out, spare, n)
    return polynomial, values
