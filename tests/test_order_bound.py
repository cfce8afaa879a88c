"""The order bound along paths: against its definition, published values and the true distance."""

import itertools
import random
from functools import cache
from math import comb, inf

import numpy as np
import pytest

from sage_hn import DifferentialAGCode, EvaluationAGCode, OnePointAGCode, PlaneCurve, catalog
from sage_hn.engine.decoding.distance_search import DistanceSearch
from sage_hn.engine.decoding.order_bound import CodeLattice, better_path
from sage_hn.engine.riemann_roch.jumps import Jumps
from tests.small_codes import CURVES, random_code, small_curve, true_distance, two_places
from tests.words import check_radius


def lattice_of(D, G, evaluation, places):
    return CodeLattice(G.curve()._model, [R._key for R in D], G._cycle, evaluation, [R._key for R in places])


@pytest.mark.parametrize("number", range(len(CURVES)))
def test_lines_agree_with_dimensions(number):
    rng, C = random.Random(number), small_curve(number)
    places, A = rng.sample(C.places(), 3), C.places(2)[0] if C.places(2) else C.places(3)[0]
    jumps = Jumps(C._model, A.divisor()._cycle, [P._key for P in places])
    for _ in range(8):
        a, b = rng.randint(-9, 9), rng.randint(-9, 9)
        offsets = a, b, int(A.degree() - a - b - rng.randint(-1, 2 * C.genus()))
        X, j = A - sum(n * P for n, P in zip(offsets, places)), rng.randrange(3)
        assert jumps.dimension(offsets) == X.dimension()
        assert jumps.jumps(offsets, j) == (X.dimension() > (X - places[j]).dimension())


def test_published_bounds():
    rng = random.Random(0)
    for equation, bounds in [
        (catalog.suzuki(8), {(25, 1): 6, (26, 4): 8}),
        (catalog.hermitian(3), {(4, 1): 3, (5, 2): 4, (7, 1): 5}),
    ]:
        P, Q, D = two_places(equation)
        for (a, b), bound in bounds.items():
            code = DifferentialAGCode(D, a * P + b * Q)
            assert code.order_bound() == bound and code.decoder().decoding_radius() == (bound - 1) // 2
            check_radius(rng, code, trials=6)


def test_equal_codes_get_equal_bounds():
    P, *D = PlaneCurve(catalog.hermitian(4)).places()
    assert OnePointAGCode(P, 67).order_bound() == EvaluationAGCode(D, 7 * P).order_bound() == 59
    R = P.curve().places(3)[0]
    for code in [EvaluationAGCode(D, 5 * P + R), DifferentialAGCode(D, 69 * P - R)]:
        assert code == EvaluationAGCode(D, 5 * P) and code.order_bound() == 59
        check_radius(random.Random(0), code)
    P, Q, D = two_places(catalog.suzuki(8))
    for a, b in [(25, 1), (28, -1), (28, 0), (26, 4), (90, -62), (80, 2), (0, 31)]:
        # The divisor of dx/(x^8 - x) is 90P - Q - D.
        code, other = DifferentialAGCode(D, a * P + b * Q), EvaluationAGCode(D, (90 - a) * P - (b + 1) * Q)
        assert code == other and code.order_bound() == other.order_bound()


def test_extra_places_and_many_places():
    rng, (P, Q, D) = random.Random(0), two_places(catalog.suzuki(8))
    code = OnePointAGCode(P, 30, D[4:])
    bound = OnePointAGCode(P, 30, D).order_bound()
    assert code.order_bound([Q]) == bound >= code.order_bound()
    check_radius(rng, code, code.decoder("FengRao", (Q,)))
    code = DifferentialAGCode(D[14:], 14 * P + sum(D[:14]))
    assert code.order_bound() >= code.designed_distance()
    check_radius(rng, code)


def error_patterns(F, n, errors, erasures):
    """All of them, as numbers of elements and marks."""
    words, marks = [], []
    for lost in itertools.combinations(range(n), erasures):
        for wrong in itertools.combinations(sorted(set(range(n)) - set(lost)), errors):
            for values in itertools.product(range(1, F.order), repeat=errors):
                words.append([dict(zip(wrong, values)).get(i, i in lost) for i in range(n)])
                marks.append([i in lost for i in range(n)])
    return F.from_codes(np.array(words, np.int64)), np.array(marks)


