"""The resolution forest (Campillo-Farrán, section 3): a weighted tree for each singular point."""

from typing import Any

from sage.all import ZZ, DiGraph, matrix
from sage.structure.sage_object import SageObject

from sage_hn.engine.germs.cluster import NearPoint, cluster
from sage_hn.plots.enriques import enriques_diagram
from sage_hn.saving import loader, saved
from sage_hn.singularities.expansion import HNExpansion, hn_expansions
from sage_hn.singularities.whole_germ import GermInvariants
from sage_hn.support.display import Typeset, abridged, excerpt


class Vertex(SageObject, Typeset):
    """An infinitely near point. Its methods take a branch as a leaf, an expansion or a place.

    EXAMPLES::

        sage: from sage_hn import ResolutionForest
        sage: forest = ResolutionForest("y^4 + x^6", base_ring=GF(3))
        sage: root, = forest.roots(); leaf, = forest.leaves()
        sage: root, leaf
        (p0, p3)
        sage: root.multiplicity(), root.multiplicity(leaf), root.order(leaf), leaf.degree()
        (4, 4, 2, 2)
        sage: leaf.parent_vertex().proximate_to(), leaf.parent_vertex().is_satellite()
        ([p1, p0], True)
        sage: root.center(), root.children(), len(root.branches())
        ((0 : 0 : 1), [p1], 1)
    """

    def __init__(self, forest: "ResolutionForest", number: int, point: NearPoint, tree: list[HNExpansion]) -> None:
        self._forest, self._number, self._point, self._tree = forest, number, point, tree

    def __reduce__(self) -> tuple[Any, ...]:
        return saved("vertex", self._forest, self._number)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Vertex) and self._number == other._number and self._forest == other._forest

    def __lt__(self, other: "Vertex") -> bool:
        return self._number < other._number

    def __hash__(self) -> int:
        return self._number

    def _repr_(self) -> str:
        return f"p{self._number}"

    def _latex_(self) -> str:
        return f"p_{{{self._number}}}"

    def _vertices(self, points: list[NearPoint]) -> list["Vertex"]:
        return [self._forest._vertex_of[point] for point in points]

    def center(self) -> Any:
        """Return the point of the plane that it is infinitely near to."""
        return self._tree[0].center()

    def degree(self) -> Any:
        """Return the degree of its residue field over the base field."""
        return self.center().degree() * self._point.degree

    def branches(self) -> list[HNExpansion]:
        """Return the branches that pass through it."""
        return [expansion for expansion in self._tree if expansion._branch in self._point.orders]

    def _through(self, branch: Any) -> HNExpansion | None:
        if isinstance(branch, Vertex):
            if len(branch.branches()) != 1:
                raise ValueError(f"several branches pass through {branch}; take a leaf")
            branch = branch.branches()[0]
        elif hasattr(branch, "hn_expansion"):
            branch = branch.hn_expansion()
        if not isinstance(branch, HNExpansion):
            raise TypeError(f"a branch is a leaf, an expansion or a place, not {excerpt(branch)}")
        if not branch._is_on(self._tree[0]):
            raise ValueError("the branch belongs to another curve")
        return next((expansion for expansion in self.branches() if expansion == branch), None)

    def order(self, branch: Any) -> Any:
        """Return the paper's `m_{p,q}`, the multiplicity here of each conjugate of the branch."""
        own = self._through(branch)
        return ZZ(0 if own is None else self._point.orders[own._branch])

    def multiplicity(self, branch: Any = None) -> Any:
        """Return the paper's `e_p`, the multiplicity of the curve here, or `e_{p,q}`, that of one rational branch."""
        if branch is None:
            return ZZ(self._point.multiplicity)
        own = self._through(branch)
        return ZZ.zero() if own is None else self.order(own) * own.degree() // self._point.degree

    def parent_vertex(self) -> "Vertex | None":
        """Return the point whose blow-up gives this one, or ``None`` for a root."""
        return next(iter(self.proximate_to()), None)

    def children(self) -> list["Vertex"]:
        """Return the points of the curve on the exceptional line of this one."""
        return self._vertices(self._point.children)

    def proximate_to(self) -> list["Vertex"]:
        """Return the points whose exceptional lines pass through this one, its parent first."""
        return self._vertices(self._point.proximate_to())

    def is_satellite(self) -> bool:
        """Tell whether it lies on two exceptional lines. Other points are free."""
        return self._point.satellite_of is not None


