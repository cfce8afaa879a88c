"""The field of rational functions on a curve: what it takes as an element, and the methods of Sage's fields."""

from functools import partial
from itertools import count
from typing import TYPE_CHECKING, Any

from sage.all import ZZ, Fields, Rings
from sage.rings.fraction_field_element import FractionFieldElement
from sage.rings.function_field.element import FunctionFieldElement
from sage.rings.function_field.function_field import FunctionField as SageFunctionField
from sage.rings.ring import Field
from sage.structure.element import Expression
from sage.structure.parent import Parent

from sage_hn.curves.field_models import FieldModels
from sage_hn.curves.functions import Function
from sage_hn.curves.parents import OnCurve
from sage_hn.curves.places import Place
from sage_hn.curves.shared_methods import SharedMethods
from sage_hn.engine.algebra.inclusions import Inclusion
from sage_hn.engine.algebra.polynomials import Polynomial
from sage_hn.engine.riemann_roch.adjoints import standard_monomials
from sage_hn.engine.riemann_roch.plane_branch import PlaceKey, PlaneBranch
from sage_hn.engine.riemann_roch.values import Sections
from sage_hn.reading.text import parse_quotient
from sage_hn.saving import loader
from sage_hn.support.display import excerpt
from sage_hn.support.guard import integer, within_limit

if TYPE_CHECKING:
    from sage_hn.curves.plane_curve import PlaneCurve


#: Functions hash by their series at a place whose residue field has at least this many elements.
TELLING_ORDER = 2**8


def _as_constant(ring: Any, function: Function) -> Any:
    if (constant := function._constant()) is None:
        raise ValueError(f"{excerpt(function)} is not a constant")
    return ring(constant)


def _in_base_field(function: Function) -> Any:
    if (element := function.element()).degree() > 0:
        raise ValueError(f"{excerpt(function)} is not a function of x alone")
    return element[0]


