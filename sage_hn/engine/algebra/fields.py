"""The kernel context of a Sage field, and two ways to write its elements as plain data.

The *digits* of an element are its coordinates over the prime field, in the power
basis. Its *key* is its code in a finite field, and the tuple of its digits in a
number field. Keys are the same on every Sage, and their order is the canonical one.
"""

from fractions import Fraction
from functools import lru_cache
from typing import Any

import numpy as np
from sage.all import GF, QQ, Integer
from sage.rings.finite_rings.finite_field_base import FiniteField
from sage.rings.number_field.number_field_base import NumberField

from sage_hn.engine.kernel.context import Arithmetic
from sage_hn.engine.kernel.interrupts import shield, shielded
from sage_hn.engine.kernel.words import WORD_ORDER, WordArithmetic, coded_element, element_code

Array = np.ndarray


def exact_field(ring: Any) -> Any:
    """The supported field that a ring or an order names."""
    if isinstance(ring, (FiniteField, NumberField)):
        return ring
    if isinstance(ring, (int, Integer)) and Integer(ring).is_prime_power():
        return GF(ring, "a")
    if not hasattr(ring, "is_exact"):
        raise TypeError(f"{ring!r} is not a field; use one such as GF(8) or QQ")
    advice = "pass a finite field, QQ or a number field as base_ring"
    if not ring.is_exact():
        raise TypeError(f"{ring} is inexact; {advice}")
    if not ring.is_field():
        raise TypeError(f"{ring} is not a field; {advice}")
    if ring.characteristic() and ring.is_finite() and ring.cardinality() == ring.characteristic():
        return GF(ring.characteristic())
    raise NotImplementedError(f"curves over {ring} are not supported; {advice}")


@lru_cache(maxsize=64)
@shielded
def arithmetic(field: Any) -> Arithmetic:
    """The fastest context for the field."""
    if field.characteristic() and field.order() < WORD_ORDER:
        return WordArithmetic(field)
    return Arithmetic(field)


def prime_arithmetic(F: Arithmetic) -> Arithmetic:
    return F if F.degree == 1 and (F.order or F.rational) else _prime_arithmetic(F.characteristic)


@lru_cache(maxsize=64)
def _prime_arithmetic(characteristic: int) -> Arithmetic:
    return arithmetic(GF(characteristic) if characteristic else QQ)


def _coordinates(F: Arithmetic, element: Any) -> list[Any]:
    if F.characteristic:
        code, found = element_code(element), []
        for _ in range(F.degree):
            code, digit = divmod(code, F.characteristic)
            found.append(digit)
        return found
    if F.field.is_absolute():
        return element.list()
    return F.field.absolute_vector_space()[2](element).list()


def _element(F: Arithmetic, coordinates: list[Any]) -> Any:
    if F.characteristic:
        return F.field(coordinates) if F.degree > 1 else F.field(coordinates[0])
    if F.rational:
        return QQ(coordinates[0])
    if F.field.is_absolute():
        return F.field([QQ(c) for c in coordinates])
    space, from_space, _ = F.field.absolute_vector_space()
    return from_space(space(coordinates))


def _key(F: Arithmetic, element: Any) -> Any:
    if F.characteristic:
        return element_code(element)
    return tuple(Fraction(int(c.numerator()), int(c.denominator())) for c in _coordinates(F, element))


def _keyed_element(F: Arithmetic, key: Any) -> Any:
    if F.characteristic:
        return coded_element(F.field, key)
    return _element(F, [QQ((c.numerator, c.denominator)) for c in key])


def digits(F: Arithmetic, vector: Array) -> Array:
    """The matrix, over the prime field, with the digits of each entry in a row."""
    prime = prime_arithmetic(F)
    if prime is F:
        return vector.reshape(-1, 1)
    if F.boxed:
        with shield:
            found = [c for element in vector for c in _coordinates(F, element)]
        return (prime.unbox(found) if prime.boxed else from_keys(prime, found)).reshape(-1, F.degree)
    return prime.integers(F.codes(vector)[:, None] // F.characteristic ** np.arange(F.degree))


def from_digits(F: Arithmetic, rows: Array) -> Array:
    prime = prime_arithmetic(F)
    if prime is F:
        return rows[:, 0].copy()
    if F.boxed:
        with shield:
            return F.unbox([_element(F, row) for row in rows.tolist()])
    return F.from_codes(prime.codes(rows) @ F.characteristic ** np.arange(F.degree))


def keys(F: Arithmetic, vector: Array) -> tuple[Any, ...]:
    if not F.boxed:
        return tuple(F.codes(vector).tolist())
    with shield:
        return tuple(_key(F, element) for element in vector)


def from_keys(F: Arithmetic, values: Any) -> Array:
    if not F.boxed:
        return F.from_codes(np.array(values, np.int64))
    with shield:
        return F.unbox([_keyed_element(F, key) for key in values])


def generator_relation(field: Any) -> Any:
    """The polynomial that defines a field that is not prime, in the name of its generator."""
    polynomial = field.modulus() if field.is_finite() else field.defining_polynomial()
    return polynomial.change_variable_name(field.variable_name())
