"""The numerators of L(G) as a module over k[u], for a form u that vanishes at no point at infinity of the curve.

If u has degree e, and the curve degree m, the numerators of the twists that e divides are a free module of rank em.
A linear u serves unless every rational point at infinity is on the curve. With another variable v, the equation is
then monic in v, and a numerator is a row of m polynomials in u.
"""

from functools import partial
from itertools import count

import numpy as np

from sage_hn.engine.algebra.fields import Array, from_keys
from sage_hn.engine.algebra.polynomial_matrices import product
from sage_hn.engine.algebra.polynomials import Polynomial, exponents, monomial
from sage_hn.engine.decoding.rewriting import Rewriting
from sage_hn.engine.kernel.context import Arithmetic
from sage_hn.engine.kernel.linear import echelon, echelon_with_transform, matmul
from sage_hn.engine.kernel.univariate import gcd, multiply
from sage_hn.engine.riemann_roch.model import Model


def finite_form(model: Model) -> Polynomial:
    """x, or else the first u that is monic in y."""
    F, m = model.F, model.degree
    if not exponents(int(model.equation.monomials[-1]))[0]:
        return Polynomial.term(F, 1, 0)
    top = model.equation.degrees(m, m + 1)
    at_infinity = top.with_exponents(exponents(top.monomials)[1], 0 * top.monomials).dense()[0]
    candidates = ([*(k // F.order**i % F.order for i in range(e)), 1] for e in count(1) for k in range(F.order**e))
    u = next(u for u in (from_keys(F, codes) for codes in candidates) if len(gcd(F, at_infinity, u)) == 1)
    return Polynomial.collect(F, monomial(np.arange(len(u))[::-1], np.arange(len(u))), u)


def _chains(F: Arithmetic, action: Array, outputs: Array) -> tuple[Array, Array]:
    """Luenberger's canonical form of an observable system, which acts on columns.

    Return vectors b_i as rows, and lengths l_i, such that the first l_i images of each b_i together are
    a basis, and the outputs are zero on all but the last of each chain.
    """
    rows, chains, alive = [], [], np.arange(len(outputs))
    known, pivots = F.zeros((0, len(action))), np.zeros(0, np.intp)
    while len(alive):
        # The outputs after some steps count as long as they are independent of the earlier ones.
        rest = F.subtract(outputs, matmul(F, outputs[:, pivots], known))
        kept, (reduced, columns) = echelon(F, np.ascontiguousarray(rest.T))[1], echelon(F, rest)
        known = np.concatenate([F.subtract(known, matmul(F, known[:, columns], reduced)), reduced])
        alive, pivots = alive[kept], np.concatenate([pivots, np.array(columns, np.intp)])
        rows.append(outputs[kept])
        chains.append(alive)
        outputs = matmul(F, outputs[kept], action)
    owners = np.concatenate(chains)
    last = len(owners) - 1 - np.unique(owners[::-1], return_index=True)[1]
    return echelon_with_transform(F, np.concatenate(rows))[0][:, last].T, np.bincount(owners)


class NumeratorModule:
    """From the reduced numerators of a ``generating_twist``. The first counts[i] multiples of generator i have twist 0.

    ``degree`` bounds that of those multiples.
    """

    def __init__(self, model: Model, u: Polynomial, numerators: Polynomial, twist: int, degree: int) -> None:
        F = self.F = model.F
        self._model, self._u = model, u
        self._rewriting = Rewriting(model.equation, degree)
        space = Rewriting(model.equation, numerators.degree + u.degree)
        leading, products = space.add(numerators), model.reduce(numerators * u).on(space.monomials)
        vectors, lengths = _chains(F, products[leading], echelon(F, space.remainders(products))[0])
        self.generators, self.counts = numerators.combine(vectors), np.maximum(lengths - twist // u.degree, 0)

    def combinations(self, factors: Array) -> Array:
        """Columns of remainders modulo the curve, from rows of factors in k[u] for the generators."""
        # If no linear u serves, a code is at most m^2 long, and these polynomials are hardly larger than remainders.
        total = self.generators.combine(factors[:, -1])
        for k in range(factors.shape[1] - 2, -1, -1):
            total = total * self._u + self.generators.combine(factors[:, k])
        return self._model.reduce(total).on(self._rewriting.monomials)


class LinearNumeratorModule(NumeratorModule):
    """Either u is x and v is y, or u is y + cx and v is x."""

    def __init__(self, model: Model, u: Polynomial, numerators: Polynomial, twist: int, degree: int) -> None:
        super().__init__(model, u, numerators, twist, degree)
        self._coefficients = u.on(np.array([monomial(1, 0), monomial(0, 1)]))
        self._is_x = not self._coefficients[1]
        rows = self._in_u_and_v(self.generators) % self._in_u_and_v(model.equation).monic()
        i, j = exponents(rows.monomials)
        self._matrix = self.F.zeros((model.degree, int(i.max()) + 1, model.degree))
        self._matrix[:, i, j] = rows.coefficients.T

    def _in_u_and_v(self, polynomial: Polynomial) -> Polynomial:
        return polynomial if self._is_x else polynomial.swapped().sheared(self.F.negative(self._coefficients[:1]), 1)

    def combinations(self, factors: Array) -> Array:
        monomials = self._rewriting.monomials
        rows = product(self.F, factors, self._matrix, sum(exponents(int(monomials[-1]))) + 1)
        if self._rewriting.is_bent:
            return self._rewriting.of_lines(len(rows), partial(self._lines, rows))
        i, j = exponents(monomials)
        return (rows[:, i, j] if self._is_x else rows[:, j, i]).T

    def _lines(self, rows: Array, part: slice, low: int, high: int) -> Array:
        """The terms of these degrees in x and y, by the power of y."""
        F, m, rows = self.F, self._matrix.shape[2], rows[part]
        first = max(low + 1 - m, 0)
        u, power, powers = self._coefficients, F.ones(1), F.zeros((high - first, high))
        for bit in bin(first)[2:]:
            power = multiply(F, power, multiply(F, u, power) if bit == "1" else power)
        for row in powers:
            row[: len(power)], power = power, multiply(F, u, power)
        lines = F.zeros((high - low, high, len(rows)))
        for degree, line in enumerate(lines, low):
            start = max(degree + 1 - m, 0)
            k = np.arange(start, degree + 1)
            line[: degree + 1] = matmul(
                F, rows[:, k, degree - k], powers[start - first : degree + 1 - first, : degree + 1]
            ).T
        return lines
