"""Gaps, and functions with given pole orders, at a rational place (section 5)."""

import numpy as np

from sage_hn.engine.kernel.linear import echelon, echelon_with_transform, kernel, matmul
from sage_hn.engine.riemann_roch.adjoints import adjoints
from sage_hn.engine.riemann_roch.brill_noether import Sections, sections
from sage_hn.engine.riemann_roch.model import Model
from sage_hn.engine.riemann_roch.plane_branch import Cycle, PlaceKey, cycle_degree, cycle_sum


def gaps(model: Model, place: PlaceKey) -> list[int]:
    """Proposition 5.2: l is a gap when an adjoint of degree m - 3 meets A + (l - 1)P, and no more, at P."""

    def compute() -> list[int]:
        degree = model.degree - 3
        start = model.adjunction.get(place, 0) - degree * model.z_order(place)
        series = model.branch(place).windows(adjoints(model, degree, {}), start, start + 2 * model.genus - 1)
        return [order + 1 for order in echelon(model.F, series)[1]]

    return list(model.remembered(("gaps", place), compute)) if model.genus else []


def triangulate(model: Model, place: PlaceKey, divisor: Cycle, top: int) -> tuple[list[int], Sections]:
    """A basis of L(divisor + top*P) with one function for each order s that L(divisor + s*P) gains.

    Return the increasing orders and the functions. The series of each starts with
    1, and has no term at which another starts, so they are unique.
    """
    total = cycle_sum(divisor, {place: top})
    numerators, denominator = sections(model, total)
    if not numerators.size:
        return [], Sections(numerators, denominator)
    start = -total.get(place, 0)
    series = model.branch(place).quotient_windows(numerators, denominator, start, start + cycle_degree(total) + 1)
    transform, pivots = echelon_with_transform(model.F, series)
    return [top - pivot for pivot in reversed(pivots)], Sections(numerators.combine(transform[::-1]), denominator)


def functions_by_adjoints(model: Model, place: PlaceKey, top: int) -> tuple[list[int], Sections]:
    """Theorem 5.3: as l goes down from ``top``, H_l is an adjoint through R_l and not through R_l + P."""
    F, branch = model.F, model.branch(place)
    numerators, denominator = sections(model, cycle_sum({}, {place: top}))
    order = branch.valuation(denominator)
    conditions = branch.windows(numerators, order - top, order + 1).T
    through, orders, chosen = F.identity(numerators.size), [], []
    for pole, condition in zip(range(top, -1, -1), conditions):
        values = matmul(F, condition[None, :], through.T)
        if len(failing := values[0].nonzero()[0]):
            orders.append(pole)
            chosen.append(through[failing[:1]])
            through = matmul(F, kernel(F, values), through)
    return orders[::-1], Sections(numerators.combine(np.concatenate(chosen[::-1])), denominator)
