"""Spaces of adjoint forms, by the three methods of the paper's section 4."""

from functools import cached_property
from typing import Any, NamedTuple

from sage.all import ZZ
from sage.structure.sage_object import SageObject

from sage_hn.curves.plane_curve import PlaneCurve
from sage_hn.engine.algebra.fields import Array
from sage_hn.engine.algebra.matrices import sage_matrix
from sage_hn.engine.algebra.polynomials import Polynomial
from sage_hn.engine.germs.cluster import discharge
from sage_hn.engine.riemann_roch import adjoints
from sage_hn.engine.riemann_roch.values import Sections, coordinates
from sage_hn.saving import loader, saved
from sage_hn.singularities.point import Point
from sage_hn.support.display import Typeset, excerpt
from sage_hn.support.guard import choice, integer

METHODS = ("parametrization", "virtual", "discharge")


class DischargeStep(NamedTuple):
    """``amount`` moves to the point number ``point`` over ``center``, from each point proximate to it."""

    center: Point
    point: int
    amount: int
    before: tuple[int, ...]
    after: tuple[int, ...]

    def __reduce__(self) -> tuple[Any, ...]:
        return saved("discharge step", *self)


class AdjointSpace(SageObject, Typeset):
    r"""The forms `H` of a given degree with `N^*H \ge A + D`, modulo the equation of the curve.

    INPUT:

    - ``C`` -- a :class:`PlaneCurve`, with adjunction divisor `A`
    - ``degree`` -- the degree of the forms
    - ``divisor`` -- `D`, by default zero
    - ``method`` -- how to write the conditions:

      - ``"parametrization"``, the default and the fastest: `H` vanishes to the right order on each branch's series
      - ``"virtual"``: the virtual transforms of `H` have the right multiplicities at the infinitely near points
      - ``"discharge"``: the same, after Enriques's principle has made them obey the proximity inequalities

    The last two need `D` to be effective. All three give the same basis.

    EXAMPLES::

        sage: from sage_hn import AdjointSpace, PlaneCurve
        sage: C = PlaneCurve("y^2 = x^5 + 1", QQ)
        sage: V = AdjointSpace(C, 2); V.basis()
        [z^2, x*z]
        sage: V == AdjointSpace(C, 2, method="virtual") == AdjointSpace(C, 2, method="discharge")
        True
        sage: x, y, z = C.defining_polynomial().parent().gens()
        sage: x*z + z^2 in V, y*z in V
        (True, False)
    """

    def __init__(self, C: PlaneCurve, degree: Any, divisor: Any = None, method: str | None = None) -> None:
        if not isinstance(C, PlaneCurve):
            raise TypeError(f"adjoints need a PlaneCurve, not {excerpt(C)}")
        self._curve, self._degree = C, integer(degree, "the degree")
        self._divisor = C.divisor_group()(0 if divisor is None else divisor)
        self._method = choice(method, METHODS, METHODS[0])
        effective, model = self._divisor.is_effective(), C._model
        if self._method != "parametrization" and not effective:
            raise ValueError(f"the method {excerpt(method)} needs an effective divisor; use 'parametrization'")
        if self._method == "parametrization" and effective:
            self._forms = adjoints.adjoints(model, self._degree, self._divisor._cycle)
        else:
            self._forms = adjoints.solutions(model, self._monomials, self._conditions)

    @cached_property
    def _monomials(self) -> Array:
        return adjoints.standard_monomials(self._curve._model, self._degree)

    @cached_property
    def _conditions(self) -> Array:
        model, extra = self._curve._model, self._divisor._cycle
        if self._method == "parametrization":
            return adjoints.conditions_by_parametrization(model, self._degree, self._monomials, extra)
        clusters = adjoints.weighted_clusters if self._method == "virtual" else adjoints.discharged_clusters
        return adjoints.conditions_by_passing(model, self._degree, self._monomials, clusters(model, extra))

    def __reduce__(self) -> tuple[Any, ...]:
        return saved("adjoints", self._curve, self._degree, self._divisor, self._method)

    def __eq__(self, other: object) -> bool:
        same_kind = isinstance(other, AdjointSpace) and (self._curve, self._degree) == (other._curve, other._degree)
        return same_kind and self._forms.equals(other._forms)  # type: ignore[attr-defined]

    def __hash__(self) -> int:
        return hash((self._curve, self._degree, self._forms.size))

    def _repr_(self) -> str:
        through = f" through {self._divisor}" if self._divisor else ""
        return f"Space of dimension {self.dimension()} of the adjoints of degree {self._degree}{through}"

    def _latex_(self) -> str:
        return rf"\mathcal{{A}}_{{{self._degree}}}" + (
            rf"\left({self._divisor._latex_()}\right)" if self._divisor else ""
        )

    def __contains__(self, form: Any) -> bool:
        try:
            polynomial, degree = self._curve._equation.read(form)
        except (TypeError, ValueError):
            return False
        if polynomial.degree > self._degree or degree not in (None, self._degree):
            return not polynomial
        one = Polynomial.term(polynomial.F)
        return coordinates(self._curve._model, Sections(self._forms, one), polynomial, one) is not None

    def _sage_forms(self, family: Polynomial) -> list[Any]:
        return [self._curve._equation.as_form(form, self._degree) for form in family.members()]

    def dimension(self) -> Any:
        """Return the dimension. For degree `m - 3` and no divisor it is the genus.

        EXAMPLES::

            sage: from sage_hn import AdjointSpace, PlaneCurve
            sage: AdjointSpace(PlaneCurve("y^8 + y + x^10 + x^3", GF(2)), 7).dimension()
            14
        """
        return ZZ(self._forms.size)

    def basis(self) -> list[Any]:
        """Return the reduced basis, as ternary forms."""
        return self._sage_forms(self._forms)

    def monomials(self) -> list[Any]:
        """Return the monomials, a basis of all the forms modulo the curve, that go with :meth:`conditions`."""
        F = self._curve._model.F
        return self._sage_forms(Polynomial(F, self._monomials, F.identity(len(self._monomials))))

    def conditions(self) -> Any:
        """Return the matrix whose rows are the linear conditions that the method puts on the coefficients.

        EXAMPLES::

            sage: from sage_hn import AdjointSpace, PlaneCurve
            sage: V = AdjointSpace(PlaneCurve("y^2 = x^3", QQ), 1, method="virtual")
            sage: V.monomials(), V.conditions()
            ([z, x, y], [1 0 0])
        """
        return sage_matrix(self._curve._model.F, self._conditions)

    def discharge_steps(self) -> list[DischargeStep]:
        """Return the unloadings of the principle of discharge.

        Each has the ``center`` of its tree, the number of the ``point`` that gains,
        the ``amount``, and the tree's virtual multiplicities ``before`` and ``after``.

        EXAMPLES::

            sage: from sage_hn import AdjointSpace, PlaneCurve
            sage: C = PlaneCurve("y^2 = x^3", QQ)
            sage: AdjointSpace(C, 2, 2 * C.place((0, 0))).discharge_steps()
            [DischargeStep(center=(0 : 0 : 1), point=0, amount=1, before=(1, 1, 1), after=(2, 0, 0))]
        """
        if not self._divisor.is_effective():
            raise ValueError("the principle of discharge needs an effective divisor")
        model, steps = self._curve._model, []
        for centre, weights in adjoints.weighted_clusters(model, self._divisor._cycle).items():
            center, points = self._curve._point(centre), list(weights)
            for point, amount in discharge(weights)[1]:
                before = tuple(weights.values())
                weights = {p: w + amount * ((p is point) - (point in p.proximate_to())) for p, w in weights.items()}
                steps.append(DischargeStep(center, points.index(point), amount, before, tuple(weights.values())))
        return steps


loader("adjoints")(AdjointSpace)
loader("discharge step")(DischargeStep)
