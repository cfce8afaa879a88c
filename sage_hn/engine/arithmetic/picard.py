"""The group of the divisor classes of degree zero.

Fix a *base place* P of least degree e. Divisors modulo P and functions are the ideal
classes of the ring with poles at P only, and the classes of degree zero are those whose
ideals have a degree divisible by e. An element is an ideal E of least degree in its
class, which is below g + e, and stands for E - (deg E / e) P. One operation, the
residual s * J / I, gives the group law.

If P is rational, E is unique. Otherwise, over a finite field, the class is moved by fixed
divisors until it has only one ideal of least degree, and is then moved back.
"""

import itertools
from collections.abc import Callable, Hashable, Iterable, Iterator
from functools import lru_cache

import numpy as np

from sage_hn.engine.algebra.fields import digits, keys
from sage_hn.engine.arithmetic.draws import least_place, places_in_turn
from sage_hn.engine.arithmetic.one_point_ring import OnePointRing
from sage_hn.engine.kernel.interrupts import shield
from sage_hn.engine.kernel.linear import echelon
from sage_hn.engine.kernel.residuals import Rows
from sage_hn.engine.kernel.series import Series
from sage_hn.engine.riemann_roch import enumeration
from sage_hn.engine.riemann_roch.model import REMEMBERED, Model
from sage_hn.engine.riemann_roch.plane_branch import Cycle, cycle_sum
from sage_hn.support.guard import within_limit
from sage_hn.support.progress import Progress

#: A sum of classes is taken to grow without bound once it has many more bits than this, and than its terms.
SMALL_HEIGHT = 4096


