"""Checks on arguments, with messages that name the cause."""

import inspect
import operator
import warnings
from typing import Any

from sage_hn import limits
from sage_hn.support.display import excerpt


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
        raise TypeError(f"{what} must be an integer, not {excerpt(value)}") from None
    if least is not None and result < least:
        raise ValueError(f"{what} must be at least {least}, not {excerpt(result)}")
    return result


def choice(value: str | None, choices: tuple[str, ...], default: str) -> str:
    """Return the name of a method, which must be one of the choices."""
    if value is not None and value not in choices:
        raise ValueError(f"unknown method {excerpt(value)}; choose {' or '.join(map(repr, choices))}")
    return value or default


def warn(message: str) -> None:
    """Warn at the line of the user's program that led here."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").partition(".")[0] in ("sage_hn", "sage"):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, stacklevel=level)
