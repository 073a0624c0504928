"""TOML text cut into statements, so that an edit reads and rewrites only its own."""

import re
import tomllib
from functools import lru_cache
from typing import Any, NamedTuple

import tomlkit
from tomlkit.items import Array, InlineTable, String

from core.designfile.toml_text import TOML_STRING

Keys = tuple[str, ...]

_TOKEN = re.compile(rf"{TOML_STRING}|#[^\r\n]*|[\[\]{{}}=\n]", re.DOTALL)
_LEAD = re.compile(r"(?:[ \t]*(?:#[^\n]*)?\r?\n)*[ \t]*")


class Statement(NamedTuple):
    """A `key = value` or, with no value, a `[header]`. `table` is the header that it is under."""

    lead: str  # the blank lines and comments above
    key: str  # up to the value
    value: str
    trail: str  # the comment beside it, and the line's end
    path: Keys
    table: Keys

    @property
    def text(self) -> str:
        return self.lead + self.key + self.value + self.trail

    def under(self, keys: Keys) -> bool:
        return self.path[: len(keys)] == keys


@lru_cache(maxsize=4)
def statements(text: str) -> tuple[tuple[Statement, ...], str]:
    """The statements of valid TOML, and the comments after the last."""
    text += "" if text.endswith("\n") or not text else "\n"
    found: list[Statement] = []
    table: Keys = ()
    at = 0
    while (lead := _LEAD.match(text, at)) and lead.end() < len(text):
        start, depth, equals, stop, end = lead.end(), 0, 0, 0, len(text)
        for token in _TOKEN.finditer(text, start):
            sign = token[0][0]
            depth += (sign in "[{") - (sign in "]}")
            if depth == 0 and sign == "=":
                equals = token.end()
            if depth == 0 and sign in "#\n":
                stop = stop or token.start()
                if sign == "\n":
                    end = token.end()
                    break
        body = text[start:stop].rstrip()
        value = body[equals - start :].lstrip() if equals else ""
        key = body[: len(body) - len(value)]
        table = table if equals else _path(key)
        path = table + _path(f"{key}0") if equals else table
        found.append(Statement(lead[0], key, value, text[start + len(body) : end], path, table))
        at = end
    return tuple(found), text[at:]


@lru_cache(maxsize=16384)
def _path(line: str) -> Keys:
    level: Any = tomllib.loads(line)
    keys: list[str] = []
    while isinstance(level, dict) and level:
        [(key, level)] = level.items()
        keys.append(key)
    return tuple(keys)


def dotted(keys: Keys) -> str:
    return ".".join(key if re.fullmatch(r"[\w-]+", key, re.ASCII) else written(key) for key in keys)


def written(value: Any, old: Any = None) -> str:
    """A value as TOML. What is unchanged from the tomlkit item `old` keeps its spelling."""
    if hasattr(old, "unwrap") and repr(old.unwrap()) == repr(value):
        return str(old.as_string())
    if isinstance(value, dict):
        before = old if isinstance(old, InlineTable) else {}
        pairs = [f"{dotted((k,))} = {written(v, before.get(k))}" for k, v in value.items()]
        return f"{{ {', '.join(pairs)} }}" if pairs else "{}"
    if isinstance(value, list | tuple):
        return _array(list(value), old)
    literal = isinstance(old, String) and old.as_string().startswith("'")
    if (
        literal
        and isinstance(value, str)
        and '"' in value
        and "'" not in value
        and value.isprintable()
    ):
        return f"'{value}'"  # as people write x["Hoist"]
    if isinstance(value, str):  # tomlkit may write escapes of TOML 1.1, which tomllib refuses
        escaped = value.replace("\\", "\\\\").replace('"', '\\"').replace("\n", "\\n")
        return '"' + re.sub(r"[\x00-\x1f\x7f]", lambda c: f"\\u{ord(c[0]):04x}", escaped) + '"'
    return str(tomlkit.item(value).as_string())


def _array(values: list[Any], old: Any) -> str:
    if isinstance(old, Array) and "#" in old.as_string():  # edited in place, for its comments
        for i, value in enumerate(values):
            if i == len(old):
                old.append(tomlkit.value(written(value)))
            else:
                old[i] = tomlkit.value(written(value, old[i]))
        while len(old) > len(values):
            del old[-1]
        return old.as_string()
    if any(isinstance(value, dict) for value in values):
        return "[\n" + "".join(f"    {written(value)},\n" for value in values) + "]"
    return f"[{', '.join(map(written, values))}]"
