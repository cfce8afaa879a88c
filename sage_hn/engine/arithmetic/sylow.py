"""Orders, generators and logarithms in a Jacobian over a finite field, by group operations alone.

This is the method of Pohlig and Hellman: one prime l at a time, and one digit in base l
at a time, each by baby steps and giant steps among the elements of order l.
"""

from collections.abc import Hashable, Iterator
from functools import cached_property
from math import isqrt, prod

import numpy as np
from sage.all import ZZ

from sage_hn.engine.algebra.abelian import cyclic_factors
from sage_hn.engine.arithmetic.picard import Picard
from sage_hn.engine.kernel.residuals import Rows
from sage_hn.support.guard import within_limit
from sage_hn.support.progress import Progress

FEW_STEPS, MOST_BABY_STEPS = 64, 1 << 21


def prime_powers(n: int) -> list[tuple[int, int]]:
    return [(int(prime), int(prime**power)) for prime, power in ZZ(n).factor()]


def _multiples(group: Picard, a: Rows, prime: int) -> list[Rows]:
    """a, prime * a, prime^2 * a, ... while they are not zero."""
    found = []
    while not group.is_zero(a):
        found.append(a)
        a = group.multiply(a, prime)
    return found


def order_of(group: Picard, a: Rows, multiple: int) -> int:
    """The order of an element, given a multiple of it."""
    parts = ((prime, group.multiply(a, multiple // power)) for prime, power in prime_powers(multiple))
    return prod(prime ** len(_multiples(group, part, prime)) for prime, part in parts)


def _box(group: Picard, start: Rows, steps: list[Rows], counts: list[int]) -> Iterator[Rows]:
    """start - Σ c_i steps_i for all 0 ≤ c_i < counts_i, in lexicographic order."""
    if not steps:
        yield start
        return
    for _ in range(counts[0]):
        yield from _box(group, start, steps[1:], counts[1:])
        start = group.subtract(start, steps[0])


def multiple_of_small_order(group: Picard, a: Rows) -> int | None:
    """A multiple of the order, found without the class number if the order is at most FEW_STEPS^2."""
    babies = {group.key(b): k for k, b in enumerate(_box(group, group.zero, [a], [FEW_STEPS]))}
    step = group.multiply(a, FEW_STEPS)
    for k, giant in enumerate(_box(group, step, [group.negative(step)], [FEW_STEPS]), 1):
        if (found := babies.get(group.key(giant))) is not None:
            return k * FEW_STEPS + found
    return None


class PrimaryGroup:
    """The direct sum of the cyclic groups of ``generators``, whose ``orders`` are increasing powers of the prime."""

    def __init__(self, group: Picard, prime: int, generators: list[Rows], orders: list[int]) -> None:
        self.group, self.prime, self.generators, self.orders = group, prime, generators, orders

    @cached_property
    def _steps(self) -> tuple[dict[Hashable, int], list[int], list[Rows], list[int]]:
        """The numbers of the baby steps by their keys, and their box. Then the giant steps, and their box."""
        group, prime, size = self.group, self.prime, self.prime ** len(self.orders)
        room = min(isqrt(size), MOST_BABY_STEPS)
        within_limit("search", size // room * group.cost, "the number of operations for a logarithm")
        socle = [group.multiply(a, order // prime) for a, order in zip(self.generators, self.orders)]
        babies: list[int] = []
        for _ in socle:
            babies.append(min(prime, room // prod(babies)))
        table = {}
        with Progress("Taking baby steps", room) as progress:
            for number, a in enumerate(_box(group, group.zero, list(map(group.negative, socle)), babies)):
                table[group.key(a)] = number
                progress.update(number)
        return table, babies, list(map(group.multiply, socle, babies)), [-(-prime // count) for count in babies]

    def _digits(self, a: Rows) -> list[int] | None:
        """The coordinates of an element of prime order, in the multiples of the generators that have that order."""
        table, babies, steps, giants = self._steps
        with Progress("Taking giant steps", prod(giants)) as progress:
            for number, rest in enumerate(_box(self.group, a, steps, giants)):
                if (found := table.get(self.group.key(rest))) is not None:
                    digits = []
                    for baby, giant in zip(babies[::-1], giants[::-1]):
                        (found, low), (number, high) = divmod(found, baby), divmod(number, giant)
                        digits.append((low + baby * high) % self.prime)
                    return digits[::-1]
                progress.update(number)
        return None

    def log(self, a: Rows) -> list[int] | None:
        """The coordinates of an element whose order is a power of the prime, or None if it is not in this group."""
        total = [0] * len(self.orders)
        while multiples := _multiples(self.group, a, self.prime):
            order, digits = self.prime ** len(multiples), self._digits(multiples[-1])
            if digits is None or any(digit and d < order for digit, d in zip(digits, self.orders)):
                return None
            part = [digit * d // order for digit, d in zip(digits, self.orders)]
            a = self.group.subtract(a, self.group.combination(zip(self.generators, part)))
            total = [(c + k) % d for c, k, d in zip(total, part, self.orders)]
        return total

    def extended(self, a: Rows, exponent: int) -> "PrimaryGroup":
        """The group that it generates with one more element."""
        index, multiple = 1, a
        while (coordinates := self.log(multiple)) is None:
            index, multiple = index * self.prime, self.group.multiply(multiple, self.prime)
        if index == 1:
            return self
        relations = np.diag(np.array([*self.orders, -index], object))
        relations[-1, :-1] = coordinates
        factors = cyclic_factors(relations, exponent)
        generators = [self.group.combination(zip([*self.generators, a], row)) for row in factors.generators]
        return PrimaryGroup(self.group, self.prime, generators, factors.invariants)


class SylowSum:
    """A group as the sum of its Sylow subgroups.

    It is the whole group, of the given order, or that of some classes which the given number kills.
    """

    def __init__(self, group: Picard, order: int, classes: list[Rows] | None = None) -> None:
        self.group, self.order = group, order
        self.parts = {power: self._sylow(prime, power, classes) for prime, power in prime_powers(order)}
        # The last generator is the sum of the last ones of all the parts, and so on.
        positions = range(-max((len(part.orders) for part in self.parts.values()), default=0), 0)
        reaching = {k: [part for part in self.parts.values() if len(part.orders) >= -k] for k in positions}
        self.invariants = [prod(part.orders[k] for part in reaching[k]) for k in positions]
        self.generators = [group.combination((part.generators[k], 1) for part in reaching[k]) for k in positions]

    def _sylow(self, prime: int, power: int, classes: list[Rows] | None) -> PrimaryGroup:
        part = PrimaryGroup(self.group, prime, [], [])
        for a in self.group.generators_in_turn() if classes is None else classes:
            part = part.extended(self.group.multiply(a, self.order // power), power)
            if classes is None and prod(part.orders) == power:
                break
        return part

    def log(self, a: Rows) -> list[int] | None:
        if not self.group.is_zero(self.group.multiply(a, self.order)):
            return None
        total = [0] * len(self.invariants)
        for power, part in self.parts.items():
            # This is 1 modulo the power of the prime, and 0 modulo the rest of the order.
            projector = self.order // power * pow(self.order // power, -1, power)
            if (coordinates := part.log(self.group.multiply(a, projector))) is None:
                return None
            for k in range(-len(coordinates), 0):
                total[k] += projector * coordinates[k]
        return [c % d for c, d in zip(total, self.invariants)]
