"""Finite fields whose elements are machine words, laid out as ``vectors.h`` says.

The *code* of an element is the integer whose digits in base p are its
coefficients. Codes do not depend on the layout or on the version of Sage.
"""

from libc.stdint cimport int64_t, uint8_t, uint16_t, uint32_t, uint64_t
from libc.string cimport memmove, memset

from sage_hn.engine.kernel.context cimport Arithmetic
from sage_hn.engine.kernel.interrupts cimport check_interrupt

from typing import NamedTuple

import numpy as np
from sage.all import GF, pari
from sage.rings.finite_rings.element_pari_ffelt import FiniteFieldElement_pari_ffelt

from sage_hn.engine.kernel.interrupts import shield


cdef extern from "vectors.h" nogil:
    ctypedef uint64_t word
    ctypedef struct word_field:
        word order
        const uint8_t *products
        const uint8_t *nibbles
        uint8_t overflow
        const uint32_t *zech
        word characteristic, modulus
        int degree
        word rule[64]
    ctypedef struct vector_ops:
        void (*axpy)(const word_field *, void *, const void *, word, Py_ssize_t) noexcept nogil
        void (*scale)(const word_field *, void *, const void *, word, Py_ssize_t) noexcept nogil
        void (*mul)(const word_field *, void *, const void *, const void *, Py_ssize_t) noexcept nogil
        word (*dot)(const word_field *, const void *, const void *, Py_ssize_t) noexcept nogil
    enum:
        BINARY, PRIME16, PRIME32, PRIME64, LOGARITHMIC, POLYNOMIAL
    word polynomial_multiply_add(const word_field *, word total, word a, word b)
    const vector_ops *find_ops(int family, int instructions)

INSTRUCTION_SETS = ("portable", "ssse3", "avx2")
WORD_ORDER = 2 ** 62
PARI_CODE = pari("a -> fromdigits(Vec(a.pol), a.p)")


def element_code(element):
    """The code of an element of a finite field."""
    field = element.parent()
    if field.degree() == 1:
        return int(element)
    if isinstance(element, FiniteFieldElement_pari_ffelt):
        return int(PARI_CODE(element))
    return int(element.to_integer() if hasattr(element, "to_integer") else element.integer_representation())


def coded_element(field, code):
    """The element of a finite field with this code."""
    if field.degree() == 1:
        return field(code)
    return field.from_integer(code) if hasattr(field, "from_integer") else field.fetch_int(code)


class FieldOutline(NamedTuple):
    """A finite field that Sage has not made yet: p and the modulus."""

    prime: int
    coefficients: tuple

    def field(self):
        degree = len(self.coefficients) - 1
        order = self.prime ** degree
        # Above this order Sage's default builds tables, which takes longer than most uses of the field.
        implementation = None if order <= 2 ** 11 else "pari_ffelt"
        with shield:
            return GF(order, f"z{degree}", list(self.coefficients), None, implementation)


def outline_of(field):
    modulus = field.modulus().list() if field.degree() > 1 else [0, 1]
    return FieldOutline(int(field.characteristic()), tuple(map(int, modulus)))


cdef object primitive_powers(const word_field *layout):
    """The codes of g^0, ..., g^(q-1), for the primitive element g of least code."""
    cdef word units = layout.order - 1, candidate, exponent = 0
    table = np.ones(units + 1, np.uint32)
    cdef uint32_t[::1] codes = table
    for candidate in range(layout.characteristic, units + 1):
        for exponent in range(1, units + 1):
            check_interrupt()
            codes[exponent] = polynomial_multiply_add(layout, 0, codes[exponent - 1], candidate)
            if codes[exponent] == 1:
                break
        if exponent == units:
            break
    return table


