"""The lazy parametrization of a branch (Campillo-Farrán, section 2).

The finite rows of a Hamburger-Noether expansion are polynomial substitutions,
which take a pair (t, w) to a point (x, y). The branch is the series w(t) at
which the equation f(x, y) vanishes. Newton's method finds it through the rows,
so the implicit equation g(t, w), which can be huge, is never expanded.

The composite is g times the equations of the exceptional lines. Only one of
them can be w = 0; if so, let ``contact`` be the order of w(t), and otherwise 0.
A Newton step then takes k > contact known terms to 2k - contact.
"""

from sage_hn.engine.kernel.context cimport Arithmetic
from sage_hn.engine.kernel.series cimport Series, exact_series, substitute

import numpy as np

from sage_hn.support.guard import within_limit
from sage_hn.support.progress import Progress


cdef class LazyParametrization:
    """The series (x(t), y(t)) of one branch, extended on demand.

    Polynomials are given as ``substitute`` takes them. Each of ``rows`` takes
    the pair (a, b), at first (t, w), to (row(a, b), a). The two polynomials of
    ``point`` take the last pair to (x, y). ``seed`` is the start of w.
    """

    cdef Arithmetic F
    cdef object equation, rows, point, parameter, known, coordinates
    cdef Py_ssize_t contact, cancelled

    def __init__(self, Arithmetic F, equation, rows, point, seed, Py_ssize_t contact):
        self.F, self.equation, self.rows, self.point = F, equation, rows, point
        self.known, self.contact = seed, contact
        self.parameter = np.concatenate([F.zeros(1), F.ones(1)])

    cdef tuple through_rows(self, Series w, Py_ssize_t length):
        cdef Series a = exact_series(self.F, self.parameter, length), b = w
        for row in self.rows:
            a, b = substitute(row, a, b, length), a
        return substitute(self.point[0], a, b, length), substitute(self.point[1], a, b, length)

    cdef Series equation_at(self, w, Py_ssize_t length):
        x, y = self.through_rows(exact_series(self.F, w, length), length)
        return substitute(self.equation, x, y, length)

    cdef int newton_step(self, Py_ssize_t target) except -1:
        """Extend w to ``target`` terms. The difference at w + t^k is as good as the derivative."""
        cdef Py_ssize_t k = len(self.known), missing
        cdef Series value, slope, correction
        moved = np.concatenate([self.known, self.F.ones(1)])
        while True:
            value = self.equation_at(self.known, target + self.cancelled)
            slope = value.minus(self.equation_at(moved, target + self.cancelled))
            if slope.length:
                correction = value.over(slope)
                missing = target - k - correction.precision
                if missing <= 0:
                    break
            # Leading terms cancel in f(x, y). Later steps lose as many.
            self.cancelled += missing if slope.length else self.cancelled + 4
        # One assignment, so an interrupt leaves the series as it was.
        self.known = np.concatenate([self.known, correction.window(0, target - k)])

    def implicit_function(self, precision):
        """The first coefficients of w."""
        within_limit("precision", precision, "the number of terms")
        if len(self.known) < precision:
            with Progress("Expanding a branch", precision) as progress:
                while len(self.known) < precision:
                    self.newton_step(min(2 * len(self.known) - self.contact, precision))
                    progress.update(len(self.known))
        return self.known[:precision]

    def series(self, precision):
        """x and y as ``Series``, known at least up to O(t^precision)."""
        within_limit("precision", precision, "the number of terms")
        cdef Py_ssize_t terms = len(self.known), missing
        coordinates = self.coordinates
        if coordinates is None:
            coordinates = self.through_rows(Series(self.F, self.known), max(precision, 1))
        while True:
            missing = precision - min(coordinates[0].precision, coordinates[1].precision)
            if missing <= 0:
                self.coordinates = coordinates
                return coordinates
            terms = min(terms + missing, precision)
            coordinates = self.through_rows(Series(self.F, self.implicit_function(terms)), precision)

    def coefficients(self, precision):
        """The first coefficients of x and of y, as two lists of Sage's elements."""
        return tuple(self.F.box(series.window(0, precision)) for series in self.series(precision))

    def coefficient(self, int coordinate, n):
        """The coefficient of t^n in x (0) or y (1). It works ahead, for callers that go term by term."""
        if self.coordinates is None or self.coordinates[coordinate].precision <= n:
            known = 0 if self.coordinates is None else self.coordinates[coordinate].precision
            self.series(max(n + 1, known + known // 2))
        return self.F.box(self.coordinates[coordinate].window(n, n + 1))[0]
