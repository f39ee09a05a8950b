"""The state of a run under way."""

from __future__ import annotations

import sys
from collections.abc import Callable
from dataclasses import dataclass


@dataclass(frozen=True)
class Progress:
    """What a callback is given, up to ten times a second. A bound that does not exist yet is None."""

    seconds: float
    phase: str
    lower_bound: float | None
    upper_bound: float | None
    gap: float | None
    nodes: int

    def __str__(self) -> str:
        lower, upper = ("-" if bound is None else f"{bound:.10g}" for bound in (self.lower_bound, self.upper_bound))
        gap = "-" if self.gap is None else f"{self.gap:.3%}"
        return f"{self.seconds:.1f} s  bound {lower}  best tree {upper}  gap {gap}"


class Watcher:
    """Shows progress in one line, which terminals and notebooks both rewrite, and asks the callback."""

    def __init__(self, show: bool, callback: Callable[[Progress], object] | None) -> None:
        self._show, self._callback, self._width = show, callback, 0

    def wants_stop(self, progress: Progress) -> bool:
        if self._show:
            self._width = max(self._width, len(str(progress)))
            print("\r" + str(progress).ljust(self._width), end="", file=sys.stderr, flush=True)
        return self._callback is not None and bool(self._callback(progress))

    def close(self) -> None:
        if self._width:
            print(file=sys.stderr, flush=True)
