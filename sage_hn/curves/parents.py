"""What the parents attached to a curve share.

Curves are equal when their equations agree up to a scalar, whatever the names of
the variables. The parents of equal curves are equal, and coerce into each other.
"""

import operator
from typing import TYPE_CHECKING, Any

from sage.all import ZZ, Modules
from sage.categories.action import Action
from sage.structure.element import get_coercion_model
from sage.structure.parent import Parent

from sage_hn.saving import loader, saved
from sage_hn.support.display import Typeset, excerpt

if TYPE_CHECKING:
    from sage_hn.curves.plane_curve import PlaneCurve


class ScalarAction(Action):
    """A scalar's operation on an element. It holds the element's parent only weakly."""

    def _act_(self, scalar: Any, element: Any) -> Any:
        if self.operation() is operator.mul:
            return element._times(scalar)
        return self.operation()(scalar, element._times(1))


class OnCurve(Typeset):
    """A parent that the curve's method named ``_accessor`` returns."""

    _accessor: str
    _title: str
    _symbol: str
    _curve: "PlaneCurve"
    #: The rings that act on the elements, and their operations from the left.
    _scalars: tuple[tuple[Any, ...], tuple[Any, ...]] = ((), ())

    def curve(self) -> "PlaneCurve":
        """Return the curve."""
        return self._curve

    def function_field(self) -> Any:
        """Return the function field of the curve."""
        return self._curve.function_field()

    def __reduce__(self) -> tuple[Any, ...]:
        return saved("parent", self._curve, self._accessor)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, OnCurve) and self._accessor == other._accessor and self._curve == other._curve

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return hash((self._accessor, self._curve))

    def _repr_(self) -> str:
        return f"{self._title} of the p{repr(self._curve)[1:]}"

    def _latex_(self) -> str:
        return rf"{self._symbol}\left({self._curve._latex_()}\right)"

    def _take_scalars(self, *rings: Any, operations: tuple[Any, ...] = (operator.mul,)) -> None:
        """Tell Sage how these rings act. Its own search would keep this parent, and so the curve, alive."""
        known, self._scalars = get_coercion_model()._action_maps, (rings, operations)
        for ring in rings:
            known[self, ring, operator.mul] = self._get_action_(ring, operator.mul, True)
            for operation in operations:
                known[ring, self, operation] = self._get_action_(ring, operation, False)

    def _get_action_(self, ring: Any, operation: Any, self_on_left: bool) -> Action | None:
        """Sage asks again whenever something has emptied its cache of coercions."""
        rings, operations = self._scalars
        if any(ring is known for known in rings) and operation in ([operator.mul] if self_on_left else operations):
            return ScalarAction(ring, self, not self_on_left, operation)
        return None

    def _require_same_curve(self, element: Any) -> None:
        if element.parent().curve() != self._curve:
            raise ValueError(
                f"{excerpt(element, str)} belongs to another curve, the p{repr(element.parent().curve())[1:]}"
            )


class GroupOnCurve(OnCurve, Parent):
    """An abelian group, written additively. Its elements take integers by ``_times``."""

    def __init__(self, curve: "PlaneCurve") -> None:
        self._curve = curve
        Parent.__init__(self, base=ZZ, category=Modules(ZZ))
        self._take_scalars(ZZ)


class Derived(Typeset):
    """What a method of another object returns. ``_origin`` holds that object, the method's name and the arguments."""

    _origin: tuple[Any, str, tuple[Any, ...]]

    def __reduce__(self) -> tuple[Any, ...]:
        return saved("derived", *self._origin)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Derived) and self._origin == other._origin

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return hash(self._origin[:2])


@loader("derived")
def _load_derived(source: Any, method: str, arguments: tuple[Any, ...]) -> Any:
    return getattr(source, method)(*arguments)


@loader("parent")
def _load(curve: "PlaneCurve", accessor: str) -> Any:
    return getattr(curve, accessor)()
