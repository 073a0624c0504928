"""What can be done to a sheet's simulations. A mistake is kept; only a bad name is refused."""

import re
import shlex
from collections.abc import Collection, Iterable, Mapping, Sequence
from itertools import count
from typing import Any

from core.base.errors import InputError
from core.base.names import check_name
from core.designfile.sheet import source
from core.designfile.sheet.ranges import shown, stored
from core.designfile.sheet.renaming import check_new_name, renamed
from core.designfile.sheet.rows import entries, fields_of, names_of
from core.designfile.sheet.sheet import Sheet
from core.designfile.sheet.structure_formulas import SIMULATIONS, table_in
from core.designfile.sheet.tables import with_formulas
from core.language.lexer import edited, tokens
from core.problem.variable import grouped

INPUTS, OUTPUTS = "inputs", "outputs"
# After the name, by their keys in the file.
COLUMNS = {
    INPUTS: {"formula": "Formula", "unit": "Unit"},
    OUTPUTS: {"unit": "Unit", "each": "For each", "file": "File", "pattern": "Pattern"},
}

_OF_A_SHELL = re.compile(r"\d?[<>]+.*|[|&;]+")


def entry_of(sheet: Sheet, name: str) -> dict[str, Any]:
    return table_in(sheet.content, SIMULATIONS, name)


def with_simulation(sheet: Sheet) -> tuple[Sheet, str]:
    """With one more, which has no command yet; and its name."""
    taken = names_of(sheet)
    name = next(name for n in count(1) if (name := f"sim{n if n > 1 else ''}") not in taken)
    return sheet.with_value((SIMULATIONS, name, "command"), []), name


def without_simulation(sheet: Sheet, name: str) -> Sheet:
    sheet = sheet.with_value((SIMULATIONS, name), None)
    return sheet if entries(sheet, SIMULATIONS) else sheet.with_value((SIMULATIONS,), None)


def with_name(sheet: Sheet, old: str, new: str) -> Sheet:
    """Formulas follow."""
    check_new_name(sheet, SIMULATIONS, new, old)
    if new in entries(sheet, "tables"):
        raise InputError(f"The name '{new}' is already used.")
    return sheet if new == old else renamed(sheet, SIMULATIONS, old, new)


def split_command(line: str) -> list[str]:
    """At spaces outside quotes. A backslash is itself, as Windows paths need."""
    words = shlex.shlex(line, posix=True)
    words.whitespace_split, words.commenters, words.escape = True, "", ""
    try:
        return list(words)
    except ValueError:
        raise InputError("A quotation mark in the command is not closed.") from None


def command_line(sheet: Sheet, name: str) -> str:
    """The command, as a line that splits into the same words."""

    def quoted(word: str) -> str:
        if word and not re.search(r"""[\s"']""", word):
            return word
        return (
            '"' + word.replace('"', '"\'"\'"') + '"'
            if "'" in word or '"' not in word
            else f"'{word}'"
        )

    given = entry_of(sheet, name).get("command", "")
    return " ".join(quoted(str(word)) for word in given) if isinstance(given, list) else str(given)


def command_words(line: str, names: Collection[str] = ()) -> str:
    """How a line is understood, on a sheet with these `names`. Raises InputError."""
    if not (words := split_command(line)):
        return "The program and its arguments, such as: python beam.py {{b}} {{h}}"
    program, *arguments = (f"‹{word}›" for word in words)
    text = f"Runs {program} with {' '.join(arguments) or 'no arguments'}."
    if odd := next(filter(_OF_A_SHELL.fullmatch, words), ""):
        text += f" No shell reads it, so {odd} goes to the program as a word."
    elif bare := next((word for word in words[1:] if word in names), ""):
        text += f" To pass the value of {bare}, write {{{{{bare}}}}}."
    return text


def with_command(sheet: Sheet, name: str, line: str) -> Sheet:
    if isinstance(entry_of(sheet, name).get("command"), list) and line == command_line(sheet, name):
        return sheet
    return sheet.with_value((SIMULATIONS, name, "command"), split_command(line))


