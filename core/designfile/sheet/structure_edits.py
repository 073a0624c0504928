"""What can be done to a structure's rows. A mistake is kept; only a bad name is refused."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from copy import deepcopy
from itertools import count
from typing import Any

from core.base.errors import InputError
from core.designfile.sheet import source
from core.designfile.sheet.lists import for_each, with_values_moved
from core.designfile.sheet.rows import entries, names_of
from core.designfile.sheet.sheet import Sheet
from core.designfile.sheet.statements import Keys
from core.designfile.sheet.structure_cells import (
    DATA,
    DEFAULTS,
    MASSES,
    MEMBER_LOADS,
    NODE_LOADS,
    UNNAMED,
    Column,
    Page,
    is_spatial,
    structure_of,
    value_of,
)
from core.designfile.sheet.structure_formulas import STRUCTURE, TABLES, table_in, with_row_renamed
from core.designfile.sheet.tables import with_formulas
from core.problem.topology import CASES, MEMBERS, NODES, SUPPORTS

Cells = Mapping[Column, str]
Edited = tuple[Sheet, Keys]  # with the row that the edit leaves current

_STEMS = {NODES: "N", MEMBERS: "M", CASES: "case_"}
_LOADED = {NODE_LOADS: NODES, MEMBER_LOADS: MEMBERS}
_ORDER = (NODES, SUPPORTS, MEMBERS, CASES, MASSES)


def started(sheet: Sheet) -> Sheet:
    """With a structure that has no rows yet, and its mass as the objective if there is none."""
    if STRUCTURE in sheet.content:
        return sheet
    sheet = sheet.with_value((STRUCTURE,), {"type": "truss"})
    if entries(sheet, "minimize") or entries(sheet, "maximize") or "mass" in names_of(sheet):
        return sheet
    mass = {"formula": "structure.mass", "unit": "kg", "label": "Mass of the members"}
    return sheet.with_value(("minimize", "mass"), mass)


def without_structure(sheet: Sheet) -> Sheet:
    return sheet.with_value((STRUCTURE,), None)


def typed(sheet: Sheet, page: Page, cells: Mapping[tuple[int, int], str]) -> Edited:
    """Type into cells, given by line and place. Lines below the last become new rows."""
    by_line: dict[int, dict[Column, str]] = {}
    for (line, place), text in sorted(cells.items()):
        by_line.setdefault(line, {})[page.column_at(line, place)] = text.strip()
    rows: list[tuple[Keys, Cells]] = []
    for line, own in by_line.items():
        naming = {c.key: text for c, text in own.items() if c.key in ("name", "case") and text}
        if line < len(page.lines):
            keys = page.lines[line].keys
            if naming and page.name != DEFAULTS:
                sheet, keys = _named(sheet, page.name, keys, naming)
            rows.append((keys, own))
        elif any(own.values()) and page.name != DEFAULTS:
            keys = new_keys(sheet, page, naming, {each for each, _ in rows})
            _check_free(sheet, keys)
            rows.append((keys, own))
    return with_rows(sheet, page.name, rows), rows[-1][0] if rows else ()


def new_keys(sheet: Sheet, page: Page, naming: Mapping[str, str], taken: Collection[Keys]) -> Keys:
    """Of a new row with this name and case. A load with no case joins the one above it."""
    structure, name = structure_of(sheet), naming.get("name", "")
    parent: Keys = (page.name,)
    if page.name in _LOADED:
        above = [*reversed(table_in(structure, CASES)), "case_1"]
        case = naming.get("case") or (page.lines[-1].keys[1] if page.lines else above[0])
        parent = (CASES, case, _LOADED[page.name])
    own, stem = table_in(structure, *parent), _STEMS.get(page.name)
    first = len(own) + 1 if stem else 1
    free = (f"{stem}{n}" if stem else UNNAMED * n for n in count(first))
    return (*parent, name or next(n for n in free if n not in own and (*parent, n) not in taken))


def with_rows(sheet: Sheet, page: str, rows: Sequence[tuple[Keys, Cells]]) -> Sheet:
    """Change these cells of these rows, and add the rows that are not there."""
    structure, names = deepcopy(structure_of(sheet)), names_of(sheet)
    cleared, cases = False, table_in(structure, CASES)
    # A case that alone left out the structure's weight would be easy to overlook.
    weighs = bool(cases) and all(table_in(each).get("self_weight") for each in cases.values())
    for keys, cells in rows:
        values = {
            column.key: value_of(column, text, names)
            for column, text in cells.items()
            if column.key not in ("name", "case")
        }
        cleared |= "z" in values and values["z"] is None
        if weighs and keys[0] == CASES and keys[1] not in cases:
            cases[keys[1]] = {"self_weight": True}
        parent = structure
        for key in keys[:-1]:
            parent[key] = parent = table_in(parent, key)
        if (entry := _entry(page, parent.get(keys[-1]), values)) is not None:
            parent[keys[-1]] = entry
        else:
            parent.pop(keys[-1], None)
    if page == NODES:
        _level(structure, is_spatial(structure_of(sheet)), cleared)
    return _stored(sheet, structure)


def _entry(page: str, old: Any, values: dict[str, Any]) -> Any:
    if page == NODES:
        at = dict(zip("xyz", old if isinstance(old, list) else [], strict=False)) | values
        axes = "xy" if at.get("z") is None else "xyz"
        return ["" if at.get(axis) is None else at[axis] for axis in axes]
    if page in (DEFAULTS, SUPPORTS, MASSES):
        given = next(iter(values.values()), old)
        return "" if given is None and page != DEFAULTS else given
    fields = dict(table_in(old))
    if page == MEMBERS:
        ends = fields["nodes"] if isinstance(fields.get("nodes"), list) else []
        if "from" in values or "to" in values or not fields:
            ends = [*ends, "", ""]
            fields["nodes"] = [values.pop(k, ends[i]) or "" for i, k in enumerate(("from", "to"))]
        if own := [key for key in values if key.startswith(DATA)]:
            data = table_in(fields, "data") | {k.removeprefix(DATA): values.pop(k) for k in own}
            fields["data"] = {key: v for key, v in data.items() if v is not None} or None
    return {key: value for key, value in (fields | values).items() if value is not None}


def _level(structure: dict[str, Any], was_spatial: bool, cleared: bool) -> None:
    """One z gives every node one, and clearing the last that is not 0 takes them all away."""
    nodes = [at for at in table_in(structure, NODES).values() if isinstance(at, list)]
    if cleared and all(at[2:] in ([], [0]) for at in nodes):
        for at in nodes:
            del at[2:]
        if was_spatial and structure.get("up") == "y":
            del structure["up"]
    elif is_spatial(structure):
        for at in nodes:
            at += [0] * (len(at) == 2)
        if not was_spatial and table_in(structure, MEMBERS):  # or its weight would turn to z
            structure.setdefault("up", "y")


def without_rows(sheet: Sheet, rows: Collection[Keys]) -> Sheet:
    """What stands on a node or a member goes with it. Members of a lost node are left to mend."""
    structure = deepcopy(structure_of(sheet))
    for keys in rows:
        for each in (keys, *_dependants(structure, keys)):
            table_in(structure, *each[:-1]).pop(each[-1], None)
    return _stored(sheet, structure)


def _dependants(structure: Mapping[str, Any], keys: Keys) -> list[Keys]:
    """The rows that go by the name of this node or member."""
    if len(keys) != 2 or keys[0] not in (NODES, MEMBERS):
        return []
    parents: list[Keys] = [(CASES, case, keys[0]) for case in table_in(structure, CASES)]
    parents += [(SUPPORTS,), (MASSES,)] if keys[0] == NODES else []
    return [(*parent, keys[1]) for parent in parents if keys[1] in table_in(structure, *parent)]


def check_row_name(keys: Keys) -> None:
    if dotted := next((key for key in keys if "." in key), ""):
        raise InputError(f"'{dotted}' cannot be a name here, where a point joins two names.")


def _check_free(sheet: Sheet, keys: Keys) -> None:
    check_row_name(keys)
    if keys[-1] not in table_in(structure_of(sheet), *keys[:-1]):
        return
    if len(keys) == 2 and keys[0] in _STEMS:
        raise InputError(f"The name '{keys[-1]}' is already used.")
    within = f" in {keys[1]}" if len(keys) > 2 else ""
    raise InputError(f"{keys[-1]} already has a row{within}. Change that one.")


def _named(sheet: Sheet, page: str, keys: Keys, naming: Mapping[str, str]) -> Edited:
    new = (*keys[:-1], naming.get("name", keys[-1]))
    new = (CASES, naming["case"], *new[2:]) if "case" in naming else new
    if new == keys:
        return sheet, keys
    _check_free(sheet, new)
    if page in _STEMS:
        return renamed(sheet, page, keys[-1], new[-1]), new
    if new[:-1] == keys[:-1]:
        return _with_keys(sheet, [keys], new[-1]), new
    structure = deepcopy(structure_of(sheet))
    parent = structure
    for key in new[:-1]:
        parent[key] = parent = table_in(parent, key)
    parent[new[-1]] = table_in(structure, *keys[:-1]).pop(keys[-1])
    return _stored(sheet, structure), new


def renamed(sheet: Sheet, table: str, old: str, new: str) -> Sheet:
    """A node, a member or a case, wherever it is used."""
    structure, problem = structure_of(sheet), sheet.reviewed.problem
    followers = _dependants(structure, (table, old))
    for keys in ((table, old), *followers):
        _check_free(sheet, (*keys[:-1], new))
    tables = (NODES, SUPPORTS) if table == NODES else (table,)
    moves = {(each, old): new for each in tables}
    rows = {t.name: t.rows for t in problem.tables}
    rows |= {name: tuple(table_in(structure, name)) for name in TABLES}
    lists: dict[str, Sequence[str]] = {name: [name] for name in rows}
    lists |= {v.stem: [v.each] for v in (*problem.variables, *problem.unknowns) if v.each}
    lists |= {formula.name: formula.tables for formula in problem.formulas}
    sheet = with_formulas(sheet, lambda text, own: with_row_renamed(text, own, rows, lists, moves))
    if table == NODES:
        structure = deepcopy(structure_of(sheet))
        for member in (structure, *map(table_in, table_in(structure, MEMBERS).values())):
            for key in ("nodes", "pinned"):
                if isinstance(member.get(key), list):
                    member[key] = [new if str(end) == old else end for end in member[key]]
        sheet = _stored(sheet, structure)
    for _, name, _ in (entry for each in tables for entry in for_each(sheet, each)):
        keys = ("reference", "point", f"{name}.{old}")
        if keys[-1] in table_in(sheet.content, *keys[:-1]):
            sheet = Sheet(source.with_key(sheet.text, keys, f"{name}.{new}"), sheet.file)
    return _with_keys(sheet, [(table, old), *followers], new)


def _with_keys(sheet: Sheet, rows: Sequence[Keys], name: str) -> Sheet:
    text = sheet.text
    for keys in rows:
        text = source.with_key(text, (STRUCTURE, *keys), name)
    return Sheet(text, sheet.file)


def _stored(sheet: Sheet, structure: Mapping[str, Any]) -> Sheet:
    """Only what differs is written. A variable's value for each row stays with its row."""
    before = structure_of(sheet)
    changes = dict(_differences((STRUCTURE,), before, structure))
    sheet = Sheet(source.with_values(sheet.text, changes), sheet.file) if changes else sheet
    for table in TABLES:
        places = {name: place for place, name in enumerate(table_in(before, table))}
        if list(now := table_in(structure, table)) != list(places):
            sheet = with_values_moved(sheet, table, [places.get(name) for name in now])
    return sheet


def _differences(keys: Keys, old: Any, new: Mapping[str, Any]) -> Iterator[tuple[Keys, Any]]:
    """Row by row, so that new rows get a line each, under a header."""
    if old is not None and not isinstance(old, dict):
        yield keys, new
        return
    old = old or {}
    yield from (((*keys, key), None) for key in old if key not in new)
    for key, value in new.items():
        path = (*keys, key)
        if repr(value) == repr(old.get(key)):  # 1 is not true
            continue
        of_rows = key in _ORDER if len(path) == 2 else path[1] == CASES and len(path) < 5
        if of_rows and isinstance(value, dict) and (value or key in old):
            yield from _differences(path, old.get(key), value)
            if len(path) == 3 and not any(value.values()):  # a case outlasts its last load
                yield (*path, "self_weight"), False
        elif of_rows and len(path) == 3:
            yield (*path, "self_weight"), False
        else:
            yield path, value
