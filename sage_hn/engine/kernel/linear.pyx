"""Products, echelon forms and kernels of unboxed matrices.

Over a finite field a product goes tile by tile, in threads if it is large, and an
elimination is mostly such products. Over QQ the work goes to Sage, whose modular methods
avoid the growth of coefficients. Where an extension's own arithmetic is dear, a matrix
is replaced by that of the same linear map over the prime field.
"""

from sage_hn.engine.kernel.context cimport Arithmetic
from sage_hn.engine.kernel.interrupts cimport check_interrupt

from itertools import chain

import numpy as np
from sage.all import MatrixSpace

from sage_hn.engine.kernel.interrupts import shield, postponement_if_short
from sage_hn.support.progress import Progress
from sage_hn.support.threads import in_parallel, usable_threads

#: So few entries, and products, over QQ take less time than setting up Sage's matrices.
cdef Py_ssize_t SMALL_RATIONAL_MATRIX = 150, SMALL_RATIONAL_PRODUCT = 2000
cdef Py_ssize_t SHORT_ROW = 8
#: A tile of the right factor stays in the cache while every row of the left one meets it.
cdef Py_ssize_t TILE_ROWS = 128, TILE_BYTES = 2048
#: The rows that are eliminated among themselves before the others are reduced by them.
cdef enum:
    PANEL = 64
#: The nanoseconds of work for which it pays to release the GIL, and to start a thread.
cdef double UNLOCKED_WORK = 20_000, THREAD_WORK = 300_000
#: The most entries in the matrix of a linear map over the prime field.
cdef double RESTRICTED_ENTRIES = 2 ** 25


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


cdef restricted(Arithmetic F, a):
    """Over the prime field: row e*i + k has the digits of row i times the generator's k-th power."""
    cdef Py_ssize_t e = F.degree, rows = a.shape[0], columns = a.shape[1]
    powers = np.concatenate([F.prime.identity(e), F.overflow_digits()])
    multiples = matmul(F.prime, F.digits(a.ravel()), powers[np.add.outer(np.arange(e), np.arange(e))].reshape(e, -1))
    return multiples.reshape(rows, columns, e, e).transpose(0, 2, 1, 3).reshape(rows * e, columns * e)


cdef bint restriction_pays(Arithmetic F, double rows, double inner, double columns) except -1:
    cdef double e = F.degree
    if e == 1 or min(rows, inner, columns) <= SHORT_ROW or inner * columns * e * e > RESTRICTED_ENTRIES:
        return False
    if F.boxed:
        return min(rows, inner, columns) > SHORT_ROW * e
    return F.cost > e * e * (F.prime.cost * (1 + e / rows) + 4 / rows) + 4 * e / min(inner, columns)


cdef struct Block:
    char *start
    Py_ssize_t rows, columns, stride


cdef Block block_of(Arithmetic F, matrix) except *:
    """For a matrix that is not empty, and whose rows are contiguous."""
    return Block(F.data(matrix[0]), matrix.shape[0], matrix.shape[1], matrix.strides[0])


cdef int add_tiles(Arithmetic F, Block out, Block a, Block b, char *room, Py_ssize_t across) except -1 nogil:
    """out += a*b. A tile has this many columns, and is copied to the room, if there is one."""
    cdef Py_ssize_t w = F.width, column = 0, k, i, n, count, stride
    cdef char *tile
    cdef char *factors
    while column < b.columns:
        n, k = min(across, b.columns - column), 0
        while k < b.rows:
            count, tile, stride = min(TILE_ROWS, b.rows - k), b.start + k * b.stride + column * w, b.stride
            if room:
                for i in range(count):
                    F.copy(room + i * across * w, tile + i * stride, n)
                tile, stride = room, across * w
            for i in range(a.rows):
                check_interrupt()
                factors = a.start + i * a.stride + k * w
                F.add_rows(out.start + i * out.stride + column * w, tile, stride, factors, count, n)
            k += count
        column += n


