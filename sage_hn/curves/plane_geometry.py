"""A curve as it lies in the projective plane: its points, before the singular ones are parted into places."""

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Any

from sage.all import QQ, ZZ, PolynomialRing, ProjectiveSpace, lcm

from sage_hn.curves.curve_functions import CurveFunctions
from sage_hn.engine.algebra.polynomials import Polynomial
from sage_hn.engine.germs.tangents import distinct_tangents, tangent_cone
from sage_hn.engine.riemann_roch.charts import AFFINE, in_chart, without
from sage_hn.engine.riemann_roch.closed_points import ClosedPoint
from sage_hn.engine.riemann_roch.norms import is_monic
from sage_hn.engine.riemann_roch.search import rational_points
from sage_hn.plots.loci import plot_real_points, plot_residues
from sage_hn.reading.equations import Equation, read_equation
from sage_hn.singularities.expansion import local_equation
from sage_hn.singularities.point import Point, read_point
from sage_hn.support.guard import choice, integer

if TYPE_CHECKING:
    from sage_hn.curves.plane_curve import PlaneCurve


def _cone(equation: Equation, point: Point) -> Polynomial:
    return tangent_cone(local_equation(equation.original(), point), point._coordinates)


def _coordinate(i: Any) -> int:
    if not 0 <= integer(i, "the number of a coordinate") <= 2:
        raise ValueError(f"the coordinates are numbered 0, 1 and 2, not {i}")
    return int(i)


