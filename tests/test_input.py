"""What users type is taken, or refused with the cause."""

import subprocess
import sys

import pytest
from sage.all import (
    GF,
    QQ,
    RR,
    SR,
    ZZ,
    AffineSpace,
    Curve,
    EllipticCurve,
    FunctionField,
    HyperellipticCurve,
    Integers,
    PolynomialRing,
    QuadraticField,
    dumps,
    loads,
    vector,
)

from sage_hn import AdjointSpace, PlaneCurve, hn_expansions, limits

k = GF(7)
x, y = PolynomialRing(k, "x,y").gens()
f = y**2 - x**3 - 3 * x - 1
C = PlaneCurve(f)


def forms_of_the_curve():
    X, Y, Z = PolynomialRing(k, "X,Y,Z", order="lex").gens()
    u, v = PolynomialRing(ZZ, "u,v", order="invlex").gens()
    s = PolynomialRing(k, "s").gen()
    t = PolynomialRing(s.parent(), "t").gen()
    K = FunctionField(k, "x")
    T = PolynomialRing(K, "T").gen()
    a, b = SR.var("x y")
    form = Y**2 * Z - X**3 - 3 * X * Z**2 - Z**3
    yield from [(g, None) for g in [3 * f, form, Curve(f), Curve(form), EllipticCurve(k, [3, 1]), C]]
    yield t**2 - s**3 - 3 * s - 1, None
    yield HyperellipticCurve(s**3 + 3 * s + 1), None
    yield K.extension(T**2 - K.gen() ** 3 - 3 * K.gen() - 1, "y"), None
    yield (T**2 - 1) / K.gen() - K.gen() ** 2 - 3, None
    yield f * x / x, None
    yield f.change_ring(Integers(7)), None
    yield PolynomialRing(k, "x,y,z")(f), None
    yield v**2 - u**3 - 10 * u - 1 + 7 * u**9, k
    yield (v**2 - u**3 - 3 * u - 1) / 2, k
    yield b**2 == a**3 + 3 * a + 1, k
    yield "y2-x3-3x-1;", 7
    yield "y² = x³ + 3x + 1\r\n".encode("utf-16"), k


def test_every_form_gives_the_same_curve():
    for equation, field in forms_of_the_curve():
        other = PlaneCurve(equation, field)
        assert other == C and hash(other) == hash(C), equation
        assert other.places() == C.places() and sum(other.places()) - sum(C.places()) == 0
        assert other.function_field().gen(0) - C.function_field().gen(0) == 0


@pytest.mark.parametrize("text", ["y^2 = x^3 + a x + 1", "c^2 = b^3 + a b + 1", "Y^2 Z = X^3 + a X Z^2 + Z^3"])
def test_functions_from_text(text):
    K = PlaneCurve(text, GF(25, "a")).function_field()
    (u, v), a = K.gens(), K.base_ring().gen()
    for function in [u, a * v / (u**2 + a), 1 / u - 1 / v, K(a) / 3, K.zero()]:
        assert K(repr(function)) == function
    assert K(f"({u}) / ({v}) - ({v})^-2 + ({u})/({v}) + 2^-1") == 2 * u / v - 1 / v**2 + 3


@pytest.mark.parametrize("names", ["x1,x2", "y1,y2", "x,y2", "xx,yy", "x_0,x_1", "e,a", "alpha,beta", "y,x"])
def test_text_is_read_in_the_curves_own_names(names):
    u, v = PolynomialRing(k, names).gens()
    E = PlaneCurve(v**2 - u**3 - 1)
    K = E.function_field()
    assert (K(str(u)), K(str(v))) == K.gens() and K(f"{u}^2/{v}") == K(u**2 / v) == K(u**2, str(v))
    assert E.intersection_divisor(str(v)) == sum(E.place((c, 0)) for c in (3, 5, 6))


@pytest.mark.parametrize("text", ["c*y + 1", "y - b", "y/t", "t", "I*y", "pi*x", "x/c", "x1", "u v"])
def test_a_letter_that_the_curve_lacks_is_refused(text):
    for read in [C.function_field(), C.intersection_divisor]:
        with pytest.raises(ValueError, match="not among the curve's variables, x, y, z"):
            read(text)


def test_points():
    P = C.place((0, 1))
    projective = Curve(f.homogenize())
    for point in [[0, 1], (0, 3, 3), vector(k, [0, 1]), Curve(f)(0, 1), projective(0, 2, 2), "(0:1:1)", P.center()]:
        assert C.place(point) == P
    assert C.place((0, QQ(1) / 8)) == C.place(EllipticCurve(k, [3, 1])(0, 1)) == P


