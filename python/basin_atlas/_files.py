"""The files of a result, in memory or in a folder."""

import os
from abc import ABC, abstractmethod
from collections.abc import Mapping
from io import BytesIO
from pathlib import Path
from typing import Any

import numpy as np

from . import _native
from ._errors import ConfigError

# Each kind of output is marked by the file that is written last.
MARKS = ("index.html", "errors.json", "solve.json", "results.json")
# The order of the first arrays of an archive.
ARRAYS = ("label.npy", "evaluations.npy", "iterations.npy")


class Files(ABC):
    """Names are relative, with `/` after a folder."""

    @abstractmethod
    def names(self) -> list[str]: ...

    @abstractmethod
    def read(self, name: str) -> bytes | None: ...

    @abstractmethod
    def within(self, folder: str) -> "Files": ...

    def require(self, name: str) -> bytes:
        content = self.read(name)
        if content is None:
            raise FileNotFoundError(f"the result has no file {name}")
        return content

    def text(self, name: str) -> str:
        return (self.read(name) or b"").decode()

    def array(self, archive: str, name: str) -> Any:
        """`None` if the archive lacks it."""
        with np.load(BytesIO(self.require(archive))) as arrays:
            return arrays.get(name)

    def save(self, folder: str | os.PathLike[str], names: list[str]) -> Path:
        names = sorted(names, key=lambda name: MARKS.index(name) if name in MARKS else -1)
        _native.save(Path(folder), [(name, self.require(name)) for name in names])
        return Path(folder)


class InMemory(Files):
    """An archive may be there as a folder of its arrays, which is packed only when it is read."""

    def __init__(self, contents: Mapping[str, bytes]) -> None:
        self.contents = contents

    def __getstate__(self) -> dict[str, Any]:
        return {"contents": {name: self.read(name) for name in self.names()}}

    def names(self) -> list[str]:
        whole = (name.rpartition("/")[0] if name.endswith(".npy") else name for name in self.contents)
        return list(dict.fromkeys(whole))

    def arrays_of(self, archive: str) -> dict[str, bytes]:
        if not archive.endswith(".npz"):
            return {}
        inside = self.within(archive).contents
        return {name: inside[name] for name in (*ARRAYS, *inside) if name in inside}

    def read(self, name: str) -> bytes | None:
        arrays = self.arrays_of(name)
        return _native.packed(list(arrays.items())) if arrays else self.contents.get(name)

    def array(self, archive: str, name: str) -> Any:
        if not (arrays := self.arrays_of(archive)):
            return super().array(archive, name)
        return np.load(BytesIO(arrays[f"{name}.npy"])) if f"{name}.npy" in arrays else None

    def within(self, folder: str) -> "InMemory":
        inside = (name for name in self.contents if name.startswith(folder + "/"))
        return InMemory({name[len(folder) + 1 :]: self.contents[name] for name in inside})


class InFolder(Files):
    """Files are read when they are needed, so it checks that no later job has replaced them."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder.absolute()
        self.seen = self.version()

    def version(self) -> list[tuple[int, int]]:
        marks = (self.folder / name for name in ("results.json", "index.html"))
        return [(mark.stat().st_ino, mark.stat().st_mtime_ns) for mark in marks if mark.exists()]

    def check(self) -> None:
        if self.version() != self.seen:
            raise OSError(f"{self.folder} has changed since this result was opened; `load` it again")

    def names(self) -> list[str]:
        self.check()
        patterns = ("*", "*_files/*/*", "proved/*", "proved/*_files/*/*")
        paths = [path for pattern in patterns for path in self.folder.glob(pattern)]
        return [path.relative_to(self.folder).as_posix() for path in paths if path.is_file()]

    def place(self, name: str) -> Path:
        """A stored report names files, and may come from anyone."""
        if Path(name).anchor or ".." in Path(name).parts:
            raise ConfigError(f"the result names a file outside its folder: {name}")
        self.check()
        return self.folder / name

    def read(self, name: str) -> bytes | None:
        path = self.place(name)
        return path.read_bytes() if path.is_file() else None

    def within(self, folder: str) -> Files:
        return InFolder(self.place(folder))
