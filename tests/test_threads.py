"""Work in threads keeps its order, and an interrupt stays the main thread's."""

import os
import signal
import threading
import time

import numpy as np
import pytest
from cysignals.alarm import AlarmInterrupt
from cysignals.pysignals import changesignal, getossignal, setossignal
from sage.all import GF
from sage_hn.engine.kernel.interrupts import check_interrupt, postponement, shield

from sage_hn import limits
from sage_hn.engine.algebra.fields import arithmetic
from sage_hn.support.threads import in_parallel
from tests.test_interrupts import assert_interrupts_pass_by, idle, interrupted


@pytest.fixture(autouse=True)
def three_threads(monkeypatch):
    monkeypatch.setattr(limits, "threads", 3)


def thread_of(_):
    time.sleep(0.002)
    return threading.get_ident()


def test_results_keep_their_order_when_nested():
    table = in_parallel(lambda i: in_parallel(lambda j: i * j, range(i)), range(30))
    assert table == [[i * j for j in range(i)] for i in range(30)]


def test_the_setting_bounds_the_threads(monkeypatch):
    barrier = threading.Barrier(3, timeout=30)
    assert sorted(in_parallel(lambda _: barrier.wait(), range(3))) == [0, 1, 2]
    assert len({n for row in in_parallel(lambda _: in_parallel(thread_of, range(4)), range(8)) for n in row}) <= 3
    monkeypatch.setattr(limits, "threads", 1)
    assert set(in_parallel(thread_of, range(5))) == {threading.get_ident()}
    monkeypatch.setattr(limits, "threads", 0)
    with pytest.raises(ValueError, match="limits.threads must be at least 1"):
        in_parallel(thread_of, range(5))


def test_the_first_error_is_raised():
    def fail(i):
        time.sleep(0.02 * (i == 4))
        if i >= 4:
            raise KeyError(i)

    with pytest.raises(KeyError, match="4"):
        in_parallel(fail, range(50))


def test_threads_work_after_a_fork():
    in_parallel(abs, range(5))
    if not (child := os.fork()):
        os._exit(sum(in_parallel(abs, range(-3, 3))))
    assert os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]) == 9


def test_an_interrupt_stops_every_helper():
    running = set()

    def spin(i):
        running.add(i)
        try:
            while True:
                check_interrupt()
        finally:
            running.remove(i)

    assert interrupted(lambda: in_parallel(spin, range(10)), 0.1) and not running
    assert in_parallel(lambda _: check_interrupt(), range(10)) == [0] * 10


def test_another_thread_never_takes_the_interrupt():
    F = arithmetic(GF(64))
    words = np.arange(64, dtype=F.dtype).repeat(50)
    assert_interrupts_pass_by(lambda: F.unbox(F.box(words)), 20)


def test_a_signal_on_its_way_is_held_back_too():
    """The system may choose a signal's handler just before a thread raises its shield, and run it just after."""
    elements, finished = list(GF(64)) * 3000, []

    def work():
        with shield:
            pass
        chosen = getossignal(signal.SIGALRM)
        time.sleep(0.05)
        with shield:
            setossignal(signal.SIGALRM, chosen)
            signal.pthread_kill(threading.main_thread().ident, signal.SIGALRM)
            # Each of these hashes looks for an interrupt.
            finished.append(len(set(elements)))

    thread = threading.Thread(target=work)
    with pytest.raises(AlarmInterrupt):
        thread.start()
        idle()
    thread.join()
    assert finished == [64]


def test_a_shield_leaves_a_handler_of_the_users_in_place():
    heard = []
    with changesignal(signal.SIGALRM, lambda number, _: heard.append(number)):
        with postponement:
            signal.raise_signal(signal.SIGALRM)
            assert not heard
        signal.raise_signal(signal.SIGALRM)
    assert heard == [signal.SIGALRM] * 2 and interrupted(idle, 0.001)
