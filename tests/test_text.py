"""Equations, points and fields as text, against the same objects built by Sage's arithmetic."""

import random
import re

import pytest
from sage.all import GF, QQ, RR, ZZ, CyclotomicField, NumberField, PolynomialRing, latex, polygen, set_random_seed

from sage_hn import PlaneCurve, limits
from sage_hn.reading.text import decode, parse_field, parse_point, parse_polynomial

F8 = GF(8, "a")
QUADRATIC = NumberField(polygen(QQ) ** 2 - 2, "a")
TOWER = QUADRATIC.extension(polygen(QUADRATIC) ** 2 - 3, "b")
FIELDS = [GF(2), GF(7), F8, GF(3**11, "a"), GF(2**61 - 1), QQ, QUADRATIC, TOWER, CyclotomicField(5)]
x, y = PolynomialRing(QQ, "x,y").gens()


@pytest.mark.parametrize(
    "text",
    [
        "y^2 = x^5 + 3x + 1",
        "y**2 == x**5 + 3*x + 1;",
        "y² − x⁵ − 3·x − 1",
        "𝑦² = 𝑥⁵ + 3\u00a0×\u00a0𝑥 + １.",
        r"$y^{2}=x^{5}+3\,x+1$",
        r"\[ y^2 = x\left(x^{2+2} + \frac{6}{2}\right) + 1, \]",
        "\\begin{align*}\ny^2 &= x^5 \\\\\n &+ 3 \\cdot x + 1\n\\end{align*}",
        "y2-x5-3x-1",
        "\ufeffy^2 =\r\n  x^5 +\r\n  3x + 1\r\n",
        "(y - 1)(y + 1) = [x^(2^2) + 3]x",
        "-x^5 + y y + -3*x - 2^3/8",
        "y^02 - x^5 - 010*x + 7x - 2*2^-1",
    ],
)
def test_notations_of_one_curve(text):
    f = parse_polynomial(text, QQ)
    assert f.parent() is x.parent() and f == y**2 - x**5 - 3 * x - 1


@pytest.mark.parametrize("newline", ["\n", "\r\n"])
@pytest.mark.parametrize(
    "text",
    [
        "F := y^2 - x^5 - 1234*x - 1/2;",
        "F := y^2 - x^5 - 1234*x - 1/2:",
        "> F := y^2 - x^5\n>   - 1234*x - 1/2; // the curve\n> ",
        "sage: f = y^2 - x^5 - \\\n....:     1234*x - 1/2  # 2 terms, $ and {",
        "y^2 - x^5 - 12\\\n34*x - 1/2",
        "> y2-x5-1\\ \n> 23\\\n4x-1/2",
        "$.2^2 - $.1^5 - 1234*$.1 - 1/2",
        "x[2]^2 - x[1]^5 - 1234*x[1] - 1//2",
        "julia> eq = x[2]^2 - x[1]^5 - 2468//2*x[1] - (3 - 2)//(2)",
        "poly g = y2-x5-1234x-1/2;",
        "// 1 curve\npoly g = y2-x5-2468/2x /* x^3 */ -1/2;",
        "y2-2/2x5-1234x-1/2 // from Singular",
        "# y^2 = x^3\nF(x,y) = y^2 - x^5 - 1234x - 1/2",
        "F(t, s) = s^2 - t^5 - 1234t - 1/2 = 0",
        "In[1]:= f[x_, y_] := y^2 - x^5 - 1234 x - 1/2",
        "C : y^2 = x^5 + 1234x + 1/2",
    ],
)
def test_statements_of_other_systems(text, newline):
    f = parse_polynomial(text.replace("\n", newline), QQ)
    assert f(x, y) == y**2 - x**5 - 1234 * x - QQ((1, 2))


def test_magmas_unnamed_variable_may_be_a_generator():
    assert parse_polynomial("$.2^2 + a*$.1^12", F8) == parse_polynomial("y^2 + a*x^12", F8)
    with pytest.warns(UserWarning, match="first coordinate"):
        parse_polynomial("$.2^2 + $.1^3", F8)


@pytest.mark.parametrize(
    ("field", "coefficient"), [(QQ, "{0}{0}{0}/{1}"), (CyclotomicField(5, "a"), "({0}/7*a^3 - 2*a^2 + a + {1})")]
)
def test_long_files_load_within_the_limits(field, coefficient):
    terms = [f"{coefficient.format(10**5 + n, 11)}*x^{n % 130}*y^{n // 130}" for n in range(13_000)]
    f = parse_polynomial(" + ".join(terms), field)
    assert f.number_of_terms() == 13_000 and f[129, 99] == field(coefficient.format(112_999, 11))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("1/2*x + y", x / 2 + y),
        ("x^1/2 + y", x / 2 + y),
        ("x/2/3*y", x * y / 6),
        ("x^23 + y", x**23 + y),
        ("x^2y^3", x**2 * y**3),
        ("3x2y13", 3 * x**2 * y**13),
        ("x²³y", x**23 * y),
        ("x^2(y + 1)", x**2 * (y + 1)),
        ("-2^2x*-y", 4 * x * y),
        (r"\frac{1}{2}x^2\frac{y}{3}", x**2 * y / 6),
        ("(2x - y/3 + 1)^7", (2 * x - y / 3 + 1) ** 7),
        ("(x + y)^0 + 0^3", x**0),
        ("y^2 - x^2001", y**2 - x**2001),
    ],
)
def test_precedence(text, expected):
    assert parse_polynomial(text, QQ) == expected


