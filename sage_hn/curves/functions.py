"""Rational functions on a curve.

A function is a quotient of two affine polynomials, each a remainder modulo the
equation. The pair is not unique, so equality multiplies across. Arithmetic looks
for a smaller pair whenever the number of terms has doubled, and so does printing.
"""

from typing import TYPE_CHECKING, Any

import numpy as np
from sage.all import ZZ, Infinity, PolynomialRing, Sequence
from sage.arith.power import generic_power
from sage.structure.element import FieldElement
from sage.structure.richcmp import op_EQ, op_NE

from sage_hn import limits
from sage_hn.curves.function_algebra import FunctionAlgebra
from sage_hn.curves.places import Place
from sage_hn.engine.algebra.elimination import cancel
from sage_hn.engine.algebra.fields import keys
from sage_hn.engine.algebra.polynomials import Polynomial
from sage_hn.engine.algebra.residue_fields import residue_field, residue_values
from sage_hn.engine.algebra.series_rings import laurent_series, lazy_series
from sage_hn.engine.kernel.series import Series
from sage_hn.engine.riemann_roch.adjoints import rational_affine_centres
from sage_hn.engine.riemann_roch.charts import AFFINE
from sage_hn.engine.riemann_roch.norms import map_degree
from sage_hn.engine.riemann_roch.plane_branch import PlaneBranch, cycle_sum
from sage_hn.engine.riemann_roch.quotients import Quotient, shortened, size
from sage_hn.engine.riemann_roch.values import valuations
from sage_hn.saving import saved
from sage_hn.singularities.point import read_point
from sage_hn.support.display import Typeset, brief
from sage_hn.support.guard import integer, within_limit

if TYPE_CHECKING:
    from sage_hn.curves.function_field import FunctionField

#: Looking for a smaller pair costs more than computing with this many terms.
FEW_TERMS = 32


def _degree(pair: Quotient) -> int:
    return max(part.degree for part in pair)


