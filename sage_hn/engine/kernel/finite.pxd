from sage_hn.engine.kernel.context cimport Arithmetic


cdef class FiniteArithmetic(Arithmetic):
    cdef readonly object outline

    cdef int set_field(self, field) except -1
