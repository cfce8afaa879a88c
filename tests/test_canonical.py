"""The Cartier operator, gaps, Weierstrass places and the canonical map."""

import pytest
from sage.all import GF, QQ, PolynomialRing, dumps, loads, matrix

from sage_hn import PlaneCurve
from tests.small_curves import other_model, small_curve


def weights(C):
    """The weights of the Weierstrass points over the closure."""
    return sorted(weight for P, weight in C.weierstrass_places(weights=True).items() for _ in range(P.degree()))


@pytest.mark.parametrize("number", range(18))
def test_the_p_rank_is_the_degree_of_l_modulo_p(number):
    C = small_curve(number)
    other = other_model(C)
    assert C.p_rank() == other.p_rank() == C.L_polynomial().change_ring(C.base_ring()).degree()
    assert C.a_number() == other.a_number() <= C.genus() - C.p_rank()


@pytest.mark.parametrize("number", range(12))
def test_the_laws_of_the_cartier_operator(number):
    C = small_curve(number, least=number % 3, most=4)
    K, p = C.function_field(), C.base_ring().characteristic()
    x, y = K.gens()
    for f in x + y, (x * y + C.base_ring().gen()) / (x + 1):
        df = f.differential()
        assert not df.cartier() and (df / f).cartier() == df / f
        assert (y**p * f ** (p - 1) * df).cartier() == y * df
    basis = K.basis_of_holomorphic_differentials()
    for w, column in zip(basis, C.cartier_matrix().columns()):
        assert w.cartier() == sum((c * v for c, v in zip(column, basis)), 0 * w)


@pytest.mark.parametrize("q", [2, 3, 5, 7])
def test_the_a_number_of_the_hermitian_curve(q):
    C = PlaneCurve(f"y^{q} + y = x^{q + 1}", GF(q * q))
    assert (C.a_number(), C.p_rank()) == (q * (q - 1) // 2, 0)


@pytest.mark.parametrize("q", [11, 9, 1009])
def test_the_cartier_matrix_of_a_hyperelliptic_curve(q):
    k = GF(q, "a")
    x, y = PolynomialRing(k, "x,y").gens()
    f, p = x**7 + (k.gen() + 1) * x**5 + 2 * x**4 + k.gen() * x + 1, k.characteristic()
    power = f.univariate_polynomial() ** (p // 2)
    expected = matrix(3, 3, lambda i, j: power[p * (i + 1) - j - 1] ** (q // p))
    assert PlaneCurve(y**2 - f).cartier_matrix() == expected


@pytest.mark.parametrize(
    ("q", "orders"), [(3, [0, 1, 3]), (4, [0, 1, 2, 4, 5, 8]), (5, [0, 1, 2, 3, 5, 6, 7, 10, 11, 15])]
)
def test_the_hermitian_curve_is_not_classical(q, orders):
    for k in [GF(q * q), GF(q)][: 1 + (q < 5)]:
        C = PlaneCurve(f"y^{q} + y = x^{q + 1}", k)
        assert C.gaps() == [order + 1 for order in orders]
        assert weights(C) == [(C.genus() + sum(orders)) * (2 * C.genus() - 2) // (q**3 + 1)] * (q**3 + 1)


@pytest.mark.parametrize(
    ("equation", "k", "expected"),
    [
        ("x^3 y + y^3 + x", GF(29), [1] * 24),
        ("x^3 y + y^3 + x", GF(2), [1] * 24),
        ("x^3 y + y^3 + x", QQ, [1] * 24),
        ("x^4 + y^4 + 1", QQ, [2] * 12),
        ("x^4 + y^4 + 1", GF(5), [2] * 12),
        ("x^5 + y^5 + 1", GF(101), [1] * 75 + [9] * 15),
        ("y^2 = x^2 (x^9 + x + 1)", QQ, [6] * 10),
        ("y^2 + y = x^5", GF(2), [6]),
        ("y^2 = x^3 + 1", GF(5), []),
        ("y = x^3", QQ, []),
    ],
)
def test_known_weights(equation, k, expected):
    assert weights(PlaneCurve(equation, k)) == expected


@pytest.mark.parametrize("number", range(12))
def test_weierstrass_places_are_those_with_other_gaps(number):
    C = small_curve(number, least=2, most=4)
    g, gaps, found = C.genus(), C.gaps(), C.weierstrass_places(weights=True)
    assert sum(weights(C)) == sum(gaps) * (2 * g - 2)
    for P in C.places(1) + C.places(2) + [P for P in found if P.degree() < 6]:
        own = P.gaps()
        assert (P in found) == (own != gaps) and found.get(P, 0) >= sum(own) - sum(gaps)
    assert (other := other_model(C)).gaps() == gaps and weights(other) == weights(C)


@pytest.mark.parametrize("number", range(12))
def test_the_canonical_image(number):
    C = small_curve(number, least=2)
    phi, g = C.canonical_map(), C.genus()
    assert C.is_hyperelliptic() == other_model(C).is_hyperelliptic() == (phi.degree() == 2)
    ideal = phi.image().defining_ideal()
    hilbert = ideal.hilbert_polynomial() if ideal else None
    if C.is_hyperelliptic():
        assert g == 2 or hilbert.list() == [1, g - 1]
    else:
        assert hilbert.list() == [1 - g, 2 * g - 2]
        assert len({tuple(phi(P)) for P in C.places()}) == len(C.places())
    assert all(not form(*phi(P)) for P in C.places() + C.places(2)[:3] for form in ideal.gens())
    assert loads(dumps(phi)) == phi


def test_petri_s_exceptions_need_cubics():
    degrees = [form.degree() for form in PlaneCurve("x^5 + y^5 + 1", QQ).canonical_map().image().defining_polynomials()]
    assert degrees == [2] * 6 + [3] * 3


def test_a_double_cover_of_a_conic_without_points_is_hyperelliptic():
    C = PlaneCurve("(y^2 - x^4 - 2)^2 + x^2 + 1", QQ)
    assert C.genus() > 1 and C.is_hyperelliptic()


def test_bad_requests():
    with pytest.raises(ValueError, match="genus at least 2"):
        PlaneCurve("y^2 = x^3 + 1", QQ).canonical_map()
    with pytest.raises(NotImplementedError, match="finite field"):
        PlaneCurve("y^2 = x^3 + 1", QQ).p_rank()
    line = PlaneCurve("x + y", GF(3))
    assert (line.cartier_matrix().nrows(), line.p_rank(), line.a_number(), line.gaps()) == (0, 0, 0, [])
