"""Divisors, and the spaces L(G) and Ω(G). A divisor holds a dictionary from the keys of places to integers."""

import builtins
from typing import TYPE_CHECKING, Any

from sage.all import ZZ, latex
from sage.structure.element import ModuleElement
from sage.structure.richcmp import op_EQ, op_GE, op_GT, op_LE, op_NE

from sage_hn.curves.parents import GroupOnCurve
from sage_hn.curves.places import Place, PlaceSet, key_data, key_from_data
from sage_hn.curves.spaces import space_with_maps
from sage_hn.engine.arithmetic.class_relations import is_principal
from sage_hn.engine.riemann_roch.brill_noether import differential_sections, dimension, function_module, sections
from sage_hn.engine.riemann_roch.plane_branch import Cycle, cycle_degree, cycle_sum
from sage_hn.engine.riemann_roch.values import Sections
from sage_hn.engine.riemann_roch.weierstrass import triangulate
from sage_hn.saving import loader, saved
from sage_hn.support.display import Typeset, abridged, excerpt, signed_sum, term
from sage_hn.support.guard import integer

if TYPE_CHECKING:
    from sage_hn.curves.plane_curve import PlaneCurve


class Divisor(ModuleElement, Typeset):
    """A formal sum of places. ``G <= H`` says that ``H - G`` is effective.

    Sage orders its divisors totally, by their lists of places. For that, sort with ``key=lambda G: G.list()``.

    EXAMPLES::

        sage: from sage_hn import PlaneCurve
        sage: C = PlaneCurve("y^2 = x^3 + 1", GF(5))
        sage: P, Q = C.places()[:2]
        sage: G = 3*P - Q; G
        3*Place (0 : 1 : 0) - Place (0 : 1 : 1)
        sage: G.degree(), G.support(), G.multiplicity(Q)
        (2, [Place (0 : 1 : 0), Place (0 : 1 : 1)], -1)
        sage: G.list() == [(P, 3), (Q, -1)] and G.dict() == {P: 3, Q: -1}
        True
        sage: G.is_effective(), G <= 3*P, G.numerator() - G.denominator() == G
        (False, True, True)
        sage: G.numerator().is_prime(), G.denominator().is_prime(), G.denominator().place() == Q
        (False, True, True)
        sage: G.curve() is C and G.parent().function_field() is C.function_field()
        True
    """

    def __init__(self, parent: "DivisorGroup", cycle: Cycle) -> None:
        ModuleElement.__init__(self, parent)
        self._cycle = cycle

    def __reduce__(self) -> tuple[Any, ...]:
        return saved("divisor", self.curve(), tuple((key_data(key), n) for key, n in sorted(self._cycle.items())))

    def __hash__(self) -> int:
        # A divisor equals 0 or a place in these two cases, so it must hash like them.
        if list(self._cycle.values()) == [1]:
            return hash(next(iter(self._cycle)))
        return hash(frozenset(self._cycle.items())) if self._cycle else 0

    def __bool__(self) -> bool:
        return bool(self._cycle)

    def _written(self, typeset: bool) -> str:
        show, place = latex if typeset else repr, self.curve().place_set()._place
        items = sorted(self._cycle.items())
        return signed_sum(abridged(items, lambda item: term(str(item[1]), [show(place(item[0]))], typeset), typeset))

    def _repr_(self) -> str:
        return self._written(False)

    def _latex_(self) -> str:
        return self._written(True)

    def _add_(self, other: "Divisor") -> "Divisor":
        return self.parent()._divisor(cycle_sum(self._cycle, other._cycle))

    def _sub_(self, other: "Divisor") -> "Divisor":
        return self.parent()._divisor(cycle_sum(self._cycle, other._cycle, -1))

    def _neg_(self) -> "Divisor":
        return self._times(-1)

    def _times(self, n: Any) -> "Divisor":
        return self.parent()._divisor(cycle_sum({}, self._cycle, integer(n, "the factor of a divisor")))

    __mul__ = __rmul__ = _times

    def _richcmp_(self, other: "Divisor", op: int) -> bool:
        if op in (op_EQ, op_NE):
            return (self._cycle == other._cycle) == (op == op_EQ)
        difference = self._sub_(other) if op in (op_GE, op_GT) else other._sub_(self)
        return difference.is_effective() and (op in (op_GE, op_LE) or bool(difference))

    def curve(self) -> "PlaneCurve":
        """Return the curve that the divisor lies on."""
        return self.parent()._curve

    def degree(self) -> Any:
        """Return the sum of the multiplicities times the degrees of the places."""
        return ZZ(cycle_degree(self._cycle))

    def list(self) -> builtins.list[tuple[Place, Any]]:
        """Return the pairs of a place and its multiplicity, in the canonical order."""
        place = self.curve().place_set()._place
        return [(place(key), ZZ(n)) for key, n in sorted(self._cycle.items())]

    def dict(self) -> builtins.dict[Place, Any]:
        """Return the dictionary from places to their nonzero multiplicities."""
        return dict(self.list())

    def support(self) -> builtins.list[Place]:
        """Return the places of nonzero multiplicity, in the canonical order."""
        return [place for place, _ in self.list()]

    def multiplicity(self, place: Place) -> Any:
        """Return the coefficient of the place."""
        return ZZ(self._cycle.get(self.curve().place_set()._key_of(place), 0))

    valuation = multiplicity

    def is_effective(self) -> bool:
        """Tell whether no multiplicity is negative."""
        return all(n > 0 for n in self._cycle.values())

    def is_prime(self) -> bool:
        """Tell whether it is one place, taken once."""
        return [*self._cycle.values()] == [1]

    def place(self) -> Place:
        """Return the place of a prime divisor."""
        if not self.is_prime():
            raise ValueError(f"the divisor {excerpt(self)} is not one place, taken once")
        return self.support()[0]

    def numerator(self) -> "Divisor":
        """Return the positive part."""
        return self.parent()._divisor({key: n for key, n in self._cycle.items() if n > 0})

    def denominator(self) -> "Divisor":
        """Return the negative part, as an effective divisor."""
        return self._neg_().numerator()

    def _functions(self) -> Sections:
        return sections(self.curve()._model, self._cycle)

    def _differentials(self) -> Sections:
        return differential_sections(self.curve()._model, self._cycle)

    def dimension(self) -> Any:
        """Return the dimension of `L(G)`.

        EXAMPLES::

            sage: from sage_hn import PlaneCurve
            sage: P = PlaneCurve("y^8 + y + x^10 + x^3", GF(8)).place((0, 1, 0))
            sage: (15*P).dimension()
            5
        """
        return ZZ(dimension(self.curve()._model, self._cycle))

    def is_principal(self) -> bool:
        """Tell whether it is the divisor of a function.

        EXAMPLES::

            sage: from sage_hn import PlaneCurve
            sage: O, P = PlaneCurve("y^2 = x^3 + 1", GF(5)).places()[:2]
            sage: [n for n in range(1, 7) if (n * (P - O)).is_principal()]
            [3, 6]
            sage: (10^18 * (P - O)).is_principal(), (3 * 10^18 * (P - O)).is_principal()
            (False, True)
        """
        return is_principal(self.curve()._model, self._cycle)

    def basis_function_space(self) -> builtins.list[Any]:
        r"""Return a basis of `L(G)`, the functions with `\operatorname{div} f + G \ge 0`. It is the same in every run.

        For a multiple of a rational place, the pole orders of the functions increase.

        EXAMPLES::

            sage: from sage_hn import PlaneCurve
            sage: P = PlaneCurve("y^8 + y + x^10 + x^3", GF(8)).place((0, 1, 0))
            sage: [-f.valuation(P) for f in (15*P).basis_function_space()]
            [0, 8, 10, 12, 13]
        """
        return self.curve().function_field()._members(self._function_basis())

    def compressed_function_space(self) -> builtins.list[tuple[Any, Any]]:
        r"""Return pairs `(f, d)` such that the `x^i f` with `0 \le i \le d` are a basis of `L(G)`.

        The functions are a basis over `k[x]` of those that obey `G` wherever `x` is finite.
        Their degrees `d` decrease, and may be negative. Adding the poles of `x` to `G` adds 1 to each.

        EXAMPLES::

            sage: from sage_hn import PlaneCurve
            sage: P = PlaneCurve("y^3 + y = x^4", GF(9)).place((0, 1, 0))
            sage: (3000*P).compressed_function_space()
            [(1, 1000), (y, 998), (y^2, 997)]
        """
        module = function_module(self.curve()._model, self._cycle, self.curve()._projection_by_x())
        order = module.numerators.orders.argsort(kind="stable")
        numerators, denominator = module.sections(module.numerators.matrix[order])
        field = self.curve().function_field()
        functions = [field._quotient(numerator.monic(), denominator) for numerator in numerators.members()]
        return list(zip(functions, map(ZZ, (module.twist - module.numerators.orders[order]).tolist())))

    def _function_basis(self) -> Sections:
        if len(self._cycle) == 1:
            ((place, n),) = self._cycle.items()
            if place.degree == 1:
                return triangulate(self.curve()._model, place, {}, n)[1]
        return self._functions()

    def basis_differential_space(self) -> builtins.list[Any]:
        r"""Return a basis of `\Omega(G)`, the differentials with `\operatorname{div} \omega \ge G`.

        EXAMPLES::

            sage: from sage_hn import PlaneCurve
            sage: C = PlaneCurve("y^2 = x^5 + 1", GF(3))
            sage: C.divisor_group().zero().basis_differential_space()
            [(1/y) d(x), (x/y) d(x)]
        """
        space = self.curve().space_of_differentials()
        return [space._times_standard(f) for f in self.curve().function_field()._members(self._differentials())]

    def function_space(self) -> tuple[Any, Any, Any]:
        """Return, as Sage does, a vector space `V`, the map from `V` to `L(G)` and its inverse.

        EXAMPLES::

            sage: from sage_hn import PlaneCurve
            sage: C = PlaneCurve("y^2 = x^3 + 1", GF(5))
            sage: V, from_V, to_V = (3 * C.places()[0]).function_space()
            sage: V.dimension(), to_V(from_V(V([1, 2, 3])))
            (3, (1, 2, 3))
        """
        field = self.curve().function_field()
        return space_with_maps(self._function_basis(), field, "L(G)", lambda f: f, lambda f: f)

    def differential_space(self) -> tuple[Any, Any, Any]:
        r"""Return, as Sage does, a vector space `V`, the map from `V` to `\Omega(G)` and its inverse.

        EXAMPLES::

            sage: from sage_hn import PlaneCurve
            sage: C = PlaneCurve("y^2 = x^5 + 1", QQ)
            sage: x, y = C.function_field().gens()
            sage: V, from_V, to_V = C.divisor_group().zero().differential_space()
            sage: w = (x + 3) / y * x.differential()
            sage: to_V(w), from_V(to_V(w)) == w
            ((-6, -2), True)
        """
        space = self.curve().space_of_differentials()
        return space_with_maps(self._differentials(), space, "Ω(G)", space._times_standard, lambda w: w._coefficient)


