"""Forms with assigned zeros: N*H ≥ A + R, as linear conditions on the coefficients (section 4).

Forms are taken modulo the curve from the start. A basis of the quotient is the
monomials that the leading monomial of the equation does not divide.
"""

from itertools import pairwise
from math import gcd

import numpy as np

from sage_hn.engine.algebra.fields import Array, from_keys, keys
from sage_hn.engine.algebra.polynomials import Polynomial, exponents, monomial, monomial_values
from sage_hn.engine.germs.cluster import NearPoint, adjoint_cluster, discharge, virtual_conditions
from sage_hn.engine.germs.polygon import may_be_in_adjoint, newton_vertices
from sage_hn.engine.kernel.linear import kernel
from sage_hn.engine.riemann_roch.charts import AFFINE, chart_exponents
from sage_hn.engine.riemann_roch.closed_points import ClosedPoint, geometric_point
from sage_hn.engine.riemann_roch.model import Model
from sage_hn.engine.riemann_roch.plane_branch import Cycle, PlaceKey, cycle_sum
from sage_hn.support.guard import within_limit
from sage_hn.support.progress import Progress


def conductor(model: Model, place: PlaceKey) -> int:
    """The coefficient in A. It resolves no other point."""
    return model.singular.outlines(place.point)[place.number].adjunction if place.point in model.singular else 0


def standard_order(model: Model, place: PlaceKey) -> int:
    """The order of dx/f_y."""
    return (model.degree - 3) * model.z_order(place) - conductor(model, place)


def double_points(model: Model) -> list[ClosedPoint]:
    """The affine nodes and cusps. An adjoint only has to pass through them, which takes no branch."""
    return [point for point in model.singular if point.chart == AFFINE and model.singular.delta(point) == point.degree]


def standard_monomials(model: Model, degree: int) -> Array:
    """The increasing monomials of a basis of the forms of this degree, modulo the curve."""
    within_limit("matrix_entries", max(degree + 1, 0) ** 2, "the size of a matrix that this needs")
    a, b = exponents(int(model.equation.monomials[-1]))
    powers = np.arange(degree + 1)
    strips = [(powers[:a, None], powers), (powers[a:, None], powers[:b])]
    return np.sort(np.concatenate([monomial(i, j)[i + j <= degree] for i, j in strips]))


def adjoint_monomials(model: Model, degree: int) -> Array:
    """The standard monomials that the Newton polygons at the three coordinate points allow in an adjoint."""
    monomials = standard_monomials(model, degree)
    for chart, equation in enumerate(model.charts):
        if equation.order > 1:
            monomials = monomials[may_be_in_adjoint(equation, *chart_exponents(chart, monomials, degree))]
    within_limit("matrix_entries", len(monomials) ** 2, "the size of a matrix that this needs")
    return monomials


def rational_affine_centres(model: Model, places: list[PlaceKey]) -> tuple[Array, Array]:
    x = from_keys(model.F, [place.point.u_rule[0] for place in places])
    return x, from_keys(model.F, [place.point.v_rule[0] for place in places])


def order_conditions(model: Model, monomials: Array, orders: dict[PlaceKey, int]) -> Array:
    """Conditions for a polynomial on these monomials to have at least the given order at each place."""
    # At an affine centre, order one only asks the polynomial to vanish there.
    through = {place.point: place for place, order in orders.items() if order == 1 and place.point.chart == AFFINE}
    rational = [place for point, place in through.items() if point.degree == 1]
    rows = [model.F.zeros((0, len(monomials)))]
    if rational:
        rows.append(monomial_values(model.F, monomials, *rational_affine_centres(model, rational)).T)
    for point in through:
        if point.degree > 1:
            extension, centre = geometric_point(model.F, point)
            rows.append(
                extension.coordinates(monomial_values(extension.top, monomials, centre[:1], centre[1:])[:, 0]).T
            )
    deep = [place for place, order in orders.items() if order > 1 or place.point.chart != AFFINE]
    with Progress("Imposing conditions", len(deep)) as progress:
        for done, place in enumerate(deep):
            rows.append(model.branch(place).conditions(monomials, orders[place]))
            progress.update(done)
    return np.concatenate(rows)