@pytest.mark.parametrize("q", [3, 4])
def test_points_over_extensions(q):
    E = PlaneCurve("y^2 + y = x^3 + x", GF(q))
    for degree in [2, 3]:
        points = E.base_extend(GF(q**degree)).places()
        below = E.places() + E.places(degree)
        assert {E.place(tuple(P.center())) for P in points} == set(below)
        assert len(points) == sum(P.degree() for P in below)
        assert all(E.place(P.center()) == P for P in below)


def test_base_extend_without_a_coercion():
    E = PlaneCurve("y^2 + y = x^3 + a", GF(4, "a"))
    for K in [GF(16, "b"), GF(16, "b", modulus=[1, 1, 1, 1, 1])]:
        assert len(E.base_extend(K).places()) == len(E.places()) + 2 * len(E.places(2))
    assert len(PlaneCurve("x^2 + y^2 = 1", QQ).base_extend(QuadraticField(-1)).places_at_infinity()) == 2
    with pytest.raises(ValueError, match="does not embed"):
        E.base_extend(GF(8))


@pytest.mark.parametrize("text", ["x", "y", "z", "x - 2", "y - 2x", "x y = 1", "y = x^2", "x = y^2", "x^2 + y^2 + 1"])
@pytest.mark.parametrize("q", [3, 5])
def test_lines_and_conics(text, q):
    L = PlaneCurve(text, GF(q))
    P, Q = L.places()[0], L.places(2)[-1]
    assert (L.genus(), len(L.places()), len(L.places(2))) == (0, q + 1, (q * q - q) // 2)
    assert [len((n * P + Q).basis_function_space()) for n in (-3, -2, 2)] == [0, 1, 5]
    assert len((-3 * P).basis_differential_space()) == 2 and P.gaps() == []


@pytest.mark.parametrize("field", [GF(9), QQ], ids=str)
def test_the_line_at_infinity(field):
    X, Y, Z = PolynomialRing(field, "X,Y,Z").gens()
    L = PlaneCurve(2 * Z)
    K, P, Q = L.function_field(), L.place((2, 1, 0)), L.place((1, 0, 0))
    assert L == PlaneCurve("Z", field) == loads(dumps(L)) != PlaneCurve(Y) and L.defining_polynomial() == 2 * Z
    assert (P.center(), Q.center(), loads(dumps(P))) == ((2, 1, 0), (1, 0, 0), P)
    g = K((X - 2 * Y + Z) / Y)
    assert g.divisor() == P - Q and g == K(g.numerator(), g.denominator()) == K(repr(g)) and not K(Z / X)
    assert g.evaluate(L.place((0, 1, 0))) == -2 and (g.differential() / g).residue(P) == 1
    assert L.intersection_divisor(Y * (X - 2 * Y) + Z**2) == P + Q and AdjointSpace(L, 1, P).basis() == [X - 2 * Y]
    assert [R.hn_expansion() for R in (P, Q)] == [hn_expansions(Z, R.center())[0] for R in (P, Q)]
    assert P.hn_expansion().intersection_multiplicity(X - 2 * Y) == 1
    assert len(L.resolution_forest().vertices()) == 0 and L.from_sage(L.to_sage(g)) == g
    for action in [lambda: L.place((0, 0)), lambda: L.place((1, 0, 1)), L.places_at_infinity]:
        with pytest.raises(ValueError, match=r"not on the curve|every place"):
            action()
    if field.is_finite():
        assert set(L.places()) == {Q, *(L.place((c, 1, 0)) for c in field)}
        assert all(R.center()[2] == 0 and L.place(R.center()) == R and ", Z)" in repr(R) for R in L.places(2))


def test_the_users_function_field_comes_back():
    K = FunctionField(k, "u")
    L = K.extension(PolynomialRing(K, "T")([-(K.gen() ** 3) - 1, 0, 1]), "v")
    E = PlaneCurve(L)
    assert E.to_sage() is L and set(E.to_sage(E.places())) == set(L.places())
    assert E.from_sage(K.gen()) == E.function_field().gen(0)
    K, a = FunctionField(GF(4), "u"), GF(4).gen()
    L = K.extension(PolynomialRing(K, "T")([a * K.gen() ** 3, 1, 1]), "v")
    assert PlaneCurve(L, GF(4).hom([a**2])).to_sage().polynomial()[0] == a**2 * K.gen() ** 3


def test_conic_without_a_rational_place():
    L = PlaneCurve("x^2 + y^2 + 1", QQ)
    assert len((-L.canonical_divisor()).basis_function_space()) == 3


BIG = PolynomialRing(GF(2**61 - 1), "x,y").gens()
NODE = PlaneCurve(y**2 - x**2 - x**3)


@pytest.mark.parametrize(
    ("action", "error", "cause"),
    [
        (lambda: PlaneCurve(x - x + 3), ValueError, "constant"),
        (lambda: PlaneCurve(x - x), ValueError, "constant"),
        (lambda: PlaneCurve(5), ValueError, "constant"),
        (lambda: PlaneCurve("7x + 1", k), ValueError, "constant"),
        (lambda: PlaneCurve((y - x**2) ** 2 * (x + y)), ValueError, r"repeated factor x\^2 - y"),
        (lambda: PlaneCurve((y - x) ** 7), ValueError, "repeated factor -x \\+ y"),
        (lambda: PlaneCurve(f * (x - 1)), ValueError, "reducible, with the factor x - 1"),
        (lambda: PlaneCurve(f * (y - x**2)), ValueError, r"reducible, with the factor x\^[23]"),
        (lambda: PlaneCurve(y**2 - 1), ValueError, "reducible, with the factor y [-+] 1"),
        (lambda: PlaneCurve((y**7 + x) * (x**7 + y)), ValueError, "reducible, with the factor"),
        (lambda: PlaneCurve((BIG[1] - BIG[0] ** 2) * (BIG[1] ** 3 - BIG[0])), ValueError, "with the factor"),
        (lambda: PlaneCurve("X Z + Y Z", k), ValueError, "the factor Z"),
        (lambda: PlaneCurve("x^2 + y^2", GF(3)), ValueError, "splits over an extension"),
        (lambda: PlaneCurve("(y^3 - x^2 - 1)(x^3 + y + 5)", QQ), ValueError, "reducible, with the factor"),
        (lambda: PlaneCurve("(y^3 - x^2 - 1)^2", QQ), ValueError, r"repeated factor -?y\^3"),
        (lambda: PlaneCurve("(y^3 - x)^2 + (x^2 + 1)^2", QQ), ValueError, "splits over an extension"),
        (lambda: PlaneCurve("x^2 + 1", GF(3)), ValueError, "splits over an extension"),
        (lambda: PlaneCurve("(y - x^2)^2 - 2(x + 1)^2", QQ), ValueError, "splits over an extension"),
        (lambda: PlaneCurve(PolynomialRing(RR, "x,y")("x^2 - y")), TypeError, "inexact"),
        (lambda: PlaneCurve(PolynomialRing(ZZ, "x,y")("x^2 - y")), TypeError, "not a field; pass"),
        (lambda: PlaneCurve("x^2 - y", Integers(4)), TypeError, "not a field"),
        (lambda: PlaneCurve("x^2 - y", 6), TypeError, "not a field"),
        (lambda: PlaneCurve("x^2 - y", FunctionField(k, "t")), NotImplementedError, "not supported"),
        (lambda: PlaneCurve("x^2 - y"), TypeError, "base_ring"),
        (lambda: PlaneCurve(PolynomialRing(QQ, "x,y")("x^2/7 - y"), k), ValueError, "no value"),
        (lambda: PlaneCurve(PolynomialRing(k, "x,y,z")("x^2 - y + z")), ValueError, "homogeneous"),
        (lambda: PlaneCurve(PolynomialRing(k, "x").gen()), ValueError, "two variables"),
        (lambda: PlaneCurve(AffineSpace(k, 3).subscheme(AffineSpace(k, 3).gens()[:1])), ValueError, "dimension 2"),
        (lambda: PlaneCurve(y**2 - x**5 - 1 / x), ValueError, "clear the denominators"),
        (lambda: PlaneCurve(y**2 == x**3), TypeError, "== compares"),
        (lambda: hn_expansions("y^2 = x^3", QQ, (0, 0)), TypeError, "the third is the field"),
        (lambda: (C.function_field()(x * y)).subs(y=1), TypeError, "use evaluate"),
        (lambda: C.function_field()("z*y"), ValueError, "forms of one degree"),
        (lambda: C.function_field()("z^2 + y"), ValueError, "homogeneous"),
        (lambda: C.function_field()("x = y"), ValueError, "not an equation"),
        (lambda: C.function_field()("1/(x - x)"), ValueError, "division by zero"),
        (lambda: C.function_field()("1/(y^2 - x^3 - 3x - 1)"), ZeroDivisionError, "vanishes on the curve"),
        (lambda: PlaneCurve("X Y = Z^2", k).function_field()("X^2/Z"), ValueError, "forms of one degree"),
        (lambda: PlaneCurve([f, None]), TypeError, "not an equation"),
        (lambda: PlaneCurve(None), TypeError, "cannot read"),
        (lambda: C.place((1, 1)), ValueError, "not on the curve"),
        (lambda: hn_expansions(f), ValueError, "not on the curve"),
        (lambda: C.place((0, 0, 0)), ValueError, "not a point"),
        (lambda: C.place((0,)), ValueError, "two coordinates"),
        (lambda: C.place((0.0, 1.0)), TypeError, "elements of"),
        (lambda: C.place((GF(5)(0), GF(5)(1))), ValueError, "does not embed"),
        (lambda: NODE.place((0, 0)), ValueError, "2 branches.*places_at"),
        (lambda: C.places()[0] + NODE.places()[0], (TypeError, ValueError), "curve"),
        (lambda: C.function_field().gen(0).valuation(NODE.places()[0]), ValueError, "another curve"),
        (lambda: C.function_field().gen(0) + NODE.function_field().gen(0), (TypeError, ValueError), "curve"),
        (lambda: AdjointSpace(C, 2, NODE.places()[0]), ValueError, "another curve"),
        (lambda: AdjointSpace(C, 2, method="guess"), ValueError, "unknown method"),
        (lambda: C.places(2)[0].weierstrass_semigroup(), ValueError, "rational place"),
        (lambda: C.function_field()(PolynomialRing(k, "u,x").gen(1)), TypeError, "not a polynomial in x, y"),
        (lambda: PlaneCurve("y^2 + y = x^3 + x", GF(2)).random_place(2), ValueError, "no place of degree 2"),
        (lambda: C.places(0), ValueError, "at least 1"),
        (lambda: PlaneCurve("y = x^2", QQ).places(), NotImplementedError, "places_at"),
        (lambda: C.function_field()(1 / f), ZeroDivisionError, "vanishes on the curve"),
        (lambda: C.intersection_divisor(f * x), ValueError, "whole curve"),
        (lambda: C.places()[0] * 0.5, TypeError, "integer"),
    ],
)
def test_refusals(action, error, cause):
    with pytest.raises(error, match=cause):
        action()


def test_limits_can_be_raised(monkeypatch):
    monkeypatch.setattr(limits, "places", 10)
    with pytest.raises(ValueError, match=r"sage_hn\.limits\.places"):
        C.places(2)
    monkeypatch.setattr(limits, "places", 49)
    assert C.places(2)


CAPPED = """
import resource
import numpy
from sage.all import GF, PolynomialRing
from sage_hn import *
C = PlaneCurve("y^2 = x^3 + 3", GF(7))
P, Q = C.places()[:2]
x, y = C.function_field().gens()
used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (used + 2**29, used + 2**29))
resource.setrlimit(resource.RLIMIT_CPU, (60, 60))
for action in [
    lambda: PlaneCurve("(x+y+1)^1000000000", GF(7)),
    lambda: PlaneCurve("(" * 100000 + "x+y" + ")" * 100000, GF(7)),
    lambda: PlaneCurve(PolynomialRing(GF(7), "x,y")({(60000, 0): 1, (0, 1): 1})),
    lambda: (10**12 * P).basis_function_space(),
    lambda: (10**12 * Q - P).basis_function_space(),
    lambda: (10**12 * Q - 10**12 * P).dimension(),
    lambda: (-10**30 * Q).basis_differential_space(),
    lambda: Q.weierstrass_functions(10**12),
    lambda: AdjointSpace(C, 10**12),
    lambda: AdjointSpace(C, 3, 10**12 * Q, method="virtual"),
    lambda: AdjointSpace(C, 3, 10**30 * Q),
    lambda: C.places(60),
    lambda: C.places(10**12),
    lambda: C.random_place(10**12),
    lambda: P.parametrization(10**30),
    lambda: P.hn_expansion().parametrization(10**12),
    lambda: (x + y) ** 10**12,
    lambda: code_table(P, range(10**12)),
]:
    try:
        action()
    except ValueError as error:
        print("sage_hn.limits." in str(error))
limits.matrix_entries = 10**30
try:
    (10**5 * Q).basis_function_space()
except MemoryError:
    print((3 * Q).dimension() == len((3 * Q).basis_function_space()) == 3)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
def test_huge_requests_under_a_cap_on_memory_and_time():
    result = subprocess.run([sys.executable, "-c", CAPPED], capture_output=True, text=True, check=False)
    assert result.stdout.split() == ["True"] * (CAPPED.count("lambda") + 1), result.stderr
