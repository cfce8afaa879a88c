"""Quick proofs that an equation in characteristic 0 is not absolutely irreducible.

The resolution would tell too, but components meet at points of high degree, whose
number fields are slow to work in. These tests only refuse: the rest is left to it.
"""

from math import gcd, lcm

import numpy as np
from sage.all import GF, PolynomialRing

from sage_hn.fields.contexts import Array, arithmetic, digits, from_digits, prime_arithmetic
from sage_hn.fields.polynomials import Polynomial, exponents
from sage_hn.kernel.arithmetic import Arithmetic
from sage_hn.kernel.interrupts import postponement_if_short
from sage_hn.kernel.linear import echelon
from sage_hn.local.resolution import RepeatedFactorError
from sage_hn.plane.model import ReducibleError

#: Up to this degree the resolution is the faster test.
SMALL_DEGREE = 4
#: The largest linear systems that are worth trying. A dense equation is far slower to resolve.
MOST_UNKNOWNS, MOST_UNKNOWNS_IF_DENSE = 700, 2000
#: The prime that a system is first solved for.
SCREENING_PRIME = 32749


def is_factored_first(equation: Polynomial) -> bool:
    return not equation.F.characteristic and equation.F.field.is_absolute() and equation.degree > SMALL_DEGREE


def refuse_evident_splitting(equation: Polynomial) -> None:
    if is_factored_first(equation):
        _refuse_rational_factor(equation)
        if _has_conjugate_factors(equation):
            raise ReducibleError(None)


def _refuse_rational_factor(f: Polynomial) -> None:
    polynomial = f.to_sage(PolynomialRing(f.F.field, "x,y"))
    with postponement_if_short(digits(f.F, f.coefficients).flat, f.degree * f.F.degree**2):
        factors = polynomial.factor()
    (factor, power), *others = sorted(factors, key=lambda pair: -pair[1])
    if others or power > 1:
        raise (RepeatedFactorError if power > 1 else ReducibleError)(Polynomial.from_dict(f.F, factor.dict()))


def _has_conjugate_factors(f: Polynomial) -> bool:
    """Ruppert's test of an irreducible f. The closed forms (g dx + h dy)/f with g and h of
    lower degree are spanned by the logarithmic differentials of its absolute factors.
    """
    F, rationals, (i, j) = f.F, prime_arithmetic(f.F), exponents(f.monomials)
    # Conjugate factors have one Newton polygon, so their number divides each of its extents.
    extents = [int((a * i + b * j).max()) for a in range(-2, 3) for b in range(-2, 3)]
    is_dense = 8 * len(i) > f.degree**2
    most_unknowns = MOST_UNKNOWNS_IF_DENSE if is_dense else MOST_UNKNOWNS
    if gcd(*extents) == 1 or f.degree * (f.degree + 1) * F.degree > most_unknowns:
        return False
    basis = from_digits(F, rationals.identity(F.degree))
    multiples = digits(F, F.multiply(f.coefficients[:, None].repeat(F.degree, axis=1), basis).ravel())
    scale = lcm(*(int(c.denominator()) for c in multiples.flat))
    integral = np.array([int(c * scale) for c in multiples.flat], object).reshape(-1, F.degree, F.degree)
    # The dimension can only grow modulo a prime.
    return all(
        _closed_forms(K, f, K.integers(integral)) > F.degree for K in (arithmetic(GF(SCREENING_PRIME)), rationals)
    )


def _closed_forms(K: Arithmetic, f: Polynomial, multiples: Array) -> int:
    """The dimension over K of the solutions of f (g_y - h_x) = g f_y - h f_x.

    ``multiples`` has, for each term of f, the matrix of the product by its coefficient.
    """
    m, e, (i, j) = f.degree, f.F.degree, exponents(f.monomials)
    a, b = (column[:, None] for column in np.nonzero(np.add.outer(np.arange(m), np.arange(m)) < m))
    images, unknown = K.zeros((2, len(a), 2 * m, 2 * m, e, e)), np.arange(len(a))[:, None]
    terms = np.broadcast_to(multiples, (len(a), *multiples.shape))
    # These are the images of g = x^a y^b and of h = x^a y^b. An exponent -1 comes with the factor 0.
    images[0, unknown, i + a, j + b - 1] = K.multiply(terms, K.integers(b - j)[:, :, None, None])
    images[1, unknown, i + a - 1, j + b] = K.multiply(terms, K.integers(i - a)[:, :, None, None])
    conditions = images.transpose(2, 3, 5, 0, 1, 4).reshape(-1, 2 * len(a) * e)
    return conditions.shape[1] - len(echelon(K, conditions[K.is_nonzero(conditions).any(axis=1)])[1])
