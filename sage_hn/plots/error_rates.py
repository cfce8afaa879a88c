"""Word error rates against symbol error rates."""

from typing import Any

from sage.all import line, point


def plot_error_rate(
    x: float, rate: float, low: float, high: float, color: Any, legend_label: str | None, **options: Any
) -> Any:
    """One word error rate with its interval, at the symbol error rate x."""
    y, marker = (rate, "o") if low else (high, "v")
    picture = point((x, y), color=color, size=30, marker=marker, legend_label=legend_label, zorder=3)
    if low:
        picture += line([(x, low), (x, high)], color=color)
    # An unseen line sets the ranges, because those of added plots are then merged.
    picture += line([(0, (low or high) / 1.5), (1.05 * x or 0.01, 1)], alpha=0)
    labels = {"axes_labels": ["symbol error rate", "word error rate"], "axes_labels_size": 1}
    frame = {"scale": "semilogy", "frame": True, "axes": False, "gridlines": True, "figsize": (5.5, 4)}
    picture._extra_kwds.update(labels | frame | options)
    return picture
