"""The everyday methods of Sage's function fields, which a curve has too. The base field is k(x)."""

from typing import Any

from sage.all import ZZ, FunctionField, Hom, PolynomialRing, Sets
from sage.categories.map import Map
from sage.misc.randstate import seed

from sage_hn.curves.constant_extension import ConstantExtension
from sage_hn.curves.local_rings import Completion
from sage_hn.curves.parents import Derived
from sage_hn.curves.places import Place
from sage_hn.curves.subjects import Subject
from sage_hn.engine.algebra.fields import Array
from sage_hn.engine.algebra.polynomials import Polynomial
from sage_hn.engine.kernel.interrupts import shielded
from sage_hn.engine.riemann_roch.enumeration import random_place
from sage_hn.engine.riemann_roch.quotients import extents
from sage_hn.support.display import excerpt


class HigherDerivation(Derived, Map):
    """Hasse's derivatives: ``derive(f, i, separating_element)`` is ``f.higher_derivative(i, separating_element)``."""

    def __init__(self, field: Any) -> None:
        self._origin = field.curve(), "higher_derivation", ()
        Map.__init__(self, Hom(field, field, Sets()))

    def _repr_type(self) -> str:
        return "Higher derivation"

    def _latex_(self) -> str:
        return "D^{(i)}"

    def _call_with_args(self, function: Any, args: Any = (), kwds: Any = None) -> Any:
        return function.higher_derivative(*args, **(kwds or {}))


