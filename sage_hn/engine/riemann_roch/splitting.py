"""Quick proofs that an equation is not absolutely irreducible.

The resolution would tell too, but components meet at points of high degree, whose
fields are slow to work in. These tests only refuse: the rest is left to it.
"""

import random

import numpy as np
from sage.all import PolynomialRing

from sage_hn.engine.algebra.elimination import content, gcd, repeated_factor
from sage_hn.engine.algebra.extensions import adjoin_root
from sage_hn.engine.algebra.factoring import irreducible_factors
from sage_hn.engine.algebra.fields import Array, digits, from_keys
from sage_hn.engine.algebra.polynomials import Polynomial
from sage_hn.engine.germs.branch import branches
from sage_hn.engine.germs.resolution import Germ, RepeatedFactorError
from sage_hn.engine.kernel.context import Arithmetic
from sage_hn.engine.kernel.interrupts import postponement_if_short
from sage_hn.engine.kernel.linear import echelon, kernel, matmul
from sage_hn.engine.kernel.univariate import trim
from sage_hn.engine.riemann_roch.charts import AFFINE
from sage_hn.engine.riemann_roch.closed_forms import extents, has_several_closed_forms, residue_numerators
from sage_hn.engine.riemann_roch.closed_points import common_divisor
from sage_hn.engine.riemann_roch.model import ReducibleError
from sage_hn.engine.riemann_roch.plane_branch import PlaneBranch

#: The closed forms take about the fourth power of the degree, however sparse the equation.
LARGEST_DEGREE = 150
#: How many residues, and how many fibres, are tried before the resolution takes over.
ATTEMPTS, FIBRES = 8, 8


def _fibres(f: Polynomial, x: Array) -> Array:
    """A row for each value of x, with the coefficients in y."""
    rows = f.dense()
    return np.ascontiguousarray(matmul(f.F, rows, f.F.powers(x, rows.shape[1])).T)


def refuse_rational_factor(f: Polynomial) -> None:
    """Over QQ or an absolute number field."""
    # Singular can take minutes on an irreducible equation, such as Fermat's of degree 150.
    fibres = _fibres(f, f.F.integers(np.array([2, 3])))
    if content(f).degree == 0 and any(row[-1] and len(irreducible_factors(f.F, row)[0]) == len(row) for row in fibres):
        return
    polynomial = f.to_sage(PolynomialRing(f.F.field, "x,y"))
    with postponement_if_short(digits(f.F, f.coefficients).flat, f.degree * f.F.degree**2):
        factors = polynomial.factor()
    (factor, power), *others = sorted(factors, key=lambda pair: -pair[1])
    if others or power > 1:
        raise (RepeatedFactorError if power > 1 else ReducibleError)(Polynomial.from_dict(f.F, factor.dict()))


def refuse_conjugate_factors(f: Polynomial) -> None:
    """For an irreducible equation in characteristic 0."""
    # Conjugate factors have one Newton polygon, so their number divides each of its extents.
    may_split = np.gcd.reduce(extents(f)) > 1
    if may_split and f.degree * f.F.degree <= LARGEST_DEGREE and has_several_closed_forms(f):
        raise ReducibleError(None)


def refuse_by_residues(f: Polynomial) -> None:
    """Over a finite field, where a closed form can also have a p-th power as its residue."""
    if f.degree > LARGEST_DEGREE or not f.derivatives()[1]:
        return
    if not _is_evidently_reduced(f) and (repeated := repeated_factor(f)):
        raise RepeatedFactorError(repeated)
    if (numerators := residue_numerators(f)).size > 1:
        _refuse_by_constants(f, numerators)
        if branch := _smooth_branch(f):
            _refuse_along_branch(f, numerators, branch)


def _first_elements(F: Arithmetic) -> Array:
    return from_keys(F, range(min(F.order, FIBRES)))


