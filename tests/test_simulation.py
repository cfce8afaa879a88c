"""Simulations count correctly, and alike on every executor."""

import os
import pickle
import signal
import threading
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import pytest
from sage.all import GF, binomial, channels
from sage.coding.channel import Channel

from sage_hn import EvaluationAGCode, OnePointAGCode, PlaneCurve, simulate
from sage_hn.codes.simulation import SimulationResult

C = PlaneCurve("y^3 + y = x^4", GF(9))
CODE = OnePointAGCode(C.places()[0], 12)
NOISE = channels.QarySymmetricChannel(CODE.ambient_space(), 0.12)
RUNS = [(CODE, NOISE), (EvaluationAGCode(C.places()[1:], 6 * C.places(3)[0]), NOISE)]


class Burst(Channel):
    """Adds one to the first few symbols."""

    def __init__(self, space, length):
        super().__init__(space, space)
        self.error = space([1] * length + [0] * (space.dimension() - length))

    def transmit_unsafe(self, message):
        return message + self.error


def test_rate_is_the_binomial_tail():
    t = CODE.decoder().decoding_radius()
    tail = 1 - sum(binomial(27, i) * 0.12**i * 0.88 ** (27 - i) for i in range(t + 1))
    result = simulate(CODE, NOISE, 20000, seed=3)
    low, high = result.confidence_interval(0.999)
    assert result.trials == 20000 and low < tail < high < low + 0.03
    assert abs(result.symbol_error_rate - 0.12) < 0.003
    assert result != simulate(CODE, NOISE, 20000, seed=4)


def test_channels_at_and_past_the_radius():
    V = CODE.ambient_space()
    for channel, rate in [
        (channels.StaticErrorRateChannel(V, (0, 3)), 0),
        (channels.StaticErrorRateChannel(V, 4), 1),
        (channels.ErrorErasureChannel(V, 2, 3), 0),
        (channels.ErrorErasureChannel(V, 2, 4), 1),
        (Burst(V, 3), 0),
        (Burst(V, 4), 1),
    ]:
        assert simulate(CODE, channel, 100).word_error_rate() == rate


def same_counts_on(executor):
    for code, channel in [*RUNS, (CODE, Burst(CODE.ambient_space(), 4))]:
        assert simulate(code, channel, 300, seed=7, executor=executor) == simulate(code, channel, 300, seed=7)


@pytest.mark.parametrize("pool", [ThreadPoolExecutor, ProcessPoolExecutor])
def test_pools(pool):
    with pool(2) as executor:
        same_counts_on(executor)


def test_dask():
    from distributed import Client, LocalCluster

    cluster = LocalCluster(n_workers=1, threads_per_worker=2, host="127.0.0.1", dashboard_address=None)
    with cluster, Client(cluster) as client:
        same_counts_on(client)
        same_counts_on(client.get_executor())


def test_list_decoders():
    code = EvaluationAGCode(C.places()[1:], 6 * C.places()[0])
    channel, lists = channels.StaticErrorRateChannel(code.ambient_space(), 11), code.decoder("GuruswamiSudan", tau=11)
    result = simulate(code, channel, 12, decoder=lists)
    assert simulate(code, channel, 12).word_error_rate() == 1 and result.word_error_rate() < 0.2
    with ThreadPoolExecutor(1) as executor:
        assert simulate(code, channel, 12, executor=executor, decoder=lists) == result
    with pytest.raises(ValueError, match="no erasures"):
        simulate(code, channels.ErrorErasureChannel(code.ambient_space(), 1, 1), 1, decoder=lists)


def test_tasks_carry_no_tables():
    class Measuring(ThreadPoolExecutor):
        def submit(self, *job):
            sizes.append(len(pickle.dumps(job)))
            return super().submit(*job)

    code, sizes = OnePointAGCode(PlaneCurve("y^16 + y = x^17", GF(256)).place((0, 1, 0)), 300), []
    with Measuring(1) as executor:
        result = simulate(code, channels.StaticErrorRateChannel(code.ambient_space(), 30), 3, executor=executor)
    assert result.word_error_rate() == 0 and 0 < max(sizes) < 8 * code.length()


@pytest.mark.long
def test_dask_after_a_worker_has_ended():
    from distributed import Client, LocalCluster

    class Ending:
        """Ends a worker as soon as a task is done, while most are still to come."""

        def submit(self, *job):
            futures.append(client.submit(*job))
            return futures[-1]

        def watch(self):
            while not (done := [future for future in futures if future.done()]):
                time.sleep(0.005)
            pending.append(sum(not future.done() for future in futures))
            holder = client.who_has(done[:1])[done[0].key][0]
            (pid,) = client.run(os.getpid, workers=[holder]).values()
            os.kill(pid, signal.SIGKILL)

    futures, pending, ending = [], [], Ending()
    cluster = LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None)
    with cluster, Client(cluster) as client:
        threading.Thread(target=ending.watch, daemon=True).start()
        result = simulate(CODE, NOISE, 20_000, seed=7, executor=ending)
    assert pending[0] and result == simulate(CODE, NOISE, 20_000, seed=7)


def test_wilsons_interval():
    # From the formula; its upper end is z^2/(n + z^2) when nothing fails.
    assert SimulationResult(263, 80, 1, 0.0).confidence_interval() == pytest.approx((0.2553, 0.3662), abs=5e-5)
    assert SimulationResult(100, 0, 0, 0.0).confidence_interval() == (0, pytest.approx(3.841459 / 103.841459))


def test_bad_arguments():
    with pytest.raises(ValueError, match="not a decoder of this code"):
        simulate(CODE, NOISE, 10, decoder=RUNS[1][0].decoder())
    with pytest.raises(ValueError, match="ambient_space"):
        simulate(CODE, channels.StaticErrorRateChannel(GF(9) ** 5, 1), 10)
    with pytest.raises(ValueError, match="at least 1"):
        simulate(CODE, NOISE, 0)
