"""The functions of L(G + sP) for all s, by their values at the places of a code.

The functions whose only pole is P form a ring. Let x be its function of least pole
order γ. Over k[x], the ring has the basis of its Apéry functions, and the union of
the L(G + sP) has a basis of γ functions too. Only those need Brill-Noether: every
other row of a matrix is a product, entry by entry.
"""

from functools import cached_property

import numpy as np

from sage_hn.engine.algebra.fields import Array
from sage_hn.engine.decoding.flag import Flag, by_fibres
from sage_hn.engine.decoding.spans import Module, Span
from sage_hn.engine.riemann_roch.model import Model
from sage_hn.engine.riemann_roch.plane_branch import Cycle, PlaceKey, cycle_degree
from sage_hn.engine.riemann_roch.values import Sections, evaluate
from sage_hn.engine.riemann_roch.weierstrass import gaps, one_pole, triangulate
from sage_hn.support.progress import Progress

#: Products are interpolated in batches of about so many values.
BATCH_ENTRIES = 1 << 21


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
        top = max(missing, default=0) + rank
        apery = [s for s in range(1, top + 1) if s not in missing and s - rank in missing]
        orders, functions = one_pole(model, place, top, np.array(sorted([*apery, rank])))
        return _select(orders, functions, [*_first_in_each_class(orders, rank), 1])

    return model.remembered(("ring", place), compute)


class Action:
    """The ring acting on the module of a flag. ``ring_values`` has the y_i by class, and then x."""

    def __init__(self, flag: Flag, ring_values: Array, ring_orders: Array) -> None:
        self.flag, self.ring_values, self.ring_orders = flag, ring_values, ring_orders

    def _enough_points(self, top: int) -> tuple[Flag, Array]:
        """Some points at which no element of index up to ``top`` vanishes, or all, and their flag."""
        flag, r = self.flag, self.flag.rank
        degree = top - ((flag.module.first - flag.origin) // r).sum() + (self.ring_orders // r).sum()
        if 2 * (degree + r) >= flag.module.length:
            return flag, flag.points
        points = by_fibres(flag.module)[: (degree // r + 1) * r]
        return Flag(flag.module.at(points)), points

    @cached_property
    def products(self) -> tuple[Array, Array]:
        """The y_i z_j in the basis, modulo what vanishes at every point, as ``MajorityVoting`` takes them."""
        F, r, origin = self.flag.F, self.flag.rank, self.flag.origin
        leads = np.add.outer(self.flag.module.first - origin, self.ring_orders)
        top = int(leads.max())
        flag, points = self._enough_points(top)
        dual, indices = flag.dual_span(top + origin), flag.jump_orders(top + origin) - origin
        table, used = F.zeros((top + 1, r, r)), np.arange(top + 1) == 0
        ring, step = self.ring_values[:-1, points].T, max(BATCH_ENTRIES // (r * len(points)), 1)
        with Progress("Multiplying", r) as progress:
            for start in range(0, r, step):
                generators = flag.module.by_point[:, start : start + step]
                values = F.multiply(generators.repeat(r, axis=1), np.tile(ring, generators.shape[1]))
                coefficients = flag.interpolate(values, dual)[indices]
                terms, pairs = np.nonzero(F.is_nonzero(coefficients))
                depths = leads[start:].ravel()[pairs] - indices[terms]
                table[depths, indices[terms] % r, start + pairs // r], used[depths] = coefficients[terms, pairs], True
                progress.update(start)
        return np.ascontiguousarray(table[used].transpose(1, 0, 2)), np.flatnonzero(used)


class OnePointModule:
    """The union of the L(divisor + s*place), evaluated at ``points``. The divisor avoids the place.

    ``ring`` has the values of the ``ring_generators``; another module at this place may give them.
    """

    def __init__(
        self, model: Model, points: list[PlaceKey], place: PlaceKey, divisor: Cycle, ring: Array | None = None
    ) -> None:
        self.model, self.F, self.points, self.place, self.divisor = model, model.F, points, place, divisor
        orders, self.ring_functions = ring_generators(model, place)
        values = self.ring = evaluate(model, self.ring_functions, points) if ring is None else ring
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
        self.values = Module(self.F, self.x, self.generators, self.first_orders)

    @cached_property
    def flag(self) -> Flag:
        return Flag(self.values)

    @cached_property
    def action(self) -> Action:
        return Action(self.flag, self.ring, self.ring_orders)

    @cached_property
    def dual_action(self) -> Action:
        return Action(Flag(self.flag.dual), self.ring, self.ring_orders)

    def independent_orders(self, top: int) -> Array:
        """The orders up to ``top`` of a basis of the evaluation code."""
        if top + cycle_degree(self.divisor) >= len(self.points):
            return self.flag.jump_orders(top)
        return self.values.orders_up_to(top)

    def dual_orders(self, top: int) -> Array:
        """The orders, in the dual module, of a basis of the words orthogonal to that code."""
        jumps = self.flag.jump_orders()
        return -jumps[len(self.flag.jump_orders(top)) :][::-1]

    def rows(self, orders: Array) -> Array:
        return Span(self.values, orders).rows()


def vote_counts(flag: Flag, ring_orders: Array) -> Array:
    """ν(s) for each jump s, going up: the ways to write s as an order of the ring plus one of the module."""
    r, (powers, classes) = flag.rank, np.divmod(flag.jump_orders(), flag.rank)
    counts = np.zeros(len(powers), np.intp)
    for order in ring_orders.tolist():
        rest = np.arange(r) - order
        counts += np.maximum(powers + ((rest - flag.module.first[rest % r]) // r + 1)[classes], 0)
    return counts
