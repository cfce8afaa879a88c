"""Lines, conics and equations y² + h(x) y = f(x), from the spaces that embed a curve as one."""

from typing import TYPE_CHECKING, Any

from sage.all import Conic, EllipticCurve, HyperellipticCurve, PolynomialRing

from sage_hn.curves.curve_maps import CurveMap, plane_map, quotient_of
from sage_hn.curves.functions import Function
from sage_hn.curves.places import Place
from sage_hn.engine.algebra.polynomials import Polynomial
from sage_hn.engine.arithmetic.canonical import is_hyperelliptic
from sage_hn.engine.arithmetic.draws import rational_place
from sage_hn.engine.maps.subfields import subfield_models
from sage_hn.engine.maps.substitution import Pair, is_constant, lowest, relation

if TYPE_CHECKING:
    from sage_hn.curves.plane_curve import PlaneCurve


def onto_model(curve: "PlaneCurve", pair: Pair, equation: Polynomial) -> CurveMap:
    return plane_map(curve._plane_curve(equation), *(curve.function_field()._quotient(*f) for f in pair))


def _image(u: Function, v: Function, bidegree: tuple[int, int]) -> tuple[Pair, Polynomial]:
    model = u._model
    pair = lowest(model, quotient_of(u)), lowest(model, quotient_of(v))
    equation = relation(model, pair, bidegree)
    assert equation is not None
    return pair, equation


def to_line_or_conic(curve: "PlaneCurve") -> CurveMap:
    """An isomorphism from a curve of genus zero. The line is y = 0."""
    canonical = curve.canonical_divisor()
    if (place := rational_place(curve._model)) is not None:
        divisor = curve.divisor_group()._divisor({place: 1})
    elif curve.degree() % 2:
        divisor = curve.divisor_group()._divisor(curve._model.line_at_infinity) + curve.degree() // 2 * canonical
    else:
        a, b, c = (-canonical).basis_function_space()
        to_conic = onto_model(curve, *_image(b / a, c / a, (2, 2)))
        conic = to_conic.codomain()
        has_point, point = Conic(conic.defining_polynomial()).has_rational_point(point=True)
        if not has_point:
            return to_conic
        divisor = to_conic.pullback(conic.place(tuple(point)))
    a, b = divisor.basis_function_space()
    pair = lowest(curve._model, quotient_of(b / a)), quotient_of(curve.function_field().zero())
    return onto_model(curve, pair, Polynomial.term(curve._model.F, 0, 1))


def _double_cover(curve: "PlaneCurve") -> Function:
    """A function of degree two. The quotients of holomorphic differentials generate the subfield of index two."""
    model = curve._model
    if not is_hyperelliptic(model):
        raise ValueError("the curve is not hyperelliptic, and so has no equation y^2 + h(x) y = f(x)")
    for function in curve.function_field().gens():
        if function.degree() == 2:
            return function
    canonical = curve.divisor_group().zero().basis_differential_space()[0].divisor()
    below = onto_model(curve, *next(filter(None, subfield_models(model, canonical._functions(), canonical._cycle, 2))))
    to_line = to_line_or_conic(below.codomain())
    if to_line.codomain().degree() > 1:
        raise ValueError(
            "the curve covers twice a conic without a rational point, and so has no equation y^2 + h(x) y = f(x) over "
            f"its field; the conic is {to_line.codomain()._written(False)}"
        )
    return below.pullback(to_line._plane_functions[0])


def _coefficients(equation: Polynomial) -> tuple[Any, Any]:
    """f and h."""
    F, rows = equation.F, equation.dense()
    constant, h, square = (PolynomialRing(F.field, "x")(F.box(row)) for row in rows)
    return -constant * ~square[0], h * ~square[0]


def weierstrass_form(curve: "PlaneCurve", place: Place | None) -> tuple[Any, CurveMap]:
    """Sage's curve, and the isomorphism onto it. The place, if one is given, goes to infinity."""
    genus, field = int(curve.genus()), curve.base_ring()
    if genus == 1:
        if place is None:
            if (key := rational_place(curve._model)) is None:
                raise ValueError("no rational place of the curve is known; pass one, such as C.place((a, b))")
            place = curve.place_set()._place(key)
        x, y = (place.weierstrass_functions(3)[n] for n in (2, 3))
    else:
        x = _double_cover(curve)
        if place is not None and x.valuation(place) >= 0:
            x = ~(x - x.evaluate(place))
        poles = x.divisor_of_poles()
        space = (genus + 1) * poles - (poles.support()[0] if poles.list()[0][1] == 2 else 0)
        # Any function there that is not a polynomial in x will do.
        nonconstant = (f for f in reversed(space.basis_function_space()) if not is_constant(quotient_of(f)))
        y = next(
            f for f in nonconstant if relation(curve._model, (quotient_of(x), quotient_of(f)), (genus + 1, 1)) is None
        )
    f, h = _coefficients(_image(x, y, (2 * genus + 2, 2))[1])
    if genus == 1:
        model = EllipticCurve(field, [h[1], f[2], h[0], f[1], f[0]])
    else:
        if field.characteristic() != 2:
            f, h, y = f + h**2 / 4, 0 * h, y + sum(c / 2 * x**i for i, c in enumerate(h))
        model = HyperellipticCurve(f, h, check_squarefree=False)
    return model, plane_map(type(curve)(model), x, y)
