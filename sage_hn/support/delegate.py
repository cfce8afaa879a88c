"""Calls that need Sage's libraries, made on behalf of a thread that must not touch them.

A child process runs them in its main thread. It ends when its input is closed, so it never outlives its parent.
"""

import os
import pickle
import subprocess
import sys
import weakref
from collections.abc import Callable
from typing import Any

# The protocol takes the standard output before any library can print there.
CHILD = "import os; out = os.dup(1); os.dup2(2, 1); from sage_hn.support.delegate import serve; serve(out)"


def serve(descriptor: int) -> None:
    answer: tuple[Any, Exception | None]
    with open(0, "rb") as calls, open(descriptor, "wb") as answers:
        while calls.peek(1):
            function, arguments = pickle.load(calls)
            try:
                answer = function(*arguments), None
            except Exception as error:
                answer = None, error
            pickle.dump(answer, answers)
            answers.flush()


def _end(child: subprocess.Popen[bytes]) -> None:
    child.kill()
    child.communicate()


class Delegate:
    """The child lives as long as this object. Its arguments and results must pickle without Sage's objects."""

    def __init__(self) -> None:
        path = {"PYTHONPATH": os.pathsep.join(entry or os.getcwd() for entry in sys.path)}
        self._child = subprocess.Popen(
            [sys.executable, "-c", CHILD],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | path,
            start_new_session=True,
        )
        weakref.finalize(self, _end, self._child)

    def call(self, function: Callable[..., Any], *arguments: Any) -> Any:
        assert self._child.stdin and self._child.stdout
        try:
            pickle.dump((function, arguments), self._child.stdin)
            self._child.stdin.flush()
            result, error = pickle.load(self._child.stdout)
        except (EOFError, BrokenPipeError):
            raise RuntimeError(f"a child process ended with status {self._child.wait()}") from None
        if error:
            raise error
        return result
