"""Plane curves through symbolic Hamburger-Noether expansions."""
import sage.all  # noqa: F401
