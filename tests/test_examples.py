"""Run every ``sage:`` example in the docstrings, the README and the manual."""

import doctest
import inspect
import pkgutil
import re
from pathlib import Path

import pytest
import sage.all
from sage.repl.preparse import preparse

import sage_hn

ROOT = Path(__file__).parent.parent
PACKAGE = Path(sage_hn.__file__).parent
FILES = {
    f"{folder.name}/{path.relative_to(folder)}": path
    for folder, pattern in [(PACKAGE, "**/*.py"), (PACKAGE, "**/*.pyx"), (ROOT / "docs", "*.rst")]
    for path in sorted(folder.glob(pattern))
} | {path.name: path for path in ROOT.glob("README.rst")}


def examples(text):
    """Parse the text as doctest does, with Sage's prompts and preparser."""
    text = re.sub(r'(?m)^\s*"""$', "", text)
    text = re.sub(r"(?m)^(\s*)sage: ", r"\1>>> ", text)
    text = re.sub(r"(?m)^(\s*)\.\.\.\.: ", r"\1... ", text)
    found = doctest.DocTestParser().get_examples(text)
    for example in found:
        example.source = preparse(example.source).rstrip() + "\n"
    return found


@pytest.mark.parametrize("name", [name for name, path in FILES.items() if re.search(r"\bsage: ", path.read_text())])
def test_examples(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    path = FILES[name]
    test = doctest.DocTest(examples(path.read_text()), dict(vars(sage.all)), name, str(path), 0, None)
    runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE)
    report = []
    result = runner.run(test, out=report.append)
    assert result.attempted and not result.failed, "".join(report)


def documented_classes():
    text = "".join(page.read_text() for page in sorted((ROOT / "docs" / "reference").glob("*.rst")))
    for path in re.findall(r"autoclass:: ([\w.]+)", text):
        yield pkgutil.resolve_name(path if "." in path else f"sage_hn.{path}")


@pytest.mark.parametrize("kind", list(documented_classes()), ids=lambda kind: kind.__name__)
def test_every_documented_method_is_in_an_example(kind):
    methods = {value.__name__ for value in vars(kind).values() if inspect.isfunction(value) and value.__doc__}
    lines = re.findall(r"(?m)^\s*(?:sage|\.\.\.\.): .*", inspect.getsource(inspect.getmodule(kind)))
    used = set(re.findall(r"\.(\w+)\(", "\n".join(lines)))
    assert not {name for name in methods - used if not name.startswith("_")}
