"""The closed forms (g dx + h dy)/f with g and h of lower degree than f (Ruppert).

They include the logarithmic differential of each factor of f, over any extension. In
characteristic 0, those span them if f is reduced. A form is held as a row: for each
monomial, from the highest down, its coefficients in xg and in yh.
"""

import itertools
from math import lcm
from typing import Any

import numpy as np
from sage.all import ZZ, matrix, previous_prime

from sage_hn.engine.algebra.fields import Array, digits, from_digits, prime_arithmetic
from sage_hn.engine.algebra.polynomials import Polynomial, exponents, monomial
from sage_hn.engine.kernel.context import Arithmetic
from sage_hn.engine.kernel.interrupts import postponement, shield
from sage_hn.engine.kernel.linear import echelon, kernel, matmul
from sage_hn.engine.kernel.words import FieldOutline, WordArithmetic

DIRECTIONS = np.array(list(itertools.product(range(-2, 3), repeat=2)))
#: The primes below this have vector arithmetic.
FIRST_MODULUS = 2**30


def extents(f: Polynomial) -> Array:
    """How far the Newton polygon reaches in each direction."""
    return (DIRECTIONS @ np.stack(exponents(f.monomials))).max(axis=1)


def _unknowns(f: Polynomial) -> tuple[Array, Array, Array]:
    """For each entry of a row: its two exponents, and whether it is in yh.

    For a logarithmic differential, xg and yh lie in the Newton polygon of f.
    """
    a, b, in_h = np.indices((f.degree + 1, f.degree + 1, 2)).reshape(3, -1)
    inside = (DIRECTIONS @ np.stack([a, b]) <= extents(f)[:, None]).all(axis=0)
    kept = np.flatnonzero(inside & (np.where(in_h, b, a) > 0))
    kept = kept[np.argsort(-monomial(a[kept], b[kept]), kind="stable")]
    return a[kept], b[kept], in_h[kept]


def _solutions(K: Arithmetic, f: Polynomial, multiples: Array) -> Array:
    """A basis over K of the solutions of f (g_y - h_x) = g f_y - h f_x.

    ``multiples`` has, for each term of f, the matrix over K of the product by its coefficient.
    An unknown of degree d reaches no equation above degree m + d. So the equations are
    solved a degree at a time, from the top, with the error of each partial solution beside it.
    """
    m, e, (i, j), (a, b, in_h) = f.degree, multiples.shape[1], exponents(f.monomials), _unknowns(f)
    height = 2 * int(j.max()) + 1
    band = height * e
    forms, errors = K.zeros((0, 0)), K.zeros((0, m * band))
    for degree in range(m, 0, -1):
        new = np.flatnonzero(a + b == degree)[:, None]
        factors = K.integers(np.where(in_h[new], i - a[new], b[new] - j))[:, :, None, None]
        images = K.zeros((len(new), e, m + 1, height, e))
        terms = K.multiply(np.broadcast_to(multiples, (len(new), *multiples.shape)), factors)
        images[np.arange(len(new))[:, None], :, m - i - j, j + b[new]] = terms
        rows = np.vstack([np.hstack([errors, K.zeros((len(errors), band))]), images.reshape(-1, (m + 1) * band)])
        kept = kernel(K, rows[:, :band].T)
        forms = np.hstack([matmul(K, kept[:, : len(forms)], forms), kept[:, len(forms) :]])
        errors = matmul(K, kept, rows[:, band:])
    return matmul(K, kernel(K, errors.T), forms)


def residue_numerators(f: Polynomial) -> Polynomial:
    """The family of the h in a basis of the closed forms. The residue along the curve is h/f_y."""
    forms, (a, b, in_h) = _solutions(f.F, f, f.coefficients[:, None, None]), _unknowns(f)
    return Polynomial.collect(f.F, monomial(a, b - 1)[in_h > 0], forms.T[in_h > 0])


def _integral_multiples(f: Polynomial) -> Array:
    """The matrices over QQ of the products by the coefficients, times a common denominator."""
    F = f.F
    basis = from_digits(F, prime_arithmetic(F).identity(F.degree))
    multiples = digits(F, F.multiply(f.coefficients[:, None].repeat(F.degree, axis=1), basis).ravel())
    with shield:
        scale = lcm(*(int(c.denominator()) for c in multiples.flat))
        return np.array([int(c * scale) for c in multiples.flat], object).reshape(-1, F.degree, F.degree)


def _height_of_lift(residues: Array, modulus: int) -> Any:
    """The largest entry of a small integer matrix that is a multiple of the residues by a unit, or None."""
    with postponement:
        try:
            lift = matrix(ZZ, residues.tolist()).rational_reconstruction(ZZ(modulus))
        except (ArithmeticError, ValueError):
            return None
        return (lift * lift.denominator()).height() if lift.denominator().gcd(modulus) == 1 else None


def has_several_closed_forms(f: Polynomial) -> bool:
    """Whether there is more than df/f, in characteristic 0.

    The dimension can only grow modulo a prime. Conversely, integers that solve the equations
    modulo a number above every value that the equations can take on them solve them exactly.
    """
    multiples, prime = _integral_multiples(f), FIRST_MODULUS
    norm = 2 * f.degree * np.abs(multiples).sum()
    # An unlucky prime has other pivots, and so never mixes with the lucky ones.
    known: dict[tuple[int, ...], tuple[Any, int]] = {}
    while True:
        with shield:
            prime = int(previous_prime(prime))
            K = WordArithmetic(FieldOutline(prime, (0, 1)))
        forms, pivots = echelon(K, _solutions(K, f, K.integers((multiples % prime).astype(np.int64))))
        if len(forms) == f.F.degree:
            return False
        residues, modulus = known.get(tuple(pivots), (0, 1))
        residues = residues + (K.codes(forms).astype(object) - residues) * pow(modulus, -1, prime) % prime * modulus
        known[tuple(pivots)] = residues, modulus * prime
        height = _height_of_lift(residues, modulus * prime)
        if height is not None and height * norm < modulus * prime:
            return True
