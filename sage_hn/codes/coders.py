"""The encoders and the decoder of our codes, in Sage's framework."""

from functools import cached_property
from typing import Any

import numpy as np
from sage.all import GF, ZZ
from sage.coding.decoder import Decoder, DecodingError
from sage.coding.encoder import Encoder
from sage.coding.linear_code_no_metric import LinearCodeSystematicEncoder

from sage_hn.codes.arrays import in_batches
from sage_hn.codes.base import AGCode, unbox_word
from sage_hn.curves.differentials import Differential
from sage_hn.engine.algebra.fields import Array
from sage_hn.engine.decoding.encoding import Encoding, MatrixEncoding
from sage_hn.engine.kernel.linear import echelon
from sage_hn.saving import loader, saved
from sage_hn.support.display import excerpt
from sage_hn.support.guard import integer


class UnboxedEncoder(Encoder):
    """An encoder whose work is done by its ``_encoding``."""

    @property
    def _encoding(self) -> Encoding:
        raise NotImplementedError

    def encode(self, word: Any) -> Any:
        """Return the codeword of a message."""
        code = self.code()
        return code._vector(self._encoding.encode(unbox_word(code._F, word, code.dimension(), "message")[:, None]))

    def _message(self, word: Array) -> Any:
        space = self.message_space()
        return space.element_class(space, self.code()._F.box(self._encoding.unencode(word)), coerce=False, copy=False)

    def unencode_nocheck(self, c: Any) -> Any:
        """Return the message of a codeword."""
        return self._message(unbox_word(self.code()._F, c, self.code().length())[:, None])


class AGCodeEncoder(UnboxedEncoder):
    """Multiplies a message by the generator matrix, or by the words of the ``decoder``'s basis if it has one.

    For an evaluation code the message holds coefficients of functions. For the others it is
    systematic, on the last information set.

    EXAMPLES::

        sage: from sage_hn import OnePointAGCode, PlaneCurve
        sage: code = OnePointAGCode(PlaneCurve("y^2 + y = x^3", GF(4)).place((0, 1, 0)), 5)
        sage: message = vector(GF(4), [1, 0, 1])
        sage: encoder = code.encoder()
        sage: encoder.encode(message) == message * encoder.generator_matrix()
        True
        sage: encoder.unencode_nocheck(encoder.encode(message)) == message
        True
        sage: encoder.systematic_positions()
        (5, 6, 7)
    """

    def __init__(self, code: AGCode, decoder: "FengRaoDecoder | None" = None) -> None:
        Encoder.__init__(self, code)
        if decoder is not None and not (isinstance(decoder, FengRaoDecoder) and decoder.code() == code):
            raise ValueError(f"{excerpt(decoder)} is not a decoder of this code")
        self._decoder = decoder

    def __reduce__(self) -> tuple[Any, ...]:
        return saved("encoder", self.code(), self._decoder)

    @property
    def _basis_words(self) -> Array | None:
        return None if self._decoder is None else self._decoder._basis_words

    @cached_property
    def _encoding(self) -> Encoding:
        code = self.code()
        return code._encoding if self._basis_words is None else MatrixEncoding(code._F, self._basis_words)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, AGCodeEncoder) or (code := self.code()) != other.code():
            return False
        if self._basis_words is other._basis_words and code._definition() == other.code()._definition():
            return True
        return all(map(np.array_equal, code._unit_words(self._encoding), code._unit_words(other._encoding)))

    def __hash__(self) -> int:
        return hash(self.code())

    def _repr_(self) -> str:
        return f"Encoder for the {self.code()}"

    def _latex_(self) -> str:
        return rf"\text{{Encoder for the }}{self.code()._latex_()}"

    def generator_matrix(self) -> Any:
        """Return the generator matrix, which is immutable."""
        code = self.code()
        return code._generator_matrix if self._basis_words is None else code._immutable(self._basis_words)

    def systematic_positions(self) -> tuple[int, ...] | None:
        """Return the positions at which a codeword repeats its message, or None if messages are coefficients."""
        if self.code()._is_evaluation or self._basis_words is not None:
            return None
        return tuple(self.code()._encoding.positions.tolist())


