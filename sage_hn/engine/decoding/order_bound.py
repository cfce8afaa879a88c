"""Beelen's order bound, along the best path of divisors.

Write the code as C_L(D, E): for C_Ω(D, G), E is K + D - G. Its words are L(E)/L(E - D). A *step* at a rational
place Q outside D passes to E - Q. If that loses a word, each lost word has weight at least

    ν = the number of non-gaps i of Q with L(E - D + iQ) = L(E - D + (i - 1)Q),

which is also the number of votes that decide it. A step that loses none is *free*, and may be taken in either
direction. The bound of a path is its least ν. Since ν is at least Goppa's bound n - deg E, a path can end, by going
straight on, as soon as Goppa's bound is large enough.

All this depends on the class of E alone, so equal codes get one bound if their paths may use the same places.
"""

from math import inf, isqrt
from typing import NamedTuple

from sage_hn import limits
from sage_hn.engine.riemann_roch import enumeration
from sage_hn.engine.riemann_roch.brill_noether import dimension
from sage_hn.engine.riemann_roch.jumps import Jumps, Offsets
from sage_hn.engine.riemann_roch.model import Model
from sage_hn.engine.riemann_roch.plane_branch import Cycle, PlaceKey, cycle_degree, cycle_sum
from sage_hn.engine.riemann_roch.weierstrass import gaps

#: If D leaves at most so many rational places, paths use them all.
FEW_SPARE_PLACES = 3
#: The paths multiply with the places. Past two places, a search tries so many steps, at so many places.
MOST_STEPS, MOST_PLACES = 30_000, 12


class Leg(NamedTuple):
    """Steps at one place, from the code of the divisor. The last leg of a path has None: it runs to the end."""

    place: PlaceKey
    divisor: Cycle
    steps: int | None


class Path(NamedTuple):
    """Each leg starts from the code that the one before has reached."""

    bound: int
    legs: list[Leg]


def _moved(offsets: Offsets, j: int, steps: int) -> Offsets:
    return (*offsets[:j], offsets[j] + steps, *offsets[j + 1 :])


def evaluation_divisor(model: Model, points: list[PlaceKey], divisor: Cycle, evaluation: bool) -> Cycle:
    """E."""
    if evaluation:
        return divisor
    return cycle_sum(cycle_sum(model.canonical_divisor(), dict.fromkeys(points, 1)), divisor, -1)


class CodeLattice:
    """The codes that steps at the places lead to from C_L(D, G) or C_Ω(D, G), by the number of steps at each."""

    def __init__(
        self, model: Model, points: list[PlaceKey], divisor: Cycle, evaluation: bool, places: list[PlaceKey]
    ) -> None:
        self.model, self.length, self.places = model, len(points), places
        E = evaluation_divisor(model, points, divisor, evaluation)
        self.functions = Jumps(model, E, places)
        self.vanishing = Jumps(model, cycle_sum(E, dict.fromkeys(points, 1), -1), places)
        self._gaps: dict[int, int] = {}
        self._steps_left = MOST_STEPS
        #: What the searches have shown of the best paths from each code; the second by the number of places.
        self._reached: dict[Offsets, int] = {}
        self._missed: dict[tuple[Offsets, int], int] = {}

    def dimension(self, offsets: Offsets) -> int:
        return self.functions.dimension(offsets) - self.vanishing.dimension(offsets)

    def goppa_bound(self, offsets: Offsets) -> int:
        return sum(offsets) - self.vanishing.degree

    def is_free(self, offsets: Offsets, j: int) -> bool:
        return self.vanishing.jumps(offsets, j) or not self.functions.jumps(offsets, j)

    def votes(self, offsets: Offsets, j: int) -> float:
        """ν of the step at place j."""
        goppa, size = self.goppa_bound(offsets), 2 * self.model.genus
        if self.is_free(offsets, j):
            return inf
        if goppa >= size:
            return goppa
        if j not in self._gaps:
            self._gaps[j] = sum(1 << gap for gap in gaps(self.model, self.places[j]))
        jumps = self.vanishing.line(offsets, j) << (goppa + size) >> size
        return goppa + size - bin(jumps | self._gaps[j] % (1 << (goppa + size))).count("1")

    def _route(self, start: Offsets, target: int, width: int) -> list[Offsets] | None:
        """The codes on a path at the first ``width`` places, with this bound. It turns only when it must."""
        before: dict[Offsets, Offsets | None] = {}
        waiting = [(start, 0, 0)]
        # Only on a very short code can free steps go back without end.
        floor = [a - 2 * self.model.genus for a in start]
        while waiting:
            source, j, steps = waiting.pop()
            code = _moved(source, j, steps)
            if code in before or self._missed.get((code, width), inf) <= target or code[j] < floor[j]:
                continue
            if width > 2:
                self._steps_left -= 1
                if self._steps_left < 0:
                    return None
            if (steps > 0 and self.votes(source, j) < target) or (steps < 0 and not self.is_free(code, j)):
                continue
            before[code] = source if steps else None
            if self._reached.get(code, self.goppa_bound(code)) >= target:
                route = [code]
                while (earlier := before[route[-1]]) is not None:
                    self._reached[earlier] = target
                    route.append(earlier)
                return route[::-1]
            waiting += [(code, i, -1) for i in range(width)]
            waiting += [(code, (j - i) % width, 1) for i in range(width - 1, -1, -1)]
        self._missed.update(((code, width), target) for code in before)
        return None

    def search(self, start: Offsets, known: int) -> tuple[int, list[Offsets]]:
        """The best bound, or ``known`` if none is better, and the codes on the way to it."""
        singleton, best, self._steps_left = self.length - self.dimension(start) + 1, [start], MOST_STEPS
        if len(self.places) > 2:
            # What a limited search finds must not depend on the searches before it.
            self._reached, self._missed = {}, {}
        for width in range(min(len(self.places), 2), len(self.places) + 1):
            while known < singleton and (route := self._route(start, known + 1, width)):
                known, best = known + 1, route
        return known, best

    def legs(self, route: list[Offsets]) -> list[tuple[Offsets, int, int | None]]:
        """The start, the place and the steps of each straight part that loses a word, and of an endless last one."""
        moves = [(code, j) for code, after in zip(route, route[1:]) for j, a in enumerate(code) if after[j] > a]
        moves = [move for move in moves if not self.is_free(*move)]
        legs: list[tuple[Offsets, int, int | None]] = []
        for code, j in [*moves, (route[-1], moves[-1][1] if moves else 0)]:
            start = legs[-1][0] if legs and legs[-1][1] == j else code
            if code[j] > start[j] and code == _moved(start, j, code[j] - start[j]):
                legs[-1] = start, j, code[j] - start[j] + 1
            else:
                legs.append((code, j, 1))
        return [*legs[:-1], (*legs[-1][:2], None)]


