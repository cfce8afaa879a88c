"""The number N_r of rational places over the extension of degree r, counted without listing them.

The affine points over one x are the roots of f(x, y), and conjugate x have equally
many. The singular points then give way to their branches, and infinity is added.
"""

from typing import Any

from sage_hn.engine.algebra.fields import Array
from sage_hn.engine.arithmetic.elliptic import elliptic_cost, elliptic_count
from sage_hn.engine.arithmetic.fibres import Fibres, fibre_operations, shares, swept_extension, tabulated
from sage_hn.engine.kernel.split_parts import count_roots
from sage_hn.engine.riemann_roch.charts import AFFINE
from sage_hn.engine.riemann_roch.model import Model
from sage_hn.support.guard import within_limit
from sage_hn.support.jobs import results


def _fibration(model: Model, r: int) -> Array:
    """The coefficients of the equation, with a row for each power of the variable that is cheaper to solve for."""
    matrix = model.equation.dense()
    return min(matrix, matrix.T, key=lambda rows: fibre_operations(model.F, rows, r))


def counting_cost(model: Model, r: int) -> int:
    """About how many field operations ``count_places`` still takes."""
    if r in model.kept("counts", dict):
        return 0
    cost = fibre_operations(model.F, _fibration(model, r), r)
    return min(cost, elliptic_cost(model)) if model.genus == r == 1 else cost


def _affine_points(fibres: Fibres) -> int:
    K = tabulated(fibres.outline)
    return sum(size * count_roots(K, columns) for size, _, columns in fibres.orbits())


def _rational(closed: list[Any], r: int) -> int:
    """Into how many rational ones these closed points or places split."""
    return sum(item.degree for item in closed if r % item.degree == 0)


def count_places(model: Model, r: int, executor: Any = None) -> int:
    def compute() -> int:
        if not model.genus:
            return model.F.order**r + 1
        cost = counting_cost(model, r)
        within_limit("search", cost, f"the number of operations in a count over the extension of degree {r}")
        if model.genus == r == 1 and cost == elliptic_cost(model):
            return elliptic_count(model)
        parts, count = shares(swept_extension(model.F, r), _fibration(model, r), cost)
        affine = sum(results("Counting places", ((_affine_points, part) for part in parts), count, executor))
        singular = [point for point in model.singular if point.chart == AFFINE]
        others = [*model.infinite_places, *(place for point in singular for place in model.places_at(point))]
        return affine + _rational(others, r) - _rational(singular, r)

    if r not in (known := model.kept("counts", dict)):
        known[r] = compute()
    return known[r]
