"""The group law, against Riemann-Roch spaces and Sage's elliptic curves."""

import random

import pytest
from sage.all import GF, QQ, EllipticCurve, Infinity, QuadraticField, dumps, latex, loads, set_random_seed
from sage.misc import sage_unittest

from sage_hn import PlaneCurve
from tests import stress
from tests.small_curves import small_curve

POINTLESS = [
    ("x^4 + y^4 + 1", 5),
    ("y^2 + x^6 + 2x^2 + 1", 3),
    ("x^4 + y^4 + x^2 y^2 + x^2 y + x y^2 + x^2 + y^2 + x y + 1", 2),
]


def some_divisors(C, rng, count=3):
    """Of degree zero, on singular, infinite and other places."""
    places = [P for _ in range(2) for P in stress.nasty_divisor(rng, C).support() if P.degree() < 5]
    pairs = [(rng.choice(places), rng.choice(places)) for _ in range(count)] if places else []
    return [Q.degree() * P - P.degree() * Q for P, Q in pairs] or [C.divisor_group().zero()] * count


def check_laws(C, a, b, c):
    J = C.jacobian()
    assert (a + b) + c == a + (c + b) and a - a == J.zero() == 0 and (a + b) - b == a and a + -b == a - b
    assert 3 * a == a + a + a == -(a * -3) and hash((a + b) - b) == hash(a)
    assert (a.divisor() + b.divisor() - (a + b).divisor()).dimension() == 1
    assert a.divisor().degree() == 0 and J(a.divisor()) == a and bool(a) == (a.divisor().dimension() == 0)


@pytest.mark.parametrize("seed", range(30))
def test_laws_on_nasty_curves(seed):
    rng = random.Random(seed)
    set_random_seed(seed)
    C = stress.nasty_curve(rng)
    divisors = some_divisors(C, rng)
    a, b, c = map(C.jacobian(), divisors)
    assert (a.divisor() - divisors[0]).dimension() == 1
    check_laws(C, a + C.jacobian().random_element() if C.base_ring().is_finite() else a, b, c)


@pytest.mark.parametrize("equation, q", POINTLESS)
def test_reduced_forms_are_unique_without_a_rational_place(equation, q):
    C = PlaneCurve(equation, GF(q))
    assert not C.places()
    set_random_seed(0)
    J = C.jacobian()
    classes = [J.random_element() for _ in range(8)]
    check_laws(C, *classes[:3])
    for a in classes:
        assert len({((a + b) - b).divisor() for b in classes}) == 1
    everything = list(C.class_group())
    assert len({hash(a) for a in everything}) == len(everything) == C.L_polynomial()(1)


@pytest.mark.parametrize("equation", ["y^2 + x^8 + x + 3", "x^4 + y^4 + 1", "x^4 + 2y^4 + x y + 3", "x^2 + y^2 + 1"])
def test_number_fields_without_a_rational_place(equation):
    C = PlaneCurve(equation, QQ)
    x, y = C.function_field().gens()
    P, Q, R = (f.zeros()[0] for f in (x, y, x - y))
    a, b, c = (
        C.jacobian()(S.degree() * T - T.degree() * S) for S, T in [(P, Q), (Q, R), (P, C.places_at_infinity()[0])]
    )
    check_laws(C, a, b, c)
    assert len({a, (a + b) - b, (a - c) + c}) == 1
    moved = [C.jacobian()(a.divisor() + f.divisor()) for f in (x - 1, y + x, (x + 2) / (y - 1))]
    assert all(d == a and hash(d) == hash(a) for d in moved)
    assert (a == b) == ((a.divisor() - b.divisor()).dimension() == 1)


@pytest.mark.parametrize("k", [GF(101), GF(2**8, "a"), GF(2**89 - 1), GF(3**50, "a"), QQ, QuadraticField(5, "a")])
def test_elliptic_curves(k):
    E = EllipticCurve(k, [1, 0, 1, k.gen(), 0])
    C = PlaneCurve(E)

    def image(point):
        return C.jacobian()(C.place(tuple(point)) - C.place((0, 1, 0)))

    P = E(0, 0)
    assert all(n * image(P) == image(n * P) for n in (-7, 0, 2, 10**20 if k.is_finite() else 11))
    assert (5 * image(P)).divisor() == C.place(tuple(5 * P)) - C.place((0, 1, 0))


