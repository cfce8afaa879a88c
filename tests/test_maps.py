"""Maps, normal forms and quotients, against the theorems that they must satisfy."""

import pytest
import sage.all
from sage.all import GF, QQ, EllipticCurve, QuadraticField, dumps, latex, loads

from sage_hn import PlaneCurve, catalog
from tests.small_curves import other_model, small_curve


def hurwitz_holds(f):
    C, D, R = f.domain(), f.codomain(), f.ramification_divisor()
    return R.is_effective() and 2 * C.genus() - 2 == f.degree() * (2 * D.genus() - 2) + R.degree()


def to_line(C, function):
    return C.map_to(PlaneCurve("y", C.base_ring()), [function, 0])


@pytest.mark.parametrize("seed", range(6))
def test_a_function_is_a_map_to_the_line(seed):
    C = small_curve(seed)
    x, y = C.function_field().gens()
    function = next(h for h in [(x + y * y) / (x * y + 1), x, y] if h.differential())
    f = to_line(C, function)
    assert f.degree() == function.divisor_of_poles().degree() and hurwitz_holds(f)
    p, R = C.base_ring().characteristic(), f.ramification_divisor()
    for P, different in R.list():
        e = f.ramification_index(P)
        assert different == e - 1 if e % p else different >= e
    for Q in f.codomain().places()[:3] + f.codomain().places(2)[:1]:
        assert f.pushforward(f.pullback(Q)) == f.degree() * Q


def test_the_different_of_an_artin_schreier_cover():
    C = PlaneCurve("y^3 - y = x^4 + x^2", GF(3))
    assert to_line(C, "x").ramification_divisor() == (3 - 1) * (4 + 1) * C.place((0, 1, 0))


@pytest.mark.parametrize("field", [GF(7), GF(9, "a"), QQ, QuadraticField(-1, "i")])
def test_norms_and_traces(field):
    C, E = PlaneCurve("y^2 = x^6 + x^2 + 2", field), PlaneCurve("y^2 = x^3 + x + 2", field)
    f, (x, y), (u, v) = C.map_to(E, ["x^2", "y"]), C.function_field().gens(), E.function_field().gens()
    assert f.pushforward(x + y) == v**2 - u and f.pushforward(x * x) == u * u and not f.pushforward(0)
    assert f.pushforward((x + y) * x.differential()) == u.differential()
    assert f.pullback(u.differential() / v) == 2 * x * x.differential() / y
    assert f.pullback((v / u).divisor()) == f.pullback(v / u).divisor()
    assert f.pushforward((x - 1).divisor()) == f.pushforward(x - 1).divisor()
    assert loads(dumps(f)) == f and hash(loads(dumps(f))) == hash(f) and "x^{2}" in latex(f)


def test_inseparable_maps():
    C = PlaneCurve("y^2 + a y = x^3", GF(4, "a"))
    x, y = C.function_field().gens()
    f = to_line(C, (x + y) ** 4)
    assert (f.degree(), f.inseparable_degree(), f.is_separable()) == (12, 4, False) and hurwitz_holds(
        f.separable_part()
    )
    assert all(f.ramification_index(P) % 4 == 0 for P in C.places())
    assert f.pushforward(y.divisor()) == f.pushforward(y).divisor()
    # The trace keeps logarithmic differentials, and their residues.
    norm = f.pushforward(y + 1)
    assert f.pushforward((y + 1).differential() / (y + 1)) == norm.differential() / norm != 0
    with pytest.raises(ValueError, match="inseparable"):
        f.ramification_divisor()


def test_images_among_the_branches_of_a_point():
    C = PlaneCurve("x^4 - y^4 = x^5 + x y^5", GF(7))
    f = to_line(C, "y/x")
    assert sorted(f(P).degree() for P in C.places_at((0, 0))) == [1, 1, 2]
    back = PlaneCurve("1 - y^4 = x + x^2 y^5", GF(7)).map_to(C, ["x", "x y"])
    slope = C.function_field()("y/x")
    for P in back.domain().places_at(["x"]):
        assert slope.evaluate(back(P)).minpoly() == back.domain().function_field()("y").evaluate(P).minpoly()
        assert back.pullback(back(P)) == P


def test_composition_and_inverse():
    E = PlaneCurve("y^2 = x^3 + 2", GF(11))
    double = E.map_to(E, [str(r) for r in EllipticCurve(GF(11), [0, 2]).multiplication_by_m(2)])
    assert (double.degree(), (double**2).degree(), double.ramification_divisor()) == (4, 16, 0)
    assert all((double * double)(P) == double(double(P)) for P in E.places() + E.places(2)[:5])
    with pytest.raises(ValueError, match="degree 4"):
        double.inverse()
    sage.all.TestSuite(double).run(skip="_test_category")


@pytest.mark.parametrize(
    ("functions", "message"),
    [(["x", "x"], "do not satisfy"), ([0, 1], "constant"), (["x"], "list of 2"), (["x", "y", 0], "cannot be")],
)
def test_what_is_no_map(functions, message):
    C = PlaneCurve("y^2 = x^3 + 1", GF(5))
    with pytest.raises(ValueError, match=message):
        C.map_to(C, functions)


