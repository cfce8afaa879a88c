"""The genus in characteristic 0, as that of a reduction which is proved to be good.

Let f keep all its terms modulo a prime. If the reduction is absolutely irreducible then so is f,
and its genus is no smaller. There are three proofs that it is the same.

- It is at most the number of points inside the Newton polygon (Baker), and the reduction reaches that.
- The singular points are lifted from primes and resolved over the field itself, where they lower
  the genus just as far. This is quick if they are few.
- This always serves. The cover x is unramified away from infinity and the roots of a polynomial
  B(x), also modulo the prime. Let B keep its degree, and its roots stay apart. The prime exceeds the
  degree of the cover, so this is tame, and by Abhyankar's lemma its normalization is smooth over the local
  ring. Then the reduction has the same genus, and even the same number of geometric components (Fulton).
"""

from collections.abc import Iterator
from functools import cached_property, partial, reduce

from sage_hn.engine.algebra.elimination import content, derivative
from sage_hn.engine.algebra.fields import Array, from_keys
from sage_hn.engine.algebra.lifting import Reduction, integers_of, lifts
from sage_hn.engine.algebra.polynomials import Polynomial
from sage_hn.engine.germs.resolution import RepeatedFactorError
from sage_hn.engine.kernel import univariate
from sage_hn.engine.kernel.context import Arithmetic
from sage_hn.engine.riemann_roch.charts import AFFINE
from sage_hn.engine.riemann_roch.closed_points import minimal_polynomial
from sage_hn.engine.riemann_roch.singular_locus import ReducibleError, SingularLocus


def reductions(f: Polynomial) -> Iterator[tuple[Reduction, Polynomial]]:
    """f modulo the primes of degree 1 that keep all its terms."""
    ring = integers_of(f.F)
    coordinates, denominator = ring.coordinates(f.coefficients)
    for reduction in ring.reductions(denominator):
        K, image = reduction.fields[0], reduction.images(coordinates, denominator)[0]
        if K.degree == 1 and K.is_nonzero(image).all():
            yield reduction, Polynomial(K, f.monomials, image)


def lifted_locus(f: Polynomial) -> SingularLocus:
    """The singular points of a reduced curve over those values of x that primes propose. Some may be missing."""

    def image(K: Arithmetic, coefficients: Array) -> tuple[None, Array] | None:
        if not K.is_nonzero(coefficients).all():
            return None
        try:
            points = SingularLocus(Polynomial(K, f.monomials, coefficients)).points
        except (ReducibleError, RepeatedFactorError):
            return None
        rules = {point.u_rule for point in points if point.chart == AFFINE}
        factors = (minimal_polynomial(K, from_keys(K, rule)) for rule in rules)
        return None, reduce(partial(univariate.multiply, K), factors, K.ones(1))

    return SingularLocus(f, next(lifts(f.F, [f.coefficients], image))[1])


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
