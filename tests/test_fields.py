"""Every field that a curve may have is saved, and lies inside the curve's residue fields."""

import pytest
from sage.all import GF, QQ, RR, ZZ, CyclotomicField, NumberField, PolynomialRing, QuadraticField, dumps, loads, polygen

from sage_hn import PlaneCurve, ResolutionForest, hn_expansions

T = polygen(QQ)
GAUSS, CUBIC = QuadraticField(-1, "i"), NumberField(T**3 - 2, "r")


def residue_field_of_ours(k, text):
    return max(PlaneCurve("y = x^2", k).function_field()(text).zeros()).residue_field()[0]


FIELDS = {
    "primitive": lambda: GF(7, modulus="primitive"),
    "logarithms": lambda: GF(9, "a", repr="log"),
    "integers": lambda: GF(16, "a", repr="int", elem_cache=False),
    "closure": lambda: GF(5).algebraic_closure().subfield(2)[0],
    "residues of ZZ": lambda: ZZ.residue_field(ZZ(7)),
    "inert prime": lambda: GAUSS.residue_field(GAUSS.ideal(7)),
    "split prime": lambda: GAUSS.residue_field(GAUSS.prime_above(13)),
    "large inert prime": lambda: GAUSS.residue_field(GAUSS.ideal(1019), "j"),
    "residues of polynomials": lambda: PolynomialRing(GF(3), "t").residue_field(polygen(GF(3), "t") ** 2 + 1, "b"),
    "embedded": lambda: NumberField(T**3 - 2, "r", embedding=RR(1.26)),
    "not embedded": lambda: CyclotomicField(5, embedding=None),
    "renamed": lambda: CUBIC.absolute_field("c"),
    "degree one": lambda: NumberField(T - 2, "e"),
    "ours, finite": lambda: residue_field_of_ours(GF(4, "a"), "x^3 + a"),
    "ours, algebraic": lambda: residue_field_of_ours(GAUSS, "x^2 - 2 - i"),
}


@pytest.mark.parametrize("name", FIELDS)
def test_every_field_comes_back(name):
    k = FIELDS[name]()
    x, y = PolynomialRing(k, "x,y").gens()
    C = PlaneCurve(y**2 + x * y - x**3 - k.gen() * x**2)
    objects = [C, C.places_at((0, 0)), C.singular_points(), C.function_field()(k.gen() * x / y)]
    assert loads(dumps(objects)) == objects and loads(dumps(C)).base_ring() is k


def places_of_higher_degree():
    # The equation is over GF(2), so conjugate places have residue fields with one modulus.
    yield from PlaneCurve("x^3 y + y^3 + x", GF(4, "a")).places(3)[::3]
    yield from PlaneCurve("(y^2 + x y + a x^2)^2 + x^5 + a x^3 y^3 + y^7", GF(4, "a")).places_at((0, 0))
    for k, text in [(GF(3**7, "a"), "x^2 - a"), (GF(2**20, "a"), "x^3 - a"), (GAUSS, "x^4 - 4x^2 + 5")]:
        yield from PlaneCurve("y^2 + y = x^3", k).function_field()(text).zeros()


def test_constants_multiply_values():
    for P in places_of_higher_degree():
        K, k = P.function_field(), P.curve().base_ring()
        a, (x, y) = k.gen(), K.gens()
        field, lift, evaluate = P.residue_field()
        value = (x + y).evaluate(P)
        assert a * value == value * a == (a * (x + y)).evaluate(P) and value + a == evaluate(x + y + a)
        assert value.parent() is field is P.hn_expansion().residue_field() and k(K(a).evaluate(P)) == a
        assert evaluate(lift(field.gen() * a)) == field.gen() * a and field.gen() not in k
        assert a * x.expansion(P, 3) == (a * x).expansion(P, 3) and a * x.expansion(P)[1] == (a * x).expansion(P)[1]
        assert loads(dumps(value)) == value and loads(dumps(P.center())) == P.center()
        assert P in P.curve().places_at(tuple(P.center())) and not P.curve().defining_polynomial()(*P.center())
        w = a * P.local_uniformizer().differential() / P.local_uniformizer()
        assert w.residue(P, trace=False) == a and w.residue(P) == a * P.degree()


@pytest.mark.parametrize("field", [QQ, GF(5), 5])
def test_a_germ_takes_its_field_as_a_curve_does(field):
    assert hn_expansions("y^2-x^3", field) == hn_expansions("y^2-x^3", base_ring=field)
    assert ResolutionForest("y^2-x^3", field) == ResolutionForest("y^2-x^3", base_ring=field)
