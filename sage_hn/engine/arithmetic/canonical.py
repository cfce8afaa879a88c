"""The holomorphic differentials, their series at a place, and the canonical image.

A differential is held as the function h of h dx/f_y. Ranks and orders survive an extension
of the field, so a place of higher degree is treated as a rational one over its residue field.
"""

from collections.abc import Iterator
from math import comb

import numpy as np

from sage_hn.engine.algebra.fields import Array
from sage_hn.engine.algebra.polynomial_matrices import times_series
from sage_hn.engine.algebra.polynomials import Polynomial
from sage_hn.engine.arithmetic.draws import rational_place
from sage_hn.engine.arithmetic.good_reduction import reductions
from sage_hn.engine.kernel.linear import echelon, kernel
from sage_hn.engine.riemann_roch.adjoints import standard_order
from sage_hn.engine.riemann_roch.brill_noether import differential_sections
from sage_hn.engine.riemann_roch.model import Model
from sage_hn.engine.riemann_roch.plane_branch import Cycle, PlaceKey, cycle_sum
from sage_hn.engine.riemann_roch.values import Sections
from sage_hn.support.guard import within_limit


def differentials(model: Model, poles: Cycle) -> Sections:
    """A basis of those with at most these poles."""
    return differential_sections(model, cycle_sum({}, poles, -1))


def holomorphic(model: Model) -> Polynomial:
    """The basis that users get: adjoints of degree m - 3."""
    return model.kept("holomorphic", lambda: differentials(model, {}).numerators)


def canonical_windows(model: Model, place: PlaceKey, length: int) -> Array:
    """The first terms of each holomorphic differential, up to a unit that is the same for all."""
    start = -standard_order(model, place)
    return model.branch(place).windows(holomorphic(model), start, start + length)


def differential_windows(model: Model, place: PlaceKey, functions: Sections, start: int, stop: int) -> Array:
    """The coefficients of t^start dt, ..., t^(stop - 1) dt in differentials whose order is at least ``start``."""
    branch, (numerators, denominator) = model.branch(place), functions
    factor = branch.differential(model.partials, stop - start).over(branch.series(denominator, stop - start))
    windows = branch.windows(numerators, start - factor.valuation, stop - factor.valuation)
    return times_series(branch.F, windows, factor.unit)


def holomorphic_sections(model: Model) -> Sections:
    return Sections(holomorphic(model), Polynomial.term(model.F))


def simple_place(model: Model) -> PlaceKey:
    """A place where series are cheap: a rational one over a finite field, or else the least that is at hand."""
    rational = rational_place(model) if model.F.order else None
    return rational or min([*model.infinite_places, *model.adjunction])


def is_hyperelliptic(model: Model) -> bool:
    """Whether the genus is at least 2, and the canonical map has degree 2.

    Let the two differentials that vanish most at a point span a pencil with the moving part M.
    Their products with all the differentials span 2g - dim L(K - M) dimensions. By
    Clifford's theorem that is g + 1 just if M has degree 2, as it has on a hyperelliptic curve.
    """

    def compute() -> bool:
        # A good reduction of a hyperelliptic curve is one too, and has no large numbers.
        if not model.F.order and not is_hyperelliptic(next(reductions(model, [], 2**20))[0]):
            return False
        place, g = simple_place(model), model.genus
        K = model.branch(place).F
        rows = echelon(K, canonical_windows(model, place, 4 * g - 3))[0]
        return len(echelon(K, np.concatenate([times_series(K, rows, row) for row in rows[-2:]]))[1]) == g + 1

    return model.genus > 1 and bool(model.singular) and model.kept("hyperelliptic", compute)


def _relations(model: Model, degree: int) -> tuple[list[tuple[int, ...]], Array]:
    """The monomials of this degree in the differentials, as their factors, and a basis of the relations among them."""
    place, g = simple_place(model), model.genus
    branch, length = model.branch(place), degree * (2 * g - 2) // place.degree + 1
    within_limit("matrix_entries", comb(g + degree - 1, degree) ** 2, "the size of a matrix that this needs")
    rows = canonical_windows(model, place, length)
    products: dict[tuple[int, ...], Array] = {(k,): row for k, row in enumerate(rows)}
    for _ in range(degree - 1):
        products = {
            (*factors, k): product
            for factors, row in products.items()
            for k, product in enumerate(times_series(branch.F, rows[factors[-1] :], row), factors[-1])
        }
    conditions = branch.extension.coordinates(np.stack(list(products.values()))).reshape(len(products), -1)
    return list(products), kernel(model.F, conditions.T)


def canonical_ideal(model: Model) -> Iterator[tuple[list[tuple[int, ...]], Array]]:
    """Least generators of the ideal of the image: for each degree, exponents and rows of coefficients.

    By Petri's theorem they are quadrics and cubics, unless the image is a plane quartic.
    """
    F, g = model.F, model.genus

    def exponents(monomials: list[tuple[int, ...]]) -> list[tuple[int, ...]]:
        return [tuple(map(factors.count, range(g))) for factors in monomials]

    pairs, first = _relations(model, 4 if g == 3 and not is_hyperelliptic(model) else 2)
    yield exponents(pairs), first
    if g > 3 and not is_hyperelliptic(model):
        triples, cubics = _relations(model, 3)
        column, multiples = {triple: k for k, triple in enumerate(triples)}, F.zeros((g, len(first), len(triples)))
        for k, block in enumerate(multiples):
            block[:, [column[tuple(sorted((*pair, k)))] for pair in pairs]] = first
        known = g * len(first)
        pivots = echelon(F, np.concatenate([*multiples, cubics]).T)[1]
        yield exponents(triples), cubics[[k - known for k in pivots if k >= known]]
