"""The minimum distance, between a proved lower bound and the weight of the lightest word found.

Seeded trials look for light words in systematic forms. When they have had their share of the work, the
cheapest of three exhaustive searches raises the lower bound:

- Brouwer and Zimmermann's, through the words of low weight on disjoint information sets;
- through the sets of columns of a check matrix that might be dependent;
- through the hyperplanes that columns of a generator matrix span, which ends the search.

The last two do not grow with the field. The order of the work depends on counts of steps, never on the clock.
"""

import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cached_property, partial
from math import exp, inf, lgamma, log

import numpy as np

from sage_hn.engine.algebra.fields import Array, from_keys
from sage_hn.engine.decoding.position_orders import Fibres
from sage_hn.engine.decoding.systematic import SystematicForm
from sage_hn.engine.kernel.context import Arithmetic
from sage_hn.engine.kernel.light_words import crowded_flats, light_sums
from sage_hn.support.progress import Progress

#: Costs are in nanoseconds, roughly. Trials get this share of the cost of the next exhaustive search.
TRIAL_SHARE = 0.25


class Halt(Exception):
    """The bounds have met, or the time is up."""


def _subsets(n: int, size: int, factor: int = 1) -> float:
    """The number of subsets, times a factor for each element after the first."""
    return exp(min(lgamma(n + 1) - lgamma(size + 1) - lgamma(n - size + 1) + max(size - 1, 0) * log(factor), 600))


