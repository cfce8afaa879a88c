"""Norms, roots, derivatives and completions obey their definitions, on curves that Sage's own fields fail on too."""

import pytest
from sage.all import GF, QQ, Infinity, QuadraticField, binomial, dumps, latex, loads, prime_range, prod
from sage.all import TestSuite as SageSuite

from sage_hn import PlaneCurve
from sage_hn.engine.algebra.lifting import FIRST_MODULUS

CURVES = {
    "not monic": ("(x + 1) y^3 + y^2 = x^2 - x^4 - 2x^3", GF(5)),
    "binary": ("x y^2 + x y + x^2 + a", GF(4, "a")),
    "inseparable": ("x y^3 + x^4 + 1 + x^2", GF(3)),
    "tall": ("y^4 + x y = x^2 + 1", GF(2)),
    "line": ("y = 3", GF(7)),
    "rational": ("2x y^3 + y = x^2 + 3", QQ),
    "number field": ("y^2 = i x^3 + x^2", QuadraticField(-1, "i")),
    "large prime": ("y^2 + x y = x^3 + 5", GF(2**127 - 1)),
}


@pytest.fixture(params=CURVES)
def K(request):
    return PlaneCurve(*CURVES[request.param]).function_field()


def sample(K):
    x, y = K.gens()
    return (x * y**2 + x + 1) / (y**2 + x**2 + y)


