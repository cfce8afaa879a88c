"""The command line: its report, its sources of input and its refusals."""

import io
import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from sage_hn import __version__, cli, limits
from sage_hn.cli import main

CURVE = "y^2 = x^5 + 3x^4"


@pytest.fixture
def report(capsys):
    def run(*argv):
        status = main(argv)
        out, err = capsys.readouterr()
        assert (status, err) == (0, "")
        return out

    return run


def test_several_equations(report):
    text = report("y^2 = x^3 + 1; z^2 = x", "--field", "7", "--at", "(0, 1, 0)")
    assert "Genus: 2" in text and "At Place (0 : 1 : 0 : 1)" in text


def test_the_papers_curve(report):
    argv = "y^8 + y = x^10 + x^3", "--field", "8", "--code", "51"
    text = report(*argv)
    for line in [
        "(0 : 1 : 0): multiplicity 2, delta 22, 1 branch",
        "Z_-1 = Z_0^5 + Z_0^19 + Z_0^22*Z_1",
        "multiplicities: 2 (22 times), 1",
        "semigroup of values: <2, 45>, delta 22",
        "Genus: 14",
        "Rational places: 65",
        "Weierstrass semigroup: <8, 10, 12, 13>",
        "gaps: 1, 2, 3, 4, 5, 6, 7, 9, 11, 14, 15, 17, 19, 27",
        "Code C_51: length 64, dimension 26",
        "designed distance 25, order bound 25",
        "decoding trial: 12 errors added, the codeword recovered",
    ]:
        assert line in map(str.strip, text.splitlines())
    assert report(*argv) == text


def test_arithmetic_on_request(report):
    argv = "x^3 y + y^3 + x", "--field", "2"
    assert "Class" not in report(*argv)
    lines = report(*argv, "--gonality", "--class-group", "--l-polynomial").splitlines()
    for line in [
        "L-polynomial: 8*t^6 + 5*t^3 + 1",
        "Class number: 14",
        "Class group: Z/14, of order 14",
        "Gonality: 3",
    ]:
        assert line in lines
    assert "Class group: trivial" in report("y^2 + y = x^3 + x + 1", "--field", "2", "--class-group")


def test_json(report):
    options = "--json", "--l-polynomial", "--class-group", "--gonality", "--code", "3"
    facts = json.loads(report("y^2 + y = x^5", "--field", "4", *options))
    assert facts["field"] == {"characteristic": 2, "degree": 2, "modulus": "a^2 + a + 1"}
    assert (facts["L_polynomial"], facts["class_number"], facts["class_group"]) == ([1, 0, 8, 0, 16], 25, [5, 5])
    assert (facts["genus"], facts["gonality"], facts["rational_places"], facts["gaps"]) == (2, 2, 5, [1, 3])
    assert facts["singular_points"][0]["branches"][0]["semigroup"] == [3, 5] and facts["code"]["length"] == 4
    facts = json.loads(report("y^2 = x^2 (x + 1) - (x y)^2", "--field", "QQ", "--json"))
    assert facts["rational_places"] is None and "gonality" not in facts


@pytest.mark.parametrize("options", [["QQ", "--gonality"], ["5", "--json", "--code", "3"]])
def test_a_refused_request_prints_nothing(capsys, options):
    assert main(["x^4 + y^4 + 1", "--field", *options]) == 2
    out, err = capsys.readouterr()
    assert (out, err.count("\n")) == ("", 1)


def test_conjugate_points_and_branches(report):
    text = report("y^2 = (x^2 + 1)^2 (x^3 + x^2)", "--field", "3")
    assert "(z2 : 0 : 1): multiplicity 2, delta 1" in text
    assert "one of 2 conjugate points, where z2^2 + 1 = 0" in text and "2 conjugate branches" in text
    assert "(0 : 0 : 1): multiplicity 2, delta 1, 2 branches" in text


def test_choosing_a_place(report):
    assert "At Place (0 : 0 : 1)\nWeierstrass semigroup: <3, 5, 7>" in report("x^3y+y^3+x", "--field=8", "--at", "0,0")
    assert "At Place (6 : 0 : 1)" in report("y^2 = x^3 + 1", "--field", "7", "--at", "-1,0")
    assert "At Place (0 : 0 : 1)[1]" in report("y^2 = x^3 + x^2", "--field", "5", "--at", "(0:0:1)", "--branch", "1")


@pytest.mark.parametrize(
    "argv, notes, cause",
    [
        (["y^2 = x^5 + 1", "--field", "QQ"], ["<2, 5>"], "field is infinite"),
        (["y^2 = x^5 + 1", "--field", str(2**61 - 1)], ["<2, 5>"], "field is too large"),
        (["x^2 + y^2 = 1", "--field", "QQ"], ["No semigroup"], "choose a rational point with --at"),
        (["x^4 + y^4 + 1", "--field", "5"], ["z2^2 + 2 = 0", "z2^2 + 3 = 0"], "there is no rational place"),
        (["y^2 + x^2 = x^3", "--field", "3", "--at", "0,0"], ["No semigroup"], "of degree 2 is not rational"),
        (["y^2 + y = x^3 + x + 1", "--field", "2"], ["<2, 3>"], "there is no other rational place"),
    ],
)
def test_a_code_that_cannot_be_built_is_an_error(report, capsys, argv, notes, cause):
    text = report(*argv)
    assert all(note in text for note in notes)
    status = main([*argv, "--code", "50"])
    out, err = capsys.readouterr()
    assert (status, out, err.count("\n")) == (2, text, 1) and "no code" in err and cause in err


