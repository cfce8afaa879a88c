"""The codes C_L(D, G) and C_Ω(D, G), one-point codes, and Feng and Rao's improved codes."""

from functools import cached_property
from typing import Any

import numpy as np
from sage.all import ZZ

from sage_hn.codes import coders  # noqa: F401  (registers the encoder and the decoder)
from sage_hn.codes.base import AGCode, evaluation_keys
from sage_hn.curves.divisors import Divisor
from sage_hn.curves.places import Place, key_data, key_from_data
from sage_hn.curves.plane_curve import PlaneCurve
from sage_hn.engine.algebra.fields import Array
from sage_hn.engine.decoding.correction import Ballots, Corrector, Voting
from sage_hn.engine.decoding.encoding import Checks, Encoding
from sage_hn.engine.decoding.evaluation import GoppaData
from sage_hn.engine.decoding.one_point import OnePointModule, vote_counts
from sage_hn.engine.decoding.spans import Span
from sage_hn.engine.kernel.linear import echelon, matmul
from sage_hn.engine.riemann_roch import enumeration
from sage_hn.engine.riemann_roch.plane_branch import PlaceKey
from sage_hn.engine.riemann_roch.values import Sections, simple_residues
from sage_hn.saving import loader, saved
from sage_hn.support.display import excerpt
from sage_hn.support.guard import integer


def one_point_keys(P: Place, places: Any) -> list[PlaceKey]:
    """The evaluation places of a code at P: the given ones, or every other rational place."""
    if not isinstance(P, Place):
        raise TypeError(f"a one-point code needs a place, not {excerpt(P)}")
    P._require_rational("a one-point code")
    if places is None and P.curve().base_ring().is_finite():
        model = P.curve()._model
        everywhere = model.remembered("rational places", lambda: enumeration.places(model, 1))
        keys = [key for key in everywhere if key != P._key]
        if not keys:
            raise ValueError("the curve has no other rational place to evaluate at; use base_extend")
        return keys
    keys = evaluation_keys(P.curve(), places)
    if P._key in keys:
        raise ValueError(f"{P} is among the places to evaluate at; leave it out")
    return keys


class GoppaCode(AGCode):
    """A code of a divisor G and some places D.

    EXAMPLES::

        sage: from sage_hn import OnePointAGCode, PlaneCurve
        sage: P = PlaneCurve("y^2 + y = x^3", GF(4)).place((0, 1, 0))
        sage: OnePointAGCode(P, 5).divisor()
        5*Place (0 : 1 : 0)
    """

    _kind: str

    def __init__(self, places: Any, G: Any) -> None:
        if not isinstance(G, (Divisor, Place)):
            raise TypeError(f"G must be a divisor, not {excerpt(G)}; the zero divisor is C.divisor_group().zero()")
        curve = G.curve()
        if isinstance(places, GoppaData):  # from the dual code
            self._set_up(curve, places)
            return
        keys, G = evaluation_keys(curve, places), curve.divisor_group()(G)
        if met := [key for key in keys if key in G._cycle]:
            raise ValueError(
                f"the support of G meets the places to evaluate at, in {curve._places(met[:1])[0]}; leave it out"
            )
        self._set_up(curve, GoppaData(curve._model, keys, G._cycle))

    def _set_up(self, curve: PlaneCurve, data: GoppaData) -> None:
        self._data = data
        AGCode.__init__(self, curve, data.points)

    @property
    def _divisor(self) -> Divisor:
        return self._curve.divisor_group()._divisor(self._data.divisor)

    def _sibling(self, kind: type["GoppaCode"]) -> Any:
        return kind(self._data, self._divisor)

    def __reduce__(self) -> tuple[Any, ...]:
        return saved(self._kind, tuple(map(key_data, self._keys)), self._divisor)

    @property
    def _values(self) -> Array:
        return self._data.values

    def _rank(self) -> int:
        return self._data.rank

    def _definition(self) -> Any:
        return self._is_evaluation, self._curve, self._data.divisor, self._data.place, self._keys

    def _make_checks(self) -> Checks:
        return self._data.checks(self._is_evaluation)

    def _make_corrector(self, places: Place | tuple[Place, ...]) -> Corrector:
        for place in places if isinstance(places, tuple) else [places]:
            place._require_rational("majority voting")
        if not isinstance(places, tuple):
            return self._data.corrector(places._key, self._is_evaluation)
        if met := [place for place in places if place._key in self._keys]:
            raise ValueError(f"{met[0]} is a place of the code; the extra places of a path must lie outside D")
        return self._data.best_corrector([place._key for place in places], self._is_evaluation)

    def divisor(self) -> Divisor:
        """Return `G`. What Sage's linear codes call their divisor is ``weight_divisor()``."""
        return self._divisor


