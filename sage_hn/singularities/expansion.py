"""Symbolic Hamburger-Noether expansions, as users hold them (Campillo-Farrán, section 2)."""

from functools import cached_property, partial
from itertools import accumulate
from typing import Any

from sage.all import ZZ, Infinity, PolynomialRing, latex
from sage.structure.sage_object import SageObject

from sage_hn.engine.algebra.fields import generator_relation, keys
from sage_hn.engine.algebra.polynomials import Polynomial, exponents
from sage_hn.engine.algebra.residue_fields import residue_field
from sage_hn.engine.algebra.series_rings import lazy_series, power_series
from sage_hn.engine.germs import invariants
from sage_hn.engine.germs.branch import Branch, branches
from sage_hn.engine.germs.implicit import covering_degree, image_equation
from sage_hn.engine.germs.resolution import EXACT, Germ, RepeatedFactorError
from sage_hn.engine.riemann_roch.charts import AFFINE, in_chart, without
from sage_hn.plots.newton import plot_newton_polygon
from sage_hn.reading.equations import Equation, read_equation
from sage_hn.reading.parametrizations import read_parametrization
from sage_hn.saving import loader, saved
from sage_hn.semigroups.numerical import NumericalSemigroup
from sage_hn.singularities.point import Point, names_a_field, read_point
from sage_hn.singularities.rows import HNRow, power, variable
from sage_hn.support.display import Typeset, brief, signed_sum, term
from sage_hn.support.guard import integer

SHOWN_TERMS = 4


def local_equation(equation: Equation, point: Point) -> Polynomial:
    """The equation in the chart of a point, which must lie on it, and over the field of the point."""
    local = in_chart(point._chart, equation.polynomial, equation.degree).extended(point._extension)
    if not local.vanishes_at(point._coordinates):
        raise ValueError(f"the point {point} is not on the curve")
    return local


def expansions_at(equation: Equation, point: Point) -> list["HNExpansion"]:
    local = local_equation(equation, point)
    try:
        germ = Germ(local, point._coordinates)
    except RepeatedFactorError as error:
        ring = PolynomialRing(local.F.field, without(point._chart, equation.names))
        raise ValueError(
            f"the germ is not reduced: it has the repeated factor {brief(error.factor.to_sage(ring))}; keep it once"
        ) from None
    return [HNExpansion(equation, point, branch) for branch in branches(germ)]


def hn_expansions(f: Any, point: Any = (0, 0), base_ring: Any = None) -> list["HNExpansion"]:
    r"""Return one :class:`HNExpansion` for each rational branch of a reduced germ.

    INPUT:

    - ``f`` -- an equation, in any form that :class:`PlaneCurve` takes; it may be reducible
    - ``point`` -- an affine or projective point on it. If the coordinates lie in an
      extension field, the branches are those rational over that field
    - ``base_ring`` -- the field, if ``f`` does not have the right one. It may take the place of ``point``

    EXAMPLES::

        sage: from sage_hn import hn_expansions
        sage: R.<x, z> = GF(2)[]
        sage: hn_expansions(x^10 + x^3*z^7 + z^9 + z^2)[0]
        Z_-1 = Z_0^5 + Z_0^19 + Z_0^22*Z_1
        g(Z_1, Z_0) = Z_0 + Z_1^2 + Z_0^8 + Z_1*Z_0^11 + ...
        where Z_0 = x, Z_-1 = z

    Conjugate branches are one rational branch::

        sage: R.<x, y> = GF(3)[]
        sage: [b.residue_field().order() for b in hn_expansions(y * (x^2 + y^2) + x^4)]
        [3, 9]
    """
    if names_a_field(point):
        if base_ring is not None:
            raise TypeError("the second argument is the point, and the third is the field")
        point, base_ring = (0, 0), point
    equation = read_equation(f, base_ring)
    return expansions_at(equation, read_point(point, equation.polynomial.F))


