"""Names, labels and units for cells, from defined names and the text around them."""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from functools import lru_cache
from typing import NamedTuple

from core.base.errors import InputError
from core.base.names import KEYWORDS, is_name, underscored
from core.importers.cells import Area, Cell, Workbook, area_of
from core.units.unit import parse_unit

_LONGEST = 32
_REACH = 12  # cells to the left in which a label is sought
_GAP = 3  # empty rows that may lie under a heading
_BRACKETED = re.compile(r"(.*?)\s*[(\[]([^()\[\]]*)[)\]]")


class Naming(NamedTuple):
    name: str
    label: str  # ends with the cell
    unit: str


@lru_cache(maxsize=1024)
def _unit(text: str) -> str:
    text = text.strip("[]() ") if text[:1] in "[(" else text
    try:
        return text if 0 < len(text) <= 20 and not text.isdigit() and parse_unit(text) else ""
    except InputError:
        return ""


def _as_name(words: str) -> str:
    name = underscored(words)
    if len(name) > _LONGEST:
        name = name[: _LONGEST + 1].rpartition("_")[0] or name[:_LONGEST]
    name = "".join(letter for letter in name if is_name(f"a{letter}")).strip("_")
    name = f"{name}_" if name in (*KEYWORDS, "pi", "True", "False") else name
    return name if is_name(name) or not name else f"n_{name}"


def unique(name: str, taken: Collection[str]) -> str:
    return next(
        n for k in range(len(taken) + 1) if (n := name + f"_{k + 1}" * (k > 0)) not in taken
    )


def _defined_names(book: Workbook) -> dict[Area, str]:
    found: dict[Area, str] = {}
    for (_, name), formula in book.names.items():
        sheet, _, address = formula.rpartition("!")
        area = area_of(address, sheet.removeprefix("'").removesuffix("'").replace("''", "'"))
        if area and not name.casefold().startswith(("solver_", "_xl", "opensolver_")):
            found.setdefault(area, _as_name(name))
    return found


def table_name(book: Workbook, area: Area | None, taken: Collection[str]) -> str:
    name = ""
    if area:
        first = Cell(*area[:3])
        named = _defined_names(book) | {t.area: _as_name(n) for n, t in book.tables.items()}
        name = next((own for around, own in named.items() if around.holds(first)), "")
        above = (first._replace(row=first.row - up) for up in (1, 0))
        heading = next((text for cell in above if isinstance(text := book[cell].value, str)), "")
        name = name or _as_name(f"{heading} table")
    return unique(name or "table", taken)


class _Surroundings:
    def __init__(self, book: Workbook) -> None:
        self._book = book
        self._headings: dict[Cell, str] = {}

    def _text(self, cell: Cell) -> str:
        value = self._book[cell].value
        return " ".join(value.split()).strip(" :=") if isinstance(value, str) else ""

    def _is_figure(self, cell: Cell) -> bool:
        content = self._book[cell]
        return not isinstance(content.value, str) and (
            content.value is not None or bool(content.formula)
        )

    def _heading(self, cell: Cell) -> str:
        """The text above its column of figures."""
        passed, above = [cell], cell._replace(row=cell.row - 1)
        while above not in self._headings and self._is_figure(above):
            passed.append(above)
            above = above._replace(row=above.row - 1)
        nearby = (above._replace(row=above.row - gap) for gap in range(_GAP + 1))
        heading = self._headings.get(above) or next(filter(None, map(self._text, nearby)), "")
        self._headings |= dict.fromkeys(passed, heading)
        return heading

    def of(self, cell: Cell) -> tuple[str, str, str, str]:
        """The words for its name, those for its label, its column's heading, and its unit."""
        texts: list[str] = []
        in_grid = self._is_figure(cell._replace(column=cell.column + 1))
        for column in range(cell.column - 1, max(0, cell.column - _REACH), -1):
            text = self._text(left := cell._replace(column=column))
            if any(map(str.isalnum, text)):
                texts.append(text)
            elif self._is_figure(left):
                if texts:
                    texts = texts[:-1] if _unit(texts[-1]) else texts  # that figure's unit
                if texts:
                    break
                in_grid = True
        after = cell._replace(column=cell.column + 1)
        labels_next = self._is_figure(after._replace(column=after.column + 1))
        unit = "" if labels_next and len(self._text(after)) == 1 else _unit(self._text(after))
        if not unit and texts[1:] and len(texts[0]) > 1 and (unit := _unit(texts[0])):
            del texts[0]
        heading = self._heading(cell)
        texts = texts[:2] or [heading]
        if (found := _BRACKETED.fullmatch(texts[0])) and found[1] and _unit(found[2]):
            texts[0], unit = found[1], unit or found[2]
        elif in_grid and (found := _BRACKETED.fullmatch(heading)) and _unit(found[2]):
            heading, unit = found[1], unit or found[2]
        words, label = min(texts, key=len), max(texts, key=len)
        if found := re.fullmatch(r"(.{4,}), (\w{1,8})", words):  # "Wall thickness, t"
            words, unit = (
                (found[1], found[2]) if len(found[2]) > 1 and _unit(found[2]) else (found[2], unit)
            )
        return words, label, heading if in_grid and heading != texts[0] else "", unit


def name_cells(
    book: Workbook, cells: Sequence[Cell], reserved: Collection[str]
) -> dict[Cell, Naming]:
    """Cells that would share a name are told apart by their headings, or else their addresses."""
    around, defined = _Surroundings(book), _defined_names(book)
    found = {cell: around.of(cell) for cell in cells}
    own = {cell: defined.get(Area(*cell, *cell[1:]), "") for cell in cells}
    wanted = {cell: own[cell] or _as_name(found[cell][0]) for cell in cells}
    labels = {cell: found[cell][1] for cell in cells}
    counts = Counter(wanted.values())
    for cell, (words, label, heading, _) in found.items():
        if heading and not own[cell] and counts[wanted[cell]] > 1:
            wanted[cell] = _as_name(f"{words[:20]} {heading}")
            labels[cell] = f"{label}, {heading}"
    counts, taken, names = Counter(wanted.values()), set(reserved), {}
    for cell in sorted(cells, key=lambda cell: not own[cell]):
        name = wanted[cell]
        if not name or (counts[name] > 1 and not own[cell]):
            name = f"{name}_{cell.address}".lstrip("_")
        taken.add(name := unique(name, taken))
        label = f"{labels[cell][:80]} ({cell})" if labels[cell] else str(cell)
        unit = found[cell][3]
        names[cell] = Naming(name, label, unit if unit.strip("-–—") else "")  # a dash means none
    return names
