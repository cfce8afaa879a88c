"""The encoder of C_L(D, G) from a few members of the basis of L(G) equals the matrix of the values of all of them."""

import random

import numpy as np
import pytest
from sage.all import GF
from sage_hn.engine.kernel.linear import matmul

from sage_hn import EvaluationAGCode, PlaneCurve, catalog
from sage_hn.engine.decoding import numerators, rewriting, section_encoding
from sage_hn.engine.decoding.section_encoding import Interpolation, SectionEncoding
from tests.test_long_codes import random_columns

CURVES = {
    "line": ("y = 3 x + 1", 31),
    "hyperbola": ("x y = 1", 37),
    "monic in y": ("y^3 + x^2 y + x = 2", 41),
    "monic in x": ("y^4 + y = x^5", 16),
    "misses one point only": ("x y^3 + x^4 + y^2 + 3 = 0", 53),
    "through both points": ("x^3 y + y^3 + x = 0", 64),
    "singular at both points": ("x^2 + y^2 = 1 + 5 x^2 y^2", 61),
    "singular in the plane": ("x^2 y^3 + x^4 y + y^2 + x^3 = 0", 49),
    "many nodes": (catalog.garcia_stichtenoth(3, 3), 9),
    "many triple points": ("(y^3 - y)^3 = (x^3 - x)^3 (x^2 + 1) + (x^3 - x)^2 (y^3 - y)", 9),
    "deep at infinity": ("y^8 + y = x^10 + x^3", 8),
    "every point at infinity": ("x^8 y^2 + x y^9 + y^7 + 1 = 0", 8),
}


@pytest.mark.parametrize("trials", [3, pytest.param(18, marks=pytest.mark.long)])
@pytest.mark.parametrize("name", CURVES)
def test_equals_the_matrix(name, trials, monkeypatch):
    """With divisors of either sign at infinity and in the plane, of degrees on both sides of the length."""
    monkeypatch.setattr(numerators, "is_small", lambda model, degree: False)
    rng, C = random.Random(f"{name} {trials}"), PlaneCurve(str(CURVES[name][0]), GF(CURVES[name][1], "a"))
    places, g, inverses = C.places(), int(C.genus()), set()
    far = [P for P in places if P._key.point.chart != section_encoding.AFFINE] or places
    for trial in range(trials):
        for module in (rewriting, section_encoding):
            monkeypatch.setattr(module, "ROOM", [1 << 21, 1, 900][trial % 3])
        P, Q = rng.sample([rng.choice(far), *rng.sample(places, 2)], 2)
        D = [R for R in rng.sample(places, len(places)) if R not in (P, Q)]
        n = len(D)
        degree = rng.choice([rng.randint(g, n + g), n - 1, n, n + g, n + 2 * g + 9])
        b = rng.randint(-n // 2, n // 2)
        code = EvaluationAGCode(D, (degree - b) * P + b * Q)
        if code._data.module is not None or not code.dimension():
            continue
        F, generator = code._F, code._generator
        encoding = SectionEncoding(C._model, code._keys, code._data.divisor)
        for count in [1, 40]:
            messages, words = (random_columns(rng, F, length, count) for length in generator.shape)
            codewords = matmul(F, generator.T, messages)
            assert np.array_equal(encoding.encode(messages), codewords)
            assert np.array_equal(encoding.unencode(codewords), messages)
            assert np.array_equal(encoding.syndromes(words), matmul(F, generator, words))
        assert not F.is_nonzero(encoding.unencode(F.zeros((n, 1)))).any()
        inverses.add(type(encoding._inverse))
    # On this curve the matrix is smaller than the module.
    assert (Interpolation in inverses) == (name != "many triple points")
