"""One rational branch: the rows of its expansion, its orders, and its series.

Row j reads Z_(j-1) = a_1 Z_j + ... + a_h Z_j^h + Z_j^h Z_(j+1), and stands for h
points of the branch. The last row, number r, is the infinite one. Of it we keep
the points before the leaf, so it reads Z_(r-1) = a_1 Z_r + ... + Z_r^h W. There
W, which is Z_(r-1) if h = 0, is an implicit function of the parameter t = Z_r.
"""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from sage_hn.engine.algebra.extensions import Extension
from sage_hn.engine.algebra.fields import Array
from sage_hn.engine.algebra.polynomials import Polynomial, monomial
from sage_hn.engine.germs.resolution import Germ, Run, Step
from sage_hn.engine.kernel.parametrization import LazyParametrization
from sage_hn.engine.kernel.series import Series, substitute


@dataclass
class Row:
    """h, and the nonzero coefficients by their exponents."""

    length: int = 0
    coefficients: dict[int, Array] = field(default_factory=dict)


class Branch:
    """The branch that ends in a leaf of a germ. Its field is ``F``."""

    def __init__(self, germ: Germ, leaf: Run) -> None:
        assert leaf.seed is not None
        self.germ, self.leaf, self.F, self.seed = germ, leaf, leaf.F, leaf.seed
        self.path = leaf.path()
        self.contact = len(self.seed) - 1
        #: The degree of its field over that of the centre.
        self.degree = self.F.degree // germ.F.degree

    @property
    def swapped(self) -> bool:
        """Whether Z_0 is y, and not x."""
        if len(self.path) == 1:
            return self.leaf.tangent
        return self.path[0].count == 1 and self.path[1].step.swap

    @cached_property
    def _extensions(self) -> list[Extension]:
        """The extension from the field of each run to that of the branch."""
        extensions = [Extension(self.F)]
        for run in self.path[:0:-1]:
            extensions.append(run.step.extension.then(extensions[-1]))
        return extensions[::-1]

    @property
    def extension(self) -> Extension:
        return self._extensions[0]

    @cached_property
    def rows(self) -> list[Row]:
        rows = [Row()]
        for parent, run, extension in zip(self.path, self.path[1:], self._extensions[1:]):
            rows[-1].length += parent.count - 1
            if run.step.swap and rows[-1].length:
                rows.append(Row())
            rows[-1].length += 1
            if run.step.key:
                rows[-1].coefficients[rows[-1].length] = extension.embed(run.step.slope)
        if self.leaf.tangent and rows[-1].length:
            rows.append(Row())
        return rows

    @cached_property
    def row_orders(self) -> list[int]:
        """The order of Z_j on the branch, which is its order at the points of row j."""
        orders = [self.contact, 1]
        for row in self.rows[:0:-1]:
            orders.append(
                min(row.coefficients) * orders[-1] if row.coefficients else row.length * orders[-1] + orders[-2]
            )
        return orders[:0:-1]

    def orders(self) -> list[int]:
        """The order m_pq at each point from the root to the leaf."""
        orders = []
        for order, count in self.multiplicities():
            orders += [order] * count
        return orders + [1] * (sum(run.count for run in self.path) - len(orders))

    def multiplicities(self) -> list[tuple[int, int]]:
        """The orders above 1, each with the number of points that have it."""
        return [(order, row.length) for row, order in zip(self.rows, self.row_orders) if order > 1]

    @cached_property
    def adjunction(self) -> int:
        """d_q, the sum of m_pq * (e_p - 1) over the points of the branch."""
        excess = (run.multiplicity - 1 for run in self.path for _ in range(run.count))
        return sum(order * e for order, e in zip(self.orders(), excess))

    @cached_property
    def equation(self) -> Polynomial:
        return self.germ.equation.extended(self.extension)

    @cached_property
    def lazy(self) -> LazyParametrization:
        F = self.F
        centre = self.extension.embed(self.germ.centre)
        # The rows end with the pair (Z_-1, Z_0).
        coordinates = [monomial(1, 0), monomial(0, 1)][:: 1 if self.swapped else -1]
        point = [
            Polynomial.collect(F, np.array([0, coordinate]), np.concatenate([centre[k : k + 1], F.ones(1)])).terms
            for k, coordinate in enumerate(coordinates)
        ]
        rows = [self.row_polynomial(row).terms for row in reversed(self.rows)]
        return LazyParametrization(F, self.equation.terms, rows, point, self.seed, self.contact)

    def row_polynomial(self, row: Row) -> Polynomial:
        """The right-hand side of a row, in Z_j and the next variable."""
        monomials = [monomial(i, 0) for i in row.coefficients] + [monomial(row.length, 1)]
        return Polynomial(self.F, np.array(monomials), np.concatenate([*row.coefficients.values(), self.F.ones(1)]))

    def steps(self) -> Iterator[Step]:
        """The steps from each point of the branch to the next, without end."""
        for parent, run in zip(self.path, self.path[1:]):
            yield from itertools.repeat(Step.along_axis(parent.F), parent.count - 1)
            yield run.step
        F, series = self.F, self.seed
        for k in itertools.count(1):
            if k == len(series):
                series = self.lazy.implicit_function(2 * k)
            factor = np.concatenate([F.negative(series[k : k + 1]), F.ones(1)])
            yield Step.to_root(F, factor, swap=self.leaf.tangent and k == 1)

    def valuation(self, polynomial: Polynomial) -> int | None:
        """The order on the branch of a polynomial over its field, or None if it vanishes on it."""
        bezout = self.germ.equation.degree * polynomial.degree
        precision = 4
        while polynomial:
            value: Series = substitute(polynomial.terms, *self.lazy.series(precision), precision)
            if value.length:
                return value.valuation
            if value.valuation > bezout:
                break
            precision *= 2
        return None

    def adjunction_by_dedekind(self) -> int:
        """d_q as the order of f_y / x', or that of f_x / y'."""
        partials = self.equation.derivatives()[::-1]
        precision = 2
        while True:
            for partial, coordinate in zip(partials, self.lazy.series(precision)):
                if (derivative := coordinate.derivative()).length:
                    order = self.valuation(partial)
                    assert order is not None
                    return order - derivative.valuation
            precision *= 2

    def _weighted_points(self) -> Iterator[tuple[int, int, Any]]:
        """For each point: its degree over the centre, the branch's multiplicity, and the direction it leaves in."""
        degree = 1
        for order, step in zip(itertools.chain(self.orders(), itertools.repeat(1)), self.steps()):
            yield degree, order * self.degree // degree, (step.swap, step.key)
            degree *= step.extension.degree

    def intersection(self, other: "Branch") -> int | None:
        """Noether's formula for two branches at one centre, or None if they are the same."""
        bezout = self.germ.equation.degree * other.germ.equation.degree
        total = 0
        for (degree, first, direction), (_, second, other_direction) in zip(
            self._weighted_points(), other._weighted_points()
        ):
            total += degree * first * second
            if total > bezout or direction != other_direction:
                break
        return total if total <= bezout else None


def branches(germ: Germ) -> list[Branch]:
    return [Branch(germ, leaf) for leaf in germ.leaves]
