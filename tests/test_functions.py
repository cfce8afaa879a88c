"""Arithmetic in a function field keeps its elements small, and knows its constants."""

import pytest
from sage.all import GF, QQ, ZZ, QuadraticField, set_random_seed

from sage_hn import PlaneCurve, limits

CURVES = {
    "hyperelliptic": ("y^2 = x^25 + x + 3", GF(101)),
    "binary": ("y^4 + x y + x^9 + 1", GF(2)),
    "inseparable": ("y^9 + a y^3 + x^4 + x", GF(9, "a")),
    "no pure powers": ("x^5 y^3 + y^4 x^2 + x^4 y + x^5 + x + y^4 + 1", GF(9, "a")),
    "rational": ("y^5 + x^3 y^2 = x^7 + x + 1", QQ),
    "number field": ("y^3 = i x^4 + x y + 2", QuadraticField(-1, "i")),
    "large prime": ("y^3 = x^4 + x y + 2", GF(2**127 - 1)),
}


def field(name):
    set_random_seed(0)
    return PlaneCurve(*CURVES[name]).function_field()


def terms(f):
    return f.numerator().number_of_terms() + f.denominator().number_of_terms()


@pytest.mark.parametrize("name", CURVES)
def test_what_cancels_on_the_curve_is_gone(name):
    K = field(name)
    x, y = K.gens()
    f, g = (x + 1) / (y + x**2), (x * y**3 + x**7 + y + 1) ** 4 / (y**5 + x + 1) ** 3
    for same in [(f * g) / (g + 1) * (1 + 1 / g), (f + g) - (g**2 - 1) / (g + 1) - 1]:
        assert same == f and repr(same) == repr(f) and hash(same) == hash(f)
    assert hash(f**12) == hash((f**4) ** 3) != hash(f**11)


@pytest.mark.parametrize("name", ["hyperelliptic", "binary", "no pure powers", "rational"])
def test_a_recurrence_does_not_swell(name):
    # Each step is a Möbius map, so the degree stays, though the product of the denominators doubles.
    x, y = field(name).gens()
    f = start = (x**2 * y + 1) / (y**2 + x)
    for _ in range(5):
        f = (f**2 - 1) / (f**2 + f) + 1 / f + (f**2 + f + 1) / (f**3 - 1) - 1
    assert f.degree() == start.degree() and terms(f) <= 4 * (f.degree() + f.parent().curve().arithmetic_genus())


def test_ten_quotients_on_a_very_singular_model():
    # Their sum has few poles, so Riemann-Roch gives it a pair of about that many terms beyond the adjoints'.
    K = PlaneCurve("(y + x^3)^2 = (x + (y + x^3)^2)^5 + 3", GF(1009)).function_field()
    basis = sum(K.places()[5:17]).basis_function_space()
    quotients = [f / (g + 1) for f, g in zip(basis[1:], basis)]
    total, P = sum(quotients), K.places()[100]
    assert len(quotients) == 10 and total.evaluate(P) == sum(f.evaluate(P) for f in quotients)
    assert terms(total) <= 4 * (10 * 12 + K.curve().arithmetic_genus())


@pytest.mark.parametrize("name", CURVES)
def test_constants(name):
    K = field(name)
    k, f = K.constant_base_field(), K.random_element(4) + K.gen(0) ** 9
    for c in [k.one(), k.gen() + 1, k.zero()]:
        constant = K(c * f.numerator() / f.denominator()) / f
        assert constant in k and k(constant) == c and k(constant).parent() is k
        assert repr(constant) == repr(K(c)) and hash(constant) == hash(c)
    assert f not in k and ZZ(f / f) == 1 and (f / f) ** 10**30 == 1
    with pytest.raises(ValueError, match="not a constant"):
        k(f)


def test_random_elements_and_fixed_places():
    K = field("hyperelliptic")
    assert len({K.random_element() for _ in range(20)} - set(GF(101))) == 20
    assert len({K.get_place(degree) for degree in [1, 2] * 10}) == 2


def test_the_limit_is_on_the_function_and_not_on_its_pair(monkeypatch):
    K = field("rational")
    x, y = K.gens()
    u, v = K.curve().defining_polynomial(affine=True).parent().gens()
    padding = (u**4 * v**3 + u + 1) ** 4
    f, g = K((u + v) * padding, (v + 1) * padding), K(v * (padding + 1), u * (padding + 1))
    expected = [(x + y) * y / (x * (y + 1)), ((x + y) / (y + 1)) ** 25]
    monkeypatch.setattr(limits, "degree", 30)
    assert [f * g, f**25] == expected
    for n in [40, 10**12]:
        with pytest.raises(ValueError, match="limits.degree"):
            f**n
