"""Each method of Sage's function fields, curves and AG codes gives Sage's value here, or is listed in the manual."""

import re
from functools import cache
from itertools import combinations
from pathlib import Path
from types import SimpleNamespace

import pytest
from sage.all import GF, QQ, ZZ, Curve, PolynomialRing, codes, matrix
from sage.rings.polynomial.multi_polynomial import MPolynomial
from sage.schemes.curves.closed_point import CurveClosedPoint
from sage.schemes.curves.curve import Curve_generic
from sage.schemes.generic.morphism import SchemeMorphism_point
from sage.version import version

import sage_hn
from sage_hn import PlaneCurve
from sage_hn.curves.differentials import Differential
from sage_hn.curves.divisors import Divisor
from sage_hn.curves.function_field import FunctionField
from sage_hn.curves.functions import Function
from sage_hn.curves.places import Place
from sage_hn.singularities.point import Point

MODULES = ("sage.rings.function_field", "sage.schemes.curves", "sage.coding.ag_code")
MANUAL = (Path(__file__).parents[1] / "docs" / "translating.rst").read_text()

# A quartic of genus 2, with a node.
k = GF(5)
X, Y, Z = PolynomialRing(k, "x,y,z").gens()
FORM = (Y**2 - X**2) * Z**2 + X**4 + 2 * X**3 * Z + Y**3 * Z
AFFINE = PolynomialRing(k, "x,y")(FORM(z=1))
C = PlaneCurve(AFFINE)
NODAL = {"affine": QQ["x,y"]("y^2 - x^3 - x^2"), "projective": QQ["x,y,z"]("y^2*z - x^3 - x^2*z")}


def side(field, affine, projective, carry, code_types):
    """The same objects, in Sage or here."""
    x, y = C.function_field().gens()
    places, (u, v) = C.places(), AFFINE.parent().gens()
    f, g, P, Q = carry([(x * y + 1) / (y**2 - 2 * x**2), x + y, C.places_finite()[-1], C.places(2)[0]])
    D, G = carry([places[1:], 3 * places[0]])
    found = {
        "field": field,
        "function": f,
        "place": Q,
        "divisor": P.divisor(4) - Q.divisor(),
        "differential": f * g.differential(),
        "differentials": field.space_of_differentials(),
        "divisor_group": field.divisor_group(),
        "place_set": field.place_set(),
        "valuation_ring": P.valuation_ring(),
        "completion": field.completion(P, prec=6),
        "affine": affine,
        "projective": projective,
        "affine_point": affine(0, 0),
        "projective_point": projective(0, 0, 1),
        "affine_closed_point": affine(0, 0).closed_point(),
        "projective_closed_point": projective(0, 0, 1).closed_point(),
        "evaluation_code": code_types.EvaluationAGCode(D, G),
        "differential_code": code_types.DifferentialAGCode(D, G),
    }
    if hasattr(field, "extension_constant_field"):
        found["extension"] = field.extension_constant_field(GF(25))
    if hasattr(field, "jacobian"):
        jacobian = field.jacobian(model="hess", base_div=P.divisor(2))
        found |= {"jacobian": jacobian, "group": jacobian.group(), "point": jacobian.group().point(Q - P - P)}
    curve = type(C) if code_types is sage_hn else Curve
    lines = {"affine": curve(v - 2 * u), "projective": curve(Y - 2 * X)}
    return SimpleNamespace(objects=found, f=f, g=g, P=P, Q=Q, G=G, D=D, lines=lines, curve=curve, **found)


@cache
def sides():
    affine = Curve(AFFINE)
    field = affine.function_field()
    theirs = side(field, affine, Curve(FORM), lambda obj: C.to_sage(obj, field), codes)
    return theirs, side(C.function_field(), C, PlaneCurve(FORM), lambda obj: obj, sage_hn)


def methods(obj, modules):
    kinds = [kind for kind in type(obj).__mro__ if kind.__module__.startswith(modules)]
    return {
        name
        for kind in kinds
        for name in vars(kind)
        if name[0] != "_" and name != "Element" and callable(getattr(obj, name, None))
    }


def plain(value):
    """What must be equal on the two sides. A list counts without its order, and an equation up to a scalar."""
    if isinstance(value, (Place, Divisor, Function, Differential, FunctionField)):
        return C.to_sage(value, sides()[0].field)
    if isinstance(value, CurveClosedPoint):
        return plain(value.rational_point())
    if isinstance(value, (Point, SchemeMorphism_point)):
        return [*value, 1][:3]
    if isinstance(value, (PlaneCurve, Curve_generic)):
        form = value.defining_polynomial()
        return {tuple(e): c for e, c in plain(form if form.parent().ngens() == 3 else form.homogenize()).dict().items()}
    if isinstance(value, MPolynomial):
        return value / value.lc()
    if isinstance(value, dict):
        return plain(list(value.items()))
    if isinstance(value, (list, tuple)):
        return sorted(map(plain, value), key=repr)
    return value


