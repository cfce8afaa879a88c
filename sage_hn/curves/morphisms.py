"""Maps, normal forms, automorphisms and quotients."""

from collections.abc import Iterator
from typing import Any

from sage_hn.curves import normal_forms
from sage_hn.curves.automorphisms import AutomorphismGroup, automorphism_pair
from sage_hn.curves.curve_maps import CurveMap, plane_map
from sage_hn.curves.functions import Function
from sage_hn.curves.places import Place
from sage_hn.curves.subjects import Subject
from sage_hn.engine.maps import isomorphisms, subfields
from sage_hn.engine.maps.substitution import coordinate_pair
from sage_hn.reading.systems import TEXT
from sage_hn.reading.text import formulas_in
from sage_hn.support.display import excerpt
from sage_hn.support.guard import integer, within_limit


class MorphismMethods(Subject):
    """Maps, normal forms, automorphisms and quotients."""

    def _other_curve(self, other: Any) -> Any:
        curve = self._curve
        if not isinstance(other, Subject):
            other = type(curve)(other, curve.base_ring() if isinstance(other, (*TEXT, list, tuple)) else None)
        if other._curve.base_ring() is not curve.base_ring():
            raise ValueError(
                f"the curves lie over {curve.base_ring()} and {other._curve.base_ring()}; use base_extend to match them"
            )
        return other._curve

    def coordinate_functions(self, i: Any = None) -> tuple[Function, ...]:
        """Return the variables of the curve's equations, as functions.

        Those of a projective curve are divided by the last one that is not zero on it. For ``i``, return
        as Sage does the coordinates of the affine patch where the variable of that number is 1.

        EXAMPLES::

            sage: from sage_hn import PlaneCurve
            sage: PlaneCurve(["y = x^2", "z = x y"], QQ).coordinate_functions()
            (x, x^2, z)
            sage: PlaneCurve("X^3 + Y^3 = Z^3", QQ).coordinate_functions()
            (X/Z, Y/Z, 1)
            sage: PlaneCurve("X^3 + Y^3 = Z^3", QQ).coordinate_functions(0)
            (Y/X, Z/X)
        """
        curve = self._curve
        if i is not None:
            # An affine curve has the last coordinate of its closure too.
            functions = [*self.coordinate_functions(), curve.function_field().one()]
            functions, i = functions[: len(functions) - curve._equation.projective], integer(i, "the patch", 0)
            if i >= len(functions) or not functions[i]:
                raise ValueError(f"the curve does not meet an affine patch with the number {i}")
            return tuple(f / functions[i] for k, f in enumerate(functions) if k != i)
        if curve._ambient:
            return tuple(map(curve._ambient.function, range(curve._ambient.system.ring.ngens())))
        field, equation = curve.function_field(), curve._equation
        by_name = dict(zip(equation.chart_names, [*field.gens(), field.one()]))
        return tuple(by_name[name] for name in equation.names[: 2 + equation.projective])

    def map_to(self, codomain: Any, functions: Any) -> CurveMap:
        """Return the :class:`~sage_hn.curves.curve_maps.CurveMap` that the functions give.

        INPUT:

        - ``codomain`` -- a curve over the same field, or what ``PlaneCurve`` makes one from
        - ``functions`` -- what its affine coordinates become, or its homogeneous ones. These may be forms of one degree

        EXAMPLES::

            sage: from sage_hn import PlaneCurve
            sage: C = PlaneCurve("X^4 + Y^4 = Z^4", QQ)
            sage: C.map_to("x^2 + y^2 = 1", ["X^2", "Y^2", "Z^2"]).degree()
            4
        """
        curve, target = self._curve, self._other_curve(codomain)
        ambient = target._ambient
        size, unit = (ambient.size, ambient.unit) if ambient else (3, 2 - target._equation.exchanged)
        if isinstance(functions, str):
            functions = formulas_in(functions, curve.base_ring())
        if not isinstance(functions, (list, tuple)) or len(functions) not in (size - 1, size):
            raise ValueError(
                f"a map to this curve needs a list of {size - 1} functions, or of {size} homogeneous coordinates, "
                f"not {excerpt(functions)}"
            )
        forms = [*map(curve._form, functions), (curve.function_field().one(), 0)][:size]
        degrees = {degree or 0 for f, degree in forms if f}
        if len(degrees) > 1 and (curve._equation.projective or len(functions) < size):
            raise ValueError(f"the coordinates of a map must be forms of one degree, not of {sorted(degrees)}")
        if not forms[unit][0]:
            raise ValueError(f"the coordinate number {unit} is not zero on the codomain, so its function cannot be")
        ratios = [f if forms[unit][0] == 1 else f / forms[unit][0] for f, _ in forms]
        if ambient:
            return plane_map(target, *ambient.plane_functions(ratios))
        if ratios[2] and target._equation.exchanged:
            raise ValueError("the last coordinate is zero on the codomain, so its function must be")
        return plane_map(target, ratios[0], ratios[3 - unit])

    def rational_parameterization(self) -> CurveMap:
        """Return an isomorphism onto a curve of genus zero: from the line `y = 0`, or else from a conic without points.

        EXAMPLES::

            sage: from sage_hn import PlaneCurve
            sage: f = PlaneCurve("y^2 = x^3 + x^2", QQ).rational_parameterization()
            sage: f.domain(), f.functions()
            (Plane curve y = 0 over Rational Field, (x^2 - 1, x^3 - x))
            sage: PlaneCurve("x^2 + y^2 + x^2 y^2", QQ).rational_parameterization().domain().degree()
            2
        """
        if genus := self._curve.genus():
            raise ValueError(f"the curve has genus {genus}, and only one of genus 0 has a rational parametrization")
        return normal_forms.to_line_or_conic(self._curve).inverse()

    def weierstrass_form(self, P: Place | None = None) -> tuple[Any, CurveMap, CurveMap]:
        """Return Sage's ``EllipticCurve`` or ``HyperellipticCurve``, an isomorphism onto it, and the inverse.

        The rational place ``P`` goes to infinity. In genus 1 the default is the first that is found, and
        in characteristic 0 only those at infinity, at singular points and over small `x` are tried. The equation
        `y^2 + h(x) y = f(x)` of a hyperelliptic curve has `h = 0` unless the characteristic is 2.
        The maps take places, or Sage's points, and return places.

        EXAMPLES::

            sage: from sage_hn import PlaneCurve
            sage: C = PlaneCurve("x^3 + y^3 = 9", QQ)
            sage: E, there, back = C.weierstrass_form(C.place((1, -1, 0)))
            sage: E.conductor(), back(2 * E(there((1, 2)).center()))
            (243, Place (20/7 : -17/7 : 1))
            sage: PlaneCurve("x^2 y^2 + y^5 + 1", GF(7)).weierstrass_form()[0].genus()
            2
        """
        curve = self._curve
        if not curve.genus():
            raise ValueError("the curve has genus 0; use rational_parameterization")
        if P is not None:
            P = curve.place_set()(P) if isinstance(P, Place) else curve.place(P)
            P._require_rational("a Weierstrass form")
        model, there = normal_forms.weierstrass_form(curve, P)
        return model, there, there.inverse()

    def _require_finite_field(self, what: str) -> None:
        if not self._curve._model.F.order:
            raise NotImplementedError(
                f"{what} are found only over finite fields; reduce the curve modulo a prime, or give a map to map_to"
            )

    def automorphism_group(self) -> AutomorphismGroup:
        """Return the :class:`~sage_hn.curves.automorphisms.AutomorphismGroup` over the curve's finite field.

        EXAMPLES::

            sage: from sage_hn import PlaneCurve, catalog
            sage: PlaneCurve(catalog.hermitian(3)).automorphism_group().order()
            6048
        """
        self._require_finite_field("automorphisms")
        return self._curve._automorphism_group

    def _isomorphism(self, other: Any) -> CurveMap | None:
        curve, other = self._curve, self._other_curve(other)
        if curve.genus() != other.genus():
            return None
        if curve == other:
            return CurveMap(curve, other, coordinate_pair(curve._model))
        self._require_finite_field("isomorphisms")
        if not curve.genus():
            return other.rational_parameterization() * normal_forms.to_line_or_conic(curve)
        pair = isomorphisms.isomorphism(curve._model, other._model)
        return pair and CurveMap(curve, other, pair)

    def is_isomorphic(self, other: Any) -> bool:
        """Tell whether two curves over one finite field have isomorphic function fields over it.

        EXAMPLES::

            sage: from sage_hn import PlaneCurve
            sage: C, D = PlaneCurve("y^2 = x^5 + x + 3", GF(7)), PlaneCurve("3 y^2 = x^5 + x + 3", GF(7))
            sage: C.is_isomorphic(D), C.base_extend(GF(49)).is_isomorphic(D.base_extend(GF(49)))
            (False, True)
        """
        return self._isomorphism(other) is not None

    def isomorphism(self, other: Any) -> CurveMap:
        """Return an isomorphism onto another curve over the same finite field, which must exist.

        EXAMPLES::

            sage: from sage_hn import PlaneCurve
            sage: PlaneCurve("x^4 + y^4 + 1", GF(9)).isomorphism("y^3 + y = x^4").degree()
            1
        """
        if (found := self._isomorphism(other)) is None:
            raise ValueError(f"the curves are not isomorphic over {self._curve.base_ring()}")
        return found

    def quotient(self, automorphisms: Any) -> tuple[Any, CurveMap]:
        """Return the quotient by the finite group that some automorphisms generate, and the map onto it.

        They are a group, one map or a list of maps. The field may have characteristic 0.

        EXAMPLES::

            sage: from sage_hn import PlaneCurve
            sage: C = PlaneCurve("x^4 + y^4 = 1", QQ)
            sage: D, f = C.quotient([C.map_to(C, ["-x", "y"])])
            sage: D.genus(), f.degree(), f.ramification_divisor().degree()
            (1, 2, 4)
        """
        curve = self._curve
        if isinstance(automorphisms, AutomorphismGroup):
            within_limit("degree", automorphisms.order(), "the order of the group")
            automorphisms = automorphisms.gens() or automorphisms.one()
        given = automorphisms if isinstance(automorphisms, (list, tuple, set, Iterator)) else [automorphisms]
        pairs = [automorphism_pair(curve, automorphism) for automorphism in given]
        onto = normal_forms.onto_model(curve, *subfields.quotient(curve._model, pairs))
        return onto.codomain(), onto
