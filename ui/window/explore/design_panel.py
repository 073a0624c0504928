"""The side panel: one design, with its verdict, values and limits."""

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QPushButton, QWidget

from core.present.rows import LimitRow, presented
from core.present.verdicts import design_verdict
from core.problem.design import Design
from core.problem.problem import Problem
from ui.window.drawing.view import DrawingView
from ui.window.structure.on_demand import PictureOnDemand
from ui.window.widgets.design_view import named_value, standing_cell
from ui.window.widgets.layout import Card, column, row, split
from ui.window.widgets.table import Cell, Column, FigureTable
from ui.window.widgets.text import plain_label, set_tone

_VALUES = (Column("Variable", stretch=1), Column("Value", numeric=True))
_LIMITS = (Column("Limit", stretch=1), Column("Used", numeric=True))
_SETTLE_MS = 120
_ROWS_THAT_COUNT = 8  # in sharing out the height


class DesignPanel(Card):
    def __init__(self) -> None:
        super().__init__()
        self.design: Design | None = None
        self._shown: tuple[Problem, Design, str, bool] | None = None
        self._settling = QTimer(self, singleShot=True, interval=_SETTLE_MS)
        self._settling.timeout.connect(self._draw)
        self.caption = plain_label("", "muted", wrap=True)
        self.back = QPushButton("Show result")
        self.verdict = plain_label("", "verdict", wrap=True)
        self.detail = plain_label(wrap=True)
        self.values, self.limits = FigureTable("Values"), FigureTable("Limits")
        for table in (self.values, self.limits):
            table.verticalHeader().setMinimumSectionSize(1)
            table.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 5)
        self.drawing, self.structure = DrawingView(), PictureOnDemand()
        top = row((self.caption, 1), self.back)
        tables, self._column = QWidget(), column(self.values, self.limits, spacing=4)
        tables.setLayout(self._column)
        below = split(Qt.Orientation.Vertical, (self.structure, 4), (self.drawing, 2), (tables, 3))
        self.setLayout(column(top, self.verdict, self.detail, (below, 1), margin=10, spacing=4))

    def show_design(
        self, problem: Problem, design: Design, caption: str, *, stale: bool = False
    ) -> None:
        if self._shown == (wanted := (problem, design, caption, stale)):
            return
        last, self.design, self._shown = self._shown, design, wanted
        # Laying the part out would slow a dragged slider, but its verdict must never lag.
        if last and last[0] is problem and (last[1].feasible, last[3]) == (design.feasible, stale):
            self._settling.start()
        else:
            self._draw()
        self.caption.setText(caption)
        words, tone, detail = design_verdict(problem, design, stale=stale)
        self.verdict.setText(words)
        self.detail.setText(detail)
        self.detail.setVisible(bool(detail))
        set_tone(self.verdict, tone)
        set_tone(self.detail, tone)

        shown = presented(problem, design)
        unsaid = shown.objectives[1:] if shown.feasible else shown.objectives
        self.values.fill(_VALUES, [named_value(r, design) for r in (*shown.variables, *unsaid)])
        self.limits.fill(_LIMITS, [_limit_cells(each) for each in shown.tightest_first])
        self.limits.setVisible(bool(shown.limits))
        for table in (self.values, self.limits):
            self._column.setStretchFactor(table, min(len(table.rows), _ROWS_THAT_COUNT) + 1)

    def _draw(self) -> None:
        assert self._shown is not None
        problem, design, _, stale = self._shown
        for picture in (self.structure, self.drawing):
            picture.show_design(
                problem, design, "Stale." if stale else "Estimate." * design.estimate
            )


def _limit_cells(row: LimitRow) -> tuple[Cell, Cell]:
    limit, used = row.entry, standing_cell(row)
    return Cell(limit.title, tip=used.tip), used