def test_linear_algebra_over_the_base(K):
    x, y = K.gens()
    for f in [sample(K), 1 / (x + 1), y**2, K(3), K(0)]:
        M, minimal = f.matrix(), f.minimal_polynomial("T")
        assert sum(c * y**j for j, c in enumerate(f.list())) == f and len(f.list()) == K.degree()
        assert (f.charpoly("T"), f.norm(), f.trace()) == (M.charpoly("T", algorithm="df"), M.det(), M.trace())
        assert minimal ** (K.degree() // minimal.degree()) == f.charpoly("T") and not minimal(M)
        assert not f or f.degree() == f.divisor_of_poles().degree()
        assert f.is_integral() == (not f or all(P.is_infinite_place() for P in f.poles()))
    assert x.minpoly().degree() == 1 and K.base_field()(x**2 / (x + 1)) == K.base_field()("x^2/(x + 1)")
    assert K.degree() == 1 or y not in K.base_field()


def test_roots(K):
    f, p = sample(K), K.characteristic()
    for n in [2, -3, *([p, 2 * p] if 0 < p < 5 else [])]:
        assert (f**n).nth_root(n) ** n == f**n and not (f**n).is_nth_power(11 * n)
    assert not (-(f**2)).is_nth_power(2) or K.base_ring()(-1).is_square()
    with pytest.raises(ValueError, match="not a power"):
        f.nth_root(0)


def test_higher_derivatives_are_those_of_series(K):
    f, P = K.gen(1) / (K.gen(0) + 1), K.curve().places_at_infinity()[0]
    t, expand = P.local_uniformizer(), K.completion(P, prec=14)
    series = expand(f)
    assert expand(t) == series.parent().gen() and K.completion(P, prec=Infinity)(f)[5] == series[5]
    for i in [1, 2, 3, 4] if 0 < K.characteristic() < 5 else [2]:
        derivative = expand(f.higher_derivative(i, t))
        assert all(derivative[n - i] == binomial(n, i) * series[n] for n in range(-9, 5))


def test_places_over_the_base(K):
    u = K.base_field().gen()
    for below in (u**3 + u + 1).divisor().support():
        above, t = K.places_above(below), K(below.local_uniformizer())
        assert sum(P.relative_degree() * t.valuation(P) for P in above) == K.degree()
        assert {(P.place_below(), P.is_infinite_place()) for P in above} == {(below, below.is_infinite_place())}
    if K.is_separable():
        assert K.different().is_effective() and K.different().degree() == 2 * K.genus() - 2 + 2 * K.degree()


def test_models(K):
    f = sample(K)
    for L, from_L, to_L in [K.separable_model(), K.monic_integral_model(), K.change_variable_name(("v", "u"))]:
        assert from_L(to_L(f)) == f and to_L(f**2 + 1) == to_L(f) ** 2 + 1 and L.genus() == K.genus()
    assert K.separable_model()[0].is_separable() and K.monic_integral_model()[0].gen().is_integral()


def test_hilberts_reciprocity():
    K = PlaneCurve(*CURVES["not monic"]).function_field()
    f, g = sample(K), 2 * K.gen(0) + K.gen(1)
    symbols = [K.hilbert_symbol(f, g, P) for P in {*f.divisor().support(), *g.divisor().support()}]
    assert -1 in symbols and prod(symbols) == 1


@pytest.mark.parametrize(("k", "larger"), [(GF(3), GF(9)), (GF(4, "a"), GF(64, "b")), (QQ, QuadraticField(-1, "i"))])
def test_constant_extensions_part_the_branches(k, larger):
    C = PlaneCurve("y^3 + x^2 y + x y^3 + x^4 + x^5", k)
    E, f = C.extension_constant_field(larger), C.function_field()("(y + x^2)/(x^2 + x + 1)")
    assert E.conorm_divisor(f.divisor()) == E.defining_morphism()(f).divisor()


def test_a_residue_field_takes_a_name():
    for k in [GF(5), GF(4, "a"), QQ]:
        C = PlaneCurve("y^2 + y = x^3", k)
        f = C.function_field()("x^3 + x + 1")
        field, lift, evaluate = f.zeros()[0].residue_field("b")
        assert str(field.gen()) == "b" and evaluate(lift(k.gen() * field.gen())) == k.gen() * field.gen()
        assert C.completion(f.zeros()[0], gen_name="b")(f).base_ring() is field


def test_returned_objects_are_saved_and_typeset():
    C = PlaneCurve(*CURVES["not monic"])
    P = C.places(2)[0]
    objects = [P.valuation_ring(), C.completion(P, "u", 5), C.higher_derivation(), C.extension_constant_field(GF(25))]
    assert loads(dumps(objects)) == objects and loads(dumps(P.center())).places() == [P]
    for obj in objects:
        SageSuite(obj).run(raise_on_failure=True, skip=["_test_category"] if callable(obj) else [])
        assert "texttt" not in latex(obj)


def test_tangents_at_points_that_are_not_rational():
    C = PlaneCurve("y^2 = (x^2 + a x + 1)^2 x + y (x^2 + a x + 1)", GF(4, "a"))
    point = C.singular_points()[-1]
    (cone,), lines = C.tangents(point, factor=False), point.tangents()
    assert point.degree() == 2 and point.is_ordinary_singularity() and cone == cone.lc() * prod(lines)
    assert not any(line(*point[:2]) for line in lines)
    assert point.projective(1).affine(1) == point and point.closed_point() == point
    assert not PlaneCurve("y^2 + x^2 = x^3", GF(2)).is_ordinary_singularity((0, 0))


def test_a_vertical_line():
    C = PlaneCurve("x = 2", QQ)
    y = C.function_field().gen()
    assert C.is_vertical_line() and len(C.rational_points(bound=2)) == 6 and (y**2 / (y + 1)).degree() == 2
    assert len({y, y + 1, y**2 / y}) == 2
    with pytest.raises(ValueError, match="x is constant"):
        y.norm()


def test_a_function_that_is_constant_modulo_the_first_primes():
    x, y = PlaneCurve("y^3 = x^4 + x + 1", QQ).function_field().gens()
    f = 1 + prod(prime_range(FIRST_MODULUS - 100, FIRST_MODULUS)) * x / (y**2 + x * y + 1)
    assert sum(c * y**j for j, c in enumerate(f.list())) == f != 1
