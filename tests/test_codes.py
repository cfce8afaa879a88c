"""Codes: known parameters, duality, edges, and Sage's framework."""

import random
import warnings

import pytest
from sage.all import GF, QQ, Curve, LinearCode, codes, dumps, loads, matrix, vector
from sage.misc import sage_unittest

from sage_hn import DifferentialAGCode, EvaluationAGCode, ImprovedAGCode, OnePointAGCode, PlaneCurve, code_table
from tests.corpus import curve
from tests.words import codeword, with_errors

HERMITIAN_4 = PlaneCurve("y^2 + y = x^3", GF(4))


def test_known_parameters():
    P, *D = curve("suzuki-8").places()
    code = EvaluationAGCode(D, 10 * P)
    assert (code.length(), code.dimension(), code.minimum_distance()) == (64, 3, 56)
    assert EvaluationAGCode(D, 23 * P).dimension() == 11
    P, *D = HERMITIAN_4.places()
    code = EvaluationAGCode(D, 5 * P)
    assert [(C.length(), C.dimension(), C.minimum_distance()) for C in (code, code.dual_code())] == [
        (8, 5, 3),
        (8, 3, 5),
    ]


@pytest.mark.parametrize("name", ["klein-8", "sparse-63", "tangent-branches-27", "sparse-77", "inseparable-68"])
def test_residues_give_the_dual_of_values(name):
    C = curve(name)
    k, g, singular = C.base_ring(), C.genus(), C.adjunction_divisor().support()
    D = sorted(C.places(), key=lambda P: P not in singular)[:12]
    P, R = D.pop(), (C.places(2) or C.places(3))[0]
    n = len(D)
    for degree in [-2, 0, g, 2 * g - 1, n, n + g, n + 2 * g + 1]:
        for G in [degree * P, R + (degree - R.degree()) * P]:
            values = [[f.evaluate(Q) for Q in D] for f in G.basis_function_space()]
            residues = [[w.residue(Q) for Q in D] for w in (G - sum(D)).basis_differential_space()]
            L, Omega = (matrix(k, len(rows), n, rows).row_space() for rows in (values, residues))
            assert L.dimension() + Omega.dimension() == n and not L.matrix() * Omega.matrix().T
            first, second = EvaluationAGCode(D, G), DifferentialAGCode(D, G)
            for code, space, dual in [(first, L, Omega), (second, Omega, L)]:
                assert code.dimension() == code.generator_matrix().nrows() == space.dimension()
                assert code.generator_matrix().row_space() == space
                assert code.parity_check_matrix().row_space() == dual
            assert first.dual_code() == second and second.dual_code() == first
            assert [f.evaluate(Q) for f in first.basis_functions() for Q in D] == first.generator_matrix().list()
            assert [w.residue(Q) for w in second.basis_differentials() for Q in D] == second.generator_matrix().list()


def test_row_spaces_and_radii_against_sage():
    affine = Curve(HERMITIAN_4._equation.as_given(HERMITIAN_4._equation.polynomial))
    theirs = affine.function_field().places()
    ours = [HERMITIAN_4.from_sage(P) for P in theirs]
    for a, b in [(4, 0), (5, -2), (1, 2)]:
        for kind, their_kind in [
            (EvaluationAGCode, codes.EvaluationAGCode),
            (DifferentialAGCode, codes.DifferentialAGCode),
        ]:
            code = kind(ours[2:], a * ours[0] + b * ours[1])
            other = their_kind(theirs[2:], int(a) * theirs[0].divisor() + int(b) * theirs[1].divisor())
            assert code.generator_matrix().row_space() == other.generator_matrix().row_space()
            radius = other.decoder("K", theirs[0]).decoding_radius()
            assert code.decoder("K", ours[0]).decoding_radius() >= radius


def test_improved_codes_follow_their_definition():
    P = curve("suzuki-8").places()[0]
    S = P.weierstrass_semigroup()
    # The orders that add no check are those of the multiples of x^8 - x.
    jumps = [s for s in range(92) if s in S and s - 64 not in S]
    table = code_table(P)
    for d in [1, 2, 4, 7, 13, 30, 64, 65]:
        code = ImprovedAGCode(P, d)
        assert code.dimension() == sum(sum(a in S and s - a in S for a in range(s + 1)) >= d for s in jumps)
        assert code.decoder().decoding_radius() >= (d - 1) // 2
        assert all(row.dimension <= code.dimension() for row in table if row.order_bound >= d)


def test_sage_framework():
    rng, (P, Q, *D) = random.Random(0), HERMITIAN_4.places()
    for code in [
        OnePointAGCode(P, 5),
        EvaluationAGCode(D, P + 2 * Q),
        DifferentialAGCode(D, 5 * Q),
        ImprovedAGCode(P, 4),
    ]:
        for obj in [code, code.decoder(), code.encoder()]:
            sage_unittest.TestSuite(obj).run(raise_on_failure=True)
        plain = LinearCode(code.generator_matrix())
        assert code == plain and plain == code and code.dual_code() == plain.dual_code()
        assert code.punctured([0]).dimension() == code.dimension()
        assert code.shortened([0]).dimension() == code.dimension() - 1
        sent = codeword(rng, code)
        assert sent in code and with_errors(rng, sent, [0]) not in code and "word" not in code
        assert code.encode(code.unencode(sent)) == sent
        assert code.decode_to_code(with_errors(rng, sent, [2]), "Syndrome") == sent
    assert OnePointAGCode(P, 4) == OnePointAGCode(P, 4).dual_code() != OnePointAGCode(P, 5)
    assert hash(OnePointAGCode(P, 4)) == hash(OnePointAGCode(P, 4).dual_code())


