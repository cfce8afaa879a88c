"""From a parametrization by polynomials to the equation of its image, and to its branch at t = 0."""

from itertools import islice

import numpy as np

from sage_hn.engine.algebra.fields import Array
from sage_hn.engine.algebra.polynomials import Polynomial, monomial
from sage_hn.engine.germs.branch import Branch
from sage_hn.engine.kernel.context import Arithmetic
from sage_hn.engine.kernel.linear import kernel
from sage_hn.engine.kernel.series import exact_series, monomial_windows
from sage_hn.engine.kernel.univariate import trim


def image_equation(F: Arithmetic, x: Array, y: Array) -> Polynomial:
    """The relation of least degree in t between two polynomials, not both constant."""
    a, b = len(trim(F, x)) - 1, len(trim(F, y)) - 1
    if min(a, b) < 1:
        constant, variable = (x, (1, 0)) if a < 1 else (y, (0, 1))
        return Polynomial.term(F, *variable) - Polynomial.from_dense(F, constant[None, :1])
    i, j = np.nonzero(np.add.outer(a * np.arange(b + 1), b * np.arange(a + 1)) <= a * b)
    i, j = (index[np.lexsort((j, a * i + b * j))] for index in (i, j))
    series = (exact_series(F, polynomial, a * b + 1) for polynomial in (x, y))
    return Polynomial.collect(F, monomial(i, j), kernel(F, monomial_windows(i, j, *series, 0, a * b + 1).T)[0])


def covering_degree(branch: Branch, x: Array, y: Array) -> int:
    """How many times the pair, less its constant terms, runs through a branch at that point; 0 if it misses it."""
    F, orders = branch.F, branch.orders()
    if branch.degree > 1:
        return 0
    # No step costs more terms than the degree of the parametrization.
    length = max(len(x), len(y)) * (sum(orders) + 1)
    u, v = (exact_series(F, np.concatenate([F.zeros(1), polynomial[1:]]), length) for polynomial in (x, y))
    for step in islice(branch.steps(), len(orders) - 1):
        u, v = (v, u) if step.swap else (u, v)
        if not u.length:
            return 0
        v = v.over(u).minus(exact_series(F, step.slope, length)) if step.key else v.over(u)
        if v.valuation < 1:
            return 0
    return min(u.valuation, v.valuation)
