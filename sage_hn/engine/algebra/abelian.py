"""Finite abelian groups, by generators and relations.

An element of Z/d_1 x ... x Z/d_r is a row of Python's integers, in an array of objects.
The *invariants* of a group are such d_i, each over 1 and dividing the next.
"""

from collections.abc import Sequence
from functools import cached_property
from math import gcd, lcm, prod
from typing import Any, NamedTuple

import numpy as np
from sage.all import pari

from sage_hn.engine.algebra.fields import Array
from sage_hn.engine.kernel.interrupts import shield


def integer_matrix(rows: Any, columns: int) -> Array:
    return np.array([[int(entry) for entry in row] for row in rows], object).reshape(len(rows), columns)


def integer_product(rows: Array, matrix: Array) -> Array:
    """NumPy 1 gives None for an empty sum of objects."""
    return rows.dot(matrix) if len(matrix) else np.zeros((*rows.shape[:-1], matrix.shape[1]), object)


def hermite_form(rows: Array, moduli: Sequence[int]) -> Array:
    """The lower triangular Hermite basis of the lattice of the rows and of the d_i e_i."""
    if not len(rows) or not moduli:
        return np.diag(np.array(moduli, object))
    with shield:
        matrix, diagonal = pari.matrix(*rows.T.shape, rows.T.ravel().tolist()), pari(list(moduli))
    form = matrix.mathnfmodid(diagonal)
    with shield:
        return integer_matrix(list(form), len(moduli))


class CyclicFactors(NamedTuple):
    """A row of ``generators`` gives a new generator by the old ones, and one of ``logarithms`` the converse."""

    invariants: list[int]
    generators: Array
    logarithms: Array


def cyclic_factors(relations: Array, exponent: int) -> CyclicFactors:
    """Smith's form, given a multiple of the exponent. Unlike a library's, its transform is the same everywhere."""
    size = len(relations)
    rest, generators, logarithms = relations % exponent, np.eye(size, dtype=object), np.eye(size, dtype=object)
    orders: list[int] = []
    while (t := len(orders)) < size:
        i, j = divmod(int(np.where(rest, rest, exponent).argmin()), len(rest))
        rest[[0, i]] = rest[[i, 0]]
        rest[:, [0, j]] = rest[:, [j, 0]]
        generators[[t, t + j]], logarithms[:, [t, t + j]] = generators[[t + j, t]], logarithms[:, [t + j, t]]
        pivot = rest[0, 0] or exponent
        rest[1:] = (rest[1:] - np.outer(rest[1:, 0] // pivot, rest[0])) % exponent
        quotients = rest[0, 1:] // pivot
        rest[:, 1:] = (rest[:, 1:] - np.outer(rest[:, 0], quotients)) % exponent
        logarithms[:, t + 1 :] = (logarithms[:, t + 1 :] - np.outer(logarithms[:, t], quotients)) % exponent
        generators[t] = (generators[t] + integer_product(quotients, generators[t + 1 :])) % exponent
        if np.count_nonzero(rest[0, 1:]) or np.count_nonzero(rest[1:, 0]):
            continue
        order = rest[0, 0] = gcd(pivot, exponent)
        if len(undivided := (rest % order).nonzero()[0]):
            rest[0] += rest[undivided[0]]
        else:
            orders.append(order)
            rest = rest[1:, 1:]
    first = orders.count(1)
    return CyclicFactors(orders[first:], generators[first:], logarithms[:, first:] % np.array(orders[first:], object))


class Span:
    """The subgroup that some rows generate, in the product of the Z/d. Its generators depend on its relations alone."""

    def __init__(self, rows: Sequence[Any], moduli: Sequence[int]) -> None:
        self.count = len(rows)
        graph = np.hstack([np.eye(self.count, dtype=object), integer_matrix(rows, len(moduli))])
        self._graph = hermite_form(graph, [*[lcm(*moduli)] * self.count, *moduli])
        #: The Hermite basis of the relations among the rows.
        self.relations = self._graph[: self.count, : self.count]
        self.order: int = prod(self.relations.diagonal())

    @cached_property
    def factors(self) -> CyclicFactors:
        return cyclic_factors(self.relations, self.order)

    def log(self, element: Any) -> list[int] | None:
        """The coordinates in the generators of the cyclic factors, or None for an element outside."""
        rest = np.array([*[0] * self.count, *element], object)
        for k in range(len(rest) - 1, self.count - 1, -1):
            quotient, remainder = divmod(rest[k], self._graph[k, k])
            if remainder:
                return None
            rest -= quotient * self._graph[k]
        coordinates = integer_product(rest[: self.count], self.factors.logarithms)
        return [-c % d for c, d in zip(coordinates, self.factors.invariants)]
