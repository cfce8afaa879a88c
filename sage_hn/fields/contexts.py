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

from sage_hn.kernel.arithmetic import Arithmetic
from sage_hn.kernel.words import WORD_ORDER, WordArithmetic, coded_element, element_code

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
        coefficients = element.polynomial().list() if F.degree > 1 else [element]
        return [int(c) for c in coefficients] + [0] * (F.degree - len(coefficients))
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


def digits(F: Arithmetic, vector: Array) -> Array:
    """The matrix, over the prime field, with the digits of each entry in a row."""
    prime = prime_arithmetic(F)
    if prime is F:
        return vector.reshape(-1, 1)
    if F.boxed:
        return prime.unbox([c for element in vector for c in _coordinates(F, element)]).reshape(-1, F.degree)
    return prime.integers(F.codes(vector)[:, None] // F.characteristic ** np.arange(F.degree))


def from_digits(F: Arithmetic, rows: Array) -> Array:
    prime = prime_arithmetic(F)
    if prime is F:
        return rows[:, 0].copy()
    if F.boxed:
        return F.unbox([_element(F, row) for row in rows.tolist()])
    return F.from_codes(prime.codes(rows) @ F.characteristic ** np.arange(F.degree))


def keys(F: Arithmetic, vector: Array) -> tuple[Any, ...]:
    if not F.boxed:
        return tuple(F.codes(vector).tolist())
    if F.characteristic:
        return tuple(map(element_code, vector))
    return tuple(
        tuple(Fraction(int(c.numerator()), int(c.denominator())) for c in _coordinates(F, element))
        for element in vector
    )


def from_keys(F: Arithmetic, values: Any) -> Array:
    if not F.boxed:
        return F.from_codes(np.array(values, np.int64))
    if F.characteristic:
        return F.unbox([coded_element(F.field, code) for code in values])
    return F.unbox([_element(F, [QQ((c.numerator, c.denominator)) for c in key]) for key in values])
