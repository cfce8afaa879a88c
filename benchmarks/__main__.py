"""The command line: choose jobs, run them, and print the tables."""

import argparse
import os
import platform
import subprocess
import sys
from pathlib import Path

from benchmarks import by_subject, growth, large, peers, tables
from benchmarks.jobs import OURS
from benchmarks.measure import SHORT, Bench
from benchmarks.systems import singular

GROUPS = {"peers": peers, "large": large, "growth": growth}
SYSTEMS = (OURS, "sage", *singular.LIBRARIES)


def existing(path):
    if not Path(path).is_file():
        raise argparse.ArgumentTypeError(f"there is no file {path!r}")
    return str(Path(path).resolve())


def parse():
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description="Time sage_hn beside other systems.")
    parser.add_argument("names", nargs="*", metavar="JOB", help="jobs or groups; by default, all")
    parser.add_argument("--repeat", type=int, default=3, metavar="N", help="runs of each job (default: 3)")
    parser.add_argument("--limit", type=float, default=60, metavar="S", help="seconds for a stage (default: 60)")
    parser.add_argument("--peer-limit", type=float, metavar="S", help="the same for a peer (default: --limit)")
    parser.add_argument("--corpus", action="append", default=[], type=existing, metavar="FILE", help="more curves")
    parser.add_argument("--systems", nargs="+", choices=SYSTEMS, default=SYSTEMS, help="the systems to run")
    parser.add_argument("--list", action="store_true", help="name the groups and their jobs")
    options = parser.parse_args()
    options.peer_limit = options.peer_limit or options.limit
    options.groups = {name: [job.name for job in group.JOBS] for name, group in GROUPS.items()} | {"kernel": []}
    if options.list or set(options.names) - {*options.groups, *by_subject.NAMES}:
        for subject in by_subject.NAMES:
            options.groups[subject] = [case.name for case in by_subject.listing(subject, options.corpus)[1]]
    known = {*options.groups, *by_subject.NAMES, *(name for names in options.groups.values() for name in names)}
    for name in options.names:
        if name not in known:
            parser.error(f"no job or group is called {name!r}; see --list")
    if options.repeat < 1 or not all(0 < limit < 2000 for limit in (options.limit, options.peer_limit)):
        # Singular's microsecond clock overflows after 2,147 s.
        parser.error("--repeat must be at least 1, and --limit between 0 and 2000")
    return options


def processor():
    listing = Path("/proc/cpuinfo")
    lines = listing.read_text().splitlines() if listing.exists() else []
    return next((line.partition(":")[2].strip() for line in lines if line.startswith("model name")), platform.machine())


def preamble(options):
    # A child inherits this process's peak memory, so Sage is not imported here.
    ask = [sys.executable, "-c", "from sage.version import version; print(version)"]
    sage = subprocess.run(ask, capture_output=True, text=True, check=False)
    if sage.returncode:
        sys.exit(f"{sys.executable} has no Sage; run the benchmarks with Sage's Python")
    versions = f"Python {platform.python_version()}, Sage {sage.stdout.strip()}"
    if set(options.systems) & set(singular.LIBRARIES):
        versions += f", Singular {singular.version()}"
    memory = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") / 2**30
    return tables.paragraph(f"""
        Measured on {processor()}, {os.cpu_count()} cores, {memory:.0f} GiB, {platform.system()}; {versions}.
        Each run is a fresh process. Its time is wall-clock time from the equation, without imports and without the
        check of its answer. A time is the median of {options.repeat}; a job is not run again once a run has taken
        {SHORT} s. A peer is stopped after {options.peer_limit:g} s, which then
        counts as a lower bound. Peak memory is that of the whole process, imports included.
    """)


def main():
    options = parse()
    if options.list:
        for name, jobs in options.groups.items():
            print(f"{name}:", *jobs, sep="\n  ")
        return 0
    names = options.names or [*GROUPS, *by_subject.NAMES, "kernel"]
    bench = Bench(list(options.systems), options.repeat, options.limit, options.peer_limit)
    print(preamble(options), flush=True)
    for name, group in GROUPS.items():
        chosen = [job for job in group.JOBS if name in names or job.name in names]
        if chosen and (text := group.report(bench, chosen)):
            print(f"\n{text}", flush=True)
    for subject in by_subject.NAMES:
        if OURS in options.systems and {subject, *options.groups.get(subject, ())} & set(names):
            print(f"\n{by_subject.report(bench, subject, options.corpus, names)}", flush=True)
    if "unit" in vars(bench):
        print(f"\nOne unit, ``random_matrix(GF(256), 2048, 4096).echelonize()``, took {tables.figure(bench.unit)} s.")
    if "kernel" in names and OURS in options.systems:
        # Last, because it imports Sage into this process.
        from benchmarks import kernel

        print(f"\n{kernel.report()}")
    for miss in bench.misses:
        print(f"MISSED {miss}", file=sys.stderr)
    for failure in bench.failures:
        print(f"FAILED {failure}", file=sys.stderr)
    return 1 if bench.failures else 0


if __name__ == "__main__":
    sys.exit(main())
