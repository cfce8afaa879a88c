"""Bounds on the distance of codes, against their rate, and the gain of one bound over the other."""

from typing import Any

from sage.all import line, point, polygon

#: A plot marks each code if there are at most so many.
MARKED_ROWS = 24
_BAR = (-1, 0), (-1, 1), (1, 1), (1, 0)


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


def plot_gain(best: dict[int, Any], **options: Any) -> Any:
    """A bar for each dimension, over the range in which there is a gain."""
    from matplotlib.ticker import MaxNLocator  # slow to load

    gains = {k: row.order_bound - row.designed_distance for k, row in sorted(best.items())}
    shown = [k for k, gain in gains.items() if gain] or list(gains) or [0]
    margin, top = (shown[-1] - shown[0]) // 12 + 1.5, max(gains.values(), default=0) + 1
    left, right = max(shown[0] - margin, 0), shown[-1] + margin
    half = 0.4 if right - left < 100 else 0.5
    corners = [(k + side * half, height * gain) for k, gain in gains.items() if gain for side, height in _BAR]
    picture = polygon([(left, 0), *corners, (right, 0)], color="firebrick", thickness=0, aspect_ratio="automatic")
    picture += point([(k, 0) for k, gain in gains.items() if not gain], color="gray", size=8, zorder=3)
    labels = {"axes_labels": ["dimension", "order bound less Goppa bound"], "axes_labels_size": 1}
    frame = {"xmin": left, "xmax": right, "ymin": 0, "ymax": top, "frame": True, "axes": False, "figsize": (5.5, 4)}
    ticks = {"ticks": [MaxNLocator(integer=True), MaxNLocator(integer=True)], "gridlines": [False, True]}
    picture._extra_kwds.update(labels | frame | ticks | options)
    return picture
