"""Small curves, and brute force on their codes."""

from functools import cache
from itertools import combinations

import numpy as np
from sage.all import GF
from sage_hn.engine.kernel.linear import matmul

from sage_hn import DifferentialAGCode, EvaluationAGCode, PlaneCurve, catalog
from sage_hn.engine.algebra.fields import from_keys

CURVES = [
    catalog.hermitian(3),
    catalog.klein(8),
    ("y^2 + y = x^5", GF(16)),
    ("y^2 = x^5 + x^2 + 1", GF(11)),
    ("x^2*y^3 + y*x^3 + x^2 + y^2 + x*y", GF(8)),
    ("y^3 + y = x^4 + x^2", GF(7)),
    ("y^2 + y = x^3", GF(4)),
    ("x^2 + y^2 = 1", GF(7)),
]


@cache
def small_curve(number):
    given = CURVES[number % len(CURVES)]
    return PlaneCurve(*given) if isinstance(given, tuple) else PlaneCurve(given)


def two_places(equation):
    C = PlaneCurve(equation)
    P, Q = C.place((0, 1, 0)), C.place((0, 0, 1))
    return P, Q, [R for R in C.places() if R not in (P, Q)]


def all_words(F, generator):
    """A row for each, from the zero word on."""
    k = len(generator)
    return matmul(F, from_keys(F, range(F.order))[np.indices([F.order] * k).reshape(k, -1).T], generator)


def yang_kumar(q, m):
    """The distance of C_L(mP), of length q^3, on the Hermitian curve."""
    if m < q**3 - q * q:
        return q**3 - max(i * q + j * (q + 1) for j in range(q) for i in range(m + 1) if i * q + j * (q + 1) <= m)
    if m < q**3:
        a, b = divmod(m - q**3 + q * q, q)
        return q**3 - m + (0 if a < b else b)
    # The dual's divisor ends at the non-gap aq + b, with b ≤ a.
    dual = q**3 + q * q - q - 2 - m
    a, b = divmod(dual, q)
    return 1 if dual < 0 else a + 2 if b >= a else a + 1


def random_code(rng, C, count):
    """A code of any rate and either kind, of length at most 13, with ``count`` rational places in G."""
    places = rng.sample(C.places(), min(len(C.places()), count + rng.randint(5, 13)))
    support, D, g = places[:count], places[count:], int(C.genus())
    G = sum(rng.choice([-3, -2, -1, 1, 2, 3, 4]) * P for P in support)
    G += (rng.randint(0, len(D) + 2 * g - 2) - G.degree()) * support[0]
    return rng.choice([EvaluationAGCode, DifferentialAGCode])(D, G)


def true_distance(code):
    """By Sage's ranks alone: one more than the greatest number of positions that may be lost, whichever they are."""
    H, n = code.parity_check_matrix(), code.length()
    d = H.nrows() + 1
    while d > 1 and any(H.matrix_from_columns(lost).rank() < d - 1 for lost in combinations(range(n), d - 1)):
        d -= 1
    return d
