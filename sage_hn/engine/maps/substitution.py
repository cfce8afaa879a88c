"""Functions under a map, by exact linear algebra modulo the equation.

A function is a quotient of two remainders. A map is the pair (u, v) of the functions
that the target's x and y become. A polynomial of bidegree at most (a, b) in u and v
is held as its numerator over den(u)^a den(v)^b.
"""

from collections.abc import Callable, Iterator
from functools import reduce
from itertools import starmap
from typing import Any

import numpy as np

from sage_hn.engine.algebra.fields import Array
from sage_hn.engine.algebra.lifting import lifts
from sage_hn.engine.algebra.polynomials import Polynomial, exponents, monomial
from sage_hn.engine.kernel.context import Arithmetic
from sage_hn.engine.kernel.linear import kernel, matmul
from sage_hn.engine.riemann_roch.adjoints import standard_monomials
from sage_hn.engine.riemann_roch.model import Model
from sage_hn.engine.riemann_roch.quotients import Quotient
from sage_hn.support.guard import within_limit

Pair = tuple[Quotient, Quotient]


def coordinate_pair(model: Model) -> Pair:
    """The identity map."""
    x, y, one = (model.reduce(Polynomial.term(model.F, *e)) for e in [(1, 0), (0, 1), (0, 0)])
    return (x, one), (y, one)


def is_constant(function: Quotient) -> bool:
    return not function[0] or function[0].monic().equals(function[1].monic())


def _power_products(model: Model, function: Quotient, n: int) -> list[Polynomial]:
    """The numerators of the powers 0, ..., n over the n-th power of the denominator."""
    within_limit("degree", n * max(part.degree for part in function), "the degree of a power that the map needs")
    tops, bottoms = [Polynomial.term(model.F)], [Polynomial.term(model.F)]
    for powers, base in zip((tops, bottoms), function):
        for _ in range(n):
            powers.append(model.reduce(powers[-1] * base))
    return [model.reduce(top * bottom) for top, bottom in zip(tops, reversed(bottoms))]


def _powers_of_pair(model: Model, monomials: Array, pair: Pair) -> tuple[Polynomial, list[Polynomial]]:
    in_u, in_v = (_power_products(model, f, int(e.max(initial=0))) for f, e in zip(pair, exponents(monomials)))
    return Polynomial.joined(*in_u), in_v


def substitute(model: Model, polynomials: list[Polynomial], pair: Pair) -> list[Polynomial]:
    """The numerators, over one denominator, of the polynomials' values at the pair."""
    in_u, in_v = _powers_of_pair(model, np.concatenate([p.monomials for p in polynomials]), pair)
    values = []
    for polynomial in polynomials:
        matrix, total = model.F.zeros((len(in_v), in_u.size)), polynomial.where(slice(0))
        matrix[exponents(polynomial.monomials)[::-1]] = polynomial.coefficients
        for row, power in zip(in_u.combine(matrix).members(), in_v):
            total += row * power
        values.append(model.reduce(total))
    return values


def value_at(model: Model, polynomial: Any, function: Callable[[int], Quotient]) -> Quotient:
    """One of Sage's polynomials at some functions, of which it asks only for those that it needs."""
    degrees = polynomial.degrees() if polynomial else ()
    powers = {k: _power_products(model, function(k), int(n)) for k, n in enumerate(degrees) if n}

    def term(exponents: Any, coefficient: Any) -> Polynomial:
        start = Polynomial.from_dict(model.F, {(0, 0): coefficient})
        return reduce(lambda product, k: model.reduce(product * powers[k][exponents[k]]), powers, start)

    zero = Polynomial.from_dict(model.F, {})
    return sum(starmap(term, polynomial.dict().items()), zero), term(dict.fromkeys(powers, 0), 1)


def _monomial_images(model: Model, monomials: Array, pair: Pair) -> Polynomial:
    """The family of the numerators of the monomials' values."""
    (i, j), (in_u, in_v) = exponents(monomials), _powers_of_pair(model, monomials, pair)
    rows = model.F.identity(in_u.size)
    family = Polynomial.joined(*(model.reduce(in_u.combine(rows[i[j == k]]) * in_v[k]) for k in np.unique(j)))
    return Polynomial(model.F, family.monomials, family.coefficients[:, j.argsort(kind="stable").argsort()])


