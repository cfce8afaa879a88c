"""Independent pieces of work on several cores.

The caller works too, beside helper threads that last for one call, so that a fork
inherits no pool. Only the kernel's loops over unboxed fields, which release the GIL,
gain from this. Sage's objects must never be touched in a helper.
"""

import os
import signal
import threading
from array import array
from collections.abc import Callable, Iterable
from typing import Any, TypeVar

from sage_hn import limits
from sage_hn.support.guard import integer

Item = TypeVar("Item")
Result = TypeVar("Result")
POLL_SECONDS = 0.05

#: Nonzero while some helper must stop. The kernel's ``check_interrupt`` reads it without the GIL.
stop_requested = array("i", [0])
_helpers: dict[threading.Thread, "_Job"] = {}
_here = threading.local()
os.register_at_fork(after_in_child=_helpers.clear)


class _Stopped(BaseException):
    """Unwinds a helper whose caller was interrupted."""


def _announce_stops() -> None:
    stop_requested[0] = any(job.stopped for job in list(_helpers.values()))


def stop_if_requested() -> None:
    _announce_stops()
    if (job := _helpers.get(threading.current_thread())) and job.stopped:
        raise _Stopped


class _Job:
    def __init__(self, function: Callable[[Any], Any], items: list[Any]) -> None:
        self.function, self.waiting = function, enumerate(items)
        self.results: list[Any] = [None] * len(items)
        self.errors: dict[int, BaseException] = {}
        self.stopped = False
        self.finished: list[threading.Event] = []

    def work(self, caught: type[BaseException]) -> None:
        while not (self.stopped or self.errors) and (entry := next(self.waiting, None)):
            try:
                self.results[entry[0]] = self.function(entry[1])
            except caught as error:
                self.errors[entry[0]] = error

    def help(self) -> None:
        # cysignals would jump to the main thread's stack from whichever thread gets the signal.
        signal.pthread_sigmask(signal.SIG_BLOCK, (signal.SIGINT, signal.SIGALRM, signal.SIGHUP))
        _here.busy, finished = True, threading.Event()
        self.finished.append(finished)
        _helpers[threading.current_thread()] = self
        try:
            self.work(BaseException)
        finally:
            del _helpers[threading.current_thread()]
            finished.set()

    def wait(self) -> None:
        """A helper that has not reported yet will find nothing left to take."""
        for finished in self.finished:
            _announce_stops()
            while not finished.wait(POLL_SECONDS):
                _announce_stops()


def usable_threads() -> int:
    """How many threads ``in_parallel`` would use if called from here, the caller included."""
    return 1 if getattr(_here, "busy", False) else max(1, integer(limits.threads, "limits.threads", 1) - len(_helpers))


def in_parallel(function: Callable[[Item], Result], items: Iterable[Item]) -> list[Result]:
    """``[function(item) for item in items]``, or the error of the first item that fails. Nested calls run in turn."""
    items = list(items)
    count = min(usable_threads(), len(items))
    if count < 2:
        return [function(item) for item in items]
    job = _Job(function, items)
    try:
        _here.busy = True
        for _ in range(count - 1):
            threading.Thread(target=job.help, name="sage_hn", daemon=True).start()
        job.work(Exception)
        job.wait()
    finally:
        _here.busy, job.stopped = False, True
        job.wait()
    if job.errors:
        raise job.errors[min(job.errors)]
    return job.results
