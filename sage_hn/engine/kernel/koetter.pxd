from sage_hn.engine.kernel.context cimport Arithmetic


cdef class Interpolation:
    cdef Arithmetic F
    cdef Py_ssize_t rank, points, size
    cdef readonly object value_array, coefficient_array, order_array
    cdef object spare_array
    cdef Py_ssize_t[::1] orders
    cdef char *values
    cdef char *coefficients
    cdef char *spare

    cdef int reset(self, const Py_ssize_t *orders) except -1 nogil
    cdef Py_ssize_t pivot_at(self, Py_ssize_t point) except -1 nogil
    cdef int vanish_at(self, Py_ssize_t point, Py_ssize_t stop, const char *x) except -1 nogil