class PlaneGeometry(CurveFunctions):
    """More methods of a :class:`PlaneCurve`: those that depend on its plane model.

    For a curve that was given in space, the points, tangents and equations that they return are that model's.

    EXAMPLES::

        sage: from sage_hn import PlaneCurve
        sage: C = PlaneCurve("y^2 = x^3 + x^2", GF(5))
        sage: C.dimension(), C.is_singular(), C.is_vertical_line(), C.has_vertical_asymptote()
        (1, True, False, False)
        sage: C.singular_closed_points(), C.singular_subscheme().dimension()
        ([(0 : 0 : 1)], 0)
        sage: [C.place_to_closed_point(P) for P in C.places_on((0, 0))]
        [(0 : 0 : 1), (0 : 0 : 1)]
        sage: C.number_of_rational_points(), C.random_point() in C.rational_points_iterator()
        (5, True)
    """

    def _rational(self, points: Iterable[ClosedPoint]) -> list[Point]:
        return [self._curve._point(point) for point in sorted(points) if point.degree == 1]

    def _over(self, field: Any) -> "PlaneCurve":
        """The same plane model over another field."""
        curve = self._curve
        if field is None or field is curve.base_ring():
            return curve
        return type(curve)(read_equation(curve._equation.as_given(curve._equation.polynomial), field))

    def _read_point(self, point: Any) -> Point:
        curve = self._curve
        if curve._ambient and not isinstance(point, Point):
            return curve._point(curve._closed_point(point))
        return read_point(point, curve._model.F)

    def __call__(self, *coordinates: Any) -> Point:
        """Return the point of the curve with these affine or projective coordinates.

        EXAMPLES::

            sage: from sage_hn import PlaneCurve
            sage: PlaneCurve("y^2 = x^3 + x^2", QQ)(0, 0).places()
            [Place (0 : 0 : 1)[0], Place (0 : 0 : 1)[1]]
        """
        given = coordinates[0] if len(coordinates) == 1 else coordinates
        if (centre := self._curve._closed_point(given)).degree == 1:
            return self._curve._point(centre)
        point = self._read_point(given)
        return Point(point._chart, point._extension, point._coordinates, self._curve)

    def closed_points(self, degree: Any = 1) -> list[Point]:
        """Return one point from each set of so many conjugates, over a finite field.

        EXAMPLES::

            sage: from sage_hn import PlaneCurve
            sage: C = PlaneCurve("y^2 + x^2 = x^3", GF(3))
            sage: C.closed_points(), len(C.places())
            ([(0 : 1 : 0), (0 : 0 : 1), (1 : 0 : 1), (2 : 1 : 1), (2 : 2 : 1)], 4)
        """
        centres = {*(place._key.point for place in self._curve.places(degree)), *self._curve._model.singular}
        return [self._curve._point(centre) for centre in sorted(centres) if centre.degree == degree]

    def rational_points(
        self, algorithm: str | None = None, sort: bool = True, bound: Any = None, F: Any = None
    ) -> list[Point]:
        """Return the points of the projective curve over its field, or over ``F``, in the order of their places.

        Over ``QQ``, return those whose coprime integer coordinates are at most ``bound`` in absolute value.
        Sage's ``algorithm`` and ``sort`` change nothing.

        EXAMPLES::

            sage: from sage_hn import PlaneCurve
            sage: PlaneCurve("y^2 = x^3 + 1", QQ).rational_points(bound=5)
            [(0 : 1 : 0), (-1 : 0 : 1), (0 : -1 : 1), (0 : 1 : 1), (2 : -3 : 1), (2 : 3 : 1)]
        """
        curve = self._over(F)
        choice(algorithm, ("enum", "bn", "all"), "enum")
        if curve.base_ring() is not QQ:
            return curve.closed_points()
        if bound is None:
            raise TypeError("over QQ the points need a bound on their height, such as bound=10")
        points = curve._rational(rational_points(curve._model, integer(bound, "the bound", 1)))
        return [point for point in points if lcm([c.denominator() for c in point]) * max(map(abs, point)) <= bound]

    def rational_points_iterator(self) -> Iterator[Point]:
        """Iterate over the rational points, over a finite field."""
        return iter(self.closed_points())

    def number_of_rational_points(self, r: Any = 1) -> Any:
        """Return the number of points of the plane curve over the extension of degree `r`. A singular point is one."""
        count, model = self._curve.number_of_rational_places(r), self._curve._model
        for point in model.singular:
            count -= sum(place.degree for place in model.places_at(point) if r % place.degree == 0)
            count += point.degree * (r % point.degree == 0)
        return count

    def random_point(self) -> Point:
        """Return the centre of a random rational place."""
        return self._curve.random_place().center()

    random_element = random_point

    def places_on(self, point: Any) -> list[Any]:
        """Return the places centred at a point."""
        return self._curve.places_at(point)

    def place_to_closed_point(self, place: Any) -> Point:
        """Return the centre of a place."""
        return self._curve.place_set()(place).center()

    def singular_closed_points(self) -> list[Point]:
        """Return the singular points, one from each set of conjugates."""
        return self.singular_points()

    def singular_subscheme(self) -> Any:
        """Return Sage's subscheme of the projective plane where the form and its derivatives vanish."""
        form = self._curve.defining_polynomial()
        return ProjectiveSpace(form.parent()).subscheme([form, *form.gradient()])

    def singular_points(self, F: Any = None) -> list[Point]:
        """Return the singular points, one from each set of conjugates, or else all that are rational over ``F``.

        EXAMPLES::

            sage: from sage_hn import PlaneCurve
            sage: C = PlaneCurve("y^2 = (x^2 + 1)^2 x", GF(3))
            sage: C.singular_points(), C.singular_points(GF(3)), len(C.singular_points(GF(9)))
            ([(0 : 1 : 0), (z2 : 0 : 1)], [(0 : 1 : 0)], 3)
        """
        curve = self._over(F)
        return list(map(curve._point, curve._model.singular)) if F is None else curve._rational(curve._model.singular)

    def is_smooth(self, point: Any = None) -> bool:
        """Tell whether the projective plane curve has no singular point, or whether this point is not one.

        EXAMPLES::

            sage: from sage_hn import PlaneCurve
            sage: C = PlaneCurve("y^2 = x^5 + 1", QQ)
            sage: PlaneCurve("y^2 = x^3 + 1", QQ).is_smooth(), C.is_smooth(), C.is_smooth((0, 1))
            (True, False, True)
        """
        singular = self._curve._model.singular
        return not singular if point is None else self._curve._closed_point(point) not in singular

    def is_singular(self, P: Any = None) -> bool:
        """Tell whether the projective plane curve has a singular point, or whether ``P`` is one."""
        return not self.is_smooth(P)

    def multiplicity(self, point: Any) -> Any:
        """Return the multiplicity of a point of the plane curve.

        EXAMPLES::

            sage: from sage_hn import PlaneCurve
            sage: C = PlaneCurve("y^2 = x^5", QQ)
            sage: C.multiplicity((0, 0)), C.multiplicity((0, 1, 0)), C.multiplicity((1, 1))
            (2, 3, 1)
        """
        # Only a node and a cusp have delta 1, and conjugate ones are dear to expand.
        if (delta := self.delta(point)) <= 1:
            return delta + 1
        return ZZ(self._curve._model.singular[self._curve._closed_point(point)][0].local.germ.root.multiplicity)

    def delta(self, point: Any) -> Any:
        """Return the delta invariant of a point: how much it, and each of its conjugates, lowers the genus.

        EXAMPLES::

            sage: from sage_hn import PlaneCurve
            sage: C = PlaneCurve("y^2 = x^5", QQ)
            sage: [C.delta(point) for point in C.singular_points()], C.arithmetic_genus()
            ([4, 2], 6)
        """
        centre, singular = self._curve._closed_point(point), self._curve._model.singular
        return ZZ(singular.delta(centre) // centre.degree if centre in singular else 0)

    def tangents(self, P: Any, factor: bool = True) -> list[Any]:
        """Return the distinct factors, over the field of the point, of the tangent cone there; or just the cone.

        They are forms if the curve was given by one, or if the point is at infinity.

        EXAMPLES::

            sage: from sage_hn import PlaneCurve
            sage: C = PlaneCurve("y^2 = x^3 + x^2", QQ)
            sage: C.tangents((0, 0)), C.tangents((0, 0), factor=False), C.tangents((0, 1, 0))
            ([x + y, x - y], [-x^2 + y^2], [z])
            sage: C.is_ordinary_singularity((0, 0)), C.tangent_line((-1, 0))
            (True, Plane curve -x - 1 = 0 over Rational Field)
        """
        point, equation = self._read_point(P), self._curve._equation
        cone, is_form = _cone(equation, point), equation.projective or point._chart != AFFINE
        ring = PolynomialRing(point[0].parent(), equation.names[: 2 + is_form])
        variables = (*ring.gens(), 1)[:3]
        moved = without(point._chart, [t - c * variables[point._chart] for t, c in zip(variables, point)])
        local = PolynomialRing(ring.base_ring(), equation.names[:2])
        return [form.to_sage(local)(*moved) for form in (distinct_tangents(cone) if factor else [cone])]

    def tangent_line(self, p: Any) -> "PlaneCurve":
        """Return the tangent at a smooth point, as a curve."""
        if self.is_singular(p):
            raise ValueError(f"the curve is singular at {self(p)}; use tangents")
        return type(self._curve)(*self.tangents(p, factor=False))

    def is_ordinary_singularity(self, P: Any) -> bool:
        """Tell whether a singular point has as many tangents, over the algebraic closure, as its multiplicity."""
        cone = _cone(self._curve._equation, self._read_point(P))
        if cone.degree == 1:
            raise TypeError(f"{self(P)} is not a singular point of the curve")
        return sum(form.degree for form in distinct_tangents(cone)) == cone.degree

    def intersection_points(self, C: Any, F: Any = None) -> list[Point]:
        """Return the points, over the curve's field or over ``F``, that it shares with another curve or equation.

        EXAMPLES::

            sage: from sage_hn import PlaneCurve
            sage: C = PlaneCurve("y^2 = x^3 + 1", QQ)
            sage: C.intersection_points("y = x + 1")
            [(-1 : 0 : 1), (0 : 1 : 1), (2 : 3 : 1)]
            sage: C.intersects_at("y = 1", (0, 1)), C.is_transverse("y = 1", (0, 1)), C.is_transverse("x", (0, 1))
            (True, False, True)
        """
        curve, other = self._over(F), read_equation(C, self._curve.base_ring())
        other = other if F is None else read_equation(other.as_given(other.polynomial, other.degree), F)
        form = other.polynomial.to_sage(curve._equation.form_ring, other.degree)
        if not curve._model.reduce(curve._equation.read(form)[0]):
            if not curve.is_global():
                raise ValueError("the other curve contains this one, so they share infinitely many points")
            return curve.closed_points()
        return curve._rational({key.point for key in curve.intersection_divisor(form)._cycle})

    def intersects_at(self, C: Any, P: Any) -> bool:
        """Tell whether a point lies both on this curve and on another."""
        point, equations = (
            self._read_point(P),
            [self._curve._equation.original(), read_equation(C, self._curve.base_ring())],
        )
        charts = (in_chart(point._chart, equation.polynomial, equation.degree) for equation in equations)
        return all(chart.extended(point._extension).vanishes_at(point._coordinates) for chart in charts)

    def is_transverse(self, C: Any, P: Any) -> bool:
        """Tell whether this curve and another are smooth at a common point, with different tangents."""
        if not self.intersects_at(C, P):
            raise TypeError(f"{self._read_point(P)} is not a common point of the two curves")
        equations = self._curve._equation, read_equation(C, self._curve.base_ring())
        own, other = (_cone(equation, self._read_point(P)).monic() for equation in equations)
        return own.degree == other.degree == 1 and not own.equals(other)

    def affine_patch(self, i: Any) -> "PlaneCurve":
        """Return the curve whose affine equation is the form with its coordinate number `i` set to 1.

        The function field of one of Sage's projective curves has the variables of patch 0, and ours those of patch 2.

        EXAMPLES::

            sage: from sage_hn import PlaneCurve
            sage: C = PlaneCurve("Y^2 Z = X^3 + Z^3", QQ)
            sage: C.affine_patch(0), C.affine_patch(0).projective_closure(0) == C
            (Plane curve Y^2*Z - Z^3 - 1 = 0 over Rational Field, True)
        """
        equation, i = self._curve._equation.original(), _coordinate(i)
        ring = PolynomialRing(equation.field, without(i, equation.names))
        if not (patch := in_chart(i, equation.polynomial, equation.degree)).degree:
            raise ValueError(f"this line has no point in the affine patch {i}")
        return type(self._curve)(patch.to_sage(ring))

    def projective_closure(self, i: Any = 0) -> "PlaneCurve":
        """Return the curve of the form whose third variable has moved to the position `i`, by default the first."""
        form = self._curve.defining_polynomial()
        *names, third = form.parent().variable_names()
        names.insert(_coordinate(i), third)
        return type(self._curve)(PolynomialRing(form.base_ring(), names)(form))

    def change_ring(self, R: Any) -> "PlaneCurve":
        """Return the curve with its coefficients in another field, such as its reduction modulo a prime.

        EXAMPLES::

            sage: from sage_hn import PlaneCurve
            sage: C = PlaneCurve("y^2 = x^3 + 5", QQ)
            sage: C.change_ring(GF(7)).genus(), C.change_ring(GF(5)).genus()
            (1, 0)
        """
        return self._curve.base_extend(R)

    def dimension(self) -> Any:
        """Return 1."""
        return ZZ.one()

    def is_vertical_line(self) -> bool:
        """Tell whether `x` is constant on the curve."""
        return self._curve.defining_polynomial(affine=True).degrees() == (1, 0)

    def has_vertical_asymptote(self) -> bool:
        """Tell whether `y` has a pole at which `x` has none, on a curve that is not a line."""
        return self._curve.degree() > 1 and not is_monic(self._curve._model.equation)

    def plot(self, *args: Any, **kwds: Any) -> Any:
        """Draw the affine points: the real ones, or those over a prime field.

        The arguments, such as the ranges of `x` and `y`, are those of Sage's ``implicit_plot``
        or ``points``. The keyword ``patch`` chooses another :meth:`affine_patch`.

        EXAMPLES::

            sage: from sage_hn import PlaneCurve
            sage: PlaneCurve("y^2 = x^3 + x^2", QQ).plot((-2, 2), (-2, 2))
            Graphics object consisting of 1 graphics primitive
        """
        curve = self.affine_patch(kwds.pop("patch")) if "patch" in kwds else self._curve
        equation = curve.defining_polynomial(affine=True)
        if not curve.is_global():
            return plot_real_points(equation, *args, **kwds)
        if curve.base_ring().degree() > 1:
            raise NotImplementedError(f"points are drawn over a prime field, not over {curve.base_ring()}")
        pairs = [(int(x), int(y)) for x, y, z in curve.closed_points() if z]
        return plot_residues(pairs, equation.parent().variable_names(), *args, **kwds)
