"""Curves from several equations, and places from ideals."""

import pytest
from sage.all import GF, QQ, AffineSpace, Curve, FunctionField, PolynomialRing, ProjectiveSpace, dumps, latex, loads

from sage_hn import PlaneCurve, catalog
from tests.small_curves import small_curve


def tower(q, level):
    return [f"x{i + 1}^{q} + x{i + 1} = x{i}^{q}/(x{i}^{q - 1} + 1)" for i in range(1, level)]


# Saved places and functions rest on these choices.
@pytest.mark.parametrize(
    ("equations", "field", "x", "y", "model"),
    [
        (["y = x^2", "z = x^3"], QQ, "x", "z", "y - x^3"),
        (["y^2 = x^3 + 1", "z = x^2"], QQ, "x", "y", "y^2 - x^3 - 1"),
        (["x = 2", "z^2 = y^3 + 1"], GF(5), "y", "z", "y^2 - x^3 - 1"),
        (["y^2 = x", "z^2 = x + 1"], QQ, "x", "y + z", "(y^2 - 2 x - 1)^2 - 4 x (x + 1)"),
        (["y^2 + y = x", "z^2 + z = x^3"], GF(2), "x", "x*y + z", None),
        (["y^2 = x", "z^2 + z = y^3"], GF(2), "x", "z", "y^4 + y^2 + x^3"),
        (["x0 x2 = x1^2", "x1 x3 = x2^2", "x0 x3 = x1 x2"], QQ, "x0", "x2", "x - y^3"),
        (["(x + 1) y^2 + y = a x", "y z^2 + (x + a) z = y^3 + 1"], GF(9, "a"), "x", "z", None),
        (["x3", "x0^3 + x1^3 + x2^3"], GF(7), "x0", "x1", "x^3 + y^3 + 1"),
    ],
)
def test_the_choice_of_the_model(equations, field, x, y, model):
    C = PlaneCurve(equations, field)
    projection = C._ambient.projection
    assert (str(projection.x), str(projection.y)) == (x, y) and (model is None or PlaneCurve(model, field) == C)
    assert all(g(*C.coordinate_functions()) == 0 for g in C._ambient.system.equations)
    # A redundant equation takes the curve through the other algorithm.
    first, *_ = given = C._ambient.system.equations
    assert PlaneCurve([*given, first * first.parent().gen()]) == C


