"""The report's tables of inputs, of the design and of its limits."""

from collections.abc import Mapping, Sequence
from math import isclose, isnan

from core.base.wording import figure, listing
from core.present.list_tables import size
from core.present.report.annotations import Notes
from core.present.report.blocks import Block, Cell, Style, Text, paragraphs, section, table
from core.present.report.blocks import Table as Grid
from core.present.rows import LimitRow, PresentedDesign, exact
from core.problem.design import Design
from core.problem.problem import Problem, Table
from core.problem.variable import Entry, Value
from core.tables.writing import heading
from core.units.systems import converted

_COLUMNS_ACROSS = 6
_MOST_ROWS = 60  # of a table from which rows are chosen
_MOST_CASES = 250  # of limits over lists
_BESIDE_SCHEDULE = 30  # the same, where a schedule gives each member's worst
_INPUT_COLUMNS = (0.195, 0.455, 0.21, 0.14)
_FEW_LIMITS = 16
LIMIT_STYLES: Mapping[str, Style] = {"": "plain", "warning": "strong", "bad": "alarm"}


def inputs(problem: Problem, design: Design, shown: PresentedDesign, notes: Notes) -> list[Block]:
    blocks: list[Block] = []
    given: list[tuple[str, Entry, Value | None]]
    if notes.any_in("variables"):  # the first page has them too, but no room for notes
        given = [(f"variables.{r.entry.stem}", r.entry, r.value) for r in shown.variables]
        blocks += _values(problem, "Variable", given, notes)
    given = [(f"parameters.{p.name}", p, p.value) for p in problem.parameters]
    blocks += _values(problem, "Parameter", given, notes)
    for entry in (each for each in problem.tables if not each.derived):
        blocks += [*notes.before(f"tables.{entry.name}"), *_table(problem, entry, design)]
    return blocks


def _values(
    problem: Problem, kind: str, given: Sequence[tuple[str, Entry, Value | None]], notes: Notes
) -> list[Block]:
    """A table, which is parted wherever a note stands."""
    blocks: list[Block] = []
    rows: list[Sequence[Cell]] = []
    for key, entry, value in given:
        if (before := notes.before(key)) or not rows:
            rows = []
            blocks += [*before, Grid((kind, "Meaning", "Value", "Unit"), rows, {2}, _INPUT_COLUMNS)]
        rows.append((entry.name, entry.label, *_stated(problem, entry, value)))
    return blocks


def _stated(problem: Problem, entry: Entry, value: Value | None) -> tuple[str, str]:
    """A value and its unit. One that is short only as it was typed is given both ways."""
    if problem.display and isinstance(value, float) and float(f"{value:.8g}") != value:
        own = (*problem.display.typed.variables, *problem.display.typed.parameters)
        unit = next((each.unit for each in own if each.name == entry.name), entry.unit)
        typed = converted(value, entry.unit, unit)
        if unit != entry.unit and isclose(float(f"{value:.8g}"), value, rel_tol=1e-14):
            return figure(value, digits=8), entry.unit
        if unit != entry.unit and isclose(float(f"{typed:.8g}"), typed, rel_tol=1e-14):
            return f"{figure(typed, unit, 8)} ≈ {figure(value)}", entry.unit
    return exact(value), entry.unit


def _rows_of(entry: Table) -> str:
    counted = entry.rows == tuple(str(number) for number in range(1, len(entry.rows) + 1))
    return f"1 to {len(entry.rows)}" if counted else ", ".join(entry.rows)


