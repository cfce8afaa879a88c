"""Class groups, against plain counts, PARI's elliptic curves and closed formulas."""

import multiprocessing
import random
from concurrent.futures import ProcessPoolExecutor
from math import prod

import numpy as np
import pytest
from sage.all import GF, ZZ, EllipticCurve, dumps, latex, loads, matrix, pari, set_random_seed, vector

from sage_hn import PlaneCurve, limits
from sage_hn.engine.algebra.abelian import Span, cyclic_factors
from sage_hn.engine.arithmetic import index_calculus
from sage_hn.engine.arithmetic.class_groups import SievedGroup
from sage_hn.engine.arithmetic.factor_base import cheapest_plan
from sage_hn.engine.arithmetic.index_calculus import IndexCalculus
from sage_hn.engine.arithmetic.picard import picard
from sage_hn.engine.arithmetic.sylow import SylowSum
from tests.small_curves import other_model, small_curve


def counted_class_number(C):
    """From the numbers of effective divisors of degree up to g, by the functional equation."""
    q, g, t = C.base_ring().order(), C.genus(), ZZ[["t"]].gen().add_bigoh(C.genus() + 2)
    zeta = prod((1 - t**d) ** -len(C.places(d)) for d in range(1, g + 1))
    half = (zeta * (1 - t) * (1 - q * t)).padded_list(g + 1)
    return half[g] + sum(a * (1 + q ** (g - k)) for k, a in enumerate(half[:g]))


