"""The group ``growth``: how the time and memory of sage_hn grow with the size of a job, as fitted exponents."""

from dataclasses import dataclass

from benchmarks import jobs, tables
from benchmarks.jobs import OURS, equation, named


@dataclass(frozen=True)
class Series:
    """Jobs by their size. The last stage of each is the one that counts."""

    name: str
    title: str
    variable: str
    most: float
    sizes: dict


def hermitian(q):
    """Decoding at rate one half. All the fields have characteristic 2, so that only the length changes."""
    curve = named(f"hermitian-{q}")
    length = curve["places"]["1"] - 1
    return length, jobs.decoding(f"decoding {length}", curve, length // 2 + curve["genus"] - 1, max(3, 4096 // length))


def klein(p):
    """The Klein quartic has p + 1 rational places unless p is 1 modulo 7."""
    return jobs.places(f"places {p}", equation("Klein quartic", p, "x^3*y + y^3 + x"), p + 1)


DENSE = named("dense-6")
DEGREES = (100, 215, 465, 1000)
JOBS = [
    Series("growth-decoding", "Decoding a word, Hermitian curves", "n", 2.5, dict(map(hermitian, (16, 64, 256)))),
    Series(
        "growth-multiple",
        "L(mP) on dense-6",
        "m",
        3,
        {m: jobs.multiple(f"multiple {m}", DENSE, m, None) for m in DEGREES},
    ),
    Series(
        "growth-sum",
        "L(G) on dense-6, distinct places",
        "deg G",
        3,
        {d: jobs.places_then_space(f"sum {d}", DENSE, 1032, d, ()) for d in DEGREES},
    ),
    Series(
        "growth-places",
        "Rational places of the Klein quartic",
        "q",
        1.2,
        {p: klein(p) for p in (10007, 50021, 200003, 1000003)},
    ),
]


def report(bench, chosen):
    if OURS not in bench.systems:
        return ""
    rows = []
    for series in chosen:
        results = {size: bench.measure(job, OURS)[job.stages[-1].name] for size, job in series.sizes.items()}
        rows.append(tables.growth(bench, f"{series.title}, by {series.variable}", results, series.most, None))
    return "\n\n".join([tables.heading("Growth"), tables.table(tables.GROWTH, rows)])
