"""Automorphisms and isomorphisms, against known orders, brute force and curves in disguise."""

import itertools
from random import Random

import pytest
import sage.all
from sage.all import GF, GL, QQ, EllipticCurve, PolynomialRing, dumps, loads, vector

from sage_hn import EvaluationAGCode, ImprovedAGCode, PlaneCurve, catalog
from tests.small_curves import other_model, small_curve


def long(values):
    return [pytest.param(value, marks=pytest.mark.long) for value in values]


@pytest.mark.parametrize(
    ("equation", "field", "order"),
    [
        (catalog.klein(2), None, 3),
        (catalog.klein(8), None, 168),
        (catalog.klein(29), None, 168),
        (catalog.hermitian(4), None, 62400),
        (catalog.suzuki(8), None, 29120),
        (catalog.giulietti_korchmaros(2), None, 648),
        (catalog.fermat(5, 11), None, 150),
        # Roquette's curve has 2p(p^2 - 1) automorphisms, and half of them over the prime field.
        ("y^2 = x^5 - x", GF(25, "a"), 240),
        ("y^2 = x^5 - x", GF(5), 120),
        ("y^2 + y = x^5", GF(16, "a"), 160),
        ("y^2 + y = x^5", GF(2**20, "a"), 160),
        ("y^2 = x^5 + 1", GF(2**61 - 1), 10),
        ("y^2 = x^6 + x + 3", GF(10007), 2),
        (catalog.klein(10009), None, 6),
        ("x^4 + y^4 + x^2 y^2 + x^2 + y^2 + x y (x + y + 1) + 1", GF(2), 168),
        ("x^2 + y^2 = 1", GF(5), 120),
    ],
    ids=str,
)
def test_known_orders(equation, field, order):
    G = PlaneCurve(equation, field).automorphism_group()
    assert G.order() == order
    if G.curve().base_ring().order() < 100:
        assert G.permutation_group().order() == order


def sextic_isomorphisms(f, g):
    """The number of the isomorphisms between y^2 = f and y^2 = g, in genus two."""
    k, x = f.base_ring(), f.parent().gen()
    matrices = [m for m in itertools.product(k, repeat=4) if m[0] * m[3] != m[1] * m[2] and (m[0] or m[1]) == 1]
    moved = [sum(e * (a * x + b) ** i * (c * x + d) ** (6 - i) for i, e in enumerate(g)) for a, b, c, d in matrices]
    return sum(h == scale**2 * f for h in moved for scale in k if scale)


@pytest.mark.parametrize("order", [3, *long([5, 7])])
def test_genus_two_by_brute_force(order):
    x, random = PolynomialRing(GF(order), "x").gen(), Random(order)
    # Sparse sextics have more automorphisms.
    drawn = (sum(random.choice([0, random.randrange(order)]) * x**i for i in range(7)) for _ in range(200))
    sextics = [f for f in drawn if f.degree() > 4 and f.is_squarefree()][:7]
    curves = {f: PlaneCurve(catalog.hyperelliptic(f)) for f in sextics}
    for f, C in curves.items():
        assert C.automorphism_group().order() == sextic_isomorphisms(f, f)
    for f, g in itertools.pairwise(sextics):
        assert curves[f].is_isomorphic(curves[g]) == bool(sextic_isomorphisms(f, g))
    for f, C in curves.items():
        twist = f * GF(order).multiplicative_generator()
        assert C.is_isomorphic(catalog.hyperelliptic(twist)) == bool(sextic_isomorphisms(f, twist))


def linear_automorphisms(form):
    """Those of a smooth plane curve of degree four or more are all linear."""
    return sum(form(*(m.matrix() * vector(form.parent().gens()))) == form for m in GL(3, 2))


@pytest.mark.long
def test_all_automorphisms_of_smooth_quartics_over_two_elements():
    equations = [
        "x^4 + y^4 + z^4 + x^2 y^2 + y^2 z^2 + x^2 z^2 + x y z (x + y + z)",
        "x^4 + x^2 y^2 + y^4 + x^2 y z + x y^2 z + x y z^2 + x^2 z^2 + x z^3 + z^4 + y z^3 + y^2 z^2",
        "x^4 + x y^3 + x y z^2 + y z^3",
        "y^3 z + y z^3 + x^4 + x^3 z + x y^3",
        "x^3 z + y^4 + y z^3",
    ]
    curves = [C for C in (PlaneCurve(equation, GF(2)) for equation in equations) if C.genus() == 3]
    assert len(curves) > 2 and not curves[0].places()
    for C in curves:
        G = other_model(C).automorphism_group()
        assert G.order() == G.permutation_group().order() == linear_automorphisms(C.defining_polynomial())


