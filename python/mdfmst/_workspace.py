"""The temporary files of one call, and the way back from them to the caller's terms."""

import csv
import json
import re
import warnings
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

from mdfmst._process import Error, Notice, run

# The exit codes that come with a result: a tree, infeasible, no tree.
_WITH_RESULT = (0, 3, 4)
_NOTICE = re.compile(r"^mdfmst: (?:.*?: )?notice: (.*)$")
# The table of progress and the pointer to the help are for a terminal.
_CHATTER = re.compile(r" *(?:time|[0-9.]+s)  |See `mdfmst")
_FLAG = re.compile(r"--(?:central-ids|centrals|min-degree|max-degree|metric|nodes|sheet|encoding)\b(?: [A-Z]+\b)?")


def exact(number: object) -> str:
    """Writes a cost with every digit. One that a float cannot hold is refused."""
    try:
        value = float(number)  # type: ignore[arg-type]
    except (TypeError, ValueError, OverflowError) as cause:
        raise Error(f"the cost {number!r} is not a number") from cause
    if hasattr(number, "__index__") and int(value) != number.__index__():
        raise Error(f"the cost {number} has more digits than a float holds")
    return repr(value)


class Workspace:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.arguments: list[str] = []
        self._describers: dict[str, Callable[[int], str]] = {}

    def flag(self, name: str, value: object) -> None:
        if value is not None:
            self.arguments.append(f"--{name}={value}")

    def path(self, name: str, describe: Callable[[int], str] = lambda line: "") -> Path:
        """Returns a new file's path. In messages, describe stands in for the numbers of its lines."""
        path = self.folder / name
        self._describers[str(path)] = describe
        return path

    def table(
        self, name: str, header: Sequence[str], rows: Iterable[Sequence[object]], describe: Callable[[int], str]
    ) -> Path:
        """Writes a table, whose rows describe is asked about from 0 on."""
        path = self.path(name, lambda line: describe(line - 2) if line > 1 else "")
        with path.open("w", encoding="utf-8", newline="") as file:
            writer = csv.writer(file, lineterminator="\n")
            writer.writerow(header)
            writer.writerows(rows)
        return path

    def _translate(self, message: str) -> str:
        for path, describe in self._describers.items():

            def place(match: re.Match[str], describe: Callable[[int], str] = describe) -> str:
                where = describe(int(match[1])) if match[1] else ""
                return where + ": " if where else ""

            message = re.sub(re.escape(path) + r": (?:line (\d+): )?", place, message).replace(path, Path(path).stem)
        message = re.sub(r"--column '?(\w+)=([^\s',;]+)'?", r"columns={'\1': '\2'}", message)
        return _FLAG.sub(
            lambda flag: flag[0].split()[0][2:].replace("central-ids", "centrals").replace("-", "_") + "=", message
        )

    def run(self, command: str, *files: str) -> dict[str, object]:
        """Returns the command's JSON. Its notices become warnings, and its failure an Error."""
        outcome = run([command, "--json", *self.arguments, "--", *files], self.folder)
        if outcome.interrupted and not outcome.output:
            raise KeyboardInterrupt
        failed = outcome.code not in _WITH_RESULT and not (outcome.code > 128 and outcome.output)
        complaints = []
        for line in outcome.messages.splitlines():
            if notice := _NOTICE.match(line):
                warnings.warn(self._translate(notice[1]), Notice, stacklevel=4)
            elif not _CHATTER.match(line):
                complaints.append(self._translate(line.removeprefix("mdfmst: ")))
        if failed or not outcome.output:
            raise Error("\n".join(complaints) or f"the command ended with the code {outcome.code}")
        for complaint in complaints:
            warnings.warn(complaint, Notice, stacklevel=4)
        data: dict[str, object] = json.loads(outcome.output)
        return data
