"""Equations of named curves.

Each function returns a polynomial in `x` and `y`, or a list in three variables, to be given to ``PlaneCurve``.
Where a field is given by its order, its generator is named ``a``.

EXAMPLES::

    sage: from sage_hn import catalog
    sage: f = catalog.suzuki(8); f
    x^10 + y^8 + x^3 + y
    sage: f.base_ring()
    Finite Field in a of size 2^3
"""

from typing import Any

from sage.categories.fields import Fields
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.fraction_field import FractionField_generic
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.multi_polynomial import MPolynomial
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ
from sage.structure.element import parent
from sage.structure.parent import Parent

from sage_hn import limits
from sage_hn.engine.algebra.division_polynomials import torsion_equation
from sage_hn.engine.kernel.interrupts import sage_polynomial
from sage_hn.support.guard import integer, within_limit

__all__ = [
    "artin_schreier",
    "fermat",
    "garcia_stichtenoth",
    "generalized_giulietti_korchmaros",
    "giulietti_korchmaros",
    "hermitian",
    "hyperelliptic",
    "klein",
    "modular_x1",
    "norm_trace",
    "ree",
    "skabelund",
    "suzuki",
]


def _check_degree(degree: int) -> None:
    within_limit("degree", degree, "the degree of the curve")


def _prime_power(q: Any) -> Integer:
    """Check a prime power that is at most the degree of the curve."""
    q = Integer(integer(q, "q", 2))
    within_limit("degree", q, "q")
    if not q.is_prime_power():
        raise ValueError(f"q must be a power of a prime, not {q}")
    return q


def _power(q: Integer, exponent: int) -> Integer:
    """Return a power that is at most the degree of the curve, and never compute a huge one."""
    if exponent > int(limits.degree).bit_length() + 64:
        raise ValueError(
            f"the degree of the curve is at least {q}^{exponent}, over the limit of {limits.degree}; "
            "raise sage_hn.limits.degree to allow it"
        )
    return q**exponent


def _field(field: Any) -> Any:
    if not isinstance(field, Parent):
        order = Integer(integer(field, "the order of the field", 2))
        within_limit("degree", order.nbits() - 1, "the number of bits in the order of the field")
        if not order.is_pseudoprime_power():
            raise ValueError(f"the order of the field must be a power of a prime, not {order}")
        return GF(order, "a")
    if field not in Fields() or not field.is_exact():
        raise TypeError(f"the coefficients must lie in an exact field, not in {field}")
    return field


def _coordinates(field: Any) -> tuple[Any, Any]:
    x, y = PolynomialRing(_field(field), ["x", "y"]).gens()
    return x, y


def _univariate(f: Any, name: str) -> Any:
    """Return ``f`` as a polynomial in one variable over a field."""
    if isinstance(f, MPolynomial) and len(f.variables()) <= 1:
        f = f.univariate_polynomial()
    if not isinstance(f, Polynomial):
        raise TypeError(f"{name} must be a polynomial in one variable, such as GF(7)['x'].gen()^5 + 1")
    _check_degree(f.degree())
    return f.change_ring(QQ if f.base_ring() is ZZ else _field(f.base_ring()))


def _in_x(f: Any, x: Any) -> Any:
    return x.parent()({(i, 0): c for i, c in f.dict().items()})


def hermitian(q: Any) -> Any:
    """Return the Hermitian curve `y^q + y = x^{q+1}` over the field with `q^2` elements.

    It has genus `q(q-1)/2` and `q^3 + 1` rational places.

    EXAMPLES::

        sage: from sage_hn import catalog
        sage: catalog.hermitian(4)
        x^5 + y^4 + y
    """
    return norm_trace(q, 2)


def norm_trace(q: Any, r: Any) -> Any:
    r"""Return the curve `\mathrm{Tr}(y) = \mathrm{N}(x)`, for the extension of degree ``r`` of ``GF(q)``.

    It has genus `(q^{r-1} - 1)(n - 1)/2`, where `n = (q^r - 1)/(q - 1)`, and
    `q^{2r-1} + 1` rational places over the extension.

    EXAMPLES::

        sage: from sage_hn import catalog
        sage: catalog.norm_trace(2, 4)
        x^15 + y^8 + y^4 + y^2 + y
    """
    q, r = _prime_power(q), integer(r, "r", 2)
    norm = (q * _power(q, r - 1) - 1) // (q - 1)
    _check_degree(norm)
    x, y = _coordinates(q**r)
    return sum(y ** (q**i) for i in range(r)) - x**norm