cdef class WordArithmetic(Arithmetic):
    """Unboxed arithmetic in a finite field of order below WORD_ORDER.

    The field is Sage's or a ``FieldOutline``. An extension field of order up to
    ``table_order`` gets tables of logarithms. ``instructions`` names an instruction
    set; the default is the best one here.
    """

    cdef word_field layout
    cdef const vector_ops *ops
    cdef int family
    cdef uint8_t inverses[256]
    cdef readonly object outline
    cdef object table_order, tables, code_of_word, word_of_code
    cdef list elements
    cdef dict words
    cdef readonly str instructions

    def __init__(self, field, table_order=2 ** 20, instructions=None):
        if isinstance(field, FieldOutline):
            self.outline = field
        else:
            self.sage_field, self.outline = field, outline_of(field)
        self.characteristic, self.degree = self.outline.prime, len(self.outline.coefficients) - 1
        self.order, self.table_order = self.characteristic ** int(self.degree), table_order
        if self.order >= WORD_ORDER:
            raise ValueError(f"the elements of {field} do not fit in a word")
        self.set_modulus()
        if self.characteristic == 2 and self.degree <= 8:
            self.family, dtype = BINARY, np.uint8
            self.make_product_tables()
        elif self.degree > 1 and self.order > table_order:
            self.family, dtype = POLYNOMIAL, np.uint64
        elif self.degree > 1:
            self.family, dtype = LOGARITHMIC, np.uint32
            self.make_logarithm_tables()
        elif self.order < 2 ** 15:
            self.family, dtype = PRIME16, np.uint16
        elif self.order < 2 ** 30:
            self.family, dtype = PRIME32, np.uint32
        else:
            self.family, dtype = PRIME64, np.uint64
        self.dtype = np.dtype(dtype)
        self.instructions = instructions or self.instruction_sets()[-1]
        self.ops = find_ops(self.family, INSTRUCTION_SETS.index(self.instructions))
        if self.ops == NULL:
            raise ValueError(f"no {instructions} code for {field} on this processor")
        self.elements = [None] * self.order if self.order <= max(table_order, 256) else None
        self.words = {}
        self.set_constants(self.integers(np.array([1, -1, 0])))

    @property
    def field(self):
        """Sage's field. It costs milliseconds to make, and most residue fields are never boxed."""
        if self.sage_field is None:
            self.sage_field = self.outline.field()
        return self.sage_field

    def __reduce__(self):
        """A context travels to a worker without Sage's field, since making that is not safe in a thread."""
        return WordArithmetic, (self.outline, self.table_order)

    def instruction_sets(self):
        """The instruction sets that serve this field on this processor, the best last."""
        return [name for level, name in enumerate(INSTRUCTION_SETS) if find_ops(self.family, level) != NULL]

    cdef set_modulus(self):
        self.layout.order, self.layout.characteristic, self.layout.degree = self.order, self.characteristic, self.degree
        for i, c in enumerate(self.outline.coefficients):
            self.layout.rule[i] = -c % self.characteristic
            self.layout.modulus |= c % 2 << i

    cdef powers_and_logarithms(self):
        powers = primitive_powers(&self.layout)
        logarithms = np.zeros(self.order, np.uint32)
        logarithms[powers[1:]] = np.arange(1, self.order)
        return powers, logarithms

    cdef make_product_tables(self):
        q = self.order
        powers, logarithms = self.powers_and_logarithms()
        products = np.zeros((256, 256), np.uint8)
        products[1:q, 1:q] = powers[np.add.outer(logarithms[1:], logarithms[1:]) % (q - 1)]
        nibbles = np.concatenate([products[:, :16], products[:, ::16]], axis=1)
        for a in range(1, q):
            self.inverses[a] = powers[q - 1 - logarithms[a]]
        cdef uint8_t[:, ::1] product_view = products, nibble_view = nibbles
        self.tables = products, nibbles
        self.layout.products, self.layout.nibbles = &product_view[0, 0], &nibble_view[0, 0]
        self.layout.overflow = (int(products[2, q // 2]) ^ q) & 255

    cdef make_logarithm_tables(self):
        p = self.characteristic
        powers, self.word_of_code = self.powers_and_logarithms()
        successors = self.word_of_code[powers - powers % p + (powers + 1) % p]
        self.tables = np.concatenate([successors[:-1], successors])
        cdef uint32_t[::1] zech = self.tables
        self.layout.zech = &zech[0]
        powers[0] = 0
        self.code_of_word = powers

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

    cdef int clear(self, char *out, Py_ssize_t n) except -1 nogil:
        memset(out, 0, n * self.width)

    cdef int copy(self, char *out, const char *a, Py_ssize_t n) except -1 nogil:
        memmove(out, a, n * self.width)

    cdef int invert(self, char *out, const char *a) except -1 nogil:
        cdef word value = self.read(a), q = self.layout.order, other = q, quotient
        cdef int64_t cofactor = 1, other_cofactor = 0
        if self.family == BINARY:
            self.write(out, self.inverses[value])
        elif self.family == LOGARITHMIC:
            self.write(out, value if value == q - 1 else q - 1 - value)
        elif self.family == POLYNOMIAL:
            quotient, other = 1, q - 2
            while other:
                if other & 1:
                    quotient = polynomial_multiply_add(&self.layout, 0, quotient, value)
                value, other = polynomial_multiply_add(&self.layout, 0, value, value), other >> 1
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

    cdef int negate(self, char *out, const char *a) except -1 nogil:
        cdef word value = self.read(a)
        if self.family == BINARY or value == 0:
            self.write(out, value)
        elif self.degree > 1:
            self.scale(out, a, self.minus_one, 1)
        else:
            self.write(out, self.layout.order - value)

    def codes(self, array):
        return (self.code_of_word[array] if self.family == LOGARITHMIC else array).astype(np.int64)

    def from_codes(self, codes):
        return self.word_of_code[codes] if self.family == LOGARITHMIC else codes.astype(self.dtype)

    def integers(self, values):
        return self.from_codes(values % self.characteristic)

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
            value = int(self.from_codes(np.int64(element_code(element))))
            if self.elements is not None:
                self.words[element] = value
        return value

    cdef element_of(self, word value):
        element = None if self.elements is None else self.elements[value]
        if element is None:
            element = coded_element(self.field, int(self.code_of_word[value]) if self.family == LOGARITHMIC else value)
            if self.elements is not None:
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
