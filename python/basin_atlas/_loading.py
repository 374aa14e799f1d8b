"""Opens stored output."""

import json
import os
from pathlib import Path

from . import _native
from ._continuations import Continuation
from ._errors import ConfigError
from ._files import InFolder, InMemory
from ._renders import Result
from ._searches import Search
from ._settings import settings
from ._traces import Traces

NEWEST_FORMAT = 1
# The first of these that a folder has says what it is. Several problems have only their table at the top.
KINDS: dict[str, type[Result | Search | Traces | Continuation]] = {
    "results.json": Result,
    "stats.csv": Result,
    "solve.json": Search,
    "errors.json": Traces,
    "continuation.json": Continuation,
}


def load(path: str | os.PathLike[str]) -> Result | Search | Traces | Continuation:
    """Opens what any release of the package or of the command line has stored.

    Args:
        path: The folder of a render, a search, a trace or a continuation, or that of a render's shards.
            If a folder has several of these, give the path of the JSON file that is meant.

    Raises:
        ConfigError: If there is no such output, or it is damaged.
    """
    path = Path(path)
    folder, names = (path.parent, [path.name]) if path.name in KINDS else (path, list(KINDS))
    name = next((name for name in names if (folder / name).is_file()), None)
    if name is None and any(path.glob("*.shard")):
        with settings(None, "auto", None) as how:
            return Result(InMemory(_native.merge(path, how)))
    if name is None:
        raise ConfigError(f"{path} has no results.json, solve.json, errors.json, continuation.json or shards")
    try:
        if name.endswith(".json") and json.loads((folder / name).read_bytes())["format"] > NEWEST_FORMAT:
            raise ValueError("it is from a later release")
        return KINDS[name](InFolder(folder))
    except (ValueError, LookupError, TypeError, OSError) as error:
        raise ConfigError(f"cannot read {folder / name}: {error}") from error
