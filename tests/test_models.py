"""The counts that spare a model its expansions, against the expansions themselves and against formulas."""

import random
from itertools import islice
from math import prod

import pytest
from sage.all import GF, QQ, PolynomialRing, QuadraticField

from sage_hn import PlaneCurve, catalog
from sage_hn.engine.algebra.fields import arithmetic
from sage_hn.engine.algebra.lattice_polygon import interior_points
from sage_hn.engine.algebra.lifting import integers_of
from sage_hn.engine.riemann_roch.singular_points import resolve
from tests.test_elimination import element, unboxed
from tests.test_interrupts import interrupted

FIELDS = [GF(2), GF(3), GF(4, "a"), GF(101), QQ, pytest.param(QuadraticField(-1, "a"), marks=pytest.mark.long)]


def parametrized(k, rng, degree):
    """A rational curve, mostly with nodes only, which are mostly conjugate."""
    x, y, t = PolynomialRing(k, "x,y,t").gens()
    while True:
        a, b, c = (t**degree + sum(element(k, rng) * t**i for i in range(degree)) for _ in range(3))
        f = PolynomialRing(k, "x,y")((a - x * c).resultant(b - y * c, t))
        if f.degree() == degree and f.is_squarefree():
            return f


def assert_counts_agree_with_expansions(C):
    model = C._model
    adjunction, at_infinity = dict(model.adjunction), dict(model.line_at_infinity)
    expanded = {}
    for point in model.singular:
        branches = resolve(model.charts, point)
        assert [place.degree for place in model.places_at(point)] == [b.extension.degree for b in branches]
        expanded |= {place: b.local.adjunction_by_dedekind() for place, b in zip(model.places_at(point), branches)}
    assert adjunction == expanded
    assert sum(place.degree * order for place, order in expanded.items()) == 2 * model.delta
    assert at_infinity == {place: model.branch(place).z_order for place in model.infinite_places}
    for partial in filter(None, model.partials):
        divisor = model.polynomial_divisor(partial)
        assert sum(place.degree * order for place, order in divisor.items()) == 0
        assert all(model.branch(place).valuation(partial) == order for place, order in divisor.items())


@pytest.mark.parametrize("k", FIELDS, ids=str)
def test_conjugate_nodes(k):
    rng = random.Random(0)
    for degree in [4, 5, 6, 7] if k.is_finite() else [4]:
        C = PlaneCurve(parametrized(k, rng, degree))
        assert C.genus() == 0
        assert_counts_agree_with_expansions(C)


@pytest.mark.parametrize("k", [GF(5), GF(11), QQ], ids=str)
def test_conjugate_points_of_other_kinds(k):
    x, y = PolynomialRing(k, "x,y").gens()
    u = x**2 + x + 1
    # Rational tangents; cusps; tacnodes; triple points; two nodes in each fibre; points at infinity.
    for f in [
        y**2 - u**2 * x**2 * (x + 1) ** 2 + y**3,
        y**2 - u**3,
        y**2 - u**4 * x,
        y**3 + x * u**3 + u * y**2,
        (y**2 - 2) ** 2 - u**2 * x,
        (x**2 + x * y + y**2) ** 2 + x + 1,
    ]:
        assert_counts_agree_with_expansions(PlaneCurve(f))


def test_many_conjugate_nodes_need_no_field(monkeypatch):
    f = parametrized(QQ, random.Random(1), 8)
    monkeypatch.setattr("sage_hn.engine.algebra.extensions.NumberField", lambda *_, **__: pytest.fail("it was made"))
    C = PlaneCurve(f)
    assert C.genus() == 0 and [(P.degree(), n) for P, n in C.adjunction_divisor().list()] == [(42, 1)]
    assert C.function_field().gens()[0].differential().divisor().degree() == -2


@pytest.mark.parametrize("k", [QQ, QuadraticField(-3, "a")], ids=str)
def test_deep_points_that_meet_modulo_the_first_primes(k):
    x, y = PolynomialRing(k, "x,y").gens()
    unlucky = prod(reduction.prime for reduction in islice(integers_of(arithmetic(k)).reductions(), 3))
    assert PlaneCurve(catalog.modular_x1(19, k)(x / 7 + k.gen(), y + 10**12 * x)).genus() == 7
    # The singular points are found modulo the primes, but two simple branch points meet there.
    assert PlaneCurve((y + x) ** 2 - x**21 * (x - 1) * (x - 1 - unlucky)).genus() == 1


def test_points_inside_the_newton_polygon():
    x, y = PolynomialRing(QQ, "x,y").gens()
    for f, count in [(x**7 + y**7 + 1, 15), ((x**4 + 1) * (y**6 + 1), 15), (x**3 * y + y**3 + x, 3), (y**2 - x**3, 0)]:
        assert interior_points(unboxed(f)) == count


def test_a_long_elimination_can_be_stopped():
    f = catalog.modular_x1(53)
    x, y = f.parent().gens()
    C = PlaneCurve(f)
    assert interrupted(C.function_field()(x**20 + y**20 + x * y**5 + 10**100).divisor, 0.3)
    assert C.function_field()(x).divisor().degree() == 0 and PlaneCurve(f(y, x)).genus() == 92


@pytest.mark.parametrize("k", [GF(2), GF(5), GF(9, "a"), QQ], ids=str)
def test_divisors_with_several_zeros_in_a_fibre_and_through_singular_points(k):
    x, y = PolynomialRing(k, "x,y").gens()
    for f in [y**4 + x * y**2 + x**3 * y**3 + x**4 + x**3, (y**2 + y) ** 2 + (y**2 + y) * x + x**5 + x**2 + 1]:
        C = PlaneCurve(f)
        for h in [y**2 + y + x**2, (x**2 + x + 1) * (y**2 + x), (x**2 + 2) ** 2, x * y**2 + x**2, f.derivative(y)]:
            function = C.function_field()(h)
            D = function.divisor()
            # A valuation comes from the series at the place, which the divisor mostly does without.
            assert D.degree() == 0 and all(function.valuation(P) == n for P, n in D.list())
