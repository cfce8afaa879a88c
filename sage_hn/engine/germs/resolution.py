"""The Hamburger-Noether algorithm (Campillo-Farrán, sections 2 and 3).

At a point with coordinates (u, v), where u = 0 is the newest exceptional line, a
*step* blows up and moves to one tangent direction. For the direction v = a*u it
substitutes v -> u*(a + v), which appends a to the current row; a is a symbolic
root if need be. For the direction u = 0 it first swaps u and v, which starts a
new row. The steps form a tree, whose leaves are the rational branches.

The first side of the Newton polygon tells how many steps with a = 0 keep the
multiplicity. Such a *run* of points is one node, and costs one substitution.

Strict transforms grow fast, so they are kept modulo the terms of high degree.
That degree is tracked exactly. When a decision needs more terms, the steps are
replayed from the root with more.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from sage_hn.engine.algebra.elimination import repeated_factor
from sage_hn.engine.algebra.extensions import Extension, adjoin_root
from sage_hn.engine.algebra.factoring import irreducible_factors
from sage_hn.engine.algebra.fields import Array, keys
from sage_hn.engine.algebra.polynomials import Polynomial, exponents, monomial
from sage_hn.engine.kernel import univariate
from sage_hn.engine.kernel.context import Arithmetic

#: The precision of a polynomial that has lost no term.
EXACT = 1 << 29


class RepeatedFactorError(ValueError):
    """The equation has ``factor`` more than once."""

    def __init__(self, factor: Polynomial) -> None:
        super().__init__("the equation has a repeated factor")
        self.factor = factor


class Step(NamedTuple):
    """A move to a point of the exceptional line. ``key`` names the direction, and is empty for a = 0."""

    swap: bool
    extension: Extension
    slope: Array
    key: tuple[Any, ...]

    @classmethod
    def along_axis(cls, F: Arithmetic, swap: bool = False) -> "Step":
        return cls(swap, Extension(F), F.zeros(1), ())

    @classmethod
    def to_root(cls, F: Arithmetic, factor: Array, swap: bool = False) -> "Step":
        """The step whose slope is a root of a monic irreducible polynomial."""
        return cls(swap, *adjoin_root(F, factor), keys(F, factor) if factor[0] else ())


def blown_up(polynomial: Polynomial, multiplicity: int, times: int = 1) -> Polynomial:
    """f(u, u^times * v) / u^(times * multiplicity)."""
    if not times:
        return polynomial
    i, j = exponents(polynomial.monomials)
    if polynomial.degree + times * int(j.max(initial=0)) >= EXACT:
        raise ValueError("the transformed equation is too large to write down; ask for a truncation")
    return polynomial.with_exponents(i + times * (j - multiplicity), j)


def transform(polynomial: Polynomial, multiplicity: int, step: Step, stop: int) -> Polynomial:
    """The transform of a polynomial of at least this multiplicity, below degree ``stop``."""
    polynomial = blown_up(polynomial.swapped() if step.swap else polynomial, multiplicity)
    if step.key:
        near = polynomial.where(exponents(polynomial.monomials)[0] < stop)
        polynomial = near.extended(step.extension).shifted(step.slope, stop)
    return polynomial.degrees(0, stop)


def centred(polynomial: Polynomial, centre: Array, stop: int) -> Polynomial:
    """The polynomial in coordinates whose origin is the centre, below degree ``stop``."""
    return polynomial.shifted(centre[1:], stop).swapped().shifted(centre[:1], stop).swapped().degrees(0, stop)


def ordinary_cone(equation: Polynomial, centre: Array) -> tuple[int, Array] | None:
    """The multiplicity of a point and the polynomial of the slopes of its tangents, if these all differ."""
    stop = 3
    while not (local := centred(equation, centre, stop)):
        stop *= 2
    cone = local.degrees(0, local.order + 1)
    slopes = cone.with_exponents(exponents(cone.monomials)[1], np.zeros_like(cone.monomials))
    common = univariate.gcd(local.F, slopes.dense()[0], slopes.derivatives()[0].dense()[0])
    if slopes.degree >= local.order - 1 and len(common) == 1:
        return local.order, slopes.dense()[0]
    return None


@dataclass(eq=False)
class Run:
    """``count`` consecutive points of one multiplicity. ``step`` leads to the first from the parent's last."""

    parent: "Run | None"
    step: Step
    #: The sum of the multiplicities of the points before it.
    depth: int = 0
    #: Whether v = 0 is an exceptional line at its points.
    v_exceptional: bool = False
    multiplicity: int = 1
    count: int = 1
    children: list["Run"] = field(default_factory=list)
    #: For a leaf: whether the branch is tangent to u = 0, so that v is its parameter.
    tangent: bool = False
    #: For a leaf: the other coordinate's series, up to its first term if it is exceptional.
    seed: Array | None = None

    @property
    def F(self) -> Arithmetic:
        return self.step.extension.top

    def path(self) -> list["Run"]:
        runs = [self]
        while runs[-1].parent is not None:
            runs.append(runs[-1].parent)
        return runs[::-1]


