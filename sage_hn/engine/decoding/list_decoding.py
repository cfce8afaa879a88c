"""Guruswami and Sudan's list decoding of C_L(D, E). A differential code is one, with E = K + D - G.

Let A have degree s(n - τ) - 1. We look for Q = Q_0 + Q_1 z + ... + Q_l z^l, with Q_j in L(A - jE), that vanishes
to order s at each pair of a place and its received symbol. If f in L(E) is within τ of the word, then Q(f) has
more zeros than poles, so f is a root of Q.

With A = lE + cP for a rational place P, the Q_j range over the k[x]-modules of ``module_powers``, and the least
row of a reduced basis is a Q. Its roots are found as series at P, a term at a time (Roth and Ruckenstein).

P may be in D. Then a codeword is taken off to make the symbol there zero, and the conditions at P only lower
the degrees of the Q_j.
"""

from collections.abc import Iterator
from itertools import count
from math import comb, isqrt

import numpy as np

from sage_hn import limits
from sage_hn.engine.algebra.extensions import Extension
from sage_hn.engine.algebra.factoring import irreducible_factors
from sage_hn.engine.algebra.fields import Array
from sage_hn.engine.algebra.modules import Conditions, reduced_basis
from sage_hn.engine.decoding.module_powers import Functions, ModulePowers
from sage_hn.engine.decoding.order_bound import evaluation_divisor
from sage_hn.engine.kernel.context import Arithmetic
from sage_hn.engine.kernel.linear import echelon, matmul
from sage_hn.engine.kernel.univariate import convolve, monic, taylor_matrix, trim
from sage_hn.engine.riemann_roch.jets import jet_product
from sage_hn.engine.riemann_roch.model import Model
from sage_hn.engine.riemann_roch.plane_branch import Cycle, PlaceKey, cycle_degree
from sage_hn.engine.riemann_roch.weierstrass import gaps


