"""Bases of L(G) on dense curves."""

from random import Random

from sage.all import GF, QQ, PolynomialRing

from benchmarks import jobs
from benchmarks.subjects import Case, Growth
from benchmarks.systems.common import smooth_points, timed
from sage_hn import PlaneCurve

TITLE = "Riemann-Roch spaces"
POINT = (1, 2, 1)


def dense(order, degree):
    """An equation with seeded coefficients, of one digit over QQ, but for the constant that puts POINT on it."""
    k, random = GF(order, "a") if order else QQ, Random(degree)

    def coefficient():
        if not order:
            return random.randint(-9, 9)
        digits = [random.randrange(k.characteristic()) for _ in range(k.degree())]
        return k(digits if len(digits) > 1 else digits[0])

    f = PolynomialRing(k, "x,y")({(i, j): coefficient() for i in range(degree + 1) for j in range(degree + 1 - i)})
    return f - f(*POINT[:2])


def genus(degree):
    return (degree - 1) * (degree - 2) // 2


def multiple(order, degree, m):
    f = dense(order, degree)
    with timed():
        P = PlaneCurve(f).place(POINT)
        basis = (m * P).basis_function_space()
    assert len(basis) == m + 1 - genus(degree) and basis[-1].valuation(P) == -m
    return basis


def printed(order, degree, m):
    basis = multiple(order, degree, m)
    with timed():
        text = repr(basis)
    assert text.startswith("[1, ")


def klein():
    x, y = PolynomialRing(GF(65521), "x,y").gens()
    return x**3 * y + y**3 + x


def two_places(f, g, m):
    P, Q = smooth_points(f, 2)
    with timed():
        C = PlaneCurve(f)
        basis = (m // 2 * C.place(P) + m // 2 * C.place(Q)).basis_function_space()
    assert len(basis) == m + 1 - g


def compressed(f, g, m):
    with timed():
        generators = (m * PlaneCurve(f).place(POINT)).compressed_function_space()
    assert sum(degree + 1 for _, degree in generators) == m + 1 - g


def hyperelliptic():
    x, y = PolynomialRing(GF(65521), "x,y").gens()
    f = y**2 - dense(65521, 7)(x, 0)
    return f - f(*POINT[:2])


def as_job(order, degree, m):
    curve = jobs.equation("dense", order, str(dense(order, degree)))
    if order and not (k := GF(order, "a")).is_prime_field():
        curve["field"] = {"characteristic": int(k.characteristic()), "modulus": str(k.modulus()).replace("x", "a")}
    stage = jobs.Stage("basis", "basis", {"dimension": m + 1 - genus(degree)})
    return jobs.Job("dense", "multiple", curve, (stage,), {"m": m, "point": POINT}, ("sage", "hess"))


def cases(rows):
    for name, field, *arguments, most in [
        ("L-3000", "GF(65521)", 65521, 10, 3000, 5),
        ("L-800", "GF(65521)", 65521, 40, 800, 1),
        ("L-QQ", "QQ", 0, 8, 30, 1),
        ("L-large-prime", "GF(2^127 - 1)", 2**127 - 1, 10, 60, 0.5),
        ("L-large-binary", "GF(2^70)", 2**70, 10, 60, 0.5),
    ]:
        stages = {f"L({arguments[2]}P), degree {arguments[1]} over {field}": most}
        if field == "QQ":
            stages["Printing that basis"] = 1
        function = printed if field == "QQ" else multiple
        yield Case(name, function, tuple(arguments), stages, as_job=lambda a=arguments: as_job(*a))
    sizes = (1000, 3200, 10000)
    yield Growth("L-growth", "L(mP), degree 10", lambda m: multiple(65521, 10, m), sizes, 2.2, 2.2)
    for name, title, f, g in [("", "degree 10", lambda: dense(65521, 10), 36), ("-klein", "Klein's quartic", klein, 3)]:
        title = f"L(mP/2 + mQ/2), {title}"
        yield Growth(f"L-growth-two{name}", title, lambda m, f=f, g=g: two_places(f(), g, m), sizes, 2.2, 2.2)
    for name, title, f, g in [
        ("", "degree 10", lambda: dense(65521, 10), 36),
        ("-double", "y^2 = p(x)", hyperelliptic, 3),
    ]:
        title, more = f"L(mP) compressed, {title}", (*sizes, 32000)
        yield Growth(f"L-growth-compressed{name}", title, lambda m, f=f, g=g: compressed(f(), g, m), more, 1.5)
