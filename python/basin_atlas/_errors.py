"""What the package raises and warns of."""

import warnings
from collections.abc import Iterable
from importlib import import_module
from typing import Any


class ConfigError(ValueError):
    """The input is wrong. The message names the cause, and underlines it where there is a text."""

    __module__ = "basin_atlas"


class BasinWarning(UserWarning):
    """Something to know before trusting a result. The result's `warnings` keeps it too."""

    __module__ = "basin_atlas"


def warn(messages: Iterable[str]) -> None:
    """For a public function to call: the warning names the line that called that one."""
    for message in messages:
        warnings.warn(message, BasinWarning, stacklevel=3)


def optional(module: str, purpose: str) -> Any:
    """A module that the package does not require."""
    try:
        return import_module(module)
    except ImportError as error:
        package = module.partition(".")[0]
        raise ImportError(f"{purpose} needs {package}: pip install {package}") from error
