"""The places of a given degree over a finite field: all of them, or one at random.

Affine points of degree d are found fibre by fibre over the field of order q^d,
many fibres in one kernel call.
"""

import itertools
from collections.abc import Iterator
from functools import reduce
from math import gcd

import numpy as np
from sage.all import ZZ

from sage_hn.engine.algebra.extensions import RESIDUE_TABLE_ORDER, Extension, extension_of_degree
from sage_hn.engine.algebra.factoring import distinct_roots
from sage_hn.engine.algebra.fields import Array, from_keys, power
from sage_hn.engine.kernel import univariate
from sage_hn.engine.kernel.context import Arithmetic
from sage_hn.engine.kernel.linear import matmul
from sage_hn.engine.kernel.roots import roots
from sage_hn.engine.kernel.words import LARGEST_TABLE, WordArithmetic
from sage_hn.engine.riemann_roch.charts import AFFINE
from sage_hn.engine.riemann_roch.closed_points import ClosedPoint, closed_point
from sage_hn.engine.riemann_roch.model import Model
from sage_hn.engine.riemann_roch.plane_branch import PlaceKey
from sage_hn.support.guard import within_limit
from sage_hn.support.progress import Progress

FIBRES_AT_ONCE = 4096
DRAWS_BEFORE_LISTING = 100
CODES_BEFORE_LEAPS = 64


def _least_conjugates(K: WordArithmetic, x: Array, q: int, degree: int) -> Array:
    """The entries that have no smaller conjugate."""
    conjugate = x
    for _ in range(degree - 1):
        conjugate = power(K, conjugate, q)
        x, conjugate = x[x <= conjugate], conjugate[x <= conjugate]
    return x


def _closed_points(extension: Extension, x: Array, y: Array) -> Iterator[ClosedPoint]:
    """Those of the points (x[k], y[k]). Where x generates the extension, all come from one interpolation."""
    F, K, d = extension.base, extension.top, extension.degree
    conjugates = [(x, y)]
    for _ in range(d - 1):
        conjugates.append((power(K, conjugates[-1][0], F.order), power(K, conjugates[-1][1], F.order)))
    generates = np.all([other != x for other, _ in conjugates[1:]], axis=0)
    for pair in np.stack([x, y], axis=1)[~generates]:
        yield closed_point(AFFINE, extension, pair)
    # Newton's form: a column of each holds the product of the T - x so far, and the polynomial that takes x to y.
    minimal, interpolant = K.zeros((2, d + 1, int(generates.sum())))
    minimal[0] = K.ones(1)
    for u, v in ((u[generates], v[generates]) for u, v in conjugates):
        step = K.multiply(K.subtract(v, _values(K, interpolant, u)), K.inverse(_values(K, minimal, u)))
        interpolant = K.add(interpolant, K.multiply(minimal, step))
        minimal = K.subtract(np.roll(minimal, 1, axis=0), K.multiply(minimal, u))
    u_rules, v_rules = (
        F.codes(extension.coordinates(rule[:d].T)[..., 0]) for rule in (K.negative(minimal), interpolant)
    )
    for u_rule, v_rule in zip(u_rules.tolist(), v_rules.tolist()):
        yield ClosedPoint(d, AFFINE, tuple(u_rule), tuple(v_rule))


def _values(K: Arithmetic, polynomials: Array, points: Array) -> Array:
    """The value of the polynomial in each column at its own point."""
    return reduce(lambda value, row: K.add(K.multiply(value, points), row), polynomials[::-1])


def _affine_points(model: Model, extension: Extension) -> Iterator[tuple[Array, Array]]:
    """Batches of points over the extension, with at least one from each closed point."""
    K = extension.top
    matrix = extension.embed(model.equation.dense())
    if len(matrix) == 1:
        # The curve is a vertical line.
        yield K.negative(matrix[0, :1]).repeat(K.order), np.arange(K.order, dtype=K.dtype)
        return
    with Progress("Listing places", K.order) as progress:
        for start in range(0, K.order, FIBRES_AT_ONCE):
            x = np.arange(start, min(start + FIBRES_AT_ONCE, K.order), dtype=K.dtype)
            x = _least_conjugates(K, x, model.F.order, extension.degree)
            fibres, y = roots(K, matmul(K, matrix, K.powers(x, matrix.shape[1])).T)
            yield x[fibres], y
            progress.update(start)


