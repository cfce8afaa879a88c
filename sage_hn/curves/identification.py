"""An isomorphism between a curve's function field and one of Sage's, k(u)[v]/(g).

Let s and t be the coordinates of a chart of the plane. Mostly u = s and v = t. Where
t is inseparable over k(s), Sage's curves take v = s and u = d(s) t, which is integral
over k[s]. Polynomials in either pair are held in the one ring k[s][t].
"""

from functools import cached_property
from itertools import permutations
from typing import Any, NamedTuple

from sage.all import FunctionField, PolynomialRing, lcm

from sage_hn.engine.algebra.polynomials import Polynomial, exponents
from sage_hn.reading.equations import Equation

Terms = dict[tuple[int, int], Any]


class Layout(NamedTuple):
    """Which of X, Y and Z are the numerators of s and t, and whether v = s."""

    s: int
    t: int
    exchanged: bool = False


def _terms(polynomial: Any) -> Terms:
    """Those of an element of k[s][t]."""
    return {(i, j): c for j, row in polynomial.dict().items() for i, c in row.dict().items()}


def _nested(ring: Any, terms: Terms) -> Any:
    """The element of k[s][t] with these terms."""
    rows: dict[int, dict[int, Any]] = {}
    for (i, j), c in terms.items():
        rows.setdefault(j, {})[i] = c
    return ring({j: ring.base_ring()(row) for j, row in rows.items()})


def _transposed(polynomial: Any) -> Any:
    return _nested(polynomial.parent(), {(j, i): c for (i, j), c in _terms(polynomial).items()})