class Function(FunctionAlgebra, FieldElement, Typeset):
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
        self._lowest: Quotient | None = None
        #: The number of terms that it, or the largest of its operands, had when last given or shortened.
        self._settled = size((numerator, denominator))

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

    def _constant(self) -> Any:
        """The element of the curve's field that it equals, or None. Remainders are unique, and so must be in ratio."""
        top, bottom = self._numerator, self._denominator
        if not top:
            return top.F.field.zero()
        if not np.array_equal(top.monomials, bottom.monomials) or not top.monic().equals(bottom.monic()):
            return None
        return top.F.box(top.divided_by(bottom.coefficients[-1:]).coefficients[-1:])[0]

    def __hash__(self) -> int:
        if (constant := self._constant()) is not None:
            return hash(constant)
        branch = self.parent()._telling_branch()
        series = self._series(branch, 2)
        return hash((series.valuation, keys(branch.F, series.unit)))

    def _in_lowest_terms(self) -> Quotient:
        if self._lowest is None:
            pair = self._numerator, self._denominator
            self._lowest = shortened(self._model.equation, pair) if size(pair) > self._settled else cancel(*pair)
        return self._lowest

    def _result(self, numerator: Polynomial, denominator: Polynomial, other: "Function") -> "Function":
        """The quotient that an operation on this function and the other gives."""
        result, settled = self.parent()._reduced(numerator, denominator), max(self._settled, other._settled)
        pair = result._numerator, result._denominator
        if size(pair) > 2 * settled + FEW_TERMS or _degree(pair) > limits.degree:
            pair = shortened(self._model.equation, pair)
            within_limit("degree", _degree(pair), "the degree of the result")
            return self.parent()._quotient(*pair)
        result._settled = min(settled, result._settled)
        return result

    def _written(self, typeset: bool) -> str:
        pair = self._in_lowest_terms()
        degree = _degree(pair)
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
            return self._result(self._numerator + other._numerator, self._denominator, other)
        own, foreign = cancel(self._denominator, other._denominator)
        return self._result(self._numerator * foreign + other._numerator * own, self._denominator * foreign, other)

    def _neg_(self) -> "Function":
        return self._result(-self._numerator, self._denominator, self)

    def _sub_(self, other: "Function") -> "Function":
        return self._add_(other._neg_())

    def _mul_(self, other: "Function") -> "Function":
        a, d = cancel(self._numerator, other._denominator)
        c, b = cancel(other._numerator, self._denominator)
        return self._result(a * c, b * d, other)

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
        return self._result(self._denominator, self._numerator, self)

    def _div_(self, other: "Function") -> "Function":
        return self._mul_(~other)

    def _pow_int(self, n: Any) -> "Function":
        if (constant := self._constant()) is not None and (constant or n >= 0):
            return self.parent()(constant ** ZZ(n))
        if abs(n) * _degree((self._numerator, self._denominator)) > limits.degree:
            # A quotient of degree d has at most d times the curve's degree of poles.
            m = self._model.degree
            poles = int(self.degree()) if abs(n) <= m * limits.degree else 1
            within_limit("degree", -(-abs(int(n)) * poles // m), "the degree of the power")
        return generic_power(self, n)

    def _form(self, part: int) -> Any:
        pair = self._in_lowest_terms()
        return self.parent()._curve._equation.as_form(pair[part], _degree(pair))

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
            return residue_field(branch.extension).zero()
        series = self._series(branch, 1)
        if series.valuation < 0:
            raise ValueError(f"the function has a pole of order {-series.valuation} at {place}")
        return residue_values(branch.extension, series.window(0, 1))[0]

    def subs(self, *values: Any, **named: Any) -> Any:
        """Return the value at given `x` and `y`, which may be constants or functions, and must satisfy the equation.

        A value for just one variable is refused, since the result would depend on how the function is written.

        EXAMPLES::

            sage: from sage_hn import PlaneCurve
            sage: x, y = PlaneCurve("y^2 = x^3", QQ).function_field().gens()
            sage: (y/x).subs(x=4, y=8), (y/x).subs({x: 0, y: 0}), (x + y).subs(x=x, y=-y)
            (2, 0, x - y)
            sage: (x*y).subs(y=1)
            Traceback (most recent call last):
            ...
            TypeError: a function on a curve takes no substitution for one variable alone; ...
        """
        field = self.parent()
        given = {str(name): c for value in values if isinstance(value, dict) for name, c in value.items()}
        if (given := given | named).keys() != set(field.variable_names()):
            raise TypeError(
                "a function on a curve takes no substitution for one variable alone; "
                f"give {' and '.join(field.variable_names())}, or use evaluate(place)"
            )
        point = Sequence([*map(given.get, field.variable_names()), field.base_ring().one()])[:2]
        ring = PolynomialRing(field.base_ring(), field.variable_names())
        relation, top, bottom = (
            part.to_sage(ring)(*point) for part in (self._model.equation, *self._in_lowest_terms())
        )
        if relation:
            raise ValueError("these values do not satisfy the equation of the curve")
        if bottom:
            return top / bottom
        return self.evaluate(field.curve().place(read_point(point, self._model.F)))

    substitute = subs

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
        field = residue_field(branch.extension)
        if prec is not None:
            prec = integer(prec, "the precision")
            start = min(self.valuation(place), prec)
            known = branch.F.box(self._series(branch, int(prec - start)).unit) if start < prec else []
            return laurent_series(field, known, start, prec)
        if not self:
            return lazy_series(field, lambda n: field.zero())
        series = self._series(branch, 1)

        def coefficient(n: int) -> Any:
            nonlocal series
            if n >= series.precision:
                series = self._series(branch, max(n + 1 - series.valuation, 2 * series.length))
            return field(branch.F.box(series.window(n, n + 1))[0])

        return lazy_series(field, coefficient, series.valuation)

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

    def degree(self) -> Any:
        """Return the number of poles, which is the degree of the function as a map to the line.

        EXAMPLES::

            sage: from sage_hn import PlaneCurve
            sage: x, y = PlaneCurve("y^2 = x^3 + x^2", QQ).function_field().gens()
            sage: x.degree(), y.degree(), (y/x).degree(), (x/x).degree()
            (2, 3, 1, 0)
        """
        return ZZ(map_degree(self._model.equation, self._in_lowest_terms()))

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
        coefficient = self._result(d_top * bottom - top * d_bottom, bottom * bottom, self)
        return self.parent()._curve.space_of_differentials()._times_standard(coefficient)
