"""The numerators of the basis of L(G) that users get, from about g + m of them, on a curve of degree m.

They are in reduced echelon form, so the combination with given coefficients is that of the leading monomials, less
its remainder modulo the space. The sections of a low twist give the first rules. Each further twist adds m leading
monomials, and is spanned by x and y times the last additions. Such a product needs a rule of its own only if its
leading monomial is taken. That ends as soon as each ray has a leading monomial.
"""

import numpy as np

from sage_hn.engine.algebra.fields import Array
from sage_hn.engine.algebra.polynomials import Polynomial, monomial
from sage_hn.engine.algebra.staircase import reduced_echelon
from sage_hn.engine.decoding.rewriting import Rewriting
from sage_hn.engine.riemann_roch.brill_noether import is_small, sections
from sage_hn.engine.riemann_roch.model import Model
from sage_hn.engine.riemann_roch.plane_branch import Cycle, cycle_degree
from sage_hn.support.progress import Progress

X, Y = monomial(1, 0), monomial(0, 1)


def generating_twist(model: Model, divisor: Cycle, step: int = 1) -> int:
    """A low multiple of the step whose sections generate the higher ones, as the one before is not special."""
    m, degree = model.degree * step, cycle_degree(divisor)
    steps = 1 - (degree + 1 - 2 * model.genus) // m
    # A small space would be found by elimination, and so would its denominator, however large.
    while steps < 0 and is_small(model, degree + steps * m):
        steps += 1
    return steps * step


class Numerators:
    """L(G) is not zero. Polynomials are columns on ``monomials``, of which the rows ``leading`` lead the basis."""

    def __init__(self, model: Model, divisor: Cycle) -> None:
        self.F, self._model = model.F, model
        twist = self.twist = min(generating_twist(model, divisor), 0)
        #: The numerators of that twist.
        self.start, self.denominator = sections(model, divisor, twist)
        rewriting = self._rewriting = Rewriting(model.equation, self.start.degree - twist)
        newest = self.start, rewriting.add(self.start)
        with Progress("Writing a basis", -twist) as progress:
            for done in range(-twist):
                if np.bincount(rewriting.rays[rewriting.rules >= 0], minlength=model.degree).all():
                    self._prolong(-twist - done)
                    break
                newest = self._next_twist(*newest)
                progress.update(done)
        self.monomials, self.leading = rewriting.monomials, np.flatnonzero(rewriting.rules >= 0)

    def _prolong(self, twists: int) -> None:
        """The last rule of each ray serves so many more monomials."""
        rewriting = self._rewriting
        rows = np.flatnonzero(rewriting.rules >= 0)[::-1]
        last = rows[np.unique(rewriting.rays[rows], return_index=True)[1]]
        further = rewriting.monomials[last] + np.outer(np.arange(1, twists + 1), rewriting.steps[last])
        rewriting.rules[rewriting.monomials.searchsorted(further)] = rewriting.rules[last]

    def _next_twist(self, family: Polynomial, rows: Array) -> tuple[Polynomial, Array]:
        """From the members that one twist added, and the rows that lead them, those of the next."""
        rewriting, steps = self._rewriting, self._rewriting.steps[rows]
        moved = rewriting.monomials.searchsorted(rewriting.monomials[rows] + steps)
        is_free = rewriting.rules[moved] < 0
        rewriting.rules[moved[is_free]] = rewriting.rules[rows[is_free]]
        new, new_rows = self._products(family, np.where(is_free, steps, 0)), moved[is_free]
        for factors in (np.where(is_free, 0, steps), X + Y - steps):
            if new.size < self._model.degree and factors.any():
                more = self._independent(self._products(family, factors))
                new, new_rows = new.joined(more), np.concatenate([new_rows, rewriting.add(more)])
        return new, new_rows

    def _products(self, family: Polynomial, factors: Array) -> Polynomial:
        """The members whose factor is x or y, times that, modulo the curve."""
        members = np.concatenate([np.flatnonzero(factors == step) for step in (X, Y)])
        by_x, by_y = (
            Polynomial.collect(self.F, family.monomials + step, family.coefficients[:, factors == step])
            for step in (X, Y)
        )
        products = self._model.reduce(by_x.joined(by_y))
        return Polynomial(self.F, products.monomials, products.coefficients[:, members.argsort()])

    def _independent(self, family: Polynomial) -> Polynomial:
        """An echelon basis of its remainders."""
        F, monomials = self.F, self._rewriting.monomials
        monomials = monomials[: monomials.searchsorted(family.monomials[-1]) + 1]
        return reduced_echelon(Polynomial.collect(F, monomials, self._rewriting.remainders(family.on(monomials))))

    def combinations(self, coefficients: Array) -> Array:
        columns = self.F.zeros((len(self.monomials), coefficients.shape[1]))
        columns[self.leading] = coefficients
        return self.F.subtract(columns, self._rewriting.remainders(columns))

    def values(self, functionals: Array) -> Array:
        """The transpose: the values on the basis of linear forms, which are given on the monomials."""
        return self.F.subtract(functionals[self.leading], self._rewriting.of_remainders(functionals)[self.leading])