class ResolutionForest(SageObject, GermInvariants, Typeset):
    r"""The infinitely near points that resolve a curve, or one germ.

    INPUT:

    - ``f`` -- a :class:`PlaneCurve`, or the equation of a reduced germ
    - ``point`` -- the centre of the germ; by default the origin, or all the singular points of a curve
    - ``embedded`` -- whether to go on until the total transform has normal crossings
    - ``base_ring`` -- the field, if ``f`` does not have the right one

    A leaf is the first point of a branch that needs no blow-up.

    EXAMPLES::

        sage: from sage_hn import PlaneCurve, ResolutionForest
        sage: forest = PlaneCurve("y^8 + y + x^10 + x^3", GF(2)).resolution_forest(); forest
        Resolution forest with 1 tree, 23 vertices and 1 leaf
        sage: [p.multiplicity() for p in forest.vertices()] == [2] * 22 + [1]
        True
        sage: ResolutionForest("y^2 = x^3", embedded=True, base_ring=QQ).vertices()
        [p0, p1, p2, p3]
    """

    def __init__(self, f: Any, point: Any = None, embedded: bool = False, base_ring: Any = None) -> None:
        if hasattr(f, "_expansions_by_centre"):
            self._build(f._expansions_by_centre(point), embedded)
        else:
            self._build([hn_expansions(f, (0, 0) if point is None else point, base_ring)], embedded)

    def _build(self, trees: list[list[HNExpansion]], embedded: bool) -> None:
        self._trees, self._embedded = trees, bool(embedded)
        self._vertex_of: dict[NearPoint, Vertex] = {}
        for tree in trees:
            extra = {e._branch: e._branch.contact if embedded else 0 for e in tree}
            for point in cluster(tree[0]._branch.germ, extra):
                self._vertex_of[point] = Vertex(self, len(self._vertex_of), point, tree)

    def __reduce__(self) -> tuple[Any, ...]:
        return saved("forest", tuple(tree[0] for tree in self._trees), self._embedded)

    def __eq__(self, other: object) -> bool:
        return self is other or (
            isinstance(other, ResolutionForest) and (self._trees, self._embedded) == (other._trees, other._embedded)
        )

    def __hash__(self) -> int:
        return hash((tuple(tree[0] for tree in self._trees), self._embedded))

    def _repr_(self) -> str:
        counts = [(len(self._trees), "tree", "trees"), (len(self._vertex_of), "vertex", "vertices")]
        counts.append((len(self.leaves()), "leaf", "leaves"))
        trees, vertices, leaves = (f"{n} {one if n == 1 else many}" for n, one, many in counts)
        return f"{'Embedded r' if self._embedded else 'R'}esolution forest with {trees}, {vertices} and {leaves}"

    def _latex_(self) -> str:
        """A line for each branch, with the multiplicities of the curve along it."""

        def line(leaf: Vertex) -> str:
            path = [p for p in self.vertices() if leaf.branches()[0]._branch in p._point.orders]
            steps = abridged(path, lambda p: rf"\overset{{{p.multiplicity()}}}{{{p._latex_()}}}", latex=True)
            return leaf.center()._latex_() + " & " + r" \to ".join(steps)

        return r"\begin{array}{ll}" + r" \\ ".join(abridged(self.leaves(), line, latex=True)) + r"\end{array}"

    def vertices(self) -> list[Vertex]:
        """Return all the points, tree by tree, each before its children.

        EXAMPLES::

            sage: from sage_hn import ResolutionForest
            sage: ResolutionForest("y^2 = x^4", base_ring=QQ).vertices()
            [p0, p1, p2, p3]
        """
        return list(self._vertex_of.values())

    def roots(self) -> list[Vertex]:
        """Return the points of the plane.

        EXAMPLES::

            sage: from sage_hn import PlaneCurve
            sage: [p.center() for p in PlaneCurve("y^2 = x^5", QQ).resolution_forest().roots()]
            [(0 : 1 : 0), (0 : 0 : 1)]
        """
        return [vertex for point, vertex in self._vertex_of.items() if point.parent is None]

    def leaves(self) -> list[Vertex]:
        """Return the last point of each rational branch.

        EXAMPLES::

            sage: from sage_hn import ResolutionForest
            sage: ResolutionForest("y^2 = x^4", base_ring=QQ).leaves()
            [p2, p3]
        """
        return [vertex for point, vertex in self._vertex_of.items() if not point.children]

    def proximity_matrix(self) -> Any:
        """Return the matrix with 1 on the diagonal, and -1 at `(r, p)` when `r` is proximate to `p`.

        EXAMPLES::

            sage: from sage_hn import ResolutionForest
            sage: ResolutionForest("y^2 = x^3", embedded=True, base_ring=QQ).proximity_matrix()
            [ 1  0  0  0]
            [-1  1  0  0]
            [-1 -1  1  0]
            [ 0  0 -1  1]
        """
        vertices = self.vertices()
        entries = {(r._number, p._number): -1 for r in vertices for p in r.proximate_to()}
        return matrix(ZZ, len(vertices), len(vertices), entries | {(k, k): 1 for k in range(len(vertices))})

    def graph(self) -> Any:
        """Return the forest as a digraph. An edge from `p` to `q` is labelled by the degree of `q` over `p`.

        ``get_vertex(p)`` gives the ``multiplicity`` and the ``degree`` of a point, the points
        that it is ``proximate_to``, and the ``orders`` there of the branches through it.

        EXAMPLES::

            sage: from sage_hn import ResolutionForest
            sage: ResolutionForest("y^2 + x^4", base_ring=QQ).graph().edges(sort=True)
            [(p0, p1, 1), (p1, p2, 2)]
            sage: forest = ResolutionForest("y^3 = x^4", base_ring=QQ)
            sage: forest.graph().get_vertex(forest.roots()[0])
            {'multiplicity': 3, 'degree': 1, 'proximate_to': [], 'orders': [3]}
        """
        edges = [(p, q, q.degree() // p.degree()) for p in self.vertices() for q in p.children()]
        graph = DiGraph([self.vertices(), edges], format="vertices_and_edges")
        for p in self.vertices():
            weights = {"multiplicity": p.multiplicity(), "degree": p.degree(), "proximate_to": p.proximate_to()}
            graph.set_vertex(p, weights | {"orders": [ZZ(order) for order in p._point.orders.values()]})
        return graph

    def plot(self, **options: Any) -> Any:
        """Draw the Enriques diagram, with the multiplicities. The options are those of Sage's ``show``.

        Free points are hollow and end curved edges. Satellite points are solid and
        end straight ones. A leaf has the number of its branch, as in ``hn_expansions`` and ``places_at``.

        EXAMPLES::

            sage: from sage_hn import ResolutionForest
            sage: ResolutionForest("y^5 = x^8", embedded=True, base_ring=QQ).plot()
            Graphics object consisting of ... graphics primitives
        """
        roots = {root._point: (repr(root.center()), int(root.degree())) for root in self.roots()}
        names = {point: repr(vertex) for point, vertex in self._vertex_of.items()}
        for leaf in self.leaves():
            names[leaf._point] += f": branch {leaf.branches()[0]._number}"
        return enriques_diagram(roots, names, **options)


@loader("forest")
def _load_forest(first_branches: tuple[HNExpansion, ...], embedded: bool) -> ResolutionForest:
    forest = ResolutionForest.__new__(ResolutionForest)
    forest._build([first._siblings() for first in first_branches], embedded)
    return forest


@loader("vertex")
def _load_vertex(forest: ResolutionForest, number: int) -> Vertex:
    return forest.vertices()[number]
