"""The valuation ring of a place, and the map from the function field to its completion there."""

from typing import TYPE_CHECKING, Any

from sage.all import ZZ, Hom, Infinity, LaurentSeriesRing, LazyLaurentSeriesRing, Rings, Sets, latex
from sage.categories.map import Map
from sage.structure.parent import Parent

from sage_hn.curves.parents import Derived
from sage_hn.engine.algebra.reexpansion import in_parameter
from sage_hn.engine.algebra.residue_fields import carried, residue_field
from sage_hn.engine.kernel.interrupts import shield
from sage_hn.support.display import excerpt
from sage_hn.support.guard import integer, within_limit

if TYPE_CHECKING:
    from sage_hn.curves.functions import Function
    from sage_hn.curves.places import Place


class ValuationRing(Derived, Parent):
    """The functions that have no pole at a place. Its elements belong to the function field.

    EXAMPLES::

        sage: from sage_hn import PlaneCurve
        sage: C = PlaneCurve("y^2 = x^3", QQ)
        sage: x, y = C.function_field().gens()
        sage: ring = C.place((0, 0)).valuation_ring(); ring
        Valuation ring at Place (0 : 0 : 1)
        sage: y/x in ring, x/y in ring, ring.residue_field()[0]
        (True, False, Rational Field)
    """

    def __init__(self, place: "Place") -> None:
        self._origin = place, "valuation_ring", ()
        Parent.__init__(self, category=Sets().Infinite(), facade=place.function_field())

    def _repr_(self) -> str:
        return f"Valuation ring at {self.place()}"

    def _latex_(self) -> str:
        return rf"\mathcal{{O}}_{{{latex(self.place())}}}"

    def _element_constructor_(self, value: Any) -> "Function":
        function = self.place().function_field()(value)
        if function.valuation(self.place()) < 0:
            raise TypeError(f"{excerpt(function)} has a pole at {self.place()}")
        return function

    def __contains__(self, value: Any) -> bool:
        field = self.place().function_field()
        return value in field and field(value).valuation(self.place()) >= 0

    def _an_element_(self) -> "Function":
        return self.place().local_uniformizer()

    def place(self) -> "Place":
        """Return the place."""
        return self._origin[0]

    def residue_field(self, name: str | None = None) -> tuple[Any, Any, Any]:
        """Return the residue field of the place, a lift to functions, and evaluation."""
        return self.place().residue_field(name)


class Completion(Derived, Map):
    """The map from functions to their Laurent series in a place's ``local_uniformizer()``.

    Call it with a function, and perhaps the number of terms that are wanted from the valuation on.

    EXAMPLES::

        sage: from sage_hn import PlaneCurve
        sage: C = PlaneCurve("y^2 = x^3 + 1", GF(5))
        sage: P = C.place((0, 1)); expand = C.completion(P, prec=4)
        sage: expand(1 / P.local_uniformizer()), expand(2, 7), expand.default_precision()
        (s^-1 + O(s^3), 2 + O(s^7), 4)
    """

    def __init__(self, place: "Place", name: str | None, prec: Any, gen_name: str | None) -> None:
        self._place, self._uniformizer = place, place.local_uniformizer()
        self._terms = None if prec == Infinity else integer(20 if prec is None else prec, "the precision", 1)
        self._origin = place.curve(), "completion", (place, name or "s", self._terms or Infinity, gen_name)
        field = residue_field(place._branch().extension, gen_name)
        with shield:
            if self._terms is None:
                ring = LazyLaurentSeriesRing(field, name or "s")
            else:
                ring = LaurentSeriesRing(field, name or "s", default_prec=self._terms)
        Map.__init__(self, Hom(place.function_field(), ring, Rings()))

    def _repr_type(self) -> str:
        return "Completion"

    def _latex_(self) -> str:
        return rf"K \to \widehat{{K}}_{{{latex(self._place)}}}"

    def default_precision(self) -> Any:
        """Return the number of terms that a series gets if no other is asked for."""
        return Infinity if self._terms is None else ZZ(self._terms)

    def _coefficients(self, function: "Function", terms: int) -> list[Any]:
        within_limit("precision", terms, "the precision")
        branch, field = self._place._branch(), self.codomain().base_ring()
        found = in_parameter(branch.F, function._series(branch, terms), self._uniformizer._series(branch, terms))
        with shield:
            return [carried(c, field) for c in branch.F.box(found)]

    def _call_(self, function: "Function") -> Any:
        return self._expand(function)

    def _call_with_args(self, function: "Function", args: Any = (), kwds: Any = None) -> Any:
        return self._expand(function, *args, **(kwds or {}))

    def _expand(self, function: "Function", prec: Any = None) -> Any:
        ring, known = self.codomain(), []
        if not function:
            return ring.zero()
        start = int(function.valuation(self._place))
        if self._terms is not None:
            known = self._coefficients(function, self._terms if prec is None else integer(prec, "the precision", 1))
            with shield:
                return ring(ring.power_series_ring()(known, len(known))).shift(start)

        def coefficient(n: Any) -> Any:
            if n - start >= len(known):
                known[:] = self._coefficients(function, 2 * int(n - start) + 1)
            return known[n - start]

        return ring(coefficient, valuation=start)
