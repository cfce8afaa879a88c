"""Long one-point codes, and words in bulk."""

import random
import time
from importlib.util import find_spec
from itertools import islice

from benchmarks.subjects import Case, Growth, note
from benchmarks.systems.common import timed

TITLE = "Long codes"
GIB = 1 << 30
#: The name in the catalog, its argument, the rate, and the most units and memory.
LONG = [
    ("hermitian", 25, 0.5, 15, 2, GIB),
    ("hermitian", 32, 0.5, 15, 2, GIB),
    ("suzuki", 128, 0.5, 30, 2, GIB),
    ("hermitian", 64, 0.95, 120, 20, 4 * GIB),
]
#: The words in each stage on the [4096, 3584] code, and the least megabytes of message in a unit.
BULK = [("encode", 8192, 30), ("decode clean words", 8192, 30), ("decode at the full radius", 512, 2)]


def one_point_code(family, size, rate, evaluation):
    from sage_hn import OnePointAGCode, PlaneCurve, catalog

    C = PlaneCurve(getattr(catalog, family)(size))
    (P,) = C.places_at_infinity()
    n = size ** (3 if family == "hermitian" else 2)
    k = round(rate * n)
    code = OnePointAGCode(P, (k if evaluation else n - k) + C.genus() - 1)
    code = code.dual_code() if evaluation else code
    assert (code.length(), code.dimension()) == (n, k)
    return code


def draws(field, length, dimension, count):
    """Seeded messages, each with an error at every position of a random order."""
    from sage.all import vector

    rng, elements = random.Random(0), [c for c in field if c]
    for _ in range(count):
        errors = zip(rng.sample(range(length), length), rng.choices(elements, k=length))
        yield vector(field, rng.choices(elements, k=dimension)), errors


def send(code, message, errors):
    """One encoding, the full radius of errors, and the message back."""
    word, radius = code.encode(message), code.decoder().decoding_radius()
    for i, error in islice(errors, radius):
        word[i] += error
    assert 2 * radius + 2 >= code.designed_distance() and code.decode_to_message(word) == message


def trial(family, size, rate, evaluation=False):
    with timed():
        code = one_point_code(family, size, rate, evaluation)
        words = draws(code.base_ring(), int(code.length()), int(code.dimension()), 2)
        send(code, *next(words))
    further = next(words)
    with timed():
        send(code, *further)


def hermitian_word(length):
    trial("hermitian", round(length ** (1 / 3)), 0.5)


def rated(work, size):
    """Time the work on so many bytes of message."""
    with timed():
        start = time.perf_counter()
        result = work()
        seconds = time.perf_counter() - start
    note(f"{size / seconds / 1e6:.1f} MB/s")
    return result


def damaged(rng, words, errors):
    words = words.copy()
    for word in words:
        word[rng.choice(len(word), errors, replace=False)] ^= rng.integers(1, 256, errors, "uint8")
    return words


def bulk(evaluation):
    import numpy as np

    code, rng = one_point_code("hermitian", 16, 7 / 8, evaluation), np.random.default_rng(0)
    messages, few = rng.integers(0, 256, (BULK[0][1], 3584), "uint8"), BULK[2][1]
    radius = int(code.decoder().decoding_radius())
    words = rated(lambda: code.encode_array(messages), messages.size)
    assert np.array_equal(rated(lambda: code.decode_array(words), messages.size)[0], messages)
    noisy = damaged(rng, words[:few], radius)
    assert np.array_equal(rated(lambda: code.decode_array(noisy), messages[:few].size)[0], messages[:few])


def reed_solomon():
    """The same rate in the galois package, once its loops are compiled."""
    import galois
    import numpy as np

    code, rng = galois.ReedSolomon(255, 223), np.random.default_rng(0)
    messages = code.field(rng.integers(0, 256, (4096, 223), "uint8"))
    code.decode(code.encode(messages[:2]) + code.field.Identity(255)[:2])
    words = rated(lambda: code.encode(messages), messages.size)
    assert np.array_equal(rated(lambda: code.decode(words), messages.size), messages)
    noisy = code.field(damaged(rng, np.array(words), 16))
    assert np.array_equal(rated(lambda: code.decode(noisy), messages.size), messages)


def cases(rows):
    for evaluation, kind in [(False, "C_Ω"), (True, "C_L")]:
        for family, size, rate, first, further, memory in LONG:
            name = f"{kind} on {family}({size}), rate {rate}"
            stages = {f"{name}: first word": first, f"{name}: a further word": further}
            yield Case(name, trial, (family, size, rate, evaluation), stages, memory)
        name = f"[4096, 3584] {kind} over GF(256)"
        stages = {f"{name}: {title}": count * 3584 / 1e6 / least for title, count, least in BULK}
        yield Case(name, bulk, (evaluation,), stages)
    if find_spec("galois"):
        stages = {f"[255, 223] Reed-Solomon code: {title}": None for title, _, _ in BULK}
        yield Case("[255, 223] Reed-Solomon code, in the galois package", reed_solomon, (), stages)
    yield Growth("long codes", "A word of a Hermitian code of rate 1/2", hermitian_word, (4096, 32768), 2.2, 1.4)
