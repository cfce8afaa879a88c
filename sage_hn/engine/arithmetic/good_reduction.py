"""Curves over number fields, and their divisors, modulo primes of good reduction.

Only unramified primes of degree one are used. If the monic equation is absolutely
irreducible there, of the same positive genus, then the normalization has good reduction,
by Deuring's theorem. Reducing divisors is then a homomorphism of Jacobians, which for an
odd prime is injective on the classes of finite order.
"""

from collections.abc import Iterator
from functools import partial

from sage.all import GF, next_prime

from sage_hn.engine.algebra.factoring import irreducible_factors
from sage_hn.engine.algebra.fields import arithmetic
from sage_hn.engine.algebra.lifting import Reduction, integers_of
from sage_hn.engine.algebra.polynomials import Polynomial
from sage_hn.engine.arithmetic.cycles import common_zeros, cycle_combination
from sage_hn.engine.germs.resolution import RepeatedFactorError
from sage_hn.engine.kernel.interrupts import shield
from sage_hn.engine.riemann_roch.adjoints import adjoints
from sage_hn.engine.riemann_roch.components import irreducible_model
from sage_hn.engine.riemann_roch.model import Model
from sage_hn.engine.riemann_roch.plane_branch import Cycle, PlaceKey, cycle_sum
from sage_hn.engine.riemann_roch.singular_locus import ReducibleError


def _image(reduction: Reduction, polynomial: Polynomial) -> Polynomial | None:
    coordinates, denominator = integers_of(polynomial.F).coordinates(polynomial.coefficients)
    if denominator % reduction.prime == 0:
        return None
    return Polynomial.collect(reduction.fields[0], polynomial.monomials, reduction.images(coordinates, denominator)[0])


def _good_reduction(model: Model, prime: int) -> tuple[Reduction, Model] | None:
    with shield:
        k = arithmetic(GF(prime))
    factors = irreducible_factors(k, k.unbox(integers_of(model.F).modulus))
    if len(factors[0]) > 2 or sum(len(factor) - 1 for factor in factors) < model.F.degree:
        return None
    reduction = Reduction(k, factors)
    if (equation := _image(reduction, model.equation)) is None:
        return None
    try:
        reduced = irreducible_model(equation)
    except (ReducibleError, RepeatedFactorError):
        return None
    return (reduction, reduced) if reduced.genus == model.genus else None


def _reduced_place(model: Model, reduction: Reduction, reduced: Model, place: PlaceKey) -> Cycle:
    """The adjoints through a place have no other base point. Their echelon basis reduces to a basis, if at all."""
    degree = model.degree - 3 - -(place.degree + 2) // model.degree
    through = model.remembered(("adjoints through", place), lambda: adjoints(model, degree, {place: 1}))
    if (forms := _image(reduction, through)) is None:
        return {}
    fixed = cycle_sum(reduced.adjunction, reduced.line_at_infinity, -degree)
    return common_zeros((cycle_sum(reduced.polynomial_divisor(h), fixed, -1) for h in forms.members()), place.degree)


def reductions(model: Model, cycles: list[Cycle], above: int = 2) -> Iterator[tuple[Model, list[Cycle]]]:
    """The curve, of positive genus, and the divisors, modulo one prime after another above a bound."""
    prime, support = above, {place for cycle in cycles for place in cycle}
    while True:
        with shield:
            prime = int(next_prime(prime))
        if good := model.remembered(("modulo", prime), partial(_good_reduction, model, prime)):
            reduction, reduced = good
            images = {place: _reduced_place(model, reduction, reduced, place) for place in support}
            if all(images.values()):
                yield reduced, [cycle_combination((images[P], n) for P, n in cycle.items()) for cycle in cycles]
