"""What a column refers to: a chosen row's value, a whole list, or the points of a curve."""

import numpy as np

from core.base.arrays import Floats
from core.base.errors import InputError, suggestion
from core.base.wording import figure
from core.language.symbolic import curve_symbols
from core.language.tree import Node
from core.problem.problem import Problem, Table
from core.problem.values import read_number, split_quantity
from core.problem.variable import check_row_names
from core.units.unit import Unit, parse_unit

MAX_CHART_CURVES = 200
MAX_STEPS = 5000


class Columns:
    """Collects, by symbol and in SI, the columns that formulas use.

    `picks` holds a column with the variable that chooses its row, `lists` one with its table, and
    `curves` the sorted points of a curve or a chart.
    """

    def __init__(self, problem: Problem) -> None:
        self._checked = problem.units == "checked"
        self._tables = {table.name: table for table in problem.tables}
        self._choices = {
            v.stem: self._tables[v.table] for v in problem.variables if v.kind == "row"
        }
        givens = (*problem.variables, *problem.unknowns)
        self._names = {v.stem for v in givens}
        self._names |= {entry.name for entry in (*problem.parameters, *problem.formulas)}
        self.units_in_use = [unit for table in problem.tables for unit in table.units.values()]
        self.picks: dict[str, tuple[str, Floats]] = {}
        self.lists: dict[str, tuple[str, Floats]] = {}
        self.curves: dict[str, Floats] = {}

    def table(self, node: Node) -> Table:
        if node.name not in self._tables:
            raise node.error(f"'{node.name}' is not a table.{suggestion(node.name, self._tables)}")
        return self._tables[node.name]

    def chooser(self, node: Node) -> str:
        """The variable that chooses a row of the table whose whole column this is, if any."""
        choosers = (name for name, table in self._choices.items() if table.name == node.name)
        return "" if node.name in self._choices else next(choosers, "")

    def spelt_out(self, name: str) -> list[str]:
        """The columns that a bare name may mean, as formulas write them: F, or I for I_y."""
        chosen = {table.name for table in self._choices.values()}
        owners = self._choices | {n: t for n, t in self._tables.items() if n not in chosen}
        columns = [(owner, column) for owner, table in owners.items() for column in table.columns]
        same = [f"{owner}.{column}" for owner, column in columns if column == name]
        return same or [f"{o}.{column}" for o, column in columns if column.startswith(f"{name}_")]

    def unit(self, node: Node, *, in_curve: bool) -> str:
        """Check a reference to a column, and give the column's unit."""
        chosen = node.name in self._choices and not in_curve
        if not (chosen or in_curve or node.name in self._tables):
            hint = suggestion(node.name, [*self._choices, *self._tables])
            raise node.error(f"'{node.name}' is not a table or a choice of row.{hint}")
        table = self._choices[node.name] if chosen else self.table(node)
        column, symbol = _column(table, node), f"{node.name}.{node.column}"
        if not in_curve and symbol not in (found := self.picks if chosen else self.lists):
            try:
                check_row_names(table.name, table.rows)
            except InputError as error:
                raise node.error(error.cause) from None
            found[symbol] = node.name, self._in_si(table, column)
        return table.units.get(column, "")

    def refuse_bare(self, node: Node) -> None:
        table = self._choices.get(node.name)
        if table is None and node.name not in self._names:
            table = self._tables.get(node.name)
        if table is not None:
            example = f"{node.name}.{next(iter(table.columns), 'column')}"
            raise node.error(f"'{node.name}' is not a number. Name a column, as in {example}.")

    def add_curve(self, call: Node) -> list[str]:
        """Gives the units of what it is looked up by, and of its values."""
        first = call.columns[0]
        table = self.table(first)
        if first.kind == "table":
            units, columns = self._chart(table, first)
        else:
            names = [_column(table, node) for node in call.columns]
            units = [table.units.get(name, "") for name in names]
            columns = [self._in_si(table, name) for name in names]
        points = _grid(first, *columns) if len(columns) == 3 else _curve(call, *columns)
        self.curves |= zip(curve_symbols(call), points, strict=False)
        return units

    def _chart(self, table: Table, node: Node) -> tuple[list[str], list[Floats]]:
        """A chart's cells as three columns: x down its first, and y along its headings."""
        headings = {name: table.headings.get(name, name) for name in table.columns}
        try:
            for name, cause in table.unreadable.items():
                raise InputError(f"The column '{name}' is not all numbers: {cause}")
            first = next(iter(headings), "")
            if first and not _is_number(headings[first]):
                x_unit, xs = table.units.get(first, ""), self._in_si(table, first)
                del headings[first]
            else:
                x_unit, xs = self._quantities(list(table.rows))
            y_unit, ys = self._quantities(list(headings.values()))
        except InputError as error:
            raise node.error(
                f"{table.name} is no chart, which has x down its first column and y along its "
                f'headings, in quotes as "1.5". {error.cause}'
            ) from None
        units = {table.units.get(name, "") for name in headings}
        if len(units) != 1:
            raise node.error(f"The values of the chart {table.name} must all have one unit.")
        values = np.concatenate([self._in_si(table, name) for name in headings])
        return [x_unit, y_unit, units.pop()], [np.tile(xs, len(ys)), ys.repeat(len(xs)), values]

    def _quantities(self, texts: list[str]) -> tuple[str, Floats]:
        unit = next(filter(None, (split_quantity(text)[1] for text in texts)), "")
        return unit, np.array([self._unit(unit).to_si(read_number(text, unit)) for text in texts])

    def _unit(self, text: str) -> Unit:
        return parse_unit(text) if self._checked else Unit()

    def _in_si(self, table: Table, column: str) -> Floats:
        unit = self._unit(table.units.get(column, ""))
        return np.array([unit.to_si(value) for value in table.columns[column]])