class FunctionField(OnCurve, SharedMethods, FieldModels, Field):
    """The field of rational functions on a curve.

    It takes polynomials, fractions and text in the curve's variables. Methods of the
    curve that Sage's function fields have, such as ``genus`` and ``places``, work
    on it too.

    EXAMPLES::

        sage: from sage_hn import PlaneCurve
        sage: R.<x, y> = GF(5)[]
        sage: K = PlaneCurve(y^2 - x^3 - x).function_field()
        sage: K(y^2 / x) == K(x^2 + 1) == K("y^2/x"), K.genus()
        (True, 1)
        sage: K.gens(), K.gen(), K.ngens(), K.characteristic(), K.constant_base_field()
        ((x, y), y, 2, 5, Finite Field of size 5)
        sage: len(K.places()), K.is_perfect()
        (4, False)
        sage: w, = K.basis_of_holomorphic_differentials(); w in K.space_of_differentials()
        True
        sage: w.divisor() in K.divisor_group(), K.places()[0] in K.place_set()
        (True, True)
    """

    Element = Function
    _accessor, _title, _symbol = "function_field", "Function field", "K"

    def __init__(self, curve: "PlaneCurve") -> None:
        self._curve = curve
        Field.__init__(self, curve.base_ring(), curve._equation.chart_names[:2], category=Fields().Infinite())
        self._take_scalars(ZZ, curve.base_ring())

    def _quotient(self, numerator: Polynomial, denominator: Polynomial) -> Function:
        """The quotient of two remainders."""
        return self.element_class(self, numerator, denominator)

    def _reduced(self, numerator: Polynomial, denominator: Polynomial) -> Function:
        numerator, denominator = map(self._curve._model.reduce, (numerator, denominator))
        if not denominator:
            raise ZeroDivisionError("the denominator vanishes on the curve")
        return self._quotient(numerator, denominator)

    def _telling_branch(self) -> PlaneBranch:
        """The same branch for equal curves, and one at which few functions vanish or agree."""
        model = self._curve._model

        def choose() -> PlaceKey:
            if model.F.order:
                degrees = (degree for degree in count(1) if model.F.order**degree >= TELLING_ORDER)
                return next(filter(None, map(self.get_place, degrees)))._key
            return next((t - self(101)).zeros()[0] for t in self.gens() if t._constant() is None)._key

        return model.branch(model.kept("telling place", choose))

    def _members(self, functions: Sections) -> list[Function]:
        return [self._quotient(numerator, functions.denominator) for numerator in functions.numerators.members()]

    def _element_constructor_(self, value: Any, denominator: Any = 1) -> Function:
        if (function := self._curve._in_own_coordinates(value, denominator)) is not None:
            return function
        if isinstance(denominator, (str, bytes)):
            return self(value) / self(denominator)
        if isinstance(value, Function):
            self._require_same_curve(value)
            return self._quotient(value._numerator, value._denominator) / self(denominator)
        if isinstance(value, FunctionFieldElement):
            return self._curve.from_sage(value) / self(denominator)
        if isinstance(value, (str, bytes)):
            value, below = parse_quotient(value, self.base_ring(), self._curve._equation.names)
            return self._element_constructor_(value, below) / self(denominator)
        if isinstance(value, (FractionFieldElement, Expression)) and denominator == 1:
            value, denominator = value.numerator(), value.denominator()
        (top, top_degree), (bottom, bottom_degree) = map(self._curve._equation.read, (value, denominator))
        has_z = any(part and part.order < (n or 0) for part, n in [(top, top_degree), (bottom, bottom_degree)])
        if (self._curve._equation.projective or has_z) and top and (top_degree or 0) != (bottom_degree or 0):
            raise ValueError(
                f"a function is a quotient of forms of one degree, not {top_degree or 0} and {bottom_degree or 0}"
            )
        return self._reduced(top, bottom)

    def _from_constant(self, value: Any) -> Function:
        F = self._curve._model.F
        return self._quotient(Polynomial.from_dict(F, {(0, 0): value}), Polynomial.term(F))

    def _from_base(self, value: Any) -> Function:
        F, parts = self._curve._model.F, (value.numerator(), value.denominator())
        return self._reduced(*(Polynomial.from_dense(F, F.unbox(part.list())[None, :]) for part in parts))

    def _coerce_map_from_(self, other: Any) -> Any:
        if self == other:
            return True
        if self.base_ring().has_coerce_map_from(other):
            return other not in Rings() or Inclusion(other, self, self._from_constant, partial(_as_constant, other))
        if isinstance(other, SageFunctionField) and self.gen(0)._constant() is None and other is self.base_field():
            return Inclusion(other, self, self._from_base, _in_base_field)
        equation = self._curve._equation
        polynomials = isinstance(other, Parent) and hasattr(other, "monomial") and not equation.projective
        return polynomials and equation.affine_ring.has_coerce_map_from(other)

    def _an_element_(self) -> Function:
        return sum(self.gens(), self.one())

    def some_elements(self) -> list[Function]:
        x, y = self.gens()
        return [self.zero(), self.one(), x, y, x * y + 1, *(~f for f in (x, y) if f)]

    def random_element(self, degree: Any = 2, **options: Any) -> Function:
        """Return a quotient of random polynomials of at most this degree. The ``options`` go to the curve's field.

        EXAMPLES::

            sage: from sage_hn import PlaneCurve
            sage: K = PlaneCurve("y^2 = x^5 + 1", GF(10007)).function_field()
            sage: 0 < K.random_element(degree=3).degree() <= 15
            True
        """
        k, F = self.base_ring(), self._curve._model.F
        degree = integer(degree[-1] if isinstance(degree, (tuple, list)) else degree, "the degree", 0)
        within_limit("degree", degree, "the degree")
        monomials = standard_monomials(self._curve._model, degree)

        def draw() -> Polynomial:
            return Polynomial.collect(F, monomials, F.unbox([k.random_element(**options) for _ in monomials]))

        return self._quotient(draw(), draw() or Polynomial.term(F))

    def characteristic(self) -> Any:
        return self.base_ring().characteristic()

    def is_perfect(self) -> bool:
        """Tell whether the characteristic is 0."""
        return not self.characteristic()

    def ngens(self) -> int:
        return 2

    def gen(self, n: int | None = None) -> Function:
        """Return `x = X/Z` for 0 and `y = Y/Z` for 1. The default is `y`, Sage's generator over `k(x)`."""
        F = self._curve._model.F
        return self._reduced(Polynomial.term(F, *[(1, 0), (0, 1)][1 if n is None else n]), Polynomial.term(F))

    def gens(self) -> tuple[Function, Function]:
        """Return the functions `x = X/Z` and `y = Y/Z`. On the line `Z = 0` they are `X/Y` and `Z/Y`."""
        return self.gen(0), self.gen(1)

    def genus(self) -> Any:
        """Return the genus of the curve."""
        return self._curve.genus()

    def places(self, degree: Any = 1) -> list[Place]:
        """Return the curve's places of this degree."""
        return self._curve.places(degree)

    def place_set(self) -> Any:
        """Return the parent of the places."""
        return self._curve.place_set()

    def divisor_group(self) -> Any:
        """Return the parent of the divisors."""
        return self._curve.divisor_group()

    def space_of_differentials(self) -> Any:
        """Return the parent of the differentials."""
        return self._curve.space_of_differentials()


@loader("function")
def _load(curve: "PlaneCurve", numerator: tuple[Any, ...], denominator: tuple[Any, ...]) -> Function:
    F = curve._model.F
    return curve.function_field()._quotient(Polynomial.from_data(F, numerator), Polynomial.from_data(F, denominator))
