"""The branches at the singular points, and what can be said of them before they are expanded.

At an ordinary point of multiplicity e, each factor of the tangent cone is one place, with the
adjunction e - 1. That spares the points of high degree their expansions, and the fields of their branches.
"""

from collections.abc import Iterator, Mapping
from itertools import islice
from math import comb
from typing import NamedTuple

import numpy as np

from sage_hn.engine.algebra.extensions import adjoin_root
from sage_hn.engine.algebra.factoring import irreducible_factors
from sage_hn.engine.algebra.fields import Array, from_keys
from sage_hn.engine.algebra.lifting import integers_of
from sage_hn.engine.algebra.polynomials import Polynomial
from sage_hn.engine.germs.branch import branches
from sage_hn.engine.germs.resolution import Germ, ordinary_cone
from sage_hn.engine.riemann_roch.charts import AFFINE
from sage_hn.engine.riemann_roch.closed_points import ClosedPoint, geometric_point, minimal_polynomial
from sage_hn.engine.riemann_roch.good_primes import reductions
from sage_hn.engine.riemann_roch.plane_branch import PlaneBranch

#: Conjugate tangents stay conjugate modulo half of the primes. After so many, the point is resolved.
PRIMES_FOR_A_NODE = 12


class BranchOutline(NamedTuple):
    """The degree of a branch over the field of its centre, and d_q."""

    degree: int
    adjunction: int


def resolve(charts: list[Polynomial], point: ClosedPoint) -> list[PlaneBranch]:
    extension, centre = geometric_point(charts[AFFINE].F, point)
    germ = Germ(charts[point.chart].extended(extension), centre, known_reduced=True)
    return [PlaneBranch(branch, point.chart, extension) for branch in branches(germ)]


def _tangent_degrees(equation: Polynomial, centre: Array) -> list[int] | None:
    """The increasing degrees of the branches at a point, if it is ordinary."""
    if not (cone := ordinary_cone(equation, centre)):
        return None
    multiplicity, slopes = cone
    vertical = [1] * (multiplicity + 1 - len(slopes))
    return vertical + [len(factor) - 1 for factor in irreducible_factors(equation.F, slopes)]


def _is_node_of_one_place(equation: Polynomial, point: ClosedPoint) -> bool:
    """Whether a prime shows that the tangents are conjugate, at a double point whose y is a polynomial in its x."""
    F, e = equation.F, point.degree
    rules, denominator = integers_of(F).coordinates(from_keys(F, point.u_rule + point.v_rule))
    usable = (pair for pair in reductions(equation) if denominator % pair[0].prime)
    for reduction, image in islice(usable, PRIMES_FOR_A_NODE):
        rule = reduction.images(rules, denominator)[0]
        factors = irreducible_factors(image.F, minimal_polynomial(image.F, rule[:e]))
        # With simple roots, a factor gives the whole residue field of a prime of the point's field.
        if sum(len(factor) - 1 for factor in factors) == e:
            extension, x = adjoin_root(image.F, factors[0])
            y = extension.apply(rule[None, e:], extension.top.powers(x, e))[0]
            if _tangent_degrees(image.extended(extension), np.concatenate([x, y])) == [2]:
                return True
    return False


class SingularPoints(Mapping[ClosedPoint, list[PlaneBranch]]):
    """The singular points in their order, each with its branches. A point is resolved when it is looked up."""

    def __init__(self, charts: list[Polynomial], points: dict[ClosedPoint, bool]) -> None:
        self._charts, self._is_double = charts, points
        self._branches: dict[ClosedPoint, list[PlaneBranch]] = {}
        self._outlines: dict[ClosedPoint, list[BranchOutline]] = {}

    def __iter__(self) -> Iterator[ClosedPoint]:
        return iter(self._is_double)

    def __len__(self) -> int:
        return len(self._is_double)

    def __contains__(self, point: object) -> bool:
        return point in self._is_double

    def __getitem__(self, point: ClosedPoint) -> list[PlaneBranch]:
        if point not in self._branches and point in self:
            self._branches[point] = resolve(self._charts, point)
        return self._branches[point]

    def _is_dear(self, point: ClosedPoint) -> bool:
        return point.degree > 1 and point not in self._branches

    def _germ(self, point: ClosedPoint) -> tuple[Polynomial, Array]:
        extension, centre = geometric_point(self._charts[AFFINE].F, point)
        return self._charts[point.chart].extended(extension), centre

    def _ordinary_degrees(self, point: ClosedPoint) -> list[int] | None:
        equation = self._charts[AFFINE]
        if self._is_double[point] and not equation.F.order and _is_node_of_one_place(equation, point):
            return [2]
        return _tangent_degrees(*self._germ(point))

    def outlines(self, point: ClosedPoint) -> list[BranchOutline]:
        if point not in self._outlines:
            if self._is_dear(point) and (degrees := self._ordinary_degrees(point)):
                self._outlines[point] = [BranchOutline(degree, sum(degrees) - 1) for degree in degrees]
            else:
                self._outlines[point] = [BranchOutline(b.local.degree, b.local.adjunction) for b in self[point]]
        return self._outlines[point]

    def delta(self, point: ClosedPoint) -> int:
        """How much the point and its conjugates together lower the genus. This does not even factor a cone."""
        if self._is_double[point]:
            return point.degree
        if point not in self._outlines and self._is_dear(point) and (cone := ordinary_cone(*self._germ(point))):
            return point.degree * comb(cone[0], 2)
        return point.degree * sum(degree * adjunction for degree, adjunction in self.outlines(point)) // 2

    def may_cross(self) -> bool:
        """False if every point is known to have just one geometric branch."""
        known = self._outlines.values()
        return len(known) < len(self) or any(sum(branch.degree for branch in found) > 1 for found in known)