def _multiples(model: Model, polynomial: Polynomial, monomials: Array) -> Polynomial:
    """The family of the products with the monomials."""
    products = np.add.outer(polynomial.monomials, monomials)
    present = np.unique(products)
    matrix = model.F.zeros((len(present), len(monomials)))
    matrix[present.searchsorted(products), np.arange(len(monomials))] = polynomial.coefficients[:, None]
    return model.reduce(Polynomial(model.F, present, matrix))


def first_dependence(F: Arithmetic, matrix: Array) -> Array | None:
    """The combination that ends with a 1 at the first column that depends on earlier ones, if one does."""

    def compute(K: Arithmetic, columns: Array) -> tuple[int, Array]:
        found = kernel(K, columns)
        return (int(K.is_nonzero(found[0]).nonzero()[0][-1]), found[0]) if len(found) else (-1, K.ones(1))

    if F.order:
        last, vector = compute(F, matrix)
    else:
        # Columns that are independent modulo a prime are independent.
        proposals = lifts(F, [matrix], compute)
        last, vector = next(
            (k, v) for k, v in proposals if k < 0 or not F.is_nonzero(matmul(F, matrix, v[:, None])).any()
        )
    return vector if last >= 0 else None


def least_coefficients(F: Arithmetic, monomials: Array, matrix: Array) -> list[Polynomial] | None:
    """The dependence of least degree among blocks of columns, one for each monomial: a polynomial for each block."""
    order = np.arange(matrix.shape[1]).reshape(-1, len(monomials)).T.ravel()
    if (vector := first_dependence(F, matrix[:, order])) is None:
        return None
    return [Polynomial.collect(F, monomials, row) for row in vector.reshape(len(monomials), -1).T]


def _dependence(monomials: Array, families: list[Polynomial]) -> list[Polynomial] | None:
    return least_coefficients(families[0].F, monomials, Polynomial.joined(*families).coefficients)


def _growing(bound: int) -> Iterator[int]:
    degree = 1
    while degree < bound:
        yield degree
        degree *= 2
    yield bound


def writing_degree(plane_degree: int, poles: int) -> int:
    """A degree at which functions with one divisor of this many poles are quotients of adjoints."""
    return max(plane_degree - 3, 0) + (poles + 1) // plane_degree + 1


def lowest(model: Model, function: Quotient) -> Quotient:
    """The function as a quotient of polynomials of low degree, which depends on the function alone."""
    top, bottom = function
    degree = 1
    while top:
        monomials = standard_monomials(model, degree)
        if found := _dependence(monomials, [_multiples(model, part, monomials) for part in (-bottom, top)]):
            return found[0].divided_by(found[1].coefficients[-1:]), found[1].monic()
        degree += 1 + degree // 2
    return top, Polynomial.term(model.F)


def relation(model: Model, pair: Pair, bidegree: tuple[int, int]) -> Polynomial | None:
    """The least polynomial of at most this bidegree that vanishes at the pair, if there is one."""
    monomials = np.sort(monomial(*np.indices((bidegree[0] + 1, bidegree[1] + 1))).ravel())
    found = _dependence(monomials, [_monomial_images(model, monomials, pair)])
    return found[0] if found else None


def equation_over(
    model: Model, target: Model, pair: Pair, function: Quotient, n: int, poles: int
) -> list[Polynomial] | None:
    """Polynomials a_0, ..., a_n on the target with Σ a_i f^i = 0, if f, of this many poles, has degree at most n."""
    powers = _power_products(model, function, n)
    for degree in _growing(writing_degree(target.degree, poles)):
        monomials = standard_monomials(target, degree)
        images = _monomial_images(model, monomials, pair)
        if found := _dependence(monomials, [model.reduce(images * power) for power in powers]):
            return found
    return None
