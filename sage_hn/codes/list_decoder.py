"""Guruswami and Sudan's list decoder, in Sage's framework."""

from functools import cached_property
from typing import Any

from sage.all import ZZ
from sage.coding.decoder import Decoder

from sage_hn.codes.ag_codes import GoppaCode
from sage_hn.codes.base import AGCode, unbox_word
from sage_hn.codes.subcodes import SubfieldAGCode
from sage_hn.engine.algebra.fields import Array, keys
from sage_hn.engine.decoding.list_decoding import ListDecoding, Reach
from sage_hn.engine.decoding.subfield_words import restricted
from sage_hn.saving import loader, saved
from sage_hn.support.display import excerpt
from sage_hn.support.guard import integer, within_limit


class GuruswamiSudanDecoder(Decoder):
    r"""Lists every codeword within ``tau`` of a word. Get it from ``code.decoder("GuruswamiSudan", tau=...)``.

    ``tau`` may be any integer below Johnson's radius `n - \sqrt{n(n - d)}`, for the designed distance `d`, or
    below half the order bound. The decoder takes the least multiplicity that serves, and then the least
    list size. Instead, ``parameters`` may give that pair; ``tau`` is then by default as large as they allow.

    EXAMPLES::

        sage: from sage_hn import EvaluationAGCode, PlaneCurve, catalog
        sage: P, *D = PlaneCurve(catalog.hermitian(4)).places()
        sage: code = EvaluationAGCode(D, 15*P)
        sage: decoder = code.decoder("GuruswamiSudan", tau=29); decoder
        Guruswami-Sudan decoder for [64, 10] evaluation AG code over GF(16) decoding 29 errors with parameters (4, 7)
        sage: decoder.decoding_radius(), decoder.multiplicity(), decoder.list_size(), decoder.parameters()
        (29, 4, 7, (4, 7))
        sage: word = vector(code.base_ring(), [1] * 29 + [0] * 35)
        sage: decoder.decode_to_code(word) == [code.zero()]
        True
        sage: decoder.decode_to_message(word)
        [(0, 0, 0, 0, 0, 0, 0, 0, 0, 0)]
        sage: code.decoder("GuruswamiSudan", parameters=(2, 4)).decoding_radius()
        26
    """

    _decoder_type = {"list-decoder", "always-succeed", "hard-decision"}

    def __init__(self, code: AGCode, tau: Any = None, parameters: Any = None) -> None:
        Decoder.__init__(self, code, code.ambient_space(), code._default_encoder_name)
        if tau is None and parameters is None:
            raise ValueError("give either tau or parameters")
        self._reach, original = None, code.original_code() if isinstance(code, SubfieldAGCode) else code
        if isinstance(original, GoppaCode) and original.dimension():
            self._reach = Reach(code.curve()._model, code._keys, original.divisor()._cycle, original._is_evaluation)
        tau = None if tau is None else integer(tau, "tau", 0)
        #: None if majority voting reaches the radius.
        self._parameters: tuple[int, int] | None
        if parameters is None:
            self._tau, self._parameters = tau, self._least_parameters(tau)
        else:
            self._tau, self._parameters = self._checked(tau, parameters)

    def _least_parameters(self, tau: int) -> tuple[int, int] | None:
        code, reach = self.code(), self._reach
        # Singleton's bound often spares the set-up of the voting.
        if (2 * tau <= code.length() - code.dimension() or not reach) and tau <= code.decoder().decoding_radius():
            return None
        if reach and (parameters := reach.parameters(tau)):
            return parameters
        largest, johnson = max(code.decoder().decoding_radius(), reach.radius() if reach else 0), ""
        if reach and reach.johnson_radius() > largest:
            johnson = f"; Johnson's radius allows {reach.johnson_radius()}, past sage_hn.limits.matrix_entries"
        raise ValueError(f"tau is out of reach: the largest possible is {largest}{johnson}")

    def _checked(self, tau: int | None, parameters: Any) -> tuple[int, tuple[int, int]]:
        if not isinstance(parameters, (tuple, list)) or len(parameters) != 2:
            raise ValueError(f"parameters must be a pair (multiplicity, list size), not {excerpt(parameters)}")
        pair = integer(parameters[0], "the multiplicity", 1), integer(parameters[1], "the list size", 1)
        if self._reach is None:
            raise ValueError(f"the {self.code()} is decoded by majority voting alone; give tau and no parameters")
        within_limit("matrix_entries", self._reach.entries(*pair), "the size of a matrix that this needs")
        if (largest := self._reach.radius(pair)) < 0:
            raise ValueError(f"the parameters {pair} reach no radius on the {self.code()}")
        if tau is not None and tau > largest:
            raise ValueError(f"tau is out of reach of the parameters {pair}: the largest possible is {largest}")
        return largest if tau is None else tau, pair

    def __reduce__(self) -> tuple[Any, ...]:
        return saved("list decoder", self.code(), self._tau, self._parameters)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, GuruswamiSudanDecoder):
            return False
        return (self._tau, self.parameters(), self.code()) == (other._tau, other.parameters(), other.code())

    def __hash__(self) -> int:
        return hash((self.code(), self._tau))

    def _task(self) -> str:
        return f"decoding {self._tau} errors with parameters {self.parameters()}"

    def _repr_(self) -> str:
        return f"Guruswami-Sudan decoder for {self.code()} {self._task()}"

    def _latex_(self) -> str:
        return rf"\text{{Guruswami-Sudan decoder for }}{self.code()._latex_()}\text{{ {self._task()}}}"

    def decoding_radius(self) -> Any:
        """Return ``tau``."""
        return ZZ(self._tau)

    def parameters(self) -> tuple[Any, Any]:
        """Return the multiplicity and the list size. Both are 1 where majority voting does the work."""
        multiplicity, size = self._parameters or (1, 1)
        return ZZ(multiplicity), ZZ(size)

    def multiplicity(self) -> Any:
        """Return the order to which the interpolating polynomial vanishes at each symbol."""
        return self.parameters()[0]

    def list_size(self) -> Any:
        """Return the degree of that polynomial, which no list is longer than."""
        return self.parameters()[1]

    @cached_property
    def _decoding(self) -> ListDecoding:
        assert self._reach and self._parameters
        return ListDecoding(self._reach, self._tau, *self._parameters)

    def _candidates(self, word: Array) -> list[Array]:
        code = self.code()
        if not isinstance(code, SubfieldAGCode):
            return self._decoding.decode(word)
        found = (restricted(code._extension, c[:, None]) for c in self._decoding.decode(code._extension.embed(word)))
        return [column[:, 0] for column, is_inside in found if is_inside[0] and code._holds(column.T)]

    def decode_to_code(self, r: Any) -> list[Any]:
        """Return the codewords within the radius, the nearest first. The list may be empty."""
        code, F = self.code(), self.code()._F
        word = unbox_word(F, r, code.length())
        if self._parameters:
            candidates = self._candidates(word)
        else:
            (unique,) = code.decoder().decode_batch([code._vector(word)])
            candidates = [] if unique is None else [F.unbox(unique.list())]
        found = {(int(F.is_nonzero(F.subtract(word, c)).sum()), keys(F, c)): c for c in candidates}
        return [code._vector(found[key]) for key in sorted(found) if key[0] <= self._tau]

    def decode_to_message(self, r: Any) -> list[Any]:
        """Return the messages of those codewords."""
        return [self.connected_encoder().unencode_nocheck(codeword) for codeword in self.decode_to_code(r)]


AGCode._registered_decoders["GuruswamiSudan"] = GuruswamiSudanDecoder
loader("list decoder")(GuruswamiSudanDecoder)
