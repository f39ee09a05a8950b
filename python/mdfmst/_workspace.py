"""The temporary files and the flags of one call."""

from __future__ import annotations

import json
import os
import sys
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias

from mdfmst._messages import Error, warn, wording
from mdfmst._process import Outcome, run
from mdfmst._progress import Watcher

if TYPE_CHECKING:
    import pandas

Cell: TypeAlias = "str | int | float | None"

# The exit codes that come with a result: a tree, infeasible, no tree.
_WITH_RESULT = (0, 3, 4)
_KILLED = -9


def is_a(value: object, module: str, name: str) -> bool:
    """A library that the caller has not imported cannot have made the value, so none is imported here."""
    return module in sys.modules and isinstance(value, getattr(sys.modules[module], name))


def exact(number: object) -> float:
    """Returns a cost as a float. A whole number that one cannot hold is refused."""
    try:
        value = float(number)  # type: ignore[arg-type]
    except (TypeError, ValueError, OverflowError) as cause:
        raise Error(f"the cost {number!r} is not a number") from cause
    if hasattr(number, "__index__") and int(value) != number.__index__():
        raise Error(f"the cost {number} has more digits than a float holds")
    return value


class Workspace:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.columns: dict[str, str] = {}
        self.frames: dict[str, pandas.DataFrame] = {}
        self._arguments: list[str] = []
        self._places: dict[str, Callable[[int], str]] = {}

    def flag(self, name: str, value: object) -> None:
        """A list repeats the flag."""
        if isinstance(value, list | tuple):
            for item in value:
                self.flag(name, item)
        elif value is not None:
            text = os.fspath(value) if isinstance(value, os.PathLike) else value
            self._arguments.append(f"--{name.replace('_', '-')}={text}")

    def path(self, name: str, place: Callable[[int], str] = lambda line: "") -> Path:
        """Returns a new file's path. In messages, place stands in for the numbers of its lines."""
        path = self.folder / name
        self._places[str(path)] = place
        return path

    def table(
        self, name: str, header: list[str], rows: Iterable[Sequence[Cell]], place: Callable[[int], str], **kind: object
    ) -> Path:
        """Writes a table whose numbers stay numbers. Place is asked about its rows from 0 on."""
        path = self.path(name, lambda line: place(line - 2) if line > 1 else "")
        path.write_text("MDFMST-TYPED-TABLE\n" + json.dumps({"rows": [header, *rows], **kind}, allow_nan=False))
        return path

    def matrix(self, ids: Sequence[str], doubles: bytes, place: Callable[[int], str]) -> Path:
        """Writes a square matrix, given row by row in little-endian order."""
        path = self.path("costs", lambda line: place(line - 2))
        with path.open("wb") as file:
            file.writelines([b"MDFMST-TYPED-MATRIX\n", json.dumps(ids).encode(), b"\n", doubles])
        return path

    def run(self, command: str, *files: str, watcher: Watcher | None = None) -> Outcome:
        """Runs the command. Its notices become warnings, and its failure an Error."""
        columns = (f"--column={purpose}={header}" for purpose, header in self.columns.items())
        outcome = run([command, *self._arguments, *columns, "--", *files], self.folder, watcher)
        if outcome.interrupted and not outcome.output:
            raise KeyboardInterrupt
        errors = []
        for event in outcome.events:
            if event["kind"] == "notice":
                warn(wording(event, self._places))
            else:
                errors.append(wording(event, self._places))
        if outcome.code == _KILLED:
            raise Error("the solver was killed, most likely for want of memory; try bound, or fewer threads")
        if outcome.code not in _WITH_RESULT and not (outcome.code > 128 and outcome.output):
            raise Error("\n".join(errors) or f"the solver ended with the code {outcome.code}; it may lack memory")
        return outcome
