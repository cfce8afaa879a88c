"""The minimum distance of a code, and its subfield subcodes."""

import time
from functools import cached_property
from math import inf
from typing import Any

from sage.all import ZZ
from sage.coding.linear_code import LinearCode

from sage_hn.engine.decoding.distance_search import DistanceSearch
from sage_hn.engine.decoding.order_bound import is_mid_range
from sage_hn.engine.decoding.position_orders import Fibres
from sage_hn.support.display import excerpt


class DistanceMethods:
    """The true minimum distance, and the subcodes over subfields.

    EXAMPLES::

        sage: from sage_hn import OnePointAGCode, PlaneCurve, catalog
        sage: code = OnePointAGCode(PlaneCurve(catalog.hermitian(4)).place((0, 1, 0)), 33)
        sage: code.minimum_distance(), code.distance_bounds()
        (23, (23, 23))
        sage: word = code.minimum_weight_word()
        sage: word in code, word.hamming_weight()
        (True, 23)
        sage: code.subfield_subcode(GF(4))
        [64, 18] subfield subcode over GF(4)
    """

    def _fibres(self: Any) -> Fibres:
        """At the place of a one-point code, or else at the rational one that G has most of, or else at one of D."""
        if not hasattr(self, "_data"):
            return Fibres(self._module, self._keys)
        G = self._data.divisor
        place = max(sorted(key for key in G if key.degree == 1), key=G.__getitem__, default=min(self._keys))
        return Fibres(self._data.module_at(self._data.place or place, {}), self._keys)

    def _lower_bound(self: Any) -> int:
        """The order bound, without the tables of a decoder where it is known to be Goppa's."""
        designed = int(self.designed_distance())
        is_plain = hasattr(self, "_data") and is_mid_range(int(self.curve().genus()), len(self._keys), designed)
        return designed if is_plain and designed > 1 else int(self.order_bound())

    @cached_property
    def _distance_search(self: Any) -> DistanceSearch:
        n, k = int(self.length()), int(self.dimension())
        if not k:
            raise ValueError("the zero code has no minimum distance")
        return DistanceSearch(
            self._F, n, k, self._lower_bound(), lambda: self._generator if 2 * k <= n else self._checks, self._fibres
        )

    def distance_bounds(self: Any, time_limit: Any = 5) -> tuple[Any, Any]:
        """Return a lower and an upper bound on the minimum distance, both proved.

        The search stops when they meet, or after ``time_limit`` seconds. A later call goes on from there.
        """
        try:
            seconds = inf if time_limit is None else float(time_limit)
        except (TypeError, ValueError):
            raise TypeError(f"the time limit must be a number of seconds, not {excerpt(time_limit)}") from None
        if not seconds >= 0:
            raise ValueError(f"the time limit must not be negative, and is {excerpt(time_limit)}")
        deadline, search = time.monotonic() + seconds, self._distance_search
        if search.lower < search.upper and seconds:
            # An echelon form does not watch the clock, so leave time for one, and for the matrix.
            rows = min(search.k, search.n - search.k) if search.word is not None else self._rank()
            deadline -= 2e-9 * self._F.cost * int(rows) ** 2 * search.n
            if time.monotonic() < deadline:
                search.run(deadline)
        return ZZ(search.lower), ZZ(search.upper)

    def minimum_distance(self: Any, algorithm: str | None = None) -> Any:
        """Return the minimum distance.

        It is quick if a word meets the order bound. If none does, the search is exhaustive, and on a large
        code may not end; :meth:`distance_bounds` always does. An ``algorithm`` names one of Sage's.
        """
        if algorithm is not None:
            return LinearCode(self.generator_matrix()).minimum_distance(algorithm)
        return self.distance_bounds(None)[0]

    def minimum_weight_word(self: Any) -> Any:
        """Return a nonzero codeword of the least weight."""
        self._distance_search.run()
        return self._vector(self._distance_search.word)

    def subfield_subcode(self: Any, subfield: Any, embedding: Any = None) -> Any:
        """Return the code of the words whose symbols lie in the subfield.

        The ``embedding`` of the subfield is by default Sage's coercion, or else that of Conway's polynomials.
        """
        from sage_hn.codes.subcodes import SubfieldAGCode, subfield_extension  # a subclass

        return SubfieldAGCode(self, subfield_extension(self._F, subfield, embedding))
