"""The words of a code over a subfield, and those of Cartier's code among them.

Let the subfield have q elements. Couvreur's Cartier code holds the residues of the differentials in Ω(G - D)
that C_q, the Cartier operator for q, fixes. In a local parameter, Σ a_i t^i dt/t is fixed when a_qi = a_i^q.
If its residues lie in the subfield, C_q ω - ω has no pole on D. So it is in Ω(G'), where G' has the positive
part of G divided by q, and is zero as soon as it has 2g - 1 - deg G' more zeros.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from sage_hn.engine.algebra.extensions import Extension
from sage_hn.engine.algebra.fields import Array, from_keys, power
from sage_hn.engine.algebra.polynomial_matrices import times_series
from sage_hn.engine.decoding.order_bound import evaluation_divisor
from sage_hn.engine.decoding.systematic import SystematicForm
from sage_hn.engine.kernel.context import Arithmetic
from sage_hn.engine.kernel.linear import echelon, kernel, matmul
from sage_hn.engine.riemann_roch.brill_noether import sections
from sage_hn.engine.riemann_roch.jets import jets
from sage_hn.engine.riemann_roch.model import Model
from sage_hn.engine.riemann_roch.plane_branch import Cycle, PlaceKey, cycle_degree
from sage_hn.support.guard import within_limit


def restricted(extension: Extension, words: Array) -> tuple[Array, Array]:
    """The columns over the subfield, and which of them did lie in it."""
    coordinates = extension.coordinates(words)
    return np.ascontiguousarray(coordinates[..., 0]), ~extension.base.is_nonzero(coordinates[..., 1:]).any(axis=(0, 2))


def subfield_form(extension: Extension, form: SystematicForm) -> SystematicForm:
    """The subcode, on its first information set. Its messages make the redundancy lie in the subfield."""
    F, (k, r) = extension.base, form.redundancy.shape
    coordinates = extension.coordinates(form.redundancy)
    conditions = coordinates[..., 1:].reshape(k, r * (extension.degree - 1))
    # As many conditions as unknowns mostly leave few unknowns for the others.
    messages, conditions = kernel(F, conditions[:, :k].T), conditions[:, k:]
    if conditions.size and len(messages):
        messages = matmul(F, kernel(F, matmul(F, messages, conditions).T), messages)
    words = F.zeros((len(messages), k + r))
    words[:, form.positions], words[:, form.rest] = messages, matmul(F, messages, coordinates[..., 0])
    return SystematicForm.of_matrix(F, words, True)


def cartier_divisor(divisor: Cycle, q: int) -> Cycle:
    """A larger divisor with the same Cartier code: a fixed differential has simple poles, and no order qi - 1 > 0."""
    return {place: -1 if m < 0 else m + (m % q == q - 1) for place, m in divisor.items()}


def cartier_form(
    model: Model, points: list[PlaceKey], divisor: Cycle, extension: Extension, subcode: SystematicForm
) -> SystematicForm:
    """Cartier's code, from the subfield subcode of C_Ω(D, G)."""
    K, F, q, n = extension.top, extension.base, extension.base.order, len(points)
    zeros = 2 * model.genus - 1 - cycle_degree({place: m // q if m > 0 else m for place, m in divisor.items()})
    if zeros <= 0 or not len(subcode.positions):
        return subcode
    within_limit("precision", q * zeros, "the number of terms that the Cartier operator needs")
    space, branch = evaluation_divisor(model, points, divisor, False), model.branch(min(points))
    functions, standard = sections(model, space), branch.differential(model.partials, q * zeros + 1)
    (values,), scales = jets(model, points, 1, [(functions, space)])
    start = -1 - standard.valuation
    series = times_series(K, branch.quotient_windows(*functions, start, start + q * zeros + 1), standard.unit)
    reduced, pivots = echelon(K, np.hstack([K.multiply(values[0], scales), series[:, 1 : zeros + 1], series[:, q::q]]))
    # A differential is a lift of its word, plus one without residues, of which all the multiples count.
    words, rank = subcode.generator(), sum(pivot < n for pivot in pivots)
    lifts = matmul(K, extension.embed(words[:, pivots[:rank]]), reduced[:rank, n:])
    basis = from_keys(K, [K.characteristic**i for i in range(extension.degree)])
    terms = np.vstack([lifts, *(K.multiply(reduced[rank:, n:], basis[[i]]) for i in range(len(basis)))])
    defects = extension.coordinates(K.subtract(terms[:, zeros:], power(K, terms[:, :zeros], q)))
    fixed = kernel(F, defects.reshape(len(terms), -1).T)
    return SystematicForm.of_matrix(F, matmul(F, fixed[:, : len(words)], words), True)


@dataclass
class SubcodeCorrector:
    """Decodes in the larger code, and keeps the words that lie in the subcode."""

    extension: Extension
    form: SystematicForm
    corrector: Any

    @property
    def F(self) -> Arithmetic:
        return self.extension.base

    @property
    def distance(self) -> int:
        return self.corrector.distance

    def prepare(self) -> None:
        self.corrector.prepare()

    def decode(self, words: Array, erasures: Array) -> tuple[Array, Array]:
        codewords, found = self.corrector.decode(self.extension.embed(words), erasures)
        codewords, is_inside = restricted(self.extension, codewords)
        return codewords, found & is_inside & self.form.hold(codewords)