@pytest.mark.parametrize(
    ("field", "invariants"),
    [
        (GF(4, "a"), [0, 0, 1, 0, 0]),
        (GF(9, "a"), [1, 0]),
        (GF(13), [0, 5]),
        (GF(2), [1, 0, 0, 0, 1]),
        (GF(10**9 + 9), [1, 0]),
    ],
)
def test_genus_one(field, invariants):
    E = EllipticCurve(field, invariants)
    G = other_model(PlaneCurve(E)).automorphism_group()
    assert G.order() == E.order() * len(E.automorphisms())
    assert field.order() > 100 or G.permutation_group().order() == G.order()


@pytest.mark.parametrize("seed", [*range(4), *long(range(4, 14))])
def test_curves_in_disguise(seed):
    C = small_curve(seed)
    D = other_model(C)
    f = C.isomorphism(D)
    assert f.degree() == 1 and C.map_to(D, f.functions()) == f
    assert sorted(map(f, C.places(2))) == D.places(2)
    assert C.automorphism_group().order() == D.automorphism_group().order()


def test_twists():
    field = GF(7)
    curves = [PlaneCurve(f"{c} y^2 = x^6 + {d}", field) for c in (1, 3) for d in (1, 2, 3)]
    for C, D in itertools.combinations(curves, 2):
        assert C.L_polynomial() == D.L_polynomial() or not C.is_isomorphic(D)
    assert curves[0].base_extend(GF(49)).is_isomorphic(curves[3].base_extend(GF(49)))
    # Isogenous curves have the same counts.
    E = EllipticCurve(GF(11), [1, 3])
    for isogeny in E.isogenies_prime_degree(2) + E.isogenies_prime_degree(3):
        assert PlaneCurve(E).is_isomorphic(isogeny.codomain()) == E.is_isomorphic(isogeny.codomain())
    with pytest.raises(ValueError, match="not isomorphic"):
        curves[0].isomorphism(curves[3])


def test_the_group_acts():
    C = PlaneCurve(catalog.hermitian(3))
    G, function = C.automorphism_group(), C.function_field()("x^2/(y + 1)")
    for s, t in itertools.pairwise(G.gens()[-3:]):
        assert all((s * t)(P) == s(t(P)) for P in C.places()) and (s * t)(function) == s(t(function))
        assert (
            s(function.divisor()) == s(function).divisor() and s(function.differential()) == s(function).differential()
        )
    assert [s.order() for s in G.gens()] == [s.order() for s in G.permutation_group().gens()]


def test_sage_conventions():
    G = PlaneCurve("y^2 = x^6 + 2", GF(7)).automorphism_group()
    assert len(set(G)) == G.order() == 12
    sage.all.TestSuite(G).run()
    assert loads(dumps(G.gens())) == G.gens() and loads(dumps(G)) == G


def test_characteristic_zero_is_refused():
    C = PlaneCurve(catalog.klein(QQ))
    for call in (C.automorphism_group, lambda: C.is_isomorphic("x^4 + y^4 = 1")):
        with pytest.raises(NotImplementedError, match="finite fields"):
            call()
    assert not C.is_isomorphic("y^2 = x^3 + 1")


def test_the_permutations_of_codes():
    C = PlaneCurve(catalog.hermitian(2))
    P, Q, *D = C.places()
    # The group has order 216, and is doubly transitive on the nine places.
    for places, G, order in [([Q, *D], 4 * P, 24), (D, 3 * P + Q, 3), (D, 2 * P + 2 * Q, 6), (D[:-1], 3 * P + Q, None)]:
        code = EvaluationAGCode(places, G)
        group = code.curve_permutation_group()
        assert group.degree() == len(places) and group.is_subgroup(code.permutation_automorphism_group())
        assert order in (None, group.order())
    with pytest.raises(NotImplementedError, match="not that of a divisor"):
        ImprovedAGCode(P, 3).curve_permutation_group()
