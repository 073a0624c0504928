"""Switching a sheet between SI and US units."""

from core.base.errors import InputError
from core.designfile.display import LABELS
from core.designfile.sheet.rows import entries, fields_of
from core.designfile.sheet.sheet import Sheet, once_per_sheet
from core.designfile.sheet.shown_cells import units_written
from core.designfile.sheet.structure_cells import unit_in
from core.designfile.sheet.structure_formulas import formulas_in
from core.units.systems import check_system, counterpart


def shown_in(sheet: Sheet, system: str) -> Sheet:
    """The same problem in "si" or "us" units, or with "" as it was typed. Raises InputError."""
    typed = sheet.with_value(("display",), None) if "display" in sheet.content else sheet
    if not system:
        return typed
    system = check_system(system)
    if sheet.content.get("units") == "labels":
        raise InputError(LABELS)
    typed.reviewed.problem.require_formulas("Showing other units needs")
    if system_of(typed) == system:
        return typed
    shown = sheet.with_value(("display",), system)
    if error := shown.reviewed.errors.get("display"):
        raise InputError(error.cause)
    return shown


@once_per_sheet
def system_of(sheet: Sheet) -> str:
    """The system that a sheet is shown in, or else typed in; "" if it has both or neither."""
    if "display" in sheet.content:
        return str(sheet.content["display"]).lower()
    if sheet.content.get("units") == "labels":
        return ""
    units = {unit for table in sheet.reviewed.problem.tables for unit in table.units.values()}
    for section in ("variables", "unknowns", "parameters"):
        for given in entries(sheet, section).values():
            units.update(units_written(fields_of(section, given)))
    units.update(map(unit_in, formulas_in(sheet.content)))
    problem = sheet.reviewed.problem
    units.update(e.unit for e in (*problem.formulas, *problem.objectives, *problem.constraints))
    fitting = [s for s in ("si", "us") if all(counterpart(unit, s) == unit for unit in units)]
    return fitting[0] if len(fitting) == 1 else ""
