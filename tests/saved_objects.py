"""One object of each public kind.

``python -m tests.saved_objects FILE`` saves them. The files in ``data/saved`` were
made so, once on each Sage, and must never be made again.
"""

import sys
from functools import cache

from sage.all import GF, QQ, CyclotomicField, NumberField, PolynomialRing, QuadraticField, channels, save

import sage_hn
from sage_hn import PlaneCurve


@cache
def public_objects():
    C = PlaneCurve("y^8 + y + x^10 + x^3", GF(8))
    P, Q, *D = C.places()
    x, y = C.function_field().gens()
    tower = PlaneCurve("(y^2 + x y + a x^2)^2 + x^5 + a x^3 y^3 + y^7", GF(4, "a"))
    rational = PlaneCurve("(3/2) Y^2 Z^3 = (X^2 + Z^2)^2 X", QQ)
    t = PolynomialRing(QQ, "t").gen()
    fields = {
        "large prime": GF(2**61 - 1),
        "own modulus": GF(3**11, "b", modulus=[2, 0, 1, 0, 0, 0, 0, 0, 0, 0, 0, 1]),
        "large binary": GF(2**20, "c"),
        "quadratic": QuadraticField(-3, "w"),
        "cyclotomic": CyclotomicField(5),
        "cubic": NumberField(t**3 - 2, "r"),
    }
    code, small = sage_hn.OnePointAGCode(P, 51), PlaneCurve("y^2 + y = x^3", GF(4)).places()
    return {
        "curve": C,
        "form": rational,
        **{
            name: PlaneCurve(f"y^2 = x^3 + x y + ({k.gen()}) x^2", k).places_at((0, 0))[-1]
            for name, k in fields.items()
        },
        "place set": C.place_set(),
        "divisor group": C.divisor_group(),
        "function field": PlaneCurve("y^2 = x^3 + 1", GF(5)).function_field(),
        "differentials": PlaneCurve("y^2 = x^3 + 1", GF(5)).space_of_differentials(),
        "place": Q,
        "point": rational.singular_points()[-1],
        "divisor": 3 * tower.places_at((0, 0))[0] - tower.places(3)[5],
        "rational divisor": rational.adjunction_divisor(),
        "function": (x + C.base_ring().gen()) / (y**2 + x),
        "differential": x.differential() / y,
        "expansion": P.hn_expansion(),
        "conjugate expansion": tower.places_at((0, 0))[0].hn_expansion(),
        "row": tower.places_at((0, 0))[0].hn_expansion().rows()[0],
        "forest": rational.resolution_forest(embedded=True),
        "vertex": tower.resolution_forest().leaves()[0],
        "adjoints": sage_hn.AdjointSpace(C, 7, 2 * Q, "discharge"),
        "semigroup": P.weierstrass_semigroup(),
        "one-point code": sage_hn.OnePointAGCode(small[0], 5),
        "evaluation code": sage_hn.EvaluationAGCode(small[:1:-1], 3 * small[0] - small[1]),
        "differential code": sage_hn.DifferentialAGCode(small[2:], 3 * small[0] + small[1]),
        "improved code": sage_hn.ImprovedAGCode(small[0], 4),
        "encoder": code.encoder(),
        "decoder": code.decoder(),
        "table": sage_hn.code_table(P),
        "simulation": sage_hn.simulate(code, channels.StaticErrorRateChannel(code.ambient_space(), 12), 10),
    }


if __name__ == "__main__":
    report = sage_hn.cross_check(3 * PlaneCurve("y^2 = x^3 + 1", GF(5)).places()[0])
    save(public_objects() | {"cross-check": report}, sys.argv[1])
