"""Majority voting corrects all that it promises, and never leaves the code."""

import itertools
import random

import pytest
from sage.all import GF, channels, dumps, loads, set_random_seed, vector
from sage.coding.decoder import DecodingError

from sage_hn import DifferentialAGCode, EvaluationAGCode, ImprovedAGCode, OnePointAGCode, PlaneCurve
from tests import reference_decoder
from tests.corpus import curve, equation, every_curve
from tests.test_interrupts import assert_interrupts_pass_by
from tests.words import check_radius, codeword, with_errors

HERMITIAN_4 = PlaneCurve("y^2 + y = x^3", GF(4))


def small_codes():
    P, Q, *D = HERMITIAN_4.places()
    for m in range(-1, 11):
        yield OnePointAGCode(P, m)
        yield OnePointAGCode(Q, m).dual_code()
    yield from (ImprovedAGCode(P, d) for d in range(1, 10))
    # Every rational place is in D here, so the decoder has to vote at one of them.
    for text, q in [("y^2 + y = x^3", 4), ("y^2 + y = x^5", 4), ("x^2 + y^2 = 1", 5), ("y^2 + y = x^3 + x + 1", 2)]:
        C = PlaneCurve(text, GF(q))
        R = (C.places(2) or C.places(3))[0]
        for n, kind in itertools.product(range(-1, 5), [EvaluationAGCode, DifferentialAGCode]):
            yield kind(C.places(), n * R)
    yield EvaluationAGCode(D, 5 * P - 2 * Q)
    yield DifferentialAGCode(D, 2 * P + 3 * Q)


def test_every_pattern_on_small_codes():
    rng = random.Random(0)
    for code in small_codes():
        k, n, decoder = code.base_ring(), code.length(), code.decoder()
        t = decoder.decoding_radius()
        if 0 < code.dimension() <= 5:
            distance = min(c.hamming_weight() for c in code if c)
            assert code.designed_distance() <= code.order_bound() <= distance and 2 * t < distance
        assert 2 * t + 2 >= min(code.order_bound(), n + 1)
        sent, words = codeword(rng, code), []
        for weight in range(min(t, n if code.dimension() else 2) + 1):
            for positions in itertools.combinations(range(n), weight):
                for values in itertools.product(list(k)[1:], repeat=weight):
                    word = sent.list()
                    for i, value in zip(positions, values):
                        word[i] += value
                    words.append(word)
        assert all(decoded == sent for decoded in decoder.decode_batch(words))
        check_radius(rng, code, trials=6)


def test_past_the_radius():
    rng, outcomes = random.Random(1), set()
    for code in [*small_codes(), OnePointAGCode(curve("suzuki-8").places()[0], 51)]:
        t, n = code.decoder().decoding_radius(), code.length()
        for _ in range(8):
            word = with_errors(rng, codeword(rng, code), rng.sample(range(n), rng.randint(min(t + 1, n), n)))
            try:
                decoded = code.decode_to_code(word)
            except DecodingError:
                outcomes.add("refused")
            else:
                outcomes.add("decoded")
                assert not code.parity_check_matrix() * decoded and (decoded - word).hamming_weight() <= t
    assert outcomes == {"refused", "decoded"}


