"""Remainders modulo the curve and a space of polynomials, of which only a few members are stored.

Let x^a y^b lead the equation. The monomials that it does not divide lie on a + b *rays*: x moves along those
with a power of y below b, and y along the others. A *rule* replaces the leading monomial of a member by its tail.
Moved along the ray, it does the same for a multiple of that member, so one rule can serve many monomials.

Polynomials are the columns of a matrix, with a row for each of the first ``monomials``.
"""

from collections.abc import Callable, Iterable
from functools import partial

import numpy as np

from sage_hn.engine.algebra.fields import Array
from sage_hn.engine.algebra.polynomials import Polynomial, exponents, monomial
from sage_hn.engine.kernel.columns import rewrite

#: Work goes on in a buffer of about so many entries.
ROOM = 1 << 21
#: Up to this many zeros cost less than ending a run of terms.
GAP = 16


class Rewriting:
    """It reaches up to a degree. ``rules`` has the number of each monomial's rule, or -1."""

    def __init__(self, equation: Polynomial, degree: int) -> None:
        F, m = self.F, self._m = equation.F, equation.degree
        a, b = self._corner = exponents(int(equation.monomials[-1]))
        degrees, rays = np.divmod(np.arange((degree + 1) * m), m)
        j = np.where(rays < b, rays, rays + degrees + 1 - m)
        exists = np.where(rays < b, j <= degrees, j >= b)
        self.monomials, self.rays = monomial(degrees - j, j)[exists], rays[exists]
        #: The variable that moves each monomial along its ray.
        self.steps = np.where(self.rays < b, monomial(1, 0), monomial(0, 1))
        self.rules, self._degrees = np.full(len(self.rays), -1, np.intc), degrees[exists]
        #: With rays of both kinds, a moved tail leaves them, and the equation has to bring it back.
        self.is_bent = a > 0 and b > 0
        self._width = max(degree, m) + GAP + 2 if self.is_bent else m
        self._cells = self._cells_of(self.monomials)
        self._first_runs, self._runs, self._weights = np.zeros(1, np.intp), np.zeros((0, 3), np.intp), F.zeros(0)
        #: How many degrees a rule reaches down, at most.
        self._depth = 0
        if self.is_bent:
            self._store([equation])

    def _cells_of(self, monomials: Array) -> Array:
        """The places in a buffer, which has a line for each degree."""
        i, j = exponents(monomials)
        return (i + j) * self._width + (j if self._corner[1] else self._m - 1 - i)

    def _store(self, members: Iterable[Polynomial]) -> None:
        F, runs, weights, size = self.F, [], [self._weights], len(self._weights)
        for member in members:
            cells = self._cells_of(member.monomials)
            opens = np.diff(cells[:-1], prepend=-GAP - 2) > GAP + 1
            starts = cells[:-1][opens]
            lengths = cells[:-1][np.roll(opens, -1)] + 1 - starts
            offsets, tail = lengths.cumsum() - lengths, F.zeros(int(lengths.sum()))
            tail[cells[:-1] + (offsets - starts)[opens.cumsum() - 1]] = F.negative(member.coefficients[:-1])
            runs.append(np.stack([cells[-1] - starts, lengths, size + offsets], axis=1))
            weights.append(tail)
            size, self._depth = size + len(tail), max(self._depth, member.degree - member.order)
        self._first_runs = np.append(self._first_runs, len(self._runs) + np.cumsum([len(own) for own in runs]))
        self._runs, self._weights = np.concatenate([self._runs, *runs]), np.concatenate(weights)

    def add(self, family: Polynomial) -> Array:
        """Make rules of monic members, whose leading monomials have none yet. Return the rows of those."""
        if not family.size:
            return np.zeros(0, np.intp)
        present = self.F.is_nonzero(family.coefficients)
        rows = self.monomials.searchsorted(family.monomials[::-1][present[::-1].argmax(axis=0)])
        self.rules[rows] = len(self._first_runs) - 1 + np.arange(family.size)
        self._store(map(family.member, range(family.size)))
        return rows

    def _parts(self, count: int) -> list[slice]:
        """The inner loops go along the runs or along the columns, whichever are longer."""
        together = ROOM // ((self._depth + 1) * self._width) if count * len(self._runs) > len(self._weights) else 1
        size = max(min(together, count), 1)
        return [slice(start, min(start + size, count)) for start in range(0, count, size)]

    def _apply(self, buffer: Array, low: int, high: int, transposed: bool) -> None:
        """The rules of the degrees from ``low`` to below ``high``, which are the last lines of the buffer."""
        rules, (a, b) = np.full((high - low, self._width), -1, np.intc), self._corner
        if self.is_bent:
            rules[:, b:][np.arange(b, self._width) <= np.arange(low - a, high - a)[:, None]] = 0
        rows = slice(*self._degrees.searchsorted((low, high)))
        rules.ravel()[self._cells[rows] - low * self._width] = self.rules[rows]
        rewrite(self.F, buffer, rules.ravel(), self._first_runs, self._runs, self._weights, transposed)

    def _sweep(self, columns: Array, transposed: bool, lines: Callable[[int, int], Array] | None = None) -> None:
        """In place. The buffer slides over the degrees, and holds the last ones that the rules reach."""
        F, width, count, stop = self.F, self._width, columns.shape[1], int(self._degrees[len(columns) - 1]) + 1
        height, carried = max(ROOM // (width * count), self._depth, 1), F.zeros((0, count))
        for low in range(0, stop, height)[:: 1 if transposed else -1]:
            high, base = min(low + height, stop), max(low - self._depth, 0)
            rows = slice(*np.minimum(self._degrees.searchsorted((low, high)), len(columns)))
            buffer, cells = F.zeros(((high - base) * width, count)), self._cells[rows] - base * width
            buffer[cells] = columns[rows]
            if lines:
                buffer.reshape(-1, width, count)[low - base :, :high] = lines(low, high)
            met = slice(len(carried)) if transposed else slice(len(buffer) - len(carried), None)
            buffer[met] = F.add(buffer[met], carried)
            self._apply(buffer, low, high, transposed)
            columns[rows] = buffer[cells]
            carried = (
                buffer[max(high - self._depth - base, 0) * width :] if transposed else buffer[: (low - base) * width]
            )

    def remainders(self, columns: Array) -> Array:
        result = columns.copy()
        for part in self._parts(columns.shape[1]):
            self._sweep(result[:, part], False)
        result[self.rules[: len(result)] >= 0] = self.F.zeros(1)
        return result

    def of_remainders(self, functionals: Array) -> Array:
        """The transpose of ``remainders``."""
        result = functionals.copy()
        for part in self._parts(functionals.shape[1]):
            self._sweep(result[:, part], True)
        return result

    def of_lines(self, count: int, lines: Callable[[slice, int, int], Array]) -> Array:
        """Remainders modulo the curve alone, of polynomials that are too large to hold. It has rays of both kinds.

        ``lines(columns, low, high)`` has an entry for each of these degrees, power of y below ``high``, and column.
        """
        result = self.F.zeros((len(self.monomials), count))
        for part in self._parts(count):
            self._sweep(result[:, part], False, partial(lines, part))
        return result
