"""Live comparisons with Sage's Riemann-Roch, and what happens when either side fails."""

import os
import select
import signal
import subprocess
import sys
import time

import pytest
from sage.all import GF, QQ, QuadraticField, dumps, loads

from sage_hn import PlaneCurve, cross_check
from sage_hn.crosscheck import comparison
from sage_hn.crosscheck.child import run_in_child
from sage_hn.engine.arithmetic.picard import Picard


@pytest.fixture(scope="module")
def G():
    """L(G) has the basis 1, x, y, x^2."""
    G = 4 * PlaneCurve("y^2 = x^3 + 1", GF(5)).place((0, 1, 0))
    # The children inherit this work.
    G.curve().to_sage().genus()
    return G


@pytest.mark.parametrize(
    "equation, field",
    [
        ("y^2 = x^7 + x^2", GF(3)),
        ("X^3 Y + Y^3 Z + Z^3 X", GF(2)),
        ("x y^2 = x^3 + x^2 + 1", GF(2)),
        ("x y^2 + a x^2 y + y = x^2", GF(4, "a")),
        ("y^2 = (x^2 + 1)^2 (x^3 - x + 1)", GF(3)),
        ("x = 2", GF(7)),
        ("y^2 = x^5 + 2x^2", QQ),
        ("y^2 = x^3 + a", QuadraticField(2, "a")),
    ],
)
def test_sage_agrees(equation, field):
    C = PlaneCurve(equation, field)
    singular = [P for point in C.singular_points() for P in C.places_at(point)]
    other = C.places(3)[0] if field.is_finite() else C.function_field().gen(0).zeros()[0]
    G = 3 * other + 4 * C.places_at_infinity()[0] - sum(singular)
    report = cross_check(G)
    assert report and report.outcome == "agree" and report.reason is None, report
    assert report.sage_genus == C.genus() and report.sage_dimension == report.rank == G.dimension() > 1


@pytest.mark.parametrize(
    "equation, field", [("y^2 + y = x^5 + x^3", GF(2)), ("y^2 = 2x^6 + x^2 + 2", GF(3)), ("y^2 = x^3 + 17", QQ)]
)
def test_sage_agrees_on_a_whole_curve(equation, field):
    report = cross_check(PlaneCurve(equation, field).jacobian())
    assert report and report.sage_equalities[:3] == (True,) * 3 and (report.sage_L is None) == (field is QQ), report
    assert loads(dumps(report)) == report


def test_a_wrong_sum_and_a_wrong_l_polynomial_are_caught(G, monkeypatch):
    C = G.curve()
    with monkeypatch.context() as patch:
        patch.setattr(PlaneCurve, "L_polynomial", lambda self: QQ["t"]([1, 1, 5]))
        assert "L-polynomial: DIFFERENT" in repr(cross_check(C))
    shift = C.jacobian().an_element()._ideal
    monkeypatch.setattr(Picard, "add", lambda self, a, b: self.subtract(self.subtract(a, self.negative(b)), shift))
    assert "Jacobian:     DIFFERENT" in repr(cross_check(C))


def test_a_place_and_trivial_spaces(G):
    (P,) = G.support()
    reports = [cross_check(divisor) for divisor in (P, 0 * P, -P)]
    assert all(reports) and [report.sage_dimension for report in reports] == [1, 1, 0]


def test_another_basis_of_the_space(G):
    L = G.curve().to_sage()
    assert cross_check(G, basis=["x^2 + y", 2, L.gen(), G.curve().function_field().gen(0) + 1])


@pytest.mark.parametrize(
    "basis, rank, outside, words",
    [
        ([1, "x", "y", "x y"], 4, (3,), "not in Sage's space: basis[3]"),
        ([1, "x", "y"], 3, (), "3 here, 4 in Sage"),
        ([1, "x", "y", "x + y"], 3, (), "dependent, of rank 3"),
        ([1, "x", "y", "x^2", 0], 4, (), "dependent, of rank 4"),
        ([], 0, (), "0 here, 4 in Sage"),
    ],
)
def test_a_wrong_basis_is_caught(G, basis, rank, outside, words):
    report = cross_check(G, basis=basis)
    assert not report and report.outcome == "disagree"
    assert (report.rank, report.outside) == (rank, outside) and words in repr(report)


