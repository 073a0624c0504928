"""Giving an entry another name, wherever it is used."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from core.base.errors import InputError
from core.base.names import check_limit_name, check_name, check_signature, signature
from core.compile.ordering import reached
from core.designfile.sections import CONDITIONS, SECTIONS, formula_sections, named_sections
from core.designfile.sheet import source
from core.designfile.sheet.rows import entries, fields_of, names_of
from core.designfile.sheet.sheet import Sheet
from core.designfile.sheet.statements import Keys
from core.designfile.sheet.structure_formulas import formulas_in, input_places, own_names, respelt
from core.geometry.rewriting import rewritten
from core.language.lexer import edited, in_context, words
from core.language.parser import parse
from core.language.tree import Node, references, walk
from core.problem.topology import STRUCTURE_NAMES


@dataclass(frozen=True)
class _Change:
    old: str
    new: str
    before: frozenset[str]  # the sheet's names
    after: frozenset[str]
    kinds: tuple[str, ...] = ("name",)  # of the nodes that refer to the entry
    users: frozenset[str] = frozenset()  # the entries that depend on it

    def beside(self, own: frozenset[str]) -> "_Change":
        return replace(self, before=self.before | own, after=self.after | own)


def check_new_name(sheet: Sheet, section: str, name: str, old: str = "") -> None:
    """Raises InputError unless a new entry of the section, or the entry `old`, could have it."""
    if section in CONDITIONS:
        if not name:
            raise InputError(f"{'A limit' if section == 'constraints' else 'It'} needs a name.")
        check_limit_name(name)
        taken = name in entries(sheet, section)
    else:
        name = (check_signature if section == "formulas" else check_name)(name, new=True)
        rivals = named_sections() if SECTIONS[section].named else [section]
        others = (key for s in rivals for key in entries(sheet, s) if (s, key) != (section, old))
        taken = any(signature(key)[0] == name for key in others)
        taken |= name != old and name in STRUCTURE_NAMES and "structure" in sheet.content
    if taken:
        raise InputError(f"The name '{name}' is already used.")


def renamed(sheet: Sheet, section: str, old: str, new: str) -> Sheet:
    """A function's key has its arguments, whose new names reach its own formula."""
    check_new_name(sheet, section, new, old)
    text = source.with_key(sheet.text, (section, old), new)
    # Of two entries with one name, the uses belong to the first.
    if section != next((s for s in named_sections() if old in entries(sheet, s)), ""):
        return Sheet(text, sheet.file)
    point = entries(sheet, "reference").get("point")
    if isinstance(point, dict) and new not in point:
        for key in (key for key in point if key.partition(".")[0] == old):
            text = source.with_key(text, ("reference", "point", key), new + key[len(old) :])
    under_new_name = Sheet(text, sheet.file)
    (symbol, arguments), (new_symbol, _) = signature(old), signature(new)
    chooses = "table" in fields_of(section, entries(sheet, section)[old])
    owns_columns = chooses or symbol not in entries(sheet, "tables")
    kinds = ("apply",) if arguments else ("name", "column") if owns_columns else ("name",)
    names = names_of(sheet), names_of(under_new_name)
    change = _Change(symbol, new_symbol, *names, kinds, users_of(sheet, symbol))
    for keys, given, answered in _formulas(under_new_name):
        own = frozenset(signature(keys[1])[1] if keys[0] == "formulas" else ())
        if keys[:2] == (section, new) and arguments:
            changed = _with_arguments(given, old, new, change.before)
        else:
            changed = _in_formula(change, given, own, keys[1])
        if changed != given:
            text = source.with_value(text, keys, changed)
            if answered:
                text = source.with_value(text, (*keys[:2], "as_written"), changed)
    for name, given in entries(under_new_name, "formulas").items():
        if isinstance(ends := fields_of("formulas", given).get("plot"), list):
            changed = [_in_formula(change, end, frozenset()) for end in ends]
            if changed != ends:
                text = source.with_value(text, ("formulas", name, "plot"), changed)
    if changes := respelt(under_new_name.content, partial(_in_formula, change, own=frozenset())):
        text = source.with_values(text, changes)
    drawing = sheet.content.get("drawing")
    if (changed := rewritten(drawing, partial(_in_formula, change))) != drawing:
        text = source.with_value(text, ("drawing",), changed)
    return Sheet(text, sheet.file)


def renamed_in_drawing(sheet: Sheet, old: str, new: str) -> Sheet:
    """One of the drawing's own formulas."""
    text = source.with_key(sheet.text, ("drawing", "formulas", old), new)
    change = _Change(old, new, names_of(sheet) | {old}, names_of(sheet) | {new})

    def follow(given: str, own: frozenset[str]) -> str:
        return str(_in_formula(change, given, own - {new})) if new in own else given

    sheet = Sheet(text, sheet.file)
    return sheet.with_value(("drawing",), rewritten(sheet.content["drawing"], follow))


def _formulas(sheet: Sheet) -> Iterator[tuple[Keys, Any, bool]]:
    """Where each formula stands, its text, and whether that was answered "as written"."""
    for section in formula_sections():
        for name, given in entries(sheet, section).items():
            if isinstance(given, dict):
                text = given.get("formula")
                yield (section, name, "formula"), text, given.get("as_written") == text
            else:
                yield (section, name), given, False


