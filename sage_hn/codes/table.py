"""The parameters of the codes C_Ω(D, mP) or C_Ω(D, aP + bQ), without building any of them."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from sage.structure.sage_object import SageObject

from sage_hn.codes.ag_codes import one_point_keys
from sage_hn.curves.places import Place
from sage_hn.engine.decoding.parameters import Parameters
from sage_hn.plots.bounds import plot_bounds, plot_gain
from sage_hn.saving import loader, saved
from sage_hn.support.display import Typeset, abridged, excerpt
from sage_hn.support.guard import integer, within_limit
from sage_hn.support.progress import Progress

HEADINGS = ("dimension", "Goppa bound", "order bound", "radius")


class CodeParameters(NamedTuple):
    m: Any
    dimension: int
    designed_distance: int
    order_bound: int
    radius: int


def _best(rows: Any) -> dict[int, CodeParameters]:
    """For each positive dimension, the first row with the best bounds."""
    ranked = sorted(rows, key=lambda row: (-row.order_bound, -row.designed_distance))
    return dict(sorted({row.dimension: row for row in reversed(ranked) if row.dimension}.items(), reverse=True))


class CodeTable(SageObject, Typeset):
    """The rows that :func:`code_table` returns. ``table[m]`` is the row of `mP`, and ``table[a, b]`` of `aP + bQ`.

    EXAMPLES::

        sage: from sage_hn import PlaneCurve, code_table
        sage: P = PlaneCurve("y^2 + y = x^3", GF(4)).place((0, 1, 0))
        sage: table = code_table(P); table[5]
        CodeParameters(m=5, dimension=3, designed_distance=5, order_bound=5, radius=2)
        sage: table.best(3) == table[5]
        True
        sage: table.plot()
        Graphics object consisting of 2 graphics primitives
        sage: table.plot_bounds()
        Graphics object consisting of 3 graphics primitives
    """

    def __init__(self, length: int, rows: Any, in_full: bool = False) -> None:
        self._length, self._rows, self._in_full = length, {row[0]: CodeParameters(*row) for row in rows}, in_full

    def __reduce__(self) -> tuple[Any, ...]:
        return saved("code table", self._length, tuple(map(tuple, self)), self._in_full)

    def _codes(self) -> tuple[Any, ...]:
        return self._length, frozenset((*row[:3], row.radius) for row in self)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, CodeTable) or self._codes() != other._codes():
            return False
        # An old file holds a weaker bound for the same codes, which shows where the radius is above half of it.
        return self._rows == other._rows or any(2 * row.radius >= row.order_bound for row in (*self, *other))

    def __hash__(self) -> int:
        return hash(self._codes())

    def __len__(self) -> int:
        return len(self._rows)

    def __iter__(self) -> Iterator[CodeParameters]:
        return iter(self._rows.values())

    def __getitem__(self, m: Any) -> CodeParameters:
        if m not in self._rows:
            raise KeyError(f"the table has no row for m = {m}")
        return self._rows[m]

    def _cells(self) -> list[tuple[Any, ...]]:
        """The headings, and then the rows."""
        if any(isinstance(m, tuple) for m in self._rows):
            return [("a", "b", *HEADINGS), *((*row.m, *row[1:]) for row in self)]
        return [("m", *HEADINGS), *self]

    def _repr_(self) -> str:
        def aligned(row: Any) -> str:
            return "  ".join(f"{entry:>{width}}" for entry, width in zip(row, widths))

        headings, *rows = cells = self._cells()
        widths = [max(4, *(len(str(entry)) for entry in column)) for column in zip(*cells)]
        return "\n".join([aligned(headings), *(map(aligned, rows) if self._in_full else abridged(rows, aligned))])

    def _latex_(self) -> str:
        def joined(row: Any) -> str:
            return " & ".join(rf"\text{{{entry}}}" if entry in HEADINGS else str(entry) for entry in row)

        headings, *rows = self._cells()
        lines = r" \\ ".join(map(joined, rows) if self._in_full else abridged(rows, joined, latex=True))
        return rf"\begin{{array}}{{{'r' * len(headings)}}}{joined(headings)} \\ \hline {lines}\end{{array}}"

    def best(self, dimension: Any) -> CodeParameters:
        """Return the row of this dimension that has the greatest order bound."""
        if (row := _best(self).get(integer(dimension, "the dimension", 1))) is None:
            raise ValueError(f"the table has no code of dimension {dimension}")
        return row

    def plot(self, **options: Any) -> Any:
        """Draw what the order bound gains over Goppa's in each dimension. The options are those of Sage's ``show``."""
        return plot_gain(_best(self), **options)

    def plot_bounds(self, **options: Any) -> Any:
        """Draw the relative bounds on the distance against the rate."""
        return plot_bounds(self._length, _best(self), **options)


loader("code table")(CodeTable)


def _coefficients(value: Any, count: int) -> tuple[int, ...]:
    if count == 1:
        return (integer(value, "m"),)
    if not hasattr(value, "__len__") or len(value) != 2:
        raise TypeError(f"a row of a table at two places is named by a pair (a, b), not by {excerpt(value)}")
    return tuple(integer(a, "a coefficient") for a in value)


def code_table(P: Any, m: Any = None, places: Any = None) -> CodeTable:
    r"""Return the dimension, Goppa bound, order bound and decoding radius of each ``OnePointAGCode(P, m, places)``.

    ``m`` is a list or range. By default it runs over all the nonzero codes.

    ``code_table((P, Q), pairs, places)`` does the same for each ``DifferentialAGCode(places, a*P + b*Q)``.
    Without pairs `(a, b)`, or as ``code_table(P, Q)``, it gives the best code of each dimension among those with
    `0 \le b \le 4g`. That covers all of them, up to equivalence, if the order of `P - Q` is at most `4g + 1`.

    EXAMPLES::

        sage: from sage_hn import PlaneCurve, code_table
        sage: C = PlaneCurve("y^8 + y + x^10 + x^3", GF(8))
        sage: P, Q = C.place((0, 1, 0)), C.place((0, 0, 1))
        sage: code_table(P, [27, 39, 51])
           m  dimension  Goppa bound  order bound  radius
          27         50            1            6       2
          39         38           13           13       6
          51         26           25           25      12
        sage: table = code_table(P)
        sage: len(table), table[51].radius
        (91, 12)
        sage: code_table((P, Q), [(25, 1), (26, 4)])
           a     b  dimension  Goppa bound  order bound  radius
          25     1         50            1            6       2
          26     4         46            4            8       3
        sage: code_table(P, Q).best(46).order_bound
        8
    """
    support, m = ([P, m], None) if isinstance(m, Place) else (list(P) if isinstance(P, (list, tuple)) else [P], m)
    if len(support) not in (1, 2) or len(set(support)) < len(support):
        raise ValueError("a table needs one place, or two different ones")
    if m is not None and not hasattr(m, "__len__"):
        raise TypeError(f"m must be a list or a range, not {excerpt(m)}")
    if places is not None and len(support) == 2 and isinstance(places, Iterator):
        places = list(places)
    keys, *others = (one_point_keys(place, places) for place in support)
    curve = support[0].curve()
    support = [curve.place_set()._key_of(place) for place in support]
    if not (keys := [key for key in keys if key != support[-1]]):
        raise ValueError("the curve has no other rational place to evaluate at; use base_extend")
    within_limit("precision", len(keys) if m is None else len(m), "the number of rows")
    parameters = Parameters(curve._model, keys, support)
    divisors = parameters.candidates() if m is None else [_coefficients(value, len(support)) for value in m]
    rows = []
    with Progress("Bounding codes", len(divisors)) as progress:
        for G in divisors:
            dimension, goppa, bound = parameters(G)
            rows.append(CodeParameters(G if others else G[0], dimension, goppa, bound, (bound - 1) // 2))
            progress.update(len(rows))
    return CodeTable(len(keys), _best(rows).values() if others and m is None else rows, m is not None)
