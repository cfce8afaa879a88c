"""Places of high degree, and the long products and large matrices under everything else."""

from contextlib import contextmanager

import numpy as np
from sage.all import GF, PolynomialRing, set_random_seed
from sage_hn.engine.kernel.linear import echelon, matmul

from benchmarks.subjects import Case
from benchmarks.subjects.spaces import dense
from benchmarks.systems.common import timed
from sage_hn import PlaneCurve, catalog, limits
from sage_hn.engine.algebra.fields import arithmetic
from sage_hn.engine.kernel import univariate

TITLE = "Places, polynomials and matrices over finite fields"


@contextmanager
def bounded_threads(count):
    usual, limits.threads = limits.threads, count
    try:
        yield
    finally:
        limits.threads = usual


def listed_places():
    f = catalog.modular_x1(42, GF(5))
    with timed():
        places = PlaneCurve(f).places(8)
    assert len(places) == 48708


def drawn_place():
    f = dense(65521, 10)
    set_random_seed(0)
    with timed():
        place = PlaneCurve(f).random_place(300)
    assert place.degree() == 300


def random_array(F, *shape):
    return F.from_codes(np.random.default_rng(shape).integers(1, F.order, shape))


def long_product(q, terms):
    F = arithmetic(GF(q, "a"))
    a, b, point = random_array(F, terms), random_array(F, terms + 1), random_array(F, 1)
    with timed():
        product = univariate.multiply(F, a, b)
    values = [matmul(F, f[None], F.powers(point, len(f))) for f in (a, b, product)]
    assert F.multiply(*values[:2]) == values[2]


def sages_long_product(q, terms):
    F = arithmetic(GF(q, "a"))
    a, b = (PolynomialRing(F.field, "t")(F.box(random_array(F, n))) for n in (terms, terms + 1))
    with timed():
        product = a * b
    assert product.degree() == 2 * terms - 1


def elimination(q, rows, columns):
    F = arithmetic(GF(q, "a"))
    a = random_array(F, rows, columns)
    for threads in (1, 2):
        with bounded_threads(threads), timed():
            reduced, pivots = echelon(F, a)
        assert np.array_equal(matmul(F, a[:8, pivots], reduced), a[:8])


def cases(rows):
    yield Case("places-8", listed_places, (), {"The 48,708 places of degree 8 on X1(42) over GF(5)": 5})
    yield Case("random-place", drawn_place, (), {"A place of degree 300, on a curve of degree 10 over GF(65521)": 3})
    for name, q in {"GF(65521)": 65521, "GF(2^31 - 1)": 2**31 - 1, "GF(256)": 256}.items():
        stages = {f"A product of 10^5 terms by 10^5 over {name}": None}
        yield Case(f"product-{q}", long_product, (q, 10**5), stages, rivals={"Sage": sages_long_product})
        stages = {f"Echelon form, 2048 x 4096 over {name}, {threads}": None for threads in ("1 thread", "2 threads")}
        yield Case(f"echelon-{q}", elimination, (q, 2048, 4096), stages)
