"""The group ``large``: jobs past the reach of the peers, timed in a unit that is measured in the same run."""

from benchmarks import jobs, tables
from benchmarks.jobs import OURS, named

# Each job with the most units allowed for its stages, and the most memory.
TARGETS = [
    (jobs.evaluation_code("large-hermitian-64", named("hermitian-64"), 280, self_orthogonal=True), [0.3], None),
    (jobs.decoding("large-hermitian-81", named("hermitian-81"), 400, 1), [1], None),
    (jobs.evaluation_code("large-suzuki-32", named("suzuki-32"), 600, self_orthogonal=True), [2], None),
    (jobs.space("large-X1-23", named("modular-X1(23)-101"), 30), [1], None),
    (jobs.space("large-X0-11", named("modular-X0(11)-1009"), 10), [2], None),
    (jobs.evaluation_code("large-GK-729", named("giulietti-korchmaros-729"), 3000, (1, 0, 0)), [10], None),
    (jobs.decoding("large-hermitian-256", named("hermitian-256"), 2167, 1), [5, 0.15], 2**30),
]
JOBS = [job for job, _, _ in TARGETS]


def report(bench, chosen):
    if OURS not in bench.systems:
        return ""
    rows = []
    for job, bounds, most_memory in TARGETS:
        if job in chosen:
            results = bench.measure(job, OURS)
            # A stage without a bound is there to check the one before it.
            for stage, most_units in zip(job.stages, bounds):
                rows.append(tables.in_units(bench, stage.title, results[stage.name], most_units, most_memory))
    return "\n\n".join([tables.heading("Past the peers"), tables.table(tables.IN_UNITS, rows)])
