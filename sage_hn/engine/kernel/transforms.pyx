"""Long products over a prime field, as exact products over the integers.

These are found modulo a few primes of 30 bits by ``transforms.h``, and put together
in Garner's mixed radix: as digits v_j, where the integer is the sum of v_j p_0 ... p_(j-1).
"""

from libc.stdint cimport uint32_t

from sage_hn.engine.kernel.context cimport Arithmetic
from sage_hn.engine.kernel.interrupts cimport check_interrupt

from functools import lru_cache
from math import prod

import numpy as np

from sage_hn.engine.kernel.finite import INSTRUCTION_SETS
from sage_hn.engine.kernel.words import WORD_ORDER, prime_words


cdef extern from "transforms.h" nogil:
    enum:
        LEAF
    ctypedef struct twiddle:
        pass
    void cyclic_product(uint32_t *a, uint32_t *b, Py_ssize_t n, const twiddle *w, uint32_t p, int instructions)

#: The largest primes below 2^30 that are 1 modulo 2^20.
PRIMES = (1053818881, 1051721729, 1045430273, 1012924417, 1007681537)
SHORTEST, LONGEST = 2 ** 8, 2 ** 23
#: The width of the pieces into which an entry of several words is cut.
PIECE_BITS = 32


@lru_cache(maxsize=128)
def twiddles(p, count):
    """A ``twiddle`` for each node. The exponent of root j is j with its bits reversed."""
    nonresidue = next(g for g in range(2, p) if pow(g, (p - 1) // 2, p) != 1)
    roots = np.ones((1, 2), np.uint64)
    while len(roots) < count:
        step = pow(nonresidue, (p - 1) // (4 * len(roots)), p)
        roots = np.concatenate([roots, roots * np.array([step, pow(step, -1, p)], np.uint64) % np.uint64(p)])
    return np.stack([roots, (roots << np.uint64(32)) // np.uint64(p)], axis=2).astype(np.uint32)


cdef scalar(Arithmetic F, value):
    return np.array([value % F.order], F.dtype)


cdef load(Arithmetic P, out, entries):
    """Fill out with words below 4p that are congruent to the entries, and then zeros."""
    cdef Py_ssize_t n = len(entries)
    cdef char *address = P.data(out)
    out[:n], out[n:] = entries, 0
    # A multiple of a scalar may be taken of any word.
    P.scale(address, address, P.one, n)
    if entries.itemsize > 4:
        high, radix = (entries >> np.uint64(32)).astype(np.uint32), scalar(P, 2 ** 32)
        P.axpy(address, P.data(high), P.data(radix), n)


cdef primes_for(bound):
    return next(PRIMES[:k] for k in range(1, len(PRIMES) + 1) if prod(PRIMES[:k]) > bound)


cdef transform_size(Py_ssize_t terms):
    return max(SHORTEST, 1 << int(terms - 1).bit_length())


def integer_product(a, b, Py_ssize_t length, bound, instructions=None):
    """Garner's digits, in rows, of the first coefficients of a product of unsigned words. None passes the bound."""
    cdef Py_ssize_t size = transform_size(len(a) + len(b) - 1), j
    cdef Arithmetic P
    cdef uint32_t p
    cdef uint32_t[:, :, ::1] roots
    cdef char *left
    cdef char *right
    primes = primes_for(bound)
    cdef int level = INSTRUCTION_SETS.index(instructions or prime_words(primes[0]).instructions)
    work = np.empty((len(primes) + 1) * size + 16, np.uint32)
    P = prime_words(primes[0])
    work = work[-<size_t>P.data(work) % 64 // 4:][:(len(primes) + 1) * size].reshape(-1, size)
    for j, prime in enumerate(primes):
        check_interrupt()
        P, p, roots = prime_words(prime), prime, twiddles(prime, size // (2 * LEAF))
        load(P, work[j + 1], a)
        load(P, work[j], b)
        left, right = P.data(work[j + 1]), P.data(work[j])
        factors = garner_factors(j, size)
        with nogil:
            cyclic_product(<uint32_t *>left, <uint32_t *>right, size, <twiddle *>&roots[0, 0, 0], p, level)
        P.scale(right, right, P.data(factors) + j * P.width, length)
        P.add_rows(right, P.data(work), size * P.width, P.data(factors), j, length)
    return work[:-1, :length]


@lru_cache(maxsize=128)
def garner_factors(j, size):
    """Digit j is the combination, with these factors, of the digits before it and the transform's result."""
    p = PRIMES[j]
    factors = [*[-prod(PRIMES[:i]) for i in range(j)], pow(size // LEAF, -1, p)]
    return np.array([factor * pow(prod(PRIMES[:j]), -1, p) % p for factor in factors], np.uint32)


cdef tuple pieces_and_bound(Arithmetic F, Py_ssize_t terms):
    if F.order < WORD_ORDER:
        return 1, terms * (F.order - 1) ** 2
    pieces = -(-F.order.bit_length() // PIECE_BITS)
    return pieces, terms * pieces << 2 * PIECE_BITS


def transform_cost(Arithmetic F, Py_ssize_t n, Py_ssize_t m):
    """About the nanoseconds that ``transform_product`` takes for these lengths, or infinity if it refuses them."""
    pieces, bound = pieces_and_bound(F, min(n, m))
    size = transform_size((n + m) * (2 * pieces - 1) - 1)
    if size > LONGEST:
        return float("inf")
    cdef Arithmetic P = prime_words(PRIMES[0])
    return len(primes_for(bound)) * (5000 + size * (80 * P.cost + 2 * F.cost))


def transform_product(Arithmetic F, a, b, Py_ssize_t length):
    """The first coefficients of a product over a prime field. ``length`` must not pass that of the product."""
    pieces, bound = pieces_and_bound(F, min(len(a), len(b)))
    if pieces > 1:
        return piecewise_product(F, a, b, length, pieces, bound)
    cdef Py_ssize_t j
    digits = integer_product(a, b, length, bound)
    # Short words are summed in 32 bits, where the digits fit.
    cdef Arithmetic S = F if F.width >= 4 else prime_words(F.order, 32)
    total, factors = S.zeros(length), np.array([prod(PRIMES[:k]) % F.order for k in range(len(digits))], S.dtype)
    for j in range(len(digits)):
        row = digits[j].astype(S.dtype, copy=False)
        S.axpy(S.data(total), S.data(row), S.data(factors) + j * S.width, length)
    return total.astype(F.dtype, copy=False)


cdef piecewise_product(Arithmetic F, a, b, Py_ssize_t length, Py_ssize_t pieces, bound):
    """Kronecker's substitution, with an entry as a polynomial in 2^PIECE_BITS."""
    cdef Py_ssize_t stride = 2 * pieces - 1
    spread = [np.zeros((len(factor), stride), np.uint32) for factor in (a, b)]
    for rows, factor in zip(spread, (a, b)):
        rows[:, :pieces] = F.limbs(factor).astype("<u8").view("<u4")[:, :pieces]
    digits = integer_product(spread[0].ravel(), spread[1].ravel(), length * stride, bound)
    total = F.zeros(length)
    for j, row in enumerate(digits):
        weights = F.integers(np.array([prod(PRIMES[:j]) << PIECE_BITS * int(i) for i in range(stride)], object))
        terms = F.integers(row.reshape(length, stride).T)
        F.add_rows(F.data(total), F.data(terms), length * F.width, F.data(weights), stride, length)
    return total
