"""The values of the basis of L(G) that users get, as a linear map without its matrix.

A member of that basis is a monomial plus a short tail, over one denominator. So a message
is a polynomial at once, and the message of a polynomial is its coefficients at the leading
monomials. Back from a word, the polynomial is interpolated in the module over k[u] that the
numerators came from. If they came from none, that takes the inverse of the matrix.
"""

from functools import cached_property

import numpy as np

from sage_hn.engine.algebra.fields import Array
from sage_hn.engine.algebra.polynomial_matrices import product
from sage_hn.engine.algebra.polynomials import exponents
from sage_hn.engine.decoding.encoding import MatrixEncoding
from sage_hn.engine.decoding.flag import Flag, by_fibres
from sage_hn.engine.decoding.spans import Module, Span, below_zero
from sage_hn.engine.kernel.linear import matmul
from sage_hn.engine.riemann_roch.adjoints import rational_affine_centres
from sage_hn.engine.riemann_roch.brill_noether import sparse_sections
from sage_hn.engine.riemann_roch.charts import AFFINE
from sage_hn.engine.riemann_roch.model import Model
from sage_hn.engine.riemann_roch.plane_branch import Cycle, PlaceKey
from sage_hn.engine.riemann_roch.values import Sections, evaluate


class SectionEncoding:
    """G has a degree below the number of points, and L(G) is not zero."""

    def __init__(self, model: Model, points: list[PlaceKey], divisor: Cycle) -> None:
        F = self.F = model.F
        self._model, self._points = model, points
        self._space, self._denominator = sparse_sections(model, divisor)
        self._order = self._space.leading.argsort()
        self._leading = self._space.leading[self._order]
        monomials = np.concatenate([self._space.leading, self._space.tails.monomials])
        self._affine = np.flatnonzero([place.point.chart == AFFINE for place in points])
        self._centres = rational_affine_centres(model, [points[k] for k in self._affine])
        denominators = self._denominator.values(*self._centres)[0]
        plain = F.is_nonzero(denominators)
        self._plain, self._special = self._affine[plain], np.delete(np.arange(len(points)), self._affine[plain])
        x, y = self._centres
        self._arms = self._spans(monomials, x[plain], y[plain], F.inverse(denominators[plain]))
        self._limits = F.zeros((len(self._special), len(monomials)))
        for row, branch in zip(self._limits, (model.branch(points[k]) for k in self._special)):
            series = branch.series(self._denominator, 1)
            terms = branch.monomial_windows(monomials, series.valuation, series.valuation + 1)
            row[:] = F.multiply(terms[:, 0], F.inverse(series.unit[:1]))

    def _spans(self, monomials: Array, x: Array, y: Array, weights: Array) -> list[tuple[Array, Span]]:
        """A remainder modulo f has a low power of y, or else of x. Each kind is in a module of low rank."""
        F, (i, j), arms = self.F, exponents(monomials), []
        for chosen, u, v, high, low in [(i >= j, x, y, i, j), (i < j, y, x, j, i)]:
            if chosen.any() and len(u):
                r = int(low[chosen].max()) + 1
                module = Module(F, u, F.multiply(F.powers(v, r), weights), np.arange(r))
                arms.append((np.flatnonzero(chosen), Span(module, (high * r + low)[chosen])))
        return arms

    def encode(self, messages: Array) -> Array:
        F, own = self.F, np.empty_like(messages)
        own[self._order] = messages
        coefficients = np.concatenate([own, matmul(F, self._space.tails.coefficients, own)])
        words = F.zeros((len(self._points), messages.shape[1]))
        words[self._special] = matmul(F, self._limits, coefficients)
        for chosen, span in self._arms:
            words[self._plain] = F.add(words[self._plain], span.evaluate(coefficients[chosen]))
        return words

    def syndromes(self, words: Array) -> Array:
        """The transpose of ``encode``."""
        F, k = self.F, len(self._order)
        sums = matmul(F, words[self._special].T, self._limits).T
        for chosen, span in self._arms:
            sums[chosen] = F.add(sums[chosen], span.syndromes(words[self._plain]))
        return F.add(sums[:k], matmul(F, sums[k:].T, self._space.tails.coefficients).T)[self._order]

    @cached_property
    def _inverse(self) -> Flag | MatrixEncoding:
        """The flag of the module on an information set among the affine points, or else the matrix."""
        model, k = self._model, len(self._order)
        if self._space.source and len(self._affine) >= k:
            bundle, twist = self._space.source
            generators = Sections(model.reduce(bundle.projection.family(bundle.matrix)), self._denominator)
            values = evaluate(model, generators, [self._points[point] for point in self._affine])
            counts = np.maximum(twist + 1 - bundle.orders, 0)
            module = Module(self.F, self._centres[bundle.projection.swapped], values, below_zero(counts))
            if len((flag := Flag(module, by_fibres(module), -1)).points) == k:
                return flag
        return MatrixEncoding(self.F, np.ascontiguousarray(self.encode(self.F.identity(k)).T))

    def unencode(self, words: Array) -> Array:
        F, flag, count = self.F, self._inverse, words.shape[1]
        if isinstance(flag, MatrixEncoding):
            return flag.unencode(words)
        bundle, basis = self._space.source[0], Span(flag.module, flag.jump_orders())
        factors = F.zeros((count, basis.exponents.max() + 1, flag.rank))
        coefficients = flag.interpolate(words[self._affine[flag.points]])[basis.orders - flag.origin]
        factors[:, basis.exponents, basis.classes] = coefficients.T
        numerators = self._model.reduce(bundle.projection.family(product(F, factors, bundle.matrix)))
        _, rows, terms = np.intersect1d(self._leading, numerators.monomials, assume_unique=True, return_indices=True)
        messages = F.zeros((len(self._leading), count))
        messages[rows] = numerators.coefficients[terms]
        return messages
