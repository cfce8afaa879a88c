"""Points at which to evaluate over a finite field, and the way back from values to polynomials.

A field that has too few points is extended. No result depends on the extension or on the points.
"""

import itertools
from collections.abc import Iterator

import numpy as np

from sage_hn.engine.algebra.extensions import Extension, extension_of_degree
from sage_hn.engine.algebra.fields import Array, from_keys, power
from sage_hn.engine.kernel.context import Arithmetic
from sage_hn.engine.kernel.euclid import running_products
from sage_hn.engine.kernel.linear import matmul
from sage_hn.engine.kernel.univariate import convolve


def extension_with(F: Arithmetic, count: int) -> Extension:
    """The least extension with more than ``count`` elements."""
    return extension_of_degree(F, next(degree for degree in itertools.count(1) if F.order**degree > count))


def descended(extension: Extension, array: Array) -> Array:
    """The array over the base, for one whose entries lie there."""
    return np.ascontiguousarray(extension.coordinates(array)[..., 0])


def scattered_points(F: Arithmetic) -> Iterator[Array]:
    """Each element once, as a scalar. The small integers, at which curves tend to be special, do not come first."""
    step = F.order * 618 // 1000 // F.characteristic * F.characteristic + 1 if F.degree > 1 else F.order * 618 // 1000
    return (from_keys(F, [k * step % F.order]) for k in range(1, F.order + 1))


def interpolate(F: Arithmetic, points: Array, values: Array) -> Array:
    """Lagrange's formula, for many polynomials of low degree. Each has a row, as has its list of values."""
    count = len(points)
    vanishing = F.ones(1)
    for factor in np.stack([F.negative(points), F.ones(count)], axis=1):
        vanishing = convolve(F, factor, vanishing, len(vanishing) + 1)
    # Column k becomes the quotient by x - points[k], and ``weights`` its value there.
    quotients, weights = F.zeros((count + 1, count)), F.zeros(count)
    for i in range(count, 0, -1):
        quotients[i - 1] = F.add(F.multiply(quotients[i], points), vanishing[i : i + 1].repeat(count))
        weights = F.add(F.multiply(weights, points), quotients[i - 1])
    return matmul(F, F.multiply(values, F.inverse(weights)), quotients[:count].T)


class Progression:
    """The points 1, g, ..., g^(count - 1), in a field with more than ``count`` elements.

    At these, Newton's divided differences and their expansion are each one product
    of series (Bostan and Schost). Both have the factor Σ (-1)^k g^(k(k - 1)/2) t^k/u_k,
    where u_k = (g - 1)(g² - 1)...(g^k - 1).
    """

    def __init__(self, F: Arithmetic, count: int) -> None:
        self.F = F
        for ratio in scattered_points(F):
            self.points = running_products(F, ratio.repeat(count - 1))
            differences = F.subtract(self.points[1:], F.ones(count - 1))
            if F.is_nonzero(ratio)[0] and F.is_nonzero(differences).all():
                break
        factorials, self._inverse_factorials = _products_and_inverses(F, differences)
        chirp, inverse_chirp = _products_and_inverses(F, self.points[:-1])
        chirp[1::2] = F.negative(chirp[1::2])
        self._factor, self._weights = F.multiply(chirp, self._inverse_factorials), F.multiply(factorials, inverse_chirp)

    def power(self, exponent: int) -> Array:
        """Each point to a power, which may be negative."""
        F, ratio = self.F, self.points[:2][-1:]
        ratio = power(F, ratio, exponent % (F.order - 1) or F.order - 1)
        return running_products(F, ratio.repeat(len(self.points) - 1))

    def interpolate(self, values: Array) -> Array:
        """As many coefficients as there are values."""
        F, count = self.F, len(values)
        differences = convolve(F, F.multiply(values, self._inverse_factorials), self._factor, count)
        expanded = convolve(F, F.multiply(differences, self._weights)[::-1].copy(), self._factor, count)
        return F.multiply(expanded[::-1], self._inverse_factorials)


def _products_and_inverses(F: Arithmetic, factors: Array) -> tuple[Array, Array]:
    """The running products and their inverses, with one inversion."""
    products = running_products(F, factors)
    return products, F.multiply(running_products(F, factors[::-1])[::-1], F.inverse(products[-1:]))