def test_a_wrong_basis_of_our_own_is_caught(G, monkeypatch):
    x, y = G.curve().function_field().gens()
    monkeypatch.setattr(type(G), "basis_function_space", lambda self: [x**0, x, y / x, x**2])
    report = cross_check(G)
    assert (report.outcome, report.dimension, report.sage_dimension, report.outside) == ("disagree", 4, 4, (2,))


def test_a_wrong_genus_is_caught(G, monkeypatch):
    monkeypatch.setattr(PlaneCurve, "genus", lambda self: 2)
    report = cross_check(G)
    assert report.outcome == "disagree" and "DIFFERENT (2 here, 1 in Sage)" in repr(report)


@pytest.mark.parametrize(
    "failure, timeout, reason",
    [
        (lambda *_: time.sleep(600), 2, "did not finish in 2 s"),
        (lambda *_: os.abort(), 60, f"signal {signal.SIGABRT:d}"),
        (lambda *_: os._exit(3), 60, "status 3"),
        (lambda *_: 1 // 0, 60, "ZeroDivisionError"),
    ],
)
def test_no_answer_keeps_what_was_compared(G, monkeypatch, capfd, failure, timeout, reason):
    monkeypatch.setattr(comparison, "_coefficient_rows", failure)
    report = cross_check(G, timeout)
    assert not report and report.outcome == "no answer"
    assert reason in report.reason and report.reason in repr(report)
    assert (report.sage_genus, report.sage_dimension, report.rank) == (1, 4, None)
    assert capfd.readouterr() == ("", "")


def test_a_difference_found_before_a_crash_stands(G, monkeypatch):
    monkeypatch.setattr(comparison, "_coefficient_rows", lambda *_: os.abort())
    report = cross_check(G, basis=[1])
    assert report.outcome == "disagree" and report.reason


def test_the_papers_curve_leaves_us_running():
    report = cross_check(15 * PlaneCurve("y^8 + y + x^10 + x^3", GF(8)).place((0, 1, 0)), timeout=1)
    assert report.outcome != "disagree" and (report.genus, report.dimension) == (14, 5)


@pytest.mark.parametrize("interrupted", [False, True])
def test_no_process_survives(interrupted):
    # The pipe reads as ended only when every process that holds it has died.
    reader, writer = os.pipe()

    def work():
        subprocess.Popen(["sleep", "600"], pass_fds=[writer])
        if sys.platform == "linux" and not os.fork():
            # As Sage's interfaces do.
            os.setsid()
            time.sleep(60)
            os._exit(0)
        os.write(writer, b"started")
        if interrupted:
            time.sleep(0.2)
            os.kill(os.getppid(), signal.SIGINT)
        yield time.sleep(600)

    if interrupted:
        with pytest.raises(KeyboardInterrupt):
            run_in_child(work, 60)
    else:
        assert run_in_child(work, 1) == ([], "it did not finish in 1 s")
    os.close(writer)
    assert os.read(reader, 7) == b"started"
    assert select.select([reader], [], [], 30)[0] and os.read(reader, 1) == b""
    os.close(reader)


def test_reports_compare_save_and_display(G):
    good, bad = cross_check(G), cross_check(G, basis=[1, "x y"])
    assert good != bad and len({good, bad, cross_check(G)}) == 2
    assert loads(dumps([good, bad])) == [good, bad]
    assert b"crosscheck" not in dumps(bad, compress=False)
    assert "Sage disagrees" in bad._repr_html_() and "basis[1]" in bad._repr_html_()


def test_bad_arguments(G):
    with pytest.raises(TypeError, match="not a divisor"):
        cross_check(G.parent())
    with pytest.raises(TypeError, match="goes with a divisor"):
        cross_check(G.curve(), basis=[1])
    with pytest.raises(TypeError, match="number of seconds"):
        cross_check(G, "60")
    for timeout in (0, float("nan")):
        with pytest.raises(ValueError, match="positive"):
            cross_check(G, timeout)
    with pytest.raises(TypeError, match="list of functions"):
        cross_check(G, basis="x")
    with pytest.raises(ValueError, match="another curve"):
        cross_check(G, basis=PlaneCurve("y^2 = x^3 + 2", GF(5)).function_field().gens())
