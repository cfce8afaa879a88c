"""The curves and germs of ``data/``, as Sage objects."""

import json
from functools import cache
from pathlib import Path

import pytest
from sage.all import GF, QQ, NumberField, PolynomialRing, sage_eval

from sage_hn import PlaneCurve

DATA = Path(__file__).parent / "data"


def read(name):
    return [json.loads(line) for line in (DATA / name).read_text().splitlines()]


ROWS = {row["name"]: row for row in read("named.jsonl") + read("random.jsonl")}


def field_of(row):
    p, modulus = row["field"]["characteristic"], row["field"]["modulus"]
    if modulus is None:
        return GF(p) if p else QQ
    if not p:
        return NumberField(PolynomialRing(QQ, "a")(modulus), "a")
    modulus = PolynomialRing(GF(p), "a")(modulus)
    return GF(p ** modulus.degree(), "a", modulus=modulus)


def evaluate(text, field):
    """A polynomial of the corpus, read by Sage and not by our parser."""
    ring = PolynomialRing(field, "x,y")
    return ring(sage_eval(text, {"a": field.gen(), **ring.gens_dict()}))


@cache
def equation(name):
    return evaluate(ROWS[name]["polynomial"], field_of(ROWS[name]))


@cache
def curve(name):
    return PlaneCurve(equation(name))


def point(C, strings):
    return [evaluate(text, C.base_ring()).constant_coefficient() for text in strings]


def divisor(C, terms):
    total = C.divisor_group().zero()
    for selector, coefficient in terms:
        if isinstance(selector, str):
            places = C.function_field()(evaluate(selector, C.base_ring())).zeros()
        else:
            places = C.places_at(point(C, selector))
        total += coefficient * sum(places)
    return total


def every_curve(wanted=lambda name: True):
    return pytest.mark.parametrize("name", [name for name in ROWS if wanted(name)])
