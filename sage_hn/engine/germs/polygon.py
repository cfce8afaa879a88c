"""The Newton polygon of a polynomial at the origin, as the list of its vertices from the y-axis down."""

from itertools import pairwise

import numpy as np

from sage_hn.engine.algebra.fields import Array
from sage_hn.engine.algebra.polynomials import Polynomial, exponents


def newton_vertices(polynomial: Polynomial) -> list[tuple[int, int]]:
    vertices: list[tuple[int, int]] = []
    for i, j in sorted(zip(*(column.tolist() for column in exponents(polynomial.monomials)))):
        if vertices and j >= vertices[-1][1]:
            continue
        while len(vertices) > 1:
            (a, b), (c, d) = vertices[-2:]
            if (c - a) * (j - b) > (i - a) * (d - b):
                break
            vertices.pop()
        vertices.append((i, j))
    return vertices


def may_be_in_adjoint(polynomial: Polynomial, i: Array, j: Array) -> Array:
    """Which monomials x^i y^j can occur in an adjoint: times xy, they lie above the polygon."""
    allowed = np.ones(len(i), bool)
    for (a, b), (c, d) in pairwise(newton_vertices(polynomial)):
        allowed &= (b - d) * (i + 1 - a) + (c - a) * (j + 1 - b) > 0
    return allowed
