"""Codes over small alphabets: subfield subcodes and Cartier codes, which decode in the code that they come from."""

from functools import cached_property
from typing import Any

from sage.all import ZZ, Hom
from sage.rings.finite_rings.finite_field_base import FiniteField

from sage_hn.codes.ag_codes import DifferentialAGCode
from sage_hn.codes.base import AGCode
from sage_hn.engine.algebra.description import describe_extension, described_extension
from sage_hn.engine.algebra.extensions import Extension, embedding_of, extension_of_map
from sage_hn.engine.algebra.fields import Array, arithmetic
from sage_hn.engine.decoding.position_orders import Fibres
from sage_hn.engine.decoding.subfield_words import SubcodeCorrector, cartier_divisor, cartier_form, subfield_form
from sage_hn.engine.decoding.systematic import SystematicForm
from sage_hn.saving import loader, saved
from sage_hn.support.display import excerpt
from sage_hn.support.guard import integer


def subfield_extension(top: Any, subfield: Any, embedding: Any) -> Extension:
    if not isinstance(subfield, FiniteField):
        raise TypeError(f"the subfield must be a finite field, such as GF(2), not {excerpt(subfield)}")
    if embedding is not None and embedding not in Hom(subfield, top.field):
        raise ValueError(f"{excerpt(embedding)} is not an embedding of {subfield} in {top.field}")

    embedding = embedding_of(subfield, top.field) if embedding is None else embedding
    return extension_of_map(arithmetic(subfield), top, embedding)


def _subfield_of_degree(top: Any, r: Any, name: str | None) -> Extension:
    field, r = top.field, integer(r, "r", 1)
    if top.degree % r:
        raise ValueError(f"r must divide the degree {top.degree} of the field, and is {excerpt(r)}")
    return subfield_extension(top, field.prime_subfield() if r == 1 else field.subfield(ZZ(r), name=name), None)


class SubfieldAGCode(AGCode):
    """What ``code.subfield_subcode(k)`` returns. It has the bounds and the decoders of the original code.

    The generator matrix is in reduced echelon form, so the encoder is systematic on the first information set.

    EXAMPLES::

        sage: from sage_hn import OnePointAGCode, PlaneCurve, catalog
        sage: original = OnePointAGCode(PlaneCurve(catalog.hermitian(4)).place((0, 1, 0)), 18)
        sage: code = original.subfield_subcode(GF(2)); code
        [64, 31] subfield subcode over GF(2)
        sage: code.designed_distance(), code.order_bound(), code.original_code() is original
        (8, 8, True)
        sage: code.dimension_lower_bound(), code.dimension_upper_bound(), code.embedding().domain()
        (12, 51, Finite Field of size 2)
        sage: sent = code.random_element()
        sage: code.decode_to_code(channels.StaticErrorRateChannel(code.ambient_space(), 3)(sent)) == sent
        True
    """

    _title = "subfield subcode"

    def __init__(self, original: AGCode, extension: Extension) -> None:
        self._original, self._extension = original, extension
        AGCode.__init__(self, original._curve, original._keys, extension.base)

    def __reduce__(self) -> tuple[Any, ...]:
        return saved("subfield subcode", self._original, describe_extension(self._extension))

    def _make_form(self) -> SystematicForm:
        code = self._original
        return subfield_form(self._extension, SystematicForm.of_matrix(code._F, code._values, code._is_evaluation))

    @cached_property
    def _form(self) -> Any:
        return self._make_form()

    _parity = _encoding = _systematic = property(lambda self: self._form)  # type: ignore[assignment]

    @cached_property
    def _values(self) -> Array:
        return self._form.checks()

    @cached_property
    def _orthogonal(self) -> Array:
        return self._form.generator()

    def _rank(self) -> int:
        return len(self._form.rest)

    def _syndrome(self, word: Array) -> Array:
        return self._form.syndromes(word)

    def _definition(self) -> Any:
        return self._title, self._original._definition(), describe_extension(self._extension)

    def _make_corrector(self, places: Any) -> Any:
        return SubcodeCorrector(self._extension, self._form, self._original._corrector(places))

    def _fibres(self) -> Fibres:
        return self._original._fibres()

    def _lower_bound(self) -> int:
        return self._original._lower_bound()

    def original_code(self) -> AGCode:
        """Return the code over the larger field."""
        return self._original

    def embedding(self) -> Any:
        """Return the embedding of the subfield."""
        k, top = self.base_ring(), self._extension.top
        images = top.box(self._extension.embed(self._F.unbox([k.gen()])))
        return top.field.coerce_map_from(k) if k.is_prime_field() else k.hom(images, top.field)

    def designed_distance(self) -> Any:
        """Return that of the original code."""
        return self._original.designed_distance()

    def dimension_upper_bound(self) -> Any:
        """Return the dimension of the original code."""
        return self._original.dimension()

    def dimension_lower_bound(self) -> Any:
        """Return `n - m(n - k)`, for the original dimension `k` and the degree `m` of the extension."""
        return self.length() - self._extension.degree * (self.length() - self._original.dimension())


class CartierCode(SubfieldAGCode):
    r"""The residues of the differentials in `\Omega(G - D)` that the ``r``-th power of the Cartier operator fixes.

    The arguments are those of Sage's class. The code is over the subfield of degree ``r``, whose generator has
    the given ``name``. It lies in the subfield subcode of `C_\Omega(D, G)`, and equals it if `G` is large.

    Let the subfield have `q` elements. Raising a coefficient `qi - 1` of `G` to `qi` leaves the code as it is.
    So ``original_code()``, which gives the order bound and the decoders, is that of the raised divisor.

    EXAMPLES::

        sage: from sage_hn import CartierCode, PlaneCurve, catalog
        sage: P, *D = PlaneCurve(catalog.hermitian(4)).places()
        sage: code = CartierCode(D, 19*P); code
        [64, 23] Cartier code over GF(2)
        sage: code.divisor(), code.designed_distance(), code.order_bound()
        (19*Place (0 : 1 : 0), 9, 10)
    """

    _title = "Cartier code"

    def __init__(self, places: Any, G: Any, r: Any = 1, name: str | None = None) -> None:
        self._given = code = DifferentialAGCode(places, G)
        G, extension = code.divisor(), r if isinstance(r, Extension) else _subfield_of_degree(code._F, r, name)
        raised = G.parent()._divisor(cartier_divisor(G._cycle, extension.base.order))
        SubfieldAGCode.__init__(self, code if raised == G else DifferentialAGCode(code.places(), raised), extension)

    def __reduce__(self) -> tuple[Any, ...]:
        return saved("Cartier code", self._given, describe_extension(self._extension))

    def _make_form(self) -> SystematicForm:
        G = self._original.divisor()._cycle
        return cartier_form(self._curve._model, self._keys, G, self._extension, super()._make_form())

    def divisor(self) -> Any:
        """Return `G`."""
        return self._given.divisor()

    def designed_distance(self) -> Any:
        r"""Return Goppa's bound `\deg G - 2g + 2`, or 1 if that is less."""
        return self._given.designed_distance()


loader("subfield subcode")(lambda code, extension: SubfieldAGCode(code, described_extension(extension)))


@loader("Cartier code")
def _load(code: DifferentialAGCode, extension: tuple[Any, ...]) -> CartierCode:
    return CartierCode(code.places(), code.divisor(), described_extension(extension))
