"""Comparing the group law and the L-polynomial with Sage's."""

from collections.abc import Iterator
from typing import Any

from sage.all import seed

from sage_hn.crosscheck.child import run_in_child
from sage_hn.crosscheck.report import CurveCheck
from sage_hn.curves.bridge import to_sage
from sage_hn.curves.divisors import Divisor
from sage_hn.curves.plane_curve import PlaneCurve

#: Each says that the sum of two of a, b, a + b, 2a and -b is a third. The last is mostly false.
EQUATIONS = ((0, 1, 2), (0, 0, 3), (2, 4, 0), (0, 4, 2))


def sage_genus(field: Any) -> int:
    try:
        return int(field.genus())
    except NotImplementedError:
        # Sage 9.5 fails over number fields, though it has the different that Hurwitz's formula needs.
        return int(field.different().degree() // 2 - field.degree() + 1)


def _sage_equalities(field: Any, divisors: list[Any], base: Any) -> tuple[bool, ...]:
    """In Sage's Jacobian, which needs a rational place and is not in Sage 9.5. Otherwise by its dimensions."""
    if base is None or not hasattr(field, "jacobian"):
        return tuple(bool((divisors[i] + divisors[j] - divisors[k]).dimension()) for i, j, k in EQUATIONS)
    points = list(map(field.jacobian("hess", base).group().point, divisors))
    return tuple(bool(points[i] + points[j] == points[k]) for i, j, k in EQUATIONS)


def _sage_answers(curve: PlaneCurve, divisors: list[Divisor]) -> Iterator[dict[str, Any]]:
    field, place = to_sage(curve), curve._places([curve.jacobian()._group.base])[0]
    yield {"sage_genus": sage_genus(field)}
    base = to_sage(curve, curve.genus() * place) if place.degree() == 1 and curve.genus() else None
    yield {"sage_equalities": _sage_equalities(field, to_sage(curve, divisors), base)}
    if curve.base_ring().is_finite():
        yield {"sage_L": tuple(map(int, field.L_polynomial().list()))}


def check_curve(curve: PlaneCurve, timeout: float) -> CurveCheck:
    jacobian, is_finite = curve.jacobian(), curve.base_ring().is_finite()
    with seed(0):
        a, b = (jacobian.random_element() for _ in "ab") if is_finite else (jacobian.an_element() * n for n in (1, 2))
    classes: list[Any] = [a, b, a + b, 2 * a, -b]
    equalities = tuple(classes[i] + classes[j] == classes[k] for i, j, k in EQUATIONS)
    coefficients = tuple(map(int, curve.L_polynomial().list())) if is_finite else None
    divisors = [element.divisor() for element in classes]
    answers, reason = run_in_child(lambda: _sage_answers(curve, divisors), timeout)
    found = {name: value for answer in answers for name, value in answer.items()}
    return CurveCheck(curve, int(curve.genus()), equalities, coefficients, **found, reason=reason)
