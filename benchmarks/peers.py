"""The group ``peers``: sage_hn beside Sage's function fields and Singular's libraries."""

from benchmarks import jobs, tables
from benchmarks.jobs import INFINITY, OURS, equation, named

CODES = ("sage", "brnoeth")
SPACES = ("sage", "brnoeth", "hess")

# The dense curves are smooth, so their places were counted as points. X1(N) has p + 1 - trace(T_p) places over GF(p).
MAIN = [
    jobs.evaluation_code("klein-8", named("klein-8"), 12, (0, 0, 1), CODES),
    *(
        jobs.evaluation_code(name, named(name), m, INFINITY, CODES, self_orthogonal=True)
        for name, m in (("hermitian-16", 30), ("hermitian-25", 60), ("hermitian-64", 280), ("suzuki-8", 39))
    ),
    jobs.places_then_space("dense-6", named("dense-6"), 1032, 40, SPACES),
    jobs.places_then_space("dense-10", named("dense-10"), 967, 100, SPACES),
    jobs.places_then_space("X1-17", named("modular-X1(17)-101"), 160, 20, SPACES),
    jobs.places_then_space("X1-23", named("modular-X1(23)-101"), 143, 30, SPACES),
    jobs.genus("X0-5", named("modular-X0(5)-1009"), ("sage", "brnoeth", "normal")),
]
DECODER = jobs.decoding("decoder", named("hermitian-16"), 44, 50, ("sage",))
FORTY = "*".join(f"(y - x^2 - {i}*x^10)" for i in range(1, 41))
GERMS = [
    jobs.germ("deep-cusp", equation("y^2 + x^2001 over GF(3)", 3, "y^2 + x^2001"), 1, 1000),
    jobs.germ("deep-pairs", equation("(y^2 - x^3)^2 - x^999 y over GF(5)", 5, "(y^2 - x^3)^2 - x^999*y"), 1, 1002),
    jobs.germ("deep-branches", equation("40 branches with contact 10 over GF(101)", 101, FORTY), 40, 7800),
    jobs.series("deep-series", equation("suzuki-8 at infinity", 2, "x^10 + y^2 + x^3*y^7 + y^9"), 10000, 2),
]
ELLIPTIC = {**equation("y^2 = x^3 + x over GF(13)", 13, "y^2 - x^3 - x"), "genus": 1}
RATIONAL = {**named("wrong-differentials"), "name": "y^3 + 2xy = x^7 over QQ"}
SMALL = [
    jobs.multiple("small-infinite", {**ELLIPTIC, "name": ELLIPTIC["name"] + ", P infinite"}, 5, INFINITY, SPACES),
    jobs.multiple("small-affine", {**ELLIPTIC, "name": ELLIPTIC["name"] + ", P affine"}, 5, (2, 6, 1), SPACES),
    jobs.multiple("small-QQ", RATIONAL, 10, (-1, 1, 1), ("sage", "hess")),
    jobs.genus("small-QQ-genus", named("modular-X1(13)-QQ"), ("sage", "normal")),
]
JOBS = [*MAIN, DECODER, *GERMS, *SMALL]


def least_ratio(job, stage, peer_seconds):
    """The target for the fastest peer's time over ours."""
    if job is DECODER and stage.name == "word":
        return 100
    return 5 if job in GERMS else 20 if job in MAIN and peer_seconds >= 1 else 1


def row(bench, job, stage, results):
    ours = results.pop(OURS, None)
    finished = [result.seconds for result in results.values() if not result.failure]
    if ours and finished and not ours.failure:
        bench.aim(f"{stage.title}, seconds", ours.seconds, min(finished) / least_ratio(job, stage, min(finished)))
    sage = results.pop("sage", None)
    libraries = "; ".join(f"{tables.duration(result)} ({system})" for system, result in results.items())
    return [stage.title, *(tables.duration(result) if result else "" for result in (ours, sage)), libraries]


def report(bench, chosen):
    rows = []
    for job in chosen:
        runs = {system: bench.measure(job, system) for system in (OURS, *job.peers) if system in bench.systems}
        for stage in job.stages if runs else ():
            results = {system: run[stage.name] for system, run in runs.items() if stage.name in run}
            rows.append(row(bench, job, stage, results))
    table = tables.table(["Job", OURS, "Sage", "Singular"], rows)
    return "\n\n".join([tables.heading("Textbook curves"), table]) if rows else ""
