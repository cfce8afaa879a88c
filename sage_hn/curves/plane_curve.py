"""The normalization of a plane curve, as users hold it.

Curves whose equations agree up to a scalar share one model, and with it their work.
"""

from functools import cached_property
from typing import Any

from sage.all import ZZ, latex
from sage.misc.weak_dict import WeakValueDictionary
from sage.rings.function_field.function_field import FunctionField as SageField
from sage.structure.sage_object import SageObject

from sage_hn.curves import bridge
from sage_hn.curves.ambient import Ambient
from sage_hn.curves.automorphisms import AutomorphismGroup
from sage_hn.curves.differentials import DifferentialSpace
from sage_hn.curves.divisors import Divisor, DivisorGroup
from sage_hn.curves.function_field import FunctionField
from sage_hn.curves.functions import Function
from sage_hn.curves.ideals import generators_of, ideal_places
from sage_hn.curves.places import Place, PlaceSet
from sage_hn.curves.plane_geometry import PlaneGeometry
from sage_hn.curves.refusals import checked_model
from sage_hn.curves.shared_methods import SharedMethods
from sage_hn.engine.algebra.polynomials import Polynomial
from sage_hn.engine.riemann_roch import enumeration
from sage_hn.engine.riemann_roch.closed_points import ClosedPoint, closed_point, geometric_point
from sage_hn.engine.riemann_roch.model import Model
from sage_hn.engine.riemann_roch.plane_branch import PlaceKey, cycle_sum
from sage_hn.reading.equations import Equation, read_equation, unused_name
from sage_hn.reading.systems import POLYNOMIAL, System, read_system
from sage_hn.reading.text import parse_quotient
from sage_hn.saving import loader, saved
from sage_hn.singularities.expansion import HNExpansion, local_equation
from sage_hn.singularities.forest import ResolutionForest
from sage_hn.singularities.point import Point, read_point
from sage_hn.support.display import Typeset, brief, excerpt
from sage_hn.support.guard import choice, integer, warn

# Python's own weak dictionary would swallow an interrupt that comes while it drops an entry.
_models = WeakValueDictionary()


