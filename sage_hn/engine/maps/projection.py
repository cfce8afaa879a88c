"""The plane model of a curve in space, and its coordinates as functions on that model.

Saved places and functions refer to the model, so this rule must never change. In
projective space, set to 1 the last variable that is not zero on the curve. Let x be
the first coordinate that is not constant, and z_0, z_1, ... the others, from the last
backwards. Then y is the first of

    z_0, z_1, ..., and Σ c^i z_i for c = 1, x, x², ...

that generates the function field together with x. One does: the field is simple over
k(x), so it has finitely many subfields, and each holds finitely many of the sums.

A tower is eliminated by resultants, and any other curve by linear algebra on normal forms.
"""

import itertools
from collections.abc import Callable, Iterator
from functools import cache, partial
from math import prod
from typing import Any, NamedTuple

from sage.all import PolynomialRing, matrix

from sage_hn.engine.algebra.elimination import content, gcd, repeated_factor
from sage_hn.engine.algebra.fields import arithmetic
from sage_hn.engine.algebra.polynomials import Polynomial, exponents
from sage_hn.engine.germs.resolution import RepeatedFactorError
from sage_hn.engine.maps.ideals_in_space import SINGULAR_PRIME, CoordinateRing, NoCurveError, only_curve, triangle
from sage_hn.engine.maps.substitution import coordinate_pair, is_constant, writing_degree
from sage_hn.engine.riemann_roch.components import SplittingError, irreducible_model
from sage_hn.engine.riemann_roch.model import Model
from sage_hn.engine.riemann_roch.quotients import Quotient
from sage_hn.engine.riemann_roch.singular_locus import ReducibleError
from sage_hn.support.guard import within_limit

#: After so many sums, a tower may not be a field at all, which only its ideal tells.
TOWER_SUMS = 4
SPLITS = "define a curve that is not absolutely irreducible: it splits over an extension of the field"


class Projection(NamedTuple):
    """``x`` and ``y`` are polynomials in the variables, of which the one numbered ``unit``, if any, is set to 1."""

    model: Model
    x: Any
    y: Any
    #: The variable of a given number, as a function on the model. It is computed when it is first asked for.
    coordinate: Callable[[int], Quotient]
    unit: int | None = None
    has_other_components: bool = False


def _candidates(x: Any, variables: list[Any]) -> Iterator[Any]:
    others = [z for z in reversed(variables) if z != x]
    yield from others
    for k in itertools.count():
        yield sum((x ** (k * i) * z for i, z in enumerate(others)), x.parent().zero())


def _with_plane_coordinates(model: Model, x: Any, y: Any, other: Callable[[Any], Quotient]) -> Projection:
    @cache
    def coordinate(number: int) -> Quotient:
        z = x.parent().gen(number)
        if z in (x, y):
            return coordinate_pair(model)[z != x]
        return other(z)

    return Projection(model, x, y, coordinate)


def _y_degree(f: Polynomial) -> int:
    return int(exponents(f.monomials)[1].max(initial=0))


