"""Bounds on the size of a request.

A request past a bound is refused at once with a ``ValueError``, before it can
exhaust the memory. Assign to a bound to raise it.

EXAMPLES::

    sage: from sage_hn import limits
    sage: limits.degree
    5000
    sage: limits.degree = 10000
    sage: limits.degree = 5000
"""

import os as _os

__all__ = ["degree", "matrix_entries", "nesting", "places", "precision", "search", "text_work", "threads"]

#: The total degree of a polynomial.
degree: int = 5_000
#: The number of entries in one matrix.
matrix_entries: int = 1_500_000_000
#: The depth of brackets in an equation given as text.
nesting: int = 100
#: The size q^d of the field that is searched to list the places of degree d.
places: int = 20_000_000
#: The number of terms of a series, and the size of a numerical semigroup's tables.
precision: int = 2_000_000
#: The estimated number of field operations in a count of places, or in a search among divisors.
search: int = 10**12
#: The number of products of two terms that expanding an equation given as text may take.
text_work: int = 1_000_000
#: The number of threads at work, at first that of the usable cores. No result depends on it, and it refuses nothing.
threads: int = len(_os.sched_getaffinity(0)) if hasattr(_os, "sched_getaffinity") else _os.cpu_count() or 1
