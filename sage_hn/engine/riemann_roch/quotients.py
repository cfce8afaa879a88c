"""Writing a function as a quotient of small polynomials, by Padé approximation on a branch.

Two polynomials can share most of their zeros on the curve and yet have no common
factor. The pairs (A, B) with A = Bs, up to some precision, for the series s of the
function, are a k[x]-module. If the function has a pair with clearly fewer terms than
that precision, it is the least row of a reduced basis. That row is unique up to a
scalar, so it does not depend on the branch, descends from an extension, and lifts
from primes. Every pair is checked on the curve before it is returned.
"""

import itertools
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from sage_hn.engine.algebra.elimination import cancel, fibre
from sage_hn.engine.algebra.extensions import Extension, extension_of_degree
from sage_hn.engine.algebra.factoring import irreducible_factors
from sage_hn.engine.algebra.fields import Array, power
from sage_hn.engine.algebra.interpolation import descended, scattered_points
from sage_hn.engine.algebra.lifting import FIRST_MODULUS, integers_of, lifts
from sage_hn.engine.algebra.modules import reduced_basis, vanishing
from sage_hn.engine.algebra.polynomial_matrices import resized, times_series
from sage_hn.engine.algebra.polynomials import Polynomial, exponents, monomial
from sage_hn.engine.germs.branch import branches
from sage_hn.engine.germs.resolution import Germ
from sage_hn.engine.kernel import univariate
from sage_hn.engine.kernel.context import Arithmetic
from sage_hn.engine.riemann_roch.charts import AFFINE
from sage_hn.engine.riemann_roch.plane_branch import PlaneBranch

Quotient = tuple[Polynomial, Polynomial]

#: A pair is worth checking if it meets this many conditions more than it has terms.
SPARE_CONDITIONS = 8


def size(pair: Quotient) -> int:
    return len(pair[0].monomials) + len(pair[1].monomials)


def extents(polynomial: Polynomial) -> tuple[int, int]:
    """The degrees in x and in y."""
    i, j = exponents(polynomial.monomials)
    return int(i.max(initial=0)), int(j.max(initial=0))


def is_wide(equation: Polynomial) -> bool:
    """Whether the function field is an extension of k(x), of no higher degree than it has over k(y)."""
    width, height = extents(equation)
    return not width or 0 < height <= width


def _plain_branch(equation: Polynomial, pair: Quotient, degrees: Iterable[int]) -> PlaneBranch | None:
    """The branch at a smooth point where neither polynomial vanishes, over an extension of one of these degrees."""
    for extension in (extension_of_degree(equation.F, degree) for degree in degrees):
        K, f = extension.top, equation.extended(extension)
        matrix = f.dense()
        for x in itertools.islice(scattered_points(K), 4 * len(matrix)):
            above = univariate.trim(K, fibre(K, matrix, x))
            for factor in irreducible_factors(K, above) if len(above) > 1 else []:
                point = np.concatenate([x, K.negative(factor[:1])])
                if len(factor) > 2 or all(partial.vanishes_at(point) for partial in f.derivatives()):
                    continue
                if not any(part.extended(extension).vanishes_at(point) for part in pair):
                    return PlaneBranch(branches(Germ(f, point, known_reduced=True))[0], AFFINE, extension)
    return None


class _NoSmallPair(Exception):
    """The precision shows no pair, or none that is worth its primes."""


