"""Counts of places and L-polynomials, against lists of places, PARI and closed formulas."""

import pytest
from sage.all import GF, QQ, ZZ, EllipticCurve, PolynomialRing, divisors, matrix, pari, seed

from sage_hn import PlaneCurve, limits
from sage_hn.engine.arithmetic.cartier import l_modulo_p
from sage_hn.engine.arithmetic.counting import count_places
from sage_hn.engine.arithmetic.elliptic import elliptic_count
from sage_hn.engine.arithmetic.top_coefficients import settled
from sage_hn.engine.arithmetic.weil import coefficients_from_sums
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
            assert C.number_of_rational_places(r) == count_places(other._model, r) == listed(C, r)


@pytest.mark.parametrize(("q", "genus"), [(3, 5), (9, 2), (7, 3), (1009, 1), (101, 4), (503, 3), (121, 3)])
def test_l_polynomials_agree_with_pari(q, genus):
    C, expected = singular_hyperelliptic(q, genus)
    assert C.L_polynomial() == C.function_field().L_polynomial() == expected


@pytest.mark.parametrize("q", [2**31 - 1, 3**24, 2**45])
def test_large_elliptic_curves_agree_with_pari(q):
    k = GF(q, "a")
    E = EllipticCurve(k, [1, k.gen(), 0, 0, k.gen() + 2])
    assert other_model(PlaneCurve(E)).number_of_rational_places() == pari(E).ellcard()


@pytest.mark.parametrize("number", range(8))
def test_the_weierstrass_equation_has_as_many_points_as_the_curve(number):
    C = small_curve(number, (2, 3, 4, 7, 9, 11, 13, 16), 1, 1)
    assert elliptic_count(C._model) == elliptic_count(other_model(C)._model) == len(C.places())


def test_genus_one_over_huge_fields():
    p = 2**127 - 1
    C = PlaneCurve("y^2 = x^4 + 1", GF(p))
    assert (C.L_polynomial(), C.class_number(), C.p_rank(), C.a_number()) == (1 + p * t**2, p + 1, 0, 1)
    C = PlaneCurve("y^2 + x y = x^3 + 1", GF(2))
    assert C.base_extend(GF(2**70, "a")).number_of_rational_places() == C.number_of_rational_places(70)


@pytest.mark.parametrize("equation", ["y^2 = x^5 + 3 x + 1", "y^2 = x^6 + 1", "y^2 = (x^2 - 1)(x^2 + 1)(x^2 - 3)"])
def test_the_p_rank_needs_no_cartier_matrix(equation, monkeypatch):
    expected = PlaneCurve(equation, GF(103))
    expected = expected.p_rank(), expected.a_number()
    monkeypatch.setattr(limits, "precision", 200)
    C = PlaneCurve(equation, GF(103))
    assert (C.p_rank(), C.a_number()) == expected


def by_the_jacobian(C, counts, modulus):
    """The first half of L from so many counts, and the half that all the counts give."""
    model, g = C._model, int(C.genus())
    sums = [2 * g] + [model.F.order**r + 1 - count_places(model, r) for r in range(1, g + 1)]
    expected = coefficients_from_sums(sums)
    assert l_modulo_p(model) == [a % model.F.characteristic for a in expected]
    return settled(model, sums[: counts + 1], [a % modulus for a in expected], modulus), expected


@pytest.mark.parametrize("number", range(16))
def test_the_jacobian_settles_rightly_or_not_at_all(number):
    C = small_curve(number, (2, 3, 4, 7, 9, 11, 13, 16), 1, 4)
    for counts in range(max(C.genus() - 3, 0), C.genus()):
        found, expected = by_the_jacobian(C, counts, int(C.base_ring().characteristic()) ** (counts % 2))
        assert found in (expected, None)


@pytest.mark.parametrize(
    ("equation", "q", "counts", "modulus"),
    [
        ("x^4 + y^4 + 1", 101, 1, 1),
        ("x^4 + y^4 + 1", 103, 0, 103),
        ("x^3 y + y^3 + x", 43, 1, 1),
        ("y^2 = x^8 + 14 x^4 + 1", 97, 0, 97),
        ("y^3 + x y = x^5 + 2 x + 3", 23, 1, 1),
        ("y^3 + a x y = x^5 + x + a", 25, 1, 5),
        ("x^5 + y^5 + x y + 2", 7, 2, 7),
    ],
)
def test_the_jacobian_settles_even_if_it_splits(equation, q, counts, modulus):
    found, expected = by_the_jacobian(PlaneCurve(equation, GF(q, "a")), counts, modulus)
    assert found == expected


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


@pytest.mark.parametrize("p, d, n", [(2, 1, 70), (2, 2, 15), (3, 2, 20), (101, 1, 3)])
def test_a_curve_from_a_subfield(p, d, n):
    small = PlaneCurve("y^2 + x y = x^5 + " + ("a" if d > 1 else "1"), GF(p**d, "a"))
    q, (one, two) = p**d, (p ** (d * r) + 1 - listed(small, r) for r in (1, 2))
    frobenius = matrix.companion(t**4 - one * t**3 + (one**2 - two) // 2 * t**2 - q * one * t + q**2)
    C = small.base_extend(GF(q**n, "b"))
    assert C.L_polynomial().list()[::-1] == (frobenius**n).charpoly().list()
    assert C.number_of_rational_places() == q**n + 1 - (frobenius**n).trace()


def test_requests_out_of_reach_are_refused_with_their_size(monkeypatch):
    monkeypatch.setattr(limits, "search", 10**8)
    C = PlaneCurve("y^7 + x y + x^8 + 3 x^2 + 1", GF(101))
    with pytest.raises(ValueError, match=r"L-polynomial is about 10\^\d+, over the limit.*limits\.search"):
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
