"""The minimal embedded resolution over the algebraic closure: its dual graph, and the class of equisingularity.

A point of a cluster stands for its conjugates. Here each of them has a curve of its own.
"""

from dataclasses import dataclass, field
from typing import Any

from sage_hn.engine.germs.branch import Branch
from sage_hn.engine.germs.cluster import NearPoint, cluster


def embedded_cluster(branches: list[Branch]) -> list[NearPoint]:
    return cluster(branches[0].germ, {branch: branch.contact for branch in branches})


@dataclass(eq=False)
class Component:
    """The exceptional curve of one conjugate of a point, or for a leaf the strict transform of a branch."""

    point: NearPoint
    #: That in the total transform.
    multiplicity: int
    self_intersection: int = -1
    meets: list["Component"] = field(default_factory=list)


def dual_graph(root: NearPoint) -> list[Component]:
    """The components, in the order of the blow-ups. Each blow-up parts the curves through its centre."""
    components: list[Component] = []
    pending: list[tuple[NearPoint, list[Component]]] = [(root, [])]
    while pending:
        point, through = pending.pop()
        component = Component(point, 1, meets=list(through))
        components.append(component)
        for earlier in through:
            earlier.meets = [other for other in earlier.meets if other not in through] + [component]
        if point.children:
            component.multiplicity = point.multiplicity + sum(earlier.multiplicity for earlier in through)
            for earlier in through:
                earlier.self_intersection -= 1
        for child in reversed(point.children):
            curves = [component, *(earlier for earlier in through if earlier.point is child.satellite_of)]
            pending += [(child, curves)] * (child.degree // point.degree)
    return components


def equisingularity_class(points: list[NearPoint], known: dict[Any, int]) -> int:
    """A number that two embedded clusters share exactly when their trees and proximities agree.

    ``known`` numbers the shapes of subtrees, and must be the same dictionary for both.
    """
    numbers: dict[NearPoint, int] = {}
    for point in reversed(points):
        # A satellite is proximate either to its grandparent, or to the earlier point that its parent is.
        is_inherited = point.parent is not None and point.satellite_of is point.parent.satellite_of
        kind = 0 if point.satellite_of is None else 1 + is_inherited
        below = sorted(numbers[child] for child in point.children for _ in range(child.degree // point.degree))
        numbers[point] = known.setdefault((kind, *below), len(known))
    return numbers[points[0]]
