"""Sage's punctured codes, with a decoder that knows its radius without the minimum distance."""

from typing import Any

from sage.all import ZZ
from sage.coding.decoder import DecodingError
from sage.coding.punctured_code import PuncturedCode, PuncturedCodeOriginalCodeDecoder

from sage_hn.saving import loader, saved
from sage_hn.support.guard import integer


class PuncturedDecoder(PuncturedCodeOriginalCodeDecoder):
    """Decodes in the original code, with the punctured positions erased.

    EXAMPLES::

        sage: from sage_hn import OnePointAGCode, PlaneCurve
        sage: code = OnePointAGCode(PlaneCurve("y^4 + y = x^5", GF(16)).place((0, 1, 0)), 30)
        sage: decoder = code.punctured([0]).decoder()
        sage: code.order_bound(), decoder.decoding_radius(), decoder.decoding_radius(2)
        (20, 9, 8)
        sage: sent = decoder.connected_encoder().encode(vector([1] * 39))
        sage: decoder.decode_to_code(sent + vector([1] * 9 + [0] * 54)) == sent
        True
    """

    def _is_overwhelmed(self) -> bool:
        """Whether the punctured positions alone are more than the original decoder can fill."""
        try:
            self.original_decoder().decoding_radius(len(self.code().punctured_positions()))
        except ValueError:
            return True
        return False

    def decoding_radius(self, number_erasures: Any = None) -> Any:
        """Return the number of errors that it always corrects, beside this many erasures."""
        if "error-erasure" not in self.decoder_type():
            return super().decoding_radius(number_erasures)
        erasures = 0 if number_erasures is None else integer(number_erasures, "the number of erasures", 0)
        if not erasures and self._is_overwhelmed():
            return ZZ.zero()
        try:
            return self.original_decoder().decoding_radius(erasures + len(self.code().punctured_positions()))
        except ValueError:
            raise ValueError(f"this decoder does not correct {erasures} erasures") from None

    def decode_to_code(self, y: Any) -> Any:
        """Return the codeword near a word, or near a pair of a word and its vector of erasures."""
        if "error-erasure" not in self.decoder_type() or not self._is_overwhelmed():
            return super().decode_to_code(y)
        word, erasures = y if isinstance(y, (tuple, list)) else (y, ())
        if any(erasures) or word not in self.code():
            raise DecodingError("no codeword is within the decoding radius of 0")
        return word

    def connected_encoder(self) -> Any:
        """Return the default encoder of the punctured code."""
        return self.code().encoder()


class PuncturedAGCode(PuncturedCode):
    """What ``code.punctured(positions)`` returns. It has the methods of Sage's punctured codes.

    EXAMPLES::

        sage: from sage_hn import OnePointAGCode, PlaneCurve
        sage: OnePointAGCode(PlaneCurve("y^2 + y = x^3", GF(4)).place((0, 1, 0)), 5).punctured([0])
        Puncturing of [8, 3] one-point AG code over GF(4) on position(s) [0]
    """

    _registered_decoders = {**PuncturedCode._registered_decoders, "OriginalCode": PuncturedDecoder}

    def __reduce__(self) -> tuple[Any, ...]:
        return saved("punctured code", self.original_code(), tuple(sorted(map(int, self.punctured_positions()))))

    def __hash__(self) -> int:
        return hash((self.original_code(), frozenset(self.punctured_positions())))

    def punctured(self, L: Any) -> "PuncturedAGCode":
        """Return the code without these positions too."""
        earlier = self.punctured_positions()
        kept = [i for i in range(self.original_code().length()) if i not in earlier]
        return self.original_code().punctured(earlier | {kept[i] for i in PuncturedCode(self, set(L))._positions})


loader("punctured code")(lambda code, positions: code.punctured(positions))
