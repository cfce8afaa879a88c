"""Curves that are not absolutely irreducible by construction, and their irreducible neighbours."""

import random
import re
from itertools import islice

import pytest
from sage.all import GF, QQ, NumberField, PolynomialRing, QuadraticField, polygen, prod

from sage_hn import PlaneCurve
from sage_hn.engine.algebra.fields import arithmetic
from sage_hn.engine.algebra.lifting import integers_of
from sage_hn.engine.riemann_roch.components import SplittingError, irreducible_model
from sage_hn.engine.riemann_roch.singular_locus import ReducibleError
from sage_hn.reading.equations import read_equation
from tests import stress

FINITE = [GF(2), GF(101), GF(256, "a"), GF(3**11, "a"), GF(2**61 - 1), GF(2**89 - 1)]
NUMBER_FIELDS = [QQ, QuadraticField(-3, "a"), NumberField(2 * polygen(QQ) ** 3 - polygen(QQ) + 3, "a")]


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
def test_dense_norms(field, degree, conjugates):
    with pytest.raises(ValueError, match=f"splits over an extension of .*, of degree {conjugates};"):
        PlaneCurve(norm(*dense_pair(field, degree), conjugates))


def test_large_dense_norm_is_refused():
    field, rng = QuadraticField(-3, "a"), random.Random(20)
    ring, monomials = PolynomialRing(field, "u,v"), [(i, j) for i in range(11) for j in range(11 - i)]
    A, B = (ring({m: field([rng.randint(-2, 2), rng.randint(-2, 2)]) for m in monomials}) for _ in range(2))
    with pytest.raises(ValueError, match="splits over an extension"):
        PlaneCurve(A**2 - 2 * B**2)


@pytest.mark.parametrize("field", FINITE + NUMBER_FIELDS, ids=str)
def test_dense_products(field):
    A, B = dense_pair(field, 7)
    shown = factor_shown(A * B)
    assert any(shown.monic().equals(monic(factor)) for factor in (A, B))


@pytest.mark.parametrize("field", FINITE[1:5], ids=str)
def test_a_product_of_norms_shows_a_factor(field):
    first, second = (norm(*dense_pair(field, degree), 2) for degree in (3, 5))
    shown = factor_shown(first * second)
    assert any(shown.equals(monic(factor)) for factor in (first, second))


@pytest.mark.parametrize("field", FINITE, ids=str)
def test_dense_squares(field):
    A, B = dense_pair(field, 6)
    with pytest.raises(ValueError, match="repeated factor"):
        PlaneCurve(A**2 * B)


@pytest.mark.parametrize(("field", "n"), [(GF(256, "a"), 10), (GF(3**11, "a"), 15)], ids=["2", "3"])
@pytest.mark.parametrize("axis", [0, 1])
def test_products_with_residues_that_are_not_constant(field, n, axis):
    x, y = PolynomialRing(field, "x,y").gens()
    f = (x**n + y**n + x * y + 1) * (x ** (n - 1) * y + y**3 + x + field.gen()) * y**axis
    shown = factor_shown(f)
    assert 0 < shown.degree < f.degree() and shown.to_sage(f.parent()).divides(f)


@pytest.mark.parametrize(("field", "n"), [(GF(256, "a"), 8), (GF(3**11, "a"), 9)], ids=["2", "3"])
def test_norms_with_residues_that_are_not_constant(field, n):
    x, y = PolynomialRing(field, "x,y").gens()
    with pytest.raises(SplittingError) as caught:
        irreducible_model(monic(norm(y**n + y + x ** (n + 1), x * y + 1, 2)))
    assert caught.value.degree == 2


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


