"""Edits to a sheet's tables. A new name for a table, a column or a row reaches every use of it."""

from __future__ import annotations

import os
from collections.abc import Callable, Collection, Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import tomlkit
from tomlkit.items import Array

from core.base.errors import InputError
from core.base.names import check_name, signature, spellings_of
from core.designfile.sections import formula_sections, named_sections
from core.designfile.sheet import notes, source
from core.designfile.sheet.lists import for_each, table_places, with_rows_renamed, with_values_moved
from core.designfile.sheet.shown_tables import entered_cells
from core.designfile.sheet.structure_formulas import (
    CHOICES,
    SIMULATIONS,
    formula_places,
    own_names,
    respelt,
    table_in,
)
from core.designfile.sheet.table_cells import (
    FIRST_ROW,
    NAMES,
    UNITS,
    Cells,
    Row,
    as_name,
    cells_of,
    choosers,
    entry_of,
    is_chart_heading,
    pasted_cells,
    section,
    typed_cell,
    unused,
)
from core.designfile.table_entries import MAX_ROWS
from core.designfile.table_filter import respelt_filter
from core.geometry.rewriting import rewritten
from core.language.lexer import edited, in_context
from core.language.parser import parse
from core.language.tree import walk

if TYPE_CHECKING:  # it brings sympy, which the window starts without
    from core.designfile.sheet.sheet import Sheet


def free_name(sheet: Sheet, words: str) -> str:
    return unused(as_name(words, "table"), {"pi", *_names(sheet)})


def _names(sheet: Sheet) -> frozenset[str]:
    keys = (key for own in ("tables", *named_sections()) for key in section(sheet, own))
    names = (name for key in keys for name in spellings_of(key))
    return frozenset((*names, *own_names(sheet.content)))


def with_count(sheet: Sheet, name: str, count: int) -> Sheet:
    """Add a table that is only a count of rows, or give one another count."""
    if name in section(sheet, "tables"):
        return sheet.with_value(("tables", name, "count"), count)
    return sheet.with_value(("tables", name), {"count": count})


def with_table(sheet: Sheet, name: str, cells: Cells | None = None) -> Sheet:
    """Add a table, or give one other cells. A linked or library table becomes a typed one."""
    if "library" in entry_of(sheet, name):
        for key in ("library", "where", "fingerprint", "copy"):
            sheet = sheet.with_value(("tables", name, key), None)
    sheet = _stored(sheet, name, cells or Cells(rows=[{}]))
    for key in ("file", "sheet"):
        sheet = sheet.with_value(("tables", name, key), None)
    return sheet


def with_link(sheet: Sheet, name: str, path: Path, page: str = "") -> Sheet:
    """The path is relative to the design file, where there is one, so the two can move together."""
    path = path.absolute()
    if sheet.file:
        with suppress(ValueError):  # on another drive
            path = Path(os.path.relpath(path, Path(sheet.file).parent))
    if name not in section(sheet, "tables"):
        sheet = sheet.with_value(("tables", name), {"file": path.as_posix()})
    sheet = sheet.with_value(("tables", name, "file"), path.as_posix())
    return sheet.with_value(("tables", name, "sheet"), page or None)


def embedded(sheet: Sheet, name: str) -> Sheet:
    cells = cells_of(sheet, name)
    cited = (c for t in sheet.reviewed.problem.tables if t.name == name for c in t.citations)
    if (origin := " ".join(cited)) and "label" not in entry_of(sheet, name):
        sheet = sheet.with_value(("tables", name, "label"), f"Copied from the library: {origin}")

    def exactly(column: str) -> str:  # only a file's headings may be used in another case
        alike = [own for own in cells.units if own.casefold() == column.casefold()]
        return alike[0] if len(alike) == 1 else column

    read = (table for table in sheet.reviewed.problem.tables if table.name == name)
    sheet = following_rows(sheet, name, next((table.by_number for table in read), {}))
    return with_table(_respelt(sheet, name, name, exactly), name, cells)


def without_table(sheet: Sheet, name: str) -> Sheet:
    return notes.passed_on(sheet, [f"tables.{name}"]).with_value(("tables", name), None)


