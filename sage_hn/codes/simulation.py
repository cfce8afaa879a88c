"""Error rates of a code on a channel, by simulation.

The trials are cut into jobs in a way that depends on their number and the length alone, and each
job has its own seed. Sage's three usual channels are sampled inside the job, with
NumPy. Any other is run here, since Sage's random state is not safe in threads.
"""

from collections.abc import Iterator
from contextlib import nullcontext
from dataclasses import astuple, dataclass
from typing import Any

import numpy as np
from sage.coding.channel import Channel, ErrorErasureChannel, QarySymmetricChannel, StaticErrorRateChannel
from sage.coding.decoder import Decoder
from sage.misc.randstate import seed as sage_seed

from sage_hn.codes.arrays import BATCH_SYMBOLS
from sage_hn.codes.base import AGCode
from sage_hn.codes.coders import FengRaoDecoder, unbox_received
from sage_hn.codes.trials import Noise, corrector_of, count, definition_of, on_worker, sample_and_count
from sage_hn.engine.algebra.fields import Array
from sage_hn.engine.kernel.words import WORD_ORDER
from sage_hn.plots.error_rates import plot_error_rate
from sage_hn.saving import loader, saved
from sage_hn.support.display import excerpt
from sage_hn.support.guard import integer
from sage_hn.support.jobs import Job, results

MOST_JOBS, BATCH = 256, 64


@dataclass(frozen=True, repr=False)
class SimulationResult:
    """The counts of a simulation.

    Of the ``trials``, the decoder gave up on ``failures`` and returned the wrong
    codeword for ``miscorrections``. The channel changed or erased the share
    ``symbol_error_rate`` of the symbols.

    EXAMPLES::

        sage: from sage_hn import OnePointAGCode, PlaneCurve, simulate
        sage: P = PlaneCurve("y^2 + y = x^3", GF(4)).place((0, 1, 0))
        sage: code = OnePointAGCode(P, 5)
        sage: result = simulate(code, channels.StaticErrorRateChannel(code.ambient_space(), 2), 100)
        sage: result.word_error_rate(), result.confidence_interval(0.95)
        (0.0, (0.0, 0.0369...))
        sage: result.plot()
        Graphics object consisting of ... graphics primitive...
    """

    trials: int
    failures: int
    miscorrections: int
    symbol_error_rate: float

    def __reduce__(self) -> tuple[Any, ...]:
        return saved("simulation", *astuple(self))

    def __repr__(self) -> str:
        low, high = self.confidence_interval()
        return (
            f"Word error rate {self.word_error_rate():.3g} (95% interval {low:.3g} to {high:.3g}) in {self.trials} "
            f"trials: {self.failures} failures, {self.miscorrections} miscorrections"
        )

    def word_error_rate(self) -> float:
        """Return the share of the words that were not decoded to the codeword sent."""
        return (self.failures + self.miscorrections) / self.trials

    def confidence_interval(self, level: Any = 0.95) -> tuple[float, float]:
        """Return Wilson's interval for the word error rate."""
        if not 0 < level < 1:
            raise ValueError(f"the confidence level must lie between 0 and 1, not {excerpt(level)}")
        from scipy.stats import binomtest  # It takes long to import.

        interval = binomtest(self.failures + self.miscorrections, self.trials).proportion_ci(float(level), "wilson")
        return float(interval.low), float(interval.high)

    def plot(self, color: Any = "firebrick", legend_label: str | None = None, **options: Any) -> Any:
        """Draw the word error rate and its interval against the symbol error rate. Add the plots of several runs.

        If no word was lost, a triangle marks the upper end of the interval, since the
        logarithmic axis has no zero. The other options are those of Sage's ``show``.
        """
        rates = self.symbol_error_rate, self.word_error_rate(), *self.confidence_interval()
        return plot_error_rate(*rates, color, legend_label, **options)


loader("simulation")(SimulationResult)


