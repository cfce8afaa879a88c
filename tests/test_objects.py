"""Public objects behave as Sage's do."""

import operator

import pytest
from sage.all import GF, QQ, ZZ, Infinity, PolynomialRing, latex, matrix, set_random_seed
from sage.misc import sage_unittest
from sage.structure.element import get_coercion_model

import sage_hn
from sage_hn import AdjointSpace, PlaneCurve
from tests import stress
from tests.corpus import curve
from tests.saved_objects import public_objects

C = PlaneCurve("y^3 + x y = x^5 + 2x^2", GF(5))
K = C.function_field()
x, y = K.gens()


@pytest.mark.parametrize("seed", range(60))
def test_theorems_on_nasty_curves(seed):
    stress.check(seed)


@pytest.mark.parametrize("name", public_objects())
def test_suite_and_display(name):
    obj = public_objects()[name]
    if hasattr(obj, "_test_pickling"):
        sage_unittest.TestSuite(obj).run(raise_on_failure=True)
    assert 0 < len(repr(obj)) < 1200 and " at 0x" not in repr(obj)
    if name != "simulation":
        text = latex(obj)
        assert (
            "texttt" not in text
            and text.count("{") == text.count("}")
            and text.count(r"\left") == text.count(r"\right")
        )


def test_simple_zeros_have_the_order_of_their_series():
    f = (x**4 * y + y**2 + 2 * x + 1) * (x * y + 3) ** 2
    orders = f.divisor().dict()
    assert {1, 2} <= set(orders.values()) and all(
        f.expansion(P, 4).valuation() == n for P, n in orders.items() if n < 4
    )


def test_huge_objects_print_briefly():
    big = curve("dense-10")
    G = sum(big.places()[:200])
    for obj in [big, G, G.basis_function_space()[-1], sage_hn.hn_expansions("y^2 + x^2001", base_ring=GF(3))[0]]:
        assert len(repr(obj)) < 1000 and len(obj._repr_latex_()) < 3000


def test_divisor_arithmetic():
    P, Q = C.places()[:2]
    for three in [3, ZZ(3)]:
        assert (three * P - Q).dict() == (P * three - Q).dict() == {P: 3, Q: -1}
        assert three * (P - Q) == (P - Q) * three == -(three * Q) + P + P + P
        assert sum([P, Q], three - 3) == P + Q and three - 3 - P == -P
    assert P.divisor() == P and hash(P.divisor()) == hash(P) and P - P == 0 and hash(P - P) == hash(0)
    comparisons = [operator.lt, operator.le, operator.eq, operator.ge, operator.gt]
    assert [op(P + Q, P) for op in comparisons] == [False, False, False, True, True]
    assert not any(op(P - Q, 0) for op in comparisons)


def test_equal_functions_hash_alike():
    assert len({y**3 / x, x**4 + 2 * x - y, (y**3 * y) / (x * y)}) == 1
    assert hash(K(3)) == hash(GF(5)(3)) == hash(3 * (y**3 + x * y) / (x**5 + 2 * x**2))
    assert len({x, y, x + 1, 1 / x, K(0)}) == 5


def test_conversions_and_forms():
    u, v = PolynomialRing(GF(5), "x,y").gens()
    X, Y, Z = C.defining_polynomial().parent().gens()
    assert K(u / (v + 1)) == K(X / (Y + Z)) == x / (y + 1) == u / (y + 1) and K("x y") == x * y
    assert K(PolynomialRing(GF(5), "y,x").gen(0)) == y and K(QQ(1) / 2) == 3
    f = (x**7 + y) / (y**2 + 1)
    assert f.numerator().degree() == f.denominator().degree() and K(f.numerator() / f.denominator()) == f
    assert f**-2 * f**3 == f and K(0).valuation(C.places()[0]) == Infinity
    assert matrix(K, [[x, y], [1 / y, x + y]]).det() == x**2 + x * y - 1


@pytest.mark.parametrize("name", ["tower-25", "conjugate-points-37", "large-prime", "three-cusps"])
def test_series_and_residue_fields(name):
    D = curve(name)
    u, v = D.function_field().gens()
    f = (u + v**2) / (u * v + 1)
    for P in D.adjunction_divisor().support() + D.places_at_infinity():
        k, lift, evaluate = P.residue_field()
        assert (
            k.absolute_degree() == P.degree() * D.base_ring().absolute_degree()
            if k.characteristic() == 0
            else (k.order() == D.base_ring().order() ** P.degree())
        )
        assert evaluate(lift(k.gen())) == k.gen() and evaluate(lift(k.gen()) ** 2 + 1) == k.gen() ** 2 + 1
        assert P.local_uniformizer().valuation(P) == 1
        s, t = P.parametrization(60)
        series, lazy = f.expansion(P, 9), f.expansion(P)
        assert series.prec() == 9 and series == (s + t**2) / (s * t + 1)
        assert all(lazy[n] == series[n] for n in range(-20, 9))


def test_random_places_reach_every_place():
    set_random_seed(0)
    for degree in [1, 2]:
        assert {C.random_place(degree) for _ in range(400)} == set(C.places(degree))


def test_names_from_sage():
    theirs = C.to_sage()
    assert K(theirs.gen()) == K.gen() == y and K(theirs.gen().derivative()) == y.derivative()
    assert sorted(C.from_sage(theirs.places_infinite())) == K.places_infinite()
    assert sorted(C.from_sage(theirs.places_finite())) == K.places_finite()
    assert sage_hn.hn_expansions(C) == [P.hn_expansion() for P in C.places_at((0, 0))]


def test_returned_values_do_not_alias_caches():
    P = C.places()[0]
    code, G = sage_hn.OnePointAGCode(P, 3), 4 * P
    forest, V = C.resolution_forest(), AdjointSpace(C, 3)
    branch = forest.leaves()[0].branches()[0]
    for get in [
        *(C.places, C.singular_points, C.places_at_infinity, P.gaps, G.list, G.dict, G.basis_function_space),
        *(C.adjunction_divisor().dict, forest.vertices, forest.roots()[0].children, V.basis, code.places),
        *(branch.rows, branch.multiplicity_sequence, lambda: P.weierstrass_functions(5)),
    ]:
        before = repr(get())
        get().clear()
        assert repr(get()) == before
    for M in [code.generator_matrix(), code.parity_check_matrix()]:
        assert M.is_immutable()
    V.conditions()[0, 0] += 1
    assert V.conditions() == AdjointSpace(C, 3).conditions()


def test_scalars_still_act_after_sage_empties_its_cache_of_coercions():
    C = PlaneCurve("y^2 = x^3 + 2", GF(7))
    (P, Q, *_), x = C.places(), C.function_field().gen(0)
    G, w, a = P - Q, x.differential(), C.jacobian()(P - Q)
    get_coercion_model().reset_cache()
    assert (ZZ(0) * P, ZZ(0) + P, P * ZZ(2), ZZ(2) * G) == (0, P, P + P, G + G)
    assert (GF(7)(2) * w, x * GF(7)(2), ZZ(2) * a) == (w + w, x + x, a + a)
