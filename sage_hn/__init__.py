"""Plane curves through symbolic Hamburger-Noether expansions."""
import sage.all  # noqa: F401
from sage_hn.semigroup import NumericalSemigroup  # noqa: F401
