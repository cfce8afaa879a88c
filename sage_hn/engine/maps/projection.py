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

from sage.all import PolynomialRing

from sage_hn.engine.algebra.elimination import content, gcd, repeated_factor
from sage_hn.engine.algebra.fields import arithmetic
from sage_hn.engine.algebra.polynomials import Polynomial, exponents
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


class _Tower:
    """Equation number i brings in the variable i + 1. Two more variables stand for y and for ε, with ε² = 0."""

    def __init__(self, ring: Any, steps: list[Any]) -> None:
        self.ring, self.F = ring, arithmetic(ring.base_ring())
        self.large = PolynomialRing(ring.base_ring(), ring.ngens() + 2, "x")
        *self.variables, self.y, self.epsilon = self.large.gens()
        self.steps = list(zip(map(self.lifted, steps), self.variables[1:]))
        self.degree = prod(int(g.degree(z)) for g, z in self.steps)

    def lifted(self, polynomial: Any) -> Any:
        return self.large({(*e, 0, 0): c for e, c in polynomial.dict().items()})

    def norm(self, h: Any) -> tuple[Polynomial, Polynomial]:
        """The coefficients of 1 and ε in the norm to k(x)[y], up to a factor in k(x). It skips steps that h lacks."""
        for g, z in reversed(self.steps):
            if h.degree(z) > 0:
                h = g.sylvester_matrix(h, z).det() if self.F.characteristic > SINGULAR_PRIME else g.resultant(h, z)
                h = h.coefficient({self.epsilon: 0}) + self.epsilon * h.coefficient({self.epsilon: 1})
        terms = [(tuple(e), c) for e, c in h.dict().items()]
        first, second = (
            Polynomial.from_dict(self.F, {(e[0], e[-2]): c for e, c in terms if e[-1] == k}) for k in (0, 1)
        )
        return first, second

    def coordinate(self, model: Model, y: Any, z: Any) -> Quotient:
        """The norm of Y - y - εz is Π (Y - y_i - ε z_i), so z is a quotient of its two derivatives."""
        norm, variation = self.norm(self.y - self.lifted(y) - self.epsilon * self.lifted(z))
        common = gcd(content(norm), content(variation)) if variation else content(norm)
        return model.reduce(-variation // common), model.reduce(norm.derivatives()[1] // common)

    def has_other_components(self) -> bool:
        """Any other component lies where a step vanishes for all values of its variable."""
        equations = [g for g, _ in self.steps]
        for g, z in self.steps:
            coefficients = [g.coefficient({z: k}) for k in range(g.degree(z) + 1)]
            # Mostly the coefficients alone have no zero. The variables y and ε add two dimensions.
            if all(CoordinateRing(self.large, extra + coefficients).dimension > 2 for extra in ([], equations)):
                return True
        return False

    def projection(self) -> Projection | None:
        """None unless the fibre over k(x) is a field that is separable over k(x)."""
        within_limit("degree", self.degree, "the degree of the tower")
        if not all(self.norm(g.coefficient({z: g.degree(z)}))[0] for g, z in self.steps):
            return None
        x = self.ring.gen(0)
        for y in itertools.islice(_candidates(x, self.ring.gens()), len(self.steps) + TOWER_SUMS):
            f = self.norm(self.y - self.lifted(y))[0]
            if _y_degree(f) < self.degree or not f.derivatives()[1]:
                continue
            f = (f // content(f)).monic()
            within_limit("degree", f.degree, "the degree of the plane model")
            if repeated_factor(f):
                continue
            try:
                model = irreducible_model(f)
            except (ReducibleError, SplittingError):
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
