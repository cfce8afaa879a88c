"""Relations among given classes: being principal, orders, and the subgroup that some generate.

Over a number field, a relation that fails modulo a prime is false, and one that holds
there is checked in the Jacobian itself.
"""

from math import isqrt, lcm, prod
from typing import Any

from sage_hn import limits
from sage_hn.engine.algebra.abelian import Span
from sage_hn.engine.arithmetic.class_groups import Structure, class_group, class_number, prefers_sieving
from sage_hn.engine.arithmetic.cycles import cycle_combination
from sage_hn.engine.arithmetic.good_reduction import reductions
from sage_hn.engine.arithmetic.picard import picard
from sage_hn.engine.arithmetic.sylow import SylowSum, multiple_of_small_order, order_of
from sage_hn.engine.kernel.residuals import Rows
from sage_hn.engine.riemann_roch.brill_noether import dimension
from sage_hn.engine.riemann_roch.model import Model
from sage_hn.engine.riemann_roch.plane_branch import Cycle, cycle_degree, cycle_sum

#: Modulo a prime of this size, a class of infinite order hardly ever vanishes.
LARGE_PRIME = 1 << 29


def is_principal(model: Model, cycle: Cycle) -> bool:
    if cycle_degree(cycle) or not model.genus:
        return not cycle_degree(cycle)
    # Doubling gains only on large coefficients, and the Jacobian itself starts from a space of degree 3g.
    poles = {place: n for place, n in cycle.items() if n > 0}
    if cycle_degree(poles) <= 3 * (model.genus + sum(place.degree for place in poles)):
        return dimension(model, cycle) == 1
    if model.F.order:
        return picard(model).is_zero(picard(model).of_cycle(cycle))
    verdicts = (is_principal(reduced, image) for reduced, (image,) in reductions(model, [cycle], LARGE_PRIME))
    if not next(verdicts):
        return False
    # The sums stay small if it is principal. If not they soon grow, and so further primes are asked on the way.
    group = picard(model)
    for step, total in enumerate(group.partial_sums(group.terms(cycle)), 1):  # noqa: B007
        if step & (step - 1) == 0 and not next(verdicts):
            return False
    return group.is_zero(total)


def class_order(model: Model, a: Rows, executor: Any = None) -> int | None:
    """None if it is infinite."""
    group = picard(model)
    if group.is_zero(a):
        return 1
    if model.F.order:
        return order_of(group, a, multiple_of_small_order(group, a) or class_number(model, executor))
    reduced, (image,) = next(reductions(model, [cycle := group.cycle(a)]))
    order = class_order(reduced, picard(reduced).of_cycle(image))
    return order if order and is_principal(model, cycle_sum({}, cycle, order)) else None


def _group_around(model: Model, classes: list[Rows], executor: Any) -> Structure:
    """Over a finite field: the whole group, by index calculus, or just that of the classes, by baby steps."""
    group = picard(model)
    sizes = (order_of(group, a, n) if (n := multiple_of_small_order(group, a)) else limits.search**2 for a in classes)
    if prefers_sieving(model, isqrt(prod(sizes)) * group.cost):
        return class_group(model, executor)
    return SylowSum(group, lcm(*(class_order(model, a, executor) or 0 for a in classes)), classes)


class Subgroup:
    """The subgroup that some classes generate, which must be finite. It is a ``Structure``."""

    def __init__(self, model: Model, classes: list[Rows], executor: Any = None) -> None:
        self.model, self.group, self.classes = model, picard(model), classes
        if model.F.order:
            self._around = _group_around(model, classes, executor)
            self._span = Span(list(map(self._around.log, classes)), self._around.invariants)
        else:
            self._cycles = list(map(self.group.cycle, classes))
            self._span = Span(*self._modular_logarithms(self._cycles, executor))
            if not all(is_principal(model, cycle_combination(zip(self._cycles, row))) for row in self._span.relations):
                raise ValueError("these classes generate an infinite group; order() tells which have finite order")
        self.relations, self.invariants = self._span.relations, self._span.factors.invariants
        self.generators = [self.group.combination(zip(classes, row)) for row in self._span.factors.generators]

    def _modular_logarithms(self, cycles: list[Cycle], executor: Any = None) -> tuple[list[Any], list[int]]:
        if not any(cycles):
            return [[] for _ in cycles], []
        reduced, images = next(reductions(self.model, cycles))
        classes = list(map(picard(reduced).of_cycle, images))
        around = _group_around(reduced, classes, executor)
        return list(map(around.log, classes)), around.invariants

    def log(self, a: Rows) -> list[int] | None:
        if self.model.F.order:
            return None if (found := self._around.log(a)) is None else self._span.log(found)
        (*known, sought), moduli = self._modular_logarithms([*self._cycles, self.group.cycle(a)])
        found = Span(known, moduli).log(sought)
        is_exact = found is not None and self.group.equal(self.group.combination(zip(self.generators, found)), a)
        return found if is_exact else None
