"""Points of the projective plane, with coordinates in the curve's field or in an extension."""

from typing import TYPE_CHECKING, Any

from sage.all import ZZ, Integer, Rings, latex
from sage.categories.map import Map

from sage_hn.engine.algebra.description import describe_extension, described_extension
from sage_hn.engine.algebra.extensions import Extension
from sage_hn.engine.algebra.fields import Array, from_keys, keys
from sage_hn.engine.algebra.residue_fields import residue_values
from sage_hn.engine.kernel.context import Arithmetic
from sage_hn.reading.coordinates import read_coordinates
from sage_hn.saving import loader, saved
from sage_hn.support.display import Typeset

if TYPE_CHECKING:
    from sage_hn.curves.plane_curve import PlaneCurve


class Point(tuple, Typeset):
    """The triple (X, Y, Z), scaled so that its last nonzero entry is 1.

    A point that is not rational has its coordinates in its residue field, and
    stands for all its conjugates.

    EXAMPLES::

        sage: from sage_hn import PlaneCurve
        sage: point, = PlaneCurve("y^2 = (x^2 + 1)^2 x", GF(3)).singular_points()[1:]
        sage: point, point.degree(), point[0].minpoly()
        ((z2 : 0 : 1), 2, x^2 + 1)
    """

    _chart: int
    _extension: Extension
    _coordinates: Array
    _curve: "PlaneCurve | None"

    def __new__(
        cls, chart: int, extension: Extension, coordinates: Array, curve: "PlaneCurve | None" = None
    ) -> "Point":
        entries = residue_values(extension, coordinates)
        entries.insert(chart, entries[0].parent().one())
        point = super().__new__(cls, entries)
        point._chart, point._extension, point._coordinates, point._curve = chart, extension, coordinates, curve
        return point

    def degree(self) -> Any:
        """The degree of the field of its coordinates over that of the curve."""
        return ZZ(self._extension.degree)

    def __reduce__(self) -> tuple[Any, ...]:
        data = self._chart, describe_extension(self._extension), keys(self._extension.top, self._coordinates)
        return saved("point", *data) if self._curve is None else saved("point of a curve", *data, self._curve)

    def __repr__(self) -> str:
        return f"({' : '.join(map(repr, self))})"

    def _latex_(self) -> str:
        return rf"\left({' : '.join(map(latex, self))}\right)"


@loader("point")
@loader("point of a curve")
def _load(chart: int, description: tuple[Any, ...], coordinates: tuple[Any, ...], curve: Any = None) -> Point:
    extension = described_extension(description)
    return Point(chart, extension, from_keys(extension.top, coordinates), curve)


def read_point(point: Any, F: Arithmetic) -> Point:
    """An affine or projective point, in any scaling."""
    if isinstance(point, Point):
        if point._extension.base.field is F.field:
            return point
        point = tuple(point)
    return Point(*read_coordinates(point, F))


def names_a_field(value: Any) -> bool:
    """Whether what stands in the place of a point is a field, in one of the ways that ``PlaneCurve`` takes."""
    return isinstance(value, (int, Integer, Map)) or value in Rings()
