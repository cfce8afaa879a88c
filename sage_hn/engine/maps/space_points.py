"""Closed points of a projective space, and the zeros of functions on a curve.

A closed point is the number of its last nonzero coordinate and, where that is 1, the
reduced Gröbner basis of its ideal for an order by degree. So the basis still generates
the ideal when it is made homogeneous.
"""

from typing import Any, NamedTuple

import numpy as np

from sage_hn.engine.algebra.elimination import eliminant
from sage_hn.engine.algebra.extensions import Extension
from sage_hn.engine.algebra.factoring import irreducible_factors
from sage_hn.engine.algebra.fields import Array, keys
from sage_hn.engine.algebra.polynomials import Polynomial, exponents
from sage_hn.engine.kernel.linear import kernel
from sage_hn.engine.maps.images import function_series
from sage_hn.engine.riemann_roch.closed_points import zeros_in_fibre
from sage_hn.engine.riemann_roch.model import Model
from sage_hn.engine.riemann_roch.plane_branch import PlaceKey, PlaneBranch
from sage_hn.engine.riemann_roch.quotients import Quotient


class SpacePoint(NamedTuple):
    degree: int
    chart: int
    #: For each member of the basis, the exponents of its terms and the keys of their coefficients.
    basis: tuple[Any, ...]


def space_point(extension: Extension, coordinates: Array) -> SpacePoint:
    """The closed point of some homogeneous coordinates in an extension."""
    F, K, size = extension.base, extension.top, len(coordinates)
    chart = int(K.is_nonzero(coordinates).nonzero()[0][-1])
    coordinates = K.multiply(coordinates, K.inverse(coordinates[chart : chart + 1]))
    standard: dict[tuple[int, ...], Array] = {}
    basis: list[tuple[Any, ...]] = []
    waiting = {(0,) * size: K.ones(1)}
    while waiting:
        term = min(waiting, key=lambda e: (sum(e), e[::-1]))
        value = waiting.pop(term)
        if any(all(a >= b for a, b in zip(term, terms[-1])) for terms, _ in basis):
            continue
        if len(found := kernel(F, extension.coordinates(np.concatenate([*standard.values(), value])).T)):
            basis.append(((*standard, term), keys(F, found[0])))
            continue
        standard[term] = value
        for k in set(range(size)) - {chart}:
            waiting[(*term[:k], term[k] + 1, *term[k + 1 :])] = K.multiply(value, coordinates[k : k + 1])
    return SpacePoint(len(standard), chart, tuple(basis))


def leading_values(branch: PlaneBranch, functions: list[Quotient]) -> tuple[int, Array]:
    """The least order of the functions, and their coefficients there: the point that they take the place to."""
    series = [function_series(branch, function, 1) for function in functions]
    order = min(s.valuation for s in series)
    return order, np.concatenate([s.window(order, order + 1) for s in series])


def places_through(model: Model, polynomials: list[Polynomial]) -> list[PlaceKey]:
    """The places whose centres are affine zeros of some nonzero remainders."""
    simplest = min(polynomials, key=lambda p: (exponents(p.monomials)[1].max(), p.degree))
    eliminated = eliminant(model.equation, simplest)
    assert eliminated is not None
    factors = irreducible_factors(model.F, eliminated.in_x)
    points = (point for factor in factors for point in zeros_in_fibre([model.equation, *polynomials], factor))
    return [place for point in points for place in model.places_at(point)]
