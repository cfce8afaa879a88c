"""The Newton polygon of a polynomial at the origin, as the list of its vertices from the y-axis down."""

from itertools import count, pairwise
from typing import Any

import numpy as np
from sage.all import line, point, polygon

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


def _ticks(stop: int) -> list[int]:
    """A few round integers from 0 to ``stop``."""
    steps = (digit * 10**power for power in count() for digit in (1, 2, 5))
    return list(range(0, stop + 1, next(step for step in steps if stop <= (12 if stop < 100 else 6) * step)))


def plot_newton_polygon(polynomial: Polynomial, names: tuple[str, ...]) -> Any:
    vertices = newton_vertices(polynomial)
    support = list(zip(*(column.tolist() for column in exponents(polynomial.monomials))))
    right, top = (max(corner) + 1 for corner in zip(*support))
    region = [(vertices[0][0], top), *vertices, (right, vertices[-1][1]), (right, top)]
    picture = polygon(region, color="#e3eefa", aspect_ratio="automatic")
    picture += point(support, color="gray", size=30 if len(support) < 200 else 6, zorder=3)
    if len(vertices) > 1:
        picture += line(vertices, color="navy", thickness=2)
    picture += point(vertices, color="navy", size=45, zorder=4)
    ticks = [_ticks(right), _ticks(top)]
    picture._extra_kwds.update(axes_labels=[f"exponent of {name}" for name in names], axes_labels_size=1, frame=True)
    picture._extra_kwds.update(axes=False, ticks=ticks, xmin=0, ymin=0, figsize=(5, 3.5))
    return picture
