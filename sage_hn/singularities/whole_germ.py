"""The invariants of a whole germ, or of all the singular points of a curve, as methods of its forest."""

from collections import Counter
from typing import Any

from sage.all import ZZ, Graph, Infinity

from sage_hn.engine.germs import colengths
from sage_hn.engine.germs.cluster import NearPoint
from sage_hn.engine.germs.embedded import dual_graph, embedded_cluster, equisingularity_class
from sage_hn.engine.germs.resolution import Germ
from sage_hn.engine.riemann_roch.closed_points import closed_point
from sage_hn.plots.dual_graphs import plot_dual_graph
from sage_hn.singularities.expansion import HNExpansion
from sage_hn.support.display import excerpt


def _conjugates(tree: list[HNExpansion]) -> int:
    """Those of the centre. Its coordinates may have been given in a larger field than they need."""
    centre = tree[0].center()
    return closed_point(centre._chart, centre._extension, centre._coordinates).degree


class GermInvariants:
    """These are invariants over the algebraic closure, so a centre that is not rational counts with its conjugates."""

    _trees: list[list[HNExpansion]]

    def _germs(self) -> list[tuple[Germ, int]]:
        return [(tree[0]._branch.germ, _conjugates(tree)) for tree in self._trees]

    def _clusters(self) -> list[tuple[list[NearPoint], int]]:
        return [(embedded_cluster([e._branch for e in tree]), _conjugates(tree)) for tree in self._trees]

    def delta(self) -> Any:
        """Return the delta invariant. For a whole curve it is the arithmetic genus less the genus.

        EXAMPLES::

            sage: from sage_hn import ResolutionForest
            sage: ResolutionForest("y (y^2 - x^3)", base_ring=QQ).delta()
            4
        """
        return ZZ(sum(count * colengths.delta(germ) for germ, count in self._germs()))

    def milnor_number(self) -> Any:
        r"""Return the dimension of the local ring of the plane modulo `(f_x, f_y)`.

        In characteristic 0 it is `2\delta - r + 1`, for `r` branches. In characteristic `p` it can be
        larger, or infinite, and it can change when `f` is multiplied by a unit.

        EXAMPLES::

            sage: from sage_hn import ResolutionForest
            sage: [ResolutionForest("y^2 = x^3 + x^4", base_ring=k).milnor_number() for k in (QQ, GF(3), GF(2))]
            [2, 3, +Infinity]
        """
        numbers = [(colengths.milnor_number(germ), count) for germ, count in self._germs()]
        return sum((Infinity if number is None else ZZ(count * number) for number, count in numbers), ZZ.zero())

    def tjurina_number(self) -> Any:
        """Return the dimension of the local ring of the plane modulo `(f, f_x, f_y)`, which is finite.

        EXAMPLES::

            sage: from sage_hn import ResolutionForest
            sage: [ResolutionForest("y^2 = x^3 + x^4", base_ring=k).tjurina_number() for k in (QQ, GF(3), GF(2))]
            [2, 3, 4]
        """
        return ZZ(sum(count * colengths.tjurina_number(germ) for germ, count in self._germs()))

    def is_equisingular(self, other: Any) -> bool:
        """Tell whether the singular points of two forests pair off with the same embedded resolutions.

        The fields may differ, even in their characteristic.

        EXAMPLES::

            sage: from sage_hn import ResolutionForest
            sage: forest = ResolutionForest("y^2 + x^4", base_ring=QQ)
            sage: forest.is_equisingular(ResolutionForest("x (x + y^2)", base_ring=GF(2)))
            True
            sage: forest.is_equisingular(ResolutionForest("y^2 + x^5", base_ring=QQ))
            False
        """
        if not isinstance(other, GermInvariants):
            raise TypeError(f"compare with another ResolutionForest, not with {excerpt(other)}")
        shapes: dict[Any, int] = {}
        first, second = (
            Counter(
                number
                for points, count in forest._clusters()
                if points[0].multiplicity > 1
                for number in [equisingularity_class(points, shapes)] * count
            )
            for forest in (self, other)
        )
        return first == second

    def dual_graph(self) -> Any:
        """Return the dual graph of the minimal embedded resolution, with a tree for each geometric point.

        The exceptional curves are ``"E1"``, ``"E2"``, ... in the order of the blow-ups, and the geometric
        branches are ``"C1"``, ``"C2"``, .... ``get_vertex`` gives the ``multiplicity`` of each in the
        total transform, and its ``self_intersection``, which is ``None`` for a branch.

        EXAMPLES::

            sage: from sage_hn import ResolutionForest
            sage: graph = ResolutionForest("y^2 = x^3", base_ring=QQ).dual_graph()
            sage: sorted(graph.neighbors("E3")), graph.get_vertex("E3")
            (['C1', 'E1', 'E2'], {'multiplicity': 6, 'self_intersection': -1})
        """
        components = [c for points, count in self._clusters() for _ in range(count) for c in dual_graph(points[0])]
        curves, branches = ([c for c in components if bool(c.point.children) == kind] for kind in (True, False))
        names = {c: f"{letter}{k}" for letter, some in zip("EC", [curves, branches]) for k, c in enumerate(some, 1)}
        graph = Graph({name: [names[other] for other in c.meets] for c, name in names.items()})
        for c, name in names.items():
            self_intersection = ZZ(c.self_intersection) if c.point.children else None
            graph.set_vertex(name, {"multiplicity": ZZ(c.multiplicity), "self_intersection": self_intersection})
        return graph

    def plot_dual_graph(self, **options: Any) -> Any:
        """Draw the dual graph: self-intersections in black, multiplicities in brackets, and an arrow for each branch.

        EXAMPLES::

            sage: from sage_hn import ResolutionForest
            sage: ResolutionForest("y^5 = x^8", base_ring=QQ).plot_dual_graph()
            Graphics object consisting of ... graphics primitives
        """
        return plot_dual_graph(self.dual_graph(), **options)
