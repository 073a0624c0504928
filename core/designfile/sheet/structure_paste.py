"""Rows from a spreadsheet, into a page of a structure."""

from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

from core.base.errors import InputError
from core.base.names import is_name, underscored
from core.base.wording import listing
from core.designfile.sheet.ranges import shown
from core.designfile.sheet.sheet import Sheet
from core.designfile.sheet.statements import Keys
from core.designfile.sheet.structure_cells import (
    COLUMNS,
    DEFAULTS,
    MEMBER_LOADS,
    NODE_LOADS,
    PROPERTIES,
    SETTINGS,
    Column,
    Page,
    column_of,
    is_spatial,
    structure_of,
)
from core.designfile.sheet.structure_edits import check_row_name, new_keys, with_rows
from core.problem.topology import CASES, FREEDOMS, MEMBERS, NODES, SUPPORTS
from core.problem.values import split_quantity
from core.tables.delimited import split_text
from core.tables.grid import CellValue
from core.tables.header import loose, name_and_unit
from core.tables.numbers import column_values, is_number
from core.tables.reading import read_table_text, split_rows
from core.units.unit import parse_unit

_MOST_ROWS = 10_000
_TITLES = 6  # lines that may stand above the headings
# Other headings that people use, as `loose` spells them.
_HEADINGS = {
    "name": "id no no. nr nr. number # label",
    "from": "start startnode fromnode nodei inode node1 nodea end1 begin n1",
    "to": "end endnode tonode nodej jnode node2 nodeb end2 n2",
    "area": "crosssection",
    "density": "rho",
    "section": "profile group",
    "held": "support restraint restraints type fixed fixity",
    "case": "loadcase lc",
    **{a: f"f{a} p{a} w{a} q{a} {a}coordinate" for a in "xyz"},
}
_NAMES = {
    MEMBERS: "member bar element",
    MEMBER_LOADS: "member bar element",
    CASES: "case loadcase",
    DEFAULTS: "property key",
}
_MARKS = {"1": True, "x": True, "yes": True, "true": True, "fixed": True, "held": True}
_MARKS |= dict.fromkeys(("", "0", "-", "no", "false", "free"), False)

Rows = list[dict[Column, str]]


class Pasted(NamedTuple):
    sheet: Sheet
    keys: Keys  # of the first row
    note: str  # what was done, assumed and left out


def pasted(sheet: Sheet, page: Page, corner: tuple[int, int], text: str) -> Pasted:
    """Rows that have names go to the rows of those names, or else are added, so none is renamed.

    Other cells are laid down from `corner`, a line and a place. Headings say where a column goes.
    """
    if not text.strip():
        raise InputError("The clipboard holds no rows.")
    if headings := _headings(page, text):
        rows, notes = _under_headings(page, text, headings)
    else:
        rows, notes = _by_place(page, corner, text), []
    if len(rows) > _MOST_ROWS:
        raise InputError(f"At most {_MOST_ROWS:,} rows can be pasted.")
    z = COLUMNS[NODES][-1] if page.name == NODES else None
    flat = all(row.get(z, "") in ("", "0") for row in rows) if z else False
    if flat and not is_spatial(structure_of(sheet)) and any(z and row.get(z) for row in rows):
        rows = [{column: cell for column, cell in row.items() if column != z} for row in rows]
        notes.append("Every z is 0, so the structure is plane.")
    placed: dict[Keys, dict[Column, str]] = {}
    for line, row in enumerate(rows, corner[0]):
        if not any(row.values()):
            continue
        keys, row = _placed(sheet, page, line, row, placed)
        check_row_name(keys)
        if keys in placed:
            within = f" in {keys[1]}" if len(keys) > 2 else ""
            raise InputError(f"Two of the rows are for {keys[-1]}{within}, so nothing was pasted.")
        placed[keys] = row
    changed = len(placed.keys() & {line.keys for line in page.lines})
    counts = (("added", len(placed) - changed), ("changed", changed))
    done = " and ".join(f"{n:,} row{'s' * (n > 1)} {verb}" for verb, n in counts if n)
    note = " ".join([f"{done or 'Nothing was pasted'}.", *notes])
    return Pasted(with_rows(sheet, page.name, list(placed.items())), next(iter(placed), ()), note)


def _placed(
    sheet: Sheet,
    page: Page,
    line: int,
    row: dict[Column, str],
    taken: dict[Keys, dict[Column, str]],
) -> tuple[Keys, dict[Column, str]]:
    naming = {c.key: text for c, text in row.items() if c.key in ("name", "case") and text}
    under = page.lines[line].keys if line < len(page.lines) else ()
    if page.name == DEFAULTS:
        if name := naming.get("name"):
            under = (own.key,) if (own := _match(name, (*SETTINGS, *PROPERTIES), "")) else ()
        if not under:
            raise InputError(f"There is no default{f' {name}' if name else ' below the last'}.")
        column = column_of(under[-1], data=len(under) > 1)
        return under, {column: row[value]} if (value := COLUMNS[DEFAULTS][1]) in row else {}
    if under and not any(column.key == "name" for column in row) and "case" not in naming:
        return under, row
    # A spreadsheet often names a case once, beside its first load.
    if page.name in (NODE_LOADS, MEMBER_LOADS) and (above := next(reversed(taken), under)):
        naming.setdefault("case", above[1])
    return new_keys(sheet, page, naming, taken), row


