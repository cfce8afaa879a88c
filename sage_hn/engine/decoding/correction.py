"""Error correction on unboxed words.

These objects hold arrays only. They pickle without any of Sage's objects, so that
they can work in threads, where Sage's libraries are not safe.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from sage_hn.engine.algebra.fields import Array
from sage_hn.engine.decoding.one_point import OnePointModule, vote_counts
from sage_hn.engine.kernel.context import Arithmetic
from sage_hn.engine.kernel.flag import Flag
from sage_hn.engine.kernel.linear import matmul
from sage_hn.engine.kernel.voting import MajorityVoting


class Voting:
    """Majority voting for the words orthogonal to the flag's elements at some jumps.

    It corrects t errors and e erasures if 2t + e < ``distance``, the order bound.
    """

    def __init__(self, flag: Flag, ring_values: Array, ring_orders: Array, is_check: Array) -> None:
        self.F = flag.F
        self._arguments = flag, ring_values, ring_orders, is_check
        # In the zero code, every word is near enough to zero.
        self.distance = int(vote_counts(flag, ring_orders)[~is_check].min(initial=2 * flag.points + 1))
        self._kernel = MajorityVoting(flag, ring_values, ring_orders, flag.jump_orders()[is_check], self.distance)

    @classmethod
    def of_module(cls, module: OnePointModule, top: int, evaluation: bool) -> "Voting":
        """For C_L(D, G + top*P) or for its dual."""
        flag = module.dual_flag if evaluation else module.flag
        last = -top - 1 if evaluation else top
        is_check = np.array([order <= last for order in flag.jump_orders().tolist()])
        return cls(flag, module.ring_values, module.ring_orders, is_check)

    def __reduce__(self) -> tuple[Any, ...]:
        return Voting, self._arguments

    def decode(self, words: Array, erasures: Array) -> tuple[Array, Array]:
        """The codewords, and which of them were found."""
        return self._kernel.decode(words, erasures)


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

    def _decode_rest(self, voting: Voting | None, words: Array, erasures: Array) -> tuple[Array, Array]:
        """Decode the other symbols, and put zero at the position."""
        result, found = self.F.zeros(words.shape), np.ones(len(words), bool)
        if voting is not None:
            rest = np.arange(words.shape[1]) != self.position
            result[:, rest], found = voting.decode(words[:, rest], erasures[:, rest])
        return result, found

    def _within_radius(self, codewords: Array, words: Array, erasures: Array) -> Array:
        errors = self.F.is_nonzero(self.F.subtract(words, codewords)) & ~erasures
        return 2 * errors.sum(axis=1) + erasures.sum(axis=1) < self.distance

    def decode(self, words: Array, erasures: Array) -> tuple[Array, Array]:
        F, here = self.F, slice(self.position, self.position + 1)
        offset = F.zeros(words.shape) if self.codeword is None else matmul(F, words[:, here], self.codeword[None, :])
        codewords, found = self._decode_rest(self.shortened, F.subtract(words, offset), erasures)
        codewords = F.add(codewords, offset)
        found &= self._within_radius(codewords, words, erasures)
        if self.check is not None and not found.all():
            left = ~found
            second, second_found = self._decode_rest(self.punctured, words[left], erasures[left])
            second[:, here] = F.negative(matmul(F, second, self.check[:, None]))
            codewords[left] = second
            found[left] = second_found & self._within_radius(second, words[left], erasures[left])
        return codewords, found


Corrector = Voting | VotingAroundPlace
