"""Bounds on the distance of codes, against their rate."""

from typing import Any

from sage.all import line

#: A plot marks each code if there are at most so many.
MARKED_ROWS = 24


def plot_bounds(n: int, best: dict[int, Any], **options: Any) -> Any:
    """``best`` has the parameters of one code of length n for each dimension."""
    picture = line([(1 / n, 1), (1, 1 / n)], color="gray", linestyle=":", legend_label="Singleton bound")
    marker = "o" if len(best) <= MARKED_ROWS else "None"
    for name, color, width, distances in [
        ("Goppa bound", "lightskyblue", 3.5, [row.designed_distance for row in best.values()]),
        ("order bound", "firebrick", 1.2, [row.order_bound for row in best.values()]),
    ]:
        style = {"color": color, "thickness": width, "marker": marker, "markersize": 3 + width}
        picture += line([(k / n, d / n) for k, d in zip(best, distances)], legend_label=name, **style)
    picture.set_legend_options(shadow=False, handlelength=2)
    labels = {"axes_labels": ["rate k/n", "distance d/n"], "axes_labels_size": 1}
    frame = {"xmin": 0, "xmax": 1, "ymin": 0, "ymax": 1, "frame": True, "axes": False, "figsize": (5.5, 4)}
    picture._extra_kwds.update(labels | frame | options)
    return picture
