"""The abelian group of many sparse relations.

A relation is a tuple of generators whose sum is zero. A relation with one
generator left defines it by the others. Whenever there is none, the next generator joins
the *core*. The relations that remain are dense rows in the core, for Hermite's form.
"""

import heapq
from collections.abc import Sequence
from contextlib import nullcontext
from math import gcd

import numpy as np
from sage.all import ZZ, matrix

from sage_hn.engine.algebra.abelian import cyclic_factors, hermite_form, integer_product
from sage_hn.engine.algebra.fields import Array
from sage_hn.engine.kernel.interrupts import postponement, shield

Relation = tuple[int, ...]
#: Definitions with larger coefficients are not used, so that sums of them fit in a word.
LARGEST_COEFFICIENT = 2**36
#: The number of dense rows beyond the size of the core, and how many of them each relation enters.
SPARE_ROWS, SHUFFLES = 16, 6
#: Up to this size, an interrupt can wait for a determinant.
SHORT_DETERMINANT = 200


class Presentation:
    def __init__(self, count: int, relations: Sequence[Relation]) -> None:
        self.count, self.relations = count, relations
        self.core: list[int] = []
        #: The relation that defines each other generator, in the order of the definitions.
        self.definitions: dict[int, int] = {}
        self._eliminate()

    def _eliminate(self) -> None:
        occurrences: list[list[int]] = [[] for _ in range(self.count)]
        for k, relation in enumerate(self.relations):
            for generator in relation:
                occurrences[generator].append(k)
        # For each relation: how many generators are left, their sum, and a bound on the coefficients of the others.
        left, last = list(map(len, self.relations)), list(map(sum, self.relations))
        bounds = [0] * len(left)
        ready, unknown = [(0, k) for k, size in enumerate(left) if size == 1], set(range(self.count))
        in_turn = filter(unknown.__contains__, range(self.count))
        while unknown:
            if ready:
                bound, k = heapq.heappop(ready)
                if not left[k]:
                    continue
                self.definitions[generator := last[k]] = k
            else:
                bound, generator = 1, next(in_turn)
                self.core.append(generator)
            unknown.remove(generator)
            for k in occurrences[generator]:
                left[k] -= 1
                last[k] -= generator
                bounds[k] += bound
                if left[k] == 1 and bounds[k] < LARGEST_COEFFICIENT:
                    heapq.heappush(ready, (bounds[k], k))

    def _extended(self, on_core: Array) -> Array:
        """A row for each generator, from those of the core."""
        rows = np.zeros((self.count, on_core.shape[1]), on_core.dtype)
        rows[self.core] = on_core
        for generator, k in self.definitions.items():
            rows[generator] = -rows[list(self.relations[k])].sum(axis=0)
        return rows

    def _dense_rows(self) -> Array:
        """Random sums of the remaining relations, which mostly generate them."""
        size, generator = len(self.core), np.random.default_rng(len(self.relations))
        expressions = self._extended(np.eye(size, dtype=np.int64))
        rows = np.zeros((size + SPARE_ROWS, size), np.int64)
        remaining = sorted(set(range(len(self.relations))).difference(self.definitions.values()))
        dense = np.array([expressions[list(self.relations[k])].sum(axis=0) for k in remaining]).reshape(-1, size)
        if float(np.abs(dense).max(initial=0)) * SHUFFLES * (len(dense) // len(rows) + 1) >= 2**62:
            rows, dense = rows.astype(object), dense.astype(object)
        for _ in range(SHUFFLES):
            shuffled = generator.permutation(dense) * generator.choice([-1, 1], (len(dense), 1))
            for start in range(0, len(dense), len(rows)):
                part = shuffled[start : start + len(rows)]
                rows[generator.permutation(len(rows))[: len(part)]] += part
        return rows

    def cover(self) -> tuple[list[int], Array] | None:
        """The invariants of a finite group that maps onto this one, and a row for each generator. None if unlucky.

        It is the group of some consequences of the relations, so mostly the group itself.
        """
        rows, size = self._dense_rows(), len(self.core)
        with shield:
            squares = [matrix(ZZ, size, size, part.ravel().tolist()) for part in (rows[:size], rows[-size:])]
        with postponement if size <= SHORT_DETERMINANT else nullcontext():
            multiple = gcd(*(int(square.det()) for square in squares))
        if not multiple:
            return None
        form = hermite_form(rows, [multiple] * size)
        # A column with 1 on the diagonal has no other entry, and its row defines that generator.
        essential = np.flatnonzero(form.diagonal() != 1)
        factors = cyclic_factors(form[np.ix_(essential, essential)], multiple)
        on_core = -integer_product(form[:, essential], factors.logarithms)
        on_core[essential] = factors.logarithms
        return factors.invariants, self._extended(on_core) % np.array(factors.invariants, object)
