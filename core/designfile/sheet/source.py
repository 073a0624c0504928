"""Edits to TOML text that keep its comments and order.

tomlkit reads only the statement that changes: a whole file would take longer than a keystroke.
"""

import re
import tomllib
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import tomlkit

from core.designfile.sections import SECTIONS
from core.designfile.sheet.statements import Keys, Statement, dotted, statements, written

_LAST = ("notes", "reference", "drawing")
_IN_PARTS = ("structure", "simulations")


def with_value(text: str, keys: Keys, value: Any) -> str:
    """Set a nested key, or with None remove it."""
    source = _Source(text)
    source.set(keys, value)
    return source.text()


def with_values(text: str, changes: Mapping[Keys, Any]) -> str:
    """As `with_value` for each in turn, but quick for thousands of entries of a line each."""
    source = _Source(text)
    places = {line.path: i for i, line in enumerate(source.lines) if line.value}
    rest: dict[Keys, Any] = {}
    for keys, value in changes.items():
        depth = next((n for n in range(len(keys), 0, -1) if keys[:n] in places), 0)
        if depth and (value is not None or depth < len(keys)):
            source.rewrite(places[keys[:depth]], keys, lambda _, new=value: new)  # type: ignore[misc]
        else:
            rest[keys] = value
    source.remove(*(keys for keys, value in rest.items() if value is None))
    written_out = {line.path[:n] for line in source.lines for n in range(1, len(line.path) + 1)}
    last: Keys = ()
    at = 0
    for keys, value in rest.items():
        if value is None:
            continue
        if keys in written_out:
            source.set(keys, value)
            last = ()
        elif last and keys[:-1] == last[:-1]:
            at, last = source.insert(at, keys, value), keys
        else:
            at, last = source.add(keys, value), keys
    return source.text()


def with_spelling(text: str, keys: Keys, value: str) -> str:
    """Set a nested key to a value given as TOML, which keeps its lines if the key has its own."""
    source = _Source(text)
    for i, line in enumerate(source.lines):
        if line.path == keys and line.value:
            source.lines[i] = line._replace(value=value.replace("\n", source.end))
            return source.text()
    return with_value(text, keys, tomllib.loads(f"v = {value}")["v"])


def with_key(text: str, keys: Keys, name: str) -> str:
    """Give the last of these keys another name, in its place."""
    source, depth = _Source(text), len(keys) - 1

    def renamed(path: Keys) -> Keys:
        return (*keys[:-1], name, *path[depth + 1 :]) if path[: depth + 1] == keys else path

    source.change(keys[:-1], lambda old: {name if k == keys[-1] else k: v for k, v in old.items()})
    for i, line in enumerate(source.lines):
        if line.under(keys) and not line.value:
            brackets = 2 if line.key.startswith("[[") else 1
            key = "[" * brackets + dotted(renamed(line.path)) + "]" * brackets
            source.lines[i] = line._replace(key=key)
        elif line.under(keys) and len(line.table) <= depth:
            key = dotted(renamed(line.path)[len(line.table) :])
            source.lines[i] = line._replace(key=f"{key} = ")
    return source.text()


def with_order(text: str, section: str, names: Sequence[str]) -> str:
    """Put all of a section's entries in this order. Each takes its comments along."""
    source = _Source(text)
    if source.change((section,), lambda old: {name: old[name] for name in names}):
        return source.text()
    own = [line for line in source.lines if line.under((section,)) and len(line.path) > 1]
    if any(len(line.path) > 2 or not line.value for line in own):
        # Entries written as tables of their own must become lines to stand among the others.
        entries = tomllib.loads(text)[section]
        source.lines = [line for line in source.lines if line not in own]
        for name in names:
            parts = [line for line in own if line.path[1] == name]
            comments = re.findall(r"#[^\r\n]*", "".join(p.lead + p.trail for p in parts))
            source.add((section, name), entries[name], "".join(c + source.end for c in comments))
        return source.text()
    by_name = {line.path[1]: line for line in own}
    queue = (by_name[name] for name in names)
    source.lines = [
        next(queue) if line.under((section,)) and line.value else line for line in source.lines
    ]
    return source.text()


def with_section(text: str, keys: Keys, section: str, value: Any) -> str:
    """Move an entry, whose value is given, to another section, with its comments."""
    old = next((line for line in statements(text)[0] if line.path == keys and line.value), None)
    source = _Source(text)
    source.lines = [line for line in source.lines if line is not old]
    source.set(keys, None)
    source.set((section, keys[-1]), value)
    for i, line in enumerate(source.lines):
        if old and line.path == (section, keys[-1]):
            source.lines[i] = line._replace(lead=old.lead, value=old.value, trail=old.trail)
    return source.text()


def with_section_last(text: str, section: str, after: str) -> str:
    """Put a section behind another, where both stand under headers."""
    source = _Source(text)
    own = [line for line in source.lines if line.table[:1] == (section,)]
    rest = [line for line in source.lines if line.table[:1] != (section,)]
    places = [i + 1 for i, line in enumerate(rest) if line.table[:1] == (after,)]
    if places:
        source.lines = rest[: places[-1]] + own + rest[places[-1] :]
    return source.text()


