"""Guruswami and Sudan's lists, against brute force and planted words."""

import random

import numpy as np
import pytest
from sage.all import GF, codes, dumps, loads, set_random_seed, vector

from sage_hn import DifferentialAGCode, EvaluationAGCode, ImprovedAGCode, OnePointAGCode, PlaneCurve, catalog
from sage_hn.engine.algebra.fields import keys
from tests.small_codes import CURVES, all_words, small_curve, two_places
from tests.words import codeword, with_errors


def between(rng, words, tau):
    """A word that takes n - tau symbols from each of the words in turn, as far as there is room."""
    n = len(words[0])
    positions, word = rng.sample(range(n), n), with_errors(rng, words[0], range(n))
    for count, i in enumerate(positions[: len(words) * (n - tau)]):
        word[i] = words[count // (n - tau)][i]
    return word


def low_rate_code(rng, C):
    """G has up to three places, of any degree and sign. Without a rational one, D is all of them."""
    places, g = C.places(), C.genus()
    support = rng.sample(places, rng.randint(0, 3))
    D = [P for P in places if P not in support]
    rng.shuffle(D)
    if not support or rng.random() < 0.3:
        support += (C.places(2) or C.places(3))[:1]
    G = sum(rng.randint(-5, 5) * P for P in support)
    kind, degree = rng.choice([EvaluationAGCode, DifferentialAGCode]), rng.randint(0, g + 2)
    degree = degree if kind is EvaluationAGCode else len(D) + 2 * g - 2 - degree
    return kind(D, G + (degree - G.degree()) // support[0].degree() * support[0])


def check_lists(seed):
    """Return the length of the longest list."""
    rng = random.Random(seed)
    code = low_rate_code(rng, small_curve(seed))
    while not 0 < code.dimension() <= 4:
        code = low_rate_code(rng, small_curve(seed))
    try:
        decoder = code.decoder("GuruswamiSudan", parameters=(rng.randint(1, 4), rng.randint(2, 9)))
    except ValueError as error:
        assert "reach no radius" in str(error)
        return 0
    F, tau, words, longest = code._F, decoder.decoding_radius(), all_words(code._F, code._generator), 0
    for count in (1, 2, 3):
        word = between(rng, [codeword(rng, code) for _ in range(count)], tau)
        near = words[np.sum(words != F.unbox(word.list()), axis=1) <= tau]
        found = decoder.decode_to_code(word)
        assert sorted(keys(F, F.unbox(c.list())) for c in found) == sorted(keys(F, c) for c in near)
        longest = max(longest, len(found))
    return longest


@pytest.mark.parametrize("number", range(len(CURVES)))
def test_agrees_with_brute_force(number):
    assert max(check_lists(seed) for seed in range(number, 10 * len(CURVES), len(CURVES))) > 1


@pytest.mark.long
def test_agrees_with_brute_force_on_many_codes():
    assert max(map(check_lists, range(100, 350))) > 2


def test_planted_words():
    rng, (P, Q, D) = random.Random(0), two_places(catalog.hermitian(4))
    for code, tau, count in [
        (EvaluationAGCode([Q, *D], 8 * P), 36, 2),
        (EvaluationAGCode(D, 9 * P - 4 * Q), 42, 3),
        (OnePointAGCode(Q, 66), 36, 2),
        (DifferentialAGCode(D, 35 * P + 30 * Q), 35, 2),
    ]:
        sent = [codeword(rng, code) for _ in range(count)]
        decoder, word = code.decoder("GuruswamiSudan", tau=tau), between(rng, sent, tau)
        found = decoder.decode_to_code(word)
        assert all(c in found for c in sent) and all((c - word).hamming_weight() <= tau for c in found)
        assert [code.encode(message) for message in decoder.decode_to_message(word)] == found


def test_agrees_with_sage_on_reed_solomon_codes():
    rng, (P, *D) = random.Random(0), PlaneCurve("y = 0", GF(23)).places()
    x = P.function_field().gen(0)
    theirs = codes.GeneralizedReedSolomonCode([x.evaluate(Q) for Q in D], 4)
    code = EvaluationAGCode(D, 3 * P)
    for tau in (5, 11, 13):
        decoders = [c.decoder("GuruswamiSudan", tau=tau) for c in (code, theirs)]
        assert decoders[0].parameters() == decoders[1].parameters()
        assert decoders[0].decoder_type() == decoders[1].decoder_type()
        word = between(rng, [codeword(rng, code) for _ in range(2)], tau)
        assert sorted(decoders[0].decode_to_code(word)) == sorted(decoders[1].decode_to_code(word))


@pytest.mark.parametrize("equation, q", [("y^2 + y = x^5", 2**64), ("y^2 = x^3 + x + 1", 2**61 - 1), ("x = 1", 49)])
def test_other_fields(equation, q):
    rng, C = random.Random(0), PlaneCurve(equation, GF(q, "a"))
    set_random_seed(0)
    P, Q, *D = dict.fromkeys(C.random_place() for _ in range(18))
    code = EvaluationAGCode(D, 5 * P - Q)
    decoder, sent = code.decoder("GuruswamiSudan", parameters=(3, 6)), codeword(rng, code)
    assert sent in decoder.decode_to_code(between(rng, [sent], decoder.decoding_radius()))


def test_within_half_the_order_bound():
    rng, (P, _, D) = random.Random(0), two_places(catalog.suzuki(8))
    for code in [OnePointAGCode(P, 27), ImprovedAGCode(P, 5)]:
        sent, decoder = codeword(rng, code), code.decoder("GuruswamiSudan", tau=2)
        assert decoder.decode_to_code(with_errors(rng, sent, [3, 9])) == [sent]
        assert code.decoder("GuruswamiSudan", tau=1).decode_to_code(with_errors(rng, sent, [3, 9])) == []
    zero = EvaluationAGCode(D, -P)
    assert zero.decode_to_code([1] * 63, "GuruswamiSudan", tau=63) == [zero.zero()]


def test_arguments():
    P, Q, D = two_places(catalog.hermitian(3))
    code = EvaluationAGCode([Q, *D], 6 * P)
    decoder = code.decoder("GuruswamiSudan", tau=12)
    assert decoder == loads(dumps(decoder)) != code.decoder("GuruswamiSudan", tau=11)
    assert code.decoder("GuruswamiSudan", parameters=(decoder.multiplicity() - 1, 50)).decoding_radius() < 12
    for arguments, error, cause in [
        ({}, ValueError, "either tau or"),
        ({"tau": 15}, ValueError, "largest possible is 14$"),
        ({"tau": 10**30}, ValueError, "largest possible is 14$"),
        ({"tau": -1}, ValueError, "at least 0"),
        ({"tau": 13, "parameters": (1, 2)}, ValueError, "largest possible is 8"),
        ({"parameters": (10**6, 10**6)}, ValueError, "matrix_entries"),
        ({"parameters": 3}, ValueError, "pair"),
    ]:
        with pytest.raises(error, match=cause):
            code.decoder("GuruswamiSudan", **arguments)
    with pytest.raises(ValueError, match="length 3"):
        decoder.decode_to_code(vector(code.base_ring(), 3))
