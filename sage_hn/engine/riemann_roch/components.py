"""The model of an absolutely irreducible equation, and the refusal of any other.

The singular points come first, and mostly leave no room for two components. Otherwise
the equation is factored over a finite field: its own, or that of a good reduction.
"""

import itertools
from contextlib import suppress
from functools import reduce
from operator import mul

import numpy as np
from sage.all import PolynomialRing

from sage_hn.engine.algebra.elimination import fibre, repeated_factor
from sage_hn.engine.algebra.extensions import Extension, adjoin_root
from sage_hn.engine.algebra.factoring import irreducible_factors
from sage_hn.engine.algebra.fields import Array, arithmetic, digits, from_digits, power
from sage_hn.engine.algebra.hensel import absolute_factor
from sage_hn.engine.algebra.interpolation import descended
from sage_hn.engine.algebra.lattice_polygon import interior_points
from sage_hn.engine.algebra.lifting import integers_of
from sage_hn.engine.algebra.polynomials import Polynomial, exponents
from sage_hn.engine.germs.resolution import RepeatedFactorError
from sage_hn.engine.kernel.interrupts import postponement_if_short, shield
from sage_hn.engine.kernel.linear import echelon
from sage_hn.engine.riemann_roch.good_primes import BranchPoints, lifted_locus, reductions
from sage_hn.engine.riemann_roch.model import Model
from sage_hn.engine.riemann_roch.singular_locus import ReducibleError, SingularLocus

#: Factoring over a number field is quick while the square of its degree, times the equation's bits, is below this.
CHEAP_FACTORING = 1000


class SplittingError(ValueError):
    """The equation is irreducible, and is the product of ``degree`` conjugates.

    If one was found, it is Σ t^k parts[k], where t is a root of the polynomial ``minimal``.
    """

    def __init__(self, degree: int, minimal: Array | None = None, parts: tuple[Polynomial, ...] = ()) -> None:
        super().__init__("the equation is not absolutely irreducible")
        self.degree, self.minimal, self.parts = degree, minimal, parts


def irreducible_model(f: Polynomial) -> Model:
    """The model of a monic equation, or a ``RepeatedFactorError``, ``ReducibleError`` or ``SplittingError``."""
    if f.degree == 1:
        return Model(SingularLocus(f), 0)
    _refuse_lines(f)
    return _over_finite_field(f) if f.F.order else _over_number_field(f)


def _refuse_lines(f: Polynomial) -> None:
    """Refuse a polynomial in one variable."""
    i, j = exponents(f.monomials)
    if i.any() and j.any():
        return
    if repeated := repeated_factor(f):
        raise RepeatedFactorError(repeated)
    if (factor := smallest_evident_factor(f)).degree < f.degree:
        raise ReducibleError(factor)
    variable = Polynomial.term(f.F, int(i.any()), int(j.any()))
    raise SplittingError(f.degree, f.dense().ravel(), (variable, -Polynomial.term(f.F)))


def _over_finite_field(f: Polynomial) -> Model:
    model = Model(SingularLocus(f))
    # Two components would meet at a point with several geometric branches, and make δ ≥ m - 1.
    if model.delta < model.degree - 1 or not model.singular.may_cross():
        return model
    extension, factor = absolute_factor(f)
    if factor.degree == f.degree:
        return model
    conjugates = [factor]
    while not (following := _frobenius(conjugates[-1], f.F.order)).equals(factor):
        conjugates.append(following)
    if len(conjugates) * factor.degree == f.degree:
        raise _splitting(len(conjugates), extension, factor)
    norm = reduce(mul, conjugates)
    raise ReducibleError(Polynomial(f.F, norm.monomials, descended(extension, norm.coefficients)))


def _frobenius(polynomial: Polynomial, q: int) -> Polynomial:
    return Polynomial(polynomial.F, polynomial.monomials, power(polynomial.F, polynomial.coefficients, q))


