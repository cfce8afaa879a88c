"""Calls into Sage's libraries that an interrupt does not break.

Our own loops look for an interrupt, and raise it as an exception. Sage instead
jumps out of the running C function, and if that was allocating memory, the heap
is spoilt. So a call goes under the ``shield``, which holds the interrupt until the
call returns. One that may take long goes under the ``exposure`` instead, which
lifts any shield that a caller holds. Sage may still raise an interrupt as an exception; where
Sage would then lose that exception, the signal itself is postponed.

An interrupt belongs to the main thread. In any other, ``check_interrupt`` only asks whether
``in_parallel`` was stopped, and the shield is a postponement, since Sage's own checks would take it.
"""

cimport cython
from cysignals.signals cimport sig_block, sig_check

import os
import threading
from functools import wraps
from itertools import islice

from sage_hn.support import threads


cdef extern from "postponement.h":
    ctypedef struct cysigs_t:
        pass
    cysigs_t *signal_state "(&cysigs)"
    bint in_main_thread() noexcept nogil
    void adopt_thread(unsigned long thread, cysigs_t *signals) noexcept
    void postpone_signals() noexcept
    void resume_signals() noexcept

cdef extern from *:
    """
    /* An error inside Sage resets the count itself. */
    #define unblock_signals() (cysigs.block_sigint > 0 ? sig_unblock() : (void)0)
    #define swap_shields(count) swap_count(&cysigs.block_sigint, count)
    #define interrupt_is_waiting() (cysigs.interrupt_received != 0)
    #define release_last_interrupt() \\
        if (cysigs.exc_value && Py_REFCNT(cysigs.exc_value) == 1) Py_CLEAR(cysigs.exc_value)

    static int swap_count(cy_atomic_int *count, int value) {
        const int old = *count;
        *count = value;
        return old;
    }
    """
    void unblock_signals() noexcept
    int swap_shields(int count) noexcept
    bint interrupt_is_waiting() noexcept nogil
    void release_last_interrupt() noexcept

#: FLINT and Singular finish with this many bits of rational numbers in a fraction of a second.
cdef Py_ssize_t SHORT_CALL_BITS = 200_000
cdef Py_ssize_t TERMS_AT_ONCE = 1000

cdef int[::1] stop_requested = threads.stop_requested

adopt_thread(threading.main_thread().ident, signal_state)
os.register_at_fork(after_in_child=lambda: adopt_thread(threading.get_ident(), signal_state))


@cython.boundscheck(False)
@cython.initializedcheck(False)
cpdef int check_interrupt() except -1 nogil:
    """Raise the interrupt that waits for this thread, if there is one."""
    if interrupt_is_waiting() and in_main_thread():
        sig_check()
    if stop_requested[0]:
        with gil:
            threads.stop_if_requested()
    return 0


cdef void forget_last_interrupt() noexcept:
    """Free the frames of the last interrupt now.

    cysignals would do it inside the signal handler of the next one. Freeing GMP's and
    PARI's numbers there sends the signal again, which is raised twice or kills Sage.
    """
    if in_main_thread():
        release_last_interrupt()


cdef class Shield:
    """A context in which an interrupt waits for the next check, or for the next line of Python."""

    def __enter__(self):
        if in_main_thread():
            release_last_interrupt()
            sig_block()
        else:
            postpone_signals()

    def __exit__(self, kind, value, traceback):
        if in_main_thread():
            unblock_signals()
        else:
            resume_signals()
        # Python is not told of a signal that came inside one of Sage's calls.
        if kind is None:
            check_interrupt()


cdef class Postponement:
    """A context, for short calls only, that no interrupt reaches until it ends."""

    def __enter__(self):
        forget_last_interrupt()
        postpone_signals()
        try:
            check_interrupt()
        except BaseException:
            resume_signals()
            raise

    def __exit__(self, kind, value, traceback):
        resume_signals()
        if kind is None:
            check_interrupt()


cdef class Exposure:
    """A context in which an interrupt breaks into Sage's calls, even inside a shield."""

    cdef list lifted

    def __init__(self):
        self.lifted = []

    def __enter__(self):
        if in_main_thread():
            self.lifted.append(swap_shields(0))

    def __exit__(self, kind, value, traceback):
        if in_main_thread():
            swap_shields(self.lifted.pop())


shield, postponement, exposure = Shield(), Postponement(), Exposure()


def shielded(function):
    """The function, run under the shield."""

    @wraps(function)
    @cython.binding(True)
    def call(*arguments, **keywords):
        with shield:
            return function(*arguments, **keywords)

    return call


def postponement_if_short(rationals, Py_ssize_t weight=1):
    """The postponement, if a call on these rational numbers, each counted ``weight`` times, will be short.

    Otherwise the exposure.
    """
    cdef Py_ssize_t bits = 0
    with shield:
        for number in rationals:
            bits += weight * (number.height().nbits() + 8)
            if bits > SHORT_CALL_BITS:
                return exposure
    return postponement


def sage_polynomial(ring, terms):
    """The polynomial in several variables with this dictionary of terms.

    Interrupted while it hands a coefficient to Singular, Sage drops the exception and the term.
    """
    total, items = None, iter(terms.items())
    while (some := dict(islice(items, TERMS_AT_ONCE))) or total is None:
        with postponement:
            total = ring(some) if total is None else total + ring(some)
    return total
