"""The resultant in y of two polynomials, and their subresultant of degree 1, by evaluation and interpolation.

A polynomial is its dense matrix, whose row j is the coefficient of y^j. In
characteristic 0 the work is done modulo primes, up to a bound on the determinants.
"""

import itertools
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from sage_hn.engine.algebra.fields import Array
from sage_hn.engine.algebra.interpolation import Progression, descended, extension_with
from sage_hn.engine.algebra.lattice_polygon import upper_hull
from sage_hn.engine.algebra.lifting import Reduction, chinese_remainders, integers_of
from sage_hn.engine.kernel.context import Arithmetic
from sage_hn.engine.kernel.euclid import fibre_subresultants
from sage_hn.support.progress import Progress
from sage_hn.support.threads import in_parallel

#: About this many field operations, a few milliseconds, are one task for a thread.
TASK_SIZE = 1 << 22


def _degree_bound(first: Array, second: Array) -> int:
    """For two matrices of booleans: the degree in x of the resultant, if each row were generic of its degree.

    That is lc(f)^m times the product of g over the roots of f, whose sizes the Newton polygon
    gives. No minor of Sylvester's matrix that extends to a term of it has a higher degree.
    """
    ours, theirs = ((present * np.arange(present.shape[1])).max(axis=1) for present in (first, second))
    edges = np.diff(upper_hull(list(enumerate(ours.tolist()))), axis=0)
    at_roots = (edges[:, :1] * theirs - edges[:, 1:] * np.arange(len(theirs))).max(axis=1)
    return int((len(theirs) - 1) * ours[-1] + at_roots.sum())


def _exponent_range(F: Arithmetic, first: Array, second: Array) -> range:
    """The powers of x that can occur. The lowest is the highest for 1/x."""
    present = [F.is_nonzero(first), F.is_nonzero(second)]
    (n, d), (m, e) = (np.subtract(matrix.shape, 1).tolist() for matrix in present)
    lowest = (m - 1) * d + (n - 1) * e - _degree_bound(present[0][:, ::-1], present[1][:, ::-1])
    highest = _degree_bound(*present)
    return range(min(max(lowest, 0), highest), highest + 1)


def _in_threads(task: Callable[[Any], Array], items: list[Any]) -> list[Array]:
    started = itertools.count()

    def counted(item: Any) -> Array:
        progress.update(next(started))
        return task(item)

    with Progress("Eliminating", len(items)) as progress:
        return in_parallel(counted, items)


def _over_finite_field(F: Arithmetic, first: Array, second: Array, powers: range) -> Array:
    extension = extension_with(F, len(powers))
    K, n = extension.top, len(first) - 1
    stacked = F.zeros((max(first.shape[1], second.shape[1]), len(first) + len(second)))
    stacked[: first.shape[1], : n + 1], stacked[: second.shape[1], n + 1 :] = first.T, second.T
    progression = Progression(K, len(powers))
    task = partial(fibre_subresultants, K, extension.embed(stacked), n)
    # A step of Euclid's algorithm costs as much as some hundred entries of a vector operation.
    size = TASK_SIZE // (stacked.size + len(second) * (n + 300)) + 1
    blocks = [progression.points[start : start + size] for start in range(0, len(powers), size)]
    shifted = K.multiply(np.concatenate(_in_threads(task, blocks)).T, progression.power(-powers.start))
    return descended(extension, np.stack([progression.interpolate(row) for row in shifted]))


def _over_number_field(F: Arithmetic, first: Array, second: Array, powers: range) -> Array:
    ring, n, m = integers_of(F), len(first) - 1, len(second) - 1
    (f, f_below), (g, g_below) = ring.coordinates(first), ring.coordinates(second)
    # A determinant is at most the product of the sums of its rows.
    bound, modulus, available = 2 * ring.norm(f) ** m * ring.norm(g) ** n, 1, ring.reductions()
    reductions = []
    while modulus <= bound:
        reductions.append(next(available))
        modulus *= reductions[-1].prime

    def residues(reduction: Reduction) -> Array:
        images = zip(reduction.fields, reduction.images(f), reduction.images(g))
        return reduction.residues([_over_finite_field(*image, powers) for image in images])

    found = _in_threads(residues, reductions)
    rows = chinese_remainders(found, [reduction.prime for reduction in reductions])[0]
    rows[1:] *= f_below * g_below
    return ring.elements(rows, f_below**m * g_below**n)


def subresultants(F: Arithmetic, first: Array, second: Array) -> Array:
    """Three rows: the resultant, and the coefficients of 1 and y in S_1. The degrees in y are n ≥ m ≥ 2."""
    powers = _exponent_range(F, first, second)
    rows = (_over_finite_field if F.order else _over_number_field)(F, first, second, powers)
    return np.hstack([F.zeros((3, powers.start)), rows])
