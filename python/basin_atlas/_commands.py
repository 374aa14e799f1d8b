"""The `basins` and `render` commands."""

import signal
import sys

from . import _native


def basins() -> int:
    return _run("basins")


def render() -> int:
    return _run("render")


def _run(program: str) -> int:
    # The program handles Ctrl-C itself, but leaves alone a signal that has a handler.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _native.command(program, sys.argv[1:])
