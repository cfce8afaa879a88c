"""Work in threads keeps its order, and an interrupt stays the main thread's."""

import os
import threading
import time

import numpy as np
import pytest
from sage.all import GF
from sage_hn.engine.kernel.interrupts import check_interrupt

from sage_hn import limits
from sage_hn.engine.algebra.fields import arithmetic
from sage_hn.support.threads import in_parallel
from tests.test_interrupts import interrupted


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
    done, F = threading.Event(), arithmetic(GF(64))
    words = np.arange(64, dtype=F.dtype).repeat(50)

    def spin():
        while not done.is_set():
            check_interrupt()
            F.unbox(F.box(words))

    def idle():
        for _ in range(1000):
            time.sleep(0.001)

    thread = threading.Thread(target=spin)
    thread.start()
    try:
        assert all(interrupted(idle, 0.003) for _ in range(20)) and thread.is_alive()
    finally:
        done.set()
        thread.join()