class SystematicEncoder(UnboxedEncoder, LinearCodeSystematicEncoder):
    """Sage's encoder ``"Systematic"``. By default it uses the first information set, and builds no matrix.

    EXAMPLES::

        sage: from sage_hn import OnePointAGCode, PlaneCurve
        sage: code = OnePointAGCode(PlaneCurve("y^2 + y = x^3", GF(4)).place((0, 1, 0)), 4).dual_code()
        sage: encoder = code.encoder("Systematic")
        sage: encoder.systematic_positions(), encoder.encode([1, 1, 0, 0])
        ((0, 1, 2, 4), (1, 1, 0, 0, 0, 0, 1, 1))
    """

    def __reduce__(self) -> tuple[Any, ...]:
        positions = self._systematic_positions
        return saved("systematic encoder", self.code(), positions and tuple(map(int, positions)))

    def __hash__(self) -> int:
        return hash(self.code())

    @cached_property
    def _encoding(self) -> Encoding:
        code = self.code()
        if not self._systematic_positions:
            return code._systematic
        matrix = self.generator_matrix()
        return MatrixEncoding(code._F, code._F.unbox(matrix.list()).reshape(matrix.dimensions()))

    def systematic_positions(self) -> tuple[int, ...]:
        """Return the positions at which a codeword repeats its message."""
        return self._systematic_positions or tuple(self.code()._systematic.positions.tolist())


def _words_of_basis(code: AGCode, basis: Any) -> Array:
    """The values of functions, or the residues of differentials, which must be a basis of the code."""
    curve, places = code.curve(), code.places()
    if any(isinstance(member, Differential) == code._is_evaluation for member in basis):
        raise ValueError(f"a basis of the {code} consists of {'functions' if code._is_evaluation else 'differentials'}")
    if code._is_evaluation:
        entries = [f.evaluate(P) for f in map(curve.function_field(), basis) for P in places]
    else:
        entries = [w.residue(P) for w in basis for P in places]
    words = code._F.unbox(entries).reshape(len(basis), len(places))
    if not (len(basis) == code.dimension() == len(echelon(code._F, words)[1]) and code._holds(words)):
        raise ValueError(f"the words of the given basis are not a basis of the {code}")
    return words


def unbox_received(code: AGCode, received: Any) -> tuple[Array, Array]:
    """The word and its erasures."""
    F, n = code._F, code.length()
    is_pair = hasattr(received, "cartesian_factors") or (
        isinstance(received, (tuple, list)) and len(received) == 2 and hasattr(received[0], "dot_product")
    )
    if not is_pair:
        return unbox_word(F, received, n), np.zeros(n, bool)
    word, erasures = received
    if len(erasures) != n or any(mark not in (0, 1) for mark in erasures):
        raise ValueError(f"the erasures must be a vector of length {n} over {GF(2)}, with ones where symbols were lost")
    return unbox_word(F, word, n), np.array([bool(mark) for mark in erasures])


