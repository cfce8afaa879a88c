cdef class Arithmetic:
    cdef object sage_field
    cdef readonly object dtype, characteristic, order
    cdef readonly int degree
    cdef readonly bint boxed, rational
    cdef readonly double cost
    cdef Py_ssize_t width
    cdef readonly object constants
    cdef object known_overflow, guard, modulus_digits
    cdef char *one
    cdef char *minus_one

    cdef char *data(self, array) except NULL
    cdef int set_constants(self, constants) except -1
    cpdef zeros(self, shape)

    cdef int is_zero(self, const char *a) except -1 nogil
    cdef int clear(self, char *out, Py_ssize_t n) except -1 nogil
    cdef int copy(self, char *out, const char *a, Py_ssize_t n) except -1 nogil
    cdef int invert(self, char *out, const char *a) except -1 nogil
    cdef int axpy(self, char *out, const char *a, const char *c, Py_ssize_t n) except -1 nogil
    cdef int scale(self, char *out, const char *a, const char *c, Py_ssize_t n) except -1 nogil
    cdef int mul(self, char *out, const char *a, const char *b, Py_ssize_t n) except -1 nogil
    cdef int dot(self, char *out, const char *a, const char *b, Py_ssize_t n) except -1 nogil
    cdef int add_rows(
        self, char *out, const char *rows, Py_ssize_t stride, const char *factors, Py_ssize_t count, Py_ssize_t n
    ) except -1 nogil
    cdef int negate(self, char *out, const char *a) except -1 nogil
