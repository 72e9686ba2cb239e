"""What a command raises."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ._result import Result


class SveirError(Exception):
    """A command failed. `result` is what it stored all the same, such as a fit that did not converge, or else None."""

    result: Result | None = None


class InputError(SveirError, ValueError):
    """The tool refused its input. The message says where, and what is allowed."""