def suzuki(q: Any) -> Any:
    """Return the Suzuki curve `y^q - y = x^{q_0} (x^q - x)` over the field with `q = 2 q_0^2` elements.

    It has genus `q_0 (q - 1)` and `q^2 + 1` rational places.

    EXAMPLES::

        sage: from sage_hn import catalog
        sage: catalog.suzuki(32)
        x^36 + y^32 + x^5 + y
    """
    q = _prime_power(q)
    q0 = (q // 2).isqrt()
    if q != 2 * q0**2:
        raise ValueError(f"q must be an odd power of 2, such as 8 or 32, not {q}")
    _check_degree(q + q0)
    x, y = _coordinates(q)
    return y**q - y - x**q0 * (x**q - x)


def klein(field: Any = 8) -> Any:
    """Return the Klein quartic `x^3 y + y^3 + x = 0` over a field, which may be given by its order.

    It has genus 3, except in characteristic 7, where it is singular.

    EXAMPLES::

        sage: from sage_hn import catalog
        sage: catalog.klein()
        x^3*y + y^3 + x
        sage: catalog.klein(QQ).base_ring()
        Rational Field
    """
    x, y = _coordinates(field)
    return x**3 * y + y**3 + x


def giulietti_korchmaros(q: Any) -> Any:
    """Return the Giulietti-Korchmáros curve over the field with `q^6` elements.

    The plane model is `y^{q^3+1} = x^{q^3} + x - (x^q + x)^{q^2-q+1}`. It has
    genus `(q^3 + 1)(q^2 - 2)/2 + 1` and `q^8 - q^6 + q^5 + 1` rational places.

    EXAMPLES::

        sage: from sage_hn import catalog
        sage: catalog.giulietti_korchmaros(2)
        y^9 + x^8 + x^6 + x^5 + x^4 + x^3 + x
    """
    q = _prime_power(q)
    _check_degree(q**3 + 1)
    x, y = _coordinates(q**6)
    return y ** (q**3 + 1) - x ** (q**3) - x + (x**q + x) ** (q**2 - q + 1)


def fermat(n: Any, field: Any) -> Any:
    """Return the Fermat curve `x^n + y^n + 1 = 0` over a field, which may be given by its order.

    It has genus `(n - 1)(n - 2)/2`. The characteristic must not divide ``n``.

    EXAMPLES::

        sage: from sage_hn import catalog
        sage: catalog.fermat(7, 5)
        x^7 + y^7 + 1
    """
    n = integer(n, "n", 1)
    _check_degree(n)
    x, y = _coordinates(field)
    if x.base_ring()(n) == 0:
        p = x.base_ring().characteristic()
        raise ValueError(f"n must be prime to the characteristic {p}, or else x^{n} + y^{n} + 1 is a power")
    return x**n + y**n + 1


def hyperelliptic(f: Any, h: Any = 0) -> Any:
    """Return the curve `y^2 + h(x) y = f(x)`, over the field of the coefficients of ``f``.

    In characteristic 2, ``h`` must not be zero.

    EXAMPLES::

        sage: from sage_hn import catalog
        sage: t = polygen(GF(7), "t")
        sage: catalog.hyperelliptic(t^5 + 1, t)
        -x^5 + x*y + y^2 - 1
    """
    f = _univariate(f, "f")
    field = f.base_ring()
    given = h.univariate_polynomial() if isinstance(h, MPolynomial) and len(h.variables()) <= 1 else h
    try:
        h = f.parent()([field.coerce(c) for c in (given.list() if isinstance(given, Polynomial) else [given])])
    except TypeError:
        raise TypeError(f"h must be a polynomial in one variable over the field of f, which is {field}") from None
    _check_degree(h.degree() + 1)
    if field.characteristic() == 2 and not h:
        raise ValueError("in characteristic 2, y^2 = f(x) is not a hyperelliptic curve; give a non-zero h")
    if max(f.degree(), h.degree()) < 1:
        raise ValueError("f and h must not both be constant")
    x, y = _coordinates(field)
    return y**2 + _in_x(h, x) * y - _in_x(f, x)


def artin_schreier(f: Any, q: Any = None) -> Any:
    """Return the curve `y^q - y = f(x)`, for a polynomial or a rational function ``f``.

    ``q`` is a power of the characteristic, by default the characteristic itself.
    If ``f`` is a polynomial of a degree `d` prime to ``q``, the genus is `(q - 1)(d - 1)/2`.

    EXAMPLES::

        sage: from sage_hn import catalog
        sage: t = polygen(GF(3), "t")
        sage: catalog.artin_schreier(t^4)
        -x^4 + y^3 - y
        sage: catalog.artin_schreier(t + 1/t, 9)
        x*y^9 - x^2 - x*y - 1
    """
    parts = (f.numerator(), f.denominator()) if isinstance(parent(f), FractionField_generic) else (f,)
    numerator = _univariate(parts[0], "f")
    denominator = _univariate(parts[1], "f") if len(parts) == 2 else numerator.parent().one()
    if len(parts) == 2 and len({*parts[0].variables(), *parts[1].variables()}) > 1:
        raise TypeError("f must be a function of one variable")
    p = numerator.base_ring().characteristic()
    if p == 0:
        raise ValueError("an Artin-Schreier curve needs a field of positive characteristic")
    q = _prime_power(p if q is None else q)
    if q % p:
        raise ValueError(f"q must be a power of the characteristic {p}, not {q}")
    if max(numerator.degree(), denominator.degree()) < 1:
        raise ValueError("f must not be constant")
    _check_degree(q + denominator.degree())
    x, y = _coordinates(numerator.base_ring())
    return _in_x(denominator, x) * (y**q - y) - _in_x(numerator, x)


def garcia_stichtenoth(q: Any, level: Any) -> Any:
    r"""Return a plane model of a level of the Garcia-Stichtenoth tower over the field with `q^2` elements.

    Level `n` is generated by `x_1, \dots, x_n` with
    `x_{i+1}^q + x_{i+1} = x_i^q / (x_i^{q-1} + 1)`. The model relates `x = x_1`
    to `y = x_n`, and has degree `q^{n-1}` in each. These two generate the level,
    because the pole of `x_1` is totally ramified and is a simple pole of `x_n`.

    The genus is `(q^{\lfloor n/2 \rfloor} - 1)(q^{\lceil n/2 \rceil} - 1)`, and
    there are more than `q^n (q - 1)` rational places.

    EXAMPLES::

        sage: from sage_hn import catalog
        sage: catalog.garcia_stichtenoth(2, 2)
        x*y^2 + x^2 + x*y + y^2 + y
        sage: catalog.garcia_stichtenoth(3, 3).degrees()
        (9, 9)
    """
    q, level = _prime_power(q), integer(level, "the level", 1)
    _check_degree(2 * _power(q, level - 1) - 1)
    x, y, t = PolynomialRing(GF(q.radical()), ["x", "y", "t"]).gens()
    step = (t ** (q - 1) + 1) * (y**q + y) - t**q
    f = y - x if level == 1 else step(x, y, x)
    for _ in range(level - 2):
        f = f(x, t, t).resultant(step, t)
    ring = _coordinates(q**2)[0].parent()
    return ring({(i, j): c for (i, j, _), c in f.dict().items()})


def modular_x1(N: Any, field: Any = QQ) -> Any:
    r"""Return a plane model of the modular curve `X_1(N)` over a field, which may be given by its order.

    The equation comes from division polynomials. It says that `(0, 0)` has order `N \ge 4` on
    `Y^2 + (1 - c)XY - bY = X^3 - bX^2`. For `N < 10` the coordinates are `(x, y) = (b, c)`. From
    there on they are Sutherland's: `b = rs(r - 1)` and `c = s(r - 1)`, where
    `r = (x^2 y - xy + y - 1)/(x^2 y - x)` and `s = (xy - y + 1)/(xy)`.

    The characteristic must not divide ``N``. The genus is that of `\Gamma_1(N)`, which is
    `(N - 5)(N - 7)/24` for a prime.

    EXAMPLES::

        sage: from sage_hn import PlaneCurve, catalog
        sage: catalog.modular_x1(11)
        x^2*y - x*y^2 + y - 1
        sage: PlaneCurve(catalog.modular_x1(29, 2)).genus()
        22
    """
    N = integer(N, "N", 4)
    _check_degree(N**2 // 50)
    ring = _coordinates(field)[0].parent()
    if ring(N) == 0:
        raise ValueError(f"N must be prime to the characteristic {ring.characteristic()}")
    terms = torsion_equation(N)
    sign = terms[max(terms, key=lambda term: (sum(term), term))].sign()
    return sage_polynomial(ring, {term: ring.base_ring()(sign * c) for term, c in terms.items()})


def _space_coordinates(field: Any) -> Any:
    return PolynomialRing(_field(field), ["x", "y", "z"]).gens()


def generalized_giulietti_korchmaros(q: Any, n: Any) -> list[Any]:
    """Return the equations of the curve of Garcia, Güneri and Stichtenoth, over the field with `q^{2n}` elements.

    They are `y^{q+1} = x^q + x` and `z^m = y^{q^2} - y`, where `n` is odd and `m = (q^n + 1)/(q + 1)`.
    The curve is maximal, of genus `(q - 1)(q^{n+1} + q^n - q^2)/2`. For `n = 3` it is :func:`giulietti_korchmaros`.

    EXAMPLES::

        sage: from sage_hn import catalog
        sage: catalog.generalized_giulietti_korchmaros(2, 5)
        [y^3 + x^2 + x, z^11 + y^4 + y]
    """
    q, n = _prime_power(q), integer(n, "n", 3)
    if n % 2 == 0:
        raise ValueError(f"n must be odd, not {n}")
    _check_degree(_power(q, n) + 1)
    x, y, z = _space_coordinates(q ** (2 * n))
    return [y ** (q + 1) - x**q - x, z ** ((q**n + 1) // (q + 1)) - y ** (q**2) + y]


def skabelund(q: Any) -> list[Any]:
    """Return the equations of Skabelund's cover of the Suzuki curve, over the field with `q^4` elements.

    They are that of :func:`suzuki`, where `q = 2 q_0^2`, and `z^m = x^q + x` with `m = q - 2 q_0 + 1`.
    The curve is maximal, of genus `q (q - 1)^2/2`.

    EXAMPLES::

        sage: from sage_hn import catalog
        sage: catalog.skabelund(8)
        [x^10 + y^8 + x^3 + y, x^8 + z^5 + x]
    """
    below, q = suzuki(q), Integer(q)
    m = q - (2 * q).isqrt() + 1
    x, y, z = _space_coordinates(q**4)
    return [sum(x**i * y**j for i, j in below.exponents()), z**m + x**q + x]


def ree(q: Any) -> list[Any]:
    """Return the equations of the Ree curve, over the field with `q = 3 q_0^2` elements.

    They are `y^q - y = x^{q_0} (x^q - x)` and `z^q - z = x^{2 q_0} (x^q - x)`. The curve has
    genus `3 q_0 (q - 1)(q + q_0 + 1)/2` and `q^3 + 1` rational places.

    EXAMPLES::

        sage: from sage_hn import catalog
        sage: catalog.ree(3)
        [-x^4 + y^3 + x^2 - y, -x^5 + x^3 + z^3 - z]
    """
    q = _prime_power(q)
    q0 = (q // 3).isqrt()
    if q != 3 * q0**2:
        raise ValueError(f"q must be an odd power of 3, such as 3 or 27, not {q}")
    _check_degree(q + 2 * q0)
    x, y, z = _space_coordinates(q)
    return [y**q - y - x**q0 * (x**q - x), z**q - z - x ** (2 * q0) * (x**q - x)]
