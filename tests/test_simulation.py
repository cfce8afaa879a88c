"""Simulations count correctly, and alike on every executor."""

from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import pytest
from sage.all import GF, binomial, channels
from sage.coding.channel import Channel

from sage_hn import EvaluationAGCode, OnePointAGCode, PlaneCurve, simulate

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


def test_bad_arguments():
    with pytest.raises(ValueError, match="ambient_space"):
        simulate(CODE, channels.StaticErrorRateChannel(GF(9) ** 5, 1), 10)
    with pytest.raises(ValueError, match="at least 1"):
        simulate(CODE, NOISE, 0)
