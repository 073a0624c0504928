"""A structure's mistakes, each at its cell. The review stops at the first; this finds the rest."""

from collections.abc import Iterator
from typing import NamedTuple

from core.base.errors import InputError
from core.designfile.sheet.ranges import shown, stored
from core.designfile.sheet.sheet import Sheet, once_per_sheet
from core.designfile.sheet.statements import Keys
from core.designfile.sheet.structure_cells import (
    DEFAULTS,
    PAGES,
    UNNAMED,
    Column,
    Page,
    page_of,
    referred_to,
    structure_of,
)
from core.designfile.sheet.structure_edits import with_rows
from core.designfile.sheet.structure_formulas import STRUCTURE, table_in
from core.language.lexer import words
from core.problem.topology import MEMBERS, NODES


class Mistake(NamedTuple):
    """With no `keys`, it is of the structure as a whole."""

    page: str
    keys: Keys
    column: str
    cause: str
    unknown: str = ""  # a name that nothing has

    @property
    def words(self) -> str:
        """With where it is."""
        if not self.keys:
            return self.cause
        name = f"{self.keys[-1]} in {self.keys[1]}" if self.keys[2:] else self.keys[-1]
        return f"{PAGES[self.page]}, {name}: {self.cause}"


@once_per_sheet
def mistakes(sheet: Sheet) -> list[Mistake]:
    pages = [page_of(sheet, name) for name in PAGES]
    found = [mistake for page in pages for mistake in _in_cells(sheet, page)]
    for key, error in sheet.reviewed.errors.items():
        if key.partition(".")[0] == STRUCTURE:
            placed = _placed(pages, error.entry or key, error)
            if not any(each[:2] == placed[:2] or not placed.keys for each in found):
                found.insert(0, placed)
    if name := sheet.reviewed.waiting.get(STRUCTURE):
        found.append(Mistake("", (), "", f"It waits for {name}, which has a mistake."))
    return found


def row_of(sheet: Sheet, entry: str) -> tuple[str, Keys]:
    """The page and the row of an entry such as "structure.members.AC"."""
    return _placed([page_of(sheet, name) for name in PAGES], entry, InputError(""))[:2]


def _placed(pages: list[Page], entry: str, error: InputError) -> Mistake:
    """At the row with the longest entry that fits."""
    cause, unknown = error.cause, error.unknown
    fitting = [
        (page, line)
        for page in pages
        for line in page.lines
        if f"{entry}.".startswith(f"{line.entry}.")
    ]
    if not fitting:
        page_name = entry.split(".")[1] if "." in entry else ""
        if page_name in (NODES, MEMBERS) and cause.startswith("A structure needs"):
            cause = f"There are no {page_name} yet."  # the file's wording shows them as TOML
        return Mistake(page_name if page_name in PAGES else "", (), "", cause)
    page, line = max(fitting, key=lambda each: len(each[1].entry))
    keys = [column.key for column in page.columns if column.key not in ("name", "case")]
    texts = {key: shown(line.values.get(key)) for key in keys}
    named = (
        *(key for key in keys if key == entry[len(line.entry) + 1 :]),
        *(key for key in keys if error.text and error.text == texts[key]),
        *(key for key in keys if unknown and unknown in words(texts[key])),
        *(key for key in keys if f"'{key}'" in cause or cause.startswith(f"In {key}")),
        *(key for key in keys if texts[key] and f"'{texts[key]}'" in cause),
    )
    return Mistake(
        page.name, line.keys, next(iter(named), keys[0] if not keys[1:] else "name"), cause, unknown
    )


def _in_cells(sheet: Sheet, page: Page) -> Iterator[Mistake]:
    structure = structure_of(sheet)
    for column in page.columns:
        table = referred_to(page.name, column.key)
        needed = column.key in ("held", "mass") or (page.name == NODES and column.key in "xy")
        rows, noun = table_in(structure, table), table.removesuffix("s")
        for line in page.lines if table or needed else ():
            text, cause = shown(line.values.get(column.key)), ""
            if needed and not text:
                cause = f"{column.heading} is still to be typed."
            elif table and text not in rows:
                known = text.strip(UNNAMED)
                cause = f"There is no {noun} '{text}'." if known else f"Type the name of a {noun}."
            if cause:
                yield Mistake(page.name, line.keys, column.key, cause)
    read = sheet.reviewed.problem.structure
    for keys, column, text in () if read and read.plain else _bare(sheet, page):
        cause = f"{text} needs a unit, as in {text} {column.units[0]} or {text} {column.units[1]}."
        yield Mistake(page.name, keys, "value" if page.name == DEFAULTS else column.key, cause)


def _bare(sheet: Sheet, page: Page) -> Iterator[tuple[Keys, Column, str]]:
    """The numbers other than 0 that stand for a quantity, with no unit."""
    for at, line in enumerate(page.lines if sheet.content.get("units") != "labels" else ()):
        for place, heading in enumerate(page.columns):
            if (column := page.column_at(at, place)).units:
                text = shown(line.values.get(heading.key))
                if not isinstance(number := stored(text), str) and number:
                    yield line.keys, column, text


def units_wanted(sheet: Sheet, page: Page) -> tuple[list[str], tuple[str, ...]]:
    """For the page's first quantity that has bare numbers: their headings, and its usual units."""
    columns = list(dict.fromkeys(column for _, column, _ in _bare(sheet, page)))
    units = columns[0].units if columns else ()
    return [column.heading for column in columns if column.units == units], units


def with_unit(sheet: Sheet, page: Page, unit: str) -> Sheet:
    """Give it to the page's bare numbers of the quantity that it measures."""
    rows = [
        (keys, {column: f"{text}[{unit}]"})
        for keys, column, text in _bare(sheet, page)
        if unit in column.units
    ]
    return with_rows(sheet, page.name, rows)
