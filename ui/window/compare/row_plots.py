"""Plots with a named row for each entry: box plots and mean ranks."""

from collections.abc import Mapping, Sequence

import pyqtgraph as pg

from core.base.scales import Scale
from core.studies.curves import Box
from ui.window.compare.comparison import Comparison
from ui.window.compare.marks import StudyPlot, ink, shortened
from ui.window.theme import theme
from ui.window.widgets.plot import GRID_ALPHA

_FEWEST_ROWS = 6  # so that two entries do not become two slabs


class _RowPlot(StudyPlot):
    def __init__(self, name: str) -> None:
        super().__init__(name, 1)

    def _add_panes(self) -> None:
        super()._add_panes()
        self.pane = self.panes[0]
        self.pane.invertY()
        self.pane.setMouseEnabled(y=False)
        self.pane.getAxis("left").setGrid(False)
        self.pane.getAxis("bottom").setGrid(GRID_ALPHA)

    def _name_rows(self, names: Sequence[str]) -> None:
        axis = self.pane.getAxis("left")
        axis.setTicks([list(enumerate(names))])
        axis.setTextPen(theme().colours.text)
        axis.setWidth(max(map(self.fontMetrics().horizontalAdvance, names), default=0) + 16)
        spare = 0.6 + max(_FEWEST_ROWS - len(names), 0) / 2
        self.pane.setYRange(-spare, len(names) - 1 + spare, padding=0)


class BoxPlot(_RowPlot):
    def __init__(self) -> None:
        super().__init__("Box plots")

    def draw(self, comparison: Comparison, *, log: bool) -> None:
        self.begin(
            f"{comparison.caption}. Box: middle half of the feasible runs, with the median. "
            "Circles: runs over 1.5 box lengths away."
        )
        ends = [v for b in comparison.boxes.values() if b for v in (b.low, b.high, *b.outliers)]
        scale = Scale.fitting(ends, log=log)
        self.pane.getAxis("bottom").set_scale(scale)
        self.pane.getAxis("bottom").set_title(comparison.quantity)
        names = []
        for row, summary in enumerate(comparison.summaries):
            lost = round(summary.runs * (1 - summary.feasible))
            note = f" ({lost} of {summary.runs} infeasible)" if lost else ""
            names.append(shortened(self, summary.entry) + note)
            if box := comparison.boxes.get(summary.entry):
                self._draw_box(row, box, scale, comparison.number(summary.entry))
        self._name_rows(names)

    def _draw_box(self, row: int, box: Box, scale: Scale, number: int) -> None:
        least, low, median, high, most = scale.place(
            [box.low, box.lower_quartile, box.median, box.upper_quartile, box.high]
        )
        colour, heavy = ink(number), pg.mkPen(theme().colours.text, width=2)
        shape = {"x0": [low], "x1": [high], "y": [row], "height": 0.6}
        self.pane.addItem(pg.BarGraphItem(**shape, pen=colour, brush=ink(number, 70)))
        self.pane.plot([least, low, high, most], [row] * 4, pen=colour, connect="pairs")
        self.pane.plot([median] * 2, [row - 0.3, row + 0.3], pen=heavy)
        if box.outliers:
            far = scale.place(box.outliers)
            self.pane.addItem(pg.ScatterPlotItem(far, [row] * len(far), pen=colour, brush=None))


class RankPlot(_RowPlot):
    def __init__(self) -> None:
        super().__init__("Mean ranks")

    def _add_panes(self) -> None:
        super()._add_panes()
        self.pane.getAxis("bottom").set_title("Mean rank (1 is best)")

    def draw(self, comparison: Comparison, ranks: Mapping[str, float], note: str) -> None:
        self.begin(note)
        ordered = sorted(ranks, key=ranks.__getitem__)
        for row, label in enumerate(ordered):
            number, rank = comparison.number(label), ranks[label]
            bar = pg.BarGraphItem(
                x0=[0], x1=[rank], y=[row], height=0.6, pen=None, brush=ink(number)
            )
            value = pg.TextItem(f"{rank:.2f}", color=theme().colours.text, anchor=(0, 0.5))
            value.setPos(rank, row)
            self.pane.addItem(bar)
            self.pane.addItem(value)
        self._name_rows([shortened(self, label) for label in ordered])
        self.pane.setXRange(0, 1.1 * max(ranks.values(), default=1), padding=0)
