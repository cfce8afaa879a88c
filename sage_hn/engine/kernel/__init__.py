"""Compiled arithmetic on unboxed vectors, series and matrices. It knows no curve."""

from importlib.util import find_spec

if find_spec(f"{__name__}.context") is None:
    raise ImportError(
        f"{__path__[0]} is not compiled: this is the source of sage_hn. "
        "To use an installed copy, start Sage outside the clone; to work in the clone, use make"
    )
