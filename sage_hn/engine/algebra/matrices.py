"""Sage's matrix of an unboxed one.

Sage sets the entries of a matrix over GF(2^e) one by one, slowly, and in version
9.5 loses an entry if an interrupt comes. So large ones go in the way saved
ones do: as a PNG image of the packed bits, a format that Sage must keep reading.
"""

import struct
import zlib
from contextlib import nullcontext
from typing import Any

import numpy as np
from sage.all import MatrixSpace
from sage.matrix.matrix_gf2e_dense import unpickle_matrix_gf2e_dense_v0
from sage.matrix.matrix_mod2_dense import unpickle_matrix_mod2_dense_v2

from sage_hn.engine.algebra.fields import Array
from sage_hn.engine.kernel.context import Arithmetic
from sage_hn.engine.kernel.interrupts import postponement, shielded

#: A block fits libpng's bounds, and is short enough for an interrupt to wait.
BLOCK_ENTRIES, BLOCK_SIDE = 1 << 20, 1 << 15
#: Up to this size, setting the entries is quicker than making an image.
FEW_ENTRIES = 4096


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


def _binary_matrix(F: Arithmetic, array: Array) -> Any:
    rows, columns = array.shape
    if columns > BLOCK_SIDE:
        return _binary_matrix(F, array[:, : columns // 2]).augment(_binary_matrix(F, array[:, columns // 2 :]))
    if rows > BLOCK_SIDE or array.size > BLOCK_ENTRIES:
        return _binary_matrix(F, array[: rows // 2]).stack(_binary_matrix(F, array[rows // 2 :]))
    # M4RIE gives each entry a number of bits that is a power of two.
    width = 1 << int(F.degree - 1).bit_length()
    octets = F.codes(array).astype("<u2")[:, :, None].view(np.uint8)
    bits = np.unpackbits(octets, axis=2, count=width, bitorder="little").reshape(rows, -1)
    data = np.frombuffer(_png(bits), np.int8).tolist()
    with postponement:
        packed = unpickle_matrix_mod2_dense_v2(*bits.shape, data, len(data))
        return packed if F.degree == 1 else unpickle_matrix_gf2e_dense_v0(packed, F.field, rows, columns)


@shielded
def sage_matrix(F: Arithmetic, array: Array) -> Any:
    is_binary = F.characteristic == 2 and F.degree <= 16
    if is_binary and array.size > FEW_ENTRIES:
        return _binary_matrix(F, np.ascontiguousarray(array))
    with postponement if is_binary else nullcontext():
        return MatrixSpace(F.field, *array.shape)(F.box(array), coerce=False)
