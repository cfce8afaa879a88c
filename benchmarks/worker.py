"""The process that does one job in Sage's Python. It reads its request from standard input."""

import importlib
import json
import sys
import traceback

from sage.all import GF, QQ, PolynomialRing, set_random_seed

MODULES = {"sage_hn": "benchmarks.systems.ours", "sage": "benchmarks.systems.function_fields"}


def polynomial(curve):
    p, modulus = curve["field"]["characteristic"], curve["field"]["modulus"]
    field = GF(p) if p else QQ
    if modulus:
        modulus = PolynomialRing(field, "a")(modulus)
        field = GF(p ** modulus.degree(), "a", modulus=modulus)
    return PolynomialRing(field, "x,y")(curve["polynomial"])


def main():
    request = json.load(sys.stdin)
    set_random_seed(1)
    try:
        task = getattr(importlib.import_module(MODULES[request["system"]]), request["task"])
        task(polynomial(request["curve"]), **request["arguments"])
    except Exception as error:  # noqa: BLE001 - whatever a system raises is its result
        place = traceback.extract_tb(error.__traceback__)[-1]
        message = " ".join(str(error).split())
        print(f"? {type(error).__name__} in {place.name}, line {place.lineno}: {message}", flush=True)


if __name__ == "__main__":
    main()
