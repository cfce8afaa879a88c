"""The command line: its arguments, its input, and one line for each way to fail."""

import argparse
import json
import os
import re
import sys
from collections.abc import Callable, Iterator, Sequence
from typing import Any, BinaryIO, NoReturn

from sage_hn import __version__, limits
from sage_hn.cli.summary import REQUESTS, summary
from sage_hn.curves.places import Place
from sage_hn.curves.plane_curve import PlaneCurve
from sage_hn.reading.text import parse_field, parse_point

__all__ = ["main"]

#: Put before a value that starts with a minus sign, which argparse would take for an option. No argument holds it.
SHIELD = "\0"
FAILED, BAD_INPUT, INTERRUPTED, PIPE_CLOSED = 1, 2, 130, 141


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise ValueError(f"{message.replace(SHIELD, '')}; see --help")


def _text(value: str) -> str:
    return value.removeprefix(SHIELD)


def _integer(value: str) -> int:
    try:
        return int(_text(value))
    except ValueError:
        raise argparse.ArgumentTypeError(f"{_text(value)[:40]!r} is not an integer") from None


def _arguments(argv: Sequence[str]) -> argparse.Namespace:
    parser = _Parser(
        prog="sage-hn",
        description="Report on a plane curve: singular points, branches, genus, places, a semigroup and a code.",
        epilog='example: sage-hn "y^8 + y = x^10 + x^3" --field 8 --code 51',
    )
    source = parser.add_mutually_exclusive_group(required=True)
    source.add_argument(
        "equation", nargs="?", type=_text, metavar="EQUATION", help="the equation, a file, or - for standard input"
    )
    add = parser.add_argument
    source.add_argument("--file", type=_text, metavar="PATH", help="read the equation from this file")
    add("--field", required=True, type=_text, metavar="Q", help="such as 8, 2^3, GF(8) or QQ; the generator is a")
    add("--at", type=_text, metavar="POINT", help="(x, y) or (x : y : z); by default the first rational place")
    add("--branch", type=_integer, metavar="K", help="which of the branches at POINT, counted from 0")
    add("--code", type=_integer, metavar="M", help="build the one-point code C_M at the place, and decode a word")
    for option, subject in zip(REQUESTS, ["the L-polynomial and class number", "the class group", "the gonality"]):
        add(option, action="append_const", const=option, dest="requests", default=[], help=f"report {subject} too")
    add("--json", action="store_true", help="print the report as one JSON object")
    add("--version", action="version", version=f"sage_hn {__version__}")
    arguments = parser.parse_args([SHIELD + word if re.match(r"-(?!-|h$).", word, re.S) else word for word in argv])
    if arguments.branch is not None and arguments.at is None:
        parser.error("--branch needs --at")
    return arguments


def _read(stream: BinaryIO) -> bytes:
    # A character takes at most four bytes, so the parser would refuse anything longer.
    most = 4 * (limits.text_work + 1)
    if len(data := stream.read(most + 1)) > most:
        raise ValueError(f"the input has over {most} bytes, too many for an equation")
    return data


def _equation(arguments: argparse.Namespace) -> str | bytes:
    text, path = arguments.equation, arguments.file
    try:
        if "-" in (text, path):
            if sys.stdin is None:
                raise ValueError("standard input is closed")
            return _read(sys.stdin.buffer)
        if path is None and (os.path.isdir(text) or not os.path.exists(text)):
            return text
        with open(text if path is None else path, "rb") as file:
            return _read(file)
    except OSError as error:
        raise ValueError(f"cannot read {text or path!r}: {error.strerror}") from None


def _curve(arguments: argparse.Namespace) -> PlaneCurve:
    field = _option("--field", parse_field, arguments.field)
    equation = _equation(arguments)
    try:
        return PlaneCurve(equation, field)
    except ValueError:
        if isinstance(equation, str) and (os.path.isdir(equation) or re.fullmatch(r"[\w ./~-]*\.[a-z]{2,}", equation)):
            raise ValueError(f"{equation!r} is neither an equation nor an existing file") from None
        raise


def _option(name: str, parse: Callable[..., Any], *values: Any) -> Any:
    """Tell in an error which text its position refers to."""
    try:
        return parse(*values)
    except ValueError as error:
        raise ValueError(f"{name}: {error}") from None


def _place(curve: PlaneCurve, at: str, branch: int | None) -> Place:
    dimension = curve._ambient.size - 1 if curve._ambient else 2
    places = curve.places_at(_option("--at", parse_point, at, curve.base_ring(), dimension))
    count, centre = len(places), places[0]._written(False)[0]
    if branch is None and count > 1:
        raise ValueError(f"{count} branches meet at {centre}; choose one with --branch, from 0 to {count - 1}")
    if branch is not None and not 0 <= branch < count:
        known = f"those at {centre} go from 0 to {count - 1}" if count > 1 else f"the only one at {centre} is 0"
        raise ValueError(f"there is no branch {branch}: {known}")
    return places[branch or 0]


def _lines(argv: Sequence[str]) -> Iterator[str]:
    arguments = _arguments(argv)
    curve = _curve(arguments)
    place = None if arguments.at is None else _place(curve, arguments.at, arguments.branch)
    if arguments.requests and not curve.base_ring().is_finite():
        raise ValueError(f"{arguments.requests[0]} needs a finite field")
    report = summary(curve, place, arguments.code, arguments.requests)
    if arguments.json:
        facts = {key: value for item in report if isinstance(item, dict) for key, value in item.items()}
        yield json.dumps(facts, default=int)
    else:
        yield from (item for item in report if isinstance(item, str))


def _fail(message: object, status: int) -> int:
    print("sage_hn:", " ".join(str(message).split()), file=sys.stderr)
    return status


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command line, by default on ``sys.argv``, and return the exit status.

    EXAMPLES::

        sage: from sage_hn.cli import main
        sage: main(["y^2 + y = x^3", "--field", "4", "--code", "4"])
        Plane curve x^3 + y^2 + y = 0 over Finite Field in a of size 2^2, where a^2 + a + 1 = 0
        ...
        Code C_4: length 8, dimension 4
          designed distance 4, order bound 4
          decoding radius 1
          decoding trial: 1 error added, the codeword recovered
        0
    """
    try:
        for line in _lines(sys.argv[1:] if argv is None else argv):
            print(line, flush=True)
    except (ValueError, TypeError, NotImplementedError) as error:
        return _fail(error, BAD_INPUT)
    except MemoryError:
        return _fail("out of memory", FAILED)
    except KeyboardInterrupt:
        return _fail("interrupted", INTERRUPTED)
    except OSError as error:
        # Python flushes standard output again as it exits, and would report that failure too.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if isinstance(error, BrokenPipeError):
            return PIPE_CLOSED
        return _fail(f"cannot write the report: {error.strerror}", FAILED)
    return 0
