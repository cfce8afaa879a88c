"""The roots of many polynomials over a field of words, in one call.

The roots of f are those of gcd(f, y^q - y), which Cantor and Zassenhaus's
method splits. Its random choices change the time only: callers sort the roots.
"""

from libc.stdint cimport uint64_t

from sage_hn.engine.kernel.context cimport Arithmetic
from sage_hn.engine.kernel.interrupts cimport check_interrupt
from sage_hn.engine.kernel.univariate cimport divide_in_place, gcd_in_place, make_monic, true_length

import numpy as np

from sage_hn.support.threads import in_parallel

cdef enum:
    SAMPLES = 251
#: A thread takes rows with about this many products in a power of y, for each bit of the exponent.
cdef Py_ssize_t PRODUCTS_AT_ONCE = 1 << 14


cdef class RootFinder:
    """Work space for polynomials of at most ``size`` coefficients."""

    cdef Arithmetic F
    cdef Py_ssize_t size, w, found, drawn
    cdef uint64_t order
    cdef object arrays, samples, random
    cdef char *sample
    cdef char *scalar
    cdef char *base
    cdef char *power
    cdef char *product
    cdef char *factors
    cdef char *out

    def __init__(self, Arithmetic F, Py_ssize_t size):
        self.F, self.size, self.w, self.order = F, size, F.width, F.order
        self.arrays = F.zeros(1), F.zeros(size), F.zeros(size), F.zeros(2 * size), F.zeros((size + 1, size))
        self.scalar, self.base, self.power = F.data(self.arrays[0]), F.data(self.arrays[1]), F.data(self.arrays[2])
        self.product, self.factors = F.data(self.arrays[3]), F.data(self.arrays[4])

    cdef int draw(self, char *out) except -1 nogil:
        if self.drawn % SAMPLES == 0:
            with gil:
                self.random = self.random or np.random.default_rng(0)
                self.samples = self.random.integers(0, self.order, SAMPLES, self.F.dtype)
                self.sample = self.F.data(self.samples)
        self.F.copy(out, self.sample + self.drawn % SAMPLES * self.w, 1)
        self.drawn += 1

    cdef int multiply_power(self, const char *factor, Py_ssize_t terms, const char *f, Py_ssize_t n) except -1 nogil:
        """power *= factor, modulo the monic f of length n."""
        cdef Py_ssize_t k, length = n - 2 + terms
        self.F.clear(self.product, length)
        for k in range(terms):
            self.F.axpy(self.product + k * self.w, self.power, factor + k * self.w, n - 1)
        divide_in_place(self.F, self.product, length, f, n, self.scalar)
        self.F.copy(self.power, self.product, n - 1)

    cdef int start_power(self, Py_ssize_t n) except -1 nogil:
        self.F.clear(self.power, n)
        self.F.copy(self.power, self.base, 2)

    cdef int raise_base(self, uint64_t exponent, const char *f, Py_ssize_t n) except -1 nogil:
        """power = base^exponent modulo f, where base is linear and f is not."""
        cdef uint64_t bit = 1
        while bit <= exponent // 2:
            bit *= 2
        self.start_power(n)
        while bit > 1:
            check_interrupt()
            bit //= 2
            self.multiply_power(self.power, n - 1, f, n)
            if exponent & bit:
                self.multiply_power(self.base, 2, f, n)

    cdef int random_separator(self, const char *f, Py_ssize_t n) except -1 nogil:
        """Make power vanish at about half of the roots of f."""
        if self.order % 2:
            self.draw(self.base)
            self.F.copy(self.base + self.w, self.F.one, 1)
            self.raise_base(self.order // 2, f, n)
            self.F.axpy(self.power, self.F.one, self.F.one, 1)
        else:
            self.F.clear(self.base, 1)
            self.draw(self.base + self.w)
            self.start_power(n)
            for _ in range(self.F.degree - 1):
                self.multiply_power(self.power, n - 1, f, n)
                self.F.axpy(self.power, self.base, self.F.one, 2)

    cdef int split(self, char *f, Py_ssize_t n) except -1 nogil:
        """Record the roots of f, a product of distinct linear factors, using the rows after it."""
        cdef char *factor = f + self.size * self.w
        cdef Py_ssize_t m
        while n > 2:
            self.random_separator(f, n)
            self.F.copy(factor, f, n)
            m = gcd_in_place(self.F, factor, n, self.power, n - 1, self.scalar)
            if 1 < m < n:
                divide_in_place(self.F, f, n, factor, m, self.scalar)
                n -= m - 1
                self.F.copy(f, f + (m - 1) * self.w, n)
                self.split(factor, m)
        if n == 2:
            self.F.negate(self.out + self.found * self.w, f)
            self.found += 1

    cdef int solve(self, const char *polynomial) except -1 nogil:
        cdef char *f = self.factors
        cdef Py_ssize_t n = true_length(self.F, polynomial, self.size)
        if n == 0:
            raise ValueError("every element is a root of the zero polynomial")
        self.F.copy(f, polynomial, n)
        make_monic(self.F, f, n, self.scalar)
        if n > 2:
            self.F.clear(self.base, 1)
            self.F.copy(self.base + self.w, self.F.one, 1)
            self.raise_base(self.order, f, n)
            self.F.axpy(self.power, self.base, self.F.minus_one, 2)
            n = gcd_in_place(self.F, f, n, self.power, n - 1, self.scalar)
        self.split(f, n)


cdef tuple roots_in_turn(Arithmetic F, polynomials):
    cdef Py_ssize_t count = polynomials.shape[0], size = polynomials.shape[1], i, before
    cdef RootFinder finder = RootFinder(F, size)
    polynomials, found, counts = np.ascontiguousarray(polynomials), F.zeros(count * size), np.zeros(count, np.intp)
    cdef Py_ssize_t[::1] roots_in_row = counts
    cdef char *rows = F.data(polynomials)
    finder.out = F.data(found)
    with nogil:
        for i in range(count):
            check_interrupt()
            before = finder.found
            finder.solve(rows + i * size * F.width)
            roots_in_row[i] = finder.found - before
    return counts, found[:finder.found]


def roots(Arithmetic F, polynomials):
    """The distinct roots of each row of a matrix: a vector of row numbers and a vector of roots."""
    step = PRODUCTS_AT_ONCE // max(polynomials.shape[1], 1) ** 2 + 1
    starts = range(0, len(polynomials) or 1, step)
    counts, found = zip(*in_parallel(lambda start: roots_in_turn(F, polynomials[start:start + step]), starts))
    return np.arange(len(polynomials)).repeat(np.concatenate(counts)), np.concatenate(found)
