"""Curves that are not absolutely irreducible by construction, and their irreducible neighbours."""

import random

import pytest
from sage.all import GF, QQ, NumberField, PolynomialRing, QuadraticField, polygen

from sage_hn import PlaneCurve
from sage_hn.engine.riemann_roch.closed_forms import FIRST_MODULUS, has_several_closed_forms
from sage_hn.engine.riemann_roch.components import irreducible_model
from sage_hn.engine.riemann_roch.model import ReducibleError
from sage_hn.reading.equations import read_equation

FINITE = [GF(2), GF(101), GF(256, "a"), GF(3**11, "a"), GF(2**61 - 1), GF(2**89 - 1)]
NUMBER_FIELDS = [QQ, QuadraticField(-3, "a"), NumberField(2 * polygen(QQ) ** 3 - polygen(QQ) + 3, "a")]


@pytest.fixture
def unresolved(monkeypatch):
    monkeypatch.setattr(
        "sage_hn.engine.riemann_roch.components.Model", lambda *_: pytest.fail("the curve was resolved")
    )


def element(field, rng):
    bound = field.characteristic() or 3
    return sum(rng.randrange(-bound, bound) * field.gen() ** k for k in range(field.degree()))


def dense_pair(field, degree):
    ring, rng = PolynomialRing(field, "x,y"), random.Random(degree)
    monomials = [(i, j) for i in range(degree + 1) for j in range(degree + 1 - i)]
    return [ring({m: element(field, rng) for m in monomials}) for _ in range(2)]


def norm(A, B, degree):
    """The product of the conjugates of A - tB, for a t of this degree."""
    field = A.base_ring()
    minimal = polygen(field) ** degree - 5
    rng = random.Random(0)
    while not minimal.is_irreducible():
        minimal = minimal.parent()([*(element(field, rng) for _ in range(degree)), 1])
    return sum(c * A**k * B ** (degree - k) for k, c in enumerate(minimal))


def monic(f):
    return read_equation(f, None).polynomial.monic()


def factor_shown(f):
    with pytest.raises(ReducibleError) as caught:
        irreducible_model(monic(f))
    return caught.value.factor


@pytest.mark.parametrize("field", [QQ, QuadraticField(5, "a")], ids=["QQ", "quadratic"])
def test_norms_are_refused_and_their_neighbours_taken(field):
    u, v = PolynomialRing(field, "u,v").gens()
    A, B = v**3 + field.gen() * u * v + u**3 + 1, u**2 + 2 * v - 3
    for f in [A**2 - 2 * B**2, A**3 - 2 * B**3]:
        with pytest.raises(ValueError, match="splits over an extension"):
            PlaneCurve(f)
    # The Newton polygon alone would allow these to split. The first is smooth; the second is hyperelliptic.
    assert PlaneCurve(u**6 + v**6 + field.gen()).genus() == 10
    assert PlaneCurve(v**2 - u**6 - field.gen()).genus() == 2


@pytest.mark.parametrize("field", FINITE + NUMBER_FIELDS, ids=str)
@pytest.mark.parametrize(("degree", "conjugates"), [(7, 2), (4, 3)])
def test_dense_norms(field, degree, conjugates, unresolved):
    with pytest.raises(ValueError, match="splits over an extension"):
        PlaneCurve(norm(*dense_pair(field, degree), conjugates))


def test_large_dense_norm_is_refused_without_resolving(unresolved):
    field, rng = QuadraticField(-3, "a"), random.Random(20)
    ring, monomials = PolynomialRing(field, "u,v"), [(i, j) for i in range(11) for j in range(11 - i)]
    A, B = (ring({m: field([rng.randint(-2, 2), rng.randint(-2, 2)]) for m in monomials}) for _ in range(2))
    with pytest.raises(ValueError, match="splits over an extension"):
        PlaneCurve(A**2 - 2 * B**2)


@pytest.mark.parametrize("field", FINITE + NUMBER_FIELDS, ids=str)
def test_dense_products(field, unresolved):
    A, B = dense_pair(field, 7)
    shown = factor_shown(A * B)
    assert any(shown.monic().equals(monic(factor)) for factor in (A, B))


@pytest.mark.parametrize("field", FINITE[1:5], ids=str)
def test_a_product_of_norms_shows_a_factor(field, unresolved):
    first, second = (norm(*dense_pair(field, degree), 2) for degree in (3, 5))
    shown = factor_shown(first * second)
    assert any(shown.equals(monic(factor)) for factor in (first, second))


@pytest.mark.parametrize("field", FINITE, ids=str)
def test_dense_squares(field, unresolved):
    A, B = dense_pair(field, 6)
    with pytest.raises(ValueError, match="repeated factor"):
        PlaneCurve(A**2 * B)


@pytest.mark.parametrize(("field", "n"), [(GF(256, "a"), 10), (GF(3**11, "a"), 15)], ids=["2", "3"])
@pytest.mark.parametrize("axis", [0, 1])
def test_products_with_residues_that_are_not_constant(field, n, axis, unresolved):
    x, y = PolynomialRing(field, "x,y").gens()
    f = (x**n + y**n + x * y + 1) * (x ** (n - 1) * y + y**3 + x + field.gen()) * y**axis
    shown = factor_shown(f)
    assert 0 < shown.degree < f.degree() and shown.to_sage(f.parent()).divides(f)


@pytest.mark.parametrize(("field", "n"), [(GF(256, "a"), 8), (GF(3**11, "a"), 9)], ids=["2", "3"])
def test_norms_with_residues_that_are_not_constant(field, n, unresolved):
    x, y = PolynomialRing(field, "x,y").gens()
    assert factor_shown(norm(y**n + y + x ** (n + 1), x * y + 1, 2)) is None


@pytest.mark.parametrize("field", [GF(101), GF(2**61 - 1), QQ], ids=str)
def test_many_nodes_are_not_taken_for_components(field):
    """Chebyshev polynomials of coprime degrees give a rational curve with 55 nodes."""
    x, y = PolynomialRing(field, "x,y").gens()

    def chebyshev(t, n):
        previous, current = 2, t
        for _ in range(n - 1):
            previous, current = current, t * current - previous
        return current

    assert PlaneCurve(chebyshev(x, 11) - chebyshev(y, 12)).genus() == 0


def test_closed_forms_survive_unlucky_primes():
    """Modulo the first primes tried, the first curve splits, and the second is a square."""
    A, B = dense_pair(QQ, 3)
    unlucky, prime = 1, QQ(FIRST_MODULUS).numerator()
    for _ in range(3):
        prime = prime.previous_prime()
        unlucky *= prime
    assert not has_several_closed_forms(monic(A**2 - 2 * B**2 + unlucky))
    assert has_several_closed_forms(monic(A**2 - unlucky * B**2))


def test_an_irreducible_fibre_spares_the_factoring(monkeypatch):
    monkeypatch.setattr(
        "sage_hn.engine.riemann_roch.splitting.PolynomialRing", lambda *_: pytest.fail("it was factored")
    )
    assert PlaneCurve("x^150 + y^150 + 1", QQ).genus() == 149 * 148 // 2


def test_an_irreducible_fibre_does_not_hide_a_factor():
    x, y = PolynomialRing(QQ, "x,y").gens()
    for factor in (x - 1, (x - 2) * (x - 3) * y + 1):
        assert factor_shown(factor * (y**5 + x)) is not None
