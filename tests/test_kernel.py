"""The kernel against Sage's own arithmetic, in every layout and instruction set."""

import random
import re
from itertools import cycle
from pathlib import Path

import numpy as np
import pytest
from sage.all import GF, QQ, PolynomialRing, PowerSeriesRing, QuadraticField, matrix, next_prime, set_random_seed
from sage_hn.engine.kernel.linear import echelon, kernel, matmul
from sage_hn.engine.kernel.roots import roots
from sage_hn.engine.kernel.series import Series, substitute
from sage_hn.engine.kernel.wide import finite_arithmetic
from sage_hn.engine.kernel.words import WordArithmetic

from sage_hn.engine.algebra import matrices
from sage_hn.engine.algebra.elimination import eliminant, gcd
from sage_hn.engine.algebra.extensions import adjoin_root, extension_of_degree
from sage_hn.engine.algebra.factoring import distinct_roots, irreducible_factors
from sage_hn.engine.algebra.fields import arithmetic, digits, from_digits, from_keys, keys
from sage_hn.engine.algebra.polynomials import Polynomial
from sage_hn.engine.kernel import univariate

PRIMES = [3, 101, 32749, 32771, 65521, 2**30 - 35, 2**30 + 3, 2**31 - 1, 2**61 - 1, 2**62 - 57]
ORDERS = [2**e for e in range(1, 11)] + PRIMES + [9, 25, 81, 127**2, 729, 3**7, 3**10, 251**2, 3**11]
ORDERS += [2**13, 2**16, 2**17, 2**32, 2**61, 3**39, 65521**3, 1009**4, (2**31 - 1) ** 2]
# Past a word: limbs, some with one bit to spare or none; then digits.
ORDERS += [2**62, 2**70, 2**300, 2**127, 2**128, 2**63 - 25, 2**127 - 1, 2**64 - 59, 2**255 - 19, 2**521 - 1]
ORDERS += [3**45, 65521**70, (2**61 - 1) ** 2, (2**89 - 1) ** 3]
# The generator of these two is not primitive.
FINITE_FIELDS = [GF(q, "a") for q in ORDERS] + [GF(16, "a", modulus=[1, 1, 1, 1, 1]), GF(9, "a", modulus=[1, 0, 1])]
FIELDS = [GF(q, "a") for q in [2, 8, 9, 1009, 2**61 - 1, 2**33, 2**70, 3**45, next_prime(2**70)]]
FIELDS += [QQ, QuadraticField(5, "a")]
LENGTHS = [0, 1, 2, 3, 7, 8, 15, 16, 17, 31, 32, 33, 63, 65, 129, 301, 1100]


@pytest.fixture(autouse=True)
def seeded():
    set_random_seed(0)
    random.seed(0)


def elements(k, n):
    return [random.choice([k.zero(), k.one(), -k.one()]) if i % 3 == 0 else k.random_element() for i in range(n)]


def contexts(k):
    F = finite_arithmetic(k)
    yield F
    for name in F.instruction_sets()[:-1] if hasattr(F, "instructions") else []:
        yield type(F)(k, instructions=name)
    if k.degree() > 1 and k.order() <= 2**20:
        yield WordArithmetic(k, table_order=0)


@pytest.mark.parametrize("k", FINITE_FIELDS, ids=str)
def test_vector_operations(k):
    lengths = LENGTHS if k.order() < 2**62 else LENGTHS[:6]
    cases = [(elements(k, n), elements(k, n), c) for n, c in zip(lengths, cycle(elements(k, 3)[::-1]))]
    cases += [([-k.one()] * 99, [-k.one()] * 99, c) for c in (k.zero(), -k.one())]
    for F in contexts(k):
        for a, b, c in cases:
            u, v, scalar = F.unbox(a), F.unbox(b), F.unbox([c])
            assert F.box(u) == a
            assert F.box(F.add_multiple(u, v, scalar)) == [x + c * y for x, y in zip(a, b)]
            assert F.box(F.multiply(u, scalar)) == [c * x for x in a]
            assert F.box(F.multiply(u, v)) == [x * y for x, y in zip(a, b)]
            assert F.box(matmul(F, u[None, :], v[:, None])) == [sum((x * y for x, y in zip(a, b)), k.zero())]
        units = [x for x in cases[5][0] if x]
        assert F.box(F.inverse(F.unbox(units))) == [1 / x for x in units]
        rows = F.digits(F.unbox(units))
        assert F.prime.codes(rows).tolist() == [x.polynomial().padded_list(k.degree()) for x in units]
        assert F.box(F.from_digits(rows)) == units == F.box(F.from_codes(F.codes(F.unbox(units))))
        assert F.box(F.integers(np.array([-(2**62), -1, 0, 300]))) == [k(-(2**62)), k(-1), 0, k(300)]


