"""The Makefile finds the Python of each kind of Sage launcher."""

import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent


def script(path, body):
    path.write_text(f"#!/bin/sh\n{body}\n")
    path.chmod(0o755)
    return path


def make_run(sage):
    return subprocess.run(["make", "--silent", "run", f"SAGE={sage}"], cwd=ROOT, capture_output=True, text=True)


@pytest.mark.parametrize(
    "launcher",
    ['[ "$1" = -python ] && shift && exec {python} "$@"', '[ "$1" = -c ] && echo {python}'],
    ids=["with -python", "without -python"],
)
def test_targets_run_in_the_python_of_the_sage(launcher, tmp_path):
    python = script(tmp_path / "python", 'echo "started $1"')
    result = make_run(script(tmp_path / "sage", launcher.format(python=python)))
    assert result.returncode == 0 and "started tools/environment.py" in result.stdout


def test_missing_sage_is_named(tmp_path):
    result = make_run(tmp_path / "absent")
    assert result.returncode and str(tmp_path / "absent") in result.stderr


def test_no_two_modules_share_a_name():
    paths = (ROOT / "sage_hn").rglob("*")
    names = [path.stem for path in paths if path.suffix in (".py", ".pyx") and path.stem != "__init__"]
    assert sorted(names) == sorted(set(names))
