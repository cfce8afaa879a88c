"""Error rates of a code on a channel, by simulation.

The decoder sees only syndromes, so a trial decodes just the error pattern. The
trials are cut into jobs in a way that depends on their number alone, and each job
has its own seed. Sage's three usual channels are sampled inside the job, with
NumPy. Any other is run here, since Sage's random state is not safe in threads.
"""

from collections.abc import Iterator
from dataclasses import astuple, dataclass
from math import sqrt
from statistics import NormalDist
from typing import Any

import numpy as np
from sage.coding.channel import Channel, ErrorErasureChannel, QarySymmetricChannel, StaticErrorRateChannel
from sage.misc.randstate import seed as sage_seed

from sage_hn.codes.base import AGCode
from sage_hn.engine.algebra.fields import Array
from sage_hn.engine.decoding.correction import Corrector
from sage_hn.plots.error_rates import plot_error_rate
from sage_hn.saving import loader, saved
from sage_hn.support.display import excerpt
from sage_hn.support.guard import integer
from sage_hn.support.progress import Progress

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
        z, rate, n = NormalDist().inv_cdf((1 + float(level)) / 2), self.word_error_rate(), self.trials
        middle, half = rate + z * z / (2 * n), z * sqrt(rate * (1 - rate) / n + z * z / (4 * n * n))
        low, high = ((middle + sign * half) / (1 + z * z / n) for sign in (-1, 1))
        return low if rate else 0.0, high if rate < 1 else 1.0

    def plot(self, color: Any = "firebrick", legend_label: str | None = None, **options: Any) -> Any:
        """Draw the word error rate and its interval against the symbol error rate. Add the plots of several runs.

        If no word was lost, a triangle marks the upper end of the interval, since the
        logarithmic axis has no zero. The other options are those of Sage's ``show``.
        """
        rates = self.symbol_error_rate, self.word_error_rate(), *self.confidence_interval()
        return plot_error_rate(*rates, color, legend_label, **options)


loader("simulation")(SimulationResult)


@dataclass(frozen=True)
class Noise:
    """Errors and erasures in ranges of numbers, or errors with a probability for each symbol."""

    F: Any
    length: int
    errors: tuple[int, int] = (0, 0)
    erasures: tuple[int, int] = (0, 0)
    probability: float | None = None

    def sample(self, generator: np.random.Generator, count: int) -> tuple[Array, Array]:
        shape = count, self.length
        errors, erasures = (generator.integers(a, b + 1, (count, 1)) for a, b in (self.errors, self.erasures))
        if self.probability is not None:
            errors = generator.binomial(self.length, self.probability, (count, 1))
        rank = generator.random(shape).argsort(axis=1)
        values = generator.integers(1, self.F.order, shape).astype(self.F.dtype)
        return values * (rank < errors), (errors <= rank) & (rank < errors + erasures)


def _noise(code: AGCode, channel: Channel) -> Noise | None:
    def ends(interval: Any) -> tuple[int, int]:
        return int(interval[0]), int(interval[1])

    F, n = code._F, int(code.length())
    if F.boxed:
        return None
    if type(channel) is StaticErrorRateChannel:
        return Noise(F, n, ends(channel.number_errors()))
    if type(channel) is ErrorErasureChannel:
        return Noise(F, n, ends(channel.number_errors()), ends(channel.number_erasures()))
    if type(channel) is QarySymmetricChannel:
        return Noise(F, n, probability=float(channel.error_probability()))
    return None


def _count(corrector: Corrector, errors: Array, erasures: Array) -> Array:
    """The numbers of trials, failures, miscorrections and damaged symbols."""
    codewords, found = corrector.decode(errors.T, erasures.T)
    wrong = found & corrector.F.is_nonzero(codewords).any(axis=0)
    return np.array([len(errors), (~found).sum(), wrong.sum(), (corrector.F.is_nonzero(errors) | erasures).sum()])


def _sample_and_count(corrector: Corrector, noise: Noise, seed: list[int], trials: int) -> Array:
    generator = np.random.default_rng(seed)
    batches = [min(BATCH, trials - done) for done in range(0, trials, BATCH)]
    return np.sum([_count(corrector, *noise.sample(generator, size)) for size in batches], axis=0)


def _transmit(code: AGCode, channel: Channel, seed: list[int], trials: int) -> tuple[Array, Array]:
    errors, erasures = [], []
    with sage_seed(int(np.random.default_rng(seed).integers(1 << 62))):
        for _ in range(trials):
            sent = code.random_element()
            word, erased = code.decoder()._unbox(channel.transmit(sent))
            errors.append(code._F.subtract(word, code._F.unbox(sent.list())))
            erasures.append(erased)
    return np.array(errors), np.array(erasures)


def _jobs(code: AGCode, channel: Channel, trials: int, seed: int) -> Iterator[tuple[Any, ...]]:
    corrector, noise = code.decoder()._corrector, _noise(code, channel)
    size = max(BATCH, -(-trials // MOST_JOBS))
    for done in range(0, trials, size):
        job = [seed, done], min(size, trials - done)
        yield (
            (_sample_and_count, corrector, noise, *job)
            if noise
            else (_count, corrector, *_transmit(code, channel, *job))
        )


def simulate(code: AGCode, channel: Channel, trials: Any, seed: Any = 0, executor: Any = None) -> SimulationResult:
    """Send words through a channel, decode them with the default decoder, and count the errors.

    INPUT:

    - ``code`` -- one of this package's codes
    - ``channel`` -- a channel of Sage's on the ambient space
    - ``trials`` -- the number of words
    - ``seed`` -- a non-negative integer; it gives the same counts on every executor
    - ``executor`` -- any ``concurrent.futures`` executor, or a Dask client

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
    if executor is not None and code._F.boxed:
        raise NotImplementedError("over a field this large the decoder uses Sage's elements; leave out the executor")
    trials = integer(trials, "the number of trials", 1)
    jobs, total = _jobs(code, channel, trials, integer(seed, "the seed", 0)), np.zeros(4, np.int64)
    futures: list[Any] = []
    try:
        if executor is not None:
            futures.extend(executor.submit(*job) for job in jobs)
        with Progress("Simulating", trials) as progress:
            for counts in (future.result() for future in futures) if futures else (f(*rest) for f, *rest in jobs):
                total += counts
                progress.update(total[0])
    finally:
        for future in futures:
            future.cancel()
    done, failures, miscorrections, damaged = total.tolist()
    return SimulationResult(done, failures, miscorrections, damaged / (done * int(code.length())))
