"""One table for each module of ``subjects``: times in units, beside their targets and the other systems."""

import json
import pickle
import pkgutil
import subprocess
import sys
from dataclasses import dataclass
from math import log
from pathlib import Path
from statistics import linear_regression

from benchmarks import subjects, tables
from benchmarks.jobs import OURS, Stage
from benchmarks.subjects import Growth

NAMES = [module.name for module in pkgutil.iter_modules(subjects.__path__)]
WORKER = [sys.executable, "-m", "benchmarks.subject_worker"]


@dataclass(frozen=True)
class SubjectJob:
    """What ``Bench.measure`` needs to run a case, with the seconds that its slowest stage is allowed."""

    name: str
    request: dict
    stages: list
    seconds: float = 0

    def stages_of(self, system):
        return self.stages

    def command(self, system):
        return WORKER, json.dumps(self.request | {"system": system}), None


def ask(request):
    root = Path(__file__).parent.parent
    answer = subprocess.run(WORKER, input=json.dumps(request).encode(), stdout=subprocess.PIPE, cwd=root, check=True)
    return pickle.loads(answer.stdout)


def listing(subject, corpus):
    """The title and the cases."""
    return ask({"subject": subject, "corpus": corpus})


def case_rows(bench, request, case, unit):
    allowed = unit * max(filter(None, case.stages.values()), default=0)
    job = SubjectJob(case.name, request, [Stage(title, title, {}) for title in case.stages], 2 * allowed)
    ours = bench.measure(job, OURS)
    others = {name: bench.measure(job, name) for name in case.rivals if bench.systems != [OURS]}
    if case.as_job and bench.systems != [OURS]:
        shared = ask(request | {"as_job": True})
        for system in (system for system in shared.peers if system in bench.systems):
            others[tables.label(system)] = dict(zip(case.stages, bench.measure(shared, system).values()))
    for title, most in case.stages.items():
        result = ours[title]
        finished = not result.failure and not result.lower_bound
        met = finished and (not most or result.seconds <= most * unit) and result.peak <= (case.memory or result.peak)
        targets = [f"{most or 0:g}"] * bool(most) + [tables.mebibytes(case.memory or 0)] * bool(case.memory)
        remarks = [f"{name}: {tables.duration(run[title])}" for name, run in others.items() if title in run]
        yield [
            title,
            tables.duration(result),
            tables.memory(result),
            tables.figure(result.seconds / unit) if finished else "",
            ", ".join(targets) + ("" if met else ", **missed**"),
            "; ".join([*result.notes, *remarks]),
        ]


def exponent(points):
    return linear_regression([log(size) for size, _ in points], [log(max(value, 1e-9)) for _, value in points]).slope


def growth_row(bench, request, series):
    results = {}
    for size in series.sizes:
        job = SubjectJob(f"{series.name} {size}", request | {"size": size}, [Stage("last", series.title, {})])
        results[size] = bench.measure(job, OURS)["last"]
    sizes = f"{series.sizes[0]:,} to {series.sizes[-1]:,}"
    times = f"{tables.duration(results[series.sizes[0]])} to {tables.duration(results[series.sizes[-1]])}"
    if any(result.failure or result.lower_bound for result in results.values()):
        return [series.title, sizes, times, "**missed**", ""]
    cells = []
    for measure, most in [("seconds", series.most), ("added", series.most_memory)]:
        slope = exponent([(size, getattr(result, measure)) for size, result in results.items()])
        cells.append(f"{slope:.2f} (at most {most:g}{', **missed**' * (slope > most)})" if most else "")
    return [series.title, sizes, times, *cells]


def report(bench, subject, corpus, names):
    """The tables of the cases with these names, or of all if the subject is among them."""
    title, cases = listing(subject, corpus)
    rows, growths = [], []
    for case in (case for case in cases if subject in names or case.name in names):
        request = {"subject": subject, "corpus": corpus, "case": case.name}
        if isinstance(case, Growth):
            growths.append(growth_row(bench, request, case))
        else:
            rows += case_rows(bench, request, case, bench.unit)
    parts = [tables.table(["Job", "Time", "Peak memory", "Units", "At most", "Beside it"], rows)] if rows else []
    if growths:
        parts.append(tables.table(["Growth", "Sizes", "Times", "Exponent of time", "Of memory"], growths))
    return "\n\n".join([tables.heading(title), *parts]) if parts else ""
