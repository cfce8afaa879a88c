"""The kernel's methods for long polynomials and large matrices, against plainer methods and Sage's libraries."""

import numpy as np
import pytest
from sage.all import GF, QQ, ZZ, NumberField, PolynomialRing, QuadraticField, matrix, set_random_seed
from sage_hn.engine.kernel.linear import echelon, matmul
from sage_hn.engine.kernel.transforms import PRIMES, integer_product
from sage_hn.engine.kernel.words import prime_words

from sage_hn import limits
from sage_hn.engine.algebra.fields import arithmetic
from sage_hn.engine.kernel import univariate

#: Orders, with a length at which every long method is at work.
LENGTHS = {2: 30000, 4: 30000, 256: 30000, 2**16: 12000, 101: 12000, 65521: 12000, 2**31 - 1: 12000, 2**62 - 57: 5000}
LENGTHS |= {729: 7000, 3**11: 4000, 2**40: 4000, 5**20: 500, 2**127 - 1: 1500, 2**70: 1500, 3**45: 400, 65521**5: 500}
X = PolynomialRing(QQ, "x").gen()
NUMBER_FIELDS = [QQ, NumberField(3 * X**3 - X / 2 + 1, "a"), QuadraticField(2, "a").extension(X**2 + 3, "b")]


def random_array(F, *shape):
    generator, size = np.random.default_rng(shape), int(np.prod(shape))
    if not F.order:
        numerators, denominators = generator.integers([[-9], [1]], [[9], [3]], (2, size * F.degree)).tolist()
        digits = F.prime.unbox(list(zip(numerators, denominators)))
    else:
        codes = generator.integers(0, min(F.characteristic, 2**62), size * F.degree)
        digits = F.prime.integers(codes if F.characteristic < 2**62 else codes.astype(object) ** 3)
    return F.from_digits(digits.reshape(size, F.degree)).reshape(shape)


def random_monic(F, degree):
    return np.concatenate([random_array(F, degree), F.ones(1)])


def plain_product(F, a, b):
    product = F.zeros(len(a) + len(b) - 1)
    for k in range(len(a)):
        product[k : k + len(b)] = F.add_multiple(product[k : k + len(b)], b, a[k : k + 1])
    return product


def plain_matmul(F, a, b):
    product = F.zeros((len(a), b.shape[1]))
    for k in range(len(b)):
        product = F.add(product, F.multiply(b[k : k + 1].repeat(len(a), axis=0), a[:, k : k + 1]))
    return product


@pytest.mark.parametrize("instructions", prime_words(PRIMES[0]).instruction_sets())
def test_transforms_give_products_of_integers(instructions):
    for n, m, top in [(1, 1, 1), (100, 157, 2**62), (100, 158, 2**32), (5000, 4000, 2**20)]:
        a, b = np.random.default_rng(n).integers(0, top + 1, n, np.uint64), np.full(m, top, np.uint64)
        digits = integer_product(a, b, n + m - 1, min(n, m) * top**2, instructions).astype(object)
        total = sum(row * int(np.prod(PRIMES[:j], dtype=object)) for j, row in enumerate(digits))
        assert total.tolist() == (ZZ["t"](a.tolist()) * ZZ["t"](b.tolist())).padded_list(n + m - 1)


