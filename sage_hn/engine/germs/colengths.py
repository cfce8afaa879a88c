"""The numbers of Milnor and Tjurina: the colengths of (f_x, f_y) and of (f, f_x, f_y) at a point.

In characteristic p neither follows from the resolution. The first is an intersection number,
and the second compares two spaces of series on the branches.
"""

from itertools import count

import numpy as np

from sage_hn.engine.algebra.elimination import gcd
from sage_hn.engine.algebra.factoring import irreducible_factors
from sage_hn.engine.algebra.modules import reduced_basis, vanishing
from sage_hn.engine.algebra.polynomial_matrices import times_series
from sage_hn.engine.algebra.polynomials import Polynomial, exponents
from sage_hn.engine.germs.branch import Branch, branches
from sage_hn.engine.germs.resolution import EXACT, Germ, Step, centred, transform
from sage_hn.engine.kernel import univariate
from sage_hn.engine.kernel.series import substitute
from sage_hn.support.progress import Progress

#: A series is found to these fractions of its length in turn, as Newton's method would, to report on the way.
SHARES = (4, 2, 1)


def delta(germ: Germ) -> int:
    return sum(branch.adjunction * branch.degree for branch in branches(germ)) // 2


def _common_directions(first: Polynomial, second: Polynomial) -> list[Step]:
    F, cones = first.F, [f.degrees(0, f.order + 1) for f in (first, second)]
    slopes = [cone.with_exponents(exponents(cone.monomials)[1], 0 * cone.monomials).dense()[0] for cone in cones]
    steps = [Step.to_root(F, factor) for factor in irreducible_factors(F, univariate.gcd(F, *slopes))]
    is_vertical = all(len(row) <= cone.order for row, cone in zip(slopes, cones))
    return steps + [Step.along_axis(F, swap=True)] * is_vertical


def _intersection_below(first: Polynomial, second: Polynomial, bound: int) -> int | None:
    """Noether's formula at the origin, if it gives less than the bound. Only the terms of lower degree count then."""
    total, pending = 0, [(first, second, 1, bound)]
    while pending:
        first, second, degree, known = pending.pop()
        if not first or not second:
            return None
        here = first.order * second.order
        total += degree * here
        if total >= bound:
            return None
        for step in _common_directions(first, second):
            f, g = (transform(h, h.order, step, known - here) for h in (first, second))
            pending.append((f, g, degree * step.extension.degree, known - here))
    return total


def milnor_number(germ: Germ) -> int | None:
    """None if it is infinite."""
    formula = 2 * delta(germ) - sum(branch.degree for branch in branches(germ)) + 1
    if not germ.F.characteristic or germ.root.multiplicity == 1:
        return formula
    f, g = germ.equation.derivatives()
    if gcd(f, g).vanishes_at(germ.centre):
        return None
    # Milnor's formula is a lower bound in characteristic p.
    bound, centre = formula + 1, germ.centre
    while (number := _intersection_below(centred(f, centre, bound), centred(g, centre, bound), bound)) is None:
        bound *= 2
    return number


def _dimension_of_ideal(germ: Germ, generators: list[Polynomial], lengths: dict[Branch, int]) -> int:
    """That of the space of the first terms, on all the branches, of the members of an ideal."""
    i, j = exponents(germ.strict_transform(germ.root, EXACT)[0].monomials)
    # The local ring is spanned over k[x] by so many powers of y, or over k[y] by so many of x.
    counts = [int(power[other == 0].min(initial=max(lengths.values()))) for power, other in [(j, i), (i, j)]]
    swapped, conditions = counts[1] < counts[0], []
    with Progress("Expanding the Jacobian ideal", len(lengths) * (len(SHARES) + len(generators) + 1)) as progress:
        steps = count(1)
        for branch, length in lengths.items():
            for share in SHARES:
                K, pair = branch.F, branch.lazy.series(-(-length // share))
                progress.update(next(steps))
            u, v = (np.concatenate([K.zeros(1), series.window(1, length)]) for series in pair[:: -1 if swapped else 1])
            rows = [K.zeros((len(generators), length))]
            for row, generator in zip(rows[0], generators):
                row[:] = substitute(generator.extended(branch.extension).terms, *pair, length).window(0, length)
                progress.update(next(steps))
            for _ in range(min(counts) - 1):
                rows.append(times_series(K, rows[-1], v))
            conditions.append(vanishing(branch.extension, K.zeros(1), np.concatenate(rows), u))
            progress.update(next(steps))
    return int(reduced_basis(germ.F, conditions, np.zeros(min(counts) * len(generators), np.intp))[1].sum())


def tjurina_number(germ: Germ) -> int:
    """The ideal holds its product with the conductor, so series count only up to the order of that product."""
    if germ.root.multiplicity == 1:
        return 0
    partials, lengths = [f for f in germ.equation.derivatives() if f], {}
    for branch in branches(germ):
        orders = (branch.valuation(f.extended(branch.extension)) for f in partials)
        lengths[branch] = branch.adjunction + min(order for order in orders if order is not None)
    ring = sum(length * branch.degree for branch, length in lengths.items()) - delta(germ)
    return ring - _dimension_of_ideal(germ, partials, lengths)
