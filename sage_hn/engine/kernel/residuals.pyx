"""Ideals of a Dedekind ring that is a free k[x]-module, by their reduced bases.

The ring has a basis w_0 = 1, ..., w_(n-1) over k[x]. The monomial x^i w_j has the
index i*n + offsets[j], where offsets[j] is j modulo n. An element is the vector of its
coefficients by index, so that a product with x is a shift by n. The indices come in
blocks of ``step``, and the block of the last nonzero entry is the element's *weight*.
The weight of a product must be the sum of the weights.

In each class modulo n, an ideal has one monic element of least index whose other terms
lead no element of the ideal. These n elements are its *reduced basis*. The *degree* of
the ideal is its codimension.
"""

from cpython.mem cimport PyMem_Free, PyMem_Malloc

from sage_hn.engine.kernel.context cimport Arithmetic
from sage_hn.engine.kernel.interrupts cimport check_interrupt
from sage_hn.engine.kernel.univariate cimport make_monic, true_length

import numpy as np

from sage_hn.support.progress import Progress


cdef class Rows:
    """The rows of a matrix, each with its length. Those of an ideal are its reduced basis, by class."""

    cdef readonly object matrix
    cdef readonly Py_ssize_t degree, longest
    cdef char *entries
    cdef Py_ssize_t stride
    cdef Py_ssize_t *lengths

    def __cinit__(self, Arithmetic F, matrix):
        cdef Py_ssize_t count = len(matrix), j
        self.matrix, self.entries, self.stride = matrix, F.data(matrix), matrix.shape[1] * F.width
        self.lengths = <Py_ssize_t *>PyMem_Malloc(count * sizeof(Py_ssize_t))
        if self.lengths == NULL:
            raise MemoryError
        for j in range(count):
            self.lengths[j] = 0

    def __dealloc__(self):
        PyMem_Free(self.lengths)

    cdef inline char *row(self, Py_ssize_t j) noexcept:
        return self.entries + j * self.stride

    cdef inline void set_length(self, Py_ssize_t j, Py_ssize_t length) noexcept:
        self.lengths[j], self.longest = length, max(self.longest, length)

    def leading_indices(self):
        return [self.lengths[j] - 1 for j in range(len(self.matrix))]


