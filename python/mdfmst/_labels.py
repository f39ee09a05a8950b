"""Gives any hashable key a name that the command takes as it is."""

import re
import unicodedata
from collections.abc import Hashable, Iterable
from decimal import Decimal
from numbers import Integral, Real

_NUMBER = re.compile(r"-?\d+(\.\d+)?(e[-+]\d+)?")
_WHOLE = re.compile(r"(-?\d+)\.0+")
_SPACES = dict.fromkeys([0xA0, *range(0x2000, 0x200B), 0x202F, 0x205F, 0x3000], " ")


def _spell(key: Hashable) -> str:
    if isinstance(key, str):
        plain = key.translate(_SPACES).isprintable() and key == key.strip() and key[:1] not in "'\"#"
        return str(key) if plain and unicodedata.is_normalized("NFC", key) else ascii(str(key))
    if isinstance(key, Integral) and not isinstance(key, bool):
        return str(int(key))
    if isinstance(key, Real | Decimal) and not isinstance(key, bool):
        return repr(float(key))
    return "".join(c if c.isprintable() else "?" for c in repr(key)).strip()


def _whole(label: str) -> str:
    """The command takes 2.0 for 2, as Python does."""
    match = _WHOLE.fullmatch(label)
    return match[1] if match else label


class Labels:
    """Names look like their keys, so messages and pictures speak of those.

    Where two keys would look alike, as 3 and "3" do, the text gets quotes.
    """

    def __init__(self, keys: Iterable[Hashable] = ()) -> None:
        self._labels: dict[Hashable, str] = {}
        self._keys: dict[str, Hashable] = {}
        for key in sorted(dict.fromkeys(keys), key=lambda key: isinstance(key, str)):
            self._labels[key] = self._unused(key)
            self._keys[_whole(self._labels[key])] = key

    def _unused(self, key: Hashable) -> str:
        label = _spell(key)
        if _whole(label) in self._keys and isinstance(key, str):
            label = repr(key)
        return f"{label} ({len(self._keys)})" if _whole(label) in self._keys else label

    def label(self, key: Hashable) -> str:
        """A key that is not known gets a name that is not either, which the command then reports."""
        known = self._labels.get(key)
        return self._unused(key) if known is None else known

    def key(self, label: int | str) -> Hashable:
        """Returns the key for an id in the command's JSON."""
        known = self._keys.get(_whole(str(label)), label)
        # All text is known, so any other name is that of a number.
        if known is label and isinstance(label, str) and label not in self._labels and _NUMBER.fullmatch(label):
            return int(label) if label.lstrip("-").isdigit() else float(label)
        return known


class FileLabels(Labels):
    """The ids of a file are their own keys."""

    def label(self, key: Hashable) -> str:
        return str(key)

    def key(self, label: int | str) -> Hashable:
        return label