class Reach:
    """Which radii, multiplicities and list sizes leave more unknowns than conditions. The code is not zero."""

    def __init__(self, model: Model, points: list[PlaceKey], divisor: Cycle, evaluation: bool) -> None:
        self.model, self.points, self.evaluation = model, points, evaluation
        self.divisor = evaluation_divisor(model, points, divisor, evaluation)
        self.length, self.degree = len(points), cycle_degree(self.divisor)
        rational = sorted(place for place in divisor if place.degree == 1)
        self.place = max(rational, key=divisor.__getitem__, default=min(points))
        missing = gaps(model, self.place)
        self.rank = next(order for order in count(1) if order not in missing)
        # Riemann's bound on a dimension is what the gaps 0, ..., g - 1 would give.
        self._gaps = np.array(missing if set(self.divisor) <= {self.place} else range(model.genus))

    def johnson_radius(self) -> int:
        """The last integer below n - sqrt(n deg E)."""
        return self.length - 1 - isqrt(self.length * self.degree)

    def _conditions(self, s: int) -> int:
        return self.length * s * (s + 1) // 2

    def entries(self, s: int, size: int) -> int:
        """Of the largest matrix: the values of the generators, or the powers of x."""
        return max(self.rank * (size + 1) * self._conditions(s), 2 * (s * self.length) ** 2 // self.rank)

    def list_size(self, tau: int, s: int) -> int | None:
        """The least that serves."""
        top = s * (self.length - tau) - 1
        degrees = top - self.degree * np.arange((top // self.degree if self.degree else self._conditions(s)) + 1)
        unknowns = np.cumsum(degrees + 1 - np.searchsorted(self._gaps, degrees, "right"))
        size = int(np.searchsorted(unknowns, self._conditions(s), "right"))
        return max(size, 1) if size < len(unknowns) else None

    def parameters(self, tau: int) -> tuple[int, int] | None:
        """The least multiplicity and its list size, if they are within the limit."""
        s = 1
        while tau <= self.johnson_radius() and self.entries(s, s) <= limits.matrix_entries:
            if size := self.list_size(tau, s):
                return (s, size) if self.entries(s, size) <= limits.matrix_entries else None
            s += 1
        return None

    def radius(self, parameters: tuple[int, int] | None = None) -> int:
        """The largest for these parameters, or for any within the limit; -1 if there is none."""
        low, high = -1, self.johnson_radius()
        while low < high:
            tau = (low + high + 1) // 2
            if parameters is None:
                serves = self.parameters(tau) is not None
            else:
                serves = (self.list_size(tau, parameters[0]) or parameters[1] + 1) <= parameters[1]
            low, high = (tau, high) if serves else (low, tau - 1)
        return low


def _in_chains(F: Arithmetic, x: Array, jets: Array) -> tuple[Array, Array]:
    """The order e of u = x less its value at each place, and the jets in the basis u^k t^c, whose order is ke + c."""
    length, every = len(x), np.arange(x.shape[1])
    u = np.concatenate([F.zeros(x[:1].shape), x[1:]])
    orders = np.vstack([F.is_nonzero(u), np.ones(len(every), bool)]).argmax(axis=0)
    basis, result = F.zeros((length, *x.shape)), jets.copy()
    for m in range(length):
        # Below order e this takes a row that is still zero.
        basis[m] = jet_product(F, basis[np.where(orders > m, m, m - orders), :, every].T, u)
        basis[m, m, orders > m] = F.ones(1)
        result[m] = F.multiply(result[m], F.inverse(basis[m, m]))
        later = np.broadcast_to(result[m], result[m + 1 :].shape)
        result[m + 1 :] = F.subtract(result[m + 1 :], F.multiply(later, basis[m, m + 1 :, None]))
    return orders, result


def _series_roots(F: Arithmetic, polynomial: Array, terms: int) -> Iterator[Array]:
    """Series of so many terms, among which are all the roots. Row j is the coefficient of z^j."""
    waiting = [(polynomial, F.zeros(0))]
    while waiting:
        rows, root = waiting.pop()
        if len(root) == terms:
            yield root
            continue
        order = np.flatnonzero(F.is_nonzero(rows).any(axis=0))[0]
        leading = monic(F, trim(F, np.ascontiguousarray(rows[:, order])))
        # A step divides by t to at most the multiplicity of its root.
        rows = rows[:, order : order + (len(leading) - 1) * (terms - len(root)) + 1]
        for factor in irreducible_factors(F, leading) if len(leading) > 2 else [leading]:
            if len(factor) == 2:
                value, moved = F.negative(factor[:1]), F.zeros(rows.shape)
                shifted = matmul(F, taylor_matrix(F, value, len(rows), len(rows)).T, rows)
                for j, row in enumerate(shifted[: rows.shape[1]]):
                    moved[j, j:] = row[: len(row) - j]
                waiting.append((moved, np.concatenate([root, value])))


class ListDecoding:
    """The tables for one radius, multiplicity and list size, which must serve."""

    def __init__(self, reach: Reach, tau: int, multiplicity: int, size: int) -> None:
        model, points, place, F = reach.model, reach.points, reach.place, reach.model.F
        self.rank, self.degree, self.top = reach.rank, reach.degree, multiplicity * (reach.length - tau) - 1
        # Past this, L(A - jE) is zero.
        size = min(size, max(self.top // self.degree, 1)) if self.degree else size
        self.F, self.multiplicity, self.size = F, multiplicity, size
        self.position = points.index(place) if place in points else None
        self.others = np.array([k for k, point in enumerate(points) if point != place], np.intp)
        others, terms = [points[k] for k in self.others], max(self.top, self.degree) + 1
        powers = ModulePowers(model, others, place, reach.divisor, size, terms, multiplicity)
        x, modules = powers.x, powers.modules
        #: The symbols are the first terms of a function times these.
        self.scales = F.ones(len(points))
        if not reach.evaluation:
            self.scales[self.others] = powers.standard
            if self.position is not None:
                self.scales[[self.position]] = model.branch(place).differential(model.partials, 1).unit[:1]
        self.nodes, self.powers = x.jets[0, 0], self._powers_of_x(x.series[0])
        generators = Functions(*(np.concatenate(parts, axis) for parts, axis in zip(zip(*modules[::-1]), (0, 0, 1))))
        self.exponents = np.arange(size + 1).repeat(self.rank)
        self.orders, self.series = generators.degrees + self.exponents * self.degree, generators.series
        self.ramification, self.chains = _in_chains(F, x.jets[:, 0], generators.jets)
        self.pivots, self.words = self._basis(modules[1], x.series[0])

    def _powers_of_x(self, unit: Array) -> Array:
        """Row a is the series of x^a, from degree ``top`` down."""
        F, terms = self.F, self.top + 1
        table, power = F.zeros((self.top // self.rank + 1, 2 * terms)), F.ones(1)
        for row, start in zip(table, range(self.top, -1, -self.rank)):
            row[start : start + len(power)] = power
            power = convolve(F, unit, power, terms)
        return table

    def _basis(self, module: Functions, unit: Array) -> tuple[list[int], Array]:
        """Terms that determine a function of L(E), and the words of the functions that have just one of them."""
        F, terms = self.F, self.degree + 1
        rows = F.zeros((terms, terms + len(self.scales)))
        for degree, series, values in zip(module.degrees.tolist(), module.series, module.jets[0]):
            for start in range(self.degree - degree, -1, -self.rank):
                rows[start, start:terms], rows[start, terms + self.others] = series[: terms - start], values
                series, values = convolve(F, unit, series, start and terms), F.multiply(values, self.nodes)
        if self.position is not None:
            rows[:, terms + self.position] = rows[:, 0]
        reduced, pivots = echelon(F, rows)
        return pivots, F.multiply(reduced[:, terms:], self.scales)

    def _conditions(self, values: Array) -> Iterator[Conditions]:
        """The b-th Hasse derivative of Q in z vanishes to order s - b."""
        F, s = self.F, self.multiplicity
        powers = F.powers(values, self.size + 1)
        for b in range(min(s, self.size + 1)):
            binomials = F.integers(np.array([comb(j, b) % F.characteristic for j in range(self.size + 1)]))
            factors = F.multiply(np.roll(powers, b, axis=0), binomials[:, None])
            chains = F.multiply(self.chains[: s - b], factors[self.exponents]).transpose(1, 0, 2)
            for e in np.unique(self.ramification).tolist():
                here = self.ramification == e
                yield from (Conditions(Extension(F), self.nodes[here], chains[:, c::e, here]) for c in range(e))

    def _interpolate(self, values: Array) -> Array:
        """The series of the coefficients of a Q."""
        F, terms = self.F, self.top + 1
        lowered = 0 if self.position is None else np.maximum(self.multiplicity - self.exponents, 0)
        basis, orders = reduced_basis(F, list(self._conditions(values)), self.orders + lowered, self.rank)
        if orders.min() > self.top:
            raise ArithmeticError("no polynomial interpolates the word")
        row = basis[orders.argmin(), : len(self.powers)]
        in_x, result = matmul(F, row.T, self.powers[: len(row)]), F.zeros((self.size + 1, terms))
        for j, order, series, factor in zip(self.exponents, self.orders, self.series, in_x):
            if order <= self.top:
                result[j] = F.add(result[j], convolve(F, factor[order : order + terms], series, terms))
        return result

    def decode(self, word: Array) -> list[Array]:
        """Some codewords, among which are all those within the radius."""
        F, offset = self.F, self.F.zeros(len(word))
        if self.position is not None and self.pivots[:1] == [0]:
            here = [self.position]
            offset = F.multiply(self.words[0], F.multiply(word[here], F.inverse(self.scales[here])))
        values = F.multiply(F.subtract(word, offset), F.inverse(self.scales))[self.others]
        roots = _series_roots(F, self._interpolate(values), self.degree + 1)
        return [F.add(offset, matmul(F, root[None, self.pivots], self.words)[0]) for root in roots]
