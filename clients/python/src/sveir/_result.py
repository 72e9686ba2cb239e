"""A command's result, whose tables are read as they are asked for."""

from __future__ import annotations

import html
import json
import tempfile
from pathlib import Path
from typing import Any

import pandas

from ._errors import SveirError
from ._process import Finished, execute

DTYPES = {"text": "str", "number": "float64", "integer": "int64", "date": "str"}


class Result:
    """What a command found. Each stored table is an attribute: `summary`, `daily` and so on, as `tables` lists them.

    folder: where the files are.
    text: what the command printed for reading.
    notes: its notes and warnings.
    """

    def __init__(self, folder: Path, finished: Finished | None = None) -> None:
        finished = finished or Finished()
        self.folder = folder.absolute()
        self.text = finished.text
        self.notes = finished.notes
        self._rows = finished.rows
        self._manifest = self._stored_manifest()
        self._columns: pandas.DataFrame | None = None
        self._frames: dict[str, pandas.DataFrame] = {}

    @property
    def summary(self) -> pandas.DataFrame:
        """Each outcome's mean and quantiles, by policy, age group and period."""
        return self.table("summary")

    @property
    def rows(self) -> pandas.DataFrame:
        """What the command prints with --format csv. For run and sweep, that is the summary."""
        if self._rows is not None:
            return pandas.DataFrame(self._rows)
        if self.manifest["command"] not in ("run", "sweep"):
            raise SveirError(f"the rows that {self.manifest['command']} printed are not stored. The tables are {', '.join(self.tables)}.")
        return self.summary

    @property
    def manifest(self) -> dict[str, Any]:
        """What made the result: the command, the seed, the whole scenario and so on."""
        if self._manifest is None:
            raise SveirError(f"the command stored nothing in '{self.folder}'.")
        manifest: dict[str, Any] = json.loads(self._manifest)
        return manifest

    @property
    def tables(self) -> list[str]:
        """The names of the stored tables."""
        return [] if self._manifest is None else list(self._all_columns()["table"].unique())

    @property
    def report(self) -> Path | None:
        """The report's page, if there is one yet."""
        page = self.folder / "report.html"
        self._refuse_if_replaced()
        return page if page.exists() else None

    def table(self, name: str, *, partial: bool = False) -> pandas.DataFrame:
        """A stored table. With `partial`, that of a sweep may lack the parts that are not finished."""
        if partial:
            return self._read(name, "--partial")
        if name not in self._frames:
            self._frames[name] = self._read(name)
        return self._frames[name]

    def __getattr__(self, name: str) -> pandas.DataFrame:
        if name.startswith("_"):
            raise AttributeError(name)
        if name not in self.tables:
            raise AttributeError(f"this result has no table '{name}'. It has: {', '.join(self.tables) or 'none'}.")
        return self.table(name)

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self.tables]

    def __repr__(self) -> str:
        return self.text.rstrip() or f"<sveir result in {self.folder}>"

    def _repr_html_(self) -> str | None:
        if self._stored_manifest() != self._manifest or self.report is None:
            return None
        # A frame keeps the page's styles and the notebook's apart.
        page = html.escape(self.report.read_text(encoding="utf-8"))
        return f'<iframe sandbox title="Report" srcdoc="{page}" style="width: 100%; height: 40em; border: 0; resize: vertical"></iframe>'

    def _stored_manifest(self) -> str | None:
        path = self.folder / "manifest.json"
        return path.read_text(encoding="utf-8") if path.is_file() else None

    def _refuse_if_replaced(self) -> None:
        """A sweep is never replaced, and its manifest changes as it is finished."""
        if self._manifest is None or self.manifest["command"] == "sweep":
            return
        if self._stored_manifest() != self._manifest:
            raise SveirError(f"the result in '{self.folder}' has been replaced or removed since. Give each command an `out` of its own.")

    def _all_columns(self) -> pandas.DataFrame:
        if self._columns is None or self.manifest["command"] == "sweep":
            self._columns = self._export([], dtype=str)
        return self._columns

    def _read(self, name: str, *options: str) -> pandas.DataFrame:
        columns = self._all_columns()
        columns = columns[columns["table"] == name]
        types = dict(zip(columns["column"], columns["type"]))
        dtypes = {column: DTYPES[kind] for column, kind in types.items()}
        missing = {column: ["NaN"] for column, kind in types.items() if kind == "number"}
        frame = self._export([*options, name], dtype=dtypes, na_values=missing, float_precision="round_trip")
        for column, kind in types.items():
            if kind == "date":
                frame[column] = pandas.to_datetime(frame[column])
        return frame

    def _export(self, words: list[str], **reading: Any) -> pandas.DataFrame:
        with tempfile.TemporaryFile() as csv:
            finished = execute(["export", "--verbatim", str(self.folder), *words], quiet=False, output=csv)
            self._refuse_if_replaced()
            finished.succeeded()
            csv.seek(0)
            return pandas.read_csv(csv, keep_default_na=False, encoding="utf-8", **reading)
