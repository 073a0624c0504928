"""A workbook as a design file."""

import json
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from math import isfinite
from pathlib import Path
from typing import Any

from core.base.errors import InputError
from core.designfile.annotations import annotated
from core.designfile.reading import MAX_BYTES
from core.designfile.review import Review, review
from core.importers.cells import Cell, Workbook
from core.importers.checking import compare_saved, summary
from core.importers.limits import Limits
from core.importers.long_sums import shortened
from core.importers.model import Choices, read_model
from core.importers.naming import name_cells, unique
from core.importers.translation import SYMBOL, Translation
from core.importers.values import Term, figure, number
from core.problem.problem import Problem

Content = dict[str, Any]


@dataclass(frozen=True)
class Imported:
    """A workbook's model as the `text` of a design file, and as a `problem`.

    `cells` maps each "Sheet!B2" to its entry's name. `checked` formulas were compared with their
    saved values, and `differences` has a sentence on each that did not agree.
    """

    text: str
    problem: Problem
    cells: Mapping[str, str]
    variables: Mapping[str, Cell]
    summary: str
    checked: int
    differences: tuple[str, ...]
    notes: tuple[str, ...]

    def as_json(self) -> dict[str, Any]:
        check = {"summary": self.summary, "checked": self.checked}
        return {
            "cells": dict(self.cells),
            "check": check | {"differences": list(self.differences), "notes": list(self.notes)},
        }


def import_workbook(book: Workbook, choices: Choices | None = None) -> Imported:
    """Raises InputError, which names every cell that cannot be translated."""
    try:
        choices = choices or Choices()
        first = _Import(book, choices, trusting=True)
        imported = first.result()
        if imported.differences and first.has_built_in_formulas:  # their saved values may be stale
            return _Import(book, choices, trusting=False).result()
        return imported
    except InputError as error:
        raise error.within(file=book.file) from None


