"""The gaps and the elements of a semigroup."""

from collections.abc import Sequence
from itertools import product
from typing import Any

from sage.all import Graphics, point, text

from sage_hn.support.guard import within_limit

# Beyond so many numbers, their labels in a plot would overlap.
_LABELLED_COLUMNS, _LABELLED_ROWS = 18, 20
_BESIDE = {"loc": "upper left", "bbox_to_anchor": (1.02, 1)}

Pair = tuple[int, int]


def plot_semigroup(apery: tuple[int, ...], minimal: tuple[int, ...], **options: Any) -> Any:
    """The numerical semigroup with this Apéry set and these minimal generators."""
    m = len(apery)
    columns = max(apery) // m + 2
    within_limit("precision", 20 * m * columns, "the work of drawing the semigroup")
    is_labelled = columns <= _LABELLED_COLUMNS and m <= _LABELLED_ROWS
    size = 380 if is_labelled else max(min(260 // columns, 200 // m) ** 2, 2)
    numbers = range(m * columns)
    generators = set(minimal)
    picture = Graphics()
    for label, color, members in [
        ("gaps", "#f0a070", [n for n in numbers if n < apery[n % m]]),
        ("generators", "#6fa8dc", minimal),
        ("other elements", "#dde3ea", [n for n in numbers if n >= apery[n % m] and n not in generators]),
    ]:
        if members:
            picture += point([divmod(n, m) for n in members], color=color, size=size, legend_label=label)
    settings: dict[str, Any] = {"xmin": -0.5, "xmax": columns - 0.5, "ymin": -0.5, "ymax": m - 0.5, "axes": False}
    picture.set_legend_options(markerscale=(60 / size) ** 0.5, shadow=False, handlelength=1)
    if is_labelled:
        for n in numbers:
            picture += text(str(n), divmod(n, m), color="black", fontsize=9)
        # Without axes, a legend outside the range is cut off, so the range leaves room for it.
        width, height = columns + 4.5, max(m, 3)
        settings |= {"xmax": width - 0.5, "ymax": height - 0.5, "figsize": (0.4 * width + 0.3, 0.36 * height + 0.3)}
        picture.set_legend_options(loc="upper right")
    else:
        settings |= {"frame": True, "axes_labels": [f"quotient by {m}", "remainder"], "axes_labels_size": 1}
        settings["ticks"] = [list(range(0, n, n // 8 + 1)) for n in (columns, m)]
        picture.set_legend_options(**_BESIDE)
    picture._set_extra_kwds(settings | options)
    return picture


def plot_two_point_semigroup(pairs: Sequence[Pair], gaps: set[Pair], pure_gaps: set[Pair], **options: Any) -> Any:
    """The square that holds the gaps of the semigroup in which ``pairs`` are the least elements over the gaps."""
    side = max(map(max, pairs), default=1) + 2
    within_limit("precision", 20 * side * side, "the work of drawing the semigroup")
    size = min(max((200 / side) ** 2, 1), 200)
    picture = Graphics()
    for label, color, members in [
        ("pure gaps", "#b03020", pure_gaps),
        ("other gaps", "#f0a070", gaps - pure_gaps),
        ("least over a gap", "#2f6fb0", pairs),
        ("other elements", "#dde3ea", set(product(range(side), repeat=2)).difference(gaps, pairs)),
    ]:
        if members:
            picture += point(sorted(members), color=color, size=size, legend_label=label)
    picture.set_legend_options(markerscale=(60 / size) ** 0.5, shadow=False, handlelength=1, **_BESIDE)
    ticks = list(range(0, side, side // 8 + 1))
    frame = {"xmin": -0.5, "xmax": side - 0.5, "ymin": -0.5, "ymax": side - 0.5, "frame": True, "axes": False}
    labels = {"axes_labels": ["pole order at P", "pole order at Q"], "axes_labels_size": 1, "ticks": [ticks, ticks]}
    picture._set_extra_kwds(frame | labels | {"aspect_ratio": 1, "figsize": (6, 4.4)} | options)
    return picture
