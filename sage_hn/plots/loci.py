"""The affine points of a curve."""

from typing import Any

from sage.all import RDF, implicit_plot, points


def plot_real_points(equation: Any, *ranges: Any, **options: Any) -> Any:
    """A range is a pair of numbers, perhaps after its variable. The default is from -3 to 3."""
    field = equation.base_ring()
    if not RDF.has_coerce_map_from(field):
        raise TypeError(f"{field} is not embedded in the real numbers; give it an embedding")
    if len(ranges) > 2:
        raise TypeError("a plot takes one range for each of the two variables")
    names = equation.parent().variable_names()
    named = {str(given[0]): given for given in ranges if len(given) == 3}
    bounds = [named.get(name, given)[-2:] for name, given in zip(names, (*ranges, (-3, 3), (-3, 3)))]
    terms = [(int(i), int(j), float(RDF(c))) for (i, j), c in equation.dict().items()]

    def value(x: float, y: float) -> float:
        return sum(c * x**i * y**j for i, j, c in terms)

    return implicit_plot(value, *bounds, **{"axes_labels": names, "plot_points": 250, **options})


def plot_residues(pairs: list[tuple[int, int]], names: tuple[str, ...], **options: Any) -> Any:
    return points(pairs, **{"axes_labels": names, "aspect_ratio": 1, "size": 20, **options})