def _cleared(ring: Any, fractions: list[Any]) -> tuple[Any, Any]:
    """The numerator and denominator, in k[s][t], of the polynomial with these coefficients in k(s)."""
    inner = ring.base_ring()
    common = lcm([c.denominator() for c in fractions])
    rows = [inner((c.numerator() * (common // c.denominator())).list()) for c in fractions]
    return ring(rows), ring([inner(common.list())])


class Chart:
    """The equation of a curve in a layout, and the changes of variables that lead to it."""

    def __init__(self, equation: Equation, layout: Layout) -> None:
        self.F, self.layout = equation.polynomial.F, layout
        self.ring = PolynomialRing(PolynomialRing(equation.field, "s"), "t")
        self.relation = relation = self.from_form(equation.polynomial, equation.degree)
        if layout.exchanged and relation.degree() > 0:
            n, lead = relation.degree(), relation.leading_coefficient()
            self.scale = d = lead.monic()
            self.relation = _transposed(self.ring([c * d ** (n - j) // lead for j, c in enumerate(relation.list())]))

    def from_form(self, polynomial: Polynomial, degree: int) -> Any:
        """A form as a polynomial in s and t."""
        i, j = exponents(polynomial.monomials)
        columns = i.tolist(), j.tolist(), (degree - i - j).tolist()
        monomials = zip(columns[self.layout.s], columns[self.layout.t])
        return _nested(self.ring, dict(zip(monomials, self.F.box(polynomial.coefficients))))

    def to_forms(self, pair: tuple[Any, Any]) -> list[Polynomial]:
        """Two polynomials in u and v as forms of one degree, with the same quotient."""
        if self.layout.exchanged:
            pair = tuple(_transposed(part)(self.scale * self.ring.gen()) for part in pair)
        parts = [_terms(self.ring(part)) for part in pair]
        degree = max(i + j for part in parts for i, j in part)

        def placed(i: int, j: int) -> tuple[int, int]:
            powers = [degree - i - j] * 3
            powers[self.layout.s], powers[self.layout.t] = i, j
            return powers[0], powers[1]

        return [Polynomial.from_dict(self.F, {placed(*e): c for e, c in part.items()}) for part in parts]

    def defines(self, field: Any) -> bool:
        other = _cleared(self.ring, field.polynomial().list())[0]
        return self.relation.degree() > 0 and (
            self.relation * other.leading_coefficient() == other * self.relation.leading_coefficient()
        )


class Identification:
    """Carries quotients of affine polynomials to one of Sage's fields and back."""

    def __init__(self, chart: Chart, field: Any) -> None:
        self.chart, self.field = chart, field

    @cached_property
    def _coordinates(self) -> tuple[Any, Any]:
        u, v = self.field.base_field().gen(), self.field.gen()
        return (v, self.field(u) / self.chart.scale(v)) if self.chart.layout.exchanged else (u, v)

    def _value(self, polynomial: Polynomial, degree: int) -> Any:
        (s, t), value = self._coordinates, self.field.zero()
        for row in reversed(self.chart.from_form(polynomial, degree).list()):
            value = value * t + row(s)
        return value

    def to_sage(self, numerator: Polynomial, denominator: Polynomial) -> Any:
        degree = max(numerator.degree, denominator.degree)
        return self._value(numerator, degree) / self._value(denominator, degree)

    def from_sage(self, element: Any) -> list[Polynomial]:
        """A numerator and a denominator, not reduced modulo the equation."""
        return self.chart.to_forms(_cleared(self.chart.ring, self.field(element).list()))


def standard_identification(equation: Equation) -> Identification:
    """That with k(x)[y]/(f), or with k(y)[x]/(f) if only that is separable."""
    layout = Layout(0, 1) if equation.polynomial.derivatives()[1] else Layout(1, 0)
    chart = Chart(equation, layout)
    base = FunctionField(equation.field, equation.chart_names[layout.s])
    polynomial = PolynomialRing(base, equation.chart_names[layout.t])(
        [row(base.gen()) for row in chart.relation.list()]
    )
    try:
        return Identification(chart, base.extension(polynomial.monic()))
    except NotImplementedError as error:
        raise NotImplementedError(f"Sage has no function field of a curve over {equation.field}: {error}") from None


def _named_layout(equation: Equation, field: Any) -> Layout | None:
    """The layout that the field's names tell, if they are the curve's."""
    u, v = field.base_field().variable_name(), field.variable_name()
    for suffix in ("", "_"):
        names = [name + suffix for name in equation.chart_names]
        if u in names and v in names and u != v:
            layout = Layout(names.index(u), names.index(v), exchanged=bool(suffix))
            # The user of an affine equation has not chosen the third name. Sage pairs it with the second.
            return layout if equation.projective or {layout.s, layout.t} != {0, 2} else None
    return None


def identify(equation: Equation, field: Any) -> Identification:
    """The isomorphism with a field that was built from the same equation.

    A symmetric equation fits in several ways. The names decide, and failing them
    the order of the variables, which is how ``PlaneCurve`` reads such a field.
    """
    if field.base_field() is field:
        raise ValueError(f"{field} is not the function field of the curve; use the extension that to_sage() returns")
    if field.base_field() is not field.rational_function_field():
        raise NotImplementedError("this function field is a tower; carry the object to its simple_model() first")
    if field.constant_base_field() is not equation.field:
        raise ValueError(f"{field} has its constants in {field.constant_base_field()}, not in {equation.field}")
    named = _named_layout(equation, field)
    # Sage marks the names of an exchanged layout.
    marked = field.variable_name().endswith("_")
    groups = [[named]] if named else []
    groups += [[Layout(0, 1, True)], [Layout(0, 1)]] if marked else [[Layout(0, 1)]]
    if not named:
        groups += [[Layout(1, 0)], [Layout(s, t, marked) for s, t in permutations(range(3), 2)]]
    for group in groups:
        charts = [chart for layout in group if (chart := Chart(equation, layout)).defines(field)]
        if len(charts) > 1:
            names = ", ".join(equation.names)
            raise ValueError(f"{field} fits the curve in several ways; name its variables after two of {names}")
        if charts:
            return Identification(charts[0], field)
    raise ValueError(f"{field} belongs to another curve")
