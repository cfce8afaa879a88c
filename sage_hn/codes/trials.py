"""The jobs of a simulation, and how a worker gets their decoder.

The codes are linear, so a trial decodes just the error pattern. A job for an executor
carries the saved form of the decoder, which holds the curve, the places and the divisor.
A worker builds it once. That needs Sage's libraries, and so a main thread: a worker that
runs its tasks in other threads has a child process do it.
"""

import pickle
import threading
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from sage.all import GF, vector
from sage.coding.decoder import DecodingError

from sage_hn.codes.base import unbox_word
from sage_hn.codes.coders import FengRaoDecoder
from sage_hn.engine.algebra.fields import Array
from sage_hn.support.delegate import Delegate


@dataclass(frozen=True)
class Noise:
    """Errors and erasures in ranges of numbers, or errors with a probability for each symbol."""

    length: int
    errors: tuple[int, int] = (0, 0)
    erasures: tuple[int, int] = (0, 0)
    probability: float | None = None

    def sample(self, F: Any, generator: np.random.Generator, count: int) -> tuple[Array, Array]:
        shape = count, self.length
        errors, erasures = (generator.integers(a, b + 1, (count, 1)) for a, b in (self.errors, self.erasures))
        if self.probability is not None:
            errors = generator.binomial(self.length, self.probability, (count, 1))
        rank = generator.random(shape).argsort(axis=1)
        values = F.from_codes(generator.integers(1, F.order, shape) * (rank < errors))
        return values, (errors <= rank) & (rank < errors + erasures)


class WordByWord:
    """Any other decoder, as a corrector. A list succeeds if one of its words is nearer than the rest."""

    def __init__(self, decoder: Any) -> None:
        self.decoder, self.F = decoder, decoder.code()._F

    def _candidates(self, word: Any, erased: Array) -> list[Any]:
        if erased.any() and "error-erasure" not in self.decoder.decoder_type():
            raise ValueError("the channel erases symbols, and this decoder takes no erasures")
        try:
            result = self.decoder.decode_to_code((word, vector(GF(2), erased.tolist())) if erased.any() else word)
        except DecodingError:
            return []
        return result if isinstance(result, list) else [result]

    def decode(self, words: Array, erasures: Array) -> tuple[Array, Array]:
        codewords, found = words.copy(), np.zeros(words.shape[1], bool)
        for k, word in enumerate(map(self.decoder.code()._vector, words.T)):
            candidates = self._candidates(word, erasures[:, k])
            distances = [(candidate - word).hamming_weight() for candidate in candidates]
            if distances and distances.count(min(distances)) == 1:
                nearest = candidates[distances.index(min(distances))]
                codewords[:, k], found[k] = unbox_word(self.F, nearest, len(words)), True
        return codewords, found


def corrector_of(decoder: Any) -> Any:
    return decoder._corrector if isinstance(decoder, FengRaoDecoder) else WordByWord(decoder)


def count(corrector: Any, errors: Array, erasures: Array) -> Array:
    """The numbers of trials, failures, miscorrections and damaged symbols."""
    codewords, found = corrector.decode(errors.T, erasures.T)
    wrong = found & corrector.F.is_nonzero(codewords).any(axis=0)
    return np.array([len(errors), (~found).sum(), wrong.sum(), (corrector.F.is_nonzero(errors) | erasures).sum()])


def sample_and_count(corrector: Any, noise: Noise, seed: list[int], trials: int, batch: int) -> Array:
    generator, sizes = np.random.default_rng(seed), [min(batch, trials - done) for done in range(0, trials, batch)]
    return np.sum([count(corrector, *noise.sample(corrector.F, generator, size)) for size in sizes], axis=0)


#: The correctors of the simulations that this process is running, for its own threads and forks.
_lent: dict[bytes, Any] = {}
_building, _here = threading.Lock(), threading.local()


@contextmanager
def definition_of(decoder: Any) -> Iterator[tuple[bytes, bool]]:
    """The saved decoder, and whether its corrector may work in a thread."""
    saved, is_unboxed = zlib.compress(pickle.dumps(decoder)), isinstance(decoder, FengRaoDecoder)
    if is_unboxed:
        _lent[saved] = decoder._corrector
    try:
        yield saved, is_unboxed
    finally:
        _lent.pop(saved, None)


@lru_cache(maxsize=2)
def _built(saved: bytes) -> Any:
    if threading.current_thread() is threading.main_thread():
        return corrector_of(pickle.loads(zlib.decompress(saved)))
    corrector = Delegate().call(_built, saved)
    corrector.prepare()
    return corrector


def on_worker(definition: tuple[bytes, bool], function: Callable[..., Array], *arguments: Any) -> Array:
    """Call the function with the corrector and the arguments."""
    saved, is_unboxed = definition
    if not is_unboxed and threading.current_thread() is not threading.main_thread():
        if not hasattr(_here, "delegate"):
            _here.delegate = Delegate()
        return _here.delegate.call(on_worker, definition, function, *arguments)
    if (corrector := _lent.get(saved)) is None:
        with _building:
            corrector = _built(saved)
    return function(corrector, *arguments)
