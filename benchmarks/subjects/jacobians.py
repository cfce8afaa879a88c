"""Sums in Jacobians, and class groups."""

from functools import partial

from sage.all import Curve

from benchmarks.subjects import Case, Growth
from benchmarks.subjects.spaces import dense, genus
from benchmarks.systems.common import timed
from sage_hn import PlaneCurve
from tests.check_corpus import curve_of

TITLE = "Jacobians and class groups"
SUM = "One sum in genus {} over GF(17)"


def fibonacci(a, b, count):
    """The first steps reach classes that are general. The others are timed."""
    for _ in range(12):
        a, b = a + b, a
    start = a, b
    with timed(share=count):
        for _ in range(count):
            a, b = a + b, a
    for _ in range(count):
        a, b = b, a - b
    assert (a, b) == start and a != b


def sums(degree, count=1000):
    J = PlaneCurve(dense(17, degree)).jacobian()
    assert J.curve().genus() == genus(degree)
    fibonacci(J.random_element(), J.random_element(), count)


def sage_sums(model, degree):
    f = dense(17, degree)
    field = Curve(f).function_field()
    P, Q, R = field.places()[:3]
    group = field.jacobian(model).group()
    fibonacci(group.point(P - Q), group.point(P - R), 5)


def sums_in_genus(g):
    sums(next(degree for degree in range(3, 100) if genus(degree) == g), 10**6 // g**2 // 4)


def huge_multiple(order):
    f = dense(order, 5)
    with timed():
        C = PlaneCurve(f)
        P, x = C.place((1, 2)), C.function_field().gen(0)
        principal = (x - 1).divisor()
        Q = next(place for place in principal.support() if place != P)
        answers = [(10**18 * principal + k * (Q - Q.degree() * P)).is_principal() for k in (0, 1)]
    assert answers == [True, False]


def check_group(C, G):
    a = C.jacobian().random_element()
    assert G.exp(G.log(a)) == a and tuple(b.order() for b in G.gens()) == G.invariants()


def dense_class_group(order, degree):
    f = dense(order, degree)
    with timed():
        C = PlaneCurve(f)
        G = C.class_group()
    check_group(C, G)


def corpus_class_group(row):
    with timed():
        C = curve_of(row)
        G = C.class_group()
    assert G.order() == row.get("class_number", G.order())
    assert list(G.invariants()) == row.get("class_group", list(G.invariants()))
    check_group(C, G)


def cases(rows):
    models = ("hess", "km_small", "km_medium", "km_large")
    for degree in (4, 5, 6):
        rivals = {f"Sage's {model}": partial(sage_sums, model) for model in models}
        yield Case(f"sum-{degree}", sums, (degree,), {SUM.format(genus(degree)): None}, rivals=rivals)
    yield Growth("sum-growth", "One sum over GF(17), by the genus", sums_in_genus, (10, 28, 55, 105), 3)
    for order, field in [(65521, "GF(65521)"), (0, "QQ")]:
        title = f"Two divisors with coefficients of 10^18, principal or not, in genus 6 over {field}"
        yield Case(f"principal-{order}", huge_multiple, (order,), {title: None})
    for order, degree in [(1009, 4), (59, 5), (13, 6), (2, 9)]:
        title = f"Class group of a dense curve of degree {degree} over GF({order})"
        yield Case(f"class-group-{order}", dense_class_group, (order, degree), {title: None})
    for name, row in rows.items():
        if name.startswith("class-") or name == "x1-54-quotient":
            most = 10 if name.startswith("class-") else 120
            yield Case(name, corpus_class_group, (row,), {f"Class group of {name}": most})
