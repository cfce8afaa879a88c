"""The reduced echelon basis of a growing space of polynomials.

Each member is its leading monomial plus a *tail* on the staircase, the monomials that lead
no member. A space of low codimension has short tails, and its multiples by a variable meet
few leading monomials. So adding the multiples of the newest members is quick.
"""

from typing import Any

import numpy as np

from sage_hn.engine.algebra.polynomials import Polynomial
from sage_hn.engine.kernel.context import Arithmetic
from sage_hn.engine.kernel.linear import echelon, matmul


class Staircase:
    """``leading`` and the family ``tails`` list the members in the order that they came in."""

    def __init__(self, F: Arithmetic) -> None:
        self.F, self.leading = F, np.zeros(0, np.int64)
        self.tails = Polynomial(F, self.leading, F.zeros((0, 0)))
        #: What the space came from, for a caller that can compute with that more cheaply.
        self.source: Any = None

    def add(self, family: Polynomial) -> Polynomial:
        """Add the span of a family, and return the new members."""
        F, family = self.F, _eliminated(family, self.leading, self.tails)
        reduced, pivots = echelon(F, np.ascontiguousarray(family.coefficients[::-1].T))
        new = Polynomial.collect(F, family.monomials[::-1], reduced.T)
        leading = family.monomials[::-1][pivots]
        tails = new.where(~np.isin(new.monomials, leading))
        self.tails = _eliminated(self.tails, leading, tails).joined(tails)
        self.leading = np.concatenate([self.leading, leading])
        return new

    def basis(self) -> Polynomial:
        """The members, by increasing leading monomial."""
        order, tails = self.leading.argsort(), self.tails
        monomials = np.union1d(self.leading, tails.monomials)
        coefficients = self.F.zeros((len(monomials), len(order)))
        coefficients[monomials.searchsorted(tails.monomials)] = tails.coefficients[:, order]
        coefficients[monomials.searchsorted(self.leading[order]), np.arange(len(order))] = self.F.ones(len(order))
        return Polynomial(self.F, monomials, coefficients)


def _eliminated(family: Polynomial, leading: np.ndarray, tails: Polynomial) -> Polynomial:
    """The family modulo the members with these leading monomials and tails."""
    _, rows, members = np.intersect1d(family.monomials, leading, assume_unique=True, return_indices=True)
    if not len(rows):
        return family
    met = matmul(family.F, tails.coefficients[:, members], family.coefficients[rows])
    return family.where(np.delete(np.arange(len(family.monomials)), rows)) - Polynomial(family.F, tails.monomials, met)
