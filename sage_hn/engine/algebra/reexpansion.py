"""A Laurent series in another local parameter."""

from sage_hn.engine.algebra.fields import Array
from sage_hn.engine.kernel.context import Arithmetic
from sage_hn.engine.kernel.series import Series
from sage_hn.engine.kernel.univariate import convolve


def in_parameter(F: Arithmetic, series: Series, parameter: Series) -> Array:
    """The coefficients from the valuation on, in powers of a series of order one that has as many terms."""
    rest, inverse, result = series.unit, parameter.inverse().unit, F.zeros(series.length)
    for _ in range(abs(series.valuation)):
        rest = convolve(F, rest, inverse if series.valuation > 0 else parameter.unit, len(rest))
    for k in range(series.length):
        result[k : k + 1] = rest[:1]
        rest = convolve(F, rest[1:], inverse, len(rest) - 1)
    return result