class EvaluationAGCode(GoppaCode):
    r"""The code `C_L(D, G)` of the values of the functions in `L(G)`.

    INPUT:

    - ``places`` -- distinct rational places, whose sum is `D`; they may lie over singular points
    - ``G`` -- a divisor whose support avoids them

    EXAMPLES::

        sage: from sage_hn import EvaluationAGCode, PlaneCurve
        sage: P, *D = PlaneCurve("y^2 + y = x^3", GF(4)).places()
        sage: code = EvaluationAGCode(D, 5*P); code
        [8, 5] evaluation AG code over GF(4)
        sage: code.designed_distance(), code.order_bound(), code.decoder().decoding_radius()
        (3, 3, 1)
        sage: code.dual_code()
        [8, 3] differential AG code over GF(4)
        sage: code.basis_functions()
        (1, x, y + 1, x^2, x*y + x)
    """

    _is_evaluation, _title, _kind = True, "evaluation AG code", "evaluation code"

    @cached_property
    def _encoding(self) -> Encoding:
        return self._data.encoding

    def _syndrome(self, word: Array) -> Array:
        # The checks are the reduced kernel of the generator.
        positions = self._systematic.positions
        return np.delete(self._F.subtract(word, self._systematic.encode(word[positions])), positions, axis=0)

    def designed_distance(self) -> Any:
        r"""Return Goppa's bound `n - \deg G`, or 1 if that is less."""
        return max(self.length() - self._divisor.degree(), ZZ.one())

    def dual_code(self) -> "DifferentialAGCode":
        r"""Return `C_\Omega(D, G)`."""
        return self._sibling(DifferentialAGCode)

    def basis_functions(self) -> tuple[Any, ...]:
        """Return the functions whose values are the rows of the generator matrix."""
        field, data = self._curve.function_field(), self._data
        if data.module is None:
            basis = field._members(data.functions)
            return tuple(basis[k] for k in data.independent)
        *generators, x = field._members(data.module.ring_functions)
        rank, first = data.module.rank, data.module.ring_orders
        return tuple(generators[s % rank] * x ** int((s - first[s % rank]) // rank) for s in data.orders)


class DifferentialAGCode(GoppaCode):
    r"""The code `C_\Omega(D, G)` of the residues of the differentials in `\Omega(G - D)`, the dual of `C_L(D, G)`.

    INPUT:

    - ``places`` -- distinct rational places, whose sum is `D`; they may lie over singular points
    - ``G`` -- a divisor whose support avoids them

    EXAMPLES::

        sage: from sage_hn import DifferentialAGCode, PlaneCurve
        sage: P, Q, *D = PlaneCurve("y^2 + y = x^3", GF(4)).places()
        sage: code = DifferentialAGCode(D, 6*P - Q); code
        [7, 2] differential AG code over GF(4)
        sage: code.designed_distance(), code.decoder().decoding_radius()
        (5, 2)
        sage: code.dual_code()
        [7, 5] evaluation AG code over GF(4)
        sage: matrix([[w.residue(R) for R in D] for w in code.basis_differentials()]) == code.generator_matrix()
        True
    """

    _title, _kind = "differential AG code", "differential code"

    def _syndrome(self, word: Array) -> Array:
        return self._data.encoding.syndromes(word)

    def designed_distance(self) -> Any:
        r"""Return Goppa's bound `\deg G - 2g + 2`, or 1 if that is less."""
        return max(self._divisor.degree() - 2 * self._curve.genus() + 2, ZZ.one())

    def dual_code(self) -> EvaluationAGCode:
        """Return `C_L(D, G)`."""
        return self._sibling(EvaluationAGCode)

    def basis_differentials(self) -> tuple[Any, ...]:
        """Return differentials whose residues are the rows of the generator matrix."""
        F, curve = self._F, self._curve
        numerators, denominator = (
            self._divisor - curve.divisor_group()._divisor(dict.fromkeys(self._keys, 1))
        )._differentials()
        residues = simple_residues(curve._model, Sections(numerators, denominator), self._keys)
        reduced, pivots = echelon(F, np.concatenate([residues, F.identity(len(residues))], axis=1))
        rank = self.dimension()
        rows = matmul(F, self._generator[:, pivots[:rank]], reduced[:rank, len(self._keys) :])
        functions = curve.function_field()._members(Sections(numerators.combine(rows), denominator))
        return tuple(map(curve.space_of_differentials()._times_standard, functions))


class OnePointAGCode(DifferentialAGCode):
    r"""The paper's code `C_m = C_\Omega(D, mP)`. Its dual is `C_L(D, mP)`.

    INPUT:

    - ``P`` -- a rational place
    - ``m`` -- an integer
    - ``places`` -- the places of `D`; by default every other rational place, in the canonical order

    EXAMPLES::

        sage: from sage_hn import OnePointAGCode, PlaneCurve
        sage: P = PlaneCurve("y^8 + y + x^10 + x^3", GF(8)).place((0, 1, 0))
        sage: code = OnePointAGCode(P, 51); code
        [64, 26] one-point AG code over GF(8)
        sage: code.designed_distance(), code.decoder().decoding_radius()
        (25, 12)

    For small `m` the order bound beats Goppa's::

        sage: code = OnePointAGCode(P, 27)
        sage: code.designed_distance(), code.order_bound()
        (1, 6)
    """

    _title = "one-point AG code"

    def __init__(self, P: Place, m: Any, places: Any = None) -> None:
        keys, self._m = one_point_keys(P, places), integer(m, "m")
        self._place = P
        # Not P.divisor(m): building the divisor group would slow the set-up of a small code.
        self._set_up(P.curve(), GoppaData(P.curve()._model, keys, {P._key: self._m} if self._m else {}, P._key))

    def __reduce__(self) -> tuple[Any, ...]:
        return saved("one-point code", self._place, self._m, tuple(map(key_data, self._keys)))


class ImprovedAGCode(AGCode):
    r"""Feng and Rao's improved code: it keeps only the checks of `C_m` that the designed distance needs.

    Those are the functions `f_l` for which `l` is a sum of two non-gaps in fewer
    than ``designed_distance`` ways. So it is the largest code with that order bound.
    ``P`` and ``places`` are as for :class:`OnePointAGCode`.

    EXAMPLES::

        sage: from sage_hn import ImprovedAGCode, OnePointAGCode, PlaneCurve
        sage: P = PlaneCurve("y^4 + y = x^5", GF(16)).place((0, 1, 0))
        sage: code = ImprovedAGCode(P, 5); code
        [64, 56] improved AG code over GF(16)
        sage: code.designed_distance(), code.decoder().decoding_radius()
        (5, 2)
        sage: max(C.dimension() for m in range(30) if (C := OnePointAGCode(P, m)).order_bound() >= 5)
        54
    """

    _title = "improved AG code"

    def __init__(self, P: Place, designed_distance: Any, places: Any = None) -> None:
        keys = one_point_keys(P, places)
        self._place, self._distance = P, integer(designed_distance, "the designed distance", 1)
        self._module = OnePointModule(P.curve()._model, keys, P._key, {})
        counts = vote_counts(self._module.flag, self._module.ring_orders)
        self._orders = self._module.flag.jump_orders()[counts < min(self._distance, 2 * len(keys))]
        AGCode.__init__(self, P.curve(), keys)

    def __reduce__(self) -> tuple[Any, ...]:
        return saved("improved code", self._place, self._distance, tuple(map(key_data, self._keys)))

    @cached_property
    def _values(self) -> Array:
        return self._module.rows(self._orders)

    def _rank(self) -> int:
        return len(self._orders)

    def _definition(self) -> Any:
        return self._place, self._distance, self._keys

    def _make_checks(self) -> Checks:
        return Checks(Span(self._module.values, self._orders))

    def _make_corrector(self, places: Place | tuple[Place, ...]) -> Corrector:
        if places not in ((), self._place, (self._place,)):
            raise ValueError(f"an improved code votes at its own place, {self._place}")
        return Voting([Ballots(self._module.action, self._orders)])

    def designed_distance(self) -> Any:
        """Return the distance that was asked for."""
        return ZZ(self._distance)


def _places(on: Any, keys: tuple[Any, ...]) -> list[Place]:
    return on.curve()._places(map(key_from_data, keys))


loader("evaluation code")(lambda keys, G: EvaluationAGCode(_places(G, keys), G))
loader("differential code")(lambda keys, G: DifferentialAGCode(_places(G, keys), G))
loader("one-point code")(lambda P, m, keys: OnePointAGCode(P, m, _places(P, keys)))
loader("improved code")(lambda P, distance, keys: ImprovedAGCode(P, distance, _places(P, keys)))