def users_of(sheet: Sheet, name: str) -> frozenset[str]:
    """The entries that depend on a name, going by their spelling."""
    used_by: dict[str, set[str]] = {}
    for (section, key, *_), text, _ in _formulas(sheet):
        symbol, arguments = signature(key)
        own = [symbol] if SECTIONS[section].named else []
        own += entries(sheet, "unknowns") if section == "equations" else ()
        for word in words(str(text)).difference(arguments):
            used_by.setdefault(word, set()).update(own)
    for text in formulas_in(sheet.content):
        for word in words(text):
            used_by.setdefault(word, set()).update(own_names(sheet.content))
    for keys, text in input_places(sheet.content):
        for word in words(str(text)):
            used_by.setdefault(word, set()).add(keys[1])
    return frozenset(reached(used_by, [name]) - {name})


def _with_arguments(given: Any, old: str, new: str, names: frozenset[str]) -> Any:
    """A function's formula, with each argument under the name that has taken its place."""
    before, after = signature(old)[1], signature(new)[1]
    names = names.union(before)
    for was, now in zip(before, after, strict=False) if len(before) == len(after) else ():
        if was not in after and now not in before and _uses(str(given), was, names):
            if _uses(str(given), now, names):
                raise InputError(f"The name '{now}' would change the meaning of {given}.")
            given = _replaced(given, _Change(was, now, names, names | {now}))
            names |= {now}
    return given


def _in_formula(change: _Change, given: Any, own: frozenset[str], holder: str = "") -> Any:
    """`own` names hide the sheet's: a function's arguments, or those of the drawing."""
    hides = "apply" not in change.kinds
    if change.old == change.new or (hides and change.old in own):
        return given
    changed = _replaced(given, change.beside(own))
    if changed != given and hides and change.new in own:
        raise InputError(
            f"{holder or 'The drawing'} has a name '{change.new}' of its own, "
            f"where it uses {change.old}."
        )
    return changed


def _replaced(given: Any, change: _Change) -> Any:
    """The formula with the new name, meaning what it did."""
    old, new, before, after = change.old, change.new, change.before, change.after
    if not isinstance(given, str) or (old not in given and new not in given):
        return given
    shape, uses = _shape(given, before), partial(_uses, kinds=change.kinds, users=change.users)
    for written in (given, _units_in_brackets(given, before)):
        text, places = written, uses(written, old, before)
        for at in reversed(places):
            # 2x+1 must not become the number 2e+1.
            gap = " " if new[0] in "eE" and at and text[at - 1] in "0123456789." else ""
            text = text[:at] + gap + new + text[at + len(old) :]
        if len(uses(text, new, after)) < len(places):
            raise InputError(f"The name '{new}' is the index of a sum or a range in {given}.")
        if shape is None:
            return text
        if _shape(text, after) == shape and _varied(text, new, after, change) == _varied(
            written, old, before, change
        ):
            return text
    raise InputError(f"The name '{new}' would change the meaning of {given}.")


def _varied(text: str, name: str, names: frozenset[str], change: _Change) -> int:
    return len(_ranges_of(parse(text, names), name, change.users))


def _ranges_of(tree: Node, name: str, users: frozenset[str]) -> list[Node]:
    """The calls that run the entry itself over a range, as they reach it through other formulas."""
    calls = (node for node in walk(tree) if node.is_running and node.args[1].name == name)
    return [call for call in calls if any(n.name in users for n in references(call.args[0]))]


def _shape(text: str, names: frozenset[str]) -> list[tuple[str, str]] | None:
    """What a renaming must leave as it is. A formula with a mistake has none."""
    try:
        return [(node.kind, node.unit) for node in walk(parse(text, names))]
    except InputError:
        return None


def _units_in_brackets(text: str, names: frozenset[str]) -> str:
    """1 mm as 1[mm], which no name can take over."""
    if _shape(text, names) is None:
        return text
    bare = {(n.end, n.unit) for n in walk(parse(text, names)) if n.unit and n.implied}
    edits = [(len(text[: end - len(unit)].rstrip()), end, f"[{unit}]") for end, unit in bare]
    return edited(text, edits)


def _uses(
    text: str,
    name: str,
    names: frozenset[str],
    kinds: tuple[str, ...] = ("name",),
    users: frozenset[str] = frozenset(),
) -> list[int]:
    """Where the name begins. In a formula with a mistake, only its spelling can tell."""
    try:
        tree = parse(text, names)
    except InputError:
        called = "apply" in kinds
        return [
            token.start
            for before, token, after in in_context(text)
            if token.text == name and before.kind != "DOT" and (after.kind == "OPEN") == called
        ]
    ranges = _ranges_of(tree, name, users)
    nodes = [node for part in (tree, *(c.args[0] for c in ranges)) for node in references(part)]
    nodes += [call.args[1] for call in ranges]
    of_tables = {column.start for node in walk(tree) if node.is_curve for column in node.columns}
    # A call in brackets begins with them.
    starts = {text.find(name, n.start) for n in nodes if n.name == name and n.kind in kinds}
    return sorted(starts - of_tables)
