"""The true minimum distance, against Yang and Kumar's formula, ranks and lists of all the words."""

import random

import numpy as np
import pytest
from sage.all import GF, set_random_seed

from sage_hn import EvaluationAGCode, ImprovedAGCode, OnePointAGCode, PlaneCurve, catalog
from sage_hn.engine.decoding.distance_search import DistanceSearch
from sage_hn.engine.decoding.systematic import SystematicForm, random_matrix
from tests.small_codes import CURVES, all_words, random_code, small_curve, true_distance, yang_kumar


def check_witness(code, distance):
    word = code.minimum_weight_word()
    assert code.minimum_distance() == distance == word.hamming_weight() and word in code
    assert code.distance_bounds(0) == (distance, distance)


@pytest.mark.parametrize("q", [2, 3, 4, pytest.param(5, marks=pytest.mark.long)])
def test_hermitian_codes(q):
    P = PlaneCurve(catalog.hermitian(q)).places()[q % 2]
    last = q**3 + q * q - q - 2
    for m in range(last + 1):
        code = OnePointAGCode(P, m)
        check_witness(code, yang_kumar(q, last - m))
        check_witness(code.dual_code(), yang_kumar(q, m))


@pytest.mark.parametrize("number", range(len(CURVES)))
def test_random_codes(number):
    rng = random.Random(number)
    for count in (1, 2, 3, 2, 1):
        if (code := random_code(rng, small_curve(number), count)).dimension():
            check_witness(code, true_distance(code))


@pytest.mark.parametrize("method", range(3))
def test_each_exhaustive_search_alone(method, monkeypatch):
    searches, generator = DistanceSearch._searches, np.random.default_rng(method)
    monkeypatch.setattr(DistanceSearch, "_searches", lambda self: [list(searches(self))[method]])
    monkeypatch.setattr(DistanceSearch, "_try", lambda self, budget: None)
    for q, n, k in [(2, 20, 12), (2, 19, 6), (3, 16, 8), (4, 13, 7), (7, 14, 4), (9, 9, 1), (512, 7, 2)] * 6:
        F = PlaneCurve("y = x", GF(q, "a"))._model.F
        rows = random_matrix(F, generator, k, n)[:, generator.integers(0, n, n) if q > 4 else slice(None)]
        form = SystematicForm.of_matrix(F, rows, True)
        k, matrices = len(form.positions), (form.checks(), form.generator())
        search = DistanceSearch(F, n, k, 1, lambda matrix=matrices[2 * k <= n]: matrix, None)
        search.run()
        assert search.lower == search.upper == np.count_nonzero(all_words(F, matrices[1])[1:], axis=1).min()
        assert np.count_nonzero(search.word) == search.upper and form.hold(search.word[:, None]).all()


@pytest.mark.parametrize("q", [2**61 - 1, 2**64])
def test_large_fields(q):
    C = PlaneCurve("y^2 + y = x^5", GF(q, "a"))
    set_random_seed(0)
    D = [C.random_place() for _ in range(9)]
    for m in (4, 6, 9):
        code = EvaluationAGCode(D, m * C.place((0, 1, 0)))
        check_witness(code, true_distance(code))


def test_bounds_without_an_end_to_the_search():
    P, *D = PlaneCurve("y^2 = x^21 + x + 1", GF(101)).places()
    code = EvaluationAGCode(D[::2], 35 * P)
    assert code.distance_bounds(0) == (code.order_bound(), code.length() - code.dimension() + 1)
    lower, upper = code.distance_bounds(0.2)
    assert code.order_bound() == lower < upper < code.length() - code.dimension() + 1


def test_other_codes_and_bad_arguments():
    P, *D = PlaneCurve(catalog.hermitian(4)).places()
    check_witness(ImprovedAGCode(P, 6), 6)
    with pytest.raises(ValueError, match="zero code"):
        EvaluationAGCode(D, -P).minimum_distance()
    for limit, error in [(-1, ValueError), (float("nan"), ValueError), ("soon", TypeError)]:
        with pytest.raises(error, match="time limit"):
            OnePointAGCode(P, 20).distance_bounds(limit)
