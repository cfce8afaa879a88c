from sage_hn.engine.kernel.context cimport Arithmetic


cdef enum:
    MARGIN = 63


cdef Py_ssize_t true_length(Arithmetic F, const char *a, Py_ssize_t n) except -1 nogil
cdef int add_product(
    Arithmetic F, char *out, const char *a, Py_ssize_t n, const char *b, Py_ssize_t m, Py_ssize_t length
) except -1 nogil
cdef int make_monic(Arithmetic F, char *a, Py_ssize_t n, char *scalar) except -1 nogil
cdef int divide_in_place(
    Arithmetic F, char *a, Py_ssize_t n, const char *monic, Py_ssize_t m, char *scalar
) except -1 nogil
cdef Py_ssize_t gcd_in_place(Arithmetic F, char *a, Py_ssize_t n, char *b, Py_ssize_t m, char *scalar) except -1 nogil
cpdef convolve(Arithmetic F, a, b, Py_ssize_t length)
