"""Closed points of the projective plane, and the common zeros of polynomials.

A closed point is the two rules that rewrite powers of its chart's coordinates,
u^e = Σ a_i u^i and v^f = Σ b_ij u^i v^j. It holds the keys of the a_i and b_ij,
which are just u and v if it is rational. So it needs no extension field, and
tuples of this kind sort the same way everywhere.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from sage_hn.engine.algebra.elimination import Eliminant
from sage_hn.engine.algebra.extensions import Extension, adjoin_root
from sage_hn.engine.algebra.factoring import irreducible_factors
from sage_hn.engine.algebra.fields import Array, from_keys, keys
from sage_hn.engine.algebra.lifting import lifts
from sage_hn.engine.algebra.polynomials import Polynomial, exponents
from sage_hn.engine.kernel import univariate
from sage_hn.engine.kernel.context import Arithmetic
from sage_hn.engine.kernel.linear import echelon
from sage_hn.engine.riemann_roch.charts import AFFINE, X_CHART, Y_CHART


class ClosedPoint(NamedTuple):
    degree: int
    chart: int
    u_rule: tuple[Any, ...]
    v_rule: tuple[Any, ...]


def closed_point(chart: int, extension: Extension, coordinates: Array) -> ClosedPoint:
    """The closed point of the pair (u, v) in an extension."""
    F, K = extension.base, extension.top
    if extension.matrix is None:
        return ClosedPoint(1, chart, keys(F, coordinates[:1]), keys(F, coordinates[1:]))
    u_powers = K.powers(coordinates[:1], extension.degree + 1)[:, 0]
    u_rule = _first_dependence(extension, u_powers)
    e = len(u_rule)
    v_powers = K.powers(coordinates[1:], extension.degree // e + 1)[:, 0]
    v_rule = _first_dependence(extension, K.multiply(v_powers.repeat(e), np.tile(u_powers[:e], len(v_powers))))
    return ClosedPoint(len(v_rule), chart, keys(F, u_rule), keys(F, v_rule))


def _first_dependence(extension: Extension, elements: Array) -> Array:
    """The first element that depends on those before it, in terms of them."""
    reduced, pivots = echelon(extension.base, extension.coordinates(elements[: extension.degree + 1]).T)
    return reduced[:, len(pivots)]


def point_equations(F: Arithmetic, point: ClosedPoint) -> tuple[Polynomial, Polynomial]:
    """The two rules as polynomials in u and v, which generate the ideal of the point."""
    e = len(point.u_rule)
    u_rule, v_rule = (Polynomial.from_dense(F, from_keys(F, rule).reshape(-1, e)) for rule in point[2:])
    return Polynomial.term(F, e, 0) - u_rule, Polynomial.term(F, 0, point.degree // e) - v_rule


def minimal_polynomial(F: Arithmetic, rule: Array) -> Array:
    return np.concatenate([F.negative(rule), F.ones(1)])


def geometric_point(F: Arithmetic, point: ClosedPoint) -> tuple[Extension, Array]:
    """The residue field of a closed point, and its coordinates (u, v) there."""
    if point.degree == 1:
        return Extension(F), from_keys(F, point.u_rule + point.v_rule)
    e = len(point.u_rule)
    first, u = adjoin_root(F, minimal_polynomial(F, from_keys(F, point.u_rule)))
    rule = first.apply(from_keys(F, point.v_rule).reshape(-1, e), first.top.powers(u, e))[:, 0]
    second, v = adjoin_root(first.top, minimal_polynomial(first.top, rule))
    return first.then(second), np.concatenate([second.embed(u), v])


def common_divisor(F: Arithmetic, polynomials: list[Array]) -> Array:
    common = F.zeros(0)
    for polynomial in sorted((univariate.trim(F, p) for p in polynomials), key=len):
        if len(common) != 1:
            common = univariate.gcd(F, common, polynomial)
    return common


class Fibre:
    """The lines over the roots of an irreducible polynomial in x. It makes the field of x, and none for y."""

    def __init__(self, F: Arithmetic, x_factor: Array) -> None:
        self.F, self.x_factor = F, x_factor
        self.extension, self.x = adjoin_root(F, x_factor)

    def restricted(self, polynomial: Polynomial) -> Array:
        """As a polynomial in y."""
        K, matrix = self.extension.top, polynomial.dense()
        return univariate.trim(K, self.extension.apply(matrix, K.powers(self.x, matrix.shape[1]))[:, 0])

    def common_factors(self, polynomials: list[Polynomial]) -> list[Array]:
        K = self.extension.top
        return irreducible_factors(K, common_divisor(K, list(map(self.restricted, polynomials))))

    def point(self, y_factor: Array) -> ClosedPoint:
        F, K, e = self.F, self.extension.top, self.extension.degree
        rule = K.negative(y_factor[:-1])
        if e > 1:
            columns = self.extension.coordinates(np.concatenate([K.powers(self.x, e)[:, 0], rule])).T
            rule = echelon(F, columns)[0][:, e:].T.ravel()
        return ClosedPoint(len(rule), AFFINE, keys(F, F.negative(self.x_factor[:-1])), keys(F, rule))

    def crossings(self, f: Polynomial, h: Polynomial, member: Polynomial) -> Iterator[tuple[ClosedPoint, bool]]:
        """The common zeros of f and h, given a member of their ideal, each with whether it is simple."""
        K, factors = self.extension.top, self.common_factors([f, h, member])
        f_x, f_y, h_x, h_y = map(self.restricted, (*f.derivatives(), *h.derivatives()))
        jacobian = univariate.subtract(K, univariate.multiply(K, f_x, h_y), univariate.multiply(K, f_y, h_x))
        return ((self.point(factor), len(univariate.divide(K, jacobian, factor)[1]) > 0) for factor in factors)


def zeros_in_fibre(polynomials: list[Polynomial], x_factor: Array) -> Iterator[ClosedPoint]:
    """The finitely many common zeros over the roots of an irreducible polynomial in x."""
    fibre = Fibre(polynomials[0].F, x_factor)
    return map(fibre.point, fibre.common_factors(polynomials))


def only_zero(eliminated: Eliminant, x_factor: Array) -> tuple[ClosedPoint, int] | None:
    """The zero over an irreducible factor of the eliminant, if the member linear in y shows it to be the only one.

    With it comes the intersection number. No residue field is made.
    """
    F, rows = eliminated.for_y.F, eliminated.for_y.dense()
    if len(rows) != 2 or not len(univariate.divide(F, rows[1], x_factor)[1]):
        return None
    y = _quotient_modulo(F, F.negative(rows[0]), rows[1], x_factor)
    point = ClosedPoint(len(y), AFFINE, keys(F, F.negative(x_factor[:-1])), keys(F, y))
    return point, _divided_out(F, eliminated.in_x, x_factor)[0]


def _divided_out(F: Arithmetic, polynomial: Array, factor: Array) -> tuple[int, Array]:
    """How often the factor divides a nonzero polynomial, and what is left."""
    quotient, remainder = univariate.divide(F, polynomial, factor)
    if len(remainder):
        return 0, polynomial
    pairs, rest = _divided_out(F, quotient, univariate.multiply(F, factor, factor))
    quotient, remainder = univariate.divide(F, rest, factor)
    return (2 * pairs + 1, rest) if len(remainder) else (2 * pairs + 2, quotient)


def _quotient_modulo(F: Arithmetic, a: Array, b: Array, modulus: Array) -> Array:
    """All the coefficients of a/b modulo an irreducible polynomial."""

    def image(K: Arithmetic, a: Array, b: Array, modulus: Array) -> tuple[None, Array] | None:
        try:
            inverse = univariate.inverse_modulo(K, univariate.divide(K, b, modulus)[1], modulus)
        except ZeroDivisionError:
            return None
        remainder = univariate.divide(K, univariate.multiply(K, a, inverse), modulus)[1]
        return None, np.concatenate([remainder, K.zeros(len(modulus) - 1 - len(remainder))])

    if F.order or len(modulus) == 2:
        found = image(F, a, b, modulus)
        assert found is not None
        return found[1]
    # The inverse of b has a far greater height than the quotient.
    proposals = (proposal for _, proposal in lifts(F, [a, b, modulus], image))
    errors = ((y, univariate.subtract(F, univariate.multiply(F, y, b), a)) for y in proposals)
    return next(y for y, error in errors if not len(univariate.divide(F, error, modulus)[1]))


def zeros_at_infinity(F: Arithmetic, x_chart: list[Polynomial], y_chart: list[Polynomial]) -> Iterator[ClosedPoint]:
    """The common zeros on Z = 0 of some polynomials, given in the two charts that cover it."""
    zero = keys(F, F.zeros(1))
    if all(not polynomial or polynomial.order > 0 for polynomial in x_chart):
        yield ClosedPoint(1, X_CHART, zero, zero)
    on_line = [polynomial.where(exponents(polynomial.monomials)[1] == 0).dense()[0] for polynomial in y_chart]
    for factor in irreducible_factors(F, common_divisor(F, on_line)):
        degree = len(factor) - 1
        yield ClosedPoint(degree, Y_CHART, keys(F, F.negative(factor[:-1])), zero * degree)


def order_on_line_at_infinity(polynomial: Polynomial, point: ClosedPoint) -> int:
    """The intersection number of Z = 0 with the projective closure of a nonzero polynomial, at a point on it."""
    F, top = polynomial.F, polynomial.degrees(polynomial.degree, polynomial.degree + 1)
    i, j = exponents(top.monomials)
    if point.chart == X_CHART:
        return int(j[0])
    on_line = top.with_exponents(i, np.zeros_like(j)).dense()[0]
    return _divided_out(F, on_line, minimal_polynomial(F, from_keys(F, point.u_rule)))[0]
