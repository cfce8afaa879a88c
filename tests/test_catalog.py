"""The named curves against the closed formulas for their genus and their number of rational places."""

import json
from pathlib import Path

import pytest
from sage.all import GF, QQ, RR, ZZ, PolynomialRing, euler_phi, pari, polygen, prod

import sage_hn
from sage_hn import catalog

CORPUS = Path(__file__).parent / "data" / "named.jsonl"
NAMED = {row["name"]: row for row in map(json.loads, CORPUS.read_text().splitlines())}
t2, t7, t9, t25 = (polygen(GF(q, "a"), "t") for q in (2, 7, 9, 25))


def closed_formulas():
    """Yield the function, its arguments, the genus and the number of rational places."""
    for q in (2, 3, 4, 5):
        yield catalog.hermitian, (q,), q * (q - 1) // 2, q**3 + 1
        yield catalog.fermat, (q + 1, q**2), q * (q - 1) // 2, q**3 + 1
        yield catalog.garcia_stichtenoth, (q, 1), 0, q**2 + 1
        yield catalog.garcia_stichtenoth, (q, 2), (q - 1) ** 2, q**3 - q**2 + 2 * q
    for q, q0 in [(2, 1), (8, 2)]:
        yield catalog.suzuki, (q,), q0 * (q - 1), q**2 + 1
    for q, r in [(2, 3), (2, 4), (3, 3)]:
        yield catalog.norm_trace, (q, r), (q ** (r - 1) - 1) * ((q**r - 1) // (q - 1) - 1) // 2, q ** (2 * r - 1) + 1
    for q in (2, 3):
        yield catalog.giulietti_korchmaros, (q,), (q**3 + 1) * (q**2 - 2) // 2 + 1, q**8 - q**6 + q**5 + 1
    yield catalog.klein, (), 3, 24
    # Over GF(q) with q not 1 modulo 7, the Klein quartic has q + 1 points.
    yield catalog.klein, (GF(5),), 3, 6
    # A quotient of a Hermitian curve over GF(q^2) has q^2 + 1 + 2gq points.
    yield catalog.hyperelliptic, (t25**5 + t25,), 2, 46
    yield catalog.artin_schreier, (t9.base_ring().gen() ** 2 * t9**2,), 1, 16
    # The right side permutes the field.
    yield catalog.hyperelliptic, (t7**5 + 1,), 2, 8
    yield catalog.hyperelliptic, (t2**7, 1), 3, 3
    # Two ramified poles, and two places over x = 1.
    yield catalog.artin_schreier, (t2 + 1 / t2,), 1, 4
    yield catalog.artin_schreier, (t9**2, 9), 4, 10


@pytest.mark.parametrize(
    ("function", "arguments", "genus", "places"),
    [pytest.param(*case, id=f"{case[0].__name__}{case[1]}") for case in closed_formulas()],
)
def test_genus_and_rational_places(function, arguments, genus, places):
    curve = sage_hn.PlaneCurve(function(*arguments))
    assert (curve.genus(), len(curve.places())) == (genus, places)


@pytest.mark.parametrize(("q", "level", "genus"), [(2, 3, 3), (2, 4, 9), (3, 3, 16)])
def test_higher_levels_of_the_tower(q, level, genus):
    curve = sage_hn.PlaneCurve(catalog.garcia_stichtenoth(q, level))
    assert curve.genus() == genus and len(curve.places()) > q**level * (q - 1)


@pytest.mark.parametrize(
    ("name", "function", "arguments"),
    [
        ("klein-8", catalog.klein, ()),
        ("suzuki-8", catalog.suzuki, (8,)),
        ("suzuki-32", catalog.suzuki, (32,)),
        ("hermitian-25", catalog.hermitian, (5,)),
        ("hermitian-256", catalog.hermitian, (16,)),
        ("giulietti-korchmaros-64", catalog.giulietti_korchmaros, (2,)),
        ("giulietti-korchmaros-729", catalog.giulietti_korchmaros, (3,)),
        ("norm-trace-2-4", catalog.norm_trace, (2, 4)),
        ("norm-trace-3-3", catalog.norm_trace, (3, 3)),
        ("fermat-7", catalog.fermat, (7, 5)),
    ],
)
def test_equations_of_the_corpus(name, function, arguments):
    f, row = function(*arguments), NAMED[name]
    field = f.base_ring()
    assert f.parent().variable_names() == ("x", "y") and f == f.parent()(row["polynomial"])
    assert field.characteristic() == row["field"]["characteristic"]
    assert (None if field.is_prime_field() else str(field.polynomial())) == row["field"]["modulus"]


def genus_of_gamma1(N):
    if N <= 4:
        return 0
    index = N**2 * prod(1 - 1 / p**2 for p in ZZ(N).prime_divisors()) / 2
    cusps = sum(euler_phi(d) * euler_phi(N // d) for d in ZZ(N).divisors()) / 2
    return 1 + index / 12 - cusps / 2


@pytest.mark.parametrize("N", [*range(4, 31), 37])
def test_genus_of_x1(N):
    for field in [QQ, *(p for p in (2, 3) if N % p)]:
        assert sage_hn.PlaneCurve(catalog.modular_x1(N, field)).genus() == genus_of_gamma1(N)


@pytest.mark.parametrize("N", [4, 7, 9, 10, 12, 17, 24])
def test_points_of_x1_give_points_of_that_order(N):
    k = GF(1009)
    f, orders = catalog.modular_x1(N, k), set()
    for x in map(k, range(2, 20)):
        for y in k["t"](f(x, polygen(k, "t"))).roots(multiplicities=False):
            b, c = x, y
            if N >= 10:
                r, s = (x**2 * y - x * y + y - 1) / (x**2 * y - x), (x * y - y + 1) / (x * y)
                b, c = r * s * (r - 1), s * (r - 1)
            # At a cusp the cubic is singular.
            if len(cubic := pari([1 - c, -b, -b, 0, 0]).ellinit()):
                orders.add(int(cubic.ellorder([0, 0])))
    assert orders == {N}


def test_kinds_of_polynomial_argument():
    x, y = PolynomialRing(QQ, "x,y").gens()
    t = polygen(ZZ, "t")
    assert catalog.hyperelliptic(t**5 + 1, t) == catalog.hyperelliptic(y**5 + 1, y) == y**2 + x * y - x**5 - 1
    x, y = PolynomialRing(GF(7), "x,y").gens()
    assert catalog.artin_schreier(1 / x) == x * (y**7 - y) - 1


@pytest.mark.parametrize(
    ("function", "arguments", "error", "cause"),
    [
        (catalog.hermitian, (6,), ValueError, "power of a prime"),
        (catalog.hermitian, (2.5,), TypeError, "integer"),
        (catalog.hermitian, (2**100,), ValueError, "limits.degree"),
        (catalog.suzuki, (16,), ValueError, "odd power of 2"),
        (catalog.norm_trace, (2, 1), ValueError, "at least 2"),
        (catalog.norm_trace, (2, 10**12), ValueError, "limits.degree"),
        (catalog.giulietti_korchmaros, (32,), ValueError, "limits.degree"),
        (catalog.klein, (10,), ValueError, "power of a prime"),
        (catalog.klein, (ZZ,), TypeError, "exact field"),
        (catalog.klein, (RR,), TypeError, "exact field"),
        (catalog.fermat, (6, 9), ValueError, "characteristic 3"),
        (catalog.modular_x1, (3,), ValueError, "at least 4"),
        (catalog.modular_x1, (22, 4), ValueError, "characteristic 2"),
        (catalog.modular_x1, (10**6,), ValueError, "limits.degree"),
        (catalog.hyperelliptic, ("x^5",), TypeError, "one variable"),
        (catalog.hyperelliptic, (t2**5,), ValueError, "non-zero h"),
        (catalog.hyperelliptic, (t7**0,), ValueError, "constant"),
        (catalog.hyperelliptic, (t7**5, t2), TypeError, "field of f"),
        (catalog.artin_schreier, (polygen(QQ),), ValueError, "positive characteristic"),
        (catalog.artin_schreier, (t7, 4), ValueError, "power of the characteristic"),
        (catalog.garcia_stichtenoth, (2, 0), ValueError, "at least 1"),
        (catalog.garcia_stichtenoth, (2, 30), ValueError, "limits.degree"),
    ],
)
def test_refusals(function, arguments, error, cause):
    with pytest.raises(error, match=cause):
        function(*arguments)
