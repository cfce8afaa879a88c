"""Isomorphisms that take one rational place to another, over a finite field.

A *table* is the echelon form of the series of L(NP), from t^-N to t^N, followed by the
matrix that gives its rows in a basis of that space. For N ≥ 2g + 2 the space embeds the
curve, and quadrics cut it out. So the isomorphisms that take P to Q are the changes of
the parameter t that take the table of P to that of Q.

The *depth* of an entry is its distance from the pivot of its row. The change
t + c t^(k+1) moves no entry of smaller depth than k, and adds a multiple of c to those of
depth k. If one of them moves, the depth is *tame*, and making that entry zero fixes c.
Otherwise c is free. The free changes that keep a table up to some depth are a p-group,
which translates the entries of the next depth; so it is found, depth by depth, by linear
algebra over the prime field. A change is the matrix of the powers of its series.
"""

from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np

from sage_hn.engine.algebra.factoring import irreducible_factors
from sage_hn.engine.algebra.fields import Array, digits, from_digits, from_keys, keys, prime_arithmetic
from sage_hn.engine.kernel.context import Arithmetic
from sage_hn.engine.kernel.linear import echelon, kernel, matmul
from sage_hn.support.progress import Progress


class Step(NamedTuple):
    """The entries of one depth, and changes that keep the smaller ones, with the digits of their translations."""

    entries: Array
    changes: list[Array]
    translations: Array


class Frames:
    """The tables with these increasing pole orders. The last is N, and is prime to the characteristic."""

    def __init__(self, F: Arithmetic, orders: list[int]) -> None:
        self.F, self.prime, self.top, self.width = F, prime_arithmetic(F), orders[-1], 2 * orders[-1] + 1
        self.orders = np.array(orders[::-1])
        self.basis = from_digits(F, self.prime.identity(F.degree))

    def table(self, series: Array) -> Array:
        return echelon(self.F, np.hstack([series, self.F.identity(len(series))]))[0]

    @cached_property
    def _binomials(self) -> Array:
        """A row for each exponent e from -N to N, with the coefficients of (1 + t)^e."""
        rows = np.ones((self.width, self.width), object)
        for j in range(1, self.width):
            rows[:, j] = rows[:, j - 1] * (np.arange(-self.top, self.top + 1) - j + 1) // j
        return from_keys(self.F, (rows % self.F.characteristic).ravel().tolist()).reshape(rows.shape)

    def elementary(self, depth: int, c: Array) -> Array:
        F, count = self.F, (self.width - 1) // depth + 1
        row, j = np.nonzero(np.add.outer(np.arange(self.width), depth * np.arange(count)) < self.width)
        change = F.zeros((self.width, self.width))
        change[row, row + depth * j] = F.multiply(self._binomials[row, j], F.powers(c, count)[j, 0])
        return change

    def changed(self, table: Array, change: Array) -> Array:
        series = matmul(self.F, change.T, table[:, : self.width].T).T
        return echelon(self.F, np.hstack([series, table[:, self.width :]]))[0]

    def scaled(self, table: Array, c: Array) -> Array:
        change = self.F.zeros((self.width, self.width))
        change[np.diag_indices(self.width)] = self.F.powers(c, self.width)[:, 0]
        return self.changed(table, change)

    def _rows(self, depth: int) -> Array:
        """Those with an entry of this depth outside the pivots' columns."""
        return np.flatnonzero((depth - self.orders <= self.top) & ~np.isin(self.orders - depth, self.orders))

    def entries(self, table: Array, depth: int) -> Array:
        rows = self._rows(depth)
        return table[rows, self.top - self.orders[rows] + depth]

    def tame_row(self, depth: int) -> int | None:
        return next((row for row in self._rows(depth).tolist() if int(self.orders[row]) % self.F.characteristic), None)

    def tamed(self, table: Array, depth: int) -> tuple[Array, list[Array]]:
        """The table with a zero at the tame entry of this depth, and the change that made it, if one was needed."""
        if (row := self.tame_row(depth)) is not None:
            column = self.top - self.orders[row] + depth
            if self.F.is_nonzero(entry := table[row, column : column + 1])[0]:
                c = self.F.multiply(entry, self.F.inverse(self.F.integers(self.orders[row : row + 1])))
                return self.changed(table, change := self.elementary(depth, c)), [change]
        return table, []

    def digits(self, entries: Array) -> Array:
        return digits(self.F, entries).ravel()

    def cancelling(self, step: Step, excess: Array) -> list[Array] | None:
        """Changes that together translate by minus the excess, if there are any."""
        found = kernel(self.prime, np.vstack([step.translations, self.digits(excess)]).T)
        if not len(found):
            return None
        return [change for change, n in zip(step.changes, keys(self.prime, found[0])) for _ in range(n)]


