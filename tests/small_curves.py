"""Seeded nasty curves over small fields, and other models of them."""

import random
from functools import cache

from sage.all import GF, PolynomialRing, matrix, seed

from sage_hn import PlaneCurve
from tests.stress import nasty_equation


@cache
def small_curve(number, orders=(2, 3, 4, 5, 7, 9), least=1, most=5):
    """A curve whose genus is between the bounds."""
    rng = random.Random(number)
    k = GF(orders[number % len(orders)], "a")
    with seed(number):
        while True:
            f = nasty_equation(rng, k)
            try:
                if 2 < f.degree() <= 9 and least <= (C := PlaneCurve(f)).genus() <= most:
                    return C
            except ValueError as error:
                if not any(cause in str(error) for cause in ["repeated factor", "reducible"]):
                    raise


def other_model(C, number=0):
    """The image under a projective map, and then under (x, y) -> (1/x, y)."""
    k = C.base_ring()
    x, y = PolynomialRing(k, "x,y").gens()
    with seed(number):
        while not (change := matrix.random(k, 3, 3)).det():
            pass
    f = C.defining_polynomial()(*(a * x + b * y + c for a, b, c in change))
    return PlaneCurve(x.parent()({(f.degree(x) - i, j): c for (i, j), c in f.dict().items()}))
