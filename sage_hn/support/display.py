"""Short text for long objects."""

from collections.abc import Callable, Sequence
from typing import TypeVar

Item = TypeVar("Item")

TEXT_ITEMS = 12
LATEX_ITEMS = 40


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
