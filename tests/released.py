"""What a release promised: signatures, the order of places, bases of L(G), and the words of codes.

``python -m tests.released FOLDER`` records them. ``data/released`` was made so at commit ca7201d, and
must never be made again.
"""

import hashlib
import inspect
import json
import random
import sys
from pathlib import Path

from sage.all import ZZ, vector

import sage_hn
from sage_hn import DifferentialAGCode, EvaluationAGCode, ImprovedAGCode, OnePointAGCode, PlaneCurve, cli, saving
from tests.corpus import ROWS, curve, equation
from tests.saved_objects import public_objects

#: Longer values are recorded by their digest.
LONGEST = 400
SMALL = [name for name in ROWS if equation(name).degree() <= 12]
FINITE = [name for name in SMALL if equation(name).base_ring().cardinality() < 90]


def digest(value):
    text = json.dumps(value)
    return value if len(text) <= LONGEST else hashlib.sha256(text.encode()).hexdigest()[:24]


def number(c):
    """An element as an integer, whose digits in base p are its coefficients, or as text over QQ."""
    k = c.parent()
    if not k.is_finite():
        return str(c)
    return int(c) if k.degree() == 1 else int(c.polynomial().change_ring(ZZ)(k.characteristic()))


def parameters(function):
    return [
        [p.name, p.kind.name, None if p.default is p.empty else repr(p.default)]
        for p in inspect.signature(function).parameters.values()
    ]


def public_callables():
    """Each function, class and method that the package offers, by its name."""
    found = {name: getattr(sage_hn, name) for name in sage_hn.__all__ if callable(getattr(sage_hn, name))}
    found |= {f"catalog.{name}": getattr(sage_hn.catalog, name) for name in sage_hn.catalog.__all__}
    found |= {"cli.main": cli.main, "saving.restore": saving.restore}
    report = sage_hn.cross_check(PlaneCurve("y = x", 2).places()[0], timeout=1e-3)
    for title, obj in (public_objects() | {"cross-check": report}).items():
        for kind in type(obj).__mro__[::-1]:
            if kind.__module__.startswith("sage_hn"):
                methods = {name: value for name, value in vars(kind).items() if inspect.isfunction(value)}
                found |= {f"{title}.{name}": value for name, value in methods.items() if name[0] != "_"}
    return found


def places(name):
    C = curve(name)
    degrees = [d for d in (1, 2, 3) if C.base_ring().order() ** d < 1000]
    return {str(d): digest([str(P) for P in C.places(d)]) for d in degrees}


def divisors(name):
    """Seeded divisors of each shape, with places at infinity, over singular points and of higher degree."""
    C, rng = curve(name), random.Random(name)
    g, special = int(C.genus()), C.places_at_infinity() + C.adjunction_divisor().support()
    pool = special + (C.places()[-3:] + C.places(2)[:1] if name in FINITE else [])
    pool = [P for P in pool if P.degree() <= 4]
    if not pool:
        return []
    P, Q, R = (pool[rng.randrange(len(pool))] for _ in range(3))
    rational = [place for place in pool if place.degree() == 1]
    found = [(2 * g + 2) * place for place in rational[:1] + rational[-1:]]
    found += [(g // P.degree() + 2) * P + 2 * Q - R, (2 * g // Q.degree() + 9) * Q + P, sum(C.places_at_infinity())]
    return [*found, -P.divisor()]


def fingerprint(function, place, terms):
    """The start of a series, which does not depend on how the function is written."""
    order = function.valuation(place)
    series = function.expansion(place, order + terms)
    return [int(order), [number(series[order + k]) for k in range(terms)]]


def bases(name):
    """Each basis by so many terms of its series that no other element of the space has them."""
    C, found = curve(name), []
    for G in divisors(name):
        place = min(C.places_at_infinity() + C.adjunction_divisor().support(), key=lambda P: P.degree())
        dx = next(filter(None, (t.differential() for t in C.function_field().gens())))
        terms = max(int(G.degree()), 2 * int(C.genus()) + 4) + 1
        spaces = [G.basis_function_space(), [w / dx for w in G.basis_differential_space()]]
        found.append([[len(basis), digest([fingerprint(f, place, terms) for f in basis])] for basis in spaces])
    return found


def codes(name):
    C = curve(name)
    P, Q, *D = C.places()
    g, n = int(C.genus()), len(D)
    G, high = (g + 2) * P - Q, C.places(2)[:1]
    found = {
        "one-point": OnePointAGCode(P, n // 2 + g),
        "one-point, past the length": OnePointAGCode(D[-1], n + g),
        "one-point, shuffled": OnePointAGCode(Q, n // 3 + g, random.Random(name).sample(D, n - 2)),
        "improved": ImprovedAGCode(P, 4),
    }
    for title, kind in [("evaluation", EvaluationAGCode), ("differential", DifferentialAGCode)]:
        found[f"{title}, one place"] = kind(D, (n // 2 + g) * P)
        found[f"{title}, one place, past the length"] = kind(D, (n + g) * Q)
        found[f"{title}, two places"] = kind(D[::-1], G + (n // 3) * Q)
        found[f"{title}, two places, past the length"] = kind(D, G + n * Q)
        if high:
            found[f"{title}, degree two"] = kind(C.places(), (g + 2) * high[0])
    return found


def words(code):
    k, rng = code.base_ring(), random.Random(0)
    elements = sorted(k, key=number)
    message = vector(k, [elements[rng.randrange(len(elements))] for _ in range(code.dimension())])
    return {
        "generator": digest([number(c) for c in code.generator_matrix().list()]),
        "checks": digest([number(c) for c in code.parity_check_matrix().list()]),
        "codeword": digest([number(c) for c in code.encode(message)]),
    }


if __name__ == "__main__":
    code_curves = [name for name in FINITE if 8 <= len(curve(name).places()) <= 130][::2]
    records = {
        "signatures": {name: parameters(function) for name, function in public_callables().items()},
        "places": {name: places(name) for name in FINITE},
        "bases": {name: bases(name) for name in SMALL},
        "codes": {name: {title: words(code) for title, code in codes(name).items()} for name in code_curves},
    }
    for title, record in records.items():
        lines = ",\n".join(f"{json.dumps(name)}: {json.dumps(value)}" for name, value in record.items())
        (Path(sys.argv[1]) / f"{title}.json").write_text(f"{{\n{lines}\n}}\n")
