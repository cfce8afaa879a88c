"""The field context that every kernel algorithm is written against.

A vector or matrix is a NumPy array, whose entries only its context can read.
Zero is the only false entry. A scalar is an array of one entry.

The C methods work on pointers into such arrays: ``axpy`` is out += c*a,
``scale`` is out = c*a, and ``mul`` is the product entry by entry. ``out`` may
equal an operand, and only ``copy`` allows other overlaps. ``add_rows`` adds
factors[k] times the vector at rows + k*stride bytes, for each k, and allows none.
The Python methods never change their arguments.

The *digits* of an element are its coordinates over the prime field, in the power basis.

This class keeps Sage's own elements in the arrays. It serves QQ and number fields.
"""

from cpython.buffer cimport PyBUF_C_CONTIGUOUS, PyBuffer_Release, PyObject_GetBuffer
from cpython.object cimport PyObject
from cpython.ref cimport Py_INCREF, Py_XDECREF

from sage_hn.engine.kernel.interrupts cimport check_interrupt, forget_last_interrupt

from itertools import chain

import numpy as np
from sage.all import QQ

from sage_hn.engine.kernel.interrupts import exposure, postponement, postponement_if_short, shield
from sage_hn.support.guard import within_limit


cdef inline object get(const char *vector, Py_ssize_t i):
    return <object>(<PyObject **>vector)[i]


cdef inline void put(char *vector, Py_ssize_t i, value) noexcept:
    cdef PyObject *old = (<PyObject **>vector)[i]
    Py_INCREF(value)
    (<PyObject **>vector)[i] = <PyObject *>value
    Py_XDECREF(old)


