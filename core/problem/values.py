"""Values as people give them: numbers, or text."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from math import inf, isfinite
from numbers import Real
from typing import cast
from unicodedata import normalize

from core.base.errors import InputError, suggestion
from core.base.wording import listing
from core.problem.problem import Problem
from core.problem.variable import Distribution, Entry, Tolerance, Value, Variable, grouped
from core.units.unit import convert

Given = Value | Iterable[Value]  # a list is for a variable with `each`

MAX_MAGNITUDE = 1e150  # so that squares and ranges stay finite


_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
_FRACTION = r"([-+]?)(?:(\d{1,9})[ -])?(\d{1,9})/([1-9]\d{0,8})(?![\d.])"
_QUANTITY = re.compile(rf"([$€£¥])?\s*(?:{_FRACTION}|({_NUMBER}))\s*(.*)", re.ASCII | re.DOTALL)


def split_quantity(text: str) -> tuple[float, str]:
    """The number and the unit of text such as "120 kN", "12e-6/K", "1 1/4 in" or "$5"."""
    plain = " ".join(text.replace("−", "-").split())
    found = _QUANTITY.fullmatch(plain)
    if found is None or re.match(r"[,.'+*^(-].|\d(?!/)", found[7]):
        hint = " Write decimals with a point, and no comma." if "," in text else ""
        if re.search(r"\d[ '’]\d{3}(?!\d)", plain):
            hint += " Leave out what separates the thousands."
        raise InputError(f"'{text}' is not a number, or a number and a unit.{hint}")
    currency, sign, whole, above, below, number, unit = found.groups()
    value = float(number) if number else int(whole or 0) + int(above) / int(below)
    value = -value if sign == "-" else value
    unit = (currency or "") + unit.removeprefix("[").removesuffix("]").strip()
    return value, f"1{unit}" if unit.startswith("/") else unit


def read_number(given: object, unit: str = "", *, difference: bool = False) -> float:
    """A number in `unit`. Text may carry its own unit, and is then converted."""
    if isinstance(given, bool) or not isinstance(given, str | Real):
        raise InputError(f"A number is needed here, not {given!r}.")
    if isinstance(given, str):
        number, written = split_quantity(given)
        if written and isfinite(number):
            zero = convert(0, written, unit) if difference else 0
            number = convert(number, written, unit) - zero
    else:
        number = float(given) if abs(given) <= MAX_MAGNITUDE else inf  # type: ignore[operator]
    if not abs(number) <= MAX_MAGNITUDE:
        raise InputError(f"A finite number is needed here, within the limit of ±{MAX_MAGNITUDE:g}.")
    return number


def read_value(entry: Entry, given: object, file: str = "") -> Value:
    """The value of a variable or a parameter, in its own unit."""
    try:
        if isinstance(entry, Variable) and entry.kind == "row":
            return _read_row(entry, str(given).strip())
        number = read_number(given, entry.unit)
    except InputError as error:
        raise error.within(file=file, entry=entry.name) from None
    whole = isinstance(entry, Variable) and entry.kind == "integer" and number.is_integer()
    return int(number) if whole else number


def as_meant(problem: Problem, variable: Variable, value: Value) -> Value:
    """A converted size or bound reads rounded, so 0.098425 in is the 2.5 mm of the list."""
    if problem.display is None or isinstance(value, str) or not variable.fault(value):
        return value
    if any(
        v.name == variable.name and v.unit == variable.unit for v in problem.display.typed.variables
    ):
        return value
    nearest = min(max(value, variable.low), variable.high)
    if variable.count:
        nearest = variable.number(variable.choice(variable.nearest(value)))
    return nearest if any(float(f"{nearest:.{n}g}") == value for n in range(4, 13)) else value


def read_tolerance(entry: Entry, given: object, distribution: str = "normal") -> Tolerance:
    """From a number, or text such as "0.1 mm", "±0.1" or "5%"."""
    if isinstance(entry, Variable) and entry.kind == "row":
        raise InputError("A choice of row takes no tolerance. Put one on a factor of its column.")
    if distribution not in ("normal", "uniform"):
        raise InputError(f"The distribution is 'normal' or 'uniform', not '{distribution}'.")
    relative = False
    if isinstance(given, str):
        text = re.sub(r"^(±|\+/?[-−])", "", given.strip())
        relative = text.endswith("%") and entry.unit != "%"
        given = text.removesuffix("%") if relative else text
    size = read_number(given) / 100 if relative else read_number(given, entry.unit, difference=True)
    if size < 0:
        raise InputError("A tolerance is taken both ways, so it cannot be below 0.")
    return Tolerance(size, relative, cast(Distribution, distribution))


def by_row(problem: Problem, given: Mapping[str, Given]) -> dict[str, Value]:
    """What is given for a variable with `each` goes to its rows, unless one is named itself."""
    groups, found = grouped(problem.variables), {}
    for name, value in given.items():
        rows = groups.get(name, [])
        if not (rows and rows[0].each):
            found[name] = value
            continue
        values = [value] * len(rows) if isinstance(value, str) else value
        values = list(values) if isinstance(values, Iterable) else [values] * len(rows)
        if len(values) != len(rows) or isinstance(value, Mapping):
            cause = f"Give one value, or a list of {len(rows)}: one for each row of {rows[0].each}."
            raise InputError(cause, file=problem.file, entry=name)
        found |= {v.name: own for v, own in zip(rows, values, strict=True) if v.name not in given}
    return cast(dict[str, Value], found)  # whoever reads a value refuses what is none


def whole_entry(row: Variable) -> Variable:
    """What stands for all the rows of a variable with `each`."""
    label = row.label.removesuffix(f" ({row.name.partition('.')[2]})")
    return replace(row, name=row.stem, label=label) if row.each else row


def solved_for(problem: Problem, name: str) -> str:
    """A sentence for an error, if a value is given to an unknown."""
    unknown = any(name in (v.name, v.stem) for v in problem.unknowns)
    return " It is an unknown, which the equations decide." * unknown


def read_design(problem: Problem, given: Mapping[str, Given]) -> dict[str, Value]:
    """A checked value for every variable. A fixed one may be left out."""
    variables, given = {v.name: v for v in problem.variables}, by_row(problem, given)
    for name in given:
        if name not in variables:
            hint = suggestion(name, variables) or f" It has {listing(list(variables))}."
            hint = solved_for(problem, name) or hint
            raise InputError(f"There is no variable '{name}'.{hint}", file=problem.file)
    missing = [name for name, v in variables.items() if name not in given and not v.fixed]
    if missing:
        raise InputError(f"No value is given for {listing(missing)}.", file=problem.file)
    return {
        name: as_meant(problem, v, read_value(v, given.get(name, v.current), problem.file))
        for name, v in variables.items()
    }


def _read_row(variable: Variable, name: str) -> str:
    if name in variable.rows:
        return name
    # macOS may store an accent apart from its letter.
    wanted = normalize("NFC", name).casefold()
    alike = [row for row in variable.rows if normalize("NFC", row).casefold() == wanted]
    if len(alike) == 1:
        return alike[0]
    raise InputError(
        f"The table {variable.table} has no row '{name}'.{suggestion(name, variable.rows)}"
    )
