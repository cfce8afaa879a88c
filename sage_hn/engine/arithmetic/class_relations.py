"""Relations among given classes: being principal, orders, and the subgroup that some generate.

Over a number field, a relation that fails modulo a prime is false, and one that holds
there is checked in the Jacobian itself.
"""

from typing import Any

from sage_hn.engine.algebra.abelian import Span
from sage_hn.engine.arithmetic.class_groups import class_group, class_number
from sage_hn.engine.arithmetic.cycles import cycle_combination
from sage_hn.engine.arithmetic.good_reduction import reductions
from sage_hn.engine.arithmetic.picard import picard
from sage_hn.engine.arithmetic.sylow import order_of
from sage_hn.engine.kernel.ideals import Rows
from sage_hn.engine.riemann_roch.brill_noether import dimension
from sage_hn.engine.riemann_roch.model import Model
from sage_hn.engine.riemann_roch.plane_branch import Cycle, cycle_degree, cycle_sum

#: Modulo a prime of this size, a class of infinite order hardly ever vanishes.
LARGE_PRIME = 1 << 29


def is_principal(model: Model, cycle: Cycle) -> bool:
    if cycle_degree(cycle) or not model.genus:
        return not cycle_degree(cycle)
    # The Jacobian itself starts from a space of about this degree.
    if cycle_degree({place: n for place, n in cycle.items() if n > 0}) <= 3 * model.genus:
        return dimension(model, cycle) == 1
    group = picard(model)
    if model.F.order:
        return group.is_zero(group.of_cycle(cycle))
    total, modular = group.zero, reductions(model, [cycle], LARGE_PRIME)
    # The sums stay small if it is principal. If not they soon grow, and so one prime after another is asked.
    for step, total in enumerate(group.partial_sums(group.terms(cycle))):  # noqa: B007
        if step & (step - 1) == 0:
            reduced, (image,) = next(modular)
            if not is_principal(reduced, image):
                return False
    return group.is_zero(total)


def class_order(model: Model, a: Rows) -> int | None:
    """None if it is infinite."""
    group = picard(model)
    if group.is_zero(a):
        return 1
    if model.F.order:
        return order_of(group, a, class_number(model))
    reduced, (image,) = next(reductions(model, [cycle := group.cycle(a)]))
    order = class_order(reduced, picard(reduced).of_cycle(image))
    return order if order and is_principal(model, cycle_sum({}, cycle, order)) else None


class Subgroup:
    """The subgroup that some classes generate, which must be finite. It is a ``Structure``."""

    def __init__(self, model: Model, classes: list[Rows], executor: Any = None) -> None:
        self.model, self.group, self.classes = model, picard(model), classes
        if model.F.order:
            self._whole = class_group(model, executor)
            self._span = Span(list(map(self._whole.log, classes)), self._whole.invariants)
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
        whole = class_group(reduced, executor)
        return [whole.log(picard(reduced).of_cycle(image)) for image in images], whole.invariants

    def log(self, a: Rows) -> list[int] | None:
        if self.model.F.order:
            return self._span.log(self._whole.log(a))
        (*known, sought), moduli = self._modular_logarithms([*self._cycles, self.group.cycle(a)])
        found = Span(known, moduli).log(sought)
        is_exact = found is not None and self.group.equal(self.group.combination(zip(self.generators, found)), a)
        return found if is_exact else None
