"""One design: its variables in their ranges, how much of each limit it uses, its formulas."""

import re
from collections.abc import Callable
from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from core.present.rows import FEW_ROWS, LimitRow, Row, VariableRow, presented
from core.problem.design import Design
from core.problem.problem import Problem
from core.problem.variable import Entry, Variable
from core.problem.wording import short_comparison
from ui.window.widgets.folding_table import Fold, FoldingTable
from ui.window.widgets.gauges import RangeGauge, UsageGauge
from ui.window.widgets.layout import column, split
from ui.window.widgets.table import Cell, Column, number_cell
from ui.window.widgets.text import symbol_and_label

NO_VALUE = Cell("\N{EN DASH}", tone="muted")
_MOST_OPENED = 1000  # rows of one limit; more would hold up the window


class VariableTable(FoldingTable):
    _COLUMNS = (
        Column("Variable", stretch=5),
        Column("Value", numeric=True),
        Column("Range", stretch=3),
    )

    def __init__(self) -> None:
        super().__init__("Variables")
        self.setItemDelegateForColumn(2, RangeGauge(self))
        self.setWordWrap(True)
        self.verticalHeader().setDefaultSectionSize(2 * self.fontMetrics().height() + 4)

    def show_design(self, problem: Problem, design: Design | None) -> None:
        def cells(row: Row[Entry]) -> tuple[Cell, ...]:
            assert isinstance(row, VariableRow)
            return *named_value(row, design), Cell(tip=row.choices, share=row.share, ends=row.ends)

        rows = presented(problem, design).grouped_variables
        self.fill_folded(self._COLUMNS, [_fold(row, cells) for row in rows])


class LimitTable(FoldingTable):
    """Broken limits come first, then those that bind, unless `steady` keeps the file's order."""

    _COLUMNS = (
        Column("Limit", stretch=5),
        Column("Value, bound", numeric=True),
        Column("", stretch=2),
        Column("Used"),
    )
    _CASE = Column("Case", stretch=6)
    _BEFORE = (Column("Limit", stretch=1), Column("Requires", stretch=1))

    def __init__(self) -> None:
        super().__init__("Limits")
        self.setItemDelegateForColumn(2, UsageGauge(self))

    def show_design(self, problem: Problem, design: Design | None, *, steady: bool = False) -> None:
        if design is None:
            lines = [each for each in problem.constraints if each.enabled]
            folds = [Fold(c.name, (Cell(c.title), Cell(c.text, tone="muted"))) for c in lines]
            self.fill_folded(self._BEFORE, folds)
            return
        shown = presented(problem, design)
        limits = shown.limits if steady else shown.tightest_first
        wraps, line = any(len(row.case) > 18 for row in limits), self.fontMetrics().height()
        self.verticalHeader().setDefaultSectionSize(2 * line + 4 if wraps else line + 10)
        columns = [*self._COLUMNS, *[self._CASE] * any(row.case for row in limits)]
        self.fill_folded(columns, [_limit_fold(row, len(columns)) for row in limits])


class FormulaTable(FoldingTable):
    _COLUMNS = (
        Column("Name", stretch=2),
        Column("Value", numeric=True),
        Column("Formula", stretch=3),
    )

    def __init__(self) -> None:
        super().__init__("Formulas")

    def show_design(self, problem: Problem, design: Design | None) -> None:
        def cells(row: Row[Entry]) -> tuple[Cell, ...]:
            solved = isinstance(row.entry, Variable) and not row.row
            words = "solved from the equations" if solved else row.formula
            words = " · ".join(filter(None, (row.case, words)))
            return *named_value(row, design), Cell(words, tone="muted")

        def plain(entry: Entry, value: Cell, words: str) -> Fold:
            return Fold(
                entry.name, (Cell(symbol_and_label(entry)), value, Cell(words, tone="muted"))
            )

        shown = presented(problem, design)
        rows = [_fold(row, cells, bool(design)) for row in (*shown.objectives, *shown.formulas)]
        rows += [plain(each, Cell(), each.text) for each in problem.formulas if each.arguments]
        rows += [plain(each, Cell(), each.text) for each in problem.equations]
        rows += [plain(p, number_cell(p.value, p.unit), "given") for p in problem.parameters]
        self.fill_folded(self._COLUMNS, rows)


