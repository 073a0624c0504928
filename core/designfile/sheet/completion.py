"""What the word being typed could become."""

import re
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from core.base.names import signature
from core.designfile.sections import CONDITIONS, RANGED, named_sections
from core.designfile.sheet.lists import tables_of
from core.designfile.sheet.rows import Row, entries, fields_of
from core.designfile.sheet.sheet import Sheet
from core.designfile.sheet.structure_formulas import SIMULATIONS, table_in
from core.language.functions import FUNCTIONS, offered
from core.language.lexer import NOTHING, Token, tokens
from core.problem.problem import Problem
from core.problem.topology import CASES, STRUCTURE_NAMES
from core.units.names import UNITS, unit_names

_AT_MOST, _RESULTS = 8, 14
_OF_STRUCTURE = re.compile(rf"\b(?:{'|'.join(STRUCTURE_NAMES)})\.\w*$")
_UNIT = re.compile(r"[^\s\d*/()^.·\[,;-]*$")
_EACH = re.compile(r"\beach\s+(\w*)$")
_TABLE = re.compile(r"(?:\bover\s*=|\brow\s*\()\s*(\w*)$")
_ROW = re.compile(r"""(?:([\w.]+)|[])])\[\s*(["'])([^"']*)$""")


class Completion(NamedTuple):
    """`text` replaces the `typed` characters before the cursor."""

    text: str
    note: str
    typed: int


def completions(sheet: Sheet, problem: Problem, row: Row, cell: str, text: str) -> list[Completion]:
    """For the text before the cursor. A word that is already complete gets none."""
    text = text[-200:]
    word, options = _options(sheet, problem, row, cell, text)
    found = [Completion(o, note, len(word)) for o, note in options if o.startswith(word)]
    most = _RESULTS if _OF_STRUCTURE.search(text) else _AT_MOST
    return [] if any(each.text == word for each in found) else found[:most]


def _options(
    sheet: Sheet, problem: Problem, row: Row, cell: str, text: str
) -> tuple[str, list[tuple[str, str]]]:
    if cell == "value":
        for variable in problem.variables:
            if variable.stem == row.name and variable.rows:
                word = re.split("[,;] ", text)[-1] if variable.each else text
                return word, [(name, "") for name in variable.rows]
    arguments, tables = signature(row.name)[1], list(entries(sheet, "tables"))
    tables += [t.name for t in problem.tables if t.derived and "." not in t.name]
    if cell == "name" and row.group in CONDITIONS and not row.section:
        cell = "definition"  # a new limit needs no name
    elif cell == "name":  # a whole line may be typed here
        equation = re.search("[=<>≤≥:]", text)
        arguments = signature(text[: equation.start()])[1] if equation else ()
        cell, text = ("definition", text[equation.end() :].lstrip()) if equation else ("", "")
    if cell in ("", "label") or row.group == "about":
        return "", []
    formula = cell == "definition" and row.has_formula
    if found := (_TABLE if formula else _EACH).search(text):
        return found[1], [(name, "table") for name in tables]
    if cell == "definition" and row.group == "variables" and text[:1] == "t":
        return text, [(f"table {name}", "") for name in tables]
    if formula and (found := _ROW.search(text)):
        return found[3], [(f"{name}{found[2]}]", of) for name, of in _rows(problem, found[1])]
    typed = [NOTHING] * 3 + list(tokens(text))
    if not formula or typed[-1].kind == "UNCLOSED_UNIT":
        word = found[0] if (found := _UNIT.search(text)) else ""
        units = [(unit, UNITS.get(unit, "").replace("_", " ")) for unit in unit_names()]
        words = [("to", ""), ("step", ""), ("integer", "")] if row.group in RANGED else []
        words += [("each ", "row of a table")] if words and tables else []
        ordered = sorted(units, key=lambda unit: len(unit[0])) + words
        return word, ordered if word else []
    word = typed.pop().text if typed[-1].kind == "NAME" and typed[-1].end == len(text) else ""
    owner = typed[-2].text if typed[-1].kind == "DOT" and typed[-2].kind == "NAME" else ""
    if owner in STRUCTURE_NAMES and problem.structure:
        results = (each for each in problem.structure.outputs if each.name.startswith(f"{owner}."))
        return word, [(each.name.partition(".")[2], each.unit) for each in results]
    if owner in entries(sheet, SIMULATIONS):
        outputs = table_in(sheet.content, SIMULATIONS, owner, "outputs")
        return word, [(name, str(table_in(outputs, name).get("unit", ""))) for name in outputs]
    if owner:
        table = next((v.table for v in problem.variables if v.stem == owner), owner)
        table = table or owner
        read = [each for each in problem.tables if each.name == table]
        return word, [(name, t.units.get(name, "")) for t in read for name in t.columns]
    own = [(name, "argument") for name in arguments]
    own += [("over=", "one table")] if tables and _in_reduction(typed) else []
    # One letter is more often a new symbol than the start of a function.
    functions = [(f"{name}(", usage) for name, usage in offered().items() if len(word) > 1]
    return word, [*own, *_names(sheet, row), *functions] if word else []


def _in_reduction(typed: list[Token]) -> bool:
    """Whether these end with the comma after the first argument of max, sum or the like."""
    depth = 0
    for before, token in reversed(list(pairwise(typed))) if typed[-1].kind == "COMMA" else ():
        depth += (token.kind == "CLOSE") - (token.kind == "OPEN")
        if depth < 0:
            return before.text in FUNCTIONS and FUNCTIONS[before.text].reduces
    return False


def _rows(problem: Problem, listed: str | None) -> list[tuple[str, str]]:
    """The rows of a list, each with its table; of every table, if the list is not known."""
    own = tables_of(problem, (listed or "").partition(".")[0])
    own = {CASES} if listed == "structure.buckling" else own
    return [(row, t.name) for t in problem.tables if t.name in own or not own for row in t.rows]


def _names(sheet: Sheet, row: Row) -> Iterator[tuple[str, str]]:
    for section in named_sections():
        for name, given in entries(sheet, section).items():
            fields = fields_of(section, given)
            if (section, name) != (row.section, row.name):
                note = ", ".join(str(fields[key]) for key in ("label", "unit") if key in fields)
                symbol, arguments = signature(name)
                if arguments:
                    yield f"{symbol}(", f"{name}    {note}".rstrip()
                else:
                    yield name + ("." if "table" in fields or section == SIMULATIONS else ""), note
    yield from ((f"{name}.", "table") for name in entries(sheet, "tables"))
    yield from ((f"{name}.", "results") for name in STRUCTURE_NAMES if "structure" in sheet.content)
    yield "pi", "3.14159"
