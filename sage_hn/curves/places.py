"""Places: the rational branches of a curve. A place holds only its key, from ``engine.riemann_roch.plane_branch``."""

import operator
from typing import TYPE_CHECKING, Any

from sage.all import ZZ, Sets
from sage.structure.element import Element
from sage.structure.parent import Parent
from sage.structure.richcmp import richcmp

from sage_hn.curves.local_rings import ValuationRing
from sage_hn.curves.parents import OnCurve
from sage_hn.engine.algebra.fields import from_keys
from sage_hn.engine.algebra.inclusions import partial_map
from sage_hn.engine.algebra.polynomials import exponents
from sage_hn.engine.algebra.residue_fields import carried, residue_field
from sage_hn.engine.riemann_roch import weierstrass
from sage_hn.engine.riemann_roch.brill_noether import lift_residue, uniformizer
from sage_hn.engine.riemann_roch.charts import AFFINE
from sage_hn.engine.riemann_roch.closed_points import ClosedPoint, closed_point, point_equations
from sage_hn.engine.riemann_roch.plane_branch import PlaceKey, PlaneBranch
from sage_hn.saving import loader, saved
from sage_hn.semigroups.numerical import NumericalSemigroup, from_gaps
from sage_hn.singularities.expansion import HNExpansion, expansions_at
from sage_hn.singularities.point import Point
from sage_hn.support.display import Typeset, brief, excerpt
from sage_hn.support.guard import choice, integer

if TYPE_CHECKING:
    from sage_hn.curves.plane_curve import PlaneCurve

ROUTES = ("adjoints", "triangulation")


def key_data(key: PlaceKey) -> tuple[Any, ...]:
    return key.degree, tuple(key.point), key.number


def key_from_data(data: tuple[Any, ...]) -> PlaceKey:
    return PlaceKey(data[0], ClosedPoint(*data[1]), data[2])


