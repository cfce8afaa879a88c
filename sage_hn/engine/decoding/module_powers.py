"""The k[x]-modules M_i of the functions in L(iE + cP) for any c, where x has its only pole at P, of least order γ.

The *degree* of a function is that of the least such divisor that holds it. M_i has γ generators, one for each
class of degrees. A function is known by its series at P, from its degree down, and by its jets at other places.

Only M_0 and M_1 need Brill-Noether. By Mumford's theorem L(X)L(Y) = L(X + Y) if both degrees are over 2g,
so products give the others.
"""

from typing import NamedTuple

import numpy as np

from sage_hn.engine.algebra.fields import Array
from sage_hn.engine.decoding.one_point import ring_generators
from sage_hn.engine.decoding.systematic import random_matrix
from sage_hn.engine.kernel.context import Arithmetic
from sage_hn.engine.kernel.linear import echelon, matmul
from sage_hn.engine.kernel.univariate import convolve
from sage_hn.engine.riemann_roch.brill_noether import sections
from sage_hn.engine.riemann_roch.jets import jet_product, jets
from sage_hn.engine.riemann_roch.model import Model
from sage_hn.engine.riemann_roch.plane_branch import Cycle, PlaceKey, cycle_degree, cycle_sum
from sage_hn.engine.riemann_roch.values import Sections
from sage_hn.support.progress import Progress


class Functions(NamedTuple):
    """A row of ``series`` and an entry of the middle axis of ``jets`` for each function."""

    degrees: Array
    series: Array
    jets: Array

    def chosen(self, rows: Array) -> "Functions":
        return Functions(self.degrees[rows], self.series[rows], self.jets[:, rows])


def _combine(F: Arithmetic, matrix: Array, series: Array, local: Array) -> tuple[Array, Array]:
    return matmul(F, matrix, series), np.stack([matmul(F, matrix, terms) for terms in local])


def _triangular(F: Arithmetic, series: Array, top: int) -> tuple[Array, Array]:
    """For series that start at degree ``top``: the degrees in their span, and the combinations that have them."""
    reduced, pivots = echelon(F, np.concatenate([series[:, : top + 1], F.identity(len(series))], axis=1))
    degrees = top - np.array([pivot for pivot in pivots if pivot <= top], np.intp)
    return degrees, reduced[: len(degrees), top + 1 :]


def _product(F: Arithmetic, a: Functions, b: Functions, top: int, genus: int) -> Functions:
    """From bases of two spaces of degree ``top``, that of the same degree in their product. It loses ``top`` terms."""
    generator, terms, dimension = np.random.default_rng(0), a.series.shape[1], 2 * top + 1 - genus
    series, local, degrees = a.series[:0], a.jets[:, :0], a.degrees[:0]
    while len(degrees) < dimension:
        count = dimension - len(degrees) + 2
        left, right = (_combine(F, random_matrix(F, generator, count, len(c.degrees)), *c[1:]) for c in (a, b))
        series = np.vstack([series, *(convolve(F, u, v[:terms], terms) for u, v in zip(left[0], right[0]))])
        local = np.concatenate([local, jet_product(F, left[1], right[1])], axis=1)
        degrees, transform = _triangular(F, series, 2 * top)
    return Functions(degrees[degrees <= top], *_combine(F, transform[degrees <= top], series[:, top:], local))


def _from_their_degrees(functions: Functions, top: int, terms: int) -> Functions:
    columns = (top - functions.degrees)[:, None] + np.arange(terms)
    return functions._replace(series=np.take_along_axis(functions.series, columns, axis=1))


class ModulePowers:
    """``x`` and the ``modules`` M_0, ..., M_last, with ``terms`` terms at P and ``length`` terms at the points.

    ``standard`` holds the first terms of dx/f_y at the points, in the same local parameters.
    """

    def __init__(
        self, model: Model, points: list[PlaceKey], place: PlaceKey, divisor: Cycle, last: int, terms: int, length: int
    ) -> None:
        F, branch = model.F, model.branch(place)
        orders, ring_functions = ring_generators(model, place)
        rank, ring_top = int(orders[-1]), int(orders.max())
        spaces: list[tuple[Sections, Cycle]] = [(ring_functions, {})]
        top = 2 * model.genus + rank
        if set(divisor) - {place}:
            divisor = cycle_sum(divisor, {place: top - cycle_degree(divisor)})
            spaces.append((sections(model, divisor), divisor))
        (ring_jets, *others), self.standard = jets(model, points, length, spaces)
        ring = Functions(orders, branch.quotient_windows(*ring_functions, -ring_top, terms), ring_jets)
        ring = _from_their_degrees(ring, ring_top, terms)
        self.x, self.modules = ring.chosen(np.array([rank])), [ring.chosen(np.arange(rank))] * (last + 1)
        if not others:
            return
        start = -divisor.get(place, 0)
        series = branch.quotient_windows(*spaces[1][0], start, start + terms + last * top)
        degrees, transform = _triangular(F, series, top)
        first = space = Functions(degrees, *_combine(F, transform, series, others[0]))
        with Progress("Multiplying spaces", last) as progress:
            for i in range(1, last + 1):
                space = _product(F, space, first, top, model.genus) if i > 1 else first
                least = ~np.isin(space.degrees - rank, space.degrees)
                self.modules[i] = _from_their_degrees(space.chosen(least), top, terms)
                progress.update(i)