def _special_places(model: Model, degree: int) -> set[PlaceKey]:
    """Those at infinity or at singular points."""
    return {place for place in [*model.infinite_places, *model.adjunction] if place.degree == degree}


def places(model: Model, degree: int) -> list[PlaceKey]:
    """All the places of this degree, in the canonical order."""
    F = model.F
    # A power past 2^64 passes every limit, and a larger one could take long to compute.
    within_limit("places", F.order ** min(degree, 64), f"the size of the field that places of degree {degree} lie in")
    extension = extension_of_degree(F, degree, LARGEST_TABLE)

    if degree == 1:
        x, y = (F.codes(np.concatenate(parts)) for parts in zip(*_affine_points(model, extension)))
        order = np.lexsort((y, x))
        points = [ClosedPoint(1, AFFINE, (a,), (b,)) for a, b in zip(x[order].tolist(), y[order].tolist())]
    else:
        found = {point for batch in _affine_points(model, extension) for point in _closed_points(extension, *batch)}
        points = [point for point in found if point.degree == degree]
    smooth = [PlaceKey(degree, point) for point in points if point not in model.singular]
    return sorted([*_special_places(model, degree), *smooth])


def random_place(model: Model, degree: int) -> PlaceKey | None:
    """A place of this degree, drawn with Sage's random state, or None if there is none."""
    F = model.F
    within_limit("degree", degree, "the degree of the place")
    size = F.order**degree
    extension, special = extension_of_degree(F, degree, RESIDUE_TABLE_ORDER), sorted(_special_places(model, degree))
    # Past this bound, Weil's theorem leaves plenty of smooth affine points of exact degree d.
    plenty = size > 16 * (model.arithmetic_genus + model.degree + 1) ** 2
    for _ in itertools.count() if plenty else range(DRAWS_BEFORE_LISTING):
        if (draw := int(ZZ.random_element(size + len(special)))) >= size:
            return special[draw - size]
        if found := _smooth_places_in_fibre(model, extension, draw):
            return found[ZZ.random_element(len(found))]
    candidates = places(model, degree)
    return candidates[ZZ.random_element(len(candidates))] if candidates else None


def _smooth_places_in_fibre(model: Model, extension: Extension, code: int) -> list[PlaceKey]:
    """Those whose residue field is the extension, and whose x has this code. On a vertical line y has it."""
    K, matrix = extension.top, model.equation.dense()
    x = from_keys(K, [code])
    if len(matrix) == 1:
        pairs = [np.concatenate([extension.embed(model.F.negative(matrix[0, :1])), x])]
    else:
        fibre = univariate.trim(K, extension.apply(matrix, K.powers(x, matrix.shape[1]))[:, 0])
        pairs = [np.concatenate([x, y]) for y in distinct_roots(K, fibre)[:, None]]
    points = [closed_point(AFFINE, extension, pair) for pair in pairs]
    return [PlaceKey(p.degree, p) for p in points if p.degree == extension.degree and p not in model.singular]


def _codes_in_turn(F: Arithmetic) -> Iterator[int]:
    """The first elements of a large extension may all have trace zero, and no point above. So leap among the rest."""
    first = F.order if F.degree == 1 or F.order <= LARGEST_TABLE else CODES_BEFORE_LEAPS
    yield from range(first)
    rest = F.order - first
    leap = next(n for n in itertools.count(rest * 618_033 // 1_000_000) if gcd(n, rest) == 1)
    yield from (first + k * leap % rest for k in range(rest))


def rational_places_in_turn(model: Model) -> Iterator[PlaceKey]:
    """All the rational places, in a fixed order, over a field of any size."""
    yield from sorted(_special_places(model, 1))
    for code in _codes_in_turn(model.F):
        yield from _smooth_places_in_fibre(model, Extension(model.F), code)
