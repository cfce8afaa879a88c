"""A curve as it lies in the projective plane: its points, before the singular ones are parted into places."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from sage.all import ZZ

from sage_hn.curves.subjects import Subject
from sage_hn.engine.riemann_roch.closed_points import ClosedPoint
from sage_hn.singularities.point import Point

if TYPE_CHECKING:
    from sage_hn.curves.plane_curve import PlaneCurve


class PlaneGeometry(Subject):
    """The methods of a curve that depend on its plane model."""

    def _rational(self, points: Iterable[ClosedPoint]) -> list[Point]:
        return [self._curve._point(point) for point in sorted(points) if point.degree == 1]

    def _over(self, field: Any) -> "PlaneCurve":
        return self._curve if field is None or field is self._curve.base_ring() else self._curve.base_extend(field)

    def singular_points(self, F: Any = None) -> list[Point]:
        """Return the singular points, one from each set of conjugates, or else all that are rational over ``F``.

        EXAMPLES::

            sage: from sage_hn import PlaneCurve
            sage: C = PlaneCurve("y^2 = (x^2 + 1)^2 x", GF(3))
            sage: C.singular_points(), C.singular_points(GF(3)), len(C.singular_points(GF(9)))
            ([(0 : 1 : 0), (z2 : 0 : 1)], [(0 : 1 : 0)], 3)
        """
        curve = self._over(F)
        return list(map(curve._point, curve._model.singular)) if F is None else curve._rational(curve._model.singular)

    def is_smooth(self, point: Any = None) -> bool:
        """Tell whether the projective plane curve has no singular point, or whether this point is not one.

        EXAMPLES::

            sage: from sage_hn import PlaneCurve
            sage: C = PlaneCurve("y^2 = x^5 + 1", QQ)
            sage: PlaneCurve("y^2 = x^3 + 1", QQ).is_smooth(), C.is_smooth(), C.is_smooth((0, 1))
            (True, False, True)
        """
        singular = self._curve._model.singular
        return not singular if point is None else self._curve._closed_point(point) not in singular

    def multiplicity(self, point: Any) -> Any:
        """Return the multiplicity of a point of the plane curve.

        EXAMPLES::

            sage: from sage_hn import PlaneCurve
            sage: C = PlaneCurve("y^2 = x^5", QQ)
            sage: C.multiplicity((0, 0)), C.multiplicity((0, 1, 0)), C.multiplicity((1, 1))
            (2, 3, 1)
        """
        branches = self._curve._model.singular.get(self._curve._closed_point(point))
        return ZZ(branches[0].local.germ.root.multiplicity if branches else 1)

    def delta(self, point: Any) -> Any:
        """Return the delta invariant of a point: how much it, and each of its conjugates, lowers the genus.

        EXAMPLES::

            sage: from sage_hn import PlaneCurve
            sage: C = PlaneCurve("y^2 = x^5", QQ)
            sage: [C.delta(point) for point in C.singular_points()], C.arithmetic_genus()
            ([4, 2], 6)
        """
        branches = self._curve._model.singular.get(self._curve._closed_point(point), [])
        return ZZ(sum(branch.local.adjunction * branch.local.degree for branch in branches) // 2)
