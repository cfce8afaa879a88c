"""The integral closure of k[x]."""

from sage_hn.curves.subjects import Subject


class IntegralMethods(Subject):
    """The integral closure of k[x]."""
