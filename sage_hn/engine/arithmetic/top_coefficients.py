"""The last coefficients of L, from its first ones, its residues and the Jacobian.

Weil's bound leaves each coefficient a range. A subgroup of the Jacobian whose order has one multiple in
the range of L(1) gives that value. L(-1) is the order of the group of the D - φD over the quadratic
extension, for Frobenius φ. What still fits must kill the classes P - φP over further extensions.
Every step only drops polynomials that cannot be L, so the last one left is L.
"""

from collections.abc import Iterator
from functools import cache, reduce
from itertools import accumulate, islice
from math import isqrt, lcm, prod

from sage.all import crt

from sage_hn import limits
from sage_hn.engine.algebra.extensions import Extension
from sage_hn.engine.algebra.fields import from_keys, power
from sage_hn.engine.arithmetic.draws import drawn_places
from sage_hn.engine.arithmetic.fibres import swept_extension
from sage_hn.engine.arithmetic.picard import Picard, picard
from sage_hn.engine.arithmetic.sylow import MOST_BABY_STEPS, PrimaryGroup, order_of, prime_powers
from sage_hn.engine.arithmetic.weil import coefficient_ranges
from sage_hn.engine.kernel.residuals import Rows
from sage_hn.engine.riemann_roch.charts import AFFINE
from sage_hn.engine.riemann_roch.closed_points import closed_point
from sage_hn.engine.riemann_roch.components import irreducible_model
from sage_hn.engine.riemann_roch.model import Model
from sage_hn.engine.riemann_roch.plane_branch import PlaceKey, cycle_sum
from sage_hn.support.progress import Progress

#: After this many classes that tell nothing new, one more count is the better way on.
PATIENCE = 20
DRAWS = 100
#: The degrees of the extensions whose classes sift the last candidates.
SIFTING_DEGREES = (3, 3, 4, 5, 7)


