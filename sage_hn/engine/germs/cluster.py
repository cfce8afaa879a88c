"""Clusters of infinitely near points, virtual passing conditions and discharge (sections 3 and 4).

A cluster lists its points with parents first. A point is *proximate* to those
whose exceptional lines pass through it: its parent and, for a satellite, one more.
"""

from dataclasses import dataclass, field
from itertools import islice

from sage_hn.engine.algebra.extensions import Extension
from sage_hn.engine.algebra.fields import Array
from sage_hn.engine.algebra.polynomials import Polynomial
from sage_hn.engine.germs.branch import Branch
from sage_hn.engine.germs.resolution import Germ, Step, centred, transform
from sage_hn.support.guard import within_limit


@dataclass(eq=False, repr=False)
class NearPoint:
    """A point of a cluster. ``degree`` is over the field of the centre."""

    parent: "NearPoint | None"
    step: Step
    multiplicity: int
    degree: int = 1
    #: The point whose exceptional line is v = 0 here; that of the parent is u = 0.
    satellite_of: "NearPoint | None" = None
    children: list["NearPoint"] = field(default_factory=list)
    #: The order m_pq of each branch that passes through the point.
    orders: dict[Branch, int] = field(default_factory=dict)

    def child(self, step: Step, multiplicity: int) -> "NearPoint":
        """The point that the step leads to, made if it is new."""
        for child in self.children:
            if (child.step.swap, child.step.key) == (step.swap, step.key):
                return child
        satellite_of = None if step.key else self.parent if step.swap else self.satellite_of
        self.children.append(NearPoint(self, step, multiplicity, self.degree * step.extension.degree, satellite_of))
        return self.children[-1]

    def proximate_to(self) -> list["NearPoint"]:
        return [point for point in (self.parent, self.satellite_of) if point is not None]


def cluster(germ: Germ, beyond_leaf: dict[Branch, int]) -> list[NearPoint]:
    """The points of these branches, each followed for the given number of steps past its leaf."""
    root = NearPoint(None, germ.root.step, germ.root.multiplicity)
    for branch, extra in beyond_leaf.items():
        within_limit("precision", extra, "the number of infinitely near points")
        multiplicities = [run.multiplicity for run in branch.path for _ in range(run.count)] + [1] * extra
        orders = branch.orders() + [1] * extra
        point = root
        point.orders[branch] = orders[0]
        for step, multiplicity, order in zip(islice(branch.steps(), len(orders) - 1), multiplicities[1:], orders[1:]):
            point = point.child(step, multiplicity)
            point.orders[branch] = order
    points, pending = [], [root]
    while pending:
        points.append(pending.pop())
        pending += reversed(points[-1].children)
    return points


def adjoint_cluster(germ: Germ, extra: dict[Branch, int]) -> dict[NearPoint, int]:
    """Proposition 4.1: the weight e_p - 1 at the singular points, then 1 at ``extra`` points of each branch."""
    points = cluster(germ, {branch: max(r - 1, 0) for branch, r in extra.items()})
    return {p: p.multiplicity - 1 if p.multiplicity > 1 else int(any(extra[q] for q in p.orders)) for p in points}


def discharge(weights: dict[NearPoint, int]) -> tuple[dict[NearPoint, int], list[tuple[NearPoint, int]]]:
    """Enriques's principle: equivalent weights that obey the proximity inequalities, and the unloadings made.

    Each term of an inequality counts with its degree over the point.
    """
    weights, unloadings = dict(weights), []
    proximate: dict[NearPoint, list[NearPoint]] = {point: [] for point in weights}
    for point in weights:
        for earlier in point.proximate_to():
            proximate[earlier].append(point)
    pending = list(weights)
    while pending:
        point = pending.pop()
        later = proximate[point]
        deficit = sum(weights[r] * r.degree for r in later) // point.degree - weights[point]
        if deficit > 0:
            amount = -(-deficit // (1 + sum(r.degree for r in later) // point.degree))
            weights[point] += amount
            for r in later:
                weights[r] -= amount
            unloadings.append((point, amount))
            pending += point.proximate_to() + later
    return weights, unloadings


def virtual_conditions(germ: Germ, weights: dict[NearPoint, int], family: Polynomial, base: Extension) -> list[Array]:
    """Linear conditions, over the base, for a member of the family to pass through the weighted cluster."""
    needed: dict[NearPoint, int] = {}
    for point in reversed(weights):
        needed[point] = weights[point] + max((needed[child] for child in point.children), default=0)
    root = next(iter(weights))
    conditions = []
    pending = [(root, centred(family.extended(base), germ.centre, needed[root]), base)]
    while pending:
        point, local, extension = pending.pop()
        low = extension.coordinates(local.degrees(0, weights[point]).coefficients)
        conditions.append(low.transpose(0, 2, 1).reshape(-1, family.size))
        passing = local.degrees(weights[point], needed[point])
        for child in point.children:
            if needed[child]:
                virtual = transform(passing, weights[point], child.step, needed[child])
                pending.append((child, virtual, extension.then(child.step.extension)))
    return conditions
