"""Plane models of subfields of a function field, and the subfield that a group fixes.

A subfield of known index is given by some of its functions with bounded poles. Two of
them generate it exactly when their equation has, in the second, the degree of the first
over that index.
"""

import itertools
import random
from collections.abc import Iterator

import numpy as np

from sage_hn import limits
from sage_hn.engine.algebra.fields import Array, from_keys, keys
from sage_hn.engine.algebra.polynomials import Polynomial, exponents
from sage_hn.engine.kernel.linear import echelon_with_transform, kernel, matmul
from sage_hn.engine.maps.images import ImageBranch, orbit
from sage_hn.engine.maps.substitution import Pair, is_constant, lowest, relation
from sage_hn.engine.riemann_roch.brill_noether import sections
from sage_hn.engine.riemann_roch.model import Model
from sage_hn.engine.riemann_roch.plane_branch import Cycle, PlaneBranch, cycle_degree
from sage_hn.engine.riemann_roch.quotients import Quotient
from sage_hn.engine.riemann_roch.values import Sections, valuations
from sage_hn.support.guard import within_limit


def _series(branch: PlaneBranch, space: Sections, divisor: Cycle) -> Array:
    """A row over the curve's field for each member of L(divisor), with enough terms at its first place to tell it."""
    place = min(divisor)
    start = -divisor[place]
    series = branch.quotient_windows(*space, start, start + cycle_degree(divisor) // place.degree + 1)
    return branch.extension.coordinates(series).reshape(len(series), -1)


def _degree(model: Model, function: Quotient, divisor: Cycle) -> int:
    top, bottom = (valuations(model, part, list(divisor)) for part in function)
    return sum(place.degree * max(b - a, 0) for place, a, b in zip(divisor, top, bottom))


def _by_pole_order(model: Model, space: Sections, divisor: Cycle) -> list[Quotient]:
    """An echelon basis of a subspace of L(divisor), less a constant, by growing poles at the first place."""
    transform = echelon_with_transform(model.F, _series(model.branch(min(divisor)), space, divisor))[0]
    functions = ((top, space.denominator) for top in space.numerators.combine(transform[::-1]).members())
    return [function for function in functions if not is_constant(function)]


def subfield_models(
    model: Model, space: Sections, divisor: Cycle, index: int
) -> Iterator[tuple[Pair, Polynomial] | None]:
    """For one pair of its functions after another: the pair and its equation, or None if it generates less."""
    F, functions, generator = model.F, _by_pole_order(model, space, divisor), random.Random(0)
    if not functions:
        return
    u = lowest(model, min(functions, key=lambda function: _degree(model, function, divisor)))
    a = _degree(model, u, divisor) // index
    if a == 1:
        yield (u, (u[0].where(slice(0)), Polynomial.term(F))), Polynomial.term(F, 0, 1)

    def mixed(spread: int) -> Quotient:
        numbers = [generator.randrange(min(F.order or spread, spread)) for _ in range(space.numerators.size)]
        row = from_keys(F, numbers) if F.order else F.unbox(numbers)
        return space.numerators.combine(row[None, :]).member(0), space.denominator

    for v in itertools.chain(functions, map(mixed, itertools.count(2))):
        if not is_constant(v):
            pair = u, lowest(model, v)
            equation = relation(model, pair, (_degree(model, v, divisor) // index, a))
            assert equation is not None
            yield (pair, equation.monic()) if exponents(equation.monomials)[1].max() == a else None


def _actions(model: Model, automorphisms: list[Pair], divisor: Cycle) -> tuple[Sections, list[Array]]:
    """L(divisor) for an invariant one, and the matrices of the pullbacks."""
    space, branch = sections(model, divisor), model.branch(min(divisor))
    transform, pivots = echelon_with_transform(model.F, _series(branch, space, divisor))
    moved = (_series(ImageBranch(branch, pair), space, divisor) for pair in automorphisms)
    return space, [matmul(model.F, series[:, pivots], transform) for series in moved]


def _group_order(model: Model, automorphisms: list[Pair], divisor: Cycle) -> int:
    """The group acts faithfully on the functions of a divisor of degree at least 2g + 1."""
    F, multiple = model.F, 2 * model.genus // cycle_degree(divisor) + 1
    space, matrices = _actions(model, automorphisms, dict.fromkeys(divisor, multiple))
    waiting = [F.identity(space.numerators.size)]
    seen = {keys(F, waiting[0].ravel())}
    while waiting:
        element = waiting.pop()
        for product in (matmul(F, element, matrix) for matrix in matrices):
            if (name := keys(F, product.ravel())) not in seen:
                seen.add(name)
                waiting.append(product)
        within_limit("degree", len(seen), "the order of the group, which may be infinite, or more")
    return len(seen)


def quotient(model: Model, automorphisms: list[Pair]) -> tuple[Pair, Polynomial]:
    """The map onto a plane model of the quotient, and the equation of that."""
    F = model.F
    # In characteristic 0 an orbit can be infinite, and its coordinates then grow fast.
    most = limits.degree if F.order or model.genus > 1 else 64 * F.degree**2
    places = orbit(model, automorphisms, model.infinite_places[:1], most)
    within_limit("degree", len(places), "the order of the group, or more")
    if len(places) > most:
        raise ValueError(f"the automorphisms generate a group of order over {most}, which seems to be infinite")
    order = _group_order(model, automorphisms, dict.fromkeys(places, 1))
    multiple = 1
    while True:
        # The sum of all the images of a place is a pullback.
        divisor = dict.fromkeys(places, multiple * order // len(places))
        space, matrices = _actions(model, automorphisms, divisor)
        identity = F.identity(space.numerators.size)
        fixed = kernel(F, np.hstack([identity[:, :0], *(F.subtract(matrix, identity) for matrix in matrices)]).T)
        tried = subfield_models(model, Sections(space.numerators.combine(fixed), space.denominator), divisor, order)
        if found := next(filter(None, itertools.islice(tried, len(fixed))), None):
            return found
        multiple += 1 + multiple // 2