def test_bad_codes():
    P, Q, *D = HERMITIAN_4.places()
    far = HERMITIAN_4.places(3)[0]
    for build, error, cause in [
        (lambda: EvaluationAGCode([Q, Q], 2 * P), ValueError, "repeated"),
        (lambda: EvaluationAGCode([Q, far], 2 * P), ValueError, "not rational"),
        (lambda: DifferentialAGCode([P, Q], 2 * P), ValueError, "meets"),
        (lambda: EvaluationAGCode([], 2 * P), ValueError, "at least one"),
        (lambda: EvaluationAGCode(D, 5), TypeError, "divisor"),
        (lambda: EvaluationAGCode(sum(D), P), TypeError, "list"),
        (lambda: EvaluationAGCode(curve("klein-8").places(), P), ValueError, "another curve"),
        (lambda: OnePointAGCode(far, 3), ValueError, "rational"),
        (lambda: OnePointAGCode(P, 3, [P, Q]), ValueError, "leave it out"),
        (lambda: OnePointAGCode(P, 2.5), TypeError, "integer"),
        (lambda: OnePointAGCode(PlaneCurve("y = x^2", QQ).place((0, 0)), 2), ValueError, "finite field"),
        (lambda: ImprovedAGCode(P, 0), ValueError, "at least 1"),
    ]:
        with pytest.raises(error, match=cause):
            build()


def test_huge_m_gives_the_zero_code():
    code = OnePointAGCode(HERMITIAN_4.places()[0], 10**30)
    assert (code.dimension(), code.dual_code().dimension()) == (0, 8)
    assert code.decode_to_code([1] * 8) == 0


def test_integers_that_lose_information_warn():
    code = OnePointAGCode(HERMITIAN_4.places()[0], 4)
    for message in [[0, 1, 2, 3], vector([0, 1, 2, 3])]:
        with pytest.warns(UserWarning, match="modulo 2.*from_integer") as caught:
            word = code.encode(message)
        assert caught[0].filename == __file__
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert word == code.encode([0, -1, 0, 1])


def test_vectors_coerce_as_in_sage():
    P, *D = HERMITIAN_4.places()
    code = EvaluationAGCode(D, 4 * P)
    plain = LinearCode(code.generator_matrix())
    for ring in [None, GF(2), GF(4), GF(3), GF(16), QQ]:
        for entries in [[1] * 8, [1] + [0] * 7, [1] * 7]:
            word = vector(ring, entries) if ring else vector(entries)
            assert (word in code) == (word in plain), (ring, entries)
    assert vector([1] * 8) in code and codes.SubfieldSubcode(code, GF(2)).is_subcode(code)
    assert code.decode_to_code(vector(GF(2), [0] + [1] * 7)) == vector(GF(4), [1] * 8)
    assert code.encode(vector(GF(2), [1, 0, 0, 0])) == vector(GF(4), [1] * 8)


def test_names_shared_with_sage():
    P, *D = HERMITIAN_4.places()
    code = EvaluationAGCode(D, 2 * P)
    plain = LinearCode(code.generator_matrix())
    assert (code.divisor(), code.weight_divisor(), plain.divisor()) == (2 * P, 2, 2)
    assert code.genus() == plain.genus()


def test_punctured_codes_decode_to_their_radius():
    rng, code = random.Random(0), OnePointAGCode(curve("hermitian-16").places()[0], 30)
    for shorter, radius in [
        (code.punctured([0]), 9),
        (code.punctured([0, 5]).punctured([0, 4]), 7),
        (code.punctured(range(20)), 0),
    ]:
        decoder, message = shorter.decoder(), shorter.encoder().message_space().random_element()
        assert decoder.decoding_radius() == radius and loads(dumps(shorter)) == shorter
        assert decoder.decode_to_message(with_errors(rng, shorter.encode(message), range(radius))) == message
    assert code.punctured([0, 5]).punctured([0, 4]) == code.punctured([0, 1, 5, 6])


def test_messages_quote_little_of_the_data():
    P = HERMITIAN_4.places()[0]
    code = OnePointAGCode(P, 4)
    for data in [bytes(10**5), "line\n" * 10**4, dict.fromkeys(range(10**4)), matrix(60, 60)]:
        for call in [code.encode, code.decode_to_code, code.decoder().decoding_radius, lambda m: OnePointAGCode(P, m)]:
            with pytest.raises(TypeError) as caught:
                call(data)
            assert len(str(caught.value)) < 300 and "\n" not in str(caught.value)