class FengRaoDecoder(Decoder):
    """Feng and Rao's majority voting, for errors and erasures. Get it from ``code.decoder()``.

    By default it votes along the path of ``code.order_bound()``. A list ``Q`` gives extra places
    for that path, and one rational place ``Q`` makes it vote there alone. If no rational place
    lies outside `D`, one of the code's own serves, and the radius is still at least half
    the designed distance.

    ``basis`` is a tuple of functions for an evaluation code, and of differentials for
    the others. The messages of this decoder, and of its connected encoder, are then
    coordinates in that basis. ``verbose`` is accepted for Sage's scripts, and ignored.

    It corrects `t` errors and `e` erasures when `2t + e` is below the order bound.
    Past that it raises ``DecodingError``, or returns a codeword that is that near.

    EXAMPLES::

        sage: from sage_hn import OnePointAGCode, PlaneCurve
        sage: P = PlaneCurve("y^8 + y + x^10 + x^3", GF(8)).place((0, 1, 0))
        sage: code = OnePointAGCode(P, 51)
        sage: decoder = code.decoder(); decoder
        Feng-Rao decoder of radius 12 for the [64, 26] one-point AG code over GF(8)
        sage: sent = code.random_element()
        sage: decoder.decode_to_code(channels.StaticErrorRateChannel(code.ambient_space(), 12)(sent)) == sent
        True
        sage: decoder.decode_to_code(channels.ErrorErasureChannel(code.ambient_space(), 7, 10)(sent)) == sent
        True
        sage: decoder.decoding_radius(10), code.encode(decoder.decode_to_message(sent)) == sent
        (7, True)
    """

    _decoder_type = {"hard-decision", "always-succeed", "bounded_distance", "error-erasure"}

    def __init__(self, code: AGCode, Q: Any = None, basis: Any = None, verbose: bool = False) -> None:
        Decoder.__init__(self, code, code.ambient_space(), "GeneratorMatrix")
        self._place, self._corrector = tuple(Q) if isinstance(Q, list) else Q, code._corrector(Q)
        self._corrector.prepare()
        self._basis = None if basis is None else tuple(basis)
        self._basis_words = None if basis is None else _words_of_basis(code, self._basis)

    def __reduce__(self) -> tuple[Any, ...]:
        return saved("decoder", self.code(), self._place, self._basis)

    def __eq__(self, other: object) -> bool:
        # Two decoders of one radius and one encoder give the same answers.
        if not isinstance(other, FengRaoDecoder) or self.code() != other.code():
            return False
        return self._corrector.distance == other._corrector.distance and self._encoder == other._encoder

    def __hash__(self) -> int:
        return hash((self.code(), self._corrector.distance))

    def _repr_(self) -> str:
        return f"Feng-Rao decoder of radius {self.decoding_radius()} for the {self.code()}"

    def _latex_(self) -> str:
        return rf"\text{{Feng-Rao decoder for the }}{self.code()._latex_()}"

    def decoding_radius(self, number_erasures: Any = 0) -> Any:
        """Return the number of errors that it always corrects, beside this many erasures."""
        erasures = integer(number_erasures, "the number of erasures", 0)
        if erasures >= self._corrector.distance:
            raise ValueError(f"this decoder corrects at most {self._corrector.distance - 1} erasures")
        return ZZ((self._corrector.distance - 1 - erasures) // 2)

    def decode_batch(self, words: Any) -> list[Any]:
        """Decode many words in one call, which releases the GIL. A word that cannot be decoded gives ``None``.

        EXAMPLES::

            sage: from sage_hn import OnePointAGCode, PlaneCurve
            sage: code = OnePointAGCode(PlaneCurve("y^2 + y = x^3", GF(4)).place((0, 1, 0)), 4)
            sage: code.decoder().decode_batch([[1, 0, 0, 0, 0, 0, 0, 0], [1, 1, 0, 0, 0, 0, 0, 0]])
            [(0, 0, 0, 0, 0, 0, 0, 0), None]
        """
        pairs = [unbox_received(self.code(), received) for received in words]
        if not pairs:
            return []
        received, erasures = map(np.array, zip(*pairs))
        codewords, found = np.empty_like(received), np.empty(len(pairs), bool)

        def decode(part: slice) -> None:
            columns, found[part] = self._corrector.decode(received[part].T, erasures[part].T)
            codewords[part] = columns.T

        in_batches(decode, len(pairs), received.shape[1], "Decoding")
        return [self.code()._vector(codeword) if success else None for codeword, success in zip(codewords, found)]

    def _codeword(self, received: Any) -> Array:
        word, erasures = unbox_received(self.code(), received)
        codeword, found = self._corrector.decode(word[:, None], erasures[:, None])
        if not found[0]:
            raise DecodingError(f"no codeword is within the decoding radius of {self.decoding_radius()}")
        return codeword

    def decode_to_code(self, r: Any, verbose: bool = False) -> Any:
        """Return the codeword near a word, or near a pair of a word and its vector of erasures."""
        return self.code()._vector(self._codeword(r))

    @cached_property
    def _encoder(self) -> AGCodeEncoder:
        return self.code().encoder() if self._basis is None else AGCodeEncoder(self.code(), self)

    def connected_encoder(self) -> AGCodeEncoder:
        """Return the encoder whose messages this decoder finds.

        EXAMPLES::

            sage: from sage_hn import EvaluationAGCode, PlaneCurve
            sage: P, *D = PlaneCurve("y^2 + y = x^3", GF(4)).places()
            sage: x, y = P.function_field().gens()
            sage: decoder = EvaluationAGCode(D, 3*P).decoder("FengRao", basis=(y, x, 1))
            sage: decoder.connected_encoder().encode([1, 0, 0]) == vector(y.evaluate(Q) for Q in D)
            True
        """
        return self._encoder

    def decode_to_message(self, r: Any, verbose: bool = False) -> Any:
        """Return the message of the codeword near a word."""
        return self._encoder._message(self._codeword(r))


# The other names are those that Sage's AG codes use, so that scripts written for them run.
AGCode._registered_encoders.update(dict.fromkeys(["GeneratorMatrix", "evaluation", "residue"], AGCodeEncoder))
AGCode._registered_encoders["Systematic"] = SystematicEncoder
AGCode._registered_decoders.update(dict.fromkeys(["FengRao", "K"], FengRaoDecoder))
loader("encoder")(AGCodeEncoder)
loader("systematic encoder")(SystematicEncoder)
loader("decoder")(FengRaoDecoder)
