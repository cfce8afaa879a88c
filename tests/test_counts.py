"""Counts of places and L-polynomials, against lists of places, PARI and closed formulas."""

import pytest
from sage.all import GF, QQ, ZZ, EllipticCurve, PolynomialRing, divisors, pari, seed

from sage_hn import PlaneCurve, limits
from tests.small_curves import other_model, small_curve

t = PolynomialRing(ZZ, "t").gen()


def listed(C, r):
    return sum(d * len(C.places(d)) for d in divisors(r))


def singular_hyperelliptic(q, genus):
    """A model of y^2 = f with two more singular points, and PARI's L-polynomial."""
    ring = PolynomialRing(GF(q, "a"), "x")
    x, y = PolynomialRing(ring.base_ring(), "x,y").gens()
    with seed(q + genus):
        while not (f := ring.random_element(2 * genus + 1 + genus % 2)).is_squarefree():
            pass
    return PlaneCurve((y + x) ** 2 - f(x) * (x**2 + x) ** 2), t.parent()(list(pari(f).hyperellcharpoly().Vec()))


@pytest.mark.parametrize("number", range(24))
def test_counts_agree_with_the_lists_of_places(number):
    C = small_curve(number)
    q, other = C.base_ring().order(), other_model(C)
    for r in range(1, 9):
        if q**r < 1000:
            assert C.number_of_rational_places(r) == other.number_of_rational_places(r) == listed(C, r)


@pytest.mark.parametrize(("q", "genus"), [(3, 5), (5, 4), (9, 2), (25, 2), (7, 3), (101, 2), (1009, 1)])
def test_l_polynomials_agree_with_pari(q, genus):
    C, expected = singular_hyperelliptic(q, genus)
    assert C.L_polynomial() == C.function_field().L_polynomial() == expected


@pytest.mark.parametrize("q", [2, 2**7, 2**16, 3**9])
def test_elliptic_curves_agree_with_pari(q):
    k = GF(q, "a")
    E = EllipticCurve(k, [1, k.gen(), 0, 0, k.gen() ** 2])
    assert other_model(PlaneCurve(E)).L_polynomial()(1) == pari(E).ellcard()


@pytest.mark.parametrize(
    ("equation", "q", "expected"),
    [
        ("y^16 + y = x^17", 256, (1 + 16 * t) ** 240),
        ("y^9 + y = x^10", 9, (1 + 9 * t**2) ** 36),
        ("y^4 + y = x^5", 256, (1 - 16 * t) ** 12),
        ("y^8 + y = x^2 (x^8 + x)", 8, (1 + 4 * t + 8 * t**2) ** 14),
        ("y^32 + y = x^4 (x^32 + x)", 32, (1 + 8 * t + 32 * t**2) ** 124),
    ],
)
def test_a_few_counts_force_the_rest_on_optimal_curves(equation, q, expected):
    C = PlaneCurve(equation, GF(q))
    assert C.L_polynomial() == expected
    assert C.is_maximal() == (expected[1] ** 2 == 4 * C.genus() ** 2 * q and expected[1] > 0)


@pytest.mark.parametrize("equation", ["x = 3", "y = 0", "x^2 + y^2 + 1", "y^2 = x^3"])
def test_genus_zero(equation):
    C = PlaneCurve(equation, GF(2**127 - 1))
    assert C.L_polynomial() == 1
    assert C.number_of_rational_places(2) == (2**127 - 1) ** 2 + 1
    assert C.is_maximal()


def test_the_zeta_function_counts_effective_divisors():
    C = small_curve(0)
    series = ZZ[["t"]](C.zeta_function().numerator()) / C.zeta_function().denominator()
    one, two = len(C.places(1)), len(C.places(2))
    assert series.list()[:3] == [1, one, one * (one + 1) // 2 + two]


def test_requests_out_of_reach_are_refused_with_their_size(monkeypatch):
    monkeypatch.setattr(limits, "search", 10**8)
    C = PlaneCurve("y^7 + x y + x^8 + 3 x^2 + 1", GF(101))
    with pytest.raises(ValueError, match=r"L-polynomial is about 10\^\d\d, over the limit.*limits\.search"):
        C.L_polynomial()
    with pytest.raises(ValueError, match=r"limits\.search"):
        C.number_of_rational_places(6)


def test_bad_requests():
    C = PlaneCurve("y^2 = x^3 + 1", GF(5))
    with pytest.raises(ValueError, match="at least 1"):
        C.number_of_rational_places(0)
    with pytest.raises(TypeError, match="executor"):
        C.L_polynomial(executor=4)
    with pytest.raises(NotImplementedError, match="finite field"):
        PlaneCurve("y^2 = x^3 + 1", QQ).L_polynomial()
