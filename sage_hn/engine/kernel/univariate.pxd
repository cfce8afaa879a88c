from sage_hn.engine.kernel.context cimport Arithmetic


cdef Py_ssize_t true_length(Arithmetic F, const char *a, Py_ssize_t n) except -1
cdef int make_monic(Arithmetic F, char *a, Py_ssize_t n, char *scalar) except -1
cdef int divide_in_place(Arithmetic F, char *a, Py_ssize_t n, const char *monic, Py_ssize_t m, char *scalar) except -1
cdef Py_ssize_t gcd_in_place(Arithmetic F, char *a, Py_ssize_t n, char *b, Py_ssize_t m, char *scalar) except -1
cpdef convolve(Arithmetic F, a, b, Py_ssize_t length)
