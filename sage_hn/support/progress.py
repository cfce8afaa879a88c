"""A progress bar that appears only when the work is long and someone is watching."""

import shutil
import sys
import threading
import time
import warnings
from importlib.util import find_spec
from typing import Any

DELAY = 2.0
INTERVAL = 0.2
#: The units of work mean nothing to a user, so no count or rate is shown.
FORMAT = "{l_bar}{bar}| {remaining} left"


def _in_notebook() -> bool:
    return type(sys.stderr).__module__.startswith("ipykernel")


def _watched() -> bool:
    is_main = threading.current_thread() is threading.main_thread()
    return is_main and sys.stderr is not None and (_in_notebook() or sys.stderr.isatty())


def _new_bar(label: str, total: int, done: int) -> Any:
    """tqdm is loaded only now, so that short work never pays for it."""
    with warnings.catch_warnings():
        # Without ipywidgets it warns, and draws text.
        warnings.simplefilter("ignore")
        from tqdm.auto import tqdm

    class Bar(tqdm):
        # Its monitor is a thread that would outlive the work, and could be handed an interrupt.
        monitor_interval = 0

    Bar.set_lock(threading.RLock())
    # A terminal may report no size, and tqdm would then draw nothing.
    size = {} if _in_notebook() else {"ncols": min(shutil.get_terminal_size().columns or 80, 80) - 1, "nrows": 20}
    return Bar(desc=label, total=total, initial=done, leave=False, bar_format=FORMAT, mininterval=0, miniters=0, **size)


class Progress:
    """A context in which ``update(done)`` draws a bar with the time left, erased at the end."""

    def __init__(self, label: str, total: int) -> None:
        self.label = label
        self.total = max(total, 1)
        self.next_draw = time.monotonic() + DELAY
        self.bar: Any = None

    def __enter__(self) -> "Progress":
        return self

    def update(self, done: int) -> None:
        now = time.monotonic()
        if now < self.next_draw:
            return
        self.next_draw = now + INTERVAL
        # An installation made without its dependencies loses the bar, not the work.
        if not _watched() or not find_spec("tqdm"):
            return
        done = int(min(done, self.total))
        if self.bar is None:
            self.bar = _new_bar(self.label, int(self.total), done)
        else:
            self.bar.update(done - self.bar.n)

    def __exit__(self, *exception: Any) -> None:
        if self.bar is not None:
            # A notebook would keep, in red, the widget of a bar that is not full.
            self.bar.n = self.bar.total
            self.bar.close()
