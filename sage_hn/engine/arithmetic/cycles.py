"""Two operations on lists of divisors."""

from collections.abc import Iterable

from sage_hn.engine.riemann_roch.plane_branch import Cycle, cycle_degree, cycle_sum


def cycle_combination(terms: Iterable[tuple[Cycle, int]]) -> Cycle:
    total: Cycle = {}
    for cycle, n in terms:
        total = cycle_sum(total, cycle, n)
    return total


def common_zeros(cycles: Iterable[Cycle], degree: int) -> Cycle:
    """The greatest divisor below their positive parts. Its degree is known, so that mostly two are enough."""
    common: Cycle | None = None
    for cycle in cycles:
        common = {place: min(k, cycle[place]) for place, k in (common or cycle).items() if cycle.get(place, 0) > 0}
        if cycle_degree(common) == degree:
            return common
    raise ArithmeticError("the common zeros have not the degree that Riemann-Roch gives")
