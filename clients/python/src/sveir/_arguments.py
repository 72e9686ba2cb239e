"""Turns keywords into the tool's options."""

from __future__ import annotations

import datetime
import itertools
import json
import numbers
import os
import re
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, TypeAlias

import pandas

from ._errors import InputError

FilePath: TypeAlias = "str | os.PathLike[str]"
Option: TypeAlias = "FilePath | bool | float | datetime.date | pandas.DataFrame | Mapping[str, Any] | Iterable[Any] | None"


class Arguments:
    """Writes values as the tool reads them. Data frames become files in `folder`, with names that start with `prefix`."""

    def __init__(self, folder: Path, prefix: str = "") -> None:
        self.folder = folder
        self.prefix = prefix
        self.saved: list[Path] = []

    def options(self, keywords: Mapping[str, Option]) -> list[str]:
        words = []
        for keyword, value in keywords.items():
            name = keyword.rstrip("_").replace("_", "-")
            if value is not None:
                words += [f"--{name}={text}" for text in self._occurrences(name, _plain(value))]
        return words

    def word(self, name: str, value: Any) -> str:
        """One value: text as it stands, and a list or dictionary in TOML."""
        value = _plain(value)
        if isinstance(value, pandas.DataFrame):
            return str(self._save(name, value))
        return value if isinstance(value, str) else self._toml(name, value)

    def _occurrences(self, name: str, value: Any) -> list[str]:
        if isinstance(value, dict) and name == "data":
            return [str(self._save_all(value))]
        if isinstance(value, dict) and "file" not in value:
            write = self.word if name == "set" else self._levels
            return [f"{key}={write(key, item)}" for key, item in value.items()]
        if isinstance(value, list) and not value:
            raise InputError(f"{name}: the list is empty. For the tool's default, leave it out.")
        items = value if isinstance(value, list) else [value]
        return [self.word(name, item) for item in items]

    def _levels(self, name: str, value: Any) -> str:
        levels = _plain(value.tolist() if isinstance(value, pandas.Series) else value)
        if not isinstance(levels, list):
            return self.word(name, levels)
        return ",".join(self.word(name, level) for level in levels)

    def _toml(self, name: str, value: Any) -> str:
        value = _plain(value)
        if isinstance(value, (str, pandas.DataFrame)):
            return json.dumps(self.word(name, value), ensure_ascii=False)
        if isinstance(value, bool):
            return str(value).lower()
        if isinstance(value, (int, float, datetime.date)):
            return str(value)
        if isinstance(value, list):
            return "[" + ", ".join(self._toml(name, item) for item in value) + "]"
        if isinstance(value, dict):
            pairs = [f"{self._toml(name, str(_plain(key)))} = {self._toml(name, item)}" for key, item in value.items()]
            return "{ " + ", ".join(pairs) + " }"
        raise InputError(f"{name}: expected text, a number, a date, a list, a dictionary or a data frame, but found {value!r}.")

    def _save(self, name: str, frame: pandas.DataFrame) -> Path:
        stem = self.prefix + re.sub(r"[^\w-]", "-", name)
        endings = itertools.chain([""], (f"-{number}" for number in itertools.count(2)))
        paths = (self.folder / f"{stem}{ending}.csv" for ending in endings)
        path = next(path for path in paths if not path.exists())
        self._write(frame, path)
        return path

    def _save_all(self, frames: dict[str, Any]) -> Path:
        folder = self.folder / "data"
        for name, given in frames.items():
            frame = _plain(given)
            if not isinstance(frame, pandas.DataFrame) or Path(name).name != name:
                raise InputError(f"data: expected a file's name and a data frame, but found {name!r} and a {type(given).__name__}.")
            self._write(frame, folder / name)
        return folder

    def _write(self, frame: pandas.DataFrame, path: Path) -> None:
        frame = _with_weeks_dated(frame)
        if isinstance(frame.index, pandas.DatetimeIndex) and frame.index.name is None:
            frame = frame.rename_axis("date")
        if _is_matrix_by_age(frame):
            frame = frame.rename_axis("age")
        if frame.columns.name is not None and _is_square(frame):
            frame = frame.rename_axis(f"{frame.index.name or 'label'} \\ {frame.columns.name}")

        # An index that only numbers the rows would be read as ages or days.
        has_labels = any(frame.index.names) or not pandas.api.types.is_integer_dtype(frame.index)
        path.parent.mkdir(parents=True, exist_ok=True)

        # A row of blanks would be taken for an empty line.
        missing = "NA" if frame.isna().all(axis="columns").any() else ""
        frame.to_csv(path, index=has_labels, na_rep=missing, mode="x", encoding="utf-8", lineterminator="\n")
        self.saved.append(path)


def _is_square(frame: pandas.DataFrame) -> bool:
    """Whether its rows and columns have the same labels, in any order."""
    return sorted(map(str, frame.index)) == sorted(map(str, frame.columns))


def _is_matrix_by_age(frame: pandas.DataFrame) -> bool:
    """Whether unnamed whole numbers label its rows as they do its columns, and do more than count them."""
    only_count = list(frame.index) == list(frame.columns) == list(range(len(frame)))
    return frame.index.name is None and pandas.api.types.is_integer_dtype(frame.index) and _is_square(frame) and not only_count


def _with_weeks_dated(frame: pandas.DataFrame) -> pandas.DataFrame:
    """pandas writes a week as two dates, which the tool does not read. It becomes its first day."""

    def is_weekly(values: Any) -> bool:
        return isinstance(values.dtype, pandas.PeriodDtype) and str(values.dtype).startswith("period[W")

    if is_weekly(frame.index):
        frame = frame.set_axis(frame.index.start_time, axis="index")
    weekly = [name for name, column in frame.items() if is_weekly(column)]
    if weekly:
        frame = frame.copy()
        for name in weekly:
            frame[name] = frame[name].dt.start_time
    return frame


def _plain(value: Any) -> Any:
    """As one of Python's own types, or a data frame."""
    if isinstance(value, pandas.Series):
        return value.to_frame("value" if value.name is None else value.name)
    if isinstance(value, (str, bool, pandas.DataFrame)):
        return value
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, datetime.datetime):
        return value.date()
    if isinstance(value, Mapping):
        return dict(value)
    kind = getattr(getattr(value, "dtype", None), "kind", None)
    if kind in ("i", "u", "f") and hasattr(value, "tolist"):
        return value.tolist()
    if isinstance(value, Iterable):
        return list(value)
    if isinstance(value, numbers.Real) and kind != "m":
        return int(value) if isinstance(value, numbers.Integral) else float(value)
    if kind == "M":
        return pandas.Timestamp(value).date()
    return bool(value) if kind == "b" else value
