"""Checks and encoders on unboxed words, a word to a column."""

from functools import cached_property
from typing import Protocol

import numpy as np

from sage_hn.engine.algebra.fields import Array
from sage_hn.engine.decoding.flag import Flag
from sage_hn.engine.decoding.one_point import OnePointModule
from sage_hn.engine.decoding.spans import Module, Span, below_zero, tabulated
from sage_hn.engine.kernel.columns import zero_columns
from sage_hn.engine.kernel.context import Arithmetic
from sage_hn.engine.kernel.linear import echelon, echelon_with_transform, matmul


class Encoding(Protocol):
    """A linear map from messages onto the code, and its inverse."""

    def encode(self, messages: Array) -> Array: ...

    def unencode(self, words: Array) -> Array: ...


class Checks:
    """Independent parity checks: a span, whose exponents in each class are the least ones.

    If the module has a pole at one ``position`` of the code, the span is zero there, and
    there may be an ``extra`` check that is not.
    """

    def __init__(self, span: Span, position: int | None = None, extra: Array | None = None) -> None:
        self.F, self.span, self.extra = span.F, span, extra
        self.length, self.rank = span.module.length + (position is not None), len(span.orders) + (extra is not None)
        self.points = slice(None) if position is None else np.delete(np.arange(self.length), position)

    def hold(self, words: Array) -> Array:
        """Which of the words are in the code."""
        passed = zero_columns(self.F, self.span.syndromes(words[self.points]))
        if self.extra is not None:
            passed &= zero_columns(self.F, matmul(self.F, self.extra[None, :], words))
        return passed


class Completion:
    """The systematic encoder that solves for the first independent columns of the checks, or for the last.

    So its ``positions``, which hold the message, are the last information set of the code, or the first.
    """

    def __init__(self, checks: Checks, from_the_end: bool) -> None:
        F, module, r = checks.F, checks.span.module, checks.span.module.rank
        self.F, self.length, self._points = F, checks.length, checks.points
        first = below_zero(np.bincount(checks.span.classes, minlength=r))
        module, direction = Module(F, module.x, module.generators, first), -1 if from_the_end else 1
        self._flag = Flag(module, np.arange(module.length)[::direction], -1)
        self._span = Span(module, self._flag.jump_orders())
        self._solved = np.arange(self.length)[self._points][self._flag.points]
        is_free, self._extra = np.ones(self.length, bool), None
        is_free[self._solved] = False
        if checks.extra is not None:
            extra = self._reduced(checks.extra)
            self._pivot = int(np.flatnonzero(F.is_nonzero(extra))[::direction][0])
            self._extra = F.multiply(extra, F.negative(F.inverse(extra[[self._pivot]])))[None, :]
            is_free[self._pivot] = False
        self.positions = np.flatnonzero(is_free)

    def _reduced(self, check: Array) -> Array:
        """Less the combination of the other checks that makes it zero on their columns."""
        check = check.copy()
        if len(self._solved):
            coefficients = self._flag.interpolate(check[self._solved, None])[self._span.orders - self._flag.origin]
            check[self._points] = self.F.subtract(check[self._points], self._span.evaluate(coefficients)[:, 0])
        return check

    @tabulated
    def encode(self, messages: Array) -> Array:
        words = self.F.zeros((self.length, messages.shape[1]))
        words[self.positions] = messages
        if self._extra is not None:
            words[self._pivot] = matmul(self.F, self._extra, words)[0]
        if len(self._solved):
            words[self._solved] = self._flag.solve(self.F.negative(self._span.syndromes(words[self._points])))
        return words

    def unencode(self, words: Array) -> Array:
        return words[self.positions]


class Evaluation:
    """Messages are the coefficients of the φ_s, at the jumps up to some order."""

    def __init__(self, module: OnePointModule, orders: Array) -> None:
        self.F, self._module, self._span = module.F, module, Span(module.values, orders)

    def encode(self, messages: Array) -> Array:
        return self._span.evaluate(messages)

    def syndromes(self, words: Array) -> Array:
        return self._span.syndromes(words)

    @cached_property
    def _dual(self) -> Span:
        return self._module.flag.dual_span(self._span.orders.max(initial=self._span.module.origin))

    @tabulated
    def unencode(self, words: Array) -> Array:
        flag = self._module.flag
        return flag.interpolate(words, self._dual).take(self._span.orders - flag.origin, axis=0)


class MatrixEncoding:
    """Messages are coordinates in some rows."""

    def __init__(self, F: Arithmetic, rows: Array) -> None:
        self.F, self.rows = F, rows

    def encode(self, messages: Array) -> Array:
        return matmul(self.F, messages.T, self.rows).T

    def syndromes(self, words: Array) -> Array:
        return matmul(self.F, self.rows, words)

    @cached_property
    def _inverse(self) -> tuple[list[int], Array]:
        positions = echelon(self.F, self.rows)[1]
        return positions, echelon_with_transform(self.F, self.rows[:, positions])[0]

    def unencode(self, words: Array) -> Array:
        positions, inverse = self._inverse
        return matmul(self.F, words[positions].T, inverse).T
