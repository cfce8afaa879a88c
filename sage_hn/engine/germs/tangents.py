"""The tangent cone of a germ, as a form in the two coordinates less those of the centre."""

import numpy as np

from sage_hn.engine.algebra.factoring import irreducible_factors
from sage_hn.engine.algebra.fields import Array
from sage_hn.engine.algebra.polynomials import Polynomial, exponents, monomial
from sage_hn.engine.germs.resolution import centred


def tangent_cone(equation: Polynomial, centre: Array) -> Polynomial:
    stop = 3
    while not (moved := centred(equation, centre, stop)):
        stop *= 2
    return moved.degrees(moved.order, moved.order + 1)


def distinct_tangents(cone: Polynomial) -> list[Polynomial]:
    """The irreducible factors of a form, each once, and monic in the first coordinate if they have it."""
    F, i = cone.F, exponents(cone.monomials)[0]
    in_slope = F.zeros(int(i.max()) + 1)
    in_slope[i] = cone.coefficients
    factors = irreducible_factors(F, in_slope) if i.max() else []
    forms = [Polynomial.collect(F, monomial(np.arange(len(h)), np.arange(len(h))[::-1]), h) for h in factors]
    return forms + [Polynomial.term(F, 0, 1)] * bool(i.max() < cone.degree)
