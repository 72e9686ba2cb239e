"""A function for each of the tool's commands."""

from __future__ import annotations

import atexit
import builtins
import contextlib
import functools
import json
import os
import tempfile
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, Literal

import pandas

from ._arguments import Arguments, FilePath, Option
from ._errors import InputError
from ._process import Finished, execute
from ._result import Result


def run(scenario: FilePath, *, out: FilePath | None = None, quiet: bool = False, **options: Option) -> Result:
    """Compare a scenario's policies: run("greece", replicates=50, set={"rt": 1.2}).summary

    The scenario is a built-in's name, a .toml file or a result's manifest.json. Each other keyword is the tool's option of that name; see
    help(sveir). The result is stored in the folder `out`, or else in a temporary one that lasts as long as this process.
    """
    return _analyse("run", scenario, out, quiet, options)


def sweep(scenario: FilePath, *, out: FilePath | None = None, quiet: bool = False, **options: Option) -> Result:
    """Compare the policies over many parameter values: sweep("greece", vary={"rt": "1.1:1.5:5", "waning": ["baseline", "worst"]})

    With `out`, the same call resumes a sweep that was stopped. The arguments are as for run.
    """
    shared = [name for name in ("slurm", "shard", "check") if options.get(name)]
    if shared and out is None:
        raise InputError(f"{shared[0]}: this needs `out`, the folder of the sweep.")
    return _analyse("sweep", scenario, out, quiet, options)


def sensitivity(scenario: FilePath, *, out: FilePath | None = None, quiet: bool = False, **options: Option) -> Result:
    """Find which parameters matter: sensitivity("greece", vary={"rt": "1:1.4", "full_efficacy": "0.8:1"}, outcome="deaths").rows

    The arguments are as for run.
    """
    return _analyse("sensitivity", scenario, out, quiet, options)


def optimize(scenario: FilePath, *, out: FilePath | None = None, quiet: bool = False, **options: Option) -> Result:
    """Search for the best policy: optimize("greece-revised", vary={"delayed_share": "0:1"}, minimize="deaths").rows

    The arguments are as for run.
    """
    return _analyse("optimize", scenario, out, quiet, options)


def allocate(scenario: FilePath, *, out: FilePath | None = None, quiet: bool = False, **options: Option) -> Result:
    """Find the ages to vaccinate, and divide a dose budget: allocate("greece", doses=8e6).choices

    The arguments are as for run.
    """
    return _analyse("allocate", scenario, out, quiet, options)


def calibrate(scenario: FilePath, *, out: FilePath | None = None, quiet: bool = False, **options: Option) -> Result:
    """Fit parameters to observed values: calibrate("greece", observed=frame, outcome="deaths", vary={"rt": "0.8:2"}).parameters

    The arguments are as for run. The fitted scenario is `result.folder / "fitted.toml"`.
    """
    return _analyse("calibrate", scenario, out, quiet, options)


def check(scenario: FilePath, *, quiet: bool = False, **options: Option) -> str:
    """Refuse a scenario as run would, or give what was understood of it."""
    with _arguments() as arguments:
        return execute(["check", os.fspath(scenario), *arguments.options(options)], quiet).succeeded().text


def init(scenario: str | None = None, *, out: FilePath = ".", quiet: bool = False, **options: Option) -> builtins.list[Path]:
    """Write a scenario to edit, and give the files written: init("greece"), or init(population=frame, out="kenya.toml")

    The scenario refers to its tables, so data frames are saved beside it.
    """
    target = Path(out)
    names_file = target.suffix.lower() == ".toml"
    arguments = Arguments(target.parent, f"{target.stem}-") if names_file else Arguments(target)
    built_in = [] if scenario is None else [scenario]
    try:
        written = execute(["init", *built_in, *arguments.options({"out": out, **options})], quiet).succeeded().text
    except BaseException:
        for path in arguments.saved:
            path.unlink()
        raise
    return [*map(Path, written.splitlines()), *arguments.saved]


def inspect(
    kind: Literal["population", "contacts", "supply", "series"], table: FilePath | pandas.DataFrame, *, quiet: bool = False,
    **options: Option,
) -> pandas.DataFrame:
    """Give a file or a data frame as a scenario would read it: inspect("population", "pop.csv", select="Kenya")"""
    with _arguments() as arguments:
        words = ["inspect", kind, arguments.word(kind, table), "--format=json", *arguments.options(options)]
        frame = _printed_rows(execute(words, quiet))
    if "date" in frame:
        frame["date"] = pandas.to_datetime(frame["date"])
    return frame


def list() -> pandas.DataFrame:
    """The built-in scenarios."""
    return _printed_rows(execute(["list", "--format=json"], quiet=False))


def devices(*, quiet: bool = False) -> pandas.DataFrame:
    """Test each device against the CPU, and give what is usable."""
    return _printed_rows(execute(["devices", "--format=json"], quiet))


def bench(*, quiet: bool = False, **options: Option) -> dict[str, Any]:
    """Time one job on each back end, and check that they agree."""
    with _arguments() as arguments:
        figures: dict[str, Any] = json.loads(execute(["bench", "--format=json", *arguments.options(options)], quiet).succeeded().text)
    return figures


def report(folder: FilePath, *, quiet: bool = False) -> Result:
    """Rebuild a stored result's report."""
    execute(["report", os.fspath(folder)], quiet).succeeded()
    return Result(Path(folder))


def read(folder: FilePath) -> Result:
    """Open a stored result, whether Python, R or the command line made it."""
    result = Result(Path(folder))
    result._all_columns()
    return result


def export(folder: FilePath, table: str, *, partial: bool = False) -> pandas.DataFrame:
    """One table of a stored result. With `partial`, that of a sweep may lack the parts that are not finished."""
    return read(folder).table(table, partial=partial)


def _analyse(command: str, scenario: FilePath, out: FilePath | None, quiet: bool, options: Mapping[str, Option]) -> Result:
    # A folder for each call, since tables are read later and the tool's default folder would be replaced meanwhile.
    folder = tempfile.mkdtemp(prefix=f"{command}-", dir=_session_folder()) if out is None else out
    manifest = Path(folder, "manifest.json")
    before = _written_at(manifest)
    with _arguments() as arguments:
        finished = execute([command, os.fspath(scenario), *arguments.options({"out": folder, **options})], quiet)
    if finished.status == 0 and finished.has_started:
        return Result(Path(folder), finished)
    failure = finished.failure()
    if _written_at(manifest) != before:
        failure.result = Result(Path(folder), finished)
    raise failure


def _written_at(path: Path) -> int | None:
    return path.stat().st_mtime_ns if path.is_file() else None


def _printed_rows(finished: Finished) -> pandas.DataFrame:
    return pandas.DataFrame(json.loads(finished.succeeded().text))


@functools.cache
def _session_folder() -> str:
    folder = tempfile.TemporaryDirectory(prefix="sveir-")
    atexit.register(folder.cleanup)
    return folder.name


@contextlib.contextmanager
def _arguments() -> Iterator[Arguments]:
    """A result holds its inputs, so their files are needed only while the tool runs."""
    with tempfile.TemporaryDirectory(prefix="sveir-") as folder:
        yield Arguments(Path(folder))
