from sage_hn.engine.kernel.context cimport Arithmetic


cdef class Series:
    cdef readonly Arithmetic F
    cdef readonly Py_ssize_t valuation, length
    cdef readonly object unit

    cpdef Series times(self, Series other)
    cpdef Series cut(self, Py_ssize_t length)
    cpdef Series inverse(self)
    cpdef window(self, Py_ssize_t start, Py_ssize_t stop)


cpdef Series exact_series(Arithmetic F, coefficients, Py_ssize_t length)
cpdef Series substitute(terms, Series x, Series y, Py_ssize_t length)
