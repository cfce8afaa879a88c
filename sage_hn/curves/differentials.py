"""Differentials on a curve.

A differential is a function times the standard one, dx/f_y = -dy/f_x. That is not
zero even where f_y or dx is, and its divisor is (m - 3) N*Z - A.
"""

from typing import TYPE_CHECKING, Any

from sage.all import ZZ, Family, Fields, Modules
from sage.structure.element import ModuleElement
from sage.structure.parent import Parent

from sage_hn.curves.functions import Function
from sage_hn.curves.parents import OnCurve
from sage_hn.curves.places import Place
from sage_hn.curves.zeta import finite_model
from sage_hn.engine.algebra.polynomials import Polynomial
from sage_hn.engine.algebra.residue_fields import residue_values
from sage_hn.engine.arithmetic.cartier import cartier_image
from sage_hn.saving import loader, saved
from sage_hn.support.display import Typeset

if TYPE_CHECKING:
    from sage_hn.curves.plane_curve import PlaneCurve


class Differential(ModuleElement, Typeset):
    """A differential. Differentials add, and functions multiply them; the quotient of two is a function.

    EXAMPLES::

        sage: from sage_hn import PlaneCurve
        sage: C = PlaneCurve("y^2 = x^3 + 1", GF(5))
        sage: x, y = C.function_field().gens()
        sage: w = x.differential() / (x * y); w
        (1/(x*y)) d(x)
        sage: w.divisor()
        2*Place (0 : 1 : 0) - Place (0 : 1 : 1) - Place (0 : 4 : 1)
        sage: [(w.valuation(P), w.residue(P)) for P in x.zeros()]
        [(-1, 1), (-1, 4)]
        sage: y.differential() / x.differential() == 3*x^2 / (2*y)
        True
        sage: w.monomial_coefficients()
        {0: 1/(x*y)}
    """

    def __init__(self, parent: "DifferentialSpace", coefficient: Function) -> None:
        ModuleElement.__init__(self, parent)
        self._coefficient = coefficient

    def __reduce__(self) -> tuple[Any, ...]:
        return saved("differential", self._coefficient)

    def __hash__(self) -> int:
        return hash(self._coefficient)

    def __bool__(self) -> bool:
        return bool(self._coefficient)

    def _richcmp_(self, other: "Differential", op: int) -> bool:
        return self._coefficient._richcmp_(other._coefficient, op)

    def _in_a_variable(self) -> tuple[Function, Function]:
        """Functions h and v such that this is h dv; v is x unless dx = 0."""
        field = self.parent().base_ring()
        f_x, f_y = field._curve._model.partials
        partial = field._reduced(f_y or -f_x, Polynomial.term(f_x.F))
        return self._coefficient / partial, field.gen(0 if f_y else 1)

    def _repr_(self) -> str:
        function, variable = self._in_a_variable()
        return "0" if not self else f"d({variable})" if function == 1 else f"({function}) d({variable})"

    def _latex_(self) -> str:
        function, variable = self._in_a_variable()
        return rf"\left({function._latex_()}\right) d{variable._latex_()}" if self else "0"

    def _add_(self, other: "Differential") -> "Differential":
        return self.parent()._times_standard(self._coefficient + other._coefficient)

    def _neg_(self) -> "Differential":
        return self.parent()._times_standard(-self._coefficient)

    def _times(self, function: Any) -> "Differential":
        return self.parent()._times_standard(self._coefficient._times(function))

    __mul__ = __rmul__ = _times

    def __truediv__(self, other: Any) -> Any:
        if isinstance(other, Differential):
            return self._coefficient / other._coefficient
        return self._times(~self.parent().base_ring()(other))

    def monomial_coefficients(self, copy: bool = True) -> dict[int, Function]:
        """Return ``{0: f}`` for the differential that is `f` times the one in the space's ``basis()``."""
        return {0: self._in_a_variable()[0]}

    def cartier(self) -> "Differential":
        """Return the image under the Cartier operator, over a finite field. It kills `df` and fixes `df/f`.

        EXAMPLES::

            sage: from sage_hn import PlaneCurve
            sage: x, y = PlaneCurve("y^2 = x^3 + 1", GF(5)).function_field().gens()
            sage: y.differential().cartier(), (y.differential() / y).cartier() == y.differential() / y
            (0, True)
        """
        curve, (numerator, denominator) = self.parent()._curve, self._coefficient._in_lowest_terms()
        image = cartier_image(finite_model(curve, "the Cartier operator"), numerator, denominator)
        return self.parent()._times_standard(self._coefficient._result(image, denominator, self._coefficient))

    def divisor(self) -> Any:
        """Return the divisor of the differential, which must not be zero."""
        if not self:
            raise ValueError("the zero differential has no divisor")
        return self._coefficient.divisor() + self.parent()._curve.canonical_divisor()

    def valuation(self, place: Place) -> Any:
        """Return the order of the differential at the place."""
        return self._coefficient.valuation(place) + self.parent()._curve.canonical_divisor().multiplicity(place)

    def residue(self, place: Place, trace: bool = True) -> Any:
        """Return the trace of the residue down to the base field or, as Sage does, the residue itself.

        EXAMPLES::

            sage: from sage_hn import PlaneCurve
            sage: x, y = PlaneCurve("y = x^3", QQ).function_field().gens()
            sage: w, (P,) = x.differential() / (x^2 - 2), (x^2 - 2).zeros()
            sage: w.residue(P), w.residue(P, trace=False)
            (0, 1/4*z2)
        """
        model, order = self.parent()._curve._model, self.valuation(place)
        if order >= 0 and trace:
            return model.F.field.zero()
        branch, length = model.branch(place._key), int(-order)
        value = branch.F.zeros(1)
        if length > 0:
            series = self._coefficient._series(branch, length).times(branch.differential(model.partials, length))
            value = series.window(-1, 0)
        return (model.F.box(branch.extension.trace(value)) if trace else residue_values(branch.extension, value))[0]


class DifferentialSpace(OnCurve, Parent):
    """The differentials of a curve, a line over its function field.

    EXAMPLES::

        sage: from sage_hn import PlaneCurve
        sage: C = PlaneCurve("y^2 = x^3 + 1", GF(5))
        sage: C.space_of_differentials().base_ring() is C.function_field()
        True
    """

    Element = Differential
    _accessor, _title, _symbol = "space_of_differentials", "Space of differentials", r"\Omega"

    def __init__(self, curve: "PlaneCurve") -> None:
        self._curve = curve
        Parent.__init__(self, base=curve.function_field(), category=Modules(Fields()))
        self._take_scalars(ZZ, curve.base_ring())

    def basis(self) -> Any:
        """Return the family of just `dx`, or of `dy` if that is zero.

        EXAMPLES::

            sage: from sage_hn import PlaneCurve
            sage: list(PlaneCurve("y^2 = x^3 + x", GF(2)).space_of_differentials().basis())
            [d(y)]
        """
        return Family([self._an_element_()._in_a_variable()[1].differential()])

    def _times_standard(self, coefficient: Function) -> Differential:
        return self.element_class(self, coefficient)

    def _element_constructor_(self, value: Any) -> Differential:
        if isinstance(value, Differential):
            self._require_same_curve(value)
            return self._times_standard(self.base_ring()(value._coefficient))
        return self.base_ring()(value).differential()

    def _coerce_map_from_(self, other: Any) -> bool:
        return self == other

    def _an_element_(self) -> Differential:
        return self._times_standard(self.base_ring().one())


@loader("differential")
def _load(coefficient: Function) -> Differential:
    return coefficient.parent().curve().space_of_differentials()._times_standard(coefficient)