@pytest.mark.parametrize(("q", "level"), [(2, 3), (2, 4), (3, 3), (4, 2)])
def test_the_garcia_stichtenoth_tower(q, level):
    C = PlaneCurve(tower(q, level), GF(q * q, "a"))
    assert PlaneCurve(catalog.garcia_stichtenoth(q, level)) == C
    assert C.genus() == (q ** (level // 2) - 1) * (q ** ((level + 1) // 2) - 1)
    functions = C.coordinate_functions()
    for a, b in zip(functions, functions[1:]):
        assert (b**q + b) * (a ** (q - 1) + 1) == a**q


def test_all_ways_to_give_a_curve_agree():
    field = GF(7)
    R = PolynomialRing(field, "x,y,z")
    x, y, z = R.gens()
    equations = [y**2 - x**3 - 1, x * z**2 - y - 1]
    K = FunctionField(field, "x")
    L = K.extension(PolynomialRing(K, "y").gen() ** 2 - K.gen() ** 3 - 1, "y")
    M = L.extension(PolynomialRing(L, "z").gen() ** 2 - (L.gen() + 1) / K.gen(), "z")
    C = PlaneCurve(M)
    with pytest.warns(UserWarning, match="several components"):
        others = [PlaneCurve(f, field) for f in (equations, R.ideal(equations), AffineSpace(R).subscheme(equations))]
        others.append(PlaneCurve(["y^2 = x^3 + 1", "z^2 = (y + 1)/x"], field))
    assert all(D == C and repr(D) == repr(C) for D in [*others, loads(dumps(others[0])), PlaneCurve(C)])
    F = C.function_field()
    assert F(M.gen() / L.gen()) == F(z / y) == F("z/y") == F(z, y) and F(L.gen()) == C.coordinate_functions()[1]
    assert C.base_extend(GF(49)).coordinate_functions()[1].divisor_of_poles().degree() == 6
    line = PlaneCurve(K)
    assert (line.genus(), len(line.places()), line.coordinate_functions()[0].zeros()) == (0, 8, [line.place((0,))])


@pytest.mark.parametrize("field", [GF(3), GF(4, "a")])
def test_places_are_the_points_of_a_smooth_curve(field):
    space = ProjectiveSpace(field, 3, "x")
    a, b, c, d = space.gens()
    X = Curve([a * b - c * d, a**3 + b**3 + c**3 + a * d**2 + b * c * d + d**3 + a * a * c], space)
    assert X.is_smooth()
    C = PlaneCurve(X)
    assert C.genus() == 4 and sorted(C.place(point) for point in X.rational_points()) == C.places()
    assert {f"Place {point}" for point in X.rational_points()} == set(map(repr, C.places()))
    for P in C.places(2) + C.places(3)[:4]:
        assert C.place(P._written(False)[0]) == P == loads(dumps(P)) and latex(P)
    assert C.divisor([a]).degree() == 6 and C.divisor([a]) - C.divisor([b]) == C.function_field()("x0/x1").divisor()
    with pytest.raises(ValueError, match="one degree"):
        C.function_field()("x0")
    with pytest.raises(ValueError, match="not on the curve"):
        C.place((1, 1, 0, 0))


def test_branches_at_a_point_in_space():
    C = PlaneCurve(["y^2 = x^2 + x^3", "z = x + y"], GF(5))
    assert [repr(P) for P in C.places_at((0, 0, 0))] == ["Place (0 : 0 : 0 : 1)[0]", "Place (0 : 0 : 0 : 1)[1]"]
    # Here y has a pole where the model is affine.
    D = PlaneCurve(["x y = 1", "z^2 = x^3 + x + 1"], GF(5))
    assert sorted(map(repr, D.places_at_infinity())) == [
        "Place (0 : 0 : 1 : 0)",
        "Place (0 : 1 : 0 : 0)[0]",
        "Place (0 : 1 : 0 : 0)[1]",
    ]
    assert len(D.places_at("(0 : 1 : 0 : 0)")) == 2


@pytest.mark.parametrize(
    ("equations", "message"),
    [
        (["x + y + z + 1"], "dimension 2"),
        (["x0 x1 = x2 x3", "x4"], "dimension 2"),
        (["x", "y", "z - 1"], "finitely many points"),
        (["x", "x + 1", "y z"], "no common zero"),
        (["y^2 = x^2 + 2 x + 1", "z = x"], "2 components"),
        (["y^2 = x", "z^2 = x"], "2 components"),
        (["x0 x1", "x2^2 = x3^2 + x0^2 + x1^2"], "2 components"),
        (["y^2 + x^2", "z = x + 1"], "not absolutely irreducible"),
        (["x^2 + 1", "z^2 = y^3 + 1"], "not absolutely irreducible"),
        ([], "empty"),
    ],
)
@pytest.mark.parametrize("field", [QQ, GF(7)])
def test_what_is_no_curve(equations, message, field):
    with pytest.raises(ValueError, match=message):
        PlaneCurve(equations, field)


@pytest.mark.parametrize("p", [2**31 - 1, 2**61 - 1])
def test_a_prime_beyond_singular(p):
    field = GF(p)
    C = PlaneCurve(["y^2 = x^3 + 1", "z^2 = (x + 5)/(x + 6)"], field)
    assert C.genus() == 3 and C.function_field()("(x + 6) z^2 - x") == 5
    assert PlaneCurve(["x0^2 + x1^2 = x2^2 + x3^2", "x0 x1 + x2^2 = 3 x2 x3"], field).genus() == 1


@pytest.mark.parametrize("seed", range(3))
def test_a_curve_embedded_in_space(seed):
    C = small_curve(seed)
    R = PolynomialRing(C.base_ring(), "s,x,t,y")
    s, x, t, y = R.gens()
    D = PlaneCurve([C.defining_polynomial()(x, y, 1), s - x * y - y, t - x * x - y])
    assert D.genus() == C.genus() and C.is_isomorphic(D)
    u, v = C.function_field().gens()
    f = C.map_to(D, [u * v + v, u, u * u + v, v])
    assert f.degree() == 1 and f.functions() == (u * v + v, u, u * u + v, v)


@pytest.mark.parametrize(
    "equation", ["y^2 + y = x^5", "Y^2 Z^3 + Y Z^4 = X^5", "x^2 + x y + y^2 + x^3 y + x y^3 + y^4"]
)
def test_places_read_back_as_they_print(equation):
    C = PlaneCurve(equation, GF(2))
    for P in [P for degree in range(1, 6) for P in C.places(degree)]:
        centre, number = P._written(False)
        assert C.places_at(centre)[int(number or 0)] == P


def test_the_divisor_of_an_ideal():
    R = PolynomialRing(QQ, "x,y")
    x, y = R.gens()
    C = PlaneCurve(y**2 - x**3 - 1)
    P, Q = R.ideal(x - 1, y**2 - 2), R.ideal(x, y - 1)
    assert C.divisor(P**2 * Q**3) == 2 * C.place(P) + 3 * C.place(Q) and not C.divisor(R.ideal(x, y))
    assert C.divisor(["x z"]) == C.intersection_divisor("x z")
    for ideal, message in [
        (R.ideal(x), "2 places"),
        (R.ideal(x, y), "no zero"),
        (R.ideal(y**2 - x**3 - 1), "whole curve"),
    ]:
        with pytest.raises(ValueError, match=message):
            C.place(ideal)


@pytest.mark.parametrize(
    ("family", "arguments", "genus", "places"),
    [
        (catalog.generalized_giulietti_korchmaros, (2, 3), 10, 225),
        (catalog.generalized_giulietti_korchmaros, (2, 5), 46, 3969),
        (catalog.ree, (3,), 15, 28),
        (catalog.skabelund, (2,), 1, 25),
        pytest.param(catalog.skabelund, (8,), 196, 29185, marks=pytest.mark.long),
    ],
)
def test_the_curves_of_the_catalog(family, arguments, genus, places):
    C = PlaneCurve(family(*arguments))
    assert (C.genus(), C.number_of_rational_places()) == (genus, places)
    assert not any(map(C.function_field(), family(*arguments)))


@pytest.mark.parametrize("equations", ["y^2 = x^3 + 1", "X^3 + Y^3 + Z^3", "y^2 = x, z^2 = x + 1"])
def test_the_unit_ideal_cuts_nothing(equations):
    C = PlaneCurve(equations, QQ)
    assert all(C.divisor(ideal) == 0 for ideal in ["(1)", "<2>", ["1"]])
    with pytest.raises(ValueError, match="no zero"):
        C.place("(1)")
    with pytest.raises(ValueError, match="whole curve"):
        C.divisor("(0)")


@pytest.mark.parametrize(
    "text",
    [
        "y^2 = x^3 + 1, z^2 = x",
        "y^2 - x^3 - 1; z^2 - x;",
        b"y^2 = x^3 + 1\r\nz^2 = x\r\n",
        "y^2 = x^3\n  + 1\nz^2 =\n  x",
        "y^2 = x^3 + 1\n-z^2 = -x",
        "> I := [(y^2 - x^3) - 1,\n>   z^2 - x]; // one, two",
        "{y^2 == x^3 + 1, z^2 == x}",
        "y^2 = x^3 + 1\uff0cz^2 \uff1d x",
        "$y^2 = x^3 + 1$, $z^2 = x$.",
        r"\begin{align} y^2 &= x^3 + 1 \\ z^2 &= x \end{align}",
    ],
)
def test_several_equations_in_one_text(text):
    x, y, z = PolynomialRing(QQ, "x,y,z").gens()
    assert PlaneCurve(text, QQ)._ambient.system.equations in ([y**2 - x**3 - 1, sign * (z**2 - x)] for sign in (1, -1))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("x^3 y + y^3\nz + z^3 x", "write a comma"),
        ("y^2 = x\n- z^2\n+ z = x", "homogeneous|found '='"),
        ("y^2 = x^3 + 1,000 x", "found ','"),
        ("y^2 = x,, z = x", "no formula"),
        ("ideal I = y2-x3, z2-x3;", "keep only its generators"),
        ("I = ideal(y^2 - x^3, z^2 - x)", "keep only its generators"),
    ],
)
def test_a_text_is_not_cut_where_it_is_ambiguous(text, cause):
    with pytest.raises(ValueError, match=cause):
        PlaneCurve(text, QQ)
