"""The Jacobian's rational points: the classes of divisors of degree zero. A class holds an ideal from ``Picard``."""

import builtins
from collections.abc import Hashable, Iterable, Iterator
from functools import cached_property
from itertools import islice
from typing import TYPE_CHECKING, Any

from sage.all import ZZ, Infinity
from sage.structure.element import ModuleElement
from sage.structure.richcmp import op_EQ, op_NE

from sage_hn.curves.class_group import ClassSubgroup
from sage_hn.curves.divisors import Divisor
from sage_hn.curves.parents import GroupOnCurve
from sage_hn.curves.zeta import finite_model
from sage_hn.engine.arithmetic.class_relations import class_order
from sage_hn.engine.arithmetic.picard import Picard, picard
from sage_hn.engine.kernel.residuals import Rows
from sage_hn.saving import loader, saved
from sage_hn.support.display import Typeset, excerpt
from sage_hn.support.guard import integer

if TYPE_CHECKING:
    from sage_hn.curves.plane_curve import PlaneCurve


class DivisorClass(ModuleElement, Typeset):
    """The class of a divisor of degree zero. It prints as its reduced divisor.

    EXAMPLES::

        sage: from sage_hn import PlaneCurve
        sage: C = PlaneCurve("y^2 = x^5 + 1", GF(11))
        sage: P, O = C.place((0, 1)), C.place((0, 1, 0))
        sage: a = C.jacobian()(P - O); 3*a
        [-2*Place (0 : 1 : 0) + 2*Place (0 : 10 : 1)]
        sage: a.order(), 6*a == a, len({n*a for n in range(100)})
        (5, True, 5)
        sage: a.addflip(a) == a.multiple(3)
        True
        sage: ((3*a).divisor() - 3*(P - O)).is_principal()
        True
    """

    def __init__(self, parent: "Jacobian", ideal: Rows) -> None:
        ModuleElement.__init__(self, parent)
        self._ideal = ideal

    def __reduce__(self) -> tuple[Any, ...]:
        return saved("divisor class", self.divisor())

    @cached_property
    def _key(self) -> Hashable:
        return self.parent()._group.key(self._ideal)

    def __hash__(self) -> int:
        return hash(self._key) if self else 0

    def __bool__(self) -> bool:
        return not self.parent()._group.is_zero(self._ideal)

    def _richcmp_(self, other: "DivisorClass", op: int) -> Any:
        if op not in (op_EQ, op_NE):
            return NotImplemented
        return self.parent()._group.equal(self._ideal, other._ideal) == (op == op_EQ)

    def _repr_(self) -> str:
        return f"[{self.divisor()}]"

    def _latex_(self) -> str:
        return rf"\left[{self.divisor()._latex_()}\right]"

    def _add_(self, other: "DivisorClass") -> "DivisorClass":
        parent = self.parent()
        return parent._class(parent._group.add(self._ideal, other._ideal))

    def _sub_(self, other: "DivisorClass") -> "DivisorClass":
        parent = self.parent()
        return parent._class(parent._group.subtract(self._ideal, other._ideal))

    def _neg_(self) -> "DivisorClass":
        parent = self.parent()
        return parent._class(parent._group.negative(self._ideal))

    def _times(self, n: Any) -> "DivisorClass":
        parent = self.parent()
        return parent._class(parent._group.multiply(self._ideal, integer(n, "the factor of a divisor class")))

    __mul__ = __rmul__ = _times

    def multiple(self, n: Any) -> "DivisorClass":
        """Return ``n`` times the class."""
        return self._times(n)

    def addflip(self, other: "DivisorClass") -> "DivisorClass":
        """Return minus the sum."""
        return -self - other

    def divisor(self) -> Divisor:
        """Return the reduced divisor in the class: an effective one of small degree, less a multiple of a fixed place.

        Equal classes give equal divisors, except over a number field when no rational place was found.
        """
        return self.parent()._curve.divisor_group()._divisor(self.parent()._group.cycle(self._ideal))

    def order(self) -> Any:
        """Return the order, which over a number field may be infinite.

        EXAMPLES::

            sage: from sage_hn import PlaneCurve
            sage: C = PlaneCurve("y^2 = x^3 + 8", QQ)
            sage: [C.jacobian()(C.place(point) - C.place((0, 1, 0))).order() for point in [(-2, 0), (1, 3)]]
            [2, +Infinity]
        """
        order = class_order(self.parent()._curve._model, self._ideal)
        return Infinity if order is None else ZZ(order)

    additive_order = order


