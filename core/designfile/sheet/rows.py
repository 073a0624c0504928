"""A sheet as rows of text cells."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from core.base.names import spellings_of
from core.designfile.sections import CONDITIONS, RANGED, SECTIONS, named_sections, sections_in
from core.designfile.sheet.ranges import range_text, shown
from core.designfile.sheet.sheet import Sheet
from core.designfile.sheet.shown_cells import as_shown, units_of
from core.designfile.sheet.structure_formulas import own_names

CELLS = ("name", "definition", "unit", "label", "value")
SCATTER = ("tolerance", "distribution")  # cells that are typed in Explore, and go with their row


@dataclass(frozen=True)
class Row:
    """An entry; with no section, a blank row that becomes one, placed `before` another or last.

    The group "about" has the problem's name and description. `switch` is set for a variable that
    is fixed, an objective that is maximised and a limit that is on.
    """

    group: str
    section: str = ""
    name: str = ""
    cells: Mapping[str, str] = field(default_factory=dict, compare=False)
    switch: bool = field(default=False, compare=False)
    before: str = ""

    @property
    def key(self) -> str:
        """As in a review's errors."""
        return f"{self.section}.{self.name}" if self.section else ""

    @property
    def has_formula(self) -> bool:
        return any(SECTIONS[section].has_formulas for section in sections_in(self.group))

    @property
    def formula(self) -> tuple[str, str] | None:
        """The text and the name to typeset."""
        if not self.has_formula or not self.cells.get("definition"):
            return None
        return self.cells["definition"], "" if self.group in CONDITIONS else self.name

    @property
    def whole(self) -> list[str]:
        """Every cell's text, as the row is copied."""
        texts = [self.cells.get(cell, "") for cell in CELLS]
        if "tolerance" in self.cells:
            texts += [self.cells["tolerance"], self.cells.get("distribution", "normal")]
        return texts

    @property
    def editable(self) -> tuple[str, ...]:
        if self.group == "about":
            return ("definition",)
        if self.group == "notes":  # its text may have several lines, so it has a dialog
            return ()
        return CELLS if self.section in RANGED else CELLS[:4]


def entries(sheet: Sheet, section: str) -> dict[str, Any]:
    found = sheet.content.get(section)
    return found if isinstance(found, dict) else {}


def names_of(sheet: Sheet) -> frozenset[str]:
    """All that a formula could refer to, with or without a mistake of its own."""
    keys = (key for section in (*named_sections(), "tables") for key in entries(sheet, section))
    names = (name for key in keys for name in spellings_of(key))
    return frozenset((*names, *own_names(sheet.content)))


def main_key(section: str) -> str:
    """The key that an entry written without braces stands for."""
    return (section in SECTIONS and SECTIONS[section].main_key) or "formula"


def fields_of(section: str, given: Any) -> dict[str, Any]:
    return dict(given) if isinstance(given, dict) else {main_key(section): given}


def about_rows(sheet: Sheet) -> list[Row]:
    return [
        Row("about", "", key, {"name": key.title(), "definition": shown(sheet.content.get(key))})
        for key in ("name", "description")
    ]


def rows_of(sheet: Sheet, group: str) -> list[Row]:
    units = {key: units_of(sheet, key) for key in sheet.content if key in sections_in(group)}
    return [
        _row(group, section, name, as_shown(section, fields_of(section, given), own.get(name)))
        for section, own in units.items()
        for name, given in entries(sheet, section).items()
    ]


def _row(group: str, section: str, name: str, fields: dict[str, Any]) -> Row:
    cells = {"name": name, "unit": shown(fields.get("unit")), "label": shown(fields.get("label"))}
    cells |= {key: shown(fields[key]) for key in SCATTER if key in fields}
    if group in RANGED:
        cells |= {"definition": range_text(fields), "value": shown(fields.get("value"))}
        return Row(group, section, name, cells, fields.get("fixed") is True)
    cells["definition"] = shown(fields.get(main_key(section)))
    on = group == "constraints" and fields.get("enabled") is not False
    return Row(group, section, name, cells, on or section == "maximize")
