"""A second opinion on L(G), the Jacobian and the L-polynomial, from Sage's function fields.

``comparison`` and ``whole_curve`` say what is compared, ``child`` keeps Sage's work in
a process of its own, and ``report`` holds the result.
"""

from sage_hn.crosscheck.comparison import cross_check

__all__ = ["cross_check"]
