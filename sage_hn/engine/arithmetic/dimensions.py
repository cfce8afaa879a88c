"""The dimensions of many spaces L(D), from one expansion of the differentials at each place.

For effective A and B, the differentials with divisor at least A - B are those with poles
in B on which the first terms at the places of A vanish. Riemann-Roch then gives dim L(A - B).
"""

from collections import defaultdict

import numpy as np

from sage_hn.engine.algebra.fields import Array
from sage_hn.engine.arithmetic.canonical import differentials, holomorphic_sections, standard_order
from sage_hn.engine.kernel.row_stack import flatten, ranks
from sage_hn.engine.riemann_roch.brill_noether import Sections, dimension
from sage_hn.engine.riemann_roch.model import Model
from sage_hn.engine.riemann_roch.plane_branch import Cycle, PlaceKey, cycle_degree
from sage_hn.support.progress import Progress
from sage_hn.support.threads import in_parallel

DIVISORS_AT_ONCE = 1 << 15


def vanishing_rows(model: Model, space: Sections, place: PlaceKey, order: int) -> Array:
    """The conditions for differentials without a pole there to vanish, deg P of them for each order."""
    branch, start = model.branch(place), -standard_order(model, place)
    windows = branch.quotient_windows(*space, start, start + order)
    return branch.extension.coordinates(windows).reshape(space.numerators.size, -1).T


def _vanishing(model: Model, space: Sections, flat: tuple[list[PlaceKey], Array, Array, Array]) -> tuple[Array, Array]:
    """The degrees of some flattened effective divisors, and the dimensions of the parts of the space through them."""
    F, (places, bounds, numbers, multiplicities) = model.F, flat
    orders, blocks = np.zeros(len(places), np.int64), [F.zeros((0, space.numerators.size))]
    for order in range(1, multiplicities.max(initial=0) + 1):
        orders[numbers[multiplicities == order]] = order
    with Progress("Expanding differentials", len(places)) as progress:
        for place, order in zip(places, orders.tolist()):
            blocks.append(vanishing_rows(model, space, place, order) if order else blocks[0])
            progress.update(len(blocks))
    table, starts = np.concatenate(blocks), np.cumsum([len(block) for block in blocks])[numbers]
    counts = multiplicities * np.array([place.degree for place in places], np.int64)[numbers]

    def part(first: int) -> Array:
        return ranks(F, table, bounds[first : first + DIVISORS_AT_ONCE + 1], starts, counts)

    firsts = range(0, len(bounds) - 1, DIVISORS_AT_ONCE)
    found = np.concatenate(list(map(part, firsts)) if F.boxed else in_parallel(part, firsts))
    return np.diff(np.append(0, counts).cumsum()[bounds]), space.numerators.size - found


def _with_common_poles(model: Model, poles: Cycle, zeros: list[Cycle]) -> list[int]:
    g, degree = model.genus, cycle_degree(poles)
    degrees, special = _vanishing(model, differentials(model, poles), flatten(zeros, degree + 2 * g))
    return (degrees - degree + 1 - g + special).tolist()


def dimensions(model: Model, cycles: list[Cycle]) -> list[int]:
    g = model.genus
    if not g or not cycles:
        return [dimension(model, cycle) for cycle in cycles]
    places, bounds, numbers, multiplicities = flatten(cycles, 2 * g - 2)
    others = np.unique(bounds.searchsorted(np.flatnonzero(multiplicities < 0), "right") - 1)
    flat = places, bounds, numbers, np.maximum(multiplicities, 0)
    degrees, special = _vanishing(model, holomorphic_sections(model), flat)
    found, by_poles = (degrees + 1 - g + special).tolist(), defaultdict(list)
    for k in others.tolist():
        if 0 <= cycle_degree(cycles[k]) <= 2 * g - 2:
            by_poles[frozenset((place, -n) for place, n in cycles[k].items() if n < 0)].append(k)
        else:
            found[k] = dimension(model, cycles[k])
    with Progress("Finding dimensions", len(by_poles)) as progress:
        for done, (poles, group) in enumerate(by_poles.items()):
            if len(group) == 1:
                found[group[0]] = dimension(model, cycles[group[0]])
            else:
                zeros = [{place: n for place, n in cycles[k].items() if n > 0} for k in group]
                for k, value in zip(group, _with_common_poles(model, dict(poles), zeros)):
                    found[k] = value
            progress.update(done)
    return found
