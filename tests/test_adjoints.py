"""The paper's four definitions of an adjoint, the conditions, and the principle of discharge."""

import itertools

import pytest
from sage.all import GF, QQ, matrix, vector

from sage_hn import AdjointSpace, PlaneCurve, ResolutionForest


def in_conductor(h, C):
    """Definition (iii), by Gröbner bases: h times the integral closure lies in the affine ring."""
    f = h.parent()(C.defining_polynomial().subs(z=1))
    # Every integral function is a polynomial in these, since they have all high pole orders at infinity.
    closure = ((2 * C.arithmetic_genus() + 3) * sum(C.places_at_infinity())).basis_function_space()
    parts = [[h.parent()(form.subs(z=1)) for form in (g.numerator(), g.denominator())] for g in closure]
    return all(h * top in h.parent().ideal(f, bottom) for top, bottom in parts)


@pytest.mark.parametrize("text", ["y^3 + x^4", "y^2 + x^2 y + x^4 + y^4 + x y^3", "y^3 + x^2 y + x y^2 + x^4"])
def test_four_definitions_agree(text):
    C = PlaneCurve(text, GF(2))
    assert C.singular_points() == [(0, 0, 1)]
    ring = C.defining_polynomial().parent()
    x, y, z = ring.gens()
    A, geometric = C.adjunction_divisor(), AdjointSpace(C, 2, method="virtual")
    verdicts = set()
    for bits in list(itertools.product([0, 1], repeat=6))[1:]:
        H = sum(b * m for b, m in zip(bits, [x * x, x * y, y * y, x * z, y * z, z * z]))
        by_branches = all(P.hn_expansion().intersection_multiplicity(H) >= d * P.degree() for P, d in A.list())
        divisorial = C.intersection_divisor(H) >= A
        arithmetic = in_conductor(ring.remove_var(z)(H.subs(z=1)), C)
        verdicts.add((by_branches, divisorial, arithmetic, H in geometric))
    assert verdicts == {(True,) * 4, (False,) * 4}


def test_conditions_define_the_space_and_differ_by_method():
    C = PlaneCurve("(y^2 + x^2)^2 = x^5 + x y^5", GF(3))
    D = 3 * C.places_at((0, 0))[0] + C.places(3)[0]
    spaces = [AdjointSpace(C, 6, D, method) for method in ["parametrization", "virtual", "discharge"]]
    for V in spaces:
        basis = matrix([[H.monomial_coefficient(m) for m in V.monomials()] for H in V.basis()])
        assert V.conditions().right_kernel() == basis.row_space()
        assert all(C.intersection_divisor(H) >= C.adjunction_divisor() + D for H in V.basis())
    assert all(V.conditions() != W.conditions() for V, W in itertools.combinations(spaces, 2))


def test_discharge_ends_in_the_proximity_inequalities():
    # The two points after the first are conjugate, so each counts twice.
    C = PlaneCurve("y^2 + x^4 + x^5", QQ)
    steps = [s for s in AdjointSpace(C, 5, C.place((0, 0))).discharge_steps() if s.center == (0, 0, 1)]
    assert steps[0].before == (1, 1, 1) and steps[-1].after == (2, 1, 0)
    assert all(a.after == b.before for a, b in itertools.pairwise(steps))
    forest = ResolutionForest(C, (0, 0))
    weighted = vector(p.degree() * w for p, w in zip(forest.vertices(), steps[-1].after))
    assert min(weighted * forest.proximity_matrix()) >= 0


def test_negative_divisor_relaxes_the_conditions():
    C = PlaneCurve("y^2 = x^5", QQ)
    assert AdjointSpace(C, 2, -C.adjunction_divisor()).dimension() == 6
    with pytest.raises(ValueError, match="effective"):
        AdjointSpace(C, 2, -C.adjunction_divisor(), "virtual")