class Place(Element, Typeset):
    """A place of a curve. Sums and multiples of places are divisors.

    A place prints as its centre, or as the centre's ideal if that is not rational, with
    the number of the branch where several meet. Places compare in the canonical order.

    EXAMPLES::

        sage: from sage_hn import PlaneCurve
        sage: C = PlaneCurve("y^2 = x^3 + x^2", GF(5))
        sage: P, Q = C.places_at((0, 0)); P
        Place (0 : 0 : 1)[0]
        sage: 3*P - Q
        3*Place (0 : 0 : 1)[0] - Place (0 : 0 : 1)[1]
        sage: P.curve() is C and P.function_field() is C.function_field()
        True
    """

    def __init__(self, parent: "PlaceSet", key: PlaceKey) -> None:
        Element.__init__(self, parent)
        self._key = key

    def __reduce__(self) -> tuple[Any, ...]:
        return saved("place", self.curve(), key_data(self._key))

    def __hash__(self) -> int:
        return hash(self._key)

    def _richcmp_(self, other: "Place", op: int) -> bool:
        return richcmp(self._key, other._key, op)

    def _written(self, typeset: bool) -> tuple[str, str]:
        """The centre, and the number of the branch if there are several."""
        curve, point = self.curve(), self._key.point
        if curve._ambient:
            return curve._ambient.written(self._key, typeset)
        number = str(self._key.number) if len(curve._model.places_at(point)) > 1 else ""
        if point.degree == 1:
            return self.center()._latex_() if typeset else repr(self.center()), number
        # Coordinates would not tell such points apart, as they lie in different fields of one name.
        equation, (first, second) = curve._equation, point_equations(curve._model.F, point)
        if point.chart == AFFINE:
            ideal = [equation.as_given(first), equation.as_given(second)]
        else:
            i = exponents(first.monomials)[0]
            ideal = [first.with_exponents(i, point.degree - i).to_sage(equation.form_ring, point.degree)]
            ideal.append(equation.form_ring.gen(2))
        return f"({', '.join(brief(generator, typeset) for generator in ideal)})", number

    def _repr_(self) -> str:
        centre, number = self._written(False)
        degree = f" of degree {self._key.degree}" if self._key.degree > 1 else ""
        return f"Place {centre}{f'[{number}]' if number else ''}{degree}"

    def _latex_(self) -> str:
        centre, number = self._written(True)
        degree = f"^{{({self._key.degree})}}" if self._key.degree > 1 else ""
        return f"P_{{{centre}{f',{number}' if number else ''}}}{degree}"

    def __add__(self, other: Any) -> Any:
        return self.divisor() + other

    def __radd__(self, other: Any) -> Any:
        return other + self.divisor()

    def __sub__(self, other: Any) -> Any:
        return self.divisor() - other

    def __rsub__(self, other: Any) -> Any:
        return other - self.divisor()

    def __neg__(self) -> Any:
        return self.divisor(-1)

    def __mul__(self, n: Any) -> Any:
        return self.divisor(n)

    __rmul__ = _times = __mul__

    def _branch(self) -> PlaneBranch:
        return self.curve()._model.branch(self._key)

    def _require_rational(self, purpose: str) -> None:
        if self._key.degree > 1:
            raise ValueError(f"{purpose} needs a rational place, and {self} is not; use base_extend to split it")

    def curve(self) -> "PlaneCurve":
        """Return the curve that the place lies on."""
        return self.parent()._curve

    def function_field(self) -> Any:
        """Return the function field of its curve."""
        return self.curve().function_field()

    def degree(self) -> Any:
        """Return the degree of the residue field over the base field.

        EXAMPLES::

            sage: from sage_hn import PlaneCurve
            sage: PlaneCurve("y^2 + x^2 = x^3", GF(3)).place((0, 0)).degree()
            2
        """
        return ZZ(self._key.degree)

    def center(self) -> Point:
        """Return the point of the plane that the place lies over.

        EXAMPLES::

            sage: from sage_hn import PlaneCurve
            sage: PlaneCurve("y^2 = x^3 + 1", GF(5)).places()[0].center()
            (0 : 1 : 0)
        """
        return self.curve()._point(self._key.point)

    def residue_field(self, name: str | None = None) -> tuple[Any, Any, Any]:
        """Return, as Sage does, the residue field, a map that lifts its elements to functions, and evaluation.

        The curve's field coerces into the residue field. If that is larger, ``name`` names its generator.

        EXAMPLES::

            sage: from sage_hn import PlaneCurve
            sage: C = PlaneCurve("y^2 + x^2 = x^3", GF(3))
            sage: k, lift, evaluate = C.place((0, 0)).residue_field(); k
            Finite Field in z2 of size 3^2
            sage: x, y = C.function_field().gens()
            sage: evaluate(y/x)^2, evaluate(lift(k.gen()))
            (2, z2)
        """
        field, functions = residue_field(self._branch().extension, name), self.function_field()
        return (
            field,
            partial_map(field, functions, self._lift),
            partial_map(functions, field, lambda f: carried(f.evaluate(self), field)),
        )

    def _lift(self, value: Any) -> Any:
        branch = self._branch()
        functions = lift_residue(self.curve()._model, self._key, branch.F.unbox([carried(value, branch.F.field)]))
        return self.function_field()._members(functions)[0]

    def valuation_ring(self) -> ValuationRing:
        """Return the ring of the functions that have no pole here.

        EXAMPLES::

            sage: from sage_hn import PlaneCurve
            sage: P = PlaneCurve("y^2 = x^3", QQ).place((0, 0))
            sage: P.function_field()("y/x") in P.valuation_ring()
            True
        """
        return ValuationRing(self)

    def is_infinite_place(self) -> bool:
        """Tell whether it is a pole of `x`. A place on the line at infinity need not be one."""
        return self.function_field().gen(0).valuation(self) < 0

    def _minimal_polynomial(self, function: Any) -> list[Any]:
        """The coefficients of that of a function's value. They are those of 0 at a pole."""
        branch, F = self._branch(), self.curve()._model.F
        value = function.evaluate(self) if function.valuation(self) >= 0 else 0
        # The first rule of the point (value, 0) is that polynomial.
        rule = closed_point(AFFINE, branch.extension, branch.F.unbox([value, 0])).u_rule
        return [*F.box(F.negative(from_keys(F, rule))), F.field.one()]

    def _below(self, function: Any, base: Any) -> Any:
        """The place under it of one of Sage's rational function fields, whose generator is the function."""
        if function.valuation(self) < 0:
            return base.maximal_order_infinite().ideal(~base.gen()).place()
        return base.maximal_order().ideal(base(base.field().ring()(self._minimal_polynomial(function)))).place()

    def place_below(self) -> Any:
        """Return the place of Sage's `k(x)` that it lies over.

        EXAMPLES::

            sage: from sage_hn import PlaneCurve
            sage: P = PlaneCurve("x y = 1", GF(5)).place((0, 1, 0))
            sage: P.place_below(), P.relative_degree(), P.is_infinite_place()
            (Place (x), 1, False)
        """
        return self._below(self.function_field().gen(0), self.curve().rational_function_field())

    def relative_degree(self) -> Any:
        """Return the degree of the residue field over that of :meth:`place_below`."""
        return self.degree() // (len(self._minimal_polynomial(self.function_field().gen(0))) - 1)

    def local_uniformizer(self) -> Any:
        """Return a function of order one at the place.

        EXAMPLES::

            sage: from sage_hn import PlaneCurve
            sage: P = PlaneCurve("y^8 + y + x^10 + x^3", GF(2)).place((0, 1, 0))
            sage: P.local_uniformizer().valuation(P)
            1
        """
        return self.function_field()._members(uniformizer(self.curve()._model, self._key))[0]

    def divisor(self, multiplicity: Any = 1) -> Any:
        """Return this multiple of the place.

        EXAMPLES::

            sage: from sage_hn import PlaneCurve
            sage: PlaneCurve("y^2 = x^3 + 1", GF(5)).place((0, 1)).divisor(3)
            3*Place (0 : 1 : 1)
        """
        n = integer(multiplicity, "the multiplicity of a place")
        return self.curve().divisor_group()._divisor({self._key: n} if n else {})

    def hn_expansion(self) -> HNExpansion:
        """Return the Hamburger-Noether expansion of the branch.

        EXAMPLES::

            sage: from sage_hn import PlaneCurve
            sage: PlaneCurve("y^8 + y + x^10 + x^3", GF(8)).place((0, 1, 0)).hn_expansion().rows()
            [Z_-1 = Z_0^5 + Z_0^19 + Z_0^22*Z_1]
        """
        equation, branch = self.curve()._equation, self._branch()
        if equation.exchanged:
            return expansions_at(equation.original(), self.center())[0]
        return HNExpansion(equation, Point(branch.chart, branch.to_centre, branch.local.germ.centre), branch.local)

    def parametrization(self, prec: Any = None) -> tuple[Any, Any]:
        """Return the Laurent series of `x` and `y` up to `O(t^{prec})`, or lazy series without ``prec``.

        The local parameter `t` is the last variable of the expansion.

        EXAMPLES::

            sage: from sage_hn import PlaneCurve
            sage: P = PlaneCurve("x^3 y + y^3 + x", GF(2)).place((0, 0))
            sage: P.parametrization(12)
            (t^3 + t^10 + O(t^12), t + O(t^12))
            sage: P.parametrization()[0][24]
            0
        """
        x, y = self.function_field().gens()
        return x.expansion(self, prec), y.expansion(self, prec)

    def gaps(self, method: str | None = None) -> list[Any]:
        """Return the pole orders that no function has whose only pole is this rational place.

        At a place of higher degree they are, as in Sage, those of each point over it.
        ``method`` is ``"adjoints"``, the default, or ``"triangulation"``: the two
        routes of the paper's section 5.

        EXAMPLES::

            sage: from sage_hn import PlaneCurve
            sage: P = PlaneCurve("x^3 y + y^3 + x", GF(2)).place((0, 0))
            sage: P.gaps(), P.gaps("triangulation")
            ([1, 2, 4], [1, 2, 4])
            sage: P.curve().places(2)[0].gaps()
            [1, 2, 3]
        """
        model, by_adjoints = self.curve()._model, choice(method, ROUTES, "adjoints") == "adjoints"
        if by_adjoints:
            return [ZZ(gap) for gap in weierstrass.gaps(model, self._key)]
        self._require_rational("a Weierstrass semigroup")
        orders = weierstrass.triangulate(model, self._key, {}, 2 * model.genus)[0]
        return [ZZ(gap) for gap in sorted(set(range(2 * model.genus)) - set(orders))]

    def weierstrass_semigroup(self, method: str | None = None) -> NumericalSemigroup:
        """Return the semigroup of the pole orders at this rational place. ``method`` is as for :meth:`gaps`.

        EXAMPLES::

            sage: from sage_hn import PlaneCurve
            sage: PlaneCurve("y^8 + y + x^10 + x^3", GF(8)).place((0, 1, 0)).weierstrass_semigroup()
            Numerical semigroup generated by 8, 10, 12, 13
        """
        self._require_rational("a Weierstrass semigroup")
        return from_gaps(self.gaps(method))

    def weierstrass_functions(self, m: Any, method: str | None = None) -> dict[Any, Any]:
        """Return a dictionary from each non-gap `l \\le m` to a function whose only pole is `l` times this place.

        With ``"triangulation"``, the default, the series of `f_l` starts with `t^{-l}`
        and has no term at a smaller non-gap. ``"adjoints"`` follows theorem 5.3.

        EXAMPLES::

            sage: from sage_hn import PlaneCurve
            sage: PlaneCurve("x^3 y + y^3 + x", GF(2)).place((0, 0)).weierstrass_functions(7)
            {0: 1, 3: 1/x, 5: y/x^2, 6: 1/x^2, 7: (x^3 + y^2)/x^3}
        """
        self._require_rational("a Weierstrass semigroup")
        model, m = self.curve()._model, integer(m, "the largest pole order")
        if m < 0:
            return {}
        if choice(method, ROUTES, "triangulation") == "adjoints":
            orders, functions = weierstrass.functions_by_adjoints(model, self._key, m)
        else:
            orders, functions = weierstrass.triangulate(model, self._key, {}, m)
        return dict(zip(map(ZZ, orders), self.function_field()._members(functions)))


