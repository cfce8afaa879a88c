"""Running a job in fresh processes, and checking its answers.

A process reports on its standard output, in lines of these forms:

- ``@start``: the clock starts, and so does the time limit;
- ``@stop MICROSECONDS [PEAK BASE]``: a stage ends; the peak memory now and before the first stage, in bytes;
- ``@fact NAME INTEGER``: part of the answer to the stage that has just ended;
- ``@note TEXT``: a remark on that stage;
- ``@checked``: a job that asserts its own answers has passed;
- ``? TEXT``: the system gives up. This is how Singular prints its errors.
"""

import json
import os
import queue
import signal
import statistics
import subprocess
import sys
import threading
import time
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from benchmarks.jobs import OURS, UNIT, Job
from benchmarks.systems import singular

# A run is repeated only if it takes less than this many seconds.
SHORT = 10
# Seconds allowed between the timed parts, for imports and checks.
UNTIMED = 120
RSS_UNIT = 1 if sys.platform == "darwin" else 1024


@dataclass
class Result:
    """The runs of one stage by one system."""

    times: list = field(default_factory=list)
    peak: int = 0
    added: int = 0
    lower_bound: bool = False
    failure: str = ""
    notes: list = field(default_factory=list)

    @property
    def seconds(self):
        """The median, or ``None`` if there is no time to compare."""
        return None if self.failure else statistics.median(self.times)


@dataclass
class Trace:
    """What one process reported: a triple (seconds, memory, facts) for each stage that ended, and how it stopped."""

    stages: list = field(default_factory=list)
    timed_out: bool = False
    failure: str = ""
    peak: int = 0
    checked: bool = False


def command(job, system):
    """Return the arguments, the standard input and the environment of a run."""
    if not isinstance(job, Job):
        return job.command(system)
    if system in singular.LIBRARIES:
        executable, environment = singular.find()
        return [executable, "-q", "--no-rc", "--random=1"], singular.script(job, system), environment
    request = {"system": system, "task": job.task, "curve": job.curve, "arguments": job.arguments}
    return [sys.executable, "-m", "benchmarks.worker"], json.dumps(request), None


def follow(lines, limit):
    trace, timing, last = Trace(), False, ""
    deadline = time.monotonic() + UNTIMED
    while True:
        try:
            line = lines.get(timeout=max(0, deadline - time.monotonic()))
        except queue.Empty:
            trace.timed_out = timing
            trace.failure = "" if timing else "stalled outside the timed part"
            return trace
        if line is None:
            trace.failure = f"crashed: {last}" if last else "crashed"
            return trace
        key, _, rest = line.strip().partition(" ")
        if key == "@start":
            timing, deadline = True, time.monotonic() + limit
        elif key == "@stop":
            timing, deadline = False, time.monotonic() + UNTIMED
            microseconds, *memory = rest.split()
            trace.stages.append((float(microseconds) / 1e6, [int(size) for size in memory], {}))
        elif key == "@fact":
            name, value = rest.split()
            trace.stages[-1][2][name] = int(value)
        elif key == "@note":
            trace.stages[-1][2].setdefault("notes", []).append(rest)
        elif key == "@checked":
            trace.checked = True
        elif key == "?":
            trace.failure = f"refused: {rest}"
            return trace
        elif any(character.isalpha() for character in line):
            last = line.strip()


def run_once(job, system, limit):
    arguments, text, environment = command(job, system)
    process = subprocess.Popen(
        arguments,
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        env=environment,
        cwd=Path(__file__).parent.parent,
        text=True,
        errors="replace",
        start_new_session=True,
    )
    lines = queue.Queue()

    def read():
        with process.stdout:
            for line in process.stdout:
                lines.put(line)
        lines.put(None)

    try:
        threading.Thread(target=read, daemon=True).start()
        with process.stdin:
            process.stdin.write(text)
        trace = follow(lines, limit)
    finally:
        os.killpg(process.pid, signal.SIGKILL)
        _, process.returncode, usage = os.wait4(process.pid, 0)
    trace.peak = usage.ru_maxrss * RSS_UNIT
    return trace


def record(trace, stages, results, limit):
    """Add one run to the results of its stages. Of more stages than are named, the last ones count."""
    if trace.checked:
        del trace.stages[: -len(stages)]
    for index, (stage, result) in enumerate(zip(stages, results)):
        if index < len(trace.stages):
            seconds, memory, facts = trace.stages[index]
            peak, base = memory or (trace.peak, 0)
            result.times.append(seconds)
            result.peak, result.added = max(result.peak, peak), max(result.added, peak - base)
            result.notes = facts.get("notes", [])
            if not (stage.expected or trace.checked or trace.timed_out):
                result.failure = trace.failure
            for name, value in stage.expected.items():
                if name not in facts:
                    result.failure = trace.failure or f"wrong: no {name}"
                elif facts[name] != value:
                    result.failure = f"wrong: {name} is {facts[name]}, not {value}"
        elif index > len(trace.stages):
            result.failure = "not reached"
        elif trace.timed_out:
            result.times.append(limit)
            result.peak, result.lower_bound = max(result.peak, trace.peak), True
        else:
            result.failure = trace.failure


class Bench:
    """The settings of one benchmark run, and the failures and missed targets of sage_hn in it."""

    def __init__(self, systems, repeat, limit, peer_limit):
        self.systems = systems
        self.repeat = repeat
        self.limit = limit
        self.peer_limit = peer_limit
        self.failures = []
        self.misses = []

    def aim(self, what, figure, most):
        """Note a figure that is over its target."""
        if most and figure > most:
            self.misses.append(f"{what}: {figure:.3g}, against a target of {most:.3g}")

    @cached_property
    def unit(self):
        """The seconds in a unit."""
        result = self.measure(UNIT, "sage")["unit"]
        if result.failure or result.lower_bound:
            sys.exit(f"the unit could not be measured: {result.failure or 'it was stopped'}")
        return result.seconds

    def measure(self, job, system):
        """Return a ``Result`` for each stage that the system offers, by the stage's name."""
        ours = system == OURS
        stages = job.stages_of(system)
        limit = max(self.limit, getattr(job, "seconds", 0)) if ours else self.peer_limit
        results = [Result() for _ in stages]
        for _ in range(self.repeat):
            print(f"{job.name}, {system}: ", end="", file=sys.stderr, flush=True)
            trace = run_once(job, system, limit)
            record(trace, stages, results, limit)
            notes = [r.failure or f"{'over ' if r.lower_bound else ''}{r.times[-1]:.4g} s" for r in results]
            print("; ".join(notes), file=sys.stderr)
            if any(result.failure or result.lower_bound for result in results):
                break
            if sum(result.times[-1] for result in results) >= SHORT:
                break
        if ours:
            self.failures += [f"{job.name}: {result.failure}" for result in results if result.failure]
        return {stage.name: result for stage, result in zip(stages, results)}
