"""The search for an effective divisor D of degree at most d with dim L(D) > 1, over a finite field.

D moves just if its conditions on the holomorphic differentials are dependent. Only one fibre of
each function must be met: either that through a fixed rational place, or the one with at least
N/(q + 1) of the N rational places. The search takes the way that leaves fewer divisors.

Divisors come by the degree of their largest place, in a fixed order. A place that fills more than
half of D occurs once and alone in its degree, so a job finds it in its fibre, and never names it.
"""

from collections.abc import Iterator
from math import comb
from typing import Any, NamedTuple

import numpy as np

from sage_hn.engine.algebra.extensions import Extension
from sage_hn.engine.algebra.fields import Array, digits, from_keys, power
from sage_hn.engine.algebra.polynomials import monomial_values
from sage_hn.engine.arithmetic.canonical import holomorphic, holomorphic_sections
from sage_hn.engine.arithmetic.counting import count_places
from sage_hn.engine.arithmetic.dimensions import vanishing_rows
from sage_hn.engine.arithmetic.draws import least_place
from sage_hn.engine.arithmetic.fibres import (
    OPERATIONS_IN_A_JOB,
    Fibres,
    fibre_operations,
    shares,
    swept_extension,
    tabulated,
)
from sage_hn.engine.kernel.linear import matmul
from sage_hn.engine.kernel.row_stack import Search
from sage_hn.engine.kernel.split_parts import column_roots
from sage_hn.engine.kernel.words import FieldOutline
from sage_hn.engine.riemann_roch import enumeration
from sage_hn.engine.riemann_roch.charts import AFFINE
from sage_hn.engine.riemann_roch.closed_points import closed_point
from sage_hn.engine.riemann_roch.model import Model
from sage_hn.engine.riemann_roch.plane_branch import Cycle, PlaceKey, cycle_sum
from sage_hn.support.guard import within_limit
from sage_hn.support.jobs import results


class Table(NamedTuple):
    """The arguments of the kernel's ``Search``, as plain data. A block is a place, and its step is the degree."""

    outline: FieldOutline
    codes: Array
    starts: Array
    steps: Array
    size: int
    slack: int

    def extended(self, codes: Array, lengths: list[int], step: int) -> "Table":
        return self._replace(
            codes=np.concatenate([self.codes, codes]),
            starts=np.append(self.starts, self.starts[-1] + np.cumsum(lengths, dtype=np.int64)),
            steps=np.append(self.steps, np.full(len(lengths), step)),
        )


class Evaluation(NamedTuple):
    """The differentials over an extension, and the matrix from digits there to those of coordinates over the base."""

    monomials: Array
    codes: Array
    to_base: Array


def _among_named(table: Table, first: int, stop: int) -> dict[int, int] | None:
    """The multiplicities of the blocks in the first divisor that moves, and whose last block is in the range."""
    F = tabulated(table.outline)
    taken = Search(F, F.from_codes(table.codes), *table[2:]).run(first, stop)
    return None if taken is None else {k: int(taken[k]) for k in np.flatnonzero(taken).tolist()}


def _smooth_points(fibres: Fibres, evaluation: Evaluation, degree: int) -> tuple[Array, Array]:
    """The codes of affine smooth points of exactly this degree, and of the values there of the differentials."""
    K = tabulated(fibres.outline)
    found = [K.zeros((2, 0))]
    for _, x, columns in fibres.orbits():
        numbers, y = column_roots(K, columns)
        found.append(np.stack([x[numbers], y]))
    points = np.concatenate(found, axis=1)
    points = points[:, np.lexsort(K.codes(points))]
    for proper in range(1, degree):
        if degree % proper == 0:
            points = points[:, (power(K, points, fibres.q**proper) != points).any(axis=0)]
    values = matmul(K, K.from_codes(evaluation.codes), monomial_values(K, evaluation.monomials, *points))
    # All the adjoints vanish at the singular points, and nowhere else.
    smooth = values.any(axis=0)
    return K.codes(points[:, smooth].T), K.codes(values[:, smooth].T)


