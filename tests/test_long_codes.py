"""The matrix-free maps equal the matrices, arrays equal vectors, and long codes decode at the full radius."""

import random
import tracemalloc

import numpy as np
import pytest
from sage.all import GF, LinearCode, dumps, loads, set_random_seed, vector
from sage_hn.engine.kernel.linear import echelon, matmul
from sage_hn.engine.kernel.words import coded_element, element_code

from sage_hn import DifferentialAGCode, EvaluationAGCode, ImprovedAGCode, OnePointAGCode, PlaneCurve, catalog
from sage_hn.engine.decoding import flag, spans
from sage_hn.engine.decoding.section_encoding import SectionEncoding
from tests.corpus import curve, equation, every_curve


def random_columns(rng, F, length, count):
    entries = [coded_element(F.field, rng.randrange(F.order)) for _ in range(length * count)]
    return F.unbox(entries).reshape(length, count)


def check_maps(rng, code):
    """Against ``_generator`` and ``_checks``, which come from rows of values and from plain elimination."""
    F, generator, checks = code._F, code._generator, code._checks
    assert code.dimension() == len(generator)
    reduced, pivots = echelon(F, generator)
    assert code._systematic.positions.tolist() == pivots
    # The second single word goes through a table.
    for count in [3, 1, 1]:
        messages, words = (random_columns(rng, F, length, count) for length in generator.shape)
        for encoding, rows in [(code._encoding, generator), (code._systematic, reduced)]:
            codewords = matmul(F, rows.T, messages)
            assert np.array_equal(encoding.encode(messages), codewords) and code._parity.hold(codewords).all()
            assert np.array_equal(encoding.unencode(codewords), messages)
        syndromes = matmul(F, checks, words)
        assert np.array_equal(code._syndrome(words), syndromes)
        assert np.array_equal(code._parity.hold(words), ~F.is_nonzero(syndromes).any(axis=0))
    data = getattr(code, "_data", None)
    if code._is_evaluation and data.module is None and code.dimension():
        sparse = SectionEncoding(data.model, data.points, data.divisor)
        codewords = matmul(F, generator.T, messages)
        assert np.array_equal(sparse.encode(messages), codewords)
        assert np.array_equal(sparse.unencode(codewords), messages)
        assert np.array_equal(sparse.syndromes(words), matmul(F, generator, words))


