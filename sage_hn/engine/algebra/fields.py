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

from sage_hn.engine.kernel.context import RATIONALS, Arithmetic
from sage_hn.engine.kernel.interrupts import shield
from sage_hn.engine.kernel.wide import finite_arithmetic
from sage_hn.engine.kernel.words import WORD_ORDER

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
    if field.characteristic():
        with shield:
            return finite_arithmetic(field)
    return RATIONALS if field is QQ else Arithmetic(field)


def prime_arithmetic(F: Arithmetic) -> Arithmetic:
    return F.prime


def digits(F: Arithmetic, vector: Array) -> Array:
    return F.digits(vector)


def from_digits(F: Arithmetic, rows: Array) -> Array:
    return F.from_digits(rows)


def keys(F: Arithmetic, vector: Array) -> tuple[Any, ...]:
    if F.order:
        return tuple(F.codes(vector).tolist())
    rows = F.digits(vector).tolist()
    with shield:
        return tuple(tuple(Fraction(int(c.numerator()), int(c.denominator())) for c in row) for row in rows)


def from_keys(F: Arithmetic, values: Any) -> Array:
    if F.order:
        return F.from_codes(np.array(values, np.int64 if F.order < WORD_ORDER else object))
    rationals = F.prime.unbox([(c.numerator, c.denominator) for key in values for c in key])
    return F.from_digits(rationals.reshape(-1, F.degree))


def power(F: Arithmetic, elements: Array, exponent: int) -> Array:
    """Each entry to a positive power."""
    result = elements
    for bit in bin(exponent)[3:]:
        result = F.multiply(result, result)
        result = F.multiply(result, elements) if bit == "1" else result
    return result


def generator_relation(field: Any) -> Any:
    """The polynomial that defines a field that is not prime, in the name of its generator."""
    polynomial = field.modulus() if field.is_finite() else field.defining_polynomial()
    return polynomial.change_variable_name(field.variable_name())
