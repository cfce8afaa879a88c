"""The L-polynomial of a curve over a finite field, by the cheapest of its proved routes.

The first g counts give it. Fewer do if they force the rest, or with the Jacobian to settle the
last coefficients, whose residues modulo p the Cartier operator can give beforehand. If the equation
lies over a subfield, the α there give these by a power.
"""

from typing import Any, NamedTuple

from sage.all import ZZ, PolynomialRing

from sage_hn import limits
from sage_hn.engine.algebra.extensions import embedding_of, extension_of_degree, extension_of_map
from sage_hn.engine.algebra.fields import keys, power, prime_arithmetic
from sage_hn.engine.algebra.interpolation import descended
from sage_hn.engine.algebra.polynomials import Polynomial
from sage_hn.engine.arithmetic.cartier import l_modulo_p
from sage_hn.engine.arithmetic.counting import count_places, counting_cost
from sage_hn.engine.arithmetic.top_coefficients import settled, settling_cost
from sage_hn.engine.arithmetic.weil import coefficients_from_sums, completed, forced_coefficients
from sage_hn.engine.riemann_roch.components import irreducible_model
from sage_hn.engine.riemann_roch.model import Model
from sage_hn.support.guard import within_limit

#: A count may force the rest. So the r-th is tried, whatever the budget, if the plan costs r^2 times this as much.
TRIAL_SHARE = 2000
#: Up to this many operations, it does not pay to weigh other routes, such as resolving the curve over a subfield.
SMALL_COST = 10**8


class Plan(NamedTuple):
    """The estimated field operations of making so many counts, and using residues for this modulus."""

    cost: int
    counts: int
    modulus: int


def _plan(model: Model, least: int) -> Plan:
    """The cheapest with at least this many counts."""
    p, g = model.F.characteristic, model.genus
    cartier = {1: 0} | ({p: 100 * p * g * model.degree**2} if 2 * p * g <= limits.precision else {})
    counting, plans = 0, [Plan(counting_cost(model, g) + counting_cost(model, max(g - 1, 1)), g, 1)]
    for r in range(least, g):
        counting += counting_cost(model, r) if r else 0
        plans += [Plan(counting + cost + settling_cost(model, r, m), r, m) for m, cost in cartier.items()]
        if counting > min(min(plans).cost, limits.search):
            break
    return min(plans)


def _within(model: Model, budget: int, executor: Any) -> list[int] | Plan:
    """The coefficients, or else the plan that passes the budget."""
    q, g = model.F.order, model.genus
    sums, least = [2 * g], 0
    while (r := len(sums) - 1) < g:
        plan = _plan(model, max(r, least))
        trial = TRIAL_SHARE * (r + 1) ** 2 * counting_cost(model, r + 1)
        if plan.cost > budget and trial > min(plan.cost, limits.search):
            return plan
        if plan.counts == r and plan.cost <= budget:
            residues = l_modulo_p(model) if plan.modulus > 1 else [0] * (g + 1)
            if half := settled(model, sums, residues, plan.modulus):
                return completed(half, q)
            least = r + 1
        else:
            sums.append(q ** (r + 1) + 1 - count_places(model, r + 1, executor))
            if half := forced_coefficients(sums, q):
                return completed(half, q)
    return completed(coefficients_from_sums(sums), q)


def _known(model: Model) -> list[int]:
    """The coefficients, which are filled in once they are found."""
    return model.kept("L", list)


def _over_least_field(model: Model) -> Model | None:
    """The same curve over the field of its coefficients, if that is smaller."""
    F, f = model.F, model.equation
    images = ((d, power(F, f.coefficients, F.characteristic**d)) for d in ZZ(F.degree).divisors())
    degree = next(int(d) for d, image in images if keys(F, image) == keys(F, f.coefficients))
    if degree == F.degree:
        return None
    base = extension_of_degree(prime_arithmetic(F), degree).top
    extension = extension_of_map(base, F, embedding_of(base.field, F.field))
    return irreducible_model(Polynomial(base, f.monomials, descended(extension, f.coefficients)))


def _frobenius(coefficients: list[int]) -> Any:
    """A root of the polynomial of the α."""
    ring = PolynomialRing(ZZ, "t")
    return ring.quotient(ring(coefficients[::-1])).gen()


def _cheapest(model: Model, budget: int, executor: Any) -> list[int] | Plan:
    """As ``_within``, but perhaps by way of a subfield."""
    plan = _within(model, min(budget, SMALL_COST), executor)
    if not isinstance(plan, Plan) or budget < SMALL_COST:
        return plan
    below = model.kept("least field", lambda: _over_least_field(model))
    if below is None or l_polynomial_cost(below) >= plan.cost:
        return _within(model, budget, executor)
    if refused := _attempt(below, budget, executor):
        return refused
    return list(map(int, (_frobenius(_known(below)) ** (model.F.degree // below.F.degree)).charpoly("t").list()[::-1]))


def _attempt(model: Model, budget: int, executor: Any) -> Plan | None:
    """Find the coefficients, or return the plan that passes the budget."""
    if not _known(model):
        if isinstance(found := _cheapest(model, budget, executor), Plan):
            return found
        _known(model)[:] = found
    return None


def l_polynomial_cost(model: Model) -> int:
    """About how many field operations ``l_polynomial`` still takes, after the work that costs next to nothing."""
    plan = _attempt(model, min(SMALL_COST, limits.search), None)
    return plan.cost if plan else 0


def l_polynomial(model: Model, executor: Any = None) -> list[int]:
    """The coefficients, the constant first."""
    if plan := _attempt(model, limits.search, executor):
        within_limit("search", plan.cost, "the number of operations for the L-polynomial")
    return list(_known(model))


def number_of_places(model: Model, r: int, executor: Any = None) -> int:
    """N_r, from L if that is cheaper than a count."""
    q, g = model.F.order, model.genus
    if r <= g and _attempt(model, min(counting_cost(model, r), limits.search), executor):
        return count_places(model, r, executor)
    return q**r + 1 - (int((_frobenius(l_polynomial(model, executor)) ** r).trace()) if g else 0)