def renamed_table(sheet: Sheet, old: str, new: str) -> Sheet:
    if new == old:
        return sheet
    _check_name(new, "table", section(sheet, "tables"))
    sheet = _respelt(sheet, old, new, lambda column: column)
    for variable in choosers(sheet, old):
        sheet = sheet.with_value(("variables", variable, "table"), new)
    for key, entry, _ in for_each(sheet, old):
        sheet = sheet.with_value((key, entry, "each"), new)
    for name in table_in(sheet.content, SIMULATIONS):
        for own in (outputs := table_in(sheet.content, SIMULATIONS, name, "outputs")):
            if table_in(outputs, own).get("each") == old:
                sheet = sheet.with_value((SIMULATIONS, name, "outputs", own, "each"), new)
    changed = replace(sheet, text=source.with_key(sheet.text, ("tables", old), new))
    return notes.following(sheet, changed, f"tables.{old}", f"tables.{new}")


def with_chooser(sheet: Sheet, name: str) -> Sheet:
    """Add a variable that chooses a row: `steel` for the table `steels`."""
    plural = len(name) > 2 and name.endswith("s") and not name.endswith("ss")
    variable = free_name(sheet, name[:-1] if plural else f"{name}_row")
    return sheet.with_value(("variables", variable), {"table": name})


def with_cells(
    sheet: Sheet, name: str, typed: Mapping[tuple[int, int], str], *, renames: bool = True
) -> Sheet:
    """Type into cells, given by line and place. The table grows to hold them.

    Without `renames`, a new heading is another quantity, and formulas do not follow it.
    """
    cells = cells_of(sheet, name)
    typed = entered_cells(sheet, name, cells, typed)
    old_rows, old_columns = cells.row_names, list(cells.units)
    columns = old_columns.copy()
    for (line, place), given in sorted(typed.items()):
        text = given.strip()
        if not text and (place > len(columns) or line >= FIRST_ROW + len(cells.rows)):
            continue
        while place > len(columns):
            columns.append(unused("column", columns))
        cells.rows += [{} for _ in range(line - FIRST_ROW + 1 - len(cells.rows))]
        if line >= FIRST_ROW:
            row, key = cells.rows[line - FIRST_ROW], columns[place - 1] if place else "name"
            row.pop(key, None)
            row.update({key: typed_cell(text) if place else text} if text else {})
        elif line == UNITS and place:
            cells.units[columns[place - 1]] = text.strip("[]")
    headings = {column: column for column in columns}
    for place, column in enumerate(columns, start=1):
        heading, _, unit = typed.get((NAMES, place), "").partition("[")
        if heading.strip() not in ("", column):
            if not is_chart_heading(heading.strip()) or heading.strip() in headings.values():
                _check_name(heading.strip(), "column", ["name", *headings.values()])
            headings[column] = heading.strip()
        cells.units[column] = unit.strip("] ") or cells.units.get(column, "")
    cells = Cells(
        {headings[column]: cells.units[column] for column in columns},
        [{headings.get(key, key): cell for key, cell in row.items()} for row in cells.rows],
    )
    changed = {old: headings[old] for old in old_columns if headings[old] != old}
    if changed and renames:
        sheet = _respelt(sheet, name, name, lambda column: changed.get(column, column))
    names = cells.row_names
    # A name that is still there has only moved, and one that was there before is no new name.
    gone, came = set(old_rows) - set(names), set(names) - set(old_rows)
    moves = {a: b for a, b in zip(old_rows, names, strict=False) if a in gone and b in came}
    if (where := entry_of(sheet, name).get("where")) and (changed or moves):
        where = respelt_filter(where, changed if renames else {}, moves)
        sheet = sheet.with_value(("tables", name, "where"), where)
    return _stored(following_rows(sheet, name, moves), name, cells)


def with_pasted(sheet: Sheet, name: str, corner: tuple[int, int], text: str) -> Sheet:
    """Cells from a spreadsheet. With their headings, in the top corner, they replace the table."""
    if replaces_table(sheet, name, corner, text):
        return with_table(sheet, name, pasted_cells(text))
    block = _block(text)
    if corner[0] == NAMES and len(block) > 1:
        return with_cells(sheet, name, _as_columns(block, corner[1]), renames=False)
    typed = {
        (line, place): cell
        for line, cells in enumerate(block, start=corner[0])
        for place, cell in enumerate(cells, start=corner[1])
    }
    return with_cells(sheet, name, typed)


def replaces_table(sheet: Sheet, name: str, corner: tuple[int, int], text: str) -> bool:
    """Whether text that is pasted here is a whole table, with its headings."""
    block = _block(text)
    if corner[0] != NAMES or len(block) < 2:
        return False
    return (
        corner[1] == 0 or (corner[1] == 1 and len(block[0]) > 1) or not cells_of(sheet, name).units
    )


