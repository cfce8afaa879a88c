"""Finite fields whose elements are machine words, laid out as ``vectors.h`` says."""

cimport cython
from libc.stdint cimport int64_t, uint8_t, uint16_t, uint32_t, uint64_t

from sage_hn.engine.kernel.finite cimport FiniteArithmetic
from sage_hn.engine.kernel.interrupts cimport check_interrupt

from functools import lru_cache

import numpy as np

from sage_hn.engine.kernel.finite import INSTRUCTION_SETS, FieldOutline, coded_element, element_code
from sage_hn.engine.kernel.interrupts import shield


cdef extern from "vectors.h" nogil:
    ctypedef uint64_t word
    ctypedef struct word_field:
        word order, characteristic
        int degree
        word rule[64]
        word modulus, barrett
        const uint8_t *products
        const uint32_t *logarithms
        const uint16_t *powers
        const uint8_t *nibbles
        const word *matrices
        const void *zech
        const word *spread
    ctypedef struct vector_ops:
        void (*axpy)(const word_field *, void *, const void *, word, Py_ssize_t) noexcept nogil
        void (*scale)(const word_field *, void *, const void *, word, Py_ssize_t) noexcept nogil
        void (*mul)(const word_field *, void *, const void *, const void *, Py_ssize_t) noexcept nogil
        word (*dot)(const word_field *, const void *, const void *, Py_ssize_t) noexcept nogil
        void (*add_rows)(
            const word_field *, void *, const char *, Py_ssize_t, const void *, Py_ssize_t, Py_ssize_t
        ) noexcept nogil
    enum:
        BINARY8, BINARY16, CARRYLESS, PRIME16, PRIME32, PRIME64, LOG16, LOG32, POLYNOMIAL
    void set_prime(word_field *, word p, int bits)
    word take_digit(const word_field *, word *x)
    const vector_ops *find_ops(int family, int instructions)

cdef extern from "tables.h" nogil:
    void primitive_multiples(const word_field *, uint32_t *multiples)
    void fill_byte_maps(const word_field *, int scalars, uint8_t *nibbles, word *matrices)
    void fill_zech(const word_field *, const uint32_t *powers, uint32_t *zech, word *spread)

WORD_ORDER = 2 ** 62
#: The default bound on the order of a field with tables of logarithms, and the highest that is heeded.
TABLE_ORDER, LARGEST_TABLE = 2 ** 20, 2 ** 23
#: For each family, the bytes of a word and the cost of a multiply-add in each instruction set.
cdef dict FAMILIES = {
    BINARY8: (1, 0.4, 0.04, 0.02, 0.01),
    BINARY16: (2, 0.7, 0.15, 0.08, 0.03),
    CARRYLESS: (8, 40, 2, 2, 2),
    PRIME16: (2, 0.2, 0.2, 0.05, 0.025),
    PRIME32: (4, 0.6, 0.6, 0.08, 0.04),
    PRIME64: (8, 0.8, 0.8, 0.8, 0.3),
    LOG16: (2, 0.7, 0.7, 0.5, 0.4),
    LOG32: (4, 1.2, 1.2, 0.8, 0.6),
    POLYNOMIAL: (8, 2, 2, 2, 2),
}


cdef int family_of(p, int degree, order, table_order) except -1:
    if p == 2:
        return BINARY8 if degree <= 8 else BINARY16 if order <= min(table_order, 2 ** 16) else CARRYLESS
    if degree == 1:
        return PRIME16 if p < 2 ** 15 else PRIME32 if p < 2 ** 31 else PRIME64
    return POLYNOMIAL if order > min(table_order, LARGEST_TABLE) else LOG16 if order < 2 ** 16 else LOG32


@lru_cache(maxsize=256)
def prime_words(p, bits=None):
    """The context of GF(p). With ``bits=32``, a smaller prime gets those words too, for all but ``add_rows``."""
    return WordArithmetic(FieldOutline(p, (0, 1)), family=None if bits is None else PRIME32)


