"""The Brill-Noether algorithm (algorithm 3.2), with the residual divisor left unfactored.

The *sections* of twist k and divisor G are the quotients H/H_0 of forms with
deg H - deg H_0 = k and N*H - N*H_0 + G ≥ 0. Twist 0 gives L(G). Twist m - 3 and the
divisor -A - G give Ω(G), after multiplying by dx/f_y.

Let G be effective and N*H_0 = A + G + R. The sections are the H/H_0 with
N*H ≥ A + R. When H_0 is a power of Z we know R. Otherwise R may have places of high
degree, and we impose it by linkage: H/H_0 is a section exactly when it takes every
adjoint through G to an adjoint, provided that those have no other base point.
A negative part of G is then a set of further conditions on H.
"""

import random
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from sage_hn.engine.algebra.fields import from_keys
from sage_hn.engine.algebra.polynomials import Polynomial
from sage_hn.engine.kernel.linear import echelon, kernel, matmul
from sage_hn.engine.riemann_roch.adjoints import adjoints, order_conditions, rational_affine_centres
from sage_hn.engine.riemann_roch.charts import AFFINE
from sage_hn.engine.riemann_roch.model import Model
from sage_hn.engine.riemann_roch.plane_branch import Cycle, PlaceKey, cycle_degree, cycle_sum

RANDOM_LINKS = 8


class Sections(NamedTuple):
    """A family of numerators over one denominator."""

    numerators: Polynomial
    denominator: Polynomial


def effective_dimension(model: Model, divisor: Cycle, twist: int = 0) -> int:
    """The dimension of the sections of an effective divisor, by Riemann-Roch and the adjunction theorem."""
    degree = twist * model.degree + cycle_degree(divisor)
    special = adjoints(model, model.degree - 3 - twist, divisor).size if degree <= 2 * model.genus - 2 else 0
    return degree + 1 - model.genus + special


