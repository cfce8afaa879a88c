"""Checks on arguments, with messages that name the cause."""

import operator
from typing import Any

from sage_hn import limits


def within_limit(name: str, size: int, what: str) -> None:
    """Refuse ``what``, of the given size, if it passes ``limits.<name>``."""
    bound = getattr(limits, name)
    if size > bound:
        bits = int(size).bit_length()
        shown = str(size) if bits <= 64 else f"about 10^{bits * 30103 // 100000}"
        raise ValueError(f"{what} is {shown}, over the limit of {bound}; raise sage_hn.limits.{name} to allow it")


def integer(value: Any, what: str, least: int | None = None) -> int:
    """Return ``value`` as a Python integer, which must not be below ``least``."""
    try:
        result = operator.index(value)
    except TypeError:
        raise TypeError(f"{what} must be an integer, not {value!r}") from None
    if least is not None and result < least:
        raise ValueError(f"{what} must be at least {least}, not {result}")
    return result


def choice(value: str | None, choices: tuple[str, ...], default: str) -> str:
    """Return the name of a method, which must be one of the choices."""
    if value is not None and value not in choices:
        raise ValueError(f"unknown method {value!r}; choose {' or '.join(map(repr, choices))}")
    return value or default
