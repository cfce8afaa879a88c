"""Germs: Singular's answers, and identities that hold on all of them."""

import random

import pytest
from sage.all import GF, QQ, Infinity, NumberField, PolynomialRing, QuadraticField, dumps, loads, prod, vector

from sage_hn import PlaneCurve, ResolutionForest, hn_expansions
from tests.corpus import evaluate, read

GERMS = read("hnoether.jsonl")
SOME_GERMS = pytest.mark.parametrize("number", range(0, len(GERMS), 7))


def germ(number):
    p = GERMS[number]["characteristic"]
    return evaluate(GERMS[number]["polynomial"], GF(p) if p else QQ)


def plane(k):
    return PolynomialRing(k, "x,y").gens()


def geometric_summary(f, point=(0, 0)):
    """The invariants of each geometric branch, and the delta of the germ."""
    branches = [
        (b.multiplicity_sequence()[:-1], b.characteristic_exponents(), list(b.semigroup().gens()), b.delta())
        for b in hn_expansions(f, point)
        for _ in range(b.degree())
    ]
    vertices = ResolutionForest(f, point).vertices()
    delta = sum(p.degree() * p.multiplicity() * (p.multiplicity() - 1) // 2 for p in vertices)
    return sorted(branches), delta // vertices[0].degree()


@pytest.mark.parametrize("number", range(len(GERMS)))
def test_agrees_with_hnoether(number):
    known, f = GERMS[number], germ(number)
    fields = ["multiplicities", "characteristic_exponents", "semigroup", "delta"]
    assert geometric_summary(f) == (sorted(tuple(b[key] for key in fields) for b in known["branches"]), known["delta"])
    branches = hn_expansions(f)
    if all(b.degree() == 1 for b in branches):
        rows = [sorted(0 if a is b else a.intersection_multiplicity(b) for b in branches) for a in branches]
        assert sorted(rows) == sorted(map(sorted, known["intersections"]))


@SOME_GERMS
def test_equation_vanishes_on_each_parametrization(number):
    f = germ(number)
    for branch in hn_expansions(f):
        lazy = branch.parametrization()
        for prec in [1, 7, 45]:
            x, y = branch.parametrization(prec)
            assert x.prec() == y.prec() == prec
            assert not f.change_ring(branch.residue_field())(x, y)
            assert (lazy[0][prec - 1], lazy[1][prec - 1]) == (x[prec - 1], y[prec - 1])
        assert min(x.valuation(), y.valuation()) == branch.multiplicity_sequence()[0]


@SOME_GERMS
def test_intersection_numbers_add_up_to_the_order_of_the_resultant(number):
    f, rng = germ(number), random.Random(number)
    x, y = f.parent().gens()
    # This curve meets x = 0 only at the origin, so the resultant counts nothing else.
    n = rng.randint(1, 3)
    g = y**n + x * sum(rng.randint(0, 2) * x ** rng.randint(0, 3) * y**j for j in range(n)) + x**11
    resultant = f.resultant(g, y)
    expected = min(i for i, _ in resultant.exponents()) if resultant else Infinity
    ours, theirs = hn_expansions(f), hn_expansions(g)
    assert sum(b.intersection_multiplicity(g) for b in ours) == expected
    assert sum(a.intersection_multiplicity(b) for a in ours for b in theirs) == expected


@SOME_GERMS
def test_invariants_survive_changes_of_coordinates_and_field(number):
    f = germ(number)
    x, y = f.parent().gens()
    p = f.base_ring().characteristic()
    assert geometric_summary(f(y - 1 + (x - 1) ** 2, x + y - 2), (1, 1)) == geometric_summary(f)
    assert geometric_summary(f.change_ring(GF(p**2, "a") if p else QuadraticField(2))) == geometric_summary(f)


@SOME_GERMS
def test_proximity_equalities(number):
    forest = ResolutionForest(germ(number), embedded=True)
    vertices, P = forest.vertices(), forest.proximity_matrix()
    for leaf in forest.leaves():
        excess = vector(p.degree() * p.multiplicity(leaf) for p in vertices) * P
        assert list(excess) == [leaf.degree() * (p == leaf) for p in vertices]
        assert not leaf.is_satellite()
        assert all(p.multiplicity(leaf) * p.degree() == p.order(leaf) * leaf.degree() for p in vertices)
    assert all(p.multiplicity() == sum(p.multiplicity(q) for q in forest.leaves()) for p in vertices)
    assert forest.graph().is_directed_acyclic() and forest.graph().size() == len(vertices) - 1


@SOME_GERMS
def test_implicit_equation_defines_the_last_row(number):
    for branch in hn_expansions(germ(number)):
        g = branch.implicit_equation(25)
        assert g(0, 0) == 0 and g.derivative(g.parent().gen(1))(0, 0) != 0
        # Solve g by fixed points, and go back through the rows.
        x, y = branch.parametrization(8)
        t, w = x.parent().gen(), x.parent()(0, 25)
        for _ in range(25):
            w = (w - g(t, w) / g[0, 1]).add_bigoh(25)
        rows = branch.rows()
        outer, inner = (t, w) if rows and rows[-1].partial else (t, w) if not rows else (w, t)
        for row in reversed(rows):
            a = row.coefficients
            outer, inner = sum(c * outer ** (i + 1) for i, c in enumerate(a)) + outer ** len(a) * inner, outer
        assert (outer.add_bigoh(8), inner.add_bigoh(8)) in [(x, y), (y, x)]


def test_axes_and_smooth_points():
    x, y = plane(GF(2))
    branches = hn_expansions(x * y * (x + y) * (y + x**2) * (x + y**3))
    assert [b.multiplicity_sequence() for b in branches] == [[1]] * 5
    assert sorted(b.intersection_multiplicity(x) for b in branches) == [1, 1, 1, 3, Infinity]
    assert hn_expansions(x)[0].parametrization(3)[0] == 0
    assert hn_expansions(x)[0].intersection_multiplicity(hn_expansions(x * (y + 1))[0]) == Infinity
    assert hn_expansions(x)[0].intersection_multiplicity(hn_expansions(x, (0, 1))[0]) == 0


def test_each_branch_has_its_own_field_and_no_more():
    x, y = plane(GF(2))
    f = (x**2 + x * y + y**2) * (x**3 + x * y**2 + y**3) * y + x**9
    assert [b.residue_field().order() for b in hn_expansions(f)] == [2, 4, 8]
    x, y = plane(QQ)
    assert [b.residue_field().degree() for b in hn_expansions((y**3 - 2 * x**3) * (y - x) + x**5)] == [1, 3]
    (tower,) = hn_expansions((y**2 - 2 * x**2) ** 2 - x**5 * y)
    assert tower.degree() == 4 and tower.residue_field().absolute_degree() == 4


def test_centres_that_are_not_rational():
    x, y = plane(GF(3))
    f, i = y**3 - (x**2 + 1) ** 4, GF(9, "b")(-1).sqrt()
    (branch,) = hn_expansions(f, (i, 0))
    assert branch.semigroup().gens() == (3, 4) and branch.residue_field() is i.parent()
    centre = PlaneCurve(f).singular_points()[-1]
    assert hn_expansions(f, centre)[0].delta() == 3


def test_relative_number_field():
    t = PolynomialRing(QQ, "t").gen()
    k = NumberField([t**2 - 2, t**2 - 3], "a,b")
    x, y = plane(k)
    assert [b.degree() for b in hn_expansions((y**2 - 6 * x**2) * (y**2 - k.gen() * x**2) + x**5)] == [1, 1, 2]


@pytest.mark.parametrize("k", [GF(2), GF(9, "a"), QQ, GF(2**61 - 1)], ids=str)
def test_repeated_factor_is_shown(k):
    x, y = plane(k)
    for factor in [y, y + x**2 + x * y, y**2 + x**3]:
        with pytest.raises(ValueError, match="repeated factor") as error:
            hn_expansions(factor**2 * (x + y))
        assert f"factor {factor};" in str(error.value)
    assert len(hn_expansions((y + 1) ** 2 * (y**2 + x**99))) == 1


def test_deep_germs():
    x, y = plane(GF(3))
    assert hn_expansions(y**2 + x**2001)[0].semigroup().gens() == (2, 2001)
    assert len(ResolutionForest(y**2 + x**4001).vertices()) == 2001
    dense = sum(x**i for i in range(1, 1200))
    assert hn_expansions((y - dense) ** 2 + x**2401)[0].delta() == 1200
    x, y = plane(GF(5))
    # On y^2 = x^3 the other term has order 2001, so the last generator is 2001.
    assert hn_expansions((y**2 - x**3) ** 2 - x**999 * y)[0].semigroup().gens() == (4, 6, 2001)
    x, y = plane(GF(101))
    branches = hn_expansions(prod(y - x - c * x**10 for c in range(40)))
    assert len(branches) == 40 and {branches[0].intersection_multiplicity(b) for b in branches[1:]} == {10}


def test_ten_thousand_terms():
    x, z = plane(GF(2))
    f = x**10 + x**3 * z**7 + z**9 + z**2
    value = f(*hn_expansions(f)[0].parametrization(10000))
    assert not value and value.prec() >= 10000


@pytest.mark.parametrize(
    ("text", "field", "point", "legend"),
    [
        ("(x - 1)^2 = (y + 2)^3", QQ, (1, -2), "where Z_0 = y + 2, Z_-1 = x - 1"),
        ("y^2 = x^5", QQ, (0, 1, 0), "where Z_0 = x/y, Z_-1 = z/y"),
        ("Y^2 Z + X^2 Z = X^3", GF(3), (0, 0), "where Z_0 = X/Z, Z_-1 = Y/Z, z2^2 + 1 = 0"),
    ],
)
def test_an_expansion_says_what_its_letters_are(text, field, point, legend):
    assert repr(hn_expansions(text, point, field)[0]).splitlines()[-1] == legend


def test_g_has_the_scale_of_the_equation():
    for branch in [
        PlaneCurve("3y^2 = 5x^3", QQ).place((0, 0)).hn_expansion(),
        *hn_expansions("3y^2 = 5x^3", (0, 0), QQ),
    ]:
        Z_1, Z_0 = branch.implicit_equation().parent().gens()
        assert branch.implicit_equation() == loads(dumps(branch)).implicit_equation() == 3 * Z_1**2 - 5 * Z_0


def test_multiplicity_and_delta_of_points():
    # An ordinary point of multiplicity m has delta m(m - 1)/2, whether or not its tangents are rational.
    C = PlaneCurve("y^4 + x^4 = x^5", GF(3))
    assert (C.multiplicity((0, 0)), C.delta((0, 0)), C.multiplicity((1, 0)), C.delta((1, 0))) == (4, 6, 1, 0)
    C = PlaneCurve("y^2 = (x^2 + 1)^2 x", GF(3))
    assert [(C.multiplicity(p), C.delta(p), p.degree()) for p in C.singular_points()] == [(3, 4, 1), (2, 1, 2)]