@pytest.mark.parametrize("q", LENGTHS)
def test_long_products(q):
    F, size = arithmetic(GF(q, "a")), LENGTHS[q] // 2
    sparse = F.zeros(size)
    sparse[::37] = F.constants[1:2]
    largest = F.from_codes(np.array([q - 1], object)).repeat(size // 2)
    pairs = [
        (random_array(F, n), random_array(F, m)) for n, m in [(size, size + 1), (17, size), (size // 6, size), (70, 65)]
    ]
    for a, b in [*pairs, (sparse, pairs[0][1]), (largest, largest)]:
        expected = np.concatenate([plain_product(F, a, b), F.zeros(3)])
        for length in [len(b) // 2, len(b), len(b) + len(a) // 2, len(expected)]:
            assert np.array_equal(univariate.convolve(F, a, b, length), expected[:length])


@pytest.mark.parametrize("q", LENGTHS)
def test_long_quotients_and_gcds(q):
    F, size = arithmetic(GF(q, "a")), LENGTHS[q]
    # Running Euclid's algorithm backwards makes a pair whose gcd is known, with quotients of uneven degrees.
    common = random_monic(F, size // 7)
    a, b = common, F.zeros(0)
    for degree in [1, 2, size // 3, *[1, 1, 3, size // 50] * 30, size // 9, 1]:
        quotient = F.negative(random_monic(F, degree))
        a, b, rest = univariate.subtract(F, univariate.multiply(F, quotient, a), F.negative(b)), a, b
    assert np.array_equal(univariate.gcd(F, a, b), common) and np.array_equal(univariate.gcd(F, b, a), common)
    for divisor in [b, F.negative(random_monic(F, size // 2))]:
        quotient, rest = univariate.divide(F, a, divisor)
        assert len(rest) < len(divisor)
        assert np.array_equal(univariate.subtract(F, a, univariate.multiply(F, quotient, divisor)), rest)
    a, b = univariate.divide(F, a, common)[0], univariate.divide(F, b, common)[0]
    one = univariate.divide(F, univariate.multiply(F, univariate.inverse_modulo(F, b, a), b), a)[1]
    assert np.array_equal(one, F.ones(1))


@pytest.mark.parametrize(
    "q", [2, 256, 1024, 101, 65521, 2**30 - 35, 2**31 - 1, 2**61 - 1, 729, 5**10, 2**127 - 1, 3**45]
)
def test_large_matrices(q, monkeypatch):
    F = arithmetic(GF(q, "a"))
    rows, rank, columns = (200, 150, 2100 if F.cost < 0.1 else 210) if F.cost < 5 else (70, 30, 40)
    # The reduced form is made first, and its rows are then mixed, and repeated.
    pivots = sorted(np.random.default_rng(0).choice(np.arange(1, columns), rank, replace=False).tolist())
    reduced = random_array(F, rank, columns)
    reduced[np.arange(columns) < np.array(pivots)[:, None]] = F.zeros(1)
    reduced[:, pivots] = F.identity(rank)
    mixing = np.concatenate([F.zeros((3, rank)), random_array(F, rows - rank - 3, rank), F.identity(rank)[::-1]])
    mixing[3] = F.constants[1:2]
    mixed = plain_matmul(F, mixing, reduced)
    for threads in (1, 3):
        monkeypatch.setattr(limits, "threads", threads)
        assert np.array_equal(matmul(F, mixing, reduced), mixed)
        assert np.array_equal(matmul(F, reduced.T, mixing[:5].T), mixed[:5].T)
        found = echelon(F, mixed)
        assert np.array_equal(found[0], reduced) and found[1] == pivots
    assert echelon(F, F.zeros((rows, 3)))[0].shape == (0, 3)


@pytest.mark.parametrize("p", [32771, 2**30 - 35, 2**31 - 1])
def test_long_sums_of_the_largest_products(p):
    for name in prime_words(p).instruction_sets():
        F = type(prime_words(p))(GF(p), instructions=name)
        a, b = F.constants[1:2].repeat(300)[None], F.constants[1:2].repeat(300 * 91).reshape(300, 91)
        assert matmul(F, a, b).tolist() == [[300] * 91]


@pytest.mark.parametrize("k", NUMBER_FIELDS, ids=["QQ", "cubic", "relative"])
def test_number_fields(k):
    set_random_seed(0)
    F, R = arithmetic(k), PolynomialRing(k, "t")
    a, b = random_monic(F, 30), random_monic(F, 41)
    assert F.box(univariate.convolve(F, a, b, 60)) == (R(F.box(a)) * R(F.box(b))).list()[:60]
    size = 8 * F.degree + 1 if k.is_absolute() else 10
    left, right = random_array(F, size, size), random_array(F, size, size + 1)
    assert F.box(matmul(F, left, right)) == (matrix(k, left.tolist()) * matrix(k, right.tolist())).list()
    low = matmul(F, random_array(F, 8 * F.degree + 1, 4), random_array(F, 4, 8 * F.degree + 9))
    low[:, 1] = low[:, 0]
    expected = matrix(k, low.tolist()).echelon_form()
    reduced, pivots = echelon(F, low)
    assert F.box(reduced) == expected[:4].list() and tuple(pivots) == expected.pivots()
