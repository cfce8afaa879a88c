cdef void forget_last_interrupt() noexcept
