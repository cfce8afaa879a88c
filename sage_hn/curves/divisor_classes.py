"""The Jacobian and the class group."""

from sage_hn.curves.subjects import Subject


class DivisorClassMethods(Subject):
    """The Jacobian and the class group."""
