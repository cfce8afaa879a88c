"""Reduced bases of the submodules of k[x]^r that linear conditions cut out.

The generator e_j has an integer *order*, and x adds ``step`` to an order. The order of a
row is the greatest of its terms, and a tie goes to the last column. A basis is *reduced*
if row j leads in column j. Then the x^k times its rows have different leading terms, so
those up to some order are a basis, over k, of all the rows up to that order.

A condition sends each generator to a *chain*, an element of K[u]/(u^length) for an extension
K of k, on which x acts as node + u. Vanishing to some order on a branch is of this kind.
"""

from functools import reduce
from math import isqrt
from typing import NamedTuple

import numpy as np

from sage_hn.engine.algebra.extensions import Extension
from sage_hn.engine.algebra.fields import Array
from sage_hn.engine.algebra.lifting import lifts
from sage_hn.engine.algebra.polynomial_matrices import product, times_series, translated, trimmed
from sage_hn.engine.kernel.context import Arithmetic
from sage_hn.engine.kernel.linear import echelon, matmul
from sage_hn.engine.kernel.module_basis import sift

#: More conditions than this, for each four generators, are imposed by halves.
AT_ONCE = 512
#: The most entries in a table of the powers of nodes.
TABLE_ENTRIES = 1 << 20


class Conditions(NamedTuple):
    """``chains`` has the shape (generators, length, columns), and each column has its entry of ``nodes``.

    In a proper extension the nodes are all the same.
    """

    extension: Extension
    nodes: Array
    chains: Array

    @property
    def size(self) -> int:
        return self.chains.shape[1] * self.chains.shape[2] * self.extension.degree

    def has_one_node(self) -> bool:
        K = self.extension.top
        return not K.is_nonzero(K.subtract(self.nodes[1:], self.nodes[:-1])).any()

    def columns(self, part: slice) -> "Conditions":
        return self._replace(nodes=self.nodes[part], chains=self.chains[:, :, part])

    def on_rows(self, matrix: Array) -> "Conditions":
        """The same conditions on the rows of a polynomial matrix. At several nodes the chains must have length 1."""
        extension, K, (rows, terms, _) = self.extension, self.extension.top, matrix.shape
        length = self.chains.shape[1]
        if not self.has_one_node():
            parts = np.array_split(np.arange(len(self.nodes)), terms * len(self.nodes) // TABLE_ENTRIES + 1)
            values = [_times_values(K, matrix, self.nodes[part], self.chains[:, 0, part]) for part in parts]
            return self._replace(chains=np.hstack(values)[:, None])
        if K.order and extension.degree > 1 and self.size <= AT_ONCE:
            # There are few images, so combine them over the base field, where the matrix lies.
            images = _multiples(extension.base, *_in_coordinates(self), terms).reshape(-1, self.size)
            found = extension.embed(matmul(extension.base, matrix.reshape(rows, -1), images))
            chains = matmul(K, found.reshape(-1, extension.degree), extension._powers[:, None])
            return self._replace(chains=chains.reshape(rows, length, -1))
        local = translated(K, extension.embed(matrix), self.nodes[:1], length)
        return self._replace(chains=product(K, local, self.chains, length))


def _times_values(F: Arithmetic, matrix: Array, nodes: Array, columns: Array) -> Array:
    """The matrix at each node times that node's column."""
    rows, terms, rank = matrix.shape
    values = matmul(F, matrix.transpose(2, 0, 1).reshape(-1, terms), F.powers(nodes, terms))
    return reduce(F.add, map(F.multiply, values.reshape(rank, rows, -1), columns))


def power_projections(F: Arithmetic, series: Array, factor: Array, count: int, width: int = 1) -> Array:
    """Entry (i, k, j) is term number j from the end of row i times factor^k, for k < count and j < width."""
    rows, length = series.shape
    # Shanks's steps: the giant ones multiply every row, and the baby ones only one.
    babies = min(isqrt(rows * count // width) + 1, count)
    table = F.zeros((babies + 1, width, length))
    table[0, 0, :1] = F.ones(1)
    for k in range(babies):
        table[k + 1, :1] = times_series(F, table[k, :1], factor)
    for j in range(1, min(width, length)):
        table[:, j, j:] = table[:, 0, :-j]
    giants = [series]
    for _ in range((count - 1) // babies):
        giants.append(times_series(F, giants[-1], table[-1, 0]))
    values = matmul(F, np.stack(giants, axis=1).reshape(-1, length), table[:-1, :, ::-1].reshape(-1, length).T)
    return values.reshape(rows, -1, width)[:, :count]


def vanishing(extension: Extension, node: Array, series: Array, local: Array) -> Conditions:
    """That a combination of the rows of ``series`` be zero, when x is the node plus ``local``, a series of order e > 0.

    It is zero exactly when its products with the t^j local^k, for j < e, all end in zero.
    """
    K = extension.top
    series = series[:, np.flatnonzero(K.is_nonzero(series).any(axis=0)).min(initial=series.shape[1]) :]
    if not (length := series.shape[1]):
        return Conditions(extension, node, series[:, :, None])
    present = np.flatnonzero(K.is_nonzero(local[:length]))
    e = int(present.min(initial=length))
    count = -(-length // e)
    if len(present) > 1:
        chains = power_projections(K, series, local, count, e)[:, ::-1]
    else:
        # A power of a monomial only moves the terms.
        moved = np.concatenate([K.zeros((len(series), count * e - length)), series], axis=1)
        powers = K.powers(local[e : e + 1] if len(present) else K.ones(1), count)
        chains = K.multiply(moved.reshape(len(series), count, e), powers[::-1])
    return Conditions(extension, node.repeat(e), chains)


def reduced_basis(F: Arithmetic, conditions: list[Conditions], orders: Array, step: int = 1) -> tuple[Array, Array]:
    """A reduced basis of the rows that meet all the conditions, as a polynomial matrix, and its orders."""
    conditions = [block for block in conditions if block.size]
    if not conditions:
        return F.identity(len(orders))[:, None, :], orders
    if not F.order:
        return _by_lifting(F, conditions, orders, step)
    return _by_halves(F, sorted(conditions, key=lambda block: block.extension.degree > 1), orders, step)


def _by_sifting(F: Arithmetic, conditions: list[Conditions], orders: Array, step: int) -> tuple[Array, Array]:
    values = np.hstack([block.chains.transpose(0, 2, 1).reshape(len(orders), -1) for block in conditions])
    nodes = np.concatenate([block.nodes.repeat(block.chains.shape[1]) for block in conditions])
    follows = np.concatenate([np.arange(block.size) % block.chains.shape[1] > 0 for block in conditions])
    basis, orders = sift(F, values, nodes, follows, orders, step)
    return trimmed(F, basis), orders


def _by_halves(F: Arithmetic, blocks: list[Conditions], orders: Array, step: int) -> tuple[Array, Array]:
    """Beckermann and Labahn's recursion. The blocks at rational nodes come first."""
    sizes, rational = np.cumsum([block.size for block in blocks]), sum(block.extension.degree == 1 for block in blocks)
    if rational == len(blocks):
        is_few = 4 * sizes[-1] <= AT_ONCE * max(len(orders), 4)
        if is_few or not all(block.chains.shape[1] == 1 or block.has_one_node() for block in blocks):
            return _by_sifting(F, blocks, orders, step)
    elif not rational and (sizes[-1] <= AT_ONCE or sizes[-1] == blocks[0].extension.degree):
        return _by_elimination(F, list(map(_in_coordinates, blocks)), orders, step)
    block, met = blocks[0], 0
    if len(blocks) > 1:
        cut = rational % len(blocks) or max(int(sizes.searchsorted(sizes[-1] // 2, "right")), 1)
        early, late = blocks[:cut], blocks[cut:]
    elif met := block.chains.shape[1] // 2:
        early, late = [block._replace(chains=block.chains[:, :met])], [block]
    else:
        half = len(block.nodes) // 2
        early, late = [block.columns(slice(half))], [block.columns(slice(half, None))]
    first, orders = _by_halves(F, early, orders, step)
    late = [block._replace(chains=block.on_rows(first).chains[:, met:]) for block in late]
    second, orders = _by_halves(F, late, orders, step)
    return trimmed(F, product(F, second, first)), orders


def _in_coordinates(block: Conditions) -> tuple[Array, Array]:
    """The chains over the base field. With them, the matrix of the product by the node, or a row of rational nodes."""
    extension, K = block.extension, block.extension.top
    if extension.degree == 1:
        return extension.coordinates(block.chains), extension.coordinates(block.nodes).T
    return extension.coordinates(block.chains), extension.coordinates(K.multiply(extension._powers, block.nodes[:1]))


def _multiples(F: Arithmetic, chains: Array, nodes: Array, count: int) -> Array:
    """Entry (k, j) is the image of x^k e_j."""
    images = F.zeros((count, *chains.shape))
    images[0], done = chains, 1
    # Where x acts as the node alone, its powers come by squaring.
    span, is_simple = 1, chains.shape[1] == 1
    while done < count:
        last = images[done - span : min(done, count - span)]
        image = F.multiply(last, nodes.T) if len(nodes) == 1 else matmul(F, last.reshape(-1, len(nodes)), nodes)
        new = images[done : done + span]
        new[:], done = image.reshape(last.shape), done + span
        if is_simple:
            span, nodes = done, F.multiply(nodes, nodes) if len(nodes) == 1 else matmul(F, nodes, nodes)
        else:
            new[:, :, 1:] = F.add(new[:, :, 1:], last[:, :, :-1])
    return images.reshape(count, len(chains), -1)


def _images(F: Arithmetic, blocks: list[tuple[Array, Array]], counts: Array) -> tuple[Array, Array, Array]:
    """The k and j with k < counts[j], and the images of those x^k e_j. A few long columns do not lengthen the rest."""
    is_long, parts = counts > 2 * counts.mean(), []
    for group in filter(len, map(np.flatnonzero, (is_long, ~is_long & (counts > 0)))):
        most = int(counts[group].max())
        k, j = np.nonzero(np.arange(most)[:, None] < counts[group])
        parts.append((k, group[j], np.hstack([_multiples(F, c[group], nodes, most)[k, j] for c, nodes in blocks])))
    k, j, images = map(np.concatenate, zip(*parts))
    return k, j, images


def _by_elimination(
    F: Arithmetic, blocks: list[tuple[Array, Array]], orders: Array, step: int, guess: Array | None = None
) -> tuple[Array, Array]:
    """Popov's basis: row j is the first x^k e_j whose image depends on those of lower terms, less that dependence.

    A ``guess`` at its orders only saves time.
    """
    rank, size = len(orders), sum(chains[0].size for chains, _ in blocks)
    lowest = np.sort(np.add.outer(orders, step * np.arange(size + 1)).ravel())[size]
    counts = np.clip((lowest - orders) // step + 2, 1, size + 1) if guess is None else (guess - orders) // step + 1
    while True:
        k, j, images = _images(F, blocks, counts)
        increasing = np.lexsort((j, orders[j] + step * k))
        k, j = k[increasing], j[increasing]
        reduced, pivots = echelon(F, images[increasing].T)
        degrees = np.bincount(j[pivots], minlength=rank)
        # Past a dependent term, every term of its column is dependent, and so may be left out.
        if (degrees < counts).all():
            break
        counts = np.where(degrees < counts, degrees + 1, 2 * counts)
    basis, leading = F.zeros((rank, int(degrees.max()) + 1, rank)), np.flatnonzero(k == degrees[j])
    basis[j[leading], k[leading], j[leading]] = F.ones(rank)
    basis[j[leading][:, None], k[pivots], j[pivots]] = F.negative(reduced[:, leading].T)
    return basis, orders + step * degrees


def _fails(block: Conditions, basis: Array) -> bool:
    """Whether some row does not meet conditions at one node."""
    F = block.extension.base
    if block.extension.degree == 1:
        return bool(F.is_nonzero(block.on_rows(basis).chains).any())
    # Over the base field the long numbers of the basis enter one product, and no number field.
    counts = (F.is_nonzero(basis).any(axis=0) * np.arange(1, basis.shape[1] + 1)[:, None]).max(axis=0)
    k, j, images = _images(F, [_in_coordinates(block)], counts)
    return bool(F.is_nonzero(matmul(F, basis[:, k, j], images)).any())


def _by_lifting(F: Arithmetic, conditions: list[Conditions], orders: Array, step: int) -> tuple[Array, Array]:
    """Popov's basis in characteristic 0, which is unique, and mostly has far shorter numbers than the conditions.

    The rank of the conditions can only drop modulo a prime. So a lift that meets them spans all that does.
    """

    last = None

    def modulo_prime(K: Arithmetic, *arrays: Array) -> tuple[tuple[int, ...], Array]:
        nonlocal last
        basis, last = _by_elimination(K, list(zip(arrays[::2], arrays[1::2])), orders, step, last)
        return tuple(last.tolist()), basis

    columns = [
        block.columns(part)
        for block in conditions
        for part in ([slice(None)] if block.has_one_node() else [slice(c, c + 1) for c in range(len(block.nodes))])
    ]
    return next(
        (basis, np.array(found))
        for found, basis in lifts(F, [array for block in conditions for array in _in_coordinates(block)], modulo_prime)
        if not any(_fails(block, basis) for block in columns)
    )
