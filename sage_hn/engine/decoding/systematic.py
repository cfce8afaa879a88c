"""A linear code in systematic form: any symbols on an information set, and their products with one matrix elsewhere."""

from dataclasses import dataclass

import numpy as np

from sage_hn.engine.algebra.fields import Array, from_keys
from sage_hn.engine.kernel.context import Arithmetic
from sage_hn.engine.kernel.linear import echelon, matmul


def random_matrix(F: Arithmetic, generator: np.random.Generator, rows: int, columns: int) -> Array:
    return from_keys(F, generator.integers(0, min(F.order, 1 << 62), rows * columns).tolist()).reshape(rows, columns)


@dataclass
class SystematicForm:
    """Row i of ``redundancy`` holds, for the positions ``rest``, the word with a one at ``positions[i]``.

    The methods on words take and return them as columns.
    """

    F: Arithmetic
    positions: Array
    rest: Array
    redundancy: Array

    @classmethod
    def of_matrix(cls, F: Arithmetic, rows: Array, generates: bool, order: Array | None = None) -> "SystematicForm":
        """From a generator or check matrix, on the information set that comes first in the order of the positions."""
        order = np.arange(rows.shape[1]) if order is None else order
        order = order if generates else order[::-1]
        reduced, pivots = echelon(F, np.take(rows, order, axis=1))
        block, others = np.delete(reduced, pivots, axis=1), np.delete(order, pivots)
        if generates:
            return cls(F, order[pivots], others, block)
        return cls(F, others[::-1], order[pivots], F.negative(np.ascontiguousarray(block.T[::-1])))

    def _with_identity(self, block: Array, units: Array, others: Array) -> Array:
        rows = self.F.zeros((len(units), len(units) + len(others)))
        rows[np.arange(len(units)), units], rows[:, others] = self.F.ones(len(units)), block
        return rows

    def generator(self) -> Array:
        return self._with_identity(self.redundancy, self.positions, self.rest)

    def checks(self) -> Array:
        return self._with_identity(self.F.negative(self.redundancy).T, self.rest, self.positions)

    def encode(self, messages: Array) -> Array:
        words = self.F.zeros((len(self.positions) + len(self.rest), messages.shape[1]))
        words[self.positions], words[self.rest] = messages, matmul(self.F, messages.T, self.redundancy).T
        return words

    def unencode(self, words: Array) -> Array:
        return words[self.positions]

    def syndromes(self, words: Array) -> Array:
        """The product with ``checks``."""
        return self.F.subtract(words[self.rest], matmul(self.F, words[self.positions].T, self.redundancy).T)

    def hold(self, words: Array) -> Array:
        return ~self.F.is_nonzero(self.syndromes(words)).any(axis=0)
