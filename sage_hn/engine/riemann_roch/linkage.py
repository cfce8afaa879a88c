"""Linkage on forms, for the spaces that do not repay a bundle.

A quotient H/H_0 has its poles in G exactly when it takes every adjoint through G to an adjoint,
provided that those have no other base point. That is linear algebra over the base field.
"""

import random
from collections.abc import Iterator

from sage_hn.engine.algebra.fields import from_keys
from sage_hn.engine.algebra.polynomials import Polynomial
from sage_hn.engine.kernel.linear import echelon, kernel
from sage_hn.engine.riemann_roch.model import Model

RANDOM_LINKS = 8


def _links(linked: Polynomial) -> Iterator[Polynomial]:
    """Members of the family that together span it. Random ones come first, since one of those mostly suffices."""
    F, generator = linked.F, random.Random(0)
    for _ in range(RANDOM_LINKS):
        numbers = [generator.randrange(min(F.order or 4, 1 << 30)) for _ in range(linked.size)]
        row = from_keys(F, numbers) if F.order else F.unbox(numbers)
        yield linked.combine(row[None, :]).member(0)
    yield from map(linked.member, range(1, linked.size))


def link(model: Model, linked: Polynomial, forms: Polynomial, dimension: int) -> Polynomial:
    """The forms H of a family such that H * linked lies in H_0 times the family. Their dimension is known."""
    F, numerators = model.F, forms
    if numerators.size == dimension:
        return numerators
    multiples = model.reduce(forms * linked.member(0))
    for member in _links(linked):
        products = model.reduce(numerators * member)
        reduced = echelon(F, multiples.joined(products).coefficients)[0]
        # The multiples are independent, so they take the first pivots.
        numerators = numerators.combine(kernel(F, reduced[multiples.size :, multiples.size :]))
        if numerators.size == dimension:
            return numerators
    raise ArithmeticError("the space has not the dimension that Riemann-Roch gives")
