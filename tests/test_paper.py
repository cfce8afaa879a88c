"""The worked examples of Campillo and Farrán."""

import random

from sage.all import GF, PolynomialRing

from sage_hn import OnePointAGCode, PlaneCurve, hn_expansions
from tests.words import codeword, with_errors

X, Y, Z = PolynomialRing(GF(2), "X,Y,Z").gens()
SUZUKI = X**10 + Y**8 * Z**2 + X**3 * Z**7 + Y * Z**9
# For each power of Z_1, the powers of Z_0 that go with it in example 2.4.
TERMS_OF_G = {
    9: [154],
    8: [151, 137],
    7: [113],
    6: [110, 96],
    5: [107, 79],
    4: [104, 90, 76, 62],
    3: [101, 45],
    2: [98, 84, 42, 28, 0],
    1: [130, 95, 67, 39, 18, 11],
    0: [127, 113, 92, 78, 64, 50, 36, 22, 15, 8, 1],
}


def test_expansion():
    for branch in [PlaneCurve(SUZUKI).place((0, 1, 0)).hn_expansion(), *hn_expansions(SUZUKI, (0, 1, 0))]:
        (row,) = branch.rows()
        assert repr(row) == "Z_-1 = Z_0^5 + Z_0^19 + Z_0^22*Z_1"
        g = branch.implicit_equation()
        assert g.parent().variable_names() == ("Z_1", "Z_0") and g.number_of_terms() == 36
        assert set(map(tuple, g.exponents())) == {(i, j) for i, powers in TERMS_OF_G.items() for j in powers}


def test_tree_adjunction_and_genus():
    C = PlaneCurve(SUZUKI)
    forest, P = C.resolution_forest(), C.place((0, 1, 0))
    assert C.singular_points() == [(0, 1, 0)]
    assert [(p.multiplicity(P), p.degree()) for p in forest.vertices()] == [(2, 1)] * 22 + [(1, 1)]
    assert C.adjunction_divisor() == 44 * P and C.genus() == 14


def test_klein_quartic():
    C = PlaneCurve(X**3 * Y + Y**3 * Z + Z**3 * X)
    K, P = C.function_field(), C.place((0, 0, 1))
    assert P.gaps() == [1, 2, 4]
    assert C.intersection_divisor(X**2 * Y * Z) == 7 * P + 4 * C.place((1, 0, 0)) + 5 * C.place((0, 1, 0))
    for method in ["adjoints", "triangulation"]:
        functions = P.weierstrass_functions(7, method)
        assert list(functions) == [0, 3, 5, 6, 7]
        assert all(f.divisor().denominator() == order * P for order, f in functions.items())
    assert [functions[order] for order in (3, 5, 7)] == [K(Z / X), K(Y * Z / X**2), K(Z**3 / (X**2 * Y))]


def test_code_corrects_twelve_errors():
    P, rng = PlaneCurve(SUZUKI, GF(8)).place((0, 1, 0)), random.Random(0)
    assert P.weierstrass_semigroup().gens() == (8, 10, 12, 13)
    code = OnePointAGCode(P, 51)
    assert (code.length(), code.dimension(), code.designed_distance()) == (64, 26, 25)
    for _ in range(1000):
        sent = codeword(rng, code)
        assert code.decode_to_code(with_errors(rng, sent, rng.sample(range(64), 12))) == sent
