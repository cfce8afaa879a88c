"""A sieve for the members of a linear system whose zeros are all known.

``conditions[:, k, i]`` is the k-th linear condition for a member to vanish at place i, or
zero if k is not below the degree of the place. A place is listed again for each further
order of vanishing: ``earlier[i]`` is its previous entry, or -1.

A *pencil* is the span of two members a and b. A place that is no zero of both is a zero
of a - r*b for one r at most, so one pass over the places sorts them among all q + 1
members. The field must be small enough for a table of its words.
"""

cimport cython
from libc.stdint cimport int64_t, uint8_t, uint16_t, uint32_t, uint64_t

from sage_hn.engine.kernel.context cimport Arithmetic
from sage_hn.engine.kernel.interrupts cimport check_interrupt

import numpy as np

ctypedef fused word:
    uint8_t
    uint16_t
    uint32_t

#: How many places in a row may fail to cut the system down, before any pencil in it is taken.
cdef int MISSES = 8


cdef inline Py_ssize_t draw(uint64_t *state, Py_ssize_t stop) noexcept nogil:
    state[0] = state[0] * 6364136223846793005ULL + 1442695040888963407ULL
    return (state[0] >> 32) * stop >> 32


cdef Py_ssize_t impose(Arithmetic F, char *basis, Py_ssize_t count, Py_ssize_t size, const char *condition,
                       char *scalars) except -1 nogil:
    """Leave first a basis of the rows that meet the condition, and return their number."""
    cdef Py_ssize_t w = F.width, i
    cdef char *pivot = NULL
    for i in range(count - 1, -1, -1):
        F.dot(scalars, basis + i * size * w, condition, size)
        if F.is_zero(scalars):
            continue
        if pivot == NULL:
            pivot = basis + i * size * w
            F.invert(scalars, scalars)
            F.negate(scalars + w, scalars)
        else:
            F.mul(scalars, scalars, scalars + w, 1)
            F.axpy(basis + i * size * w, pivot, scalars, size)
    if pivot == NULL:
        return count
    F.copy(pivot, basis + (count - 1) * size * w, size)
    return count - 1


@cython.boundscheck(False)
@cython.wraparound(False)
cdef int sort_places(Arithmetic F, word[:, ::1] values, word[::1] inverses, const int64_t[::1] degrees,
                     const int64_t[::1] earlier, int64_t[::1] members, int64_t[::1] totals) except -1 nogil:
    """Note the member through each place, and total the degrees. It is r, or q for b, q + 1 for all, q + 2 for none."""
    cdef Py_ssize_t n = degrees.shape[0], q = inverses.shape[0], i, k, member, other
    cdef word *a = &values[0, 0]
    cdef word *b = &values[1, 0]
    cdef word *ratios = &values[2, 0]
    for k in range(values.shape[1]):
        ratios[k] = inverses[b[k]]
    F.mul(<char *>ratios, <char *>ratios, <char *>a, values.shape[1])
    totals[:] = 0
    for i in range(n):
        member = q + 1 if earlier[i] < 0 else members[earlier[i]]
        for k in range(degrees[i]):
            other = ratios[k * n + i] if b[k * n + i] else q + (a[k * n + i] == 0)
            if member == q + 1:
                member = other
            elif other != member and other != q + 1:
                member = q + 2
                break
        members[i] = member
        totals[member] += degrees[i]


@cython.boundscheck(False)
def sieve(Arithmetic F, conditions, word[::1] inverses, const int64_t[::1] degrees, const int64_t[::1] earlier,
          int64_t degree, Py_ssize_t pool, Py_ssize_t pencils, Py_ssize_t wanted, uint64_t seed):
    """Arrays of the zeros of those members whose zeros have this total degree, until the wanted number is found.

    Each pencil is that of the members through some random ones of the first ``pool`` places, whose
    degrees increase. ``inverses`` holds the inverse of each word, and 0 for 0.
    """
    cdef Py_ssize_t size = len(conditions), depth = conditions.shape[1], q = F.order, w = F.width
    cdef Py_ssize_t length = conditions[0].size, count, before, misses, place, i, k
    conditions = np.ascontiguousarray(conditions)
    by_place = np.ascontiguousarray(conditions[:, :, :pool].T)
    identity, basis, scalars = F.identity(size), F.identity(size), F.zeros(2)
    evaluated, sorted_places = F.zeros((3, length)), np.zeros(len(degrees), np.int64)
    cdef word[:, ::1] values = evaluated
    cdef int64_t[::1] members = sorted_places, totals = np.zeros(q + 3, np.int64)
    cdef int64_t[::1] fitting = np.searchsorted(degrees[:pool], np.arange(size), "right")
    cdef char *table = F.data(conditions)
    cdef char *of_places = F.data(by_place)
    cdef char *whole = F.data(identity)
    cdef char *rows = F.data(basis)
    cdef char *scratch = F.data(scalars)
    found = []
    with nogil:
        while pencils > 0 and wanted > 0:
            check_interrupt()
            F.copy(rows, whole, size * size)
            pencils, count, misses = pencils - 1, size, 0
            while fitting[count - 2] and misses < MISSES:
                place, before = draw(&seed, fitting[count - 2]), count
                for k in range(degrees[place]):
                    count = impose(F, rows, count, size, of_places + (place * depth + k) * size * w, scratch)
                misses = misses + 1 if count == before else 0
            F.clear(<char *>&values[0, 0], 2 * length)
            for i in range(size):
                for k in range(2):
                    F.axpy(<char *>&values[k, 0], table + i * length * w, rows + (k * size + i) * w, length)
            sort_places(F, values, inverses, degrees, earlier, members, totals)
            for k in range(q + 1):
                if totals[k] + totals[q + 1] == degree:
                    wanted -= 1
                    with gil:
                        found.append(np.flatnonzero((sorted_places == k) | (sorted_places == q + 1)))
    return found
