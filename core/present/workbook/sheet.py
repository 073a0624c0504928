"""The design's sheet: its variables, parameters and formulas, and then its limits."""

from collections.abc import Mapping, Sequence
from math import isfinite

from core.present.workbook.book import TABLES, WORKING, address, span
from core.present.workbook.limits import LimitSheet
from core.present.workbook.rows import (
    CHOICE,
    FAULTS,
    FROZEN,
    HIGH,
    LOW,
    STATUS,
    VALUE,
    cell_at,
    picked_name,
    reference_to,
)
from core.present.workbook.terms import Term, call, from_si, joined, number
from core.problem.problem import Formula
from core.problem.variable import Entry, Variable, grouped, row_label
from core.tables.writing import heading

_RUN = "Value only: from the program's run, so it does not follow changes."


class DesignSheet(LimitSheet):
    def write(self) -> None:
        problem, units = self._problem, self._resolver.units
        if problem.variables:
            self._heading("Variables", "Least", "Greatest", "Choice number", "Status")
        choices = {variable.name: self._variable(variable) for variable in problem.variables}
        for stem, own in grouped(problem.variables).items():
            self._give(stem, own[0].tables, [v.name for v in own], units[own[0].name])
        self._chosen_rows(choices)
        if problem.parameters:
            self._heading("Parameters")
        for parameter in problem.parameters:
            self._input(self._row(parameter), VALUE, parameter.value)
            self._give(parameter.name, (), [parameter.name], units[parameter.name])
        self._unknowns()
        self._simulations()
        self._formulas()
        self._limits()
        self._equations()
        steps = self._excel.steps
        for step, value in zip(steps, self._values([s.operation for s in steps]), strict=True):
            self._book.put(WORKING, step.row, 0, step.title)
            look = "" if step.formula else "frozen"
            self._book.put(WORKING, step.row, 1, value, look, step.formula)
            self._book.put(WORKING, step.row, 2, "" if step.formula else FROZEN, "note")

    def _variable(self, variable: Variable) -> Term:
        """Gives the cell of its choice number. Solver changes that, where there is one."""
        value, row = self._design.variables[variable.name], self._row(variable)
        own, choice = cell_at(row, VALUE), Term(address(row, CHOICE))
        listed, changed = variable.kind in ("list", "row"), CHOICE
        tests, ends = [], list[tuple[str, str]]()
        for column, sign, end in ((LOW, ">=", variable.low), (HIGH, "<=", variable.high)):
            if isfinite(end) and variable.kind != "row":
                self._put(row, column, end)
            if isfinite(end) and not listed:
                bound, slack = cell_at(row, column), "-" if sign == ">=" else "+"
                tests.append(f"{own}{sign}{bound}{slack}1E-9*ABS({bound})")
                ends.append((sign, reference_to(row, column)))
        if listed:
            options = variable.rows or variable.values
            tests += [f"{choice.text}>=1", f"{choice.text}<={len(options)}"]
            ends = [(">=", "1"), ("<=", str(len(options)))]
            self._listed(variable, row)
            self.solver.jumps |= not variable.fixed
        elif variable.kind == "stepped" or (variable.kind == "integer" and variable.step != 1):
            start = next((end for end in (variable.low, variable.high) if isfinite(end)), 0.0)
            steps = (float(value) - start) / variable.step
            self._input(row, CHOICE, steps if variable.fault(value) else round(steps))
            stride = joined(choice, "*", number(variable.step))
            self._put(row, VALUE, value, formula=joined(number(start), "+", stride))
            reach = ((sign, (end - start) / variable.step) for sign, end in _ends(variable))
            ends = [(sign, str(int(far + 1e-9))) for sign, far in reach if isfinite(far)]
        else:
            changed = VALUE
            self._input(row, VALUE, float(value))
        adjusted = reference_to(row, changed)
        if changed == CHOICE:
            self._book.define(self._names[f"{variable.name} choice"], adjusted)
        if variable.kind != "continuous":
            tests.append(f"ABS({cell_at(row, changed)}-ROUND({cell_at(row, changed)},0))<1E-9")
            ends.append(("integer", '"integer"'))
        status = Term(f'IF(AND({",".join(tests)}),"OK","{FAULTS[2]}")') if tests else None
        self._put(row, STATUS, FAULTS[2] if variable.fault(value) else "OK", "right", status)
        if not variable.fixed:
            self.solver.adjusted.append(adjusted)
            self.solver.held += [(adjusted, *end) for end in ends]
        return choice

    def _listed(self, variable: Variable, row: int) -> None:
        value, choice = self._design.variables[variable.name], Term(cell_at(row, CHOICE))
        if variable.kind == "row":
            place = int(variable.number(value)) + 1
            formula = call(
                "INDEX", self._tables.row_names(self._tables.named[variable.table]), choice
            )
        else:
            titles = [f"Sizes of {variable.stem}", heading(variable.stem, variable.unit)]
            sizes = list(enumerate(variable.values, start=1))
            top = self._tables.block(f"sizes {variable.stem}", titles, sizes)
            formula = call("INDEX", span(TABLES, top, top + len(sizes) - 1, 1), choice)
            place = variable.nearest(float(value)) + 1
            if variable.fault(value):  # none of its sizes
                place = 0
                formula = call("IF", joined(choice, "=", number(0)), number(float(value)), formula)
        self._input(row, CHOICE, place)
        self._put(row, VALUE, value, "right", formula)

    def _chosen_rows(self, choices: Mapping[str, Term]) -> None:
        if self._picks:
            self._heading("From the chosen rows")
        for symbol, own in self._picks.items():
            column, table = symbol.partition(".")[2], self._tables.named[own[0].table]
            for v in own:
                place = int(v.number(self._design.variables[v.name]))
                formula, value, unit = self._tables.chosen(table, column, choices[v.name], place)
                entry = Entry(
                    name=picked_name(symbol, v), label=f"{v.title}: {column}", unit=unit.text
                )
                self._put(self._row(entry), VALUE, value, formula=formula)
            self._give(symbol, own[0].tables, [picked_name(symbol, v) for v in own], unit)

    def _unknowns(self) -> None:
        if self._problem.unknowns:
            self._heading("Unknowns")
        for stem, own in grouped(self._problem.unknowns).items():
            self._give(
                stem, own[0].tables, [v.name for v in own], self._resolver.units[own[0].name]
            )
            self.frozen[stem] = False  # Solver is given the equations
            for unknown in own:
                row = self._row(unknown, FROZEN)
                self._result(row, unknown.name, None)
                ends = [(sign, number(end).text) for sign, end in _ends(unknown) if isfinite(end)]
                self.solver.solve_for(reference_to(row, VALUE), ends)

    def _simulations(self) -> None:
        for entry in self._problem.simulations:
            self._heading(f"Outputs of the simulation {entry.name}")
            placed, tape = self._model.simulations[entry.name], self._model.tape
            self.frozen[entry.name] = True
            for symbol, output in zip(entry.results, entry.outputs, strict=True):
                at, unit = placed.results[symbol], self._resolver.units[symbol]
                elements = tape.elements(symbol, at)
                for name, value in zip(elements, self._values([*elements.values()]), strict=True):
                    label = row_label(output.label, name.removeprefix(symbol)[1:])
                    own = Entry(
                        name=name, label=label if output.each else output.label, unit=unit.text
                    )
                    self._put(self._row(own, _RUN), VALUE, value, "frozen")
                self._give(symbol, tape.tables(at), list(elements), unit)

    def _result(self, row: int, name: str, formula: Term | None) -> None:
        value = (
            self._design.objectives if name in self._design.objectives else self._design.formulas
        )[name]
        self._put(row, VALUE, value, "" if formula else "frozen", formula)
        if name in self._model.required:
            test = Term(f'IF(ISNUMBER({cell_at(row, VALUE)}),"OK","{FAULTS[1]}")')
            self._put(row, STATUS, FAULTS[1] if value is None else "OK", "right", test)

    def _elements(self, entry: Formula) -> list[Entry]:
        unit, tables = self._resolver.formulas[entry.name].unit, self._model.tables[entry.name]
        return [
            Entry(name=f"{entry.name}.{row}", label=row_label(entry.label, row), unit=unit.text)
            if tables
            else Entry(name=entry.name, label=entry.label, unit=unit.text)
            for row in self._model.tape.suffixes(tables)
        ]

    def _formulas(self) -> None:
        problem, measured = self._problem, self._resolver.formulas
        for entry in (*problem.formulas, *problem.objectives):
            if not entry.arguments:
                names = [element.name for element in self._elements(entry)]
                tables = self._model.tables[entry.name]
                self._give(entry.name, tables, names, measured[entry.name].unit)
        sections: list[tuple[str, Sequence[Formula]]] = [("Formulas", problem.formulas)]
        sections += [("Maximise" if o.maximize else "Minimise", [o]) for o in problem.objectives]
        for title, entries in sections:
            if entries:
                self._heading(title, last="Formula")
            for entry in entries:
                if entry.arguments:
                    self._row(entry, f"{entry.text}  (Written out at each use.)", named=False)
                    continue
                found, remark = self._translated(entry.name, measured[entry.name].tree)
                every = self._excel.combinations(self._model.tables[entry.name])
                for element, rows in zip(self._elements(entry), every, strict=True):
                    row = self._row(element, f"{remark}  {entry.text}".strip())
                    formula = from_si(found.at(rows), measured[entry.name].unit) if found else None
                    self._result(row, element.name, formula)
                    if self._is_plain_root(entry):
                        self._roots.append((entry, row))
                    if entry is problem.objective:
                        self.solver.objective = reference_to(row, VALUE)


def _ends(variable: Variable) -> tuple[tuple[str, float], ...]:
    return (">=", variable.low), ("<=", variable.high)
