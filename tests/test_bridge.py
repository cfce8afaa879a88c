"""Objects carried to and from Sage's function fields, checked by Sage's own valuations."""

import pytest
from cysignals.alarm import alarm, cancel_alarm
from sage.all import GF, QQ, Curve, FunctionField, PolynomialRing, QuadraticField

from sage_hn import PlaneCurve
from sage_hn.curves.bridge import to_sage


@pytest.fixture(autouse=True)
def sage_cannot_hang():
    alarm(120)
    yield
    cancel_alarm()


CURVES = {
    "node": ("y^2 = x^3 + x^2", GF(5)),
    "conjugate tangents": ("y^2 + x^2 = x^5", GF(3)),
    "two branches at infinity": ("y^2 = x^4 + x + 2", GF(3)),
    "not monic": ("x y^2 + y = x^2 + a", GF(4, "a")),
    "inseparable in y": ("x y^2 = x^3 + x^2 + 1", GF(2)),
    "degree one in y": ("(x^2 + 1) y = x", GF(3)),
    "vertical line": ("x = 1", GF(3)),
    "horizontal line": ("y", GF(2)),
    "form": ("X^3 Y + Y^3 Z + Z^3 X", GF(2)),
    "rationals": ("y^2 = 2x^2 + x^3", QQ),
    "number field": ("y^2 = 2x^2 + x^3", QuadraticField(2, "a")),
}


def some_functions(C):
    x, y = C.function_field().gens()
    return [f for f in (x, y, (x + y + 1) / (x + 2 * y)) if f]


def some_places(C):
    singular = [P for point in C.singular_points() for P in C.places_at(point)]
    x = C.function_field().gen(0)
    others = C.places()[-2:] + C.places(2)[:2] if C.base_ring().is_finite() else (x - 1).zeros()
    return sorted({*singular, *C.places_at_infinity(), *others})


@pytest.mark.parametrize("name", CURVES)
def test_round_trips(name):
    C = PlaneCurve(*CURVES[name])
    places, functions = some_places(C), some_functions(C)
    their_places, their_functions = C.to_sage(places), C.to_sage(functions)
    assert len(set(their_places)) == len(places)
    assert C.from_sage(their_places) == places and C.from_sage(their_functions) == functions
    assert [Q.degree() for Q in their_places] == [P.degree() for P in places]
    for f, g in zip(functions, their_functions):
        assert g.parent() is C.to_sage()
        assert [g.valuation(Q) for Q in their_places] == [f.valuation(P) for P in places]
    f, g = functions[-1], their_functions[-1]
    assert C.to_sage(f.divisor()) == g.divisor() and C.from_sage(g.divisor()) == f.divisor()
    w = functions[0] * f.differential()
    assert C.to_sage(w) == their_functions[0] * g.differential() and C.from_sage(C.to_sage(w)) == w


def test_branches_at_one_point_are_told_apart():
    C = PlaneCurve("y (y - x) (y + x) = x^4", GF(5))
    x, y = C.function_field().gens()
    slope = C.to_sage(y / x)
    places = C.places_at((0, 0))
    values = [slope.evaluate(Q) for Q in C.to_sage(places)]
    assert values == [(y / x).evaluate(P) for P in places] and sorted(values) == [0, 1, 4]


def test_places_of_one_degree_correspond():
    C = PlaneCurve("y^2 + y = x^3", GF(4, "a"))
    for degree in (1, 3):
        assert sorted(C.from_sage(C.to_sage().places(degree))) == C.places(degree)


def test_zeros_and_fields():
    C = PlaneCurve("y^2 = x^3 + 1", GF(5))
    L, K = C.to_sage(), C.function_field()
    assert C.to_sage(C) is L and C.to_sage(K) is L and C.from_sage(L) is K
    zeros = [K.zero(), C.divisor_group().zero(), C.space_of_differentials().zero()]
    theirs = [L.zero(), L.divisor_group().zero(), L.space_of_differentials().zero()]
    assert C.to_sage(zeros) == theirs and C.from_sage(theirs) == zeros
    assert C.from_sage(L.base_field().gen()) == K.gen(0)


def extension(field, names, equation):
    K = FunctionField(field, names[0])
    return K.extension(equation(K.gen(), PolynomialRing(K, "T").gen()), names[1])


@pytest.mark.parametrize(
    "names, equation, order",
    [
        ("uv", lambda u, v: u * v**2 + v - u**2 - 1, (0, 1)),
        ("xz", lambda u, v: 2 * (v**2 + v / u - u - 1 / u), (0, 1)),
        ("yx", lambda y, x: x * y**2 + y - x**2 - 1, (1, 0)),
        ("uv", lambda y, x: x * y**2 + y - x**2 - 1, (1, 0)),
    ],
)
def test_fields_built_by_the_user(names, equation, order):
    C, L = PlaneCurve("x y^2 + y = x^2 + 1", GF(3)), extension(GF(3), names, equation)
    generators = [L(L.base_field().gen()), L.gen()]
    assert C.from_sage(generators) == [C.function_field().gen(k) for k in order]
    G = C.from_sage(L.gen()).divisor()
    assert C.from_sage(L.gen().divisor()) == G and to_sage(C, G, L) == L.gen().divisor()