@pytest.mark.parametrize(
    ("text", "names", "terms"),
    [
        ("y - 1", "x y", {(0, 1): 1, (0, 0): -1}),
        ("x", "x y", {(1, 0): 1}),
        ("5", "x y", {(0, 0): 5}),
        ("v", "u v", {(0, 1): 1}),
        ("z", "x y z", {(0, 0, 1): 1}),
        ("3XZ^4 + Z^5", "X Y Z", {(1, 0, 4): 3, (0, 0, 5): 1}),
        ("z^2 + x^3", "x z", {(0, 2): 1, (3, 0): 1}),
        ("Y^2 + x", "x Y", {(0, 2): 1, (1, 0): 1}),
        ("w^2 + 2uv", "u v w", {(0, 0, 2): 1, (1, 1, 0): 2}),
        ("W^2 + 2XY", "X Y W", {(0, 0, 2): 1, (1, 1, 0): 2}),
        ("b + a^2", "a b", {(0, 1): 1, (2, 0): 1}),
        ("x2^2 + x1^3", "x1 x2", {(0, 2): 1, (3, 0): 1}),
        ("x0*x1 + x2*x2", "x0 x1 x2", {(1, 1, 0): 1, (0, 0, 2): 1}),
        ("y1^2 + x1", "x1 y1", {(0, 2): 1, (1, 0): 1}),
        ("X_{10}^2 + X_9X₀", "X_0 X_9 X_10", {(0, 0, 2): 1, (1, 1, 0): 1}),
    ],
)
def test_variables(text, names, terms):
    f = parse_polynomial(text, QQ)
    assert f.parent().variable_names() == tuple(names.split())
    assert {tuple(exponents): c for exponents, c in f.dict().items()} == terms


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a", "a^2x + y"),
        ("a", "a2x+y"),
        ("a", "x/a^5 + 3y + 2"),
        ("a", "a^-5*x + a^(7*10^12)*y"),
        ("e", "1e+1e^2x + y + e"),
        ("alpha", r"\alpha^2 x + y"),
        ("alpha", "α²x + y"),
        ("z3", "z3^2*x + y"),
        ("z3", "z_{3}^{2} x + y"),
    ],
)
def test_generator_as_coefficient(name, text):
    field = GF(8, name)
    u, v = PolynomialRing(field, "x,y").gens()
    assert parse_polynomial(text, field) == field.gen() ** 2 * u + v


@pytest.mark.parametrize(
    ("text", "place", "cause"),
    [
        ("y + 1/2x", "column 8", "ambiguous"),
        ("$y = x^23$", "column 8", "first digit"),
        ("x^2y3", "column 4", "y3 is ambiguous"),
        ("x2 + x3", "column 1", "x2 is ambiguous"),
        ("y3 + x1", "column 6", "x1 is ambiguous"),
        ("y^2^3", "column 4", "power of a power"),
        ("y + 0.5*x", "column 5", "not exact"),
        ("y2 + 1e5", "column 6", "not exact"),
        ("y + x/14", "column 7", "division by zero in characteristic 7"),
        ("y + 7^-1", "column 5", "division by zero in characteristic 7"),
        ("y + 1/x", "column 7", "clear the denominators"),
        ("y + x^-1", "column 6", "clear the denominators"),
        ("y^(1/2)", "column 3", "must be an integer"),
        ("y^(x)", "column 4", "must be an integer"),
        ("y^n", "column 3", "integer exponent"),
        ("(x + 1)2", "column 8", "operator is missing"),
        (r"1\,000 x", "column 4", "operator is missing"),
        (r"2\frac{1}{2}", "column 2", "ambiguous"),
        ("x(1)^2 + x(2)", "column 2", "ambiguous"),
        ("x + y\r\ny + 1", "line 2, column 1", "line break"),
        ("x -\n- y", "line 2, column 1", "ambiguous"),
        ("x = y = 1", "column 7", "end of the equation"),
        ("x; y", "column 2", "end of the equation"),
        ("x + y...", "column 6", "ellipsis"),
        ("x + ", "column 4", "the text ends"),
        ("x + (y", "column 5", "never closed"),
        ("(x + y]", "column 7", "matches no"),
        ("x + ½", "column 5", "no meaning"),
        (r"\sqrt{x}", "column 1", "no meaning"),
        (r"y + \alpha", "column 5", "alpha is not known"),
        ("y - x - 1 // 2", "column 11", "divide or start a comment"),
        ("R.1^2 + R.2", "column 1", "coordinate or a constant"),
        ("> F := 12\\\n> 3x + ?", "line 2, column 8", "no meaning"),
        ("y - x /* + 1", "column 8", "expected a number"),
        ("y2 - x/2y", "column 9", "ambiguous"),
        ("exit(x)", "column 4", "more than three variables"),
        ("__import__('os')", "column 1", "no meaning"),
    ],
)
def test_errors_name_cause_and_position(text, place, cause):
    with pytest.raises(ValueError, match=f"^at {place}, .*{re.escape(cause)}"):
        parse_polynomial(text, GF(7))