def _least_degree(model: Model, excess: int) -> int:
    """The least degree whose adjoints cut a series of degree at least 2g - 2 + excess."""
    return max(model.degree - 3 - (-excess // model.degree), 0)


def sections(model: Model, divisor: Cycle, twist: int = 0) -> Sections:
    """A basis that depends on nothing but the arguments."""
    F, m = model.F, model.degree
    one = Polynomial.term(F)
    if twist * m + cycle_degree(divisor) < 0:
        return Sections(Polynomial(F, one.monomials[:0], F.zeros((0, 0))), one)
    poles = {place: k for place, k in divisor.items() if k > 0}
    # From this degree on, the adjoints through the poles cut a series of degree at least 2g.
    degree = _least_degree(model, cycle_degree(poles) + 2)
    power = _power_of_z(model, cycle_sum(divisor, model.adjunction))
    if power is not None and power <= degree + 1:
        residual = cycle_sum(cycle_sum({}, model.line_at_infinity, power), cycle_sum(divisor, model.adjunction), -1)
        return Sections(adjoints(model, power + twist, residual), one)
    linked = adjoints(model, degree, poles)
    denominator = linked.member(0)
    numerators = _link(model, linked, adjoints(model, degree + twist, {}), effective_dimension(model, poles, twist))
    zeros = [place for place, k in divisor.items() if k < 0]
    if zeros and numerators.size:
        orders = {
            place: order - divisor[place] - twist * model.z_order(place)
            for place, order in zip(zeros, valuations(model, denominator, zeros))
        }
        conditions = matmul(F, order_conditions(model, numerators.monomials, orders), numerators.coefficients)
        numerators = numerators.combine(kernel(F, conditions))
    return Sections(numerators, denominator)


def _power_of_z(model: Model, cycle: Cycle) -> int | None:
    """The least n with n * N*Z ≥ cycle, if there is one."""
    positive = [place for place, k in cycle.items() if k > 0]
    if any(place.point.chart == AFFINE for place in positive):
        return None
    return max((-(-cycle[place] // model.z_order(place)) for place in positive), default=0)


def _links(linked: Polynomial) -> Iterator[Polynomial]:
    """Members of the family that together span it. Random ones come first, since one of those mostly suffices."""
    F, generator = linked.F, random.Random(0)
    for _ in range(RANDOM_LINKS):
        numbers = [generator.randrange(min(F.order or 4, 1 << 30)) for _ in range(linked.size)]
        row = from_keys(F, numbers) if F.order else F.unbox(numbers)
        yield linked.combine(row[None, :]).member(0)
    yield from map(linked.member, range(1, linked.size))


def _link(model: Model, linked: Polynomial, all_adjoints: Polynomial, dimension: int) -> Polynomial:
    """The adjoints H such that H * linked lies in H_0 * all_adjoints. Their dimension is known."""
    F, numerators = model.F, all_adjoints
    if numerators.size == dimension:
        return numerators
    multiples = model.reduce(all_adjoints * linked.member(0))
    for link in _links(linked):
        products = model.reduce(numerators * link)
        reduced = echelon(F, multiples.joined(products).coefficients)[0]
        # The multiples are independent, so they take the first pivots.
        numerators = numerators.combine(kernel(F, reduced[multiples.size :, multiples.size :]))
        if numerators.size == dimension:
            return numerators
    raise ArithmeticError("the space has not the dimension that Riemann-Roch gives")


def _plain_values(model: Model, polynomial: Polynomial, places: list[PlaceKey]) -> tuple[list[int], np.ndarray]:
    """The positions of the places that have a rational affine centre, and the family's values there."""
    positions = [k for k, place in enumerate(places) if place.point.degree == 1 and place.point.chart == AFFINE]
    return positions, polynomial.values(*rational_affine_centres(model, [places[k] for k in positions]))


def valuations(model: Model, polynomial: Polynomial, places: list[PlaceKey]) -> list[int]:
    positions, values = _plain_values(model, polynomial, places)
    units = {positions[k] for k in values[0].nonzero()[0].tolist()}
    return [0 if k in units else model.branch(place).valuation(polynomial) for k, place in enumerate(places)]


def evaluate(model: Model, functions: Sections, places: list[PlaceKey]) -> np.ndarray:
    """A row for each function, with its values at rational places, where none has a pole."""
    F = model.F
    positions, numerators = _plain_values(model, functions.numerators, places)
    denominators = _plain_values(model, functions.denominator, places)[1][0]
    nonzero = denominators.nonzero()[0]
    direct = np.array(positions, np.intp)[nonzero]
    result = F.zeros((functions.numerators.size, len(places)))
    result[:, direct] = F.multiply(numerators[:, nonzero], F.inverse(denominators[nonzero]))
    for k in np.delete(np.arange(len(places)), direct).tolist():
        result[:, k : k + 1] = model.branch(places[k]).quotient_windows(*functions, 0, 1)
    return result


def coordinates(model: Model, space: Sections, numerator: Polynomial, denominator: Polynomial) -> np.ndarray | None:
    """The coordinates of a quotient in the basis, or None if it is not in the space."""
    F = model.F
    basis, target = model.reduce(space.numerators * denominator), model.reduce(numerator * space.denominator)
    relations = kernel(F, basis.joined(target).coefficients)
    return F.negative(relations[0, :-1]) if len(relations) else None


def lift_residue(model: Model, place: PlaceKey, value: np.ndarray) -> Sections:
    """One function with this value at the place."""
    F, branch = model.F, model.branch(place)
    # Adjoints of this degree cut a series of degree at least 2g - 1 + deg P, which takes every value at P.
    degree = _least_degree(model, place.degree + 1)
    forms = adjoints(model, degree, {})
    order = model.adjunction.get(place, 0) - degree * model.z_order(place)
    leading = branch.windows(forms, order, order + 1)[:, 0]
    k = leading.nonzero()[0][0]
    columns = branch.extension.coordinates(np.concatenate([leading, branch.F.multiply(value, leading[k : k + 1])])).T
    return Sections(forms.combine(F.negative(kernel(F, columns)[-1:, :-1])), forms.member(k))


def uniformizer(model: Model, place: PlaceKey) -> Sections:
    """One function of order one at the place."""
    # Adjoints of this degree cut a series of degree at least 2g - 1 + 2 deg P, which has members of orders 0 and 1.
    degree = _least_degree(model, 2 * place.degree + 1)
    branch, families = model.branch(place), []
    order = model.adjunction.get(place, 0) - degree * model.z_order(place)
    for k, forms in enumerate([adjoints(model, degree, {}), adjoints(model, degree, {place: 1})]):
        families.append(forms.member(branch.windows(forms, order + k, order + k + 1)[:, 0].nonzero()[0][0]))
    return Sections(families[1].as_family(), families[0])


def simple_residues(model: Model, functions: Sections, places: list[PlaceKey]) -> np.ndarray:
    """A row for each function times dx/f_y, with its residues at rational places that are at most simple poles."""
    columns = []
    for branch in map(model.branch, places):
        standard = branch.differential(model.partials, 1)
        leading = branch.quotient_windows(*functions, -1 - standard.valuation, -standard.valuation)
        columns.append(model.F.multiply(leading, standard.unit[:1]))
    return np.concatenate(columns, axis=1)
