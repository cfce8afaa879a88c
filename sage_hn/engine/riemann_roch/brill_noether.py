"""The Brill-Noether algorithm (algorithm 3.2), with the residual divisor left unfactored.

The *sections* of twist k and divisor G are the quotients H/H_0 of forms with
deg H - deg H_0 = k and N*H - N*H_0 + G ≥ 0. Twist 0 gives L(G). Twist m - 3 and the
divisor -A - G give Ω(G), after multiplying by dx/f_y.

Write G = G+ - G-, and let H_0 be an adjoint with N*H_0 = A + G+ + R. The sections are the
H/H_0 with N*H ≥ A + R + G-. When H_0 is a power of Z we know R. Otherwise R may have places
of high degree, and we impose it by linkage. A least H_0 makes the degree of R small.

The basis that users get is fixed for good: H_0 is the adjoint of least leading monomial,
and the numerators are in reduced echelon form. ``function_module`` is free of that choice.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from sage_hn.engine.algebra.fields import Array
from sage_hn.engine.algebra.lattice_polygon import interior_points
from sage_hn.engine.algebra.polynomials import Polynomial, exponents, monomial
from sage_hn.engine.algebra.staircase import Staircase, reduced_echelon
from sage_hn.engine.kernel.linear import kernel
from sage_hn.engine.riemann_roch.adjoints import adjoints, conductor, standard_order
from sage_hn.engine.riemann_roch.bundles import Bundle, Projection, good_projections, integral_projection
from sage_hn.engine.riemann_roch.charts import AFFINE
from sage_hn.engine.riemann_roch.linkage import link
from sage_hn.engine.riemann_roch.model import Model
from sage_hn.engine.riemann_roch.plane_branch import Cycle, PlaceKey, cycle_degree, cycle_sum
from sage_hn.engine.riemann_roch.values import Sections, valuations
from sage_hn.support.guard import within_limit
from sage_hn.support.progress import Progress

#: One elimination on this many monomials is quicker than growing the forms degree by degree.
MONOMIALS_AT_ONCE = 128
#: Up to this many forms over a fast field, one elimination is quicker than setting up a bundle.
FEW_FORMS = 128

#: A bundle, as the map from a further divisor to the part that passes through that.
Parts = Callable[[Cycle], Bundle]


class FunctionModule(NamedTuple):
    """L(G + s (u)_∞) is the bundle's sections of twist ``twist`` + s, over the one row of ``section``."""

    numerators: Bundle
    section: Array
    twist: int

    @property
    def denominator(self) -> Polynomial:
        return self.numerators.projection.family(self.section).member(0)

    def sections(self, rows: Array) -> Sections:
        projection = self.numerators.projection
        return Sections(*map(projection.model.reduce, (projection.family(rows), self.denominator)))


def _parts(divisor: Cycle) -> tuple[Cycle, Cycle]:
    return {place: k for place, k in divisor.items() if k > 0}, {place: -k for place, k in divisor.items() if k < 0}


def _linked_through(numerators: Bundle, denominator: Polynomial, twist: int, poles: Cycle, zeros: Cycle) -> Bundle:
    """The part through the zeros, of the bundle that a denominator of this twist links to that through the poles."""
    projection, model, places = numerators.projection, numerators.projection.model, list(zeros)
    orders = {
        place: order + standard_order(model, place) + twist * projection.pole_order(place) - poles.get(place, 0)
        for place, order in zip(places, valuations(model, denominator, places) if places else [])
    }
    return numerators.through(cycle_sum(orders, zeros))


def linked_module(through_poles: Bundle, zeros: Cycle) -> FunctionModule:
    """The denominator is the least adjoint through the poles."""
    twist = int(through_poles.orders.min())
    section = through_poles.least(twist)
    denominator = through_poles.projection.family(section).member(0)
    return FunctionModule(
        _linked_through(through_poles.linked(section, twist), denominator, twist, {}, zeros), section, twist
    )


def function_module(model: Model, divisor: Cycle, projection: Projection | None = None) -> FunctionModule:
    """L(G) in compressed form, over k[u] for the given projection or for the best one."""
    poles, zeros = _parts(divisor)
    return linked_module((projection or good_projections(model)[0]).adjoints.through(poles), zeros)


