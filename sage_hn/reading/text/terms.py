"""Sums, products and powers of polynomials, on a budget.

A polynomial is a dict from monomials to non-zero coefficients. A monomial is one
integer that packs the total degree above the exponents, so monomials multiply
by addition. Sage's own polynomials would add a long sum in quadratic time, and
could not be stopped when a product grows too large.
"""

from typing import Any

from sage.rings.rational import Rational

from sage_hn import limits
from sage_hn.support.guard import within_limit

Terms = dict[int, Any]

# In characteristic zero, this many bits in a coefficient cost as much as one more product.
_BITS_PER_PRODUCT = 128
_PRODUCTS_PER_TOKEN = 4


def _bits(c: Any) -> int:
    """Return the size of a rational or algebraic number."""
    return int(c.height().nbits()) if isinstance(c, Rational) else max(map(_bits, c.list()))


def _product_work(field: Any) -> int:
    """Return the cost of one product of small coefficients."""
    if not field.characteristic():
        return 1 if field.absolute_degree() == 1 else 3 * int(field.absolute_degree())
    # Small finite fields multiply by tables.
    work = 1 if field.order() < 2**16 else 1 + int(field.degree()) // 4
    return work * (1 + int(field.characteristic()).bit_length() // 64)


class Budget:
    """The work done so far, in products of two terms, beyond what so many tokens take if they are written out."""

    def __init__(self, field: Any, tokens: int) -> None:
        self.spent = -_PRODUCTS_PER_TOKEN * tokens * _product_work(field)

    def spend(self, work: int) -> None:
        self.spent += work
        if self.spent > limits.text_work:
            within_limit("text_work", self.spent, "the work of expanding the text")


class Algebra:
    """The polynomials in up to ``size`` variables over a field."""

    has_quotients = False

    def __init__(self, field: Any, budget: Budget, size: int = 3) -> None:
        self.field, self.size = field, size
        self.budget = budget
        self.one = field.one()
        self.is_finite = field.characteristic() != 0
        self.width = int(limits.degree).bit_length()
        self.field_degree = int(field.degree() if self.is_finite else field.absolute_degree())
        self.product_work = _product_work(field)

    def constant(self, value: Any) -> Terms:
        value = self.field(value)
        return {0: value} if value else {}

    def variable(self, index: int) -> Terms:
        return {(1 << self.size * self.width) + (1 << index * self.width): self.one}

    def exponents(self, monomial: int) -> list[int]:
        return [(monomial >> index * self.width) % (1 << self.width) for index in range(self.size)]

    def degree(self, monomial: int) -> int:
        return monomial >> self.size * self.width

    def add(self, total: Terms, f: Terms, negate: bool = False) -> None:
        """Add ``f`` to ``total`` in place, or subtract it."""
        if len(f) > 1:
            self.budget.spend(len(f))
        for monomial, c in f.items():
            if negate:
                c = -c
            if monomial in total:
                c += total.pop(monomial)
                if not self.is_finite:
                    self.budget.spend(_bits(c) // (8 * _BITS_PER_PRODUCT))
            if c:
                total[monomial] = c

    def product(self, f: Terms, g: Terms) -> Terms:
        if not f or not g:
            return {}
        self._check_degree(self.degree(max(f)) + self.degree(max(g)))
        if len(f) == 1 == len(g):
            # Most of a long equation is of this kind, and was paid for with its tokens.
            ((m, c),), ((n, d),) = f.items(), g.items()
            if d is self.one:
                return {m + n: c}
        self.budget.spend(len(f) * len(g) * self._work(self._largest(f) + self._largest(g)))
        result: Terms = {}
        for m, c in f.items():
            for n, d in g.items():
                n += m
                result[n] = result[n] + c * d if n in result else c * d
        return {monomial: c for monomial, c in result.items() if c}

    def power(self, f: Terms, n: int) -> Terms:
        """Return ``f^n``, where ``n`` may be negative if ``f`` is a non-zero constant."""
        if n == 0:
            return {0: self.one}
        if n == 1 or not f:
            return f
        lead = max(f)
        self._check_degree(n * self.degree(lead))
        if len(f) == 1:
            return {n * lead: self._constant_power(f[lead], n)}
        # The binomial theorem in the leading term takes far fewer products than repeated squaring.
        rest = {monomial: c for monomial, c in f.items() if monomial != lead}
        total: Terms = {}
        rest_power, binomial = {0: self.one}, 1
        for k in range(n + 1):
            if factor := self.field(binomial):
                term = {(n - k) * lead: factor * self._constant_power(f[lead], n - k)}
                self.add(total, self.product(term, rest_power))
            if k < n:
                rest_power, binomial = self.product(rest_power, rest), binomial * (n - k) // (k + 1)
        return total

    def _constant_power(self, c: Any, n: int) -> Any:
        if c is self.one or c == self.one:
            return self.one
        if self.is_finite:
            n %= int(self.field.order()) - 1
            self.budget.spend(n.bit_length() * self.product_work // 4)
            return c**n
        # Square step by step: the size of a power of an algebraic number is hard to foresee.
        if n < 0:
            self.budget.spend(4 * self._work(self.field_degree * _bits(c)))
            c, n = ~c, -n
        result = self.one
        for bit in bin(n)[2:]:
            self.budget.spend(self._work(2 * _bits(result) + _bits(c)))
            result = result * result * c if bit == "1" else result * result
        return result

    def _check_degree(self, degree: int) -> None:
        if degree > limits.degree:
            within_limit("degree", degree, "the degree")

    def _largest(self, f: Terms) -> int:
        return 0 if self.is_finite else max(map(_bits, f.values()))

    def _work(self, bits: int) -> int:
        """Return the cost of one product of coefficients that have so many bits together."""
        size = bits // _BITS_PER_PRODUCT
        # Reducing fractions takes more than linear time.
        return self.product_work * (1 + size + size * size // 1024)


class Quotients:
    """Quotients of polynomials, never cancelled. One is ``{0: numerator, 1: denominator}``, and zero is ``{}``."""

    has_quotients = True

    def __init__(self, field: Any, budget: Budget, size: int = 3) -> None:
        self.polynomials = Algebra(field, budget, size)
        self.field, self.is_finite, self.one = field, self.polynomials.is_finite, self.polynomials.constant(1)

    def pair(self, f: Terms) -> tuple[Terms, Terms]:
        return (f[0], f[1]) if f else ({}, self.one)

    def _quotient(self, numerator: Terms, denominator: Terms) -> Terms:
        return {0: numerator, 1: denominator} if numerator else {}

    def constant(self, value: Any) -> Terms:
        return self._quotient(self.polynomials.constant(value), self.one)

    def variable(self, index: int) -> Terms:
        return self._quotient(self.polynomials.variable(index), self.one)

    def add(self, total: Terms, f: Terms, negate: bool = False) -> None:
        (a, b), (c, d), product = self.pair(total), self.pair(f), self.polynomials.product
        if b != d:
            a, c, b = product(a, d), product(c, b), product(b, d)
        self.polynomials.add(a, c, negate)
        total.clear()
        total.update(self._quotient(a, b))

    def product(self, f: Terms, g: Terms) -> Terms:
        return self._quotient(*map(self.polynomials.product, self.pair(f), self.pair(g)))

    def power(self, f: Terms, n: int) -> Terms:
        return self._quotient(*(self.polynomials.power(part, abs(n)) for part in self.pair(f)[:: -1 if n < 0 else 1]))
