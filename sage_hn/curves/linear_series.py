"""Gonality, the canonical series and the Cartier operator."""

from sage_hn.curves.subjects import Subject


class LinearSeriesMethods(Subject):
    """Gonality, the canonical series and the Cartier operator."""