def _form_conditions(model: Model, degree: int, monomials: Array, required: Cycle) -> Array:
    orders = {place: order - degree * model.z_order(place) for place, order in required.items() if order > 0}
    return order_conditions(model, monomials, orders)


def conditions_by_parametrization(model: Model, degree: int, monomials: Array, extra: Cycle) -> Array:
    """ord h(X(t), Y(t)) ≥ d_q + r_q on each branch."""
    return _form_conditions(model, degree, monomials, cycle_sum(model.adjunction, extra))


def _weighted_cluster(model: Model, point: ClosedPoint, extra: Cycle) -> dict[NearPoint, int]:
    beyond = {model.branch(place).local: extra.get(place, 0) for place in model.places_at(point)}
    return adjoint_cluster(next(iter(beyond)).germ, beyond)


def weighted_clusters(model: Model, extra: Cycle) -> dict[ClosedPoint, dict[NearPoint, int]]:
    """The configuration of proposition 4.1 over each centre, with its virtual multiplicities."""
    points = sorted({place.point for place in [*model.adjunction, *extra]})
    return {point: _weighted_cluster(model, point, extra) for point in points}


def discharged_clusters(model: Model, extra: Cycle) -> dict[ClosedPoint, dict[NearPoint, int]]:
    return {point: discharge(weights)[0] for point, weights in weighted_clusters(model, extra).items()}


def conditions_by_passing(
    model: Model, degree: int, monomials: Array, clusters: dict[ClosedPoint, dict[NearPoint, int]]
) -> Array:
    """Conditions for a form to pass virtually through the weighted clusters."""
    rows = [model.F.zeros((0, len(monomials)))]
    for point, weights in clusters.items() if len(monomials) else ():
        generic = Polynomial(model.F, monomials, model.F.identity(len(monomials)))
        branch = model.branch(model.places_at(point)[0])
        local = generic.with_exponents(*chart_exponents(point.chart, monomials, degree))
        rows += virtual_conditions(branch.local.germ, weights, local, branch.to_centre)
    return np.concatenate(rows)


def solutions(model: Model, monomials: Array, conditions: Array) -> Polynomial:
    """The family that the conditions define, reduced, by increasing leading monomial."""
    return Polynomial.collect(model.F, monomials, kernel(model.F, conditions).T)


def _deep_points(model: Model) -> list[ClosedPoint]:
    """The singular points but the coordinate points whose δ conditions are all met by ``adjoint_monomials``."""
    zero = keys(model.F, model.F.zeros(1))
    origins = {ClosedPoint(1, chart, zero, zero): equation for chart, equation in enumerate(model.charts)}
    return [p for p in model.singular if p not in origins or _points_under(origins[p]) < model.singular.delta(p)]


def _points_under(equation: Polynomial) -> int:
    """How many monomials the Newton polygon at the origin keeps out of an adjoint, by Pick's formula."""
    vertices = newton_vertices(equation)
    edges = sum((c - a) * (b + d) + gcd(c - a, b - d) for (a, b), (c, d) in pairwise(vertices))
    return (edges - vertices[0][1] - vertices[-1][0]) // 2


def adjoints(model: Model, degree: int, extra: Cycle) -> Polynomial:
    """A basis of the forms with N*H ≥ A + extra, for an effective divisor."""
    met = frozenset(place.point for place in extra if place.point in model.singular)

    def elsewhere() -> tuple[Array, Array]:
        monomials, points = adjoint_monomials(model, degree), [p for p in _deep_points(model) if p not in met]
        plain = set(double_points(model)).intersection(points)
        # Passing through a cluster takes no series, and gives δ conditions where the branches give 2δ.
        clusters = {point: _weighted_cluster(model, point, {}) for point in points if point not in plain}
        through = order_conditions(model, monomials, {PlaceKey(point.degree, point): 1 for point in plain})
        return monomials, np.concatenate([through, conditions_by_passing(model, degree, monomials, clusters)])

    def compute() -> Polynomial:
        monomials, rows = model.remembered(("conditions of adjoints", degree, met), elsewhere)
        there = {place: conductor(model, place) for point in sorted(met) for place in model.places_at(point)}
        further = _form_conditions(model, degree, monomials, cycle_sum(there, extra))
        return solutions(model, monomials, np.concatenate([rows, further]))

    return compute() if extra else model.remembered(("adjoints", degree), compute)
