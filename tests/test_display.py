"""Plots, typesetting and the progress bar."""

import io
import os
import re
import sys
import threading

import pytest
from sage.all import GF, QQ, channels, latex
from sage.plot.line import Line
from sage.plot.scatter_plot import ScatterPlot
from sage.plot.text import Text

from sage_hn import (
    AdjointSpace,
    OnePointAGCode,
    PlaneCurve,
    ResolutionForest,
    catalog,
    code_table,
    hn_expansions,
    simulate,
)
from sage_hn.plots.enriques import SATELLITE
from sage_hn.support import progress

MANY_BRANCHES = "(y^2 - x^3)(y^3 - x^2)(y^3 - x^4)(y^3 - x^5)(y - x)((y^2 - x^3)^2 - x^5 y)"


def suzuki_place():
    return PlaneCurve(catalog.suzuki(8)).place((0, 1, 0))


def simulated(probability, trials=64):
    code = OnePointAGCode(suzuki_place(), 51)
    return simulate(code, channels.QarySymmetricChannel(code.ambient_space(), probability), trials)


def diagram(equation, field=QQ):
    return ResolutionForest(equation, embedded=True, base_ring=field).plot()


def labels(picture):
    return [part.string for part in picture if isinstance(part, Text)]


PLOTS = {
    "many branches": lambda: diagram(MANY_BRANCHES),
    "long runs": lambda: diagram("(y^2 + x^2001)(x^30 - y^31)", GF(7)),
    "forest": lambda: PlaneCurve("y^3 = x^2 (x - 1)^4 (x^2 + 1)^2 (x + 1)", GF(7)).resolution_forest().plot(),
    "empty forest": lambda: PlaneCurve(catalog.klein()).resolution_forest().plot(),
    "polygon": lambda: hn_expansions("y^5 + x^2 y^2 + x^700", base_ring=QQ)[0].plot_newton_polygon(),
    "polygon without sides": lambda: hn_expansions("x y", base_ring=QQ)[0].plot_newton_polygon(),
    "gaps": lambda: suzuki_place().weierstrass_semigroup().plot(),
    "bounds": lambda: code_table(suzuki_place()).plot(title="Suzuki"),
    "bounds of no code": lambda: code_table(suzuki_place(), []).plot(),
    "no errors": lambda: simulated(1e-9).plot(),
    "error rates": lambda: simulated(0.02).plot() + simulated(0.2).plot("navy", legend_label="m = 51"),
}


@pytest.mark.filterwarnings("error::UserWarning")
@pytest.mark.parametrize("name", PLOTS)
def test_plot_saves(name, tmp_path):
    path = tmp_path / "plot.png"
    PLOTS[name]().save(str(path))
    assert path.read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize("equation", ["y^2 - x^3", "y^5 - x^7", "y^13 - x^21", "y^7 - x^23", MANY_BRANCHES])
def test_proximity_can_be_read_from_the_diagram(equation):
    """A straight half-line starts at a child of p, and its other points are the satellites proximate to p."""
    forest = ResolutionForest(equation, embedded=True, base_ring=QQ)
    edges = {(e.xdata[-1], e.ydata[-1]): e for e in forest.plot() if isinstance(e, Line)}
    parent = {end: (edge.xdata[0], edge.ydata[0]) for end, edge in edges.items()}
    straight = {end for end, edge in edges.items() if edge.options()["rgbcolor"] == SATELLITE}
    assert all(end[0] == parent[end][0] or end[1] == parent[end][1] for end in straight)

    def vertical(end):
        return end in straight and end[0] == parent[end][0]

    def proximate_to(end):
        if end not in straight:
            return [parent[end]] if end in parent else []
        start = end
        while start in straight and vertical(start) == vertical(end):
            start = parent[start]
        return [parent[end], parent[start]]

    def shape(point, points, earlier):
        """The tree below the point, with the number of generations from each satellite back to its other line."""
        steps, ancestor = 0, point
        while earlier(point) and ancestor != earlier(point)[-1]:
            steps, ancestor = steps + 1, earlier(ancestor)[0]
        return steps, sorted(shape(q, points, earlier) for q in points if earlier(q)[:1] == [point])

    (root,) = set(parent.values()) - set(parent)
    assert shape(root, parent, proximate_to) == shape(forest.roots()[0], forest.vertices(), lambda p: p.proximate_to())