@every_curve(lambda name: equation(name).base_ring().is_finite())
def test_maps_equal_the_matrices(name, monkeypatch):
    monkeypatch.setattr(flag, "LOOKAHEAD", 11)
    rng, C = random.Random(name), curve(name)
    set_random_seed(0)
    g, q = int(C.genus()), C.base_ring().order()
    singular = [P for P in C.adjunction_divisor().support() if P.degree() == 1]
    places = sorted({*singular[:9], *(C.places()[:70] if q < 2000 else [C.random_place() for _ in range(20)])})
    if len(places) < 3:
        return
    P, Q = places[0], rng.choice(places[1:])
    D = [R for R in places if R not in (P, Q)]
    n, shuffled = len(D), rng.sample(D, len(D))
    codes = [DifferentialAGCode(D, rng.randint(0, n + 2 * g) * P), ImprovedAGCode(P, rng.randint(2, 9), shuffled)]
    if g < 40:
        codes.append(DifferentialAGCode(shuffled, rng.randint(g, n + g) * Q - 2 * P))
        codes.append(DifferentialAGCode(D, (n // 3) * P + (n // 3) * Q))
    if g < 20 and q < 30 and (far := C.places(2) or C.places(3)):
        # No rational place is left to vote at.
        codes.append(DifferentialAGCode(C.places(), rng.randint(0, len(C.places()) // 2 + g) * far[0]))
    for code in codes:
        check_maps(rng, code)
        if isinstance(code, DifferentialAGCode):
            check_maps(rng, code.dual_code())


@pytest.mark.parametrize("text, q", [("y^2 + y = x^3", 4), ("y^2 + y = x^5", 4), ("y^2 + y = x^3 + x + 1", 2)])
def test_every_degree_without_a_spare_place(text, q):
    rng, C = random.Random(0), PlaneCurve(text, GF(q))
    R = (C.places(2) or C.places(3))[0]
    for k in range(-1, 6):
        for kind in [EvaluationAGCode, DifferentialAGCode]:
            check_maps(rng, kind(rng.sample(C.places(), len(C.places())), k * R))


@pytest.mark.parametrize("text", ["y = x^2", "y^2 = x^3 + 7", "y^3 + x y = x^4 + 1"])
def test_many_small_fibres(text, monkeypatch):
    monkeypatch.setattr(spans, "SMALL_TABLE", 0)
    rng, (P, *D) = random.Random(0), PlaneCurve(text, GF(307)).places()
    for kind in [EvaluationAGCode, DifferentialAGCode]:
        check_maps(rng, kind(D, 170 * P))


def test_systematic_encoders():
    P, *D = curve("klein-8").places()
    for code in [EvaluationAGCode(D, 11 * P), OnePointAGCode(P, 11)]:
        ours, theirs = code.encoder("Systematic"), LinearCode(code.generator_matrix()).encoder("Systematic")
        message = ours.message_space().random_element()
        assert ours.systematic_positions() == theirs.systematic_positions() == code.information_set()
        assert ours(message) == theirs(message) and ours.unencode(theirs(message)) == message
        chosen = code.encoder("Systematic", systematic_positions=code.information_set()[::-1])
        assert chosen(message) == theirs(message[::-1]) and chosen.unencode(chosen(message)) == message
        assert loads(dumps(ours)) == ours != chosen == loads(dumps(chosen))
    assert [code.encode(message)[i] for i in code.encoder().systematic_positions()] == message.list()
    assert code.dual_code().encoder().systematic_positions() is None


@pytest.mark.parametrize(
    "q, dtype",
    [(9, "u1"), (256, "u1"), (625, "<u2"), (1024, "<u2"), pytest.param(65537, "<u4", marks=pytest.mark.long)],
)
def test_arrays_equal_vectors(q, dtype):
    k, rng = GF(q, "a"), np.random.default_rng(0)
    P, *D = PlaneCurve("y^2 + y = x^3 + x", k).places()[:30]
    for code in [OnePointAGCode(P, 6, D), EvaluationAGCode(D, (len(D) - 6) * P)]:
        messages = rng.integers(0, q, (700, int(code.dimension())))
        for name in [None, "Systematic"]:
            words = code.encode_array(messages, name)
            expected = code.encode(vector(coded_element(k, c) for c in messages[-1].tolist()), name)
            assert words.dtype == dtype and words[-1].tolist() == list(map(element_code, expected))
            assert np.array_equal(code.encode_array(messages[-1], name), words[-1])
            erased = np.zeros(words.shape, bool)
            words[::2, 0], words[::3, 1:4], erased[::3, 1:4], erased[5] = 1, 0, True, True
            decoded, found = code.decode_array(words, erased, name)
            assert np.flatnonzero(~found).tolist() == [5] and not decoded[5].any()
            assert np.array_equal(decoded[found], messages[found])
            assert np.array_equal(code.decode_array(words, erased[0], name)[0], messages)
        if q < 65536:
            data = messages.astype(dtype).tobytes()
            assert code.decode_array(code.encode_array(data).tobytes())[0].tobytes() == data
        assert code.encode_array(messages[:0]).shape == (0, code.length()) and not len(code.decode_array(words[:0])[1])


def test_bad_arrays():
    code = OnePointAGCode(PlaneCurve("y^2 + y = x^3", GF(4)).places()[0], 5)
    for call, error, cause in [
        (lambda: code.encode_array([[0, 1, 4]]), ValueError, r"\(0, 2\) is 4.*0 to 3"),
        (lambda: code.encode_array(np.array([0, -1, 0], np.int8)), ValueError, "is -1"),
        (lambda: code.encode_array(b"abc"), ValueError, "is 99"),
        (lambda: code.encode_array(bytes(4)), ValueError, "whole number"),
        (lambda: code.encode_array(np.zeros((3, 4), int)), ValueError, "length 3"),
        (lambda: code.encode_array(np.zeros((1, 1, 3), int)), ValueError, "shape"),
        (lambda: code.encode_array([[0, 1, 1], [0]]), (ValueError, TypeError), "messages must"),
        (lambda: code.encode_array(np.zeros(3)), TypeError, "integers"),
        (lambda: code.decode_array("00000000"), TypeError, "integers"),
        (lambda: code.decode_array(bytes(16), np.zeros((3, 8), bool)), ValueError, "shape"),
        (lambda: code.decode_array(bytes(8), range(8)), ValueError, "zeros and ones"),
    ]:
        with pytest.raises(error, match=cause):
            call()


def check_long(code):
    """Errors at the full radius, spread and crowded into few fibres, alone and beside erasures."""
    rng, q, n, distance = np.random.default_rng(0), code._F.order, int(code.length()), int(code.order_bound())
    assert distance >= code.designed_distance()
    messages = rng.integers(0, q, (4, int(code.dimension())))
    words, erased = code.encode_array(messages).astype(int), np.zeros((4, n), bool)
    for k, erasures in enumerate([0, 0, distance // 3, distance - 1]):
        positions = np.arange(n // 5, n) if k == 1 else rng.permutation(n)
        positions = positions[: erasures + (distance - 1 - erasures) // 2]
        words[k, positions] = (words[k, positions] + rng.integers(1, q, len(positions))) % q
        erased[k, positions[:erasures]] = True
    decoded, found = code.decode_array(words, erased)
    assert found.all() and np.array_equal(decoded, messages)


def test_length_4096_needs_no_matrix():
    P, Q, *D = PlaneCurve(catalog.hermitian(16)).places()
    tracemalloc.start()
    try:
        for code in [OnePointAGCode(P, 2167), EvaluationAGCode(D, 2167 * P), EvaluationAGCode(D, 1500 * P + 667 * Q)]:
            check_long(code)
            word = code.random_element()
            assert word in code and not code.syndrome(word) and code == loads(dumps(code))
            assert not {"_values", "_orthogonal", "values"} & {*vars(code), *vars(code._data)}
        code = OnePointAGCode(P, 2167)
        tracemalloc.reset_peak()
        before = tracemalloc.get_traced_memory()[0]
        check_long(code)
        assert tracemalloc.get_traced_memory()[1] - before < 2048 * 4096
    finally:
        tracemalloc.stop()


@pytest.mark.long
@pytest.mark.parametrize("family, size", [("hermitian", 25), ("hermitian", 32), ("suzuki", 32)])
def test_long_codes(family, size):
    P, Q, *D = PlaneCurve(getattr(catalog, family)(size)).places()
    check_long(OnePointAGCode(P, len(D) // 2))
    check_long(EvaluationAGCode(D, (len(D) // 2) * P + (len(D) // 4) * Q))


@pytest.mark.parametrize("name", ["suzuki-8", "klein-8", "hermitian-16", "sparse-63", "inseparable-68"])
def test_every_number_of_errors_and_erasures(name):
    """Fewer errors than the radius make the locators sure at other orders."""
    rng, generator, (P, Q, *D) = random.Random(name), np.random.default_rng(0), curve(name).places()
    n, g, q = len(D), int(P.curve().genus()), int(P.curve().base_ring().order())
    for _ in range(6):
        G = rng.randint(0, n + g) * P + rng.randint(-3, g) * Q
        for code in [EvaluationAGCode(D, G), DifferentialAGCode(D, G), ImprovedAGCode(P, rng.randint(2, n), D)]:
            distance, rank = int(code.order_bound()), generator.random((60, n)).argsort(axis=1)
            erasures = generator.integers(0, distance, (60, 1)) * generator.integers(0, 2, (60, 1))
            errors = generator.integers(0, (distance - 1 - erasures) // 2 + 1)
            messages = generator.integers(0, q, (60, int(code.dimension())))
            words = code.encode_array(messages) + generator.integers(1, q, (60, n)) * (rank < errors + erasures)
            decoded, found = code.decode_array(words % q, rank < erasures)
            assert found.all() and np.array_equal(decoded, messages)
