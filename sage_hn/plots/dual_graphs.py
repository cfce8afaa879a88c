"""Weighted dual graphs. Each tree hangs from a longest path, which is drawn level."""

from typing import Any

from sage.all import Graphics, arrow, line, scatter_plot, text

CURVE, BRANCH, NOTE = "black", "firebrick", "dimgray"
#: Past this many vertices their labels would overlap.
LABELLED = 60


def _layout(graph: Any, tree: list[str], left: float) -> dict[str, tuple[float, float]]:
    """The path runs to the right, and the rest stands above it, with a column for each leaf."""
    curves = graph.subgraph([v for v in tree if graph.get_vertex(v)["self_intersection"] is not None] or tree)
    start = list(curves.breadth_first_search(next(v for v in tree if v in curves)))[-1]
    spine = curves.shortest_path(list(curves.breadth_first_search(start))[-1], start)
    positions: dict[str, tuple[float, float]] = {}
    seen = set(spine)
    for foot in spine:
        children: dict[str, list[str]] = {}
        pending, order = [(foot, 0)], []
        while pending:
            vertex, height = pending.pop()
            children[vertex] = sorted(set(graph.neighbors(vertex)) - seen)
            seen.update(children[vertex])
            order.append((vertex, height))
            if not children[vertex]:
                positions[vertex], left = (left, height), left + 1
            pending += [(child, height + 1) for child in reversed(children[vertex])]
        for vertex, height in reversed(order):
            if below := children[vertex]:
                positions[vertex] = (positions[below[0]][0] + positions[below[-1]][0]) / 2, height
    return positions


def plot_dual_graph(graph: Any, **options: Any) -> Any:
    """Draw what ``ResolutionForest.dual_graph`` returns."""
    positions: dict[str, tuple[float, float]] = {}
    for tree in sorted(graph.connected_components(sort=True)):
        positions |= _layout(graph, tree, max((x + 2 for x, _ in positions.values()), default=0))
    picture, weights = Graphics(), graph.get_vertices()
    curves = {vertex for vertex, weight in weights.items() if weight["self_intersection"] is not None}

    def add(part: Any) -> None:
        picture.add_primitive(part[0])

    for pair in graph.edge_iterator(labels=False):
        ends = [positions[vertex] for vertex in sorted(pair, key=lambda vertex: vertex not in curves)]
        is_edge = curves.issuperset(pair)
        add(line(ends, color=CURVE) if is_edge else arrow(*ends, color=BRANCH, width=1, arrowsize=3))
    for vertex, (x, y) in positions.items() if len(positions) <= LABELLED else ():
        if vertex in curves:
            label = f"{vertex} ({weights[vertex]['multiplicity']})"
            add(text(str(weights[vertex]["self_intersection"]), (x - 0.22, y or 0.2), color=CURVE, fontsize=10))
            side = {"horizontal_alignment": "left"} if y else {}
            add(text(label, (x + 0.12, y - 0.12) if y else (x, y - 0.28), color=NOTE, fontsize=8, **side))
        else:
            add(text(vertex, (x, y + 0.15), color=BRANCH, fontsize=8))
    if curves:
        picture += scatter_plot([positions[v] for v in sorted(curves)], facecolor=CURVE, markersize=30, zorder=5)
    if not positions:
        picture += text("no singular points", (0, 0), color=NOTE)
    width, height = (max((xy[k] for xy in positions.values()), default=0) + 0.6 for k in range(2))
    scale = min(0.9, 10 / width, 8 / height)
    frame = {"xmin": -0.6, "xmax": width, "ymin": -0.6, "ymax": height, "axes": False, "aspect_ratio": 1}
    picture._extra_kwds.update(frame | {"figsize": (scale * width + 1, scale * height + 1)} | options)
    return picture
