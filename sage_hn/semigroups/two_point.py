"""The Weierstrass semigroup of two places P and Q: the pairs (a, b) such that a function has the poles aP + bQ.

It is held as Kim's bijection from the gaps at P to those at Q, which sends a to the least b with (a, b) in the
semigroup. Send the non-gaps to 0, both ways. Then (a, b) is an element when each entry is at least the image
of the other, and a pure gap when neither is.
"""

from collections.abc import Iterable
from typing import Any

from sage.all import ZZ
from sage.categories.commutative_additive_monoids import CommutativeAdditiveMonoids
from sage.structure.parent import Parent

from sage_hn.plots.gaps import plot_two_point_semigroup
from sage_hn.saving import loader, saved
from sage_hn.support.display import Typeset, abridged, excerpt
from sage_hn.support.guard import within_limit

Pair = tuple[Any, Any]


def _integers(pairs: Iterable[tuple[int, int]]) -> list[Pair]:
    return [(ZZ(a), ZZ(b)) for a, b in sorted(pairs)]


class TwoPointSemigroup(Parent, Typeset):
    """What ``C.weierstrass_semigroup(P, Q)`` returns. Its elements are vectors of two integers.

    EXAMPLES::

        sage: from sage_hn import PlaneCurve, catalog
        sage: C = PlaneCurve(catalog.hermitian(3))
        sage: S = C.weierstrass_semigroup(*C.places()[:2]); S
        Two-point semigroup that pairs the gaps (1, 5), (2, 2), (5, 1)
        sage: (2, 2) in S, (2, 1) in S, S((2, 2)) + S((0, 3))
        (True, False, (2, 5))
        sage: S.paired_gaps(), len(S.gaps()), S.pure_gaps()
        ([(1, 5), (2, 2), (5, 1)], 13, [(1, 1), (1, 2), (2, 1)])
        sage: S.plot()
        Graphics object consisting of ... graphics primitives
    """

    def __init__(self, pairs: Iterable[tuple[int, int]]) -> None:
        self._pairs = tuple(sorted(pairs))
        self._image, self._preimage = dict(self._pairs), {b: a for a, b in self._pairs}
        Parent.__init__(self, facade=ZZ**2, category=CommutativeAdditiveMonoids().Infinite().Facade())

    def __reduce__(self) -> tuple[Any, ...]:
        return saved("two-point semigroup", self._pairs)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, TwoPointSemigroup) and self._pairs == other._pairs

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return hash(self._pairs)

    def _repr_(self) -> str:
        listing = ", ".join(abridged(self._pairs, str))
        return f"Two-point semigroup that pairs the gaps {listing}" if listing else "Two-point semigroup without gaps"

    def _latex_(self) -> str:
        return rf"H\left\{{{', '.join(abridged(self._pairs, str, latex=True))}\right\}}"

    def __contains__(self, pair: Any) -> bool:
        try:
            a, b = pair
        except (TypeError, ValueError):
            return False
        if a not in ZZ or b not in ZZ:
            return False
        a, b = int(ZZ(a)), int(ZZ(b))
        return b >= self._image.get(a, 0) and a >= self._preimage.get(b, 0)

    def _element_constructor_(self, pair: Any) -> Any:
        if pair in ZZ and not pair:
            pair = 0, 0
        if pair not in self:
            raise ValueError(f"{excerpt(pair)} is not in the semigroup")
        element = (ZZ**2)(list(pair))
        element.set_immutable()
        return element

    def _an_element_(self) -> Any:
        return self(self._pairs[0] if self._pairs else (1, 1))

    def _below_images(self) -> tuple[set[tuple[int, int]], set[tuple[int, int]]]:
        within_limit("precision", sum(map(sum, self._pairs)), "the work of listing the gaps")
        return {(a, c) for a, b in self._pairs for c in range(b)}, {(c, b) for a, b in self._pairs for c in range(a)}

    def paired_gaps(self) -> list[Pair]:
        """Return each gap `a` at `P` with the least `b` such that `(a, b)` is an element; `b` is a gap at `Q`."""
        return _integers(self._pairs)

    def gaps(self) -> list[Pair]:
        """Return the pairs of natural numbers that are not elements, in increasing order."""
        return _integers(set.union(*self._below_images()))

    def pure_gaps(self) -> list[Pair]:
        """Return the pairs `(a, b)` with `L(aP + bQ) = L((a - 1)P + (b - 1)Q)`, in increasing order."""
        return _integers(set.intersection(*self._below_images()))

    def plot(self, **options: Any) -> Any:
        """Draw the gaps, the pure gaps and the elements among them. The options are those of Sage's ``show``."""
        first, second = self._below_images()
        return plot_two_point_semigroup(self._pairs, first | second, first & second, **options)


loader("two-point semigroup")(TwoPointSemigroup)
