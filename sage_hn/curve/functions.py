"""Rational functions on a curve.

A function is a quotient of two affine polynomials, each a remainder modulo the
equation. The pair is not unique, so equality multiplies across.
"""

from typing import TYPE_CHECKING, Any

from sage.all import ZZ, Fields, Infinity
from sage.arith.power import generic_power
from sage.rings.fraction_field_element import FractionFieldElement
from sage.rings.function_field.element import FunctionFieldElement
from sage.rings.ring import Field
from sage.structure.element import Expression, FieldElement
from sage.structure.parent import Parent
from sage.structure.richcmp import op_EQ, op_NE

from sage_hn.curve.parents import OnCurve
from sage_hn.curve.places import Place
from sage_hn.fields.charts import AFFINE
from sage_hn.fields.contexts import keys
from sage_hn.fields.elimination import cancel
from sage_hn.fields.polynomials import Polynomial
from sage_hn.fields.series import laurent_series, lazy_series
from sage_hn.kernel.series import Series
from sage_hn.plane.adjoints import rational_affine_centres
from sage_hn.plane.branches import PlaneBranch, cycle_sum
from sage_hn.plane.brill_noether import Sections, valuations
from sage_hn.saving import loader, saved
from sage_hn.support.display import Typeset, brief
from sage_hn.support.guard import integer, within_limit

if TYPE_CHECKING:
    from sage_hn.curve.plane_curve import PlaneCurve


