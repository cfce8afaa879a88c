"""The process that lists the jobs of a subject, or does one. It reads its request from standard input."""

import importlib
import json
import pickle
import sys
import traceback
from dataclasses import replace
from pathlib import Path

from sage.all import set_random_seed

from benchmarks.subjects import Growth


def load(subject, corpus):
    rows = [json.loads(line) for path in corpus for line in Path(path).read_text().splitlines() if line.strip()]
    module = importlib.import_module(f"benchmarks.subjects.{subject}")
    return module.TITLE, {case.name: case for case in module.cases({row["name"]: row for row in rows})}


def outline(case):
    """The case without its functions, for a process that does not import Sage."""
    if isinstance(case, Growth):
        return replace(case, function=None)
    return replace(case, function=None, arguments=(), rivals=dict.fromkeys(case.rivals), as_job=bool(case.as_job))


def main():
    request = json.load(sys.stdin)
    title, cases = load(request["subject"], request["corpus"])
    if "case" not in request:
        return sys.stdout.buffer.write(pickle.dumps((title, list(map(outline, cases.values())))))
    case = cases[request["case"]]
    if request.get("as_job"):
        return sys.stdout.buffer.write(pickle.dumps(case.as_job()))
    set_random_seed(1)
    try:
        if isinstance(case, Growth):
            case.function(request["size"])
        else:
            case.rivals.get(request["system"], case.function)(*case.arguments)
    except Exception as error:  # noqa: BLE001 - whatever a system raises is its result
        line = traceback.extract_tb(error.__traceback__)[-1].line
        return print(f"? {type(error).__name__} at {line}: {' '.join(str(error).split())}", flush=True)
    return print("@checked", flush=True)


if __name__ == "__main__":
    main()