class PlaneCurve(PlaneGeometry, SharedMethods, SageObject, Typeset):
    r"""The normalization of an absolutely irreducible plane curve, however singular.

    INPUT:

    - ``f`` -- the equation: a polynomial in two variables, a ternary form, an element
      of `k[x][y]`, one of Sage's plane, elliptic or hyperelliptic curves, a simple
      extension of `k(x)`, a symbolic equation, or text. Or several equations: a list, an ideal, one
      of Sage's curves in space, a tower of function fields, or `k(x)` itself; see :doc:`/space_curves`
    - ``base_ring`` -- a finite field, ``QQ`` or a number field, if ``f`` does not have the right one

    The affine point `(x, y)` is `(x : y : 1)`. Two curves are equal if their equations
    agree up to a scalar.

    EXAMPLES::

        sage: from sage_hn import PlaneCurve
        sage: R.<x, y> = GF(8)[]
        sage: C = PlaneCurve(y^8 + y + x^10 + x^3); C
        Plane curve x^10 + y^8 + x^3 + y = 0 over Finite Field in z3 of size 2^3
        sage: C.degree(), C.arithmetic_genus(), C.genus(), len(C.places())
        (10, 36, 14, 65)
        sage: C.base_ring(), C.defining_polynomial()
        (Finite Field in z3 of size 2^3, x^10 + y^8*z^2 + x^3*z^7 + y*z^9)
        sage: C == PlaneCurve("y^8 + y = x^10 + x^3", GF(8))
        True
        sage: P, f = C.places()[0], C.function_field()(x/y)
        sage: P in C.place_set(), 2*P in C.divisor_group(), f.differential() in C.space_of_differentials()
        (True, True, True)
    """

    def __init__(self, f: Any, base_ring: Any = None) -> None:
        system = read_system(f, base_ring)
        self._ambient: Ambient | None = None if system is None else Ambient(self, system)
        if self._ambient:
            if self._ambient.projection.has_other_components and not isinstance(f, (System, SageField, PlaneCurve)):
                warn("the equations have several components; taking the only one on which no coordinate is constant")
            f = self._ambient.equation
        equation = f if isinstance(f, Equation) else read_equation(f, base_ring)
        if equation.polynomial.degree < equation.degree:
            if equation.degree > 1:
                raise ValueError(f"the curve is reducible, with the factor {equation.names[2]}; take one factor")
            equation = equation.exchange()
        self._equation: Equation = equation
        self._sage_field = bridge.usable_field(f) if base_ring is None else None
        monic = equation.polynomial.monic()
        self._identity = equation.field, monic.data(), equation.exchanged
        self._hash = hash(self._identity)
        self._model: Model = _models.get(self._identity) or (
            self._ambient.model if self._ambient else checked_model(equation, monic)
        )
        _models[self._identity] = self._model

    @property
    def _curve(self) -> "PlaneCurve":  # type: ignore[override]
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        if self._ambient:
            return saved("curve in space", self._ambient.system.data())
        return saved("curve", self._equation.data())

    def _plane_curve(self, equation: Polynomial, names: tuple[str, ...] = ("x", "y")) -> "PlaneCurve":
        """Another curve over this field. Its variables avoid the name of the field's generator."""
        field = self.base_ring()
        names = (x := unused_name(("_",), field, names[0] + "us"), unused_name((x,), field, names[1] + "vt"))
        return PlaneCurve(Equation(equation, equation.degree, (*names, unused_name(names, field)), False))

    def _form(self, value: Any) -> tuple[Function, int | None]:
        """A function, or a form in the chart of the model with its degree."""
        field, equation = self.function_field(), self._equation
        if self._ambient and (found := self._ambient.form(value)):
            return found
        if isinstance(value, (str, bytes)):
            top, bottom = parse_quotient(value, self.base_ring(), equation.names)
            value = top * ~bottom.constant_coefficient() if bottom.is_constant() else value
        if not isinstance(value, POLYNOMIAL):
            return field(value), None
        polynomial, degree = equation.read(value)
        if equation.projective and degree is None:
            if polynomial and polynomial.order < polynomial.degree:
                raise ValueError(f"the curve is projective, and {excerpt(value)} is not homogeneous")
            degree = polynomial.degree
        return field._reduced(polynomial, Polynomial.term(polynomial.F)), degree

    def _in_own_coordinates(self, value: Any, denominator: Any) -> Function | None:
        """For a curve from space, the quotient of two formulas in its variables."""
        if not self._ambient or not (top := self._ambient.form(value)):
            return None
        bottom = self._form(denominator)
        if top[0] and (top[1] or 0) != (bottom[1] or 0):
            raise ValueError("a function on a projective curve is a quotient of forms of one degree")
        return top[0] / bottom[0]

    def __eq__(self, other: object) -> bool:
        return isinstance(other, PlaneCurve) and self._model is other._model

    def __hash__(self) -> int:
        return self._hash

    def _written(self, typeset: bool) -> str:
        return f"{brief(self._equation.as_given(self._equation.polynomial), typeset)} = 0"

    def _repr_(self) -> str:
        plane = f"Plane curve {self._written(False)} over {self.base_ring()}"
        if not self._ambient:
            return plane
        names, y = self._ambient.system.ring.variable_names(), self._equation.names[1]
        joint, z = (" : ", self._equation.names[2]) if self._ambient.is_projective else (", ", "")
        meaning = "" if y in names else f", with {y} = {self._ambient.projection.y}{z and f' where {z} = 1'}"
        return f"{plane}, a model of a curve in ({joint.join(names)}){meaning}"

    def _latex_(self) -> str:
        return rf"{self._written(True)} \text{{ over }} {latex(self.base_ring())}"

    def base_ring(self) -> Any:
        """Return the field of the curve."""
        return self._equation.field

    def degree(self) -> Any:
        """Return the degree `m` of the equation."""
        return ZZ(self._model.degree)

    def defining_polynomial(self, affine: bool = False) -> Any:
        """Return the equation as a ternary form or, as Sage's affine curves do, as a polynomial in `x` and `y`."""
        if affine:
            return self._equation.original().polynomial.to_sage(self._equation.affine_ring)
        return self._equation.as_form(self._equation.polynomial, self._model.degree)

    def genus(self) -> Any:
        """Return the geometric genus."""
        return ZZ(self._model.genus)

    geometric_genus = genus

    def arithmetic_genus(self) -> Any:
        """Return `(m - 1)(m - 2)/2`."""
        return ZZ(self._model.arithmetic_genus)

    def base_extend(self, field: Any) -> "PlaneCurve":
        """Return the same curve over a larger field.

        The embedding is Sage's coercion, or else that of Conway polynomials, or else
        takes the generator to its least image. Pass a morphism to choose another.

        EXAMPLES::

            sage: from sage_hn import PlaneCurve
            sage: len(PlaneCurve("x^3 y + y^3 + x", GF(2)).base_extend(GF(8)).places())
            24
        """
        return PlaneCurve(self, field)

    def _expansions_by_centre(self, point: Any) -> list[list[HNExpansion]]:
        centres = self._model.singular if point is None else [self._closed_point(point)]
        return [self._places(self._model.places_at(centre))[0].hn_expansion()._siblings() for centre in centres]

    def resolution_forest(self, embedded: bool = False) -> ResolutionForest:
        """Return the :class:`ResolutionForest` of all the singular points.

        EXAMPLES::

            sage: from sage_hn import PlaneCurve
            sage: PlaneCurve("y^2 = x^5", QQ).resolution_forest()
            Resolution forest with 2 trees, 6 vertices and 2 leaves
        """
        return ResolutionForest(self, embedded=embedded)

    @cached_property
    def _place_set(self) -> PlaceSet:
        return PlaceSet(self)

    @cached_property
    def _divisor_group(self) -> DivisorGroup:
        return DivisorGroup(self)

    @cached_property
    def _function_field(self) -> FunctionField:
        return FunctionField(self)

    @cached_property
    def _differentials(self) -> DifferentialSpace:
        return DifferentialSpace(self)

    @cached_property
    def _automorphism_group(self) -> AutomorphismGroup:
        return AutomorphismGroup(self)

    def place_set(self) -> PlaceSet:
        """Return the parent of the places."""
        return self._place_set

    def divisor_group(self) -> DivisorGroup:
        """Return the parent of the divisors."""
        return self._divisor_group

    def function_field(self) -> FunctionField:
        """Return the field of rational functions."""
        return self._function_field

    def space_of_differentials(self) -> DifferentialSpace:
        """Return the parent of the differentials."""
        return self._differentials

    def _places(self, keys: Any) -> list[Place]:
        return list(map(self._place_set._place, keys))

    def _degree_of_places(self, degree: Any) -> int:
        if not self._model.F.order:
            raise NotImplementedError(
                f"places cannot be listed over {self.base_ring()}; use places_at or a function's zeros"
            )
        return integer(degree, "the degree of a place", 1)

    def places(self, degree: Any = 1) -> list[Place]:
        """Return the places of this degree over a finite field, in the canonical order.

        EXAMPLES::

            sage: from sage_hn import PlaneCurve
            sage: C = PlaneCurve("x^3 y + y^3 + x", GF(2))
            sage: C.places()
            [Place (1 : 0 : 0), Place (0 : 1 : 0), Place (0 : 0 : 1)]
            sage: len(C.places(3))
            7
        """
        return self._places(enumeration.places(self._model, self._degree_of_places(degree)))

    def random_place(self, degree: Any = 1) -> Place:
        """Return a random place of this degree, over a finite field of any size. It need not be uniform.

        EXAMPLES::

            sage: from sage_hn import PlaneCurve
            sage: PlaneCurve("y^2 = x^5 + 1", GF(2^61 - 1)).random_place(3).degree()
            3
        """
        key = enumeration.random_place(self._model, self._degree_of_places(degree))
        if key is None:
            raise ValueError(f"the curve has no place of degree {degree}; try a higher degree")
        return self._place_set._place(key)

    def _point(self, point: ClosedPoint) -> Point:
        return Point(self._equation.chart(point.chart), *geometric_point(self._model.F, point), self)

    def _closed_point(self, point: Any) -> ClosedPoint:
        if self._ambient and not isinstance(point, Point):
            return self._ambient.places_at(point)[0].point
        point = read_point(point, self._model.F)
        local_equation(self._equation.original(), point)
        return closed_point(self._equation.chart(point._chart), point._extension, point._coordinates)

    def places_at(self, point: Any) -> list[Place]:
        """Return the places centred at a point, which may be affine or projective, and need not be rational.

        The point has the coordinates that the curve was given in. For an ideal, as :meth:`divisor`
        takes it, return all the places where it vanishes.

        EXAMPLES::

            sage: from sage_hn import PlaneCurve
            sage: PlaneCurve("y^2 = x^3 + x^2", QQ).places_at((0, 0))
            [Place (0 : 0 : 1)[0], Place (0 : 0 : 1)[1]]
        """
        if generators := generators_of(self, point):
            return self._places(ideal_places(self, generators))
        if self._ambient and not isinstance(point, Point):
            return self._places(self._ambient.places_at(point))
        return self._places(self._model.places_at(self._closed_point(point)))

    def place(self, point: Any) -> Place:
        """Return the only place centred at a point, or the only one where an ideal vanishes.

        EXAMPLES::

            sage: from sage_hn import PlaneCurve
            sage: PlaneCurve("y^2 = x^3", QQ).place((2, 2, 2))
            Place (1 : 1 : 1)
            sage: PlaneCurve("y^2 = x^3", QQ).place("(x - 2, y^2 - 8)")
            Place (x - 2, y^2 - 8) of degree 2
        """
        places = self.places_at(point)
        if len(places) > 1:
            centres = {place._written(False)[0] for place in places}
            if len(centres) > 1:
                raise ValueError(f"the ideal vanishes at {len(places)} places; use places_at(ideal) or divisor(ideal)")
            raise ValueError(f"{len(places)} branches meet at {centres.pop()}; choose one of places_at(point)")
        return places[0]

    def places_at_infinity(self) -> list[Place]:
        """Return the places on the line `Z = 0`, of all degrees. In space, these are the poles of the coordinates.

        EXAMPLES::

            sage: from sage_hn import PlaneCurve
            sage: PlaneCurve("x^2 + y^2 = 1", QQ).places_at_infinity()
            [Place (x^2 + y^2, z) of degree 2]
        """
        if self._equation.exchanged:
            raise ValueError("every place of this line is at infinity; use places() or places_at(point)")
        return self._places((self._ambient or self._model).infinite_places)

    def adjunction_divisor(self, method: str | None = None) -> Divisor:
        """Return the divisor of the conductor, from the ``"forest"`` (the default) or by ``"dedekind"``'s formula.

        EXAMPLES::

            sage: from sage_hn import PlaneCurve
            sage: C = PlaneCurve("y^8 + y + x^10 + x^3", GF(2))
            sage: C.adjunction_divisor(), C.adjunction_divisor("dedekind")
            (44*Place (0 : 1 : 0), 44*Place (0 : 1 : 0))
        """
        cycle: dict[PlaceKey, int] = self._model.adjunction
        if choice(method, ("forest", "dedekind"), "forest") == "dedekind":
            cycle = {place: self._model.branch(place).local.adjunction_by_dedekind() for place in cycle}
        return self._divisor_group._divisor(cycle)

    def canonical_divisor(self) -> Divisor:
        """Return the divisor of `dx/f_y`.

        EXAMPLES::

            sage: from sage_hn import PlaneCurve
            sage: PlaneCurve("y^8 + y + x^10 + x^3", GF(2)).canonical_divisor()
            26*Place (0 : 1 : 0)
        """
        return self._divisor_group._divisor(self._model.canonical_divisor())

    def intersection_divisor(self, form: Any) -> Divisor:
        """Return `N^*H` for a ternary form, or for the projective closure of an affine polynomial.

        EXAMPLES::

            sage: from sage_hn import PlaneCurve
            sage: C = PlaneCurve("X^3 Y + Y^3 Z + Z^3 X", GF(2))
            sage: C.intersection_divisor("X^2 Y Z")
            4*Place (1 : 0 : 0) + 5*Place (0 : 1 : 0) + 7*Place (0 : 0 : 1)
        """
        model, (polynomial, degree) = self._model, self._equation.read(form)
        if not (remainder := model.reduce(polynomial)):
            raise ValueError("the form vanishes on the whole curve")
        degree = polynomial.degree if degree is None else degree
        return self._divisor_group._divisor(
            cycle_sum(model.polynomial_divisor(remainder), model.line_at_infinity, degree)
        )

    def to_sage(self, obj: Any = None, field: Any = None) -> Any:
        """Return Sage's function field of the curve, or the image there of an object.

        INPUT:

        - ``obj`` -- a place, divisor, function or differential, or a list of them
        - ``field`` -- one of Sage's function fields with the curve's equation. The default is the
          separable one that the curve was made from, or `k(x)[y]/(f)`, or `k(y)[x]/(f)` if `f_y = 0`

        Places need Sage's maximal orders, which can take very long to find.

        EXAMPLES::

            sage: from sage_hn import PlaneCurve
            sage: C = PlaneCurve("y^2 = x^3 + 1", GF(5))
            sage: G = 3 * C.place((0, 1))
            sage: C.to_sage(G).dimension(), C.from_sage(C.to_sage(G)) == G
            (3, True)
        """
        return bridge.to_sage(self, obj, field)

    def from_sage(self, obj: Any) -> Any:
        """Return our object for a place, divisor, function or differential of Sage's, or a list of them.

        Its field may be any that was built from the curve's equation, by ``extension`` or
        by Sage's ``Curve``. Variables named as the curve's stand for those. Under other
        names, the field `k(u)[v]/(f(u, v))` has `u = x` and `v = y`.

        EXAMPLES::

            sage: from sage_hn import PlaneCurve
            sage: K.<u> = FunctionField(GF(5)); R.<V> = K[]
            sage: L.<v> = K.extension(V^2 - u^3 - 1)
            sage: C = PlaneCurve("y^2 = x^3 + 1", GF(5))
            sage: C.from_sage([v / u, (v - 1).divisor()])
            [y/x, -3*Place (0 : 1 : 0) + 3*Place (0 : 1 : 1)]
        """
        return bridge.from_sage(self, obj)


@loader("curve")
def _load(equation: tuple[Any, ...]) -> PlaneCurve:
    return PlaneCurve(Equation.from_data(equation))


@loader("curve in space")
def _load_from_space(system: tuple[Any, ...]) -> PlaneCurve:
    return PlaneCurve(System.from_data(system))
