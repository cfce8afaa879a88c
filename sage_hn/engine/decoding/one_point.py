"""The functions of L(G + sP) for all s, by their values at the places of a code.

The functions whose only pole is P form a ring. Let x be its function of least pole
order γ. Over k[x], the ring has the basis of its Apéry functions, and the union of
the L(G + sP) has a basis of γ functions too. Only those need Brill-Noether: every
other row of a matrix is a product, entry by entry.
"""

from functools import cached_property

import numpy as np

from sage_hn.engine.algebra.fields import Array
from sage_hn.engine.kernel.flag import Flag, module_rows
from sage_hn.engine.riemann_roch.brill_noether import Sections, evaluate
from sage_hn.engine.riemann_roch.model import Model
from sage_hn.engine.riemann_roch.plane_branch import Cycle, PlaceKey, cycle_degree
from sage_hn.engine.riemann_roch.weierstrass import gaps, triangulate


def _first_in_each_class(orders: list[int], rank: int) -> list[int]:
    """The positions of the least order in each class modulo the rank, by class."""
    first: dict[int, int] = {}
    for position, order in enumerate(orders):
        first.setdefault(order % rank, position)
    return [first[residue] for residue in range(rank)]


def _select(orders: list[int], functions: Sections, positions: list[int]) -> tuple[Array, Sections]:
    numerators = functions.numerators.combine(functions.denominator.F.identity(len(orders))[positions])
    return np.array(orders)[positions], Sections(numerators, functions.denominator)


def ring_generators(model: Model, place: PlaceKey) -> tuple[Array, Sections]:
    """The Apéry functions by class, and then x, with their pole orders."""

    def compute() -> tuple[Array, Sections]:
        missing = set(gaps(model, place))
        rank = next(order for order in range(1, model.genus + 2) if order not in missing)
        orders, functions = triangulate(model, place, {}, max(missing, default=0) + rank)
        return _select(orders, functions, [*_first_in_each_class(orders, rank), 1])

    return model.remembered(("ring", place), compute)


class OnePointModule:
    """The union of the L(divisor + s*place), evaluated at ``points``. The divisor avoids the place."""

    def __init__(self, model: Model, points: list[PlaceKey], place: PlaceKey, divisor: Cycle) -> None:
        self.model, self.F, self.points, self.place, self.divisor = model, model.F, points, place, divisor
        orders, self.ring_functions = ring_generators(model, place)
        values = evaluate(model, self.ring_functions, points)
        self.rank, self.ring_orders = int(orders[-1]), orders[:-1]
        self.x, self.ring_values = values[-1], values[:-1]
        self.first_orders, self.generators = self.ring_orders, self.ring_values
        if divisor:
            # From degree 2g on, every order occurs.
            orders_found, functions = triangulate(
                model, place, divisor, 2 * model.genus - 1 + self.rank - cycle_degree(divisor)
            )
            self.first_orders, functions = _select(
                orders_found, functions, _first_in_each_class(orders_found, self.rank)
            )
            self.generators = evaluate(model, functions, points)

    @cached_property
    def flag(self) -> Flag:
        return Flag(self.F, self.x, self.generators, self.first_orders, int(self.ring_orders.max()))

    @cached_property
    def dual_flag(self) -> Flag:
        return self.flag.dual()

    def independent_orders(self, top: int) -> Array:
        """The orders up to ``top`` of a basis of the evaluation code."""
        if top + cycle_degree(self.divisor) >= len(self.points):
            jumps = self.flag.jump_orders()
            return jumps[jumps <= min(top, int(jumps[-1]))]
        orders = np.arange(self.first_orders.min(), max(top, -1 - cycle_degree(self.divisor)) + 1)
        return orders[orders >= self.first_orders[orders % self.rank]]

    def rows(self, orders: Array) -> Array:
        return module_rows(self.F, self.x, self.generators, self.first_orders, orders)


def vote_counts(flag: Flag, ring_orders: Array) -> Array:
    """ν(s) for each jump s, going up: the ways to write s as an order of the ring plus one of the module."""
    jumps, counts = flag.jump_orders() - flag.lowest, 0
    for order in ring_orders.tolist():
        rest = jumps - order
        counts += np.maximum((rest - flag.first_indices[rest % flag.rank]) // flag.rank + 1, 0)
    return np.asarray(counts)
