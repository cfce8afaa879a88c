"""The group ``peers``: sage_hn beside Sage's function fields and Singular's libraries, with the ratios aimed at."""

from statistics import geometric_mean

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

METHOD = """
The ratio is the median of the fastest peer over ours. A peer that crashes, refuses or is wrong gives no ratio. A row
that says "then", and the row of a decoded word, time only the step after the row above; hess.lib lists no places, so it
is given the points and its time runs from the equation. The target is 20 where the fastest peer needs 1 s or more, and
1 elsewhere; the decoder and the germs have targets of their own.
"""


def target(job, stage, peer_seconds):
    if job is DECODER:
        return {"setup": 1000, "word": 100}[stage.name]
    if job in GERMS:
        return 5
    return 20 if job in MAIN and peer_seconds >= 1 else 1


def ratio_cells(ratio, lower_bound, goal):
    # A peer that was stopped may be slower still, so a small ratio against it decides nothing.
    outcome = "undecided" if lower_bound and ratio < goal else tables.verdict(ratio >= goal)
    return [("over " if lower_bound else "") + tables.figure(ratio), f"{goal:,}", outcome]


def comparison(measured):
    """Return the table of ratios and the sentence on their mean, or nothing if no ratio was measured."""
    rows, slow = [], []
    for job, stage, results in measured:
        ours = results.get(OURS)
        peers = [system for system, result in results.items() if system != OURS and not result.failure]
        if ours is None or len(results) == 1:
            continue
        if not peers:
            rows.append([stage.title, tables.duration(ours), "none", "", "", "", "no ratio"])
            continue
        fastest = min(peers, key=lambda system: results[system].seconds)
        peer = results[fastest]
        goal = target(job, stage, peer.seconds)
        if ours.failure or ours.lower_bound:
            cells = ["", f"{goal:,}", tables.verdict(False)]
        else:
            cells = ratio_cells(peer.seconds / ours.seconds, peer.lower_bound, goal)
            if job in MAIN and peer.seconds >= 1:
                slow.append((peer.seconds / ours.seconds, peer.lower_bound))
        name = "all stopped" if peer.lower_bound else tables.label(fastest)
        rows.append([stage.title, tables.duration(ours), name, tables.duration(peer), *cells])
    if not rows:
        return []
    parts = [tables.table(["Job", OURS, "Fastest peer", "Its time", "Ratio", "Target", "Result"], rows)]
    if slow:
        mean, goal, outcome = ratio_cells(geometric_mean(r for r, _ in slow), any(bound for _, bound in slow), 50)
        sentence = f"Geometric mean of the {len(slow)} ratios with target 20: {mean}. Its target is {goal}: {outcome}."
        parts.append(tables.paragraph(sentence))
    return [*parts, tables.paragraph(METHOD)]


def report(bench, chosen):
    measured = []
    for job in chosen:
        runs = {system: bench.measure(job, system) for system in (OURS, *job.peers) if system in bench.systems}
        for stage in job.stages:
            measured.append(
                (job, stage, {system: run[stage.name] for system, run in runs.items() if stage.name in run})
            )
    details = [
        [
            stage.title,
            tables.label(system),
            tables.duration(r),
            tables.spread(r),
            str(len(r.times) or ""),
            tables.memory(r),
        ]
        for _, stage, results in measured
        for system, r in results.items()
    ]
    if not details:
        return ""
    header = ["Job", "System", "Median", "Spread", "Runs", "Peak memory"]
    return "\n\n".join([tables.heading("Against the peers"), *comparison(measured), tables.table(header, details)])
