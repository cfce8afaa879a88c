"""The numerators of L(G) as a module over k[u], for a linear form u that vanishes at no point at infinity of the curve.

The numerators of all twists are a free module of rank m, the degree of the curve. With another variable v, the
equation is monic in v, and a numerator is a row of m polynomials in u.
"""

from functools import partial
from typing import Any

import numpy as np

from sage_hn.engine.algebra.fields import Array, from_keys
from sage_hn.engine.algebra.polynomial_matrices import product
from sage_hn.engine.algebra.polynomials import Polynomial, exponents, monomial
from sage_hn.engine.decoding.rewriting import Rewriting
from sage_hn.engine.kernel.context import Arithmetic
from sage_hn.engine.kernel.linear import echelon, echelon_with_transform, matmul
from sage_hn.engine.kernel.univariate import multiply
from sage_hn.engine.riemann_roch.model import Model


def linear_form(model: Model) -> Polynomial | None:
    """x, or else the first y + cx that serves. None does if every rational point at infinity is on the curve."""
    F, m = model.F, model.degree
    if not exponents(int(model.equation.monomials[-1]))[0]:
        return Polynomial.term(F, 1, 0)
    slopes = from_keys(F, list(range(min(F.order, m + 1))))
    values = model.equation.degrees(m, m + 1).values(F.ones(len(slopes)), F.negative(slopes))[0]
    if not len(good := slopes[F.is_nonzero(values)]):
        return None
    return Polynomial.from_dense(F, np.block([[F.zeros(1), good[:1]], [F.ones(1), F.zeros(1)]]))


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
        self._rewriting, space = Rewriting(model.equation, degree), Rewriting(model.equation, numerators.degree + 1)
        leading, products = space.add(numerators), model.reduce(numerators * u).on(space.monomials)
        vectors, lengths = _chains(F, products[leading], echelon(F, space.remainders(products))[0])
        self.generators, self.counts = numerators.combine(vectors), np.maximum(lengths - twist, 0)
        #: c, unless u is x. Then v is y, and otherwise x.
        self._slope: Any = u.on(np.array([monomial(1, 0), monomial(0, 1)]))[:1] if len(u.dense()) > 1 else None
        rows = self._in_u_and_v(self.generators) % self._in_u_and_v(model.equation).monic()
        i, j = exponents(rows.monomials)
        self._matrix = F.zeros((model.degree, int(i.max()) + 1, model.degree))
        self._matrix[:, i, j] = rows.coefficients.T

    def _in_u_and_v(self, polynomial: Polynomial) -> Polynomial:
        if self._slope is None:
            return polynomial
        return polynomial.swapped().sheared(self.F.negative(self._slope), 1)

    def combinations(self, factors: Array) -> Array:
        """Columns of remainders modulo the curve, from rows of factors in k[u] for the generators."""
        monomials = self._rewriting.monomials
        rows = product(self.F, factors, self._matrix, sum(exponents(int(monomials[-1]))) + 1)
        if self._rewriting.is_bent:
            return self._rewriting.of_lines(len(rows), partial(self._lines, rows))
        i, j = exponents(monomials)
        return (rows[:, i, j] if self._slope is None else rows[:, j, i]).T

    def _lines(self, rows: Array, part: slice, low: int, high: int) -> Array:
        """The terms of these degrees in x and y, by the power of y."""
        F, m, rows = self.F, self._matrix.shape[2], rows[part]
        first = max(low + 1 - m, 0)
        u, power, powers = np.concatenate([self._slope, F.ones(1)]), F.ones(1), F.zeros((high - first, high))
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