class PlaceSet(OnCurve, Parent):
    """The set of the places of a curve.

    EXAMPLES::

        sage: from sage_hn import PlaneCurve
        sage: PlaneCurve("y^2 = x^3 + 1", GF(5)).place_set()
        Set of places of the plane curve -x^3 + y^2 - 1 = 0 over Finite Field of size 5
    """

    Element = Place
    _accessor, _title, _symbol = "place_set", "Set of places", r"\operatorname{Places}"

    def __init__(self, curve: "PlaneCurve") -> None:
        self._curve = curve
        Parent.__init__(self, category=Sets())
        # A sum of places may start from Sage's 0.
        self._take_scalars(ZZ, operations=(operator.mul, operator.add, operator.sub))

    def _place(self, key: PlaceKey) -> Place:
        return self.element_class(self, key)

    def _key_of(self, place: Any) -> PlaceKey:
        """The key of a place, which must lie on this curve."""
        if not isinstance(place, Place):
            raise TypeError(f"{excerpt(place)} is not a place; get one from the curve's place() or places()")
        if place.parent() is not self:
            self._require_same_curve(place)
        return place._key

    def _element_constructor_(self, place: Any) -> Place:
        return self._place(self._key_of(place))

    def _coerce_map_from_(self, other: Any) -> bool:
        return self == other

    def _an_element_(self) -> Place:
        return self._place(self._curve._model.infinite_places[0])


@loader("place")
def _load(curve: "PlaneCurve", data: tuple[Any, ...]) -> Place:
    return curve.place_set()._place(key_from_data(data))
