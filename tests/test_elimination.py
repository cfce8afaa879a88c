"""Resultants, gcds and lifting, against PARI's determinants and against products made on purpose."""

import random
from itertools import islice
from math import prod

import numpy as np
import pytest
from sage.all import GF, QQ, NumberField, PolynomialRing, QuadraticField, matrix, polygen

from sage_hn import limits
from sage_hn.engine.algebra import polynomials
from sage_hn.engine.algebra.elimination import eliminant, gcd, resultant
from sage_hn.engine.algebra.fields import arithmetic
from sage_hn.engine.algebra.lifting import integers_of, lifts
from sage_hn.engine.algebra.polynomials import Polynomial
from sage_hn.engine.algebra.resultants import subresultants

T = polygen(QQ)
NUMBER_FIELDS = [
    QQ,
    NumberField(2 * T**3 - T + 3, "a"),
    QuadraticField(2, "b").extension(T**2 - 3, "a"),
    # Hardly a prime splits here.
    NumberField(T**8 - T - 1, "a"),
]
FIELDS = [GF(2), GF(3), GF(4, "a"), GF(9, "a"), GF(65521), GF(2**89 - 1), *NUMBER_FIELDS]
every_field = pytest.mark.parametrize("k", FIELDS, ids=lambda k: str(k)[:48])


def element(k, rng):
    if k.is_finite():
        return sum(rng.randrange(k.characteristic()) * k.gen() ** i for i in range(k.degree()))
    return QQ((rng.randint(-9, 9), rng.randint(1, 3))) + rng.randint(-2, 2) * k.gen()


def drawn(k, rng, width, height, share=1.0):
    """A polynomial of this degree in y."""
    x, y = PolynomialRing(k, "x,y").gens()
    terms = [(i, j) for i in range(width + 1) for j in range(height) if rng.random() < share]
    leading = x ** rng.randint(0, width) - rng.randint(0, 1) * x ** (width + 1)
    return x.parent()({term: element(k, rng) for term in terms}) + leading * y**height


def unboxed(f):
    return Polynomial.from_dict(arithmetic(f.base_ring()), f.dict())


def subresultant(f, g, j):
    """The coefficients of S_j, as minors of Sylvester's matrix."""
    ring = PolynomialRing(f.base_ring(), "x")
    a, b = ([ring(h.F.box(row)) for row in h.dense()[::-1]] for h in map(unboxed, (f, g)))
    n, m = len(a) - 1, len(b) - 1
    rows = [[0] * i + c + [0] * (count - 1 - i) for c, count in [(a, m - j), (b, n - j)] for i in range(count)]
    minors = [matrix(ring, [[*row[: len(rows) - 1], row[-1 - i]] for row in rows]) for i in range(j + 1)]
    return [(-1) ** len(rows) * minor.charpoly(algorithm="df")[0] for minor in minors]


@every_field
def test_subresultants_are_the_minors_of_sylvester(k):
    rng, F, ring = random.Random(1), arithmetic(k), PolynomialRing(k, "x")
    shapes = [(2, 2), (3, 2), (4, 3), (4, 4), (5, 2), (5, 3)] if F.order or F.rational else [(3, 2)]
    for n, m in shapes:
        for share in [1, 0.3]:
            f, g = drawn(k, rng, 2, n, share), drawn(k, rng, 1, m, share)
            found = [ring(F.box(row)) for row in subresultants(F, unboxed(f).dense(), unboxed(g).dense())]
            assert found == subresultant(f, g, 0) + subresultant(f, g, 1)


@pytest.mark.parametrize("k", [GF(2), GF(7), QQ], ids=str)
def test_resultants_of_dense_and_sparse_polynomials(k):
    rng, F = random.Random(2), arithmetic(k)
    x, y = PolynomialRing(k, "x,y").gens()
    for _ in range(60):
        f, g = (drawn(k, rng, 3, rng.randint(0, 9), rng.choice([1, 0.2, 0.05])) for _ in range(2))
        f *= rng.choice([1, 1, x**3, y, g])
        found = sum(c * x**i for i, c in enumerate(F.box(resultant(unboxed(f), unboxed(g)))))
        assert found == (f.resultant(g, y) if f.degree(y) or g.degree(y) else 1)
        assert (eliminant(unboxed(f), unboxed(g)) is None) == (not found)


