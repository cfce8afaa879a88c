"""What all our codes share: they are Sage linear codes, on matrices that stay unboxed until asked for.

A code is the span of some rows of function values, or the words orthogonal to them.
"""

from collections import Counter
from functools import cached_property
from typing import Any

from sage.all import ZZ, latex
from sage.coding.linear_code import AbstractLinearCode, LinearCode
from sage.modules.free_module_element import FreeModuleElement
from sage.structure.element import Element

from sage_hn.codes.distance import DistanceMethods
from sage_hn.codes.permutations import PermutationMethods
from sage_hn.curves.places import Place
from sage_hn.curves.plane_curve import PlaneCurve
from sage_hn.engine.algebra.fields import Array
from sage_hn.engine.algebra.matrices import sage_matrix
from sage_hn.engine.decoding.correction import Corrector
from sage_hn.engine.kernel.linear import kernel, matmul
from sage_hn.engine.riemann_roch.plane_branch import PlaceKey
from sage_hn.support.display import Typeset


def evaluation_keys(curve: PlaneCurve, places: Any) -> list[PlaceKey]:
    """The keys of the places of a code, which must be rational and distinct."""
    if not curve.base_ring().is_finite():
        raise ValueError(f"a code needs a finite field, not {curve.base_ring()}")
    if isinstance(places, Element) or not hasattr(places, "__iter__"):
        raise TypeError(f"the places of a code must be given as a list, not as {places!r}")
    place_set = curve.place_set()
    keys = [place_set._key_of(place) for place in places]
    if not keys:
        raise ValueError("a code needs at least one place to evaluate at")
    for key, count in Counter(keys).items():
        if key.degree > 1:
            raise ValueError(f"{place_set._place(key)} is not rational; a code evaluates at places of degree 1")
        if count > 1:
            raise ValueError(f"{place_set._place(key)} is repeated; the places of a code must be distinct")
    return keys


def unbox_word(F: Any, word: Any, length: int, what: str = "word") -> Array:
    """A vector or list over the field, which must have this length."""
    if isinstance(word, FreeModuleElement):
        if word.base_ring() is not F.field:
            raise TypeError(f"the {what} is over {word.base_ring()}, and the code over {F.field}")
        word = word.list()
    elif not isinstance(word, (list, tuple)):
        raise TypeError(f"a {what} is a vector over {F.field}, not {word!r}")
    elif not all(isinstance(c, int) or (isinstance(c, Element) and c.parent() in (F.field, ZZ)) for c in word):
        raise TypeError(f"the entries of the {what} must be elements of {F.field}")
    if len(word) != length:
        raise ValueError(f"the {what} has length {len(word)}, and must have length {length}")
    return F.unbox(word)


class AGCode(DistanceMethods, PermutationMethods, AbstractLinearCode, Typeset):
    """The base of the algebraic geometry codes.

    EXAMPLES::

        sage: from sage_hn import ImprovedAGCode, PlaneCurve
        sage: P = PlaneCurve("y^2 + y = x^3", GF(4)).place((0, 1, 0))
        sage: code = ImprovedAGCode(P, 3)
        sage: code.curve() == P.curve(), code.base_function_field() == P.function_field()
        (True, True)
        sage: len(code.places()), code.dimension(), code.order_bound(), code.dual_code().dimension()
        (8, 5, 3, 3)
        sage: code.parity_check_matrix() * code.generator_matrix().T == 0
        True
        sage: code.decode_to_message(code.encode([1, 0, 1, 1, 0]))
        (1, 0, 1, 1, 0)
    """

    _registered_encoders: dict[str, Any] = {}
    _registered_decoders: dict[str, Any] = {}
    #: Whether the rows of values span the code, and not its dual.
    _is_evaluation = False
    _title: str

    def __init__(self, curve: PlaneCurve, keys: list[PlaceKey]) -> None:
        self._curve, self._keys, self._F = curve, keys, curve._model.F
        AbstractLinearCode.__init__(self, curve.base_ring(), ZZ(len(keys)), "GeneratorMatrix", "FengRao")

    @property
    def _values(self) -> Array:
        """Independent rows of function values."""
        raise NotImplementedError

    def _rank(self) -> int:
        return len(self._values)

    def _corrector(self, place: Place | None) -> Corrector:
        raise NotImplementedError

    @cached_property
    def _orthogonal(self) -> Array:
        return kernel(self._F, self._values)

    @property
    def _generator(self) -> Array:
        return self._values if self._is_evaluation else self._orthogonal

    @property
    def _checks(self) -> Array:
        return self._orthogonal if self._is_evaluation else self._values

    def _immutable(self, rows: Array) -> Any:
        matrix = sage_matrix(self._F, rows)
        matrix.set_immutable()
        return matrix

    @cached_property
    def _generator_matrix(self) -> Any:
        return self._immutable(self._generator)

    @cached_property
    def _parity_check_matrix(self) -> Any:
        return self._immutable(self._checks)

    def _vector(self, word: Array) -> Any:
        space = self.ambient_space()
        return space.element_class(space, self._F.box(word), coerce=False, copy=False)

    def _holds(self, words: Array) -> bool:
        return not self._F.is_nonzero(matmul(self._F, self._checks, words.T)).any()

    def __contains__(self, word: Any) -> bool:
        try:
            return self._holds(unbox_word(self._F, word, len(self._keys))[None, :])
        except (TypeError, ValueError):
            return False

    def __eq__(self, other: Any) -> bool:
        if not isinstance(other, AGCode):
            return AbstractLinearCode.__eq__(self, other)
        sizes = [(code.base_ring(), code.length(), code.dimension()) for code in (self, other)]
        return self is other or (sizes[0] == sizes[1] and self._holds(other._generator))

    def __hash__(self) -> int:
        return hash((self.base_ring(), self.length(), self.dimension()))

    def _repr_(self) -> str:
        return f"[{self.length()}, {self.dimension()}] {self._title} over GF({self._F.order})"

    def _latex_(self) -> str:
        return rf"[{self.length()}, {self.dimension()}]\text{{ {self._title} over }}{latex(self.base_ring())}"

    def _an_element_(self) -> Any:
        return self._vector(self._generator[0]) if self.dimension() else self.zero()

    def curve(self) -> PlaneCurve:
        """Return the curve."""
        return self._curve

    def base_function_field(self) -> Any:
        """Return the function field of the curve."""
        return self._curve.function_field()

    def places(self) -> list[Place]:
        """Return the places of the coordinates, in their order."""
        return self._curve._places(self._keys)

    def dimension(self) -> Any:
        """Return the dimension, in every range of degrees."""
        return ZZ(self._rank() if self._is_evaluation else len(self._keys) - self._rank())

    def parity_check_matrix(self) -> Any:
        """Return an immutable matrix of full rank whose right kernel is the code."""
        return self._parity_check_matrix

    def dual_code(self) -> Any:
        """Return the dual code."""
        return LinearCode(self.parity_check_matrix())

    def decode_to_message(self, word: Any, decoder_name: str | None = None, *args: Any, **kwargs: Any) -> Any:
        """Return the message that the decoder with these arguments finds."""
        return self.decoder(decoder_name, *args, **kwargs).decode_to_message(word)

    def order_bound(self) -> Any:
        """Return the lower bound on the minimum distance that the default decoder reaches."""
        return ZZ(min(self.decoder()._corrector.distance, self.length() + 1))
