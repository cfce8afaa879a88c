"""The results of cross-checks, and how they print."""

import re
from dataclasses import dataclass, fields
from html import escape
from typing import Any, ClassVar

from sage.structure.sage_object import SageObject

from sage_hn.curves.divisors import Divisor
from sage_hn.curves.plane_curve import PlaneCurve
from sage_hn.saving import loader, saved
from sage_hn.support.display import abridged, excerpt

#: The name of a thing compared, whether the two agree if that is known, and the details.
Comparison = tuple[str, bool | None, str]


def _plain(text: str) -> str:
    """The text without the characters that TeX reads as commands."""
    return re.sub(r"[\\{}$&#^_%~]", " ", text)


def _compared(name: str, ours: Any, theirs: Any) -> Comparison:
    if theirs is None:
        return name, None, f"{excerpt(ours)} here"
    return name, ours == theirs, f"{excerpt(ours)} here, {excerpt(theirs)} in Sage"


class Report(SageObject):
    """A dataclass of findings, saved under the name ``_kind``."""

    _kind: ClassVar[str]
    _subject: ClassVar[str]
    reason: str | None

    def __reduce__(self) -> tuple[Any, ...]:
        return saved(self._kind, *(getattr(self, field.name) for field in fields(self)))

    def _objects(self) -> dict[str, Any]:
        raise NotImplementedError

    def _comparisons(self) -> list[Comparison]:
        raise NotImplementedError

    @property
    def outcome(self) -> str:
        """``"disagree"`` if any difference was found, else ``"no answer"`` if Sage stopped early, else ``"agree"``."""
        verdicts = [verdict for _, verdict, _ in self._comparisons()]
        return "disagree" if False in verdicts else "no answer" if None in verdicts else "agree"

    def __bool__(self) -> bool:
        return self.outcome == "agree"

    def _table(self) -> tuple[str, list[tuple[str, str]]]:
        titles = {"agree": "Sage agrees on", "disagree": "Sage disagrees on", "no answer": "Sage gave no answer on"}
        words = {True: "same", False: "DIFFERENT", None: "not compared"}
        rows = [(name, repr(value).removeprefix("Plane curve ")) for name, value in self._objects().items()]
        for name, verdict, details in self._comparisons():
            rows.append((name, f"{words[verdict]} ({details})" if details else words[verdict]))
        if self.reason:
            rows.append(("Sage stopped", self.reason))
        return f"{titles[self.outcome]} {self._subject}", rows

    def _repr_(self) -> str:
        title, rows = self._table()
        width = max(len(name) for name, _ in rows) + 1
        return "\n".join([title, *(f"  {name + ':':<{width}} {text}" for name, text in rows)])

    def _latex_(self) -> str:
        title, rows = self._table()
        formulas = {name: value._latex_() for name, value in self._objects().items()}
        lines = [rf"\text{{{name}}} & " + formulas.get(name, rf"\text{{{_plain(text)}}}") for name, text in rows]
        return rf"\begin{{array}}{{rl}} & \textbf{{{title}}} \\ " + r" \\ ".join(lines) + r"\end{array}"

    def _repr_html_(self) -> str:
        title, rows = self._table()
        cell = '<td style="text-align: left">'
        body = "".join(f"<tr><th>{name}</th>{cell}{escape(text)}</td></tr>" for name, text in rows)
        return f"<table><caption><b>{title}</b></caption>{body}</table>"


@dataclass(frozen=True, repr=False)
class CrossCheck(Report):
    """What :func:`cross_check` found. It is true only if the ``outcome`` is ``"agree"``.

    - ``divisor`` -- `G`
    - ``genus``, ``dimension`` -- our genus, and the length of the basis
    - ``sage_genus``, ``sage_dimension`` -- Sage's
    - ``rank`` -- the dimension of the span of the basis
    - ``outside`` -- the positions in the basis of the functions that are not in Sage's `L(G)`
    - ``reason`` -- why Sage stopped early, or ``None``. What it did not reach is ``None``

    EXAMPLES::

        sage: from sage_hn import PlaneCurve, cross_check
        sage: C = PlaneCurve("y^2 = x^3 + 1", GF(5))
        sage: report = cross_check(2 * C.place((0, 1, 0)), basis=[1, "y"])
        sage: report.outcome, bool(report), report.outside
        ('disagree', False, (1,))
    """

    divisor: Divisor
    genus: int
    dimension: int
    sage_genus: int | None = None
    sage_dimension: int | None = None
    rank: int | None = None
    outside: tuple[int, ...] | None = None
    reason: str | None = None

    _kind, _subject = "cross-check", "L(G)"

    def _objects(self) -> dict[str, Any]:
        return {"curve": self.divisor.curve(), "G": self.divisor}

    def _comparisons(self) -> list[Comparison]:
        rows = [
            _compared("genus", self.genus, self.sage_genus),
            _compared("dimension", self.dimension, self.sage_dimension),
        ]
        if self.rank is None:
            return [*rows, ("span", None, "")]
        faults = []
        if self.outside:
            faults.append(f"not in Sage's space: {', '.join(abridged(self.outside, 'basis[{}]'.format))}")
        if self.rank < self.dimension:
            faults.append(f"the functions are dependent, of rank {self.rank}")
        elif self.rank != self.sage_dimension:
            faults.append(f"the functions have rank {self.rank}")
        return [*rows, ("span", not faults, "; ".join(faults))]


@dataclass(frozen=True, repr=False)
class CurveCheck(Report):
    """What :func:`cross_check` found on a whole curve. It is true only if the ``outcome`` is ``"agree"``.

    - ``curve``, ``genus``, ``sage_genus`` -- the curve, our genus and Sage's
    - ``equalities``, ``sage_equalities`` -- for some equations among divisor classes, whether each holds
    - ``L``, ``sage_L`` -- the coefficients of the L-polynomial, the constant first. ``None`` over a number field
    - ``reason`` -- why Sage stopped early, or ``None``. What it did not reach is ``None``

    EXAMPLES::

        sage: from sage_hn import PlaneCurve, cross_check
        sage: report = cross_check(PlaneCurve("y^2 + y = x^3", GF(2)))
        sage: report.outcome, report.sage_L
        ('agree', (1, 0, 2))
    """

    curve: PlaneCurve
    genus: int
    equalities: tuple[bool, ...]
    L: tuple[int, ...] | None
    sage_genus: int | None = None
    sage_equalities: tuple[bool, ...] | None = None
    sage_L: tuple[int, ...] | None = None
    reason: str | None = None

    _kind, _subject = "curve check", "the curve"

    def _objects(self) -> dict[str, Any]:
        return {"curve": self.curve}

    def _comparisons(self) -> list[Comparison]:
        rows = [_compared("genus", self.genus, self.sage_genus), ("Jacobian", None, "")]
        if self.sage_equalities is not None:
            same = sum(ours == theirs for ours, theirs in zip(self.equalities, self.sage_equalities))
            rows[1] = "Jacobian", same == len(self.equalities), f"{same} of {len(self.equalities)} equations"
        return [*rows, _compared("L-polynomial", self.L, self.sage_L)] if self.L else rows


loader("cross-check")(CrossCheck)
loader("curve check")(CurveCheck)