def with_timeout(sheet: Sheet, name: str, text: str) -> Sheet:
    return sheet.with_value((SIMULATIONS, name, "timeout"), stored(text) if text else None)


def lines_of(sheet: Sheet, name: str, part: str) -> list[list[str]]:
    """The inputs or the outputs: each one's name, and its `COLUMNS`."""
    return [
        [own, *(shown(fields_of(part, given).get(key)) for key in COLUMNS[part])]
        for own, given in table_in(entry_of(sheet, name), part).items()
    ]


def typed(sheet: Sheet, name: str, part: str, cells: Mapping[tuple[int, int], str]) -> Sheet:
    """With text in cells, by line and place. A line past the last is new, and needs a name."""
    names, keys = list(table_in(entry_of(sheet, name), part)), ["name", *COLUMNS[part]]
    for line in sorted({line for line, _ in cells}):
        texts = {
            keys[at]: x.strip() for (on, at), x in cells.items() if on == line and at < len(keys)
        }
        old = names[line] if line < len(names) else ""
        own = texts.pop("name", old)
        if not own:
            if not old and any(texts.values()):
                raise InputError("Give it a name first.")
            sheet = without_rows(sheet, name, part, [old] if old else [])
            continue
        if own != old:
            sheet = _renamed(sheet, name, part, old, own) if old else _added(sheet, name, part, own)
        if texts:
            fields = fields_of(part, table_in(entry_of(sheet, name), part)[own]) | texts
            kept = {key: value for key, value in fields.items() if value != ""}
            sheet = sheet.with_value((SIMULATIONS, name, part, own), kept or None)
            sheet = sheet if kept else _put(sheet, name, part, own, {})
    return sheet


def without_rows(sheet: Sheet, name: str, part: str, rows: Iterable[str]) -> Sheet:
    for own in rows:
        sheet = sheet.with_value((SIMULATIONS, name, part, own), None)
    return sheet


def with_inputs(sheet: Sheet, name: str, wanted: Sequence[str]) -> Sheet:
    """One that is named as an entry of the sheet is that entry, in its unit."""
    for own in wanted:
        sheet = _added(sheet, name, INPUTS, own)
    return sheet


def with_output(sheet: Sheet, name: str, own: str, fields: Mapping[str, str]) -> Sheet:
    """An output that is picked again keeps its label."""
    old = table_in(entry_of(sheet, name), OUTPUTS, check_name(own))
    kept = {key: old[key] for key in ("label",) if key in old}
    return _put(sheet, name, OUTPUTS, own, {k: v for k, v in {**fields, **kept}.items() if v})


def _put(sheet: Sheet, name: str, part: str, own: str, fields: Mapping[str, Any]) -> Sheet:
    return sheet.with_value((SIMULATIONS, name, part, own), dict(fields))


def _check_free(sheet: Sheet, name: str, part: str, own: str) -> None:
    if check_name(own) in table_in(entry_of(sheet, name), part):
        raise InputError(f"There is already an {part.removesuffix('s')} '{own}'.")


def _added(sheet: Sheet, name: str, part: str, own: str) -> Sheet:
    _check_free(sheet, name, part, own)
    fields = {}
    if part == INPUTS:
        problem = sheet.reviewed.problem
        units = {each.name: each.unit for each in (*problem.parameters, *problem.formulas)}
        units |= {stem: each[0].unit for stem, each in grouped(problem.variables).items()}
        fields = {"formula": own, "unit": units.get(own, "")}
    return _put(sheet, name, part, own, {key: text for key, text in fields.items() if text})


def _renamed(sheet: Sheet, name: str, part: str, old: str, new: str) -> Sheet:
    _check_free(sheet, name, part, new)
    sheet = Sheet(source.with_key(sheet.text, (SIMULATIONS, name, part, old), new), sheet.file)

    def follow(text: str, names: frozenset[str]) -> str:
        found = list(tokens(text))
        threes = zip(found, found[1:], found[2:], strict=False)
        uses = (c for a, b, c in threes if (a.text, b.kind, c.text) == (name, "DOT", old))
        return edited(text, [(use.start, use.end, new) for use in uses])

    return with_formulas(sheet, follow) if part == OUTPUTS else sheet
