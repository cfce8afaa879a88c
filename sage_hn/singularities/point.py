"""Points of the projective plane, with coordinates in the curve's field or in an extension."""

from typing import Any

from sage.all import QQ, ZZ, latex
from sage.structure.element import Element, get_coercion_model

from sage_hn.engine.algebra.description import describe_extension, described_extension
from sage_hn.engine.algebra.extensions import Extension, embedding_of, extension_of_map, is_symbolic
from sage_hn.engine.algebra.fields import Array, arithmetic, exact_field, from_keys, keys
from sage_hn.engine.kernel.context import Arithmetic
from sage_hn.engine.kernel.interrupts import shielded
from sage_hn.engine.riemann_roch.charts import AFFINE, without
from sage_hn.reading.text import parse_point
from sage_hn.saving import loader, saved
from sage_hn.support.display import Typeset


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

    def __new__(cls, chart: int, extension: Extension, coordinates: Array) -> "Point":
        entries = extension.top.box(coordinates)
        entries.insert(chart, extension.top.field.one())
        point = super().__new__(cls, entries)
        point._chart, point._extension, point._coordinates = chart, extension, coordinates
        return point

    def degree(self) -> Any:
        """The degree of the field of its coordinates over that of the curve."""
        return ZZ(self._extension.degree)

    def __reduce__(self) -> tuple[Any, ...]:
        return saved(
            "point", self._chart, describe_extension(self._extension), keys(self._extension.top, self._coordinates)
        )

    def __repr__(self) -> str:
        return f"({' : '.join(map(repr, self))})"

    def _latex_(self) -> str:
        return rf"\left({' : '.join(map(latex, self))}\right)"


@loader("point")
def _load(chart: int, description: tuple[Any, ...], coordinates: tuple[Any, ...]) -> Point:
    extension = described_extension(description)
    return Point(chart, extension, from_keys(extension.top, coordinates))


def _field_of(coordinates: list[Any], F: Arithmetic) -> Extension:
    """The extension that the coordinates lie in."""
    if not all(isinstance(c, (int, Element)) for c in coordinates):
        raise TypeError(f"the coordinates of a point must be elements of {F.field}, not {coordinates}")
    foreign = [c for c in coordinates if isinstance(c, Element) and c.parent() is not QQ]
    foreign = [c for c in foreign if not F.field.has_coerce_map_from(c.parent())]
    if not foreign:
        return Extension(F)
    field = exact_field(get_coercion_model().common_parent(*foreign))
    if F.degree > 1 and is_symbolic(field):
        raise ValueError(f"{F.field} embeds in {field} in several ways; pass the point as it was returned")
    return extension_of_map(F, arithmetic(field), embedding_of(F.field, field))


@shielded
def read_point(point: Any, F: Arithmetic) -> Point:
    """An affine or projective point, in any scaling."""
    if isinstance(point, Point):
        if point._extension.base.field is F.field:
            return point
        point = tuple(point)
    try:
        coordinates = list(parse_point(point, F.field) if isinstance(point, str) else point)
    except TypeError:
        raise TypeError(f"a point is a pair (x, y) or a triple (X, Y, Z), not {point!r}") from None
    if len(coordinates) not in (2, 3):
        raise ValueError(f"a point has two coordinates, or three if it is projective, not {len(coordinates)}")
    extension = _field_of(coordinates, F)
    K = extension.top
    if extension.matrix is not None:
        embed = embedding_of(F.field, K.field)
        coordinates = [embed(c) if isinstance(c, Element) and c.parent() is F.field else c for c in coordinates]
    try:
        triple = [K.field(c) for c in [*coordinates, 1][:3]]
    except ZeroDivisionError:
        raise ValueError(f"the coordinates {coordinates} have no values in {K.field}") from None
    chart = next((k for k in range(AFFINE, -1, -1) if triple[k]), None)
    if chart is None:
        raise ValueError("(0 : 0 : 0) is not a point")
    return Point(chart, extension, K.unbox([c / triple[chart] for c in without(chart, triple)]))