@pytest.mark.parametrize(
    ("equation", "field", "degree"),
    [
        ("y^3 + x^3 = x y", QQ, 1),
        ("(x^2 + y^2)^2 = x^2 - y^2", QQ, 1),
        ("x^2 + y^2 = 13", QQ, 1),
        ("x^2 + y^2 = 3", QQ, 2),
        ("x^2 + y^2 + x^2 y^2", QQ, 2),
        ("x^2 + y^2 = 3", QuadraticField(-1, "i"), 1),
        ("x^2 + x y + y^2 + x^2 y^2", GF(2), 1),
        ("x = 3", GF(5), 1),
    ],
)
def test_genus_zero(equation, field, degree):
    C = PlaneCurve(equation, field)
    f = C.rational_parameterization()
    assert (f.domain().degree(), f.degree()) == (degree, 1) and f.codomain() is C
    assert C.defining_polynomial()(*f.functions(), 1) == 0


@pytest.mark.parametrize("field", [GF(2), GF(3), GF(4, "a"), GF(13)])
def test_genus_one(field):
    C = other_model(PlaneCurve("y^2 + x y = x^3 + x^2 + 1", field))
    for P in C.places()[:2]:
        E, there, back = C.weierstrass_form(P)
        assert E.is_isomorphic(EllipticCurve(field, [1, 1, 0, 0, 1])) and back(E(0)) == P
        assert sorted(map(back, E.points())) == C.places() and back * there == C.map_to(C, C.coordinate_functions())


@pytest.mark.parametrize(
    ("equation", "field"),
    [
        ("y^2 + (x^3 + x + 1) y = x^8 + x + 1", GF(2)),
        ("y^2 = 2 x^6 + x^2 + x + 2", GF(3)),
        ("y^2 = x^7 + x + 1", GF(5)),
    ],
)
def test_hyperelliptic_curves(equation, field):
    given = PlaneCurve(equation, field)
    C = other_model(given)
    for P in [None, *C.places()[:1]]:
        H, there, back = C.weierstrass_form(P)
        assert there.degree() == 1 and there.codomain() == PlaneCurve(H) == back.domain()
        assert there.codomain().L_polynomial() == given.L_polynomial()
        assert P is None or there(P) in there.codomain().places_at_infinity()


def test_curves_without_a_weierstrass_form():
    with pytest.raises(ValueError, match="not hyperelliptic"):
        PlaneCurve(catalog.klein(8)).weierstrass_form()
    with pytest.raises(ValueError, match="conic without a rational point"):
        PlaneCurve(["x^2 + y^2 + 1", "z^2 = x^3 y + 2"], QQ).weierstrass_form()
    with pytest.raises(ValueError, match="no rational place"):
        PlaneCurve("3 x^3 + 4 y^3 + 5", QQ).weierstrass_form()


def test_quotients_of_the_klein_quartic():
    C = PlaneCurve(catalog.klein(8))
    G = C.automorphism_group()
    s, t = G(["y/x", "1/x"]), G(["a^3 x", "a y"])
    involution = next(g for g in G if g.order() == 2)
    for group, order, genus in [([], 1, 3), (s, 3, 1), (t, 7, 0), ([s, t], 21, 0), (involution, 2, 1), (G, 168, 0)]:
        D, f = C.quotient(group)
        assert (f.degree(), D.genus()) == (order, genus) and D.L_polynomial().divides(C.L_polynomial())
        assert order > 21 or hurwitz_holds(f)
    assert (f := C.quotient(s)[1]) * s == f


def test_a_wild_quotient_of_the_hermitian_curve():
    C = PlaneCurve(catalog.hermitian(4))
    D, f = C.quotient([["x", "y + 1"]])
    assert D.is_isomorphic("y^2 + y = x^5") and hurwitz_holds(f) and f.pullback(f(C.places()[0])) == 2 * C.places()[0]


def test_an_infinite_group_has_no_quotient():
    C = PlaneCurve("y", QQ)
    with pytest.raises(ValueError, match="infinite"):
        C.quotient([["(x + 2)/(x + 1)", 0]])


def test_maps_carry_divisor_classes():
    C, E = PlaneCurve("y^2 = x^6 + 1", GF(7)), PlaneCurve("v^2 = u^3 + 1", GF(7))
    f, involution = C.map_to(E, "x^2, y"), C.automorphism_group()(["x", "-y"])
    assert all(f(f.pullback(a)) == 2 * a for a in E.jacobian())
    assert all(involution(a) == -a for a in C.class_group().gens())
    with pytest.raises(ValueError, match="another curve"):
        f.pullback(C.jacobian().zero())


def test_a_quotient_needs_automorphisms_of_its_own_curve():
    C, rigid = PlaneCurve("y^2 = x^6 + 1", GF(7)), PlaneCurve("y^3 + x y = x^5 + 2x + 1", GF(7))
    assert C.quotient(iter(C.automorphism_group().gens()))[1].degree() == 24
    with pytest.raises(ValueError, match="not an automorphism of this curve"):
        C.quotient(rigid.automorphism_group())
