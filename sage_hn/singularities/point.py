"""Points of the projective plane, with coordinates in the curve's field or in an extension."""

from typing import TYPE_CHECKING, Any

from sage.all import ZZ, Integer, Rings, latex
from sage.categories.map import Map

from sage_hn.engine.algebra.description import describe_extension, described_extension
from sage_hn.engine.algebra.extensions import Extension
from sage_hn.engine.algebra.fields import Array, from_keys, keys
from sage_hn.engine.algebra.residue_fields import residue_values
from sage_hn.engine.kernel.context import Arithmetic
from sage_hn.engine.riemann_roch.charts import without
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
        sage: point.multiplicity(), point.is_ordinary_singularity(), len(point.places())
        (2, True, 2)
        sage: C = PlaneCurve("y^2 = x^3 + 1", QQ); point = C(2, 3)
        sage: point.curve() is C, point.place(), point.closed_point() == point.rational_point() == point
        (True, Place (2 : 3 : 1), True)
        sage: point.is_singular(), point.tangents(), point.is_transverse("x = 2")
        (False, [x - 1/2*y - 1/2], True)
        sage: point.projective(0), point.affine(0)
        ((1/3 : 2/3 : 1), (3/2 : 1/2 : 1))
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

    def curve(self) -> "PlaneCurve":
        """Return the curve that the point came from."""
        if self._curve is None:
            raise ValueError(f"the point {self} came from no curve; C(point) is the same point on the curve C")
        return self._curve

    def closed_point(self) -> "Point":
        """Return the point that stands for this one and its conjugates, in the least field."""
        return self.curve()._point(self.curve()._closed_point(self))

    def rational_point(self) -> "Point":
        """Return the point with its coordinates in the curve's field, if they lie there."""
        if (point := self.closed_point()).degree() > 1:
            raise ValueError(f"the point {self} is not rational")
        return point

    def places(self) -> list[Any]:
        """Return the places centred here."""
        return self.curve().places_at(self)

    def place(self) -> Any:
        """Return the first of the places centred here."""
        return self.places()[0]

    def multiplicity(self) -> Any:
        """Return the multiplicity of the curve here."""
        return self.curve().multiplicity(self)

    def is_singular(self) -> bool:
        """Tell whether the curve is singular here."""
        return self.curve().is_singular(self)

    def is_ordinary_singularity(self) -> bool:
        """Tell whether this singular point has as many tangents as its multiplicity."""
        return self.curve().is_ordinary_singularity(self)

    def tangents(self) -> list[Any]:
        """Return the equations of the curve's tangents here."""
        return self.curve().tangents(self)

    def is_transverse(self, D: Any) -> bool:
        """Tell whether the curve and ``D`` are smooth here, with different tangents."""
        return self.curve().is_transverse(D, self)

    def projective(self, i: Any = 0) -> "Point":
        """Return the point on the curve's ``projective_closure(i)``."""
        closure, coordinates = self.curve().projective_closure(i), list(self)
        coordinates.insert(i, coordinates.pop())
        return closure(coordinates)

    def affine(self, i: Any = None) -> "Point":
        """Return the point on the curve's ``affine_patch(i)``, by default on the first patch that has it."""
        i = next(k for k, c in enumerate(self) if c) if i is None else i
        patch = self.curve().affine_patch(i)
        if not self[i]:
            raise ValueError(f"the point {self} is not in the affine patch {i}")
        return patch([*without(i, self), self[i]])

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
