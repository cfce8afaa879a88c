"""Gaps, and functions with given pole orders, at a rational place P (section 5).

A function whose only pole is P follows from its principal part there, which the residues
of the holomorphic differentials constrain. Let w be u, or 1/u if P is a pole of u. Let η_j
be the basis of the adjoints, and Σ U_ij(w) η_j that of a part through mP. In the dual
of the second basis, a function φ of L(mP) has the coordinates

    a_i(w) = Res_P φ Σ_j η_j(t) (U_ij(w) - U_ij(w(t))) / (w - w(t)),

up to those of a constant. The coefficients of the quotient are the steps of Horner's rule.
So each costs one product of series, and serves all the functions at once.
"""

import numpy as np

from sage_hn.engine.algebra.fields import Array
from sage_hn.engine.algebra.modules import power_projections
from sage_hn.engine.algebra.polynomial_matrices import moved, product, resized, reversed_entries, times_series
from sage_hn.engine.algebra.polynomials import Polynomial
from sage_hn.engine.kernel.linear import echelon, echelon_with_transform, kernel, matmul
from sage_hn.engine.riemann_roch.adjoints import adjoints, standard_order
from sage_hn.engine.riemann_roch.brill_noether import FunctionModule, function_module, is_small, linked_module, sections
from sage_hn.engine.riemann_roch.bundles import Bundle, Projection, good_projections, projection_for_basis
from sage_hn.engine.riemann_roch.model import Model
from sage_hn.engine.riemann_roch.plane_branch import Cycle, PlaceKey, cycle_degree, cycle_sum
from sage_hn.engine.riemann_roch.values import Sections
from sage_hn.support.guard import within_limit
from sage_hn.support.progress import Progress


def _holomorphic(projection: Projection, place: PlaceKey, series: Array) -> Array:
    """The series of a basis of the adjoints of degree m - 3, from those of the generators of all the adjoints."""
    w, orders, rows = projection.chart_series(place, series.shape[1]), projection.adjoints.orders, []
    while len(series := series[orders <= 0]):
        rows.append(series)
        series, orders = times_series(projection.model.branch(place).F, series, w), orders[orders <= 0] + 1
    return np.concatenate([series, *rows])


def gaps(model: Model, place: PlaceKey) -> list[int]:
    """Proposition 5.2: l is a gap when an adjoint of degree m - 3 meets A + (l - 1)P, and no more, at P.

    For a place of higher degree, P is one of the points over it.
    """

    def compute() -> list[int]:
        length = 2 * model.genus - 1
        if is_small(model, length):
            start = -standard_order(model, place)
            series = model.branch(place).windows(adjoints(model, model.degree - 3, {}), start, start + length)
        else:
            projection = good_projections(model)[0]
            series = _holomorphic(projection, place, projection.adjoints.series(place, length))
        return [order + 1 for order in echelon(model.branch(place).F, series)[1]]

    return list(model.remembered(("gaps", place), compute)) if model.genus else []


def _differentials(projection: Projection, place: PlaceKey, series: Array) -> Array:
    """The series of the η_j over dt, from those of the generators. The sign makes the dual basis pair to dw."""
    F, model, length = projection.F, projection.model, series.shape[1]
    factor, at_infinity = model.branch(place).differential(model.partials, length), projection.pole_order(place) > 0
    if at_infinity:
        # The generators come with the twist 2.
        u = projection.u_series(place, length)
        factor = factor.over(u.times(u))
    return times_series(F, series, F.negative(factor.unit) if at_infinity != projection.swapped else factor.unit)


def _through(bundle: Bundle, place: PlaceKey, series: Array) -> Bundle:
    """Adjoints whose series vanish, as far as these series of the generators go."""
    conditions = bundle.conditions(place, series)
    if bundle.projection.F.order:
        return bundle.under([conditions], bundle.projection.pole_order(place) > 0)
    # A power of w has more terms than the least denominator, whose numbers would have a quadratic length.
    return bundle.through_fibre(place, conditions.chains.shape[1])


def _horner_steps(through: Bundle, place: PlaceKey, differentials: Array, terms: int) -> Array:
    """Entry (i, k) is the series whose product with φ has the coefficient of w^k in a_i as its residue."""
    projection, F, step = through.projection, through.projection.F, through.steps[-1]
    matrix = reversed_entries(F, step.matrix, step.degrees) if step.at_infinity else step.matrix
    matrix = resized(F, matrix, max(matrix.shape[1], terms + 1))[:, 1:]
    steps = matmul(F, matrix.reshape(-1, projection.rank), differentials).reshape(*matrix.shape[:2], -1)
    w = projection.chart_series(place, differentials.shape[1])
    with Progress("Writing a basis", steps.shape[1]) as progress:
        for done, k in enumerate(range(steps.shape[1] - 2, -1, -1)):
            steps[:, k] = F.add(steps[:, k], times_series(F, steps[:, k + 1], w))
            progress.update(done)
    return steps[:, :terms]


