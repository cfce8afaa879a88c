"""What was saved opens, on every Sage, and places keep their order."""

import json
import pickletools

import pytest
from sage.all import GF, QQ, QuadraticField, dumps, load, loads, vector

from sage_hn import AdjointSpace, OnePointAGCode, PlaneCurve, saving
from tests.corpus import DATA, curve
from tests.saved_objects import public_objects

PINNED = json.loads((DATA / "saved" / "order.json").read_text())


@pytest.mark.parametrize("path", sorted((DATA / "saved").glob("*.sobj")), ids=lambda path: path.stem)
def test_files_of_every_sage_open(path):
    opened = load(str(path))
    report = opened.pop("cross-check")
    assert (len(opened), report.outcome, report.dimension) == (33, "agree", 3)
    for name, obj in opened.items():
        assert obj == public_objects()[name] and hash(obj) == hash(public_objects()[name]), name
        assert type(obj).__name__ == type(public_objects()[name]).__name__
    assert opened["curve"].base_ring() is GF(8)
    assert opened["encoder"].generator_matrix() == public_objects()["encoder"].generator_matrix()
    assert opened["divisor"].basis_function_space() == public_objects()["divisor"].basis_function_space()


def test_files_name_no_class_and_hold_no_cache():
    C = PlaneCurve("y^3 + y = x^4", GF(9))
    size = len(dumps(C, compress=False))
    OnePointAGCode(C.places()[0], 9).decoder()
    assert len(dumps(C, compress=False)) == size
    steps = AdjointSpace(cusp := PlaneCurve("y^2 = x^3", GF(5)), 2, 2 * cusp.place((0, 0))).discharge_steps()
    data = dumps([public_objects(), steps], compress=False)
    assert loads(dumps(steps)) == steps
    named = {argument for code, argument, _ in pickletools.genops(data) if code.name == "GLOBAL"}
    assert named == {"sage_hn.saving restore", "fractions Fraction"}


@pytest.mark.parametrize(
    "make",
    [
        lambda: GF(2**89 - 1, proof=False),
        lambda: GF(27, "b", modulus=[2, 2, 0, 1], check_irreducible=False),
        lambda: GF(16, "b", None, None, "ntl"),
        lambda: GF(3**50, "b"),
        lambda: GF(4, "a").extension(2, "b"),
        lambda: QuadraticField(2, "a").extension(QQ["t"]([-3, 0, 1]), "b"),
    ],
)
def test_curves_come_back_over_the_same_field(make):
    C = PlaneCurve("y^2 + y = x^3", make())
    assert loads(dumps(C)) == C


def test_newer_format_is_refused(monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(saving, "FORMAT", saving.FORMAT + 1)
        data = dumps(curve("klein-8"))
    with pytest.raises(ValueError, match="upgrade sage_hn"):
        loads(data)


def described(P):
    return f"{P} {P.hn_expansion().rows()}"


@pytest.mark.parametrize("name", PINNED["places"])
def test_order_of_places_is_pinned(name):
    C = curve(name)
    assert [described(P) for P in C.places() + C.places(2)[:12] + C.adjunction_divisor().support()] == PINNED["places"][
        name
    ]


def test_affine_places_are_in_the_order_of_their_coordinates():
    C, k = curve("klein-8"), curve("klein-8").base_ring()
    elements = sorted(k, key=lambda c: c.polynomial().change_ring(GF(101))(2).lift())
    affine = [(a, b, 1) for a in elements for b in elements if not C.defining_polynomial()(a, b, 1)]
    assert [P.center() for P in C.places()] == [(1, 0, 0), (0, 1, 0), *affine]


def test_stored_codeword_decodes():
    C = curve("suzuki-8")
    code, k = OnePointAGCode(C.place((0, 1, 0)), 51), C.base_ring()
    message, received = (vector(k, [k(text) for text in PINNED[key]]) for key in ["message", "received"])
    assert (code.encode(message) - received).hamming_weight() == 12
    assert code.decode_to_message(received) == message