def _over_number_field(f: Polynomial) -> Model:
    """See ``good_primes`` for the proofs."""
    locus, branch_points, images = SingularLocus(f), None, reductions(f)
    while True:
        reduction, image = next(images)
        reduced = None
        with suppress(RepeatedFactorError, ReducibleError, SplittingError):
            reduced = _over_finite_field(image)
        if reduced and reduced.genus == interior_points(f):
            return Model(locus, reduced.genus)
        if reduced and not branch_points and _has_few_deep_points(reduced):
            model = Model(lifted_locus(f))
            if model.genus == reduced.genus:
                return model
        branch_points = branch_points or BranchPoints(locus)
        if branch_points.stay_apart(reduction, image):
            if not reduced:
                raise _refusal_over_number_field(f, f.degree // absolute_factor(image)[1].degree)
            return Model(locus, reduced.genus)


def _has_few_deep_points(model: Model) -> bool:
    """Then they lie in small fields, and resolving them is quicker than eliminating with large integers."""
    return sum(point.degree for point in model.singular) ** 2 <= interior_points(model.equation) - model.genus


def _refusal_over_number_field(f: Polynomial, components: int) -> ValueError:
    """For f prime to f_y, with several geometric components: this many, if they are conjugate."""
    F, matrix = f.F, f.dense()
    rows = (fibre(F, matrix, F.integers(np.array([x]))) for x in itertools.count(2))
    simple = (factors for row in rows if row[-1] and _has_degree(factors := irreducible_factors(F, row), len(row) - 1))
    smallest = [next(simple)[0] for _ in range(2)]
    # Singular can take minutes on an irreducible equation, and an irreducible fibre shows that it is one.
    if max(map(len, smallest)) < len(matrix) and (factor := _library_factor(f)).degree < f.degree:
        return ReducibleError(factor)
    # The component through a smooth point is defined over the field of that point.
    least, ring = min(smallest, key=len), integers_of(F)
    if ((len(least) - 1) * F.degree) ** 2 * ring.norm(
        ring.coordinates(f.coefficients)[0]
    ).bit_length() > CHEAP_FACTORING:
        return SplittingError(components)
    extension = adjoin_root(F, least)[0]
    return _splitting(components, extension, _library_factor(f.extended(extension)))


def _has_degree(factors: list[Array], degree: int) -> bool:
    return sum(len(factor) - 1 for factor in factors) == degree


def _library_factor(f: Polynomial) -> Polynomial:
    """A monic irreducible factor of least degree, over a number field."""
    with shield:
        K = f.F if f.F.field.is_absolute() else arithmetic(f.F.field.absolute_field("a"))
    coordinates = digits(f.F, f.coefficients)
    polynomial = Polynomial(K, f.monomials, from_digits(K, coordinates)).to_sage(PolynomialRing(K.field, "x,y"))
    with postponement_if_short(coordinates.flat, f.degree * K.degree**2):
        factors = polynomial.factor()
    factor = min((Polynomial.from_dict(K, factor.dict()) for factor, _ in factors), key=lambda h: h.degree)
    return Polynomial(f.F, factor.monomials, from_digits(f.F, digits(K, factor.coefficients))).monic()


def _splitting(degree: int, extension: Extension, factor: Polynomial) -> SplittingError:
    """The refusal, with the monic factor written in one of its coefficients, if one generates them all."""
    F = extension.base
    for k in reversed(range(len(factor.monomials))):
        powers = extension.top.powers(factor.coefficients[k : k + 1], degree + 1)[:, 0]
        if len(echelon(F, extension.coordinates(powers))[1]) == degree:
            rows, pivots = echelon(F, extension.coordinates(np.concatenate([powers, factor.coefficients])).T)
            if len(pivots) == degree:
                parts = tuple(Polynomial.collect(F, factor.monomials, row) for row in rows[:, degree + 1 :])
                return SplittingError(degree, np.concatenate([F.negative(rows[:, degree]), F.ones(1)]), parts)
    return SplittingError(degree)


def smallest_evident_factor(polynomial: Polynomial) -> Polynomial:
    """An irreducible factor of a polynomial in one variable; any other polynomial as it is."""
    i, j = exponents(polynomial.monomials)
    if i.any() and j.any():
        return polynomial
    dense = polynomial.dense()
    factor = irreducible_factors(polynomial.F, dense.ravel())[0]
    return Polynomial.from_dense(polynomial.F, np.reshape(factor, (-1, 1) if j.any() else (1, -1)))
