"""The evaluation map of L(G) at the places D, which C_L(D, G) and C_Ω(D, G) share."""

from functools import cached_property
from typing import Any

import numpy as np

from sage_hn.engine.algebra.fields import Array
from sage_hn.engine.decoding.correction import Ballots, Corrector, Voting, VotingAroundPlace
from sage_hn.engine.decoding.encoding import Checks, Evaluation, MatrixEncoding
from sage_hn.engine.decoding.one_point import OnePointModule
from sage_hn.engine.decoding.order_bound import better_path
from sage_hn.engine.decoding.section_encoding import SectionEncoding
from sage_hn.engine.decoding.spans import SMALL_TABLE, Module, Span
from sage_hn.engine.kernel.linear import echelon
from sage_hn.engine.riemann_roch.brill_noether import dimension, sections
from sage_hn.engine.riemann_roch.enumeration import rational_places_in_turn
from sage_hn.engine.riemann_roch.model import Model
from sage_hn.engine.riemann_roch.plane_branch import Cycle, PlaceKey, cycle_degree
from sage_hn.engine.riemann_roch.values import Sections, evaluate


class GoppaData:
    """If G is a multiple of a rational place, ``module`` is the ring of that place, and gives the rows."""

    def __init__(self, model: Model, points: list[PlaceKey], divisor: Cycle, place: PlaceKey | None = None) -> None:
        self.model, self.F, self.points, self.divisor = model, model.F, points, divisor
        if len(divisor) == 1 and min(divisor).degree == 1:
            place = min(divisor)
        self.place = place
        self._modules: dict[Any, OnePointModule] = {}

    def module_at(self, place: PlaceKey, divisor: Cycle) -> OnePointModule:
        """The union of the L(divisor + s*place), at the other places of D. Its orders count the poles at the place."""
        rest = {other: n for other, n in divisor.items() if other != place}
        if (name := (place, frozenset(rest.items()))) not in self._modules:
            others = [point for point in self.points if point != place]
            ring = self.module_at(place, {}).ring if rest else None
            self._modules[name] = OnePointModule(self.model, others, place, rest, ring)
        return self._modules[name]

    @cached_property
    def module(self) -> OnePointModule | None:
        return None if self.place is None else self.module_at(self.place, {})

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

    @cached_property
    def rank(self) -> int:
        if self.module is not None:
            return len(self.orders)
        if cycle_degree(self.divisor) < len(self.points):
            return dimension(self.model, self.divisor)
        return self.checks(False).rank

    @cached_property
    def encoding(self) -> Evaluation | SectionEncoding | MatrixEncoding:
        """The product with ``values``."""
        if self.module is not None:
            return Evaluation(self.module, self.orders)
        # On a high tower, as many numerators as the curve's degree already take more room than the matrix.
        if self.rank * len(self.points) > max(SMALL_TABLE, self.model.degree * self.model.delta):
            return SectionEncoding(self.model, self.points, self.divisor)
        return MatrixEncoding(self.F, self.values)

    @cached_property
    def voting_place(self) -> PlaceKey:
        """A rational place: one of G, or else one outside D, or else one of D."""
        if self.place is not None:
            return self.place
        if rational := sorted(place for place in self.divisor if place.degree == 1):
            return max(rational, key=self.divisor.__getitem__)
        taken = set(self.points)
        return next((place for place in rational_places_in_turn(self.model) if place not in taken), self.points[0])

    def checks(self, evaluation: bool) -> Checks:
        """Those of C_L(D, G) or of C_Ω(D, G)."""
        place, F = self.voting_place, self.F
        position = self.points.index(place) if place in self.points else None
        if position is not None and len(self.points) == 1:
            # One point makes a module of its own, which is all of the checks or none.
            count = int(self._with_one_at(place, evaluation) is not None)
            return Checks(Span(Module(F, F.zeros(1), F.identity(1), np.zeros(1, int)), np.arange(count)))
        module, top = self.module_at(place, self.divisor), self.divisor.get(place, 0)
        if evaluation:
            span = Span(module.flag.dual, module.dual_orders(top))
        else:
            span = Span(module.values, module.independent_orders(top - (position is not None)))
        return Checks(span, position, None if position is None else self._with_one_at(place, evaluation))

    def _with_one_at(self, place: PlaceKey, dual: bool) -> Array | None:
        """A word of C_L(D, G), or of its dual, with a one at a place of D, if there is such a word."""
        F = self.F
        if len(self.points) == 1:
            return F.ones(1) if bool(len(self.values)) != dual else None
        module = self.module_at(place, self.divisor)
        values = module.flag.dual if dual else module.values
        if values.first[0] > 0:
            return None
        # The function of order zero is one at the place, and has the product one with its dual.
        row = Span(values, np.zeros(1, int)).rows()[0]
        return np.insert(F.negative(row) if dual else row, self.points.index(place), F.ones(1))

    def _ballots(self, place: PlaceKey, divisor: Cycle, evaluation: bool, steps: int | None = None) -> Ballots:
        return Ballots.of_module(self.module_at(place, divisor), divisor.get(place, 0), evaluation, steps)

    def corrector(self, place: PlaceKey, evaluation: bool) -> Corrector:
        """The decoder of C_L(D, G) or of C_Ω(D, G) that votes at the place."""
        if place not in self.points:
            return Voting([self._ballots(place, self.divisor, evaluation)])
        # Shortening C_L takes the place off G, and so does puncturing C_Ω.
        shortened = punctured = None
        if len(self.points) > 1:
            divisors = [self.divisor | {place: top} for top in ((-1, 0) if evaluation else (0, -1))]
            shortened, punctured = (Voting([self._ballots(place, divisor, evaluation)]) for divisor in divisors)
        codeword, check = self._with_one_at(place, not evaluation), self._with_one_at(place, evaluation)
        return VotingAroundPlace(self.F, self.points.index(place), shortened, punctured, codeword, check)

    def best_corrector(self, extra: list[PlaceKey], evaluation: bool) -> Corrector:
        """The decoder along the best path, which may also use these rational places outside D."""
        plain = self.corrector(self.voting_place, evaluation)
        if isinstance(plain, VotingAroundPlace):
            return plain
        named = [self.voting_place, *extra]
        path = better_path(self.model, self.points, self.divisor, evaluation, named, plain.distance)
        if path is None:
            return plain
        return Voting([self._ballots(leg.place, leg.divisor, evaluation, leg.steps) for leg in path.legs])
