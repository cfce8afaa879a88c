"""Enriques diagrams.

The edge to a free point is curved, and leaves its parent in the direction that it
arrived in. The edge to a satellite is straight. It goes straight on while the
points stay proximate to the same one, and otherwise turns a right angle.
"""

from typing import Any

from sage.all import Graphics, line, scatter_plot, text

from sage_hn.local.cluster import NearPoint

RIGHT, UP = (1, 0), (0, 1)
RISE = 0.3
#: In a longer diagram, a label stands only where the weight changes.
LABELLED_POINTS = 40

Position = tuple[float, float]


def _heading(point: NearPoint, parent_heading: tuple[int, int]) -> tuple[int, int]:
    if point.satellite_of is None or point.parent is None:
        return RIGHT
    if point.satellite_of is point.parent.satellite_of:
        return parent_heading
    return UP if parent_heading == RIGHT else RIGHT


def _layout(roots: list[NearPoint]) -> dict[NearPoint, tuple[Position, tuple[int, int]]]:
    """Each subtree grows to the right and upwards, above all that was drawn before it."""
    placed: dict[NearPoint, tuple[Position, tuple[int, int]]] = {}
    top, previous = -1.5, None
    pending = [(root, RIGHT) for root in roots]
    while pending:
        point, heading = pending.pop()
        if point.parent is None:
            x, y = 0.0, top + 1.5
        else:
            x, y = placed[point.parent][0]
            x += heading[0]
            if heading == UP or previous is not point.parent:
                y = top + 1
            elif point.satellite_of is None:
                y += RISE
        placed[point], top, previous = ((x, y), heading), max(top, y), point
        children = [(child, _heading(child, heading)) for child in point.children]
        pending += sorted(children, key=lambda pair: (pair[1] == UP, pair[0].satellite_of is None))[::-1]
    return placed


def _curve(start: Position, heading: tuple[int, int], end: Position) -> list[Position]:
    """A cubic Bézier arc that arrives heading right."""
    controls = [start, (start[0] + 0.6 * heading[0], start[1] + 0.3 * heading[1]), (end[0] - 0.6, end[1]), end]
    weights = [((1 - s) ** 3, 3 * s * (1 - s) ** 2, 3 * s * s * (1 - s), s**3) for s in (k / 16 for k in range(17))]
    return [
        (sum(w * c[0] for w, c in zip(row, controls)), sum(w * c[1] for w, c in zip(row, controls))) for row in weights
    ]


def enriques_diagram(roots: dict[NearPoint, tuple[str, int]], **options: Any) -> Any:
    """The diagram of the trees with these roots, each given with its name and its degree."""
    placed = _layout(list(roots))
    picture, degree = Graphics(), 1
    for point, ((x, y), _) in placed.items():
        parent = point.parent
        if parent is None:
            name, degree = roots[point]
            picture += text(name, (x - 0.15, y - 0.35), color="gray", fontsize=9, horizontal_alignment="left")
        elif point.satellite_of is None:
            picture += line(_curve(*placed[parent], (x, y)), color="steelblue", thickness=1.5)
        else:
            picture += line([placed[parent][0], (x, y)], color="firebrick", thickness=1.5)
        new_field = degree > 1 if parent is None else point.degree > parent.degree
        if parent is None or new_field or len(placed) <= LABELLED_POINTS or point.multiplicity != parent.multiplicity:
            label = f"{point.multiplicity}" + (f" (deg {degree * point.degree})" if new_field else "")
            alignment = {"horizontal_alignment": "right", "vertical_alignment": "bottom"}
            picture += text(label, (x - 0.07, y + 0.1), color="black", fontsize=10, **alignment)
    for satellite, face, edge in [(False, "white", "steelblue"), (True, "firebrick", "firebrick")]:
        positions = [
            position for point, (position, _) in placed.items() if (point.satellite_of is not None) == satellite
        ]
        if positions:
            picture += scatter_plot(positions, facecolor=face, edgecolor=edge, markersize=45, zorder=5)
    width, height = (max((position[k] for position, _ in placed.values()), default=0) for k in (0, 1))
    scale = min(0.9, 10 / (width + 2), 9 / (height + 1.5))
    frame = {"xmin": -1, "xmax": width + 0.5, "ymin": -0.6, "ymax": height + 0.6, "axes": False, "aspect_ratio": 1}
    picture._extra_kwds.update(frame | {"figsize": (scale * (width + 2), scale * (height + 1.5) + 0.3)} | options)
    return picture
