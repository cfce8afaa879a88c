"""The fibres of x over an extension K of a finite field, one from each orbit of Frobenius, as jobs take them.

A job gets plain data and makes its own context, so that it can run in any thread or process.
"""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from sage_hn.engine.algebra.extensions import Extension, extension_of_degree
from sage_hn.engine.algebra.fields import Array, power
from sage_hn.engine.kernel.context import Arithmetic
from sage_hn.engine.kernel.linear import matmul
from sage_hn.engine.kernel.words import LARGEST_TABLE, FieldOutline, WordArithmetic

OPERATIONS_IN_A_JOB = 10**7


@lru_cache(maxsize=4)
def tabulated(outline: FieldOutline) -> WordArithmetic:
    """A sweep meets every element of the field, so even the largest tables pay."""
    return WordArithmetic(outline, LARGEST_TABLE)


def swept_extension(F: Arithmetic, degree: int) -> Extension:
    extension = extension_of_degree(F, degree, 0)
    if degree == 1 or extension.top.order > LARGEST_TABLE:
        return extension
    return Extension(F, tabulated(extension.top.outline), extension.matrix)


def fibre_operations(F: Arithmetic, matrix: Array, degree: int) -> int:
    """About how many field operations it takes to solve for y in all fibres, given a row for each power of y."""
    n, terms, size = len(matrix), int(F.is_nonzero(matrix).any(axis=1).sum()), F.order**degree
    square = n if F.characteristic == 2 else n * n // 2
    without_tables = 3 * degree * F.degree if size > LARGEST_TABLE and size > F.characteristic else 1
    return -(-size // degree) * (matrix.size + size.bit_length() * (square + n * terms) + n * n) * without_tables


class Fibres(NamedTuple):
    """Those over the x with these codes. ``equation`` holds codes too, with a row for each power of y."""

    outline: FieldOutline
    q: int
    equation: Array
    start: int
    stop: int

    def orbits(self) -> Iterator[tuple[int, Array, Array]]:
        """For each size of orbit, the x that are least in theirs, and a column for each with f(x, y)."""
        K = tabulated(self.outline)
        matrix, x = K.from_codes(self.equation), K.from_codes(np.arange(self.start, self.stop))
        conjugate, size = x, 0
        while len(x):
            conjugate, size = power(K, conjugate, self.q), size + 1
            if len(least := x[conjugate == x]):
                yield size, least, matmul(K, matrix, K.powers(least, matrix.shape[1]))
            x, conjugate = x[x < conjugate], conjugate[x < conjugate]


def shares(extension: Extension, matrix: Array, operations: int) -> tuple[Iterator[Fibres], int]:
    """All the fibres in parts that suit a job, if they take so many operations in all, and the number of parts."""
    K, q = extension.top, extension.base.order
    codes, step = K.codes(extension.embed(matrix)), max(K.order * OPERATIONS_IN_A_JOB // operations, extension.degree)
    starts = range(0, K.order, step)
    return (Fibres(K.outline, q, codes, start, min(start + step, K.order)) for start in starts), len(starts)
