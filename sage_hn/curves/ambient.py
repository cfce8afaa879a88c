"""The user's own coordinates on a curve that was given in space, and is held by a plane model.

Points are homogeneous here: an affine space has one more coordinate at the end, which is the function 1.
"""

from collections.abc import Iterable
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from sage.all import latex, prod
from sage.rings.fraction_field_element import FractionFieldElement
from sage.rings.function_field.element import FunctionFieldElement

from sage_hn.curves.curve_maps import quotient_of
from sage_hn.curves.functions import Function
from sage_hn.engine.algebra.extensions import Extension
from sage_hn.engine.algebra.fields import Array, from_keys
from sage_hn.engine.algebra.polynomials import Polynomial
from sage_hn.engine.kernel.interrupts import sage_polynomial
from sage_hn.engine.maps.ideals_in_space import NoCurveError
from sage_hn.engine.maps.projection import plane_model
from sage_hn.engine.maps.space_points import SpacePoint, leading_values, places_through, space_point
from sage_hn.engine.maps.substitution import coordinate_pair, value_at
from sage_hn.engine.riemann_roch.charts import AFFINE
from sage_hn.engine.riemann_roch.closed_points import closed_point
from sage_hn.engine.riemann_roch.plane_branch import PlaceKey
from sage_hn.engine.riemann_roch.quotients import Quotient
from sage_hn.reading.coordinates import read_coordinates
from sage_hn.reading.equations import Equation, as_text, coefficient_map, unused_name
from sage_hn.reading.systems import POLYNOMIAL, TEXT, System, in_ring, polynomial_ring, tower_fraction, tower_levels
from sage_hn.reading.text import parse_fraction
from sage_hn.support.display import brief, excerpt

if TYPE_CHECKING:
    from sage_hn.curves.plane_curve import PlaneCurve


