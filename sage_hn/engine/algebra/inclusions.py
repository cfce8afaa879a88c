"""Maps between Sage's parents that are given by functions."""

from collections.abc import Callable
from typing import Any

from sage.all import Hom, Rings, SetsWithPartialMaps
from sage.categories.morphism import Morphism, SetMorphism


def partial_map(source: Any, target: Any, function: Callable[[Any], Any]) -> Any:
    return SetMorphism(Hom(source, target, SetsWithPartialMaps()), function)


def ring_map(source: Any, target: Any, function: Callable[[Any], Any]) -> Any:
    return SetMorphism(Hom(source, target, Rings()), function)


class Inclusion(Morphism):
    """A ring in a field. Sage converts the other way by ``backward``, which must not hold the field alive."""

    def __init__(self, ring: Any, field: Any, forward: Callable[[Any], Any], backward: Callable[[Any], Any]) -> None:
        Morphism.__init__(self, Hom(ring, field, Rings()))
        self._forward, self._backward = forward, backward

    def _call_(self, element: Any) -> Any:
        return self._forward(element)

    def section(self) -> Any:
        return partial_map(self.codomain(), self.domain(), self._backward)