class Picard:
    """Elements are ``Rows``, which never change. Compare them by ``equal`` or by ``key``."""

    def __init__(self, model: Model) -> None:
        self.model, self.F, self.base = model, model.F, least_place(model)
        self.ring = OnePointRing(model, self.base)
        self.zero, self._residual = self.ring.ideals.unit, self.ring.ideals.residual
        self._prime = lru_cache(REMEMBERED)(self.ring.prime)
        self._moves: list[Rows] = []
        #: About how long a sum takes, in field operations.
        self.cost = 50_000 + 100 * self.ring.rank * model.genus**2

    def negative(self, a: Rows) -> Rows:
        return self._residual(a, self.zero)

    def subtract(self, a: Rows, b: Rows) -> Rows:
        """Two residuals, where a sum takes three: to add one element many times, subtract its negative."""
        return self._residual(self._residual(a, b), self.zero)

    def add(self, a: Rows, b: Rows) -> Rows:
        return self.subtract(a, self.negative(b))

    def is_zero(self, a: Rows) -> bool:
        return not a.degree

    def equal(self, a: Rows, b: Rows) -> bool:
        return self.key(a) == self.key(b) if self.base.degree == 1 else self.is_zero(self.subtract(a, b))

    def multiply(self, a: Rows, n: int) -> Rows:
        return self.combination([(a, n)])

    def combination(self, terms: Iterable[tuple[Rows, int]]) -> Rows:
        """The sum of the n * a, for ideals a of any degree."""
        total, terms = self.zero, list(terms)
        bits = max((abs(int(n)).bit_length() for _, n in terms), default=0)
        with Progress("Adding classes", bits) as progress:
            for done, total in enumerate(self.partial_sums(terms)):  # noqa: B007
                progress.update(done)
        return total

    def partial_sums(self, terms: list[tuple[Rows, int]]) -> Iterator[Rows]:
        """The sum with the leading bits of the coefficients, for one more bit each time.

        If the whole sum has finite order, these have bounded height.
        """
        opposites = [(self.negative(a) if n > 0 else a, abs(int(n))) for a, n in terms if n]
        bounded = len(opposites) ** 2 * (SMALL_HEIGHT + 16 * max((self._height(a) for a, _ in opposites), default=0))
        total = self.zero
        for bit in reversed(range(max((n.bit_length() for _, n in opposites), default=0))):
            if (height := self._height(total)) > bounded:
                # Each doubling of a class of infinite order gives four times the digits.
                within_limit("precision", height * 3 // 10 << 2 * bit + 2, "the number of digits in this class")
            total = self.add(total, total)
            for opposite, n in opposites:
                if n >> bit & 1:
                    total = self.subtract(total, opposite)
            yield total

    def _height(self, a: Rows) -> int:
        """The most bits in a coefficient, in characteristic zero."""
        if self.F.order:
            return 0
        with shield:
            return max(number.height().nbits() for number in digits(self.F, a.matrix.ravel()).flat)

    def terms(self, cycle: Cycle) -> list[tuple[Rows, int]]:
        return [(self._prime(place), n) for place, n in sorted(cycle.items()) if place != self.base]

    def of_cycle(self, cycle: Cycle) -> Rows:
        """The class of a divisor, less the multiple of the base place that has its degree."""
        return self.combination(self.terms(cycle))

    def cycle(self, a: Rows) -> Cycle:
        """A divisor of degree zero in the class: that of the reduced form."""
        a = self.reduced(a)
        return cycle_sum(self.ring.cycle(a), {self.base: a.degree // self.base.degree}, -1) if a.degree else {}

    def cycles_in_turn(self) -> Iterator[Cycle]:
        """A fixed sequence of divisors of degree zero, whose classes generate the group over a finite field."""
        for place in places_in_turn(self.model):
            if place != self.base and place.degree % self.base.degree == 0:
                yield {place: 1, self.base: -place.degree // self.base.degree}

    def generators_in_turn(self) -> Iterator[Rows]:
        return map(self.of_cycle, self.cycles_in_turn())

    def elements(self, count: int, order: Callable[[], int]) -> list[Rows]:
        """Some distinct classes over a finite field, or all. The order is asked for only if that may be all."""
        found = {self.key(self.zero): self.zero}
        for a in self.generators_in_turn():
            if len(found) >= count or (self.key(a) in found and len(found) == order()):
                break
            subgroup, multiple = list(found.values()), a
            while len(found) < count and self.key(multiple) not in found:
                found |= {self.key(c): c for c in (self.subtract(multiple, b) for b in subgroup)}
                multiple = self.add(multiple, a)
        return list(found.values())[:count]

    def random_element(self) -> Rows:
        """A nearly uniform class over a finite field, drawn with Sage's random state."""
        g, q, degree = self.model.genus, self.F.order, self.base.degree
        # By Weil's bound, a character's mean on the places of this degree is at most about q^(-degree/4).
        while q**degree < (2 * g + 2) ** 4:
            degree += self.base.degree
        total = self.zero
        for _ in range(2 * g // degree + 3):
            while (place := enumeration.random_place(self.model, degree)) is None:
                degree += self.base.degree
            total = self.subtract(total, self.ring.prime(place))
        return total

    def _move(self, k: int) -> Rows:
        """Minus the k-th sum of the first places whose degree is -g modulo e."""
        if k >= len(self._moves):
            sums = itertools.accumulate(map(self._prime, places_in_turn(self.model)), self.subtract, initial=self.zero)
            fitting = (total for total in sums if (total.degree - self.model.genus) % self.base.degree == 0)
            self._moves = list(itertools.islice(fitting, 2 * k + 2))
        return self._moves[k]

    def _least_members(self, a: Rows) -> int:
        """The dimension of the members of least pole order. If it is 1, the class alone decides ``negative(a)``."""
        weights = [index // self.base.degree for index in a.leading_indices()]
        return weights.count(min(weights))

    def reduced(self, a: Rows) -> Rows:
        """The one ideal that stands for the class. There is none over a number field if P is not rational."""
        if self.base.degree == 1 or not self.F.order or self.is_zero(a):
            return a
        k = 0
        while self._least_members(moved := self._residual(self._move(k), a)) > 1:
            k += 1
        return self.negative(self.subtract(self.negative(moved), self._move(k)))

    def key(self, a: Rows) -> Hashable:
        """Equal for equal classes. It tells classes apart wherever there is a reduced form."""
        if self.base.degree == 1 or self.F.order:
            a = self.reduced(a)
        elif self._least_members(a) == 1:
            a = self.negative(a)
        else:
            return self._least_quotient(a)
        basis = a.matrix[:, : a.longest]
        return keys(self.F, basis.ravel()) if self.F.boxed else basis.tobytes()

    def _least_quotient(self, a: Rows) -> Hashable:
        """An invariant of the class: the quotient of the two least members that vanish most, over the field of P."""
        branch, length = self.ring.branch, self.model.genus + self.base.degree
        numerators, denominator = self.ring.functions(a)
        least = numerators.combine(self.F.identity(numerators.size)[: self._least_members(a)])
        start = -(min(a.leading_indices()) // self.base.degree)
        rows = echelon(branch.F, branch.quotient_windows(least, denominator, start, start + 2 * length))[0]
        quotient = Series(branch.F, rows[-2]).over(Series(branch.F, rows[-1]))
        return keys(branch.F, np.delete(quotient.unit[:length], -quotient.valuation))


def picard(model: Model) -> Picard:
    return model.kept("picard", lambda: Picard(model))
