"""Places, divisors, functions and differentials, to and from Sage's function fields.

Sage's field is an extension of k(u), and a place there is a prime ideal of a maximal
order. One of our places is that place exactly when it lies over the same place of
k(u), so that its ring holds the order, and every generator of the ideal vanishes at it.
"""

from typing import TYPE_CHECKING, Any

from sage.rings.function_field.differential import FunctionFieldDifferential
from sage.rings.function_field.divisor import FunctionFieldDivisor
from sage.rings.function_field.element import FunctionFieldElement
from sage.rings.function_field.function_field import FunctionField as SageFunctionField
from sage.rings.function_field.place import FunctionFieldPlace

from sage_hn.curves.differentials import Differential
from sage_hn.curves.divisors import Divisor
from sage_hn.curves.function_field import FunctionField
from sage_hn.curves.functions import Function
from sage_hn.curves.identification import identify, standard_identification
from sage_hn.curves.places import Place
from sage_hn.support.display import excerpt

if TYPE_CHECKING:
    from sage_hn.curves.plane_curve import PlaneCurve


def _only(matches: list[Any], place: Any) -> Any:
    if len(matches) != 1:
        raise ArithmeticError(f"Sage and sage_hn differ on the places of this curve: {len(matches)} match {place}")
    return matches[0]


def usable_field(source: Any) -> Any:
    """What a curve was made from, if that is one of Sage's fields and has places."""
    return source if isinstance(source, SageFunctionField) and source.polynomial().derivative() else None


class _Bridge:
    """Between a curve and one of Sage's fields, by default its own or the standard one."""

    def __init__(self, curve: "PlaneCurve", field: Any = None) -> None:
        equation, field = curve._equation, curve._sage_field if field is None else field
        self.curve = curve
        self.identification = curve._model.remembered(
            ("sage", equation.names, equation.projective, field),
            lambda: standard_identification(equation) if field is None else identify(equation, field),
        )
        self.field = self.identification.field
        self.base = self.field.base_field()

    def function_to_sage(self, function: Function) -> Any:
        return self.identification.to_sage(function._numerator, function._denominator)

    def function_from_sage(self, element: Any) -> Function:
        return self.curve.function_field()._reduced(*self.identification.from_sage(element))

    def differential_to_sage(self, differential: Differential) -> Any:
        function, variable = map(self.function_to_sage, differential._in_a_variable())
        return function * variable.differential()

    def differential_from_sage(self, differential: Any) -> Differential:
        variable = self.field(self.base.gen()) if self.field.polynomial().derivative() else self.field.gen()
        function = self.function_from_sage(differential / variable.differential())
        return function * self.function_from_sage(variable).differential()

    def _generators(self, place: Any) -> list[Function]:
        return [self.function_from_sage(generator) for generator in place.prime_ideal().gens()]

    def place_to_sage(self, place: Place) -> Any:
        if not self.field.polynomial().derivative():
            raise NotImplementedError(f"Sage has no places in the inseparable {self.field}; use to_sage()")
        above = self.field.places_above(place._below(self.function_from_sage(self.base.gen()), self.base))
        candidates = [other for other in above if other.degree() == place.degree()]
        return _only([Q for Q in candidates if all(g.valuation(place) > 0 for g in self._generators(Q))], place)

    def place_from_sage(self, place: Any) -> Place:
        above = (~self.function_from_sage(place.place_below().local_uniformizer())).poles()
        candidates, generators = [P for P in above if P.degree() == place.degree()], self._generators(place)
        return _only([P for P in candidates if all(g.valuation(P) > 0 for g in generators)], place)

    def divisor_to_sage(self, divisor: Divisor) -> Any:
        places = self.curve._places(divisor._cycle)
        terms = (self.place_to_sage(place).divisor(divisor.multiplicity(place)) for place in places)
        return sum(terms, self.field.divisor_group().zero())

    def divisor_from_sage(self, divisor: Any) -> Divisor:
        return self.curve.divisor_group()({self.place_from_sage(place): n for place, n in divisor.list()})


def to_sage(curve: "PlaneCurve", obj: Any = None, field: Any = None) -> Any:
    if isinstance(obj, (list, tuple)):
        return [to_sage(curve, item, field) for item in obj]
    if field is not None and not isinstance(field, SageFunctionField):
        raise TypeError(f"{excerpt(field)} is not one of Sage's function fields")
    bridge = _Bridge(curve, field)
    if isinstance(obj, Place):
        return bridge.place_to_sage(curve.place_set()(obj))
    if isinstance(obj, Divisor):
        return bridge.divisor_to_sage(curve.divisor_group()(obj))
    if isinstance(obj, Function):
        return bridge.function_to_sage(curve.function_field()(obj))
    if isinstance(obj, Differential):
        return bridge.differential_to_sage(curve.space_of_differentials()(obj))
    if obj is None:
        return bridge.field
    if not isinstance(obj, (type(curve), FunctionField)):
        raise TypeError(f"{excerpt(obj)} is not a place, divisor, function or differential of sage_hn")
    if (obj.curve() if isinstance(obj, FunctionField) else obj) != curve:
        raise ValueError(f"{obj} belongs to another curve")
    return bridge.field


def from_sage(curve: "PlaneCurve", obj: Any) -> Any:
    if isinstance(obj, (list, tuple)):
        return [from_sage(curve, item) for item in obj]
    if isinstance(obj, FunctionFieldPlace):
        return _Bridge(curve, obj.function_field()).place_from_sage(obj)
    if isinstance(obj, FunctionFieldDivisor):
        return _Bridge(curve, obj.parent().function_field()).divisor_from_sage(obj)
    if isinstance(obj, FunctionFieldDifferential):
        return _Bridge(curve, obj.parent().function_field()).differential_from_sage(obj)
    if isinstance(obj, FunctionFieldElement):
        field = obj.parent()
        # Users hold x as an element of k(x), not of the extension.
        below = field.base_field() is field and field is _Bridge(curve).base
        return _Bridge(curve, None if below else field).function_from_sage(obj)
    if isinstance(obj, SageFunctionField):
        return _Bridge(curve, obj).curve.function_field()
    raise TypeError(
        f"{excerpt(obj)} is not a place, divisor, function or differential of one of Sage's function fields"
    )