cdef void *address(array) except NULL:
    return <void *><size_t>array.__array_interface__["data"][0]


@cython.final
cdef class WordArithmetic(FiniteArithmetic):
    """Unboxed arithmetic in a finite field of order below WORD_ORDER.

    The field is Sage's or a ``FieldOutline``. An extension field of order up to
    ``table_order`` gets tables of logarithms. ``instructions`` names an instruction
    set; the default is the best one here.
    """

    cdef word_field layout
    cdef const vector_ops *ops
    cdef int family
    cdef bint logarithmic
    cdef const uint32_t *powers_of_root
    cdef object table_order, tables, code_of_word, word_of_code
    cdef dict elements, words
    cdef readonly str instructions

    def __init__(self, field, table_order=TABLE_ORDER, instructions=None, family=None):
        self.set_field(field)
        if self.order >= WORD_ORDER:
            raise ValueError(f"the elements of {field} do not fit in a word")
        self.table_order, self.elements, self.words = table_order, {}, {}
        self.family = family_of(self.characteristic, self.degree, self.order, table_order) if family is None else family
        self.logarithmic = self.family in (LOG16, LOG32)
        self.instructions = instructions or self.instruction_sets()[-1]
        level = INSTRUCTION_SETS.index(self.instructions)
        self.ops = find_ops(self.family, level)
        if self.ops == NULL:
            raise ValueError(f"no {instructions} code for {field} on this processor")
        self.width, self.cost = FAMILIES[self.family][0], FAMILIES[self.family][1 + level]
        if self.family == POLYNOMIAL:
            self.cost *= self.degree * (2 + self.degree / 2.0)
        elif self.order < 2 ** 11 and self.logarithmic and self.instructions == "avx512":
            self.cost /= 3
        self.dtype = np.dtype(f"u{self.width}")
        self.set_modulus()
        if self.family in (BINARY8, BINARY16):
            self.make_binary_tables()
        elif self.logarithmic:
            self.make_logarithm_tables()
        self.set_constants(self.integers(np.array([1, -1, 0])))

    @property
    def prime(self):
        return self if self.degree == 1 else prime_words(self.characteristic)

    def __reduce__(self):
        """A context travels to a worker without Sage's field, since making that is not safe in a thread."""
        return WordArithmetic, (self.outline, self.table_order)

    def instruction_sets(self):
        """The instruction sets that serve this field on this processor, the best last."""
        return [name for level, name in enumerate(INSTRUCTION_SETS) if find_ops(self.family, level) != NULL]

    cdef set_modulus(self):
        set_prime(&self.layout, self.characteristic, 8 * self.width)
        self.layout.order, self.layout.degree = self.order, self.degree
        for i, c in enumerate(self.outline.coefficients):
            self.layout.rule[i] = -c % self.characteristic
            self.layout.modulus |= c % 2 << i
        cdef word rest = self.layout.order, bit
        for _ in range(self.degree + 1):
            bit = rest >> self.degree & 1
            self.layout.barrett, rest = 2 * self.layout.barrett + bit, (rest ^ bit * self.layout.modulus) << 1

    cdef make_powers(self):
        """The codes of g^0, ..., g^(q-1) for a primitive g, and the logarithm, from 1 to q - 1, of each code."""
        self.code_of_word, self.word_of_code = np.zeros((2, self.order), np.uint32)
        cdef uint32_t *powers = <uint32_t *>address(self.code_of_word)
        cdef uint32_t *logarithms = <uint32_t *>address(self.word_of_code)
        cdef word k, code = 1
        self.powers_of_root, self.layout.logarithms, powers[0] = powers, logarithms, 1
        # Each code's multiple by g waits where its logarithm will go.
        primitive_multiples(&self.layout, logarithms)
        for k in range(self.layout.order - 1):
            check_interrupt()
            powers[k + 1], logarithms[code] = logarithms[code], k or self.layout.order - 1
            code = powers[k + 1]

    cdef make_binary_tables(self):
        q, scalars = self.order, 256 * self.width
        self.make_powers()
        logarithms, powers = self.word_of_code, np.zeros(4 * q, np.uint16)
        logarithms[0], logarithms[1] = 2 * (q - 1), 0
        powers[:q - 1] = powers[q - 1:2 * (q - 1)] = self.code_of_word[:-1]
        products = np.zeros((q, 256) if self.width == 1 else 1, np.uint8)
        if self.width == 1:
            products[:, :q] = powers[np.add.outer(logarithms, logarithms)]
        nibbles, matrices = np.zeros(128 * scalars, np.uint8), np.zeros(4 * scalars, np.uint64)
        self.tables = powers, products, nibbles, matrices
        self.layout.powers, self.layout.products = <uint16_t *>address(powers), <uint8_t *>address(products)
        self.layout.nibbles, self.layout.matrices = <uint8_t *>address(nibbles), <word *>address(matrices)
        fill_byte_maps(&self.layout, scalars, <uint8_t *>self.layout.nibbles, <word *>self.layout.matrices)

    cdef make_logarithm_tables(self):
        self.make_powers()
        zech, spread = np.zeros(self.order // 2 + 128, np.uint32), np.zeros(self.order, np.uint64)
        fill_zech(&self.layout, self.powers_of_root, <uint32_t *>address(zech), <word *>address(spread))
        room = np.zeros(len(zech) + 64, self.dtype)
        aligned = room[-<size_t>address(room) % 64 // self.width:][:len(zech)]
        aligned[:], self.tables = zech, (room, spread)
        self.layout.zech, self.layout.spread = address(aligned), <word *>address(spread)
        self.code_of_word[0] = 0

    cdef inline word read(self, const char *a) noexcept nogil:
        if self.width == 1:
            return (<const uint8_t *>a)[0]
        if self.width == 2:
            return (<const uint16_t *>a)[0]
        return (<const uint32_t *>a)[0] if self.width == 4 else (<const uint64_t *>a)[0]

    cdef inline void write(self, char *out, word value) noexcept nogil:
        if self.width == 1:
            (<uint8_t *>out)[0] = value
        elif self.width == 2:
            (<uint16_t *>out)[0] = value
        elif self.width == 4:
            (<uint32_t *>out)[0] = value
        else:
            (<uint64_t *>out)[0] = value

    cdef int is_zero(self, const char *a) except -1 nogil:
        return self.read(a) == 0

    cdef word product(self, word a, word b) noexcept nogil:
        """In a family of 64 bits."""
        self.ops.scale(&self.layout, &a, &a, b, 1)
        return a

    cdef int invert(self, char *out, const char *a) except -1 nogil:
        cdef word value = self.read(a), q = self.layout.order, other = q, quotient
        cdef int64_t cofactor = 1, other_cofactor = 0
        if self.family in (BINARY8, BINARY16):
            self.write(out, self.powers_of_root[q - 1 - self.layout.logarithms[value]] if value else 0)
        elif self.logarithmic:
            self.write(out, value if value == q - 1 else q - 1 - value)
        elif self.degree > 1:
            quotient, other = 1, q - 2
            while other:
                if other & 1:
                    quotient = self.product(quotient, value)
                value, other = self.product(value, value), other >> 1
            self.write(out, quotient)
        else:
            while value > 1:
                quotient = other // value
                value, other = other - quotient * value, value
                cofactor, other_cofactor = other_cofactor - <int64_t>quotient * cofactor, cofactor
            self.write(out, cofactor + q if cofactor < 0 else cofactor)

    cdef int axpy(self, char *out, const char *a, const char *c, Py_ssize_t n) except -1 nogil:
        cdef word factor = self.read(c)
        if factor:
            self.ops.axpy(&self.layout, out, a, factor, n)

    cdef int scale(self, char *out, const char *a, const char *c, Py_ssize_t n) except -1 nogil:
        self.ops.scale(&self.layout, out, a, self.read(c), n)

    cdef int mul(self, char *out, const char *a, const char *b, Py_ssize_t n) except -1 nogil:
        self.ops.mul(&self.layout, out, a, b, n)

    cdef int dot(self, char *out, const char *a, const char *b, Py_ssize_t n) except -1 nogil:
        self.write(out, self.ops.dot(&self.layout, a, b, n))

    cdef int add_rows(
        self, char *out, const char *rows, Py_ssize_t stride, const char *factors, Py_ssize_t count, Py_ssize_t n
    ) except -1 nogil:
        self.ops.add_rows(&self.layout, out, rows, stride, factors, count, n)

    cdef int negate(self, char *out, const char *a) except -1 nogil:
        cdef word value = self.read(a), half = self.layout.order // 2
        if self.layout.characteristic == 2 or value == 0:
            self.write(out, value)
        elif self.logarithmic:
            self.write(out, value - half if value > half else value + half)
        elif self.degree > 1:
            self.scale(out, a, self.minus_one, 1)
        else:
            self.write(out, self.layout.order - value)

    def codes(self, array, dtype=np.int64):
        return self.code_of_word.take(array).astype(dtype, copy=False) if self.logarithmic else array.astype(dtype)

    def from_codes(self, codes):
        if self.logarithmic:
            codes = self.word_of_code.take(codes.astype(np.intp, copy=False))
        return codes.astype(self.dtype)

    def digits(self, vector):
        if self.degree == 1:
            return vector.reshape(-1, 1)
        cdef WordArithmetic P = self.prime
        cdef Py_ssize_t i, k
        cdef word code
        vector, rows = np.ascontiguousarray(vector), P.zeros((vector.size, self.degree))
        cdef char *entries = self.data(vector)
        cdef char *out = P.data(rows)
        for i in range(vector.size):
            code = self.read(entries + i * self.width)
            if self.logarithmic:
                code = self.powers_of_root[code]
            for k in range(self.degree):
                P.write(out + (i * self.degree + k) * P.width, take_digit(&self.layout, &code))
        return rows

    def from_digits(self, rows):
        if self.degree == 1:
            return rows[:, 0].copy()
        cdef WordArithmetic P = self.prime
        cdef Py_ssize_t i, k
        cdef word code
        if rows.shape[1] != self.degree:
            raise ValueError("the shapes do not match")
        rows, vector = np.ascontiguousarray(rows), self.zeros(len(rows))
        cdef char *entries = P.data(rows)
        cdef char *out = self.data(vector)
        for i in range(len(rows)):
            code = 0
            for k in range(self.degree - 1, -1, -1):
                code = code * self.layout.characteristic + P.read(entries + (i * self.degree + k) * P.width)
            self.write(out + i * self.width, self.layout.logarithms[code] if self.logarithmic else code)
        return vector

    def integers(self, values):
        return self.from_codes((values if values.itemsize == 8 else values.astype(np.int64)) % self.characteristic)

    def unbox(self, elements):
        cdef Py_ssize_t i
        array = np.empty(len(elements), self.dtype)
        cdef char *out = self.data(array)
        field = self.field
        with shield:
            for i, element in enumerate(elements):
                check_interrupt()
                self.write(out + i * self.width, self.word_of(field(element)))
        return array

    cdef word_of(self, element):
        if self.degree == 1:
            return int(element)
        value = self.words.get(element)
        if value is None:
            value = element_code(element)
            if self.logarithmic:
                value = self.layout.logarithms[<word>value]
            if self.order <= TABLE_ORDER:
                self.words[element] = value
        return value

    cdef element_of(self, word value):
        element = self.elements.get(value)
        if element is None:
            element = coded_element(self.field, self.powers_of_root[value] if self.logarithmic else value)
            if self.layout.order <= TABLE_ORDER:
                self.elements[value] = element
        return element

    def box(self, array):
        cdef Py_ssize_t i, n = array.size
        array = np.ascontiguousarray(array)
        cdef char *entries = self.data(array)
        cdef list result = [None] * n
        with shield:
            for i in range(n):
                check_interrupt()
                result[i] = self.element_of(self.read(entries + i * self.width))
        return result