def test_the_zero_code(report):
    text = report("y^2 = x^3 + 1", "--field", "5", "--code", "50")
    assert "dimension 0" in text and "only the zero word" in text and "decoding" not in text


def test_the_line_at_infinity(report):
    text = report("Z", "--field", "5", "--code", "2")
    assert "Places at infinity: all" in text and "length 5, dimension 2" in text


@pytest.mark.parametrize("equation", ["-x^5-3x^4+y^2", "-x^5 - 3x^4 + y^2", "-3x4-x5+y2"])
def test_a_leading_minus_sign(report, equation):
    clean = report(CURVE, "--field", "7")
    assert report(equation, "--field", "7") == report("--field", "7", equation) == clean
    assert report("--field", "7", "--", equation) == clean


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_files_and_standard_input(report, tmp_path, monkeypatch, encoding):
    clean, data = report(CURVE, "--field", "7"), "y² =\r\n x⁵ + 3x⁴;\r\n".encode(encoding)
    path = tmp_path / "curve.txt"
    path.write_bytes(data)
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(data)))
    for source in (["-"], [str(path)], ["--file", str(path)]):
        assert report(*source, "--field", "7") == clean


@pytest.mark.parametrize(
    "argv, cause",
    [
        ([CURVE], "--field"),
        (["--field", "7"], "EQUATION"),
        ([CURVE, "--field", "7", "--file", "latin.txt"], "not allowed"),
        ([CURVE, "--field", "7", "-q"], "unrecognized arguments: -q"),
        ([CURVE, "--field", "6"], "--field: '6' names no field"),
        ([CURVE, "--field", "7", "--code", "-x"], "'-x' is not an integer"),
        ([CURVE, "--field", "7", "--at", "(1, 1)"], "not on the curve"),
        ([CURVE, "--field", "7", "--at", "(1,"], "--at: "),
        ([CURVE, "--field", "7", "--branch", "0"], "--branch needs --at"),
        ([CURVE, "--field", "11", "--at", "0,0"], "2 branches meet at (0 : 0 : 1); choose one with --branch"),
        ([CURVE, "--field", "11", "--at", "0,0", "--branch", "-1"], "from 0 to 1"),
        (["y^2 =\n x^3 +", "--field", "7"], "line 2"),
        (["y^2 - x^2", "--field", "7"], "reducible"),
        (["(x+y+1)^1000000000", "--field", "7"], "over the limit"),
        (["missing.txt", "--field", "7"], "neither an equation nor an existing file"),
        (["--file", "missing.txt", "--field", "7"], "cannot read 'missing.txt'"),
        (["--file", ".", "--field", "7"], "cannot read '.'"),
        (["latin.txt", "--field", "7"], "not valid UTF-8 at byte 2"),
        (["long.txt", "--field", "7"], "too many for an equation"),
    ],
)
def test_bad_input_gets_one_line(capsys, tmp_path, monkeypatch, argv, cause):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(limits, "text_work", 10_000)
    Path("latin.txt").write_bytes(b"y\xb2 = x")
    Path("long.txt").write_text("x + " * 20_000)
    assert main(argv) == 2
    out, err = capsys.readouterr()
    assert out == "" and len(err.splitlines()) == 1 and cause in err


def test_an_interrupt_gives_no_traceback(capsys, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(cli.command, "summary", interrupt)
    assert main([CURVE, "--field", "7"]) == 130
    assert capsys.readouterr().err == "sage_hn: interrupted\n"


def run_module(stdout):
    command = [sys.executable, "-m", "sage_hn", "-", "--field", "7"]
    root = Path(cli.__file__).parents[2]
    return subprocess.run(command, input=CURVE, text=True, stdout=stdout, stderr=subprocess.PIPE, cwd=root, timeout=120)


def test_as_a_process(report):
    result = run_module(subprocess.PIPE)
    assert (result.returncode, result.stdout, result.stderr) == (0, report(CURVE, "--field", "7"), "")


def test_a_closed_pipe_is_silent():
    reader, writer = os.pipe()
    os.close(reader)
    result = run_module(writer)
    os.close(writer)
    assert (result.returncode, result.stderr) == (141, "")


@pytest.mark.parametrize("start", [["-m", "sage_hn"], ["-c", "import _sage_hn_command as c; c.main()"]])
def test_an_interrupt_while_sage_loads_gives_one_line(start):
    command = [sys.executable, "-X", "importtime", *start, "-", "--field", "7"]
    pipes = {"stdin": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(command, text=True, cwd=Path(cli.__file__).parents[2], **pipes) as process:
        next(line for line in process.stderr if "sage.structure" in line)
        process.send_signal(signal.SIGINT)
        assert [line for line in process.stderr if not line.startswith("import time")] == ["sage_hn: interrupted\n"]
    assert process.returncode == 130


def test_version(capsys):
    with pytest.raises(SystemExit, match="0"):
        main(["--version"])
    assert capsys.readouterr().out == f"sage_hn {__version__}\n"
