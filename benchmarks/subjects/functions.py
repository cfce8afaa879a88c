"""Arithmetic in function fields of genus 12."""

from sage.all import GF, QQ, set_random_seed

from benchmarks.subjects import Case
from benchmarks.systems.common import timed
from sage_hn import PlaneCurve

TITLE = "Arithmetic of functions"
EQUATION = "y^5 + x^3 y^2 = x^7 + x + 1"


def arithmetic(order):
    set_random_seed(0)
    with timed():
        K = PlaneCurve(EQUATION, GF(order, "a") if order else QQ).function_field()
        quotients = [K.random_element(3) for _ in range(10)]
        total = sum(quotients)
        terms = total.numerator().number_of_terms() + total.denominator().number_of_terms()
    assert K.genus() == 12 and terms < 500
    with timed():
        first = total - sum(quotients[1:])
        text = repr(first)
    assert text == repr(quotients[0])
    with timed():
        value = hash(quotients[0] ** 50)
    assert value == hash((quotients[0] ** 25) ** 2)


def cases(rows):
    for name, order in [("GF(65521)", 65521), ("GF(256)", 256), ("QQ", 0)]:
        titles = ["A sum of ten quotients", "Subtracting nine of them", "Hashing a 50th power"]
        yield Case(
            f"functions-{name}", arithmetic, (order,), dict.fromkeys(f"{title}, over {name}" for title in titles)
        )
