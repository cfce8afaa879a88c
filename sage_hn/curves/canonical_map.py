"""The map from a curve to the projective space of its holomorphic differentials."""

from typing import TYPE_CHECKING, Any

from sage.all import ZZ, ProjectiveSpace
from sage.structure.sage_object import SageObject

from sage_hn.curves.places import Place
from sage_hn.engine.algebra.residue_fields import residue_values
from sage_hn.engine.arithmetic.canonical import canonical_ideal, canonical_windows, holomorphic, is_hyperelliptic
from sage_hn.engine.kernel.interrupts import sage_polynomial
from sage_hn.saving import loader, saved
from sage_hn.support.display import Typeset

if TYPE_CHECKING:
    from sage_hn.curves.plane_curve import PlaneCurve


class CanonicalMap(SageObject, Typeset):
    """The map whose coordinates are the basis of the holomorphic differentials.

    It takes a place, or the only one at a point, to a point over its residue field. The plane curve may be singular.

    EXAMPLES::

        sage: from sage_hn import PlaneCurve
        sage: C = PlaneCurve("y^3 = x^5 + 1", GF(7))
        sage: phi = C.canonical_map()
        sage: phi.domain() is C, phi.codomain().dimension(), phi.degree()
        (True, 3, 1)
        sage: phi.defining_polynomials()
        (z^2, x*z, y*z, x^2)
        sage: phi(C.place((0, 1))), phi(C.place((0, 1, 0)))
        ((1 : 0 : 1 : 0), (0 : 0 : 0 : 1))
        sage: phi.image().defining_polynomials()
        (x1^2 - x0*x3, -x0^3 + x2^3 - x1*x3^2)
    """

    def __init__(self, curve: "PlaneCurve") -> None:
        if curve.genus() < 2:
            raise ValueError(f"the canonical map needs genus at least 2, not {curve.genus()}")
        self._curve, self._model = curve, curve._model

    def __reduce__(self) -> tuple[Any, ...]:
        return saved("canonical map", self._curve)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, CanonicalMap) and self._curve == other._curve

    def __hash__(self) -> int:
        return hash(("canonical map", self._curve))

    def _repr_(self) -> str:
        return f"Canonical map to P^{self._model.genus - 1} of the p{repr(self._curve)[1:]}"

    def _latex_(self) -> str:
        return rf"\left({self._curve._latex_()}\right) \to \mathbf{{P}}^{{{self._model.genus - 1}}}"

    def __call__(self, obj: Any) -> Any:
        key = self._curve.place_set()._key_of(obj if isinstance(obj, Place) else self._curve.place(obj))
        values = residue_values(self._model.branch(key).extension, canonical_windows(self._model, key, 1))
        return self.codomain().change_ring(values[0].parent())(values)

    def domain(self) -> "PlaneCurve":
        """Return the curve."""
        return self._curve

    def codomain(self) -> Any:
        """Return Sage's projective space of dimension `g - 1`."""
        return ProjectiveSpace(self._curve.base_ring(), self._model.genus - 1, "x")

    def degree(self) -> Any:
        """Return the degree onto the image: 2 for a hyperelliptic curve, and otherwise 1."""
        return ZZ(1 + is_hyperelliptic(self._model))

    def defining_polynomials(self) -> tuple[Any, ...]:
        """Return the coordinates, as adjoint forms of degree `m - 3`."""
        return tuple(
            self._curve._equation.as_form(h, self._model.degree - 3) for h in holomorphic(self._model).members()
        )

    def image(self) -> Any:
        """Return the image as a subscheme, by a least set of generators of its ideal."""
        space, F = self.codomain(), self._model.F
        return space.subscheme(
            [
                sage_polynomial(space.coordinate_ring(), dict(zip(exponents, F.box(row))))
                for exponents, rows in canonical_ideal(self._model)
                for row in rows
            ]
        )


loader("canonical map")(CanonicalMap)