class Function(FieldElement, Typeset):
    """An element of the function field of a curve.

    EXAMPLES::

        sage: from sage_hn import PlaneCurve
        sage: C = PlaneCurve("y^2 = x^3 + x", GF(5))
        sage: x, y = C.function_field().gens()
        sage: f = y^2 / x; f == x^2 + 1
        True
        sage: f.evaluate(C.place((0, 0)))
        1
    """

    def __init__(self, parent: "FunctionField", numerator: Polynomial, denominator: Polynomial) -> None:
        FieldElement.__init__(self, parent)
        self._numerator, self._denominator = numerator, denominator
        self._lowest: tuple[Polynomial, Polynomial] | None = None

    def __reduce__(self) -> tuple[Any, ...]:
        return saved("function", self.parent()._curve, self._numerator.data(), self._denominator.data())

    @property
    def _model(self) -> Any:
        return self.parent()._curve._model

    def __bool__(self) -> bool:
        return bool(self._numerator)

    def _richcmp_(self, other: "Function", op: int) -> bool:
        if op not in (op_EQ, op_NE):
            return NotImplemented
        difference = self._numerator * other._denominator - other._numerator * self._denominator
        return bool(self._model.reduce(difference)) == (op == op_NE)

    def __hash__(self) -> int:
        F = self._model.F
        if not self or self._numerator.monic().equals(self._denominator.monic()):
            ratio = self._numerator.divided_by(self._denominator.coefficients[-1:]).coefficients[-1:]
            return hash(F.box(ratio)[0]) if self else 0
        branch = self._model.branch(self._model.infinite_places[0])
        series = self._series(branch, 4)
        return hash((series.valuation, keys(branch.F, series.unit)))

    def _in_lowest_terms(self) -> tuple[Polynomial, Polynomial]:
        if self._lowest is None:
            self._lowest = cancel(self._numerator, self._denominator)
        return self._lowest

    def _written(self, typeset: bool) -> str:
        pair = self._in_lowest_terms()
        degree = max(part.degree for part in pair)
        top, bottom = (brief(self.parent()._curve._equation.as_given(part, degree), typeset) for part in pair)
        if bottom == "1":
            return top
        if typeset:
            return rf"\frac{{{top}}}{{{bottom}}}"
        top = f"({top})" if " " in top or "/" in top else top
        return f"{top}/({bottom})" if " " in bottom or "*" in bottom else f"{top}/{bottom}"

    def _repr_(self) -> str:
        return self._written(False)

    def _latex_(self) -> str:
        return self._written(True)

    def _add_(self, other: "Function") -> "Function":
        if self._denominator.equals(other._denominator):
            return self.parent()._quotient(self._numerator + other._numerator, self._denominator)
        own, foreign = cancel(self._denominator, other._denominator)
        return self.parent()._reduced(self._numerator * foreign + other._numerator * own, self._denominator * foreign)

    def _neg_(self) -> "Function":
        return self.parent()._quotient(-self._numerator, self._denominator)

    def _sub_(self, other: "Function") -> "Function":
        return self._add_(other._neg_())

    def _mul_(self, other: "Function") -> "Function":
        a, d = cancel(self._numerator, other._denominator)
        c, b = cancel(other._numerator, self._denominator)
        within_limit("degree", max(a.degree + c.degree, b.degree + d.degree), "the degree of the product")
        return self.parent()._reduced(a * c, b * d)

    def _times(self, scalar: Any) -> "Function":
        return self._mul_(self.parent()(scalar))

    def __mul__(self, other: Any) -> Any:
        # A differential multiplies itself, since an action would keep its ring of scalars alive.
        return (
            other._times(self)
            if hasattr(other, "residue") and hasattr(other, "_times")
            else FieldElement.__mul__(self, other)
        )

    def __invert__(self) -> "Function":
        if not self:
            raise ZeroDivisionError("division by a function that vanishes on the curve")
        return self.parent()._quotient(self._denominator, self._numerator)

    def _div_(self, other: "Function") -> "Function":
        return self._mul_(~other)

    def _pow_int(self, n: Any) -> "Function":
        degree = max(self._numerator.degree, self._denominator.degree)
        within_limit("degree", abs(int(n)) * degree, "the degree of the power")
        return generic_power(self, n)

    def _form(self, part: int) -> Any:
        pair = self._in_lowest_terms()
        return pair[part].to_sage(self.parent()._curve._equation.form_ring, max(p.degree for p in pair))

    def numerator(self) -> Any:
        """Return a ternary form, which over :meth:`denominator` gives the function.

        EXAMPLES::

            sage: from sage_hn import PlaneCurve
            sage: x, y = PlaneCurve("y^2 = x^3 + x", GF(5)).function_field().gens()
            sage: f = x^2 / (y + 1)
            sage: f.numerator(), f.denominator()
            (x^2, y*z + z^2)
        """
        return self._form(0)

    def denominator(self) -> Any:
        """Return a ternary form of the degree of :meth:`numerator`, which is not zero on the curve."""
        return self._form(1)

    def _series(self, branch: PlaneBranch, length: int) -> Series:
        return branch.series(self._numerator, length).over(branch.series(self._denominator, length))

    def _key_of(self, place: Place) -> Any:
        return self.parent()._curve.place_set()._key_of(place)

    def valuation(self, place: Place) -> Any:
        """Return the order of the function at the place.

        EXAMPLES::

            sage: from sage_hn import PlaneCurve
            sage: C = PlaneCurve("y^2 = x^3", GF(5))
            sage: x, y = C.function_field().gens()
            sage: (y/x).valuation(C.place((0, 0)))
            1
        """
        key = self._key_of(place)
        if not self:
            return Infinity
        (top,), (bottom,) = (valuations(self._model, part, [key]) for part in (self._numerator, self._denominator))
        return ZZ(top - bottom)

    def evaluate(self, place: Place) -> Any:
        """Return the value in the residue field of the place, which must not be a pole.

        EXAMPLES::

            sage: from sage_hn import PlaneCurve
            sage: C = PlaneCurve("y^2 = x^3 + x^2", GF(5))
            sage: x, y = C.function_field().gens()
            sage: [(y/x).evaluate(P) for P in C.places_at((0, 0))]
            [1, 4]
            sage: x.evaluate(C.place((0, 1, 0)))
            Traceback (most recent call last):
            ...
            ValueError: the function has a pole of order 2 at Place (0 : 1 : 0)
        """
        key, model = self._key_of(place), self._model
        if key.degree == 1 and key.point.chart == AFFINE:
            centre = rational_affine_centres(model, [key])
            top, bottom = (model.F.box(part.values(*centre))[0] for part in (self._numerator, self._denominator))
            if bottom:
                return top / bottom
        branch = model.branch(key)
        if not self:
            return branch.F.field.zero()
        series = self._series(branch, 1)
        if series.valuation < 0:
            raise ValueError(f"the function has a pole of order {-series.valuation} at {place}")
        return branch.F.box(series.window(0, 1))[0]

    def expansion(self, place: Place, prec: Any = None) -> Any:
        """Return the Laurent series at the place up to `O(t^{prec})`, or a lazy series without ``prec``.

        EXAMPLES::

            sage: from sage_hn import PlaneCurve
            sage: C = PlaneCurve("y^2 = x^3 + 1", QQ)
            sage: x, y = C.function_field().gens()
            sage: x.expansion(C.place((0, 1, 0)), 10)
            t^-2 - t^4 + O(t^10)
        """
        branch = self._model.branch(self._key_of(place))
        F = branch.F
        if prec is not None:
            prec = integer(prec, "the precision")
            start = min(self.valuation(place), prec)
            known = F.box(self._series(branch, int(prec - start)).unit) if start < prec else []
            return laurent_series(F.field, known, start, prec)
        if not self:
            return lazy_series(F.field, lambda n: F.field.zero())
        series = self._series(branch, 1)

        def coefficient(n: int) -> Any:
            nonlocal series
            if n >= series.precision:
                series = self._series(branch, max(n + 1 - series.valuation, 2 * series.length))
            return F.box(series.window(n, n + 1))[0]

        return lazy_series(F.field, coefficient, series.valuation)

    def divisor(self) -> Any:
        """Return the divisor of the zeros less that of the poles.

        EXAMPLES::

            sage: from sage_hn import PlaneCurve
            sage: x, y = PlaneCurve("y^2 = x^3 + 1", GF(5)).function_field().gens()
            sage: (y - 1).divisor()
            -3*Place (0 : 1 : 0) + 3*Place (0 : 1 : 1)
            sage: (y - 1).zeros(), (y - 1).poles()
            ([Place (0 : 1 : 1)], [Place (0 : 1 : 0)])
            sage: (y - 1).divisor_of_zeros() - (y - 1).divisor_of_poles() == (y - 1).divisor()
            True
        """
        if not self:
            raise ValueError("the zero function has no divisor")
        top, bottom = map(self._model.polynomial_divisor, self._in_lowest_terms())
        return self.parent()._curve.divisor_group()._divisor(cycle_sum(top, bottom, -1))

    def divisor_of_zeros(self) -> Any:
        """Return the positive part of the divisor."""
        return self.divisor().numerator()

    def divisor_of_poles(self) -> Any:
        """Return the negative part of the divisor, as an effective divisor."""
        if not self:
            raise ValueError("the zero function has no divisor")
        # The numerator's own zeros are not needed, and can have a high degree.
        model, (top, bottom) = self._model, self._in_lowest_terms()
        below = model.polynomial_divisor(bottom)
        places = list({*below, *model.infinite_places})
        orders = {P: below.get(P, 0) - order for P, order in zip(places, valuations(model, top, places))}
        return self.parent()._curve.divisor_group()._divisor({P: n for P, n in orders.items() if n > 0})

    def zeros(self) -> list[Place]:
        """Return the places where the function vanishes."""
        return self.divisor_of_zeros().support()

    def poles(self) -> list[Place]:
        """Return the places where the function has a pole."""
        return self.divisor_of_poles().support()

    def derivative(self) -> "Function":
        """Return the derivative with respect to `x`, which must not be a `p`-th power on the curve.

        EXAMPLES::

            sage: from sage_hn import PlaneCurve
            sage: x, y = PlaneCurve("y^2 + y = x^3", GF(2)).function_field().gens()
            sage: y.derivative()
            x^2
        """
        if not (dx := self.parent().gen(0).differential()):
            raise ValueError("dx is zero on this curve; divide the differential by that of y")
        return self.differential() / dx

    def differential(self) -> Any:
        """Return the differential of the function.

        EXAMPLES::

            sage: from sage_hn import PlaneCurve
            sage: x, y = PlaneCurve("y^2 = x^3 + 1", QQ).function_field().gens()
            sage: 2 * y * y.differential() == 3 * x^2 * x.differential()
            True
        """
        f_x, f_y = self._model.partials
        top, bottom = self._numerator, self._denominator
        d_top, d_bottom = (h_x * f_y - h_y * f_x for h_x, h_y in (top.derivatives(), bottom.derivatives()))
        coefficient = self.parent()._reduced(d_top * bottom - top * d_bottom, bottom * bottom)
        return self.parent()._curve.space_of_differentials()._times_standard(coefficient)


