"""Enriques diagrams.

The edge to a free point is curved, and leaves its parent in the direction that it
arrived in. The edge to a satellite is straight. It goes straight on while the
points stay proximate to the same one, and otherwise turns a right angle.

A dotted edge stands for the middle of a long run of like points.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from math import sqrt
from textwrap import shorten
from typing import Any

from sage.all import Graphics, line, scatter_plot, text

from sage_hn.engine.germs.cluster import NearPoint

RIGHT, UP = (1, 0), (0, 1)
FREE, SATELLITE, NOTE = "steelblue", "firebrick", "dimgray"
#: The longest runs of free points and of satellites that are drawn in full.
LONGEST_FREE, LONGEST_SATELLITE = 24, 8
#: Lengths in the diagram, whose unit is a plain edge.
RISE, SPACING, MARGIN, LETTER, PAGE = 0.25, 0.7, 0.6, 0.12, 12
#: The inches for a unit: at most, and the least that leaves room for labels of full size.
LARGEST_SCALE, LEGIBLE_SCALE = 0.7, 0.35

Position = tuple[float, float]


@dataclass
class _Dot:
    """A point as it is drawn. ``skipped`` points are left out between it and ``previous``."""

    point: NearPoint
    heading: tuple[int, int] = RIGHT
    previous: "_Dot | None" = None
    skipped: int = 0
    x: float = 0
    y: float = 0


def _heading(point: NearPoint, parent: _Dot) -> tuple[int, int]:
    if point.satellite_of is None:
        return RIGHT
    if point.satellite_of is parent.point.satellite_of:
        return parent.heading
    return UP if parent.heading == RIGHT else RIGHT


def _successors(dot: _Dot) -> list[_Dot]:
    """The dots after this one, from the lowest up."""

    def kind(point: NearPoint) -> tuple[Any, ...]:
        return point.multiplicity, point.degree, point.satellite_of

    last, count = dot.point, 1
    while len(last.children) == 1 and kind(last.children[0]) == kind(last):
        last, count = last.children[0], count + 1
    if count > (LONGEST_FREE if last.satellite_of is None else LONGEST_SATELLITE):
        return [_Dot(last, dot.heading, dot, count - 2)]
    dots = [_Dot(child, _heading(child, dot), dot) for child in dot.point.children]
    return sorted(dots, key=lambda child: (child.heading == UP, child.point.satellite_of is None))


def _tree(root: NearPoint) -> list[_Dot]:
    """Each subtree grows to the right and upwards, above all that was drawn before it."""
    dots, top = [_Dot(root)], 0.0
    pending = _successors(dots[0])[::-1]
    while pending:
        dot = pending.pop()
        parent, length = dot.previous, 2 if dot.skipped else 1
        assert parent is not None
        if dot.heading == UP:
            dot.x, dot.y = parent.x, max(parent.y + length, top + SPACING)
        else:
            dot.x = parent.x + length * sqrt(len(parent.point.children))
            if parent is not dots[-1]:
                dot.y = top + SPACING
            elif dot.point.satellite_of is None:
                dot.y = parent.y + (2 * RISE if parent.heading == UP else RISE)
            else:
                dot.y = parent.y
        dots.append(dot)
        top = max(top, dot.y)
        pending += _successors(dot)[::-1]
    return dots


def _arrange(trees: list[list[_Dot]], names: list[str]) -> Position:
    """Move the trees into rows, which go down from y = 0. Return the width and the height of the whole."""
    sizes = [
        (max(LETTER * len(name), *(dot.x + MARGIN for dot in tree)) + MARGIN, max(dot.y for dot in tree) + 2 * MARGIN)
        for tree, name in zip(trees, names)
    ]
    page = max(PAGE, sqrt(2 * sum(width * height for width, height in sizes)))
    rows: list[list[int]] = []
    for k, (width, _) in enumerate(sizes):
        if not rows or sum(sizes[j][0] for j in rows[-1]) + width > page:
            rows.append([])
        rows[-1].append(k)
    right, bottom = 0.0, 0.0
    for row in rows:
        left, bottom = 0.0, bottom - max(sizes[k][1] for k in row)
        for k in row:
            for dot in trees[k]:
                dot.x, dot.y = dot.x + left + MARGIN, dot.y + bottom + MARGIN
            left += sizes[k][0]
        right = max(right, left)
    return right, -bottom


def _arc(start: _Dot, end: _Dot) -> list[Position]:
    """A cubic Bézier arc that leaves along the heading of its start, and arrives heading right."""
    dx, dy = 0.6 * (end.x - start.x), 0.6 * (end.y - start.y)
    xs = start.x, start.x + dx * start.heading[0], end.x - dx, end.x
    ys = start.y, start.y + dy * start.heading[1], end.y, end.y
    weights = [((1 - s) ** 3, 3 * s * (1 - s) ** 2, 3 * s * s * (1 - s), s**3) for s in (k / 24 for k in range(25))]
    return [(sum(w * x for w, x in zip(row, xs)), sum(w * y for w, y in zip(row, ys))) for row in weights]


def _drawing(dots: list[_Dot], name: str, degree: int, size: float) -> Iterator[Any]:
    """The edges and the labels of one tree. ``size`` scales the letters."""

    def label(words: str, x: float, y: float, side: str, color: str = NOTE, points: int = 8) -> Any:
        return text(words, (x, y), color=color, fontsize=max(round(size * points), 1), horizontal_alignment=side)

    for dot in dots:
        point, parent, weight = dot.point, dot.previous, str(dot.point.multiplicity)
        if point.children or parent is None:
            yield label(weight, dot.x - 0.12, dot.y + (0.2 if dot.heading == UP else 0.28), "right", "black", 10)
        else:
            yield label(weight, dot.x + 0.2, dot.y, "left", "black", 10)
        if parent is None:
            yield label(name, dot.x - 0.3, dot.y - 0.4, "left")
            continue
        if point.degree > parent.point.degree:
            yield label(f"degree {degree * point.degree}", dot.x - 0.1, dot.y - 0.28, "left")
        if dot.skipped:
            x, y = (parent.x + dot.x) / 2, (parent.y + dot.y) / 2
            yield label(
                f"{dot.skipped} more", *((x + 0.15, y, "left") if dot.heading == UP else (x, y - 0.3, "center"))
            )
        style = {"thickness": 1.5 * size, "linestyle": ":" if dot.skipped else "-"}
        if point.satellite_of is None:
            yield line(_arc(parent, dot), color=FREE, **style)
        else:
            yield line([(parent.x, parent.y), (dot.x, dot.y)], color=SATELLITE, **style)


def enriques_diagram(roots: dict[NearPoint, tuple[str, int]], **options: Any) -> Any:
    """The diagram of the trees with these roots, each given with its name and its degree."""
    trees, degrees = [_tree(root) for root in roots], [degree for _, degree in roots.values()]
    names = [
        shorten(name, 30, placeholder=" ...)") + (f", degree {degree}" if degree > 1 else "")
        for name, degree in roots.values()
    ]
    width, height = _arrange(trees, names) if trees else (3, 1)
    scale = min(LARGEST_SCALE, 10 / width, 8 / height)
    size, picture = min(scale / LEGIBLE_SCALE, 1), Graphics()
    if not trees:
        picture += text("no singular points", (width / 2, -height / 2), color=NOTE)
    for tree, name, degree in zip(trees, names, degrees):
        for part in _drawing(tree, name, degree, size):
            picture.add_primitive(part[0])
    for free, face, edge in [(True, "white", FREE), (False, SATELLITE, SATELLITE)]:
        if positions := [(d.x, d.y) for tree in trees for d in tree if (d.point.satellite_of is None) == free]:
            picture += scatter_plot(positions, facecolor=face, edgecolor=edge, markersize=40 * size**2, zorder=5)
    frame = {"xmin": 0, "xmax": width, "ymin": -height, "ymax": 0, "axes": False, "aspect_ratio": 1}
    picture._extra_kwds.update(frame | {"figsize": (scale * width + 0.3, scale * height + 0.3)} | options)
    return picture
