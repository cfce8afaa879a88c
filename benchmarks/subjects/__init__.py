"""The benchmarks of each subject. A module here has a ``TITLE`` and a function ``cases(rows)``.

``rows`` maps names to the rows of the corpus files that were given with ``--corpus``, and is empty without them.
``cases`` yields each ``Case`` and ``Growth``, and must be quick: equations are built in the job's function.

A job's function runs in a fresh process. It puts each stage under ``with timed():``, from ``systems.common``, and
asserts its answer outside it. The first stage starts from the equation. ``note(text)``, after a stage, adds a
figure such as a rate to that stage's row.
"""

from collections.abc import Callable
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Case:
    """``stages`` maps the title of each timed stage to the most units that it may take, or to ``None``."""

    name: str
    function: Callable
    arguments: tuple
    stages: dict
    #: The most bytes that the process may hold.
    memory: int | None = None
    #: Functions of other systems, by their names. They take the same arguments and time the same stages.
    rivals: dict = field(default_factory=dict)
    #: Returns the same job as a ``jobs.Job`` of one stage, whose ``peers`` may be Sage's fields and Singular.
    as_job: Callable | None = None


@dataclass(frozen=True)
class Growth:
    """The last stage of ``function(size)``, whose time and added memory may grow with these exponents."""

    name: str
    title: str
    function: Callable
    sizes: tuple
    most: float
    most_memory: float | None = None


def note(text):
    print("@note", text, flush=True)
