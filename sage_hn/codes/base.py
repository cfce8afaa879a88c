"""What all our codes share: they are Sage linear codes, whose matrices are built only when asked for.

A code is the span of some rows of function values, or the words orthogonal to them.
"""

from collections import Counter
from collections.abc import Iterator
from functools import cached_property
from numbers import Integral
from typing import Any

import numpy as np
from sage.all import ZZ, latex
from sage.coding.linear_code import AbstractLinearCode, LinearCode
from sage.modules.free_module_element import FreeModuleElement
from sage.structure.element import Element

from sage_hn.codes.arrays import ArrayMethods, batches
from sage_hn.codes.distance import DistanceMethods
from sage_hn.codes.permutations import PermutationMethods
from sage_hn.codes.punctured import PuncturedAGCode
from sage_hn.curves.places import Place
from sage_hn.curves.plane_curve import PlaneCurve
from sage_hn.engine.algebra.fields import Array
from sage_hn.engine.algebra.matrices import sage_matrix
from sage_hn.engine.decoding.correction import Corrector
from sage_hn.engine.decoding.encoding import Checks, Completion, Encoding
from sage_hn.engine.kernel.linear import kernel
from sage_hn.engine.riemann_roch.plane_branch import PlaceKey
from sage_hn.support.display import Typeset, excerpt
from sage_hn.support.guard import warn


def evaluation_keys(curve: PlaneCurve, places: Any) -> list[PlaceKey]:
    """The keys of the places of a code, which must be rational and distinct."""
    if not curve.base_ring().is_finite():
        raise ValueError(f"a code needs a finite field, not {curve.base_ring()}")
    if isinstance(places, Element) or not hasattr(places, "__iter__"):
        raise TypeError(f"the places of a code must be given as a list, not as {excerpt(places)}")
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
    """A vector or list of this length, whose entries coerce to the field."""
    field = F.field
    if isinstance(word, FreeModuleElement):
        ring, word = word.base_ring(), word.list()
        if ring is not field and not field.has_coerce_map_from(ring):
            raise TypeError(f"the {what} is over {excerpt(ring, str)}, and the code over {field}")
        integers = word if ring is ZZ else []
    elif isinstance(word, (list, tuple)):
        word = [c if isinstance(c, Element) or not isinstance(c, Integral) else ZZ(int(c)) for c in word]
        if not all(isinstance(c, Element) for c in word) or not all(
            map(field.has_coerce_map_from, {c.parent() for c in word})
        ):
            raise TypeError(f"the entries of the {what} must be elements of {field}")
        integers = [c for c in word if c.parent() is ZZ]
    else:
        raise TypeError(f"a {what} is a vector over {field}, not {excerpt(word)}")
    if len(word) != length:
        raise ValueError(f"the {what} has length {len(word)}, and must have length {length}")
    if integers and max(map(abs, integers)) >= F.characteristic:
        advice = "; to number the field's elements, use its from_integer, or the code's encode_array and decode_array"
        warn(
            f"the integers in the {what} are reduced modulo {F.characteristic}, which loses information"
            + (advice if F.degree > 1 else "; if that is meant, convert them to the field first")
        )
    return F.unbox(word)


