"""Words in bulk, as NumPy arrays or bytes, in batches on several cores."""

from collections.abc import Callable
from typing import Any

import numpy as np

from sage_hn.engine.algebra.fields import Array
from sage_hn.engine.kernel.context import Arithmetic
from sage_hn.engine.kernel.words import WORD_ORDER
from sage_hn.support.display import excerpt
from sage_hn.support.progress import Progress
from sage_hn.support.threads import in_parallel, usable_threads

#: A batch has about so many symbols, which stay in the cache.
BATCH_SYMBOLS = 1 << 20
#: Fewer symbols than this do not repay a thread.
THREAD_SYMBOLS = 1 << 13
BYTES = (bytes, bytearray, memoryview)


def batches(count: int, length: int, threads: int = 1) -> list[slice]:
    """Runs of ``count`` words of this length, enough to share among the threads."""
    size = max(min(BATCH_SYMBOLS // length, -(-count // threads)), THREAD_SYMBOLS // length, 1)
    return [slice(start, start + size) for start in range(0, count, size)]


def in_batches(work: Callable[[slice], None], count: int, length: int, label: str) -> None:
    with Progress(label, count) as progress:

        def run(part: slice) -> None:
            work(part)
            progress.update(part.stop)

        in_parallel(run, batches(count, length, usable_threads()))


def _symbol_type(F: Arithmetic) -> Any:
    if F.order >= WORD_ORDER:
        raise NotImplementedError("arrays need a field of fewer than 2^62 elements; use vectors")
    return np.min_scalar_type(F.order - 1).newbyteorder("<")


def _symbols(F: Arithmetic, data: Any, length: int, what: str) -> Array:
    """The data as one row, or a matrix of rows, of this length, with the numbers of the field's elements."""
    dtype = _symbol_type(F)
    if isinstance(data, BYTES):
        if dtype.itemsize > 2:
            raise TypeError(f"a symbol of GF({F.order}) does not fit in two bytes; give the {what}s as an array")
        data, size = bytes(data), length * dtype.itemsize
        if len(data) % size if size else data:
            raise ValueError(f"{len(data)} bytes are not a whole number of {what}s of {size} bytes; pad them")
        array = np.frombuffer(data, dtype).reshape(len(data) // max(size, 1), length)
    else:
        try:
            array = np.asarray(data)
        except ValueError:
            raise ValueError(f"the {what}s must all have length {length}") from None
    if array.dtype.kind not in "iub" and array.size:
        raise TypeError(f"the {what}s must be an array of integers, or bytes, not {excerpt(data)}")
    if array.ndim not in (1, 2) or array.shape[-1] != length:
        raise ValueError(f"the array has the shape {array.shape}; each row must be a {what} of length {length}")
    if array.size and not 0 <= int(array.min()) <= int(array.max()) < F.order:
        where = tuple(map(int, np.unravel_index(array.argmin() if array.min() < 0 else array.argmax(), array.shape)))
        raise ValueError(
            f"the entry at {where} is {array[where]}, but the elements of GF({F.order}) are 0 to {F.order - 1}"
        )
    return array.astype(dtype, copy=False)


def _columns(F: Arithmetic, rows: Array) -> Array:
    return F.from_codes(np.ascontiguousarray(rows.T))


def _erasures(erasures: Any, shape: tuple[int, ...]) -> Array:
    if erasures is None:
        return np.zeros(shape, bool)
    marks = np.asarray(erasures)
    if marks.shape not in (shape, shape[-1:]):
        raise ValueError(f"the erasures have the shape {marks.shape}; it must be that of the words, {shape}, or of one")
    if marks.dtype != bool and not (marks.dtype.kind in "iu" and np.isin(marks, (0, 1)).all()):
        raise ValueError("the erasures must be Booleans, or zeros and ones, with ones where symbols were lost")
    return np.broadcast_to(marks.astype(bool, copy=False), shape)


class ArrayMethods:
    """Encoding and decoding in bulk.

    A symbol is an element's number, as in the field's ``from_integer``. An array has a word in
    each row, or is one word. Results have the least unsigned type that holds a symbol.
    ``bytes`` are read as consecutive words, with one byte to a symbol, or past `GF(256)` two,
    the low one first. The ``tobytes()`` of a result is in that form.

    EXAMPLES::

        sage: from sage_hn import OnePointAGCode, PlaneCurve
        sage: code = OnePointAGCode(PlaneCurve("y^2 + y = x^3", GF(4)).place((0, 1, 0)), 5)
        sage: words = code.encode_array([[0, 1, 2], [3, 3, 3]]); words.shape
        (2, 8)
        sage: words[:, 6] = 0
        sage: messages, found = code.decode_array(words)
        sage: messages.tolist(), found.tolist()
        ([[0, 1, 2], [3, 3, 3]], [True, True])
    """

    _F: Arithmetic
    length: Callable[[], Any]
    dimension: Callable[[], Any]
    encoder: Callable[..., Any]
    _corrector: Callable[..., Any]

    def _named_encoding(self, encoder_name: str | None) -> Any:
        return (self.encoder() if encoder_name is None else self.encoder(encoder_name))._encoding

    def encode_array(self, messages: Any, encoder_name: str | None = None) -> Array:
        """Return the codewords of the messages, as ``encode`` gives them."""
        F, n = self._F, int(self.length())
        given = _symbols(F, messages, int(self.dimension()), "message")
        rows, encoding = np.atleast_2d(given), self._named_encoding(encoder_name)
        words = np.empty((len(rows), n), given.dtype)

        def encode(part: slice) -> None:
            words[part] = F.codes(encoding.encode(_columns(F, rows[part])), words.dtype).T

        in_batches(encode, len(rows), n, "Encoding")
        return words if given.ndim == 2 else words[0]

    def decode_array(self, words: Any, erasures: Any = None, encoder_name: str | None = None) -> tuple[Array, Array]:
        """Return the messages that the default decoder finds, and a Boolean for each word that says whether it did.

        The message of a word that is not found is zero. ``erasures`` is true where symbols were
        lost. It has the shape of the words, or of one word if the same were lost in all.
        """
        F, n = self._F, int(self.length())
        given = _symbols(F, words, n, "word")
        rows, erased = np.atleast_2d(given), np.atleast_2d(_erasures(erasures, given.shape))
        encoding, corrector = self._named_encoding(encoder_name), self._corrector()
        if len(batches(len(rows), n, usable_threads())) > 1:
            # The first call may need the curve, which a thread must not touch.
            encoding.unencode(F.zeros((n, 1)))
        messages, found = np.empty((len(rows), int(self.dimension())), given.dtype), np.empty(len(rows), bool)

        def decode(part: slice) -> None:
            codewords, found[part] = corrector.decode(_columns(F, rows[part]), erased[part].T)
            messages[part] = F.codes(encoding.unencode(codewords), messages.dtype).T

        in_batches(decode, len(rows), n, "Decoding")
        messages[~found] = 0
        return (messages, found) if given.ndim == 2 else (messages[0], found[0])