@pytest.mark.parametrize("e", range(1, 9))
def test_all_products_of_bytes(e):
    k = GF(2**e, "a")
    expected = [x * y for x in k for y in k]
    for name in WordArithmetic(k).instruction_sets():
        F = WordArithmetic(k, instructions=name)
        everything = F.unbox(list(k))
        assert F.box(F.multiply(everything.repeat(2**e), np.tile(everything, 2**e))) == expected
        assert F.box(np.array([F.multiply(everything, everything[i : i + 1]) for i in range(2**e)])) == expected


@pytest.mark.parametrize("k", [*(GF(2**e, "a") for e in range(1, 18)), GF(8, "a", None, None, "ntl"), GF(9)], ids=str)
@pytest.mark.parametrize("few", [0, 1000])
def test_sage_matrices(k, few, monkeypatch):
    monkeypatch.setattr(matrices, "BLOCK_ENTRIES", 100)
    monkeypatch.setattr(matrices, "BLOCK_SIDE", 40)
    monkeypatch.setattr(matrices, "FEW_ENTRIES", few)
    F = arithmetic(k)
    for rows, columns in [(0, 3), (3, 0), (1, 1), (5, 37), (2, 131), (70, 1)]:
        entries = elements(k, rows * columns)
        M, expected = (
            matrices.sage_matrix(F, F.unbox(entries).reshape(rows, columns)),
            matrix(k, rows, columns, entries),
        )
        assert M.parent() is expected.parent() and M.list() == entries and M.rank() == expected.rank()


@pytest.mark.parametrize("kind, version", [("mod2", 2), ("gf2e", 0)])
def test_sage_matrices_without_an_unpickler(kind, version, monkeypatch):
    monkeypatch.delattr(f"sage.matrix.matrix_{kind}_dense.unpickle_matrix_{kind}_dense_v{version}")
    for k in GF(2), GF(16, "a"):
        F, entries = arithmetic(k), elements(k, 70 * 80)
        assert matrices.sage_matrix(F, F.unbox(entries).reshape(70, 80)) == matrix(k, 70, 80, entries)


def test_arrays_of_another_layout_are_refused():
    with pytest.raises(TypeError, match="not an array over"):
        arithmetic(GF(4)).negative(np.zeros(3, np.uint64))


@pytest.mark.parametrize("k", FIELDS, ids=str)
def test_linear_algebra(k):
    F = arithmetic(k)
    for rows, inner, columns in [(1, 1, 1), (3, 2, 9), (14, 10, 17), (12, 11, 5)]:
        A, B = (
            matrix(k, rows, inner, elements(k, rows * inner)),
            matrix(k, inner, columns, elements(k, inner * columns)),
        )
        product = matmul(F, F.unbox(A.list()).reshape(rows, inner), F.unbox(B.list()).reshape(inner, columns))
        M = A * B
        reduced, pivots = echelon(F, product)
        assert F.box(product) == M.list()
        assert (F.box(reduced), tuple(pivots)) == (M.echelon_form()[: M.rank()].list(), M.pivots())
        null = matrix(k, columns - M.rank(), columns, F.box(kernel(F, product)))
        assert null.rank() == null.nrows() and not M * null.T


@pytest.mark.parametrize("k", FIELDS, ids=str)
def test_polynomials_in_one_variable(k):
    F, R = arithmetic(k), PolynomialRing(k, "t")
    a, b, c = (R([*elements(k, n), 1]) for n in (17, 14, 3))
    u, v = F.unbox((a * c).list()), F.unbox((b * c).list())
    assert R(F.box(univariate.multiply(F, u, v))) == a * b * c * c
    assert tuple(R(F.box(part)) for part in univariate.divide(F, u, v)) == (a * c).quo_rem(b * c)
    assert R(F.box(univariate.gcd(F, u, v))) == (a * c).gcd(b * c)
    f = c**2 * R([*elements(k, 5), 1]) * R([0, -1, 1]) ** 3
    assert sorted(R(F.box(p)) for p in irreducible_factors(F, F.unbox(f.list()))) == sorted(p for p, _ in f.factor())


@pytest.mark.parametrize("q", [4, 9, 256, 625, 2**13, 3**11, 2**40])
def test_factors_over_fields_with_tables(q):
    k = GF(q, "a")
    F, R = arithmetic(k), PolynomialRing(k, "t")
    pool = [f for degree in [1, 2, 2, 3, 3, 3] * 5 + [30, 40] for f, _ in R.random_element(degree).factor()]
    for chosen in [pool, pool[-1:], pool[-2:] * 2, random.sample(pool, 9) * k.characteristic()]:
        found = irreducible_factors(F, F.unbox(R.prod(chosen).list()))
        assert sorted(R(F.box(f)) for f in found) == sorted(set(chosen))


