"""From word-size primes back to QQ or a number field.

A number field is QQ[θ], where θ is an integral multiple of its generator. The
*coordinates* of an array are integers in the powers of θ, along a new last axis,
with one common denominator. Modulo a prime, ZZ[θ] is a product of finite fields.

Nothing here proves a result. A caller takes primes up to a bound, or checks what ``lifts`` proposes.
"""

import itertools
from collections.abc import Callable, Hashable, Iterator, Sequence
from functools import cached_property, lru_cache, reduce
from math import isqrt, lcm
from typing import Any

import numpy as np
from sage.all import QQ, ZZ, pari

from sage_hn.engine.algebra.extensions import adjoin_root
from sage_hn.engine.algebra.factoring import irreducible_factors
from sage_hn.engine.algebra.fields import Array, digits, from_digits, prime_arithmetic
from sage_hn.engine.kernel.context import Arithmetic
from sage_hn.engine.kernel.interrupts import shield
from sage_hn.engine.kernel.linear import echelon_with_transform, matmul
from sage_hn.engine.kernel.words import FieldOutline, WordArithmetic

#: The primes below this have the fastest vector arithmetic for their bits. They are taken downwards.
FIRST_MODULUS = 2**30
#: Prime fields are so much faster than their extensions that this many primes are searched for one that splits.
SEARCHED_PRIMES = 1000
#: A fraction is proposed only if it is so small that chance would give it once in 2^SPARE_BITS times.
SPARE_BITS = 10


class Reduction:
    """ZZ[θ] modulo a prime that does not ramify: the product of ``fields``, the smallest first."""

    def __init__(self, prime_field: Arithmetic, factors: list[Array]) -> None:
        self.prime_field, self.prime = prime_field, prime_field.order
        roots = [adjoin_root(prime_field, factor) for factor in factors]
        self.fields = [extension.top for extension, _ in roots]
        degree = sum(K.degree for K in self.fields)
        self._blocks = [digits(K, K.powers(root, degree)[:, 0]) for K, (_, root) in zip(self.fields, roots)]

    @cached_property
    def _inverse(self) -> Array:
        return echelon_with_transform(self.prime_field, np.hstack(self._blocks))[0]

    def images(self, coordinates: Array, denominator: int = 1) -> list[Array]:
        """The array in each of the fields. The prime must not divide the denominator."""
        k, p, shape = self.prime_field, self.prime, coordinates.shape[:-1]
        rows = k.integers((coordinates % p).astype(np.int64) * pow(denominator, -1, p))
        if coordinates.shape[-1] == 1:
            return [rows.reshape(shape)]
        rows = rows.reshape(-1, coordinates.shape[-1])
        return [from_digits(K, matmul(k, rows, block)).reshape(shape) for K, block in zip(self.fields, self._blocks)]

    def residues(self, images: Sequence[Array]) -> Array:
        """The coordinates modulo the prime of the array with these images."""
        rows = np.hstack([digits(K, image.ravel()) for K, image in zip(self.fields, images)])
        if rows.shape[1] > 1:
            rows = matmul(self.prime_field, rows, self._inverse)
        return self.prime_field.codes(rows).reshape(*images[0].shape, rows.shape[1])


class Integers:
    """The ring ZZ[θ] in a field of characteristic 0. ``modulus`` is the minimal polynomial of θ."""

    def __init__(self, F: Arithmetic) -> None:
        self.F, e = F, F.degree
        self.scale, self.modulus = 1, [0, 1]
        if e > 1:
            generator = from_digits(F, prime_arithmetic(F).identity(e)[1:2])
            rule, self.scale = _over_common_denominator(digits(F, F.powers(generator, e + 1)[-1])[0])
            self.modulus = [-c * self.scale ** (e - 1 - i) for i, c in enumerate(rule)] + [1]
        self._reductions: list[Reduction] = []

    def coordinates(self, array: Array) -> tuple[Array, int]:
        """Integer coordinates, and their denominator."""
        e = self.F.degree
        numerators, denominator = _over_common_denominator(digits(self.F, array.ravel()).ravel())
        weights = np.array([self.scale**i for i in reversed(range(e))], object)
        return numerators.reshape(*array.shape, e) * weights, denominator * weights[0]

    def elements(self, coordinates: Array, denominator: int = 1) -> Array:
        e = self.F.degree
        numerators = coordinates * np.array([self.scale**i for i in range(e)], object)
        rationals = prime_arithmetic(self.F)
        rows = rationals.unbox(numerators.ravel().tolist())
        if denominator > 1:
            rows = rationals.multiply(rows, rationals.inverse(rationals.unbox([denominator])))
        return from_digits(self.F, rows.reshape(-1, e)).reshape(coordinates.shape[:-1])

    def norm(self, coordinates: Array) -> int:
        """A bound on the coordinates of a polynomial. That of a product is at most the product of the bounds."""
        # Each power of θ counts with the norm of the product by it, as an operator on ZZ^e with the sum norm.
        e = self.F.degree
        power, sizes = [1] + [0] * (e - 1), []
        for _ in range(2 * e - 1):
            sizes.append(sum(map(abs, power)))
            power = [low - power[-1] * c for low, c in zip([0, *power[:-1]], self.modulus)]
        return int((np.abs(coordinates) * np.array([max(sizes[i : i + e]) for i in range(e)], object)).sum())

    def reductions(self, avoided: int = 1) -> Iterator[Reduction]:
        """The reductions, always in one order, at the primes that do not divide ``avoided``."""
        for k in itertools.count():
            if k == len(self._reductions):
                self._reductions.append(self._next_reduction())
            if avoided % self._reductions[k].prime:
                yield self._reductions[k]

    def _next_reduction(self) -> Reduction:
        last = self._reductions[-1] if self._reductions else None
        prime = last.prime if last else FIRST_MODULUS
        # Where a search has failed, split primes are too rare to look for.
        searches = SEARCHED_PRIMES if self.F.degree > 1 and (not last or last.fields[-1].degree == 1) else 0
        while True:
            with shield:
                prime = int(pari(prime - 1).precprime())
                searches -= 1
                residues = [c % prime for c in self.modulus]
                if searches > 0 and len(pari(residues).Polrev().polrootsmod(prime)) < self.F.degree:
                    continue
                k = WordArithmetic(FieldOutline(prime, (0, 1)))
            factors = irreducible_factors(k, k.integers(np.array(residues)))
            if sum(len(factor) - 1 for factor in factors) == self.F.degree:
                return Reduction(k, factors)


