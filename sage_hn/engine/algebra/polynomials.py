"""Sparse polynomials in x and y with unboxed coefficients.

The monomial x^i y^j is the integer (i + j) * 2^32 + j, so monomials are ordered
by degree and then by the power of y. A polynomial lists its monomials in
increasing order. In a *family* of polynomials, the coefficients are a matrix with
a column for each member.
"""

from functools import cached_property
from typing import Any

import numpy as np

from sage_hn.engine.algebra.extensions import Extension
from sage_hn.engine.algebra.fields import Array, from_keys, keys
from sage_hn.engine.kernel import univariate
from sage_hn.engine.kernel.context import Arithmetic
from sage_hn.engine.kernel.interrupts import sage_polynomial
from sage_hn.engine.kernel.linear import matmul
from sage_hn.engine.kernel.sparse import divide, multiply
from sage_hn.engine.kernel.univariate import taylor_matrix
from sage_hn.engine.kernel.words import WORD_ORDER

#: The largest table of the values of monomials that is worth making.
TABLE_ENTRIES = 1 << 20
#: A product of so few pairs of terms is not worth packing.
FEW_PAIRS = 64
#: Division takes time quadratic in the power of x, so from twice this one on it goes by halves.
LONG_POWER = 2048
BITS = 32
LOW = (1 << BITS) - 1


def monomial(i: Any, j: Any) -> Any:
    return ((i + j) << BITS) + j


def exponents(monomials: Any) -> tuple[Any, Any]:
    j = monomials & LOW
    return (monomials >> BITS) - j, j


def union(*lists: Array) -> Array:
    """The increasing monomials of several lists. A stable sort only merges those that increase already."""
    merged = np.sort(np.concatenate(lists), kind="stable")
    return merged[np.concatenate([[True], merged[1:] > merged[:-1]])] if len(merged) else merged


def monomial_values(F: Arithmetic, monomials: Array, x: Array, y: Array) -> Array:
    """A row for each monomial, with its values at the points (x[k], y[k])."""
    i, j = exponents(monomials)
    return F.multiply(F.powers(x, i.max(initial=0) + 1)[i], F.powers(y, j.max(initial=0) + 1)[j])


