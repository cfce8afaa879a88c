"""Products and remainders of sparse polynomials, many polynomials at a time.

The monomial x^i y^j is the integer (i + j) * 2^32 + j: monomials multiply by adding, and
the order of the integers is a monomial order. A family of polynomials is an increasing
vector of monomials and a matrix with a row for each monomial and a column for each member.
"""

from libc.stdint cimport int64_t

from sage_hn.engine.kernel.context cimport Arithmetic
from sage_hn.engine.kernel.interrupts cimport check_interrupt
from sage_hn.engine.kernel.univariate cimport true_length

import heapq

import numpy as np

cdef Py_ssize_t PAIRS_AT_ONCE = 1 << 20
cdef int64_t BITS = 32, LOW = 0xFFFFFFFF


def multiply(Arithmetic F, monomials, rows, factor_monomials, factor):
    """Multiply a family by the polynomial with the given monomials and coefficients."""
    cdef Py_ssize_t terms = len(monomials), members = rows.shape[1], w = F.width, row = members * w, i, k
    cdef Py_ssize_t block = PAIRS_AT_ONCE // (terms + 1) + 1
    products = monomials[:0]
    for i in range(0, len(factor), block):
        products = np.union1d(products, np.add.outer(factor_monomials[i:i + block], monomials))
    result, rows, factor = F.zeros((len(products), members)), np.ascontiguousarray(rows), np.ascontiguousarray(factor)
    cdef char *out = F.data(result)
    cdef char *source = F.data(rows)
    cdef char *coefficients = F.data(factor)
    cdef const int64_t[:] left = monomials, right = factor_monomials, target = products
    cdef Py_ssize_t position
    for i in range(len(factor)):
        position = 0
        for k in range(terms):
            check_interrupt()
            while target[position] != left[k] + right[i]:
                position += 1
            F.axpy(out + position * row, source + k * row, coefficients + i * w, members)
    return products, result


cdef class Terms:
    """A family that gets its terms from the greatest down."""

    cdef Arithmetic F
    cdef object monomials, rows
    cdef int64_t[::1] keys
    cdef char *entries
    cdef Py_ssize_t members, free

    def __init__(self, Arithmetic F, Py_ssize_t members, Py_ssize_t room):
        self.F, self.members, self.free = F, members, room
        self.keys = self.monomials = np.empty(room, np.int64)
        self.rows = F.zeros((room, members))
        self.entries = F.data(self.rows)

    cdef int add(self, int64_t monomial, const char *row) except -1:
        if not true_length(self.F, row, self.members):
            return 0
        if not self.free:
            self.free = len(self.rows)
            self.keys = self.monomials = np.concatenate([self.monomials, self.monomials])
            self.rows = np.concatenate([self.rows, self.rows])
            self.entries = self.F.data(self.rows)
        self.free -= 1
        self.keys[self.free] = monomial
        self.F.copy(self.entries + self.free * self.members * self.F.width, row, self.members)

    cdef tuple family(self):
        return self.monomials[self.free:], self.rows[self.free:]


cdef class Layer:
    """The terms of one degree whose power of y is from ``low`` to ``high``, densely."""

    cdef object rows
    cdef char *start
    cdef Py_ssize_t low, high, stride

    def __init__(self, Arithmetic F, Py_ssize_t members, Py_ssize_t low, Py_ssize_t high):
        self.rows = F.zeros((high - low + 1, members))
        self.start, self.low, self.high, self.stride = F.data(self.rows), low, high, members * F.width

    cdef char *row(self, Py_ssize_t j) noexcept:
        return self.start + (j - self.low) * self.stride

    cdef int narrow(self, Py_ssize_t low, Py_ssize_t high) except -1:
        self.start, self.low, self.high = self.row(low), low, high


