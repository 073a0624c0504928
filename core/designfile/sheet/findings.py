"""What a sheet gives at its current design: each row's value or mistake, and the verdict."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from core.base.doubts import Doubt
from core.base.errors import InputError
from core.base.names import signature
from core.base.wording import figure, listing
from core.designfile.review import Review, review
from core.designfile.sections import RANGE_HINT, SECTIONS, formula_sections
from core.designfile.sheet.renaming import users_of
from core.designfile.sheet.rows import Row, entries, fields_of, names_of
from core.designfile.sheet.sheet import Sheet, once_per_sheet
from core.designfile.sheet.simulation_runs import is_unrun
from core.designfile.sheet.structure_formulas import SIMULATIONS, STRUCTURE, formulas_in
from core.language.lexer import words
from core.language.parser import names_for
from core.language.typeset import remarks
from core.problem.design import Design, Extreme, LimitState
from core.problem.problem import Formula, entry_key
from core.problem.variable import Value, Variable, grouped
from core.problem.wording import (
    range_words,
    short_comparison,
    standing,
    verdict,
    verdict_tone,
)

NOT_RUN = "not run yet"


class Element(NamedTuple):
    """One row of a list, or of a limit over a list."""

    row: str
    value: str
    detail: str = ""  # a limit's sides, or where an extreme lies
    tone: str = ""


@dataclass(frozen=True, kw_only=True)
class Finding:
    value: str = ""  # with its unit
    unit: str = ""
    standing: str = ""  # a limit's margin
    tone: str = ""  # good, warning, bad or muted
    words: str = ""  # how a range was understood, or why there is no value
    notes: tuple[str, ...] = ()
    error: InputError | None = None
    doubts: tuple[Doubt, ...] = ()  # the open ones
    as_written: bool = False  # its doubts were answered so
    remark: str = ""  # the governing case, a list's size, or where an extreme lies
    elements: tuple[Element, ...] = ()


@dataclass(frozen=True)
class Findings:
    """`rows` is by entry, as in "formulas.sigma"."""

    rows: Mapping[str, Finding]
    verdict: str
    tone: str
    judged: bool = False  # the verdict is on a design, and is no request to mend the sheet


def findings(sheet: Sheet) -> Findings:
    # A program may have been run since the last time.
    return (_findings if sheet.reviewed.problem.runs_programs else _kept_findings)(sheet)


def _findings(sheet: Sheet) -> Findings:
    reviewed = sheet.reviewed
    problem, design = reviewed.problem, sheet.design
    rows = _rows(sheet, reviewed, design)
    if reviewed.errors:
        return Findings(rows, *_unfinished(sheet))
    if unrun := _unrun(reviewed):
        limits = (limit for limit in problem.constraints if rows[entry_key(limit)].tone == "bad")
        if broken := listing([limit.label or limit.name for limit in limits]):
            return Findings(rows, f"Not run yet, but it already breaks {broken}.", "bad", True)
        return Findings(rows, f"Not run yet: no results from {listing(unrun)}.", "", True)
    return Findings(rows, verdict(problem, design), verdict_tone(design), judged=True)


_kept_findings = once_per_sheet(_findings)


def finding_of(sheet: Sheet, row: Row) -> Finding:
    """One row's, sooner: the formulas that it does not use are left out of the review."""
    sections = [section for section in formula_sections() if SECTIONS[section].named]
    given = {
        signature(k)[0]: [e] for section in sections for k, e in entries(sheet, section).items()
    }
    equations, unknowns = list(entries(sheet, "equations").values()), entries(sheet, "unknowns")
    given |= dict.fromkeys(unknowns, equations)
    solved = row.section in ("unknowns", "equations")
    used: set[str] = set()
    pending, names = [entries(sheet, row.section)[row.name], *equations * solved], names_of(sheet)
    pending += formulas_in(sheet.content)
    while pending:
        text = str(fields_of("formulas", pending.pop()).get("formula"))
        # Even a name that it only spells may decide its reading.
        new = names_for(text, names) - used
        used |= new
        pending += [entry for name in new for entry in given.get(name, ())]
    used.add(signature(row.name)[0])
    content = {**sheet.content, "reference": {}}
    for section in formula_sections():
        own = entries(sheet, section).items()
        content[section] = {key: e for key, e in own if signature(key)[0] in used}
    for section in ("unknowns", "equations"):
        content[section] = entries(sheet, section) if solved or used & unknowns.keys() else {}
    reviewed = review(content, sheet.file)
    return _rows(sheet, reviewed, reviewed.design).get(row.key, Finding())