def _noise(code: AGCode, channel: Channel) -> Noise | None:
    def ends(interval: Any) -> tuple[int, int]:
        return int(interval[0]), int(interval[1])

    n = int(code.length())
    if code._F.order >= WORD_ORDER:
        return None
    if type(channel) is StaticErrorRateChannel:
        return Noise(n, ends(channel.number_errors()))
    if type(channel) is ErrorErasureChannel:
        return Noise(n, ends(channel.number_errors()), ends(channel.number_erasures()))
    if type(channel) is QarySymmetricChannel:
        return Noise(n, probability=float(channel.error_probability()))
    return None


def _transmit(code: AGCode, channel: Channel, seed: list[int], trials: int) -> tuple[Array, Array]:
    errors, erasures = [], []
    with sage_seed(int(np.random.default_rng(seed).integers(1 << 62))):
        for _ in range(trials):
            sent = code.random_element()
            word, erased = unbox_received(code, channel.transmit(sent))
            errors.append(code._F.subtract(word, code._F.unbox(sent.list())))
            erasures.append(erased)
    return np.array(errors), np.array(erasures)


def _jobs(code: AGCode, channel: Channel, trials: int, seed: int, batch: int, size: int) -> Iterator[Job]:
    """Functions of a corrector, with their other arguments."""
    noise = _noise(code, channel)
    for done in range(0, trials, size):
        job = [seed, done], min(size, trials - done)
        yield (sample_and_count, noise, *job, batch) if noise else (count, *_transmit(code, channel, *job))


def simulate(
    code: AGCode, channel: Channel, trials: Any, seed: Any = 0, executor: Any = None, decoder: Any = None
) -> SimulationResult:
    """Send words through a channel, decode them, and count the errors.

    INPUT:

    - ``code`` -- one of this package's codes
    - ``channel`` -- a channel of Sage's on the ambient space
    - ``trials`` -- the number of words
    - ``seed`` -- a non-negative integer; it gives the same counts on every executor
    - ``executor`` -- any ``concurrent.futures`` executor, or a Dask client
    - ``decoder`` -- a decoder of the code, or its name; a list decoder fails unless one of its words is nearest

    EXAMPLES::

        sage: from sage_hn import OnePointAGCode, PlaneCurve, simulate
        sage: code = OnePointAGCode(PlaneCurve("y^4 + y = x^5", GF(16)).place((0, 1, 0)), 30)
        sage: simulate(code, channels.StaticErrorRateChannel(code.ambient_space(), 9), 1000)
        Word error rate 0 (95% interval 0 to 0.00383) in 1000 trials: 0 failures, 0 miscorrections
        sage: result = simulate(code, channels.QarySymmetricChannel(code.ambient_space(), 0.1), 1000, seed=1)
        sage: low, high = result.confidence_interval(0.999)
        sage: low < 1 - sum(binomial(64, t) * 0.1^t * 0.9^(64 - t) for t in range(10)) < high
        True
    """
    if not isinstance(code, AGCode):
        raise TypeError(f"simulate needs one of sage_hn's codes, not {excerpt(code)}")
    if not isinstance(channel, Channel) or channel.input_space() != code.ambient_space():
        raise ValueError("the channel must be one of Sage's, on code.ambient_space()")
    trials, seed = integer(trials, "the number of trials", 1), integer(seed, "the seed", 0)
    if decoder is None or isinstance(decoder, str):
        decoder = code.decoder(decoder) if decoder else code.decoder()
    if not isinstance(decoder, Decoder) or decoder.code() != code:
        raise ValueError(f"{excerpt(decoder)} is not a decoder of this code")
    batch = min(BATCH, max(BATCH_SYMBOLS // int(code.length()), 1))
    size = max(batch, -(-trials // MOST_JOBS))
    jobs, threads = _jobs(code, channel, trials, seed, batch, size), isinstance(decoder, FengRaoDecoder)
    with nullcontext() if executor is None else definition_of(decoder) as definition:
        corrector = corrector_of(decoder)
        jobs = ((on_worker, definition, *job) if definition else (job[0], corrector, *job[1:]) for job in jobs)
        total = np.sum(list(results("Simulating", jobs, -(-trials // size), executor, threads)), axis=0)
    done, failures, miscorrections, damaged = total.tolist()
    return SimulationResult(done, failures, miscorrections, damaged / (done * int(code.length())))
