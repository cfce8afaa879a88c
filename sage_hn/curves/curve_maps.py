"""Nonconstant maps between curves. A map holds the two functions that the target's x and y become."""

from functools import cached_property
from typing import TYPE_CHECKING, Any

from sage.all import ZZ, latex
from sage.arith.power import generic_power
from sage.structure.sage_object import SageObject

from sage_hn.curves.differentials import Differential
from sage_hn.curves.divisors import Divisor
from sage_hn.curves.functions import Function
from sage_hn.curves.jacobian import DivisorClass
from sage_hn.curves.places import Place
from sage_hn.engine.algebra.polynomials import Polynomial
from sage_hn.engine.maps import images
from sage_hn.engine.maps.substitution import Pair, equation_over, is_constant, lowest, substitute
from sage_hn.engine.riemann_roch.plane_branch import Cycle, PlaceKey
from sage_hn.engine.riemann_roch.quotients import Quotient, shortened
from sage_hn.saving import loader, saved
from sage_hn.support.display import Typeset, excerpt
from sage_hn.support.guard import integer

if TYPE_CHECKING:
    from sage_hn.curves.plane_curve import PlaneCurve


def quotient_of(function: Function) -> Quotient:
    return function._numerator, function._denominator


class Mapping(Typeset):
    """The methods of every map, and so of the elements of a group of automorphisms."""

    _domain: "PlaneCurve"
    _codomain: "PlaneCurve"
    _pair: Pair
    _title = "Map"

    def domain(self) -> "PlaneCurve":
        """Return the curve that the map starts from."""
        return self._domain

    def codomain(self) -> "PlaneCurve":
        """Return the curve that the map goes onto."""
        return self._codomain

    def functions(self) -> tuple[Function, ...]:
        """Return the pullbacks of the codomain's ``coordinate_functions()``."""
        return tuple(map(self.pullback, self._codomain.coordinate_functions()))

    @property
    def _plane_functions(self) -> list[Function]:
        return [self._domain.function_field()._quotient(*function) for function in self._pair]

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Mapping)
            and (self._domain, self._codomain) == (other._domain, other._codomain)
            and self._plane_functions == other._plane_functions
        )

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return hash((self._codomain, *self._plane_functions))

    def _repr_(self) -> str:
        old, new = (
            ", ".join(map(repr, pair)) for pair in (self._codomain.function_field().gens(), self._plane_functions)
        )
        return f"{self._title} ({old}) = ({new})"

    def _latex_(self) -> str:
        old, new = (
            ", ".join(map(latex, pair)) for pair in (self._codomain.function_field().gens(), self._plane_functions)
        )
        return rf"\left({old}\right) = \left({new}\right)"

    def _after(self, other: "Mapping") -> Pair:
        if other._codomain != self._domain:
            raise ValueError("the maps do not compose: f * g applies g first, so g must end where f starts")
        u, v = (lowest(other._domain._model, other._substitute(function)) for function in self._pair)
        return u, v

    def _substitute(self, function: Quotient) -> Quotient:
        top, bottom = substitute(self._domain._model, list(function), self._pair)
        return top, bottom

    def _images(self, keys: list[PlaceKey]) -> list[PlaceKey]:
        return images.images(self._domain._model, self._codomain._model, self._pair, keys)

    def __call__(self, obj: Any) -> Any:
        """Return the image of a place, or of the only place at a point. Push anything else forward."""
        if isinstance(obj, (Divisor, DivisorClass, Function, Differential)):
            return self.pushforward(obj)
        place = obj if isinstance(obj, Place) else self._domain.place(obj)
        return self._codomain._places(self._images([self._domain.place_set()._key_of(place)]))[0]

    @cached_property
    def _degree(self) -> int:
        k = int(is_constant(self._pair[0]))
        return int(self._plane_functions[k].degree() // self._codomain.function_field().gen(k).degree())

    def degree(self) -> Any:
        """Return the degree of the extension of function fields."""
        return ZZ(self._degree)

    def is_isomorphism(self) -> bool:
        """Tell whether the degree is one."""
        return self._degree == 1

    @cached_property
    def _inverse(self) -> "CurveMap":
        if self._degree > 1:
            raise ValueError(f"the map has degree {self._degree}, and so no inverse")
        u, v = (quotient_of(self._descend(function)) for function in self._domain.function_field().gens())
        return CurveMap(self._codomain, self._domain, (u, v))

    def pullback(self, obj: Any) -> Any:
        """Return the pullback of a function, place, divisor, divisor class or differential of the codomain."""
        source, target = self._domain, self._codomain
        if isinstance(obj, DivisorClass):
            return source.jacobian()(self.pullback(obj.divisor()))
        if isinstance(obj, (Place, Divisor)):
            cycle = images.preimage(source._model, target._model, self._pair, target.divisor_group()(obj)._cycle)
            return source.divisor_group()._divisor(cycle)
        if isinstance(obj, Differential):
            function, variable = map(self.pullback, target.space_of_differentials()(obj)._in_a_variable())
            return function * variable.differential()
        function = self._substitute(quotient_of(target.function_field()(obj)))
        return source.function_field()._quotient(*shortened(source._model.equation, function))

    def pushforward(self, obj: Any) -> Any:
        """Return the pushforward of a place, divisor or class, a function's norm, or a differential's trace."""
        if isinstance(obj, DivisorClass):
            return self._codomain.jacobian()(self.pushforward(obj.divisor()))
        if isinstance(obj, (Place, Divisor)):
            cycle, total = self._domain.divisor_group()(obj)._cycle, Cycle()
            for (place, n), image in zip(cycle.items(), self._images(list(cycle))):
                total[image] = total.get(image, 0) + n * place.degree // image.degree
            return self._codomain.divisor_group()._divisor({place: n for place, n in total.items() if n})
        if self._degree == 1:
            return self._inverse.pullback(obj)
        if isinstance(obj, Differential):
            return self._trace_of_differential(self._domain.space_of_differentials()(obj))
        *rest, _ = self._minimal_polynomial(self._domain.function_field()(obj))
        return (-1) ** self._degree * rest[0] ** (self._degree // len(rest))

    def _minimal_polynomial(self, function: Function) -> list[Function]:
        """The coefficients of that over the codomain's field."""
        models, poles = (self._domain._model, self._codomain._model), int(function.degree())
        equations = (
            equation_over(*models, self._pair, quotient_of(function), n, poles) for n in self.degree().divisors()
        )
        coefficients = next(filter(None, equations))
        return [self._codomain.function_field()._quotient(c, coefficients[-1]) for c in coefficients]

    def _descend(self, function: Function) -> Function:
        """The function that this one is the pullback of."""
        return -self._minimal_polynomial(function)[0]

    def _trace_of_differential(self, differential: Differential) -> Differential:
        if self.is_separable():
            below = self._codomain.space_of_differentials().an_element()
            *rest, _ = self._minimal_polynomial(differential / self.pullback(below))
            return -(self._degree // len(rest)) * rest[-1] * below
        # Under Frobenius, h ds goes to minus the (p - 1)-th derivative of h, times d(s^p).
        (frobenius, remainder), (function, variable) = self._through_frobenius, differential._in_a_variable()
        p = int(self._domain.base_ring().characteristic())
        for _ in range(p - 1):
            function = function.differential() / variable.differential()
        return remainder.pushforward(-frobenius._descend(function) * frobenius._descend(variable**p).differential())

    def is_separable(self) -> bool:
        """Tell whether the extension of function fields is separable."""
        return any(function.differential() for function in self._plane_functions)

    @cached_property
    def _through_frobenius(self) -> tuple["CurveMap", "CurveMap"]:
        """The map (x^p, y^p) onto the twisted curve, and the map from there that gives this inseparable one."""
        field, f = self._domain.function_field(), self._domain._model.equation
        p = int(field.characteristic())
        twisted = self._domain._plane_curve(
            Polynomial(f.F, f.monomials, f.F.unbox([c**p for c in f.F.box(f.coefficients)]))
        )
        frobenius = plane_map(twisted, *(function**p for function in field.gens()))
        return frobenius, plane_map(self._codomain, *map(frobenius._descend, self._plane_functions))

    def separable_part(self) -> Any:
        """Return the separable map that follows a power of Frobenius in this one. It starts from the twisted curve."""
        return self if self.is_separable() else self._through_frobenius[1].separable_part()

    def inseparable_degree(self) -> Any:
        """Return the degree over that of :meth:`separable_part`."""
        return self.degree() // self.separable_part().degree()

    def ramification_index(self, place: Place) -> Any:
        """Return the multiplicity of a place in the pullback of its image."""
        key = self._domain.place_set()._key_of(place)
        models = self._domain._model, self._codomain._model
        return ZZ(images.ramification_index(*models, self._pair, key, self._images([key])[0]))

    def ramification_divisor(self) -> Divisor:
        """Return the different of a separable map. At a wild place it exceeds the ramification index less one."""
        if not self.is_separable():
            raise ValueError(
                "the map is inseparable, so every place ramifies; use ramification_index, or separable_part()"
            )
        below = self._codomain.space_of_differentials().an_element()._in_a_variable()[1].differential()
        return self.pullback(below).divisor() - self.pullback(below.divisor())


class CurveMap(Mapping, SageObject):
    """A nonconstant map between two curves over one field, from :meth:`~sage_hn.PlaneCurve.map_to`.

    It prints the codomain's plane coordinates as functions on the domain. ``f * g`` applies ``g`` first.

    EXAMPLES::

        sage: from sage_hn import PlaneCurve
        sage: C, E = PlaneCurve("y^2 = x^6 + 1", GF(7)), PlaneCurve("v^2 = u^3 + 1", GF(7))
        sage: f = C.map_to(E, ["x^2", "y"]); f
        Map (u, v) = (x^2, y)
        sage: f.domain() is C, f.codomain() is E, f.functions(), f.degree(), f.is_isomorphism()
        (True, True, (x^2, y), 2, False)
        sage: P = C.place((0, 1))
        sage: f(P), f.pullback(f(P)), f.ramification_index(P)
        (Place (0 : 1 : 1), 2*Place (0 : 1 : 1), 2)
        sage: f.ramification_divisor()
        Place (0 : 1 : 1) + Place (0 : 6 : 1)
        sage: f.pullback("u + v"), f.pushforward("x + 1")
        (x^2 + y, -u + 1)
        sage: g = C.map_to(C, ["1/x", "y/x^3"])
        sage: g.inverse() == g, f * g
        (True, Map (u, v) = (1/x^2, y/x^3))
        sage: h = C.map_to(E, ["x^14", "y^7"])
        sage: h.is_separable(), h.inseparable_degree(), h.separable_part() == f
        (False, 7, True)
    """

    def __init__(self, domain: "PlaneCurve", codomain: "PlaneCurve", pair: Pair) -> None:
        self._domain, self._codomain, self._pair = domain, codomain, pair

    def __reduce__(self) -> tuple[Any, ...]:
        return saved("map", self._codomain, *self._plane_functions)

    def __mul__(self, other: Any) -> Any:
        return (
            CurveMap(other._domain, self._codomain, self._after(other))
            if isinstance(other, Mapping)
            else NotImplemented
        )

    def __rmul__(self, other: Any) -> Any:
        return (
            CurveMap(self._domain, other._codomain, other._after(self))
            if isinstance(other, Mapping)
            else NotImplemented
        )

    def __pow__(self, n: Any) -> "CurveMap":
        if self._domain != self._codomain:
            raise ValueError("only a map from a curve to itself has powers; use inverse() for the inverse")
        if not (n := integer(n, "the exponent")):
            return plane_map(self._domain, *self._domain.function_field().gens())
        return generic_power(self if n > 0 else self.inverse(), abs(n))

    def inverse(self) -> "CurveMap":
        """Return the inverse of a map of degree one."""
        return self._inverse

    __invert__ = inverse


@loader("map")
def plane_map(codomain: "PlaneCurve", u: Function, v: Function) -> CurveMap:
    """The map with these plane coordinates, which must satisfy the codomain's equation."""
    domain, pair = u.parent().curve(), (quotient_of(u), quotient_of(v))
    if all(map(is_constant, pair)):
        raise ValueError("the functions are constant, and a map of curves must not be")
    if substitute(domain._model, [codomain._model.equation], pair)[0]:
        raise ValueError(
            f"the functions do not satisfy the equation of the codomain, {excerpt(codomain._written(False), str)}"
        )
    return CurveMap(domain, codomain, pair)
