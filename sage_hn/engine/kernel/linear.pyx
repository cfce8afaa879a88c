"""Products, echelon forms and kernels of unboxed matrices.

Over QQ the work goes to Sage, whose modular methods avoid the growth of
coefficients. Elsewhere converting to and from Sage costs more than it saves.
"""

from sage_hn.engine.kernel.context cimport Arithmetic
from sage_hn.engine.kernel.interrupts cimport check_interrupt

from itertools import chain

import numpy as np
from sage.all import MatrixSpace

from sage_hn.engine.kernel.interrupts import shield, postponement_if_short
from sage_hn.support.progress import Progress

cdef Py_ssize_t SMALL_RATIONAL_MATRIX = 150
cdef Py_ssize_t SHORT_ROW = 8


cdef rational_matrix(Arithmetic F, a):
    with shield:
        return MatrixSpace(F.field, *a.shape)(F.box(a), coerce=False)


cdef unboxed_matrix(Arithmetic F, matrix):
    with shield:
        return F.unbox(matrix.list()).reshape(matrix.dimensions())


cdef rational_product(Arithmetic F, a, b):
    left, right = rational_matrix(F, a), rational_matrix(F, b)
    with postponement_if_short(chain(a.flat, b.flat)):
        product = left * right
    return unboxed_matrix(F, product)


cdef rational_echelon(Arithmetic F, a):
    matrix = rational_matrix(F, a)
    with postponement_if_short(a.flat):
        reduced = matrix.echelon_form()
    return unboxed_matrix(F, reduced)[:reduced.rank()], list(reduced.pivots())


def matmul(Arithmetic F, a, b):
    """The product of two matrices. Zeros of the first cost nothing."""
    cdef Py_ssize_t rows = a.shape[0], inner = a.shape[1], columns = b.shape[1], w = F.width, i, k
    if b.shape[0] != inner:
        raise ValueError("the shapes do not match")
    if F.rational and min(rows, inner, columns) > SHORT_ROW:
        return rational_product(F, a, b)
    cdef bint by_dots = columns < SHORT_ROW < inner
    result, a, b = F.zeros((rows, columns)), np.ascontiguousarray(a), np.ascontiguousarray(b.T if by_dots else b)
    cdef char *out = F.data(result)
    cdef char *left = F.data(a)
    cdef char *right = F.data(b)
    for i in range(rows):
        check_interrupt()
        if by_dots:
            for k in range(columns):
                F.dot(out + (i * columns + k) * w, left + i * inner * w, right + k * inner * w, inner)
            continue
        for k in range(inner):
            if not F.is_zero(left + (i * inner + k) * w):
                check_interrupt()
                F.axpy(out + i * columns * w, right + k * columns * w, left + (i * inner + k) * w, columns)
    return result


def echelon(Arithmetic F, a):
    """The nonzero rows of the reduced echelon form, and the list of pivot columns."""
    cdef Py_ssize_t rows = a.shape[0], columns = a.shape[1], w = F.width, rank = 0, column, i
    if F.rational and a.size > SMALL_RATIONAL_MATRIX:
        return rational_echelon(F, a)
    a, scalar, permutation = a.copy(), F.zeros(1), np.arange(rows)
    cdef Py_ssize_t[::1] order = permutation
    cdef char *entries = F.data(a)
    cdef char *factor = F.data(scalar)
    cdef char *pivot
    cdef char *entry
    pivots = []
    with Progress("Eliminating", min(rows, columns)) as progress:
        for column in range(columns):
            check_interrupt()
            i = rank
            while i < rows and F.is_zero(entries + (order[i] * columns + column) * w):
                i += 1
            if i == rows:
                continue
            order[rank], order[i] = order[i], order[rank]
            pivot = entries + (order[rank] * columns + column) * w
            F.invert(factor, pivot)
            F.scale(pivot, pivot, factor, columns - column)
            for i in range(rows):
                entry = entries + (i * columns + column) * w
                if entry != pivot and not F.is_zero(entry):
                    check_interrupt()
                    F.negate(factor, entry)
                    F.axpy(entry, pivot, factor, columns - column)
            pivots.append(column)
            rank += 1
            if rank % 8 == 0:
                progress.update(rank)
    return a[permutation[:rank]], pivots


def kernel(Arithmetic F, a):
    """A basis, in rows, of the vectors v with a*v = 0.

    The last nonzero entry of each row is a one, alone in its column, and these
    columns increase. So the basis depends on the kernel alone.
    """
    reduced, pivots = echelon(F, a)
    is_free = np.ones(a.shape[1], bool)
    is_free[pivots] = False
    free = is_free.nonzero()[0]
    basis = F.zeros((len(free), a.shape[1]))
    basis[np.arange(len(free)), free] = F.ones(len(free))
    basis[:, pivots] = F.negative(reduced[:, free].T)
    return basis


def echelon_with_transform(Arithmetic F, a):
    """For independent rows: the matrix T such that T*a is in reduced echelon form, and the pivots."""
    cdef Py_ssize_t rows = a.shape[0], columns = a.shape[1]
    reduced, pivots = echelon(F, np.concatenate([a, F.identity(rows)], axis=1))
    if rows and pivots[rows - 1] >= columns:
        raise ArithmeticError("the rows are dependent")
    return reduced[:, columns:], pivots
