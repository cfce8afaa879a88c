"""Numerical semigroups against their definitions, worked out by brute force."""

import pickle
import random
from itertools import permutations
from math import gcd

import pytest
from sage.all import QQ, Integer, latex
from sage.misc import sage_unittest

from sage_hn.saving import restore
from sage_hn.semigroups.numerical import NumericalSemigroup, from_gaps


def sums(gens, bound):
    found = {0}
    for n in range(1, bound):
        if any(n - a in found for a in gens):
            found.add(n)
    return found


def samples():
    rng = random.Random(1)
    drawn = [rng.sample(range(2, 24), rng.randrange(2, 6)) for _ in range(50)]
    chosen = [[1], [0, 1, 5], [2, 3], [8, 10, 12, 13], [5, 6, 7, 8], [10, 14, 15, 21], [6, 10, 15], [5, 6, 9]]
    return chosen + [gens for gens in drawn if gcd(*gens) == 1]


def is_telescopic_sequence(gens):
    for i in range(1, len(gens)):
        target = gens[i] * gcd(*gens[:i]) // gcd(*gens[: i + 1])
        if target not in sums(gens[:i], target + 1):
            return False
    return True


@pytest.mark.parametrize("gens", samples(), ids=str)
def test_against_definitions(gens):
    S = NumericalSemigroup(gens)
    gaps = sorted(set(range(600)) - sums(gens, 600))
    conductor = max(gaps, default=-1) + 1
    bound = 2 * conductor + 50
    elements = sums(gens, bound)
    positive = sorted(elements - {0})

    assert S.gaps() == gaps and from_gaps(gaps) == S
    assert (S.genus(), S.conductor(), S.frobenius_number()) == (len(gaps), conductor, conductor - 1)
    assert S.multiplicity() == positive[0]
    assert {n for n in range(-30, bound) if n in S} == elements
    assert S[:20] == sorted(elements)[:20]
    assert S.gens() == tuple(s for s in positive if not any(s - t in elements for t in positive if t < s))
    assert S.apery_set() == S.apery_set(positive[0])
    for n in positive[:2]:
        assert S.apery_set(n) == [min(s for s in elements if s % n == i) for i in range(n)]
    assert S.is_symmetric() == all(conductor - 1 - n in elements for n in gaps)
    assert S.is_telescopic() == any(map(is_telescopic_sequence, permutations(set(gens) - {0})))

    counts = [sum(s - t in elements for t in elements) for s in range(bound)]
    assert [S.number_of_sums(s) for s in range(-2, bound)] == [0, 0, *counts]
    for m in range(-1, bound - 5):
        assert S.feng_rao_distance(m) == min(filter(None, counts[max(m, 0) :]))


def test_published_numbers_of_sums():
    S = NumericalSemigroup([5, 7, 11])
    assert [S.number_of_sums(s) for s in S[:20]] == [1, 2, 2, 3, 2, 4, 3, 4, 4, 6, 4, 6, 5, 8, 9, 8, 9, 10, 12, 12]


def test_large_semigroups():
    a, b = 1009, 10**30
    assert NumericalSemigroup([a, b]).genus() == (a - 1) * (b - 1) // 2
    assert NumericalSemigroup([2, 2001]).gaps() == list(range(1, 2000, 2))
    ordinary = from_gaps(range(1, 250))
    assert ordinary.gens() == tuple(range(250, 500))
    assert len(repr(ordinary)) < 100 and len(latex(ordinary)) < 250


def test_is_a_sage_parent():
    S = NumericalSemigroup([3, 5])
    sage_unittest.TestSuite(S).run(raise_on_failure=True, catch=False)
    same = NumericalSemigroup([8, 5, 3])
    assert same == S and hash(S) == hash(same) and NumericalSemigroup([3, 7]) != S and S != (3, 5)
    assert QQ(6) in S and QQ((7, 2)) not in S and "3" not in S and None not in S
    values = [S(8), S.zero(), S.genus(), S.conductor(), S.multiplicity(), S.number_of_sums(8), *S.gens(), *S.gaps()]
    values += [*S.apery_set(), S.feng_rao_distance(2), S.feng_rao_distance(99)]
    assert {type(value) for value in values} == {Integer}


def test_saved_format():
    S = NumericalSemigroup([3, 5, 8])
    assert restore(1, "semigroup", (3, 5)) == S == pickle.loads(pickle.dumps(S))
    assert b"sage_hn.semigroups.numerical" not in pickle.dumps(S) and b"sage.rings" not in pickle.dumps(S)


@pytest.mark.parametrize("gens", [[1], [3, 5], [2, 201]], ids=str)
def test_plot_marks_the_gaps(gens):
    S = NumericalSemigroup(gens)
    picture = S.plot()
    marked = [point for layer in picture if layer.options().get("legend_label") == "gaps" for point in layer]
    assert [round(gens[0] * column + row) for column, row in marked] == S.gaps()


@pytest.mark.parametrize(
    ("call", "error", "cause"),
    [
        (lambda: NumericalSemigroup([]), ValueError, "divisor"),
        (lambda: NumericalSemigroup([4, 6]), ValueError, "must be 1, not 2"),
        (lambda: NumericalSemigroup([-2, 3]), ValueError, "at least 0"),
        (lambda: NumericalSemigroup([2.5, 3]), TypeError, "integer"),
        (lambda: NumericalSemigroup(3), TypeError, "list"),
        (lambda: NumericalSemigroup([3, 5])(7), ValueError, "not in"),
        (lambda: NumericalSemigroup([3, 5]).apery_set(7), ValueError, "gap"),
        (lambda: NumericalSemigroup([3, 5]).apery_set(10**12), ValueError, "limits.precision"),
        (lambda: NumericalSemigroup([10**12, 10**12 + 1]), ValueError, "limits.precision"),
        (lambda: NumericalSemigroup([2, 10**12 + 1]).gaps(), ValueError, "limits.precision"),
        (lambda: NumericalSemigroup([2, 10**12 + 1]).feng_rao_distance(5), ValueError, "limits.precision"),
        (lambda: NumericalSemigroup([2, 10**12 + 1]).plot(), ValueError, "limits.precision"),
        (lambda: from_gaps([1, 4]), ValueError, "not the gaps"),
        (lambda: from_gaps([1, 2, 5, 8]), ValueError, "not the gaps"),
    ],
)
def test_refusals(call, error, cause):
    with pytest.raises(error, match=cause):
        call()