cdef class Arithmetic:
    """Vector arithmetic in ``field``. ``order`` is 0 for an infinite field.

    ``cost`` is about the nanoseconds of a multiply-add in a long vector. It only chooses among algorithms.
    """

    def __init__(self, field):
        self.sage_field, self.rational = field, field is QQ
        self.characteristic, self.order, self.degree = 0, 0, field.absolute_degree()
        self.dtype = np.dtype(object)
        self.boxed, self.cost = True, 200.0 * self.degree
        self.modulus_digits = [] if self.rational else field.absolute_polynomial().list()
        # In a large number field one product can take seconds, so an interrupt must be able to break into it.
        self.guard = shield if postponement_if_short(self.modulus_digits, self.degree) is postponement else exposure
        self.set_constants(self.unbox([1, -1, 0]))

    @property
    def field(self):
        return self.sage_field

    @property
    def prime(self):
        """The context of the prime field."""
        return self if self.rational else RATIONALS

    cdef int set_constants(self, constants) except -1:
        """Take the vector (1, -1, 0)."""
        self.width = self.dtype.itemsize
        self.constants = constants
        self.one = self.data(self.constants)
        self.minus_one = self.one + self.width

    cdef char *data(self, array) except NULL:
        """The address of a contiguous array, which the caller keeps alive."""
        cdef Py_buffer view
        forget_last_interrupt()
        if array.dtype is not self.dtype and array.dtype != self.dtype:
            raise TypeError(f"not an array over {self.field}")
        PyObject_GetBuffer(array, &view, PyBUF_C_CONTIGUOUS)
        cdef char *address = <char *>view.buf
        PyBuffer_Release(&view)
        return address

    cdef int is_zero(self, const char *a) except -1 nogil:
        with gil, shield:
            return not get(a, 0)

    cdef int clear(self, char *out, Py_ssize_t n) except -1 nogil:
        cdef Py_ssize_t i
        with gil:
            for i in range(n):
                put(out, i, get(self.one, 2))

    cdef int copy(self, char *out, const char *a, Py_ssize_t n) except -1 nogil:
        cdef Py_ssize_t i, k
        with gil:
            for k in range(n):
                i = k if out < a else n - 1 - k
                put(out, i, get(a, i))

    cdef int invert(self, char *out, const char *a) except -1 nogil:
        with gil:
            element = get(a, 0)
            guard = shield
            if self.degree > 1:
                # The inverse has about the degree times as many bits as the element and the modulus.
                sizes = chain(self.digits(np.array([element], object)).flat, self.modulus_digits)
                guard = postponement_if_short(sizes, self.degree)
            with guard:
                put(out, 0, ~element)

    cdef int axpy(self, char *out, const char *a, const char *c, Py_ssize_t n) except -1 nogil:
        cdef Py_ssize_t i
        with gil, self.guard:
            factor = get(c, 0)
            for i in range(n):
                check_interrupt()
                if get(a, i):
                    put(out, i, get(out, i) + factor * get(a, i))

    cdef int scale(self, char *out, const char *a, const char *c, Py_ssize_t n) except -1 nogil:
        cdef Py_ssize_t i
        with gil, self.guard:
            factor = get(c, 0)
            for i in range(n):
                check_interrupt()
                put(out, i, factor * get(a, i))

    cdef int mul(self, char *out, const char *a, const char *b, Py_ssize_t n) except -1 nogil:
        cdef Py_ssize_t i
        with gil, self.guard:
            for i in range(n):
                check_interrupt()
                put(out, i, get(a, i) * get(b, i))

    cdef int dot(self, char *out, const char *a, const char *b, Py_ssize_t n) except -1 nogil:
        cdef Py_ssize_t i
        with gil, self.guard:
            total = get(self.one, 2)
            for i in range(n):
                check_interrupt()
                if get(a, i):
                    total = total + get(a, i) * get(b, i)
            put(out, 0, total)

    cdef int add_rows(
        self, char *out, const char *rows, Py_ssize_t stride, const char *factors, Py_ssize_t count, Py_ssize_t n
    ) except -1 nogil:
        cdef Py_ssize_t k
        for k in range(count):
            if not self.is_zero(factors + k * self.width):
                check_interrupt()
                self.axpy(out, rows + k * stride, factors + k * self.width, n)

    cdef int negate(self, char *out, const char *a) except -1 nogil:
        self.scale(out, a, self.minus_one, 1)

    def unbox(self, elements):
        """The vector of a list of Sage's elements."""
        cdef Py_ssize_t i
        array = np.empty(len(elements), dtype=object)
        cdef char *out = self.data(array)
        with self.guard:
            for i, element in enumerate(elements):
                check_interrupt()
                put(out, i, self.sage_field(element))
        return array

    def box(self, array):
        """The entries as a flat list of Sage's elements."""
        return array.ravel().tolist()

    def digits(self, vector):
        """The matrix, over the prime field, with the digits of each entry in a row."""
        if self.rational:
            return vector.reshape(-1, 1)
        found, to_space = [], None if self.field.is_absolute() else self.field.absolute_vector_space()[2]
        with shield:
            for element in vector:
                check_interrupt()
                found += (element if to_space is None else to_space(element)).list()
        return RATIONALS.unbox(found).reshape(-1, self.degree)

    def from_digits(self, rows):
        if self.rational:
            return rows[:, 0].copy()
        if self.field.is_absolute():
            return self.unbox(rows.tolist())
        space, from_space, _ = self.field.absolute_vector_space()
        elements = []
        with shield:
            for row in rows.tolist():
                check_interrupt()
                elements.append(from_space(space(row)))
        return self.unbox(elements)

    def overflow_digits(self):
        """In an extension of degree e, the digits of the generator's powers from e to 2e - 2."""
        if self.known_overflow is None:
            generator = self.from_digits(self.prime.identity(self.degree)[1:2])
            self.known_overflow = self.digits(self.powers(generator, 2 * self.degree - 1)[self.degree:, 0])
        return self.known_overflow

    def is_nonzero(self, array):
        """A boolean for each entry."""
        if not self.boxed:
            return array.astype(bool)
        # NumPy's own cast would report an interrupt as a ValueError.
        with shield:
            return np.array([bool(entry) for entry in array.flat], bool).reshape(array.shape)

    def integers(self, values):
        """The images in the field of an array of integers."""
        return self.unbox(values.ravel().tolist()).reshape(values.shape)

    cpdef zeros(self, shape):
        size = shape
        if isinstance(shape, tuple):
            size = 1
            for length in shape:
                size *= int(length)
        if size > 10000:
            within_limit("matrix_entries", size, "the size of a matrix that this needs")
        if not self.boxed:
            return np.zeros(shape, self.dtype)
        array = np.empty(shape, self.dtype)
        self.clear(self.data(array), size)
        return array

    def ones(self, Py_ssize_t n):
        return self.constants[:1].repeat(n)

    def identity(self, Py_ssize_t n):
        array = self.zeros((n, n))
        array.reshape(-1)[::n + 1] = self.constants[:1]
        return array

    def add_multiple(self, a, b, c):
        """a + c*b, for arrays of one shape and a scalar c."""
        if a.shape != b.shape or c.size != 1:
            raise ValueError("the shapes do not match")
        result, b, c = a.copy(), np.ascontiguousarray(b), np.ascontiguousarray(c)
        self.axpy(self.data(result), self.data(b), self.data(c), result.size)
        return result

    def add(self, a, b):
        return self.add_multiple(a, b, self.constants[:1])

    def subtract(self, a, b):
        return self.add_multiple(a, b, self.constants[1:2])

    def negative(self, a):
        return self.multiply(a, self.constants[1:2])

    def multiply(self, a, b):
        """The product entry by entry, with b broadcast to the shape of a."""
        result = a.copy()
        if b.size == 1:
            b = np.ascontiguousarray(b)
            self.scale(self.data(result), self.data(result), self.data(b), result.size)
        else:
            b = np.ascontiguousarray(b if b.shape == a.shape else np.broadcast_to(b, a.shape))
            self.mul(self.data(result), self.data(result), self.data(b), result.size)
        return result

    def inverse(self, a):
        """The inverse of each entry."""
        cdef Py_ssize_t i
        result = a.copy()
        cdef char *out = self.data(result)
        for i in range(result.size):
            check_interrupt()
            if self.is_zero(out + i * self.width):
                raise ZeroDivisionError("inverse of zero")
            self.invert(out + i * self.width, out + i * self.width)
        return result

    def powers(self, a, Py_ssize_t count):
        """The matrix whose row k < count is the k-th power of the vector a."""
        cdef Py_ssize_t k, n = len(a), row = n * self.width
        a = np.ascontiguousarray(a)
        result = self.zeros((count, n))
        result[:1] = self.constants[:1]
        cdef char *out = self.data(result)
        cdef char *base = self.data(a)
        for k in range(1, count):
            check_interrupt()
            self.mul(out + k * row, out + (k - 1) * row, base, n)
        return result


RATIONALS = Arithmetic(QQ)
