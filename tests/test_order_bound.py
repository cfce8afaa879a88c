"""The order bound along paths: against its definition, published values and the true distance."""

import itertools
import random
from functools import cache
from math import inf

import pytest

from sage_hn import DifferentialAGCode, EvaluationAGCode, catalog
from sage_hn.engine.decoding.order_bound import CodeLattice, better_path
from sage_hn.engine.riemann_roch.jumps import Jumps
from tests.small_codes import CURVES, small_curve, two_places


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
    for equation, bounds in [
        (catalog.suzuki(8), {(25, 1): 6, (26, 4): 8}),
        (catalog.hermitian(3), {(4, 1): 3, (5, 2): 4, (7, 1): 5}),
    ]:
        P, Q, D = two_places(equation)
        lattice = lattice_of(D, 0 * P, False, [P, Q])
        assert {G: lattice.search(G, 1)[0] for G in bounds} == bounds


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