cdef int add_block_product(Arithmetic F, out, a, b) except -1:
    cdef Block target = block_of(F, out), left = block_of(F, a), right = block_of(F, b)
    cdef Py_ssize_t tiles = (right.columns * F.width - 1) // TILE_BYTES + 1, across = (right.columns - 1) // tiles + 1
    cdef char *room = NULL
    if F.boxed or F.cost * left.rows * right.rows * right.columns < UNLOCKED_WORK:
        return add_tiles(F, target, left, right, NULL, right.columns)
    if left.rows > 2 * SHORT_ROW and F.width <= 8 and 64 % F.width == 0:
        # Rows of an odd number of whole cache lines do not compete for a place.
        across = ((across * F.width + 63) // 64 | 1) * 64 // F.width
        buffer = np.empty(min(TILE_ROWS, right.rows) * across + 64, F.dtype)
        room = F.data(buffer)
        room += -<size_t>room % 64
    with nogil:
        add_tiles(F, target, left, right, room, across)


def add_product(Arithmetic F, out, a, b):
    """out += a*b, for matrices that are not empty, and whose rows are contiguous."""
    cdef Py_ssize_t rows = a.shape[0], inner = a.shape[1], columns = b.shape[1]
    cdef double work = F.cost * rows * inner * columns
    if restriction_pays(F, rows, inner, columns):
        product = matmul(F.prime, F.digits(a.ravel()).reshape(rows, -1), restricted(F, b))
        out[:] = F.add(out, F.from_digits(product.reshape(-1, F.degree)).reshape(rows, columns))
    elif F.boxed or work < 2 * THREAD_WORK or usable_threads() == 1:
        add_block_product(F, out, a, b)
    else:
        count = min(int(work / THREAD_WORK), 4 * usable_threads())
        if rows >= TILE_ROWS * count or 4 * rows > columns:
            pieces = [(out[part], a[part], b) for part in even_slices(rows, count)]
        else:
            pieces = [(out[:, part], a, b[:, part]) for part in even_slices(columns, count)]
        in_parallel(lambda piece: add_block_product(F, piece[0], piece[1], piece[2]), pieces)


cdef list even_slices(Py_ssize_t length, Py_ssize_t count):
    count = min(count, length)
    return [slice(length * k // count, length * (k + 1) // count) for k in range(count)]


cdef int fill_with_dots(
    Arithmetic F, char *out, const char *a, const char *b, Py_ssize_t rows, Py_ssize_t inner, Py_ssize_t columns
) except -1 nogil:
    cdef Py_ssize_t i, k, w = F.width
    for i in range(rows):
        for k in range(columns):
            check_interrupt()
            F.dot(out + (i * columns + k) * w, a + i * inner * w, b + k * inner * w, inner)


def matmul(Arithmetic F, a, b):
    """The product of two matrices. Zeros of the first cost little."""
    cdef Py_ssize_t rows = a.shape[0], inner = a.shape[1], columns = b.shape[1]
    if b.shape[0] != inner:
        raise ValueError("the shapes do not match")
    if F.rational and min(inner - 1, rows * columns) >= SHORT_ROW and rows * inner * columns > SMALL_RATIONAL_PRODUCT:
        return rational_product(F, a, b)
    if not F.boxed and max(inner, columns) <= 4 * SHORT_ROW and rows > 16 * SHORT_ROW:
        return np.ascontiguousarray(matmul(F, b.T, a.T).T)
    cdef bint by_dots = columns < SHORT_ROW < inner
    result, a, b = F.zeros((rows, columns)), np.ascontiguousarray(a), np.ascontiguousarray(b.T if by_dots else b)
    cdef char *out = F.data(result)
    cdef char *left = F.data(a)
    cdef char *right = F.data(b)
    if not by_dots:
        if rows and inner and columns:
            add_product(F, result, a, b)
    elif F.boxed or F.cost * rows * inner * columns < UNLOCKED_WORK:
        fill_with_dots(F, out, left, right, rows, inner, columns)
    else:
        with nogil:
            fill_with_dots(F, out, left, right, rows, inner, columns)
    return result


cdef Py_ssize_t eliminate(
    Arithmetic F, Block a, Py_ssize_t *order, Py_ssize_t *pivots, char *factor, progress
) except -1 nogil:
    """Gauss and Jordan's method. Row order[k] gets its pivot in column pivots[k]. Return the rank."""
    cdef Py_ssize_t w = F.width, rank = 0, column, i
    cdef char *pivot
    cdef char *entry
    for column in range(a.columns):
        check_interrupt()
        i = rank
        while i < a.rows and F.is_zero(a.start + order[i] * a.stride + column * w):
            i += 1
        if i == a.rows:
            continue
        order[rank], order[i], pivots[rank] = order[i], order[rank], column
        pivot = a.start + order[rank] * a.stride + column * w
        F.invert(factor, pivot)
        F.scale(pivot, pivot, factor, a.columns - column)
        for i in range(a.rows):
            entry = a.start + i * a.stride + column * w
            if entry != pivot and not F.is_zero(entry):
                check_interrupt()
                F.negate(factor, entry)
                F.axpy(entry, pivot, factor, a.columns - column)
        rank += 1
        if rank == a.rows:
            break
        if F.boxed:
            with gil:
                progress.update(rank)
    return rank


cdef tuple plain_echelon(Arithmetic F, a, progress):
    """``echelon``, which spoils a."""
    cdef Block block = block_of(F, a)
    scalar, permutation, columns = F.zeros(1), np.arange(block.rows), np.arange(block.rows)
    cdef Py_ssize_t[::1] order_view = permutation, pivot_view = columns
    cdef Py_ssize_t *order = &order_view[0]
    cdef Py_ssize_t *pivots = &pivot_view[0]
    cdef char *factor = F.data(scalar)
    cdef Py_ssize_t rank
    if F.boxed or F.cost * block.rows * block.rows * block.columns < 8 * UNLOCKED_WORK:
        rank = eliminate(F, block, order, pivots, factor, progress)
    else:
        with nogil:
            rank = eliminate(F, block, order, pivots, factor, progress)
    return a[permutation[:rank]], columns[:rank].tolist()


def clear_pivots(Arithmetic F, panel, found, others, following, progress):
    """Reduce blocks of rows by a panel, and return the echelon form of the following one.

    That is the one step that cannot be shared out, so it runs beside the reduction of the other rows.
    """
    negated = F.negative(panel[:, found[0]:]) if found else panel

    def clear(rows):
        if found and len(rows):
            add_product(F, rows[:, found[0]:], rows.take(found, axis=1), negated)
        return plain_echelon(F, rows, progress) if rows is following and len(rows) else None

    cdef Py_ssize_t count = sum(map(len, others))
    if F.cost * count * negated.size < 2 * THREAD_WORK or usable_threads() == 1:
        return [clear(rows) for rows in (following, *others)][0]
    step = max(PANEL, count // (4 * usable_threads()))
    return in_parallel(clear, [following, *[rows[k:k + step] for rows in others for k in range(0, len(rows), step)]])[0]


cdef tuple panel_echelon(Arithmetic F, a, progress):
    """``echelon``, which spoils a. The reduced rows gather at the top, in the order in which they were found."""
    cdef Py_ssize_t stop = PANEL, rank
    pivots, reduced = [], plain_echelon(F, a[:stop], progress)
    while reduced:
        (panel, found), rank = reduced, len(pivots)
        a[rank:rank + len(found)] = panel
        pivots += found
        waiting = a[stop:] if len(pivots) < a.shape[1] else a[:0]
        reduced = clear_pivots(F, panel, found, (a[:rank], waiting[PANEL:]), waiting[:PANEL], progress)
        progress.update(min(stop, len(a)))
        stop += PANEL
    return a[np.argsort(pivots)] if pivots else a[:0].copy(), sorted(pivots)


def echelon(Arithmetic F, a):
    """The nonzero rows of the reduced echelon form, and the list of pivot columns."""
    cdef Py_ssize_t rows = a.shape[0], columns = a.shape[1], e = F.degree
    if not a.size:
        return F.zeros((0, columns)), []
    if F.rational and a.size > SMALL_RATIONAL_MATRIX:
        return rational_echelon(F, a)
    if F.boxed and e > 1 and min(rows, columns) > SHORT_ROW * e and a.size * e * e < RESTRICTED_ENTRIES:
        # Over QQ the pivots come e at a time, and the first row of each group is a row of the result.
        reduced, pivots = rational_echelon(F.prime, restricted(F, a))
        return F.from_digits(reduced[::e].reshape(-1, e)).reshape(-1, columns), [pivot // e for pivot in pivots[::e]]
    with Progress("Eliminating", rows) as progress:
        if F.boxed or rows <= PANEL:
            return plain_echelon(F, a.copy(), progress)
        return panel_echelon(F, a.copy(), progress)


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