def _rows(sheet: Sheet, reviewed: Review, design: Design) -> dict[str, Finding]:
    problem, names = reviewed.problem, names_of(sheet)
    rows = {f"variables.{n}": _variables(own) for n, own in grouped(problem.variables).items()}
    for p in problem.parameters:
        rows[f"parameters.{p.name}"] = Finding(value=figure(p.value, p.unit), unit=p.unit)
    values = {**design.formulas, **design.objectives}
    places = _places(design.extremes)
    for entry in (*problem.formulas, *problem.objectives):
        rows[entry_key(entry)] = _formula(entry, values, places.get(entry_key(entry), {}))
    rows |= _system(sheet, reviewed, design)
    parts: dict[str, list[LimitState]] = {}
    for name, state in design.constraints.items():
        parts.setdefault(name.partition(".")[0], []).append(state)
    for limit in problem.constraints:
        off = Finding(value="switched off", tone="muted")
        key, states = entry_key(limit), parts.get(limit.name)
        rows[key] = _limit(states, design, places.get(key, {})) if states else off
    for entry in (*problem.formulas, *problem.equations, *problem.objectives, *problem.constraints):
        key = entry_key(entry)
        read = (
            remarks(entry.text, names.union(entry.arguments)) if rows[key].tone != "muted" else ()
        )
        doubted = any(doubt.entry == key for doubt in problem.doubts)  # which says it already
        if notes := read if doubted else (*problem.cautions.get(key, ()), *read):
            rows[key] = replace(rows[key], notes=notes)
        if entry.as_written == entry.text:
            rows[key] = replace(rows[key], as_written=True)
    for doubt in design.doubts:
        if found := rows.get(doubt.entry):
            tone = "bad" if found.tone == "bad" else "warning"
            rows[doubt.entry] = replace(found, doubts=(*found.doubts, doubt), tone=tone)
    for key in _awaiting(sheet, _unrun(reviewed)):
        if (found := rows.get(key)) and "undefined" in f"{found.value} {found.standing}":
            rows[key] = replace(
                found, value=NOT_RUN, standing="", tone="muted", remark="", elements=()
            )
    for key, name in reviewed.waiting.items():
        rows[key] = Finding(value=f"waits for {name}", tone="muted")
    for key, error in reviewed.errors.items():
        # The file's own wording for this speaks of keys, which the sheet does not show.
        no_range = error.cause.startswith(("A variable needs", "An unknown needs"))
        rows[key] = Finding(error=InputError(RANGE_HINT) if no_range else error, tone="bad")
    return rows


def _unrun(reviewed: Review) -> list[str]:
    """The simulations that were never run at the sheet's values. One that failed was run."""
    return [name for name in reviewed.model.simulations if is_unrun(reviewed, name)]


def _awaiting(sheet: Sheet, simulations: Sequence[str]) -> list[str]:
    """The entries that use their results."""
    if not simulations:
        return []
    names = {user for name in simulations for user in (name, *users_of(sheet, name))}
    return [
        f"{section}.{key}"
        for section in formula_sections()
        for key, given in entries(sheet, section).items()
        if names.intersection(words(str(fields_of(section, given).get("formula"))))
    ]


def _unfinished(sheet: Sheet) -> tuple[str, str]:
    errors = dict(sheet.reviewed.errors)
    if not entries(sheet, "variables") and "nothing to choose" in str(errors.get("")):
        del errors[""]
    if not errors:
        return "Add a variable: a dimension for Trunnion to choose.", ""
    for key, error in errors.items():
        section = SECTIONS.get(key.partition(".")[0])
        if section and section.group and "." not in key:
            return f"No verdict yet: mend the {key}.", "warning"
        if key.partition(".")[0] == STRUCTURE:
            return "No verdict yet: mend the structure, in its tab.", "warning"
        if key.startswith(f"{SIMULATIONS}."):
            return f"No verdict yet: finish {key.split('.')[1]}, in the Simulation tab.", "warning"
        if not (section and section.group):  # it has no row to be shown in
            return f"No verdict yet. {key}{': ' if key else ''}{error.cause}", "warning"
    return f"No verdict yet: mend {listing([key.partition('.')[2] for key in errors])}.", "warning"


def _variable(variable: Variable) -> Finding:
    count, unit, fault = variable.count, variable.unit, variable.fault(variable.current)
    span = f"from {figure(variable.low)} to {figure(variable.high, unit)}"
    if variable.is_open:
        span = range_words(variable).replace("at ", "of at ", 1)
    sizes = (
        f"a size in steps of {figure(variable.step)},"
        if variable.is_open
        else f"one of {count} sizes"
    )
    words = {
        "continuous": f"any value {span}",
        "integer": f"a whole number {span}",
        "row": f"one of the {count} rows of {variable.table}",
    }.get(variable.kind, f"{sizes} {span}")
    return Finding(
        value=figure(variable.current, unit),
        unit=unit,
        words=f"held at {figure(variable.current, unit)}" if variable.fixed else words,
        tone="bad" if fault else "",
        notes=(f"{fault}.",) if fault else (),
    )


