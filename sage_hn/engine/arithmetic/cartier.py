"""The Cartier operator, which takes Σ a_n t^n dt to Σ a_(pn + p - 1)^(1/p) t^n dt at every place.

The image is known to lie in a space of finite dimension, so a few of its terms at one place identify it.
"""

import numpy as np

from sage_hn.engine.algebra.fields import Array, keys, power
from sage_hn.engine.algebra.matrices import sage_matrix
from sage_hn.engine.algebra.polynomials import Polynomial
from sage_hn.engine.arithmetic.canonical import differential_windows, holomorphic_sections, simple_place
from sage_hn.engine.kernel.context import Arithmetic
from sage_hn.engine.kernel.linear import echelon, echelon_with_transform, matmul
from sage_hn.engine.riemann_roch.adjoints import standard_monomials, standard_order
from sage_hn.engine.riemann_roch.model import Model
from sage_hn.engine.riemann_roch.plane_branch import PlaceKey
from sage_hn.engine.riemann_roch.values import Sections
from sage_hn.support.guard import within_limit


def _roots(K: Arithmetic, array: Array) -> Array:
    return power(K, array, K.order // K.characteristic)


def _images(model: Model, place: PlaceKey, sources: Sections, space: Sections, start: int, stop: int) -> Array:
    """A row for the image of each source, with its coordinates in the space.

    Orders in the space lie in the given range, and those of the sources are at least p * start.
    """
    branch, p = model.branch(place), model.F.characteristic
    transform, pivots = echelon_with_transform(branch.F, differential_windows(model, place, space, start, stop))
    within_limit("precision", p * (pivots[-1] + 1), "the number of terms that the Cartier operator needs")
    series = differential_windows(model, place, sources, p * start, p * (start + pivots[-1] + 1))
    terms = _roots(branch.F, series[:, p * np.array(pivots) + p - 1])
    return branch.extension.coordinates(matmul(branch.F, terms, transform))[..., 0]


def cartier_image(model: Model, numerator: Polynomial, denominator: Polynomial) -> Polynomial:
    """The c such that the operator takes (a/b) dx/f_y to (c/b) dx/f_y.

    By the formula of Stöhr and Voloch, c^p is a (p - 1)-fold derivative in x and in y
    of a (bf)^(p - 1). That bounds the degree of c.
    """
    F, p, m = model.F, model.F.characteristic, model.degree
    degree = (numerator.degree + (p - 1) * (denominator.degree + m - 2)) // p
    if not numerator or degree < 0:
        return numerator.where(slice(0))
    place, monomials = simple_place(model), standard_monomials(model, degree)
    branch, space = model.branch(place), Polynomial(F, monomials, F.identity(len(monomials)))
    shift = standard_order(model, place) - branch.valuation(denominator)
    least = shift - degree * model.z_order(place)
    start = min(least, (shift + branch.valuation(numerator)) // p)
    source = Sections(numerator.as_family(), denominator)
    row = _images(model, place, source, Sections(space, denominator), start, least + m * degree + 1)
    return space.combine(row).member(0)


def cartier_rows(model: Model) -> Array:
    """Row j holds the coordinates of the image of the j-th holomorphic differential."""

    def compute() -> Array:
        basis = holomorphic_sections(model)
        return _images(model, simple_place(model), basis, basis, 0, 2 * model.genus - 1)

    return model.kept("cartier", compute) if model.genus else model.F.zeros((0, 0))


def _applied(model: Model, rows: Array) -> Array:
    return matmul(model.F, _roots(model.F, rows), cartier_rows(model))


def a_number(model: Model) -> int:
    return model.genus - len(echelon(model.F, cartier_rows(model))[1])


def p_rank(model: Model) -> int:
    """The dimension at which the images of the powers of the operator settle."""
    space = model.F.identity(model.genus)
    while len(image := echelon(model.F, _applied(model, space))[0]) < len(space):
        space = image
    return len(space)


def l_modulo_p(model: Model) -> list[int]:
    """The first g + 1 coefficients: by Manin's theorem, those of det(1 - t C^e) if the field has order p^e."""
    F, iterate = model.F, cartier_rows(model)
    for _ in range(F.degree - 1):
        iterate = _applied(model, iterate)
    return list(keys(F, F.unbox(sage_matrix(F, iterate).charpoly().list()[::-1])))