def test_field_that_the_curve_came_from():
    L = extension(GF(2), "st", lambda s, t: t**2 + t + s + 1 / s)
    C = PlaneCurve(L)
    assert sorted(C.from_sage(L.places())) == C.places()
    assert C.from_sage(L.gen().differential()) == C.function_field().gen(1).differential()


def test_inseparable_field_carries_functions_only():
    L = extension(GF(2), "xy", lambda x, y: y**2 + x**3 + x)
    C = PlaneCurve(L)
    x, y = C.function_field().gens()
    assert C.from_sage(1 / L.gen()) == 1 / y
    with pytest.raises(NotImplementedError, match="inseparable"):
        to_sage(C, C.places()[0], L)


@pytest.mark.parametrize("projective", [False, True])
def test_fields_of_sages_curves(projective):
    x, y = PolynomialRing(GF(2), "x, y").gens()
    # It has the same equation in every chart, so only the names tell which one Sage took.
    f = x**3 * y + y**3 + x
    C = PlaneCurve(f)
    theirs = Curve(C.defining_polynomial() if projective else f)
    X, Y, *Z = theirs.ambient_space().gens()
    functions = [theirs.function(v / Z[0] if projective else v) for v in (X, Y)]
    assert C.from_sage(functions) == list(C.function_field().gens())
    assert to_sage(C, C.function_field().gens(), theirs.function_field()) == functions
    assert C.from_sage(functions[1].divisor()) == C.function_field().gen(1).divisor()


@pytest.mark.parametrize("names", ["xy", "uv"])
def test_sages_separable_model(names):
    L = extension(GF(2), names, lambda x, y: x * y**2 + x**3 + x**2 + 1)
    M, _, to_M = L.separable_model()
    C = PlaneCurve("x y^2 = x^3 + x^2 + 1", GF(2))
    x, y = C.function_field().gens()
    theirs = [to_M(L(L.base_field().gen())), to_M(L.gen())]
    assert C.from_sage(theirs) == [x, y] and to_sage(C, [x, y], M) == theirs
    assert C.from_sage(theirs[1].divisor()) == y.divisor() and to_sage(C, y.divisor(), M) == theirs[1].divisor()


def test_an_equal_curve_keeps_its_own_names():
    C, D = PlaneCurve("y^2 = x^3 + 1", GF(5)), PlaneCurve("v^2 = u^3 + 1", GF(5))
    assert [str(curve.to_sage(C.function_field().gen(1))) for curve in (C, D)] == ["y", "v"]


def test_objects_of_another_curve_are_refused():
    C = PlaneCurve("y^2 = x^3 + 1", GF(5))
    for other in (PlaneCurve("y^2 = x^3 + 2", GF(5)), PlaneCurve("x^2 = y^3 + 1", GF(5))):
        P, y = other.places()[0], other.function_field().gen(1)
        objects = [P, 2 * P, y, y.differential(), other.function_field()]
        for ours, theirs in zip(objects, other.to_sage(objects)):
            with pytest.raises(ValueError, match="another curve"):
                C.to_sage(ours)
            with pytest.raises(ValueError, match="another curve"):
                C.from_sage(theirs)
    with pytest.raises(ValueError, match="constants in Finite Field of size 7"):
        C.from_sage(PlaneCurve("y^2 = x^3 + 1", GF(7)).to_sage().gen())


def test_other_refusals():
    C = PlaneCurve("y^2 = x^3 + 1", GF(5))
    L = C.to_sage()
    with pytest.raises(TypeError, match="of sage_hn"):
        C.to_sage(L.gen())
    with pytest.raises(TypeError, match="Sage's function fields"):
        C.from_sage(C.places()[0])
    with pytest.raises(ValueError, match="not the function field of the curve"):
        C.from_sage(L.base_field().places()[0])
    with pytest.raises(NotImplementedError, match="tower"):
        C.from_sage(L.extension(PolynomialRing(L, "w").gen() ** 2 - L.gen()).gen())
    with pytest.raises(NotImplementedError, match="Sage has no function field"):
        PlaneCurve("y^2 = x^3 + 1", GF(2**61 - 1)).to_sage()
    with pytest.raises(ValueError, match="several ways"):
        PlaneCurve("y^2 + x^2 = 2", GF(5)).from_sage(extension(GF(5), "uv", lambda u, v: u**2 + 1 - 2 * v**2))
