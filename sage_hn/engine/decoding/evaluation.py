"""The evaluation map of L(G) at the places D, which C_L(D, G) and C_Ω(D, G) share."""

from functools import cached_property

import numpy as np

from sage_hn.engine.algebra.fields import Array
from sage_hn.engine.decoding.correction import Corrector, Voting, VotingAroundPlace
from sage_hn.engine.decoding.one_point import OnePointModule
from sage_hn.engine.kernel.linear import echelon, kernel
from sage_hn.engine.riemann_roch.brill_noether import Sections, evaluate, sections
from sage_hn.engine.riemann_roch.enumeration import rational_places_in_turn
from sage_hn.engine.riemann_roch.model import Model
from sage_hn.engine.riemann_roch.plane_branch import Cycle, PlaceKey, cycle_degree


class GoppaData:
    """If G is a multiple of a rational place, ``module`` is the ring of that place, and gives the rows."""

    def __init__(self, model: Model, points: list[PlaceKey], divisor: Cycle, place: PlaceKey | None = None) -> None:
        self.model, self.F, self.points, self.divisor = model, model.F, points, divisor
        if len(divisor) == 1 and min(divisor).degree == 1:
            place = min(divisor)
        self.place = place

    @cached_property
    def module(self) -> OnePointModule | None:
        return None if self.place is None else OnePointModule(self.model, self.points, self.place, {})

    @cached_property
    def orders(self) -> Array:
        """The pole orders of the rows of a one-point code."""
        assert self.module is not None
        return self.module.independent_orders(cycle_degree(self.divisor))

    @cached_property
    def functions(self) -> Sections:
        return sections(self.model, self.divisor)

    @cached_property
    def _all_values(self) -> Array:
        return evaluate(self.model, self.functions, self.points)

    @cached_property
    def independent(self) -> list[int]:
        """Which of the functions give the rows."""
        if cycle_degree(self.divisor) < len(self.points):
            return list(range(self.functions.numerators.size))
        return echelon(self.F, self._all_values.T)[1]

    @cached_property
    def values(self) -> Array:
        """A basis of C_L(D, G)."""
        return self._all_values[self.independent] if self.module is None else self.module.rows(self.orders)

    def rank(self) -> int:
        return len(self.independent if self.module is None else self.orders)

    def voting_place(self) -> PlaceKey:
        """A rational place: one of G, or else one outside D, or else one of D."""
        if self.place is not None:
            return self.place
        if rational := sorted(place for place in self.divisor if place.degree == 1):
            return max(rational, key=self.divisor.__getitem__)
        taken = set(self.points)
        return next((place for place in rational_places_in_turn(self.model) if place not in taken), self.points[0])

    def corrector(self, place: PlaceKey, evaluation: bool) -> Corrector:
        """The decoder of C_L(D, G) or of C_Ω(D, G) that votes at the place."""
        if place in self.points:
            return self._corrector_around(place, evaluation)
        rest = {other: n for other, n in self.divisor.items() if other != place}
        own = self.module if place == self.place else None
        module = own or OnePointModule(self.model, self.points, place, rest)
        return Voting.of_module(module, self.divisor.get(place, 0), evaluation)

    def _corrector_around(self, place: PlaceKey, evaluation: bool) -> Corrector:
        """Shortening C_L takes the place off G, and so does puncturing C_Ω."""
        position = self.points.index(place)
        votings: list[Voting | None] = [None, None]
        if others := [point for point in self.points if point != place]:
            module = OnePointModule(self.model, others, place, self.divisor)
            votings = [Voting.of_module(module, top, evaluation) for top in (-1, 0)]
        rows = [self._with_one_at(matrix, position) for matrix in (self.values, kernel(self.F, self.values))]
        if not evaluation:
            votings, rows = votings[::-1], rows[::-1]
        return VotingAroundPlace(self.F, position, votings[0], votings[1], rows[0], rows[1])

    def _with_one_at(self, matrix: Array, position: int) -> Array | None:
        rows = matrix[np.nonzero(matrix[:, position])[0][:1]]
        return self.F.multiply(rows[0], self.F.inverse(rows[:, position])) if len(rows) else None
