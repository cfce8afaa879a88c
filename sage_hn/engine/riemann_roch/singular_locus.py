"""The singular points of a plane curve, from eliminating y between f and a partial derivative.

A simple zero of the two is a smooth point, so only the repeated part of the eliminant is
factored. A derivative is an adjoint, so it meets the curve at least 2δ times at a point. That
tells the nodes and cusps, of which there can be many conjugates, without their residue fields.
"""

from functools import cached_property, reduce
from itertools import chain

from sage_hn.engine.algebra.elimination import Eliminant, content, derivative, eliminant, gcd, repeated_factor
from sage_hn.engine.algebra.factoring import irreducible_factors
from sage_hn.engine.algebra.fields import Array, from_keys
from sage_hn.engine.algebra.polynomials import Polynomial
from sage_hn.engine.germs.resolution import RepeatedFactorError
from sage_hn.engine.kernel import univariate
from sage_hn.engine.riemann_roch.charts import AFFINE, X_CHART, Y_CHART, in_chart
from sage_hn.engine.riemann_roch.closed_points import (
    ClosedPoint,
    common_divisor,
    only_zero,
    zeros_at_infinity,
    zeros_in_fibre,
)


class ReducibleError(ValueError):
    """The equation has the proper ``factor``."""

    def __init__(self, factor: Polynomial) -> None:
        super().__init__("the equation is reducible")
        self.factor = factor


class SingularLocus:
    """It is found when asked for. An equation that turns out to have a factor is refused then.

    If a polynomial ``in_x`` is given, affine points are sought only over its roots, and nothing is eliminated.
    """

    def __init__(self, equation: Polynomial, in_x: Array | None = None) -> None:
        self.equation, self.F, self._in_x = equation, equation.F, in_x
        self.partials = equation.derivatives()
        self.charts = [*(in_chart(chart, equation, equation.degree) for chart in (X_CHART, Y_CHART)), equation]
        # The first should have a simple root in the fibre of a node. In characteristic 2, f_y never has.
        self.polars = list(filter(None, self.partials[:: 1 if self.F.characteristic == 2 else -1]))

    def _eliminant(self, polar: Polynomial) -> Eliminant:
        if found := eliminant(self.equation, polar):
            return found
        raise self._refusal(gcd(self.equation, polar))

    def _refusal(self, factor: Polynomial) -> ValueError:
        repeated = repeated_factor(self.equation)
        return RepeatedFactorError(repeated) if repeated else ReducibleError(factor)

    @cached_property
    def eliminated(self) -> Eliminant:
        """For f and its first polar. Once this is known, f is reduced, and has no factor free of y."""
        if (vertical := content(self.equation)).degree > 0 or not self.polars:
            raise self._refusal(vertical)
        return self._eliminant(self.polars[0])

    @cached_property
    def points(self) -> dict[ClosedPoint, bool]:
        """The singular points in their order, each with whether it is known to have δ = 1."""
        f = self.equation
        if f.degree == 1:
            return {}
        if self._in_x is None:
            found = self._affine_points()
        else:
            fibres = (zeros_in_fibre([f, *self.polars], factor) for factor in irreducible_factors(self.F, self._in_x))
            found = dict.fromkeys(chain(*fibres), False)
        x_chart, y_chart = ([g, *g.derivatives()] for g in self.charts[:AFFINE])
        found.update(dict.fromkeys(zeros_at_infinity(self.F, x_chart, y_chart), False))
        return dict(sorted(found.items()))

    def _affine_points(self) -> dict[ClosedPoint, bool]:
        F, (in_x, for_y) = self.F, self.eliminated
        rows = for_y.dense()
        if len(rows) == 2 and len(in_x) > 1:
            in_x = univariate.gcd(F, in_x, univariate.multiply(F, derivative(F, in_x), univariate.trim(F, rows[1])))
        if len(in_x) > 1 and len(self.polars) > 1:
            in_x = common_divisor(F, [in_x, self._eliminant(self.polars[1]).in_x])
        points = {}
        for x_factor in irreducible_factors(F, in_x):
            if zero := only_zero(self.eliminated, x_factor):
                if self._is_singular(zero[0], x_factor):
                    points[zero[0]] = zero[1] < 4
            else:
                points.update(dict.fromkeys(zeros_in_fibre([self.equation, *self.polars, for_y], x_factor), False))
        return points

    def _is_singular(self, point: ClosedPoint, x_factor: Array) -> bool:
        """For a multiple zero of the first polar, at which its gcd with f in the fibre is linear."""
        F = self.F
        # If that is f_y, then y is a double root in the fibre. At a smooth point x would ramify tamely, of order 1.
        if F.characteristic != 2 or len(self.polars) == 1:
            return True
        y = F.negative(from_keys(F, point.v_rule))

        def horner(value: Array, row: Array) -> Array:
            return univariate.divide(F, univariate.subtract(F, row, univariate.multiply(F, value, y)), x_factor)[1]

        return not len(reduce(horner, self.polars[1].dense()[::-1], F.zeros(0)))
