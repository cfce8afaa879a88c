"""The ``sage-hn`` command. It stands outside the package, since importing that takes seconds and may be interrupted."""

import os
import signal
from contextlib import ExitStack
from functools import cache


def _stop(*_: object) -> None:
    # The libraries that are being loaded would swallow an exception, or wrap it in another.
    os.write(2, b"sage_hn: interrupted\n")
    os._exit(130)


@cache
def starting() -> ExitStack:
    """Until the result is closed, an interrupt ends the process with one line."""
    stack = ExitStack()
    signal.signal(signal.SIGINT, _stop)
    try:
        # This import installs Sage's own handler, which the stack will put back.
        from cysignals.pysignals import changesignal

        stack.enter_context(changesignal(signal.SIGINT, _stop))
    except KeyboardInterrupt:
        _stop()
    return stack


def main() -> int:
    with starting():
        from sage_hn import cli
    return cli.main()
