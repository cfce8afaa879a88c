"""The three charts of the projective plane.

The plane is (1 : 0 : 0), the points (u : 1 : 0), and the points (u : v : 1). Each part
has its chart, with the coordinates (u, v) = (Y/X, Z/X), (X/Y, Z/Y) or (X/Z, Y/Z).
A form is held as its polynomial in the last chart, with its degree.
"""

from typing import Any

from sage_hn.engine.algebra.fields import Array
from sage_hn.engine.algebra.polynomials import Polynomial, exponents

X_CHART, Y_CHART, AFFINE = range(3)


def chart_exponents(chart: int, monomials: Array, degree: int) -> tuple[Array, Array]:
    """The exponents of u and v in the monomials of a form."""
    i, j = exponents(monomials)
    return (i, j) if chart == AFFINE else (i if chart == Y_CHART else j, degree - i - j)


def in_chart(chart: int, polynomial: Polynomial, degree: int) -> Polynomial:
    return polynomial.with_exponents(*chart_exponents(chart, polynomial.monomials, degree))


def without(chart: int, triple: Any) -> tuple[Any, ...]:
    """The two entries of a triple (X, Y, Z) that go with u and v."""
    return (*triple[:chart], *triple[chart + 1 :])
