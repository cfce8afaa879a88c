"""A function as an element of the extension of k(x), and its roots and higher derivatives.

Values in k(x) belong to Sage's rational function field, which only holds them.
"""

import builtins
from typing import TYPE_CHECKING, Any

from sage.all import PolynomialRing, binomial, matrix

from sage_hn.engine.algebra.polynomials import Polynomial
from sage_hn.engine.riemann_roch import norms
from sage_hn.engine.riemann_roch.quotients import over_x, pth_root
from sage_hn.support.display import excerpt
from sage_hn.support.guard import integer, within_limit

if TYPE_CHECKING:
    from sage_hn.curves.functions import Function


def _root(f: "Function", n: int) -> "Function | None":
    field = f.parent()
    if n <= 0:
        return (_root(~f, -n) if f else None) if n else f if f == 1 else None
    if (constant := f._constant()) is not None:
        try:
            return field(constant.nth_root(n)) if constant else f
        except ValueError:
            return None
    p = int(field.characteristic())
    if p and n % p == 0:
        return (
            None
            if f.differential()
            else _root(field._quotient(*pth_root(f._model.equation, f._in_lowest_terms())), n // p)
        )
    if n == 1:
        return f
    orders = f.divisor().dict()
    if any(order % n for order in orders.values()):
        return None
    for g in field.divisor_group()({P: -order // n for P, order in orders.items()}).basis_function_space():
        if scale := _root(f / g**n, n):
            return scale * g
    return None


def _hasse_derivative(f: Any, i: int, t: "Function") -> Any:
    """In characteristic p it writes f as Σ g_j^p t^j, whose derivative of order rp is Σ (D^(r) g_j)^p t^j (Hess)."""
    p, dt = int(f.parent().characteristic()), t.differential()
    r, s = divmod(i, p) if p else (0, i)
    for k in range(1, s + 1):
        if not (f := f.differential() / dt / k):
            break
    if not r or not f:
        return f
    parts = [f]
    while len(parts) < p and (differential := parts[-1].differential()):
        parts.append(differential / dt / len(parts))
    for j in reversed(range(len(parts))):
        parts[j] -= sum(binomial(k, j) * parts[k] * t ** (k - j) for k in range(j + 1, len(parts)))
    return sum(_hasse_derivative(part.nth_root(p), r, t) ** p * t**j for j, part in enumerate(parts))


class FunctionAlgebra:
    """More methods of a function: over the base field `k(x)`, and its roots and higher derivatives."""

    def _over_base(self: Any, polynomial: Polynomial, var: str) -> Any:
        return PolynomialRing(self.parent().base_field(), var)(self.parent()._coefficients(polynomial)).monic()

    def _relative(self: Any) -> tuple[Any, ...]:
        return self.parent()._equation_over_x(), self._in_lowest_terms()

    def list(self: Any) -> builtins.list[Any]:
        """Return the coordinates over `k(x)` in the basis `1, y, y^2, ...`.

        EXAMPLES::

            sage: from sage_hn import PlaneCurve
            sage: x, y = PlaneCurve("y^2 = x^3 + 1", QQ).function_field().gens()
            sage: (1/(y + 1)).list(), (1/(y + 1)).element()
            ([-1/x^3, 1/x^3], 1/x^3*y - 1/x^3)
        """
        return self.element().padded_list(self.parent().degree())

    def element(self: Any) -> Any:
        """Return the polynomial in `y` over `k(x)`, of lower degree than the equation, that equals the function."""
        field = self.parent()
        if not self:
            return field.polynomial_ring().zero()
        top, (bottom,) = map(field._coefficients, over_x(*self._relative()))
        return field.polynomial_ring()([c / bottom for c in top])

    def matrix(self: Any, base: Any = None) -> Any:
        """Return the matrix over `k(x)` whose row `j` holds the coordinates of the function times `y^j`.

        EXAMPLES::

            sage: from sage_hn import PlaneCurve
            sage: x, y = PlaneCurve("y^2 = x^3 + 1", QQ).function_field().gens()
            sage: (x + y).matrix()
            [      x       1]
            [x^3 + 1       x]
        """
        field = self.parent()
        if field._is_base(base):
            return matrix(field, [[self]])
        relation, rows = field.polynomial(), [self.element()]
        while len(rows) < relation.degree():
            rows.append(rows[-1].shift(1) % relation)
        return matrix(field.base_field(), [row.padded_list(len(rows)) for row in rows])

    def norm(self: Any) -> Any:
        """Return the norm in `k(x)`.

        EXAMPLES::

            sage: from sage_hn import PlaneCurve
            sage: x, y = PlaneCurve("y^2 = x^3 + 1", QQ).function_field().gens()
            sage: (x + y).norm(), (x + y).trace(), (x + y).is_integral(), (y/x).is_integral()
            (-x^3 + x^2 - 1, 2*x, True, False)
        """
        top, bottom = map(self.parent()._in_base, norms.scaled_norms(*self._relative()))
        return top / bottom

    def trace(self: Any) -> Any:
        """Return the trace in `k(x)`."""
        return -self.characteristic_polynomial().list()[-2]

    def is_integral(self: Any) -> bool:
        """Tell whether the function is integral over `k[x]`: whether its poles are among those of `x`."""
        return norms.is_monic(norms.characteristic_polynomial(*self._relative()))

    def characteristic_polynomial(self: Any, var: str = "x") -> Any:
        """Return the characteristic polynomial over `k(x)`. As in Sage, its variable is by default named ``x`` too.

        EXAMPLES::

            sage: from sage_hn import PlaneCurve
            sage: x, y = PlaneCurve("y^4 = x^3 + 1", GF(5)).function_field().gens()
            sage: (y^2).minimal_polynomial("T"), (y^2).characteristic_polynomial("T") == (y^2).minpoly("T")^2
            (T^2 + 4*x^3 + 4, True)
        """
        return self._over_base(norms.characteristic_polynomial(*self._relative()), var)

    charpoly = characteristic_polynomial

    def minimal_polynomial(self: Any, var: str = "x") -> Any:
        """Return the minimal polynomial over `k(x)`."""
        return self._over_base(norms.minimal_polynomial(*self._relative()), var)

    minpoly = minimal_polynomial

    def is_nth_power(self: Any, n: Any) -> bool:
        """Tell whether the function is the `n`-th power of one on the same curve."""
        return _root(self, integer(n, "the exponent")) is not None

    def nth_root(self: Any, n: Any) -> "Function":
        """Return a function whose `n`-th power is this one.

        EXAMPLES::

            sage: from sage_hn import PlaneCurve
            sage: x, y = PlaneCurve("y^2 = x^3 + 1", GF(5)).function_field().gens()
            sage: (x^15 + 1).nth_root(10)^2 == y^2, x.is_nth_power(2)
            (True, False)
        """
        if (root := _root(self, integer(n, "the exponent"))) is None:
            raise ValueError(f"{excerpt(self)} is not a power with the exponent {n}")
        return root

    def is_square(self: Any) -> bool:
        """Tell whether the function is the square of one on the same curve."""
        return self.is_nth_power(2)

    def sqrt(self: Any, all: bool = False) -> Any:
        """Return a square root on the same curve, or the list of ``all`` of them.

        EXAMPLES::

            sage: from sage_hn import PlaneCurve
            sage: x, y = PlaneCurve("y^2 = x^3 + 1", QQ).function_field().gens()
            sage: set((x^3 + 1).sqrt(all=True)) == {y, -y}, x.is_square(), x.sqrt(all=True)
            (True, False, [])
        """
        if not all:
            return self.nth_root(2)
        root = _root(self, 2)
        return [] if root is None else [root] if root == -root else [root, -root]

    def higher_derivative(self: Any, i: Any, separating_element: Any = None) -> "Function":
        """Return Hasse's derivative of order `i`, by `x` or by another function whose differential is not zero.

        It is the coefficient of `h^i` in `f(x + h)`, and so the usual derivative over `i!` where that is defined.

        EXAMPLES::

            sage: from sage_hn import PlaneCurve
            sage: x, y = PlaneCurve("y^2 + y = x^3", GF(2)).function_field().gens()
            sage: y.higher_derivative(2) == x^4 + x, x.higher_derivative(1, y)
            (True, 1/x^2)
        """
        field, i = self.parent(), integer(i, "the order of the derivative", 0)
        within_limit("degree", i, "the order of the derivative")
        t = field.gen(0) if separating_element is None else field(separating_element)
        if not t.differential():
            raise ValueError(f"the differential of {excerpt(t)} is zero; pass another separating_element")
        return _hasse_derivative(self, i, t)
