"""Short text for long objects."""

import reprlib
from collections.abc import Callable, Sequence
from typing import Any, TypeVar

from sage.all import latex as typeset

Item = TypeVar("Item")

TEXT_ITEMS = 12
LATEX_ITEMS = 16
POLYNOMIAL_TERMS = 36
EXCERPT_CHARACTERS = 160

_containers = reprlib.Repr()
_containers.maxlevel = 3
_containers.maxstring = _containers.maxother = _containers.maxlong = EXCERPT_CHARACTERS


def excerpt(value: Any, show: Callable[[Any], str] = _containers.repr) -> str:
    """The user's data for a message: its ``repr``, or what ``show`` gives, on one line and without a long middle."""
    try:
        text = str(show(value))
    except ValueError:  # Python refuses to print a huge integer.
        return f"a very long {type(value).__name__}"
    if len(text) > EXCERPT_CHARACTERS:
        text = f"{text[: EXCERPT_CHARACTERS - 45]} ... {text[-40:]}"
    return " ".join(text.splitlines())


def abridged(items: Sequence[Item], show: Callable[[Item], str], latex: bool = False) -> list[str]:
    """Show the items, with an ellipsis for the middle ones if there are many."""
    most = LATEX_ITEMS if latex else TEXT_ITEMS
    if len(items) <= most:
        return [show(item) for item in items]
    dots = r"\cdots" if latex else "..."
    return [*map(show, items[: most - 4]), dots, *map(show, items[-2:])]


def signed_sum(terms: Sequence[str]) -> str:
    """Join the terms by plus signs, or by minus signs where they carry one."""
    if not terms:
        return "0"
    return terms[0] + "".join(f" - {term[1:]}" if term.startswith("-") else f" + {term}" for term in terms[1:])


def term(coefficient: str, factors: Sequence[str], latex: bool = False) -> str:
    """The product of a coefficient and some factors."""
    product = (" " if latex else "*").join(factors)
    if not factors or coefficient in ("1", "-1"):
        return coefficient[:-1] + product if factors else coefficient
    if " + " in coefficient or " - " in coefficient:
        coefficient = rf"\left({coefficient}\right)" if latex else f"({coefficient})"
    return f"{coefficient}{' ' if latex else '*'}{product}"


def _part(polynomial: Any, monomials: Sequence[Any]) -> Any:
    # The coefficients stay polynomials, since Sage's conversion of a scalar does not survive an interrupt.
    first, *others = (polynomial.coefficient(list(m.degrees())) * m for m in monomials)
    return sum(others, first)


def brief(polynomial: Any, latex: bool = False) -> str:
    """One of Sage's polynomials, without its middle terms if it has very many."""
    show = typeset if latex else repr
    if polynomial.number_of_terms() <= POLYNOMIAL_TERMS:
        return str(show(polynomial))
    terms = polynomial.monomials()
    head, tail = (str(show(_part(polynomial, monomials))) for monomials in (terms[:6], terms[-2:]))
    return signed_sum([head, r"\cdots" if latex else f"... ({len(terms) - 8} more terms)", tail])


class Typeset:
    """Makes a notebook typeset an object from its ``_latex_``."""

    __slots__ = ()

    def _repr_latex_(self) -> str:
        # Sage 9.5 defines \Bold only when it does the typesetting itself.
        return rf"$\displaystyle \newcommand{{\Bold}}[1]{{\mathbf{{#1}}}}{typeset(self)}$"
