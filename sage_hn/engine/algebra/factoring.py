"""The irreducible factors of a polynomial in one variable, in the canonical order."""

from functools import cache
from typing import Any

import numpy as np
from sage.all import pari

from sage_hn.engine.algebra.degree_splitting import factors_by_degree, without_factors
from sage_hn.engine.algebra.fields import Array, from_keys, keys
from sage_hn.engine.kernel import univariate
from sage_hn.engine.kernel.context import Arithmetic
from sage_hn.engine.kernel.interrupts import exposure, shield
from sage_hn.engine.kernel.roots import roots
from sage_hn.engine.kernel.words import WORD_ORDER

#: The most that a multiply-add costs in a field with tables or carry-less products.
TABLE_COST = 3


@cache
def _pari_factors() -> Any:
    """A PARI function on digits: making a Sage polynomial ring costs more than most factorizations."""
    return pari(
        "(p, T, c, linear) -> my(e = #T - 1, f = Polrev(vector(#c / e, i, Polrev(c[(i - 1) * e + 1 .. i * e], 'y))),"
        " k = if(e == 1, f = simplify(f); p, [Polrev(T, 'y), p]),"
        " factors = if(linear, ['x - r | r <- polrootsmod(f, k)], factormod(f, k)[, 1]~));"
        " [concat([Vecrev(a, e) | a <- Vecrev(liftall(h))]) | h <- factors]"
    )


def _library_factors(F: Arithmetic, polynomial: Array, linear: bool = False) -> list[Array]:
    """All the factors; or, over a finite field, only the linear ones."""
    if F.rational:
        with exposure:
            factors = univariate.to_pari(F, polynomial).factor()
        with shield:
            return [univariate.monic(F, F.unbox(list(factor.Vecrev()))) for factor in factors[0]]
    if not F.characteristic:
        return univariate.in_library(F, lambda f: [factor.monic() for factor, _ in f.factor()], polynomial)
    with shield:
        factor = _pari_factors()
        arguments = [pari(part) for part in (*F.outline, keys(F.prime, F.digits(polynomial).ravel()), int(linear))]
    with exposure:
        factors = factor(*arguments)
    with shield:
        return [F.from_digits(from_keys(F.prime, [int(c) for c in found]).reshape(-1, F.degree)) for found in factors]


def distinct_roots(F: Arithmetic, polynomial: Array) -> Array:
    """The roots in a finite field of a nonzero polynomial, by their keys."""
    if F.order < WORD_ORDER:
        found = roots(F, polynomial[None, :])[1]
    else:
        found = F.negative(np.concatenate([F.zeros(0), *(f[:1] for f in _library_factors(F, polynomial, True))]))
    return found[np.argsort(F.codes(found))]


def _linear_factors(F: Arithmetic, polynomial: Array) -> tuple[list[Array], Array]:
    """The linear factors, and the rest of the polynomial."""
    found = F.negative(roots(F, polynomial[None, :])[1])
    factors = list(np.stack([found, F.ones(len(found))], axis=1))
    if len(factors) == len(polynomial) - 1:
        return factors, F.ones(1)
    common = F.ones(1)
    for factor in factors:
        common = univariate.multiply(F, common, factor)
    return factors, without_factors(F, polynomial, common)


def irreducible_factors(F: Arithmetic, polynomial: Array) -> list[Array]:
    """The distinct monic irreducible factors, by degree and then by the keys of their negatives."""
    factors: list[Array] = []
    rest = univariate.monic(F, polynomial)
    surely_irreducible = 1
    if len(rest) > 2 and 0 < F.order < WORD_ORDER:
        factors, rest = _linear_factors(F, rest)
        surely_irreducible = 3
    if len(rest) > surely_irreducible + 1:
        # PARI is quick over a prime field, and has no tables for an extension.
        has_tables = F.degree > 1 and F.cost <= TABLE_COST
        factors += factors_by_degree(F, rest) if has_tables else _library_factors(F, rest)
    elif len(rest) > 1:
        factors.append(rest)
    return sorted(factors, key=lambda factor: (len(factor), keys(F, F.negative(factor))))
