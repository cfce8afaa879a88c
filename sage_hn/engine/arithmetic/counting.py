"""The number N_r of rational places over the extension of degree r, counted without listing them.

The affine points over one x are the roots of f(x, y), and conjugate x have equally
many. The singular points then give way to their branches, and infinity is added.
"""

from functools import lru_cache
from typing import Any

import numpy as np

from sage_hn.engine.algebra.extensions import Extension
from sage_hn.engine.algebra.fields import Array
from sage_hn.engine.algebra.interpolation import extension_of_degree
from sage_hn.engine.kernel.linear import matmul
from sage_hn.engine.kernel.root_counts import count_roots
from sage_hn.engine.kernel.words import FieldOutline, WordArithmetic
from sage_hn.engine.riemann_roch.charts import AFFINE
from sage_hn.engine.riemann_roch.enumeration import _frobenius
from sage_hn.engine.riemann_roch.model import Model
from sage_hn.support.guard import within_limit
from sage_hn.support.jobs import results

#: A count meets every element of the field, so tables pay as long as they fit in the cache.
TABLE_ORDER = 2**22
OPERATIONS_IN_A_JOB = 10**7


def _operations_in_a_fibre(model: Model, matrix: Array, bits: int) -> int:
    n, terms = len(matrix), int(model.F.is_nonzero(matrix).any(axis=1).sum())
    square = n if model.F.characteristic == 2 else n * n // 2
    return matrix.size + bits * (square + n * terms) + n * n


def _fibration(model: Model, bits: int) -> Array:
    """The coefficients of the equation, with a row for each power of the variable that is cheaper to solve for."""
    matrix = model.equation.dense()
    return min(matrix, matrix.T, key=lambda rows: _operations_in_a_fibre(model, rows, bits))


def counting_cost(model: Model, r: int) -> int:
    """About how many field operations ``count_places`` takes."""
    size = model.F.order**r
    return -(-size // r) * _operations_in_a_fibre(model, _fibration(model, size.bit_length()), size.bit_length())


@lru_cache(maxsize=2)
def _tabulated(outline: FieldOutline) -> WordArithmetic:
    return WordArithmetic(outline, TABLE_ORDER)


def _count_fibres(outline: FieldOutline, q: int, codes: Array, start: int, stop: int) -> int:
    """The affine points whose x is conjugate to one with a code in this range, and least among its conjugates."""
    K = _tabulated(outline)
    matrix, x = K.from_codes(codes), K.from_codes(np.arange(start, stop))
    conjugate, size, total = x, 0, 0
    while len(x):
        conjugate, size = _frobenius(K, conjugate, q), size + 1
        if len(least := x[conjugate == x]):
            total += size * count_roots(K, matmul(K, matrix, K.powers(least, matrix.shape[1])))
        x, conjugate = x[x < conjugate], conjugate[x < conjugate]
    return total


def count_places(model: Model, r: int, executor: Any = None) -> int:
    def compute() -> int:
        F, cost = model.F, counting_cost(model, r)
        within_limit("places", F.order**r, f"the size of the extension of degree {r}")
        extension = extension_of_degree(F, r)
        K = _tabulated(extension.top.outline)
        codes = K.codes(Extension(F, K, extension.matrix).embed(_fibration(model, K.order.bit_length())))
        step = -(-K.order * OPERATIONS_IN_A_JOB // cost)
        starts = range(0, K.order, step)
        jobs = ((_count_fibres, K.outline, F.order, codes, start, min(start + step, K.order)) for start in starts)
        affine = sum(results("Counting places", jobs, len(starts), executor if len(starts) > 1 else None))
        singular = [point for point in model.singular if point.chart == AFFINE]
        others = [*model.infinite_places, *(place for point in singular for place in model.places_at(point))]
        return affine + _rational(others, r) - _rational(singular, r)

    return model.kept(("count", r), compute)


def _rational(closed: list[Any], r: int) -> int:
    """Into how many rational ones these closed points or places split."""
    return sum(item.degree for item in closed if r % item.degree == 0)
