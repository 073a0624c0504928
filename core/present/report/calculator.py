"""Any part of a formula valued at one design, and numbers rounded so that it can be redone."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from itertools import product
from math import isfinite, nan

import numpy as np

from core.base.errors import InputError
from core.compile.expansion import Expansion
from core.compile.resolving import Resolver
from core.language.parser import parse
from core.language.quantities import Measured, familiar_unit, output_unit
from core.language.tree import Node, terms, walk
from core.language.unparser import unparse
from core.present.structures.units import Units, display_units
from core.problem.design import Design
from core.problem.problem import Formula, Problem
from core.tape.program import Program
from core.units.unit import Unit, parse_unit

Rows = Mapping[str, int]  # the place of a row, by its table

FIGURES = 6
AGREEMENT = 2e-5  # between a line that is redone and its result
_CANCELLED = 1e-6  # of its largest term: a sum that is less counts as 0
_COMPUTED, _EXACT = "~", "="  # in the `column` of a number that was put in for a name
_QUANTITIES = {  # of a structure's results
    **{name: name for name in ("area", "mass", "stress")},
    **dict.fromkeys(("length", "x", "y", "z"), "length"),
    **dict.fromkeys(("deflection", "ux", "uy", "uz"), "displacement"),
    **dict.fromkeys(("force", "shear", "fx", "fy", "fz"), "force"),
    **dict.fromkeys(("moment", "torque", "mx", "my", "mz"), "moment"),
}


def number(value: float, unit: str = "", *, exact: bool = False) -> Node:
    own = "" if unit in ("-", "1") else unit
    return Node("number", 0, 0, value=value + 0.0, unit=own, column=_EXACT if exact else _COMPUTED)


def rounded(tree: Node, figures: int = FIGURES) -> Node:
    if tree.kind == "number":
        figures = figures if tree.column == _COMPUTED else 15
        return replace(tree, value=float(f"{tree.value:.{figures}g}"))
    return replace(tree, args=tuple(rounded(arg, figures) for arg in tree.args))


class Calculator:
    """It takes trees as they were typed, with no free names but the sheet's."""

    def __init__(self, problem: Problem, design: Design) -> None:
        held = tuple(replace(v, value=design.variables[v.name]) for v in problem.variables)
        self.problem = replace(problem, variables=held)
        self.names, self.checked = problem.names, problem.units == "checked"
        self.converted = problem.display is not None  # so no given number is short
        self.resolver = Resolver(self.problem)
        self._sheet = Expansion(self.problem, self.resolver, (), unroll=False)
        self.rows = self._sheet.tape.rows
        self._lowered: dict[str, tuple[Measured, int]] = {}
        self._values: dict[int, float] = {}
        self._given = {p.name: p.unit for p in problem.parameters}
        self._varying = {v.stem: v.unit for v in (*problem.variables, *problem.unknowns)}
        columns = (unit for table in problem.tables for unit in table.units.values())
        declared = (each.unit for each in problem.formulas)
        units = (*self._given.values(), *self._varying.values(), *declared, *columns)
        self.in_use = tuple(dict.fromkeys(units))

    def tree(self, entry: Formula) -> Node:
        return parse(entry.text, self.names.union(entry.arguments))

    def tables(self, tree: Node) -> tuple[str, ...]:
        return self._sheet.tape.tables(self._lower(tree)[1])

    def tables_of(self, name: str) -> tuple[str, ...]:
        return self._sheet.tape.tables(self._sheet.values[name])

    def rows_named(self, tables: tuple[str, ...], name: str) -> Rows:
        """The rows of an element such as "B.Hoist", or else the first ones."""
        places = product(*(range(len(self.rows[table])) for table in tables))
        named = dict(zip(self._sheet.tape.suffixes(tables), places, strict=True))
        return dict(zip(tables, named.get(name, [0] * len(tables)), strict=True))

    def row_name(self, tree: Node, rows: Rows) -> str:
        return ".".join(self.rows[table][rows.get(table, 0)] for table in self.tables(tree))

    def si(self, tree: Node, rows: Rows) -> float:
        return self._value(self._element(self._lower(tree)[1], rows))

    def value(self, tree: Node, rows: Rows, unit: str | None = None) -> Node:
        """As a number in `unit`; by default in its own, or in one that the sheet uses."""
        if tree.kind == "number" and unit is None:
            return tree
        measure, exact = self._lower(tree)[0].measure, False
        if unit is None:
            unit, exact = self._own_unit(tree), tree.kind == "column" or tree.name in self._given
            exact = exact and not self.converted and tree.name not in self.resolver.owners
            if self.checked and unit and self._turns(output_unit(measure, unit)):
                unit, exact = measure.dimension.si, False  # as it enters the arithmetic
        if not self.checked:
            return number(self.si(tree, rows), exact=exact)
        shown = output_unit(measure, unit) if unit else familiar_unit(measure, self.in_use)
        if not unit and self._turns(shown):
            shown = output_unit(measure, "")
        text = shown.text
        if not shown.offset and parse_unit(text).offset:
            text = "delta_degC" if shown.factor == 1 else "delta_degF"
        return number(shown.from_si(self.si(tree, rows)), text, exact=exact)

    def extreme(self, call: Node, rows: Rows) -> Node:
        """Where a maximum or a minimum lies."""
        at = self._element(self._lower(call)[1], rows)
        for remark in self._sheet.remarks.values():
            if remark.value == at and remark.kind == call.name:
                return number(remark.unit.from_si(self._value(remark.at)), remark.unit.text)
        raise InputError("It lies at no one place.")

    def holds(self, condition: Node, rows: Rows) -> bool:
        return self.si(_as_number(condition), rows) == 1

    def redoable(self, numbers: Node, result: Node, rows: Rows) -> tuple[Node | None, bool]:
        """With the fewest figures that give the result, if any do; and whether its terms cancel."""
        if not all(isfinite(node.value) for node in walk(numbers)):
            return None, False
        if numbers.is_condition:
            wanted = bool(result.value)
            tries = (rounded(numbers, figures) for figures in (*range(FIGURES, 13), 15))
            return next((each for each in tries if self.holds(each, rows) == wanted), None), False
        if not isfinite(result.value):
            return rounded(numbers), False
        scale, cancels = abs(result.value), False
        if numbers.kind == "+" and not (self.checked and parse_unit(result.unit).offset):
            with suppress(InputError):
                largest = max(abs(self.value(t, rows, result.unit).value) for t in terms(numbers))
                cancels = scale < _CANCELLED * largest
                scale = largest if cancels else scale
        for figures in (*range(FIGURES, 13), 15):
            shown = rounded(numbers, figures)
            redone = self.value(shown, rows, result.unit).value
            if abs(redone - rounded(result).value) <= AGREEMENT * scale:
                return shown, cancels and bool(result.value)
        return None, False

    def _turns(self, unit: Unit) -> bool:
        """Whether showing a value in it passes between Hz and an angular speed."""
        return unit.factor != parse_unit(unit.text).factor

    def _own_unit(self, tree: Node) -> str:
        if tree.kind == "index":
            return self._own_unit(tree.args[0])
        if tree.kind == "column":
            if self.problem.structure and tree.name in self.problem.structure.prefixes:
                return self._result_unit(tree)
            if (output := self.resolver.units.get(f"{tree.name}.{tree.column}")) is not None:
                return output.text
            return self.resolver.columns.unit(tree, in_curve=False)
        if tree.kind != "name":
            return ""
        if tree.name in self.resolver.formulas:
            return self.resolver.formulas[tree.name].unit.text
        return self._given.get(tree.name) or self._varying.get(tree.name, "")

    def _result_unit(self, result: Node) -> str:
        """That of the schedule, for a result of the structure; or else none."""
        quantity = _QUANTITIES.get(result.column)
        if quantity is None or self.resolver.plain:
            return ""
        own: Unit = getattr(self._structure_units, quantity)
        fits = own.dimension.fits(self._lower(result)[0].measure.dimension)  # it may be `data`
        return own.text if fits else ""

    @cached_property
    def _structure_units(self) -> Units:
        return display_units(self.problem)

    def _lower(self, tree: Node) -> tuple[Measured, int]:
        text = unparse(tree)
        if text not in self._lowered:
            measured = self.resolver.beside(Formula(name="", text=text), {})
            self._lowered[text] = measured, self._sheet.lower(measured.tree)
        return self._lowered[text]

    def _element(self, at: int, rows: Rows) -> int:
        tape, place = self._sheet.tape, 0
        for table in (tables := tape.tables(at)):
            place = place * len(self.rows[table]) + rows.get(table, 0)
        return tape.spread(at, tables)[place]

    def _value(self, at: int) -> float:
        if at not in self._values:
            value = self._sheet.tape.number(at)
            if value is None:
                value = float(Program(self._sheet.tape, [at])(np.empty((1, 0)))[0, 0])
            self._values[at] = float(value) if isfinite(value) else nan
        return self._values[at]


def _as_number(condition: Node) -> Node:
    return Node("call", 0, 0, (condition, number(1), number(0)), name="if")
