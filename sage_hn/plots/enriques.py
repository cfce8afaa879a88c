"""Enriques diagrams.

A chain of free points lies on one smooth arc, which ends level. The edge to a satellite is
straight. It goes straight on while the points stay proximate to the same one, and otherwise
turns a right angle.

A dotted edge stands for the middle of a long run of like points.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import accumulate, pairwise
from math import log, sqrt
from textwrap import shorten
from typing import Any

from sage.all import Graphics, line, scatter_plot, text

from sage_hn.engine.germs.cluster import NearPoint

RIGHT, UP = (1, 0), (0, 1)
FREE, SATELLITE, NOTE = "steelblue", "firebrick", "dimgray"
#: The longest runs of free points and of satellites that are drawn in full.
LONGEST_FREE, LONGEST_SATELLITE = 24, 8
#: Lengths in the diagram, whose unit is a plain edge.
RISE, SPACING, MARGIN, LEAF_LABEL, LETTER, PAGE = 0.25, 0.8, 0.7, 2.2, 0.12, 12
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
    following: list["_Dot"] = field(default_factory=list)
    #: For a free point, the arc from ``previous``, relative to that.
    arc: list[Position] = field(default_factory=list)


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


def _length(dot: _Dot) -> float:
    assert dot.previous is not None
    return (2 if dot.skipped else 1) * (1 if dot.heading == UP else sqrt(len(dot.previous.point.children)))


def _place_chain(first: _Dot, start: _Dot, rise: float, is_steep: bool) -> float:
    """Put a free point, and the free ones that it leads to, on one concave arc. Return the height of its end."""
    chain = [first]
    while chain[-1].following and chain[-1].following[0].point.satellite_of is None:
        chain.append(chain[-1].following[0])
    stops = [0.0, *accumulate(map(_length, chain))]
    width, height, root = stops[-1], rise + RISE * (len(chain) - 1), 2 if is_steep else 1
    # The power that makes the first point rise as far as it must. At least 2, so that the end is level.
    power = max(log(1 - (rise / height) ** root) / log(1 - stops[1] / width), 2) if len(chain) > 1 else 2

    def y(x: float) -> float:
        return height * (1 - max(1 - x / width, 0) ** power) ** (1 / root)

    for dot, (left, right) in zip(chain, pairwise(stops)):
        dot.x, dot.y = start.x + right, start.y + y(right)
        dot.arc = [(x - left, y(x) - y(left)) for x in (left + (right - left) * (k / 24) ** 2 for k in range(25))]
    return chain[-1].y


def _tree(root: NearPoint) -> list[_Dot]:
    """Each subtree grows to the right and upwards, above all that was drawn before it."""
    dots: list[_Dot] = []
    pending, top = [_Dot(root)], 0.0
    while pending:
        dots.append(pending.pop())
        dots[-1].following = _successors(dots[-1])
        pending += dots[-1].following[::-1]
    for before, dot in pairwise(dots):
        parent = dot.previous
        assert parent is not None
        if dot.heading == UP:
            dot.x, dot.y = parent.x, max(parent.y + _length(dot), top + SPACING)
        elif dot.point.satellite_of is not None:
            dot.x, dot.y = parent.x + _length(dot), parent.y
        elif not dot.arc:
            is_steep = parent is not before or parent.heading == UP
            rise = top + SPACING - parent.y if parent is not before else RISE * (1 + is_steep)
            top = max(top, _place_chain(dot, parent, rise, is_steep))
        top = max(top, dot.y)
    return dots


def _arrange(trees: list[list[_Dot]], names: list[str]) -> Position:
    """Move the trees into rows, which go down from y = 0. Return the width and the height of the whole."""
    sizes = [
        (
            max(LETTER * len(name), *(dot.x + LEAF_LABEL for dot in tree)) + MARGIN,
            max(dot.y for dot in tree) + 2 * MARGIN,
        )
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


def _drawing(dots: list[_Dot], names: dict[NearPoint, str], name: str, degree: int, size: float) -> Iterator[Any]:
    """The edges and the labels of one tree. ``size`` scales the letters."""

    def label(words: str, x: float, y: float, side: str, color: str = NOTE, points: int = 8) -> Any:
        return text(words, (x, y), color=color, fontsize=max(round(size * points), 1), horizontal_alignment=side)

    for dot in dots:
        point, parent, weight = dot.point, dot.previous, str(dot.point.multiplicity)
        yield label(weight, dot.x - 0.12, dot.y + (0.2 if dot.heading == UP else 0.25), "right", "black", 10)
        x, y = (dot.x + 0.1, dot.y - 0.22) if point.children else (dot.x + 0.18, dot.y)
        yield label(names[point], x, y, "left")
        if parent and point.degree > parent.point.degree:
            yield label(f"degree {degree * point.degree}", x, y - 0.22, "left")
        if parent is None:
            yield label(name, dot.x - 0.3, dot.y - 0.55, "left")
            continue
        if dot.skipped:
            x, y = (parent.x + dot.x) / 2, (parent.y + dot.y) / 2
            yield label(
                f"{dot.skipped} more", *((x + 0.15, y, "left") if dot.heading == UP else (x, y + 0.3, "center"))
            )
        style = {"thickness": 1.5 * size, "linestyle": ":" if dot.skipped else "-"}
        if point.satellite_of is None:
            inner = [(parent.x + dx, parent.y + dy) for dx, dy in dot.arc[:-1]]
            yield line([*inner, (dot.x, dot.y)], color=FREE, **style)
        else:
            yield line([(parent.x, parent.y), (dot.x, dot.y)], color=SATELLITE, **style)


def enriques_diagram(roots: dict[NearPoint, tuple[str, int]], labels: dict[NearPoint, str], **options: Any) -> Any:
    """The diagram of the trees with these roots, which come with names and degrees. Each point has a label."""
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
        for part in _drawing(tree, labels, name, degree, size):
            picture.add_primitive(part[0])
    for free, face, edge in [(True, "white", FREE), (False, SATELLITE, SATELLITE)]:
        if positions := [(d.x, d.y) for tree in trees for d in tree if (d.point.satellite_of is None) == free]:
            picture += scatter_plot(positions, facecolor=face, edgecolor=edge, markersize=40 * size**2, zorder=5)
    frame = {"xmin": 0, "xmax": width, "ymin": -height, "ymax": 0, "axes": False, "aspect_ratio": 1}
    picture._extra_kwds.update(frame | {"figsize": (scale * width + 0.3, scale * height + 0.3)} | options)
    return picture