def _set_in(old: Any, keys: Keys, value: Any) -> Any:
    if not keys:
        return value
    if value is None and not (isinstance(old, dict) and keys[0] in old):
        return old
    table = dict(old) if isinstance(old, dict) else {}
    table[keys[0]] = _set_in(table.get(keys[0]), keys[1:], value)
    return {key: inner for key, inner in table.items() if inner is not None}


class _Source:
    def __init__(self, text: str) -> None:
        lines, self._tail = statements(text)
        self.lines = list(lines)
        self.end = "\r\n" if "\r\n" in text else "\n"

    def text(self) -> str:
        return "".join(line.text for line in self.lines) + self._tail

    def change(self, keys: Keys, how: Callable[[Any], Any]) -> bool:
        """Rewrite the one statement that holds all of this key's value, if there is one."""
        for i, line in enumerate(self.lines):
            if line.value and keys[: len(line.path)] == line.path:
                self.rewrite(i, keys, how)
                return True
        return False

    def rewrite(self, place: int, keys: Keys, how: Callable[[Any], Any]) -> None:
        line = self.lines[place]
        inner, whole = keys[len(line.path) :], tomllib.loads(f"v = {line.value}")["v"]
        old = whole
        for key in inner:
            old = old.get(key) if isinstance(old, dict) else None
        value = written(_set_in(whole, inner, how(old)), tomlkit.value(line.value))
        self.lines[place] = line._replace(value=re.sub(r"\r?\n", self.end, value))

    def set(self, keys: Keys, value: Any) -> None:
        own = [line for line in self.lines if line.under(keys)]
        if (value is not None or not own) and self.change(keys, lambda _: value):
            return
        if own and isinstance(value, dict) and value:
            inner = (line.path[len(keys)] for line in own if len(line.path) > len(keys))
            gone = {key: None for key in inner if key not in value}
            for key, each in (value | gone).items():
                self.set((*keys, key), each)
            return
        self.remove(keys)
        if isinstance(value, dict) and self._is_a_table(keys):
            self._add_header(keys)
            for key, each in value.items():
                self.set((*keys, key), each)
        elif value is not None:
            self.add(keys, value)

    def _is_a_table(self, keys: Keys) -> bool:
        """Whether this reads better under a header of its own than on one line."""
        by_dots = any(line.under(keys[:1]) and not line.table for line in self.lines)
        return not by_dots and len(keys) == (2 if keys[0] == "tables" else 1)

    def remove(self, *entries: Keys) -> None:
        """Comments on lines of their own may speak of the entries that follow, so they stay."""
        kept, comments, gone = [], "", frozenset(entries)
        for line in self.lines:
            if any(line.path[:n] in gone for n in range(len(line.path) + 1)):
                comments += line.lead.rstrip(" \t") if "#" in line.lead else ""
            else:
                kept.append(line._replace(lead=comments + line.lead) if comments else line)
                comments = ""
        self.lines, self._tail = kept, comments + self._tail

    def add(self, keys: Keys, value: Any, lead: str = "") -> int:
        parent = keys[:-1]

        def beside(line: Statement) -> bool:
            # Under the same header, or sharing the dotted key that stands in for one.
            inside = parent[: len(line.table)] == line.table
            shared = line.value and line.under(parent[: len(line.table) + 1])
            return line.table == parent or bool(inside and shared)

        places = [i for i, line in enumerate(self.lines) if beside(line)]
        at = places[-1] + 1 if places else self._add_header(parent) if parent else 0
        return self.insert(at, keys, value, lead)

    def insert(self, at: int, keys: Keys, value: Any, lead: str = "") -> int:
        """Returns the place after the new line."""
        table = self.lines[at - 1].table if at else ()
        key, text = f"{dotted(keys[len(table) :])} = ", written(value).replace("\n", self.end)
        self.lines.insert(at, Statement(lead, key, text, self.end, keys, table))
        return at + 1

    def _add_header(self, keys: Keys) -> int:
        """Sections keep their usual order. Returns the place after the new header."""
        order = [*SECTIONS, *_LAST]
        order.insert(order.index("minimize"), "structure")
        later = order[order.index(keys[0]) + 1 :] if keys[0] in order[: -len(_LAST)] else ()
        places = (i for i, x in enumerate(self.lines) if not x.value and x.path[0] in later)
        at = next(places, len(self.lines))
        for depth in (1, 2, 3) if keys[0] in _IN_PARTS else ():  # its parts stay together
            kin = (i + 1 for i, x in enumerate(self.lines) if x.table[:depth] == keys[:depth])
            at = max(kin, default=at)
        self.lines.insert(at, Statement(self.end, f"[{dotted(keys)}]", "", self.end, keys, keys))
        return at + 1
