"""The reduced echelon basis of a growing space of polynomials.

Each member is its leading monomial plus a *tail* on the staircase, the monomials that lead
no member. A space of low codimension has short tails, and its multiples by a variable meet
few leading monomials. So adding the multiples of the newest members is quick.
"""

import numpy as np

from sage_hn.engine.algebra.polynomials import Polynomial, union
from sage_hn.engine.kernel.context import Arithmetic
from sage_hn.engine.kernel.linear import echelon, matmul


class Staircase:
    """``leading`` and the family ``tails`` list the members in the order that they came in."""

    def __init__(self, F: Arithmetic) -> None:
        self.F, self.leading = F, np.zeros(0, np.int64)
        #: The tails stay in the families that they came in, until a later member changes one.
        self._batches = [Polynomial(F, self.leading, F.zeros((0, 0)))]
        self._batch_of, self._staircase = np.zeros(0, np.intp), self.leading

    @property
    def tails(self) -> Polynomial:
        if len(self._batches) > 1:
            self._batches, self._batch_of = [Polynomial.joined(*self._batches)], np.zeros_like(self._batch_of)
        return self._batches[0]

    def _reduced(self, family: Polynomial) -> Polynomial:
        met = _among(self.leading, family.monomials)
        if not met.any():
            return family
        is_met = np.bincount(self._batch_of[met], minlength=len(self._batches)) > 0
        tails = Polynomial.joined(*(self._batches[k] for k in np.flatnonzero(is_met)))
        return _eliminated(family, self.leading[is_met[self._batch_of]], tails)

    def add(self, family: Polynomial) -> Polynomial:
        """Add the span of a family, and return the new members."""
        new = reduced_echelon(self._reduced(family))
        self.add_reduced(new)
        return new

    def add_reduced(self, new: Polynomial) -> None:
        """Add members that are monic, and have no term at a leading monomial but their own."""
        if not new:
            return
        leading = new.monomials[::-1][self.F.is_nonzero(new.coefficients[::-1]).argmax(axis=0)]
        tails = new.where(~_among(new.monomials, np.sort(leading)))
        if _among(leading, self._staircase).any():
            changed = _eliminated(self.tails, leading, tails)
            self._batches, self._staircase = [changed], changed.monomials
        self._batch_of = np.concatenate([self._batch_of, np.full(len(leading), len(self._batches))])
        self._batches.append(tails)
        self.leading = np.concatenate([self.leading, leading])
        self._staircase = union(self._staircase, tails.monomials)

    def basis(self) -> Polynomial:
        """The members, by increasing leading monomial."""
        order, tails = self.leading.argsort(), self.tails
        monomials = union(self.leading, tails.monomials)
        coefficients = self.F.zeros((len(monomials), len(order)))
        coefficients[monomials.searchsorted(tails.monomials)] = tails.coefficients[:, order]
        coefficients[monomials.searchsorted(self.leading[order]), np.arange(len(order))] = self.F.ones(len(order))
        return Polynomial(self.F, monomials, coefficients)


def reduced_echelon(family: Polynomial) -> Polynomial:
    rows = echelon(family.F, np.ascontiguousarray(family.coefficients[::-1].T))[0]
    return Polynomial.collect(family.F, family.monomials[::-1], rows.T)


def _among(monomials: np.ndarray, increasing: np.ndarray) -> np.ndarray:
    return increasing.searchsorted(monomials) < increasing.searchsorted(monomials, "right")


def _eliminated(family: Polynomial, leading: np.ndarray, tails: Polynomial) -> Polynomial:
    """The family modulo the members with these leading monomials and tails."""
    members = np.flatnonzero(_among(leading, family.monomials))
    if not len(members):
        return family
    rows = family.monomials.searchsorted(leading[members])
    met = matmul(family.F, tails.coefficients[:, members], family.coefficients[rows])
    return family.where(np.delete(np.arange(len(family.monomials)), rows)) - Polynomial(family.F, tails.monomials, met)
