"""Finite fields whose elements do not fit in a word.

An entry is a block of bytes, which NumPy can move and test for zero, but not order.
Codes are Python's integers. A prime or binary field has the limbs of ``limbs.h``.
An element of any other field is its digits, as entries over the prime field.
"""

from libc.stdint cimport uint64_t
from libc.stdlib cimport calloc, free
from libc.string cimport memcmp

from sage_hn.engine.kernel.context cimport Arithmetic
from sage_hn.engine.kernel.finite cimport FiniteArithmetic
from sage_hn.engine.kernel.interrupts cimport check_interrupt
from sage_hn.engine.kernel.univariate cimport MARGIN, add_product, true_length

from functools import lru_cache

import numpy as np

from sage_hn.engine.kernel.finite import INSTRUCTION_SETS, FieldOutline, outline_of
from sage_hn.engine.kernel.univariate import inverse_modulo, trim
from sage_hn.engine.kernel.words import TABLE_ORDER, WORD_ORDER, WordArithmetic, prime_words


cdef extern from "limbs.h" nogil:
    ctypedef uint64_t word
    ctypedef struct limb_field:
        int limbs
        const word *modulus
        word inverse
    ctypedef void (*limb_loop)(
        const limb_field *, word *, int, const word *, const word *, int, Py_ssize_t, int
    ) noexcept nogil
    limb_loop find_limb_loop(int binary, int instructions)

#: The products of limbs between two looks for an interrupt.
cdef Py_ssize_t LIMBS_AT_ONCE = 1 << 20


def finite_arithmetic(field, table_order=TABLE_ORDER):
    """A new context for Sage's finite field or a ``FieldOutline``."""
    p, modulus = outline_of(field)
    if p ** (len(modulus) - 1) < WORD_ORDER:
        return WordArithmetic(field, table_order)
    return LimbArithmetic(field) if p == 2 or len(modulus) == 2 else DigitArithmetic(field)


@lru_cache(maxsize=64)
def prime_context(p):
    return prime_words(p) if p < WORD_ORDER else LimbArithmetic(FieldOutline(p, (0, 1)))


cdef char *scratch(Py_ssize_t size) except NULL nogil:
    cdef char *memory = <char *>calloc(size, 1)
    if memory == NULL:
        with gil:
            raise MemoryError
    return memory


