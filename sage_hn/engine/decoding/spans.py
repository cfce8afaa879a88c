"""A k[x]-module by its values at n points, and the linear maps of some of its basis, without their matrix.

The module is free of rank r. Its generator z_j has an order that is j modulo r, and x has
order r, so there is one basis element φ_s = x^k z_j of each order s that occurs. At most r
points share a value of x, and form a *fibre*. To evaluate Σ p_j(x) z_j we evaluate the p_j
once for each fibre, and combine them at each point. The *syndromes* Σ e_P φ_s(P) of a word
are the transpose. All maps take and return matrices with a word in each column.
"""

from collections.abc import Callable
from functools import cached_property, wraps
from typing import Any

import numpy as np

from sage_hn.engine.algebra.fields import Array, keys
from sage_hn.engine.kernel.columns import combination, fibre_sums, fibre_values
from sage_hn.engine.kernel.context import Arithmetic
from sage_hn.engine.kernel.interrupts import check_interrupt
from sage_hn.engine.kernel.linear import matmul

#: A table of this many entries is small enough to keep, whatever the code.
SMALL_TABLE = 1 << 18
#: With so many columns a product runs at full speed.
WIDE = 256


def tabulated(method: Callable[[Any, Array], Array]) -> Callable[[Any, Array], Array]:
    """A linear map of columns. If it is small, single words after the first go through its matrix, in one call."""
    name = f"_tables_of_{method.__name__}"

    @wraps(method)
    def call(self: Any, columns: Array) -> Array:
        length, count = columns.shape
        if count != 1:
            return method(self, columns)
        F, tables = self.F, self.__dict__.setdefault(name, {})
        if (table := tables.get(length)) is None:
            if length not in tables:
                result = method(self, columns)
                if 0 < length * max(length, len(result)) * max(F.cost, 1) <= SMALL_TABLE:
                    tables[length] = None
                return result
            table = tables[length] = np.ascontiguousarray(method(self, F.identity(length)).T)
        return combination(F, table, columns)

    return call


def below_zero(counts: Array) -> Array:
    """Orders for the generators, with which the first counts[j] multiples of each z_j are the elements below zero."""
    return np.arange(len(counts)) - len(counts) * counts


class Module:
    """``generators`` has the values of z_j in row j, and ``first`` their orders."""

    def __init__(self, F: Arithmetic, x: Array, generators: Array, first: Array) -> None:
        self.F, self.x, self.generators, self.first = F, x, generators, np.asarray(first, np.intp)
        self.rank, self.length = len(first), len(x)
        #: An order less this is its *index*, which is in the same class.
        self.origin = int(self.first.min()) // self.rank * self.rank

    @cached_property
    def fibres(self) -> tuple[Array, Array, Array]:
        """The distinct values of x, the number of each point's, and how many points have each."""
        names = self.x if self.x.dtype.kind == "u" else np.array(keys(self.F, self.x), object)
        _, where, fibre, sizes = np.unique(names, return_index=True, return_inverse=True, return_counts=True)
        return self.x[where], fibre, sizes

    @cached_property
    def by_point(self) -> Array:
        return np.ascontiguousarray(self.generators.T)

    def at(self, points: Array) -> "Module":
        return Module(self.F, self.x[points], self.generators[:, points], self.first)

    def orders_up_to(self, top: int, below: Array | None = None) -> Array:
        """The orders that occur, and that are below the entry for their class."""
        orders = np.arange(self.origin, max(top + 1, self.origin))
        classes = orders % self.rank
        return orders[(orders >= self.first[classes]) & (True if below is None else orders < below[classes])]


class Span:
    """The φ_s for these orders."""

    def __init__(self, module: Module, orders: Array) -> None:
        self.module, self.F, self.orders = module, module.F, np.asarray(orders, np.intp)
        self.classes = self.orders % module.rank
        self.exponents = (self.orders - module.first[self.classes]) // module.rank
        if (self.exponents < 0).any():
            raise ValueError("the module has no element of such an order")
        self._terms, self._slots = int(self.exponents.max(initial=0)) + 1, self.exponents * module.rank + self.classes

    def rows(self) -> Array:
        """The matrix of values."""
        F, module = self.F, self.module
        result, powers = F.zeros((len(self.orders), module.length)), F.powers(module.x, self._terms)
        step = max(SMALL_TABLE // module.length, 1)
        for start in range(0, len(result), step):
            check_interrupt()
            part = slice(start, start + step)
            result[part] = F.multiply(module.generators[self.classes[part]], powers[self.exponents[part]])
        return result

    @cached_property
    def _powers(self) -> tuple[Array, Array, Array]:
        """As many powers of the nodes as are worth their room, the transpose, and the next power as a column."""
        nodes = self.module.fibres[0]
        room = max(2 * self.module.generators.size, SMALL_TABLE) // len(nodes)
        powers = self.F.powers(nodes, min(self._terms, max(room, 32)) + 1)
        return powers[:-1], np.ascontiguousarray(powers[:-1].T), powers[-1][:, None]

    def _product(self, matrix: Array, transpose: Array, columns: Array) -> Array:
        if columns.shape[1] >= min(WIDE, len(matrix)):
            return matmul(self.F, matrix, columns)
        return matmul(self.F, columns.T, transpose).T

    @tabulated
    def evaluate(self, coefficients: Array) -> Array:
        """The values of the combinations with these coefficients."""
        F, module, (by_power, by_node, giant) = self.F, self.module, self._powers
        padded = F.zeros((self._terms * module.rank, coefficients.shape[1]))
        padded[self._slots] = coefficients
        padded, total = padded.reshape(self._terms, -1), None
        for start in reversed(range(0, self._terms, len(by_power))):
            block = padded[start : start + len(by_power)]
            part = self._product(by_node[:, : len(block)], by_power[: len(block)], block)
            total = part if total is None else F.add(F.multiply(total, giant), part)
        return fibre_values(F, np.ascontiguousarray(total), module.by_point, module.fibres[1])

    @tabulated
    def syndromes(self, words: Array) -> Array:
        F, module, (by_power, by_node, giant) = self.F, self.module, self._powers
        sums = fibre_sums(F, np.ascontiguousarray(words), module.by_point, module.fibres[1], len(giant))
        blocks = [self._product(by_power, by_node, sums)]
        while len(blocks) * len(by_power) < self._terms:
            sums = F.multiply(sums, giant)
            blocks.append(self._product(by_power, by_node, sums))
        return np.concatenate(blocks).reshape(-1, words.shape[1]).take(self._slots, axis=0)
