"""Finite groups of divisor classes, as products of cyclic groups. They hold a ``Structure`` once it is needed."""

from collections.abc import Iterator
from math import prod
from typing import TYPE_CHECKING, Any

from sage.all import ZZ, matrix
from sage.structure.sage_object import SageObject

from sage_hn.engine.arithmetic.class_groups import class_group
from sage_hn.engine.arithmetic.class_relations import Subgroup
from sage_hn.saving import loader, saved
from sage_hn.support.display import Typeset, abridged, excerpt
from sage_hn.support.guard import integer
from sage_hn.support.jobs import checked_executor

if TYPE_CHECKING:
    from sage_hn.curves.jacobian import DivisorClass, Jacobian


class ClassGroup(SageObject, Typeset):
    """The classes of degree zero over a finite field. Its elements are those of the Jacobian.

    EXAMPLES::

        sage: from sage_hn import PlaneCurve
        sage: C = PlaneCurve("x^4 - y^4 = 1", GF(3))
        sage: G = C.class_group(); G
        Class group Z/4 x Z/4 x Z/4 of the plane curve x^4 - y^4 - 1 = 0 over Finite Field of size 3
        sage: G.order(), G.invariants(), [a.order() for a in G.gens()]
        (64, (4, 4, 4), [4, 4, 4])
        sage: a, b, c = G.gens()
        sage: G.log(a - c), G.exp([1, 0, 3]) == a - c
        ((1, 0, 3), True)
        sage: a in G, len(set(G)), G.jacobian() is C.jacobian()
        (True, 64, True)
        sage: G.subgroup([2*a, b]).invariants()
        (2, 4)
    """

    _title = "Class group"

    def __init__(self, jacobian: "Jacobian") -> None:
        self._jacobian, self._found = jacobian, None

    def _compute(self, executor: Any = None) -> Any:
        self._found = self._found or self._structure(checked_executor(executor))
        return self._found

    def _structure(self, executor: Any) -> Any:
        return class_group(self._jacobian.curve()._model, executor)

    def _data(self) -> tuple[Any, ...]:
        return "class group", self._jacobian

    def __reduce__(self) -> tuple[Any, ...]:
        return saved(*self._data())

    def __eq__(self, other: object) -> bool:
        return isinstance(other, ClassGroup) and self._data() == other._data()

    def __hash__(self) -> int:
        return hash(self._data())

    def _repr_(self) -> str:
        factors = " x ".join(abridged(self.invariants(), "Z/{}".format)) or "0"
        return f"{self._title} {factors} of the p{repr(self._jacobian.curve())[1:]}"

    def _latex_(self) -> str:
        return r" \times ".join(abridged(self.invariants(), r"\mathbf{{Z}}/{}".format, True)) or "0"

    def __contains__(self, value: Any) -> bool:
        try:
            element = self._jacobian(value)
        except (TypeError, ValueError):
            return False
        return type(self) is ClassGroup or self._compute().log(element._ideal) is not None

    def __iter__(self) -> Iterator["DivisorClass"]:
        invariants = self.invariants()
        for number in range(self.order()):
            yield self.exp([number // prod(invariants[k + 1 :]) for k in range(len(invariants))])

    def jacobian(self) -> "Jacobian":
        """Return the parent of its elements."""
        return self._jacobian

    def invariants(self) -> tuple[Any, ...]:
        """Return the orders of the cyclic factors. Each is over 1, and divides the next."""
        return tuple(map(ZZ, self._compute().invariants))

    def order(self) -> Any:
        """Return the number of elements."""
        return ZZ(prod(self.invariants()))

    cardinality = order

    def gens(self) -> tuple["DivisorClass", ...]:
        """Return generators of the cyclic factors. They are the same in every run."""
        return tuple(map(self._jacobian._class, self._compute().generators))

    def random_element(self) -> "DivisorClass":
        """Return a uniformly random element."""
        return self.exp([ZZ.random_element(n) for n in self.invariants()])

    def log(self, element: Any) -> tuple[Any, ...]:
        """Return the least nonnegative coordinates in :meth:`gens` of a class, or of a divisor of degree zero."""
        found = self._compute().log(self._jacobian(element)._ideal)
        if found is None:
            raise ValueError(f"{excerpt(element)} is not in the subgroup")
        return tuple(map(ZZ, found))

    def exp(self, coordinates: Any) -> "DivisorClass":
        """Return the class with these coordinates."""
        structure, numbers = self._compute(), [integer(n, "a coordinate") for n in coordinates]
        if len(numbers) != len(structure.invariants):
            raise ValueError(f"the group has {len(structure.invariants)} generators, not {len(numbers)}")
        terms = zip(structure.generators, (n % d for n, d in zip(numbers, structure.invariants)))
        return self._jacobian._class(self._jacobian._group.combination(terms))

    def subgroup(self, divisors: Any) -> "ClassSubgroup":
        """Return the subgroup that some of its elements, or divisors in them, generate."""
        subgroup = self._jacobian.subgroup(divisors)
        if outside := [a for a in subgroup._classes if a not in self]:
            raise ValueError(f"{excerpt(outside[0])} is not in the subgroup")
        return subgroup


class ClassSubgroup(ClassGroup):
    """The finite group that a list of classes generates. Two are equal if their lists are.

    It has the methods of :class:`ClassGroup`.

    EXAMPLES::

        sage: from sage_hn import PlaneCurve
        sage: C = PlaneCurve("x^3 y + y^3 + x", GF(2))
        sage: P, Q, R = C.places()
        sage: H = C.jacobian().subgroup([P - R, Q - R]); H
        Group of classes Z/7 of the plane curve x^3*y + y^3 + x = 0 over Finite Field of size 2
        sage: H.relations()
        [7 0]
        [4 1]
        sage: C.places(2)[0] - 2*P in H, H.random_element() in H
        (False, True)
    """

    _title = "Group of classes"

    def __init__(self, jacobian: "Jacobian", classes: tuple["DivisorClass", ...]) -> None:
        super().__init__(jacobian)
        self._classes = classes

    def _structure(self, executor: Any) -> Any:
        return Subgroup(self._jacobian.curve()._model, [a._ideal for a in self._classes], executor)

    def _data(self) -> tuple[Any, ...]:
        return "subgroup of classes", self._jacobian, self._classes

    def relations(self) -> Any:
        """Return a triangular matrix whose rows are a basis of the relations among the given classes."""
        rows = self._compute().relations
        return matrix(ZZ, *rows.shape, rows.ravel().tolist())


loader("class group")(ClassGroup)
loader("subgroup of classes")(ClassSubgroup)
