"""The convex hull of all the exponents of a polynomial: its global Newton polygon."""

from itertools import pairwise
from math import gcd

import numpy as np

from sage_hn.engine.algebra.polynomials import Polynomial, exponents


def upper_hull(heights: list[tuple[int, int]]) -> list[tuple[int, int]]:
    """The vertices of the least concave function above some points, given from left to right."""
    vertices: list[tuple[int, int]] = []
    for j, height in heights:
        while len(vertices) > 1:
            (a, b), (c, d) = vertices[-2:]
            if (c - a) * (height - b) < (j - a) * (d - b):
                break
            vertices.pop()
        vertices.append((j, height))
    return vertices


def newton_sides(f: Polynomial) -> list[list[tuple[int, int]]]:
    """The vertices (j, i) of the right side and (j, -i) of the left side, each from the bottom up."""
    i, j = exponents(f.monomials)
    sides = []
    for reach in (i, -i):
        order = np.lexsort((reach, j))
        sides.append(upper_hull(list(dict(zip(j[order].tolist(), reach[order].tolist())).items())))
    return sides


def interior_points(f: Polynomial) -> int:
    """The number of lattice points inside the polygon, by Pick's formula."""
    twice_area = boundary = 0
    for side in newton_sides(f):
        twice_area += sum((c - a) * (b + d) for (a, b), (c, d) in pairwise(side))
        boundary += sum(gcd(c - a, d - b) for (a, b), (c, d) in pairwise(side)) + side[0][1] + side[-1][1]
    return (twice_area - boundary) // 2 + 1 if twice_area else 0
