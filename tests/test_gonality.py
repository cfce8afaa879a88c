"""Gonality against brute force, dimensions in bulk, and searches on executors."""

import random
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from itertools import count, takewhile

import numpy as np
import pytest
from sage.all import GF, QQ
from sage_hn.engine.kernel.roots import roots
from sage_hn.engine.kernel.split_parts import column_roots, count_roots

from sage_hn import PlaneCurve, limits
from sage_hn.engine.algebra.fields import arithmetic
from sage_hn.engine.arithmetic import fibres, pencil_search
from sage_hn.engine.arithmetic.pencil_search import PencilSearch
from tests.small_curves import other_model, small_curve
from tests.test_interrupts import interrupted


def effective(places, degree):
    """All the sums of these places that have this degree."""
    if not degree:
        yield 0
    for k, P in enumerate(places):
        if P.degree() <= degree:
            yield from (1 * P + D for D in effective(places[k:], degree - P.degree()))


def by_brute_force(C):
    places = []
    for d in count(1):
        places += C.places(d)
        if any(D.dimension() > 1 for D in effective(places, d)):
            return d
    return None


def dense_curve(q, degree, number):
    rng, k = random.Random(number), GF(q, "a")
    x, y = k["x,y"].gens()
    while True:
        monomials = [x**i * y**j for i in range(degree + 1) for j in range(degree + 1 - i) if i + j > 1]
        try:
            return PlaneCurve(sum(rng.choice(k.list()) * m for m in monomials))
        except ValueError:
            pass


CURVES = [
    *(lambda n=n: small_curve(n, (2, 3, 4), 0, 9) for n in range(12)),
    *(lambda n=n: dense_curve(2, 6, n) for n in range(4)),
    *(lambda n=n: dense_curve(4, 5, n) for n in range(2)),
    lambda: PlaneCurve("x^4 + y^4 + 1", GF(5)),
    lambda: PlaneCurve("y^2 = 2 x^6 + x^2 + 2", GF(3)),
    lambda: PlaneCurve("x^4 + x^2 y^2 + y^4 + x^2 y + x y^2 + x^2 + x y + y^2 + 1", GF(2)),
]


@pytest.mark.parametrize("number", range(len(CURVES)))
def test_gonality_equals_brute_force(number):
    C = CURVES[number]()
    d = by_brute_force(C)
    for curve in C, other_model(C):
        assert curve.gonality() == curve.gonal_map().divisor_of_poles().degree() == d
        assert [curve.has_function_of_degree_at_most(d + k) for k in (-1, 0, 1)] == [False, True, True]
    if C.genus() > 1:
        assert not any(PencilSearch(C._model, d - 1, None).divisors()) if d > 2 else True
        for cycle in PencilSearch(C._model, d, None).divisors():
            D = C.divisor_group()._divisor(cycle)
            assert D.degree() == d and D.dimension() > 1


@pytest.mark.parametrize("q", [3, 16, 25, 1009])
def test_roots_of_many_columns(q):
    F = arithmetic(GF(q, "a"))
    rows = F.from_codes(np.random.default_rng(q).integers(0, q, (700, 7)))
    rows[:, 0], rows[::3, 3:] = F.ones(1), F.zeros(1)
    expected = sorted(zip(*(part.tolist() for part in roots(F, rows))))
    assert sorted(zip(*(part.tolist() for part in column_roots(F, rows.T)))) == expected
    assert count_roots(F, rows.T) == len(expected)


def test_interrupts_spoil_nothing():
    def answers():
        return C.L_polynomial(), C.gonality(), C.gonal_map()

    C = dense_curve(13, 5, 0)
    expected = answers()
    C._model._kept.clear()
    delays = (0.002 * 1.5**k for k in count())
    assert len(list(takewhile(lambda seconds: interrupted(answers, seconds), delays))) > 1
    assert answers() == expected


def test_theorems_spare_the_search():
    assert PlaneCurve("y^16 + y = x^17", GF(256)).gonality() == 16
    assert other_model(PlaneCurve("y^2 = x^9 + x + 1", GF(2**61 - 1))).gonal_map().divisor_of_poles().degree() == 2


@pytest.mark.parametrize("number", range(8))
def test_dimensions(number):
    rng = random.Random(number)
    if number:
        C = small_curve(number, least=number % 3)
        places = C.places(1)[:3] + C.places(2)[:2] + C.places(3)[:1] + C.adjunction_divisor().support()
    else:
        C = PlaneCurve("y^3 = x^2 (x^3 + 1)", QQ)
        places = C.places_at_infinity() + C.function_field().gen().zeros()
    negative = [0, 0, places[0], 2 * places[-1]]
    divisors = [sum(rng.choices(places, k=rng.randint(1, 5))) - rng.choice(negative) for _ in range(40)]
    divisors = [
        C.divisor_group()(D) for D in [*sorted(divisors, key=str), 0, 10**30 * places[0], -(10**30) * places[0]]
    ]
    assert C.dimensions(iter(divisors)) == [D.dimension() for D in divisors]
    assert (
        C.dimensions([]) == []
        and C.dimensions([0]) == [1]
        and C.dimensions(places[:1]) == [(1 * places[0]).dimension()]
    )


def same_answers_on(executor, monkeypatch):
    def answers(executor):
        C = dense_curve(5, 6, 1)
        C._model._kept.clear()
        return C.number_of_rational_places(4, executor), C.gonality(executor), C.gonal_map(executor)

    expected = answers(None)
    for module in fibres, pencil_search:
        monkeypatch.setattr(module, "OPERATIONS_IN_A_JOB", 20000)
    assert answers(executor) == expected


@pytest.mark.parametrize("pool", [ThreadPoolExecutor, ProcessPoolExecutor])
def test_pools(pool, monkeypatch):
    with pool(2) as executor:
        same_answers_on(executor, monkeypatch)


@pytest.mark.long
def test_dask(monkeypatch):
    from distributed import Client, LocalCluster

    cluster = LocalCluster(n_workers=1, threads_per_worker=2, host="127.0.0.1", dashboard_address=None)
    with cluster, Client(cluster) as client:
        same_answers_on(client, monkeypatch)


def test_bad_requests(monkeypatch):
    monkeypatch.setattr(limits, "search", 10**7)
    with pytest.raises(ValueError, match=r"function of degree 3 is \d+, over the limit"):
        dense_curve(1009, 6, 0).gonality()
    with pytest.raises(NotImplementedError, match="finite field"):
        PlaneCurve("y^2 = x^3 + 1", QQ).gonality()
    with pytest.raises(ValueError, match="another curve"):
        small_curve(0).dimensions([small_curve(1).canonical_divisor()])
