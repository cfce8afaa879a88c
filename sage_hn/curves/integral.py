"""The function field as an extension of k(x)."""

from typing import Any

from sage_hn.curves.subjects import Subject
from sage_hn.engine.riemann_roch.bundles import Projection, projection
from sage_hn.engine.riemann_roch.integral_closure import integral_basis


class IntegralMethods(Subject):
    """The integral closure of `k[x]`, on a curve and on its function field."""

    def _projection_by_x(self) -> Projection:
        found = projection(self._curve._model, False)
        if not found.rank:
            raise ValueError("x is constant on this line, so its functions are no module of finite rank over k[x]")
        return found

    def integral_basis(self) -> list[Any]:
        """Return the basis in Hermite's form of the integral closure of `k[x]`. Member `j` has degree `j` in `y`.

        EXAMPLES::

            sage: from sage_hn import PlaneCurve
            sage: PlaneCurve("y^3 = x^5 + x^4", QQ).integral_basis()
            [1, y/x, y^2/x^2]
            sage: PlaneCurve("x y^2 + y = x^3", GF(2)).function_field().integral_basis()
            [1, x*y]
        """
        return self._curve.function_field()._members(integral_basis(self._projection_by_x()))
