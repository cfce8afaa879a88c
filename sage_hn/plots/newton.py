"""Newton polygons."""

from itertools import count, pairwise
from typing import Any

from sage.all import QQ, line, point, polygon, text

from sage_hn.engine.algebra.polynomials import Polynomial, exponents
from sage_hn.engine.germs.polygon import newton_vertices


def _ticks(stop: int) -> list[int]:
    """A few round integers from 0 to ``stop``."""
    steps = (digit * 10**power for power in count() for digit in (1, 2, 5))
    return list(range(0, stop + 1, next(step for step in steps if stop <= (12 if stop < 100 else 6) * step)))


def _label(words: str, x: float, y: float, color: str, is_below: bool = False) -> Any:
    across, up = ("right", "top") if is_below else ("left", "bottom")
    return text(words, (x, y), color=color, fontsize=8, horizontal_alignment=across, vertical_alignment=up)


def plot_newton_polygon(polynomial: Polynomial, names: tuple[str, ...]) -> Any:
    vertices = newton_vertices(polynomial)
    support = list(zip(*(column.tolist() for column in exponents(polynomial.monomials))))
    right, top = (max(corner) + 1 + max(corner) // 8 for corner in zip(*support))
    region = [(vertices[0][0], top), *vertices, (right, vertices[-1][1]), (right, top)]
    picture = polygon(region, color="#e3eefa", aspect_ratio="automatic")
    picture += point(support, color="gray", size=30 if len(support) < 200 else 6, zorder=3)
    if len(vertices) > 1:
        picture += line(vertices, color="navy", thickness=2)
    picture += point(vertices, color="navy", size=45, zorder=4)
    for i, j in vertices:
        picture += _label(f"({i}, {j})", i + right / 60, j + top / 40, "navy")
    for (a, b), (c, d) in pairwise(vertices):
        # Below the polygon no point hides a label, but the axes may leave no room.
        x, y, slope = (a + c) / 2, (b + d) / 2, QQ((d - b, c - a))
        side = -1 if x > right / 5 and y > top / 14 else 1
        picture += _label(f"slope {slope}", x + side * right / 60, y + side * top / 40, "firebrick", side < 0)
    ticks = [_ticks(right), _ticks(top)]
    picture._extra_kwds.update(axes_labels=[f"exponent of {name}" for name in names], axes_labels_size=1, frame=True)
    picture._extra_kwds.update(axes=False, ticks=ticks, xmin=0, ymin=0, figsize=(5, 3.5))
    return picture
