"""Forms with assigned zeros: N*H ≥ A + R, as linear conditions on the coefficients (section 4).

Forms are taken modulo the curve from the start. A basis of the quotient is the
monomials that the leading monomial of the equation does not divide.
"""

import numpy as np

from sage_hn.engine.algebra.fields import Array, from_keys
from sage_hn.engine.algebra.polynomials import Polynomial, exponents, monomial, monomial_values
from sage_hn.engine.germs.cluster import NearPoint, adjoint_cluster, discharge, virtual_conditions
from sage_hn.engine.germs.polygon import may_be_in_adjoint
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
    everything = np.arange(degree + 1)
    strips = [np.meshgrid(everything[:a], everything), np.meshgrid(everything[a:], everything[:b])]
    monomials = np.concatenate([monomial(i, j)[i + j <= degree] for i, j in strips])
    return np.sort(monomials)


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
    rows = [monomial_values(model.F, monomials, *rational_affine_centres(model, rational)).T]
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


def weighted_clusters(model: Model, extra: Cycle) -> dict[ClosedPoint, dict[NearPoint, int]]:
    """The configuration of proposition 4.1 over each centre, with its virtual multiplicities."""
    clusters = {}
    for point in sorted({place.point for place in [*model.adjunction, *extra]}):
        beyond = {model.branch(place).local: extra.get(place, 0) for place in model.places_at(point)}
        clusters[point] = adjoint_cluster(next(iter(beyond)).germ, beyond)
    return clusters


def discharged_clusters(model: Model, extra: Cycle) -> dict[ClosedPoint, dict[NearPoint, int]]:
    return {point: discharge(weights)[0] for point, weights in weighted_clusters(model, extra).items()}


def conditions_by_passing(
    model: Model, degree: int, monomials: Array, clusters: dict[ClosedPoint, dict[NearPoint, int]]
) -> Array:
    """Conditions for a form to pass virtually through the weighted clusters."""
    rows = [model.F.zeros((0, len(monomials)))]
    generic = Polynomial(model.F, monomials, model.F.identity(len(monomials)))
    for point, weights in clusters.items() if len(monomials) else ():
        branch = model.branch(model.places_at(point)[0])
        local = generic.with_exponents(*chart_exponents(point.chart, monomials, degree))
        rows += virtual_conditions(branch.local.germ, weights, local, branch.to_centre)
    return np.concatenate(rows)


def solutions(model: Model, monomials: Array, conditions: Array) -> Polynomial:
    """The family that the conditions define, reduced, by increasing leading monomial."""
    return Polynomial.collect(model.F, monomials, kernel(model.F, conditions).T)


def adjoints(model: Model, degree: int, extra: Cycle) -> Polynomial:
    """A basis of the forms with N*H ≥ A + extra, for an effective divisor."""

    def compute() -> Polynomial:
        monomials = adjoint_monomials(model, degree)
        plain = set(double_points(model)).difference(place.point for place in extra)
        places = (place for point in model.singular if point not in plain for place in model.places_at(point))
        required = {place: conductor(model, place) for place in places} | {PlaceKey(p.degree, p): 1 for p in plain}
        return solutions(model, monomials, _form_conditions(model, degree, monomials, cycle_sum(required, extra)))

    return compute() if extra else model.remembered(("adjoints", degree), compute)