def _length(values: range) -> int:
    """``len`` stops at a machine word."""
    return max(-((values.start - values.stop) // values.step), 0)


def _annihilator(group: Picard, a: Rows, values: range) -> int:
    """One of the values that kills the class, by baby steps and giant steps."""
    babies = min(isqrt(_length(values)) + 1, MOST_BABY_STEPS)
    step, giants = group.multiply(a, values.step), values[::babies]
    table, point = {}, group.zero
    with Progress("Seeking the order of a class", babies + _length(giants)) as progress:
        for k in range(babies):
            table[group.key(point)] = k
            point = group.subtract(point, step)
            progress.update(k)
        stride, point = point, group.multiply(a, values.start)
        for done, value in enumerate(giants, babies):
            if (found := table.get(group.key(point))) is not None:
                return value + found * values.step
            point = group.subtract(point, stride)
            progress.update(done)
    raise ArithmeticError("no number within Weil's bounds kills a class")


def _multiples_in(values: range, n: int) -> range:
    step = lcm(values.step, n)
    return range(values.start + (int(crt(values.start, 0, values.step, n)) - values.start) % step, values.stop, step)


def _group_order(group: Picard, classes: Iterator[Rows], values: range) -> int | None:
    """The order of a group that holds these classes, if it is known to be among the positive values."""
    parts: dict[int, PrimaryGroup] = {}
    idle = 0
    while (before := _length(values)) > 1:
        if idle == PATIENCE or (a := next(classes, None)) is None:
            return None
        order = order_of(group, a, _annihilator(group, a, values))
        values = _multiples_in(values, order)
        # While several values are left, the subgroup is smaller than their range, and its logarithms are cheap.
        for prime, prime_power in prime_powers(order):
            if _length(values) > 1:
                part = parts.get(prime) or PrimaryGroup(group, prime, [], [])
                exponent = max([prime_power, *part.orders])
                parts[prime] = part.extended(group.multiply(a, order // prime_power), exponent)
                values = _multiples_in(values, prod(parts[prime].orders))
        idle = idle + 1 if _length(values) == before else 0
    return values[0]


def _orbits(model: Model, degree: int) -> tuple[Picard, Iterator[list[Rows]]]:
    """The Jacobian over an extension, and for its points P in turn the conjugates of the class of P - φP."""
    extension = swept_extension(model.F, degree)
    K, extended = extension.top, irreducible_model(model.equation.extended(extension))
    group = picard(extended)

    def conjugate(place: PlaceKey) -> PlaceKey:
        centre = from_keys(K, place.point.u_rule + place.point.v_rule)
        return PlaceKey(1, closed_point(AFFINE, Extension(K), power(K, centre, model.F.order)))

    def orbits() -> Iterator[list[Rows]]:
        for place in islice(drawn_places(extended, 1), DRAWS):
            if place.point.chart == AFFINE and place.point not in extended.singular:
                places = list(accumulate(range(degree), lambda P, _: conjugate(P), initial=place))
                yield [group.of_cycle(cycle_sum({P: 1}, {Q: -1})) for P, Q in zip(places, places[1:])]

    return group, orbits()


class Candidates:
    """The coefficient a_k lies in ``ranges[k]``, and counts ``weights[k]`` times in L(1)."""

    def __init__(self, model: Model, ranges: list[range]) -> None:
        self.model, self.ranges, self.q, self.g = model, ranges, model.F.order, model.genus
        self.weights = [1 + self.q ** (self.g - k) for k in range(self.g)] + [1]

    def values(self, sign: int) -> range:
        """The possible L(sign), which is positive."""
        terms = enumerate(zip(self.ranges, self.weights))
        ends = [sorted(sign**k * weight * a for a in (values[0], values[-1])) for k, (values, weight) in terms]
        (low, high), step = map(sum, zip(*ends)), self.ranges[-1].step
        return range(max(low, (low - 1) % step + 1), high + 1, step)

    def with_sum(self, indices: range, total: int) -> Iterator[tuple[int, ...]]:
        """The choices of the coefficients with these indices whose weighted sum is ``total``."""
        if not indices:
            yield from [()] * (total == 0)
            return
        values, weight = self.ranges[indices[0]], self.weights[indices[0]]
        low, high = (sum(self.weights[k] * self.ranges[k][end] for k in indices[1:]) for end in (0, -1))
        first, last = -((high - total) // weight), (total - low) // weight
        first = max(first + (values.start - first) % values.step, values.start)
        for a in range(first, min(last + 1, values.stop), values.step):
            yield from ((a, *rest) for rest in self.with_sum(indices[1:], total - a * weight))

    def _images(self, group: Picard, orbit: list[Rows], parity: int, choices: list[tuple[int, ...]]) -> Iterator[Rows]:
        """For each choice of the coefficients of one parity, what their part of φ^2g L(1/φ) makes of a class."""
        g, n, indices = self.g, len(orbit), range(parity, self.g + 1, 2)
        directions = [
            group.combination([(orbit[(2 * g - k) % n], 1), (orbit[k % n], self.weights[k] - 1)]) for k in indices
        ]
        origin = group.combination((direction, self.ranges[k].start) for k, direction in zip(indices, directions))

        @cache
        def multiple(position: int, steps: int) -> Rows:
            if steps == 1:
                return group.multiply(directions[position], self.ranges[indices[position]].step)
            part = steps & (steps - 1) or steps // 2
            return group.add(multiple(position, part), multiple(position, steps - part))

        with Progress("Sifting polynomials", len(choices)) as progress:
            for done, choice in enumerate(choices):
                steps = (self.ranges[k].index(a) for k, a in zip(indices, choice))
                yield reduce(group.add, (multiple(position, n) for position, n in enumerate(steps) if n), origin)
                progress.update(done)

    def sifted(self, even: list[tuple[int, ...]], odd: list[tuple[int, ...]]) -> list[int] | None:
        """The one pair of an even and an odd part whose images of each class cancel, if it comes to that."""
        for number, degree in enumerate(SIFTING_DEGREES):
            if len(even) == len(odd) == 1:
                break
            group, orbits = _orbits(self.model, degree)
            for orbit in islice(orbits, number, number + 1):
                left = [group.key(a) for a in self._images(group, orbit, 0, even)]
                right = [group.key(group.negative(a)) for a in self._images(group, orbit, 1, odd)]
                common = set(left) & set(right)
                even = [choice for choice, key in zip(even, left) if key in common]
                odd = [choice for choice, key in zip(odd, right) if key in common]
        if len(even) * len(odd) != 1:
            return None
        return [(even, odd)[k % 2][0][k // 2] for k in range(self.g + 1)]


def settled(model: Model, sums: list[int], residues: list[int], modulus: int) -> list[int] | None:
    """The first g + 1 coefficients, given some power sums and their residues. None if the Jacobian leaves a doubt."""
    candidates, g = Candidates(model, coefficient_ranges(sums, model.F.order, residues, modulus)), model.genus
    group = picard(model)
    if (at_one := _group_order(group, group.generators_in_turn(), candidates.values(1))) is None:
        return None
    if len(found := list(islice(candidates.with_sum(range(g + 1), at_one), 2))) == 1:
        return list(found[0])
    group, orbits = _orbits(model, 2)
    if (at_minus_one := _group_order(group, (orbit[0] for orbit in orbits), candidates.values(-1))) is None:
        return None
    even, odd = (at_one + at_minus_one) // 2, (at_one - at_minus_one) // 2
    return candidates.sifted(*(list(candidates.with_sum(range(k, g + 1, 2), n)) for k, n in enumerate([even, odd])))


def settling_cost(model: Model, r: int, modulus: int) -> int:
    """About how many field operations ``settled`` takes after r counts."""
    q, g = model.F.order, model.genus

    def choices(k: int) -> int:
        return 8 * g * isqrt(q**k) // (k * modulus) + 1

    steps = 2 * isqrt(choices(r + 1) * q ** (g - r - 1)) + 20 * g * q.bit_length()
    if r < g - 1:
        steps *= 3
    if r < g - 2 and steps <= limits.search:
        steps += 30 * sum(prod(choices(k) // q**2 + 1 for k in range(first, g + 1, 2)) for first in (r + 3, r + 4))
    return (steps + 1000) * (8000 + 250 * g * g)
