"""The kinds of job, each with the answers that it must give. Nothing here imports Sage."""

import json
from dataclasses import dataclass, field
from pathlib import Path

CORPUS = Path(__file__).parent.parent / "tests" / "data" / "named.jsonl"
OURS = "sage_hn"
INFINITY = (0, 1, 0)


@dataclass(frozen=True)
class Stage:
    """A timed part of a job, with the facts expected after it and the systems that do not offer it."""

    name: str
    title: str
    expected: dict
    without: tuple = ()


@dataclass(frozen=True)
class Job:
    """One run of one process. The first stage starts from the equation; a later one goes on from the one before."""

    name: str
    task: str
    curve: dict
    stages: tuple
    arguments: dict = field(default_factory=dict)
    peers: tuple = ()

    def stages_of(self, system):
        return [stage for stage in self.stages if system not in stage.without]


def named(name):
    rows = map(json.loads, CORPUS.read_text().splitlines())
    return next(row for row in rows if row["name"] == name)


def equation(name, characteristic, polynomial):
    return {"name": name, "field": {"characteristic": characteristic, "modulus": None}, "polynomial": polynomial}


def riemann_roch(curve, degree):
    """Return the dimension of L(G), which the degree of G must be large enough to fix."""
    if degree <= 2 * curve["genus"] - 2:
        raise ValueError(f"a divisor of degree {degree} on {curve['name']} may be special")
    return degree + 1 - curve["genus"]


def genus(name, curve, peers=()):
    return Job(name, "genus", curve, (Stage("genus", f"{curve['name']}: genus", {"genus": curve["genus"]}),), {}, peers)


def places(name, curve, count):
    return Job(name, "places", curve, (Stage("places", f"{curve['name']}: rational places", {"places": count}),))


def multiple(name, curve, m, point, peers=()):
    """L(mP), for P at the given point; without one, at the first smooth affine point."""
    stage = Stage("basis", f"{curve['name']}: L({m}P)", {"dimension": riemann_roch(curve, m)})
    return Job(name, "multiple", curve, (stage,), {"m": m, "point": point}, peers)


def places_then_space(name, curve, count, degree, peers):
    """List the rational places; then L(G), for the sum G of the first smooth affine points in lexicographic order."""
    stages = (
        Stage("places", f"{curve['name']}: rational places", {"places": count}, without=("hess",)),
        Stage("basis", f"{curve['name']}: then L(G), {degree} places", {"dimension": riemann_roch(curve, degree)}),
    )
    return Job(name, "places_then_space", curve, stages, {"degree": degree}, peers)


def space(name, curve, degree):
    """The genus and L(G), for the sum G of the first rational places, in one stage."""
    expected = {"genus": curve["genus"], "dimension": riemann_roch(curve, degree)}
    stage = Stage("basis", f"{curve['name']}: genus and L(G), {degree} places", expected)
    return Job(name, "space", curve, (stage,), {"degree": degree})


def evaluation_code(name, curve, m, point=INFINITY, peers=(), self_orthogonal=False):
    """A generator matrix of C_L(D, mP), where D holds every other rational place."""
    expected = {"rows": riemann_roch(curve, m), "columns": curve["places"]["1"] - 1, "independent": 1, "heavy": 1}
    if self_orthogonal:
        expected["orthogonal"] = 1
    stage = Stage("matrix", f"{curve['name']}: matrix of C_L({m}P)", expected)
    return Job(name, "evaluation_code", curve, (stage,), {"m": m, "point": point}, peers)


def decoding(name, curve, m, words, peers=()):
    """Set up C_Omega(D, mP) with its matrix and decoder; then decode words up to half the designed distance."""
    length = curve["places"]["1"] - 1
    errors = (m - 2 * curve["genus"] + 1) // 2
    dimension = length - riemann_roch(curve, m)
    code = f"{curve['name']}, [{length}, {dimension}] code"
    stages = (
        Stage("setup", f"{code}: matrix and decoder", {"rows": dimension, "columns": length, "corrects": errors}),
        Stage("word", f"{code}: a word with {errors} errors", {"decoded": words}),
    )
    return Job(name, "decoding", curve, stages, {"m": m, "point": INFINITY, "errors": errors, "words": words}, peers)


def germ(name, curve, branches, delta):
    """The expansion and the multiplicity sequence of each branch at the origin; ``delta`` is that of the whole germ."""
    stage = Stage("expansions", f"{curve['name']}: expansions", {"branches": branches, "delta": delta})
    return Job(name, "germ", curve, (stage,), {"branches": branches}, ("hnoether",))


def series(name, curve, terms, order):
    """A parametrization of the only branch at the origin, whose multiplicity is ``order``."""
    stage = Stage("series", f"{curve['name']}: {terms:,} terms", {"order": order, "exact": terms, "vanishes": 1})
    return Job(name, "series", curve, (stage,), {"terms": terms}, ("hnoether",))


UNIT = Job("unit", "unit", equation("unit", 2, "0"), (Stage("unit", "unit", {"rank": 2048}),))