def _is_number(text: str) -> bool:
    return text.lstrip("+-−. ")[:1].isdigit()


def _curve(call: Node, x: Floats, y: Floats) -> list[Floats]:
    # A curve runs on across an empty cell, and a step that is empty is undefined.
    stepped = call.name == "lookup"
    filled = np.isfinite(x) & (np.isfinite(y) | stepped)
    order = np.argsort(x[filled])
    x, y = x[filled][order], y[filled][order]
    if len(x) < 2 - stepped or not np.diff(x).all():
        rows = "a row" if stepped else "at least two rows"
        raise call.columns[0].error(
            f"{call.name} needs {rows}, with no value twice in this column."
        )
    if stepped and len(x) > MAX_STEPS:
        raise call.columns[0].error(f"lookup takes at most {MAX_STEPS:,} rows.")
    return [x, y]


def _grid(node: Node, x: Floats, y: Floats, values: Floats) -> list[Floats]:
    placed = np.isfinite(x) & np.isfinite(y)
    (xs, down), (ys, along) = (np.unique(a[placed], return_inverse=True) for a in (x, y))
    if min(len(xs), len(ys)) < 2 or len(ys) > MAX_CHART_CURVES:
        raise node.error(
            f"interp2 needs two values or more of x, and 2 to {MAX_CHART_CURVES} of y."
        )
    counts, grid = np.zeros((len(xs), len(ys)), int), np.full((len(xs), len(ys)), np.nan)
    np.add.at(counts, (down, along), 1)
    grid[down, along] = values[placed]
    for i, j in np.argwhere(counts != 1)[:1]:
        raise node.error(
            f"interp2 needs rows that fill a grid, and {counts[i, j] or 'none'} of {node.name} "
            f"are at {figure(float(xs[i]))}, {figure(float(ys[j]))} (in SI)."
        )
    return [xs, ys, grid.ravel()]


def _column(table: Table, node: Node) -> str:
    """The column's own name. A file's heading may be in another case, if only one fits."""
    if node.column in table.columns:
        return node.column
    if node.column in table.unreadable:
        raise node.error(
            f"The column '{node.column}' is not all numbers: {table.unreadable[node.column]}"
        )
    alike = [name for name in table.columns if name.casefold() == node.column.casefold()]
    if len(alike) == 1 and table.file:
        return alike[0]
    hint = (
        suggestion(node.column, table.columns) or f" It has {', '.join(table.columns) or 'none'}."
    )
    raise node.error(f"The table {table.name} has no column '{node.column}'.{hint}")
