"""Comparing a basis of L(G) with Sage's. The spans are compared in Sage's arithmetic, not in ours."""

from collections.abc import Iterable, Iterator
from typing import Any

from sage.all import lcm, matrix
from sage.rings.function_field.element import FunctionFieldElement

from sage_hn.crosscheck.child import run_in_child
from sage_hn.crosscheck.report import CrossCheck, CurveCheck
from sage_hn.crosscheck.whole_curve import check_curve, sage_genus
from sage_hn.curves.bridge import from_sage, to_sage
from sage_hn.curves.divisors import Divisor
from sage_hn.curves.function_field import FunctionField
from sage_hn.curves.functions import Function
from sage_hn.curves.jacobian import Jacobian
from sage_hn.curves.places import Place
from sage_hn.curves.plane_curve import PlaneCurve
from sage_hn.support.display import excerpt


def _coefficient_rows(field: Any, functions: list[Any]) -> Any:
    """A matrix over the constants whose rows have the linear relations that the functions have."""
    rows = [function.list() for function in functions]
    common = lcm([c.denominator() for row in rows for c in row])
    columns: dict[tuple[int, int], int] = {}
    entries = {
        (k, columns.setdefault((i, j), len(columns))): value
        for k, row in enumerate(rows)
        for j, c in enumerate(row)
        for i, value in (c.numerator() * (common // c.denominator())).dict().items()
    }
    return matrix(field.constant_base_field(), len(rows), len(columns), entries, sparse=False)


def _sage_answers(G: Divisor, basis: list[Function]) -> Iterator[dict[str, Any]]:
    """The entries of the report, each as soon as it is known."""
    curve = G.curve()
    field = to_sage(curve)
    yield {"sage_genus": sage_genus(field)}
    theirs = [field(function) for function in to_sage(curve, G).basis_function_space()]
    yield {"sage_dimension": len(theirs)}
    rows = _coefficient_rows(field, theirs + to_sage(curve, basis))
    space, ours = rows[: len(theirs)].row_space(), rows[len(theirs) :]
    yield {"rank": int(ours.rank()), "outside": tuple(k for k, row in enumerate(ours.rows()) if row not in space)}


def _functions(G: Divisor, basis: Any) -> list[Function]:
    if isinstance(basis, (str, bytes, dict)) or not isinstance(basis, Iterable):
        raise TypeError(f"basis must be a list of functions, not {excerpt(basis)}")
    curve = G.curve()
    return [from_sage(curve, f) if isinstance(f, FunctionFieldElement) else curve.function_field()(f) for f in basis]


def cross_check(G: Any, timeout: Any = 60, basis: Iterable[Any] | None = None) -> CrossCheck | CurveCheck:
    """Compare the genus, the dimension of `L(G)` and its span with those from Sage's function fields.

    For a whole curve, compare the genus, some sums in the Jacobian and, over a finite field, the L-polynomial.

    INPUT:

    - ``G`` -- a divisor or a place; or a curve, its function field or its Jacobian
    - ``timeout`` -- the seconds that Sage gets. It works in a child process, since it can hang or abort
    - ``basis`` -- functions to check in place of ``G.basis_function_space()``

    OUTPUT: a report, whose ``outcome`` is ``"agree"``, ``"disagree"`` or ``"no answer"``.
    It is true only for agreement.

    EXAMPLES::

        sage: from sage_hn import PlaneCurve, cross_check
        sage: P, Q = PlaneCurve("y^2 = x^5 + x^2", GF(5)).places_at((0, 0))
        sage: cross_check(4*P - Q)
        Sage agrees on L(G)
          curve:     -x^5 - x^2 + y^2 = 0 over Finite Field of size 5
          G:         4*Place (0 : 0 : 1)[0] - Place (0 : 0 : 1)[1]
          genus:     same (1 here, 1 in Sage)
          dimension: same (3 here, 3 in Sage)
          span:      same
        sage: cross_check(P.curve())
        Sage agrees on the curve
          curve:        -x^5 - x^2 + y^2 = 0 over Finite Field of size 5
          genus:        same (1 here, 1 in Sage)
          Jacobian:     same (4 of 4 equations)
          L-polynomial: same ((1, 0, 5) here, (1, 0, 5) in Sage)
    """
    if not isinstance(G, (Divisor, Place, PlaneCurve, FunctionField, Jacobian)):
        raise TypeError(f"{excerpt(G)} is not a divisor or place of sage_hn, nor a curve; from_sage converts Sage's")
    if isinstance(timeout, (str, bytes)) or not hasattr(timeout, "__float__"):
        raise TypeError(f"timeout must be a number of seconds, not {excerpt(timeout)}")
    if not float(timeout) > 0:
        raise ValueError(f"timeout must be positive, not {timeout}")
    if not isinstance(G, (Divisor, Place)):
        if basis is not None:
            raise TypeError("a basis goes with a divisor, not with a whole curve")
        return check_curve(G._curve, float(timeout))
    divisor = G.divisor() if isinstance(G, Place) else G
    functions = divisor.basis_function_space() if basis is None else _functions(divisor, basis)
    answers, reason = run_in_child(lambda: _sage_answers(divisor, functions), float(timeout))
    found = {name: value for answer in answers for name, value in answer.items()}
    return CrossCheck(divisor, int(divisor.curve().genus()), len(functions), **found, reason=reason)
