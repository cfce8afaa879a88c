"""List decoding, true distances and subfield subcodes."""

from random import Random

from sage.all import GF, codes, vector

from benchmarks.subjects import Case
from benchmarks.systems.common import timed
from sage_hn import EvaluationAGCode, OnePointAGCode, PlaneCurve, catalog
from tests.small_codes import yang_kumar

TITLE = "Lists, distances and subcodes"


def planted(code, tau):
    """A seeded codeword, and a word at distance tau from it."""
    random, elements = Random(0), sorted(code.base_ring())
    sent = code.encode(vector(random.choices(elements, k=code.dimension())))
    word = sent.list()
    for i in random.sample(range(code.length()), tau):
        word[i] += random.choice(elements[1:])
    return sent, vector(word)


def list_decoding(make_code, tau):
    with timed():
        code = make_code()
        decoder = code.decoder("GuruswamiSudan", tau=tau)
    sent, word = planted(code, tau)
    with timed():
        first = decoder.decode_to_code(word)
    with timed():
        second = decoder.decode_to_code(word)
    assert sent in first and first == second


def evaluation_code(equation, m):
    P, *D = PlaneCurve(equation).places()
    return EvaluationAGCode(D, m * P)


def hermitian_list(q, m, tau):
    list_decoding(lambda: evaluation_code(catalog.hermitian(q), m), tau)


def reed_solomon_list(q, k, tau):
    list_decoding(lambda: evaluation_code(GF(q)["x,y"].gen(1), k - 1), tau)


def sage_list(q, k, tau):
    list_decoding(lambda: codes.GeneralizedReedSolomonCode(list(GF(q)), k), tau)


def hermitian_distances():
    """So no one of them takes longer."""
    with timed():
        P = PlaneCurve(catalog.hermitian(4)).place((0, 1, 0))
        family = [code for m in range(75) for code in (OnePointAGCode(P, m), OnePointAGCode(P, m).dual_code())]
        distances = [code.minimum_distance() for code in family]
    assert distances == [yang_kumar(4, order) for m in range(75) for order in (74 - m, m)]


def binary_subcode(m):
    with timed():
        original = OnePointAGCode(PlaneCurve(catalog.hermitian(16)).place((0, 1, 0)), m)
        code = original.subfield_subcode(GF(2))
        dimension = code.dimension()
    word = code.random_element()
    assert dimension >= max(code.dimension_lower_bound(), 1) and word in original


def list_stages(code, tau, most):
    return {code: None, f"Its first list of radius {tau}, with the tables": most, "A further list": most}


def cases(rows):
    for q, m, tau, most in [(4, 15, 29, 0.1), (7, 55, 183, 1), (16, 400, 2447, 15)]:
        stages = list_stages(f"Hermitian C_L({m}P) of length {q**3}", tau, most)
        yield Case(f"list-{q**3}", hermitian_list, (q, m, tau), stages)
    stages = list_stages("Reed-Solomon [251, 70]", 112, None)
    yield Case("list-genus-0", reed_solomon_list, (251, 70, 112), stages, rivals={"Sage": sage_list})
    stages = {"Distances of all 150 one-point Hermitian codes over GF(16)": 2}
    yield Case("distances-64", hermitian_distances, (), stages)
    for m in (400, 631, 2167):
        yield Case(f"subcode-{m}", binary_subcode, (m,), {f"Binary subcode of Hermitian C_{m}, length 4096": 5})