def finite(points):
    return [point for point in points if not isinstance(point, Point) or point[2]]


def basis(s, elements):
    dx = s.field(s.field.base_field().gen()).differential()
    return plain_span([w / dx if hasattr(w, "residue") else w for w in elements])


def plain_span(functions):
    """The echelon form of their series at one place, which is too long for a nonzero member to vanish."""
    P = C.places()[0]
    ours = [f if isinstance(f, Function) else C.from_sage(f) for f in functions]
    return matrix(k, [[f.expansion(P, 12)[n] for n in range(-12, 12)] for f in ours]).echelon_form()


def space(s, triple):
    V, from_V, to_V = triple
    assert all(to_V(from_V(v)) == v for v in V.basis())
    return basis(s, map(from_V, V.basis()))


def model(s, triple):
    field, from_model, to_model = triple
    return [str(field.polynomial().list()).replace("_", ""), from_model(field.gen()), from_model(to_model(s.f))]


def residues(s, triple):
    field, lift, evaluate = triple
    return field.order(), evaluate(s.g).minpoly(), evaluate(lift(field.gen())) == field.gen()


def expands(s, completion, place):
    """A series is in the side's own uniformizer, and so is compared with its definition."""
    t, series = s.field(place.local_uniformizer()), completion(s.f)
    start = sum(series[n] * t**n for n in range(series.valuation(), 4))
    return series.prec() - series.valuation(), (s.f - start).valuation(place) >= 4


def on_curve(s, series):
    x, y = (PolynomialRing(k, "t")([part[n] for n in range(8)]) for part in series)
    return x[0], y[0], AFFINE(x, y).valuation() >= 8, bool(x[1] or y[1])


def class_of(point):
    divisor = point.divisor()
    return str(C.jacobian()(divisor if isinstance(divisor, Divisor) else C.from_sage(divisor)))


def parametrizes(curve):
    """The degrees of y/x and y^2/x^2 - x on the nodal cubic, as functions of the parameter."""
    found = curve.rational_parameterization()
    if isinstance(curve, PlaneCurve):
        x, y = map(found.pullback, curve.function_field().gens())
        return (y / x).degree(), y**2 / x**2 - x == 1
    x, y, z = [*found.defining_polynomials(), 1][:3]
    return max((y / x).numerator().degree(), (y / x).denominator().degree()), y**2 / x**2 - x / z == 1


def curve_calls(kind):
    origin, smooth = [(0, 0), tuple(C.places_finite()[-1].center()[:2])]
    if kind == "projective":
        origin, smooth = (*origin, 1), (*smooth, 1)
    fraction = X / (Y + Z) if kind == "projective" else AFFINE.parent()(X) / AFFINE.parent()(Y + 1)

    def at(s):
        return getattr(s, kind)

    seen = finite if kind == "affine" else list
    return {
        "affine_patch": lambda m, s: [m(i) for i in range(3)],
        "change_ring": lambda m, s: m(GF(25)),
        "closed_points": lambda m, s: (seen(m()), len(seen(m(2)))),
        "coordinate_functions": lambda m, s: [[n, P.degree()] for P, n in (m()[0] / m()[1]).divisor().list()],
        "defining_polynomial": lambda m, s: m(affine=True) if kind == "affine" and at(s) is C else m(),
        "divisor": lambda m, s: [term[isinstance(term[0], Place)] for term in list_of(m([(3, at(s)(smooth))]))],
        "divisor_group": lambda m, s: m(ZZ).base_ring() if isinstance(at(s), Curve_generic) else m().base_ring(),
        "function": lambda m, s: [[n, P.degree()] for P, n in m(fraction).divisor().list()],
        "function_field": lambda m, s: m().genus(),
        "intersection_points": lambda m, s: (seen(m(s.lines[kind])), len(seen(m(s.lines[kind], F=GF(25))))),
        "intersects_at": lambda m, s: [m(s.lines[kind], origin), m(s.lines[kind], smooth)],
        "is_ordinary_singularity": lambda m, s: m(getattr(s, kind)(origin)),
        "is_singular": lambda m, s: [m(), not m(smooth)],
        "is_transverse": lambda m, s: [m(s.lines[kind], P) for P in finite(at(s).intersection_points(s.lines[kind]))],
        "jacobian": lambda m, s: m(model="hess").group().order(),
        # Sage's counts the node as one point, and ours its two places.
        "L_polynomial": lambda m, s: m() * (1 - m().parent().gen()) if s.curve is PlaneCurve else m(),
        "multiplicity": lambda m, s: m(origin) * 10 + m(smooth),
        "number_of_rational_points": lambda m, s: m(3),
        "parametric_representation": lambda m, s: on_curve(s, m(s.P)),
        "place_to_closed_point": lambda m, s: m(at(s)(smooth).place()),
        "places": lambda m, s: len(m(2)),
        "places_on": lambda m, s: len(m(at(s)(origin).closed_point())),
        "plot": lambda m, s: type(s.curve(at(s).defining_polynomial().change_ring(ZZ).change_ring(QQ)).plot()),
        "projective_closure": lambda m, s: [m(i) for i in range(3)],
        "pull_from_function_field": lambda m, s: at(s).function(m(g := at(s).function(fraction))) == g,
        # Sage draws points only on elliptic and hyperelliptic curves.
        "random_element": lambda m, s: s.curve is Curve or m() in at(s).rational_points(),
        "random_point": lambda m, s: s.curve is Curve or m() in at(s).rational_points(),
        "rational_parameterization": lambda m, s: parametrizes(s.curve(NODAL[kind])),
        "rational_points": lambda m, s: seen(m()),
        "rational_points_iterator": lambda m, s: list(m()),
        "riemann_roch_basis": lambda m, s: len(
            m([(5, smooth)]) if s.curve is PlaneCurve else s.P.divisor(5).basis_function_space()
        ),
        "singular_points": lambda m, s: seen(m(GF(25))),
        "singular_subscheme": lambda m, s: m().rational_points(),
        "tangent_line": lambda m, s: m(at(s)(smooth)),
        "tangents": lambda m, s: (m(origin), m(origin, factor=False), m(smooth)),
    }


