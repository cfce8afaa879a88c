"""The points of small height over QQ, fibre by fibre."""

from sage.all import QQ

from sage_hn.engine.algebra.elimination import fibre
from sage_hn.engine.algebra.factoring import irreducible_factors
from sage_hn.engine.algebra.fields import keys
from sage_hn.engine.kernel import univariate
from sage_hn.engine.riemann_roch.charts import AFFINE
from sage_hn.engine.riemann_roch.closed_points import ClosedPoint
from sage_hn.engine.riemann_roch.model import Model
from sage_hn.support.guard import within_limit
from sage_hn.support.progress import Progress


def rational_points(model: Model, bound: int) -> set[ClosedPoint]:
    """Some points, among them all the rational ones up to this height."""
    within_limit("places", bound**2, "the number of fibres to search")
    F, found = model.F, {place.point for place in model.infinite_places}
    is_vertical = len(model.equation.dense()) == 1
    matrix = (model.equation.swapped() if is_vertical else model.equation).dense()
    with Progress("Searching for points", bound) as progress:
        for value in QQ.range_by_height(bound + 1):
            x = F.unbox([value])
            above = univariate.trim(F, fibre(F, matrix, x))
            for factor in irreducible_factors(F, above) if len(above) > 1 else []:
                if len(factor) == 2:
                    pair = keys(F, x), keys(F, F.negative(factor[:1]))
                    found.add(ClosedPoint(1, AFFINE, *(pair[::-1] if is_vertical else pair)))
            progress.update(int(value.height()))
    return found
