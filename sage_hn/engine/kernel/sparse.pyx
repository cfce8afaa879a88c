"""Products and remainders of sparse polynomials, many polynomials at a time.

A monomial is an integer: monomials multiply by adding, and the order of the
integers is a monomial order. A family of polynomials is an increasing vector of
monomials and a matrix with a row for each monomial and a column for each member.
"""

from libc.stdint cimport int64_t

from sage_hn.engine.kernel.context cimport Arithmetic
from sage_hn.engine.kernel.interrupts cimport check_interrupt

import heapq

import numpy as np

cdef Py_ssize_t PAIRS_AT_ONCE = 1 << 20


def multiply(Arithmetic F, monomials, rows, factor_monomials, factor):
    """Multiply a family by the polynomial with the given monomials and coefficients."""
    cdef Py_ssize_t terms = len(monomials), members = rows.shape[1], w = F.width, row = members * w, i, k
    cdef Py_ssize_t block = PAIRS_AT_ONCE // (terms + 1) + 1
    products = monomials[:0]
    for i in range(0, len(factor), block):
        products = np.union1d(products, np.add.outer(factor_monomials[i:i + block], monomials))
    result, rows, factor = F.zeros((len(products), members)), np.ascontiguousarray(rows), np.ascontiguousarray(factor)
    cdef char *out = F.data(result)
    cdef char *source = F.data(rows)
    cdef char *coefficients = F.data(factor)
    cdef const int64_t[:] left = monomials, right = factor_monomials, target = products
    cdef Py_ssize_t position
    for i in range(len(factor)):
        position = 0
        for k in range(terms):
            check_interrupt()
            while target[position] != left[k] + right[i]:
                position += 1
            F.axpy(out + position * row, source + k * row, coefficients + i * w, members)
    return products, result


def divide(Arithmetic F, monomials, rows, divisor_monomials, divisor, divisible):
    """Divide a family by a polynomial: the quotients and the remainders, as two families.

    ``divisible`` tells whether a monomial is a multiple of the divisor's last one.
    """
    cdef Py_ssize_t members = rows.shape[1], w = F.width, used = len(monomials), k, source, target
    cdef int64_t monomial, product
    cdef const int64_t[:] offsets = divisor_monomials[:-1] - divisor_monomials[-1]
    leading = F.inverse(divisor[-1:])
    rewriting = F.negative(F.multiply(divisor[:-1], leading))
    cdef char *coefficients = F.data(rewriting)
    cdef dict row_of = {key: index for index, key in enumerate(monomials.tolist())}
    cdef list pending = [-key for key in reversed(row_of) if divisible(key)]
    work = rows.copy()
    cdef char *entries = F.data(work)
    quotient = {}
    while pending:
        check_interrupt()
        monomial = -heapq.heappop(pending)
        source = quotient[monomial] = row_of.pop(monomial)
        if used + len(offsets) > len(work):
            work = np.concatenate([work, F.zeros((used + len(offsets), members))])
            entries = F.data(work)
        for k in range(len(offsets)):
            product = monomial + offsets[k]
            target = row_of.setdefault(product, used)
            if target == used:
                used += 1
                if divisible(product):
                    heapq.heappush(pending, -product)
            F.axpy(entries + target * members * w, entries + source * members * w, coefficients + k * w, members)
    divided, left = sorted(quotient), sorted(row_of)
    quotient_rows = F.multiply(work[[quotient[m] for m in divided]], leading)
    return (
        (np.array(divided, np.int64) - divisor_monomials[-1], quotient_rows),
        (np.array(left, np.int64), work[[row_of[m] for m in left]]),
    )