@every_curve(lambda name: equation(name).base_ring().is_finite())
def test_full_radius_on_the_corpus(name):
    rng, C = random.Random(name), curve(name)
    set_random_seed(0)
    places = C.places() if C.base_ring().order() < 2000 else list({C.random_place() for _ in range(40)})
    if len(places) < 2:
        with pytest.raises((ValueError, TypeError)):
            OnePointAGCode(places[0] if places else C.places(2)[0], 3)
        return
    g = C.genus()
    places = places[: 2 * g + 150]
    for P in {places[0], rng.choice(places) if g < 50 else places[0]}:
        D = [Q for Q in places if Q != P]
        for m in [rng.randint(0, 2 * g), rng.randint(g, len(D) + 2 * g)]:
            code = OnePointAGCode(P, m, D)
            assert 2 * code.decoder().decoding_radius() + 2 >= min(code.order_bound(), len(D) + 1)
            check_radius(rng, code, trials=2)
            check_radius(rng, code.dual_code(), trials=2)
    if g < 20 and len(places) >= 8:
        P, Q, *D = rng.sample(places, min(len(places), 40))
        for kind in [EvaluationAGCode, DifferentialAGCode]:
            code = kind(D, (g + len(D) // 2) * P - rng.choice([-3, 2]) * Q)
            assert 2 * code.decoder().decoding_radius() + 2 >= min(code.designed_distance(), len(D) + 1)
            check_radius(rng, code, trials=2)


@pytest.mark.parametrize("m", [4, 9, 14])
def test_agrees_with_the_plain_algorithm(m):
    rng, (P, *D) = random.Random(m), curve("klein-8").places()[:15]
    code = OnePointAGCode(P, m, D)
    sent = codeword(rng, code)
    received = with_errors(rng, sent, rng.sample(range(len(D)), (code.order_bound() - 1) // 2))
    assert reference_decoder.decode(P, m, D, received) == code.decode_to_code(received) == sent


def test_sage_channels_and_messages():
    set_random_seed(0)
    code = OnePointAGCode(curve("hermitian-16").places()[0], 30)
    for C in [code, code.dual_code()]:
        message = C.encoder().message_space().random_element()
        sent, d = C.encode(message), C.order_bound()
        for erasures in [0, 1, 8, d - 1]:
            received = channels.ErrorErasureChannel(C.ambient_space(), (d - 1 - erasures) // 2, erasures)(sent)
            assert C.decode_to_message(received) == message
        with pytest.raises(DecodingError):
            C.decode_to_code((sent, vector(GF(2), [1] * 64)))


def test_voting_at_a_chosen_place():
    rng, (P, Q, R, *D) = random.Random(0), curve("klein-8").places()
    code = EvaluationAGCode(D, 7 * P + 3 * Q)
    for place in [P, Q, R, D[5]]:
        decoder = code.decoder("FengRao", place)
        assert decoder.decoding_radius() >= 5
        check_radius(rng, code, decoder)


def test_field_too_large_for_words():
    rng, C = random.Random(0), PlaneCurve("y^2 + y = x^5", GF(2**64, "a"))
    set_random_seed(0)
    code = OnePointAGCode(C.place((0, 1, 0)), 8, [C.random_place() for _ in range(12)])
    assert code.decoder().decoding_radius() == 2
    check_radius(rng, code)


def test_bad_words():
    code = OnePointAGCode(HERMITIAN_4.places()[0], 5)
    for word, error, cause in [
        (vector(GF(4), [0] * 7), ValueError, "length 7"),
        (vector(GF(3), [0] * 8), TypeError, "size 3,"),
        ([0.5] * 8, TypeError, "entries"),
        ("00000000", TypeError, "vector over"),
        ((code.zero(), [0, 1]), ValueError, "erasures"),
    ]:
        with pytest.raises(error, match=cause):
            code.decode_to_code(word)


@pytest.mark.parametrize("kind", [EvaluationAGCode, DifferentialAGCode])
def test_messages_follow_the_given_basis(kind):
    P, *D = HERMITIAN_4.places()
    code, a = kind(D, 4 * P), GF(4).gen()
    if kind is EvaluationAGCode:
        basis = tuple(a * f for f in (4 * P).basis_function_space()[::-1])
        words = [vector(f.evaluate(Q) for Q in D) for f in basis]
    else:
        basis = tuple(a * w for w in (4 * P - sum(D)).basis_differential_space())
        words = [vector(w.residue(Q) for Q in D) for w in basis]
    made = code.decoder("K", P, basis)
    assert made != code.decoder()
    for decoder in [made, loads(dumps(made))]:
        assert decoder == made and loads(dumps(decoder.connected_encoder())) == code.encoder(decoder=made)
        for message, word in zip(decoder.message_space().basis(), words, strict=True):
            assert decoder.connected_encoder().encode(message) == word
            assert decoder.decode_to_message(word + code.ambient_space().gen(3)) == message
            assert code.decode_to_message(word, "K", P, basis=basis) == message
    x = HERMITIAN_4.function_field().gen(0)
    for wrong in [basis[1:], (*basis[1:], basis[1]), tuple(x * b for b in basis)]:
        with pytest.raises(ValueError, match="not a basis"):
            code.decoder("K", P, wrong)
    with pytest.raises(ValueError, match="consists of"):
        code.dual_code().decoder("K", P, basis)


def test_a_decoding_thread_leaves_the_interrupt_to_the_main_one():
    rng, code = random.Random(0), OnePointAGCode(PlaneCurve("y^8 + y = x^9", GF(64)).places()[0], 300)
    decoder, results = code.decoder(), []
    words = [with_errors(rng, code.zero(), rng.sample(range(512), 120)) for _ in range(4)]
    assert_interrupts_pass_by(lambda: results.extend(decoder.decode_batch(words)), 40)
    assert results and all(word == 0 for word in results)


def test_a_spare_place_is_found_where_the_first_fibres_are_empty():
    k = GF(2**70, "a", modulus="minimal_weight")
    x, y = k["x,y"].gens()
    # The cubes of the first million elements have trace zero.
    C = PlaneCurve(y**2 + y + x**3 + next(c for c in k.gen().powers(70) if c.trace()))
    set_random_seed(0)
    code = EvaluationAGCode([C.place((0, 1, 0)), *(C.random_place(1) for _ in range(12))], 2 * C.random_place(2))
    sent = code.random_element()
    assert code.decode_to_code(with_errors(random.Random(0), sent, [0, 3, 5, 8])) == sent


def test_extra_places_for_the_path():
    rng, (P, Q, *D) = random.Random(0), curve("hermitian-16").places()[:40]
    code = OnePointAGCode(P, 12, D)
    decoder = code.decoder("FengRao", [Q])
    assert decoder is code.decoder("FengRao", (Q,)) and decoder == code.decoder(Q=[Q]) == loads(dumps(decoder))
    assert decoder.decoding_radius() == (code.order_bound([Q]) - 1) // 2 >= code.decoder().decoding_radius()
    check_radius(rng, code, decoder)
    with pytest.raises(ValueError, match="outside D"):
        code.order_bound(D[:1])
