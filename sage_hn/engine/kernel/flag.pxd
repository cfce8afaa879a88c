from sage_hn.engine.kernel.context cimport Arithmetic


cdef class Interpolation:
    cdef Arithmetic F
    cdef Py_ssize_t rank, points, size
    cdef object arrays
    cdef Py_ssize_t[::1] orders
    cdef char *values
    cdef char *coefficients
    cdef char *scalars

    cdef int reset(self, const Py_ssize_t *orders) except -1 nogil
    cdef Py_ssize_t vanish_at(
        self, Py_ssize_t point, Py_ssize_t stop, const char *x, char *old_values, char *old_coefficients
    ) except -1 nogil


cdef class Flag:
    cdef readonly Arithmetic F
    cdef readonly Py_ssize_t rank, points, size, lowest, spread
    cdef readonly object x, generators, first_indices, jump_indices
    cdef Py_ssize_t[::1] first, jumps
    cdef Interpolation relations
    cdef object newton_arrays
    cdef char *newton_values
    cdef char *newton_coefficients

    cdef int dependent_syndrome(self, char *syndromes, Py_ssize_t s) except -1 nogil
    cdef int solve(self, char *word, const char *syndromes, char *scalar) except -1 nogil
