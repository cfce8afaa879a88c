"""The numerical invariants of a branch, from its multiplicity sequence.

They hold in every characteristic. In characteristic p the characteristic
exponents are those of a complex branch with the same multiplicities.
"""

from itertools import chain, repeat
from math import gcd


def characteristic_exponents(multiplicities: list[int]) -> list[int]:
    """β_0, ..., β_g. By Enriques, the multiplicities spell Euclid's algorithm on each (β_i - β_(i-1), e_(i-1))."""
    sequence = chain(multiplicities, repeat(1))
    divisor, previous = multiplicities[0], 0
    exponents, current = [divisor], next(sequence)
    while divisor > 1:
        difference = 0
        while current == divisor:
            difference += divisor
            current = next(sequence)
        previous += difference + current
        exponents.append(previous)
        dividend, divisor = divisor, current
        while True:
            for _ in range(dividend // divisor):
                current = next(sequence)
            if dividend % divisor == 0:
                break
            dividend, divisor = divisor, dividend % divisor
    return exponents


def semigroup_generators(exponents: list[int]) -> list[int]:
    """Zariski's minimal generators of the semigroup of values."""
    generators = exponents[:2]
    for k in range(2, len(exponents)):
        ratio = gcd(*exponents[: k - 1]) // gcd(*exponents[:k])
        generators.append(ratio * generators[-1] + exponents[k] - exponents[k - 1])
    return generators
