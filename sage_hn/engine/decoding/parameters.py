"""The dimensions and bounds of many codes C_Ω(D, G), where G is supported on one or two rational places."""

from bisect import bisect_right
from functools import cached_property

import numpy as np

from sage_hn.engine.decoding.one_point import OnePointModule, vote_counts
from sage_hn.engine.decoding.order_bound import CodeLattice, is_mid_range, path_places
from sage_hn.engine.riemann_roch.model import Model
from sage_hn.engine.riemann_roch.plane_branch import PlaceKey


class Parameters:
    """Call it on the coefficients of G, for the dimension, Goppa's bound and the default decoder's order bound."""

    def __init__(self, model: Model, points: list[PlaceKey], support: list[PlaceKey]) -> None:
        self.model, self.points, self.support = model, points, support
        self._lattices: dict[tuple[PlaceKey, ...], CodeLattice] = {}

    @cached_property
    def _one_point(self) -> tuple[list[int], list[int]]:
        """The orders at the first place that add a check, and the bound of the straight path from each rank."""
        module = OnePointModule(self.model, self.points, self.support[0], {})
        counts = np.append(vote_counts(module.flag, module.ring_orders), len(self.points) + 1)
        return module.flag.jump_orders().tolist(), np.minimum.accumulate(counts[::-1])[::-1].tolist()

    def _lattice(self, *named: PlaceKey) -> CodeLattice:
        if named not in self._lattices:
            places = path_places(self.model, self.points, {}, list(named))
            self._lattices[named] = CodeLattice(self.model, self.points, {}, False, places)
        return self._lattices[named]

    def candidates(self) -> list[tuple[int, ...]]:
        """At one place, all the nonzero codes. At two, those with b ≤ 4g that may be the best of their dimension."""
        if len(self.support) == 1:
            return [(m,) for m in range(self._one_point[0][-1])]
        n, g, lattice = len(self.points), self.model.genus, self._lattice(*self.support)
        rest = (0,) * (len(lattice.places) - 2)
        # Where b(P - Q) is principal, the codes repeat.
        period = next((b for b in range(1, 4 * g + 1) if lattice.vanishing.dimension((-b, b, *rest)) == g), 4 * g + 1)
        return [
            (degree - b, b)
            for degree in range(-1, n + 2 * g)
            for b in range(1 if is_mid_range(g, n, degree + 2 - 2 * g) else period)
        ]

    def __call__(self, coefficients: tuple[int, ...]) -> tuple[int, int, int]:
        n, g = len(self.points), self.model.genus
        goppa = sum(coefficients) + 2 - 2 * g
        if is_mid_range(g, n, goppa):
            return n + 1 - g - goppa, goppa, goppa
        G = {place: a for place, a in sorted(zip(self.support, coefficients)) if a}
        first = max(G, key=G.__getitem__, default=self.support[0])
        lattice, known = self._lattice(first, *(place for place in G if place != first)), max(goppa, 1)
        if lattice.places == self.support[:1]:
            jumps, bounds = self._one_point
            rank = bisect_right(jumps, coefficients[0])
            return n - rank, known, min(bounds[rank], n + 1)
        start = tuple(G.get(place, 0) for place in lattice.places)
        dimension = lattice.dimension(start)
        return dimension, known, lattice.search(start, known)[0] if dimension else n + 1