def _is_evidently_reduced(f: Polynomial) -> bool:
    """Whether no factor is free of y, and one of the first fibres has full degree and simple roots."""
    x = _first_elements(f.F)
    pairs = zip(_fibres(f, x), _fibres(f.derivatives()[1], x))
    return content(f).degree == 0 and any(row[-1] and len(common_divisor(f.F, [row, dy])) == 1 for row, dy in pairs)


def _refuse_by_constants(f: Polynomial, numerators: Polynomial) -> None:
    """Residues that are closed under products are the functions constant on each geometric component.

    A zero divisor among them gives a factor of f (Gao). If they are a field, f is irreducible and splits over it.
    """
    if numerators.size > f.degree:
        return
    F, choices = f.F, random.Random(0)
    for _ in range(ATTEMPTS):
        weights = from_keys(F, [choices.randrange(F.order) for _ in range(numerators.size)])
        if (powers := _powers_of_residue(f, numerators, weights)) is None:
            return
        relation, pivots = echelon(F, powers.T)
        minimal = np.concatenate([F.negative(relation[:, len(pivots)]), F.ones(1)])
        divisor = irreducible_factors(F, minimal)[0]
        if len(divisor) < len(minimal):
            zero_divisor = numerators.combine(matmul(F, divisor[None, :], powers[: len(divisor)])).member(0)
            raise ReducibleError(gcd(f, zero_divisor))
        if len(pivots) == numerators.size:
            raise ReducibleError(None)


def _powers_of_residue(f: Polynomial, numerators: Polynomial, weights: Array) -> Array | None:
    """Rows of coordinates for the powers of the residue with these coordinates, up to the dimension.

    None if a product is no residue, or if f_y is a zero divisor: then its products with the h of
    the forms are dependent, since it kills that of a repeated or inseparable factor.
    """
    F, r, partial = f.F, numerators.size, f.derivatives()[1]
    h = numerators.combine(weights[None, :]).member(0)
    products = (numerators * partial).joined(numerators * h, partial * partial) % f
    coordinates, pivots = echelon(F, products.coefficients)
    if pivots != list(range(r)):
        return None
    powers = [coordinates[:, -1:]]
    for _ in range(r):
        powers.append(matmul(F, coordinates[:, r:-1], powers[-1]))
    return np.hstack(powers).T


def _smooth_branch(f: Polynomial) -> PlaneBranch | None:
    """A branch of least degree in the first few fibres, with f_y ≠ 0. It has y ≠ 0, so that y has a series."""
    F, partial, x = f.F, f.derivatives()[1], _first_elements(f.F)
    fibres = [(k, trim(F, row)) for k, row in enumerate(_fibres(f, x))]
    points = [(k, factor) for k, row in fibres if len(row) for factor in irreducible_factors(F, row) if factor[0]]
    for k, factor in sorted(points, key=lambda point: len(point[1])):
        extension, y = adjoin_root(F, factor)
        centre = np.concatenate([extension.embed(x[k : k + 1]), y])
        if not partial.extended(extension).vanishes_at(centre):
            return PlaneBranch(branches(Germ(f.extended(extension), centre))[0], AFFINE, extension)
    return None


def _refuse_along_branch(f: Polynomial, numerators: Polynomial, branch: PlaneBranch) -> None:
    """Keep the residues that are constant on the branch to ever higher order, and try them when none drops out.

    The logarithmic differentials stay. That of a factor has the residue 0 on the other components.
    """
    F, order = f.F, f.degree // branch.extension.degree + 1
    while numerators.size > 1 and order <= f.degree**2:
        order, size = 2 * order, numerators.size
        residues = branch.extension.coordinates(branch.quotient_windows(numerators, f.derivatives()[1], 0, order))
        constant = kernel(F, residues[:, 1:].reshape(size, -1).T)
        if len(constant) == size:
            zero = next(filter(None, numerators.combine(kernel(F, residues[:, 0].T)).members()), None)
            if zero and (factor := gcd(f, zero)).degree > 0:
                raise ReducibleError(factor)
            _refuse_by_constants(f, numerators)
        numerators = numerators.combine(constant)