@every_field
def test_gcd_of_products(k):
    rng = random.Random(3)
    x, y = PolynomialRing(k, "x,y").gens()
    for common in [1 + 0 * x, x**2 + 1, drawn(k, rng, 2, 3), (x + 1) * drawn(k, rng, 3, 1)]:
        # These two are coprime, but their fibres at the small integers are not.
        f = y**5 + drawn(k, rng, 2, 3) * y + 1
        g = f + x**7 - x
        assert gcd(unboxed(f * common), unboxed(g * common)).equals(unboxed(common).monic())


@pytest.mark.parametrize("k", NUMBER_FIELDS[:2], ids=["QQ", "cubic"])
def test_gcd_past_unlucky_primes(k):
    unlucky = prod(reduction.prime for reduction in islice(integers_of(arithmetic(k)).reductions(), 3))
    x, y = PolynomialRing(k, "x,y").gens()
    f = y**2 + k.gen() * x + 1
    for common in [x * y + unlucky, unlucky * x * y + 1, x * y + unlucky + 1, y + x / unlucky]:
        assert gcd(unboxed(f * common), unboxed((f + unlucky) * common)).equals(unboxed(common).monic())


@pytest.mark.parametrize("k", NUMBER_FIELDS, ids=lambda k: str(k)[:48])
def test_lifting_an_inverse(k):
    F, rng = arithmetic(k), random.Random(4)
    elements = [element(k, rng) + 100 for _ in range(5)]
    proposals = lifts(F, [F.unbox(elements)], lambda K, image: ("shape", K.inverse(image)))
    assert ("shape", [1 / c for c in elements]) in ((shape, F.box(found)) for shape, found in islice(proposals, 3))


def test_threads_do_not_change_a_resultant(monkeypatch):
    rng = random.Random(5)
    f, g = (unboxed(drawn(GF(65521), rng, 20, 20)) for _ in range(2))
    results = []
    for threads in [1, 3]:
        monkeypatch.setattr(limits, "threads", threads)
        results.append(resultant(f, g))
    assert len(results[0]) > 800 and np.array_equal(*results)


@pytest.mark.parametrize("k", [GF(2), GF(9, "a"), GF(65521), QQ], ids=str)
def test_division_against_singular(k, monkeypatch):
    monkeypatch.setattr(polynomials, "LONG_POWER", 2)
    # Ours is the order by degree, and then by the power of y.
    F, R, rng = arithmetic(k), PolynomialRing(k, "x,y"), random.Random(0)
    ordered = PolynomialRing(k, "y,x", order="deglex")

    def drawn(degree, terms):
        exponents = [(i, j) for i in range(degree + 1) for j in range(degree + 1 - i)]
        return R({e: k.gen() ** rng.randrange(3) * rng.choice([1, -1]) for e in rng.sample(exponents, terms)})

    for n in range(40):
        f, members = drawn(rng.randint(3, 5), rng.randint(1, 10)), [drawn(16, terms) for terms in (1, 4, 60)]
        if n % 4 == 0:
            f, members = f + R.gen(0) ** 6, [g * R.gen(0) ** n for g in members]
        divisor, first, *others = (Polynomial.from_dict(F, g.dict()) for g in (f, *members))
        quotients, remainders = divmod(family := first.joined(*others), divisor)
        assert remainders.equals(family % divisor) and F.is_nonzero(remainders.coefficients).any(axis=1).all()
        for g, quotient, remainder in zip(members, quotients.members(), remainders.members()):
            assert remainder.to_sage(R) == R(ordered(g).reduce([ordered(f)])) == g - quotient.to_sage(R) * f