def _in_fibres(table: Table, fibres: Fibres, evaluation: Evaluation, degree: int) -> Any:
    """The codes of a point, and the multiplicities of the named blocks in a divisor through it that moves."""
    points, values = _smooth_points(fibres, evaluation, degree)
    p, width = table.outline.prime, len(evaluation.to_base)
    found = values[:, :, None] // p ** np.arange(width) % p @ evaluation.to_base % p
    values = found.reshape(*values.shape, degree, width // degree) @ p ** np.arange(width // degree)
    values = values.transpose(0, 2, 1).reshape(-1, table.codes.shape[1])
    named = len(table.steps)
    taken = _among_named(table.extended(values, [degree] * len(points), degree), named, named + len(points))
    return taken and (points[max(taken) - named], {k: n for k, n in taken.items() if k < named})


def _evaluation(model: Model, extension: Extension) -> Evaluation:
    F, K, family = model.F, extension.top, holomorphic(model)
    basis = from_keys(K, [K.characteristic**k for k in range(K.degree)])
    to_base = digits(F, extension.coordinates(basis).ravel()).reshape(K.degree, -1).astype(np.int64)
    return Evaluation(family.monomials, K.codes(extension.embed(family.coefficients.T)), to_base)


def _plan(model: Model, d: int, rational: int) -> tuple[int, int, int]:
    """About how many divisors to try, the slack of the search, and how many rational places to fix."""
    q = model.F.order
    # The numbers of divisors without a rational place, if there are q^r/r places of degree r.
    rest = [1, 0, *(q**n // 2 for n in range(2, d + 1))]

    def divisors(degree: int, distinct: int) -> int:
        shapes = ((s, n) for s in range(max(distinct, 1), degree + 1) for n in range(s, degree + 1))
        through_rational = sum(comb(rational, s) * comb(n - 1, s - 1) * rest[degree - n] for s, n in shapes)
        return through_rational + (0 if distinct else rest[degree])

    distinct = -(-rational // (q + 1))
    plans = [(divisors(d, distinct), d - distinct, 0), (divisors(d - 1, 0), d - 1, 1)]
    return min(plans) if rational else plans[0]


class PencilSearch:
    def __init__(self, model: Model, d: int, executor: Any) -> None:
        self.model, self.executor, self.label = model, executor, f"Seeking a function of degree {d}"
        F, g = model.F, model.genus
        self.total, slack, fixed = _plan(model, d, count_places(model, 1, executor))
        self.free, self.operations = d - fixed, d * d * g
        # By Brill and Noether's count, so many pencils are expected that the search ends early.
        expected = self.total // F.order ** max(2 * d - g - 2, 0)
        within_limit("search", expected * self.operations, f"the number of operations to seek a function of degree {d}")
        self.places: list[PlaceKey] = []
        self.fixed = {least_place(model): 1} if fixed else {}
        codes = np.concatenate([np.zeros((0, g), np.int64), *(self._rows(place, 1) for place in self.fixed)])
        self.table = Table(F.outline, codes, np.array([fixed]), np.zeros(0, np.int64), d, slack)

    def _rows(self, place: PlaceKey, order: int) -> Array:
        return self.model.F.codes(vanishing_rows(self.model, holomorphic_sections(self.model), place, order))

    def _with(self, places: list[PlaceKey], degree: int) -> Table:
        skipped = [self.fixed.get(place, 0) for place in places]
        blocks = [self._rows(place, self.free // degree + k)[k:] for place, k in zip(places, skipped)]
        return self.table.extended(np.concatenate([self.table.codes[:0], *blocks]), list(map(len, blocks)), degree)

    def _cycle(self, places: list[PlaceKey], taken: dict[int, int]) -> Cycle:
        return cycle_sum(self.fixed, {places[k]: n for k, n in taken.items()})

    def _operations(self, degree: int) -> int:
        """About how many a place of this degree takes as the largest."""
        return self.total // self.model.F.order**degree * self.operations + self.operations

    def _through(self, table: Table, places: list[PlaceKey], degree: int) -> Iterator[Cycle]:
        """Divisors whose largest place is one of these, which end the table."""
        stop, step = len(table.steps), max(OPERATIONS_IN_A_JOB // self._operations(degree), 1)
        firsts = range(len(self.places), stop, step)
        jobs = ((_among_named, table, first, min(first + step, stop)) for first in firsts)
        for taken in results(self.label, jobs, len(firsts), self.executor):
            if taken is not None:
                yield self._cycle([*self.places, *places], taken)

    def _through_fibres(self, degree: int) -> Iterator[Cycle]:
        """Divisors whose largest place is an affine smooth point of this degree."""
        model, matrix = self.model, self.model.equation.dense()
        extension = swept_extension(model.F, degree)
        operations = fibre_operations(model.F, matrix, degree) + extension.top.order // degree * self._operations(
            degree
        )
        evaluation, (parts, count) = _evaluation(model, extension), shares(extension, matrix, operations)
        jobs = ((_in_fibres, self.table, part, evaluation, degree) for part in parts)
        for point, taken in filter(None, results(self.label, jobs, count, self.executor)):
            place = PlaceKey(degree, closed_point(AFFINE, extension, extension.top.from_codes(point)))
            yield cycle_sum(self._cycle(self.places, taken), {place: 1})

    def divisors(self) -> Iterator[Cycle]:
        """The divisors that the jobs find. There is none only if no function has degree at most d."""
        model = self.model
        for degree in range(1, min(self.free, max(self.table.slack, 1)) + 1):
            named = 2 * degree <= self.free or degree == 1
            special = {place for place in [*model.infinite_places, *model.adjunction] if place.degree == degree}
            places = enumeration.places(model, degree) if named else sorted(special)
            table = self._with(places, degree)
            yield from self._through(table, places, degree)
            if named:
                self.table, self.places = table, self.places + places
            else:
                yield from self._through_fibres(degree)
