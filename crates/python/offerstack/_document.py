"""Dicts as TOML, so that the engine checks them as it does a case file. Frames in them become files in memory."""

import datetime
import json
import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Protocol, runtime_checkable

import numpy as np

from ._errors import refusal
from ._frames import is_a, is_frame, to_csv

_HISTORY_REMEDY = "give a frame with a column of times, or offerstack.Prices(values, start)"
_SCENARIOS_REMEDY = "give a frame, or offerstack.Scenarios({name: array})"
_REMEDY_FOR_ARRAYS = {"history": _HISTORY_REMEDY, "file": _SCENARIOS_REMEDY, "fresh_file": _SCENARIOS_REMEDY}


@runtime_checkable
class Saved(Protocol):
    """What stands for a file of its own format."""

    def _file_content(self) -> bytes: ...


@dataclass
class Document:
    """TOML text under a file's name, with the key that each line holds and the files that it names."""

    file: str
    lines: list[str] = field(default_factory=list)
    keys: list[str] = field(default_factory=list)
    contents: dict[str, bytes] = field(default_factory=dict)

    @classmethod
    def of(cls, file: str, table: Mapping[str, Any]) -> "Document":
        document = cls(file)
        # Faults of the whole document are put on its first line, which so belongs to no key.
        document._add("", "")
        document._add_table(table, "", "")
        return document

    @property
    def text(self) -> str:
        return "\n".join(self.lines)

    def _add(self, line: str, place: str) -> None:
        self.lines.append(line)
        self.keys.append(place)

    def _add_table(self, table: Mapping[str, Any], header: str, within: str) -> None:
        """Gives each key a line of its own, plain values first as TOML demands. `None` leaves a key out."""
        inner: list[tuple[str, str, str, Mapping[str, Any]]] = []
        for key, given in table.items():
            place, path = f"{within}{key}", f"{header}{_quoted(str(key))}"
            value = _in_long_form(key, given)
            if isinstance(value, Mapping):
                inner.append((f"[{path}]", path, place, value))
            elif isinstance(value, list | tuple) and value and all(isinstance(item, Mapping) for item in value):
                inner += [(f"[[{path}]]", path, f"{place}[{at}]", item) for at, item in enumerate(value)]
            elif value is not None:
                self._add(f"{_quoted(str(key))} = {self._value(value, key, place)}", place)
        for line, path, place, item in inner:
            self._add(line, place)
            self._add_table(item, f"{path}.", f"{place}.")

    def _value(self, value: Any, key: str, place: str) -> str:
        if isinstance(value, Saved):
            return self._hold(place, value._file_content())
        if is_frame(value) or (key == "history" and _is_history(value)):
            return self._hold(place, to_csv(value))
        if isinstance(value, np.datetime64):
            value = str(value)
        elif isinstance(value, np.generic):
            value = value.item()
        elif hasattr(value, "__array__"):
            value = np.asarray(value)
            if key in _REMEDY_FOR_ARRAYS and value.dtype.kind in "fiu":
                raise refusal("an array alone does not say what its values are", _REMEDY_FOR_ARRAYS[key], place)
            value = value.tolist()
        if isinstance(value, list | tuple | range):
            return f"[{', '.join(self._value(item, key, f'{place}[{at}]') for at, item in enumerate(value))}]"
        return _scalar(value, place)

    def _hold(self, place: str, content: bytes) -> str:
        name = f"<{place}>"
        self.contents[os.path.join(os.path.dirname(self.file), name)] = content
        return _quoted(name)


def _is_history(value: object) -> bool:
    return is_frame(value) or is_a(value, "pandas", "Series")


def _in_long_form(key: str, value: Any) -> Any:
    """A name under these keys is a column of the series' own history, so other data needs a table."""
    if key == "forecast" and _is_history(value):
        return {"history": value}
    if key == "exogenous" and _is_history(value):
        value = [value]
    if key == "exogenous" and isinstance(value, list | tuple) and any(map(_is_history, value)):
        as_table = ({"column": item} if isinstance(item, str) else item for item in value)
        return [{"history": item} if _is_history(item) else item for item in as_table]
    return value


def _scalar(value: object, place: str) -> str:
    match value:
        case bool():
            return str(value).lower()
        case int() | float():
            return repr(value)
        case str() | os.PathLike():
            return _quoted(os.fspath(value))
        case datetime.date():
            return _quoted(value.isoformat())
        case datetime.tzinfo():
            return _quoted(str(value))
    what = "None" if value is None else f"a {type(value).__name__}"
    raise refusal(f"the value cannot be {what}", "give a number, text, a date, a list, a dict or a frame", place)


def _quoted(text: str) -> str:
    # JSON's escapes are TOML's, which escapes one more character.
    return json.dumps(text, ensure_ascii=False).replace("\x7f", "\\u007f")
