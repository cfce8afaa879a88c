"""Counts of places, and the zeta function."""

from math import isqrt
from typing import Any

from sage.all import ZZ, PolynomialRing

from sage_hn.curves.subjects import Subject
from sage_hn.engine.arithmetic.l_polynomial import l_polynomial, number_of_places
from sage_hn.engine.riemann_roch.model import Model
from sage_hn.support.guard import integer, within_limit
from sage_hn.support.jobs import checked_executor


def finite_model(subject: Subject, what: str) -> Model:
    """The model, whose field must be finite for ``what``."""
    curve = subject._curve
    if not curve._model.F.order:
        raise NotImplementedError(f"{what} needs a finite field, not {curve.base_ring()}; reduce modulo a prime")
    return curve._model


class ZetaMethods(Subject):
    """Counts of places, and the zeta function. ``executor`` is as for :func:`~sage_hn.simulate`."""

    def number_of_rational_places(self, r: Any = 1, executor: Any = None) -> Any:
        """Return the number of rational places over the extension of degree ``r``, without listing them.

        EXAMPLES::

            sage: from sage_hn import PlaneCurve
            sage: C = PlaneCurve("x^3 y + y^3 + x", GF(2))
            sage: [C.number_of_rational_places(r) for r in (1, 2, 3, 60)]
            [3, 5, 24, 1152921510743934158]
        """
        model, r = finite_model(self, "counting places"), integer(r, "the degree of the extension", 1)
        within_limit("precision", r, "the degree of the extension")
        return ZZ(number_of_places(model, r, checked_executor(executor)))

    def L_polynomial(self, name: str = "t", executor: Any = None) -> Any:
        """Return the numerator of the zeta function, a polynomial of degree `2g` over ``ZZ``.

        EXAMPLES::

            sage: from sage_hn import PlaneCurve
            sage: PlaneCurve("x^3 y + y^3 + x", GF(2)).L_polynomial()
            8*t^6 + 5*t^3 + 1
            sage: PlaneCurve("y^8 + y = x^10 + x^3", GF(8)).L_polynomial("T").factor()
            (8*T^2 + 4*T + 1)^14
        """
        ring = PolynomialRing(ZZ, name)
        return ring(l_polynomial(finite_model(self, "the L-polynomial"), checked_executor(executor)))

    def zeta_function(self, name: str = "t", executor: Any = None) -> Any:
        """Return `L(t)/((1 - t)(1 - qt))`, whose coefficient of `t^n` counts the effective divisors of degree `n`.

        EXAMPLES::

            sage: from sage_hn import PlaneCurve
            sage: PlaneCurve("y^2 + y = x^3", GF(2)).zeta_function()
            (2*t^2 + 1)/(2*t^2 - 3*t + 1)
        """
        numerator = self.L_polynomial(name, executor)
        t = numerator.parent().gen()
        return numerator / ((1 - t) * (1 - self._curve._model.F.order * t))

    def is_maximal(self, executor: Any = None) -> bool:
        r"""Tell whether there are `q + 1 + 2g\sqrt{q}` rational places, the most that Weil's bound allows.

        EXAMPLES::

            sage: from sage_hn import PlaneCurve
            sage: [PlaneCurve("y^3 + y = x^4", GF(q)).is_maximal() for q in (3, 9, 81)]
            [False, True, False]
        """
        model = finite_model(self, "being maximal")
        q, g = model.F.order, model.genus
        if g and isqrt(q) ** 2 != q:
            return False
        return bool(self.number_of_rational_places(1, executor) == q + 1 + 2 * g * isqrt(q))
