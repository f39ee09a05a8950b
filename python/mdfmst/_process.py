"""Finds the command and HiGHS, and runs the command."""

import importlib.util
import os
import signal
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

_LIBRARY_PATTERNS = ("lib*/libhighs.so", "lib/libhighs.dylib", "bin/highs.dll")


class Error(ValueError):
    """Bad input, a result or proof that fails its check, or another failure, with the command's message."""


class Notice(UserWarning):
    """Something that was ignored, assumed or doubted."""


def program() -> str:
    """Returns the command's path. MDFMST_PROGRAM names another build."""
    if chosen := os.environ.get("MDFMST_PROGRAM"):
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


@dataclass(frozen=True)
class Outcome:
    code: int
    output: bytes
    messages: str
    interrupted: bool


def run(arguments: list[str], folder: Path) -> Outcome:
    """Runs the command to its end. Ctrl-C asks it to stop, and a second one kills it."""
    # Files, unlike pipes, lose nothing when a wait is interrupted.
    output, messages = folder / "stdout", folder / "stderr"
    interrupted = False
    with output.open("wb") as out, messages.open("wb") as err:
        child = subprocess.Popen(
            [program(), *arguments], stdin=subprocess.DEVNULL, stdout=out, stderr=err, env=environment()
        )
        try:
            try:
                child.wait()
            except KeyboardInterrupt:
                interrupted = True
                # On Windows only the console can send this, and it has.
                if sys.platform != "win32":
                    child.send_signal(signal.SIGINT)
                child.wait()
        finally:
            child.kill()
            child.wait()
    return Outcome(child.returncode, output.read_bytes(), messages.read_text("utf-8", "replace"), interrupted)
