"""Errors and warnings, and the command's messages in the caller's terms."""

from __future__ import annotations

import sys
import warnings
from collections.abc import Callable, Mapping
from pathlib import Path
from types import FrameType
from typing import TypedDict


class Error(ValueError):
    """Bad input, a result or proof that fails its check, or another failure."""


class Notice(UserWarning):
    """Something that was ignored, assumed or doubted."""


def warn(message: str) -> None:
    """Points the warning at the first caller outside this package."""
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame is not None and frame.f_globals.get("__name__", "").split(".")[0] in (__package__, "contextlib"):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, Notice, stacklevel=level)


class Part(TypedDict, total=False):
    """Plain text, a place in one of the call's files, or an option."""

    text: str
    file: str
    line: int
    option: str
    value: str


class Event(TypedDict, total=False):
    kind: str
    cause: str
    parts: list[Part]
    progress: dict[str, object]


_CAUSES = {
    "no_hubs": "no vertex is a hub: name the hubs with min_degree={key: degree}, or with centrals=[...] and "
    "min_degree=; limit every vertex with max_degree=; or let mdfmst choose with choose_hubs=True",
}
_ARGUMENTS = {"central-ids": "centrals", "column": "columns", "require": "required", "forbid": "forbidden"}


def _option(name: str, value: str) -> str:
    argument = _ARGUMENTS.get(name, name.replace("-", "_"))
    if name in ("join-crossings", "choose-hubs"):
        return f"{argument}=True"
    if name == "column" and value:
        purpose, _, header = value.partition("=")
        return f"columns={{{purpose!r}: {'...' if header in ('HEADER', 'NAME') else repr(header)}}}"
    return f"{argument}={value!r}" if value and not value.isupper() else f"{argument}="


def wording(event: Event, places: Mapping[str, Callable[[int], str]]) -> str:
    """Places says for each of the call's files what its lines stand for."""
    if event.get("cause") in _CAUSES:
        return _CAUSES[event["cause"]]
    words = []
    parts = event["parts"]
    for part, after in zip(parts, [*parts[1:], Part()], strict=True):
        ours = part.get("file") in places
        place = places[part["file"]](part["line"]) if ours and "line" in part else ""
        if "option" in part:
            words.append(_option(part["option"], part.get("value", "")))
        elif not ours:
            words.append(part.get("text", ""))
        elif place:
            words.append(place)
        elif after.get("text", "").startswith(": "):
            after["text"] = after["text"][2:]
        else:
            words.append(f"the {Path(part['file']).stem}")
    return "".join(words)
