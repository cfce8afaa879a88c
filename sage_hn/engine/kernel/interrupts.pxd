cpdef int check_interrupt() except -1 nogil
cdef void forget_last_interrupt() noexcept
