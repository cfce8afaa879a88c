"""Running work that may hang or abort in a forked process, under a time limit."""

import contextlib
import ctypes
import faulthandler
import os
import resource
import signal
import sys
import time
from collections.abc import Callable, Iterable
from multiprocessing.connection import Connection, Pipe
from typing import Any, NoReturn

from sage.interfaces.quit import invalidate_all

Work = Callable[[], Iterable[Any]]

#: The system cannot wait much longer than this many seconds in one call.
LONGEST = 1e6
#: A child whose parent was killed ends itself this many seconds after the limit.
GRACE = 2.0
INTERRUPTS = {signal.SIGINT, signal.SIGALRM}
PR_SET_PDEATHSIG = 1


def _isolate(timeout: float) -> None:
    """Keep the child from the user's terminal, files and running interfaces, and make its children die with it."""
    os.setpgid(0, 0)
    if sys.platform == "linux":
        # Sage's interfaces leave the process group, and a busy Singular outlives its terminal.
        prctl = ctypes.CDLL(None).prctl
        os.register_at_fork(after_in_child=lambda: prctl(PR_SET_PDEATHSIG, ctypes.c_ulong(signal.SIGKILL)))
    null = os.open(os.devnull, os.O_RDWR)
    for descriptor in range(3):
        os.dup2(null, descriptor)
    # A notebook's streams write to sockets, which belong to the parent.
    sys.stdout = sys.stderr = os.fdopen(null, "w")
    faulthandler.disable()
    # Otherwise an abort starts a debugger, and leaves a log and a core file.
    os.environ["CYSIGNALS_CRASH_QUIET"] = os.environ["CYSIGNALS_CRASH_NDEBUG"] = "1"
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    invalidate_all()
    signal.signal(signal.SIGALRM, signal.SIG_DFL)
    signal.setitimer(signal.ITIMER_REAL, timeout + GRACE)
    signal.pthread_sigmask(signal.SIG_UNBLOCK, INTERRUPTS)


def _serve(work: Work, writer: Connection, timeout: float) -> NoReturn:
    try:
        _isolate(timeout)
        for result in work():
            writer.send(("result", result))
        writer.send(("end", None))
    except BaseException as error:
        message = " ".join(str(error).split())
        writer.send(("end", f"it raised {type(error).__name__}{': ' if message else ''}{message}"))
    finally:
        # The parent's exit handlers would delete its temporary files.
        os._exit(0)


def _end(pid: int) -> int:
    """Kill the child and its process group, and return its exit code."""
    for kill in (os.kill, os.killpg):
        with contextlib.suppress(ProcessLookupError, PermissionError):
            kill(pid, signal.SIGKILL)
    return os.waitstatus_to_exitcode(os.waitpid(pid, 0)[1])


def run_in_child(work: Work, timeout: float) -> tuple[list[Any], str | None]:
    """Return what ``work()`` yielded in time, and the reason if it did not reach its end."""
    timeout = min(timeout, LONGEST)
    deadline, pid = time.monotonic() + timeout, 0
    results: list[Any] = []
    reader, writer = Pipe(duplex=False)
    # An interrupt must wait until there is a process number to kill.
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, INTERRUPTS)
    try:
        if not (pid := os.fork()):
            _serve(work, writer, timeout)
        writer.close()
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)
        with contextlib.suppress(EOFError):
            while reader.poll(max(deadline - time.monotonic(), 0)):
                kind, value = reader.recv()
                if kind == "end":
                    return results, value
                results.append(value)
            return results, f"it did not finish in {timeout:g} s"
    finally:
        code = _end(pid) if pid else 0
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)
        reader.close()
        writer.close()
    if code < 0:
        return results, f"its process died of signal {-code} ({signal.strsignal(-code)})"
    return results, f"its process exited with status {code}"