class DistanceSearch:
    """``matrix`` gives the smaller of a generator and a check matrix, and the first on a tie.

    ``upper`` is the weight of ``word``, or Singleton's bound while there is none. A search can stop and go on later.
    """

    def __init__(
        self, F: Arithmetic, n: int, k: int, lower: int, matrix: Callable[[], Array], fibres: Callable[[], Fibres]
    ) -> None:
        self.F, self.n, self.k, self.lower, self.upper = F, n, k, lower, n - k + 1
        self.word: Array | None = None
        self._matrix, self._make_fibres, self._random = matrix, fibres, np.random.default_rng(0)
        self._trial_cost, self._credit, self._trials = 2e5 + min(k, n - k) ** 2 * n / 4 + k * (n - k), 0.0, 0
        #: Disjoint parts of information sets, and the weight up to which each set has been searched.
        self._parts: list[Array] = []
        self._searched: dict[int, int] = {}
        self._deadline, self._progress, self._steps = inf, Progress("", 1), 0

    @cached_property
    def _fibres(self) -> Fibres:
        return self._make_fibres()

    @cached_property
    def _scalars(self) -> Array:
        return from_keys(self.F, range(1, self.F.order))

    def run(self, deadline: float = inf) -> None:
        """Until the bounds meet at a word, or ``time.monotonic()`` reaches the deadline."""
        self._deadline = deadline
        with suppress(Halt):
            if self.word is None:
                self._form(np.arange(self.n))
            while True:
                self.tick(0)
                cost, search = min(self._searches(), key=lambda pair: pair[0])
                self._try(TRIAL_SHARE * cost)
                search()

    def tick(self, steps: int) -> None:
        self._steps += steps
        self._progress.update(self._steps)
        if self.lower >= self.upper or time.monotonic() >= self._deadline:
            raise Halt

    def _start(self, label: str, steps: float) -> Progress:
        self._progress, self._steps = Progress(f"{label} (distance {self.lower} to {self.upper})", int(steps)), 0
        return self._progress

    def _keep(self, form: SystematicForm, rows: list[int], scalars: Array) -> None:
        message = self.F.zeros((self.k, 1))
        message[rows, 0] = scalars
        word = form.encode(message)[:, 0]
        self.word, self.upper = word, int(self.F.is_nonzero(word).sum())
        self.tick(0)

    def _form(self, order: Array) -> SystematicForm:
        """The form on the first information set in this order. Its rows count as words found."""
        form = SystematicForm.of_matrix(self.F, self._matrix(), 2 * self.k <= self.n, order)
        weights = self.F.is_nonzero(form.redundancy).sum(axis=1) + 1
        if self.word is None or weights.min() < self.upper:
            self._keep(form, [weights.argmin()], self.F.ones(1))
        return form

    def _first(self, positions: Array | list[int]) -> Array:
        return np.concatenate([np.array(positions, np.intp), np.delete(np.arange(self.n), positions)])

    def _try(self, budget: float) -> None:
        """Fibres, and random information sets with the sums of two rows where those are cheap (Lee and Brickell)."""
        random, pair_cost = self._random, self._sum_cost(2)
        with self._start("Looking for light words", budget / self._trial_cost):
            while self._credit + self._trial_cost <= budget:
                self._credit, self._trials = self._credit + self._trial_cost, self._trials + 1
                if random.random() < max(100 / (100 + self._trials), 0.3):
                    weight = self.lower if random.random() < 0.6 else int(random.integers(self.lower, self.upper))
                    order = self._fibres.order(random, min(weight, self.n - weight))
                    self._form(order[::-1] if 2 * weight < self.n else order)
                else:
                    form = self._form(random.permutation(self.n))
                    if pair_cost < 10 * self._trial_cost:
                        self._credit += pair_cost
                        self._sums(form, 2)
                self._steps = int(self._credit / self._trial_cost)
                self.tick(0)

    def _sum_cost(self, size: int) -> float:
        return _subsets(self.k, size, self.F.order - 1) * (15 + (self.n - self.k) / 4) if size <= self.k else inf

    def _sums(self, form: SystematicForm, size: int) -> None:
        self._summed = form
        light_sums(self.F, form.redundancy, self._scalars, size, self.upper - size, self)

    def sum_found(self, rows: list[int], factors: list[int]) -> int:
        self._keep(self._summed, rows, self._scalars[factors])
        return self.upper - len(rows)

    def _searches(self) -> Iterator[tuple[float, Callable[[], None]]]:
        n, k = self.n, self.k
        yield _subsets(n, self.lower - 1) * (n - k - self.lower + 3) * (20 + n / 4), partial(self._flats, False)
        yield _subsets(n, k - 1) * (40 + 2 * n), partial(self._flats, True)
        sizes = [len(part) for part in self._parts] or [k] * (n // k) + [n % k]
        levels = self._levels(sizes)
        cost = sum(self._trial_cost + self._sum_cost(size) for _, size in levels)
        yield cost, partial(self._information_sets, levels) if self._parts else self._choose_parts

    def _flats(self, generates: bool) -> None:
        form = self._form(np.arange(self.n))
        size, self._in_generator = self.k - 1 if generates else self.lower - 1, generates
        with self._start("Searching sets of positions", _subsets(self.n, size)):
            if generates:
                crowded_flats(self.F, form.generator(), size, self.n - self.upper, self)
            else:
                crowded_flats(self.F, form.checks(), size, size, self)
        self.lower = self.upper if generates else self.lower + 1

    def flat_found(self, columns: list[int]) -> int:
        self._form(self._first(columns)[:: 1 if self._in_generator else -1])
        return self.n - self.upper if self._in_generator else len(columns)

    def _unused_first(self, parts: list[Array]) -> Array:
        return self._first(np.concatenate([np.arange(0), *parts]))[::-1]

    def _choose_parts(self) -> None:
        """Each information set has as many new positions as it can, and its rows have been seen."""
        parts: list[Array] = []
        unused = np.arange(self.n)
        while len(new := np.intersect1d(self._form(self._unused_first(parts)).positions, unused)):
            parts.append(new)
            unused = np.setdiff1d(unused, new)
            self.tick(0)
        self._parts = parts

    def _gain(self, part: int, searched: int) -> int:
        """The least weight, on a part of this size, of a word that its information set has not shown."""
        return max(searched + 1 - (self.k - part), 0)

    def _levels(self, sizes: list[int]) -> list[tuple[int, int]]:
        """The information sets and the weights on them that are left to search, to pass the lower bound."""
        levels: list[tuple[int, int]] = []
        searched = [self._searched.get(j, 1) for j in range(len(sizes))]
        bound = sum(map(self._gain, sizes, searched))
        for weight in range(2, self.k + 1):
            for j, size in enumerate(sizes):
                if bound > self.lower or searched[0] == self.k:
                    return levels
                if searched[j] < weight and self._gain(size, weight):
                    levels += [(j, w) for w in range(searched[j] + 1, weight + 1)]
                    bound += self._gain(size, weight) - self._gain(size, searched[j])
                    searched[j] = weight
        return levels

    def _information_sets(self, levels: list[tuple[int, int]]) -> None:
        with self._start("Searching messages", sum(_subsets(self.k, size, self.F.order - 1) for _, size in levels)):
            for j, size in levels:
                self._sums(self._form(self._unused_first(self._parts[:j])), size)
                self._searched[j] = size
        searched = [self._searched.get(j, 1) for j in range(len(self._parts))]
        bound = sum(map(self._gain, map(len, self._parts), searched))
        self.lower = self.upper if searched[0] == self.k else min(bound, self.upper)
