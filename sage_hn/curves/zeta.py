"""Counts of places, and the zeta function."""

from sage_hn.curves.subjects import Subject


class ZetaMethods(Subject):
    """Counts of places, and the zeta function."""
