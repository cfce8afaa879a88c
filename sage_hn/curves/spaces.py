"""A space of functions or differentials as a vector space, with the two maps between them."""

from collections.abc import Callable
from typing import Any

from sage.all import VectorSpace

from sage_hn.engine.algebra.inclusions import partial_map
from sage_hn.engine.riemann_roch.values import Sections, coordinates
from sage_hn.support.display import excerpt


def space_with_maps(
    basis: Sections, target: Any, name: str, from_function: Callable[[Any], Any], to_function: Callable[[Any], Any]
) -> tuple[Any, Any, Any]:
    """The elements of ``target`` are functions, up to the two conversions."""
    curve = target.curve()
    F, space = curve._model.F, VectorSpace(curve.base_ring(), basis.numerators.size)

    def from_space(vector: Any) -> Any:
        numerator = basis.numerators.combine(F.unbox(vector.list())[None, :]).member(0)
        return from_function(curve.function_field()._quotient(numerator, basis.denominator))

    def to_space(element: Any) -> Any:
        function = to_function(element)
        found = coordinates(curve._model, basis, function._numerator, function._denominator)
        if found is None:
            raise ValueError(f"{excerpt(element, str)} is not in {name}")
        return space(F.box(found))

    return space, partial_map(space, target, from_space), partial_map(target, space, to_space)
