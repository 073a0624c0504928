"""Mistakes and awkward units that one press can mend."""

from collections.abc import Mapping
from typing import NamedTuple

from core.base.errors import InputError
from core.designfile.sheet.edits import typed
from core.designfile.sheet.findings import Finding, finding_of
from core.designfile.sheet.rows import SCATTER, Row, entries, names_of
from core.designfile.sheet.sheet import Sheet
from core.language.lexer import tokens
from core.units.names import UNITS
from core.units.unit import parse_unit
from ui.window.define.painting import fault_span


class Mend(NamedTuple):
    words: str
    cells: Mapping[str, str]  # what to type into the row


def mend_for(sheet: Sheet, row: Row, finding: Finding) -> Mend | None:
    if not row.section:
        return None
    if (error := finding.error) is None:
        return None if finding.doubts else _usual_unit(sheet, row, finding.unit)
    if error.mends:
        return Mend(error.mends[0].label, {"definition": error.mends[0].text})
    return _bracket_unit(sheet, row, error) if error.unknown else _drop_tolerance(sheet, row)


def _usual_unit(sheet: Sheet, row: Row, shown: str) -> Mend | None:
    """For a result in Pa, for want of a unit, in a sheet whose inputs are in MPa."""
    problem = sheet.reviewed.problem
    if row.group not in ("formulas", "objectives") or row.cells.get("unit") or not shown:
        return None
    if problem.units != "checked":
        return None
    own = parse_unit(shown)
    given = [parse_unit(entry.unit) for entry in (*problem.variables, *problem.parameters)]
    alike = [unit for unit in given if unit.dimension == own.dimension and not unit.offset]
    if not alike or any(unit.factor == own.factor for unit in alike):
        return None
    unit = min(alike, key=lambda unit: unit.factor).text
    return Mend(f"Show in {unit}", {"unit": unit})


def _bracket_unit(sheet: Sheet, row: Row, error: InputError) -> Mend | None:
    """For a unit after a number, as in 200 N/mm^2."""
    text = row.cells.get("definition", "")
    start = end = (fault_span(error, text) or (0, 0))[0]
    before = text[:start].rstrip()
    named = names_of(sheet)
    last = ""
    for token in tokens(text, (start, len(text))):
        is_unit = token.text in UNITS and token.text not in named
        if is_unit or token.kind == "RAISED" or (token.kind == "NUMBER" and last == "POWER"):
            end = token.end
        elif token.kind not in ("TIMES", "POWER") and (last, token.text) != ("POWER", "-"):
            break
        last = last if token.text == "-" else token.kind
    if end == start or not before[-1:].isdigit():
        return None
    unit = f"[{text[start:end]}]"
    return Mend(f"Write {unit}", {"definition": f"{before}{unit}{text[end:]}"})


def _drop_tolerance(sheet: Sheet, row: Row) -> Mend | None:
    """The sheet has no cell for one, and Explore cannot be used while it is a mistake."""
    if not any(cell in row.cells for cell in SCATTER) or row.name not in entries(
        sheet, row.section
    ):
        return None
    mend = Mend("Remove the tolerance", {"tolerance": ""})
    own = sheet.reviewed.errors.get(row.key)
    return mend if own and not finding_of(*typed(sheet, row, mend.cells)).error else None