def check_group(C):
    G, J = C.class_group(), C.jacobian()
    invariants = G.invariants()
    assert all(d > 1 for d in invariants) and all(e % d == 0 for d, e in zip(invariants, invariants[1:]))
    for a, d in zip(G.gens(), invariants, strict=True):
        assert d * a == 0 and all(d // prime * a != 0 for prime in d.prime_divisors())
    coordinates, a = tuple(ZZ.random_element(d) for d in invariants), J.random_element()
    assert G.log(G.exp(coordinates)) == coordinates and G.exp(G.log(a.divisor())) == a
    assert G.order() == C.class_number() == J.order()
    return G


def check_small_curve(number):
    set_random_seed(number)
    C = small_curve(number, orders=(2, 3, 4, 5), least=1 + number % 3, most=5)
    G = check_group(C)
    assert G.order() == counted_class_number(C)
    assert other_model(C, number).class_group().invariants() == G.invariants()


@pytest.mark.parametrize("number", range(12))
def test_nasty_curves(number):
    check_small_curve(number)


@pytest.mark.long
@pytest.mark.parametrize("number", range(12, 80))
def test_more_nasty_curves(number):
    check_small_curve(number)


@pytest.mark.parametrize("number", range(4))
def test_index_calculus_and_sylow_subgroups_agree(number):
    C = small_curve(number, orders=(3, 4, 5, 7), least=3, most=4)
    assert tuple(SylowSum(picard(C._model), int(counted_class_number(C))).invariants) == C.class_group().invariants()


@pytest.mark.parametrize("p, a, b", [(5, 1, 0), (10007, -1, 0), (1000003, 0, 1), (32341, 0, 3)])
def test_elliptic_curves_in_singular_position(p, a, b):
    G = check_group(PlaneCurve(f"y^2 = (x - 1)^2 (x^3 + {a % p} x + {b})", GF(p)))
    assert list(G.invariants()) == list(pari(EllipticCurve(GF(p), [a, b])).ellgroup())[::-1]


@pytest.mark.parametrize("p, degree", [(101, 5), (101, 7), (11, 11)])
def test_hyperelliptic_curves(p, degree):
    x = GF(p)["x"].gen()
    f = prod(x - k for k in range(3)) * (x ** (degree - 3) + x + 3)
    G = check_group(PlaneCurve(f"y^2 = {f}", GF(p)))
    assert G.order() == pari(f).hyperellcharpoly()(1)
    assert sum(d % 2 == 0 for d in G.invariants()) == len(f.factor()) - 1


@pytest.mark.parametrize(
    "equation, q, invariants",
    [
        ("y^3 + y = x^4", 9, (4,) * 6),
        ("y^5 + y = x^6", 25, (6,) * 20),
        ("y^8 + y = x^10 + x^3", 8, (13,) * 14),
        ("y^2 + y = x^5 + x^3 + 1", 2, ()),
        ("x^2 + y^2 = 1", 7, ()),
    ],
)
def test_known_groups(equation, q, invariants):
    assert check_group(PlaneCurve(equation, GF(q, "a"))).invariants() == invariants


def test_subgroups_and_saving():
    C = PlaneCurve("x^4 + y^4 = 1", GF(13))
    G, J, P = C.class_group(), C.jacobian(), C.places()
    classes = [J(Q - P[0]) for Q in P[1:4]]
    H = G.subgroup(classes)
    closure = {J.zero()}
    for a in classes:
        closure = {b + k * a for b in closure for k in range(a.order())}
    assert set(H) == closure and H.relations().det() == H.order() == len(closure)
    assert all(sum(n * a for n, a in zip(row, classes)) == 0 for row in H.relations())
    assert all((a in H) == (a in closure) for a in G.gens()) and J.subgroup([]).order() == 1
    with pytest.raises(ValueError, match="not in the subgroup"):
        H.log(next(a for a in G.gens() if a not in closure))
    for group in (G, H):
        copy = loads(dumps(group))
        assert copy == group and hash(copy) == hash(group) and copy.gens() == group.gens() and "Z" in latex(group)


def test_small_subgroups_of_a_group_out_of_reach():
    # On a hyperelliptic curve, the differences of fewer than all the ramified places are independent of order 2.
    x = GF(1009)["x"].gen()
    C = PlaneCurve(f"y^2 = {x * (x - 1) * (x - 2) * (x**38 + x + 3)}", GF(1009))
    P, *others = (C.place(point) for point in [(0, 1, 0), (0, 0), (1, 0), (2, 0)])
    H = C.jacobian().subgroup([Q - P for Q in others[:2]] + [others[0] - others[1]])
    assert H.invariants() == (2, 2) and H.relations()[2] == vector([1, 1, 1])
    assert others[2] - P not in H and C.jacobian().random_element() not in H
    with pytest.raises(ValueError, match="over the limit"):
        C.class_group()


@pytest.mark.parametrize("q", [2**9, 3**5])
def test_fields_that_are_not_prime(q):
    C = PlaneCurve("y^3 + y = x^4" if q % 2 else "y^4 + y = x^3", GF(q, "a"))
    assert check_group(C).order() == C.L_polynomial()(1)


def test_generators_never_change():
    """Users keep logarithms. There is one curve for each method, and one without a rational place."""
    curves = [PlaneCurve(f, GF(q)) for f, q in [("y^2 = x^5 + x", 7), ("x^4 + y^4 = 1", 3), ("x^4 + y^4 + 1", 5)]]
    assert [repr(C.class_group().gens()[-1]) for C in curves] == [
        "[-Place (0 : 1 : 0) + Place (3 : 1 : 1)]",
        "[-3*Place (0 : 1 : 1) + Place (2 : 0 : 1) + Place (x^2 - x*y - y^2, z) of degree 2]",
        "[-Place (x^2 - 2*y^2, z) of degree 2 + Place (x^2 - 2*x - 1, -2*x + y - 1) of degree 2]",
    ]


def sieved(executor):
    model = PlaneCurve("y^3 + x y = x^5 + 2x + 1", GF(7))._model
    group = SievedGroup(model, IndexCalculus(model, cheapest_plan(model), executor))
    return group.invariants, list(map(picard(model).key, group.generators))


def test_generators_depend_on_no_search(monkeypatch):
    expected = sieved(None)
    monkeypatch.setattr(limits, "threads", 1)
    search = index_calculus._search
    with monkeypatch.context() as patch:
        patch.setattr(index_calculus, "_search", lambda system, wanted, seed: search(system, wanted, seed + 10**6))
        assert sieved(None) == expected
    with ProcessPoolExecutor(1, multiprocessing.get_context("fork")) as executor:
        assert sieved(executor) == expected


@pytest.mark.long
def test_dask():
    from distributed import Client, LocalCluster

    cluster = LocalCluster(n_workers=1, threads_per_worker=1, host="127.0.0.1", dashboard_address=None)
    with cluster, Client(cluster) as client:
        assert sieved(client) == sieved(None)


@pytest.mark.parametrize("degree, q", [(9, 4093), (5, 2**31 - 1)])
def test_out_of_reach(degree, q):
    C = PlaneCurve(f"x^{degree} + y^{degree - 1} + x y + 1", GF(q))
    for call in (C.class_group, C.class_number):
        with pytest.raises(ValueError, match="over the limit"):
            call()


@pytest.mark.parametrize("seed", range(20))
def test_smith_forms_against_sage(seed):
    rng = random.Random(seed)
    moduli = [rng.choice([2, 4, 6, 9, 36, 2**70]) for _ in range(rng.randint(1, 4))]
    rows = np.array([[rng.randrange(d) for d in moduli] for _ in range(rng.randint(1, 5))], object)
    span = Span(rows, moduli)
    relations = matrix(ZZ, span.relations.tolist())
    assert not (span.relations.dot(rows) % moduli).any()
    assert span.order * matrix(ZZ, [*rows.tolist(), *matrix.diagonal(moduli)]).index_in_saturation() == prod(moduli)
    factors = cyclic_factors(span.relations, span.order)
    assert factors.invariants == [d for d in relations.elementary_divisors() if d > 1]
    assert [span.log(row) for row in factors.generators.dot(rows)] == np.eye(len(factors.invariants)).tolist()


@pytest.mark.parametrize("k", [GF(2**70, "a"), GF(100003**3, "a")], ids=str)
def test_places_over_the_first_elements_of_an_extension_need_not_generate(k):
    """Over the first field they all are doubles, and over the second they lie over the prime field."""
    E = EllipticCurve(k, [1, 0, 0, 0, k.gen() if k.characteristic() == 2 else 3])
    C = PlaneCurve(E)
    assert C.class_group().invariants() == tuple(sorted(E.abelian_group().invariants()))
    assert C.automorphism_group().order() == 2 * E.order()