def test_diagram_labels():
    expected = ["5", "p0", "(0 : 0 : 1)", "3", "p1", "2", "p2", "1", "p3", "1", "p4", "1", "p5: branch 0"]
    assert labels(diagram("y^5 - x^8")) == expected
    assert "degree 2" in labels(diagram("(x^2 + y^2)^2 + x^5", GF(3)))


@pytest.mark.parametrize("equation", ["y^2 + x^2001", "y^30 - x^31", MANY_BRANCHES])
def test_diagram_accounts_for_every_point(equation):
    picture = diagram(equation)
    dots = {xy for part in picture if isinstance(part, ScatterPlot) for xy in zip(part.xdata, part.ydata)}
    skipped = sum(int(label.split()[0]) for label in labels(picture) if label.endswith(" more"))
    assert len(dots) + skipped == len(ResolutionForest(equation, embedded=True, base_ring=QQ).vertices())


def test_notebooks_get_balanced_latex():
    P = suzuki_place()
    C, f = P.curve(), (13 * P).basis_function_space()[-1]
    objects = [C, P, sum(C.places()), P.hn_expansion(), C.resolution_forest(), 1 / f, f.differential()]
    for obj in [*objects, AdjointSpace(C, 7, P), code_table(P), OnePointAGCode(P, 51)]:
        source = obj._repr_latex_()
        assert str(latex(obj)) in source and source.count("$") == 2
        assert r"\Bold" not in source or r"\newcommand{\Bold}" in source
        assert source.count("{") == source.count("}") and source.count(r"\left") == source.count(r"\right")


@pytest.fixture
def no_delay(monkeypatch):
    monkeypatch.setattr(progress, "DELAY", 0)
    monkeypatch.setattr(progress, "INTERVAL", 0)


def written_to(ends, monkeypatch):
    """What a simulation sends to standard error, when that is the second of these two descriptors."""
    reader, writer = ends
    with open(writer, "w") as stream, open(reader, "rb", buffering=0) as source, monkeypatch.context() as patch:
        patch.setattr(sys, "stderr", stream)
        simulated(0.1, 128)
        print("$", end="", file=stream, flush=True)
        data = b""
        while not data.endswith(b"$"):
            data += source.read(4096)
    return data[:-1].decode()


def assert_drawn_and_erased(text):
    *_, half, full, blank, rest = text.split("\r")
    assert re.fullmatch(r"Simulating:  50%\|\S+ +\| \S+ left", half)
    assert re.fullmatch(r"Simulating: 100%\|\S+\| 00:00 left", full)
    assert (blank, rest) == (" " * len(full), "")


class NotebookStream(io.StringIO):
    """Like the standard error of a Jupyter kernel, it is no terminal."""

    __module__ = "ipykernel.iostream"


def test_progress_on_a_terminal(no_delay, monkeypatch):
    threads = threading.active_count()
    assert_drawn_and_erased(written_to(os.openpty(), monkeypatch))
    assert threading.active_count() <= threads


def test_progress_in_a_notebook(no_delay, monkeypatch):
    monkeypatch.setattr(sys, "stderr", stream := NotebookStream())
    simulated(0.1, 128)
    assert_drawn_and_erased(stream.getvalue())


def test_no_progress_in_a_pipe(no_delay, monkeypatch):
    assert written_to(os.pipe(), monkeypatch) == ""


def test_no_progress_before_the_delay(monkeypatch):
    monkeypatch.setattr(progress, "DELAY", float("inf"))
    assert written_to(os.openpty(), monkeypatch) == ""


def test_no_progress_from_another_thread(no_delay, monkeypatch):
    monkeypatch.setattr(sys, "stderr", stream := NotebookStream())
    thread = threading.Thread(target=progress.Progress("Working", 2).update, args=(1,))
    thread.start()
    thread.join()
    assert stream.getvalue() == ""
