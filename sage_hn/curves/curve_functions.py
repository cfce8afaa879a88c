"""The names by which Sage's curves lead to their functions and divisors."""

from typing import Any

from sage.all import ZZ, Infinity
from sage.schemes.generic.divisor import Divisor_curve

from sage_hn.curves.divisors import Divisor
from sage_hn.curves.functions import Function
from sage_hn.curves.ideals import generators_of, ideal_cycle
from sage_hn.curves.places import Place
from sage_hn.curves.subjects import Subject
from sage_hn.singularities.point import Point
from sage_hn.support.guard import integer


class CurveFunctions(Subject):
    """More methods of a :class:`PlaneCurve`: from points to divisors, and from fractions to functions."""

    def function(self, f: Any) -> Function:
        """Return the function that a fraction or a text gives."""
        return self._curve.function_field()(f)

    def pull_from_function_field(self, f: Function) -> Any:
        """Return a fraction of Sage's polynomials that gives the function: of forms, if the curve was given by one.

        EXAMPLES::

            sage: from sage_hn import PlaneCurve
            sage: C = PlaneCurve("y^2 = x^3 + 1", QQ)
            sage: C.pull_from_function_field(C.function("y/x")).parent()
            Fraction Field of Multivariate Polynomial Ring in x, y over Rational Field
        """
        pair = self.function(f)._in_lowest_terms()
        top, bottom = (self._curve._equation.as_given(part, max(p.degree for p in pair)) for part in pair)
        return top.parent().fraction_field()(top, bottom)

    def parametric_representation(self, place: Place, name: str | None = None) -> tuple[Any, ...]:
        """Return the lazy series of the coordinate functions in the place's ``local_uniformizer()``.

        EXAMPLES::

            sage: from sage_hn import PlaneCurve
            sage: C = PlaneCurve("y^2 = x^3", QQ)
            sage: [series.valuation() for series in C.parametric_representation(C.place((0, 0)))]
            [2, 3]
        """
        curve = self._curve
        coordinates = curve.coordinate_functions() if curve._ambient else curve.function_field().gens()
        return tuple(map(curve.completion(place, name, Infinity), coordinates))

    def divisor(self, v: Any, base_ring: Any = None, check: bool = True, reduce: bool = True) -> Any:
        """Return the divisor of a point, of a list of pairs (multiplicity, point), of Sage's divisor, or of an ideal.

        A place may stand for a point, and must where several branches meet. The multiplicities
        are integers, and are always checked and collected.

        An ideal is one of Sage's, a list of polynomials, or text. It gives each place the least
        order of its generators. In affine variables it cuts only the affine part.

        EXAMPLES::

            sage: from sage_hn import PlaneCurve
            sage: C = PlaneCurve("y^2 = x^3 + 1", GF(5))
            sage: G = C.divisor([(3, C(0, 1, 0)), (-1, C(0, 1))]); G
            3*Place (0 : 1 : 0) - Place (0 : 1 : 1)
            sage: len(C.riemann_roch_basis(G))
            2
            sage: C.divisor(["x^2", "y - 1"]), C.divisor("(x^2, z)")
            (2*Place (0 : 1 : 1), 2*Place (0 : 1 : 0))
        """
        curve, group = self._curve, self._curve.divisor_group()
        if base_ring not in (None, ZZ):
            raise NotImplementedError("a divisor has integer multiplicities")
        if isinstance(v, (Divisor, Place, dict)):
            return group(v)
        if generators := generators_of(curve, v):
            return group._divisor(ideal_cycle(curve, generators))
        if isinstance(v, Divisor_curve):
            v = [(v.coefficient(point), point) for point in v.support()]
        is_sum = isinstance(v, list) and all(isinstance(term, (tuple, list, Place)) for term in v)
        terms = [(1, term) if isinstance(term, (Point, Place)) else term for term in v] if is_sum else [(1, v)]
        places = ((n, P if isinstance(P, Place) else curve.place(P)) for n, P in terms)
        return sum((integer(n, "a multiplicity") * P for n, P in places), group.zero())

    def riemann_roch_basis(self, D: Any) -> list[Function]:
        """Return a basis of `L(D)`, for anything that :meth:`divisor` takes."""
        return self.divisor(D).basis_function_space()
