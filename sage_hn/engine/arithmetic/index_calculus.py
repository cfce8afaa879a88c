"""Logarithms in the group of the divisor classes, by index calculus.

The adjoints of one degree cut a linear series. Once the zeros of a member in the factor
base have the degree of the series, they are all its zeros, and give a relation. The
generators are minus the class of the series, and then the places. The first place is set
to zero, which leaves a finite group that contains the classes of degree zero.
"""

import itertools
from contextlib import closing
from math import prod
from typing import Any, NamedTuple

import numpy as np

from sage_hn.engine.algebra.fields import Array
from sage_hn.engine.algebra.polynomials import Polynomial
from sage_hn.engine.algebra.presentations import Presentation, Relation
from sage_hn.engine.arithmetic.factor_base import EXCESS, Plan, adjoint_degree, series_degree, squarefree_counts
from sage_hn.engine.kernel.context import Arithmetic
from sage_hn.engine.kernel.linear import kernel, matmul
from sage_hn.engine.kernel.pencils import sieve
from sage_hn.engine.riemann_roch import enumeration
from sage_hn.engine.riemann_roch.adjoints import adjoints, order_conditions
from sage_hn.engine.riemann_roch.charts import AFFINE
from sage_hn.engine.riemann_roch.model import Model
from sage_hn.engine.riemann_roch.plane_branch import Cycle, PlaceKey, cycle_degree
from sage_hn.support.guard import within_limit
from sage_hn.support.jobs import results
from sage_hn.support.progress import Progress

#: A job ends after this many pencils, or relations.
PENCILS, RELATIONS = 2048, 128
#: Relations are sought while the cube of the size of the core, times this, is more than they have cost.
DENSE_COST = 300
#: Failures before the factor base is enlarged, and how many times too long a new relation may take.
ATTEMPTS, PATIENCE = 4, 32


class System(NamedTuple):
    """A linear system as ``kernel.pencils`` takes it. ``degree`` is that of the zeros to be found.

    The places come first in their order. ``generators`` tells which place each entry is for.
    """

    F: Arithmetic
    conditions: Array
    generators: Array
    degrees: Array
    earlier: Array
    degree: int

    def through(self, conditions: Array, degree: int = 0) -> "System":
        """The members that meet some more conditions, which place zeros of this degree outside the factor base."""
        basis, shape = kernel(self.F, conditions), self.conditions.shape
        remaining = matmul(self.F, basis, self.conditions.reshape(shape[0], -1)).reshape(-1, *shape[1:])
        return self._replace(conditions=remaining, degree=self.degree - degree)

    def through_places(self, places: Any) -> "System":
        return self.through(self.conditions[:, :, places].reshape(len(self.conditions), -1).T)


