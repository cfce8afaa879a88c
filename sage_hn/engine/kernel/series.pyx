"""Truncated Laurent series that carry their own precision.

A series is t^valuation * (unit + O(t^length)), where the vector ``unit`` starts
with a nonzero entry. If no such entry is known, the length is 0 and the
valuation is a lower bound. Every operation returns just the terms that its
operands determine, so no precision is ever guessed.
"""

from libc.stdint cimport int64_t

from sage_hn.engine.kernel.context cimport Arithmetic
from sage_hn.engine.kernel.interrupts cimport check_interrupt
from sage_hn.engine.kernel.univariate cimport convolve

import numpy as np

from sage_hn.engine.kernel.univariate import inverse_series


cdef class Series:
    """t^start * (coefficients + O(t^len(coefficients)))."""

    def __init__(self, Arithmetic F, coefficients, Py_ssize_t start=0):
        cdef char *entries = F.data(coefficients)
        cdef Py_ssize_t n = len(coefficients), zeros = 0
        while zeros < n and F.is_zero(entries + zeros * F.width):
            zeros += 1
        self.F, self.valuation, self.length = F, start + zeros, n - zeros
        self.unit = coefficients[zeros:] if zeros else coefficients

    @property
    def precision(self):
        """The exponent of the first unknown term."""
        return self.valuation + self.length

    cpdef Series cut(self, Py_ssize_t length):
        """The series with at most ``length`` known terms from its valuation on."""
        return self if self.length <= length else Series(self.F, self.unit[:length], self.valuation)

    cpdef window(self, Py_ssize_t start, Py_ssize_t stop):
        """The coefficients of t^start, ..., t^(stop - 1)."""
        if stop > self.valuation + self.length:
            raise ArithmeticError("the series is not known that far")
        cdef Py_ssize_t first = max(start, self.valuation)
        result = self.F.zeros(stop - start)
        if first < stop:
            result[first - start:] = self.unit[first - self.valuation:stop - self.valuation]
        return result

    cpdef Series times(self, Series other):
        product = convolve(self.F, self.unit, other.unit, min(self.length, other.length))
        return Series(self.F, product, self.valuation + other.valuation)

    cpdef Series inverse(self):
        if not self.length:
            raise ZeroDivisionError("no nonzero term of the series is known")
        return Series(self.F, inverse_series(self.F, self.unit, self.length), -self.valuation)

    def over(self, Series other):
        return self.times(other.cut(max(self.length, 1)).inverse())

    def minus(self, Series other):
        return combination([self, other], self.F.constants[:2])

    def derivative(self):
        exponents = self.F.integers(np.arange(self.valuation, self.valuation + self.length))
        return Series(self.F, self.F.multiply(self.unit, exponents), self.valuation - 1)


cpdef Series exact_series(Arithmetic F, coefficients, Py_ssize_t length):
    """A polynomial in t, as a series of the given length."""
    cdef Series known = Series(F, coefficients)
    unit = F.zeros(length)
    unit[:known.length] = known.unit[:length]
    return Series(F, unit, known.valuation)


cdef Series combination(list summands, factors):
    """The sum of factors[k] * summands[k]."""
    cdef Series summand = summands[0]
    cdef Arithmetic F = summand.F
    cdef Py_ssize_t start = summand.valuation, stop = start + summand.length, k
    for summand in summands:
        start, stop = min(start, summand.valuation), min(stop, summand.valuation + summand.length)
    result = F.zeros(stop - start)
    cdef char *out = F.data(result)
    cdef char *scalars = F.data(factors)
    for k, summand in enumerate(summands):
        if summand.valuation < stop:
            F.axpy(
                out + (summand.valuation - start) * F.width, F.data(summand.unit), scalars + k * F.width,
                stop - summand.valuation,
            )
    return Series(F, result, start)


cdef class Powers:
    """The powers of a series, each computed once."""

    cdef dict known

    def __init__(self, Series base, Py_ssize_t length):
        self.known = {0: exact_series(base.F, base.F.constants[:1], length), 1: base.cut(length)}

    cdef Series get(self, Py_ssize_t n):
        cdef Py_ssize_t part
        if n not in self.known:
            part = 1 if n - 1 in self.known else n // 2
            self.known[n] = self.get(part).times(self.get(n - part))
        return self.known[n]


cpdef Series substitute(terms, Series x, Series y, Py_ssize_t length):
    """The value at (x, y) of a nonzero polynomial, working with series of the given length.

    ``terms`` is the exponents of x, those of y and the coefficients, sorted by
    the exponent of y and then that of x.
    """
    cdef const int64_t[:] i = terms[0], j = terms[1]
    cdef Powers x_powers = Powers(x, length), y_powers = Powers(y, length)
    cdef Py_ssize_t stop = len(i), start, k
    cdef Series value = None, row
    coefficients, ones = terms[2], x.F.ones(2)
    while stop:
        check_interrupt()
        start = stop - 1
        while start and j[start - 1] == j[start]:
            start -= 1
        row = combination([x_powers.get(i[k]) for k in range(start, stop)], coefficients[start:stop])
        value = row if value is None else combination([value, row], ones)
        if j[start]:
            value = value.times(y_powers.get(j[start] - (j[start - 1] if start else 0)))
        stop = start
    return value


def monomial_windows(x_exponents, y_exponents, Series x, Series y, Py_ssize_t start, Py_ssize_t stop):
    """A row for each monomial x^i y^j: its coefficients of t^start, ..., t^(stop - 1)."""
    cdef Arithmetic F = x.F
    orders = x_exponents * x.valuation + y_exponents * y.valuation
    result = F.zeros((len(orders), stop - start))
    rows = (orders < stop).nonzero()[0]
    if not len(rows):
        return result
    cdef Py_ssize_t length = stop - orders.min(), row, previous = -1
    cdef const int64_t[:] i = x_exponents, j = y_exponents
    # Most products are by x, so let x be the series with fewer terms.
    if np.count_nonzero(y.unit[:length]) < np.count_nonzero(x.unit[:length]):
        return monomial_windows(y_exponents, x_exponents, y, x, start, stop)
    cdef Powers x_powers = Powers(x, length), y_powers = Powers(y, length)
    cdef Series value = None
    for row in rows[np.lexsort((x_exponents[rows], y_exponents[rows]))].tolist():
        check_interrupt()
        if previous >= 0 and j[previous] == j[row]:
            value = value.times(x_powers.get(i[row] - i[previous]))
        else:
            value = y_powers.get(j[row]).times(x_powers.get(i[row]))
        result[row] = value.window(start, stop)
        previous = row
    return result
