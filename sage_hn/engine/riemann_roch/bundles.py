"""Adjoints as modules over k[u], where u is x or y, and v is the other. A shear adds c v^e to u.

Let f have degree n in v. The differentials without a pole where u is finite are the
H du/f_v, for the adjoints H of degree below n in v. Those that also pass through a divisor
E are a free k[u]-module of rank n. Give it a basis b_i with *orders* e_i, so that the
u^k b_i with k + e_i ≤ t are a basis of Ω(E - t (u)_∞), the sections of *twist* t. We call
this a bundle: it is one on the line, and the b_i u^(-e_i) generate it at infinity.

Further conditions, where u is finite or in the chart 1/u, multiply the basis by a matrix.
The dual bundle, under the residue pairing, is that of the functions in L(E). Linkage
finds it by dividing by those matrices, with no need for the places of a residual divisor.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, count, pairwise
from typing import NamedTuple

import numpy as np

from sage_hn.engine.algebra.extensions import Extension
from sage_hn.engine.algebra.fields import Array, from_keys, keys
from sage_hn.engine.algebra.modules import Conditions, reduced_basis, vanishing
from sage_hn.engine.algebra.polynomial_matrices import (
    moved,
    product,
    resized,
    reversed_entries,
    series_quotient,
    translated,
    trimmed,
)
from sage_hn.engine.algebra.polynomials import Polynomial, exponents, monomial
from sage_hn.engine.kernel.context import Arithmetic
from sage_hn.engine.kernel.linear import echelon, echelon_with_transform, matmul
from sage_hn.engine.kernel.series import Series
from sage_hn.engine.riemann_roch.adjoints import double_points, standard_order
from sage_hn.engine.riemann_roch.charts import AFFINE, X_CHART, Y_CHART
from sage_hn.engine.riemann_roch.closed_points import ClosedPoint, geometric_point
from sage_hn.engine.riemann_roch.model import Model
from sage_hn.engine.riemann_roch.plane_branch import Cycle, PlaceKey, cycle_sum
from sage_hn.support.progress import Progress


class Shear(NamedTuple):
    """It adds c v^e to u."""

    c: Array
    e: int


class Projection:
    """The map from the curve to the line by u, which is y if ``swapped``. It need not be separable."""

    def __init__(self, model: Model, swapped: bool, shear: Shear | None = None) -> None:
        self.model, self.F, self.swapped, self.shear = model, model.F, swapped, shear
        self.equation = model.equation.swapped() if swapped else model.equation
        if shear:
            self.equation = self.equation.sheared(self.F.negative(shear.c), shear.e)
        i, j = exponents(self.equation.monomials)
        self.rank = int(j.max())
        #: Whether v is integral over k[u]. Then every place at infinity is a pole of u.
        self.is_integral = not i[j == self.rank].any()
        #: Whether it is from a point off the curve. Then the poles of u are N*Z.
        self.is_finite = self.rank == model.degree and (not shear or shear.e == 1)

    @property
    def keeps_remainders(self) -> bool:
        """Whether a polynomial of degree below the rank in v is a remainder modulo f."""
        return exponents(int(self.model.equation.monomials[-1]))[not self.swapped] == self.rank

    def family(self, matrix: Array) -> Polynomial:
        """The rows of a polynomial matrix, whose column j is the coefficient of v^j."""
        k, j = np.indices(matrix.shape[1:]).reshape(2, -1)
        monomials = monomial(j, k) if self.swapped and not self.shear else monomial(k, j)
        family = Polynomial.collect(self.F, monomials, matrix.reshape(len(matrix), len(k)).T)
        return self.model.reduce(self._unsheared(family)) if self.shear else family

    def least_degree(self, matrix: Array) -> tuple[Array, Polynomial]:
        """For a finite projection: a basis of the combinations of least degree of some rows, and their top forms.

        A linear shear keeps degrees, and would fill all the monomials below them.
        """
        F, (k, j) = self.F, np.indices(matrix.shape[1:]).reshape(2, -1)
        flat, order = matrix.reshape(len(matrix), -1), monomial(k, j).argsort()[::-1]
        reduced, pivots = echelon(F, flat[:, order])
        degrees = (k + j)[order[pivots]]
        rows = reduced[degrees == degrees[-1]][:, order.argsort()]
        tops = Polynomial.collect(F, monomial(k, j), rows.T).degrees(degrees[-1], degrees[-1] + 1)
        m = self.model.degree
        return rows.reshape(-1, *matrix.shape[1:]), self._unsheared(tops) % self.model.equation.degrees(m, m + 1)

    def _unsheared(self, polynomial: Polynomial) -> Polynomial:
        """From u and v to x and y."""
        polynomial = polynomial.sheared(*self.shear) if self.shear else polynomial
        return polynomial.swapped() if self.swapped else polynomial

    @cached_property
    def u(self) -> Polynomial:
        return self._unsheared(Polynomial.term(self.F, 1))

    def u_series(self, place: PlaceKey, length: int = 1) -> Series:
        if self.shear:
            return self.model.branch(place).series(self.u, length)
        return self.model.branch(place).coordinates(length)[self.swapped]

    def twist_of_forms(self, degree: int) -> tuple[int, Cycle]:
        """For an integral projection: the adjoint forms of a degree are the sections of a twist through a divisor."""
        t = degree - (self.model.degree - 3)
        if self.is_finite:
            return t, {}
        line = self.model.line_at_infinity
        poles = {place: self.pole_order(place) for place in line}
        s = max(-(-t * line[place] // order) for place, order in poles.items())
        return s, cycle_sum(cycle_sum({}, poles, s), line, -t)

    def pole_order(self, place: PlaceKey) -> int:
        """That of u."""
        return 0 if place.point.chart == AFFINE else max(-self.u_series(place).valuation, 0)

    def chart_series(self, place: PlaceKey, length: int) -> Array:
        """The first terms of u, or of 1/u at a pole."""
        u = self.u_series(place, length).cut(length)
        return (u.inverse() if u.valuation < 0 else u).window(0, length)

    @cached_property
    def free_orders(self) -> Array:
        """Orders for the v^j whose bundle holds every adjoint: u^(i + 1) v^(j + 1) stays left of the Newton polygon."""
        i, j = exponents(self.equation.monomials)
        reach = np.full(self.rank + 1, -1)
        np.maximum.at(reach, j, i)
        hull: list[tuple[int, int]] = []
        for c, d in enumerate(reach.tolist()):
            if d < 0:
                continue
            while len(hull) > 1 and _is_under(hull[-1], hull[-2], (c, d)):
                hull.pop()
            hull.append((c, d))
        for (a, b), (c, d) in pairwise(hull):
            reach[a:c] = b - (b - d) * np.arange(c - a) // (c - a)
        return 2 - reach[1:]

    def adjoints_among(self, orders: Array, at_infinity: bool = True) -> "Bundle":
        """The adjoints in the free bundle with these orders; if not ``at_infinity``, only where u is finite."""
        model, double, zero = self.model, double_points(self.model), keys(self.F, self.F.zeros(1))
        deep = set(model.singular).difference(double)
        if self.shear and not self.is_finite:
            deep.update(place.point for place in model.infinite_places)
        elif not self.is_finite:
            deep.add(ClosedPoint(1, X_CHART if self.swapped else Y_CHART, zero, zero))
        places = [place for point in sorted(deep) for place in model.places_at(point)]
        free = Bundle(self, self.F.identity(self.rank)[:, None, :], orders)
        return free.through({place: 0 for place in places if at_infinity or not self.pole_order(place)}, double)

    @cached_property
    def adjoints(self) -> "Bundle":
        """The bundle of all the adjoints."""
        bundle = self.adjoints_among(self.free_orders)
        if (1 - bundle.orders).sum() != self.model.genus - 1:
            raise ArithmeticError("the adjoints have not the degree that Riemann-Roch gives")
        return bundle


def _is_under(point: tuple[int, int], left: tuple[int, int], right: tuple[int, int]) -> bool:
    return (point[1] - left[1]) * (right[0] - left[0]) <= (right[1] - left[1]) * (point[0] - left[0])


def projection(model: Model, swapped: bool) -> Projection:
    return model.kept(("projection", swapped), lambda: Projection(model, swapped))


def _is_low(model: Model, rank: int) -> bool:
    """Whether a rank is not far above the least."""
    return 0 < rank <= 2 * min(projection(model, swapped).rank or model.degree for swapped in (False, True)) + 16


def good_projections(model: Model) -> list[Projection]:
    """Those by x and by y that have a low rank, the best first."""
    both = [p for p in (projection(model, False), projection(model, True)) if _is_low(model, p.rank)]
    return sorted(both, key=lambda p: (not p.keeps_remainders, p.rank))


def projection_for_basis(model: Model, size: int) -> Projection:
    """The best one for about so many functions. Reducing them all modulo f takes cubic time, so it avoids that."""
    keeping = (p for p in (projection(model, False), projection(model, True)) if p.keeps_remainders)
    best = good_projections(model)[0]
    if best.keeps_remainders or not model.F.order:
        return best
    return next((p for p in keeping if 0 < p.rank**3 <= size**2), best)


def _shears(F: Arithmetic, degree: int) -> Iterator[Shear]:
    """A curve of this degree rules out no more values of c than that, and none once e is large."""
    values = from_keys(F, range(1, min(F.order, degree + 2)))
    return (Shear(values[k : k + 1], e) for e in count(1) for k in range(len(values)))


def _normalization(model: Model) -> Projection:
    """An integral projection, which is finite if a rational point at infinity is off the curve (Noether, Nagata)."""
    plain = projection(model, False), projection(model, True)
    # The Newton polygon accounts for the point at infinity where v is 0, so let that be the more singular one.
    sheared = (Projection(model, plain[0].rank < plain[1].rank, shear) for shear in _shears(model.F, model.degree))
    return next(chain((p for p in plain if p.is_finite), (p for p in sheared if p.is_integral)))


def integral_projection(model: Model, size: int) -> Projection | None:
    """The best one for a space of forms of about this dimension, unless dense elimination is better."""
    good = good_projections(model)
    finite = next((p for p in good if p.is_finite), None)
    # In characteristic 0 the others make the numbers longer, and spare no elimination.
    if finite or not model.F.order:
        return finite
    if not _is_low(model, model.degree):
        integral = next((p for p in good if p.is_integral), None)
        # A bundle of high rank takes the cube of that in entries, and the space only the square of its dimension.
        if integral or model.degree**3 > size**2:
            return integral
    return model.kept("normalization", lambda: _normalization(model))


class Step(NamedTuple):
    """A change of basis. ``matrix`` is in u, and ``degrees`` bounds its entries, as forms in two variables."""

    matrix: Array
    orders: Array
    degrees: Array
    at_infinity: bool


@dataclass
class Bundle:
    """Row i of ``matrix`` is b_i. ``steps`` lead to it from the free bundle, unless it is linked to another."""

    projection: Projection
    matrix: Array
    orders: Array
    steps: tuple[Step, ...] = ()

    def dimension(self, twist: int) -> int:
        return int(np.maximum(twist + 1 - self.orders, 0).sum())

    def rows(self, twist: int, start: int | None = None) -> Array:
        """The u^k b_i of order at most ``twist``, and at least ``start``."""
        F, first = self.projection.F, self.orders.min() if start is None else start
        level, i = np.nonzero(np.arange(first, twist + 1)[:, None] >= self.orders)
        return moved(F, trimmed(F, self.matrix[i]), first + level - self.orders[i])

    def generators(self, place: PlaceKey) -> tuple[Polynomial, int]:
        """Polynomials that generate it near the place, and the twist that they have."""
        if not self.projection.pole_order(place):
            return self.projection.family(self.matrix), 0
        twist = int(self.orders.max())
        return self.projection.family(self.rows(twist, twist)), twist

    def series(self, place: PlaceKey, order: int) -> Array:
        """The series of its generators at the place, times a unit, until their differentials reach this order."""
        projection, (family, twist) = self.projection, self.generators(place)
        start = -standard_order(projection.model, place) - twist * projection.pole_order(place)
        # The order 0 is asked only of the free bundle, whose series start earlier.
        return projection.model.branch(place).windows(family, start if order else None, start + order)

    def conditions(self, place: PlaceKey, series: Array) -> Conditions:
        """That a combination of these series of its generators be zero."""
        branch = self.projection.model.branch(place)
        u = self.projection.chart_series(place, max(series.shape[1], 1))
        return vanishing(branch.extension, u[:1], series, np.concatenate([branch.F.zeros(1), u[1:]]))

    def _passing(self, points: list[ClosedPoint]) -> list[Conditions]:
        """That a section vanish at these affine points."""
        F, family = self.projection.F, self.projection.u.joined(self.projection.family(self.matrix))
        rational = [point for point in points if point.degree == 1]
        x, y = from_keys(F, [p.u_rule[0] for p in rational]), from_keys(F, [p.v_rule[0] for p in rational])
        centres = [(Extension(F), x, y)] if rational else []
        for point in (point for point in points if point.degree > 1):
            extension, centre = geometric_point(F, point)
            centres.append((extension, centre[:1], centre[1:]))
        values = ((extension, family.extended(extension).values(x, y)) for extension, x, y in centres)
        return [Conditions(extension, rows[0], rows[1:, None, :]) for extension, rows in values]

    def through(self, divisor: Cycle, points: Sequence[ClosedPoint] = ()) -> "Bundle":
        """The part whose differentials have at least these orders, which may be 0, and that vanishes at the points."""
        projection, model = self.projection, self.projection.model
        simple = [place for place, order in divisor.items() if order == 1 and place.point.chart == AFFINE]
        plain = {place: place.point for place in simple if place.point not in model.singular}
        finite = self._passing([*points, *plain.values()]) if points or plain else []
        infinite: list[Conditions] = []
        deep = [place for place in divisor if place not in plain]
        with Progress("Expanding adjoints", len(deep)) as progress:
            for done, place in enumerate(deep):
                block = self.conditions(place, self.series(place, divisor[place]))
                (infinite if projection.pole_order(place) else finite).append(block)
                progress.update(done)
        bundle = self.under(finite, False)
        if infinite and bundle is not self:
            local = reversed_entries(model.F, bundle.steps[-1].matrix, bundle.steps[-1].degrees)
            infinite = [block.on_rows(local) for block in infinite if block.size]
        return bundle.under(infinite, True)

    def under(self, conditions: list[Conditions], at_infinity: bool) -> "Bundle":
        """The part that meets conditions in the chart of u, or in that of 1/u."""
        return self._changed(*reduced_basis(self.projection.F, conditions, self.orders), at_infinity)

    def through_fibre(self, place: PlaceKey, times: int) -> "Bundle":
        """The part that vanishes so many more times on the whole fibre of a rational place."""
        projection, F = self.projection, self.projection.F
        shift = moved(F, F.identity(projection.rank)[:, None, :], np.full(projection.rank, times))
        matrix = translated(F, shift, F.negative(projection.chart_series(place, 1)), times + 1)
        return self._changed(matrix, self.orders + times, projection.pole_order(place) > 0)

    def _changed(self, matrix: Array, orders: Array, at_infinity: bool) -> "Bundle":
        if (orders == self.orders).all():
            return self
        F, degrees = self.projection.F, orders[:, None] - self.orders
        matrix = trimmed(F, reversed_entries(F, matrix, degrees)) if at_infinity else matrix
        basis = trimmed(F, product(F, matrix, self.matrix))
        return Bundle(self.projection, basis, orders, (*self.steps, Step(matrix, orders, degrees, at_infinity)))

    def least(self, twist: int, as_remainder: bool = False) -> Array:
        """The monic section of this twist that has the least leading monomial, perhaps as a remainder modulo f."""
        projection, F, rows = self.projection, self.projection.F, self.rows(twist)
        if projection.shear and projection.is_finite:
            rows, family = projection.least_degree(rows)
        else:
            family = projection.model.reduce(projection.family(rows)) if as_remainder else projection.family(rows)
        combination = echelon_with_transform(F, family.coefficients[::-1].T)[0][-1:]
        return trimmed(F, matmul(F, combination, rows.reshape(len(rows), -1)).reshape(1, *rows.shape[1:]))

    def linked(self, section: Array, twist: int) -> "Bundle":
        """The adjoints through the residual divisor of a section. Over that section, its basis is the dual basis.

        The dual of v^j is h_j, the part of f / v^(j + 1) without negative powers. So the
        coordinates of the section times h_j are the coefficients of v^j in the numerators.
        """
        projection, F = self.projection, self.projection.F
        rows, before = _times_dual_powers(projection, section), projection.free_orders
        twists = (twist + 2 - before)[:, None]
        for step in self.steps:
            terms = int(twists.max() - step.orders.min()) + 1
            # A step is invertible at the origin of the other chart.
            if step.at_infinity:
                rows = series_quotient(F, resized(F, rows, terms), step.matrix)
            else:
                local = reversed_entries(F, step.matrix, step.degrees)
                rows = series_quotient(F, reversed_entries(F, rows, twists - before, terms), trimmed(F, local))
                rows = reversed_entries(F, rows, twists - step.orders)
            before = step.orders
        return Bundle(projection, trimmed(F, rows.transpose(2, 1, 0)), twist + 2 - self.orders)


def _times_dual_powers(projection: Projection, section: Array) -> Array:
    """The products of a polynomial and each h_j, modulo f. They are the rows of the Bezoutian of the two."""
    F, n = projection.F, projection.rank
    pairs = product(F, projection.equation.dense()[:, :, None], section)
    pairs = np.concatenate([pairs, F.zeros((n + 1, pairs.shape[1], 1))], axis=2)
    rows = F.subtract(pairs, pairs.transpose(2, 1, 0))[1:, :, :n]
    for j in range(n - 2, -1, -1):
        rows[j, :, 1:] = F.add(rows[j, :, 1:], rows[j + 1, :, :-1])
    return rows
