"""Absolute irreducibility, which needs no factoring.

A reduced curve has r geometric components exactly when its adjoints of degree
m - 3 have dimension p_a - δ + r - 1. Where the resolution that this needs would be
slow, the tests of ``splitting`` come first.
"""

import numpy as np

from sage_hn.engine.algebra.elimination import Eliminant, content, eliminant, gcd, repeated_factor
from sage_hn.engine.algebra.factoring import irreducible_factors
from sage_hn.engine.algebra.polynomials import Polynomial, exponents
from sage_hn.engine.germs.resolution import RepeatedFactorError
from sage_hn.engine.riemann_roch.adjoints import adjoints, solutions, standard_monomials
from sage_hn.engine.riemann_roch.closed_points import common_divisor
from sage_hn.engine.riemann_roch.model import Model, ReducibleError
from sage_hn.engine.riemann_roch.splitting import refuse_by_residues, refuse_conjugate_factors, refuse_rational_factor

#: Up to these degrees, in characteristic 0 and over a finite field, the resolution is the fastest test.
SMALL_DEGREE, SMALL_FINITE_DEGREE = 4, 10
#: Up to this degree, elimination is quick over any finite field.
QUICK_ELIMINATION_DEGREE = 15
#: Up to this degree, the closed forms are quick in characteristic 0.
QUICK_FORMS_DEGREE = 48


def irreducible_model(f: Polynomial) -> Model:
    """The model of a monic equation, or a ``ReducibleError`` or ``RepeatedFactorError``."""
    is_factored = not f.F.order and f.F.field.is_absolute() and f.degree > SMALL_DEGREE
    if is_factored:
        refuse_rational_factor(f)
    refuse_splitting = refuse_by_residues if f.F.order else refuse_conjugate_factors
    is_worth_testing = f.degree > SMALL_FINITE_DEGREE if f.F.order else is_factored
    is_tested_first = is_worth_testing and _testing_beats_eliminating(f)
    if is_tested_first:
        refuse_splitting(f)
    eliminated = _singular_eliminant(f)
    if is_worth_testing and not is_tested_first and _has_many_crossings(f, eliminated):
        refuse_splitting(f)
    model = Model(f, eliminated)
    # Two components would meet at a point with several geometric branches, and make δ ≥ m - 1.
    crossing = any(sum(b.local.degree for b in branches) > 1 for branches in model.singular.values())
    if crossing and model.delta >= model.degree - 1 and adjoints(model, model.degree - 3, {}).size != model.genus:
        raise ReducibleError(None if is_factored else _component(model))
    return model


def _singular_eliminant(f: Polynomial) -> Eliminant:
    """For the ideal of f and its derivatives. It refuses a factor free of y, or one in common with a derivative."""
    if f.degree == 1:
        return Eliminant(f.F.ones(1), f)
    eliminants = [eliminant(f, partial) for partial in f.derivatives() if partial]
    found = [e for e in eliminants if e is not None]
    if len(found) < max(len(eliminants), 1) or content(f).degree > 0:
        if repeated := repeated_factor(f):
            raise RepeatedFactorError(repeated)
        factors = [content(f), *(gcd(f, partial) for partial in f.derivatives())]
        raise ReducibleError(next(factor for factor in factors if factor.degree > 0))
    return Eliminant(common_divisor(f.F, [e.in_x for e in found]), found[0].for_y)


def _testing_beats_eliminating(f: Polynomial) -> bool:
    is_dense = 8 * len(f.monomials) > f.degree**2
    if not f.F.order:
        return is_dense or f.degree <= QUICK_FORMS_DEGREE
    # Elements of one or two bytes have the fastest vector arithmetic.
    return is_dense and f.degree > QUICK_ELIMINATION_DEGREE and f.F.dtype.itemsize > 2


def _has_many_crossings(f: Polynomial, eliminated: Eliminant) -> bool:
    """Whether the eliminant has m - 1 roots other than 0. Two components meet at least that often."""
    return int(np.ptp(np.flatnonzero(f.F.is_nonzero(eliminated.in_x)))) >= f.degree - 1


def _component(model: Model) -> Polynomial | None:
    """The component that holds some branch, if it is not the whole curve.

    By Bézout, a form of degree n with more than m*n zeros on the branch contains its component.
    """
    branch = min((b for branches in model.singular.values() for b in branches), key=lambda b: b.local.leaf.depth)
    degree = 0
    while degree < model.degree - 1:
        degree = min(2 * degree + 1, model.degree - 1)
        monomials = standard_monomials(model, degree)
        order = model.degree * degree // branch.extension.degree + 1 - degree * branch.z_order
        forms = solutions(model, monomials, branch.conditions(monomials, order))
        if forms.size:
            return forms.member(0)
    return None


def smallest_evident_factor(polynomial: Polynomial) -> Polynomial:
    """An irreducible factor of a polynomial in one variable; any other polynomial as it is."""
    i, j = exponents(polynomial.monomials)
    if i.any() and j.any():
        return polynomial
    dense = polynomial.dense()
    factor = irreducible_factors(polynomial.F, dense.ravel())[0]
    return Polynomial.from_dense(polynomial.F, np.reshape(factor, (-1, 1) if j.any() else (1, -1)))
