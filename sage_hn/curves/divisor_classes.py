"""The Jacobian and the class group."""

from functools import cached_property
from typing import Any

from sage.all import ZZ

from sage_hn.curves.class_group import ClassGroup
from sage_hn.curves.jacobian import Jacobian
from sage_hn.curves.subjects import Subject
from sage_hn.curves.zeta import finite_model
from sage_hn.engine.arithmetic.class_groups import class_number
from sage_hn.support.guard import choice
from sage_hn.support.jobs import checked_executor

SAGE_MODELS = ("hess", "km", "km_large", "km_medium", "km_small")


class DivisorClassMethods(Subject):
    """The Jacobian and the class group. ``executor`` is as for :func:`~sage_hn.simulate`."""

    @cached_property
    def _jacobian(self) -> Jacobian:
        return Jacobian(self._curve)

    def jacobian(self, model: str | None = None, base_div: Any = None) -> Jacobian:
        """Return the group of the divisor classes of degree zero.

        There is one model. Sage's arguments ``model`` and ``base_div`` are accepted, and change nothing.

        EXAMPLES::

            sage: from sage_hn import PlaneCurve
            sage: C = PlaneCurve("y^2 = x^3 + 1", QQ)
            sage: 2 * C.jacobian()(C.place((2, 3)) - C.place((0, 1, 0)))
            [-Place (0 : 1 : 0) + Place (0 : 1 : 1)]
        """
        choice(model, SAGE_MODELS, "hess")
        return self._curve._jacobian

    def class_number(self, executor: Any = None) -> Any:
        """Return the number of the divisor classes of degree zero, over a finite field.

        EXAMPLES::

            sage: from sage_hn import PlaneCurve
            sage: PlaneCurve("y^8 + y = x^10 + x^3", GF(8)).class_number().factor()
            13^14
        """
        return ZZ(class_number(finite_model(self, "the class number"), checked_executor(executor)))

    def class_group(self, executor: Any = None) -> ClassGroup:
        """Return the group of those classes as a product of cyclic groups, with generators and logarithms.

        EXAMPLES::

            sage: from sage_hn import PlaneCurve
            sage: PlaneCurve("y^4 + y = x^5", GF(16)).class_group().invariants()
            (5, 5, 5, 5, 5, 5, 5, 5, 5, 5, 5, 5)
        """
        finite_model(self, "the class group")
        group = ClassGroup(self.jacobian())
        group._compute(executor)
        return group