@pytest.mark.parametrize(
    ("text", "field", "cause"),
    [
        ("y^2 = x^3 + w", F8, "homogeneous.*is named a"),
        ("y^2 = x^3 + a", GF(7), "homogeneous.*no named generator"),
        ("x^3 + y^3 + a*x*y", GF(32), "a could be a coordinate or a constant.*named z5"),
        ("x^3 + y^3 + w*x*y", F8, "w could be a coordinate or a constant"),
        ("x^3 + y^3 + c*x*y", QQ, "c could be a coordinate or a constant"),
        ("y - a", GF(32), "a could be a coordinate or a constant"),
        ("y^2 = x^3 + 1", GF(8, "x"), "generator of the field and a coordinate"),
        ("x3+y3+z3", GF(8, "z3"), "both the generator and a power"),
        ("y^2 = x^3 + a2*x", F8, "a2 is ambiguous"),
        ("w + 1", F8, "only variable is w"),
        ("z = x^2 + y^3", QQ, "homogeneous"),
        ("b = x^2 + y^3", F8, "homogeneous"),
        ("F(x, y) = y^2 - c x", F8, "c is not an argument"),
        ("ring r = 0,(y,x),dp; poly f = x2-y3;", QQ, "declares a ring"),
        (" $ $ ", QQ, "no formula"),
    ],
)
def test_errors_of_the_whole_text(text, field, cause):
    with pytest.raises(ValueError, match=cause):
        parse_polynomial(text, field)


@pytest.mark.parametrize(("text", "field"), [(5, QQ), ("x", ZZ), ("x", RR), ("x", 8)])
def test_wrong_types(text, field):
    with pytest.raises(TypeError):
        parse_polynomial(text, field)


@pytest.mark.parametrize(
    ("text", "field", "limit"),
    [
        pytest.param("(x+y+1)^1000000000", GF(7), "degree", id="power"),
        pytest.param("x^3000*y^3000", GF(7), "degree", id="product"),
        pytest.param("x^" + "9" * 10000, GF(7), "degree", id="long exponent"),
        pytest.param("x + 2^(10^12)", GF(7), "text_work", id="numeral"),
        pytest.param("x + (a+1)^(10^12)", QUADRATIC, "text_work", id="algebraic number"),
        pytest.param("(x+y+1)^60 * (x-y+1)^60", QQ, "text_work", id="terms"),
        pytest.param("(" * 100000 + "x" + ")" * 100000, QQ, "nesting", id="brackets"),
        pytest.param("x+" * 2000000 + "y", QQ, "text_work", id="megabytes"),
    ],
)
def test_huge_input(text, field, limit):
    with pytest.raises(ValueError, match=f"limits.{limit} "):
        parse_polynomial(text, field)


def test_limits_can_be_raised(monkeypatch):
    monkeypatch.setattr(limits, "degree", 10000)
    monkeypatch.setattr(limits, "nesting", 100000)
    assert parse_polynomial("(" * 120 + "x^9000 y" + ")" * 120, QQ) == x**9000 * y
    with pytest.raises(ValueError, match="nested too deeply"):
        parse_polynomial("(" * 20000 + "x" + ")" * 20000, QQ)


def test_dense_degree_100():
    f = (x + 2 * y + 1) ** 100
    assert parse_polynomial(str(f), QQ) == f == parse_polynomial("(x + 2y + 1)^100", QQ)


@pytest.mark.parametrize("field", FIELDS, ids=range(len(FIELDS)))
def test_reads_what_sage_prints(field):
    set_random_seed(1)
    ring = PolynomialRing(field, "x,y")
    for _ in range(15):
        f = ring({(i, ZZ.random_element(13)): field.random_element() for i in range(0, 15, 3)})
        assert parse_polynomial(str(f), field) == f
        assert parse_polynomial(str(latex(f)), field) == f


