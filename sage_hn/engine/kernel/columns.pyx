"""The linear maps of long codes, on matrices with a word in each column.

The inner loops run along the words, and along the other index if there is only one.
"""

from libc.stdint cimport uint8_t

from sage_hn.engine.kernel.context cimport Arithmetic
from sage_hn.engine.kernel.interrupts cimport check_interrupt

import numpy as np


cdef inline int add_outer(
    Arithmetic F, char *rows, const char *weights, const char *row, Py_ssize_t count, Py_ssize_t words
) except -1 nogil:
    """rows[i] += weights[i] * row."""
    cdef Py_ssize_t i
    if words == 1:
        return F.axpy(rows, weights, row, count)
    for i in range(count):
        if not F.is_zero(weights + i * F.width):
            F.axpy(rows + i * words * F.width, row, weights + i * F.width, words)


cdef inline int set_inner(
    Arithmetic F, char *row, const char *weights, const char *rows, Py_ssize_t count, Py_ssize_t words
) except -1 nogil:
    """row = Σ weights[i] * rows[i], where the row was zero."""
    cdef Py_ssize_t i
    if words == 1:
        return F.dot(row, weights, rows, count)
    for i in range(count):
        if not F.is_zero(weights + i * F.width):
            F.axpy(row, rows + i * words * F.width, weights + i * F.width, words)


def combination(Arithmetic F, rows, weights):
    """Σ weights[i] * rows[i] as a column, for a small contiguous matrix."""
    cdef Py_ssize_t count = rows.shape[0], length = rows.shape[1]
    if weights.size != count:
        raise ValueError("the shapes do not match")
    result, weights = F.zeros((length, 1)), np.ascontiguousarray(weights)
    F.add_rows(F.data(result), F.data(rows), length * F.width, F.data(weights), count, length)
    return result


def zero_columns(Arithmetic F, columns):
    """A Boolean for each column."""
    cdef Py_ssize_t length = columns.shape[0], count = columns.shape[1], i, k
    result, columns = bytearray(b"\1") * count, np.ascontiguousarray(columns)
    cdef char *is_zero = result
    cdef char *entries = F.data(columns)
    for i in range(length):
        check_interrupt()
        for k in range(count):
            if is_zero[k]:
                is_zero[k] = F.is_zero(entries + (i * count + k) * F.width) != 0
    return np.frombuffer(result, bool)


def within_radius(Arithmetic F, errors, erasures, Py_ssize_t distance):
    """For each column, whether 2t + e < distance, if it has e erasures and t other entries that are not zero."""
    cdef const uint8_t[:, :] erased = erasures.view(np.uint8)
    cdef Py_ssize_t length = erased.shape[0], count = erased.shape[1], total, i, k
    if errors.shape != erasures.shape:
        raise ValueError("the shapes do not match")
    result, errors = bytearray(count), np.ascontiguousarray(errors.T)
    cdef char *is_within = result
    cdef char *entries = F.data(errors)
    with nogil:
        for k in range(count):
            check_interrupt()
            total = 0
            for i in range(length):
                total += 1 if erased[i, k] else 0 if F.is_zero(entries + (k * length + i) * F.width) else 2
            is_within[k] = total < distance
    return np.frombuffer(result, bool)


def fibre_sums(Arithmetic F, words, values, const Py_ssize_t[::1] fibre, Py_ssize_t fibres):
    """Row a holds, for each j, the sums of values[P, j] * words[P] over the points P of fibre a."""
    cdef Py_ssize_t r = values.shape[1], count = words.shape[1], w = F.width, P
    if not len(words) == len(values) == len(fibre):
        raise ValueError("the shapes do not match")
    result = F.zeros((fibres, r * count))
    cdef char *out = F.data(result)
    cdef char *z = F.data(values)
    cdef char *word = F.data(words)
    with nogil:
        for P in range(fibre.shape[0]):
            check_interrupt()
            add_outer(F, out + fibre[P] * r * count * w, z + P * r * w, word + P * count * w, r, count)
    return result


