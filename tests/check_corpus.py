"""Check the known values in corpus files: ``python -m tests.check_corpus FILE... [--names ...] [--keys ...]``.

A file has one JSON object a line, as those in ``data/`` have. Each function in ``CHECKS`` computes
the value of its key. The status is 1 if a value differs, raises an error or takes too long.
"""

import argparse
import json
import sys
import time
from collections import Counter
from fnmatch import fnmatchcase
from pathlib import Path

from cysignals.alarm import AlarmInterrupt, alarm, cancel_alarm
from sage.all import PolynomialRing, matrix, sage_eval

from sage_hn import PlaneCurve
from tests.corpus import divisor, evaluate, field_of, point

#: These keys define the curve, or describe the row.
OTHER_KEYS = {"name", "field", "polynomial", "variables", "equations", "projective", "place_ideal", "source"}
OTHER_KEYS |= {"published_seconds", "degree_searched"}


def curve_of(row):
    field = field_of(row)
    if "equations" not in row:
        # Sage cannot parse the longest equations.
        return PlaneCurve(row["polynomial"], field)
    ring = PolynomialRing(field, row["variables"])
    return PlaneCurve([ring(sage_eval(text, {"a": field.gen(), **ring.gens_dict()})) for text in row["equations"]])


def shape(D):
    return sorted([P.degree(), n] for P, n in D.list())


def gaps(C, row):
    def at(centre):
        return sorted(P.gaps() for P in C.places_at(point(C, centre)) if P.degree() == 1)

    return [[centre, at(centre)] for centre, _ in row["gaps"]]


def divisors(C, row):
    """The entries with our degrees and dimensions. A basis stays if it spans our space."""
    K, k, found = C.function_field(), C.base_ring(), []
    for known in row["divisors"]:
        G = divisor(C, known["terms"])
        assert G.dimension() == len(G.basis_function_space())
        found.append(known | {"degree": G.degree(), "dimension": G.dimension()})
        if known.get("basis"):
            to_space = G.function_space()[2]
            basis = [K(evaluate(top, k)) / K(evaluate(bottom, k)) for top, bottom in known["basis"]]
            if matrix([to_space(f) for f in basis]).rank() != G.dimension():
                found[-1]["basis"] = G.basis_function_space()
    return found


def place_degree(C, row):
    generators = [evaluate(text, C.base_ring()) for text in row["place_ideal"]]
    return C.place(generators[0].parent().ideal(generators)).degree()


CHECKS = {
    "genus": lambda C, row: C.genus(),
    "places": lambda C, row: {degree: len(C.places(int(degree))) for degree in row["places"]},
    "adjunction": lambda C, row: shape(C.adjunction_divisor()),
    "gaps": gaps,
    "divisors": divisors,
    "place_degree": place_degree,
    "divisor_of_dx": lambda C, row: shape(C.function_field().gens()[0].differential().divisor()),
    "L": lambda C, row: C.L_polynomial().list(),
    "class_number": lambda C, row: C.class_number(),
    "class_group": lambda C, row: list(C.class_group().invariants()),
    "gonality": lambda C, row: C.gonality(),
    "automorphisms": lambda C, row: C.automorphism_group().order(),
}


def check_row(row, keys, seconds):
    """Yield each key with its outcome, and a remark. The first key's time includes the model."""
    C = None
    for key in (key for key in row if key not in OTHER_KEYS and (not keys or key in keys)):
        start = time.perf_counter()
        try:
            alarm(seconds)
            C = curve_of(row) if C is None else C
            found = CHECKS[key](C, row)
            cancel_alarm()
        except AlarmInterrupt:
            yield key, "slow", f"took over {seconds:g} s"
        except Exception as error:  # noqa: BLE001 - the other rows are still wanted
            cancel_alarm()
            yield key, "failed", f"raised {type(error).__name__}: {error}"
        else:
            if found == row[key]:
                yield key, "right", f"is right, in {time.perf_counter() - start:.2f} s"
            else:
                yield key, "wrong", f"is {found}, not {row[key]}"


def main(arguments=None):
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="+", type=Path)
    parser.add_argument("--names", nargs="+", default=["*"], help="only these rows; * matches any text")
    parser.add_argument("--keys", nargs="+", choices=CHECKS, help="only these values")
    parser.add_argument("--seconds", type=float, default=120, help="the time allowed for one value")
    options, outcomes = parser.parse_args(arguments), Counter()
    for line in (line for path in options.files for line in path.read_text().splitlines() if line.strip()):
        row = json.loads(line)
        if any(fnmatchcase(row["name"], pattern) for pattern in options.names):
            for key, outcome, remark in check_row(row, options.keys, options.seconds):
                outcomes[outcome] += 1
                print(f"{row['name']}: {key} {remark}"[:400], flush=True)
    print(", ".join(f"{count} {outcome}" for outcome, count in outcomes.items()) or "nothing to check")
    return int(set(outcomes) != {"right"})


if __name__ == "__main__":
    sys.exit(main())
