"""The irreducible factors of a polynomial in one variable, in the canonical order."""

from functools import cache
from typing import Any

import numpy as np
from sage.all import pari

from sage_hn.engine.algebra.fields import Array, digits, from_digits, from_keys, keys, prime_arithmetic
from sage_hn.engine.kernel import univariate
from sage_hn.engine.kernel.context import Arithmetic
from sage_hn.engine.kernel.interrupts import shield
from sage_hn.engine.kernel.roots import roots
from sage_hn.engine.kernel.words import WORD_ORDER


@cache
def _pari_factors() -> Any:
    """A PARI function on digits: making a Sage polynomial ring costs more than most factorizations."""
    return pari(
        "(p, T, c) -> my(e = #T - 1, f = Polrev(vector(#c / e, i, Polrev(c[(i - 1) * e + 1 .. i * e], 'y))),"
        " factors = if(e == 1, factormod(simplify(f), p), factormod(f, [Polrev(T, 'y), p])));"
        " [concat([Vecrev(a, e) | a <- Vecrev(liftall(h))]) | h <- factors[, 1]~]"
    )


def _library_factors(F: Arithmetic, polynomial: Array) -> list[Array]:
    if F.rational:
        factors = univariate.to_pari(F, polynomial).factor()
        with shield:
            return [univariate.monic(F, F.unbox(list(factor.Vecrev()))) for factor in factors[0]]
    if not F.characteristic:
        return univariate.in_library(F, lambda f: [factor.monic() for factor, _ in f.factor()], polynomial)
    prime = prime_arithmetic(F)
    with shield:
        factor = _pari_factors()
        arguments = [pari(part) for part in (*F.outline, keys(prime, digits(F, polynomial).ravel()))]
    factors = factor(*arguments)
    with shield:
        return [from_digits(F, from_keys(prime, [int(c) for c in found]).reshape(-1, F.degree)) for found in factors]


def _linear_factors(F: Arithmetic, polynomial: Array) -> tuple[list[Array], Array]:
    """The linear factors, and the rest of the polynomial."""
    found = F.negative(roots(F, polynomial[None, :])[1])
    factors = list(np.stack([found, F.ones(len(found))], axis=1))
    if len(factors) == len(polynomial) - 1:
        return factors, F.ones(1)
    common = F.ones(1)
    for factor in factors:
        common = univariate.multiply(F, common, factor)
    while len(common) > 1:
        polynomial = univariate.divide(F, polynomial, common)[0]
        common = univariate.gcd(F, polynomial, univariate.multiply(F, common, common))
    return factors, polynomial


def irreducible_factors(F: Arithmetic, polynomial: Array) -> list[Array]:
    """The distinct monic irreducible factors, by degree and then by the keys of their negatives."""
    factors: list[Array] = []
    rest = univariate.monic(F, polynomial)
    surely_irreducible = 1
    if len(rest) > 2 and 0 < F.order < WORD_ORDER:
        factors, rest = _linear_factors(F, rest)
        surely_irreducible = 3
    if len(rest) > surely_irreducible + 1:
        factors += _library_factors(F, rest)
    elif len(rest) > 1:
        factors.append(rest)
    return sorted(factors, key=lambda factor: (len(factor), keys(F, F.negative(factor))))