def is_mid_range(genus: int, length: int, goppa: int) -> bool:
    """Whether Goppa's bound alone shows that no first step is free, and that it is the ν of each."""
    return max(2 * genus, 1) <= goppa <= length - 2 * genus


def path_places(model: Model, points: list[PlaceKey], divisor: Cycle, named: list[PlaceKey]) -> list[PlaceKey]:
    """The named places, the rational places of G, and all those outside D if they are few."""
    own = sorted((place for place in divisor if place.degree == 1), key=lambda place: (-abs(divisor[place]), place))
    spare: list[PlaceKey] = []
    q, most = model.F.order, len(points) + FEW_SPARE_PLACES
    # Past Weil's bound there is no need to count.
    if q + 1 - model.genus * isqrt(4 * q) <= most and q <= limits.places:
        everywhere = model.remembered("rational places", lambda: enumeration.places(model, 1))
        if len(points) + 1 < len(everywhere) <= most:
            spare = sorted(set(everywhere).difference(points))
    return list(dict.fromkeys([*named, *own, *spare]))[:MOST_PLACES]


def _after_free_steps(model: Model, points: list[PlaceKey], divisor: Cycle, evaluation: bool) -> Cycle:
    """G after the steps at its places of higher degree that lose no word."""

    def size(G: Cycle) -> int:
        E = evaluation_divisor(model, points, G, evaluation)
        return dimension(model, E) - dimension(model, cycle_sum(E, dict.fromkeys(points, 1), -1))

    higher = sorted(place for place in divisor if place.degree > 1)
    if higher and 0 < (k := size(divisor)) < len(points):
        for place in higher:
            while size(further := cycle_sum(divisor, {place: -1 if evaluation else 1})) == k:
                divisor = further
    return divisor


def better_path(
    model: Model, points: list[PlaceKey], divisor: Cycle, evaluation: bool, named: list[PlaceKey], known: int
) -> Path | None:
    """The best path for C_L(D, G) or C_Ω(D, G), if it beats ``known``, the bound at the first named place alone."""
    g, n, degree = model.genus, len(points), cycle_degree(divisor)
    goppa = n - degree if evaluation else degree + 2 - 2 * g
    if is_mid_range(g, n, goppa):
        return None
    places, G = path_places(model, points, divisor, named), _after_free_steps(model, points, divisor, evaluation)
    if len(places) == 1 and divisor == G:
        return None
    lattice = CodeLattice(model, points, G, evaluation, places)
    bound, route = lattice.search((0,) * len(places), known)
    if bound == known:
        return None
    legs = [
        Leg(places[j], cycle_sum(G, dict(zip(places, start)), -1 if evaluation else 1), steps)
        for start, j, steps in lattice.legs(route)
    ]
    return Path(bound, legs)