class AGCode(ArrayMethods, DistanceMethods, PermutationMethods, AbstractLinearCode, Typeset):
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
        sage: code.syndrome(vector([1, 0, 0, 0, 0, 0, 0, 0])) == code.parity_check_matrix().column(0)
        True
        sage: code.decoder().decoding_radius()
        1
        sage: code.weight_divisor(), code.punctured([0]).length()
        (1, 7)
    """

    _registered_encoders: dict[str, Any] = {}
    _registered_decoders: dict[str, Any] = {}
    #: Whether the rows of values span the code, and not its dual.
    _is_evaluation = False
    _title: str

    def __init__(self, curve: PlaneCurve, keys: list[PlaceKey], F: Any = None) -> None:
        """``F`` is the context of the alphabet, if that is not the curve's field."""
        self._curve, self._keys, self._F = curve, keys, F or curve._model.F
        # Sage enters its own systematic encoder, so it gets a copy of the table that all codes share.
        self._registered_encoders = dict(self._registered_encoders)
        AbstractLinearCode.__init__(self, self._F.field, ZZ(len(keys)), "GeneratorMatrix", "FengRao")
        del self._registered_encoders
        self._correctors: dict[Any, Corrector] = {}
        self._decoders: dict[Any, Any] = {}

    @property
    def _values(self) -> Array:
        """Independent rows of function values."""
        raise NotImplementedError

    def _rank(self) -> int:
        """The number of those rows."""
        raise NotImplementedError

    def _make_checks(self) -> Checks:
        raise NotImplementedError

    def _make_corrector(self, places: Place | tuple[Place, ...]) -> Corrector:
        """The decoder that votes at one place, or along the best path with some extra places."""
        raise NotImplementedError

    def _corrector(self, places: Any = None) -> Corrector:
        if places is None or isinstance(places, (list, tuple)):
            places = tuple(self._curve._places(map(self._curve.place_set()._key_of, places))) if places else ()
        else:
            self._curve.place_set()._key_of(places)
        if places not in self._correctors:
            self._correctors[places] = self._make_corrector(places)
        return self._correctors[places]

    @cached_property
    def _parity(self) -> Checks:
        return self._make_checks()

    @cached_property
    def _systematic(self) -> Completion:
        """The encoding that is systematic on the first information set."""
        return Completion(self._parity, from_the_end=True)

    @cached_property
    def _encoding(self) -> Encoding:
        """The product with ``_generator``, which here is a reduced kernel."""
        return Completion(self._parity, from_the_end=False)

    def _unit_words(self, encoding: Encoding) -> Iterator[Array]:
        """The rows of an encoding's matrix, as columns, a batch at a time."""
        k = int(self.dimension())
        for part in batches(k, len(self._keys)):
            rows = np.arange(k)[part]
            messages = self._F.zeros((k, len(rows)))
            messages[rows, rows - rows[0]] = self._F.ones(len(rows))
            yield encoding.encode(messages)

    def _definition(self) -> Any:
        """Data that is equal only for codes with the same generator."""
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
        return all(self._parity.hold(words[part].T).all() for part in batches(*words.shape))

    def __contains__(self, word: Any) -> bool:
        if isinstance(word, FreeModuleElement) and not self.base_ring().has_coerce_map_from(word.base_ring()):
            # Over a larger field, it may still equal a word.
            return word in self.ambient_space() and self.ambient_space()(word) in self
        try:
            return bool(self._parity.hold(unbox_word(self._F, word, len(self._keys))[:, None])[0])
        except (TypeError, ValueError):
            return False

    def __eq__(self, other: Any) -> bool:
        if not isinstance(other, AGCode):
            return AbstractLinearCode.__eq__(self, other)
        sizes = [(code.base_ring(), code.length(), code.dimension()) for code in (self, other)]
        if self is other or self._definition() == other._definition():
            return True
        return sizes[0] == sizes[1] and all(self._holds(words.T) for words in other._unit_words(other._systematic))

    def __hash__(self) -> int:
        return hash((self.base_ring(), self.length(), self.dimension()))

    def _repr_(self) -> str:
        return f"[{self.length()}, {self.dimension()}] {self._title} over GF({self._F.order})"

    def _latex_(self) -> str:
        return rf"[{self.length()}, {self.dimension()}]\text{{ {self._title} over }}{latex(self.base_ring())}"

    def _an_element_(self) -> Any:
        return self.encode([1] + [0] * (self.dimension() - 1)) if self.dimension() else self.zero()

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

    def _syndrome(self, word: Array) -> Array:
        """The product of ``_checks`` and a column."""
        return self._parity.span.syndromes(word)

    def syndrome(self, r: Any) -> Any:
        """Return the product of the parity check matrix and a word."""
        if not isinstance(r, (FreeModuleElement, list, tuple)):
            return self.parity_check_matrix() * r
        if isinstance(r, FreeModuleElement) and not self.base_ring().has_coerce_map_from(r.base_ring()):
            return self.parity_check_matrix() * r
        entries = self._F.box(self._syndrome(unbox_word(self._F, r, len(self._keys))[:, None]))
        return (self.base_ring() ** len(entries))(entries)

    def dual_code(self) -> Any:
        """Return the dual code."""
        return LinearCode(self.parity_check_matrix())

    def weight_divisor(self) -> Any:
        """Return the greatest common divisor of the weights, which Sage's linear codes call ``divisor``."""
        return ZZ(AbstractLinearCode.divisor(self))

    def punctured(self, L: Any) -> PuncturedAGCode:
        """Return the code without these positions. Its decoder takes them as erased."""
        return PuncturedAGCode(self, set(L))

    def decoder(self, decoder_name: str | None = None, *args: Any, **kwargs: Any) -> Any:
        """Return the decoder of this name, by default ``"FengRao"``. Its arguments may be lists."""

        def hashable(value: Any) -> Any:
            return tuple(value) if isinstance(value, list) else value

        name = self._default_decoder_name if decoder_name is None else decoder_name
        args, kwargs = tuple(map(hashable, args)), {title: hashable(value) for title, value in kwargs.items()}
        if (key := (name, args, frozenset(kwargs.items()))) not in self._decoders:
            # Called through its cache, Sage's method would put itself in the place of this one.
            self._decoders[key] = AbstractLinearCode.decoder.f(self, name, *args, **kwargs)
        return self._decoders[key]

    def decode_to_message(self, word: Any, decoder_name: str | None = None, *args: Any, **kwargs: Any) -> Any:
        """Return the message that the decoder with these arguments finds."""
        return self.decoder(decoder_name, *args, **kwargs).decode_to_message(word)

    def order_bound(self, places: Any = ()) -> Any:
        r"""Return the lower bound on the minimum distance that the default decoder reaches.

        It is Beelen's order bound along the best path of divisors. The path uses the rational
        places of `G`, all those outside `D` if they are at most three, and the extra ``places``.
        ``code.decoder("FengRao", places)`` follows the path with those.
        """
        return ZZ(min(self._corrector([places] if isinstance(places, Place) else places).distance, self.length() + 1))