def _varied_resultant(g: Any, z: Any, *polynomials: Any) -> tuple[Any, Any]:
    """The coefficients of 1 and ε in the norm of h + εh' modulo g, up to a factor, by Jacobi's formula."""
    ring, d, top = z.parent(), g.degree(z), max(h.degree(z) for h in polynomials)
    *tail, leading = (g.coefficient({z: k}) for k in range(d + 1))

    def times_z(row: list[Any]) -> list[Any]:
        return [leading * lower - row[-1] * c for lower, c in zip([0, *row], tail)]

    matrices = []
    for h in polynomials:
        row, scale = [h.coefficient({z: k}) for k in range(max(top - d + 1, 0), max(top + 1, d))], ring.one()
        for k in range(top - d, -1, -1):
            row, scale = times_z(row), scale * leading
            row[0] += scale * h.coefficient({z: k})
        matrices.append(matrix(ring, list(itertools.accumulate(range(d - 1), lambda r, _: times_z(r), initial=row))))
    first, second = matrices
    adjugate = first.adjugate()
    resultant = first.row(0) * adjugate.column(0)
    variation = sum(a * b for a, b in zip(adjugate.list(), second.T.list()))
    if ring.characteristic() > SINGULAR_PRIME:
        return resultant, variation
    # Both have some factors of the leading coefficient to spare, which only cost time.
    excess = leading ** (d * max(top - d + 1, 0) + d * (d - 1) // 2 - top)
    return resultant // excess, variation // excess


class _Tower:
    """Equation number i brings in the variable i + 1. One more variable stands for y."""

    def __init__(self, ring: Any, steps: list[Any]) -> None:
        self.ring, self.F = ring, arithmetic(ring.base_ring())
        # Singular is many times faster over a prime field.
        field = ring.base_ring().prime_subfield()
        field = field if all(c in field for g in steps for c in g.coefficients()) else ring.base_ring()
        self.large = PolynomialRing(field, ring.ngens() + 1, "x")
        *self.variables, self.y = self.large.gens()
        self.steps = list(zip(map(self.lifted, steps), self.variables[1:]))
        self.degree = prod(int(g.degree(z)) for g, z in self.steps)

    def lifted(self, polynomial: Any) -> Any:
        return self.large({(*e, 0): self.large.base_ring()(c) for e, c in polynomial.dict().items()})

    def _in_plane(self, h: Any) -> Polynomial:
        return Polynomial.from_dict(self.F, {(e[0], e[len(e) - 1]): c for e, c in h.dict().items()})

    def _resultant(self, g: Any, h: Any, z: Any) -> Any:
        if h.degree(z) < 1:
            return h
        return _varied_resultant(g, z, h, 0 * h)[0] if self.F.characteristic > SINGULAR_PRIME else g.resultant(h, z)

    def norm(self, h: Any) -> Polynomial:
        """The norm to k(x)[y], up to a factor in k(x). It skips the steps that h lacks."""
        for g, z in reversed(self.steps):
            h = self._resultant(g, h, z)
        return self._in_plane(h)

    def coordinate(self, model: Model, y: Any, coordinate: Any) -> Quotient:
        """The norm of Y - y + εz is Π (Y - y_i + ε z_i), so z is the quotient of its derivatives by ε and by Y."""
        h, variation = self.y - self.lifted(y), None
        for g, z in reversed(self.steps):
            if z == self.lifted(coordinate):
                variation = z * h.derivative(self.y)
            if variation is None:
                h = self._resultant(g, h, z)
            else:
                h, variation = _varied_resultant(g, z, h, variation)
        top, bottom = self._in_plane(variation), self._in_plane(h.derivative(self.y))
        common = gcd(content(bottom), content(top)) if top else content(bottom)
        return model.reduce(top // common), model.reduce(bottom // common)

    def has_other_components(self) -> bool:
        """Any other component lies where a step vanishes for all values of its variable."""
        equations = [g for g, _ in self.steps]
        for g, z in self.steps:
            coefficients = [g.coefficient({z: k}) for k in range(g.degree(z) + 1)]
            # Mostly the coefficients alone have no zero. The variable y adds a dimension.
            if all(CoordinateRing(self.large, extra + coefficients).dimension > 1 for extra in ([], equations)):
                return True
        return False

    def projection(self) -> Projection | None:
        """None unless the fibre over k(x) is a field that is separable over k(x)."""
        within_limit("degree", self.degree, "the degree of the tower")
        if not all(self.norm(g.coefficient({z: g.degree(z)})) for g, z in self.steps):
            return None
        x = self.ring.gen(0)
        for y in itertools.islice(_candidates(x, self.ring.gens()), len(self.steps) + TOWER_SUMS):
            f = self.norm(self.y - self.lifted(y))
            if _y_degree(f) < self.degree or not f.derivatives()[1]:
                continue
            f = (f // content(f)).monic()
            within_limit("degree", f.degree, "the degree of the plane model")
            try:
                model = irreducible_model(f)
            except (RepeatedFactorError, ReducibleError, SplittingError):
                if repeated_factor(f):
                    continue
                return None
            found = _with_plane_coordinates(model, x, y, partial(self.coordinate, model, y))
            if not self.has_other_components():
                return found
            if any(is_constant(found.coordinate(k)) for k in range(self.ring.ngens())):
                return None
            return found._replace(has_other_components=True)
        return None


def _as_tower(ring: Any, equations: list[Any]) -> _Tower | None:
    def last(g: Any) -> int:
        return max((k for k, n in enumerate(g.degrees()) if n), default=0)

    steps = sorted(equations, key=last)
    return _Tower(ring, steps) if list(map(last, steps)) == list(range(1, ring.ngens())) else None


def _in_the_plane(curve: CoordinateRing, x: Any, y: Any, f: Polynomial, z: Any) -> Quotient | None:
    """The coordinate z as a quotient of remainders in x and y, if it is one."""
    (a, b), bound = exponents(int(f.monomials[-1])), writing_degree(f.degree, curve.degree) + 1
    for degree in sorted({1, bound // 2, bound}):
        monomials = triangle(degree)
        i, j = exponents(monomials)
        if found := curve.dependence(x, y, monomials[(i < a) | (j < b)], [-1, z]):
            return found[0], found[1]
    return None


def _project(curve: CoordinateRing, variables: list[Any]) -> Projection:
    x = next(z for z in variables if not curve.reduce(z).is_constant())
    for y in _candidates(x, variables):
        relations = (curve.relation(x, y, k * curve.degree) for k in itertools.count(1))
        f = next(filter(None, relations)).monic()
        if not _y_degree(f):
            raise NoCurveError(SPLITS)
        written = cache(partial(_in_the_plane, curve, x, y, f))
        # A linear projection that keeps the degree is birational.
        if (y.degree() == 1 and f.degree == curve.degree) or all(written(z) for z in variables if z not in (x, y)):
            break
    try:
        return _with_plane_coordinates(irreducible_model(f), x, y, written)  # type: ignore[arg-type]
    except SplittingError:
        raise NoCurveError(SPLITS) from None


def plane_model(ring: Any, equations: list[Any], may_be_projective: bool) -> Projection:
    """For a ring whose order is by degree. It raises ``NoCurveError``."""
    equations, variables = [g for g in equations if g], list(ring.gens())
    whole = cache(lambda: CoordinateRing(ring, equations))
    if may_be_projective and all(g.is_homogeneous() for g in equations) and whole().dimension > 1:
        cone = only_curve(whole(), True)[0]
        unit = max(k for k, z in enumerate(variables) if cone.reduce(z))
        chart = CoordinateRing(ring, [*cone.basis, variables.pop(unit) - 1])
        return _project(chart, variables)._replace(unit=unit)
    if (tower := _as_tower(ring, equations)) and (found := tower.projection()):
        return found
    curve, has_other_components = only_curve(whole(), False)
    return _project(curve, variables)._replace(has_other_components=has_other_components)
