"""A function field as a vector space over k(x), and the same field by other generators."""

from collections.abc import Callable
from typing import Any

from sage.all import ZZ, PolynomialRing

from sage_hn.engine.algebra.inclusions import partial_map, ring_map
from sage_hn.engine.algebra.polynomials import Polynomial
from sage_hn.engine.riemann_roch.norms import leading_coefficient, with_y_scaled
from sage_hn.engine.riemann_roch.quotients import Quotient, extents
from sage_hn.support.display import excerpt

Model = tuple[Any, Any, Any]


def _swapped(pair: Quotient) -> Quotient:
    return pair[0].swapped(), pair[1].swapped()


class FieldModels:
    """More methods of a function field. A model comes with the map from it to the field, and the inverse of that.

    EXAMPLES::

        sage: from sage_hn import PlaneCurve
        sage: K = PlaneCurve("y^2 = x^3 + 1", QQ).function_field()
        sage: K.base_field(), K.degree(), K.simple_model("w")[0].gens()
        (Rational function field in x over Rational Field, 2, (x, w))
    """

    def base_field(self: Any) -> Any:
        """Return Sage's field `k(x)`. The ``base_ring()`` is `k`."""
        return self.rational_function_field()

    def _is_base(self: Any, base: Any) -> bool:
        """Whether a method is asked to work over this field itself, and not over k(x)."""
        if base is None or base == self:
            return base is not None
        if base is not self.base_field():
            raise ValueError(f"the base must be the function field or its base_field(), not {excerpt(base)}")
        return False

    def degree(self: Any, base: Any = None) -> Any:
        """Return the degree over `k(x)`, which is that of the equation in `y`."""
        return ZZ(1 if self._is_base(base) else extents(self._equation_over_x())[1])

    def free_module(self: Any, base: Any = None, basis: Any = None, map: bool = True) -> Any:
        """Return a vector space over `k(x)`, the map from it to this field, and its inverse. The basis is `1, y, ...`.

        EXAMPLES::

            sage: from sage_hn import PlaneCurve
            sage: V, from_V, to_V = PlaneCurve("y^2 = x^3 + 1", QQ).function_field().free_module()
            sage: to_V("1/y"), from_V([2, 3])
            ((0, 1/(x^3 + 1)), 3*y + 2)
        """
        if basis is not None:
            raise NotImplementedError("the basis is that of the powers of y; change it with a matrix")
        is_line = self._is_base(base)
        space = (self if is_line else self.base_field()) ** self.degree(base)
        from_space = partial_map(space, self, lambda v: sum(self(c) * self.gen() ** j for j, c in enumerate(v)))
        to_space = partial_map(self, space, lambda f: space([f] if is_line else f.list()))
        return (space, from_space, to_space) if map else space

    def _model(
        self: Any,
        equation: Polynomial,
        names: Any,
        from_model: Callable[[Quotient], Quotient] = lambda pair: pair,
        to_model: Callable[[Quotient], Quotient] = lambda pair: pair,
    ) -> Model:
        """As in Sage, the names are that of the generator and perhaps that of the base's variable."""
        names = (names,) if isinstance(names, str) else tuple(names or ())
        if len(names) > 2:
            raise ValueError(f"a model takes one or two names, not {len(names)}")
        y, x = names + self.variable_names()[::-1][len(names) :]
        field = type(self._curve)(equation.to_sage(PolynomialRing(self.base_ring(), (x, y)))).function_field()
        return (
            field,
            ring_map(field, self, lambda f: self._reduced(*from_model(f._in_lowest_terms()))),
            ring_map(self, field, lambda f: field._reduced(*to_model(f._in_lowest_terms()))),
        )

    def change_variable_name(self: Any, name: Any) -> Model:
        """Return the model in which `y` has this name, or `y` and `x` have these two.

        EXAMPLES::

            sage: from sage_hn import PlaneCurve
            sage: L, from_L, to_L = PlaneCurve("y^2 = x^3 + 1", QQ).function_field().change_variable_name(("v", "u"))
            sage: to_L("y/x"), from_L("u v")
            (v/u, x*y)
        """
        return self._model(self._curve._equation.polynomial, name)

    def simple_model(self: Any, name: str | None = None) -> Model:
        """Return the model `k(x)[y]/(f)` of the plane equation, where `y` may get another name."""
        return self.change_variable_name(name)

    def separable_model(self: Any, names: Any = None) -> Model:
        """Return a model that is separable over its base field: this one, or else that with `x` and `y` exchanged.

        EXAMPLES::

            sage: from sage_hn import PlaneCurve
            sage: L, from_L, to_L = PlaneCurve("y^2 = x^3 + x", GF(2)).function_field().separable_model(("v", "u"))
            sage: L.polynomial(), from_L("u")
            (v^3 + v + u^2, y)
        """
        if self._curve._model.partials[1]:
            return self.change_variable_name(names)
        names = names or [f"{name}_" for name in self.variable_names()]
        return self._model(self._curve._equation.polynomial.swapped(), names, _swapped, _swapped)

    def monic_integral_model(self: Any, names: Any = None) -> Model:
        """Return the model whose generator is `y` times the equation's leading coefficient, which is integral.

        EXAMPLES::

            sage: from sage_hn import PlaneCurve
            sage: L, from_L, to_L = PlaneCurve("x y^2 = x^3 + 1", QQ).function_field().monic_integral_model("w")
            sage: L.polynomial(), from_L("w"), to_L("y")
            (w^2 - x^4 - x, x*y, w/x)
        """
        equation = self._equation_over_x()
        scale, one = leading_coefficient(equation).monic(), Polynomial.term(equation.F)
        return self._model(
            with_y_scaled((equation, one), one, scale)[0] // leading_coefficient(equation),
            names,
            lambda pair: with_y_scaled(pair, scale, one),
            lambda pair: with_y_scaled(pair, one, scale),
        )
