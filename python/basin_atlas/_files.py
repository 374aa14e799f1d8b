"""The files of a result, in memory or in a folder."""

import os
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from pathlib import Path
from tempfile import TemporaryDirectory

from . import _native
from ._errors import ConfigError

# Each kind of output is marked by the file that is written last.
MARKS = ("index.html", "errors.json", "solve.json", "results.json")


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

    def save(self, folder: str | os.PathLike[str], names: list[str]) -> Path:
        names = sorted(names, key=lambda name: MARKS.index(name) if name in MARKS else -1)
        _native.save(Path(folder), [(name, self.require(name)) for name in names])
        return Path(folder)


class InMemory(Files):
    def __init__(self, contents: Mapping[str, bytes]) -> None:
        self.contents = contents

    @classmethod
    def written_by(cls, write: Callable[[Path], object]) -> "InMemory":
        with TemporaryDirectory(prefix="basin-atlas-", ignore_cleanup_errors=True) as scratch:
            folder = Path(scratch)
            write(folder)
            paths = (path for path in folder.rglob("*") if path.is_file())
            return cls({path.relative_to(folder).as_posix(): path.read_bytes() for path in paths})

    def names(self) -> list[str]:
        return list(self.contents)

    def read(self, name: str) -> bytes | None:
        return self.contents.get(name)

    def within(self, folder: str) -> Files:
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
        paths = [*self.folder.iterdir(), *self.folder.glob("*_files/*/*")]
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
