"""Functions over one denominator: their orders, values, residues and coordinates."""

from typing import NamedTuple

import numpy as np

from sage_hn.engine.algebra.polynomials import Polynomial
from sage_hn.engine.kernel.linear import kernel
from sage_hn.engine.riemann_roch.adjoints import rational_affine_centres
from sage_hn.engine.riemann_roch.charts import AFFINE, in_chart
from sage_hn.engine.riemann_roch.model import Model
from sage_hn.engine.riemann_roch.plane_branch import PlaceKey


class Sections(NamedTuple):
    """A family of numerators over one denominator."""

    numerators: Polynomial
    denominator: Polynomial


def _plain_values(model: Model, polynomial: Polynomial, places: list[PlaceKey]) -> tuple[list[int], np.ndarray]:
    """The positions of the places that have a rational affine centre, and the family's values there."""
    positions = [k for k, place in enumerate(places) if place.point.degree == 1 and place.point.chart == AFFINE]
    return positions, polynomial.values(*rational_affine_centres(model, [places[k] for k in positions]))


def valuations(model: Model, polynomial: Polynomial, places: list[PlaceKey]) -> list[int]:
    positions, values = _plain_values(model, polynomial, places)
    units = {positions[k] for k in values[0].nonzero()[0].tolist()}
    return [0 if k in units else model.branch(place).valuation(polynomial) for k, place in enumerate(places)]


def evaluate(model: Model, functions: Sections, places: list[PlaceKey]) -> np.ndarray:
    """A row for each function, with its values at rational places, where none has a pole."""
    F = model.F
    positions, numerators = _plain_values(model, functions.numerators, places)
    denominators = _plain_values(model, functions.denominator, places)[1][0]
    nonzero = denominators.nonzero()[0]
    direct = np.array(positions, np.intp)[nonzero]
    result = F.zeros((functions.numerators.size, len(places)))
    result[:, direct] = F.multiply(numerators[:, nonzero], F.inverse(denominators[nonzero]))
    by_chart: dict[int, list[int]] = {}
    for k in np.delete(np.arange(len(places)), direct).tolist():
        if places[k].point in model.singular:
            by_chart.setdefault(places[k].point.chart, []).append(k)
        else:
            result[:, k : k + 1] = model.branch(places[k]).quotient_windows(*functions, 0, 1)
    for chart, numbers in by_chart.items():
        forms = functions.numerators.joined(functions.denominator)
        result[:, numbers] = _limits(model, in_chart(chart, forms, forms.degree), [places[k] for k in numbers]).T
    return result


def _limits(model: Model, forms: Polynomial, places: list[PlaceKey]) -> np.ndarray:
    """A row for each rational place of one chart, with the values of the members of a family over its last one.

    Only the first terms at a centre count, and they are found at all the centres together.
    """
    result, pending, known = model.F.zeros((len(places), forms.size - 1)), list(range(len(places))), 2
    while pending:
        centres = {places[k].point: places[k] for k in pending}
        jets = dict(zip(centres, forms.jets(*rational_affine_centres(model, list(centres.values())), known)))
        rows = {k: model.branch(places[k]).limits(jets[places[k].point], known) for k in pending}
        pending, known = [k for k, row in rows.items() if row is None], 2 * known
        for k in rows.keys() - pending:
            result[k] = rows[k]
    return result


def coordinates(model: Model, space: Sections, numerator: Polynomial, denominator: Polynomial) -> np.ndarray | None:
    """The coordinates of a quotient in the basis, or None if it is not in the space."""
    F = model.F
    basis, target = model.reduce(space.numerators * denominator), model.reduce(numerator * space.denominator)
    relations = kernel(F, basis.joined(target).coefficients)
    return F.negative(relations[0, :-1]) if len(relations) else None


def simple_residues(model: Model, functions: Sections, places: list[PlaceKey]) -> np.ndarray:
    """A row for each function times dx/f_y, with its residues at rational places that are at most simple poles."""
    columns = []
    for branch in map(model.branch, places):
        standard = branch.differential(model.partials, 1)
        leading = branch.quotient_windows(*functions, -1 - standard.valuation, -standard.valuation)
        columns.append(model.F.multiply(leading, standard.unit[:1]))
    return np.concatenate(columns, axis=1)
