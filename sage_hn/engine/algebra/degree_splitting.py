"""Factors over a finite field of order q, by their degrees and then by Cantor and Zassenhaus's method.

The irreducible polynomials whose degree divides d are the factors of x^(q^d) - x. Modulo each factor
of degree d, a trace lies in the field, and so tells factors apart. The random choices change the time only.
"""

from collections.abc import Iterator

import numpy as np

from sage_hn.engine.algebra.fields import Array
from sage_hn.engine.kernel import univariate
from sage_hn.engine.kernel.context import Arithmetic
from sage_hn.engine.kernel.linear import matmul

#: The highest degree of a modulus for which the matrix of q-th powers is kept.
MATRIX_DEGREE = 8000


class _Residues:
    """The polynomials modulo one of positive degree."""

    def __init__(self, F: Arithmetic, modulus: Array) -> None:
        self.F, self.modulus, self.degree = F, modulus, len(modulus) - 1
        self.products = 0
        self.matrix: Array | None = None

    def times(self, a: Array, b: Array) -> Array:
        self.products += 1
        return univariate.divide(self.F, univariate.multiply(self.F, a, b), self.modulus)[1]

    def power(self, a: Array, exponent: int) -> Array:
        result = a
        for bit in bin(exponent)[3:]:
            result = self.times(result, result)
            result = self.times(result, a) if bit == "1" else result
        return result

    def frobenius(self, a: Array) -> Array:
        """The q-th power. It is linear, and gets its matrix once as many products are spent as that takes."""
        F = self.F
        if self.matrix is None and self.products > self.degree and self.degree <= MATRIX_DEGREE:
            self.matrix, power, step = F.zeros((self.degree,) * 2), F.ones(1), self.power(_variable(F), F.order)
            for row in self.matrix:
                row[: len(power)], power = power, self.times(power, step)
        if self.matrix is None:
            return self.power(a, F.order)
        return univariate.trim(F, matmul(F, a[None], self.matrix[: len(a)])[0])


def _variable(F: Arithmetic) -> Array:
    return F.constants[[2, 0]]


def without_factors(F: Arithmetic, polynomial: Array, common: Array) -> Array:
    """The polynomial, divided by every power of the factors of a divisor of it."""
    while len(common) > 1:
        polynomial = univariate.divide(F, polynomial, common)[0]
        common = univariate.gcd(F, polynomial, univariate.multiply(F, common, common))
    return polynomial


def _equal_degree_factors(F: Arithmetic, product: Array, degree: int, random: np.random.Generator) -> Iterator[Array]:
    if len(product) == degree + 1:
        yield product
        return
    ring, part = _Residues(F, product), product
    while not 1 < len(part) < len(product):
        trace = element = univariate.trim(F, F.from_codes(random.integers(0, F.order, ring.degree)))
        negative = F.negative(element)
        for _ in range(degree - 1):
            trace = univariate.subtract(F, ring.frobenius(trace), negative)
        if F.order % 2:
            witness = univariate.subtract(F, ring.power(trace, F.order // 2), F.ones(1))
        else:
            witness = trace
            for _ in range(F.degree - 1):
                witness = univariate.subtract(F, ring.times(witness, witness), trace)
        part = univariate.gcd(F, product, witness)
    yield from _equal_degree_factors(F, part, degree, random)
    yield from _equal_degree_factors(F, univariate.divide(F, product, part)[0], degree, random)


def factors_by_degree(F: Arithmetic, polynomial: Array) -> Iterator[Array]:
    """The distinct irreducible factors of a monic polynomial over a field of words."""
    random, ring, power, degree = np.random.default_rng(0), _Residues(F, polynomial), _variable(F), 1
    while 2 * degree < len(polynomial):
        power = ring.frobenius(power)
        product = univariate.gcd(F, polynomial, univariate.subtract(F, power, _variable(F)))
        if len(product) > 1:
            yield from _equal_degree_factors(F, product, degree, random)
            polynomial = without_factors(F, polynomial, product)
            if 1 < len(polynomial) <= ring.degree // 2:
                ring, power = _Residues(F, polynomial), univariate.divide(F, power, polynomial)[1]
        degree += 1
    if len(polynomial) > 1:
        yield polynomial
