"""The dimensions of many spaces L(D), from one expansion of the differentials at each place.

For effective A and B, the differentials with divisor at least A - B are those with poles
in B on which the first terms at the places of A vanish. Riemann-Roch then gives dim L(A - B).
"""

from collections import defaultdict
from typing import Any

import numpy as np
from sage.all import ZZ

from sage_hn.engine.algebra.fields import Array
from sage_hn.engine.arithmetic.canonical import differentials, holomorphic_sections
from sage_hn.engine.kernel.row_stack import Selections
from sage_hn.engine.riemann_roch.adjoints import standard_order
from sage_hn.engine.riemann_roch.brill_noether import dimension
from sage_hn.engine.riemann_roch.model import Model
from sage_hn.engine.riemann_roch.plane_branch import Cycle, PlaceKey, cycle_degree
from sage_hn.engine.riemann_roch.values import Sections
from sage_hn.support.jobs import results
from sage_hn.support.progress import Progress

DIVISORS_AT_ONCE = 1 << 15


def vanishing_rows(model: Model, space: Sections, place: PlaceKey, order: int) -> Array:
    """The conditions for differentials without a pole there to vanish, deg P of them for each order."""
    branch, start = model.branch(place), -standard_order(model, place)
    windows = branch.quotient_windows(*space, start, start + order)
    return branch.extension.coordinates(windows).reshape(space.numerators.size, -1).T


def _dimensions(model: Model, space: Sections, poles: int, zeros: Selections, count: int) -> list[Any]:
    """Those of the L(A - B), given the differentials with poles in B and its degree."""
    F, blocks = model.F, [model.F.zeros((0, space.numerators.size))]
    with Progress("Expanding differentials", len(zeros.names)) as progress:
        for place, order in zip(zeros.names, zeros.most.tolist()):
            blocks.append(vanishing_rows(model, space, place, order) if order else blocks[0])
            progress.update(len(blocks))
    table, starts = np.concatenate(blocks), np.cumsum([len(block) for block in blocks])
    degrees = np.array([place.degree for place in zeros.names], np.int64)
    firsts = range(0, count, DIVISORS_AT_ONCE)
    jobs = ((zeros.nullities, F, table, starts, degrees, k, min(k + DIVISORS_AT_ONCE, count)) for k in firsts)
    nullities = np.concatenate(list(results("Finding dimensions", jobs, len(firsts), threads=not F.boxed)))
    # Each value is made once, since Sage's integers are dear.
    least = space.numerators.size - poles + 1 - model.genus
    return np.array([ZZ(least + k) for k in range(nullities.max() + 1)], object)[nullities].tolist()


def dimensions(model: Model, cycles: list[Cycle]) -> list[Any]:
    """As Sage's integers."""
    g = model.genus
    if not g or not cycles:
        return [ZZ(dimension(model, cycle)) for cycle in cycles]
    effective, by_poles = Selections(cycles, 2 * g - 2), defaultdict(list)
    found = _dimensions(model, holomorphic_sections(model), 0, effective, len(cycles))
    for k in effective.skipped:
        special = 0 <= cycle_degree(cycles[k]) <= 2 * g - 2
        by_poles[frozenset((place, -n) for place, n in cycles[k].items() if n < 0) if special else None].append(k)
    with Progress("Finding dimensions", len(by_poles)) as progress:
        for done, (poles, group) in enumerate(by_poles.items()):
            if poles is None or len(group) == 1:
                values = [ZZ(dimension(model, cycles[k])) for k in group]
            else:
                space, degree = differentials(model, dict(poles)), cycle_degree(dict(poles))
                zeros = [{place: n for place, n in cycles[k].items() if n > 0} for k in group]
                values = _dimensions(model, space, degree, Selections(zeros, degree + 2 * g), len(group))
            for k, value in zip(group, values):
                found[k] = value
            progress.update(done)
    return found
