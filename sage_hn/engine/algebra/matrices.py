"""Sage's matrix of an unboxed one.

Sage sets the entries of a matrix over GF(2^e) one by one, slowly, and in version
9.5 loses an entry if an interrupt comes. So large ones go in the way saved
ones do: as a PNG image of the packed bits, a format that Sage must keep reading.
On a Sage without the two functions that read it, they go entry by entry too.
"""

import struct
import zlib
from contextlib import nullcontext
from typing import Any

import numpy as np
from sage.all import MatrixSpace
from sage.matrix import matrix_gf2e_dense, matrix_mod2_dense
from sage.matrix.matrix_generic_dense import Matrix_generic_dense

from sage_hn.engine.algebra.fields import Array
from sage_hn.engine.kernel.context import Arithmetic
from sage_hn.engine.kernel.interrupts import check_interrupt, postponement, shield, shielded

#: A block fits libpng's bounds, and is short enough for an interrupt to wait.
BLOCK_ENTRIES, BLOCK_SIDE = 1 << 20, 1 << 15
#: Up to this size, setting the entries is quicker than making an image.
FEW_ENTRIES = 4096


def _unpicklers() -> tuple[Any, Any]:
    return (
        getattr(matrix_mod2_dense, "unpickle_matrix_mod2_dense_v2", None),
        getattr(matrix_gf2e_dense, "unpickle_matrix_gf2e_dense_v0", None),
    )


def _png(bits: Array) -> bytes:
    """A black pixel for each 1, and a white one for each 0."""
    rows = np.pad(np.packbits(1 - bits, axis=1), ((0, 0), (1, 0)))
    chunks = [
        b"IHDR" + struct.pack(">IIBBBBB", bits.shape[1], bits.shape[0], 1, 3, 0, 0, 0),
        b"PLTE\0\0\0\xff\xff\xff",
        b"IDAT" + zlib.compress(rows.tobytes(), 0),
        b"IEND",
    ]
    framed = (struct.pack(">I", len(chunk) - 4) + chunk + struct.pack(">I", zlib.crc32(chunk)) for chunk in chunks)
    return b"\x89PNG\r\n\x1a\n" + b"".join(framed)


def _packed_matrix(F: Arithmetic, array: Array) -> Any:
    rows, columns = array.shape
    # M4RIE gives each entry a number of bits that is a power of two.
    width = 1 << int(F.degree - 1).bit_length()
    octets = F.codes(array).astype("<u2")[:, :, None].view(np.uint8)
    bits = np.unpackbits(octets, axis=2, count=width, bitorder="little").reshape(rows, -1)
    data = np.frombuffer(_png(bits), np.int8).tolist()
    read_bits, read_entries = _unpicklers()
    with postponement:
        packed = read_bits(*bits.shape, data, len(data))
        return packed if F.degree == 1 else read_entries(packed, F.field, rows, columns)


def _is_packed(F: Arithmetic) -> bool:
    return bool(F.characteristic == 2 and F.degree <= 16)


def _entries(F: Arithmetic, array: Array) -> list[Any]:
    """If there are far more entries than elements, each element is boxed once."""
    if array.size <= max(16 * F.order, FEW_ENTRIES) or not F.order:
        return F.box(array)
    elements, entries = np.fromiter(F.box(F.from_codes(np.arange(F.order))), object), []
    for start in range(0, array.size, BLOCK_ENTRIES):
        check_interrupt()
        entries += elements.take(F.codes(array.ravel()[start : start + BLOCK_ENTRIES])).tolist()
    return entries


@shielded
def _block(F: Arithmetic, array: Array) -> Any:
    if _is_packed(F) and array.size > FEW_ENTRIES and all(_unpicklers()):
        return _packed_matrix(F, np.ascontiguousarray(array))
    with postponement if _is_packed(F) else nullcontext():
        return MatrixSpace(F.field, *array.shape)(_entries(F, array), coerce=False)


def sage_matrix(F: Arithmetic, array: Array) -> Any:
    rows, columns = array.shape
    if not array.size or (max(rows, columns) <= BLOCK_SIDE and array.size <= BLOCK_ENTRIES):
        return _block(F, array)
    if not _is_packed(F):
        # Stacking would copy every entry once for each halving.
        with shield:
            space = MatrixSpace(F.field, rows, columns)
            if issubclass(space.element_class, Matrix_generic_dense):
                # It only takes over the list.
                return _block(F, np.ascontiguousarray(array))
            whole = space()
        height = max(BLOCK_ENTRIES // columns, 1)
        for top in range(0, rows, height):
            block = _block(F, array[top : top + height])
            with shield:
                whole.set_block(top, 0, block)
        return whole
    side_by_side = columns > BLOCK_SIDE or rows == 1
    first, second = (sage_matrix(F, half) for half in np.array_split(array, 2, axis=int(side_by_side)))
    with shield:
        return first.augment(second) if side_by_side else first.stack(second)