def check_code(rng, code, distance):
    """Return whether the path beats each single place, and whether every pattern was tried."""
    F, n, bound = code._F, int(code.length()), int(code.order_bound())
    alone = [code.decoder("FengRao", P)._corrector.distance for P in code.divisor().support()]
    assert max([code.designed_distance(), *alone]) <= bound <= distance
    check_radius(rng, code, trials=2)
    shapes = [(t, e) for t in range(bound) for e in range(bound - 2 * t)]
    is_small = sum(comb(n, e) * comb(n - e, t) * (F.order - 1) ** t for t, e in shapes) < 3000
    for shape in shapes if is_small else []:
        errors, marks = error_patterns(F, n, *shape)
        message = np.array([rng.randrange(F.order) for _ in range(code.dimension())])
        words = F.add(errors, np.broadcast_to(F.from_codes(code.encode_array(message)), errors.shape))
        messages, found = code.decode_array(F.codes(words), marks)
        assert found.all() and (messages == message).all()
    return bound > max(alone, default=bound), is_small


def short_code(seed):
    rng = random.Random(seed)
    while not (code := random_code(rng, small_curve(seed), seed % 3 + 1)).dimension():
        pass
    return rng, code, true_distance(code)


@cache
def special_curve(number):
    return PlaneCurve([catalog.hermitian(3), catalog.hermitian(4), catalog.suzuki(8), catalog.norm_trace(2, 3)][number])


def special_code(seed):
    """Paths matter on curves of larger genus, where Goppa's bound is small. The search here starts from no bound."""
    rng, C = random.Random(seed), special_curve(seed % 4)
    count, g, others = rng.randint(2, 3), int(C.genus()), rng.sample(C.places()[1:], 26)
    support, D = [C.places()[0], *others[: count - 1]], others[2:]
    G, goppa = sum(rng.choice([-2, -1, 1, 2, 3]) * P for P in support), rng.randint(0, 5)
    kind, degree = rng.choice([(EvaluationAGCode, len(D) - goppa), (DifferentialAGCode, goppa + 2 * g - 2)])
    code = kind(D, G + (degree - G.degree()) * support[0])
    n, k = len(D), int(code.dimension())
    search = DistanceSearch(code._F, n, k, 1, lambda: code._generator if 2 * k <= n else code._checks, code._fibres)
    search.run()
    return rng, code, search.lower


@pytest.mark.parametrize(
    "short, special, least",
    [(range(36), range(12), 1), pytest.param(range(36, 540), range(12, 100), 11, marks=pytest.mark.long)],
)
def test_no_bound_exceeds_the_distance(short, special, least):
    outcomes = [check_code(*case) for case in [*map(short_code, short), *map(special_code, special)]]
    better, in_full = map(sum, zip(*outcomes))
    assert better >= least and in_full > len(short) // 2


def test_agrees_with_beelens_definition():
    P, Q, D = two_places(catalog.hermitian(3))
    dimension, total = cache(lambda G: G.dimension()), sum(D)

    def votes(G, R):
        if dimension(G + R) - dimension(G + R - total) == dimension(G) - dimension(G - total):
            return inf
        orders = [i for i in range(G.degree() + 2) if i not in R.gaps()]
        return sum(dimension(G + R - i * R) > dimension(G - i * R) for i in orders)

    @cache
    def bound(G):
        return G.degree() - 4 if G.degree() >= 10 else max(min(votes(G, R), bound(G + R)) for R in (P, Q))

    for a, b in itertools.product(range(8), range(-1, 3)):
        assert lattice_of(D, a * P + b * Q, False, [P, Q]).search((0, 0), 1)[0] == bound(a * P + b * Q)


def test_legs_join_up():
    P, Q, D = two_places(catalog.suzuki(8))
    C, turned = P.curve(), 0
    for kind, sign, G in [
        (DifferentialAGCode, 1, 25 * P + Q),
        (DifferentialAGCode, 1, 26 * P + 4 * Q),
        (DifferentialAGCode, 1, 24 * P + 6 * Q),
        (EvaluationAGCode, -1, 64 * P - 5 * Q),
        (EvaluationAGCode, -1, 9 * P + 3 * Q),
    ]:
        code = kind(D, G)
        path = better_path(C._model, code._keys, G._cycle, sign < 0, [P._key], 0)
        for place, cycle, steps in path.legs:
            G = C.divisor_group()._divisor(cycle)
            assert kind(D, G) == code
            code = kind(D, G + sign * (steps or 0) * C._places([place])[0])
        turned += len(path.legs) > 1
    assert turned
