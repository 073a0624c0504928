"""Answering a doubt: with one of its mends, or with "as written"."""

from core.base.doubts import Doubt, Mend
from core.designfile.sections import groups
from core.designfile.sheet.edits import typed, with_fields
from core.designfile.sheet.rows import entries, fields_of, main_key, rows_of
from core.designfile.sheet.sheet import Sheet


def mended(sheet: Sheet, doubt: Doubt, mend: Mend) -> Sheet:
    """With the mend's text for the entry's formula."""
    row = next(row for group in groups() for row in rows_of(sheet, group) if row.key == doubt.entry)
    return typed(sheet, row, {"definition": mend.text})[0]


def can_be_kept(doubt: Doubt) -> bool:
    """A formula within a structure or a simulation has no place for the answer."""
    return not doubt.entry.startswith(("structure.", "simulations."))


def kept_as_written(sheet: Sheet, doubt: Doubt) -> Sheet:
    """A formula has one answer for all of its doubts, and a table one for each."""
    section, _, name = doubt.entry.partition(".")
    if section == "tables":
        subjects = dict.fromkeys((*answers(sheet, doubt.entry), doubt.subject))
        return sheet.with_value((section, name, "as_written"), list(subjects))
    fields = fields_of(section, entries(sheet, section)[name])
    return with_fields(sheet, section, name, fields | {"as_written": doubt.subject})


def asked_again(sheet: Sheet, entry: str) -> Sheet:
    """Without the entry's answers, so that its doubts are open again."""
    section, _, name = entry.partition(".")
    if section == "tables":
        return sheet.with_value((section, name, "as_written"), None)
    fields = fields_of(section, entries(sheet, section)[name])
    return with_fields(sheet, section, name, fields | {"as_written": None})


def answers(sheet: Sheet, entry: str) -> list[str]:
    """What was answered "as written" in this entry. A formula that has since changed has none."""
    section, _, name = entry.partition(".")
    fields = fields_of(section, entries(sheet, section).get(name))
    given = fields.get("as_written")
    if section == "tables":
        return [str(each) for each in (given if isinstance(given, list) else [given]) if each]
    if section == "unknowns":
        return [str(given)] if given else []
    return [given] if isinstance(given, str) and given == str(fields.get(main_key(section))) else []
