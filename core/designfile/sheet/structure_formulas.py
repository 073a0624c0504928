"""Where structures and simulations hold formulas, and what in a formula names a structure's row."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from typing import Any

from core.base.errors import InputError
from core.base.names import is_name
from core.designfile.sheet.statements import Keys
from core.language.lexer import edited
from core.language.parser import parse
from core.language.tree import Node, walk
from core.problem.topology import CASES, MEMBERS, NODES, SUPPORTS

STRUCTURE, SIMULATIONS = "structure", "simulations"
TABLES = (MEMBERS, NODES, SUPPORTS, CASES)
CHOICES = ("section", "material")  # each names a variable, or a row of a table
_WORDS = ("type", "up", "modes", "label", "pinned", "nodes")  # a member's keys that hold none
_OF_ONE_TABLE = ("length", "area", "mass", "E", "I", "x", "y", "z")


def table_in(given: Any, *keys: str) -> dict[str, Any]:
    """Empty where the file has anything but a table."""
    for key in keys:
        given = given.get(key) if isinstance(given, dict) else None
    return given if isinstance(given, dict) else {}


def own_names(content: Mapping[str, Any]) -> tuple[str, ...]:
    """What a structure adds to the names that formulas can use."""
    return (STRUCTURE, *TABLES) if STRUCTURE in content else ()


def formula_places(content: Mapping[str, Any]) -> Iterator[tuple[Keys, Any]]:
    """Each value that is a formula or holds only formulas. `section` and `material` count."""
    for key, given in table_in(content, STRUCTURE).items():
        if key == MEMBERS:
            for name in table_in(given):
                own = table_in(given, name).items()
                yield from (((STRUCTURE, key, name, k), v) for k, v in own if k not in _WORDS)
        elif key == CASES:
            for name in table_in(given):
                own = table_in(given, name).items()
                yield from (((STRUCTURE, key, name, k), v) for k, v in own if k != "label")
        elif key == NODES or key not in (SUPPORTS, *_WORDS):
            yield (STRUCTURE, key), given


def input_places(content: Mapping[str, Any]) -> Iterator[tuple[Keys, Any]]:
    """The formula of each input of a simulation."""
    for name in table_in(content, SIMULATIONS):
        for own, given in table_in(content, SIMULATIONS, name, "inputs").items():
            keys = SIMULATIONS, name, "inputs", own
            whole = isinstance(given, dict)
            yield ((*keys, "formula"), given.get("formula")) if whole else (keys, given)


def formulas_in(content: Mapping[str, Any]) -> set[str]:
    found: set[str] = set()
    respelt(content, lambda text: found.add(text) or text)  # type: ignore[func-returns-value]
    return found


def respelt(content: Mapping[str, Any], how: Callable[[str], str]) -> dict[Keys, Any]:
    """The formulas that `how` changes, by their keys. It is asked once for each text."""
    known: dict[str, str] = {}
    changes: dict[Keys, Any] = {}

    def within(given: Any) -> Any:
        if isinstance(given, list):
            return [within(each) for each in given]
        if isinstance(given, str) and given not in known:
            known[given] = how(given)
        return known[given] if isinstance(given, str) else given

    def visit(keys: Keys, given: Any) -> None:
        if isinstance(given, dict):
            for key, each in given.items():
                visit((*keys, key), each)
        elif keys[0] == STRUCTURE and keys[-1] in CHOICES and not is_name(str(given).strip()):
            pass  # a row's name, such as IPE 200
        elif (changed := within(given)) != given:
            changes[keys] = changed

    for keys, given in (*formula_places(content), *input_places(content)):
        visit(keys, given)
    return changes


def with_row_renamed(
    text: str,
    names: frozenset[str],
    rows: Mapping[str, Sequence[str]],
    lists: Mapping[str, Sequence[str]],
    moves: Mapping[tuple[str, str], str],
) -> str:
    """The formula with new names in nodes.uy["C"]["snow"], where a member may be "C" as well.

    `rows` are each table's, `lists` each list's tables, and `moves` are by table and old name.
    """

    def picked(node: Node) -> str:
        key, own = node.args[1], tables(node.args[0])
        if key.kind != "text":
            return own[0] if own else ""
        # The tables of a formula with a mistake are not known.
        return next((table for table in own or rows if key.name in rows.get(table, ())), "")

    def tables(node: Node) -> list[str]:
        if node.kind == "column" and node.name == STRUCTURE:
            return [CASES] if node.column == "buckling" else []
        if node.kind == "column" and node.name in TABLES:
            alone = node.name == CASES or node.column in _OF_ONE_TABLE
            return [node.name] if alone else [node.name, CASES]
        if node.kind in ("column", "name"):
            return list(lists.get(node.name, ()))
        if node.kind == "index":
            return [table for table in tables(node.args[0]) if table != picked(node)]
        if node.kind == "reduce":
            over = [arg.name for arg in node.args[1:]]
            return [table for table in tables(node.args[0]) if over and table not in over]
        return list(dict.fromkeys(table for arg in node.args for table in tables(arg)))

    if not any(old in text for _, old in moves):
        return text
    edits = []
    with suppress(InputError):
        for node in walk(parse(text, names)):
            named = node.kind == "index" and (key := node.args[1]).kind == "text"
            if named and (new := moves.get((picked(node), key.name))):
                edits.append((key.start, key.end, f"'{new}'" if '"' in new else f'"{new}"'))
    return edited(text, edits)
