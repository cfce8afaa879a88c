"""The class number, and the structure of the class group, over a finite field.

Index calculus needs all the rational places. So over a large field, and in genus up to 2,
the group comes from L(1) and group operations. Either way the generators are made from a
fixed sequence of places, by the relations among those, and depend on no search.
"""

from typing import Any, Protocol

from sage_hn import limits
from sage_hn.engine.algebra.abelian import Span
from sage_hn.engine.arithmetic.factor_base import cheapest_plan, sieving_cost
from sage_hn.engine.arithmetic.index_calculus import IndexCalculus
from sage_hn.engine.arithmetic.l_polynomial import l_polynomial, l_polynomial_cost
from sage_hn.engine.arithmetic.picard import picard
from sage_hn.engine.arithmetic.sylow import SylowSum
from sage_hn.engine.kernel.residuals import Rows
from sage_hn.engine.riemann_roch.model import Model

#: The largest field for index calculus. The generators that users get depend on it, so it must stay.
LARGEST_FIELD = 4096
#: The sieve works on long vectors, so about this many of its operations take the time of one for the L-polynomial.
SIEVE_SPEED = 16


class Structure(Protocol):
    """A finite group of classes, as a product of cyclic groups. ``log`` gives None for a class outside."""

    invariants: list[int]
    generators: list[Rows]

    def log(self, a: Rows) -> list[int] | None: ...


class SievedGroup:
    """The classes of degree zero, within the group that index calculus finds."""

    def __init__(self, model: Model, calculus: IndexCalculus) -> None:
        self.group, self.calculus = picard(model), calculus
        cycles, candidates = [], self.group.cycles_in_turn()
        logarithms: list[Any] = []
        self.span = Span([], calculus.invariants)
        while self.span.order < calculus.class_number:
            logarithm = calculus.log(cycle := next(candidates))
            if (larger := Span([*logarithms, logarithm], calculus.invariants)).order > self.span.order:
                self.span = larger
                cycles.append(cycle)
                logarithms.append(logarithm)
        classes = list(map(self.group.of_cycle, cycles))
        self.invariants = self.span.factors.invariants
        self.generators = [self.group.combination(zip(classes, row)) for row in self.span.factors.generators]

    def log(self, a: Rows) -> list[int] | None:
        return self.span.log(self.calculus.log(self.group.cycle(a)))


def _is_for_index_calculus(model: Model) -> bool:
    return model.genus > 2 and model.F.order <= LARGEST_FIELD


def prefers_sieving(model: Model, other_cost: int) -> bool:
    """Whether index calculus serves, is within the limit, and is cheaper than some other route."""
    if not _is_for_index_calculus(model):
        return False
    return model.kept("sieving cost", lambda: sieving_cost(model)) <= min(limits.search, other_cost)


def _index_calculus(model: Model, executor: Any) -> IndexCalculus:
    calculus = model.kept("index calculus", lambda: IndexCalculus(model, cheapest_plan(model), executor))
    model.kept("class number", lambda: calculus.class_number)
    return calculus


def class_number(model: Model, executor: Any = None) -> int:
    """From L(1) or from index calculus, whichever promises to be cheaper."""

    def compute() -> int:
        if prefers_sieving(model, SIEVE_SPEED * l_polynomial_cost(model)):
            return _index_calculus(model, executor).class_number
        return sum(l_polynomial(model, executor))

    return model.kept("class number", compute)


def class_group(model: Model, executor: Any = None) -> Structure:
    def compute() -> Structure:
        if _is_for_index_calculus(model):
            return SievedGroup(model, _index_calculus(model, executor))
        return SylowSum(picard(model), class_number(model, executor))

    return model.kept("class group", compute)