class _Import:
    def __init__(self, book: Workbook, choices: Choices, *, trusting: bool) -> None:
        self._book = book
        self._model = model = read_model(book, choices)
        self._translation = translation = Translation(book, model.variables, trusting=trusting)
        translation.translate([*model.variables, *filter(None, [model.objective])])
        self._limits = limits = Limits(model, translation)
        if translation.refused or limits.refused:
            causes = [
                f"{cell}: {translation.refused[cell]}."
                for cell in self._sorted(translation.refused)
            ]
            raise _refusal(causes + limits.refused)
        texts = [comparison.text for comparison in limits.comparisons]
        if model.objective:
            if (
                not isinstance(value := translation.values[model.objective], Term)
                or value.kind == "text"
            ):
                raise InputError(f"The objective, {model.objective}, holds no number or formula.")
            texts.append(number(value).text)
        self._used = self._reached(cell for text in texts for cell in translation.cells_in(text))
        self._cells = self._sorted({*model.variables, *self._used})
        # Formulas whose values were built in are no entries, but they are checked too.
        built_in = [cell for cell in translation.frozen if book[cell].formula]
        self.has_built_in_formulas = bool(built_in)
        self._others = self._sorted(self._reached(built_in) - {*self._cells})
        self._names = name_cells(book, self._cells, translation.tables)
        taken = {*translation.tables, *(naming.name for naming in self._names.values())}
        self._names |= name_cells(book, self._others, taken)

    def _sorted(self, cells: Iterable[Cell]) -> list[Cell]:
        order = {sheet: place for place, sheet in enumerate(self._book.sheets)}
        return sorted(cells, key=lambda cell: (order[cell.sheet], cell))

    def _reached(self, cells: Iterable[Cell]) -> set[Cell]:
        pending, reached = list(cells), set()
        while pending:
            if (cell := pending.pop()) not in reached:
                reached.add(cell)
                pending += self._translation.cells_in(str(self._translation.definitions.get(cell)))
        return reached

    def _spelt(self, text: str) -> str:
        return SYMBOL.sub(lambda m: self._names[self._translation.symbols[int(m[1])]].name, text)

    def _section(self, cell: Cell) -> str:
        if cell in self._model.variables:
            return "variables"
        if isinstance(self._translation.definitions[cell], float):
            return "parameters"
        return self._model.goal if cell == self._model.objective else "formulas"

    def _variable(self, cell: Cell) -> Content:
        bounds, saved = self._limits.bounds[cell], self._book[cell].value
        ends = {"min": bounds.low, "max": bounds.high}
        entry: Content = {key: end for key, end in ends.items() if isfinite(end)}
        entry |= {"type": "integer"} if bounds.integer else {}
        entry["value"] = value = saved if isinstance(saved, float) else 0.0
        allowed = bounds.low <= value <= bounds.high and not (bounds.integer and value % 1)
        return entry | ({"fixed": True} if cell not in self._used and allowed else {})

    def _content(self, cells: list[Cell]) -> Content:
        model, translation = self._model, self._translation
        file = Path(self._book.file)
        content: Content = {"format": 1, "name": file.stem, "source": file.name, "units": "labels"}
        for section in ("variables", "parameters", "tables", "formulas", model.goal, "constraints"):
            content[section] = {}
        for cell in cells:
            (name, label, unit), section = self._names[cell], self._section(cell)
            if section == "variables":
                entry = self._variable(cell)
            elif isinstance(definition := translation.definitions[cell], float):
                entry = {"value": definition}
            else:
                entry = {"formula": self._spelt(definition)}
            content[section][name] = entry | ({"unit": unit} if unit else {}) | {"label": label}
        if model.objective and not content[model.goal]:
            name, label, unit = self._names[model.objective]
            own = unique("objective", {naming.name for naming in self._names.values()})
            content[model.goal][own] = {"formula": name, "unit": unit, "label": label}
        for text, ending in dict.fromkeys(self._limits.comparisons):
            first = [self._names[cell] for cell in translation.cells_in(text)[:1]]
            name = unique(f"{first[0].name}_{ending}" if first else "limit", content["constraints"])
            about = {"label": first[0].label} if first else {}
            about |= {"unit": unit} if (unit := self._unit_of_sides(text)) else {}
            content["constraints"][name] = {"formula": self._spelt(text)} | about
        self._split_long_sums(content)
        texts = [str(translation.definitions.get(cell)) for cell in cells]
        texts += [comparison.text for comparison in self._limits.comparisons]
        words = set(re.findall(r"\w+", " ".join(texts)))
        content["tables"] = {
            n: translation.table_entry(n) for n in translation.tables if n in words
        }
        return content

    def _unit_of_sides(self, comparison: str) -> str:
        """That of the sides which are single cells, if they agree on one."""
        sides = re.split(" (?:[<>=!]=|[<>]) ", comparison)
        alone = [side for side in sides if len(sides) == 2 and SYMBOL.fullmatch(side)]
        units = {self._names[c].unit for side in alone for c in self._translation.cells_in(side)}
        return "".join(units) if len(units - {""}) == 1 else ""

    def _split_long_sums(self, content: Content) -> None:
        taken = {*self._translation.tables, *(naming.name for naming in self._names.values())}

        def define(text: str) -> str:
            taken.add(name := unique("subtotal", taken))
            content["formulas"][name] = {"formula": text, "label": "Part of a long sum"}
            return name

        for section in ("formulas", self._model.goal, "constraints"):
            for entry in list(content[section].values()):
                entry["formula"] = shortened(entry["formula"], define)

    def _reviewed(self, content: Content) -> Review:
        reviewed = review(content, self._book.file)
        if reviewed.errors:
            cells = {f"{self._section(c)}.{own.name}": c for c, own in self._names.items()}
            errors = reviewed.errors.items()
            raise _refusal([f"{cells.get(key, key or 'All')}: {e.cause}" for key, e in errors])
        return reviewed

    def _notes(self) -> list[str]:
        translation, notes = self._translation, list(dict.fromkeys(self._model.notes))
        for why in dict.fromkeys(translation.kept.values()):
            cells = self._sorted(cell for cell, own in translation.kept.items() if own == why)
            notes.append(f"The saved value is used for {', '.join(map(str, cells))}: {why}.")
        if unused := [str(cell) for cell in self._model.variables if cell not in self._used]:
            notes.append(f"No formula of the model uses the variable in {', '.join(unused)}.")
        built_in = self._reached(translation.frozen) & self._used
        if names := [self._names[c].name for c in self._cells if c in built_in]:
            notes.append(
                "A range, a table or a function's setting holds the present value of "
                f"{', '.join(names)}, and will not follow a change made here."
            )
        return notes

    def result(self) -> Imported:
        translation, content = self._translation, self._content(self._cells)
        checked = self._reviewed(self._content([*self._cells, *self._others]))
        design = checked.model.at_current_values()
        values = {**design.formulas, **design.objectives}
        found = {cell: values[own.name] for cell, own in self._names.items() if own.name in values}
        count, differences = compare_saved(translation, found)
        unsaved = sum(self._book[cell].value is None for cell in found)
        said, notes = summary(count, self._sorted(differences), unsaved), self._notes()
        self._settle_doubts(content, checked.problem, differences)
        content["notes"] = {"check": {"note": f"On import: {said}"}}
        content["notes"] |= {f"import_{n}": {"assumption": note} for n, note in enumerate(notes, 1)}
        if texts := [f"{figure(code)} for '{text}'" for text, code in translation.texts.items()]:
            content["notes"]["texts"] = {"note": f"Numbers stand for texts: {', '.join(texts)}."}
        text = _toml(content)
        if len(text.encode()) > MAX_BYTES:
            raise InputError(f"As a design file, it is over the limit of {MAX_BYTES:,} bytes.")
        problem = checked.problem
        if differences or self._others or problem.doubts or problem.cautions:
            problem = self._reviewed(content).problem
        return Imported(
            text=text,
            problem=replace(annotated(problem, content), notes=(*notes, *[said] * bool(unsaved))),
            cells={str(cell): self._names[cell].name for cell in self._cells},
            variables={self._names[cell].name: cell for cell in self._model.variables},
            summary=said,
            checked=count,
            differences=tuple(differences[cell] for cell in self._sorted(differences)),
            notes=tuple(notes),
        )

    def _settle_doubts(
        self, content: Content, problem: Problem, differences: dict[Cell, str]
    ) -> None:
        """The workbook means what it calculates, so the only doubts are where we differ from it."""
        sections = self._model.goal, "constraints", "formulas"
        entries = {f"{s}.{name}": entry for s in sections for name, entry in content[s].items()}
        for key in entries.keys() & {*problem.cautions, *(doubt.entry for doubt in problem.doubts)}:
            entries[key]["as_written"] = entries[key]["formula"]
        for cell, sentence in differences.items():
            key = f"{self._section(cell)}.{self._names[cell].name}" if cell in self._used else ""
            if entry := entries.get(key) or next(iter(entries.values()), None):
                entry.pop("as_written", None)
                entry["doubt"] = f"{entry.get('doubt', '')} {sentence}".strip()


def _refusal(causes: list[str]) -> InputError:
    lines = "".join(f"\n  {cause}" for cause in causes)
    return InputError(f"The model depends on what cannot be translated. Rewrite these:{lines}")


def _toml(content: Content) -> str:
    lines = []
    for key, value in content.items():
        if not isinstance(value, dict):
            lines.append(f"{key} = {_value(value)}")
        elif key == "tables":
            for name, table in value.items():
                lines += ["", f"[tables.{_key(name)}]"]
                lines += [f"{part} = {_value(own)}" for part, own in table.items()]
        elif value:
            lines += ["", f"[{key}]", *(f"{_key(n)} = {_value(own)}" for n, own in value.items())]
    return "\n".join([*lines, ""])


def _key(name: str) -> str:
    return name if re.fullmatch(r"[A-Za-z0-9_]+", name) else _value(name)


def _value(value: object) -> str:
    if isinstance(value, dict):
        return f"{{ {', '.join(f'{_key(key)} = {_value(own)}' for key, own in value.items())} }}"
    if isinstance(value, list):
        return "[\n" + "".join(f"    {_value(row)},\n" for row in value) + "]"
    if isinstance(value, float):
        return figure(value)
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")
