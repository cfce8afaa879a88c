"""The saved format.

Every public object pickles as the call ``restore(format, kind, data)``. ``kind``
is a short name and ``data`` is what defines the object: integers, strings,
tuples and other saved objects. Saved files name this module and that function,
so neither may move.
"""

from collections.abc import Callable
from typing import Any, TypeVar

__all__ = ["restore"]

FORMAT = 1

Loader = TypeVar("Loader", bound=Callable[..., Any])
_loaders: dict[str, Callable[..., Any]] = {}


def loader(kind: str) -> Callable[[Loader], Loader]:
    """Register the function that rebuilds objects of this kind from their data."""

    def register(function: Loader) -> Loader:
        _loaders[kind] = function
        return function

    return register


def saved(kind: str, *data: Any) -> tuple[Any, ...]:
    """Return the value of ``__reduce__`` for an object of this kind."""
    return restore, (FORMAT, kind, data)


def restore(version: int, kind: str, data: tuple[Any, ...]) -> Any:
    """Rebuild a saved object.

    EXAMPLES::

        sage: from sage_hn.saving import restore
        sage: restore(2, "curve", ())
        Traceback (most recent call last):
        ...
        ValueError: this object was saved in format 2, and this sage_hn reads formats up to 1; upgrade sage_hn
    """
    if version > FORMAT:
        raise ValueError(
            f"this object was saved in format {version}, and this sage_hn reads formats up to {FORMAT}; upgrade sage_hn"
        )
    if kind not in _loaders:
        raise ValueError(f"this sage_hn does not know saved objects of the kind {kind!r}; upgrade sage_hn")
    return _loaders[kind](*data)
