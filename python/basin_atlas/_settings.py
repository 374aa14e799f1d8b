"""How work is run and shown. None of it changes a result."""

import shutil
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from numbers import Integral

from ._errors import ConfigError

Listener = Callable[[float, str], object]
Progress = bool | Listener | None

MOST_THREADS = 1024
# Quick work shows no bar, and a notebook is not flooded with updates.
SECONDS_BEFORE_THE_BAR = 0.5
SECONDS_BETWEEN_UPDATES = 0.2
CELLS = 24


@dataclass(frozen=True)
class Settings:
    threads: int
    backend: str
    progress: Listener | None


class Bar:
    """One line on stderr, which terminals and notebooks both redraw after a carriage return."""

    def __init__(self) -> None:
        self.began = time.monotonic()
        self.due = SECONDS_BEFORE_THE_BAR
        self.width = 0

    def __call__(self, share: float, activity: str) -> None:
        seconds = time.monotonic() - self.began
        if seconds < self.due:
            return
        self.due = seconds + SECONDS_BETWEEN_UPDATES
        cells = ("#" * int(CELLS * share)).ljust(CELLS, "-")
        activity = "".join(filter(str.isprintable, activity))
        line = f"[{cells}] {int(100 * share):3}% {seconds:4.0f} s  {activity}"
        self.draw(line[: shutil.get_terminal_size().columns - 1])

    def draw(self, line: str) -> None:
        print("\r" + line.ljust(self.width), end="", file=sys.stderr, flush=True)
        self.width = len(line)

    def clear(self) -> None:
        if self.width:
            self.draw("")
            self.draw("")


@contextmanager
def settings(threads: int | None, backend: str, progress: Progress) -> Iterator[Settings]:
    if threads is not None and not (isinstance(threads, Integral) and 1 <= threads <= MOST_THREADS):
        raise ConfigError(f"`threads` must be a whole number from 1 to {MOST_THREADS}")
    if progress is None:
        progress = sys.stderr is not None and (sys.stderr.isatty() or "ipykernel" in sys.modules)
    bar = Bar()
    try:
        yield Settings(
            threads or 0, str(backend), progress if callable(progress) else bar if progress else None
        )
    finally:
        bar.clear()
