"""The parameters of all the one-point codes at a place, without building any of them."""

from bisect import bisect_right
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from sage.structure.sage_object import SageObject

from sage_hn.codes.ag_codes import one_point_keys
from sage_hn.curves.places import Place
from sage_hn.engine.decoding.one_point import OnePointModule, vote_counts
from sage_hn.plots.bounds import plot_bounds
from sage_hn.saving import loader, saved
from sage_hn.support.display import Typeset, abridged
from sage_hn.support.guard import integer, within_limit

HEADINGS = ("m", "dimension", "Goppa bound", "order bound", "radius")


class CodeParameters(NamedTuple):
    m: int
    dimension: int
    designed_distance: int
    order_bound: int
    radius: int


class CodeTable(SageObject, Typeset):
    """The rows that :func:`code_table` returns. ``table[m]`` is the row of `C_m`.

    EXAMPLES::

        sage: from sage_hn import PlaneCurve, code_table
        sage: P = PlaneCurve("y^2 + y = x^3", GF(4)).place((0, 1, 0))
        sage: table = code_table(P); table[5]
        CodeParameters(m=5, dimension=3, designed_distance=5, order_bound=5, radius=2)
        sage: table.plot()
        Graphics object consisting of 3 graphics primitives
    """

    def __init__(self, length: int, rows: Any) -> None:
        self._length, self._rows = length, {row[0]: CodeParameters(*row) for row in rows}

    def __reduce__(self) -> tuple[Any, ...]:
        return saved("code table", self._length, tuple(map(tuple, self)))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, CodeTable) and (self._length, self._rows) == (other._length, other._rows)

    def __hash__(self) -> int:
        return hash((self._length, frozenset(self)))

    def __len__(self) -> int:
        return len(self._rows)

    def __iter__(self) -> Iterator[CodeParameters]:
        return iter(self._rows.values())

    def __getitem__(self, m: Any) -> CodeParameters:
        if m not in self._rows:
            raise KeyError(f"the table has no row for m = {m}")
        return self._rows[m]

    def _repr_(self) -> str:
        def aligned(row: Any) -> str:
            return "  ".join(f"{entry:>{max(len(heading), 4)}}" for entry, heading in zip(row, HEADINGS))

        return "\n".join([aligned(HEADINGS), *abridged(list(self), aligned)])

    def _latex_(self) -> str:
        lines = abridged(list(self), lambda row: " & ".join(map(str, row)), latex=True)
        headings = " & ".join(["m", *(rf"\text{{{heading}}}" for heading in HEADINGS[1:])])
        return rf"\begin{{array}}{{rrrrr}}{headings} \\ \hline " + r" \\ ".join(lines) + r"\end{array}"

    def plot(self, **options: Any) -> Any:
        """Draw the relative bounds on the distance against the rate. The options are those of Sage's ``show``."""
        n, best = self._length, {row.dimension: row for row in sorted(self) if row.dimension}
        return plot_bounds(n, best, **options)


loader("code table")(CodeTable)


def code_table(P: Place, m: Any = None, places: Any = None) -> CodeTable:
    """Return the dimension, Goppa bound, order bound and decoding radius of each ``OnePointAGCode(P, m, places)``.

    ``m`` is a list or range. By default it runs over all the nonzero codes.

    EXAMPLES::

        sage: from sage_hn import PlaneCurve, code_table
        sage: P = PlaneCurve("y^8 + y + x^10 + x^3", GF(8)).place((0, 1, 0))
        sage: code_table(P, [27, 39, 51])
           m  dimension  Goppa bound  order bound  radius
          27         50            1            6       2
          39         38           13           13       6
          51         26           25           25      12
        sage: table = code_table(P)
        sage: len(table), table[51].radius
        (91, 12)
        sage: table.plot()
        Graphics object consisting of 3 graphics primitives
    """
    keys, semigroup = one_point_keys(P, places), P.weierstrass_semigroup()
    n, genus = len(keys), int(semigroup.genus())
    module = OnePointModule(P.curve()._model, keys, P._key, {})
    jumps = module.flag.jump_orders().tolist()
    counts = np.append(vote_counts(module.flag, module.ring_orders), 2 * n + 1)
    distances = np.minimum.accumulate(counts[::-1])[::-1].tolist()
    if m is not None and not hasattr(m, "__len__"):
        raise TypeError(f"m must be a list or a range, not {m!r}")
    within_limit("precision", n if m is None else len(m), "the number of rows")
    rows = []
    for value in range(jumps[-1]) if m is None else (integer(value, "m") for value in m):
        rank = bisect_right(jumps, value)
        bound = int(semigroup.feng_rao_distance(max(value + 1, 0)))
        rows.append((value, n - rank, max(value - 2 * genus + 2, 1), bound, (distances[rank] - 1) // 2))
    return CodeTable(n, rows)