@lru_cache(maxsize=16)
def integers_of(F: Arithmetic) -> Integers:
    return Integers(F)


def _over_common_denominator(rationals: Array) -> tuple[Array, int]:
    with shield:
        pairs = [(int(c.numerator()), int(c.denominator())) for c in rationals]
    denominator = lcm(*{below for _, below in pairs})
    return np.array([above * (denominator // below) for above, below in pairs], object), denominator


def _combined(residues: Sequence[Array], moduli: Sequence[int]) -> tuple[Array, int]:
    """Integers with these residues, in words while they fit, and the product of the moduli."""
    if len(moduli) == 1:
        return residues[0], moduli[0]
    half = len(moduli) // 2
    (values, first), (others, second) = (_combined(residues[k], moduli[k]) for k in (slice(half), slice(half, None)))
    with shield:
        inverse = int(ZZ(first).inverse_mod(ZZ(second)))
    if max(first, second) > FIRST_MODULUS:
        values, others = values.astype(object), others.astype(object)
    return values + (others - values) * inverse % second * first, first * second


def chinese_remainders(residues: Sequence[Array], moduli: Sequence[int]) -> tuple[Array, int]:
    """The integers of least absolute value with these residues, and the product of the moduli."""
    values, modulus = _combined([r if r.dtype == object else r.astype(np.int64) for r in residues], moduli)
    return (values.astype(object) + modulus // 2) % modulus - modulus // 2, modulus


def rational_reconstruction(residues: Array, modulus: int) -> tuple[Array, int] | None:
    """Small numerators and a small common denominator with these residues, if there are any."""
    bound, denominator = isqrt(modulus >> SPARE_BITS), 1
    for residue in residues.flat:
        numerator = residue * denominator % modulus
        if bound < numerator < modulus - bound:
            with shield:
                operand = pari(numerator).Mod(modulus)
            fraction = operand.bestappr()
            with shield:
                if fraction.type() == "t_VEC":
                    return None
                fraction = QQ(fraction)
                denominator *= int(fraction.denominator())
                if max(abs(fraction.numerator()), denominator) > bound:
                    return None
    return (residues * denominator + modulus // 2) % modulus - modulus // 2, denominator


class _Residues:
    """One array modulo more and more primes. A few entries tell whether they suffice, at a small part of the cost."""

    def __init__(self) -> None:
        self._arrays: list[Array] = []
        self._primes: list[int] = []
        self._modulus = self._due = 1

    def add(self, residues: Array, prime: int) -> None:
        if not self._arrays:
            # A 0 or a 1 is mostly part of the shape, and says nothing of the others.
            telling = np.flatnonzero(residues > 1)
            self._sampled = telling[:: -(len(telling) // 4 + 1)]
            self._sample = np.zeros(len(self._sampled), object)
        correction = (residues.flat[self._sampled].astype(object) - self._sample) * pow(self._modulus, -1, prime)
        self._sample, self._modulus = self._sample + correction % prime * self._modulus, self._modulus * prime
        self._arrays.append(residues)
        self._primes.append(prime)

    def proposal(self) -> tuple[Array, int] | None:
        if len(self._primes) < self._due:
            return None
        self._due = len(self._primes) + len(self._primes) // 4 + 1
        if not rational_reconstruction(self._sample, self._modulus):
            return None
        present = reduce(np.logical_or, (residues != 0 for residues in self._arrays))
        lifted = rational_reconstruction(*chinese_remainders([r[present] for r in self._arrays], self._primes))
        if not lifted:
            return None
        numerators = np.zeros(present.shape, object)
        numerators[present] = lifted[0]
        return numerators, lifted[1]


def lifts(
    F: Arithmetic, arrays: Sequence[Array], compute: Callable[..., tuple[Hashable, Array] | None]
) -> Iterator[tuple[Any, Array]]:
    """Proposals, without end, for the result over F of ``compute(K, *images)``, which works over finite fields.

    That returns None for a prime that it cannot use. Otherwise it returns a *shape*, such as
    the pivots, and an array. Only results with one shape are combined, and a proposal comes with its shape.
    """
    ring = integers_of(F)
    given = [ring.coordinates(array) for array in arrays]
    found: dict[Hashable, _Residues] = {}
    for reduction in ring.reductions(lcm(*(denominator for _, denominator in given))):
        results = list(map(compute, reduction.fields, *(reduction.images(*pair) for pair in given)))
        usable = [result for result in results if result is not None]
        if len(usable) < len(results) or len({(shape, array.shape) for shape, array in usable}) > 1:
            continue
        key = usable[0][0], usable[0][1].shape
        residues = found.setdefault(key, _Residues())
        residues.add(reduction.residues([array for _, array in usable]), reduction.prime)
        if lifted := residues.proposal():
            yield key[0], ring.elements(*lifted)