def test_huge_coefficients_over_a_finite_field():
    C = small_curve(3, least=3)
    P, Q = C.places(3)[:2]
    h = C.L_polynomial()(1)
    order = next(n for n in h.divisors() if C.jacobian()(n * P - n * Q) == 0)
    assert C.jacobian()(P - Q).order() == order > 1
    assert (order * 10**18 * (P - Q)).is_principal() and not ((order * 10**18 + 1) * (P - Q)).is_principal()
    assert not (10**18 * P).is_principal()


@pytest.mark.parametrize("k", [QQ, QuadraticField(-1, "a")])
def test_huge_coefficients_over_a_number_field(k):
    # In singular position. The point (2, 3) of y^2 = x^3 + 1 has order 6.
    C = PlaneCurve("y^2 = x^2 (x^3 + 1)", k)
    D = C.place((2, 6)) - C.place((0, 1, 0))
    assert (6 * 10**18 * D).is_principal() and not (10**18 * D).is_principal() and C.jacobian()(D).order() == 6
    C = PlaneCurve("y^2 = x^5 - x + 1", k)
    D = C.place((0, 1)) - C.place((1, 1))
    principal = C.function_field()("(y - x^2 - 1)/(y + x)").divisor()
    assert (10**18 * principal).is_principal() and not (10**18 * principal + D).is_principal()
    assert not (10**18 * D).is_principal() and C.jacobian()(D).order() == Infinity
    with pytest.raises(ValueError, match="digits in this class"):
        C.jacobian()(10**18 * D)


def test_a_multiple_that_vanishes_modulo_the_first_prime():
    E = EllipticCurve([0, 0, 1, -1, 0])
    n = E.change_ring(GF(2**29 + 11)).order()
    C = PlaneCurve(E)
    assert not (n * (C.place((0, 0)) - C.place((0, 1, 0)))).is_principal()


def test_cusps_of_a_modular_curve():
    # On X_1(13), the rational cusps generate Z/19 (Mazur and Tate).
    C = PlaneCurve("y^2 = x^6 - 2x^5 + x^4 - 2x^3 + 6x^2 - 4x + 1", QQ)
    cusps = C.places_at_infinity() + [C.place(point) for point in [(0, 1), (0, -1), (1, 1), (1, -1)]]
    divisors = [P - cusps[0] for P in cusps]
    H = C.jacobian().subgroup(divisors)
    assert H.invariants() == (19,) and H.relations().det() == 19
    assert all(sum(n * D for n, D in zip(row, divisors)).dimension() == 1 for row in H.relations())
    assert all(H.exp(H.log(D)) == C.jacobian()(D) for D in divisors) and loads(dumps(H)).gens() == H.gens()


def test_subgroups_over_a_number_field_must_be_finite():
    C = PlaneCurve("y^2 = x^3 + 8", QQ)
    torsion, free = (C.place(point) - C.place((0, 1, 0)) for point in [(-2, 0), (1, 3)])
    H = C.jacobian().subgroup([torsion])
    assert torsion in H and not any(n * free in H for n in range(1, 7))
    with pytest.raises(ValueError, match="infinite group"):
        C.jacobian().subgroup([torsion, free])


@pytest.mark.parametrize(
    "equation, k", [("y^2 = x^5 + 1", GF(7)), (POINTLESS[0][0], GF(5)), ("y^2 = x^3 + 8", QQ), ("x = 1", GF(2))]
)
def test_suite_and_saving(equation, k):
    J = PlaneCurve(equation, k).function_field().jacobian()
    a = J.an_element()
    for thing in (J, a):
        sage_unittest.TestSuite(thing).run(raise_on_failure=True)
        assert loads(dumps(thing)) == thing and "texttt" not in latex(thing)
    assert J is J.curve().jacobian("km_small").group() and J.point(a.divisor()) == a
    assert a + PlaneCurve(equation, k).jacobian()(a.divisor()) == 2 * a == sum([a, a])


def test_bad_arguments():
    C, other = PlaneCurve("y^2 = x^3 + 1", GF(5)), PlaneCurve("y^2 = x^3 + 2", QQ)
    J, P = C.jacobian(), C.places()[0]
    with pytest.raises(ValueError, match="degree 0, not 1"):
        J(P)
    with pytest.raises(TypeError, match="not a divisor"):
        J("P - Q")
    with pytest.raises(ValueError, match="another curve"):
        other.jacobian()(P - P)
    with pytest.raises(TypeError, match="must be an integer"):
        J.an_element() * 1.5
    with pytest.raises(TypeError):
        J.an_element() + other.jacobian().an_element()
    for call in (other.class_group, other.class_number, other.jacobian().random_element, other.jacobian().order):
        with pytest.raises(NotImplementedError, match="finite field"):
            call()
