"""The integral closure of k[x], which is the dual of the adjoints.

With orders that put every power of x below y, a reduced basis of the adjoints is triangular:
b_i = Σ B_ij y^j over j ≤ i. The dual basis then comes from h_j = Σ B_ij e_i, where h_j is the
dual of y^j. Its denominator is B_00, since an adjoint takes integral functions to adjoints.
"""

import numpy as np

from sage_hn.engine.algebra.fields import Array
from sage_hn.engine.algebra.polynomial_matrices import product, resized, trimmed
from sage_hn.engine.kernel import univariate
from sage_hn.engine.kernel.context import Arithmetic
from sage_hn.engine.riemann_roch.bundles import Projection
from sage_hn.engine.riemann_roch.values import Sections


def _entry(F: Arithmetic, row: Array, column: int) -> Array:
    return univariate.trim(F, row[0, :, column])


def _less_multiple(F: Arithmetic, row: Array, factor: Array, other: Array) -> Array:
    if not len(factor):
        return row
    multiple = product(F, factor[None, :, None], other)
    terms = max(row.shape[1], multiple.shape[1])
    return trimmed(F, F.subtract(resized(F, row, terms), resized(F, multiple, terms)))


def _quotient(F: Arithmetic, row: Array, divisor: Array) -> Array:
    result = F.zeros(row.shape)
    for column in range(row.shape[2]):
        entry = univariate.divide(F, _entry(F, row, column), divisor)[0]
        result[0, : len(entry), column] = entry
    return trimmed(F, result)


def integral_basis(projection: Projection) -> Sections:
    """Hermite's basis: member j has degree j in y, and its monic coefficient there reduces those of later members."""
    F, n, equation = projection.F, projection.rank, projection.equation.dense()
    # No entry has a higher degree than the discriminant.
    weight = 2 * n * equation.shape[1]
    adjoints = projection.adjoints_among(weight * np.arange(n), at_infinity=False).matrix
    denominator = _entry(F, adjoints[:1], 0)
    duals: list[Array] = []
    for j in range(n - 1, -1, -1):
        h = F.zeros((1, equation.shape[1], n))
        h[0, :, : n - j] = equation[j + 1 :].T
        row = product(F, denominator[None, :, None], h)
        for i, earlier in zip(range(n - 1, j, -1), duals):
            row = _less_multiple(F, row, _entry(F, adjoints[i : i + 1], j), earlier)
        duals.append(_quotient(F, row, _entry(F, adjoints[j : j + 1], j)))
    basis: list[Array] = []
    for row in duals:
        for column, earlier in reversed(list(enumerate(basis))):
            factor = univariate.divide(F, _entry(F, row, column), _entry(F, earlier, column))[0]
            row = _less_multiple(F, row, factor, earlier)
        basis.append(F.multiply(row, F.inverse(_entry(F, row, len(basis))[-1:])))
    terms = max(row.shape[1] for row in basis)
    numerators = projection.model.reduce(projection.family(np.concatenate([resized(F, row, terms) for row in basis])))
    return Sections(numerators, numerators.member(0))
