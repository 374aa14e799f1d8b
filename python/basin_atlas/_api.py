"""The package's public names."""

from ._black_box import BlackBoxResult, BlackBoxRun
from ._callbacks import solver
from ._continuations import Bifurcation, Branch, Continuation
from ._errors import BasinWarning, ConfigError
from ._expression import Expression, exact, pi, where
from ._findings import Attractor, EdgeState, Manifold, Solution, Undecided
from ._labels import Geometry, Wada, statistics
from ._loading import load
from ._renders import Grid, Result, Run
from ._searches import Search
from ._traces import Trace, Traces
from ._verbs import continuation, render, solve, trace

__all__ = [
    "Attractor",
    "BasinWarning",
    "Bifurcation",
    "BlackBoxResult",
    "BlackBoxRun",
    "Branch",
    "ConfigError",
    "Continuation",
    "EdgeState",
    "Expression",
    "Geometry",
    "Grid",
    "Manifold",
    "Result",
    "Run",
    "Search",
    "Solution",
    "Trace",
    "Traces",
    "Undecided",
    "Wada",
    "continuation",
    "exact",
    "load",
    "pi",
    "render",
    "solve",
    "solver",
    "statistics",
    "trace",
    "where",
]
