"""Residue fields as users get them, with a coercion from the field of the curve.

Sage has one parent for each modulus. But conjugate places share a modulus, and differ
in how the curve's field lies inside. So each embedding gets its own copy of that
parent, into which both the curve's field and the original coerce.
"""

from typing import Any

from sage.all import GF, NumberField
from sage.structure.factory import UniqueFactory

from sage_hn.engine.algebra.description import describe_extension, described_extension
from sage_hn.engine.algebra.extensions import Extension
from sage_hn.engine.algebra.fields import Array, arithmetic, keys, prime_arithmetic
from sage_hn.engine.algebra.inclusions import Inclusion
from sage_hn.engine.kernel.interrupts import shielded
from sage_hn.saving import loader, saved


def carried(element: Any, field: Any) -> Any:
    """The element with the same coordinates, in a field with the same modulus."""
    if element.parent() is field:
        return element
    return field(element.polynomial().list() or 0) if field.characteristic() else field(element.list())


class _Copies(UniqueFactory):
    def create_key_and_extra_args(self, extension: Extension) -> tuple[Any, dict[str, Any]]:
        assert extension.matrix is not None
        embedding = keys(prime_arithmetic(extension.base), extension.matrix.ravel())
        return (extension.base.field, extension.top.field, embedding), {"extension": extension}

    def create_object(self, version: Any, key: Any, extension: Extension) -> Any:
        base, top = extension.base, extension.top
        factory, its_version, its_key, options = top.field._factory_data
        field = factory.create_object(its_version, its_key, **options)

        def original(element: Any) -> Any:
            return carried(element, top.field)

        def embedded(element: Any) -> Any:
            return carried(top.box(extension.embed(base.unbox([element])))[0], field)

        def restricted(element: Any) -> Any:
            first, *others = base.box(extension.coordinates(top.unbox([original(element)])))
            if any(others):
                raise ValueError(f"the element is not in {base.field}")
            return first

        field.register_coercion(Inclusion(top.field, field, lambda element: carried(element, field), original))
        field.register_coercion(Inclusion(base.field, field, embedded, restricted))
        return field

    def reduce_data(self, field: Any) -> tuple[Any, ...]:
        return saved("residue field", describe_extension(field._factory_data[3]["extension"]))


_copies = _Copies("sage_hn.engine.algebra.residue_fields._copies")


@shielded
def residue_field(extension: Extension, name: str | None = None) -> Any:
    """The top field, or its copy if it was made here and Sage does not know the embedding, or if it gets a name."""
    if name is not None and extension.matrix is not None:
        top = extension.top.field
        named = GF(top.order(), name, top.modulus()) if extension.top.order else NumberField(top.polynomial(), name)
        if named.has_coerce_map_from(extension.base.field):
            return named
        return _copies(Extension(extension.base, arithmetic(named), extension.matrix))
    base, top = extension.base.field, extension.top.field
    if extension.matrix is None or top.has_coerce_map_from(base) or top.variable_name() != f"z{extension.top.degree}":
        return top
    return _copies(extension)


@shielded
def residue_values(extension: Extension, array: Array) -> list[Any]:
    """The entries of an array over the top, as elements of ``residue_field``."""
    return list(map(residue_field(extension), extension.top.box(array)))


@loader("residue field")
def _load(description: tuple[Any, ...]) -> Any:
    return _copies(described_extension(description))
