"""Error correction on unboxed words, a word to a column.

These objects hold arrays only. They pickle without any of Sage's objects, so that
they can work in threads, where Sage's libraries are not safe.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from sage_hn.engine.algebra.fields import Array
from sage_hn.engine.decoding.one_point import Action, OnePointModule, vote_counts
from sage_hn.engine.decoding.spans import Span
from sage_hn.engine.kernel.columns import within_radius, zero_columns
from sage_hn.engine.kernel.context import Arithmetic
from sage_hn.engine.kernel.linear import matmul
from sage_hn.engine.kernel.voting import MajorityVoting


class Ballots:
    """The votes at one place for the code whose checks are some jumps, up to the order ``last`` or to the end."""

    def __init__(self, action: Action, checks: Array, last: int | None = None) -> None:
        self.action, self.flag, self.checks = action, action.flag, Span(action.flag.module, checks)
        self._indices = self.flag.jump_orders(last) - self.flag.origin
        self._is_check = np.zeros(self._indices.max(initial=0) + 1, bool)
        self._is_check[checks - self.flag.origin] = True

    @classmethod
    def of_module(cls, module: OnePointModule, top: int, evaluation: bool, steps: int | None = None) -> "Ballots":
        """For C_L(D, G + top*P) or for its dual, and for so many orders."""
        action, top = (module.dual_action, -top - 1) if evaluation else (module.action, top)
        return cls(action, action.flag.jump_orders(top), None if steps is None else top + steps)

    def least_count(self) -> int:
        """The fewest pairs behind a vote. In the zero code, every word is near enough to zero."""
        counts = vote_counts(self.flag, self.action.ring_orders)[: len(self._indices)]
        return int(counts[~self._is_check[self._indices]].min(initial=2 * self.flag.module.length + 1))

    def kernel(self, distance: int) -> MajorityVoting:
        flag, action = self.flag, self.action
        ring, module = (action.ring_values, action.ring_orders), flag.module.first - flag.origin
        relations = flag.relations(), flag.ends - flag.origin
        return MajorityVoting(
            flag.F, *ring, module, *relations, *action.products, self._is_check, self._indices, distance
        )

    def advance(self, kernel: MajorityVoting, syndromes: Array, erasures: Array) -> tuple[Array, Array]:
        """From the errors' syndromes at the checks, words that have theirs up to the last order, where found."""
        completed, found = kernel.complete(syndromes, erasures)
        return self.flag.solve(completed), found


class Voting:
    """Majority voting along a path of codes. Each leg ends at the code where the next starts, and the last at zero.

    It corrects t errors and e erasures if 2t + e < ``distance``, the order bound of the path.
    """

    def __init__(self, legs: list[Ballots]) -> None:
        self.F, self.legs, self.distance = legs[0].flag.F, legs, min(leg.least_count() for leg in legs)

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_kernels"}

    @cached_property
    def _kernels(self) -> list[MajorityVoting]:
        return [leg.kernel(self.distance) for leg in self.legs]

    def prepare(self) -> None:
        """Build the tables now, not for the first word with an error."""
        assert self._kernels and all(leg.flag.dual for leg in self.legs)

    def decode(self, words: Array, erasures: Array) -> tuple[Array, Array]:
        """The codewords, and which of them were found."""
        syndromes = self.legs[0].checks.syndromes(words)
        clean = zero_columns(self.F, syndromes)
        if not (count := np.count_nonzero(clean)):
            return self._correct(words, erasures, syndromes)
        found = erasures.sum(axis=0) < self.distance if np.count_nonzero(erasures) else clean
        if count < len(clean):
            damaged = ~clean
            parts, words = [array[:, damaged] for array in (words, erasures, syndromes)], words.copy()
            words[:, damaged], found[damaged] = self._correct(*parts)
        return words, found

    def _correct(self, words: Array, erasures: Array, syndromes: Array) -> tuple[Array, Array]:
        errors, found = self.legs[0].advance(self._kernels[0], syndromes, erasures)
        for leg, kernel in zip(self.legs[1:], self._kernels[1:]):
            errors, success = leg.advance(kernel, leg.checks.syndromes(errors), erasures)
            found &= success
        return self.F.subtract(words, errors), found & within_radius(self.F, errors, erasures, self.distance)


@dataclass
class VotingAroundPlace:
    """A decoder that votes at one of the code's own places, which is number ``position``.

    If the symbol there is right, the rest is a word of the shortened code, whose
    distance is as large. If not, the punctured code has one error less to correct.
    """

    F: Arithmetic
    position: int
    #: Both are None if the code has no other place.
    shortened: Voting | None
    punctured: Voting | None
    #: A codeword, and a parity check, with a one at the position. There is at least one of the two.
    codeword: Array | None
    check: Array | None

    @property
    def distance(self) -> int:
        if self.check is None:
            return 1
        if self.shortened is None or self.punctured is None:
            return 3
        if self.codeword is None:
            return self.shortened.distance
        return min(self.shortened.distance, self.punctured.distance + 1)

    def prepare(self) -> None:
        for voting in filter(None, (self.shortened, self.punctured)):
            voting.prepare()

    def _decode_rest(self, voting: Voting | None, words: Array, erasures: Array) -> tuple[Array, Array]:
        """Decode the other symbols, and put zero at the position."""
        result, found = self.F.zeros(words.shape), np.ones(words.shape[1], bool)
        if voting is not None:
            rest = np.arange(len(words)) != self.position
            result[rest], found = voting.decode(words[rest], erasures[rest])
        return result, found

    def decode(self, words: Array, erasures: Array) -> tuple[Array, Array]:
        F, here = self.F, slice(self.position, self.position + 1)
        offset = F.zeros(words.shape) if self.codeword is None else matmul(F, self.codeword[:, None], words[here])
        codewords, found = self._decode_rest(self.shortened, F.subtract(words, offset), erasures)
        codewords = F.add(codewords, offset)
        found &= within_radius(F, F.subtract(words, codewords), erasures, self.distance)
        if self.check is not None and not found.all():
            left = ~found
            words, erasures = words[:, left], erasures[:, left]
            second, second_found = self._decode_rest(self.punctured, words, erasures)
            second[here] = F.negative(matmul(F, self.check[None, :], second))
            codewords[:, left] = second
            found[left] = second_found & within_radius(F, F.subtract(words, second), erasures, self.distance)
        return codewords, found


Corrector = Voting | VotingAroundPlace