class Stabilizer:
    """The changes that keep a table. ``wild`` is a polycyclic sequence for those that start with t."""

    def __init__(self, frames: Frames, table: Array) -> None:
        self.frames, self.table, self.F = frames, table, frames.F
        self.wild: list[Array] = []
        self.steps: dict[int, Step] = {}
        with Progress("Normalizing a parameter", frames.width) as progress:
            for depth in range(1, frames.width):
                self.steps[depth] = self._descend(depth)
                progress.update(depth)

    def _descend(self, depth: int) -> Step:
        frames, F = self.frames, self.F
        self.table = frames.tamed(self.table, depth)[0]
        entries, kept = frames.entries(self.table, depth), []
        step = Step(entries, [], frames.prime.zeros((0, len(entries) * F.degree)))
        # From the deepest on, so that each change that stays keeps its leading term.
        for change in reversed(self.wild):
            moved, factors = frames.tamed(frames.changed(self.table, change), depth)
            translation = F.subtract(frames.entries(moved, depth), entries)
            cancelling = frames.cancelling(step, translation)
            for factor in factors + (cancelling or []):
                change = matmul(F, change, factor)
            if cancelling is None:
                step = Step(
                    entries, [*step.changes, change], np.vstack([step.translations, frames.digits(translation)])
                )
            else:
                kept.append(change)
        self.wild = kept[::-1]
        if frames.tame_row(depth) is None:
            self.wild += [frames.elementary(depth, c) for c in frames.basis[:, None]]
        # Up to its first entry that cannot be zero, the table is then kept by every scaling of t.
        for change in frames.cancelling(step, entries) or []:
            self.table = frames.changed(self.table, change)
        return step._replace(entries=frames.entries(self.table, depth))

    def _scalings(self, depth: int, entries: Array) -> list[Array]:
        """The c for which c^depth times the entries is a translate of ours."""
        frames, F, step = self.frames, self.F, self.steps[depth]
        # The translations are a space over the field that the powers span, which is all of a large one.
        span = frames.basis if F.order > depth**2 else F.powers(from_keys(F, list(range(F.order))), depth + 1)[-1]
        multiples = [frames.digits(F.multiply(entries, c)) for c in span[:, None]]
        found = kernel(frames.prime, np.vstack([*multiples, step.translations, frames.digits(step.entries)]).T)
        if not len(found) or not frames.prime.is_nonzero(found[-1, -1:])[0]:
            return []
        constant = from_digits(F, matmul(frames.prime, found[-1:, : len(span)], digits(F, span)))
        factors = irreducible_factors(F, np.concatenate([constant, F.zeros(depth - 1), F.ones(1)]))
        return [F.negative(factor[:1]) for factor in factors if len(factor) == 2]

    def matches(self, table: Array, start: int = 1, scaling: Array | None = None) -> Iterator[tuple[Array, Array]]:
        """Each scaling of t after which the table can be changed into ours, with the table that it becomes."""
        frames, F = self.frames, self.F
        for depth in range(start, frames.width):
            step, table = self.steps[depth], frames.tamed(table, depth)[0]
            entries = frames.entries(table, depth)
            if scaling is None and F.is_nonzero(step.entries).any():
                for c in self._scalings(depth, entries):
                    yield from self.matches(frames.scaled(table, c), depth, c)
                return
            if (changes := frames.cancelling(step, F.subtract(entries, step.entries))) is None:
                return
            for change in changes:
                table = frames.changed(table, change)
        assert scaling is not None
        yield scaling, table

    def coset(self, table: Array, start: int = 0) -> Iterator[Array]:
        """A matching table under all the wild changes."""
        if start == len(self.wild):
            yield table
            return
        for _ in range(self.F.characteristic):
            yield from self.coset(table, start + 1)
            table = self.frames.changed(table, self.wild[start])
