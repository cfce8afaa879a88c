"""Sage's series rings in the local parameter t."""

from collections.abc import Callable
from typing import Any

from sage.all import LaurentSeriesRing, LazyLaurentSeriesRing, PowerSeriesRing

from sage_hn.engine.kernel.interrupts import shielded


@shielded
def lazy_series(field: Any, coefficient: Callable[[int], Any], valuation: int = 0) -> Any:
    """A series whose coefficients come on demand. It is a Laurent series, since Sage 9.5 has no other kind."""
    return LazyLaurentSeriesRing(field, "t")(lambda n: coefficient(int(n)), valuation=valuation)


@shielded
def power_series(field: Any, coefficients: list[Any]) -> Any:
    return PowerSeriesRing(field, "t")(coefficients, len(coefficients))


@shielded
def laurent_series(field: Any, coefficients: list[Any], valuation: int, precision: int) -> Any:
    ring = LaurentSeriesRing(field, "t")
    return ring(ring.power_series_ring()(coefficients)).shift(valuation).add_bigoh(precision)
