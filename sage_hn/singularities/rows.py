"""The rows of an expansion as users see them, written as the paper writes them."""

from dataclasses import dataclass
from typing import Any

from sage.all import latex

from sage_hn.engine.algebra.description import describe_field, described_field
from sage_hn.engine.algebra.fields import arithmetic, from_keys, keys
from sage_hn.saving import loader, saved
from sage_hn.support.display import Typeset, abridged, signed_sum, term


def variable(index: int | None, typeset: bool = False) -> str:
    """Z_index, or W for the rest of the last row."""
    return "W" if index is None else f"Z_{{{index}}}" if typeset else f"Z_{index}"


def power(name: str, exponent: int, typeset: bool) -> list[str]:
    """The factors that write the power: none for the exponent 0."""
    if exponent < 2:
        return [name] * exponent
    return [f"{name}^{{{exponent}}}" if typeset else f"{name}^{exponent}"]


@dataclass(frozen=True, repr=False)
class HNRow(Typeset):
    """The row Z_(j-1) = a_1 Z_j + ... + a_h Z_j^h + Z_j^h Z_(j+1).

    ``index`` is j, and ``coefficients`` is (a_1, ..., a_h). In a ``partial`` row, the
    start of the infinite one, W stands for Z_(j+1).

    EXAMPLES::

        sage: from sage_hn import hn_expansions
        sage: row, = hn_expansions("(y - x^2)^2 - x^7", base_ring=QQ)[0].rows(); row
        Z_-1 = Z_0^2 + Z_0^3*Z_1
        sage: row.index, row.coefficients, row.partial
        (0, (0, 1, 0), False)
    """

    index: int
    coefficients: tuple[Any, ...]
    partial: bool

    def _written(self, typeset: bool) -> str:
        name, rest = variable(self.index, typeset), variable(None if self.partial else self.index + 1, typeset)
        show = latex if typeset else repr
        nonzero = [(i, a) for i, a in enumerate(self.coefficients, 1) if a]
        terms = abridged(nonzero, lambda pair: term(show(pair[1]), power(name, pair[0], typeset), typeset), typeset)
        terms.append(term("1", [*power(name, len(self.coefficients), typeset), rest], typeset))
        return f"{variable(self.index - 1, typeset)} {'&=' if typeset else '='} {signed_sum(terms)}"

    def __repr__(self) -> str:
        return self._written(False)

    def _latex_(self) -> str:
        return self._written(True).replace("&", "")

    def __reduce__(self) -> tuple[Any, ...]:
        F = arithmetic(self.coefficients[0].parent())
        return saved("row", self.index, describe_field(F.field), keys(F, F.unbox(self.coefficients)), self.partial)


@loader("row")
def _load(index: int, field: tuple[Any, ...], coefficients: tuple[Any, ...], partial: bool) -> HNRow:
    F = arithmetic(described_field(field))
    return HNRow(index, tuple(F.box(from_keys(F, coefficients))), partial)
