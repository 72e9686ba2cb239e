"""Finds the tool, starts it with no shell, and follows its events."""

from __future__ import annotations

import contextlib
import json
import os
import queue
import shutil
import subprocess
import sys
import tempfile
import threading
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO, Any

from ._errors import InputError, SveirError

BAD_INPUT = 2
EVENTS_FORMAT = 1


def tool() -> Path:
    """The program that this package starts: its own copy, or else the one that SVEIR names, or else sveir on the PATH."""
    own = Path(__file__).with_name("standalone") / ("sveir.exe" if os.name == "nt" else "sveir")
    if own.exists():
        return own
    named = os.environ.get("SVEIR")
    found = shutil.which(named or "sveir")
    if found is None and named:
        raise SveirError(f"SVEIR is '{named}', which is not a program. Give the path of sveir, or of sveir.exe on Windows.")
    if found is None:
        raise SveirError("the sveir tool was not found. Install the wheel for this platform, set SVEIR, or put sveir on the PATH.")
    if Path(found).suffix.lower() in (".bat", ".cmd"):
        raise SveirError(f"'{found}' is a script, whose arguments a shell would read. Set SVEIR to the path of sveir.exe.")
    return Path(found)


@dataclass
class Finished:
    """What a command wrote, and how it ended."""

    status: int = 0
    text: str = ""
    has_started: bool = False
    notes: list[str] = field(default_factory=list)
    errors: list[str] = field(default_factory=list)
    rows: list[dict[str, Any]] | None = None

    def failure(self) -> SveirError:
        if not self.has_started:
            said = "\n".join(self.notes)
            return SveirError(f"'{tool()}' did not start, or is older than this package. It ended with status {self.status}.\n{said}")
        # A job that ran but found no answer says why in its first paragraph.
        reason = "\n".join(self.errors) or self.text.split("\n\n")[0] or "\n".join(self.notes)
        message = reason or f"sveir ended with status {self.status}."
        return InputError(message) if self.status == BAD_INPUT else SveirError(message)

    def succeeded(self) -> Finished:
        if self.status != 0 or not self.has_started:
            raise self.failure()
        return self


def execute(words: list[str], quiet: bool, output: IO[bytes] | None = None) -> Finished:
    """Runs a command to its end. What it prints goes to `output`, or else becomes the text."""
    if output is None:
        with tempfile.TemporaryFile() as printed:
            finished = execute(words, quiet, printed)
            printed.seek(0)
            finished.text = printed.read().decode("utf-8").replace("\r\n", "\n")
            return finished

    finished = Finished()
    # On Windows, a program with no console would otherwise open a window for the tool.
    flags = getattr(subprocess, "CREATE_NO_WINDOW", 0)
    command = [str(tool()), "--events", *words]
    process = subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=output, stderr=subprocess.PIPE, creationflags=flags)
    assert process.stderr is not None
    display = _Display(quiet)
    try:
        for line in _interruptible(process.stderr):
            _follow(_event_in(line), finished, display)
        finished.status = process.wait()
    finally:
        # The tool's files are safe whenever it is killed.
        process.kill()
        process.wait()
        display.progress("")
    return finished


def _interruptible(stream: IO[bytes]) -> Iterator[bytes]:
    """A stream's lines. On Windows, Ctrl-C does not interrupt a read, so another thread does the reading."""
    lines: queue.SimpleQueue[bytes | None] = queue.SimpleQueue()

    def read() -> None:
        with stream:
            for line in stream:
                lines.put(line)
        lines.put(None)

    threading.Thread(target=read, daemon=True).start()
    while True:
        with contextlib.suppress(queue.Empty):
            line = lines.get(timeout=0.1)
            if line is None:
                return
            yield line


def _event_in(line: bytes) -> dict[str, Any]:
    """A line that is not an event, as from a GPU's driver, counts as a note."""
    with contextlib.suppress(ValueError):
        event = json.loads(line)
        if isinstance(event, dict) and "event" in event:
            return event
    return {"event": "note", "text": line.decode("utf-8", "replace").rstrip()}


def _follow(event: dict[str, Any], finished: Finished, display: _Display) -> None:
    match event["event"]:
        case "start" if event["format"] > EVENTS_FORMAT:
            raise SveirError(f"sveir {event['version']} needs a newer version of this package.")
        case "start":
            finished.has_started = True
        case "note":
            finished.notes.append(event["text"])
            display.note(event["text"])
        case "progress":
            display.progress(event["text"])
        case "rows":
            finished.rows = event["rows"]
        case "error":
            finished.errors.append(event["text"])


class _Display:
    """Shows notes on standard error, above a line of progress that is written over."""

    def __init__(self, quiet: bool) -> None:
        self.stream = None if quiet else sys.stderr
        self.width = 0

    def note(self, text: str) -> None:
        self.progress("")
        self._write(text + "\n")

    def progress(self, text: str) -> None:
        if text or self.width:
            self._write("\r" + text.ljust(self.width) + ("" if text else "\r"))
        self.width = len(text)

    def _write(self, text: str) -> None:
        if self.stream is not None:
            self.stream.write(text)
            self.stream.flush()
