"""The group ``kernel``: the rate of each field's vector code, and our elimination beside Sage's."""

import multiprocessing
import time

import numpy as np
from sage.all import GF
from sage_hn.engine.kernel.finite import INSTRUCTION_SETS
from sage_hn.engine.kernel.linear import echelon, matmul
from sage_hn.engine.kernel.words import WordArithmetic

from benchmarks import tables
from benchmarks.subjects.fields import bounded_threads
from sage_hn.engine.algebra.matrices import sage_matrix

FIELDS = {
    "GF(2)": 2,
    "GF(16)": 16,
    "GF(256)": 256,
    "GF(101)": 101,
    "GF(1009)": 1009,
    "GF(65521)": 65521,
    "GF(2^31 - 1)": 2**31 - 1,
    "GF(81)": 81,
    "GF(729)": 729,
    "GF(2^10)": 2**10,
    "GF(2^16)": 2**16,
    "GF(3^10)": 3**10,
    "GF(3^11)": 3**11,
    "GF(2^32)": 2**32,
}
SETS = "Portable", "SSSE3", "AVX2", "AVX-512"
LENGTH, ROWS = 4096, 16
SHAPES = [(300, 320), (1500, 1600)]
SAGE_SECONDS = 5

RATES = f"""
Rates are 10^9 entries a second on one core, for sums of {ROWS} multiples c*a of vectors of {LENGTH} entries that stay
in the cache. The column memcpy copies as many entries of the same width.
"""
ELIMINATION = f"""
The reduced echelon form of a random matrix, from the kernel's array and back to one. Sage's time includes the two
conversions, and its ``echelonize`` alone is in brackets. Sage is stopped after {SAGE_SECONDS} s, and is then not given
the larger matrix.
"""


def best(action, runs=5):
    times = []
    for _ in range(runs):
        start = time.perf_counter()
        action()
        times.append(time.perf_counter() - start)
    return min(times)


def random_array(F, shape):
    return np.random.default_rng(0).integers(0, F.order, shape).astype(F.dtype)


def rate(F):
    # Every factor is nonzero, since a zero costs nothing.
    factors, rows = np.maximum(random_array(F, (64, ROWS)), 1), random_array(F, (ROWS, LENGTH))
    with bounded_threads(1):
        return tables.figure(factors.size * LENGTH / best(lambda: matmul(F, factors, rows)) / 1e9)


def copy_rate(F, gap):
    size = ROWS * LENGTH
    buffer = random_array(F, 2 * size + gap)
    source, target = buffer[:size], buffer[-size:]
    return size * 100 / best(lambda: [np.copyto(target, source) for _ in range(100)]) / 1e9


def rates(field):
    F = WordArithmetic(field)
    # memcpy is ten times slower between addresses that nearly agree modulo the page size.
    copy = max(copy_rate(F, gap) for gap in (0, 256, 1280))
    available = {name: rate(WordArithmetic(field, instructions=name)) for name in F.instruction_sets()}
    return [*(available.get(name, "") for name in INSTRUCTION_SETS), tables.figure(copy)]


def milliseconds(seconds):
    return f"{tables.figure(1000 * seconds)} ms"


def sage_elimination(F, array, expected, results):
    start = time.perf_counter()
    matrix = sage_matrix(F, array)
    inner = best(matrix.echelonize, 1)
    reduced = F.unbox(matrix.list()[: expected.size])
    results.send((time.perf_counter() - start, inner, np.array_equal(reduced, expected.ravel())))


def by_sage(F, array, expected):
    """The cell for Sage's elimination, or None if it was stopped. It runs in a child, as it ignores interrupts."""
    context = multiprocessing.get_context("fork")
    receiver, sender = context.Pipe(duplex=False)
    # Sage sets up a matrix type on first use, which is no part of the elimination.
    sage_matrix(F, array[:2, :2]).echelonize()
    child = context.Process(target=sage_elimination, args=(F, array, expected, sender))
    child.start()
    result = receiver.recv() if receiver.poll(SAGE_SECONDS) else None
    child.kill()
    child.join()
    if result and not result[2]:
        raise ArithmeticError(f"our echelon form over {F.field} is not Sage's")
    return result and f"{milliseconds(result[0])} ({milliseconds(result[1])})"


def eliminations(field):
    F, cells, stopped = WordArithmetic(field), [], False
    for shape in SHAPES:
        if stopped:
            cells += ["", ""]
            continue
        array, results = random_array(F, shape), []
        ours = best(lambda array=array, results=results: results.append(echelon(F, array)[0]), 1)
        theirs = by_sage(F, array, results[0])
        stopped = theirs is None
        cells += [milliseconds(ours), theirs or f"over {SAGE_SECONDS} s"]
    return cells


def report():
    fields = {name: GF(q, "a") for name, q in FIELDS.items()}
    sizes = [f"{who}, {rows} x {columns}" for rows, columns in SHAPES for who in ("Ours", "Sage")]
    parts = [
        tables.heading("The kernel"),
        tables.table(["Field", *SETS, "memcpy"], [[name, *rates(k)] for name, k in fields.items()]),
        tables.paragraph(RATES),
        tables.table(["Field", *sizes], [[name, *eliminations(field)] for name, field in fields.items()]),
        tables.paragraph(ELIMINATION),
    ]
    return "\n\n".join(parts)
