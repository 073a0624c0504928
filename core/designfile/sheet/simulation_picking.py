"""Picking a simulation's outputs from the files of a run."""

import json
import os
import re
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from core.base.errors import InputError
from core.base.names import is_name
from core.base.text import read_bytes
from core.blocks.simulations.outputs import NUMBER, decoded, pattern_for
from core.units.unit import parse_unit

# Not the digits within a name such as C3D20. A sign may follow a digit, in fixed columns.
_NUMBER = re.compile(rf"(?:(?<![A-Za-z_])(?=[-+])|(?<![\w.])){NUMBER}")
_KEY = re.compile(r'"(\w+)"\s*:\s*$')
_WORD = re.compile(r"([^\W\d]\w*)(?:[ \t]*[(\[]([^()\[\]\s]+)[)\]])?(?:\s*[=:]\s*|[ \t]+)\Z")
# Only one that ends its phrase, which the "in" of "12 in all" does not.
_UNIT = re.compile(r"[ \t]*[(\[]?([^\s,;()\[\]]*[^\s,;.()\[\]])[)\]]?[ \t]*(?:[,;\r\n]|\.?$)", re.M)
_MOST_FILES = 200
_LARGEST = 4_000_000  # bytes; showing more would hold up the window
_JSON = "outputs.json"  # where an output is looked for, unless it says otherwise

Span = tuple[int, int]


class Pick(NamedTuple):
    """A number in a file. `name` is what stands before it, and is a JSON key if `keyed`.

    `unit` is the one that is printed beside it, to be offered.
    """

    file: str
    text: str
    span: Span
    name: str
    keyed: bool
    unit: str = ""

    def fields(self, name: str) -> dict[str, str]:
        """How an output of this name finds the number. Raises InputError."""
        if self.keyed and name == self.name:
            return {} if self.file == _JSON else {"file": self.file}
        return {"file": self.file, "pattern": pattern_for(self.text, *self.span)}


def files_in(folder: Path, given: set[str], read: set[str]) -> list[str]:
    """Files that outputs are `read` from come first, and those `given` or empty come last."""
    paths = (path for path in folder.rglob("*") if os.path.isfile(path))
    sizes = {path.relative_to(folder).as_posix(): path.stat().st_size for path in paths}

    def order(name: str) -> tuple[object, ...]:
        return (
            not sizes[name],
            name in given,
            name not in (_JSON, *read),
            name.startswith("std"),
            name,
        )

    return sorted(sizes, key=order)[:_MOST_FILES]


def text_of(path: Path) -> str:
    """As patterns see it. Raises InputError if it cannot be shown."""
    if os.path.isfile(path) and path.stat().st_size > _LARGEST:
        raise InputError("This file is too large to show. Type its pattern under Outputs.")
    if "\0" in (text := decoded(read_bytes(path, _LARGEST))):
        raise InputError("This file is not text.")
    return text


def number_at(text: str, at: int) -> Span | None:
    start, end = text.rfind("\n", 0, at) + 1, text.find("\n", at)
    found = _NUMBER.finditer(text, start, len(text) if end < 0 else end)
    spans = [each.span() for each in found if each.start() <= at <= each.end()]
    return spans[-1] if spans else None


def number_after(text: str, at: int) -> Span | None:
    return found.span() if (found := _NUMBER.search(text, at)) else None


def number_before(text: str, at: int) -> Span | None:
    while at > 0:
        start = text.rfind("\n", 0, at - 1) + 1
        if spans := [each.span() for each in _NUMBER.finditer(text, start, at)]:
            return spans[-1]
        at = start
    return None


def pick(file: str, text: str, span: Span) -> Pick:
    before = text[max(span[0] - 200, 0) : span[0]]
    if (key := _KEY.search(before)) and is_name(key[1]):
        keyed = False
        with suppress(ValueError, RecursionError, AttributeError):
            once = text.count(f'"{key[1]}"') == 1
            keyed = once and json.loads(text).get(key[1]) == float(text[slice(*span)])
        return Pick(file, text, span, key[1], keyed)
    word, after = _WORD.search(before), _UNIT.match(text, span[1])
    units = filter(_is_unit, (after[1] if after else "", word[2] if word else ""))
    name = word[1] if word and is_name(word[1]) else ""
    return Pick(file, text, span, name, False, next(units, ""))


def _is_unit(text: str | None) -> bool:
    with suppress(InputError):
        if text and not _NUMBER.fullmatch(text):
            parse_unit(text)
            return True
    return False