def list_of(divisor):
    return divisor.list() if isinstance(divisor, Divisor) else list(divisor)


def point_calls(kind):
    return {
        "is_transverse": lambda m, s: m(s.lines[kind]),
        "place": lambda m, s: m() in m.__self__.places(),
        "places": lambda m, s: m() if kind == "affine" else len(m()),
    }


#: How to call a method, where the call without arguments will not do.
CALLS = {
    "field": {
        "basis_of_differentials_of_first_kind": lambda m, s: basis(s, m()),
        "basis_of_holomorphic_differentials": lambda m, s: basis(s, m()),
        "change_variable_name": lambda m, s: model(s, m(("v", "u"))),
        "completion": lambda m, s: expands(s, m(s.P, "t", 7), s.P),
        "divisor_group": lambda m, s: m()(s.G),
        "exact_constant_field": lambda m, s: (m()[0].order(), m()[1](m()[0](3))),
        "extension_constant_field": lambda m, s: m(GF(25)).top().constant_base_field(),
        "free_module": lambda m, s: (m()[0], m()[2](s.f), m()[1](m()[2](s.g))),
        "get_place": lambda m, s: m(2) in s.field.places(2),
        "higher_derivation": lambda m, s: m()(s.g, 6),
        "hilbert_symbol": lambda m, s: str([m(s.f, s.g * c, P) for c in (1, 2) for P in s.D + [s.Q]]),
        "jacobian": lambda m, s: m(model="hess", base_div=s.P.divisor(2)).group().order(),
        "monic_integral_model": lambda m, s: model(s, m(("v", "u"))),
        "ngens": lambda m, s: m() - isinstance(s.field, FunctionField),
        "place_set": lambda m, s: s.P in m(),
        "places_above": lambda m, s: [m(P.place_below()) for P in s.D],
        "random_element": lambda m, s: any(m().differential() for _ in range(9)),
        "residue_field": lambda m, s: residues(s, m(s.Q, "b")),
        "separable_model": lambda m, s: model(s, m(("v", "u"))),
        "simple_model": lambda m, s: model(s, m("v")),
        "some_elements": lambda m, s: all(f in s.field for f in m()),
        "space_of_differentials": lambda m, s: m()(s.f),
        "space_of_differentials_of_first_kind": lambda m, s: space(s, m()),
        "space_of_holomorphic_differentials": lambda m, s: space(s, m()),
        "weierstrass_places": lambda m, s: list(m()),
    },
    "function": {
        "degree": lambda m, s: m() if isinstance(s.f, Function) else s.f.divisor_of_poles().degree(),
        "evaluate": lambda m, s: m(s.P),
        "higher_derivative": lambda m, s: (m(2), s.g.higher_derivative(5, s.field.gen())),
        "is_nth_power": lambda m, s: str([m(5), m(1), m(0), s.field(s.field.base_field().gen() ** 5).is_nth_power(-5)]),
        "nth_root": lambda m, s: (m(-1), s.field(s.field.base_field().gen() ** 5 + 1).nth_root(5)),
        "subs": lambda m, s: m(x=s.P.residue_field()[2](s.field.base_field().gen()), y=s.field.gen().evaluate(s.P)),
        "valuation": lambda m, s: str([m(P) for P in s.D]),
    },
    "place": {
        "local_uniformizer": lambda m, s: m().valuation(s.Q),
        "residue_field": lambda m, s: residues(s, m()),
        "valuation_ring": lambda m, s: m().place(),
    },
    "divisor": {
        "basis_differential_space": lambda m, s: basis(s, (-s.divisor).basis_differential_space() + m()),
        "basis_function_space": lambda m, s: basis(s, m()),
        "differential_space": lambda m, s: space(s, (-s.divisor).differential_space()),
        "function_space": lambda m, s: space(s, m()),
        "multiplicity": lambda m, s: m(s.Q),
        "place": lambda m, s: s.Q.divisor().place(),
        "valuation": lambda m, s: m(s.P),
    },
    "differential": {
        "residue": lambda m, s: [
            (m(P, trace=False) if isinstance(P, Place) else m(P)).minpoly() for P in s.f.poles() if P.degree() > 1
        ],
        "valuation": lambda m, s: str([m(P) for P in s.D]),
    },
    "differentials": {"basis": lambda m, s: list(m())},
    "valuation_ring": {"residue_field": lambda m, s: residues(s, m())},
    "extension": {
        "conorm_divisor": lambda m, s: [[P.degree(), n] for P, n in m(s.divisor).list()],
        "conorm_place": lambda m, s: [P.degree() for P in m(s.Q).support()],
        "defining_morphism": lambda m, s: m()(s.f).list(),
        "top": lambda m, s: m().polynomial(),
    },
    "jacobian": {
        "base_curve": lambda m, s: m().genus(),
        "curve": lambda m, s: m() in (None, C),
        "group": lambda m, s: m().order(),
    },
    "group": {
        "get_points": lambda m, s: [a == b for a, b in combinations(m(4), 2)],
        "parent": lambda m, s: m() is not None,
        "point": lambda m, s: class_of(m(s.Q - s.P - s.D[0])),
        "zero": lambda m, s: class_of(m()),
    },
    "point": {
        "addflip": lambda m, s: class_of(m(s.point)),
        "divisor": lambda m, s: (m().degree(), class_of(s.point)),
        "frobenius": lambda m, s: class_of(m()),
        "multiple": lambda m, s: class_of(m(3)),
    },
    "affine": curve_calls("affine"),
    "projective": curve_calls("projective"),
    "affine_point": point_calls("affine"),
    "projective_point": point_calls("projective"),
    "affine_closed_point": point_calls("affine"),
    "projective_closed_point": point_calls("projective") | {"affine": lambda m, s: m(2)},
    "evaluation_code": {
        "basis_functions": lambda m, s: basis(s, m()),
        "generator_matrix": lambda m, s: m().echelon_form(),
    },
    "differential_code": {
        "basis_differentials": lambda m, s: basis(s, m()),
        "generator_matrix": lambda m, s: m().echelon_form(),
    },
}


