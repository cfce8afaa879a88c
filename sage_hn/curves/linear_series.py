"""Gonality, the canonical series and the Cartier operator."""

from itertools import repeat
from operator import attrgetter, is_
from typing import Any

from sage.all import ZZ, parent

from sage_hn import limits
from sage_hn.curves.canonical_map import CanonicalMap
from sage_hn.curves.subjects import Subject
from sage_hn.curves.zeta import finite_model
from sage_hn.engine.algebra.matrices import sage_matrix
from sage_hn.engine.arithmetic import canonical, cartier, gonality, wronskian
from sage_hn.engine.arithmetic.dimensions import dimensions
from sage_hn.engine.arithmetic.l_polynomial import l_polynomial
from sage_hn.engine.riemann_roch.model import Model
from sage_hn.support.guard import integer
from sage_hn.support.jobs import checked_executor


def _has_cartier_matrix(model: Model) -> bool:
    """Whether the least number of terms that it can need is within the limit."""
    return model.F.characteristic * model.genus <= limits.precision


class LinearSeriesMethods(Subject):
    """Gonality, the canonical series and the Cartier operator. ``executor`` is as for :func:`~sage_hn.simulate`."""

    def gonality(self, executor: Any = None) -> Any:
        """Return the least degree of a function that is not constant, over a finite field.

        EXAMPLES::

            sage: from sage_hn import PlaneCurve
            sage: [PlaneCurve("x^4 + y^4 + 1", GF(q)).gonality() for q in (3, 5, 25)]
            [3, 4, 3]
        """
        return ZZ(gonality.gonal_function(finite_model(self, "the gonality"), checked_executor(executor)).degree)

    def gonal_map(self, executor: Any = None) -> Any:
        """Return a function whose degree is the gonality.

        EXAMPLES::

            sage: from sage_hn import PlaneCurve
            sage: C = PlaneCurve("y^5 + x^3 y + x^5 + x^2 + 1", GF(3))
            sage: C.gonal_map().divisor_of_poles().degree(), C.gonality()
            (4, 4)
        """
        witness = gonality.gonal_function(finite_model(self, "the gonality"), checked_executor(executor))
        return self._curve.function_field()._reduced(*witness.function())

    def has_function_of_degree_at_most(self, d: Any, executor: Any = None) -> bool:
        """Tell whether the gonality is at most ``d``, which can be much quicker than finding it.

        EXAMPLES::

            sage: from sage_hn import PlaneCurve
            sage: C = PlaneCurve("y^8 + y = x^10 + x^3", GF(8))
            sage: C.has_function_of_degree_at_most(7), C.has_function_of_degree_at_most(8)
            (False, True)
        """
        model = finite_model(self, "the search for a function")
        return gonality.has_function(model, integer(d, "the degree"), checked_executor(executor))

    def dimensions(self, divisors: Any) -> list[Any]:
        """Return the dimension of `L(D)` for each of many divisors, over any field.

        It is quickest when they share their places and their negative part, and neighbours begin alike.

        EXAMPLES::

            sage: from sage_hn import PlaneCurve
            sage: C = PlaneCurve("x^3 y + y^3 + x", GF(2))
            sage: P, Q, R = C.places()
            sage: C.dimensions([P, P + Q + R, 3*P, 4*P - Q, 5*P - Q])
            [1, 1, 2, 1, 2]
        """
        group, divisors = self._curve.divisor_group(), list(divisors)
        # Converting each would take longer than all the rest.
        if not all(map(is_, map(parent, divisors), repeat(group))):
            divisors = map(group, divisors)
        return dimensions(self._curve._model, list(map(attrgetter("_cycle"), divisors)))

    def is_hyperelliptic(self) -> bool:
        """Tell whether the genus is at least 2 and the curve is a double cover of one of genus 0.

        Over a number field, that may be a conic without a rational point.

        EXAMPLES::

            sage: from sage_hn import PlaneCurve
            sage: [PlaneCurve(f, QQ).is_hyperelliptic() for f in ("y^2 = x^7 + 1", "y^3 = x^5 + 1", "y^2 = x^3 + 1")]
            [True, False, False]
        """
        return canonical.is_hyperelliptic(self._curve._model)

    def canonical_map(self) -> CanonicalMap:
        """Return the :class:`~sage_hn.curves.canonical_map.CanonicalMap`. The genus must be at least 2.

        EXAMPLES::

            sage: from sage_hn import PlaneCurve
            sage: PlaneCurve("y^2 = x^7 + 1", QQ).canonical_map().image().defining_polynomials()
            (x1^2 - x0*x2,)
        """
        return CanonicalMap(self._curve)

    def gaps(self) -> list[Any]:
        r"""Return the gaps that all but finitely many points have. They are `1, \dots, g` in characteristic 0.

        EXAMPLES::

            sage: from sage_hn import PlaneCurve
            sage: [PlaneCurve("x^4 + y^4 + 1", GF(p)).gaps() for p in (3, 5)]
            [[1, 2, 4], [1, 2, 3]]
        """
        return [ZZ(order + 1) for order in wronskian.generic_orders(self._curve._model)]

    def weierstrass_places(self, weights: bool = False) -> Any:
        """Return the list of the places whose gaps are not those of the curve, or a dictionary with their ``weights``.

        The weight is the order of the Wronskian, as Stöhr and Voloch define it. In
        characteristic `p` it can exceed the sum of the differences of the gaps.

        EXAMPLES::

            sage: from sage_hn import PlaneCurve
            sage: C = PlaneCurve("x^3 y + y^3 + x", GF(29))
            sage: len(C.weierstrass_places()), set(C.weierstrass_places(weights=True).values())
            (24, {1})
        """
        divisor = self._curve.divisor_group()._divisor(wronskian.weierstrass_cycle(self._curve._model))
        return divisor.dict() if weights else divisor.support()

    def cartier_matrix(self) -> Any:
        r"""Return the matrix `M` of the Cartier operator on ``basis_of_holomorphic_differentials()``.

        Column `j` is the image of the `j`-th differential. So coordinates `v` go to `M v^{1/p}`.

        EXAMPLES::

            sage: from sage_hn import PlaneCurve
            sage: C = PlaneCurve("y^2 = x^5 + x^2 + 2", GF(3))
            sage: C.cartier_matrix()
            [1 0]
            [1 0]
            sage: C.p_rank(), C.a_number()
            (1, 1)
        """
        model = finite_model(self, "the Cartier operator")
        return sage_matrix(model.F, cartier.cartier_rows(model).T)

    def p_rank(self) -> Any:
        """Return the rank of the `p`-torsion of the Jacobian over the algebraic closure."""
        model = finite_model(self, "the p-rank")
        if _has_cartier_matrix(model):
            return ZZ(cartier.p_rank(model))
        return ZZ(max(k for k, a in enumerate(l_polynomial(model)) if a % model.F.characteristic))

    def a_number(self) -> Any:
        """Return the dimension of the kernel of the Cartier operator on the holomorphic differentials."""
        model = finite_model(self, "the a-number")
        # The kernel lies in the nilpotent part, and is zero only if that is.
        if not _has_cartier_matrix(model) and (nilpotent := model.genus - self.p_rank()) <= 1:
            return ZZ(nilpotent)
        return ZZ(cartier.a_number(model))
