"""Curves in space, towers to a decoded word, and automorphisms."""

from random import Random

from sage.all import GF, QQ, vector

from benchmarks.subjects import Case
from benchmarks.systems.common import timed
from sage_hn import OnePointAGCode, PlaneCurve, catalog

TITLE = "Towers, space curves and automorphisms"


def field_of(row):
    return GF(p) if (p := row["field"]["characteristic"]) else QQ


def from_space(row):
    with timed():
        C = PlaneCurve(row["equations"], field_of(row))
        genus, L = C.genus(), C.L_polynomial().list() if "L" in row else None
    assert (genus, L) == (row["genus"], row.get("L"))


def tower_gaps(q, level):
    """By the theorem of Pellikaan, Stichtenoth and Torres."""
    if level == 1:
        return []
    below = set(tower_gaps(q, level - 1))
    return [n for n in range(q**level - q ** ((level + 1) // 2)) if n % q or n // q in below]


def tower(q, level):
    field, random = GF(q * q, "a"), Random(level)
    equations = [f"x{i + 1}^{q} + x{i + 1} = x{i}^{q}/(x{i}^{q - 1} + 1)" for i in range(1, level)]
    units = list(field)[1:]
    with timed():
        C = PlaneCurve(equations, field)
        genus, n = C.genus(), len(C.places()) - 1
        (P,) = C.coordinate_functions()[0].poles()
        gaps = P.weierstrass_semigroup().gaps()
        expected = tower_gaps(q, level)
        # The code has one check for each non-gap up to m.
        code = OnePointAGCode(P, sorted(set(range(n + genus)) - set(expected))[n // 2 - 1])
        decoder = code.decoder()
        word = code.encode(vector(field, random.choices(units, k=code.dimension())))
        received = word.list()
        for position in random.sample(range(n), decoder.decoding_radius()):
            received[position] += random.choice(units)
        decoded = decoder.decode_to_code(vector(field, received))
    assert genus == (q ** (level // 2) - 1) * (q ** ((level + 1) // 2) - 1) and list(gaps) == expected
    assert n >= q**level * (q - 1) and abs(2 * code.dimension() - n) <= n // 10
    # Feng and Rao's bound. At level 8 over GF(4) it is 2, so the full radius there is 0.
    orders, m = set(range(n + 4 * genus)) - set(expected), code.divisor().degree()
    bound = min(sum(s - a in orders for a in orders) for s in orders if s > m)
    assert decoded == word and decoder.decoding_radius() >= (bound - 1) // 2


def automorphisms(name, q, order):
    equation = getattr(catalog, name)(q)
    with timed():
        found = PlaneCurve(equation).automorphism_group().order()
    assert found == order


def automorphisms_of_row(row):
    with timed():
        found = PlaneCurve(row["polynomial"], field_of(row)).automorphism_group().order()
    assert found == row["automorphisms"]


def cases(rows):
    for q, level, most in [(8, 3, 10), (4, 4, 15), (3, 5, 30), (2, 8, 120)]:
        title = f"Level {level} of the Garcia-Stichtenoth tower over GF({q * q}), to a decoded word"
        yield Case(f"tower-{q * q}-{level}", tower, (q, level), {title: most})
    for name, q, order in [("klein", 8, 168), ("hermitian", 4, 62400), ("suzuki", 8, 29120)]:
        title = f"The {order} automorphisms of {name}({q})"
        yield Case(f"automorphisms-{name}", automorphisms, (name, q, order), {title: 10})
    for name, row in rows.items():
        if "equations" in row:
            yield Case(
                f"space-{name}", from_space, (row,), {f"{name}, from its equations": 10 if name == "xns13" else 1}
            )
        if "automorphisms" in row:
            yield Case(f"automorphisms-{name}", automorphisms_of_row, (row,), {f"The automorphisms of {name}": 2})