@cache
def names():
    theirs, ours = sides()
    found = [(kind, name) for kind, obj in theirs.objects.items() for name in sorted(methods(obj, MODULES))]
    return {
        (kind, name): name
        in {"is_finite", "generator_matrix", "parent", "zero", *methods(ours.objects[kind], ("sage_hn",))}
        for kind, name in found
    }


@pytest.mark.long
@pytest.mark.parametrize("kind", sorted({*CALLS, "completion", "divisor_group", "place_set"}))
def test_shared_methods_give_sages_values(kind):
    if not (shared := [name for (its_kind, name), is_shared in names().items() if is_shared and its_kind == kind]):
        pytest.skip("this Sage has no such object")
    for name in shared:
        call = CALLS.get(kind, {}).get(name, lambda method, _: method())
        theirs, ours = (plain(call(getattr(s.objects[kind], name), s)) for s in sides())
        assert ours == theirs, name


def test_most_are_shared_and_the_manual_lists_the_rest():
    listed = set(re.findall(r"\w+", " ".join(re.findall("``(.*?)``", MANUAL))))
    # Sage 9.5 has fewer methods to share.
    assert sum(names().values()) >= (160 if version.startswith("9.") else 200)
    assert not [pair for pair, is_shared in names().items() if not is_shared and pair[1] not in listed]
