"""Calls a Python function once, on expressions, to learn its formulas."""

import inspect
import re
from collections.abc import Callable
from typing import Any

import numpy as np

from ._arrays import array_of, packed, unpacked
from ._errors import ConfigError
from ._expression import BRANCHING, Expression, call, lift, refusals, symbol
from ._formulas import Formulas
from ._numbers import is_number
from ._symbolic import Converter, is_symbolic, name_of
from ._witness import Caller, Sources

Table = dict[str, Any]

MOST_VARIABLES = 1000
BLACK_BOX = (
    "or: `render(…, black_box=True)` only calls a problem, and `solver` a method; nothing is then proved"
)

# What a step may ask of the problem, with the order of the derivative that it gets.
EVALUATIONS = {"f": 0, "F": 0, "df": 1, "dF": 1, "J": 1, "gradient": 0, "objective": -1}


def is_function(value: object) -> bool:
    return callable(value) and not is_symbolic(value)


def listed(value: Any) -> list[Any]:
    if isinstance(value, np.ndarray):
        return list(value.flat)
    is_matrix = is_symbolic(value) and (value.is_Matrix or type(value).__name__ == "Tuple")
    return list(value) if is_matrix or isinstance(value, list | tuple) else [value]


def _arguments(function: Callable[..., Any]) -> list[inspect.Parameter]:
    if isinstance(function, np.ufunc | np.poly1d | np.polynomial.Polynomial):
        return [inspect.Parameter("z", inspect.Parameter.POSITIONAL_ONLY)]
    try:
        arguments = inspect.signature(function).parameters.values()
    except (TypeError, ValueError) as error:
        raise ConfigError(
            f"{function!r} cannot be traced\nhelp: call it from a function of your own"
        ) from error
    return [one for one in arguments if one.kind not in (one.VAR_POSITIONAL, one.VAR_KEYWORD)]


def _call(function: Callable[..., Any], values: Table, advice: str) -> Any:
    """An error names the line of the user's code that led to it."""
    by_place = [one for one in _arguments(function) if one.kind == one.POSITIONAL_ONLY]
    places = [values.pop(one.name, one.default) for one in by_place]
    caught: list[str] = []
    refusals.set(caught)
    try:
        result = function(*places, **values)
        if BRANCHING in caught:
            raise ConfigError(BRANCHING)
        return result
    except Exception as error:
        own = next((one for one in (error, error.__cause__) if isinstance(one, ConfigError)), None)
        message = str(own) if own else f"the function cannot be traced: {error!r}\nhelp: {advice}"
        cause, _, rest = message.partition("\n")
        raise ConfigError("\n".join(filter(None, [cause, _underlined(error), rest, BLACK_BOX]))) from error


def _underlined(error: Exception) -> str:
    assert error.__traceback__
    for frame in reversed(inspect.getinnerframes(error.__traceback__)):
        if frame.frame.f_globals.get("__name__", "").partition(".")[0] not in ("basin_atlas", "numpy"):
            place = f" --> {frame.filename}:{frame.lineno}"
            line = "".join(frame.code_context or []).strip()
            return f"{place}\n  | {line}\n  | {'^' * len(line)}" if line else place
    return ""


def _adopt_defaults(arguments: list[inspect.Parameter], table: Table) -> Table:
    """An argument with a number for its default is a parameter. Returns all the table's parameters."""
    stated = table.get("parameters") or {}
    if not isinstance(stated, dict):
        raise ConfigError("`parameters` must be a dict of names and values")
    parameters = {one.name: one.default for one in arguments if is_number(one.default)}
    parameters = {name: value for name, value in parameters.items() if not isinstance(value, bool)}
    parameters |= {name_of(name): value for name, value in stated.items()}
    if parameters:
        table["parameters"] = parameters
    return parameters


def _variables(stated: Any, free: list[str], parameters: Table) -> list[str]:
    """Their names, from a list of them, from a vector such as `u[1..N]`, or from its length alone."""
    if isinstance(stated, int | np.integer) and not isinstance(stated, bool):
        stated = f"{next((name for name in free if name != 't'), 'x')}[0..{stated - 1}]"
    vector = re.fullmatch(r"(\w+)\[(\d+) *\.\. *(\w+)\]", stated) if isinstance(stated, str) else None
    last = str(parameters.get(vector[3], vector[3])) if vector else ""
    if not vector or not last.isdecimal():
        return [name_of(one) for one in listed(stated)]
    if int(last) - int(vector[2]) >= MOST_VARIABLES:
        raise ConfigError(f"there may be at most {MOST_VARIABLES} variables")
    return [f"{vector[1]}{index}" for index in range(int(vector[2]), int(last) + 1)]


