"""The result of a cross-check, and how it prints."""

import re
from dataclasses import dataclass, fields
from html import escape
from typing import Any

from sage.structure.sage_object import SageObject

from sage_hn.curves.divisors import Divisor
from sage_hn.saving import loader, saved
from sage_hn.support.display import abridged


def _plain(text: str) -> str:
    """The text without the characters that TeX reads as commands."""
    return re.sub(r"[\\{}$&#^_%~]", " ", text)


@dataclass(frozen=True, repr=False)
class CrossCheck(SageObject):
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

    def __reduce__(self) -> tuple[Any, ...]:
        return saved("cross-check", *(getattr(self, field.name) for field in fields(self)))

    def _comparisons(self) -> list[tuple[str, bool | None, str]]:
        """For each thing compared: its name, whether the two agree if that is known, and the details."""
        rows: list[tuple[str, bool | None, str]] = []
        numbers = ("genus", self.genus, self.sage_genus), ("dimension", self.dimension, self.sage_dimension)
        for name, ours, theirs in numbers:
            if theirs is None:
                rows.append((name, None, f"{ours} here"))
            else:
                rows.append((name, ours == theirs, f"{ours} here, {theirs} in Sage"))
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
        rows = [("curve", repr(self.divisor.curve()).removeprefix("Plane curve ")), ("G", repr(self.divisor))]
        for name, verdict, details in self._comparisons():
            rows.append((name, f"{words[verdict]} ({details})" if details else words[verdict]))
        if self.reason:
            rows.append(("Sage stopped", self.reason))
        return f"{titles[self.outcome]} L(G)", rows

    def _repr_(self) -> str:
        title, rows = self._table()
        width = max(len(name) for name, _ in rows) + 1
        return "\n".join([title, *(f"  {name + ':':<{width}} {text}" for name, text in rows)])

    def _latex_(self) -> str:
        title, rows = self._table()
        formulas = {"curve": self.divisor.curve()._latex_(), "G": self.divisor._latex_()}
        lines = [rf"\text{{{name}}} & " + formulas.get(name, rf"\text{{{_plain(text)}}}") for name, text in rows]
        return rf"\begin{{array}}{{rl}} & \textbf{{{title}}} \\ " + r" \\ ".join(lines) + r"\end{array}"

    def _repr_html_(self) -> str:
        title, rows = self._table()
        cell = '<td style="text-align: left">'
        body = "".join(f"<tr><th>{name}</th>{cell}{escape(text)}</td></tr>" for name, text in rows)
        return f"<table><caption><b>{title}</b></caption>{body}</table>"


@loader("cross-check")
def _load(*values: Any) -> CrossCheck:
    return CrossCheck(*values)