def _variables(own: Sequence[Variable]) -> Finding:
    """One entry's, of which there is one for each row with `each`."""
    found = [_variable(variable) for variable in own]
    if not own[0].each:
        return found[0]
    worst = next((each for each in found if each.tone), found[0])
    words = "held" if own[0].fixed else worst.words
    listed = _listed({v.name: v.current for v in own}, own[0].unit, {})
    return replace(
        worst,
        value=listed.value,
        words=f"{words}, for each row of {own[0].each}",
        remark=listed.remark,
        elements=tuple(
            e._replace(tone=f.tone) for e, f in zip(listed.elements, found, strict=True)
        ),
    )


def _places(extremes: Sequence[Extreme]) -> dict[str, dict[str, str]]:
    """Where the extremes lie, by entry and row."""
    found: dict[str, dict[str, str]] = {}
    for each in extremes:
        own = found.setdefault(each.entry, {})
        lead = f"{own[each.row]}," if each.row in own else "at"
        own[each.row] = f"{lead} {each.variable} = {figure(each.at, each.unit, 4)}"
    return found


def _formula(
    entry: Formula, values: Mapping[str, float | None], places: Mapping[str, str]
) -> Finding:
    if entry.arguments:
        return Finding(value="a function", unit=entry.unit)
    if entry.rows:
        return _listed({e.name: values[e.name] for e in entry.elements}, entry.unit, places)
    value = values[entry.name]
    return Finding(
        value=figure(value, entry.unit),
        unit=entry.unit,
        tone="warning" if value is None else "",
        remark=places.get("", ""),
    )


def _listed(values: Mapping[str, Value | None], unit: str, places: Mapping[str, str]) -> Finding:
    """A list, from its elements' values by their names. Its own value is their span."""
    by_row = {name.partition(".")[2]: value for name, value in values.items()}
    numbers = [value for value in by_row.values() if isinstance(value, int | float)]
    undefined = sum(value is None for value in by_row.values())
    if undefined or not numbers:
        span = (
            f"{undefined} undefined"
            if undefined
            else listing(list(dict.fromkeys(map(str, by_row.values()))))
        )
    else:
        low, high = figure(min(numbers), "", 4), figure(max(numbers), "", 4)
        span = f"{low} to " * (low != high) + figure(max(numbers), unit, 4)
    return Finding(
        value=span,
        unit=unit,
        tone="warning" if undefined else "",
        remark=f"{len(by_row):,} row{'s' * (len(by_row) > 1)}",
        elements=tuple(
            Element(row, figure(value, unit), places.get(row, ""), "warning" * (value is None))
            for row, value in by_row.items()
        ),
    )


def _system(sheet: Sheet, reviewed: Review, design: Design) -> dict[str, Finding]:
    """The unknowns and the equations, which are solved together or not at all."""
    problem = reviewed.problem
    rows = {
        f"{section}.{name}": Finding(value="not solved yet", tone="muted")
        for section in ("unknowns", "equations")
        for name in entries(sheet, section)
    }
    solved = all(design.formulas[unknown.name] is not None for unknown in problem.unknowns)
    failed = Finding(value="no solution", tone="bad")
    for name, own in grouped(problem.unknowns).items():
        first, values = own[0], {v.name: design.formulas[v.name] for v in own}
        found = (
            _listed(values, first.unit, {})
            if first.each
            else Finding(value=figure(values[name], first.unit))
        )
        words = f"solved for, {'' if first.is_open else 'within '}{range_words(first)}"
        words += f", from a guess of {figure(first.value)}" * (first.value is not None)
        rows[f"unknowns.{name}"] = replace(
            found if solved else failed,
            unit=first.unit,
            words=words,
            as_written=bool(first.as_written),
        )
    for equation in problem.equations:
        rows[entry_key(equation)] = Finding(value="holds") if solved else failed
    return rows


def _limit(parts: list[LimitState], design: Design, places: Mapping[str, str]) -> Finding:
    """A chain is shown by its tightest part, and a limit over a list by its governing row."""

    def tone(limit: LimitState) -> str:
        holding = "warning" if limit.active else "" if design.doubts else "good"
        return holding if limit.holds else "bad"

    by_row: dict[str, LimitState] = {}
    for part in parts:
        by_row[part.row] = min(by_row.get(part.row, part), part, key=lambda each: each.room)
    limit = min(by_row.values(), key=lambda each: each.room)
    remarks = (limit.row and f"{limit.row} governs", places.get(limit.row, places.get("", "")))
    return Finding(
        value=short_comparison(limit),
        unit=limit.familiar.unit,
        standing=standing(limit),
        tone=tone(limit),
        remark=", ".join(filter(None, remarks)),
        elements=tuple(
            Element(row, standing(own), short_comparison(own), tone(own))
            for row, own in by_row.items()
            if row
        ),
    )