def random_formula(rng, ring, depth):
    """Return a text in a random notation, and its value."""
    if depth == 0:
        n = rng.randrange(30)
        return rng.choice([("x", ring.gen(0)), ("y", ring.gen(1)), (str(n), ring(n))])
    (s, f), (t, g) = (random_formula(rng, ring, rng.randrange(depth)) for _ in range(2))
    left, right = rng.choice(["()", "[]", "{}", (r"\left(", r"\right)")])
    n = rng.randrange(4)
    return rng.choice(
        [
            (f"{s} + {t}", f + g),
            (f"{s}{rng.choice('-−–')}{left}{t}{right}", f - g),
            (f"{left}{s}{right}{rng.choice(['*', '·', ' ', ''])}({t})", f * g),
            (left + s + right + rng.choice([f"^{n}", f"**{n}", f"^{{{n}}}", "⁰¹²³"[n]]), f**n),
            (rng.choice([f"({s})/11", rf"\frac{{{s}}}{{11}}"]), f * ~ring.base_ring()(11)),
        ]
    )


@pytest.mark.parametrize("field", [GF(2), GF(9, "a"), GF(2**61 - 1), QQ], ids=str)
def test_random_formulas(field):
    rng = random.Random(2)
    for _ in range(150):
        text, value = random_formula(rng, PolynomialRing(field, "x,y"), 6)
        assert parse_polynomial(text, field) == value, text


def test_random_strings_agree_with_python_or_are_refused():
    rng = random.Random(3)
    compared = 0
    for _ in range(4000):
        text = " ".join(rng.choices([*"xyxy23+-*/()", "**"], k=rng.randrange(1, 8)))
        try:
            f = parse_polynomial(text, QQ)
        except ValueError:
            continue
        if not re.search(r"[\w)] [\w(]", text):
            compared += 1
            assert f == eval(re.sub(r"\d", r"QQ(\g<0>)", text), {"x": x, "y": y, "QQ": QQ}), text
    assert compared > 200


def test_noise_raises_only_value_errors():
    rng = random.Random(4)
    pieces = [*"xyzaXe0129+-*/^=()[]{}_,:;.$\\ \n²⁻₁α\0\ud800", r"\frac", r"\left", "x_1", "**"]
    accepted = 0
    for _ in range(3000):
        text = "".join(rng.choices(pieces, k=rng.randrange(7)))
        for parse, source in [(parse_polynomial, text), (parse_point, f"1,{text}"), (parse_point, rng.randbytes(4))]:
            try:
                parse(source, F8)
                accepted += 1
            except ValueError:
                pass
    assert accepted > 200


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
def test_encodings(encoding):
    text = "y² − x⁵\r\n"
    assert decode(("\ufeff" + text).encode(encoding)) == text
    if "32" not in encoding:
        assert parse_polynomial(text.encode(encoding), QQ) == y**2 - x**5


def test_fields():
    for text in ["8", "2^3", "2**3", "GF(8)", " GF( 2^3 )\n", "F_8"]:
        assert parse_field(text) is F8
    assert parse_field("QQ") is QQ
    assert parse_field(str(2**61 - 1)) is GF(2**61 - 1)
    for text in ["", "6", "1", "0^0", "2^0", "-7", "GF(8", "RR", "8.0", "2^1000000000", "9" * 5000]:
        with pytest.raises(ValueError, match="names no field|limits.degree"):
            parse_field(text)


@pytest.mark.parametrize("text", ["\uff080\uff0c1\uff09", "0\uff1a1\uff1a1", r"0 \colon 1 \colon 1", "$[0, 1]$."])
def test_a_point_is_never_taken_for_an_ideal(text):
    C = PlaneCurve("y^2 = x^3 + 1", GF(7))
    assert C.place(text) == C.place((0, 1))


def test_points():
    a = F8.gen()
    for text, field, expected in [
        ("(0:1:0)", F8, (0, 1, 0)),
        ("0,1,0", F8, (0, 1, 0)),
        ("[a+1, 1]", F8, (a + 1, 1)),
        ("(a+1)(a), (a)", F8, (a**2 + a, a)),
        ("((a)^2 : 1 : 1)", F8, (a**2, 1, 1)),
        ("(1/2, −3)", QQ, (QQ((1, 2)), -3)),
        (r"$\left(\frac{1}{2} \colon 0 \colon 1\right)$", GF(7), (4, 0, 1)),
    ]:
        point = parse_point(text, field)
        assert point == expected and all(c.parent() is field for c in point)
    for text in ["1", "(1:2)", "1,2:3", "1,2,3,4", "(0:0:0)", "(x, 1)", "(1,,2)", "(1, 2) + 1", "(1 2)", "0.5, 1"]:
        with pytest.raises(ValueError):
            parse_point(text, F8)
