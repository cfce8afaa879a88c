"""Theorems that must hold on every curve, checked on seeded nasty ones.

``python -m tests.stress COUNT [FIRST]`` checks the curves of COUNT seeds. Every tenth seed
also gives a curve in characteristic 0 that degenerates modulo the primes which are tried first.
"""

import random
import sys
import time
import traceback
from itertools import islice
from math import gcd

from cysignals.alarm import AlarmInterrupt, alarm, cancel_alarm
from sage.all import GF, QQ, ZZ, NumberField, PolynomialRing, QuadraticField, matrix, polygen, prod, set_random_seed

from sage_hn import PlaneCurve
from sage_hn.engine.algebra.fields import arithmetic
from sage_hn.engine.algebra.lifting import integers_of

ORDERS = [2, 2, 2, 3, 3, 3, 4, 4, 5, 5, 7, 8, 9, 13, 16, 25, 27, 101, 1009, 2**17, 3**11, 2**31 - 1, 2**61 - 1]
SECONDS_FOR_A_CURVE = 120


def random_field(rng):
    if rng.random() < 0.06:
        return rng.choice([QQ, QQ, QuadraticField(-1, "a")])
    return GF(rng.choice(ORDERS), "a")


def scalar(rng, k):
    return k.random_element() if k.is_finite() else rng.randint(-2, 2) + (k.gen() if rng.random() < 0.2 else 0)


