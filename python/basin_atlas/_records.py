"""Objects whose attributes are the fields of a JSON report."""

from collections.abc import Callable
from typing import Any, Generic, TypeVar

import numpy as np
from numpy.typing import NDArray

T = TypeVar("T")
Floats = NDArray[np.float64]


class Record:
    """A field that is not declared can still be read as an attribute."""

    def __init__(self, fields: dict[str, Any]) -> None:
        self._fields = fields

    def to_dict(self) -> dict[str, Any]:
        """All its fields, as its JSON file has them."""
        return self._fields

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or name not in self._fields:
            raise AttributeError(f"{type(self).__name__} has no attribute {name!r}")
        return self._fields[name]

    def __dir__(self) -> list[str]:
        return sorted({*super().__dir__(), *self._fields})

    def _shown(self, *names: str) -> str:
        present = (name for name in names if self._fields.get(name) is not None)
        return f"{type(self).__name__}({', '.join(f'{name}={self._fields[name]!r}' for name in present)})"


class Field(Generic[T]):
    """It gives a field its type and its docstring. One that the report leaves out is `None`."""

    def __init__(self, doc: str, convert: Callable[[Any], Any] | None = None) -> None:
        self.__doc__, self.convert = doc, convert

    def __set_name__(self, _: type, name: str) -> None:
        self.name = name

    def __get__(self, record: Record | None, _: type) -> T:
        if record is None:
            return self  # type: ignore[return-value]
        value = record._fields.get(self.name)
        return self.convert(value) if self.convert else value  # type: ignore[return-value]


def floats(value: Any) -> Floats | None:
    return None if value is None else np.array(value, dtype=float)


def each(make: Callable[[Any], Any]) -> Callable[[Any], list[Any]]:
    return lambda items: [make(item) for item in items or []]
