"""Absolute irreducibility, which needs no factoring.

A reduced curve has r geometric components exactly when its adjoints of degree
m - 3 have dimension p_a - δ + r - 1.
"""

import numpy as np

from sage_hn.fields.factoring import irreducible_factors
from sage_hn.fields.polynomials import Polynomial, exponents
from sage_hn.plane.adjoints import adjoints, solutions, standard_monomials
from sage_hn.plane.model import Model, ReducibleError
from sage_hn.plane.splitting import is_factored_first, refuse_evident_splitting


def irreducible_model(equation: Polynomial) -> Model:
    """The model of a monic equation, or a ``ReducibleError`` or ``RepeatedFactorError``."""
    refuse_evident_splitting(equation)
    model = Model(equation)
    # Two components would meet at a point with several geometric branches, and make δ ≥ m - 1.
    crossing = any(sum(b.local.degree for b in branches) > 1 for branches in model.singular.values())
    if crossing and model.delta >= model.degree - 1 and adjoints(model, model.degree - 3, {}).size != model.genus:
        raise ReducibleError(None if is_factored_first(equation) else _component(model))
    return model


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
