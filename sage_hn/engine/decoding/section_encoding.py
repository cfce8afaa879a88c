"""The values of the basis of L(G) that users get, as a linear map without its matrix.

A message gives a numerator, which is evaluated fibre by fibre, and the message of a numerator is its coefficients
at the leading monomials. Back from a word, the numerator is interpolated in a module over k[u], at the affine
points. The few numerators that vanish there serve to meet the points at infinity. Those that vanish at these too
show which members of the basis the code leaves out.
"""

from functools import cached_property

import numpy as np

from sage_hn.engine.algebra.fields import Array
from sage_hn.engine.algebra.polynomials import exponents
from sage_hn.engine.decoding.encoding import MatrixEncoding
from sage_hn.engine.decoding.flag import Flag, by_fibres
from sage_hn.engine.decoding.numerator_module import LinearNumeratorModule, NumeratorModule, finite_form
from sage_hn.engine.decoding.numerators import Numerators, generating_twist
from sage_hn.engine.decoding.quotient_values import Quotients
from sage_hn.engine.decoding.rewriting import ROOM
from sage_hn.engine.decoding.spans import Module, Span, below_zero
from sage_hn.engine.kernel.linear import echelon, matmul
from sage_hn.engine.riemann_roch.brill_noether import sections
from sage_hn.engine.riemann_roch.charts import AFFINE
from sage_hn.engine.riemann_roch.model import Model
from sage_hn.engine.riemann_roch.plane_branch import Cycle, PlaceKey, cycle_degree
from sage_hn.engine.riemann_roch.values import Sections, evaluate


class Interpolation:
    """From a word to its coefficients in the ``independent`` members of the basis: those that enlarge the code."""

    def __init__(self, module: NumeratorModule, flag: Flag, quotients: Quotients, leading: Array) -> None:
        F = self.F = module.F
        self._module, self._flag, self._quotients, self._descending = module, flag, quotients, leading[::-1]
        self._solved, self._far = np.flatnonzero(quotients.is_affine)[flag.points], np.flatnonzero(~quotients.is_affine)
        self._basis = Span(flag.module, flag.jump_orders())
        self._vanishing, self._pivots = echelon(F, self._vanishing_rows())
        is_kept = np.ones(len(self._far) + len(leading), bool)
        is_kept[: len(self._far)] = is_kept[self._pivots] = False
        self._kept = np.flatnonzero(is_kept)[::-1]
        self.independent = len(is_kept) - 1 - self._kept

    def _rows(self, span: Span, coefficients: Array) -> Array:
        """For each element of the module, its values at infinity and its coefficients from the last member down."""
        factors = self.F.zeros((coefficients.shape[1], span.exponents.max() + 1, span.module.rank))
        factors[:, span.exponents, span.classes] = coefficients.T
        columns = self._module.combinations(factors)
        return np.concatenate([self._quotients.at_infinity(columns), columns[self._descending]]).T

    def _vanishing_rows(self) -> Array:
        F, flag = self.F, self._flag
        span = Span(flag.module, flag.module.orders_up_to(-1))
        orders = span.orders[span.orders >= flag.ends[span.classes]]
        rows = F.zeros((len(orders), len(self._far) + len(self._descending)))
        relations, size = flag.relations(), max(ROOM // (4 * len(span.orders)), 1)
        for start in range(0, len(orders), size):
            coefficients = F.zeros((min(size, len(orders) - start), -flag.origin))
            for row, order in zip(coefficients, orders[start:].tolist()):
                end = flag.ends[order % flag.rank]
                row[order - end : order + 1 - flag.origin] = relations[order % flag.rank, : end + 1 - flag.origin]
            rows[start : start + size] = self._rows(span, coefficients.T[span.orders - flag.origin])
        return rows

    def unencode(self, words: Array) -> Array:
        F, flag, far = self.F, self._flag, len(self._far)
        rows = self._rows(self._basis, flag.interpolate(words[self._solved])[self._basis.orders - flag.origin])
        if self._pivots:
            rows[:, :far] = F.subtract(rows[:, :far], words[self._far].T)
            rows = F.subtract(rows, matmul(F, rows[:, self._pivots], self._vanishing))
        return rows.T[self._kept]


class SectionEncoding:
    """The code is not zero."""

    def __init__(self, model: Model, points: list[PlaceKey], divisor: Cycle) -> None:
        self.F, self._model, self._points, self._divisor = model.F, model, points, divisor
        numerators = self._numerators = Numerators(model, divisor)
        self._quotients = Quotients(model, points, numerators.monomials, numerators.denominator)
        self._independent = np.arange(len(numerators.leading))
        if cycle_degree(divisor) >= len(points):
            if self._interpolation:
                self._independent = self._interpolation.independent
            else:
                self._independent = np.array(echelon(self.F, self._matrix())[1])

    def encode(self, messages: Array) -> Array:
        coefficients = self.F.zeros((len(self._numerators.leading), messages.shape[1]))
        coefficients[self._independent] = messages
        return self._quotients.evaluate(self._numerators.combinations(coefficients))

    def syndromes(self, words: Array) -> Array:
        """The transpose of ``encode``."""
        return self._numerators.values(self._quotients.syndromes(words))[self._independent]

    def _matrix(self) -> Array:
        return self.encode(self.F.identity(len(self._independent)))

    @cached_property
    def _interpolation(self) -> Interpolation | None:
        """None if the generators of the module would take more room than the matrix."""
        model, numerators, quotients = self._model, self._numerators, self._quotients
        affine, u = [place for place in self._points if place.point.chart == AFFINE], finite_form(model)
        if len(numerators.leading) * len(affine) <= u.degree * model.degree * len(numerators.monomials):
            return None
        twist = generating_twist(model, self._divisor, u.degree)
        start = numerators.start if twist == numerators.twist else sections(model, self._divisor, twist).numerators
        kind = LinearNumeratorModule if u.degree == 1 else NumeratorModule
        module = kind(model, u, start, twist, sum(exponents(int(numerators.monomials[-1]))))
        generators = evaluate(model, Sections(module.generators, numerators.denominator), affine)
        values = Module(self.F, u.values(*quotients.centres)[0], generators, below_zero(module.counts))
        flag = Flag(values, by_fibres(values), -1)
        return Interpolation(module, flag, quotients, numerators.leading) if len(flag.points) else None

    @cached_property
    def _inverse(self) -> Interpolation | MatrixEncoding:
        return self._interpolation or MatrixEncoding(self.F, np.ascontiguousarray(self._matrix().T))

    def unencode(self, words: Array) -> Array:
        return self._inverse.unencode(words)
