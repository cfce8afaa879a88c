"""What the unboxed finite fields share: codes, and a Sage field that is made only when needed.

The *code* of an element is the integer whose digits in base p are its
coefficients. Codes do not depend on the layout or on the version of Sage.
"""

from libc.string cimport memmove, memset

from sage_hn.engine.kernel.context cimport Arithmetic
from sage_hn.engine.kernel.interrupts cimport check_interrupt

from typing import NamedTuple

import numpy as np
from sage.all import GF, pari
from sage.rings.finite_rings.element_pari_ffelt import FiniteFieldElement_pari_ffelt

from sage_hn.engine.kernel.interrupts import exposure, shield

INSTRUCTION_SETS = ("portable", "ssse3", "avx2", "avx512")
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
        if degree == 1:
            return GF(self.prime)
        order = self.prime ** degree
        # Above this order Sage's default builds tables, which takes longer than most uses of the field.
        implementation = None if order <= 2 ** 11 else "pari_ffelt"
        # Sage tests the modulus, which takes long in a large field.
        with shield if order.bit_length() < 1000 else exposure:
            return GF(order, f"z{degree}", list(self.coefficients), None, implementation)


def outline_of(field):
    """The outline of Sage's field, or of an outline."""
    if isinstance(field, FieldOutline):
        return field
    modulus = field.modulus().list() if field.degree() > 1 else [0, 1]
    return FieldOutline(int(field.characteristic()), tuple(map(int, modulus)))


cdef class FiniteArithmetic(Arithmetic):
    """A finite field whose zero has no bit set. A subclass adds the arithmetic, ``codes`` and ``from_codes``."""

    cdef int set_field(self, field) except -1:
        """Take Sage's field or a ``FieldOutline``."""
        self.outline = outline_of(field)
        self.sage_field = None if field is self.outline else field
        self.characteristic, self.degree = self.outline.prime, len(self.outline.coefficients) - 1
        self.order = self.characteristic ** int(self.degree)

    @property
    def field(self):
        """Sage's field. It costs milliseconds to make, and most residue fields are never boxed."""
        if self.sage_field is None:
            self.sage_field = self.outline.field()
        return self.sage_field

    cdef int clear(self, char *out, Py_ssize_t n) except -1 nogil:
        memset(out, 0, n * self.width)

    cdef int copy(self, char *out, const char *a, Py_ssize_t n) except -1 nogil:
        memmove(out, a, n * self.width)

    def unbox(self, elements):
        field, codes = self.field, []
        with shield:
            for element in elements:
                check_interrupt()
                codes.append(element_code(field(element)))
        return self.from_codes(np.array(codes, object))

    def box(self, array):
        field, elements = self.field, []
        with shield:
            for code in self.codes(array).flat:
                check_interrupt()
                elements.append(coded_element(field, code))
        return elements
