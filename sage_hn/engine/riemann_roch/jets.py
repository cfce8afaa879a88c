"""The first terms of functions at many rational places at once.

A *jet* is an array whose first axis runs over the terms and whose last runs over the places. At a smooth affine
point the local parameter is x less its value, or y where the tangent is vertical; elsewhere, or where a
denominator has a multiple zero, it is the branch's own.
"""

import numpy as np

from sage_hn.engine.algebra.fields import Array
from sage_hn.engine.algebra.polynomials import Polynomial, exponents
from sage_hn.engine.kernel.context import Arithmetic
from sage_hn.engine.kernel.linear import matmul
from sage_hn.engine.riemann_roch.adjoints import rational_affine_centres
from sage_hn.engine.riemann_roch.charts import AFFINE
from sage_hn.engine.riemann_roch.model import Model
from sage_hn.engine.riemann_roch.plane_branch import Cycle, PlaceKey
from sage_hn.engine.riemann_roch.values import Sections

#: The jets of monomials are made in batches of about so many entries.
BATCH_ENTRIES = 1 << 22


def jet_product(F: Arithmetic, a: Array, b: Array) -> Array:
    """Each term of b is broadcast to the shape of those of a."""
    result = F.multiply(a, b[0])
    for k in range(1, len(a)):
        result[k:] = F.add(result[k:], F.multiply(a[:-k], b[k]))
    return result


def _jet_quotient(F: Arithmetic, a: Array, b: Array) -> Array:
    inverse = F.inverse(b[0])
    result, b = F.multiply(a, inverse), F.multiply(b, inverse)
    for k in range(1, len(a)):
        known = np.broadcast_to(result[k - 1], result[k:].shape)
        result[k:] = F.subtract(result[k:], F.multiply(known, b[1 : len(a) - k + 1]))
    return result


def _powers(F: Arithmetic, jet: Array, wanted: Array) -> Array:
    table = F.zeros((len(jet), 1, jet.shape[1]))
    table[0] = F.ones(1)
    while table.shape[1] <= wanted.max(initial=0):
        table, jet = np.concatenate([table, jet_product(F, table, jet)], axis=1), jet_product(F, jet, jet)
    return table[:, wanted]


def _substitute(family: Polynomial, x: Array, y: Array) -> Array:
    F, (i, j) = family.F, exponents(family.monomials)
    coefficients = family.coefficients.reshape(len(i), -1).T
    result, batch = F.zeros((len(x), len(coefficients), x.shape[1])), BATCH_ENTRIES // (len(x) * len(i) + 1) + 1
    for start in range(0, x.shape[1], batch):
        part = slice(start, start + batch)
        for k, terms in enumerate(jet_product(F, _powers(F, x[:, part], i), _powers(F, y[:, part], j))):
            result[k, :, part] = matmul(F, coefficients, terms)
    return result


def _parametrizations(model: Model, x: Array, y: Array, length: int) -> tuple[Array, Array]:
    """At smooth points: the jets of x and y, with two terms or more, and the values of dx/f_y over dt."""
    F, every = model.F, np.arange(len(x))
    f_x, f_y = (partial.values(x, y)[0] if partial else F.zeros(len(x)) for partial in model.partials)
    free = np.where(F.is_nonzero(f_y), 0, 1)
    inverse, pair = F.inverse(np.where(free, f_x, f_y)), F.zeros((2, length, len(x)))
    pair[:, 0], pair[free, 1, every] = (x, y), F.ones(1)
    for k in range(1, length):
        excess = _substitute(model.equation, *pair[:, : k + 1])[k, 0]
        pair[1 - free, k, every] = F.negative(F.multiply(excess, inverse))
    return pair, np.where(free, F.negative(inverse), inverse)


def jets(
    model: Model, places: list[PlaceKey], length: int, spaces: list[tuple[Sections, Cycle]]
) -> tuple[list[Array], Array]:
    """The jets of functions in some spaces L(G), each from the pole that its G allows, and the first terms of dx/f_y.

    The middle axis runs over the functions. Each place has one local parameter for all the spaces.
    """
    F = model.F
    poles = np.array([[divisor.get(place, 0) for place in places] for _, divisor in spaces], np.intp)
    is_smooth = np.array([point.chart == AFFINE and point not in model.singular for _, point, _ in places], bool)
    plain = np.flatnonzero(is_smooth & np.isin(poles, (0, 1)).all(axis=0))
    # One term more serves a denominator with a simple zero. One with a double zero leaves the place to its branch.
    pair, leading = _parametrizations(model, *rational_affine_centres(model, [places[k] for k in plain]), length + 1)
    denominators = [_substitute(functions.denominator, *pair) for functions, _ in spaces]
    kept = np.all([F.is_nonzero(below[:2, 0]).any(axis=0) for below in denominators], axis=0)
    plain, standard, results = plain[kept], F.zeros(len(places)), []
    standard[plain] = leading[kept]
    for (functions, _), below, allowed in zip(spaces, denominators, poles):
        above, below = _substitute(functions.numerators, *pair[..., kept]), below[..., kept]
        above = np.concatenate([F.zeros(above[:1].shape), above])
        terms = np.arange(length)[:, None, None] + ~F.is_nonzero(below[0])
        above, below = np.take_along_axis(above, terms + 1 - allowed[plain], 0), np.take_along_axis(below, terms, 0)
        results.append(F.zeros((length, functions.numerators.size, len(places))))
        results[-1][..., plain] = _jet_quotient(F, above, below)
    for k in np.delete(np.arange(len(places)), plain).tolist():
        branch = model.branch(places[k])
        standard[k : k + 1] = branch.differential(model.partials, 1).unit[:1]
        for (functions, _), result, pole in zip(spaces, results, poles[:, k].tolist()):
            result[..., k] = branch.quotient_windows(*functions, -pole, length - pole).T
    return results, standard
