"""The flag of evaluation codes of a module over k[x].

A free k[x]-module of rank r has generators whose orders differ modulo r, and x
has order r. So it has one basis element φ_s = x^k z_j of each order s that
occurs. We know x and the z_j by their values at n points. The spans of the
first value vectors form a flag of k^n; s is a *jump* if φ_s enlarges it.

An element is a vector of coefficients, indexed by the order less the lowest
order. The *syndromes* of a word e are the sums Σ e_i φ_s(P_i), indexed alike.

Kötter's interpolation, one point at a time, finds in r*n^2 steps the jumps, the
relations at the other orders, and a basis that is triangular on the points.
"""

from sage_hn.engine.kernel.context cimport Arithmetic
from sage_hn.engine.kernel.interrupts cimport check_interrupt

import numpy as np

from sage_hn.support.progress import Progress


cdef class Interpolation:
    """Monic generators of the submodule that vanishes at the points seen so far, one in each class."""

    def __init__(self, Arithmetic F, Py_ssize_t rank, Py_ssize_t points, Py_ssize_t size):
        self.F, self.rank, self.points, self.size = F, rank, points, size
        self.arrays = F.zeros((rank, points)), F.zeros((rank, size)), F.zeros(2)
        self.values, self.coefficients = F.data(self.arrays[0]), F.data(self.arrays[1])
        self.scalars = F.data(self.arrays[2])
        self.orders = np.zeros(rank, np.intp)

    cdef int reset(self, const Py_ssize_t *orders) except -1 nogil:
        """Start from the whole module. The caller fills in the values."""
        cdef Py_ssize_t j
        self.F.clear(self.coefficients, self.rank * self.size)
        for j in range(self.rank):
            self.orders[j] = orders[j]
            self.F.copy(self.coefficients + (j * self.size + orders[j]) * self.F.width, self.F.one, 1)

    cdef Py_ssize_t vanish_at(
        self, Py_ssize_t point, Py_ssize_t stop, const char *x, char *old_values, char *old_coefficients
    ) except -1 nogil:
        """Pass to the elements that vanish at the point, keeping the values from there to ``stop``.

        Copy out the least generator that did not vanish, and return its order.
        """
        cdef Py_ssize_t w = self.F.width, left = stop - point, pivot = -1, j
        cdef char *values = self.values + point * w
        cdef char *inverse = self.scalars
        cdef char *factor = self.scalars + w
        for j in range(self.rank):
            if not self.F.is_zero(values + j * self.points * w) and (pivot < 0 or self.orders[j] < self.orders[pivot]):
                pivot = j
        if pivot < 0 or self.orders[pivot] + self.rank >= self.size:
            with gil:
                raise ArithmeticError("the module does not separate the points")
        cdef Py_ssize_t order = self.orders[pivot]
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
        return order