def _from_coordinates(module: FunctionModule, place: PlaceKey, top: int, coordinates: Array) -> Array:
    """The numerators of the functions with these coordinates in w, less their constant terms at the place."""
    bundle, projection, section = module.numerators, module.numerators.projection, module.section
    F, at_infinity, degrees = projection.F, projection.pole_order(place) > 0, module.twist - bundle.orders
    generators, coordinates, degrees = (array[degrees >= 0] for array in (bundle.matrix, coordinates, degrees))
    local = projection.family(moved(F, generators, degrees) if at_infinity else generators)
    # Where w ramifies, the least power of it that suffices can vanish further than it must.
    pole = top + projection.rank
    series = projection.model.branch(place).quotient_windows(local, module.denominator, -pole, 1)
    constants = power_projections(F, series, projection.chart_series(place, pole + 1), coordinates.shape[1])
    constants = matmul(F, constants.reshape(1, -1), coordinates.reshape(constants.size, -1))
    if at_infinity:
        for coordinate, degree in zip(coordinates, degrees):
            coordinate[: degree + 1] = coordinate[degree::-1].copy()
    numerators = product(F, generators.transpose(2, 1, 0), coordinates)
    numerators = resized(F, numerators, max(numerators.shape[1], section.shape[1]))
    low = numerators[:, : section.shape[1]]
    low[:] = F.subtract(low, product(F, section.transpose(2, 1, 0), constants[:, None, :]))
    return numerators.transpose(2, 1, 0)


def one_pole(model: Model, place: PlaceKey, top: int, wanted: Array | None = None) -> tuple[list[int], Sections]:
    """The non-gaps up to ``top``, or those of them that are wanted, and a function for each.

    The series of a function starts with 1, and has no term at a smaller non-gap. So it is unique.
    """
    F, one = model.F, Polynomial.term(model.F)
    if top <= 0 or is_small(model, top):
        total = cycle_sum({}, {place: top})
        orders, (numerators, denominator) = _by_series(model, place, total, top, sections(model, total))
        kept = [k for k, order in enumerate(orders) if not order or wanted is None or order in wanted]
        numerators = Polynomial.collect(F, numerators.monomials, numerators.coefficients[:, kept])
        return [orders[k] for k in kept], Sections(numerators, denominator)
    within_limit("matrix_entries", top**2, "the size of a matrix that this needs")
    # If memory is short, fail before the long part.
    np.empty((top, top), f"V{F.dtype.itemsize}")
    projection = projection_for_basis(model, top)
    series = projection.adjoints.series(place, top)
    differentials = _differentials(projection, place, series)
    relations, pivots = echelon(F, _holomorphic(projection, place, differentials))
    columns = np.setdiff1d(np.arange(top) if wanted is None else wanted[wanted > 0] - 1, pivots)
    if not len(columns):
        return [0], Sections(one.as_family(), one)
    through = _through(projection.adjoints, place, series)
    module = linked_module(through, {})
    steps = _horner_steps(through, place, differentials, int(through.orders.max()) - 1)
    shape, steps = steps.shape[:2], steps.reshape(-1, top)
    coordinates = F.subtract(steps[:, columns], matmul(F, steps[:, pivots], relations[:, columns]))
    del steps
    rows = _from_coordinates(module, place, top, coordinates.reshape(*shape, -1))
    del coordinates
    rows = np.concatenate([resized(F, module.section, rows.shape[1]), rows])
    return [0, *(columns + 1).tolist()], module.sections(rows)


def triangulate(model: Model, place: PlaceKey, divisor: Cycle, top: int) -> tuple[list[int], Sections]:
    """A basis of L(divisor + top*P) with one function for each order s that L(divisor + s*P) gains.

    Return the increasing orders and the functions. The series of each starts with
    1, and has no term at which another starts, so they are unique.
    """
    if not divisor:
        return one_pole(model, place, top)
    total = cycle_sum(divisor, {place: top})
    module = function_module(model, total)
    return _by_series(model, place, total, top, module.sections(module.numerators.rows(module.twist)))


def _by_series(model: Model, place: PlaceKey, total: Cycle, top: int, space: Sections) -> tuple[list[int], Sections]:
    """Triangulate any basis of L(total), whose greatest order is called ``top``."""
    numerators, denominator = space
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
