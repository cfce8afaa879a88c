"""The L-polynomial of a curve over a finite field, and counts of places by the cheaper of two routes."""

from typing import Any

from sage.all import ZZ, PolynomialRing

from sage_hn import limits
from sage_hn.engine.arithmetic.counting import count_places, counting_cost
from sage_hn.engine.arithmetic.weil import coefficients_from_sums, completed, forced_sums
from sage_hn.engine.riemann_roch.model import Model
from sage_hn.support.guard import within_limit

#: Before a refusal, counts up to this share of the limit are tried, since they may force all the others.
TRIAL_SHARE = 100


def l_polynomial(model: Model, executor: Any = None) -> list[int]:
    """The coefficients, the constant first."""

    def compute() -> list[int]:
        q, g = model.F.order, model.genus
        sums = [2 * g]
        while (r := len(sums)) <= g:
            if counting_cost(model, r) > limits.search // TRIAL_SHARE:
                within_limit("search", counting_cost(model, g), "the number of operations for the L-polynomial")
            sums.append(q**r + 1 - count_places(model, r, executor))
            sums = forced_sums(sums, q) or sums
        return completed(coefficients_from_sums(sums), q)

    return list(model.kept("L", compute))


def number_of_places(model: Model, r: int, executor: Any = None) -> int:
    """N_r."""
    q = model.F.order
    if r <= model.genus and counting_cost(model, r) <= limits.search:
        return count_places(model, r, executor)
    ring = PolynomialRing(ZZ, "t")
    frobenius = ring(l_polynomial(model, executor)[::-1])
    return q**r + 1 - (int((ring.quotient(frobenius).gen() ** r).trace()) if model.genus else 0)