class FieldMethods(Subject):
    """Methods of both a curve and its function field, which is an extension of `k(x)`.

    EXAMPLES::

        sage: from sage_hn import PlaneCurve
        sage: K = PlaneCurve("y^2 = x^3 + x", GF(5)).function_field()
        sage: K.constant_base_field() is K.exact_constant_field()[0], K.polynomial_ring().gen()
        (True, y)
        sage: K.places_infinite(), len(K.places_finite()), K.get_place(2).degree()
        ([Place (0 : 1 : 0)], 3, 2)
        sage: K.residue_field(K.get_place(2), "b")[0], K.completion(K.places()[0])("x").valuation()
        (Finite Field in b of size 5^2, -2)
        sage: K.basis_of_holomorphic_differentials(), K.space_of_holomorphic_differentials()[0].dimension()
        ([(2/y) d(x)], 1)
        sage: len(K.extension_constant_field(GF(25)).top().places())
        32
    """

    def _equation_over_x(self) -> Polynomial:
        if not extents(self._curve._model.equation)[1]:
            raise ValueError("x is constant on this line, so its field is no extension of k(x); exchange the variables")
        return self._curve._model.equation

    @shielded
    def _in_base(self, coefficients: Array) -> Any:
        """The element of k(x) that a dense polynomial is."""
        base = self.rational_function_field()
        return base(base.field().ring()(self._curve._model.F.box(coefficients)))

    def _coefficients(self, polynomial: Polynomial) -> list[Any]:
        """Those of the powers of y, in k(x)."""
        return list(map(self._in_base, polynomial.dense()))

    def constant_base_field(self) -> Any:
        """Return the field of the curve."""
        return self._curve.base_ring()

    constant_field = constant_base_field

    def exact_constant_field(self, name: str = "t") -> tuple[Any, Any]:
        """Return the field of the curve, which is algebraically closed in the function field, and its embedding."""
        return self.constant_field(), self._curve.function_field().coerce_map_from(self.constant_field())

    def is_global(self) -> bool:
        """Tell whether the field of the curve is finite."""
        return self.constant_field().is_finite()

    def rational_function_field(self) -> Any:
        """Return Sage's field `k(x)`. It coerces into the function field, and holds norms and traces.

        EXAMPLES::

            sage: from sage_hn import PlaneCurve
            sage: K = PlaneCurve("x y^2 = x^3 + 1", GF(5)).function_field()
            sage: K.rational_function_field(), K.polynomial(), K.degree()
            (Rational function field in x over Finite Field of size 5, x*y^2 + 4*x^3 + 4, 2)
            sage: K.rational_function_field().gen() * K.primitive_element(), K.is_separable(), K.is_global()
            (x*y, True, True)
        """
        self._equation_over_x()
        return FunctionField(self.constant_field(), self._curve._equation.chart_names[0])

    def polynomial_ring(self) -> Any:
        """Return the ring `k(x)[y]`."""
        return PolynomialRing(self.rational_function_field(), self._curve._equation.chart_names[1])

    def polynomial(self) -> Any:
        """Return the equation as a polynomial in `y` over `k(x)`. As in Sage, it need not be monic."""
        ring, source = self.polynomial_ring(), self._curve._sage_field
        if (
            source is not None
            and source.base_field() is ring.base_ring()
            and source.variable_name() == ring.variable_name()
        ):
            return ring(source.polynomial().list())
        return ring(self._coefficients(self._curve._equation.polynomial))

    def primitive_element(self) -> Any:
        """Return `y`, which generates the function field over `k(x)`."""
        return self._curve.function_field().gen()

    def is_separable(self, base: Any = None) -> bool:
        """Tell whether the function field is separable over `k(x)`: whether `dx` is not zero."""
        return self._curve.function_field()._is_base(base) or bool(self._equation_over_x().derivatives()[1])

    def different(self) -> Any:
        """Return the different of the function field over `k(x)`.

        EXAMPLES::

            sage: from sage_hn import PlaneCurve
            sage: PlaneCurve("y^2 + y = x^5", GF(2)).different()
            6*Place (0 : 1 : 0)
        """
        if not self.is_separable():
            raise ValueError("the function field is inseparable over k(x); use its separable_model()")
        x = self._curve.function_field().gen(0)
        return x.differential().divisor() + 2 * x.divisor_of_poles()

    def places_above(self, p: Any) -> tuple[Place, ...]:
        """Return the places over a place of Sage's `k(x)`.

        EXAMPLES::

            sage: from sage_hn import PlaneCurve
            sage: C = PlaneCurve("y^2 = x^3 + 1", GF(5))
            sage: P, = C.places_above((C.rational_function_field().gen() - 1).zeros()[0])
            sage: P, P.place_below(), P.relative_degree(), P.is_infinite_place()
            (Place (x - 1, y^2 - 2) of degree 2, Place (x + 4), 2, False)
        """
        if not hasattr(p, "place_below") and getattr(p, "function_field", None):
            base = p.function_field()
            if base is self.rational_function_field():
                return tuple(self._curve.function_field()(~p.local_uniformizer()).poles())
        raise TypeError(f"{excerpt(p)} is not a place of rational_function_field()")

    def places_finite(self, degree: Any = 1) -> list[Place]:
        """Return the places of this degree that are not poles of `x`."""
        poles = set(self.places_infinite(degree))
        return [place for place in self._curve.places(degree) if place not in poles]

    def places_infinite(self, degree: Any = 1) -> list[Place]:
        """Return the poles of `x` of this degree."""
        places = self._curve._places(self._curve._model.infinite_places)
        return [P for P in places if P.degree() == degree and P.is_infinite_place()]

    def get_place(self, degree: Any) -> Place | None:
        """Return a place of this degree, the same at each call, or ``None`` if there is none."""
        with seed(0):
            key = random_place(self._curve._model, self._curve._degree_of_places(degree))
        return None if key is None else self._curve.place_set()._place(key)

    def residue_field(self, place: Place, name: str | None = None) -> tuple[Any, Any, Any]:
        """Return the residue field of the place, a lift to functions, and evaluation."""
        return self._curve.place_set()(place).residue_field(name)

    def completion(self, place: Place, name: str | None = None, prec: Any = None, gen_name: str | None = None) -> Any:
        """Return the map to Laurent series in ``name``, which stands for the place's ``local_uniformizer()``.

        A series has ``prec`` terms, by default 20, or is lazy if that is infinite. ``gen_name`` names the
        generator of the residue field.
        """
        return Completion(self._curve.place_set()(place), name, prec, gen_name)

    def hilbert_symbol(self, a: Any, b: Any, P: Place) -> Any:
        """Return 1 if `z^2 = ax^2 + by^2` has a point over the completion, -1 if not, and 0 if `ab = 0`.

        The field must be finite, and of odd order.

        EXAMPLES::

            sage: from sage_hn import PlaneCurve
            sage: C = PlaneCurve("y^2 = x^3 + 1", GF(5))
            sage: C.hilbert_symbol("x", 2, C.place((0, 1))), C.hilbert_symbol("x", -1, C.place((0, 1)))
            (-1, 1)
        """
        model, field = self._curve._model, self._curve.function_field()
        if not model.F.order % 2:
            raise NotImplementedError("the Hilbert symbol needs a finite field of odd order")
        a, b, branch = field(a), field(b), field.place_set()(P)._branch()
        if not a or not b:
            return ZZ.zero()
        first, second = a._series(branch, 1), b._series(branch, 1)
        (c,), (d,), v, w = (
            branch.F.box(first.unit),
            branch.F.box(second.unit),
            first.valuation % 2,
            second.valuation % 2,
        )
        return ZZ(1 if ((-1) ** (v * w) * c**w * d**v).is_square() else -1)

    def higher_derivation(self) -> HigherDerivation:
        """Return the map that takes a function and an order to Hasse's derivative.

        EXAMPLES::

            sage: from sage_hn import PlaneCurve
            sage: PlaneCurve("y^2 + y = x^3", GF(2)).higher_derivation()("x^6", 4)
            x^2
        """
        return HigherDerivation(self._curve.function_field())

    def extension_constant_field(self, k: Any) -> ConstantExtension:
        """Return the extension by a larger field of constants, which is given as for ``base_extend``."""
        return ConstantExtension(self._curve, k)

    def basis_of_holomorphic_differentials(self) -> list[Any]:
        """Return a basis of the differentials that have no pole."""
        return self._curve.divisor_group().zero().basis_differential_space()

    basis_of_differentials_of_first_kind = basis_of_holomorphic_differentials

    def space_of_holomorphic_differentials(self) -> tuple[Any, Any, Any]:
        """Return a vector space, the map from it to the differentials that have no pole, and its inverse."""
        return self._curve.divisor_group().zero().differential_space()

    space_of_differentials_of_first_kind = space_of_holomorphic_differentials
