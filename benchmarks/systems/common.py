"""The clock, the inputs and the checks that the systems in Sage's Python share."""

import gc
import resource
import time
from contextlib import contextmanager
from functools import cache
from random import Random

from sage.all import vector

from benchmarks.measure import RSS_UNIT

# Sage's generic elimination takes minutes on the largest matrices, so those are checked on this many rows.
SAMPLE = 16


def peak_memory():
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * RSS_UNIT


base_memory = cache(peak_memory)


@contextmanager
def timed(share=1):
    """Time a stage; if it does the same work ``share`` times, report the mean."""
    # The garbage of the imports is no part of the job.
    gc.collect()
    base = base_memory()
    print("@start", flush=True)
    start = time.perf_counter()
    yield
    seconds = time.perf_counter() - start
    print("@stop", 1e6 * seconds / share, peak_memory(), base, flush=True)


def report(**facts):
    for name, value in facts.items():
        print("@fact", name, int(value), flush=True)


def smooth_points(f, count):
    """Return the first smooth affine points of a curve over a prime field, in lexicographic order."""
    line = f.base_ring()["t"]
    partials = f.gradient()
    points = []
    for a in range(f.base_ring().order()):
        roots = sorted(int(b) for b in line(f(a, line.gen())).roots(multiplicities=False))
        points += [(a, b, 1) for b in roots if any(partial(a, b) for partial in partials)]
        if len(points) >= count:
            return points[:count]
    raise ValueError(f"the curve has fewer than {count} smooth affine points")


def report_matrix(matrix, m):
    """Report on a generator matrix of C_L(D, mP), whose words have at most m zeros."""
    rows, columns = matrix.dimensions()
    if rows > 64:
        matrix = matrix.matrix_from_rows(Random(1).sample(range(rows), SAMPLE))
    report(
        rows=rows,
        columns=columns,
        independent=matrix.rank() == matrix.nrows(),
        heavy=all(row.hamming_weight() >= columns - m for row in matrix.rows()),
        orthogonal=(matrix * matrix.transpose()).is_zero(),
    )


def noisy_words(encode, field, dimension, errors, count):
    """Return seeded codewords, and the same words with exactly that many errors."""
    random = Random(1)
    elements = sorted(field)
    units = [element for element in elements if element]
    sent = [encode(vector(field, random.choices(elements, k=dimension))) for _ in range(count)]
    received = []
    for word in sent:
        entries = word.list()
        for position in random.sample(range(len(entries)), errors):
            entries[position] += random.choice(units)
        received.append(vector(field, entries))
    return sent, received


def time_decoding(decode, sent, received):
    with timed(share=len(received)):
        decoded = [decode(word) for word in received]
    report(decoded=sum(word == original for word, original in zip(decoded, sent)))
