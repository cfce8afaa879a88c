"""Invariants of whole germs, against Singular's standard bases and the formulas of surfaces."""

import random
from fractions import Fraction
from itertools import combinations, permutations
from math import gcd

import pytest
from sage.all import GF, QQ, Infinity, PolynomialRing, PowerSeriesRing, matrix, polygen, vector
from sage.libs.singular.function import singular_function

from sage_hn import HNExpansion, PlaneCurve, ResolutionForest, hn_expansions
from tests.test_local import GERMS, germ

QUICK = [n for n, known in enumerate(GERMS) if n % 6 == 0 and known["delta"] < 40]
EVERY_GERM = pytest.mark.parametrize(
    "number", [n if n in QUICK else pytest.param(n, marks=pytest.mark.long) for n in range(len(GERMS))]
)


def colength(*polynomials):
    """By Singular, in a local order."""
    ring = PolynomialRing(polynomials[0].base_ring(), "x,y", order="negdegrevlex")
    basis = singular_function("std")(ring.ideal([ring(f.dict()) for f in polynomials]))
    leading = [f.lm().degrees() for f in basis if f]
    if not any(i == 0 for i, _ in leading) or not any(j == 0 for _, j in leading):
        return Infinity
    return sum(min(j for i, j in leading if i <= a) for a in range(max(i for i, _ in leading)))


@EVERY_GERM
def test_delta_milnor_and_tjurina(number):
    f = germ(number)
    forest, (x, y) = ResolutionForest(f), f.parent().gens()
    assert forest.delta() == GERMS[number]["delta"]
    milnor, tjurina = forest.milnor_number(), forest.tjurina_number()
    # An ideal of colength n holds the monomials of degree n. Adding some of higher degree bounds Singular's work.
    assert colength(f, *f.gradient(), x ** (tjurina + 1), y ** (tjurina + 1)) == tjurina
    if milnor == Infinity:
        assert not f.gradient()[0].gcd(f.gradient()[1]).constant_coefficient()
    else:
        assert colength(*f.gradient(), x ** (milnor + 1), y ** (milnor + 1)) == milnor


@EVERY_GERM
def test_dual_graph_obeys_the_intersection_theory(number):
    forest = ResolutionForest(germ(number))
    graph, known = forest.dual_graph(), GERMS[number]
    weights = graph.get_vertices()
    curves = [v for v in weights if weights[v]["self_intersection"] is not None]
    assert graph.is_tree() and len(weights) - len(curves) == len(known["branches"])
    form = matrix(len(curves), lambda i, j: weights[curves[i]]["self_intersection"] if i == j else 0)
    form += matrix(len(curves), lambda i, j: int(graph.has_edge(curves[i], curves[j])))
    arrows = vector([sum(w not in curves for w in graph.neighbors(v)) for v in curves])
    assert abs(form.det()) == 1 and form * vector([weights[v]["multiplicity"] for v in curves]) == -arrows
    # A'Campo's formula for the Milnor number of a complex germ.
    euler = sum(weights[v]["multiplicity"] * (2 - graph.degree(v)) for v in curves) if curves else 1
    assert 1 - euler == 2 * known["delta"] - len(known["branches"]) + 1


def test_equisingular_germs_have_the_same_branches_and_intersections():
    def data(known):
        branches, numbers = [b["multiplicities"] for b in known["branches"]], known["intersections"]
        orders = permutations(range(len(branches)))
        return min(([branches[i] for i in p], [[numbers[i][j] for j in p] for i in p]) for p in orders)

    small = [n for n, known in enumerate(GERMS) if len(known["branches"]) <= 4 and known["delta"] <= 9]
    forests, classes = {n: ResolutionForest(germ(n)) for n in small}, {n: data(GERMS[n]) for n in small}
    pairs = [(a, b) for a, b in combinations(small, 2) if GERMS[a]["delta"] == GERMS[b]["delta"]]
    assert {classes[a] == classes[b] for a, b in pairs} == {True, False}
    assert all(forests[a].is_equisingular(forests[b]) == (classes[a] == classes[b]) for a, b in pairs)


def test_a_curve_counts_its_conjugate_points_and_a_germ_its_own():
    C = PlaneCurve("y^2 = (x^2 + 1)^3 x", GF(3))
    forest = C.resolution_forest()
    assert forest.delta() == C.arithmetic_genus() - C.genus()
    assert forest.is_equisingular(C.base_extend(GF(9)).resolution_forest())
    assert forest.dual_graph().connected_components_number() == 3
    assert forest.tjurina_number() == C.base_extend(GF(9)).resolution_forest().tjurina_number()
    node = ResolutionForest("x^2 + y^2 + x^3", (GF(9)(0), GF(9)(0)), base_ring=GF(3))
    assert (node.delta(), node.milnor_number(), node.tjurina_number()) == (1, 1, 1)


def test_the_graph_of_a_forest_has_the_multiplicities():
    graphs = [ResolutionForest(text, base_ring=QQ).graph() for text in ("y^3 - x^4", "y^2 - x^3")]
    assert [[weights["multiplicity"] for weights in g.get_vertices().values()] for g in graphs] == [[3, 1], [2, 1]]


@pytest.mark.parametrize("k", [QQ, GF(101), GF(2**61 - 1)], ids=str)
def test_branches_of_puiseux_series(k):
    t, rng = polygen(k, "t"), random.Random(1)
    for _ in range(12):
        n = rng.choice([1, 2, 3, 4, 6])
        exponents, divisor, pairs = sorted({*rng.sample(range(n, 13), 2), 13}), n, []
        for beta in exponents:
            if beta % divisor:
                fraction = Fraction(beta, divisor)
                pairs.append((fraction.numerator, fraction.denominator))
                divisor = gcd(divisor, beta)
        branch = HNExpansion.from_parametrization(t**n + 1, sum(rng.randint(1, 9) * t**e for e in exponents) + 2)
        assert (branch.center(), branch.multiplicity(), branch.puiseux_pairs()) == ((1, 2, 1), n, pairs)


def test_a_parametrization_picks_its_own_branch():
    t = polygen(GF(5), "t")
    x, y = t**2 * (t - 1), t**3 * (t - 1) ** 2
    assert [HNExpansion.from_parametrization(x(s), y(s)).multiplicity() for s in (t, t + 1)] == [2, 1]
    assert HNExpansion.from_parametrization(0, t) == hn_expansions("x", GF(5))[0]
    assert HNExpansion.from_parametrization(t + t**2, 0) == hn_expansions("y", GF(5))[0]
    for pair, cause in [((t**4, t**6), "2 times"), ((t**5, t**10), "5 times"), ((t**2, 0), "2 times")]:
        with pytest.raises(ValueError, match=cause):
            HNExpansion.from_parametrization(*pair)
    with pytest.raises(ValueError, match="truncated"):
        HNExpansion.from_parametrization(*(PowerSeriesRing(QQ, "t").gen().add_bigoh(9) ** n for n in (2, 3)))
    with pytest.raises(TypeError, match="two polynomials"):
        HNExpansion.from_parametrization(t, polygen(QQ, "t"))
