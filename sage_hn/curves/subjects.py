"""The base of the methods that a curve and its function field both offer, which are kept one subject to a file."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from sage_hn.curves.plane_curve import PlaneCurve


class Subject:
    """``_curve`` is the curve itself, or that of the field."""

    _curve: "PlaneCurve"
