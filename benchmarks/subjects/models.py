"""From an equation to its genus, and to the divisor of dx."""

from random import Random

from sage.all import GF, QQ, PolynomialRing, QuadraticField

from benchmarks import jobs
from benchmarks.subjects import Case
from benchmarks.subjects.spaces import dense
from benchmarks.systems.common import timed
from sage_hn import PlaneCurve, catalog, limits
from tests.check_corpus import curve_of, shape

TITLE = "Models"
PEERS = ("sage", "normal")
#: The most units for the genus of a row of a corpus file.
ROW_TARGETS = {
    **dict.fromkeys(["lmfdb-60.72.3.m.1", "lmfdb-15.72.3.h.2", "lmfdb-60.48.3.h.1", "lmfdb-60.96.3.cg.1"], 0.3),
    "xns13-projection": 5,
    "x1-53-QQ": 10,
    "x1-3-21": 10,
    "x1-71-GF2": 3,
    "x1-101-GF2": 30,
}


def nodal(degree):
    """The image of a seeded smooth quartic under three forms. It has many conjugate nodes."""
    random, ring = Random(degree), PolynomialRing(QQ, "x,y,u,v")
    x, y, u, v = ring.gens()

    def drawn(n):
        return sum(random.randint(-2, 2) * u**i * v**j for i in range(n + 1) for j in range(n + 1 - i))

    source, (a, b, c) = drawn(4), (drawn(degree // 4) for _ in range(3))
    ideal = ring.ideal(source, a - x * c, b - y * c)
    return PolynomialRing(QQ, "x,y")(ideal.elimination_ideal([u, v]).gen(0))


def with_nodes(degree):
    """A seeded curve whose singular points are nodes at the 4 points where two conics meet."""
    x, y = PolynomialRing(QQ, "x,y").gens()
    a, b, first, second = x**2 + y**2 - 3, x * y + x - 1, dense(0, degree - 4), dense(0, degree - 5)
    return a**2 * first + a * b * second + b**2 * first(y, x)


def twisted_x1(N):
    """X1(N) in coordinates that are not defined over QQ."""
    f = catalog.modular_x1(N, QuadraticField(-3, "a"))
    (x, y), a = f.parent().gens(), f.base_ring().gen()
    return f(x + a, y - a)


def bidegree(m, n):
    random = Random(1)
    return PolynomialRing(QQ, "x,y")({(i, j): random.randint(-20, 20) for i in range(m + 1) for j in range(n + 1)})


def genus(equation, expected):
    f = equation()
    with timed():
        found = PlaneCurve(f).genus()
    assert found == expected


def genus_of_row(row):
    with timed():
        found = curve_of(row).genus()
    assert found == row["genus"]


def divisor_of_dx(curve, expected):
    with timed():
        D = curve().function_field().gens()[0].differential().divisor()
    assert shape(D) == expected


def threads(equation, expected):
    """The work in one thread, then in two, on a mirror image so that nothing is remembered."""
    f = equation()
    x, y = f.parent().gens()
    for limits.threads, moved in [(1, f), (2, f(-x, -y))]:
        with timed():
            found = PlaneCurve(moved).genus()
        assert found == expected


def as_job(equation, expected):
    f = equation()
    k = f.base_ring()
    curve = jobs.equation("curve", int(k.characteristic()), str(f)) | {"genus": expected}
    if k.degree() > 1:
        curve["field"]["modulus"] = str(k.polynomial())
    return jobs.genus("genus", curve, PEERS)


def generated():
    """Names, titles, equations, genera and targets."""
    yield "genus-octic", "an octic with 18 nodes over QQ", lambda: nodal(8), 3, 0.3
    yield "genus-nodal", "a curve of degree 12 with 52 nodes over QQ", lambda: nodal(12), 3, 5
    for N, field, most in [(53, QQ, 10), (71, GF(2), 3), (101, GF(2), 30)]:
        title = f"X1({N}) over {'QQ' if field is QQ else 'GF(2)'}"
        yield f"genus-X1-{N}", title, lambda N=N, k=field: catalog.modular_x1(N, k), (N - 5) * (N - 7) // 24, most
    yield "genus-X1-31", "X1(31), moved, over Q(ζ3)", lambda: twisted_x1(31), 26, 10
    for q, level, g in [(2, 7, 105), (4, 4, 225)]:
        title = f"garcia_stichtenoth({q}, {level})"
        yield f"genus-tower-{q}", title, lambda q=q, level=level: catalog.garcia_stichtenoth(q, level), g, 5
    yield "genus-dense", "a dense curve of degree 100 over GF(65521)", lambda: dense(65521, 100), 4851, 3
    yield "genus-dense-QQ", "a dense curve of degree 30 over QQ", lambda: dense(0, 30), 406, 0.5


def cases(rows):
    for name, title, equation, g, most in generated():
        # The other systems are given no curves over number fields.
        job = None if "ζ" in title else lambda equation=equation, g=g: as_job(equation, g)
        yield Case(name, genus, (equation, g), {f"Genus of {title}": most}, as_job=job)
    arguments = (lambda: PlaneCurve(bidegree(4, 9)), [[9, -2], [64, 1]])
    yield Case("dx", divisor_of_dx, arguments, {"The divisor of dx, bidegree (4, 9) over QQ": 2})
    for name, title, *arguments in [
        ("threads-primes", "degree 40 over QQ, with 4 nodes", lambda: with_nodes(40), 737),
        ("threads-fibres", "degree 150 over GF(65521)", lambda: dense(65521, 150), 11026),
    ]:
        yield Case(name, threads, tuple(arguments), {f"Genus, {title}, one thread": None, "The same, two": None})
    for name, row in rows.items():
        if name in ROW_TARGETS:
            job = None if row["field"]["modulus"] else lambda row=row: jobs.genus("genus", row, PEERS)
            yield Case(f"genus-{name}", genus_of_row, (row,), {f"Genus of {name}": ROW_TARGETS[name]}, as_job=job)
        if "divisor_of_dx" in row:
            arguments = (lambda row=row: curve_of(row), row["divisor_of_dx"])
            yield Case(f"dx-{name}", divisor_of_dx, arguments, {f"The divisor of dx on {name}": 2})