class DivisorGroup(GroupOnCurve):
    """The free abelian group on the places of a curve.

    EXAMPLES::

        sage: from sage_hn import PlaneCurve
        sage: C = PlaneCurve("y^2 = x^3 + 1", GF(5))
        sage: P, Q = C.places()[:2]
        sage: C.divisor_group()({P: 2, Q: -1}) == 2*P - Q
        True
    """

    Element = Divisor
    _accessor, _title, _symbol = "divisor_group", "Divisor group", r"\operatorname{Div}"

    def _divisor(self, cycle: Cycle) -> Divisor:
        return self.element_class(self, cycle)

    def _element_constructor_(self, value: Any) -> Divisor:
        if isinstance(value, Divisor):
            self._require_same_curve(value)
            return self._divisor(value._cycle)
        key_of = self._curve.place_set()._key_of
        if isinstance(value, Place):
            return self._divisor({key_of(value): 1})
        if isinstance(value, dict):
            return self._divisor({key_of(P): m for P, n in value.items() if (m := integer(n, "a multiplicity"))})
        if isinstance(value, (int, type(ZZ.zero()))) and not value:
            return self._divisor({})
        raise TypeError(f"{excerpt(value)} is not a divisor; write one as a sum of places, such as 3*P - Q")

    def _coerce_map_from_(self, other: Any) -> bool:
        return isinstance(other, (DivisorGroup, PlaceSet)) and other._curve == self._curve

    def _an_element_(self) -> Divisor:
        return self._divisor(dict(self._curve._model.line_at_infinity))


@loader("divisor")
def _load(curve: "PlaneCurve", terms: tuple[Any, ...]) -> Divisor:
    return curve.divisor_group()._divisor({key_from_data(data): n for data, n in terms})