def _table(problem: Problem, entry: Table, design: Design) -> list[Block]:
    choosers: dict[Value, list[str]] = {}
    for variable in problem.variables:
        if variable.table == entry.name:
            choosers.setdefault(design.variables[variable.name], []).append(variable.name)
    if not entry.columns and not choosers:
        return section(f"Table {entry.name}", paragraphs(f"Its rows: {_rows_of(entry)}."), 3)
    shown = list(enumerate(entry.rows))
    kept = f"Only its rows where {entry.where} are used." * bool(entry.where)
    blocks: list[Block] = [Text(words) for words in (*entry.citations, kept) if words]
    if choosers and len(shown) > (len(choosers) if entry.citations else _MOST_ROWS):
        shown = [(place, name) for place, name in shown if name in choosers]
        blocks.append(Text(f"Of its {len(entry.rows):,} rows, only those used are shown.", "note"))
    names, digits = list(entry.columns), 6 if problem.display else 15
    for first in range(0, max(len(names), 1), _COLUMNS_ACROSS):
        part = names[first : first + _COLUMNS_ACROSS]
        header = [
            heading(entry.headings.get(name, name), entry.units.get(name, "")) for name in part
        ]
        rows = []
        for place, name in shown:
            values = (entry.columns[column][place] for column in part)
            cells = [name, *("–" if isnan(x) else figure(x, digits=digits) for x in values)]
            row: list[Cell] = [Text(c, "strong") if name in choosers else c for c in cells]
            rows.append([*row, ", ".join(choosers.get(name, ()))])
        blocks += table(("Row", *header, "Used as"), rows, range(1, len(part) + 1))
    return section(f"Table {entry.name}" + (entry.file and f", from {entry.file}"), blocks, 3)


def variables(problem: Problem, shown: PresentedDesign) -> list[Block]:
    rows = []
    for row in shown.variables:
        entry = row.entry
        value, unit = _stated(problem, entry, row.value)
        cell = Text(value, "strong" if shown.feasible else "plain")
        rows.append((entry.name, entry.label, cell, unit, row.choices))
    title = "Exact value" if shown.feasible else "Infeasible value"
    return table(("Variable", "Meaning", title, "Unit", "Allowed"), rows, {2})


def left_out(count: int) -> list[Block]:
    note = f"{count:,} rows are left out, as too many to print. A CSV of the design has them all."
    return paragraphs(note * bool(count), style="note")


def cases(problem: Problem, shown: PresentedDesign) -> list[Block]:
    """Each limit over a list, row by row: all of them, or else the tightest of each."""
    lists = [row for row in shown.limits if row.children]
    room = _BESIDE_SCHEDULE if problem.structure else _MOST_CASES
    most = room if size(lists) <= room else max(1, room // len(lists))
    rows: list[LimitRow] = []
    for row in lists:
        whole = len(row.children) <= most
        rows += row.children if whole else sorted(row.children, key=lambda r: r.entry.room)[:most]
    omitted = size(lists) - len(rows)
    lead = paragraphs("These are the tightest rows of each limit." * bool(omitted))
    return [*lead, *_margins(rows), *left_out(omitted)]


def utilisation(shown: PresentedDesign) -> list[Block]:
    """The most used limit, and then each of them; the tightest first if they are many."""
    limits = sorted(shown.limits, key=lambda row: row.entry.room)
    # An equality that holds has no margin to use up.
    tight = [row for row in limits if row.entry.relation != "==" or not row.entry.holds]
    words = ""
    if len(binding := [row for row in tight if row.entry.active]) > 1 and tight[0].entry.holds:
        names = [f"{row.title} ({row.case})" if row.case else row.title for row in binding]
        words = f"Governing, with no margin left: {listing(names)}."
    elif tight:
        row = tight[0]
        # One with room to spare may decide nothing, as when it only guards a formula's range.
        which = "Most used" if row.entry.holds and not row.entry.active else "Governing"
        words = f"{which} limit: {row.title}{row.case and f' ({row.case})'}, {row.standing}."
    rows = shown.limits if len(limits) <= _FEW_LIMITS else limits
    return paragraphs(words, style="strong") + _margins(rows)


def _margins(limits: Sequence[LimitRow]) -> list[Block]:
    rows: list[tuple[Cell, ...]] = []
    for row in limits:
        check = "Holds" if row.entry.holds else Text("BROKEN", "alarm")
        used = Text(row.standing, LIMIT_STYLES[row.tone])
        rows.append(
            (
                row.name,
                _label(row),
                row.case,
                *row.sides,
                used,
                check,
            )
        )
    header = ("Limit", "Meaning", "Case", "Left side", "", "Right side", "Used", "Check")
    return table(header, rows, {3})


def _label(row: LimitRow) -> str:
    """Nothing for a limit with no label, whose parts and rows are titled by its name."""
    label = row.label or row.entry.label * (not row.children)
    return "" if label.startswith(f"{row.name.partition('.')[0]} (") else label
