"""Whole design files for common structures, from a few dimensions and loads."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from core.base.errors import InputError
from core.compile.judging import judge
from core.designfile.generating import layouts
from core.designfile.sheet.edits import with_design
from core.designfile.sheet.ranges import shown, stored
from core.designfile.sheet.sheet import Sheet
from core.problem.values import read_number, split_quantity

HOLLOW = {"shs": "Square hollow", "chs": "Circular hollow", "rhs": "Rectangular hollow"}
HOLLOW |= {"aisc-hss": "AISC HSS"}
ROLLED = {"ipe": "IPE", "hea": "HE A", "heb": "HE B", "aisc-w": "AISC W"}
_TRIES = 16


class Field(NamedTuple):
    """What the engineer is asked for. With a unit, it becomes the parameter `name`."""

    name: str
    label: str
    default: str
    may_be_zero: bool = False
    counts: range = range(0)  # of a whole number


@dataclass(frozen=True)
class Generator:
    title: str
    description: str
    fields: tuple[Field, ...]
    series: Mapping[str, str]  # the library's tables that suit it, with their titles
    layout: Callable[[int], layouts.Layout]

    def text(self, given: Mapping[str, str] | None = None, series: str = "") -> str:
        """The design file. Raises InputError, whose `entry` is the name of a field."""
        parameters, count = {}, 0
        for field in self.fields:
            try:
                number, unit = _read(field, (given or {}).get(field.name, field.default))
            except InputError as error:
                raise InputError(f"{field.label}: {error.cause}", entry=field.name) from None
            if field.counts:
                count = int(number)
            else:
                value = stored(shown(number))
                parameters[field.name] = {"value": value, "unit": unit, "label": field.label}
        series = series or next(iter(self.series))
        return self.layout(count).text(self.title, self.description, parameters, series)


def with_start(text: str) -> Sheet:
    """A generated file, at a first design: the lightest of a few sections that holds everywhere."""
    sheet = Sheet(text)
    problem = sheet.reviewed.problem
    if sheet.reviewed.errors:
        return sheet
    table = next(table for table in problem.tables if table.name == "sections")
    rows = [row for _, row in sorted(zip(table.columns["A"], table.rows, strict=True))]
    for row in (*rows[:: max(1, len(rows) // _TRIES)], rows[-1]):
        if judge(problem, [design := {v.name: row for v in problem.variables}])[0].feasible:
            break
    return with_design(sheet, design)


def _read(field: Field, text: str) -> tuple[float, str]:
    number, unit = split_quantity(text)
    if counts := field.counts:
        if unit or number not in counts:
            kind = "An even" if counts.step == 2 else "A whole"
            raise InputError(f"{kind} number from {counts[0]} to {counts[-1]} is needed.")
        return number, ""
    if not unit:
        raise InputError(f"It needs a unit, as in {field.default}.")
    size = read_number(text, split_quantity(field.default)[1])
    if size < 0 or not (size or field.may_be_zero):
        raise InputError(f"It must be {'0 or more' if field.may_be_zero else 'above 0'}.")
    return number, unit


def _loads(dead: str, live: str) -> tuple[Field, ...]:
    return (
        Field("w_dead", "Dead load, without the steel", dead, may_be_zero=True),
        Field("w_live", "Live load", live, may_be_zero=True),
    )


def _truss(bays: range) -> tuple[Field, ...]:
    span, height = Field("L", "Span", "12 m"), Field("H", "Height", "1.2 m")
    return span, height, Field("bays", "Bays", "6", counts=bays), *_loads("3 kN/m", "5 kN/m")


_BRACES = Field("L_b", "Distance between lateral braces", "2 m")

GENERATORS = {
    "pratt": Generator(
        "Pratt truss",
        "The lightest parallel-chord truss with posts, and diagonals that fall towards midspan.",
        _truss(range(2, 41, 2)),
        HOLLOW,
        layouts.pratt,
    ),
    "warren": Generator(
        "Warren truss",
        "The lightest parallel-chord truss with diagonals that rise and fall in turn.",
        _truss(range(2, 41)),
        HOLLOW,
        layouts.warren,
    ),
    "portal": Generator(
        "Portal frame",
        "The lightest pitched frame with rigid joints and pinned feet, under roof load and wind.",
        (
            Field("L", "Span of a bay", "12 m"),
            Field("H", "Height to the eaves", "5 m"),
            Field("rise", "Rise of the roof", "1 m", may_be_zero=True),
            Field("bays", "Bays", "1", counts=range(1, 11)),
            *_loads("2 kN/m", "4 kN/m"),
            Field("w_wind", "Wind load on a wall", "2 kN/m", may_be_zero=True),
            _BRACES,
        ),
        ROLLED,
        layouts.portal,
    ),
    "beam": Generator(
        "Continuous beam",
        "The lightest beam over equal spans, with the live load on the spans where it is worst.",
        (
            Field("L", "Length of a span", "6 m"),
            Field("bays", "Spans", "3", counts=range(2, 13)),
            *_loads("5 kN/m", "8 kN/m"),
            _BRACES,
        ),
        ROLLED,
        layouts.beam,
    ),
}