def fibre_values(Arithmetic F, weights, values, const Py_ssize_t[::1] fibre):
    """The transpose of ``fibre_sums``: at each point, its values combined by the weights of its fibre."""
    cdef Py_ssize_t r = values.shape[1], count = weights.shape[1] // r, w = F.width, P
    result = F.zeros((len(fibre), count))
    cdef char *out = F.data(result)
    cdef char *z = F.data(values)
    cdef char *weight = F.data(weights)
    with nogil:
        for P in range(fibre.shape[0]):
            check_interrupt()
            set_inner(F, out + P * count * w, z + P * r * w, weight + fibre[P] * r * count * w, r, count)
    return result


def times_relations(Arithmetic F, columns, relations, const Py_ssize_t[::1] orders, bint transposed):
    """Σ columns[u] * (the relation of u's class, moved to lead at index u), or the transpose of that map."""
    cdef Py_ssize_t rank = len(orders), size = relations.shape[1], length = len(columns), w = F.width
    cdef Py_ssize_t count = columns.shape[1], row = count * w, i, u, terms, taken
    result = F.zeros(columns.shape)
    cdef char *out = F.data(result)
    cdef char *given = F.data(columns)
    cdef char *rows = F.data(relations)
    cdef char *end
    with nogil:
        for i in range(rank):
            terms, end = orders[i] + 1, rows + (i * size + orders[i] + 1) * w
            while F.is_zero(end - terms * w):
                terms -= 1
            u = i
            while u < length:
                check_interrupt()
                taken = min(terms, u + 1)
                if transposed:
                    set_inner(F, out + u * row, end - taken * w, given + (u + 1 - taken) * row, taken, count)
                else:
                    add_outer(F, out + (u + 1 - taken) * row, end - taken * w, given + u * row, taken, count)
                u += rank
    return result


def shifted_sum(Arithmetic F, columns, weights, Py_ssize_t step):
    """Row u is Σ weights[m] * columns[u + m * step], over the rows that exist. The step may be negative."""
    cdef Py_ssize_t length = columns.size, move = abs(step) * columns.shape[1], w = F.width, m, offset
    cdef Py_ssize_t terms = min(len(weights), (len(columns) - 1) // abs(step) + 1)
    result = F.zeros(columns.shape)
    cdef char *out = F.data(result)
    cdef char *given = F.data(columns)
    cdef char *weight = F.data(weights)
    with nogil:
        for m in range(terms):
            check_interrupt()
            offset = m * move * w
            if F.is_zero(weight + m * w):
                continue
            if step > 0:
                F.axpy(out, given + offset, weight + m * w, length - m * move)
            else:
                F.axpy(out + offset, given, weight + m * w, length - m * move)
    return result


def rewrite(
    Arithmetic F,
    columns,
    const int[::1] rules,
    const Py_ssize_t[::1] first_runs,
    const Py_ssize_t[:, ::1] runs,
    weights,
    bint transposed,
):
    """From the last row down, add multiples of each row that has a rule to the rows before it, in place.

    ``rules`` has the numbers of those of the last rows, or -1. The runs of rule i start at ``first_runs[i]``.
    A run says how far back it starts, how long it is, and where it stands in the weights.
    The transpose goes up, and replaces each such row by that combination of the rows before it.
    """
    cdef Py_ssize_t length = len(rules), count = columns.shape[1], w = F.width, row = count * w, step, u, i, k
    scratch = F.zeros(count)
    cdef char *start = F.data(columns) + (len(columns) - length) * row
    cdef char *weight = F.data(weights)
    cdef char *term = F.data(scratch)
    cdef char *here
    with nogil:
        for step in range(length):
            u = step if transposed else length - 1 - step
            if rules[u] < 0:
                continue
            check_interrupt()
            here, k = start + u * row, 0
            if transposed:
                F.clear(here, count)
                for i in range(first_runs[rules[u]], first_runs[rules[u] + 1]):
                    F.clear(term, count)
                    set_inner(F, term, weight + runs[i, 2] * w, here - runs[i, 0] * row, runs[i, 1], count)
                    F.axpy(here, term, F.one, count)
                continue
            while k < count and F.is_zero(here + k * w):
                k += 1
            if k < count:
                for i in range(first_runs[rules[u]], first_runs[rules[u] + 1]):
                    add_outer(F, here - runs[i, 0] * row, weight + runs[i, 2] * w, here, runs[i, 1], count)
