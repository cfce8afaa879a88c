"""The engine of k[x]-modules, against Sage's polynomials and dense linear algebra."""

import random

import numpy as np
import pytest
from sage.all import GF, QQ, PolynomialRing, matrix, previous_prime, set_random_seed

from sage_hn.engine.algebra import modules, polynomial_matrices
from sage_hn.engine.algebra.extensions import Extension, adjoin_root
from sage_hn.engine.algebra.fields import arithmetic
from sage_hn.engine.algebra.lifting import FIRST_MODULUS
from sage_hn.engine.algebra.modules import reduced_basis, vanishing
from sage_hn.engine.algebra.polynomial_matrices import product, series_quotient, translated

FIELDS = [GF(2), GF(9, "a"), GF(65521), GF(2**70, "a"), QQ]


@pytest.fixture(params=[False, True], ids=["short", "long"])
def thresholds(request, monkeypatch):
    """Makes small inputs take the routes of long ones too."""
    if request.param:
        monkeypatch.setattr(polynomial_matrices, "SHORT", 2)
        monkeypatch.setattr(polynomial_matrices, "FEW_PRODUCTS", 0)
        monkeypatch.setattr(polynomial_matrices, "CALL_COST", -np.inf)
        monkeypatch.setattr(modules, "AT_ONCE", 3)


def random_array(F, *shape):
    return F.unbox([F.field.random_element() for _ in range(int(np.prod(shape)))]).reshape(shape)


def boxed(F, array):
    ring = PolynomialRing(F.field, "x")
    return matrix(ring, [[ring(F.box(entry)) for entry in row.T] for row in array])


@pytest.mark.parametrize("k", FIELDS, ids=str)
def test_products_translations_and_quotients(k, thresholds):
    set_random_seed(1)
    F = arithmetic(k)
    a, b, c = random_array(F, 2, 9, 3), random_array(F, 3, 5, 3), F.unbox([k.gen() + 2])
    b[:, 0] = F.identity(3)[::-1]
    x = boxed(F, a).base_ring().gen()
    assert boxed(F, product(F, a, b)) == boxed(F, a) * boxed(F, b)
    assert boxed(F, product(F, a, b, 6)) == (boxed(F, a) * boxed(F, b)).apply_map(lambda f: f.truncate(6))
    assert boxed(F, translated(F, a, c, 7)) == boxed(F, a).apply_map(lambda f: f(x + F.box(c)[0]).truncate(7))
    assert boxed(F, series_quotient(F, product(F, a, b, 9), b)) == boxed(F, a)


@pytest.mark.parametrize("k", FIELDS, ids=str)
@pytest.mark.parametrize("seed", range(3))
def test_bases_meet_the_conditions_are_reduced_and_have_the_least_orders(k, seed, thresholds):
    set_random_seed(seed)
    F, rng = arithmetic(k), random.Random(seed)
    rank, step = rng.randint(1, 4), rng.randint(1, 3)
    orders = np.array([rng.randint(-6, 6) for _ in range(rank)])
    quadratic = next(f for f in (k["x"]([k.random_element(), 1, 1]) for _ in range(99)) if f.is_irreducible())
    branches = []
    for extension in [Extension(F), Extension(F), adjoin_root(F, F.unbox(quadratic.list()))[0]][: 1 + seed % 3]:
        K, length = extension.top, rng.randint(1, 9)
        local = random_array(K, length)
        local[: rng.randint(1, 3)] = K.zeros(1)
        local[4 if seed % 2 else length :] = K.zeros(1)
        branches.append((extension, random_array(K, 1), random_array(K, rank, length), local))
    basis, found = reduced_basis(F, [vanishing(*branch) for branch in branches], orders, step)

    def image(row):
        entries = []
        for extension, node, series, local in branches:
            K = extension.top
            ring = K.field["t"]
            x = ring(K.box(local)) + K.box(node)[0]
            values = [ring(K.box(extension.embed(F.unbox(f.list()))))(x) for f in row]
            total = sum(value * ring(K.box(s)) for value, s in zip(values, series))
            entries += F.box(extension.coordinates(K.unbox(total.truncate(len(local)).padded_list(len(local)))))
        return entries

    rows = boxed(F, basis)
    for i, row in enumerate(rows):
        assert not any(image(row))
        assert max((orders[j] + step * f.degree(), j) for j, f in enumerate(row) if f) == (found[i], i)
    x, degree = rows.base_ring().gen(), int((found - orders).sum()) // step
    units = [x**n * unit for unit in rows.parent().one() for n in range(degree + 1)]
    assert matrix(k, [image(row) for row in units]).rank() == degree


@pytest.mark.parametrize("k", [GF(9, "a"), GF(65521)], ids=str)
def test_many_nodes(k, thresholds, monkeypatch):
    monkeypatch.setattr(modules, "TABLE_ENTRIES", 20)
    set_random_seed(1)
    F, orders = arithmetic(k), np.array([0, 2, -1])
    nodes, values = random_array(F, 40), random_array(F, 3, 1, 40)
    basis, found = reduced_basis(F, [modules.Conditions(Extension(F), nodes, values)], orders)
    rows, columns = boxed(F, basis), list(zip(F.box(nodes), boxed(F, values).change_ring(k).columns()))
    assert not any(rows(node) * column for node, column in columns)
    images = matrix([[node**n * column[j] for node, column in columns] for n in range(40) for j in range(3)])
    assert rows.det().degree() == (found - orders).sum() == images.rank()


def test_an_unlucky_prime_is_found_out():
    F, p = arithmetic(QQ), previous_prime(FIRST_MODULUS)
    # Modulo the first prime, the series p + p t is zero and imposes nothing.
    conditions = vanishing(Extension(F), F.zeros(1), F.unbox([p, p])[None, :], F.unbox([0, 1]))
    basis, orders = reduced_basis(F, [conditions], np.zeros(1, int))
    assert (F.box(basis), orders.tolist()) == ([0, 0, 1], [2])