class Germ:
    """The resolution tree of a polynomial at a zero. ``leaves`` are in the canonical order."""

    def __init__(self, equation: Polynomial, centre: Array, known_reduced: bool = False) -> None:
        self.equation, self.centre, self.F = equation, centre, equation.F
        self.known_reduced = known_reduced
        self.root = Run(None, Step.along_axis(self.F))
        self.leaves: list[Run] = []
        pending = [(self.root, *self.strict_transform(self.root, 4))]
        while pending:
            run, local, precision = pending.pop()
            while not self._measure(run, local, precision):
                precision = min(2 * precision + run.depth, EXACT)
                self._require_reduced(run.depth + precision)
                local, precision = self.strict_transform(run, precision)
            if run.multiplicity == 1:
                self.leaves.append(run)
            else:
                pending += reversed(list(self._children(run, local, precision)))
        self.leaves.sort(key=lambda leaf: leaf.F.degree)

    def strict_transform(self, run: Run, precision: int) -> tuple[Polynomial, int]:
        """The equation at the first point of the run, and the degree, at least ``precision``, to which it is right."""
        local, known = self.equation, EXACT
        if self.F.is_nonzero(self.centre).any():
            known = min(precision + run.depth, EXACT)
            local = centred(local, self.centre, known)
        for child in run.path()[1:]:
            local, known = _descend(child, local, known, min(precision + run.depth - child.depth, EXACT))
        return local, known

    def _require_reduced(self, precision: int) -> None:
        """A repeated factor would ask for more terms for ever, so look for one once many are wanted."""
        if not self.known_reduced and precision > 4 * self.equation.degree + 64:
            if repeated := repeated_factor(self.equation, self.centre):
                raise RepeatedFactorError(repeated)
            self.known_reduced = True

    def _measure(self, run: Run, local: Polynomial, precision: int) -> bool:
        """Fill in the run from the Newton polygon, unless that takes more terms."""
        if not local:
            return False
        run.multiplicity = multiplicity = local.order
        if multiplicity == 1:
            return _measure_leaf(run, local)
        i, j = exponents(local.monomials)
        below = j < multiplicity
        run.count = int((i[below] // (multiplicity - j[below])).min(initial=EXACT))
        return multiplicity * run.count < precision

    def _children(self, run: Run, local: Polynomial, precision: int) -> Iterator[tuple[Run, Polynomial, int]]:
        F, multiplicity = run.F, run.multiplicity
        depth = run.depth + multiplicity * run.count
        cone = blown_up(local, multiplicity, run.count - 1).degrees(0, multiplicity + 1)
        slopes = exponents(cone.monomials)[1]
        steps = [(Step.along_axis(F), False)] if slopes[0] else []
        if len(slopes) > 1:
            characteristic = F.zeros(slopes[-1] - slopes[0] + 1)
            characteristic[slopes - slopes[0]] = cone.coefficients
            steps += [(Step.to_root(F, factor), simple) for factor, simple in _factors(F, characteristic)]
        if slopes[-1] < multiplicity:
            steps.append((Step.along_axis(F, swap=True), False))
        for step, simple in steps:
            exceptional = depth > multiplicity if step.swap else run.v_exceptional and not step.key
            child = Run(run, step, depth, exceptional)
            run.children.append(child)
            if simple:
                # A simple root leads to a smooth branch across the exceptional line.
                yield child, Polynomial.term(child.F, 0, 1), 1
            else:
                yield child, *_descend(child, local, precision, depth + 2 * multiplicity + 2)


def _factors(F: Arithmetic, polynomial: Array) -> list[tuple[Array, bool]]:
    """The irreducible factors, each with whether it is simple."""
    factors = irreducible_factors(F, polynomial)
    if sum(len(factor) - 1 for factor in factors) == len(polynomial) - 1:
        return [(factor, True) for factor in factors]
    squares = [univariate.multiply(F, factor, factor) for factor in factors]
    return [(factor, len(univariate.divide(F, polynomial, square)[1]) > 0) for factor, square in zip(factors, squares)]


def _descend(child: Run, local: Polynomial, precision: int, enough: int) -> tuple[Polynomial, int]:
    """Go from the parent's equation to the child's. A translation keeps only ``enough`` degrees."""
    parent = child.parent
    assert parent is not None
    if precision < EXACT:
        precision -= parent.multiplicity * parent.count
    if child.step.key:
        precision = min(precision, enough)
    last = blown_up(local, parent.multiplicity, parent.count - 1)
    return transform(last, parent.multiplicity, child.step, precision), precision


def _measure_leaf(leaf: Run, local: Polynomial) -> bool:
    F = leaf.F
    leaf.count, leaf.tangent = 1, monomial(0, 1) not in local.monomials[:2]
    if not (leaf.depth > 0 if leaf.tangent else leaf.v_exceptional):
        leaf.seed = F.zeros(1)
        return True
    i, j = exponents((local := local.swapped() if leaf.tangent else local).monomials)
    on_axis = (j == 0).nonzero()[0][:1]
    if len(on_axis):
        ratio = F.multiply(local.coefficients[on_axis], F.inverse(local.coefficients[(i == 0) & (j == 1)]))
        leaf.seed = np.concatenate([F.zeros(int(i[on_axis[0]])), F.negative(ratio)])
    return len(on_axis) > 0