class Jacobian(GroupOnCurve):
    """The group of the classes of divisors of degree zero. ``J(D)`` is the class of ``D``.

    EXAMPLES::

        sage: from sage_hn import PlaneCurve
        sage: C = PlaneCurve("x^3 y + y^3 + x", GF(2))
        sage: J = C.jacobian(); J
        Jacobian of the plane curve x^3*y + y^3 + x = 0 over Finite Field of size 2
        sage: P, Q, R = C.places()
        sage: J(P - Q) + J(Q - R) == J(P - R), J(7*P - 7*Q) == J.zero()
        (True, True)
        sage: J.order(), 14 * J.random_element()
        (14, [0])
        sage: J.group().point(P - Q) == J(P - Q), J.base_curve() is C
        (True, True)
        sage: len(set(J.get_points(5))), len(set(J.get_points(100)))
        (5, 14)
        sage: len(J.list()), set(J) == set(J.get_points(100))
        (14, True)
    """

    Element = DivisorClass
    _accessor, _title, _symbol = "jacobian", "Jacobian", r"\operatorname{Jac}"

    @cached_property
    def _group(self) -> Picard:
        return picard(self._curve._model)

    def _class(self, ideal: Rows) -> DivisorClass:
        return self.element_class(self, ideal)

    def _element_constructor_(self, value: Any) -> DivisorClass:
        if isinstance(value, DivisorClass):
            self._require_same_curve(value)
            return self._class(value._ideal)
        divisor = self._curve.divisor_group()(value)
        if divisor.degree():
            raise ValueError(f"a class in the Jacobian needs a divisor of degree 0, not {excerpt(divisor.degree())}")
        return self._class(self._group.of_cycle(divisor._cycle))

    def _coerce_map_from_(self, other: Any) -> bool:
        return self == other

    def __iter__(self) -> Iterator[DivisorClass]:
        return iter(self._curve.class_group())

    def list(self) -> builtins.list[DivisorClass]:
        """Return all the classes, over a finite field."""
        return [*iter(self)]

    def _an_element_(self) -> DivisorClass:
        return next(filter(None, map(self._class, islice(self._group.generators_in_turn(), 4))), self.zero())

    def base_curve(self) -> "PlaneCurve":
        """Return the curve."""
        return self._curve

    def point(self, divisor: Divisor) -> DivisorClass:
        """Return the class of a divisor of degree zero, as Sage's groups do."""
        return self(divisor)

    def group(self, k_ext: Any = None) -> "Jacobian":
        """Return this group, or that of the curve over the extension ``k_ext``."""
        return self if k_ext in (None, self._curve.base_ring()) else self._curve.base_extend(k_ext).jacobian()

    def order(self, executor: Any = None) -> Any:
        """Return the class number, over a finite field."""
        return self._curve.class_number(executor)

    cardinality = order

    def random_element(self) -> DivisorClass:
        """Return a random class, over a finite field. It is close to uniform."""
        finite_model(self._curve, "a random class")
        return self._class(self._group.random_element())

    def get_points(self, n: Any) -> builtins.list[DivisorClass]:
        """Return ``n`` distinct classes over a finite field, or all of them if there are fewer."""
        finite_model(self._curve, "listing classes")
        return list(map(self._class, self._group.elements(integer(n, "the number of classes", 0), self.order)))

    def subgroup(self, divisors: Iterable[Any], executor: Any = None) -> ClassSubgroup:
        """Return the subgroup that some classes or divisors of degree zero generate. It must be finite.

        EXAMPLES::

            sage: from sage_hn import PlaneCurve
            sage: C = PlaneCurve("x^3 y + y^3 + x", QQ)
            sage: P, Q, R = C.place((0, 0)), C.place((0, 1, 0)), C.place((1, 0, 0))
            sage: C.jacobian().subgroup([P - R, Q - R]).invariants()
            (7,)
        """
        if isinstance(divisors, (str, bytes)) or not isinstance(divisors, Iterable):
            raise TypeError(f"a subgroup needs a list of divisors or classes, not {excerpt(divisors)}")
        subgroup = ClassSubgroup(self, tuple(map(self, divisors)))
        subgroup._compute(executor)
        return subgroup


@loader("divisor class")
def _load(divisor: Divisor) -> DivisorClass:
    return divisor.curve().jacobian()(divisor)
