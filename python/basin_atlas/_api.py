"""The package's public names."""

from ._errors import BasinWarning, ConfigError
from ._expression import Expression, exact, pi, where
from ._findings import Attractor, Solution, Undecided
from ._labels import Geometry, Wada, statistics
from ._loading import load
from ._renders import Grid, Result, Run
from ._searches import Search
from ._traces import Trace, Traces
from ._verbs import render, solve, trace

__all__ = [
    "Attractor",
    "BasinWarning",
    "ConfigError",
    "Expression",
    "Geometry",
    "Grid",
    "Result",
    "Run",
    "Search",
    "Solution",
    "Trace",
    "Traces",
    "Undecided",
    "Wada",
    "exact",
    "load",
    "pi",
    "render",
    "solve",
    "statistics",
    "trace",
    "where",
]
