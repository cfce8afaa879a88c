"""The coordinates of a point, in the curve's field or in an extension."""

from typing import Any

from sage.all import QQ
from sage.structure.element import Element, get_coercion_model

from sage_hn.engine.algebra.extensions import Extension, embedding_of, extension_of_map, is_symbolic
from sage_hn.engine.algebra.fields import Array, arithmetic, exact_field
from sage_hn.engine.kernel.context import Arithmetic
from sage_hn.engine.kernel.interrupts import shielded
from sage_hn.engine.riemann_roch.charts import without
from sage_hn.reading.text import parse_point
from sage_hn.support.display import excerpt


def _field_of(coordinates: list[Any], F: Arithmetic) -> Extension:
    """The extension that the coordinates lie in."""
    if not all(isinstance(c, (int, Element)) for c in coordinates):
        raise TypeError(f"the coordinates of a point must be elements of {F.field}, not {excerpt(coordinates)}")
    foreign = [c for c in coordinates if isinstance(c, Element) and c.parent() is not QQ]
    foreign = [c for c in foreign if not F.field.has_coerce_map_from(c.parent())]
    if not foreign:
        return Extension(F)
    field = exact_field(get_coercion_model().common_parent(*foreign))
    if F.degree > 1 and not field.has_coerce_map_from(F.field) and is_symbolic(field):
        raise ValueError(f"{F.field} embeds in {field} in several ways; pass the point as it was returned")
    return extension_of_map(F, arithmetic(field), embedding_of(F.field, field))


@shielded
def read_coordinates(point: Any, F: Arithmetic, dimension: int = 2) -> tuple[int, Extension, Array]:
    """The chart of an affine or projective point, the field of its coordinates, and the coordinates there."""
    try:
        coordinates = list(parse_point(point, F.field, dimension) if isinstance(point, str) else point)
    except TypeError:
        raise TypeError(
            f"a point is a tuple, such as a pair (x, y) or a triple (X, Y, Z), not {excerpt(point)}"
        ) from None
    if len(coordinates) - dimension not in (0, 1):
        affine, projective = ("two", "three") if dimension == 2 else (dimension, dimension + 1)
        raise ValueError(
            f"a point has {affine} coordinates, or {projective} if it is projective, not {len(coordinates)}"
        )
    extension = _field_of(coordinates, F)
    K = extension.top
    if extension.matrix is not None:
        embed = embedding_of(F.field, K.field)
        coordinates = [embed(c) if isinstance(c, Element) and c.parent() is F.field else c for c in coordinates]
    try:
        entries = [K.field(c) for c in [*coordinates, 1][: dimension + 1]]
    except ZeroDivisionError:
        raise ValueError(f"the coordinates {excerpt(coordinates)} have no values in {K.field}") from None
    chart = next((k for k in range(dimension, -1, -1) if entries[k]), None)
    if chart is None:
        raise ValueError(f"({' : '.join('0' * len(entries))}) is not a point")
    return chart, extension, K.multiply(K.unbox(without(chart, entries)), K.inverse(K.unbox([entries[chart]])))