class FunctionField(OnCurve, Field):
    """The field of rational functions on a curve.

    It takes polynomials and fractions in the curve's variables. Methods of the
    curve that Sage's function fields have, such as ``genus`` and ``places``, work
    on it too.

    EXAMPLES::

        sage: from sage_hn import PlaneCurve
        sage: R.<x, y> = GF(5)[]
        sage: K = PlaneCurve(y^2 - x^3 - x).function_field()
        sage: K(y^2 / x) == K(x^2 + 1), K.genus()
        (True, 1)
    """

    Element = Function
    _accessor, _title, _symbol = "function_field", "Function field", "K"

    def __init__(self, curve: "PlaneCurve") -> None:
        self._curve = curve
        Field.__init__(self, curve.base_ring(), curve._equation.names[:2], category=Fields().Infinite())
        self._take_scalars(ZZ, curve.base_ring())

    def _quotient(self, numerator: Polynomial, denominator: Polynomial) -> Function:
        """The quotient of two remainders."""
        return self.element_class(self, numerator, denominator)

    def _reduced(self, numerator: Polynomial, denominator: Polynomial) -> Function:
        numerator, denominator = map(self._curve._model.reduce, (numerator, denominator))
        if not denominator:
            raise ZeroDivisionError("the denominator vanishes on the curve")
        return self._quotient(numerator, denominator)

    def _members(self, functions: Sections) -> list[Function]:
        return [self._quotient(numerator, functions.denominator) for numerator in functions.numerators.members()]

    def _element_constructor_(self, value: Any, denominator: Any = 1) -> Function:
        if isinstance(value, Function):
            self._require_same_curve(value)
            return self._quotient(value._numerator, value._denominator) / self(denominator)
        if isinstance(value, FunctionFieldElement):
            return self._curve.from_sage(value) / self(denominator)
        if isinstance(value, (FractionFieldElement, Expression)) and denominator == 1:
            value, denominator = value.numerator(), value.denominator()
        (top, top_degree), (bottom, bottom_degree) = map(self._curve._equation.read, (value, denominator))
        if self._curve._equation.projective and top and (top_degree or 0) != (bottom_degree or 0):
            raise ValueError(
                f"a function is a quotient of forms of one degree, not {top_degree or 0} and {bottom_degree or 0}"
            )
        return self._reduced(top, bottom)

    def _coerce_map_from_(self, other: Any) -> bool:
        if self == other or self.base_ring().has_coerce_map_from(other):
            return True
        equation = self._curve._equation
        polynomials = isinstance(other, Parent) and hasattr(other, "monomial") and not equation.projective
        return polynomials and equation.affine_ring.has_coerce_map_from(other)

    def _an_element_(self) -> Function:
        return sum(self.gens(), self.one())

    def some_elements(self) -> list[Function]:
        x, y = self.gens()
        return [self.zero(), self.one(), x, y, x * y + 1, *(~f for f in (x, y) if f)]

    def characteristic(self) -> Any:
        return self.base_ring().characteristic()

    def constant_base_field(self) -> Any:
        """Return the field of the curve."""
        return self.base_ring()

    constant_field = constant_base_field

    def ngens(self) -> int:
        return 2

    def gen(self, n: int | None = None) -> Function:
        """Return `x = X/Z` for 0 and `y = Y/Z` for 1. The default is `y`, Sage's generator over `k(x)`."""
        F = self._curve._model.F
        return self._reduced(Polynomial.term(F, *[(1, 0), (0, 1)][1 if n is None else n]), Polynomial.term(F))

    def gens(self) -> tuple[Function, Function]:
        """Return the functions `x` and `y`."""
        return self.gen(0), self.gen(1)

    def genus(self) -> Any:
        """Return the genus of the curve."""
        return self._curve.genus()

    def places(self, degree: Any = 1) -> list[Place]:
        """Return the curve's places of this degree."""
        return self._curve.places(degree)

    def places_finite(self, degree: Any = 1) -> list[Place]:
        """Return the places of this degree that are not poles of `x`."""
        poles = set(self.places_infinite(degree))
        return [place for place in self.places(degree) if place not in poles]

    def places_infinite(self, degree: Any = 1) -> list[Place]:
        """Return the poles of `x` of this degree."""
        return [P for P in self._curve.places_at_infinity() if P.degree() == degree and self.gen(0).valuation(P) < 0]

    def place_set(self) -> Any:
        """Return the parent of the places."""
        return self._curve.place_set()

    def divisor_group(self) -> Any:
        """Return the parent of the divisors."""
        return self._curve.divisor_group()

    def space_of_differentials(self) -> Any:
        """Return the parent of the differentials."""
        return self._curve.space_of_differentials()


@loader("function")
def _load(curve: "PlaneCurve", numerator: tuple[Any, ...], denominator: tuple[Any, ...]) -> Function:
    F = curve._model.F
    return curve.function_field()._quotient(Polynomial.from_data(F, numerator), Polynomial.from_data(F, denominator))
