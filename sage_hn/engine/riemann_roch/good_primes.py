"""The genus in characteristic 0, as that of a reduction which is proved to be good.

Let f keep all its terms modulo a prime. There are two proofs.

- If the reduction is absolutely irreducible then so is f, and its genus is no smaller. Nor is it
  larger than the number of points inside the Newton polygon (Baker). So it is enough to reach that.
- The cover x is unramified away from infinity and the roots of a polynomial B(x), also modulo the
  prime. Let B keep its degree, and its roots stay apart. The prime exceeds the degree of the cover, so
  this is tame, and by Abhyankar's lemma its normalization is smooth over the local ring. Then the
  reduction has the same genus and the same number of geometric components (Fulton).
"""

from collections.abc import Iterator
from functools import cached_property
from itertools import pairwise
from math import gcd

import numpy as np

from sage_hn.engine.algebra.elimination import content
from sage_hn.engine.algebra.fields import Array
from sage_hn.engine.algebra.lifting import Reduction, integers_of
from sage_hn.engine.algebra.polynomials import Polynomial, exponents
from sage_hn.engine.algebra.resultants import upper_hull
from sage_hn.engine.kernel import univariate
from sage_hn.engine.kernel.context import Arithmetic
from sage_hn.engine.riemann_roch.singular_locus import SingularLocus, derivative


def interior_points(f: Polynomial) -> int:
    """The number of lattice points inside the Newton polygon, by Pick's formula."""
    i, j = exponents(f.monomials)
    twice_area = boundary = 0
    for sign in (1, -1):
        order = np.lexsort((sign * i, j))
        hull = upper_hull(list(dict(zip(j[order].tolist(), (sign * i[order]).tolist())).items()))
        twice_area += sum((c - a) * (b + d) for (a, b), (c, d) in pairwise(hull))
        boundary += sum(gcd(c - a, d - b) for (a, b), (c, d) in pairwise(hull)) + hull[0][1] + hull[-1][1]
    return (twice_area - boundary) // 2 + 1 if twice_area else 0


def reductions(f: Polynomial) -> Iterator[tuple[Reduction, Polynomial]]:
    """f modulo the primes of degree 1 that keep all its terms."""
    ring = integers_of(f.F)
    coordinates, denominator = ring.coordinates(f.coefficients)
    for reduction in ring.reductions(denominator):
        K, image = reduction.fields[0], reduction.images(coordinates, denominator)[0]
        if K.degree == 1 and K.is_nonzero(image).all():
            yield reduction, Polynomial(K, f.monomials, image)


def _repeated_roots(F: Arithmetic, polynomial: Array) -> int:
    return len(univariate.gcd(F, polynomial, derivative(F, polynomial))) - 1


class BranchPoints:
    """The polynomial B: the leading coefficient in y, times a member of the ideal of f and f_y."""

    def __init__(self, locus: SingularLocus) -> None:
        self.F = F = locus.F
        self.polynomial = univariate.multiply(F, locus.eliminated.in_x, univariate.trim(F, locus.equation.dense()[-1]))
        self.coordinates = integers_of(F).coordinates(self.polynomial)

    @cached_property
    def _repeated(self) -> int:
        return _repeated_roots(self.F, self.polynomial)

    def stay_apart(self, reduction: Reduction, image: Polynomial) -> bool:
        """Whether this reduction of f is good."""
        K, reduced = image.F, reduction.images(*self.coordinates)[0]
        if not K.is_nonzero(reduced[-1:])[0] or content(image).degree > 0:
            return False
        return not (repeated := _repeated_roots(K, reduced)) or repeated == self._repeated
