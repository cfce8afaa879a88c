"""Weil polynomials, in integers alone.

L = Π(1 - αt) is the list of its 2g + 1 coefficients, the constant first. Each α has
absolute value √q, and q/α is another. The power sum s_r = Σα^r is q^r + 1 - N_r.
Lists of power sums start with s_0 = 2g.
"""

from itertools import dropwhile
from math import isqrt
from operator import not_

from sage.all import ZZ, matrix

from sage_hn.engine.kernel.interrupts import shielded


def coefficients_from_sums(sums: list[int]) -> list[int]:
    """As many coefficients as there are sums, by Newton's identities."""
    coefficients = [1]
    for k in range(1, len(sums)):
        coefficients.append(-sum(a * s for a, s in zip(coefficients, sums[k:0:-1])) // k)
    return coefficients


def coefficient_ranges(sums: list[int], q: int, residues: list[int], modulus: int) -> list[range]:
    """Where a_0, ..., a_g lie, given their residues: Newton's identities on intervals, with |s_k| ≤ 2g q^(k/2)."""
    g, known = sums[0] // 2, len(sums)
    bounds = [isqrt(4 * g * g * q**k) for k in range(g + 1)]
    ranges = [range(a, a + 1) for a in coefficients_from_sums(sums)]
    for k in range(known, g + 1):
        low = high = 0
        for j, values in enumerate(ranges[::-1], 1):
            ends = [-a * s for a in (values[0], values[-1]) for s in (sums[j : j + 1] or (-bounds[j], bounds[j]))]
            low, high = low + min(ends), high + max(ends)
        low = -(-low // k)
        ranges.append(range(low + (residues[k] - low) % modulus, high // k + 1, modulus))
    return ranges


def completed(half: list[int], q: int) -> list[int]:
    """L from its first g + 1 coefficients, by the functional equation."""
    return half + [a * q**k for k, a in enumerate(reversed(half[:-1]), 1)]


@shielded
def forced_coefficients(sums: list[int], q: int) -> list[int] | None:
    """The first g + 1, if the sums show that there are fewer distinct α than sums.

    The vectors (α^i) have the Gram matrix q^min(i, j) s_|i - j|. A vector in its kernel is a
    polynomial that kills every α, and so a recurrence. This covers each curve that is maximal
    or minimal over one of the fields counted, and each that meets an explicit formula's bound.
    """
    size = len(sums)
    gram = matrix(ZZ, size, size, lambda i, j: q ** min(i, j) * sums[abs(i - j)])
    if gram.det():
        return None
    rule = list(dropwhile(not_, map(int, gram.right_kernel_matrix().row(0).list()[::-1])))
    # Then -tL'/L = Σ s_k t^k is a quotient by the rule, which gives the coefficients a short recurrence.
    numerator = [sum(c * s for c, s in zip(rule, sums[k:0:-1])) for k in range(len(rule))]
    a = [1]
    for k in range(1, sums[0] // 2 + 1):
        terms = ((rule[i] * (k - i) + numerator[i]) * a[k - i] for i in range(1, min(len(rule), k + 1)))
        a.append(-sum(terms) // (k * rule[0]))
    return a