@pytest.mark.parametrize("field", NUMBER_FIELDS, ids=str)
def test_unlucky_primes(field):
    unlucky = prod(reduction.prime for reduction in islice(integers_of(arithmetic(field)).reductions(), 3))
    x, y = PolynomialRing(field, "x,y").gens()
    A, B = dense_pair(field, 3)
    # Modulo the first primes these split, are squares, or get a vertical component.
    assert PlaneCurve(A**2 - 2 * B**2 + unlucky).genus() == 10
    assert PlaneCurve((x + 1) * (y + 1) + unlucky).genus() == 0
    assert PlaneCurve((x + 1) * (y**2 + x**3 + 2) + unlucky).genus() == 2
    with pytest.raises(ValueError, match="of degree 2"):
        PlaneCurve(A**2 - unlucky * B**2)
    # Here branch points meet, or go to infinity, and the genus drops. The node keeps it below Baker's bound.
    for root in [1 + unlucky, 1 / field(unlucky)]:
        C = PlaneCurve((y - x) ** 2 - (x - 2) ** 2 * (x - 1) * (x - root) * (x**3 + field.gen() + 1))
        assert C.genus() == 2 and C.adjunction_divisor().degree() == 2 * (15 - 2)
    assert PlaneCurve((y + x + 1) ** 2 - (unlucky * x + 1) * (x**4 + 3) * (x - 2) ** 2 - unlucky * x**7).genus() == 3
    f = (y + x**4) ** 2 - (unlucky * x + 1) * (x**4 + 3)
    assert PlaneCurve(f).genus() == 2


@pytest.mark.parametrize("seed", [*range(20), 471])
def test_theorems_on_curves_with_unlucky_primes(seed):
    stress.check_unlucky(seed)


@pytest.mark.parametrize("field", [GF(2), GF(4, "t"), GF(7), QQ, QuadraticField(5, "a")], ids=str)
@pytest.mark.parametrize("conjugates", [2, 3])
def test_the_factor_in_a_refusal_divides_the_equation(field, conjugates):
    x, y = PolynomialRing(field, "x,y").gens()
    for A, B in [(x, 1), (y + 1, x), (y + x**3 + 1, x + 1)]:
        f = norm(A, x.parent()(B), conjugates)
        with pytest.raises(ValueError, match=f"of degree {conjugates};") as caught:
            PlaneCurve(f)
        name, *texts = re.search(r"where (\w+)(.*) = 0 it has the factor (.*);", str(caught.value)).groups()
        ring = PolynomialRing(field, ["x", "y", name])
        minimal, factor = ring(name + texts[0]), ring(texts[1])
        assert minimal.univariate_polynomial().is_irreducible()
        product = minimal.resultant(factor, ring(name))
        assert product * f.lc() == ring(f) * product.lc()


@pytest.mark.parametrize("order", [2, 3, 4, 5, 101])
def test_against_sage_factoring(order):
    """Polynomials in powers of the variables, whose fibres leave many degrees possible."""
    field, rng = GF(order, "a"), random.Random(order)
    x, y = PolynomialRing(field, "x,y").gens()
    verdicts = set()
    for _ in range(40):
        u, v = (rng.choice([t, t**2, t**2 + t, t**3 - t]) for t in (x, y))
        f = (v**2 + element(field, rng) * u * v + element(field, rng) * u**2 + rng.randrange(2) * u) * rng.choice(
            [1, 1, y**2 + x * y + x**3]
        )
        # No curve of these has more than six conjugate components.
        counts = [sum(n for _, n in f.change_ring(field.extension(e, "b")).factor()) for e in (1, 2, 3)]
        try:
            verdict = "taken" if PlaneCurve(f) else ""
        except ValueError as error:
            verdict = "splits" if "splits" in str(error) else "factor"
        assert verdict == ("factor" if counts[0] > 1 else "splits" if max(counts) > 1 else "taken")
        verdicts.add(verdict)
    assert len(verdicts) == 3


def test_a_valid_curve_is_never_factored_over_a_number_field(monkeypatch):
    monkeypatch.setattr(
        "sage_hn.engine.riemann_roch.components.PolynomialRing", lambda *_: pytest.fail("it was factored")
    )
    assert PlaneCurve("x^150 + y^150 + 1", QQ).genus() == 149 * 148 // 2
    # The minimal polynomial of sqrt(x) + sqrt(x + 1) + sqrt(x + 2) has no irreducible fibre modulo a prime.
    x, y, u, v = PolynomialRing(QQ, "x,y,u,v").gens()
    f = ((y - u - v) ** 2 - x).resultant(u**2 - x - 1, u).resultant(v**2 - x - 2, v)
    assert PlaneCurve(QQ["x,y"](f)).genus() == 1


def test_an_irreducible_fibre_does_not_hide_a_factor():
    x, y = PolynomialRing(QQ, "x,y").gens()
    for factor in (x - 1, (x - 2) * (x - 3) * y + 1):
        assert factor_shown(factor * (y**5 + x)) is not None