def _match(name: str, columns: Sequence[Column], page: str) -> Column | None:
    if exact := next((c for c in columns if name in (c.key, c.heading)), None):
        return exact
    for column in columns:
        others = _HEADINGS.get(column.key, "").split() + ["a"] * (column.key == "area")
        if column.key == "name":
            others += _NAMES.get(page, "node joint point").split()
        if loose(name) in (loose(column.key), loose(column.heading), *others):
            return column
    return None


def _columns(page: Page) -> list[Column]:
    """A support's directions may have a column each."""
    marks = [Column(each, f"u{each}" if each in "xyz" else each, "") for each in FREEDOMS]
    return [*page.columns, *COLUMNS[page.name], *(marks if page.name == SUPPORTS else [])]


def _headings(page: Page, text: str) -> list[str]:
    """Those that are known. A lone letter or N1 proves nothing: a node may be called so."""
    tabbed = "\t" in text or ";" in text
    rows = split_rows(text) if tabbed else [r.cells for r in split_text(text, header=None)[0]]
    filled = [[str(cell) for cell in row if cell] for row in rows[:_TITLES] if any(row)]
    for cells in filled[:-1]:
        split = [name_and_unit(cell) for cell in cells]
        known = [(name, unit) for name, unit in split if _match(name, _columns(page), page.name)]
        axes = page.name != SUPPORTS and len(known) == len(cells)
        telling = any(
            unit
            or len(name) > 2
            or loose(name) in ("id", "to", "fx", "fy", "fz")
            or name in "xyz" * axes
            for name, unit in known
        )
        enough = len(known) > 1 or len(cells) == max(map(len, filled)) == 1
        if any(map(is_number, cells)):
            break
        if telling and enough and name_and_unit(cells[0])[0] in dict(known):
            return [name for name, _ in known]
        if telling and len(known) > 2:
            return [name for name, _ in known]
    return []


def _under_headings(page: Page, text: str, headings: list[str]) -> tuple[Rows, list[str]]:
    grid = read_table_text(text, expected=headings)
    if grid.misaligned:
        raise InputError(grid.misaligned)
    rows: Rows = [{} for _ in grid.lines]
    unused: list[str] = []
    for place, given in enumerate(grid.columns):
        column = _match(given.name, _columns(page), page.name)
        if not place and not given.heading:
            column = _match("name", page.columns, page.name)
        own = given.name and given.unit and is_name(underscored(given.name))
        if column is None and page.name == MEMBERS and own and loose(given.name) != "length":
            column = column_of(underscored(given.name), data=True)
        if column is None or column in rows[0]:
            unused.append(given.heading or "one with no heading")
            continue
        if given.unit and column.is_formula:
            try:
                parse_unit(given.unit)
            except InputError as error:
                raise InputError(f"In the heading '{given.heading}': {error.cause}") from None
        for row, cell, value in zip(rows, given.texts, given.values, strict=True):
            row[column] = _cell(column, cell, value, given.unit)
    notes = [*grid.notes, *([f"Not used: {listing(unused)}."] if unused else [])]
    return [_held(row) for row in rows] if page.name == SUPPORTS else rows, notes


def _held(row: dict[Column, str]) -> dict[Column, str]:
    marks = {column.key: cell.lower() for column, cell in row.items() if column.key in FREEDOMS}
    if odd := [cell for cell in marks.values() if cell not in _MARKS]:
        raise InputError(f"Mark a direction that is held with 1 or yes, not with '{odd[0]}'.")
    held = {COLUMNS[SUPPORTS][1]: ", ".join(key for key in marks if _MARKS[marks[key]])}
    return (held if marks else {}) | {c: cell for c, cell in row.items() if c.key not in marks}


def _by_place(page: Page, corner: tuple[int, int], text: str) -> Rows:
    left, spare = corner[1], corner[0] >= len(page.lines) or page.name == DEFAULTS
    text = text.rstrip("\r\n")
    separator = "\t" if "\t" in text else ";" if ";" in text else ""
    if separator:
        block = split_rows(text, keep_empty=True)
    elif left or all(map(is_number, filter(None, text.splitlines()))):
        block = [[line.strip()] for line in text.splitlines()]  # a formula may hold commas
    else:
        lines, separator = split_text(text, header=False)
        block = [list(map(str, line.cells)) for line in lines]
    width = max(at + 1 for row in block for at, cell in enumerate(row) if cell or not at)
    columns = page.columns[left:]
    if spare and width > len(columns):  # whole rows, which overwrite nothing by their place
        columns = page.columns
    if width > len(columns):
        raise InputError(
            f"The rows have {width} columns, and from here there is room for {len(columns)}. "
            "Paste further left, or copy their headings too."
        )
    cells = [[(row + [""] * width)[at] for row in block] for at in range(width)]
    numeric = [
        own if _numeric(c) else [""] * len(own) for c, own in zip(columns, cells, strict=False)
    ]
    values = column_values(numeric, range(1, len(block) + 1), separator or "\t")
    return [
        {columns[at]: _cell(columns[at], cells[at][n], values[at][n]) for at in range(width)}
        for n in range(len(block))
    ]


def _numeric(column: Column) -> bool:
    return column.is_formula or column.key in ("self_weight", "value")


def _cell(column: Column, text: str, value: CellValue, unit: str = "") -> str:
    if not _numeric(column):
        return text.removeprefix("'").strip()
    if isinstance(value, str) and unit:
        with suppress(InputError):  # a fraction, such as 1 3/4
            number, own = split_quantity(value)
            value = value if own else number
    if isinstance(value, float) and value and unit and column.is_formula:
        return f"{shown(value)}[{unit}]"
    return shown(value)
