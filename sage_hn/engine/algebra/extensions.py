"""Symbolic extensions (Campillo-Farrán, section 2): adjoin a root, embed, take coordinates.

Every field is an absolute Sage field. An extension is the matrix, over the prime
field, that takes the digits of an element to those of its image. Adjoining a root
takes linear algebra only, so the result is the same on every Sage.
"""

import itertools
from collections.abc import Iterator
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
from sage.all import QQ, NumberField, PolynomialRing, lcm, pari

from sage_hn.engine.algebra.factoring import distinct_roots, irreducible_factors
from sage_hn.engine.algebra.fields import Array, arithmetic, digits, from_digits, from_keys, keys, prime_arithmetic
from sage_hn.engine.kernel import univariate
from sage_hn.engine.kernel.context import Arithmetic
from sage_hn.engine.kernel.finite import FieldOutline
from sage_hn.engine.kernel.interrupts import exposure, shield, shielded
from sage_hn.engine.kernel.linear import echelon, echelon_with_transform, matmul
from sage_hn.engine.kernel.wide import finite_arithmetic
from sage_hn.engine.kernel.words import TABLE_ORDER, WORD_ORDER

#: A residue field sees little use, so only a small one gets tables.
RESIDUE_TABLE_ORDER = 2**11


class Extension:
    """An embedding of the field of ``base`` in the field of ``top``. No matrix means the identity."""

    def __init__(self, base: Arithmetic, top: Arithmetic | None = None, matrix: Array | None = None) -> None:
        self.base, self.top, self.matrix = base, top or base, matrix
        self.degree = self.top.degree // base.degree

    def then(self, other: "Extension") -> "Extension":
        if self.matrix is None or other.matrix is None:
            return other if self.matrix is None else self
        return Extension(self.base, other.top, matmul(prime_arithmetic(self.base), self.matrix, other.matrix))

    def embed(self, array: Array) -> Array:
        if self.matrix is None:
            return array
        if self.base.degree == 1 and self.base.order:
            return self.top.integers(self.base.codes(array))
        images = matmul(prime_arithmetic(self.base), digits(self.base, array.ravel()), self.matrix)
        return from_digits(self.top, images).reshape(array.shape)

    @cached_property
    def _powers(self) -> Array:
        """The first powers of the top's generator, which are a basis over the base."""
        return from_digits(self.top, prime_arithmetic(self.top).identity(self.top.degree)[: self.degree])

    @cached_property
    def _basis(self) -> Array:
        """The digits of a basis over the prime field: that of the base, times those powers."""
        assert self.matrix is not None
        top, powers, base_basis = self.top, self._powers, from_digits(self.top, self.matrix)
        return digits(top, top.multiply(powers.repeat(len(base_basis)), np.tile(base_basis, self.degree)))

    @cached_property
    def _inverse_basis(self) -> Array:
        return echelon_with_transform(prime_arithmetic(self.base), self._basis)[0]

    def coordinates(self, array: Array) -> Array:
        """The coordinates over the base of each entry, along a new last axis."""
        if self.matrix is None:
            return array[..., None]
        rows = digits(self.top, array.ravel())
        if self.base.degree > 1:
            rows = matmul(prime_arithmetic(self.base), rows, self._inverse_basis)
        return from_digits(self.base, rows.reshape(-1, self.base.degree)).reshape(*array.shape, self.degree)

    def trace(self, element: Array) -> Array:
        """The trace to the base of a scalar."""
        if self.matrix is None:
            return element
        diagonal = self.coordinates(self.top.multiply(self._powers, element)).diagonal()
        return matmul(self.base, diagonal[None, :], self.base.ones(self.degree)[:, None])[0]

    def apply(self, matrix: Array, rows: Array) -> Array:
        """The product of a matrix over the base and a matrix over the top."""
        if self.matrix is None or 0 < self.top.order < WORD_ORDER:
            return matmul(self.top, self.embed(matrix), rows)
        flat = self.coordinates(rows).reshape(len(rows), rows.shape[1] * self.degree)
        product = digits(self.base, matmul(self.base, matrix, flat).ravel()).reshape(-1, self.top.degree)
        if self.base.degree > 1:
            product = matmul(prime_arithmetic(self.base), product, self._basis)
        return from_digits(self.top, product).reshape(len(matrix), rows.shape[1])


def is_symbolic(field: Any) -> bool:
    """Whether the field looks like one made here, into which Sage knows no embedding."""
    degree = arithmetic(field).degree
    return field.variable_name() == f"z{degree}" and not getattr(field, "_prefix", None)


def _offsets(F: Arithmetic) -> Iterator[Array]:
    """Elements c, one of which makes root + c generate the extension over the prime field."""
    yield F.zeros(1)
    for n in itertools.count(1):
        yield from_keys(F, [n * F.characteristic] if F.order else [[0, n] + [0] * (F.degree - 2)])


