"""Maps, normal forms, automorphisms and quotients."""

from sage_hn.curves.subjects import Subject


class MorphismMethods(Subject):
    """Maps, normal forms, automorphisms and quotients."""
