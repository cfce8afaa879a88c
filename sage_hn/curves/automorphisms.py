"""The group of the automorphisms of a curve over a finite field. It holds its order and generators, and no list."""

from collections.abc import Iterator
from functools import cached_property
from typing import TYPE_CHECKING, Any

from sage.all import ZZ, Groups, PermutationGroup, prod
from sage.structure.element import MultiplicativeGroupElement
from sage.structure.parent import Parent

from sage_hn import limits
from sage_hn.curves.curve_maps import CurveMap, Mapping
from sage_hn.curves.normal_forms import to_line_or_conic, weierstrass_form
from sage_hn.curves.parents import OnCurve
from sage_hn.engine.arithmetic.draws import least_place, places_in_turn
from sage_hn.engine.maps import isomorphisms
from sage_hn.engine.maps.images import orbit
from sage_hn.engine.maps.substitution import Pair, coordinate_pair
from sage_hn.engine.riemann_roch.plane_branch import PlaceKey
from sage_hn.saving import loader, saved
from sage_hn.support.display import excerpt
from sage_hn.support.guard import within_limit

if TYPE_CHECKING:
    from sage_hn.curves.plane_curve import PlaneCurve

#: The length of the walk that gives a random element.
RANDOM_STEPS = 20


class Automorphism(Mapping, MultiplicativeGroupElement):
    """An automorphism, with the methods of a :class:`~sage_hn.curves.curve_maps.CurveMap`.

    It acts from the left on places, divisors, their classes, functions and differentials, when it is called.

    EXAMPLES::

        sage: from sage_hn import PlaneCurve
        sage: C = PlaneCurve("y^2 = x^5 + x + 3", GF(7))
        sage: s, = C.automorphism_group().gens(); s
        Automorphism (x, y) = (x, -y)
        sage: f = C.function_field()("x + y")
        sage: s(f), s(f.divisor()) == s(f).divisor(), s.order(), s.inverse() == s
        (x - y, True, 2, True)
    """

    _title, _degree = "Automorphism", 1

    def __init__(self, parent: "AutomorphismGroup", pair: Pair) -> None:
        MultiplicativeGroupElement.__init__(self, parent)
        self._domain = self._codomain = parent.curve()
        self._pair = pair

    def __reduce__(self) -> tuple[Any, ...]:
        return saved("automorphism", CurveMap(self._domain, self._domain, self._pair))

    def _mul_(self, other: "Automorphism") -> "Automorphism":
        return self.parent()._element(self._after(other))

    def inverse(self) -> "Automorphism":
        """Return the inverse."""
        return self.parent()._element(self._inverse._pair)

    __invert__ = inverse

    def order(self) -> Any:
        """Return the least positive exponent at which it is the identity."""
        order = self.parent().order()
        for prime in order.prime_divisors():
            while order % prime == 0 and (self ** (order // prime)).is_one():
                order //= prime
        return order

    multiplicative_order = order


def _of_a_line(curve: "PlaneCurve") -> tuple[int, list[Pair]]:
    to_line, field = to_line_or_conic(curve), curve.base_ring()
    line, back = to_line.codomain(), to_line.inverse()
    t = line.function_field().gen(0)
    moves = (line.map_to(line, [image, 0]) for image in (t + 1, field.multiplicative_generator() * t, ~t))
    return field.order() ** 3 - field.order(), [(back * move * to_line)._pair for move in moves]


def _of_genus_one(curve: "PlaneCurve") -> tuple[int, list[Pair]]:
    origin = least_place(curve._model)
    E, to_E = weierstrass_form(curve, curve.place_set()._place(origin))
    exponent = E.abelian_group().exponent()

    def points() -> Iterator[tuple[PlaceKey, Any]]:
        for key in places_in_turn(curve._model):
            yield key, E(tuple(to_E(curve.place_set()._place(key)).center()))

    # A point of the greatest order, and one whose Weil pairing with it has the order of the rest, generate.
    first, P = next((key, P) for key, P in points() if P.order() == exponent)
    rest = E.order() // exponent
    second = next(key for key, Q in points() if rest == 1 or P.weil_pairing(Q, exponent).multiplicative_order() == rest)
    order, generators = isomorphisms.elliptic_automorphisms(curve._model, origin, [first, second][: 1 + (rest > 1)])
    return order * E.order(), generators


class AutomorphismGroup(OnCurve, Parent):
    """The automorphisms of a curve that are defined over its finite field. ``s * t`` applies ``t`` first.

    EXAMPLES::

        sage: from sage_hn import PlaneCurve, catalog
        sage: C = PlaneCurve(catalog.klein(8))
        sage: G = C.automorphism_group()
        sage: G.order(), G.permutation_group().is_simple(), G.gen(0) in G.gens(), G.ngens() == len(G.gens())
        (168, True, True, True)
        sage: G(C.map_to(C, ["y/x", "1/x"])).order(), G.one(), G.random_element() in G
        (3, Automorphism (x, y) = (x, y), True)
        sage: len(G.orbit(C.places()[0])), len(G.list())
        (24, 168)
    """

    Element = Automorphism
    _accessor, _title, _symbol = "automorphism_group", "Automorphism group", r"\operatorname{Aut}"

    def __init__(self, curve: "PlaneCurve") -> None:
        self._curve = curve
        Parent.__init__(self, category=Groups().Finite())

    def _element(self, pair: Pair) -> Automorphism:
        return self.element_class(self, pair)

    def _element_constructor_(self, value: Any) -> Automorphism:
        curve = self._curve
        if not isinstance(value, (Mapping, list, tuple)) and value == 1:
            return self.one()
        return self._element(automorphism_pair(curve, value))

    def _coerce_map_from_(self, other: Any) -> bool:
        return self == other

    def _an_element_(self) -> Automorphism:
        return prod(self.gens()[:1], self.one())

    @cached_property
    def _found(self) -> tuple[Any, tuple[Automorphism, ...]]:
        curve, genus = self._curve, self._curve.genus()

        def compute() -> tuple[int, list[Pair]]:
            return isomorphisms.automorphisms(curve._model) if genus > 1 else (_of_a_line, _of_genus_one)[genus](curve)

        order, pairs = curve._model.kept("automorphisms", compute)
        return ZZ(order), tuple(element for element in map(self._element, pairs) if element != self.one())

    def order(self) -> Any:
        """Return the number of automorphisms."""
        return self._found[0]

    cardinality = order

    def gens(self) -> tuple[Automorphism, ...]:
        """Return generators. Fewer may suffice."""
        return self._found[1]

    def gen(self, n: Any = 0) -> Automorphism:
        """Return one of the generators."""
        return self.gens()[n]

    def ngens(self) -> int:
        """Return the number of the generators."""
        return len(self.gens())

    def one(self) -> Automorphism:
        """Return the identity."""
        return self._element(coordinate_pair(self._curve._model))

    def __iter__(self) -> Iterator[Automorphism]:
        found, seen = [self.one()], {self.one()}
        for element in found:
            yield element
            for generator in self.gens() if len(found) < self.order() else ():
                if (product := element * generator) not in seen:
                    seen.add(product)
                    found.append(product)

    def random_element(self) -> Automorphism:
        """Return a random product of generators. It need not be uniform."""
        factors = [self.one(), *self.gens()]
        return prod((factors[ZZ.random_element(len(factors))] for _ in range(RANDOM_STEPS)), self.one())

    def _orbits(self, places: list[PlaceKey]) -> list[PlaceKey]:
        found = orbit(self._curve._model, [element._pair for element in self.gens()], places, limits.places)
        within_limit("places", len(found), "the length of an orbit, or more")
        return found

    def orbit(self, place: Any) -> list[Any]:
        """Return the images of a place, in the canonical order."""
        return self._curve._places(sorted(self._orbits([self._curve.place_set()._key_of(place)])))

    def _acting_on(self, places: list[PlaceKey]) -> Any:
        """The permutations of places that the group keeps together, which are numbered from 1."""
        numbers = {place: k for k, place in enumerate(places, 1)}
        lists = [[numbers[image] for image in element._images(places)] for element in self.gens()]
        return PermutationGroup(lists or [[]], domain=list(numbers.values()), canonicalize=False)

    def permutation_group(self) -> Any:
        """Return an isomorphic permutation group of Sage's, from the action on places. Its generators match ours."""
        seeds, places = places_in_turn(self._curve._model), []
        while True:
            places += self._orbits([next(place for place in seeds if place not in places)])
            if (group := self._acting_on(places)).order() == self.order():
                return group

    def list(self) -> list[Automorphism]:
        """Return all the automorphisms."""
        return [*self]


def automorphism_pair(curve: "PlaneCurve", value: Any) -> Pair:
    """For a map, or for a list of functions as ``map_to`` takes it."""
    mapping = curve.map_to(curve, value) if isinstance(value, (list, tuple)) else value
    if not isinstance(mapping, Mapping):
        raise TypeError(f"{excerpt(value)} is not an automorphism; get one from automorphism_group or map_to")
    if not (mapping.domain() == mapping.codomain() == curve and mapping.is_isomorphism()):
        raise ValueError(f"{excerpt(value)} is not an automorphism of this curve")
    return mapping._pair


@loader("automorphism")
def _load(mapping: CurveMap) -> Automorphism:
    return mapping.domain().automorphism_group()._element(mapping._pair)
