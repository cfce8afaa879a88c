"""Subfield subcodes and Cartier codes, against Sage's."""

import random

import numpy as np
import pytest
from sage.all import GF, Hom, channels, codes, dumps, loads, matrix, vector
from sage.misc import sage_unittest

from sage_hn import (
    CartierCode,
    DifferentialAGCode,
    EvaluationAGCode,
    ImprovedAGCode,
    OnePointAGCode,
    PlaneCurve,
    catalog,
    simulate,
)
from tests.small_codes import all_words, two_places
from tests.words import check_radius, codeword, with_errors


def some_codes():
    P, Q, D = two_places(catalog.hermitian(4))
    K = P.curve().base_ring()
    yield OnePointAGCode(P, 17), GF(2), None
    yield EvaluationAGCode(D, 44 * P + 3 * Q), GF(2), None
    yield ImprovedAGCode(P, 6), GF(4, "b"), None
    yield from ((DifferentialAGCode(D, 11 * P + 2 * Q), GF(4), embedding) for embedding in Hom(GF(4), K))
    yield EvaluationAGCode(D, 9 * P), K, None
    P, Q, D = two_places(catalog.hermitian(3))
    yield from ((EvaluationAGCode(D, m * P - Q), GF(3), None) for m in (-1, 3, 20, 40))


def test_agrees_with_sages_subcodes():
    rng = random.Random(0)
    for original, k, embedding in some_codes():
        code = original.subfield_subcode(k, embedding)
        assert embedding in (None, code.embedding()) and code.base_ring() is k
        if k is original.base_ring():
            assert code == original
        else:
            checks = codes.SubfieldSubcode(original, k, code.embedding()).parity_check_matrix()
            assert code.generator_matrix() == checks.right_kernel().basis_matrix()
        assert not code.parity_check_matrix() * code.generator_matrix().T
        assert code.dimension_lower_bound() <= code.dimension() <= code.dimension_upper_bound()
        assert code.order_bound() == original.order_bound() and loads(dumps(code)) == code
        check_radius(rng, code)


def sage_arguments(equation, count):
    """Sage sorts the columns of a Cartier code by its own order of places."""
    C = PlaneCurve(equation)
    P, Q, *D = C.places()[:count]
    theirs = C.to_sage(sum(D)).support()
    return C, P, Q, list(map(C.from_sage, theirs)), theirs


@pytest.mark.parametrize(
    "equation, coefficients",
    [
        (catalog.hermitian(3), [(2, 2)]),
        pytest.param(catalog.hermitian(3), [(7, -3)], marks=pytest.mark.long),
        pytest.param(catalog.klein(8), [(3, -1), (-2, 1)], marks=pytest.mark.long),
    ],
)
def test_agrees_with_sages_cartier_codes(equation, coefficients):
    C, P, Q, D, places = sage_arguments(equation, 11)
    for a, b in coefficients:
        code, theirs = CartierCode(D, a * P + b * Q), codes.CartierCode(places, C.to_sage(a * P + b * Q))
        assert code.generator_matrix().rows() == theirs.generator_matrix().rows() and code.dimension()
        assert code.designed_distance() == theirs.designed_distance() and loads(dumps(code)) == code


@pytest.mark.long
@pytest.mark.parametrize("q, r, a, b", [(4, 1, 1, -2), (4, 2, 2, -1), (16, 2, 3, -1)])
def test_cartier_codes_follow_their_definition(q, r, a, b):
    """Sage's class takes absolute traces of the residues, so it is no oracle here. Its Cartier operator is one."""
    C, P, Q, D, places = sage_arguments(GF(q, "a")["x,y"]("y^2 + y + x^3"), 9)
    code, K, G = CartierCode(D, a * P + b * Q, r), C.base_ring(), C.to_sage(a * P + b * Q)
    scalars = [C.to_sage()(K.gen() ** i) for i in range(K.degree())]
    forms = [c * w for w in (G - sum(places)).basis_differential_space() for c in scalars]
    coordinates = (-G.denominator() - sum(places)).differential_space()[2]
    images = [w.cartier() if r == 1 else w.cartier().cartier() for w in forms]
    defects = matrix([[c for e in coordinates(v - w) for c in vector(e)] for v, w in zip(images, forms)])
    words = defects.left_kernel().basis_matrix() * matrix(K, [[w.residue(R) for R in places] for w in forms])
    assert code.generator_matrix().apply_map(code.embedding()).rows() == list(words.row_space().basis())
    assert code.dimension() and loads(dumps(code)) == code


def test_a_cartier_code_can_be_smaller_than_the_subcode():
    P, *D = PlaneCurve(catalog.klein(8)).places()
    rng, smaller = random.Random(0), 0
    for G in (a * P + b * D[0] for a in range(-1, 8) for b in (-1, 0, 1)):
        code, subcode = CartierCode(D[1:], G), DifferentialAGCode(D[1:], G).subfield_subcode(GF(2))
        assert code.is_subcode(subcode) and code.order_bound() >= code.designed_distance()
        assert not code.dimension() or code.minimum_distance() >= code.order_bound()
        for word in subcode.generator_matrix():
            if word not in code:
                smaller += 1
                assert all(c is None or c in code for c in code.decoder().decode_batch([word]))
        check_radius(rng, code, trials=1)
    assert smaller


def test_lists_arrays_distance_and_simulation():
    rng, (P, Q, D) = random.Random(0), two_places(catalog.hermitian(4))
    code = EvaluationAGCode([Q, *D], 25 * P).subfield_subcode(GF(4))
    words = all_words(code._F, code._generator)
    assert code.minimum_distance() == np.count_nonzero(words[1:], axis=1).min()
    word = with_errors(rng, codeword(rng, code), rng.sample(range(64), 21))
    near = np.count_nonzero(words != code._F.unbox(word.list()), axis=1) <= 21
    assert len(code.decode_to_code(word, "GuruswamiSudan", tau=21)) == near.sum() > 0
    messages = np.arange(3 * code.dimension()).reshape(3, -1) % 4
    sent = code.encode_array(messages)
    sent[:, :19] ^= 1
    assert (code.decode_array(sent)[0] == messages).all()
    assert not simulate(code, channels.StaticErrorRateChannel(code.ambient_space(), 19), 20).word_error_rate()
    sage_unittest.TestSuite(code).run(raise_on_failure=True)


def test_bad_arguments():
    P, Q, D = two_places(catalog.hermitian(4))
    code = OnePointAGCode(P, 20)
    for call, error, cause in [
        (lambda: code.subfield_subcode(GF(8)), ValueError, "does not embed"),
        (lambda: code.subfield_subcode(GF(3)), ValueError, "does not embed"),
        (lambda: code.subfield_subcode(2), TypeError, "finite field"),
        (lambda: code.subfield_subcode(GF(4), Hom(GF(4), GF(4))[0]), ValueError, "not an embedding"),
        (lambda: CartierCode(D, 5 * P, 3), ValueError, "must divide"),
        (lambda: CartierCode([Q, *D], 5 * Q), ValueError, "leave it out"),
    ]:
        with pytest.raises(error, match=cause):
            call()
