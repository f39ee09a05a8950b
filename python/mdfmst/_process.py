"""Finds the command and HiGHS, and runs the command."""

from __future__ import annotations

import importlib.util
import json
import os
import subprocess
import sys
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from mdfmst._messages import Error, Event
from mdfmst._progress import Progress, Watcher

_LIBRARY_PATTERNS = ("lib*/libhighs.so", "lib/libhighs.dylib", "bin/highs.dll")
_POLL_SECONDS = 0.05


def program() -> str:
    """Returns the command's path. MDFMST_PROGRAM names another build."""
    chosen = os.environ.get("MDFMST_PROGRAM")
    if chosen:
        return chosen
    name = "mdfmst.exe" if sys.platform == "win32" else "mdfmst"
    # An editable install leaves the sources in one folder and the command in another.
    for folder in (Path(__file__).parent, *(Path(entry) / "mdfmst" for entry in sys.path if Path(entry).is_absolute())):
        if (folder / "bin" / name).is_file():
            return str(folder / "bin" / name)
    raise Error("this copy of the package lacks the mdfmst command; install it with pip, or set MDFMST_PROGRAM")


def environment() -> dict[str, str]:
    """Returns the command's environment, which names this one's HiGHS unless the user has named another."""
    variables = dict(os.environ)
    spec = importlib.util.find_spec("highsbox")
    if spec is not None and spec.origin is not None and not variables.get("HIGHS_LIBRARY"):
        folder = Path(spec.origin).parent / "highs_dist"
        for pattern in _LIBRARY_PATTERNS:
            for library in folder.glob(pattern):
                variables["HIGHS_LIBRARY"] = str(library)
    return variables


@dataclass
class Outcome:
    code: int = 0
    output: bytes = b""
    events: list[Event] = field(default_factory=list)
    """The notices and errors."""
    interrupted: bool = False


def _ask_to_stop(child: subprocess.Popen[bytes]) -> None:
    if child.stdin is not None:
        with suppress(OSError):
            child.stdin.write(b"\n")


def _read_events(lines: bytes, outcome: Outcome, watcher: Watcher | None) -> bool:
    """Returns whether the watcher wants the run to stop. What is no event is the last word of a crash."""
    stop = False
    for line in lines.decode("utf-8", "replace").split("\n")[:-1]:
        event: Event = json.loads(line) if line.startswith('{"kind"') else {"kind": "error", "parts": [{"text": line}]}
        if event["kind"] != "progress":
            outcome.events.append(event)
        elif watcher is not None:
            stop = watcher.wants_stop(Progress(**event["progress"])) or stop  # type: ignore[arg-type]
    return stop


def _follow(child: subprocess.Popen[bytes], events: Path, outcome: Outcome, watcher: Watcher | None) -> None:
    """Waits in short spells, which Windows and notebooks can interrupt. A second Ctrl-C is passed on."""
    unread, running = b"", True
    with events.open("rb") as file:
        while running:
            try:
                with suppress(subprocess.TimeoutExpired):
                    child.wait(_POLL_SECONDS)
                running = child.returncode is None
                lines, end, unread = (unread + file.read()).rpartition(b"\n")
                if _read_events(lines + end, outcome, watcher):
                    _ask_to_stop(child)
            except KeyboardInterrupt:
                if outcome.interrupted:
                    raise
                outcome.interrupted = True
                _ask_to_stop(child)


def run(arguments: list[str], folder: Path, watcher: Watcher | None) -> Outcome:
    """Runs the command to its end.

    It gets no signals of ours. A byte on its standard input stops it. When that closes because this
    process has ended, in whatever way, it removes the folder and ends too.
    """
    # Files, unlike pipes, lose nothing when a wait is interrupted.
    output, events, outcome = folder / "stdout", folder / "stderr", Outcome()
    with output.open("wb") as out, events.open("wb") as err:
        child = subprocess.Popen(
            [program(), *arguments],
            bufsize=0,
            stdin=subprocess.PIPE,
            stdout=out,
            stderr=err,
            env=environment() | {"MDFMST_PARENT": str(folder)},
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
    with child:
        try:
            _follow(child, events, outcome, watcher)
        finally:
            child.kill()
            child.wait()
    outcome.code, outcome.output = child.returncode, output.read_bytes()
    return outcome
