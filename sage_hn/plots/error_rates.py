"""Word error rates against symbol error rates.

The plots of runs are made one by one and then added. So a marker learns of the others only as it is drawn.
"""

from typing import Any

from sage.all import Graphics
from sage.plot.colors import to_mpl_color
from sage.plot.primitive import GraphicPrimitive

KEY = {"o": "measured, with its 95% interval", "v": "no word lost: upper bound"}
#: A marker that would cover another moves aside by so many points.
DODGE = 7


class ErrorRate(GraphicPrimitive):
    """One rate with its interval, or the upper end alone if the rate is zero."""

    def __init__(self, x: float, rate: float, low: float, high: float, color: Any, label: str | None) -> None:
        self.x, self.y, self.low, self.high = x, rate or high, low or high, high
        self.marker, self.color, self.label = "o" if rate else "v", to_mpl_color(color), label
        GraphicPrimitive.__init__(self, {})

    def _repr_(self) -> str:
        return "Word error rate"

    def get_minmax_data(self) -> dict[str, float]:
        return {"xmin": 0, "xmax": 1.08 * self.x or 0.01, "ymin": self.low / 1.5, "ymax": 1}

    def _touches(self, other: "ErrorRate") -> bool:
        is_level = self.low < 1.2 * other.high and other.low < 1.2 * self.high
        return is_level and abs(self.x - other.x) <= 0.02 * max(self.x, other.x)

    def _render_on_subplot(self, subplot: Any) -> None:
        from matplotlib.transforms import offset_copy  # slow to load

        drawn = vars(subplot).setdefault("error_rates", [])
        taken = {shift for other, shift in drawn if self._touches(other)}
        shift = min(set(range(-len(taken), len(taken) + 1)) - taken, key=lambda shift: (abs(shift), -shift))
        moved = offset_copy(subplot.transData, subplot.figure, x=DODGE * shift, units="points")
        style = {"color": self.color, "transform": moved, "clip_on": False, "zorder": 3}
        subplot.plot([self.x] * 2, [self.low, self.high], linewidth=1, **style)
        subplot.plot([self.x], [self.y], marker=self.marker, markersize=5.5, **style)
        if not drawn:
            for marker, meaning in KEY.items():
                subplot.plot([], [], marker, color="black", fillstyle="none", label=meaning)
        if self.label and all((other.label, other.color) != (self.label, self.color) for other, _ in drawn):
            subplot.plot([], [], "s", color=self.color, label=self.label)
        drawn.append((self, shift))


def plot_error_rate(
    x: float, rate: float, low: float, high: float, color: Any, legend_label: str | None, **options: Any
) -> Any:
    """One word error rate with its interval, at the symbol error rate x."""
    picture = Graphics()
    picture.add_primitive(ErrorRate(x, rate, low, high, color, legend_label))
    picture.legend(True)
    labels = {"axes_labels": ["symbol error rate", "word error rate"], "axes_labels_size": 1}
    frame = {"scale": "semilogy", "frame": True, "axes": False, "gridlines": True, "figsize": (5.5, 4)}
    picture.set_legend_options(loc="best", shadow=False, font_size="small", numpoints=1, handlelength=1)
    picture._extra_kwds.update(labels | frame | options)
    return picture