def dimension(model: Model, divisor: Cycle) -> int:
    """That of L(G)."""
    degree, (poles, zeros) = cycle_degree(divisor), _parts(divisor)
    if not 0 <= degree <= 2 * model.genus - 2:
        return max(degree + 1 - model.genus, 0)
    if zeros:
        module = function_module(model, divisor)
        return module.numerators.dimension(module.twist)
    return degree + 1 - model.genus + good_projections(model)[0].adjoints.through(poles).dimension(0)


def _least_degree(model: Model, excess: int) -> int:
    """The least degree whose adjoints cut a series of degree at least 2g - 2 + excess."""
    return max(model.degree - 3 - (-excess // model.degree), 0)


def _within_limit(degree: int) -> None:
    within_limit("matrix_entries", max(degree, 0) ** 2, "the size of a matrix that this needs")


def sections(model: Model, divisor: Cycle, twist: int = 0) -> Sections:
    """A basis that depends on nothing but the arguments."""
    _within_limit(twist * model.degree + cycle_degree(divisor))
    numerators, denominator = sparse_sections(model, divisor, twist)
    return Sections(numerators.basis(), denominator)


def differential_sections(model: Model, divisor: Cycle) -> Sections:
    """Those that give Ω(G). Unless G has an affine pole, they need A only at the places of G."""
    degree, needed = 2 * model.genus - 2 - cycle_degree(divisor), cycle_sum({}, divisor, -1)
    _within_limit(degree)
    poles = sum(max(k - conductor(model, place), 0) * place.degree for place, k in needed.items() if k > 0)
    if degree >= 0 and (numerators := _over_power_of_z(model, needed, poles, degree, model.degree - 3)):
        return Sections(numerators.basis(), Polynomial.term(model.F))
    return sections(model, cycle_sum(needed, model.adjunction, -1), model.degree - 3)


def sparse_sections(model: Model, divisor: Cycle, twist: int = 0) -> tuple[Staircase, Polynomial]:
    """The same numerators, in the room that their tails need, and the denominator."""
    m, one, total = model.degree, Polynomial.term(model.F), twist * model.degree + cycle_degree(divisor)
    if total < 0:
        return Staircase(model.F), one
    poles, zeros = _parts(divisor)
    centres = {place.point for place in zeros}
    may_be_power = all(point.chart != AFFINE or point in centres for point in model.singular)
    if may_be_power:
        needed = cycle_sum(divisor, model.adjunction)
        if space := _over_power_of_z(model, needed, cycle_degree(poles), total, twist):
            return space, one
    degree = _denominator_degree(model, cycle_degree(poles))
    if projection := _projection_for(model, cycle_degree(poles) + twist * m):
        parts, denominator = _linked_forms(projection, poles, zeros, degree)
        return _echelon_of_bundle(projection, parts, degree + twist, total), denominator
    linked, excess = adjoints(model, degree, poles), _excess_degree(model, total)
    size = dimension(model, cycle_sum(divisor, model.line_at_infinity, twist - excess))
    numerators = link(model, linked, adjoints(model, degree + twist - excess, zeros), size)
    return _echelon_of_forms(model, numerators, excess), linked.member(0)


def _linked_forms(projection: Projection, poles: Cycle, zeros: Cycle, degree: int) -> tuple[Parts, Polynomial]:
    """The bundle of the numerators, over the least adjoint of this degree through the poles; and that adjoint."""
    twist, beyond = projection.twist_of_forms(degree)
    poles = cycle_sum(poles, beyond)
    through = projection.adjoints.through(poles)
    section = through.least(twist, as_remainder=True)
    linked, denominator = through.linked(section, twist), projection.model.reduce(projection.family(section).member(0))
    return lambda extra: _linked_through(linked, denominator, twist, poles, cycle_sum(zeros, extra)), denominator


def _denominator_degree(model: Model, poles: int) -> int:
    """From this degree on, the adjoints through so many poles cut a series of degree at least 2g."""
    return _least_degree(model, poles + 2)


def is_small(model: Model, degree: int) -> bool:
    """Whether a divisor of this degree takes few forms."""
    forms = degree + model.kept("interior points", lambda: interior_points(model.equation))
    return forms * max(model.F.cost, 1) ** (1 / 3) <= FEW_FORMS


def _projection_for(model: Model, degree: int) -> Projection | None:
    """One whose bundles give the forms, unless elimination is quicker for a divisor of this degree."""
    return None if is_small(model, degree) else integral_projection(model, degree)


def _over_power_of_z(model: Model, needed: Cycle, poles: int, total: int, twist: int) -> Staircase | None:
    """The numerators, if a low power of Z passes through ``needed``, which is A + G. ``total`` is their degree."""
    positive = _parts(needed)[0]
    if any(place.point.chart == AFFINE for place in positive):
        return None
    power = max((-(-k // model.z_order(place)) for place, k in positive.items()), default=0)
    if power > _denominator_degree(model, poles) + 1:
        return None
    residual = cycle_sum(cycle_sum({}, model.line_at_infinity if power else {}, power), needed, -1)
    if projection := _projection_for(model, total + cycle_degree(residual)):
        return _echelon_of_bundle(
            projection, lambda extra: projection.adjoints.through(cycle_sum(residual, extra)), power + twist, total
        )
    excess = _excess_degree(model, total)
    return _echelon_of_forms(model, adjoints(model, power + twist - excess, residual), excess)


def _echelon_of_bundle(projection: Projection, through: Parts, degree: int, total: int) -> Staircase:
    """The forms of one degree in a bundle. They cut a series of degree ``total``."""
    model = projection.model
    excess = min(_excess_degree(model, total), max(degree - MONOMIALS_AT_ONCE // model.degree, 0))
    start, beyond = projection.twist_of_forms(degree - excess)
    forms = model.reduce(projection.family(through(beyond).rows(start)))
    return _echelon_of_forms(model, reduced_echelon(forms), excess)


def _excess_degree(model: Model, total: int) -> int:
    """How much lower the numerators can start. By Castelnuovo's lemma, X, Y and Z then generate the rest."""
    return 0 if is_small(model, total) else max((total - 2 * model.genus + 1) // model.degree - 1, 0)


def _echelon_of_forms(model: Model, forms: Polynomial, excess: int) -> Staircase:
    """The span of a reduced family times the forms of degree ``excess``. Each degree must add m dimensions."""
    space, b = Staircase(model.F), exponents(int(model.equation.monomials[-1]))[1]
    x, y = monomial(1, 0), monomial(0, 1)
    space.add_reduced(new := forms)
    with Progress("Writing a basis", excess) as progress:
        for done in range(excess):
            # These multiples keep their leading monomials standard, and mostly suffice.
            by_x, last = exponents(space.leading[-new.size :])[1] < b, new
            new = space.add(model.reduce(_times(last, by_x, x).joined(_times(last, ~by_x, y))))
            if new.size < model.degree:
                new = new.joined(space.add(model.reduce(_times(last, by_x, y).joined(_times(last, ~by_x, x)))))
            progress.update(done)
    return space


def _times(family: Polynomial, members: Array, factor: int) -> Polynomial:
    return Polynomial.collect(family.F, family.monomials + factor, family.coefficients[:, members])


def lift_residue(model: Model, place: PlaceKey, value: np.ndarray) -> Sections:
    """One function with this value at the place."""
    F, branch = model.F, model.branch(place)
    # Adjoints of this degree cut a series of degree at least 2g - 1 + deg P, which takes every value at P.
    degree = _least_degree(model, place.degree + 1)
    forms = adjoints(model, degree, {})
    order = conductor(model, place) - degree * model.z_order(place)
    leading = branch.windows(forms, order, order + 1)[:, 0]
    k = leading.nonzero()[0][0]
    columns = branch.extension.coordinates(np.concatenate([leading, branch.F.multiply(value, leading[k : k + 1])])).T
    return Sections(forms.combine(F.negative(kernel(F, columns)[-1:, :-1])), forms.member(k))


def uniformizer(model: Model, place: PlaceKey) -> Sections:
    """One function of order one at the place."""
    # Adjoints of this degree cut a series of degree at least 2g - 1 + 2 deg P, which has members of orders 0 and 1.
    degree = _least_degree(model, 2 * place.degree + 1)
    branch, families = model.branch(place), []
    order = conductor(model, place) - degree * model.z_order(place)
    for k, forms in enumerate([adjoints(model, degree, {}), adjoints(model, degree, {place: 1})]):
        families.append(forms.member(branch.windows(forms, order + k, order + k + 1)[:, 0].nonzero()[0][0]))
    return Sections(families[1].as_family(), families[0])
