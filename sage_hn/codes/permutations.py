"""The permutations of a code that come from automorphisms of its curve."""


class PermutationMethods:
    """The permutations of a code that come from automorphisms of its curve."""
