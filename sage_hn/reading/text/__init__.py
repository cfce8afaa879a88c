"""Equations, fields and points given as text, which is parsed and never evaluated as code.

The text passes through ``characters`` (bytes to characters), ``statements`` (no
prompts, comments or assignments), ``tokens`` (one form for every notation),
``letters`` (variable or generator, index or exponent) and ``grammar``, which
multiplies out by ``terms``. ``lists`` parts several formulas, and ``parsing`` joins the steps.
"""

from sage_hn.reading.text.characters import decode
from sage_hn.reading.text.parsing import (
    formulas_in,
    parse_field,
    parse_fraction,
    parse_point,
    parse_polynomial,
    parse_quotient,
    variables_of,
)

__all__ = [
    "decode",
    "formulas_in",
    "parse_field",
    "parse_fraction",
    "parse_point",
    "parse_polynomial",
    "parse_quotient",
    "variables_of",
]
