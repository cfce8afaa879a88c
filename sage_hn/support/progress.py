"""A progress bar that appears only when the work is long and someone is watching."""

import sys
import threading
import time
from typing import Any

DELAY = 2.0
INTERVAL = 0.2
WIDTH = 30


def _watched() -> bool:
    stream = sys.stderr
    in_notebook = type(stream).__module__.startswith("ipykernel")
    return stream is not None and (in_notebook or stream.isatty())


class Progress:
    """A context in which ``update(done)`` draws a bar on standard error, erased at the end."""

    def __init__(self, label: str, total: int) -> None:
        self.label = label
        self.total = max(total, 1)
        self.next_draw = time.monotonic() + DELAY
        self.drawn = 0

    def __enter__(self) -> "Progress":
        return self

    def update(self, done: int) -> None:
        now = time.monotonic()
        if now < self.next_draw:
            return
        self.next_draw = now + INTERVAL
        if _watched() and threading.current_thread() is threading.main_thread():
            share = min(done / self.total, 1.0)
            line = f"{self.label} [{'#' * int(WIDTH * share):<{WIDTH}}] {share:4.0%}"
            self.drawn = len(line)
            print("\r" + line, end="", file=sys.stderr, flush=True)

    def __exit__(self, *exception: Any) -> None:
        if self.drawn:
            print("\r" + " " * self.drawn + "\r", end="", file=sys.stderr, flush=True)
