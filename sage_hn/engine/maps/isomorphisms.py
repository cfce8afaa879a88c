"""Isomorphisms and automorphisms of curves of positive genus over a finite field.

An isomorphism takes a base place into a finite set: the places of least degree or, over
a large field, the Weierstrass places of least degree. Over their residue field they are
rational, and ``frames`` finds the isomorphisms that take one to another. Those whose
coefficients lie in the curve's field are ours. Each is checked on the equation.
"""

import itertools
from collections import Counter
from collections.abc import Iterator
from functools import cached_property

import numpy as np

from sage_hn.engine.algebra.extensions import Extension, extension_of_degree
from sage_hn.engine.algebra.fields import Array, keys
from sage_hn.engine.algebra.interpolation import descended
from sage_hn.engine.algebra.polynomials import Polynomial
from sage_hn.engine.arithmetic.draws import least_place
from sage_hn.engine.arithmetic.wronskian import weierstrass_cycle
from sage_hn.engine.kernel.linear import echelon_with_transform, matmul
from sage_hn.engine.maps.frames import Frames, Stabilizer
from sage_hn.engine.maps.images import orbit, places_above
from sage_hn.engine.maps.substitution import Pair, coordinate_pair, first_dependence, lowest, substitute
from sage_hn.engine.riemann_roch import enumeration
from sage_hn.engine.riemann_roch.components import irreducible_model
from sage_hn.engine.riemann_roch.model import Model
from sage_hn.engine.riemann_roch.plane_branch import PlaceKey
from sage_hn.engine.riemann_roch.weierstrass import gaps, one_pole
from sage_hn.support.progress import Progress


class _Expanded:
    """L(NP) with its series."""

    def __init__(self, model: Model, place: PlaceKey, top: int) -> None:
        self.model = model
        self.orders, (self.numerators, denominator) = one_pole(model, place, top)
        self.series = model.branch(place).quotient_windows(self.numerators, denominator, -top, top + 1)

    @cached_property
    def coordinates(self) -> list[Array]:
        """For x and for y, the coefficients of two members of which it is the quotient. N ≥ g + m makes them exist."""
        model, found = self.model, []
        for function, _ in coordinate_pair(model):
            columns = (-self.numerators).joined(model.reduce(self.numerators * function)).coefficients
            vector = first_dependence(model.F, columns)
            assert vector is not None
            found.append(vector.reshape(2, -1))
        return found


class Search:
    """The isomorphisms from the source that take its base place to a given place. Both are over the extension."""

    def __init__(self, extension: Extension, source: Model, base: PlaceKey, target: Model) -> None:
        self.extension, self.source, self.base, self.target, self.K = extension, source, base, target, source.F
        self.top = max(2 * source.genus + 2, source.genus + target.degree)
        self.top += self.top % self.K.characteristic == 0
        self.start = _Expanded(source, base, self.top)
        self.frames = Frames(self.K, self.start.orders)
        self.stabilizer = Stabilizer(self.frames, self.frames.table(self.start.series))
        self.functions = self.start.numerators.combine(self.stabilizer.table[:, self.frames.width :])

    def _pair(self, end: _Expanded, table: Array) -> Pair:
        """The rows of matching tables are functions that correspond."""
        inverse = echelon_with_transform(self.K, table[:, self.frames.width :])[0]
        parts = (self.functions.combine(matmul(self.K, rows, inverse)) for rows in end.coordinates)
        u, v = (lowest(self.source, (part.member(0), part.member(1))) for part in parts)
        return u, v

    def _checked(self, pair: Pair) -> Pair:
        if substitute(self.source, [self.target.equation], pair)[0]:
            raise ArithmeticError("a map that the series give does not satisfy the equation")
        return pair

    def _is_ours(self, pair: Pair) -> bool:
        """The lowest form of a function is unique, so it has coefficients in the least field that it can."""
        coefficients = np.concatenate([part.coefficients for function in pair for part in function])
        return not self.extension.base.is_nonzero(self.extension.coordinates(coefficients)[:, 1:]).any()

    def to(self, place: PlaceKey) -> Iterator[Pair]:
        end = _Expanded(self.target, place, self.top)
        if end.orders == self.start.orders:
            for _, match in self.stabilizer.matches(self.frames.table(end.series)):
                pairs = (self._pair(end, table) for table in self.stabilizer.coset(match))
                yield from map(self._checked, filter(self._is_ours, pairs))

    def fixing_base(self) -> tuple[int, list[Pair]]:
        """The number of the automorphisms that fix the base place, and generators."""
        if self.extension.degree > 1:
            pairs = list(self.to(self.base))
            return len(pairs), pairs
        stabilizer = self.stabilizer
        matches = list(stabilizer.matches(stabilizer.table))
        # The scalings are a cyclic group.
        tame = next(
            table
            for c, table in matches
            if len(set(keys(self.K, self.K.powers(c, len(matches))[:, 0]))) == len(matches)
        )
        tables = [tame, *(self.frames.changed(stabilizer.table, change) for change in stabilizer.wild)]
        order = len(matches) * self.K.characteristic ** len(stabilizer.wild)
        return order, [self._checked(self._pair(self.start, table)) for table in tables]

    def below(self, pair: Pair) -> Pair:
        F = self.extension.base
        a, b, c, d = (Polynomial(F, p.monomials, descended(self.extension, p.coefficients)) for f in pair for p in f)
        return (a, b), (c, d)