cdef class IdealRing:
    """``table[a, b]`` is the product of w_a and w_b."""

    cdef Arithmetic F
    cdef Py_ssize_t n, step, gaps
    cdef list table
    cdef readonly Rows unit

    def __init__(self, Arithmetic F, table, Py_ssize_t step):
        self.F, self.n, self.step = F, len(table), step
        self.table = [self.measured(np.ascontiguousarray(products)) for products in table]
        self.unit = self.table[0]
        self.gaps = sum([index // self.n for index in self.unit.leading_indices()])

    cdef Rows blank(self, Py_ssize_t count, Py_ssize_t length):
        return Rows(self.F, self.F.zeros((count, length)))

    cdef Rows measured(self, matrix):
        cdef Rows rows = Rows(self.F, matrix)
        for j in range(self.n):
            rows.set_length(j, true_length(self.F, rows.row(j), matrix.shape[1]))
        return rows

    cdef Rows with_degree(self, Rows basis):
        cdef Py_ssize_t j, total = 0
        for j in range(self.n):
            total += basis.lengths[j] - self.unit.lengths[j]
        basis.degree = total // self.n
        return basis

    def ideal(self, matrix):
        """The ideal with this reduced basis."""
        return self.with_degree(self.measured(matrix))

    cpdef Py_ssize_t length_bound(self, Py_ssize_t degree):
        """No reduced basis of an ideal of this degree is longer, by Riemann-Roch."""
        return degree + 2 * self.gaps + self.n + 2 * self.step

    cdef int add_image(self, char *out, Rows images, const char *element, Py_ssize_t length) except -1:
        """Add the image of an element under the k[x]-linear map that takes the w_j to these rows."""
        cdef Py_ssize_t w = self.F.width, j, k, start
        check_interrupt()
        for j in range(self.n):
            k = start = self.unit.lengths[j] - 1
            while k < length:
                if not self.F.is_zero(element + k * w):
                    self.F.axpy(out + (k - start) * w, images.row(j), element + k * w, images.lengths[j])
                k += self.n

    cdef Rows multiples(self, const char *element, Py_ssize_t length):
        """The products of an element with the w_j."""
        cdef Py_ssize_t room = length + self.unit.longest + self.step, j
        cdef Rows products = self.blank(self.n, room)
        for j in range(self.n):
            self.add_image(products.row(j), self.table[j], element, length)
            products.set_length(j, true_length(self.F, products.row(j), length + self.unit.lengths[j] + self.step))
        return products

    cdef int reduce(self, char *vector, Py_ssize_t length, Rows basis, char *scalar) except -1:
        """Cancel each of the first terms that leads a multiple of the basis."""
        cdef Py_ssize_t w = self.F.width, j = length % self.n, k, shift
        check_interrupt()
        for k in range(length - 1, -1, -1):
            j = j - 1 if j else self.n - 1
            shift = k + 1 - basis.lengths[j]
            if shift >= 0 and not self.F.is_zero(vector + k * w):
                self.F.negate(scalar, vector + k * w)
                self.F.axpy(vector + shift * w, basis.row(j), scalar, basis.lengths[j])

    cdef Rows scaled(self, Rows ideal, Rows multiples, char *scalar):
        """A basis of s * ideal with a monic row for each class, from the multiples of s."""
        cdef Py_ssize_t room = ideal.longest + multiples.longest + self.step, w = self.F.width, k, j, length
        cdef Rows basis = self.blank(self.n + 1, room)
        cdef char *product = basis.row(self.n)
        # Products come by increasing weight, and cancelling within a block never lowers a weight.
        for k in range(ideal.longest):
            if ideal.lengths[k % self.n] != k + 1:
                continue
            self.add_image(product, multiples, ideal.row(k % self.n), k + 1)
            length = true_length(self.F, product, room)
            while basis.lengths[(length - 1) % self.n]:
                j = (length - 1) % self.n
                self.F.negate(scalar, product + (length - 1) * w)
                self.F.axpy(product + (length - basis.lengths[j]) * w, basis.row(j), scalar, basis.lengths[j])
                length = true_length(self.F, product, length)
            make_monic(self.F, product, length, scalar)
            self.F.copy(basis.row((length - 1) % self.n), product, length)
            basis.set_length((length - 1) % self.n, length)
            self.F.clear(product, length)
        return self.with_degree(basis)

    cdef Rows preimage(self, Rows source, Rows multiples, Rows target, Py_ssize_t most, char *scalar, progress):
        """The ideal of the u in ``source`` with t*u in ``target``, from the multiples of t.

        The x^i u_j come by increasing index. The first in each class whose remainder depends
        on those before it gives a row of the result, whose degree is at most ``most``.
        """
        cdef Py_ssize_t n = self.n, w = self.F.width, room = self.length_bound(most), short = target.longest
        cdef Py_ssize_t missing = n, rank = 0, k = -1, i, j, shift, length
        cdef Rows result = self.blank(n, room)
        cdef Rows remainders = self.blank(n, max(source.longest + multiples.longest + self.step, short + n))
        # Each row holds an element, and then its remainder.
        cdef Rows echelon = self.blank(most - source.degree + 1, room + short)
        cdef char *row
        cdef char *remainder
        while missing:
            k += 1
            j = k % n
            shift, remainder = k + 1 - source.lengths[j], remainders.row(j)
            if shift < 0 or result.lengths[j]:
                continue
            if k >= room or rank > most - source.degree:
                raise ArithmeticError("the ideals have not the degrees that those of a Dedekind ring have")
            if progress is not None:
                progress.update(rank + n - missing)
            if shift:
                self.F.copy(remainder + n * w, remainder, short)
                self.F.clear(remainder, n)
                self.reduce(remainder, short + n, target, scalar)
            else:
                self.add_image(remainder, multiples, source.row(j), k + 1)
                self.reduce(remainder, k + 1 + multiples.longest + self.step, target, scalar)
            row = echelon.row(rank)
            self.F.copy(row + shift * w, source.row(j), source.lengths[j])
            self.F.copy(row + room * w, remainder, short)
            for i in range(rank):
                if not self.F.is_zero(row + (echelon.lengths[i] - 1) * w):
                    self.F.negate(scalar, row + (echelon.lengths[i] - 1) * w)
                    self.F.axpy(row, echelon.row(i), scalar, echelon.lengths[i])
            length = true_length(self.F, row, room + short)
            if length > room:
                make_monic(self.F, row, length, scalar)
                echelon.lengths[rank] = length
                rank += 1
            else:
                self.F.copy(result.row(j), row, length)
                self.F.clear(row, length)
                result.set_length(j, length)
                missing -= 1
        return self.with_degree(result)

    def residual(self, Rows divisor, Rows dividend):
        """The ideal s * dividend / divisor, where s is the element of the divisor that has the least index."""
        if not divisor.degree:
            return dividend
        cdef Rows scratch = self.blank(1, 1), target = None, result = self.unit, multiples
        cdef Py_ssize_t k, j, degree = 0
        for k in range(divisor.longest):
            if divisor.lengths[k % self.n] != k + 1:
                continue
            multiples = self.multiples(divisor.row(k % self.n), k + 1)
            if target is None:
                target = self.scaled(dividend, multiples, scratch.entries)
                degree = target.degree - divisor.degree
                result = dividend
            elif self.F.order:
                result = self.preimage(result, multiples, target, degree, scratch.entries, None)
            else:
                # In characteristic 0 the numbers can be so long that one residual takes minutes.
                with Progress("Reducing a divisor", degree - result.degree + self.n) as progress:
                    result = self.preimage(result, multiples, target, degree, scratch.entries, progress)
            # Mostly two elements generate the divisor, and the degree tells when enough have been taken.
            if result.degree == degree:
                break
        if result is not dividend:
            for j in range(self.n):
                self.reduce(result.row(j), result.lengths[j] - 1, result, scratch.entries)
        return result