class _Ansatz(NamedTuple):
    """The ``root``-th root of a quotient as A/B. A has ``height`` powers of y, and the other ``orders`` are B's."""

    height: int
    orders: Array
    root: int

    def terms(self, order: int) -> int:
        """How many terms a pair of this order can have. A factor x adds ``height`` to the order."""
        return int(np.maximum((order - self.orders) // self.height + 1, 0).sum())

    def least_row(self, branch: PlaneBranch, pair: Quotient, precision: int) -> tuple[int, Array]:
        """Its order, and its coefficients with a column for each power of y in A and in B."""
        K, length = branch.F, precision * self.root
        series = branch.series(pair[0], length).over(branch.series(pair[1], length)).unit[:: self.root]
        if self.root > 1:
            series = power(K, series.copy(), K.order // self.root)
        powers = branch.monomial_windows(monomial(0, np.arange(self.height)), 0, precision)
        rows = np.concatenate([powers, times_series(K, powers[: len(self.orders) - self.height], K.negative(series))])
        x = branch.monomial_windows(monomial(np.arange(1, 2), 0), 0, precision)[0]
        conditions = vanishing(Extension(K), x[:1], rows, np.concatenate([K.zeros(1), x[1:]]))
        basis, orders = reduced_basis(K, [conditions], self.orders, self.height)
        j = int(orders.argmin())
        order = int(orders[j])
        if self.terms(order) + SPARE_CONDITIONS > precision:
            raise _NoSmallPair
        row = resized(K, basis[j : j + 1], (order - int(self.orders.min())) // self.height + 1)[0]
        leading = row[(order - self.orders[j]) // self.height, j : j + 1]
        return order, descended(branch.extension, K.multiply(row, K.inverse(leading)))


def _ansatz(equation: Polynomial, pair: Quotient, is_over_x: bool, root: int) -> _Ansatz:
    """The orders of x and y are their numbers of poles, and B starts as far below A as in the given pair."""
    width, height = extents(equation)
    top, bottom = (int((i * height + j * width).max()) for i, j in (exponents(part.monomials) for part in pair))
    orders = np.arange(height) * width
    return _Ansatz(
        height, np.concatenate([orders, orders[: 1 if is_over_x else height] + (top - bottom) // root]), root
    )


def _approximant(
    equation: Polynomial, pair: Quotient, ansatz: _Ansatz, precision: int, bits: float = np.inf
) -> Quotient | None:
    """The least pair, if this precision shows it. In characteristic 0 it may take up to so many bits."""
    F, parts = equation.F, (equation, *pair)

    def checked(row: Array) -> Quotient | None:
        A, B = (Polynomial.from_dense(F, part.T) for part in np.hsplit(row, [ansatz.height]))
        left, right = (_frobenius(part) % equation if ansatz.root > 1 else part for part in (A, B))
        return (A, B) if B and not (left * pair[1] - right * pair[0]) % equation else None

    def image(K: Arithmetic, *arrays: Array) -> tuple[int, Array] | None:
        nonlocal bits, precision
        f, a, b = (Polynomial(K, part.monomials, array) for part, array in zip(parts, arrays))
        if not all(K.is_nonzero(array).all() for array in arrays) or not (branch := _plain_branch(f, (a, b), [1])):
            return None
        order, row = ansatz.least_row(branch, (a, b), precision)
        if bits < 0:
            raise _NoSmallPair
        # A fraction is found from twice its bits.
        bits -= int(K.is_nonzero(row).sum()) * K.degree * FIRST_MODULUS.bit_length() // 2
        # After an unlucky prime this is too little, so only a search that may give up saves on the precision.
        if bits < np.inf:
            precision = ansatz.terms(order) + SPARE_CONDITIONS
        return order, row

    try:
        if not F.order:
            proposals = lifts(F, [part.coefficients for part in parts], image)
            return next(filter(None, (checked(row) for _, row in proposals)))
        branch = _plain_branch(equation, pair, itertools.count(1))
        assert branch is not None
        return checked(ansatz.least_row(branch, pair, precision)[1])
    except _NoSmallPair:
        return None


def _frobenius(polynomial: Polynomial) -> Polynomial:
    F, p = polynomial.F, polynomial.F.characteristic
    return Polynomial(F, polynomial.monomials * p, power(F, polynomial.coefficients, p))


def _remainders(equation: Polynomial, pair: Quotient, swap: bool) -> Quotient:
    a, b = ((part.swapped() if swap else part) % equation for part in pair)
    return a, b


def _bits(polynomial: Polynomial) -> int:
    coordinates, denominator = integers_of(polynomial.F).coordinates(polynomial.coefficients)
    return sum(c.bit_length() + denominator.bit_length() for c in coordinates.flat)


def shortened(equation: Polynomial, pair: Quotient) -> Quotient:
    """Coprime remainders with the same quotient as these, and with fewer terms if there can be far fewer."""
    pair = cancel(*pair)
    if min(part.degree for part in pair) <= 0:
        return pair
    swap = not is_wide(equation)
    f, a, b = (part.swapped() if swap else part for part in (equation, *pair))
    ansatz = _ansatz(f, (a, b), False, 1)
    # A small gain does not repay the search.
    terms = min(size(pair), size(pair) // 2 + 48)
    precision = terms + len(ansatz.orders) + SPARE_CONDITIONS
    found = _approximant(f, (a, b), ansatz, precision, 0 if f.F.order else _bits(a) + _bits(b))
    if found is None:
        return pair
    return min(pair, cancel(*_remainders(equation, found, swap)), key=size)


def _sure_approximant(equation: Polynomial, pair: Quotient, ansatz: _Ansatz) -> Quotient:
    precision = size(pair) // ansatz.root + len(ansatz.orders) + SPARE_CONDITIONS
    while not (found := _approximant(equation, pair, ansatz, precision)):
        precision *= 2
    return found


def over_x(equation: Polynomial, pair: Quotient) -> Quotient:
    """For a nonzero function: a denominator that is free of y, and a numerator of lower degree in y than the curve."""
    if not extents(pair[1])[1] and extents(pair[0])[1] < extents(equation)[1]:
        return pair
    return _sure_approximant(equation, pair, _ansatz(equation, pair, True, 1))


def pth_root(equation: Polynomial, pair: Quotient) -> Quotient:
    """For a nonzero function whose differential is zero, in characteristic p."""
    swap = not is_wide(equation)
    f, a, b = (part.swapped() if swap else part for part in (equation, *pair))
    found = _sure_approximant(f, (a, b), _ansatz(f, (a, b), False, f.F.characteristic))
    return _remainders(equation, found, swap)
