"""The released bases by dense linear algebra on all the forms, with no module and no growth by degrees."""

from sage.all import PowerSeriesRing, identity_matrix
from sage_hn.engine.kernel.linear import echelon, kernel, matmul

from sage_hn.engine.algebra.polynomials import Polynomial
from sage_hn.engine.riemann_roch.adjoints import (
    conditions_by_parametrization,
    order_conditions,
    solutions,
    standard_monomials,
)
from sage_hn.engine.riemann_roch.charts import AFFINE
from sage_hn.engine.riemann_roch.plane_branch import cycle_degree, cycle_sum
from sage_hn.engine.riemann_roch.values import Sections, valuations


def adjoints(model, degree, extra):
    monomials = standard_monomials(model, degree)
    return solutions(model, monomials, conditions_by_parametrization(model, degree, monomials, extra))


def sections(model, divisor, twist=0):
    F, m, one = model.F, model.degree, Polynomial.term(model.F)
    if twist * m + cycle_degree(divisor) < 0:
        return Sections(Polynomial(F, one.monomials[:0], F.zeros((0, 0))), one)
    poles = {place: k for place, k in divisor.items() if k > 0}
    degree = max(m - 3 - (-(cycle_degree(poles) + 2) // m), 0)
    needed = cycle_sum(divisor, model.adjunction)
    if all(place.point.chart != AFFINE for place, k in needed.items() if k > 0):
        power = max((-(-k // model.z_order(place)) for place, k in needed.items() if k > 0), default=0)
        if power <= degree + 1:
            residual = cycle_sum(cycle_sum({}, model.line_at_infinity, power), needed, -1)
            return Sections(adjoints(model, power + twist, residual), one)
    linked, numerators = adjoints(model, degree, poles), adjoints(model, degree + twist, {})
    denominator = linked.member(0)
    multiples = model.reduce(numerators * denominator)
    for member in linked.members()[1:]:
        reduced = echelon(F, multiples.joined(model.reduce(numerators * member)).coefficients)[0]
        numerators = numerators.combine(kernel(F, reduced[multiples.size :, multiples.size :]))
    zeros = [place for place, k in divisor.items() if k < 0]
    if zeros and numerators.size:
        orders = valuations(model, denominator, zeros)
        orders = {P: order - divisor[P] - twist * model.z_order(P) for P, order in zip(zeros, orders)}
        conditions = matmul(F, order_conditions(model, numerators.monomials, orders), numerators.coefficients)
        numerators = numerators.combine(kernel(F, conditions))
    return Sections(numerators, denominator)


def triangulate(model, place, divisor, top):
    """Each function is expanded alone. Its quotient and its reduction by the others are in Sage's power series."""
    F, total = model.F, cycle_sum(divisor, {place: top})
    numerators, denominator = sections(model, total)
    if not numerators.size:
        return [], Sections(numerators, denominator)
    branch, ring, terms = model.branch(place), PowerSeriesRing(F.field, "t"), cycle_degree(total) + 1
    inverse = ~ring(F.box(branch.series(denominator, terms).unit), terms)
    found = {}
    for member, row in zip(numerators.members(), identity_matrix(F.field, numerators.size)):
        above = branch.series(member, terms)
        pole = branch.valuation(denominator) - above.valuation
        series = (ring(F.box(above.unit), terms) * inverse).shift(total.get(place, 0) - pole).add_bigoh(terms)
        while (start := series.valuation()) in found:
            factor = series[start]
            series, row = series - factor * found[start][0], row - factor * found[start][1]
        found[start] = series / series[start], row / series[start]
    starts, rows = sorted(found, reverse=True), []
    for k, start in enumerate(starts):
        series, row = found[start]
        for later in starts[:k]:
            factor = series[later]
            series, row = series - factor * found[later][0], row - factor * found[later][1]
        found[start] = series, row
        rows += row.list()
    combinations = F.unbox(rows).reshape(len(starts), -1)
    return [top - start for start in starts], Sections(numerators.combine(combinations), denominator)