def nasty_equation(rng, k):
    x, y = PolynomialRing(k, "x,y").gens()
    top, p = 8 if k.is_finite() else 5, k.characteristic()

    def terms(count, low, high):
        degrees = [rng.randint(low, max(low, high)) for _ in range(count)]
        return sum(scalar(rng, k) * x ** (i := rng.randint(0, d)) * y ** (d - i) for d in degrees)

    def in_x(degree):
        return x**degree + sum(scalar(rng, k) * x**i for i in range(degree))

    def conjugate_tangents():
        cone = (y**2 + scalar(rng, k) * x * y + scalar(rng, k) * x**2) ** rng.randint(1, top // 3 + 1)
        return cone + terms(3, cone.degree() + 1, top)

    def conjugate_points():
        locus = in_x(rng.randint(2, top // 3 + 1))
        return (
            y ** rng.randint(2, 4) + terms(1, 0, 1) * locus * y + locus ** rng.randint(2, 3) * in_x(rng.randint(0, 1))
        )

    def tangent_branches():
        branches = [y ** rng.randint(1, 2) - scalar(rng, k) * x ** rng.randint(1, 3) for _ in range(rng.randint(2, 3))]
        return prod(branches) + terms(3, top - 2, top)

    def inseparable():
        power = p if 0 < p < 8 else 2
        return (terms(4, 0, 3) + y)(x, y**power) + x ** rng.randint(1, top - 1)

    return rng.choice(
        [
            lambda: terms(rng.randint(2, 5), 2, top) + y ** rng.randint(1, top) + x ** rng.randint(1, top),
            lambda: terms(8, 0, rng.randint(1, 4)),
            conjugate_tangents,
            conjugate_points,
            tangent_branches,
            inseparable,
        ]
    )()


def nasty_curve(rng):
    k = random_field(rng)
    while True:
        f = nasty_equation(rng, k)
        if 0 < f.degree() <= (12 if k.is_finite() else 6):
            try:
                return PlaneCurve(f)
            except ValueError as error:
                if not any(cause in str(error) for cause in ["repeated factor", "reducible"]):
                    raise


def nasty_divisor(rng, C):
    places = C.adjunction_divisor().support() + C.places_at_infinity()
    x, y = C.function_field().gens()
    for line in [x - rng.randint(0, 1), y + x]:
        places += line.zeros() if line else []
    if C.base_ring().is_finite():
        places.append(next(P for d in range(rng.randint(1, 3), 12) for P in some_place(C, d)))
    G = sum(rng.randint(-2, 4) * P for P in rng.sample(places, min(len(places), rng.randint(1, 4))))
    smallest = min(places)
    if rng.random() < 0.7 or G.degree() > 3 * C.genus() + 8:
        G += (rng.randint(-1, 2 * C.genus() + 1) - G.degree()) // smallest.degree() * smallest
    return G


def some_place(C, degree):
    try:
        return [C.random_place(degree)]
    except ValueError as error:
        assert "no place of degree" in str(error)
        return []


def combination(rng, elements, k):
    return sum(k(scalar(rng, k)) * element for element in elements)


def check_riemann_roch(rng, C, G):
    functions, differentials = G.basis_function_space(), G.basis_differential_space()
    dual = (C.canonical_divisor() - G).basis_function_space()
    assert len(functions) - len(dual) == G.degree() + 1 - C.genus()
    assert len(differentials) == len(dual) and len(functions) == G.dimension()
    for f in functions:
        assert all(f.valuation(P) >= -n for P, n in G.list())
        assert set(f.poles()) <= set(G.support())
    if f := combination(rng, functions[:3], C.base_ring()):
        assert f.divisor().degree() == 0 and f.divisor() + G >= 0
    if w := combination(rng, differentials[:3], C.base_ring()):
        assert w.divisor().degree() == 2 * C.genus() - 2 and w.divisor() >= G
        assert sum(w.residue(P) for P in w.divisor().denominator().support()) == 0


def check_residues(C):
    x, y = C.function_field().gens()
    if h := x * y + x + 1:
        assert h.divisor().degree() == 0 and h.divisor().is_principal()
        logarithmic = h.differential() / h
        assert all(logarithmic.residue(P) == n * P.degree() for P, n in h.divisor().list())
        poles = {*h.divisor().support(), *C.places_at_infinity()}
        assert sum(((x + y * y) * logarithmic / h).residue(P) for P in poles) == 0


def check_change_of_coordinates(rng, C):
    F, k = C.defining_polynomial(), C.base_ring()
    X = F.parent().gens()
    while True:
        M = matrix(k, 3, 3, lambda i, j: scalar(rng, k))
        if M.is_invertible():
            images = [sum(c * v for c, v in zip(row, X)) for row in M]
            if F(*images) not in [c * X[2] for c in F(*images).coefficients()]:
                break
    moved = PlaneCurve(F(*images))

    def summary(curve, form):
        """The same divisors on both curves: the adjunction divisor, and those of a form."""
        A, H = curve.adjunction_divisor(), curve.intersection_divisor(form)
        G = sum(P for P in A.support() + H.support()) - sum(P for P in H.support() if H.multiplicity(P) > 1) * 3
        shapes = [sorted((P.degree(), n) for P, n in D.list()) for D in (A, H)]
        gaps = sorted(P.gaps() for P in A.support() if P.degree() == 1)
        count = len(curve.places()) if k.is_finite() and k.order() < 2000 else None
        return curve.genus(), shapes, gaps, count, len(G.basis_function_space())

    line = X[2] if C.degree() == 1 else X[1]
    assert summary(C, line) == summary(moved, line(*images))


def check(seed):
    rng = random.Random(seed)
    set_random_seed(seed)
    C = nasty_curve(rng)
    assert C.adjunction_divisor() == C.adjunction_divisor("dedekind")
    check_riemann_roch(rng, C, nasty_divisor(rng, C))
    check_residues(C)
    check_change_of_coordinates(rng, C)


def unlucky_equation(rng, k):
    """An equation, and its genus if a formula gives that."""
    x, y = PolynomialRing(k, "x,y").gens()
    words = [reduction.prime for reduction in islice(integers_of(arithmetic(k)).reductions(), 3)]
    unlucky = ZZ(prod(rng.choice([[2, 3, 5, 7], words[:1], words[1:2], words, [2, 3, *words[:2]]])))

    def small(degree):
        return y**degree + sum(scalar(rng, k) * x**i * y**j for i in range(degree + 1) for j in range(degree - i + 1))

    def cyclic_cover():
        """Some of its branch points meet, or go to infinity."""
        n, roots = rng.randint(2, 3), rng.sample([0, 1, unlucky, 1 + unlucky, 1 / unlucky, k.gen() / 2 - unlucky], 3)
        powers = [1, rng.randint(1, 2), rng.randint(1, 2)]
        right = prod((x - root) ** power for root, power in zip(roots, powers))
        ramification = sum(n - gcd(n, power) for power in [*powers, sum(powers)])
        return (y + scalar(rng, k) * x) ** n - right, ramification // 2 - n + 1

    def squeezed():
        f = nasty_equation(rng, k)
        u, v = rng.choice([(unlucky * x + 1, y), (x + y / unlucky, y), (x + y, x + (1 + unlucky) * y)])
        return f(u, v), verdict(f) if f.degree() > 0 else None

    return rng.choice(
        [
            cyclic_cover,
            squeezed,
            lambda: (nasty_equation(rng, k) + unlucky * x ** rng.randint(0, 3) * y ** rng.randint(0, 2), None),
            lambda: (small(2) * small(rng.randint(1, 2)) + unlucky * x * y * small(1), None),
            lambda: (
                small(2) ** 2 - rng.choice([7, unlucky]) * small(1) ** 2 + rng.randint(0, 1) * unlucky * x**2,
                None,
            ),
        ]
    )()


def verdict(f):
    """The genus, or "refused"."""
    try:
        return PlaneCurve(f).genus()
    except ValueError as error:
        assert any(cause in str(error) for cause in ["repeated factor", "reducible"])
        return "refused"


def modulo_a_distant_prime(f):
    p, k = ZZ(2**50), f.base_ring()
    modulus, roots = polygen(QQ) if k is QQ else k.defining_polynomial(), []
    while not roots:
        p = p.next_prime()
        roots = modulus.change_ring(GF(p)).roots(multiplicities=False)
    terms = {m: sum(GF(p)(a) * roots[0] ** i for i, a in enumerate(c.list())) for m, c in f.dict().items()}
    return PolynomialRing(GF(p), "x,y")(terms)


def check_unlucky(seed):
    rng, t = random.Random(seed), polygen(QQ)
    set_random_seed(seed)
    k = rng.choice([QQ, QQ, QQ, QuadraticField(-3, "a"), QuadraticField(2, "a"), NumberField(2 * t**3 - t + 3, "a")])
    f, genus = unlucky_equation(rng, k)
    while not 1 < f.degree() <= 6:
        f, genus = unlucky_equation(rng, k)
    found = verdict(f)
    assert found == verdict(modulo_a_distant_prime(f)) and genus in (None, found)
    if found != "refused":
        C = PlaneCurve(f)
        # The genus came from a prime, but these come from expansions over the field itself.
        assert C.adjunction_divisor("dedekind").degree() == 2 * (C.arithmetic_genus() - found)
        assert C.function_field().gens()[0].differential().divisor().degree() == 2 * found - 2
        G = C.canonical_divisor() + min(C.places_at_infinity()) * rng.randint(0, 1)
        assert len(G.basis_function_space()) == max(found, G.degree() + 1 - found)


def main(count, first=0):
    failed, slowest = [], (0, None)
    for seed in range(first, first + count):
        start = time.perf_counter()
        try:
            alarm(SECONDS_FOR_A_CURVE)
            check(seed)
            if seed % 10 == 0:
                check_unlucky(seed)
        except (Exception, AlarmInterrupt):
            failed.append(seed)
            print(f"seed {seed}:", traceback.format_exc(), flush=True)
        finally:
            cancel_alarm()
        slowest = max(slowest, (time.perf_counter() - start, seed))
    print(f"slowest: seed {slowest[1]}, {slowest[0]:.1f} s")
    print(f"{count - len(failed)} passed, {len(failed)} failed")
    return bool(failed)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