def _marked_places(model: Model, degree: int) -> list[PlaceKey]:
    """Places of this degree that isomorphisms respect."""
    # There are about q rational places, and at most about g³ Weierstrass places.
    if model.F.order <= model.genus**3 + 16:
        return enumeration.places(model, degree)
    return sorted(
        place for place in model.remembered("marked", lambda: weierstrass_cycle(model)) if place.degree == degree
    )


def _search(source: Model, target: Model) -> tuple[Search, list[PlaceKey]]:
    """A search, and places among which are all the images of its base place."""
    if source.genus == 1:
        # Translations take any rational place to any other.
        base, origin = map(least_place, (source, target))
        return Search(Extension(source.F), source, base, target), [origin]
    extension = extension_of_degree(source.F, next(d for d in itertools.count(1) if _marked_places(source, d)))
    split = {}
    for model in {source, target}:
        above = irreducible_model(model.equation.extended(extension)) if extension.degree > 1 else model
        places = [P for Q in _marked_places(model, extension.degree) for P in places_above(model, above, extension, Q)]
        split[model] = above, {place: tuple(gaps(above, place)) for place in places}
    (start, kinds), (end, other_kinds) = split[source], split[target]
    counts = Counter(kinds.values())
    base = min(kinds, key=lambda place: counts[kinds[place]])
    ends = [place for place, kind in other_kinds.items() if kind == kinds[base]]
    return Search(extension, start, base, end), ends if counts == Counter(other_kinds.values()) else []


def isomorphism(source: Model, target: Model) -> Pair | None:
    """For curves of one genus."""
    search, ends = _search(source, target)
    with Progress("Matching places", len(ends)) as progress:
        for done, place in enumerate(ends):
            if pair := next(search.to(place), None):
                return search.below(pair)
            progress.update(done)
    return None


def automorphisms(model: Model) -> tuple[int, list[Pair]]:
    """In genus two and up: the order of the group, and generators. Some of these may be the identity."""
    search, ends = _search(model, model)
    order, generators = search.fixing_base()
    reached, missed = set(orbit(search.source, generators, [search.base])), set()
    with Progress("Matching places", len(ends)) as progress:
        for done, place in enumerate(ends):
            if place not in reached and place not in missed:
                if pair := next(search.to(place), None):
                    generators.append(pair)
                    reached = set(orbit(search.source, generators, sorted(reached)))
                else:
                    missed.update(orbit(search.source, generators, [place]))
            progress.update(done)
    return order * len(reached), list(map(search.below, generators))


def elliptic_automorphisms(model: Model, origin: PlaceKey, places: list[PlaceKey]) -> tuple[int, list[Pair]]:
    """In genus one: the order of the origin's stabilizer; its generators, and a map from the origin to each place."""
    search = Search(Extension(model.F), model, origin, model)
    order, generators = search.fixing_base()
    return order, [*generators, *(next(search.to(place)) for place in places)]