cdef class Division:
    """Division by a polynomial whose last monomial is x^a y^b, one degree at a time.

    What a degree adds to the quotient reaches the lower ones in long vectors, one for each term of the divisor.
    """

    cdef Arithmetic F
    cdef Py_ssize_t members, a, b, top
    #: The other terms of the divisor, over minus the last. Those from ``top`` on have its degree.
    cdef object rewriting
    cdef char *factors
    cdef Py_ssize_t[::1] moves
    #: The lower degrees of the divisor: how much lower each is, and the range of its terms.
    cdef list parts
    #: For each degree that is still to do, the layers that reach it, with the ranges of terms by which they do.
    cdef dict incoming
    cdef list pending
    cdef Terms quotient, remainder

    def __init__(self, Arithmetic F, const int64_t[:] monomials, divisor, Terms quotient, Terms remainder):
        cdef Py_ssize_t last = len(monomials) - 1, degree = monomials[last] >> BITS, k
        self.F, self.members, self.quotient, self.remainder = F, remainder.members, quotient, remainder
        self.b = monomials[last] & LOW
        self.a = degree - self.b
        self.rewriting = F.multiply(divisor, F.negative(F.inverse(divisor[last:])))
        self.factors, self.moves = F.data(self.rewriting), np.empty(last + 1, np.intp)
        self.parts, self.incoming, self.pending, self.top = [], {}, [], 0
        for k in range(last):
            self.moves[k] = (monomials[k] & LOW) - self.b
            if monomials[k] >> BITS < monomials[k + 1] >> BITS:
                self.parts.append((degree - (monomials[k] >> BITS), self.top, k + 1))
                self.top = k + 1

    cdef list reaching(self, Py_ssize_t degree):
        if degree not in self.incoming:
            self.incoming[degree] = []
            heapq.heappush(self.pending, -degree)
        return self.incoming[degree]

    cdef Layer gathered(self, Py_ssize_t degree, Py_ssize_t low, Py_ssize_t high):
        """What reaches a degree, with room for these powers of y too."""
        cdef list sources = self.incoming.pop(degree)
        cdef Py_ssize_t first, stop, k, size
        cdef Layer source
        for source, first, stop in sources:
            low, high = min(low, source.low + self.moves[first]), max(high, source.high + self.moves[stop - 1])
        if self.top < len(self.moves) - 1:
            low = min(low, self.b + self.moves[self.top])
        cdef Layer layer = Layer(self.F, self.members, low, high)
        for source, first, stop in sources:
            size = (source.high - source.low + 1) * self.members
            for k in range(first, stop):
                check_interrupt()
                self.F.axpy(layer.row(source.low + self.moves[k]), source.start, self.factors + k * self.F.width, size)
        return layer

    cdef int sweep(self, Py_ssize_t degree, Layer layer) except -1:
        cdef Py_ssize_t w = self.F.width, low = 0, high = -1, drop, j, k
        cdef int64_t base = <int64_t>degree << BITS, leading = (<int64_t>(self.a + self.b) << BITS) + self.b
        for j in range(layer.high, layer.low - 1, -1):
            check_interrupt()
            if not self.b <= j <= degree - self.a:
                self.remainder.add(base + j, layer.row(j))
            elif true_length(self.F, layer.row(j), self.members):
                low, high = j, max(high, j)
                if self.quotient is not None:
                    self.quotient.add(base + j - leading, layer.row(j))
                for k in range(self.top, len(self.moves) - 1):
                    self.F.axpy(layer.row(j + self.moves[k]), layer.row(j), self.factors + k * w, self.members)
        if high >= 0:
            layer.narrow(low, high)
            for drop, first, stop in self.parts:
                self.reaching(degree - drop).append((layer, first, stop))

    cdef int run(self, const int64_t[:] monomials, const char *rows) except -1:
        cdef Py_ssize_t left = len(monomials), stride = self.members * self.F.width, degree, stop, k
        cdef Layer layer
        while left or self.pending:
            check_interrupt()
            if left:
                self.reaching(monomials[left - 1] >> BITS)
            degree, stop = -heapq.heappop(self.pending), left
            while left and monomials[left - 1] >> BITS == degree:
                left -= 1
            if self.incoming[degree] or self.has_multiple(monomials[left:stop]):
                if left < stop:
                    layer = self.gathered(degree, monomials[left] & LOW, monomials[stop - 1] & LOW)
                else:
                    layer = self.gathered(degree, degree, 0)
                for k in range(left, stop):
                    self.F.axpy(layer.row(monomials[k] & LOW), rows + k * stride, self.F.one, self.members)
                self.sweep(degree, layer)
            else:
                for k in range(stop - 1, left - 1, -1):
                    self.remainder.add(monomials[k], rows + k * stride)

    cdef bint has_multiple(self, const int64_t[:] monomials) noexcept:
        cdef Py_ssize_t k
        for k in range(len(monomials)):
            if self.b <= monomials[k] & LOW <= (monomials[k] >> BITS) - self.a:
                return True
        return False


def divide(Arithmetic F, monomials, rows, divisor_monomials, divisor, bint with_quotient):
    """Divide a family by a polynomial: the quotients, if they are wanted, and the remainders, as families."""
    cdef Terms quotient = Terms(F, rows.shape[1], len(rows) + 1) if with_quotient else None
    cdef Terms remainder = Terms(F, rows.shape[1], len(rows) + 1)
    rows = np.ascontiguousarray(rows)
    Division(F, divisor_monomials, divisor, quotient, remainder).run(monomials, F.data(rows))
    if not with_quotient:
        return [remainder.family()]
    monomials, rows = quotient.family()
    return [(monomials, F.multiply(rows, F.inverse(divisor[-1:]))), remainder.family()]