class DesignView(QWidget):
    """Variables beside limits. With no design, it shows what the problem asks."""

    def __init__(self) -> None:
        super().__init__()
        self.variables, self.limits = VariableTable(), LimitTable()
        self._fitted: Problem | None = None
        self._sides = split(Qt.Orientation.Horizontal, (self.variables, 5), (self.limits, 7))
        self.setLayout(column(self._sides))

    def show_design(self, problem: Problem, design: Design | None, *, steady: bool = False) -> None:
        self.variables.show_design(problem, design)
        self.limits.show_design(problem, design, steady=steady)
        cramped = self.variables.width() < self.variables.least_width
        if design and problem is not self._fitted and (cramped or not steady):
            if not steady:
                self._fitted = problem  # once, so that a divider which is dragged stays put
            limits = 7 * self.limits.needed_width
            # A variable's label can wrap, and a limit's cannot.
            variables = min(7 * self.variables.needed_width, limits * 5 // 7)
            # But it never takes the room of a variable's name, value or range.
            least = self.variables.least_width / max(self._sides.width(), 1)
            if least < 0.5:
                variables = max(variables, round(limits * least / (1 - least)))
            self._sides.setSizes([variables, limits])
        self.limits.setVisible(bool(self.limits.rows))


def named_value(row: Row[Entry], design: Design | None) -> tuple[Cell, Cell]:
    value = Cell(row.text) if row.children else number_cell(row.value, row.entry.unit)
    return Cell(symbol_and_label(row.entry)), value if design else NO_VALUE


def _fold(
    row: Row[Entry], cells: Callable[[Row[Entry]], tuple[Cell, ...]], opens: bool = False
) -> Fold:
    """`opens` shows a short list's rows from the start."""

    def inside() -> list[tuple[Cell, ...]]:
        return [(Cell(each.row, tip=each.entry.name), *cells(each)[1:]) for each in row.children]

    few = len(row.children) <= FEW_ROWS
    return Fold(row.entry.name, cells(row), inside if row.children else None, opens and few)


def standing_cell(row: LimitRow, plain: str = "muted") -> Cell:
    """`plain` is the tone of a limit with room to spare."""
    exact = "" if row.entry.used is None else str(row.entry.used)
    tip = f"{row.title}: {' '.join(row.sides)}\n{row.case}".strip()
    return Cell(row.standing, exact=exact, tip=tip, tone=row.tone or plain)


def _limit_fold(row: LimitRow, count: int) -> Fold:
    def inside() -> list[tuple[Cell, ...]]:
        # In a long list, those that matter would be hard to find.
        few = len(row.children) <= 3 * FEW_ROWS
        rows = row.children if few else row.tightest(_MOST_OPENED)
        named = ((each.entry.row, _limit_cells(each)) for each in rows)
        lines = [(replace(cells[0], text=name), *cells[1:count]) for name, cells in named]
        if rest := len(row.children) - len(rows):
            tip = "None of them has less room than those above. Export gives every one."
            lines.append((Cell(f"{rest:,} more", tip=tip, tone="muted"), *[Cell()] * (count - 1)))
        return lines

    return Fold(row.name, _limit_cells(row)[:count], inside if row.children else None)


def _limit_cells(row: LimitRow) -> tuple[Cell, ...]:
    limit = row.entry
    *sides, unit = limit.familiar
    exact = f" {row.sides[1]} ".join("undefined" if side is None else str(side) for side in sides)
    unnamed = re.fullmatch(r"limit \d+", row.title)  # a name that Define made up says nothing
    return (
        Cell(
            row.formula if unnamed else row.title, tip=f"{symbol_and_label(limit)}\n{row.formula}"
        ),
        Cell(short_comparison(limit), exact=exact, tip=f"{exact} {unit}"),
        Cell(tip=row.standing, tone=row.tone, share=row.share),
        Cell(row.standing, tone=row.tone or "muted"),
        Cell(row.case, tone="muted"),
    )