def module_rows(Arithmetic F, x, generators, first_orders, orders):
    """The values of φ_s for each s in ``orders``, given those of x and of the generators."""
    cdef Py_ssize_t rank = len(first_orders), n = len(x), k
    generator_of = {order % rank: (j, order) for j, order in enumerate(map(int, first_orders))}
    steps = [(j, (s - first) // rank) for s in map(int, orders) for j, first in [generator_of[s % int(rank)]]]
    if any(power < 0 for _, power in steps):
        raise ValueError("the module has no element of such an order")
    result, generators = F.zeros((len(steps), n)), np.ascontiguousarray(generators)
    powers = F.powers(x, max([power for _, power in steps], default=0) + 1)
    cdef char *out = F.data(result)
    cdef char *left = F.data(generators)
    cdef char *right = F.data(powers)
    cdef Py_ssize_t row = n * F.width, generator, exponent
    for k, (generator, exponent) in enumerate(steps):
        check_interrupt()
        F.mul(out + k * row, left + generator * row, right + exponent * row, n)
    return result


cdef class Flag:
    """The flag of the module whose generators have these values and orders.

    ``spread`` bounds the difference of the orders of two generators, in this
    module and in its submodules.
    """

    def __init__(self, Arithmetic F, x, generators, orders, Py_ssize_t spread):
        cdef Py_ssize_t n = len(x), w = F.width, point
        orders = np.array(orders, np.intp)
        self.F, self.x, self.rank, self.points, self.lowest = F, np.ascontiguousarray(x), len(orders), n, orders.min()
        by_class = np.argsort((orders - self.lowest) % self.rank)
        self.generators, self.first_indices = generators[by_class], orders[by_class] - self.lowest
        self.first = self.first_indices
        self.jumps = self.jump_indices = np.zeros(n, np.intp)
        self.spread, self.size = spread, n + 2 * (spread + self.rank)
        self.newton_arrays = F.zeros((n, n)), F.zeros((n, self.size))
        self.newton_values, self.newton_coefficients = F.data(self.newton_arrays[0]), F.data(self.newton_arrays[1])
        self.relations = Interpolation(F, self.rank, n, self.size)
        self.relations.reset(&self.first[0])
        self.relations.arrays[0][:] = self.generators
        cdef char *abscissas = F.data(self.x)
        with Progress("Interpolating", n) as progress:
            for point in range(n):
                check_interrupt()
                self.jumps[point] = self.relations.vanish_at(
                    point, n, abscissas,
                    self.newton_values + point * (n + 1) * w, self.newton_coefficients + point * self.size * w,
                )
                if point % 64 == 0:
                    progress.update(point)

    def __reduce__(self):
        return Flag, (self.F, self.x, self.generators, self.first_indices + self.lowest, self.spread)

    def jump_orders(self):
        return np.sort(self.jump_indices) + self.lowest

    def rows(self, indices):
        return module_rows(self.F, self.x, self.generators, self.first_indices, indices)

    cdef int dependent_syndrome(self, char *syndromes, Py_ssize_t s) except -1 nogil:
        """If φ_s depends on earlier elements, set its syndrome from theirs and return 1."""
        cdef Py_ssize_t w = self.F.width, j = s % self.rank, order = self.relations.orders[j]
        if s < order:
            return 0
        cdef char *relation = self.relations.coefficients + j * self.size * w
        self.F.dot(syndromes + s * w, relation, syndromes + (s - order) * w, order)
        self.F.negate(syndromes + s * w, syndromes + s * w)
        return 1

    cdef int solve(self, char *word, const char *syndromes, char *scalar) except -1 nogil:
        """Find the word that has these syndromes, which are given up to the last jump."""
        cdef Py_ssize_t n = self.points, w = self.F.width, i
        cdef char *diagonal
        for i in range(n - 1, -1, -1):
            check_interrupt()
            diagonal = self.newton_values + i * (n + 1) * w
            self.F.dot(word + i * w, self.newton_coefficients + i * self.size * w, syndromes, self.jumps[i] + 1)
            self.F.dot(scalar, diagonal + w, word + (i + 1) * w, n - 1 - i)
            self.F.axpy(word + i * w, scalar, self.F.minus_one, 1)
            self.F.invert(scalar, diagonal)
            self.F.scale(word + i * w, word + i * w, scalar, 1)

    def dual(self):
        """The flag of the orthogonal codes.

        Its element of order -s is orthogonal to φ_t for t < s, and not to φ_s.
        Multiplying by x lowers s by r, so the last jumps give the generators.
        """
        cdef Py_ssize_t j, s, last, w = self.F.width
        generators, scalar = self.F.zeros((self.rank, self.points)), self.F.zeros(1)
        orders = []
        for j in range(self.rank):
            last = self.relations.orders[j] - self.rank
            orders.append(-last - self.lowest)
            if last >= self.first[j]:
                syndromes = self.F.zeros(self.size)
                self.F.copy(self.F.data(syndromes) + last * w, self.F.one, 1)
                for s in range(last + 1, self.size):
                    self.dependent_syndrome(self.F.data(syndromes), s)
                self.solve(self.F.data(generators) + j * self.points * w, self.F.data(syndromes), self.F.data(scalar))
        return Flag(self.F, self.x, generators, orders, self.spread)