@pytest.mark.parametrize("q", [2, 3, 4, 9, 256, 1009, 2**21, 2**61 - 1])
def test_roots(q):
    k = GF(q, "a")
    F, R = arithmetic(k), PolynomialRing(k, "t")
    polynomials = [R.random_element(n % 5) * R.prod(R.gen() - c for c in elements(k, n // 5)) for n in range(40)]
    rows, found = roots(F, np.array([F.unbox(f.padded_list(13)) for f in polynomials]))
    for i, f in enumerate(polynomials):
        assert sorted(F.box(found[rows == i])) == sorted(f.roots(multiplicities=False))


@pytest.mark.parametrize("k", FIELDS, ids=str)
def test_series_know_their_precision(k):
    F, S = arithmetic(k), PowerSeriesRing(k, "t")
    a, b = [1, *elements(k, 19)], [0, 0, 1, *elements(k, 15)]
    x, y = Series(F, F.unbox(a)), Series(F, F.unbox(b))
    assert F.box(x.inverse().unit) == (1 / S(a, 20)).padded_list(20)
    f = PolynomialRing(k, "x,y")({(5, 0): 1, (0, 0): -1, (1, 3): 1, (0, 1): 1})
    value = substitute(Polynomial.from_dict(F, f.dict()).terms, x, y, 30)
    assert value.precision == 18
    assert F.box(value.window(0, 18)) == f(S(a, 20), S(b, 18)).padded_list(18)
    with pytest.raises(ArithmeticError):
        value.window(0, 19)


@pytest.mark.parametrize("k", [GF(2), GF(9, "a"), GF(1009), QQ], ids=str)
def test_polynomials_in_two_variables(k):
    F, R = arithmetic(k), PolynomialRing(k, "x,y")
    x, y = R.gens()
    for n in range(12):
        a, b, c = (R.random_element(d, 9) + y**d + x**2 for d in (3 + n % 4, 4, 3))
        u, v, w = (Polynomial.from_dict(F, f.dict()) for f in (a, b, c))
        assert (u * v - w).to_sage(R) == a * b - c
        quotient, remainder = divmod(u * v, w)
        assert (quotient * w + remainder).to_sage(R) == a * b and not (u * w) % w
        assert gcd(u * w, v * w).to_sage(R) // (a * c).gcd(b * c) in k
        assert u.shifted(F.ones(1), 99).to_sage(R) == a(x, y + 1)
        if a.gcd(b) == 1:
            in_x = sum(c * x**i for i, c in enumerate(F.box(eliminant(u, v).in_x)))
            assert in_x and in_x in R.ideal(a, b) and eliminant(u, v).for_y.to_sage(R) in R.ideal(a, b)


@pytest.mark.parametrize("k", FIELDS, ids=str)
def test_towers_of_symbolic_extensions(k):
    F = arithmetic(k)
    for degree in [2, 3] if k.is_finite() else [2]:
        R = PolynomialRing(F.field, "t")
        phi = next(f for _ in range(999) if (f := R([*elements(F.field, degree + 1)[1:], 1])).is_irreducible())
        extension, root = adjoin_root(F, F.unbox(phi.list()))
        K = extension.top

        def embed(values, F=F, K=K, extension=extension):
            return K.box(extension.embed(F.unbox(values)))

        a, b = F.field.random_element(), F.field.random_element()
        (alpha,), (image_a, image_b, image_ab) = K.box(root), embed([a, b, a * b])
        assert extension.degree == degree and image_a * image_b == image_ab
        assert sum(c * alpha**i for i, c in enumerate(embed(phi.list()))) == 0
        assert F.box(extension.trace(root)) == [-phi[degree - 1]]
        assert F.box(extension.coordinates(K.unbox([image_a]))) == [a] + [0] * (degree - 1)
        assert K.box(from_keys(K, keys(K, root))) == K.box(from_digits(K, digits(K, root))) == [alpha]
        F = K


@pytest.mark.parametrize("q, degree", [(2, 1), (2, 70), (4, 3), (9, 2), (9, 25), (65521, 5), (2**89 - 1, 2)])
def test_extensions_of_a_given_degree(q, degree):
    k = GF(q, "a")
    F, a, b = arithmetic(k), k.random_element(), k.random_element()
    extension = extension_of_degree(F, degree)
    K = extension.top
    images = extension.embed(F.unbox([a, b, a * b, a + b]))
    u, v, product, total = K.box(images)
    assert K.field.order() == q**degree and (u * v, u + v) == (product, total)
    assert F.box(extension.coordinates(images)[:, 0]) == [a, b, a * b, a + b]
    t, chosen = PolynomialRing(K.field, "t").gen(), K.box(from_keys(K, [0, 1, K.order - 1]))
    polynomial = K.unbox(((t - chosen[2]) ** 2 * (t - 1) * t).list())
    assert K.box(distinct_roots(K, polynomial)) == chosen[: K.order] and not len(distinct_roots(K, K.ones(1)))


def test_the_kernel_imports_only_from_lower_layers():
    # import-linter does not read Cython.
    sources = (Path(__file__).parent.parent / "sage_hn" / "engine" / "kernel").glob("*.p[xy][xd]")
    pattern = r"sage_hn(?:\.engine)?(?:\.| import )(\w+)"
    imported = {name for path in sources for name in re.findall(pattern, path.read_text())}
    assert {"kernel"} <= imported <= {"kernel", "support", "limits", "saving"}
