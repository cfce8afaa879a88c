"""The curve that some equations define, as a prime ideal of one of Sage's polynomial rings.

Most ideals are proved prime by one projection: a curve of degree d without points of
its own, isolated or embedded, that covers an irreducible plane curve of degree d is
birational to it. Only the others are decomposed, which can take long.
"""

import random
from typing import Any

import numpy as np
from sage.all import QQ, PolynomialRing

from sage_hn.engine.algebra.fields import Array, arithmetic
from sage_hn.engine.algebra.polynomials import Polynomial, exponents, monomial
from sage_hn.engine.germs.resolution import RepeatedFactorError
from sage_hn.engine.maps.substitution import least_coefficients
from sage_hn.engine.riemann_roch.components import SplittingError, irreducible_model
from sage_hn.engine.riemann_roch.singular_locus import ReducibleError
from sage_hn.support.guard import within_limit

PROJECTIONS_TRIED = 4
#: Singular takes no larger characteristic.
SINGULAR_PRIME = 2**29


class NoCurveError(ValueError):
    """The equations define something else. The message says what, and ``parts`` holds any components."""

    def __init__(self, message: str, parts: list[Any] | None = None) -> None:
        super().__init__(message)
        self.parts = parts or []


class CoordinateRing:
    """A polynomial ring modulo an ideal, with the ``dimension`` and ``degree`` of its affine zero set."""

    def __init__(self, ring: Any, equations: list[Any]) -> None:
        self.ring, self.F = ring, arithmetic(ring.base_ring())
        self.basis = [g for g in ring.ideal(equations).groebner_basis() if g] if any(equations) else []
        self.ideal = ring.ideal(self.basis)
        self.degree = int(1 not in self.basis)
        self.dimension: int = ring.ngens() if self.degree else -1
        if self.basis and self.degree:
            # The leading monomials have the same Hilbert series, over a field that Singular always takes.
            plain = PolynomialRing(QQ, ring.ngens(), "x")
            series = plain.ideal([plain.monomial(*g.lm().exponents()[0]) for g in self.basis]).hilbert_series()
            self.dimension, self.degree = int(series.denominator().degree()), abs(int(series.numerator()(1)))

    def reduce(self, polynomial: Any) -> Any:
        return polynomial.reduce(self.ideal) if self.basis else polynomial

    def _monomial_images(self, u: Any, v: Any, monomials: Array, factor: Any) -> list[Any]:
        """The normal forms of factor * u^i v^j, for increasing monomials that include their divisors."""
        within_limit("matrix_entries", len(monomials) ** 2, "the size of a matrix that the plane model needs")
        known: dict[tuple[int, int], Any] = {}
        for i, j in zip(*(part.tolist() for part in exponents(monomials))):
            # v is mostly the last variable, whose multiples need the least reduction.
            known[i, j] = self.reduce(v * known[i, j - 1] if j else u * known[i - 1, j] if i else self.ring(factor))
        return list(known.values())

    def dependence(self, u: Any, v: Any, monomials: Array, factors: list[Any]) -> list[Polynomial] | None:
        """The least polynomials in (u, v) on the monomials whose products with the factors sum to zero, if any do."""
        normal_forms = [h for factor in factors for h in self._monomial_images(u, v, monomials, factor)]
        terms = [form.dict() for form in normal_forms]
        rows = {e: k for k, e in enumerate(dict.fromkeys(e for column in terms for e in column))}
        matrix = self.F.zeros((len(rows), len(terms)))
        for k, column in enumerate(terms):
            matrix[[rows[e] for e in column], k] = self.F.unbox(list(column.values()))
        return least_coefficients(self.F, monomials, matrix)

    def relation(self, u: Any, v: Any, degree: int) -> Polynomial | None:
        """The least polynomial of at most this degree that vanishes at (u, v), if there is one."""
        found = self.dependence(u, v, triangle(degree), [1])
        return found[0] if found else None


def triangle(degree: int) -> Array:
    return np.array([monomial(n - j, j) for n in range(degree + 1) for j in range(n + 1)], np.int64)


def _is_irreducible(f: Polynomial) -> bool:
    if not f.F.order:
        return [n for _, n in f.to_sage(PolynomialRing(f.F.field, "x,y")).factor()] == [1]
    try:
        irreducible_model(f.monic())
    except (ReducibleError, RepeatedFactorError, SplittingError):
        return False
    return True


def _is_evidently_prime(cone: CoordinateRing) -> bool:
    """For a homogeneous ideal of dimension two. Length d modulo two linear forms makes it Cohen-Macaulay."""
    generator, variables = random.Random(0), cone.ring.gens()
    choices = [[variables[0], *variables[-2:]]]
    choices += [
        [sum(generator.randint(-1, 2) * x for x in variables) for _ in range(3)] for _ in range(PROJECTIONS_TRIED)
    ]
    for u, v, w in choices:
        fibre = CoordinateRing(cone.ring, [*cone.basis, v, w])
        if (fibre.dimension, fibre.degree) == (0, cone.degree):
            f = CoordinateRing(cone.ring, [*cone.basis, w - 1]).relation(u, v, cone.degree)
            if f is not None and f.degree == cone.degree and _is_irreducible(f):
                return True
    return False


def _closure(affine: CoordinateRing) -> CoordinateRing:
    ring = PolynomialRing(affine.ring.base_ring(), affine.ring.ngens() + 1, "x")
    return CoordinateRing(
        ring, [ring({(*e, g.degree() - sum(e)): c for e, c in g.dict().items()}) for g in affine.basis]
    )


def _covers_coordinates(prime: Any) -> bool:
    variables = prime.ring().gens()
    return all(prime.elimination_ideal([y for y in variables if y != x]).is_zero() for x in variables)


def only_curve(whole: CoordinateRing, projective: bool) -> tuple[CoordinateRing, bool]:
    """The curve, and whether it leaves out components, on each of which an affine coordinate is constant."""
    dimension = whole.dimension - projective
    if dimension < 1:
        raise NoCurveError("have no common zero" if dimension < 0 else "define finitely many points, not a curve")
    if dimension == 1 and _is_evidently_prime(whole if projective else _closure(whole)):
        return whole, False
    too_large = NoCurveError(f"define a set of dimension {dimension}, not a curve")
    if dimension > 1 and (projective or len(whole.basis) < 2 or whole.F.characteristic > SINGULAR_PRIME):
        raise too_large
    if whole.F.characteristic > SINGULAR_PRIME:
        raise NotImplementedError(
            "the equations could not be proved irreducible, and above the characteristic 2^29 Sage cannot "
            "decompose them; give them as a tower, or give a plane model"
        )
    parts = sorted(whole.ideal.minimal_associated_primes(), key=lambda part: str(part.groebner_basis()))
    chosen = parts if projective or len(parts) == 1 else list(filter(_covers_coordinates, parts))
    if len(chosen) != 1:
        raise (
            too_large if dimension > 1 else NoCurveError(f"define a set with {len(parts)} components", chosen or parts)
        )
    curve = CoordinateRing(whole.ring, chosen[0].gens())
    if curve.dimension - projective > 1:
        raise too_large
    return curve, len(parts) > 1
