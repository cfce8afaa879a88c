"""The extension of a function field by constants."""

from typing import TYPE_CHECKING, Any

from sage.all import latex
from sage.categories.map import Map
from sage.structure.sage_object import SageObject

from sage_hn.curves.parents import Derived
from sage_hn.engine.algebra.extensions import embedding_of, extension_of_map
from sage_hn.engine.algebra.factoring import irreducible_factors
from sage_hn.engine.algebra.inclusions import ring_map
from sage_hn.engine.riemann_roch.closed_points import point_equations, zeros_in_fibre

if TYPE_CHECKING:
    from sage_hn.curves.divisors import Divisor
    from sage_hn.curves.functions import Function
    from sage_hn.curves.places import Place
    from sage_hn.curves.plane_curve import PlaneCurve


class ConstantExtension(Derived, SageObject):
    """The function field of a curve inside that of the same curve over a larger field.

    EXAMPLES::

        sage: from sage_hn import PlaneCurve
        sage: C = PlaneCurve("x^3 y + y^3 + x", GF(2))
        sage: E = C.extension_constant_field(GF(8))
        sage: [Q.degree() for Q in E.conorm_place(C.places(3)[0]).support()]
        [1, 1, 1]
        sage: f = C.function_field()("x/(y + 1)")
        sage: E.defining_morphism()(f).divisor() == E.conorm_divisor(f.divisor())
        True
        sage: E.top().constant_field()
        Finite Field in z3 of size 2^3
    """

    def __init__(self, curve: "PlaneCurve", field: Any) -> None:
        self._origin = curve, "extension_constant_field", (field,)
        # A curve in space may get another plane model over the larger field.
        plane, given = curve._over(field), curve.base_extend(field)
        self._below, self._above = curve, given if given._model is plane._model else plane
        embedding = field if isinstance(field, Map) else embedding_of(curve.base_ring(), self._above.base_ring())
        self._extension = extension_of_map(curve._model.F, self._above._model.F, embedding)

    def _repr_(self) -> str:
        return f"{self.top()}, over its base"

    def _latex_(self) -> str:
        return rf"{latex(self.top())} / {latex(self._below.function_field())}"

    def top(self) -> Any:
        """Return the function field over the larger field."""
        return self._above.function_field()

    def _embedded(self, function: "Function") -> "Function":
        return self.top()._quotient(*(part.extended(self._extension) for part in function._in_lowest_terms()))

    def defining_morphism(self) -> Any:
        """Return the embedding of the function field in :meth:`top`."""
        return ring_map(self._below.function_field(), self.top(), self._embedded)

    def conorm_place(self, p: "Place") -> "Divisor":
        """Return the sum of the places above a place."""
        below, above, centre = self._below._model, self._above._model, self._below.place_set()._key_of(p).point
        ideal = [part.extended(self._extension) for part in point_equations(below.F, centre)]
        factors = irreducible_factors(above.F, ideal[0].dense()[0])
        points = [point._replace(chart=centre.chart) for factor in factors for point in zeros_in_fibre(ideal, factor)]
        places = self._above._places(key for point in points for key in above.places_at(point))
        if len(below.places_at(centre)) > 1:
            # By Riemann's inequality this space has a function whose only pole is the place.
            space = p.divisor(below.genus // p.degree() + 1).basis_function_space()
            telling = self._embedded(next(f for f in space if f.valuation(p) < 0))
            places = [Q for Q in places if telling.valuation(Q) < 0]
        return self._above.divisor_group()(dict.fromkeys(places, 1))

    def conorm_divisor(self, d: "Divisor") -> "Divisor":
        """Return the divisor with each place replaced by the sum of those above it."""
        terms = (n * self.conorm_place(place) for place, n in self._below.divisor_group()(d).list())
        return sum(terms, self._above.divisor_group().zero())