def _powers_modulo(F: Arithmetic, element: Array, modulus: Array, count: int) -> Array:
    """The digits of the first powers of an element of F[z]/(modulus)."""
    rows, power = F.zeros((count, len(modulus) - 1)), F.ones(1)
    for row in rows:
        row[: len(power)] = power
        power = univariate.divide(F, univariate.multiply(F, power, element), modulus)[1]
    return digits(F, rows.ravel()).reshape(count, -1)


@shielded
def _simple_extension(prime: Arithmetic, modulus: Array) -> tuple[Arithmetic, Array]:
    """The field prime[θ]/(modulus), and the factors that turn coordinates in θ into its digits."""
    degree = len(modulus) - 1
    if prime.order:
        outline = FieldOutline(prime.order, keys(prime, modulus))
        return finite_arithmetic(outline, RESIDUE_TABLE_ORDER), prime.ones(degree)
    # PARI wants an integral generator.
    coefficients = prime.box(modulus)
    scale = QQ(lcm([c.denominator() for c in coefficients]))
    polynomial = PolynomialRing(QQ, "x")([c * scale ** (degree - i) for i, c in enumerate(coefficients)])
    top = Arithmetic(NumberField(polynomial, f"z{degree}", check=False))
    return top, prime.unbox([scale**-i for i in range(degree)])


@lru_cache(maxsize=256)
def _adjoin(F: Arithmetic, polynomial_keys: tuple[Any, ...]) -> tuple[Extension, Array]:
    polynomial, prime = from_keys(F, polynomial_keys), prime_arithmetic(F)
    degree = F.degree * (len(polynomial) - 1)
    # The first basis vectors of F[z]/(polynomial) are the basis of F, and then z.
    wanted = prime.identity(degree)[: F.degree + 1]
    if F.degree == 1:
        modulus, images = digits(F, polynomial)[:, 0], wanted
    else:
        for offset in _offsets(F):
            powers = _powers_modulo(F, np.concatenate([offset, F.ones(1)]), polynomial, degree + 1)
            solved, pivots = echelon(prime, np.concatenate([powers, wanted]).T)
            if pivots == list(range(degree)):
                break
        modulus = np.concatenate([prime.negative(solved[:, degree]), prime.ones(1)])
        images = solved[:, degree + 1 :].T
    top, scales = _simple_extension(prime, modulus)
    images = prime.multiply(images, scales)
    return Extension(F, top, images[:-1]), from_digits(top, images[-1:])


def adjoin_root(F: Arithmetic, polynomial: Array) -> tuple[Extension, Array]:
    """The extension by a root of a monic irreducible polynomial, and that root."""
    if len(polynomial) == 2:
        return Extension(F), F.negative(polynomial[:1])
    return _adjoin(F, keys(F, polynomial))


@lru_cache(maxsize=16)
def extension_of_degree(F: Arithmetic, degree: int, table_order: int = TABLE_ORDER) -> Extension:
    """Some extension of a finite field, with the tables that much arithmetic repays. No result depends on which."""
    if degree == 1:
        return Extension(F)
    with exposure:
        modulus = pari.ffinit(F.characteristic, F.degree * degree)
    with shield:
        outline = FieldOutline(F.characteristic, tuple(map(int, modulus.lift().Vecrev())))
    top = finite_arithmetic(outline, table_order)
    generator = distinct_roots(top, top.integers(np.array(F.outline.coefficients, object)))[:1]
    return Extension(F, top, top.digits(top.powers(generator, F.degree)[:, 0]))


def extension_of_map(base: Arithmetic, top: Arithmetic, embedding: Any) -> Extension:
    """The extension given by a function on Sage's elements."""
    basis = base.box(from_digits(base, prime_arithmetic(base).identity(base.degree)))
    return Extension(base, top, digits(top, top.unbox([embedding(element) for element in basis])))


def embedding_of(source: Any, target: Any) -> Any:
    """A field embedding: Sage's coercion, or else that of Conway polynomials, or else the least root."""
    if target.has_coerce_map_from(source):
        return target
    base, top = arithmetic(source), arithmetic(target)
    if base.characteristic == top.characteristic and top.degree % base.degree == 0:
        modulus = [target(c) for c in (source.modulus() if base.order else source.polynomial()).list()]
        factors = irreducible_factors(top, top.unbox(modulus))
        images = [-top.box(factor)[0] for factor in factors if len(factor) == 2]
        if base.order and (norm := target.gen() ** ((top.order - 1) // (base.order - 1))) in images:
            images = [norm]
        if images:
            return source.hom([images[0]], target, check=False)
    raise ValueError(f"{source} does not embed in {target}")