class HNExpansion(SageObject, Typeset):
    r"""The symbolic Hamburger-Noether expansion of one rational branch.

    Get it from :func:`hn_expansions` or from a place. `Z_0` and `Z_{-1}` are the
    coordinates less those of the centre; `Z_0` is the one of lower order, and the
    first if the orders are equal. The finite rows lead to an equation `g`, which
    gives the last row as an implicit function of the parameter `t = Z_r`.

    If the last row starts before the branch is smooth and alone, that start is a
    row too, and the second variable of `g` is its rest, `W`.

    A rational branch is a set of conjugate geometric branches. The multiplicity
    sequence, exponents, semigroup, delta and conductor are those of each of them.

    EXAMPLES::

        sage: from sage_hn import hn_expansions
        sage: R.<x, y> = QQ[]
        sage: hn_expansions(y^2 - x^3)[0]
        Z_-1 = Z_0*Z_1
        g(Z_1, Z_0) = -Z_0 + Z_1^2
        where Z_0 = x, Z_-1 = y
        sage: hn_expansions(y^2 - x^2 - x^3)[1]
        Z_-1 = Z_0 + Z_0*W
        g(Z_0, W) = -Z_0 + 2*W + W^2
        where Z_0 = x, Z_-1 = y
    """

    def __init__(self, equation: Equation, point: Point, branch: Branch) -> None:
        self._equation, self._point, self._branch = equation, point, branch

    @staticmethod
    def from_parametrization(x: Any, y: Any) -> "HNExpansion":
        """Return the branch that two polynomials in `t` run through once, at `t = 0`.

        Its equation is that of the whole image, and its own parameter need not be `t`.

        EXAMPLES::

            sage: from sage_hn import HNExpansion
            sage: t = polygen(QQ, "t")
            sage: HNExpansion.from_parametrization(t^4, t^6 + t^7).semigroup()
            Numerical semigroup generated by 4, 6, 13
        """
        F, pair = read_parametrization(x, y)
        image = image_equation(F, *pair)
        equation = read_equation(image.to_sage(PolynomialRing(F.field, "x,y")))
        centre = read_point([F.box(polynomial[:1])[0] for polynomial in pair], F)
        branch = next(e for e in expansions_at(equation, centre) if covering_degree(e._branch, *pair))
        if (times := covering_degree(branch._branch, *pair)) > 1:
            raise ValueError(f"the parametrization runs {times} times through its branch; give one that runs once")
        return branch

    @property
    def _number(self) -> int:
        return self._branch.germ.leaves.index(self._branch.leaf)

    def __reduce__(self) -> tuple[Any, ...]:
        return saved("expansion", self._equation.data(), self._point, self._number)

    @cached_property
    def _centre(self) -> tuple[Any, ...]:
        """What two branches share if they have the same centre."""
        F = self._branch.germ.F
        return F.field, self._point._chart, keys(F, self._point._coordinates)

    @cached_property
    def _identity(self) -> tuple[Any, ...]:
        return self._centre, self._branch.germ.equation.monic().data(), self._number

    def _is_on(self, other: "HNExpansion") -> bool:
        """Whether the two are branches of one curve."""
        first, second = self._equation, other._equation
        return (first.field, first.degree) == (second.field, second.degree) and first.polynomial.monic().equals(
            second.polynomial.monic()
        )

    def _siblings(self) -> list["HNExpansion"]:
        return [HNExpansion(self._equation, self._point, branch) for branch in branches(self._branch.germ)]

    def __eq__(self, other: object) -> bool:
        return isinstance(other, HNExpansion) and self._identity == other._identity

    def __hash__(self) -> int:
        return hash(self._identity)

    def _variables(self) -> tuple[int, int | None]:
        rows = self._branch.rows
        return len(rows) - 1, None if rows[-1].length else len(rows) - 2

    def _implicit(self, precision: int) -> tuple[Polynomial, int]:
        leaf = self._branch.leaf
        equation, known = self._branch.germ.strict_transform(leaf, precision)
        # A curve's germs have its equation made monic, and g keeps the user's scale.
        given = local_equation(self._equation, self._point)
        ratio = given.F.multiply(self._branch.germ.equation.coefficients[-1:], given.F.inverse(given.coefficients[-1:]))
        equation = equation.divided_by(self._branch.extension.embed(ratio))
        return equation.swapped() if leaf.tangent else equation, known

    def _lines(self, typeset: bool) -> list[str]:
        show, names = latex if typeset else repr, [variable(index, typeset) for index in self._variables()]
        equation, known = self._implicit(self._branch.contact + 12)
        head = equation.where(slice(SHOWN_TERMS))
        terms = [
            term(show(c), power(names[0], i, typeset) + power(names[1], j, typeset), typeset)
            for c, i, j in zip(head.F.box(head.coefficients), *(e.tolist() for e in exponents(head.monomials)))
        ]
        if len(equation.monomials) > SHOWN_TERMS or (known < EXACT and self._degree_bound() >= known):
            terms.append(r"\cdots" if typeset else "...")
        last = f"g({', '.join(names)}) {'&=' if typeset else '='} {signed_sum(terms)}"
        return [*(row._written(typeset) for row in self.rows()), last, self._legend(typeset)]

    def _legend(self, typeset: bool) -> str:
        """What the first two variables stand for, and the equation of a new field's generator."""
        chart, F = self._point._chart, self._branch.F
        show, names = latex if typeset else repr, self._equation.form_ring.gens()
        below = f"/{show(names[chart])}" if chart != AFFINE or self._equation.projective else ""
        centre = F.box(F.negative(self._branch.extension.embed(self._point._coordinates)))
        u, v = (
            signed_sum([f"{show(name)}{below}", *([str(show(c))] if c else [])])
            for name, c in zip(without(chart, names), centre)
        )
        first, second = (v, u) if self._branch.swapped else (u, v)
        parts = [f"{variable(0, typeset)} = {first}", f"{variable(-1, typeset)} = {second}"]
        if F.degree > self._equation.polynomial.F.degree:
            parts.append(f"{show(generator_relation(F.field))} = 0")
        return r"\text{where } & " + r",\ ".join(parts) if typeset else f"where {', '.join(parts)}"

    def _degree_bound(self) -> int:
        """A bound on the degree of g: a blow-up at most doubles the degree."""
        degree = self._branch.germ.equation.degree
        for run in self._branch.path[:-1]:
            degree = min(degree * (run.count + 1) - run.multiplicity * run.count, EXACT)
        return degree

    def _repr_(self) -> str:
        return "\n".join(self._lines(False))

    def _latex_(self) -> str:
        return r"\begin{aligned}" + r" \\ ".join(self._lines(True)) + r"\end{aligned}"

    def center(self) -> Point:
        """Return the point of the plane that the branch passes through.

        EXAMPLES::

            sage: from sage_hn import hn_expansions
            sage: hn_expansions("y^2 = (x - 1)^3", (1, 0), QQ)[0].center()
            (1 : 0 : 1)
        """
        return self._point

    def residue_field(self) -> Any:
        """Return the field of the coefficients, the least one that the branch needs.

        EXAMPLES::

            sage: from sage_hn import hn_expansions
            sage: hn_expansions("y^2 = 2x^2 + x^3", base_ring=QQ)[0].residue_field()
            Number Field in z2 with defining polynomial x^2 - 2
        """
        return residue_field(self._point._extension.then(self._branch.extension))

    def degree(self) -> Any:
        """Return the number of conjugate geometric branches, over the field of the centre.

        EXAMPLES::

            sage: from sage_hn import hn_expansions
            sage: hn_expansions("y^2 = 2x^2 + x^3", base_ring=QQ)[0].degree()
            2
        """
        return ZZ(self._branch.degree)

    def rows(self) -> list[HNRow]:
        """Return the finite rows. Each has its ``index`` `j` and its ``coefficients`` `a_1, ..., a_h`.

        EXAMPLES::

            sage: from sage_hn import hn_expansions
            sage: hn_expansions("y^5 = x^8", base_ring=GF(5))[0].rows()
            [Z_-1 = Z_0*Z_1, Z_0 = Z_1*Z_2, Z_1 = Z_2*Z_3]
        """
        F, field, rows, result = self._branch.F, self.residue_field(), self._branch.rows, []
        for index, row in enumerate(rows):
            coefficients = F.zeros(row.length)
            for exponent, coefficient in row.coefficients.items():
                coefficients[exponent - 1 : exponent] = coefficient
            if row.length:
                result.append(HNRow(index, tuple(map(field, F.box(coefficients))), index == len(rows) - 1))
        return result

    def implicit_equation(self, prec: Any = None) -> Any:
        r"""Return `g(Z_r, Z_{r-1})`, or only its terms of degree below ``prec``.

        The whole of `g` can be huge, and nothing else needs it. The variable
        `Z_{-1}` is named ``Z_m1``.

        EXAMPLES::

            sage: from sage_hn import hn_expansions
            sage: branch, = hn_expansions("x^10 + x^3 y^7 + y^9 + y^2", base_ring=GF(2))
            sage: branch.implicit_equation().number_of_terms()
            36
            sage: branch.implicit_equation(10)
            Z_0^8 + Z_1^2 + Z_0
        """
        stop = EXACT if prec is None else min(integer(prec, "the precision", 0), EXACT)
        names = [variable(index).replace("-", "m") for index in self._variables()]
        return self._implicit(max(stop, 1))[0].degrees(0, stop).to_sage(PolynomialRing(self.residue_field(), names))

    def parametrization(self, prec: Any = None) -> tuple[Any, Any]:
        r"""Return the series `(x(t), y(t))` up to `O(t^{prec})`, or lazy series without ``prec``.

        At infinity the coordinates are `(X/Y, Z/Y)`, or `(Y/X, Z/X)` at `(1 : 0 : 0)`.

        EXAMPLES::

            sage: from sage_hn import hn_expansions
            sage: branch, = hn_expansions("y^2 = x^3 + x^4", base_ring=QQ)
            sage: branch.parametrization(7)
            (t^2 - t^4 + 2*t^6 + O(t^7), t^3 - t^5 + O(t^7))
            sage: x, y = branch.parametrization()
            sage: x[20]
            -4862
        """
        field, lazy = self.residue_field(), self._branch.lazy
        if prec is None:
            x, y = (lazy_series(field, partial(lazy.coefficient, coordinate)) for coordinate in (0, 1))
        else:
            x, y = (power_series(field, known) for known in lazy.coefficients(integer(prec, "the precision", 0)))
        return x, y

    def multiplicity(self) -> Any:
        """Return the multiplicity of each conjugate of the branch at its centre.

        EXAMPLES::

            sage: from sage_hn import hn_expansions
            sage: hn_expansions("y^5 = x^8", GF(5))[0].multiplicity()
            5
        """
        return ZZ(self._branch.orders()[0])

    def multiplicity_sequence(self, embedded: bool = False) -> list[Any]:
        """Return the multiplicities of the branch at its infinitely near points, up to the first 1.

        With ``embedded``, go on to the last blow-up of its embedded resolution, as Singular's ``multsequence`` does.

        EXAMPLES::

            sage: from sage_hn import hn_expansions
            sage: hn_expansions("y^5 = x^8", base_ring=GF(5))[0].multiplicity_sequence()
            [5, 3, 2, 1]
            sage: hn_expansions("y^3 = x^7", QQ)[0].multiplicity_sequence(embedded=True)
            [3, 3, 1, 1, 1]
        """
        sequence = []
        for order, count in self._branch.multiplicities():
            sequence += [ZZ(order)] * count
        return sequence + [ZZ.one()] * (sequence[-1] if embedded and sequence else 1)

    def characteristic_exponents(self) -> list[Any]:
        r"""Return `\beta_0, \dots, \beta_g`. They are defined by the multiplicities, in every characteristic.

        EXAMPLES::

            sage: from sage_hn import hn_expansions
            sage: hn_expansions("y^4 - 2x^3y^2 - 4x^5y + x^6 - x^7", base_ring=QQ)[0].characteristic_exponents()
            [4, 6, 7]
        """
        return [ZZ(beta) for beta in invariants.characteristic_exponents(self._branch.orders())]

    def puiseux_pairs(self) -> list[tuple[Any, Any]]:
        r"""Return the coprime pairs `(m_i, n_i)` with `\beta_i/\beta_0 = m_i/(n_1 \cdots n_i)`.

        In characteristic `p` they are those of a complex branch with the same multiplicities.

        EXAMPLES::

            sage: from sage_hn import hn_expansions
            sage: hn_expansions("y^4 - 2x^3y^2 - 4x^5y + x^6 - x^7", QQ)[0].puiseux_pairs()
            [(3, 2), (7, 2)]
        """
        exponents = self.characteristic_exponents()
        divisors = list(accumulate(exponents, lambda e, beta: e.gcd(beta)))
        return [(beta // e, before // e) for beta, e, before in zip(exponents[1:], divisors[1:], divisors)]

    def semigroup(self) -> NumericalSemigroup:
        """Return the semigroup of the orders that polynomials have on the branch.

        EXAMPLES::

            sage: from sage_hn import hn_expansions
            sage: hn_expansions("y^4 - 2x^3y^2 - 4x^5y + x^6 - x^7", base_ring=QQ)[0].semigroup()
            Numerical semigroup generated by 4, 6, 13
        """
        exponents = invariants.characteristic_exponents(self._branch.orders())
        return NumericalSemigroup(invariants.semigroup_generators(exponents))

    def delta(self) -> Any:
        """Return the number of gaps of the semigroup.

        EXAMPLES::

            sage: from sage_hn import hn_expansions
            sage: hn_expansions("y^2 + x^2001", base_ring=GF(3))[0].delta()
            1000
        """
        return ZZ(sum(count * order * (order - 1) // 2 for order, count in self._branch.multiplicities()))

    def conductor(self) -> Any:
        """Return the conductor of the semigroup, which is twice delta.

        EXAMPLES::

            sage: from sage_hn import hn_expansions
            sage: hn_expansions("y^3 = x^4", base_ring=QQ)[0].conductor()
            6
        """
        return 2 * self.delta()

    def intersection_multiplicity(self, other: Any) -> Any:
        """Return the intersection number with another branch or with a polynomial.

        It counts all the conjugates of a branch, so the numbers of a germ's branches
        add up to that of the germ. Divide by :meth:`degree` to get the order in `t`.

        EXAMPLES::

            sage: from sage_hn import hn_expansions
            sage: R.<x, y> = QQ[]
            sage: cusp, other = hn_expansions((y^2 - x^3) * (y^2 + x^3))
            sage: cusp.intersection_multiplicity(other), cusp.intersection_multiplicity(y)
            (6, 3)
            sage: cusp.intersection_multiplicity(cusp)
            +Infinity
        """
        branch = self._branch
        if not isinstance(other, HNExpansion):
            polynomial, degree = self._equation.read(other)
            local = in_chart(self._point._chart, polynomial, polynomial.degree if degree is None else degree)
            order = branch.valuation(local.extended(self._point._extension.then(branch.extension)))
            return Infinity if order is None else ZZ(order * branch.degree)
        if self._centre[0] is not other._centre[0]:
            raise ValueError(
                f"the centres of the branches lie in different fields, {self._centre[0]} and {other._centre[0]}"
            )
        if self._centre != other._centre:
            return ZZ.zero()
        number = None if self == other else branch.intersection(other._branch)
        return Infinity if number is None else ZZ(number)

    def plot_newton_polygon(self) -> Any:
        """Draw the Newton polygon of the germ that the branch belongs to.

        EXAMPLES::

            sage: from sage_hn import hn_expansions
            sage: hn_expansions("y^5 + x^2 y^2 + x^7", base_ring=QQ)[0].plot_newton_polygon()
            Graphics object consisting of ... graphics primitives
        """
        germ = self._branch.germ
        names = without(self._point._chart, self._equation.names)
        return plot_newton_polygon(germ.strict_transform(germ.root, EXACT)[0], names)


@loader("expansion")
def _load(equation: tuple[Any, ...], point: Point, number: int) -> HNExpansion:
    return expansions_at(Equation.from_data(equation), point)[number]
