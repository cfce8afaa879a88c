"""The orders of the canonical series, and its Weierstrass places, after Stöhr and Voloch.

The orders j_i(P) at a point are at least the generic ones ε_i. The determinant of the
Hasse derivatives of orders ε_i of the holomorphic differentials is a differential of weight
n = g + Σε_i. Its divisor R has degree n(2g - 2), and at each point at least the order Σ(j_i - ε_i).
"""

from functools import reduce
from itertools import chain, count, filterfalse, islice
from math import comb

import numpy as np

from sage_hn.engine.algebra.fields import Array
from sage_hn.engine.arithmetic.canonical import (
    differential_windows,
    holomorphic,
    holomorphic_sections,
    simple_place,
)
from sage_hn.engine.arithmetic.draws import drawn_places
from sage_hn.engine.kernel.linear import kernel
from sage_hn.engine.kernel.series import Series
from sage_hn.engine.riemann_roch.brill_noether import sections
from sage_hn.engine.riemann_roch.enumeration import places, rational_places_in_turn
from sage_hn.engine.riemann_roch.model import Model
from sage_hn.engine.riemann_roch.plane_branch import Cycle, PlaceKey, PlaneBranch, cycle_degree, cycle_sum
from sage_hn.engine.riemann_roch.weierstrass import gaps
from sage_hn.support.guard import within_limit
from sage_hn.support.progress import Progress


def _least_orders(model: Model) -> list[int]:
    """The least met so far are generic if none can be less, or if lesser ones would give R more than its degree.

    Special points fill R fastest, and are often rational. The other places have a degree that leaves plenty of them.
    """
    g, q, points, total = model.genus, model.F.order, 0, 0
    degree = next(d for d in count(1) if q**d > 64 * g**3)
    rational, others = rational_places_in_turn(model), drawn_places(model, degree)
    least, seen = list(range(g, 2 * g)), set[PlaceKey]()
    with Progress("Comparing gaps", 100) as progress:
        for place in filterfalse(seen.__contains__, chain(islice(others, 2), rational, others)):
            seen.add(place)
            orders = [gap - 1 for gap in gaps(model, place)]
            least, points = min(least, orders, key=sum), points + place.degree
            total, lesser = total + place.degree * sum(orders), sum(least) - 1
            forced, room = total - points * lesser, (g + lesser) * (2 * g - 2)
            if least == list(range(g)) or forced > room:
                return least
            progress.update(100 * forced // room)
    raise ArithmeticError("the curve has fewer places than Weil's bound allows")


def generic_orders(model: Model) -> list[int]:
    if 0 < model.F.characteristic <= 2 * model.genus - 2:
        return model.kept("orders", lambda: _least_orders(model))
    return list(range(model.genus))


def _hasse_derivatives(branch: PlaneBranch, rows: Array, order: int) -> list[Series]:
    binomials = branch.extension.embed(
        branch.extension.base.unbox([comb(k, order) for k in range(order, len(rows[0]))])
    )
    return [Series(branch.F, row) for row in branch.F.multiply(rows[:, order:], binomials)]


def _determinant(rows: list[list[Series]]) -> Series:
    """Up to its sign. With pivots of least order, no precision is lost."""
    pivots = []
    with Progress("Expanding the Wronskian", size := len(rows)) as progress:
        while rows:
            _, i, j = min((entry.valuation, i, j) for i, row in enumerate(rows) for j, entry in enumerate(row))
            pivot_row = rows.pop(i)
            pivots.append(pivot_row.pop(j))
            inverse = pivots[-1].inverse()
            for row in rows:
                factor = row.pop(j).times(inverse)
                row[:] = [entry.minus(factor.times(other)) for entry, other in zip(row, pivot_row)]
            progress.update(size - len(rows))
    return reduce(Series.times, pivots)


def _wronskian_divisor(model: Model, orders: list[int], weight: int) -> Cycle:
    """Over the n-th power of one differential ω, the Wronskian is the function of L(n div ω) with its series."""
    F, place, degree = model.F, simple_place(model), weight * (2 * model.genus - 2)
    within_limit("search", degree**3, "the number of operations for the Weierstrass places")
    branch, length = model.branch(place), degree // place.degree + 1
    rows = differential_windows(model, place, holomorphic_sections(model), 0, length + 2 * model.genus - 2)
    wronskian = _determinant([_hasse_derivatives(branch, rows, order) for order in orders])
    first = Series(branch.F, rows[0])
    function = wronskian.over(reduce(Series.times, [first] * weight))

    poles = cycle_sum(model.polynomial_divisor(holomorphic(model).member(0)), model.canonical_divisor())
    poles, start = cycle_sum({}, poles, weight), -weight * first.valuation
    numerators, denominator = sections(model, poles)
    series = [
        branch.quotient_windows(numerators, denominator, start, start + length),
        function.window(start, start + length),
    ]
    (relation,) = kernel(F, branch.extension.coordinates(np.vstack(series)).reshape(numerators.size + 1, -1).T)
    zeros = model.polynomial_divisor(numerators.combine(relation[None, :-1]).member(0))
    return cycle_sum(cycle_sum(zeros, model.polynomial_divisor(denominator), -1), poles)


def weierstrass_cycle(model: Model) -> Cycle:
    """R. The Wronskian is not needed if the rational places account for its degree, as on Hermitian curves."""

    def compute() -> Cycle:
        orders = generic_orders(model)
        weight = model.genus + sum(orders)
        degree, excess = weight * (2 * model.genus - 2), {}
        rational = places(model, 1) if 0 < model.F.order <= degree else []
        with Progress("Comparing gaps", len(rational)) as progress:
            for place in rational:
                excess[place] = sum(gaps(model, place)) - model.genus - sum(orders)
                progress.update(len(excess))
        return cycle_sum({}, excess) if cycle_degree(excess) == degree else _wronskian_divisor(model, orders, weight)

    return model.kept("weierstrass", compute) if model.genus > 1 else {}