def _caller(function: Callable[..., Any], problem: Table, is_equation: bool) -> Caller:
    arguments = _arguments(function)
    parameters = _adopt_defaults(arguments, problem)
    free = [one.name for one in arguments if one.name not in parameters and one.default is one.empty]
    if variables := _variables(problem.get("variables", []), free, parameters):
        problem["variables"] = variables
    # These are the signatures of `solve_ivp` and `odeint`.
    if is_equation and len(free) == 2 and "t" in free and variables and "t" not in variables:
        problem.setdefault("kind", "flow")
    is_flow = "section" in problem or str(problem.get("kind")).lower() == "flow"
    has_time = "t" in free and is_flow and "t" not in variables
    free = [name for name in free if not (has_time and name == "t")]
    if not free:
        raise ConfigError("the function needs an argument without a default, for its variable")
    if not variables:
        problem["variables"] = variables = free

    named = [one.name for one in arguments if one.name in parameters] + ["t"] * has_time
    # For each argument, the name of its value, or those of a vector's entries.
    meanings: dict[str, str | list[str]] = {name: name for name in named}
    # `def rates(t, y)` takes all the variables, though one of them may be called y.
    takes_a_vector = is_equation and len(free) == 1 < len(variables)
    if set(free) <= set(variables) and not takes_a_vector:
        meanings |= {name: name for name in free}
    elif len(free) == len(variables):
        meanings |= dict(zip(free, variables, strict=True))
    elif len(free) == 1:
        meanings[free[0]] = variables
    else:
        raise ConfigError(
            f"the function takes {', '.join(free)}, and the variables are {', '.join(variables)}"
        )

    def call_with(value_of: Callable[[str], Any]) -> list[Any]:
        vector = array_of if value_of is symbol else np.array
        values = {
            argument: value_of(name) if isinstance(name, str) else vector([*map(value_of, name)])
            for argument, name in meanings.items()
        }
        advice = "each argument is one number; to get them as one vector, name them in `variables`"
        outputs = listed(_call(function, values, advice))
        if any(output is None for output in outputs):
            raise ConfigError("the function returns nothing")
        return outputs

    return call_with


def trace_problem(problem: Table, sources: Sources) -> Table:
    """The problem with text in place of its functions and its SymPy expressions.

    It adds where its equations came from to `sources`.
    """
    problem = dict(problem)
    stated = problem.get("where")
    formulas, convert = Formulas("part", stated if isinstance(stated, dict) else ()), Converter()

    def only(value: Any, takes_vectors: bool, sources: Sources) -> Any:
        items: list[Any] = []
        for item in listed(value):
            caller = _caller(item, problem, takes_vectors) if is_function(item) else None
            if caller:
                traced = [lift(output) for output in caller(symbol)]
            else:
                traced = [convert.formula(item) if is_symbolic(item) else item]
            items += traced
            sources.append((caller, len(traced)))
        written = iter(formulas.write([item for item in items if isinstance(item, Expression)]))
        texts = [next(written) if isinstance(item, Expression) else item for item in items]
        return texts[0] if len(texts) == 1 else texts

    for key in ("equation", "equations", "function", "functions", "exits", "observables", "integral"):
        own = [] if key in ("exits", "observables", "integral") else sources
        if isinstance(problem.get(key), dict):
            problem[key] = {name: only(value, False, own) for name, value in problem[key].items()}
        elif key in problem and own is sources:
            problem[key] = only(problem[key], True, own)
    if formulas.parts and (stated is None or isinstance(stated, dict)):
        problem["where"] = (stated or {}) | formulas.parts
    elif formulas.parts:
        problem["where"] = listed(stated) + [f"{name} = {text}" for name, text in formulas.parts.items()]
    return problem


def trace_method(method: Table, dimension: Callable[[], int | None]) -> Table:
    """The method with text in place of its step. `dimension` is `None` for one real or complex variable."""
    method, step = dict(method), method["formula"]
    if is_symbolic(step):
        result = Converter()(step)
    else:
        arguments, n = _arguments(step), dimension()
        if not arguments:
            raise ConfigError("a step needs the iterate as its first argument")
        parameters = _adopt_defaults(arguments[1:], method)
        values = {arguments[0].name: unpacked(symbol("x" if n else "z"), (n,) if n else ())}
        for one in arguments[1:]:
            if one.name in parameters:
                values[one.name] = symbol(one.name)
            elif one.default is one.empty:
                values[one.name] = _step_argument(one.name, arguments[0].name, n)
        advice = "a step takes the iterate, and then any of `f`, `df`, `d2f` and its parameters by name"
        value = _call(step, values, advice)
        if value is None or np.shape(value) != ((n,) if n else ()):
            raise ConfigError("a step must return the next iterate, in the shape of its first argument")
        result = packed(value)
    formulas = Formulas("step")
    [last] = formulas.write([result])
    method["formula"] = [*(f"{name} = {text}" for name, text in formulas.parts.items()), last]
    name = getattr(step, "__name__", "")
    return {"name": name if name.isidentifier() else "step"} | method


def _step_argument(name: str, iterate: str, n: int | None) -> Any:
    if earlier := re.fullmatch(re.escape(iterate) + r"(_prev\d*)", name):
        return unpacked(symbol(("x" if n else "z") + earlier[1]), (n,) if n else ())
    higher = re.fullmatch(r"d(\d+)[fF]", name)
    if name not in EVALUATIONS and not higher:
        # A parameter of the problem, or `degree`.
        return symbol(name)
    order = int(higher[1]) if higher else EVALUATIONS[name]

    def entries(derivative: Expression, order: int) -> Any:
        if not n or order <= 1:
            return unpacked(derivative, (n,) * (order + 1) if n else ())
        slices = [entries(derivative * packed(direction), order - 1) for direction in np.eye(n)]
        return np.stack(slices, axis=-1)

    return lambda point: entries(call(name.replace("dF", "df"), packed(point)), order)
