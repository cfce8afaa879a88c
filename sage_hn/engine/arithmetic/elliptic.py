"""The number of rational places in genus one, from a Weierstrass equation, whose points PARI counts.

Over a finite field the curve has a rational place. The functions with a pole of order 2 and 3 there satisfy
the equation, and the polar parts of their series give its coefficients.
"""

from sage.all import EllipticCurve, PolynomialRing

from sage_hn.engine.arithmetic.draws import least_place
from sage_hn.engine.riemann_roch.model import Model
from sage_hn.engine.riemann_roch.weierstrass import triangulate


def elliptic_cost(model: Model) -> int:
    """About how many field operations ``elliptic_count`` takes, by the method of Schoof, Elkies and Atkin."""
    return 10**7 + model.F.order.bit_length() ** 4


def elliptic_count(model: Model) -> int:
    F, place = model.F, least_place(model)
    ring, functions = PolynomialRing(F.field, "t"), triangulate(model, place, {}, 3)[1]
    # The series of t²x and t³y, which start with 1.
    x, y = (ring(F.box(row)) for row in model.branch(place).quotient_windows(*functions, -3, 5)[1:])
    x = x.shift(-1)
    rest, a = y**2 - x**3, []
    for weight, term in [(1, -x * y), (2, x**2), (3, -y), (4, x), (6, ring.one())]:
        a.append(rest[weight] / term[0])
        rest -= a[-1] * term.shift(weight)
    return int(EllipticCurve(F.field, a).cardinality_pari())
