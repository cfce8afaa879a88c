"""L-polynomials, gonality, and dimensions in bulk."""

from itertools import combinations, islice
from math import comb

from sage.all import GF, ZZ, PolynomialRing

from benchmarks.subjects import Case, note
from benchmarks.subjects.spaces import dense
from benchmarks.systems.common import timed
from sage_hn import PlaneCurve
from sage_hn.engine.arithmetic.pencil_search import PencilSearch
from sage_hn.engine.riemann_roch import enumeration

TITLE = "Counts and gonality"
DIVISORS = 10**6


def l_polynomial(equation, order, expected):
    field = GF(order, "a")
    with timed():
        found = PlaneCurve(equation, field).L_polynomial()
    assert found.list() == expected


def optimal(equation, order, factor, exponent):
    l_polynomial(equation, order, (PolynomialRing(ZZ, "t")(factor) ** exponent).list())


def quartic(order):
    f = dense(order, 4)
    with timed():
        C = PlaneCurve(f)
        found = C.L_polynomial()
    assert found[1] == len(C.places()) - order - 1 and not found(1) * C.jacobian().random_element()


def gonality(row):
    field = GF(row["field"]["characteristic"])
    with timed():
        C = PlaneCurve(row["polynomial"], field)
        d, function = C.gonality(), C.gonal_map()
    assert function.divisor_of_poles().degree() == d
    note(f"gonality {d}")


def search(order):
    """The search itself, although a theorem gives the gonality of a smooth sextic."""
    f = dense(order, 6)
    with timed():
        pencils = PencilSearch(PlaneCurve(f)._model, 4, None)
        found = list(pencils.divisors())
    assert not found and pencils.total >= DIVISORS


def rational_search(order):
    """The kernel's part alone: among the sums of rational places, none has to be found."""
    f = dense(order, 6)
    with timed():
        pencils = PencilSearch(PlaneCurve(f)._model, 4, None)
        places = enumeration.places(pencils.model, 1)
        found = list(pencils._through(pencils._with(places, 1), places, 1))
    assert not found and comb(len(places) + 2, 3) >= DIVISORS


def dimensions(order):
    C = PlaneCurve(dense(order, 6))
    places = [1 * P for P in C.places()]
    heads = ((sum(places[k] for k in first), first[-1]) for first in combinations(range(len(places)), 5))
    divisors = list(islice((head + P for head, last in heads for P in places[last + 1 :]), DIVISORS))
    with timed():
        found = C.dimensions(divisors)
    assert len(found) == DIVISORS and all(found[k] == divisors[k].dimension() for k in range(0, DIVISORS, 9973))


def _most(p):
    return 0.2 if p == 2 else 1 if p <= 19 else 20 if p <= 109 else 300 if p <= 1009 else None


def cases(rows):
    for name, title, *arguments in [
        ("hermitian", "Hermitian curve over GF(256)", "y^16 + y = x^17", 256, [1, 16], 240),
        ("suzuki-8", "Suzuki curve over GF(8)", "y^8 + y = x^2 (x^8 + x)", 8, [1, 4, 8], 14),
        ("suzuki-32", "Suzuki curve over GF(32)", "y^32 + y = x^4 (x^32 + x)", 32, [1, 8, 32], 124),
    ]:
        yield Case(f"zeta-{name}", optimal, tuple(arguments), {f"L-polynomial of the {title}": 5})
    for order in 17, 10007:
        yield Case(f"zeta-quartic-{order}", quartic, (order,), {f"L-polynomial of a quartic over GF({order})": None})
    yield Case("search-rate", rational_search, (211,), {"A search among a million divisors, genus 10": 1})
    yield Case("search-places", search, (101,), {"The same, finding a third of a million places of degree 3": None})
    yield Case("dimensions-rate", dimensions, (53,), {"Dimensions of a million divisors of degree 6, genus 10": 1})
    for name, row in rows.items():
        p = row["field"]["characteristic"]
        if "L" in row and "polynomial" in row:
            stages = {f"L-polynomial of {name}": _most(p)}
            yield Case(f"zeta-{name}", l_polynomial, (row["polynomial"], p, row["L"]), stages)
        if "degree_searched" in row:
            yield Case(f"gonality-{name}", gonality, (row,), {f"Gonality of {name}": 20})
