"""How large a factor base must be, and what a search for relations in it will cost.

The factor base is all the places of degree at most R. Two consequences of Weil's theorem
make the result a proof. The base generates every class if N_r > (2g - 2) q^(r/2) for some
r ≤ R, since the sum of a character over those N_r points is at most that, unless the
character is trivial in degree zero. And N_1, ..., N_R give the class number, through
Euler's product, within a factor below 2.
"""

from dataclasses import dataclass
from math import gcd, log

import numpy as np

from sage_hn.engine.algebra.fields import Array
from sage_hn.engine.arithmetic.counting import count_places, counting_cost
from sage_hn.engine.riemann_roch.model import Model
from sage_hn.support.guard import within_limit

#: The most that the rest of Euler's product may change log h. It is below log(2)/2.
EULER_ERROR = 0.3
#: Relations sought for each place, and what a place and a pencil cost beside the sieve, in field operations.
EXCESS, PLACE_COST, PENCIL_COST = 3, 5_000_000, 50_000
#: The dimension of the systems that are sieved, for the estimate.
SIEVE_DIMENSION = 16
#: For an estimate: the most operations in a count, and the size of a factor base past which none larger is weighed.
QUICK_COUNT, HOPELESS = 10**7, 10**8


def squarefree_counts(numbers: list[int], top: int, q: int = 1) -> Array:
    """About how many sets of places have each degree n up to ``top``, over q^n, from the numbers of places."""
    counts = np.eye(1, top + 1)[0]
    for degree, number in enumerate(numbers, 1):
        factor, k = np.eye(1, top + 1)[0], np.arange(top // degree)
        factor[degree::degree] = np.cumprod((float(number) - k).clip(0) / (k + 1) / float(q**degree))
        counts = np.convolve(counts, factor)[: top + 1]
    return counts


def adjoint_degree(model: Model) -> int:
    """That of the adjoints to sieve. Many of them pass through any reduced divisor."""
    return model.degree - 3 - -(model.genus + 12) // model.degree


def series_degree(model: Model) -> int:
    """The degree of the series that those adjoints cut."""
    return adjoint_degree(model) * model.degree - 2 * model.delta


@dataclass(frozen=True)
class Plan:
    """``numbers[d - 1]`` is the number of places of degree d, for d up to R."""

    q: int
    genus: int
    numbers: list[int]

    def _points(self, r: int) -> int:
        return sum(d * number for d, number in enumerate(self.numbers, 1) if r % d == 0)

    def _log_class_number(self) -> float:
        terms = ((self._points(r) - 1 - self.q**r) / (r * self.q**r) for r in range(1, len(self.numbers) + 1))
        return self.genus * log(self.q) + sum(terms)

    def is_conclusive(self) -> bool:
        q, g, r = self.q, self.genus, len(self.numbers)
        error = 2 * g * q ** (-(r + 1) / 2) / ((r + 1) * (1 - q**-0.5))
        has_degree_one = gcd(*(d for d, number in enumerate(self.numbers, 1) if number)) == 1
        generates = any(self._points(s) ** 2 > (2 * g - 2) ** 2 * q**s for s in range(1, r + 1))
        return has_degree_one and generates and error < EULER_ERROR

    def is_class_number(self, multiple: int) -> bool:
        """For a multiple of the class number."""
        return log(multiple) < self._log_class_number() + EULER_ERROR

    def pencils_for_a_relation(self) -> int:
        """The moving part of a pencil has degree g + 1, and a class of that degree is one pencil."""
        share = max(squarefree_counts(self.numbers, self.genus + 1, self.q)[-1], 1e-100)
        return 1 << max(round((self._log_class_number() - (self.genus + 1) * log(self.q) - log(share)) / log(2)), 0)

    def cost(self) -> int:
        """About how many field operations it takes."""
        size = sum(self.numbers)
        pencil = PENCIL_COST + 2 * SIEVE_DIMENSION * size * len(self.numbers)
        return size * (PLACE_COST + EXCESS * self.pencils_for_a_relation() * pencil)

    def guessed_next(self) -> "Plan":
        r = len(self.numbers) + 1
        return Plan(self.q, self.genus, [*self.numbers, self.q**r // r])

    def counted_next(self, model: Model) -> "Plan":
        r = len(self.numbers) + 1
        return Plan(self.q, self.genus, [*self.numbers, (count_places(model, r) - self._points(r)) // r])


def _is_best(plan: Plan, model: Model) -> bool:
    """It must also have room for many zeros of an adjoint."""
    roomy = sum(d * number for d, number in enumerate(plan.numbers, 1)) >= 2 * series_degree(model)
    if not (roomy and plan.is_conclusive()):
        return False
    return sum(plan.numbers) > HOPELESS or plan.cost() <= plan.guessed_next().cost()


def sieving_cost(model: Model) -> int:
    """The cost of the cheapest plan, with guesses for the counts that would take time."""
    plan = Plan(model.F.order, model.genus, [])
    while not _is_best(plan, model):
        is_quick = counting_cost(model, len(plan.numbers) + 1) <= QUICK_COUNT
        plan = plan.counted_next(model) if is_quick else plan.guessed_next()
    return plan.cost()


def cheapest_plan(model: Model) -> Plan:
    within_limit("search", sieving_cost(model), "the number of operations for the class group")
    plan = Plan(model.F.order, model.genus, [])
    while not _is_best(plan, model):
        plan = plan.counted_next(model)
    return plan
