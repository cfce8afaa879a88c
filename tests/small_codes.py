"""Small curves, and brute force on their codes."""

from functools import cache

import numpy as np
from sage.all import GF
from sage_hn.engine.kernel.linear import matmul

from sage_hn import PlaneCurve, catalog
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


def all_words(code):
    """An unboxed row for each, from the zero word on."""
    F, k = code._F, int(code.dimension())
    messages = from_keys(F, range(F.order))[np.indices([F.order] * k).reshape(k, -1).T]
    return matmul(F, messages, F.unbox(code.generator_matrix().list()).reshape(k, -1))