class Polynomial:
    """A polynomial, or a family of them. It is never changed."""

    def __init__(self, F: Arithmetic, monomials: Array, coefficients: Array) -> None:
        """The monomials must increase, and each must have a nonzero coefficient."""
        self.F, self.monomials, self.coefficients = F, monomials, coefficients

    @classmethod
    def collect(cls, F: Arithmetic, monomials: Array, coefficients: Array) -> "Polynomial":
        """The polynomial with these terms, whose monomials differ."""
        present = F.is_nonzero(coefficients)
        kept = np.flatnonzero(present.any(axis=1) if present.ndim > 1 else present)
        kept = kept[monomials[kept].argsort(kind="stable")]
        return cls(F, monomials[kept], coefficients[kept])

    @classmethod
    def from_dict(cls, F: Arithmetic, terms: dict[tuple[int, int], Any]) -> "Polynomial":
        monomials = np.array([monomial(int(i), int(j)) for i, j in terms], np.int64)
        return cls.collect(F, monomials, F.unbox(list(terms.values())))

    @classmethod
    def term(cls, F: Arithmetic, i: int = 0, j: int = 0) -> "Polynomial":
        return cls(F, np.array([monomial(i, j)], np.int64), F.ones(1))

    @classmethod
    def from_dense(cls, F: Arithmetic, matrix: Array) -> "Polynomial":
        j, i = matrix.nonzero()
        return cls.collect(F, monomial(i, j), matrix[j, i])

    @classmethod
    def from_data(cls, F: Arithmetic, data: tuple[Any, ...]) -> "Polynomial":
        i, j, coefficients = data
        return cls.collect(F, monomial(np.array(i, np.int64), np.array(j, np.int64)), from_keys(F, coefficients))

    def data(self) -> tuple[Any, ...]:
        """The exponents of x, those of y, and the keys of the coefficients."""
        i, j = exponents(self.monomials)
        return tuple(i.tolist()), tuple(j.tolist()), keys(self.F, self.coefficients)

    def to_sage(self, ring: Any, degree: int = 0) -> Any:
        """The polynomial in a ring of two variables, or its form of the given degree in a ring of three."""
        i, j = exponents(self.monomials)
        columns = (i, j, degree - i - j)[: ring.ngens()]
        monomials = zip(*(column.tolist() for column in columns))
        return sage_polynomial(ring, dict(zip(monomials, self.F.box(self.coefficients))))

    def dense(self) -> Array:
        """The matrix whose row j is the coefficient of y^j, a polynomial in x."""
        i, j = exponents(self.monomials)
        matrix = self.F.zeros((j.max(initial=0) + 1, i.max(initial=0) + 1))
        matrix[j, i] = self.coefficients
        return matrix

    @cached_property
    def terms(self) -> tuple[Array, Array, Array]:
        """The terms as the kernel's ``substitute`` takes them."""
        i, j = exponents(self.monomials)
        order = j.argsort(kind="stable")
        return i[order], j[order], self.coefficients[order]

    def __bool__(self) -> bool:
        return len(self.monomials) > 0

    def equals(self, other: "Polynomial") -> bool:
        return np.array_equal(self.monomials, other.monomials) and np.array_equal(self.coefficients, other.coefficients)

    @property
    def degree(self) -> int:
        return int(self.monomials[-1]) >> BITS if self else -1

    @property
    def order(self) -> int:
        """The multiplicity at the origin of a nonzero polynomial."""
        return int(self.monomials[0]) >> BITS

    def where(self, selection: Any) -> "Polynomial":
        return Polynomial(self.F, self.monomials[selection], self.coefficients[selection])

    def degrees(self, start: int, stop: int) -> "Polynomial":
        """The terms whose degree is at least ``start`` and below ``stop``."""
        return self.where(slice(*self.monomials.searchsorted((start << BITS, stop << BITS))))

    def on(self, monomials: Array) -> Array:
        """The coefficients at these increasing monomials, which include all of its own."""
        result = self.F.zeros((len(monomials), *self.coefficients.shape[1:]))
        result[monomials.searchsorted(self.monomials)] = self.coefficients
        return result

    @property
    def size(self) -> int:
        """The number of members of a family."""
        return self.coefficients.shape[1]

    def member(self, k: int) -> "Polynomial":
        return self._with_column(self.coefficients[:, k].copy())

    def members(self) -> list["Polynomial"]:
        # Reading a large matrix by columns is slow unless neighbours go together.
        blocks = (self.coefficients[:, k : k + 64].copy().T.copy() for k in range(0, self.size, 64))
        return [self._with_column(column) for block in blocks for column in block]

    def _with_column(self, column: Array) -> "Polynomial":
        present = self.F.is_nonzero(column)
        return Polynomial(self.F, self.monomials, column).where(slice(None) if present.all() else present)

    def combine(self, rows: Array) -> "Polynomial":
        """The family of the linear combinations that the rows give."""
        return Polynomial.collect(self.F, self.monomials, matmul(self.F, rows, self.coefficients.T).T)

    def as_family(self) -> "Polynomial":
        return self if self.coefficients.ndim > 1 else Polynomial(self.F, self.monomials, self.coefficients[:, None])

    def joined(self, *others: "Polynomial") -> "Polynomial":
        """The family of its members, and then those of the others."""
        parts = [part.as_family() for part in (self, *others)]
        monomials = union(*(part.monomials for part in parts))
        return Polynomial(self.F, monomials, np.hstack([part.on(monomials) for part in parts]))

    def _like(self, monomials: Array, rows: Array) -> "Polynomial":
        return Polynomial.collect(self.F, monomials, rows if self.coefficients.ndim > 1 else rows[:, 0])

    def __neg__(self) -> "Polynomial":
        return Polynomial(self.F, self.monomials, self.F.negative(self.coefficients))

    def __add__(self, other: "Polynomial") -> "Polynomial":
        monomials = union(self.monomials, other.monomials)
        return Polynomial.collect(self.F, monomials, self.F.add(self.on(monomials), other.on(monomials)))

    def __sub__(self, other: "Polynomial") -> "Polynomial":
        return self + -other

    def __mul__(self, factor: "Polynomial") -> "Polynomial":
        if self.coefficients.ndim == 1 and len(self.monomials) * len(factor.monomials) > FEW_PAIRS:
            (i, j), (k, h) = exponents(self.monomials), exponents(factor.monomials)
            width = int(i.max() + k.max()) + 1
            # Kronecker's substitution, unless most of the dense product would be zeros.
            if 4 * width * int(j.max() + h.max() + 1) < len(i) * len(k):
                product = univariate.multiply(self.F, self._packed(width), factor._packed(width))
                j, i = np.divmod(np.arange(len(product)), width)
                return Polynomial.collect(self.F, monomial(i, j), product)
        rows = self.as_family().coefficients
        return self._like(*multiply(self.F, self.monomials, rows, factor.monomials, factor.coefficients))

    def _packed(self, width: int) -> Array:
        """The polynomial in x that y = x^width gives."""
        i, j = exponents(self.monomials)
        vector = self.F.zeros(int((j * width + i).max()) + 1)
        vector[j * width + i] = self.coefficients
        return vector

    def divided_by(self, scalar: Array) -> "Polynomial":
        return Polynomial(self.F, self.monomials, self.F.multiply(self.coefficients, self.F.inverse(scalar)))

    def monic(self) -> "Polynomial":
        return self.divided_by(self.coefficients[-1:])

    def _divided(self, divisor: "Polynomial", with_quotient: bool) -> list["Polynomial"]:
        rows, shape = self.as_family().coefficients, self.coefficients.shape[1:]
        parts = divide(self.F, self.monomials, rows, divisor.monomials, divisor.coefficients, with_quotient)
        return [Polynomial(self.F, terms, rows.reshape(len(rows), *shape)) for terms, rows in parts]

    def __divmod__(self, divisor: "Polynomial") -> tuple["Polynomial", "Polynomial"]:
        quotient, remainder = self._divided(divisor, True)
        return quotient, remainder

    def __floordiv__(self, divisor: "Polynomial") -> "Polynomial":
        return divmod(self, divisor)[0]

    def __mod__(self, divisor: "Polynomial") -> "Polynomial":
        if self.degree < divisor.degree:
            return self
        (i, j), (a, b) = exponents(self.monomials), exponents(int(divisor.monomials[-1]))
        if not ((i >= a) & (j >= b)).any():
            return self
        if b or not self.F.order or i.max() < 2 * (power := max(LONG_POWER, 2 * a)):
            return self._divided(divisor, False)[0]
        powers = {power: Polynomial.term(self.F, power) % divisor}
        while 2 * power <= i.max():
            powers[2 * power] = powers[power] * powers[power] % divisor
            power *= 2
        parts = [member._remainder_by_halves(divisor, powers) for member in self.as_family().members()]
        return Polynomial.joined(*parts) if self.coefficients.ndim > 1 else parts[0]

    def _remainder_by_halves(self, divisor: "Polynomial", powers: dict[int, "Polynomial"]) -> "Polynomial":
        """For a divisor that leads with a power of x, so that remainders are narrow and multiply quickly."""
        i, j = exponents(self.monomials)
        half = max((power for power in powers if power <= i.max(initial=0)), default=0)
        if not half:
            return self % divisor
        is_high = i >= half
        parts = self.where(~is_high), self.where(is_high).with_exponents(i[is_high] - half, j[is_high])
        low, high = (part._remainder_by_halves(divisor, powers) for part in parts)
        return low + high * powers[half] % divisor

    def derivatives(self) -> tuple["Polynomial", "Polynomial"]:
        F, (i, j) = self.F, exponents(self.monomials)
        return (
            Polynomial.collect(F, monomial(i - 1, j), F.multiply(self.coefficients, F.integers(i))),
            Polynomial.collect(F, monomial(i, j - 1), F.multiply(self.coefficients, F.integers(j))),
        )

    def with_exponents(self, i: Array, j: Array) -> "Polynomial":
        """The same coefficients, on other monomials."""
        monomials = monomial(i, j)
        order = monomials.argsort()
        return Polynomial(self.F, monomials[order], self.coefficients[order])

    def swapped(self) -> "Polynomial":
        i, j = exponents(self.monomials)
        return self.with_exponents(j, i)

    def extended(self, extension: Extension) -> "Polynomial":
        return Polynomial(extension.top, self.monomials, extension.embed(self.coefficients))

    def shifted(self, c: Array, stop: int) -> "Polynomial":
        """f(x, y + c), without the powers of y from ``stop`` on."""
        F, (i, j) = self.F, exponents(self.monomials)
        if not self or not c[0]:
            return self.where(j < stop)
        x_powers, row = np.unique(i, return_inverse=True)
        height, members = j.max() + 1, self.as_family().size
        width = min(height, stop)
        matrix = F.zeros((len(x_powers), members, height))
        matrix[row, :, j] = self.as_family().coefficients
        moved = matmul(F, matrix.reshape(-1, height), taylor_matrix(F, c, height, width))
        rows = moved.reshape(-1, members, width).transpose(0, 2, 1).reshape(-1, members)
        return self._like(monomial(x_powers[:, None], np.arange(width)).ravel(), rows)

    def sheared(self, c: Array, e: int) -> "Polynomial":
        """f(x + c y^e, y), which keeps the weights e i + j."""
        i, j = exponents(self.monomials)
        moved = self.with_exponents(e * i + j, i).shifted(c, self.degree + 1)
        weights, i = exponents(moved.monomials)
        return moved.with_exponents(i, weights - e * i)

    def jets(self, x: Array, y: Array, stop: int) -> list["Polynomial"]:
        """For each point (x[k], y[k]), the family in coordinates whose origin is there, below degree ``stop``."""
        F, (i, j) = self.F, exponents(self.monomials)
        a, b = np.nonzero(np.add.outer(np.arange(stop), np.arange(stop)) < stop)
        if len(x) < len(a):
            moved = (self.shifted(y[k : k + 1], stop).swapped().shifted(x[k : k + 1], stop) for k in range(len(x)))
            return [family.swapped().degrees(0, stop) for family in moved]
        binomials, terms = taylor_matrix(F, F.ones(1), self.degree + 1, stop), F.zeros((len(x), len(a), self.size))
        for k, (c, d) in enumerate(zip(a.tolist(), b.tolist())):
            if (kept := (i >= c) & (j >= d)).any():
                factors = F.multiply(binomials[i[kept], c], binomials[j[kept], d])[:, None]
                derivative = F.multiply(self.coefficients[kept], factors)
                terms[:, k] = Polynomial(F, self.monomials[kept] - monomial(c, d), derivative).values(x, y).T
        return [Polynomial.collect(F, monomial(a, b), rows) for rows in terms]

    def vanishes_at(self, point: Array) -> bool:
        if not self.F.is_nonzero(point).any():
            return not self or self.order > 0
        return not self.values(point[:1], point[1:])[0, 0]

    def values(self, x: Array, y: Array) -> Array:
        """A row for each member, with its values at the points (x[k], y[k])."""
        F, coefficients = self.F, self.as_family().coefficients
        if len(self.monomials) * len(x) <= TABLE_ENTRIES or F.order >= WORD_ORDER or F.boxed:
            return matmul(F, coefficients.T, monomial_values(F, self.monomials, x, y))
        # Many points share their x, so go by Horner's rule in y, with coefficients evaluated once in each fibre.
        (i, j), (abscissas, fibre) = exponents(self.monomials), np.unique(x, return_inverse=True)
        powers, result = F.powers(abscissas, i.max() + 1), F.zeros((coefficients.shape[1], len(x)))
        for power in range(j.max(), -1, -1):
            result = F.multiply(result, y)
            if (terms := j == power).any():
                result = F.add(result, matmul(F, coefficients[terms].T, powers[i[terms]]).take(fibre, axis=1))
        return result