class Ambient:
    """``equation`` is that of the plane model, whose y has a new name if it is not a coordinate."""

    def __init__(self, curve: "PlaneCurve", system: System) -> None:
        self.curve, self.system, self.field, names = (
            curve,
            system,
            system.ring.base_ring(),
            system.ring.variable_names(),
        )
        try:
            self.projection = found = plane_model(*system)
        except NoCurveError as error:
            part = f", such as that of {excerpt(tuple(error.parts[0].gens()), str)}; take one" if error.parts else ""
            raise ValueError(f"the equations in {excerpt(', '.join(names), str)} {error}{part}") from None
        self.model, self.is_projective = found.model, found.unit is not None
        self.unit = len(names) if found.unit is None else found.unit
        self.size = len(names) + (not self.is_projective)
        y = str(found.y) if found.y in system.ring.gens() else unused_name(names, self.field, "wvus")
        self.names = tuple(dict.fromkeys([*names, y]))
        z = names[self.unit] if self.is_projective else unused_name(self.names, self.field)
        self.equation = Equation(self.model.equation, self.model.degree, (str(found.x), y, z), self.is_projective)

    def quotient(self, k: int) -> Quotient:
        return (Polynomial.term(self.model.F),) * 2 if k == self.unit else self.projection.coordinate(k)

    def function(self, k: int) -> Function:
        return self.curve.function_field()._quotient(*self.quotient(k))

    def _variable(self, k: int) -> Quotient:
        return self.quotient(k) if k < self.system.ring.ngens() else coordinate_pair(self.model)[1]

    def _fraction(self, value: Any) -> list[Any] | None:
        """A numerator and a denominator in these variables, unless the value is of another kind."""
        if isinstance(value, TEXT):
            return parse_fraction(as_text(value), self.field, self.names)
        if isinstance(value, FunctionFieldElement):
            names = [level.variable_name() for level in tower_levels(value.parent())]
            if tuple(names) != self.names[: len(names)]:
                return None
            parts = list(tower_fraction(polynomial_ring(value.parent().constant_base_field(), names), value))
        elif isinstance(value, FractionFieldElement):
            parts = [value.numerator(), value.denominator()]
        elif isinstance(value, POLYNOMIAL):
            parts = [value, value.parent().one()]
        else:
            return None
        if not set(parts[0].parent().variable_names()) <= set(self.names):
            return None
        convert = coefficient_map(parts[0].base_ring(), self.field)[1]
        return [in_ring(polynomial_ring(self.field, self.names), part, convert) for part in parts]

    def form(self, value: Any) -> tuple[Function, int | None] | None:
        """The function that a formula is in the model's chart, and its degree if the space is projective."""
        if (parts := self._fraction(value)) is None:
            return None
        if self.is_projective and not all(part.is_homogeneous() for part in parts):
            raise ValueError(f"the curve is projective, and {excerpt(value, str)} is not homogeneous")
        top, bottom = (
            self.curve.function_field()._quotient(*value_at(self.model, part, self._variable)) for part in parts
        )
        return top / bottom, int(parts[0].degree() - parts[1].degree()) if self.is_projective and parts[0] else None

    def plane_functions(self, functions: list[Function]) -> list[Function]:
        """The model's x and y where the coordinates are these functions, which must satisfy the equations."""
        field, given = functions[0].parent(), list(map(quotient_of, functions)).__getitem__
        model = field.curve()._model
        for g in self.system.equations:
            if value_at(model, g, given)[0]:
                raise ValueError(f"the functions do not satisfy the codomain's equation {brief(g)} = 0")
        return [field._quotient(*value_at(model, z, given)) for z in (self.projection.x, self.projection.y)]

    def leading_values(self, place: PlaceKey) -> tuple[int, Array]:
        return leading_values(self.model.branch(place), list(map(self.quotient, range(self.size))))

    def _point(self, place: PlaceKey) -> SpacePoint:
        return space_point(self.model.branch(place).extension, self.leading_values(place)[1])

    def _possible_poles(self, numbers: Iterable[int]) -> list[PlaceKey]:
        bottoms = {(bottom := self.quotient(k)[1]).data(): bottom for k in numbers}.values()
        return sorted({*self.model.infinite_places, *(P for h in bottoms for P in places_through(self.model, [h]))})

    @cached_property
    def infinite_places(self) -> list[PlaceKey]:
        return [P for P in self._possible_poles(range(self.size)) if self.leading_values(P)[0] < 0]

    def _places_at(self, extension: Extension, coordinates: Array) -> list[PlaceKey]:
        K, point = extension.top, space_point(extension, coordinates)
        present = K.is_nonzero(coordinates).nonzero()[0].tolist()
        if self.unit in present:
            affine = K.multiply(coordinates, K.inverse(coordinates[self.unit : self.unit + 1]))
            # The coefficients of x and y are ones.
            x, y = (
                K.unbox([sum(prod(c**n for c, n in zip(K.box(affine), e)) for e in z.exponents())])
                for z in (self.projection.x, self.projection.y)
            )
            plane = closed_point(AFFINE, extension, np.concatenate([x, y]))
            on_curve = self.model.equation.extended(extension).vanishes_at(np.concatenate([x, y]))
            candidates = self.model.places_at(plane) if on_curve else []
        else:
            candidates = self._possible_poles([min(present, key=lambda k: self.quotient(k)[1].degree)])
        return [P for P in candidates if P.degree % point.degree == 0 and self._point(P) == point]

    def places_at(self, point: Any) -> list[PlaceKey]:
        chart, extension, others = read_coordinates(point, self.model.F, self.size - 1)
        places = self._places_at(extension, np.concatenate([others[:chart], extension.top.ones(1), others[chart:]]))
        if not places:
            raise ValueError(f"the point {excerpt(point)} is not on the curve")
        return places

    def _ideal(self, point: SpacePoint) -> list[Any]:
        F, names = self.model.F, self.system.ring.variable_names()
        basis = [dict(zip(terms, F.box(from_keys(F, coefficients)))) for terms, coefficients in point.basis]
        if not self.is_projective and point.chart == self.unit:
            return [sage_polynomial(self.system.ring, {e[:-1]: c for e, c in g.items()}) for g in basis]
        ring = polynomial_ring(self.field, (*names, self.equation.names[2])[: self.size])
        return [sage_polynomial(ring, g).homogenize(ring.gen(point.chart)) for g in basis]

    def written(self, place: PlaceKey, typeset: bool) -> tuple[str, str]:
        """The point of a place, or its ideal, and the number of the branch if there are several."""
        extension, coordinates = self.model.branch(place).extension, self.leading_values(place)[1]
        point, places = space_point(extension, coordinates), self._places_at(extension, coordinates)
        number = str(places.index(place)) if len(places) > 1 else ""
        if point.degree > 1:
            return f"({', '.join(brief(g, typeset) for g in self._ideal(point))})", number
        K = extension.top
        scaled = K.multiply(coordinates, K.inverse(coordinates[point.chart : point.chart + 1]))
        entries = self.model.F.box(extension.coordinates(scaled)[:, 0])
        return f"({' : '.join(map(latex if typeset else repr, entries))})", number
