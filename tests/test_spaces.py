"""Spaces from modules over k[x], against the dense computation and Sage's maximal orders."""

import random

import pytest
from sage.all import GF, QQ, PolynomialRing, QuadraticField, matrix

from sage_hn import PlaneCurve, catalog
from sage_hn.engine.algebra import modules, polynomial_matrices
from sage_hn.engine.riemann_roch import brill_noether, values, weierstrass
from sage_hn.engine.riemann_roch.plane_branch import cycle_sum
from tests import reference_spaces
from tests.corpus import curve, equation, every_curve

FIELDS = [GF(2), GF(3), GF(4, "a"), GF(7), GF(9, "a"), QQ, GF(2**70, "a"), QuadraticField(-3, "a")]
AWKWARD = [
    ("y", 3),
    ("x - 1", 3),
    ("x y - 1", 2),
    ("y^2 + x^5 + x", 2),
    ("x^2 + y^3 + y", 2),
    ("x y^3 + x^2 + 1", 3),
    ("x^3 y + y^3 + x", 8),
    ("x^4 + x^2 y^2 + y^4 + x^2 y + x y^2 + x^2 + x y + y^2 + 1", 2),
    ("(x^2 + x + 1)^2 y^3 + x y + x^7", 2),
    # These pass through every rational point at infinity. The last has a low rank only over k[x].
    ("x^2 y + x y^2 + 1", 2),
    ("x^4 y^2 + x^2 y^4 + x^3 y + x^2 y^2 + x y^2 + y^3 + x + 1", 2),
    ("x^3 y - x y^3 + x^2 + y + 1", 3),
    ("x^3 y^2 + x^2 y^3 + x^2 y + y^3 + x", 2),
    ("y^2 + x y + x^23 + 1", 2),
]


def sparse_curve(rng):
    """Few terms in a box or a triangle: mostly singular, and often through the coordinate points."""
    k = rng.choice(FIELDS)
    degree = rng.randint(3, 7 if k.is_finite() and k.order() < 10 else 4)
    while True:
        exponents = [(i, j) for i in range(degree + 1) for j in range(degree + 1 - i)]
        terms = {e: k.gen() ** rng.randrange(3) * rng.choice([1, -1]) for e in rng.sample(exponents, rng.randint(3, 6))}
        try:
            return PlaneCurve(PolynomialRing(k, "x,y")(terms))
        except ValueError:
            continue


def same_functions(C, first, second):
    return C.function_field()._members(first) == C.function_field()._members(second)


def check_against_dense(C, rng):
    model, k = C._model, C.base_ring()
    pool = C.places_at_infinity() + C.adjunction_divisor().support()
    if k.is_finite() and k.order() < 10:
        pool += C.places()[-4:] + C.places(2)[:2]
    pool = [P for P in pool if P.degree() <= 3]
    most = 14 if k.is_finite() and k.order() < 10 else 5
    for _ in range(3 if pool else 0):
        G = sum(rng.choice([1, 1, rng.randint(-most // 2, most)]) * rng.choice(pool) for _ in range(rng.randint(1, 4)))
        for ours, divisor, twist in [
            (G._functions(), G._cycle, 0),
            (G._differentials(), cycle_sum((-G)._cycle, model.adjunction, -1), model.degree - 3),
        ]:
            dense = reference_spaces.sections(model, divisor, twist)
            assert all(a.equals(b) for a, b in zip(ours, dense)) or ours.numerators.size == dense.numerators.size == 0
        assert G.dimension() == reference_spaces.sections(model, G._cycle).numerators.size
        if C.defining_polynomial().degree(C.defining_polynomial().parent().gen(1)):
            x, (_, _, to_space) = C.function_field().gen(0), G.function_space()
            generators = G.compressed_function_space()
            basis = [to_space(x**i * f) for f, degree in generators for i in range(degree + 1)]
            assert len(basis) == matrix(k, basis).rank() == G.dimension()
            assert sum(degree + 1 for _, degree in generators) == G.degree() + 1 - C.genus()
        if rational := [P._key for P in pool if P.degree() == 1]:
            place, top = rng.choice(rational), rng.randint(-1, 2 * most)
            orders = reference_spaces.triangulate(model, place, {}, 2 * model.genus)[0]
            assert weierstrass.gaps(model, place) == sorted(set(range(2 * model.genus)) - set(orders))
            for rest in [{}, {other: n for other, n in G._cycle.items() if other != place}]:
                ours, dense = (
                    source.triangulate(model, place, rest, top) for source in (weierstrass, reference_spaces)
                )
                assert ours[0] == dense[0] and same_functions(C, ours[1], dense[1])


@pytest.fixture
def as_if_large(monkeypatch):
    monkeypatch.setattr(brill_noether, "MONOMIALS_AT_ONCE", 0)
    monkeypatch.setattr(brill_noether, "FEW_FORMS", -1)
    monkeypatch.setattr(polynomial_matrices, "SHORT", 3)
    monkeypatch.setattr(polynomial_matrices, "FEW_PRODUCTS", 20)
    monkeypatch.setattr(modules, "AT_ONCE", 4)


@pytest.mark.parametrize(("text", "order"), AWKWARD)
def test_lines_inseparable_coordinates_and_curves_without_points(text, order, as_if_large):
    check_against_dense(PlaneCurve(text, order), random.Random(text))


def test_one_pole_over_the_projection_of_higher_rank():
    C = PlaneCurve("y^2 + x y + x^23 + 1", GF(2))
    for P in C.places():
        ours, dense = (source.triangulate(C._model, P._key, {}, 130) for source in (weierstrass, reference_spaces))
        assert ours[0] == dense[0] and same_functions(C, ours[1], dense[1])


@pytest.mark.parametrize("seed", [*range(16), *(pytest.param(n, marks=pytest.mark.long) for n in range(16, 100))])
def test_sparse_curves(seed, request):
    if seed % 4:
        request.getfixturevalue("as_if_large")
    rng = random.Random(seed)
    check_against_dense(sparse_curve(rng), rng)


@every_curve(lambda name: equation(name).degree() <= 6 and equation(name).derivative(equation(name).parent().gen(1)))
def test_integral_basis_spans_sages_maximal_order(name):
    C = curve(name)
    ours, theirs = C.to_sage(C.integral_basis()), C.to_sage().maximal_order().basis()
    change = matrix([f.list() for f in ours]) * ~matrix([f.list() for f in theirs])
    assert all(c.denominator().degree() == 0 for c in [*change.list(), ~change.det()])
    assert [f.element().degree() for f in ours] == list(range(len(ours)))


def test_integral_basis_of_an_inseparable_extension():
    # The ring is that of t, where x = t^2 and y = t^5.
    x, y = (C := PlaneCurve("y^2 = x^5", GF(2))).function_field().gens()
    assert C.integral_basis() == [1, y / x**2]


def test_a_vertical_line_has_no_module_over_x():
    with pytest.raises(ValueError, match="x is constant"):
        PlaneCurve("x = 1", QQ).integral_basis()


@pytest.mark.parametrize(("q", "level"), [(3, 3), (2, 5)])
def test_values_over_singular_points(q, level):
    C = PlaneCurve(catalog.garcia_stichtenoth(q, level))
    *places, P = C.places()
    functions = ((2 * C.genus() + 1) * P)._function_basis()
    ours = C._model.F.box(values.evaluate(C._model, functions, [Q._key for Q in places])[-2:])
    assert ours == [f.expansion(Q, 1)[0] for f in C.function_field()._members(functions)[-2:] for Q in places]
