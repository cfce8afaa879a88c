"""The Weierstrass semigroup of two places, against dimensions and the formulas for Hermitian curves."""

import itertools
import random

import pytest
from sage.all import QQ, ZZ, dumps, latex, loads, vector
from sage.misc import sage_unittest

from sage_hn import PlaneCurve, catalog
from tests.small_codes import CURVES, small_curve, two_places


def check(C, P, Q):
    S, side = C.weierstrass_semigroup(P, Q), range(2 * C.genus() + 1)
    dimension = {(a, b): (a * P + b * Q).dimension() for a in [-1, *side] for b in [-1, *side]}
    drops = {
        (a, b): 2 * dimension[a, b] - dimension[a - 1, b] - dimension[a, b - 1]
        for a, b in itertools.product(side, side)
    }
    assert S.gaps() == [pair for pair in drops if drops[pair] < 2] == [pair for pair in drops if pair not in S]
    assert S.pure_gaps() == [pair for pair in drops if not drops[pair]]


@pytest.mark.parametrize("number", range(len(CURVES)))
def test_agrees_with_dimensions(number):
    C = small_curve(number)
    check(C, C.places()[0], random.Random(number).choice(C.places()[1:]))


def test_two_branches_at_a_point_over_the_rationals():
    C = PlaneCurve("x*y + x^5 + y^4", QQ)
    check(C, *C.places_at((0, 0)))


@pytest.mark.parametrize("q", [2, 3, 4, 5, 8])
def test_hermitian_curves(q):
    P, Q, _ = two_places(catalog.hermitian(q))
    S = P.function_field().weierstrass_semigroup(P, Q)
    assert len(S.gaps()) == q * (3 * q**3 - 4 * q**2 + 3 * q - 2) // 12
    assert len(S.pure_gaps()) == q * (q - 1) * (q - 2) * (q + 3) // 12


def test_as_an_object(tmp_path):
    P, Q, _ = two_places(catalog.hermitian(3))
    C = P.curve()
    S = C.weierstrass_semigroup(P, Q)
    sage_unittest.TestSuite(S).run(raise_on_failure=True)
    assert loads(dumps(S)) == S and hash(loads(dumps(S))) == hash(S) and "(2, 2)" in latex(S)
    assert vector(ZZ, [2, 2]) in S and not any(bad in S for bad in [(-1, 9), (9, -1), (7.5, 9), 4, "ab", (3, 3, 3)])
    S.plot().save(str(tmp_path / "gaps.png"))
    with pytest.raises(ValueError, match="must differ"):
        C.weierstrass_semigroup(P, P)
    with pytest.raises(ValueError, match="rational|degree"):
        C.weierstrass_semigroup(P, C.random_place(3))