cdef class WideArithmetic(FiniteArithmetic):
    cdef int set_width(self, width) except -1:
        self.dtype, self.width = np.dtype(f"V{width}"), width

    cdef int is_zero(self, const char *a) except -1 nogil:
        return a[0] == 0 and memcmp(a, a + 1, self.width - 1) == 0

    def __reduce__(self):
        return type(self), (self.outline,)

    @property
    def prime(self):
        return self if self.degree == 1 else prime_context(self.characteristic)

    def parts(self, array, dtype):
        """The bytes of each entry, read as several of this type along a new last axis."""
        return np.ascontiguousarray(array).view(dtype).reshape(*array.shape, self.width // np.dtype(dtype).itemsize)

    def joined(self, parts):
        return np.ascontiguousarray(parts).view(self.dtype)[..., 0]

    def is_nonzero(self, array):
        return self.parts(array, np.uint8).any(axis=-1)


cdef binary_inverse(a, modulus):
    """Euclid's algorithm on polynomials over GF(2), held as the bits of integers."""
    cofactor, other, other_cofactor = 1, modulus, 0
    while a > 1:
        shift = other.bit_length() - a.bit_length()
        if shift < 0:
            a, cofactor, other, other_cofactor = other, other_cofactor, a, cofactor
        else:
            other, other_cofactor = other ^ a << shift, other_cofactor ^ cofactor << shift
    return cofactor


cdef class LimbArithmetic(WideArithmetic):
    """GF(p) or GF(2^e). ``instructions`` names an instruction set; the default is the best one here."""

    cdef limb_field layout
    cdef limb_loop loop
    #: The bytes of 1, R^2, R^3 and the modulus.
    cdef object modulus, plain
    cdef readonly str instructions

    def __init__(self, field, instructions=None):
        self.set_field(field)
        p, coefficients = self.outline
        self.modulus = p if p > 2 else sum([c << k for k, c in enumerate(coefficients)])
        limbs = self.modulus.bit_length() // 64 + 1
        self.set_width(8 * limbs)
        self.instructions = instructions or self.instruction_sets()[-1]
        self.loop = find_limb_loop(p == 2, INSTRUCTION_SETS.index(self.instructions))
        if self.loop == NULL:
            raise ValueError(f"no {instructions} code for {field} on this processor")
        self.cost = 2.0 * limbs * (limbs + 1) * (20 if p == 2 and self.instructions == "portable" else 1)
        square, inverse = 1, 0
        if p > 2:
            square, inverse = pow(2, 128 * limbs, p), pow(-p, -1, 2 ** 64)
        else:
            for _ in range(128 * limbs):
                square = min(square << 1, square << 1 ^ self.modulus)
            rest = 1
            for k in range(64):
                inverse, rest = inverse | (rest & 1) << k, (rest ^ self.modulus * (rest & 1)) >> 1
        self.plain = self.pack([1, square, square, self.modulus])
        self.layout.limbs, self.layout.inverse = limbs, inverse
        self.layout.modulus = <word *>(self.data(self.plain) + 3 * self.width)
        self.plain[2:3] = self.multiply(self.plain[1:2], self.plain[1:2])
        self.set_constants(self.integers(np.array([1, -1, 0], object)))

    def instruction_sets(self):
        """The instruction sets that serve this field on this processor, the best last."""
        binary = self.characteristic == 2
        return [name for level, name in enumerate(INSTRUCTION_SETS) if find_limb_loop(binary, level) != NULL]

    cdef pack(self, integers):
        octets = b"".join([int(value).to_bytes(self.width, "little") for value in integers])
        return np.frombuffer(octets, "<u8").astype(np.uint64).view(self.dtype)

    cdef list unpack(self, array):
        cdef bytes octets = self.parts(array, np.uint64).astype("<u8").tobytes()
        return [int.from_bytes(octets[k:k + self.width], "little") for k in range(0, len(octets), self.width)]

    cdef int run(
        self, char *out, int out_step, const char *a, const char *b, int b_step, Py_ssize_t n, bint add
    ) except -1 nogil:
        cdef Py_ssize_t w = self.width, count
        while n:
            count = n if n * w * w < 64 * LIMBS_AT_ONCE else 64 * LIMBS_AT_ONCE // (w * w) or 1
            self.loop(&self.layout, <word *>out, out_step, <word *>a, <word *>b, b_step, count, add)
            out, a, b, n = out + count * out_step * w, a + count * w, b + count * b_step * w, n - count
            if n:
                check_interrupt()

    cdef int invert(self, char *out, const char *a) except -1 nogil:
        with gil:
            array = self.zeros(1)
            self.copy(self.data(array), a, 1)
            value, = self.unpack(array)
            value = binary_inverse(value, self.modulus) if self.degree > 1 else pow(value, -1, self.modulus)
            array = self.pack([value])
            self.mul(out, self.data(array), self.data(self.plain) + 2 * self.width, 1)

    cdef int axpy(self, char *out, const char *a, const char *c, Py_ssize_t n) except -1 nogil:
        if not self.is_zero(c):
            self.combine(out, a, c, n, True)

    cdef int scale(self, char *out, const char *a, const char *c, Py_ssize_t n) except -1 nogil:
        self.combine(out, a, c, n, False)

    cdef int combine(self, char *out, const char *a, const char *c, Py_ssize_t n, bint add) except -1 nogil:
        # The scalar may be an entry of the result.
        cdef char *factor = scratch(self.width)
        try:
            self.copy(factor, c, 1)
            self.run(out, 1, a, factor, 0, n, add)
        finally:
            free(factor)

    cdef int mul(self, char *out, const char *a, const char *b, Py_ssize_t n) except -1 nogil:
        self.run(out, 1, a, b, 1, n, False)

    cdef int dot(self, char *out, const char *a, const char *b, Py_ssize_t n) except -1 nogil:
        cdef char *total = scratch(self.width)
        try:
            self.run(total, 0, a, b, 1, n, True)
            self.copy(out, total, 1)
        finally:
            free(total)

    def limbs(self, array):
        """The words of each entry's code, along a new last axis."""
        return self.parts(self.multiply(array, self.plain[:1]), np.uint64)

    def from_limbs(self, limbs):
        return self.multiply(self.joined(limbs), self.plain[1:2])

    def codes(self, array):
        return np.array(self.unpack(self.multiply(array, self.plain[:1])), object).reshape(array.shape)

    def from_codes(self, codes):
        return self.multiply(self.pack(codes.flat), self.plain[1:2]).reshape(codes.shape)

    def integers(self, values):
        if values.dtype == object:
            return self.from_codes(values % self.characteristic)
        limbs = np.zeros((*values.shape, self.layout.limbs), np.uint64)
        limbs[..., 0] = abs(values) if self.degree == 1 else values & 1
        images = self.from_limbs(limbs)
        if self.degree == 1 and (values < 0).any():
            images[values < 0] = self.negative(images[values < 0])
        return images

    def digits(self, vector):
        if self.degree == 1:
            return vector.reshape(-1, 1)
        return np.unpackbits(self.limbs(vector).astype("<u8").view(np.uint8), 1, self.degree, "little")

    def from_digits(self, rows):
        if self.degree == 1:
            return rows[:, 0].copy()
        octets = np.zeros((len(rows), self.width), np.uint8)
        octets[:, :(self.degree + 7) // 8] = np.packbits(rows, 1, "little")
        return self.from_limbs(octets.view("<u8").astype(np.uint64))


cdef class DigitArithmetic(WideArithmetic):
    """GF(p^e), for odd p. A product is reduced by a table of the generator's powers from the e-th on."""

    cdef Arithmetic P
    cdef object modulus
    cdef char *overflow

    def __init__(self, field):
        self.set_field(field)
        self.P = self.prime
        self.set_width(self.degree * self.P.width)
        self.cost = 60 + 2 * self.degree * (self.degree + 16) * self.P.cost
        self.modulus = self.P.from_codes(np.array(self.outline.coefficients, object))
        self.known_overflow = table = self.P.zeros((self.degree - 1, self.degree))
        table[0] = self.P.negative(self.modulus[:-1])
        self.overflow = self.P.data(table)
        cdef char *row = self.overflow
        for _ in range(self.degree - 2):
            check_interrupt()
            row += self.width
            self.P.copy(row + self.P.width, row - self.width, self.degree - 1)
            self.P.axpy(row, self.overflow, row - self.P.width, self.degree)
        self.set_constants(self.integers(np.array([1, -1, 0])))

    cdef int run(
        self, char *out, const char *a, const char *b, int b_step, Py_ssize_t n, bint add, bint summed
    ) except -1 nogil:
        """Entry i of out becomes or gains a[i] * b[i * b_step]; or, if summed, entry 0 becomes their sum."""
        cdef Py_ssize_t e = self.degree, w = self.width, margin = MARGIN * self.P.width, i, terms = 0
        cdef char *product = scratch(3 * w + 2 * margin)
        cdef char *factor = product + 2 * w + margin
        try:
            for i in range(n):
                check_interrupt()
                if b_step or i == 0:
                    self.copy(factor, b + i * w, 1)
                    terms = true_length(self.P, factor, e)
                if add:
                    self.copy(product, out + i * w, 1)
                add_product(self.P, product, a + i * w, true_length(self.P, a + i * w, e), factor, terms, 2 * e)
                if not summed:
                    self.reduce(out + i * w, product)
            if summed:
                self.reduce(out, product)
        finally:
            free(product)

    cdef int reduce(self, char *out, char *product) except -1 nogil:
        """Move the remainder of a product to out, and leave zero."""
        cdef char *high = product + self.width
        cdef Py_ssize_t terms = true_length(self.P, high, self.degree - 1)
        self.P.add_rows(product, self.overflow, self.width, high, terms, self.degree)
        self.copy(out, product, 1)
        self.clear(product, 2)

    cdef bint in_prime_field(self, const char *c) except -1 nogil:
        return true_length(self.P, c, self.degree) < 2

    cdef int invert(self, char *out, const char *a) except -1 nogil:
        with gil:
            digits = self.P.zeros(self.degree)
            self.copy(self.P.data(digits), a, 1)
            inverse = inverse_modulo(self.P, trim(self.P, digits), self.modulus)
            self.clear(out, 1)
            self.P.copy(out, self.P.data(inverse), len(inverse))

    cdef int axpy(self, char *out, const char *a, const char *c, Py_ssize_t n) except -1 nogil:
        if self.in_prime_field(c):
            return self.P.axpy(out, a, c, n * self.degree)
        self.run(out, a, c, 0, n, True, False)

    cdef int scale(self, char *out, const char *a, const char *c, Py_ssize_t n) except -1 nogil:
        if self.in_prime_field(c):
            return self.P.scale(out, a, c, n * self.degree)
        self.run(out, a, c, 0, n, False, False)

    cdef int mul(self, char *out, const char *a, const char *b, Py_ssize_t n) except -1 nogil:
        self.run(out, a, b, 1, n, False, False)

    cdef int dot(self, char *out, const char *a, const char *b, Py_ssize_t n) except -1 nogil:
        self.run(out, a, b, 1, n, False, True)

    def digits(self, vector):
        return self.parts(vector, self.P.dtype)

    def from_digits(self, rows):
        return self.joined(rows.copy())

    def codes(self, array):
        codes = 0
        for digits in self.P.codes(self.digits(array.ravel())).astype(object).T[::-1]:
            codes = codes * self.characteristic + digits
        return codes.reshape(array.shape)

    def from_codes(self, codes):
        rest, digits = codes.ravel().astype(object), np.empty((codes.size, self.degree), object)
        for k in range(self.degree):
            digits[:, k], rest = rest % self.characteristic, rest // self.characteristic
        return self.joined(self.P.from_codes(digits)).reshape(codes.shape)

    def integers(self, values):
        digits = self.P.zeros((*values.shape, self.degree))
        digits[..., 0] = self.P.integers(values)
        return self.joined(digits)