def _block(text: str) -> list[list[str]]:
    """An empty line keeps its place, or the cells below it would move up to other rows."""
    from core.tables.reading import split_rows

    if "\t" not in text and ";" not in text:
        rows = [[cell] for cell in text.rstrip().splitlines()]
    else:
        rows = split_rows(text.rstrip("\r\n"), keep_empty=True)
    return [[cell.removeprefix("'") for cell in row] for row in rows]


def with_row_at(sheet: Sheet, name: str, line: int) -> Sheet:
    cells = cells_of(sheet, name)
    before = list(zip(cells.rows, cells.row_names, strict=True))
    cells.rows.insert(max(0, line - FIRST_ROW), {})
    return _rearranged(sheet, name, cells, before)


def without_rows(sheet: Sheet, name: str, lines: Collection[int]) -> Sheet:
    cells = cells_of(sheet, name)
    before = list(zip(cells.rows, cells.row_names, strict=True))
    cells.rows = [row for n, row in enumerate(cells.rows, FIRST_ROW) if n not in lines] or [{}]
    return _rearranged(sheet, name, cells, before)


def without_columns(sheet: Sheet, name: str, places: Collection[int]) -> Sheet:
    cells = cells_of(sheet, name)
    cells.units = dict(pair for n, pair in enumerate(cells.units.items(), 1) if n not in places)
    return _stored(sheet, name, cells)


def _as_columns(block: list[list[str]], left: int) -> dict[tuple[int, int], str]:
    """Headings with their values right below, or with a line of units between."""
    figures = any(cell[:1].isdigit() and "/" not in cell for cell in block[1])
    worded = any(isinstance(typed_cell(cell), str) and cell for cell in block[1])
    below = UNITS if worded and not figures and len(block) > FIRST_ROW else FIRST_ROW
    lines = [(NAMES, block[0]), *enumerate(block[1:], start=below)]
    return {(n, place): cell for n, cells in lines for place, cell in enumerate(cells, start=left)}


def _check_name(name: str, what: str, taken: Collection[str]) -> None:
    if name in taken:
        raise InputError(f"The name '{name}' is taken. Choose another for this {what}.")
    check_name(name, new=True)


def _rearranged(sheet: Sheet, name: str, cells: Cells, before: list[tuple[Row, str]]) -> Sheet:
    """Rows with no name go by their number, which changes when others come and go."""
    now = {id(row): own for row, own in zip(cells.rows, cells.row_names, strict=True)}
    read = (table.rows for table in sheet.reviewed.problem.tables if table.name == name)
    filtered = next(read, ()) if entry_of(sheet, name).get("where") else ()
    kept = {old for row, old in before if now.get(id(row)) == old}
    moves = {old: now.get(id(row)) for row, old in before if old not in kept}
    document: Any = tomlkit.parse(sheet.text)
    array = document["tables"][name].get("rows") if before else None
    if isinstance(array, Array) and "#" in array.as_string():  # a comment moves with its row
        known = {id(row) for row, _ in before}
        for index in reversed(range(len(before))):
            if id(before[index][0]) not in now:
                del array[index]
        for index, row in enumerate(cells.rows):
            if id(row) not in known:
                array.insert(index, tomlkit.inline_table())
        sheet = replace(sheet, text=tomlkit.dumps(document))
    used = set(filtered)
    places = {
        id(row): place
        for place, row in enumerate(row for row, old in before if not used or old in used)
    }
    sources = [places.get(id(row)) for row in cells.rows if not used or id(row) in places]
    sheet = with_values_moved(sheet, name, sources)
    return _stored(following_rows(sheet, name, moves), name, cells)


