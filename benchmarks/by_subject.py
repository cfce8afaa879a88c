"""One table for each module of ``subjects``: times in units, beside the other systems."""

import json
import pickle
import pkgutil
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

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
        remarks = [f"{name}: {tables.duration(run[title])}" for name, run in others.items() if title in run]
        yield [*tables.in_units(bench, title, result, most, case.memory), "; ".join([*result.notes, *remarks])]


def growth_row(bench, request, series):
    results = {}
    for size in series.sizes:
        job = SubjectJob(f"{series.name} {size}", request | {"size": size}, [Stage("last", series.title, {})])
        results[size] = bench.measure(job, OURS)["last"]
    return tables.growth(bench, series.title, results, series.most, series.most_memory)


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
    parts = [tables.table([*tables.IN_UNITS, "Beside it"], rows)] if rows else []
    if growths:
        parts.append(tables.table(tables.GROWTH, growths))
    return "\n\n".join([tables.heading(title), *parts]) if parts else ""