def _search(system: System, wanted: int, seed: int) -> list[Relation]:
    """One job. The places that the pencils pass through come from a small pool, to keep the relations sparse."""
    F, degrees, size = system.F, system.degrees[system.earlier < 0], len(system.conditions)
    generator, pool = np.random.default_rng(seed), min(int(degrees.cumsum().searchsorted(3 * size)) + 1, len(degrees))
    # Its pencils share as many of those places as still leave them different.
    choices = squarefree_counts((np.bincount(degrees[:pool])[1:] * 2 // 3).tolist(), size - 2)
    free = next((degree for degree, count in enumerate(choices) if count > 16 * PENCILS), size - 2)
    shared = generator.permutation(pool)
    conditions = system.through_places(shared[degrees[shared].cumsum() <= size - 2 - free]).conditions
    inverses = np.concatenate([F.zeros(1), F.inverse(np.arange(1, F.order, dtype=F.dtype))])
    state = int(generator.integers(1 << 63))
    found = sieve(F, conditions, inverses, system.degrees, system.earlier, system.degree, pool, PENCILS, wanted, state)
    return [(0, *system.generators[entries].tolist()) for entries in found]


class IndexCalculus:
    """``invariants`` are those of the finite group, in which ``log`` gives coordinates."""

    def __init__(self, model: Model, plan: Plan, executor: Any) -> None:
        self.model, self.degree = model, adjoint_degree(model)
        self.forms: Polynomial = adjoints(model, self.degree, {})
        self._seeds = itertools.count()
        while not self._solve(plan, executor):
            plan = plan.counted_next(model)

    def _conditions(self, place: PlaceKey, order: int) -> Array:
        """Rows of conditions for an adjoint to have at least this many zeros at a place: order * deg P of them."""
        model, forms = self.model, self.forms
        if order == 1 and place.point.chart == AFFINE and place.point not in model.singular:
            return matmul(model.F, order_conditions(model, forms.monomials, {place: 1}), forms.coefficients)
        branch, start = model.branch(place), model.adjunction.get(place, 0) - self.degree * model.z_order(place)
        return branch.extension.coordinates(branch.windows(forms, start, start + order)).reshape(forms.size, -1).T

    def _system(self, places: list[PlaceKey], depth: int) -> System:
        """Higher orders of vanishing count only at places of small degree. Leaving one out can only lose a relation."""
        blocks: list[tuple[int, int, Array]] = []
        further: list[tuple[int, int, Array]] = []
        with Progress("Preparing the factor base", len(places)) as progress:
            for k, place in enumerate(places):
                order = min((depth + 1) // place.degree, depth)
                first, *others = np.split(self._conditions(place, order), order)
                blocks.append((k + 1, -1, first))
                for step, block in enumerate(others):
                    further.append((k + 1, len(places) + len(further) - 1 if step else k, block))
                progress.update(k)
        generators, earlier, rows = zip(*blocks, *further)
        conditions = self.model.F.zeros((self.forms.size, depth, len(rows)))
        for k, block in enumerate(rows):
            conditions[:, : len(block), k] = block.T
        degrees, total = np.array(list(map(len, rows)), np.int64), series_degree(self.model)
        return System(self.model.F, conditions, np.array(generators), degrees, np.array(earlier, np.int64), total)

    def _solve(self, plan: Plan, executor: Any) -> bool:
        within_limit("search", plan.cost(), "the number of operations for the class group")
        depth = len(plan.numbers)
        places = [place for degree in range(1, depth + 1) for place in enumeration.places(self.model, degree)]
        self.system = self._system(places, depth)
        self.positions = {place: k for k, place in enumerate(places, 1)}
        self._rate = plan.pencils_for_a_relation()
        relations: dict[Relation, None] = {(1,): None}
        wanted, failures = EXCESS * len(places), 0
        while failures < ATTEMPTS:
            is_exhausted = not self._extend(relations, wanted, self.system, executor)
            for k in set(self.positions.values()).difference(*relations):
                self._extend(relations, len(relations) + 1, self.system.through_places([k - 1]))
            presentation = Presentation(len(places) + 1, list(relations))
            spent = plan.cost() * wanted // (EXCESS * len(places))
            if is_exhausted or DENSE_COST * len(presentation.core) ** 3 < spent:
                if (cover := presentation.cover()) and plan.is_class_number(prod(cover[0]) // places[0].degree):
                    self.invariants, self._logarithms = cover
                    self.class_number = prod(self.invariants) // places[0].degree
                    return True
                failures += 1
            wanted = len(relations) * 3 // 2
        return False

    def _batches(self, system: System, wanted: int, executor: Any = None) -> Any:
        """What jobs without end find. They run in rounds, each of which should find the wanted number."""
        count = max(wanted * self._rate // PENCILS, wanted // RELATIONS) + 1
        while True:
            jobs = [(_search, system, min(wanted, RELATIONS), next(self._seeds)) for _ in range(count)]
            yield from results("Seeking relations", jobs, count, executor)

    def _extend(self, relations: dict[Relation, None], wanted: int, system: System, executor: Any = None) -> bool:
        """Add relations up to the wanted number. False if the system seems to have no more."""
        barren = 0
        with closing(self._batches(system, max(wanted - len(relations), 1), executor)) as batches:
            while len(relations) < wanted and barren <= PATIENCE * (self._rate // PENCILS + 1):
                known = len(relations)
                relations.update(dict.fromkeys(next(batches)))
                barren = barren + 1 if len(relations) == known else 0
        return len(relations) >= wanted

    def log(self, cycle: Cycle) -> Array:
        """For a divisor whose part outside the factor base is effective, and of degree below g + 12."""
        terms = [(self.positions[place], n) for place, n in cycle.items() if place in self.positions]
        if outside := {place: n for place, n in cycle.items() if place not in self.positions}:
            conditions = np.concatenate([self._conditions(place, n) for place, n in outside.items()])
            system = self.system.through(conditions, cycle_degree(outside))
            with closing(self._batches(system, 1)) as batches:
                terms += [(k, -1) for k in next(filter(None, batches))[0]]
        return sum((n * self._logarithms[k] for k, n in terms), 0 * self._logarithms[0])