def following_rows(sheet: Sheet, name: str, moves: Mapping[str, str | None]) -> Sheet:
    """Chosen rows follow their new names. A choice of a row that is gone (None) is given up."""
    if any(moves.values()):
        problem = sheet.reviewed.problem
        sheet = with_formulas(
            sheet, lambda text, own: with_rows_renamed(text, problem, own, name, moves)
        )
        named = (each for each in formula_places(sheet.content) if each[0][-1] in CHOICES)
        rivals = {
            *_names(sheet),
            *(r for t in problem.tables if t.name != name and not t.derived for r in t.rows),
        }
        changes = {keys: moves.get(str(row)) for keys, row in named if str(row) not in rivals}
        if changes := {keys: row for keys, row in changes.items() if row}:
            sheet = replace(sheet, text=source.with_values(sheet.text, changes))
    point = section(sheet, "reference").get("point")
    for variable in choosers(sheet, name):
        entry = section(sheet, "variables")[variable]
        if isinstance(values := entry.get("value"), list):
            followed = [moves.get(str(value), value) for value in values]
            sheet = sheet.with_value(
                ("variables", variable, "value"), None if None in followed else followed
            )
        elif (chosen := str(entry.get("value"))) in moves:
            sheet = sheet.with_value(("variables", variable, "value"), moves[chosen])
            if moves[chosen] is None:
                sheet = sheet.with_value(("variables", variable, "fixed"), None)
        if isinstance(point, dict) and (chosen := str(point.get(variable))) in moves:
            sheet = sheet.with_value(("reference", "point", variable), moves[chosen])
    return sheet


def _respelt(sheet: Sheet, old: str, new: str, column: Callable[[str], str]) -> Sheet:
    """Formulas with the table `old` called `new`, and each of its columns as `column` gives it."""
    owners, variables = choosers(sheet, old), section(sheet, "variables")
    return with_formulas(
        sheet, lambda text, names: _respelt_text(text, names, old, new, column, owners, variables)
    )


def with_formulas(sheet: Sheet, how: Callable[[str, frozenset[str]], str]) -> Sheet:
    """With every formula as `how` gives it, from its text and the names that it can use."""
    names = _names(sheet)

    def within(given: Any, own: Collection[str]) -> Any:
        if isinstance(given, dict):
            return {k: v if k in ("label", "unit") else within(v, own) for k, v in given.items()}
        if isinstance(given, list):
            return [within(each, own) for each in given]
        return how(given, names.union(own)) if isinstance(given, str) else given

    for key in formula_sections():
        for name, entry in section(sheet, key).items():
            if (changed := within(entry, signature(name)[1])) != entry:
                sheet = sheet.with_value((key, name), changed)
    if changes := respelt(sheet.content, lambda text: how(text, names)):
        sheet = replace(sheet, text=source.with_values(sheet.text, changes))
    drawing = sheet.content.get("drawing")
    changed = rewritten(drawing, within)
    return sheet if changed == drawing else sheet.with_value(("drawing",), changed)


def _respelt_text(
    text: str,
    names: frozenset[str],
    old: str,
    new: str,
    column: Callable[[str], str],
    owners: Collection[str],
    variables: Collection[str],
) -> str:
    curves = set()
    with suppress(InputError):  # a half-typed formula is renamed too
        calls = (node for node in walk(parse(text, names)) if node.kind == "call")
        curves = {arg.start for call in calls if call.is_curve for arg in call.columns}

    edits = [(at, at + len(old), new) for at in table_places(text, old, names)]
    for owner, dot, member in in_context(text):
        if (owner.kind, dot.kind, member.kind) == ("NAME", "DOT", "NAME"):
            # A variable may share a table's name; only within interp is the table meant then.
            is_table = owner.start in curves or owner.text not in variables
            if is_table and owner.text == old:
                edits.append((owner.start, owner.end, new))
            if owner.text in ((old,) if is_table else owners):
                edits.append((member.start, member.end, column(member.text)))
    return edited(text, edits)


def _stored(sheet: Sheet, name: str, cells: Cells) -> Sheet:
    if len(cells.rows) > MAX_ROWS:
        raise InputError(f"A table has at most {MAX_ROWS:,} rows.")
    rows = [{key: row[key] for key in ("name", *cells.units) if key in row} for row in cells.rows]
    # The first row names every column, which keeps their order and the empty ones.
    named = {key: cell for key, cell in rows[0].items() if key == "name"} if rows else {}
    rows[:1] = [named | {key: (rows or [{}])[0].get(key, "") for key in cells.units}]
    units = {column: unit for column, unit in cells.units.items() if unit}
    entry = section(sheet, "tables").get(name)
    if not isinstance(entry, dict):
        fields = {"units": units, "rows": rows} if units else {"rows": rows}
        return sheet.with_value(("tables", name), fields)
    if "count" in entry and not any(rows):
        return with_count(sheet, name, len(rows))
    sheet = sheet.with_value(("tables", name, "count"), None) if "count" in entry else sheet
    if units != entry.get("units", {}):
        sheet = sheet.with_value(("tables", name, "units"), units or None)
    return sheet if rows == entry.get("rows") else sheet.with_value(("tables", name, "rows"), rows)
