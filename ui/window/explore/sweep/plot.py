"""The best objective, and what goes with it, against the swept value."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt

from core.analysis.sweep import Sweep, SweepStep
from core.base.arrays import Floats
from core.problem.variable import Entry, Value, Variable
from core.tables.writing import heading
from ui.window.explore.choosing_plot import ChoosingPlot, axis_title, padded
from ui.window.theme import theme
from ui.window.widgets.text import tooltip

_LISTED = 4  # changes that are spelt out under the plot
_INVITATION = "Run the sweep to find the best design at each value."
_MOST_ROWS = 6  # of a table, that an upright axis names


class SweepPlot(ChoosingPlot):
    def __init__(self) -> None:
        super().__init__("Sweep")
        self.sweep: Sweep | None = None
        self.planned: Sequence[Value] = ()  # every value, so that the scale holds while it fills in
        self.names: Sequence[str] = ()  # what is drawn under the objective
        self.redraw()

    def distances(self, offsets: Floats) -> Floats:
        return np.abs(offsets[:, 0])

    def draw(self) -> None:
        sweep = self.sweep
        if sweep is None or not sweep.steps:
            self.use_panes()
            self.set_words(sweep.headline if sweep else _INVITATION)
            return
        problem = sweep.problem
        known = {e.name: e for e in (*problem.variables, *problem.results, *problem.objectives)}
        lower = [known[name] for name in self.names if name in known]
        entries = [*problem.objectives[:1], *lower] or [sweep.entry]
        first = 3 if problem.objective and len(lower) > 1 else 1
        panes = self.use_panes(first, *[1] * (len(entries) - 1))
        self.share_across(panes, axis_title(sweep.entry, 60))
        panes[-1].getAxis("bottom").setTicks(_row_ticks(sweep.entry))
        names: list[str] = []
        across = _numbers(sweep.entry, [step.value for step in sweep.steps])
        span = padded(_numbers(sweep.entry, self.planned), 0.03)
        for number, (pane, entry) in enumerate(zip(panes, entries, strict=True)):
            up = _numbers(entry, [_value(step, entry) for step in sweep.steps])
            low, high = padded(up, 0.1 if number == 0 else 0.18)
            self.set_range(pane, span, (low, high))
            self._draw_values(pane, entry, across, up, number)
            names += [name for ticks in _row_ticks(entry, up) or () for _, name in ticks]
            self._draw_marks(pane, sweep, across, (low, high), labelled=number == 0)
            self.offer(pane, across, np.where(np.isfinite(up), up, (low + high) / 2))
        widest = max(map(self.fontMetrics().horizontalAdvance, names), default=0)
        for pane in panes:
            pane.getAxis("left").setWidth(max(70, min(widest, 160) + 34))
        self.set_words(sweep.headline, _key(sweep))

    def _draw_values(
        self, pane: Any, entry: Entry, across: Floats, up: Floats, number: int
    ) -> None:
        axis, colour = pane.getAxis("left"), theme().colours.curve(min(number, 1) * 2)
        axis.set_title(heading(entry.name, entry.unit) if number else axis_title(entry, 16))
        axis.setTicks(_row_ticks(entry, up))
        axis.setStyle(showValues=bool(np.isfinite(up).any()))
        if not np.isfinite(up).any():
            return
        x, y = across, up
        if isinstance(entry, Variable) and entry.count:  # no size lies between two others
            x, y = np.repeat(_edges(across), 2)[1:-1], np.repeat(up, 2)
        assert self.sweep is not None
        if not _row_ticks(self.sweep.entry):
            pen = pg.mkPen(colour, width=1.5 if number else 2)
            pane.addItem(pg.PlotCurveItem(x, y, pen=pen, connect="finite", antialias=True))
        shown, size = np.isfinite(up), 8 if len(up) <= 8 else 5 if len(up) <= 60 else 2
        pane.addItem(
            pg.ScatterPlotItem(across[shown], up[shown], size=size, pen=None, brush=colour)
        )

    def _draw_marks(
        self, pane: Any, sweep: Sweep, across: Floats, span: tuple[float, float], *, labelled: bool
    ) -> None:
        colours, edges, (low, high) = theme().colours, _edges(across), span
        blocked = np.array([not step.design.feasible for step in sweep.steps])
        shade = colours.tone("bad")
        shade.setAlpha(32)
        for ends in np.flatnonzero(np.diff(blocked, prepend=False, append=False)).reshape(-1, 2):
            stretch = pg.LinearRegionItem(edges[ends].tolist(), movable=False, brush=shade)
            for line in stretch.lines:
                line.setPen(None)
            pane.addItem(stretch, ignoreBounds=True)
        if labelled:
            crosses = across[blocked], np.full(blocked.sum(), (low + high) / 2)
            pane.addItem(pg.ScatterPlotItem(*crosses, symbol="x", pen=None, brush=colours.bad))
        pen = pg.mkPen(colours.muted, style=Qt.PenStyle.DashLine)
        for number, (change, words) in enumerate(zip(sweep.changes, sweep.sentences, strict=True)):
            line = pg.InfiniteLine(float(edges[change.index]), pen=pen)
            line.setToolTip(tooltip(words))
            pane.addItem(line, ignoreBounds=True)
            if labelled and number < _LISTED:
                look = {"fill": colours.surface, "border": colours.muted, "anchor": (0.5, 0)}
                label = pg.TextItem(str(number + 1), colours.text, **look)
                label.setPos(edges[change.index], high - 0.02 * (high - low))
                pane.addItem(label, ignoreBounds=True)


def _key(sweep: Sweep) -> str:
    sentences = sweep.sentences
    lines = [
        f"{number}  {words if len(words) <= 170 else words[:169] + '…'}"
        for number, words in enumerate(sentences[:_LISTED], start=1)
    ]
    if more := len(sentences[_LISTED:]):
        lines.append(f"And {more} more: choose the step after a dashed line to read its change.")
    if not all(step.design.feasible for step in sweep.steps):
        lines.append("Crossed and shaded: no feasible design was found.")
    return "\n".join(lines)


def _value(step: SweepStep, entry: Entry) -> Value | None:
    design = step.design
    values = {**design.variables, **design.formulas, **design.objectives}
    return values.get(entry.name) if step.has_best else None


def _numbers(entry: Entry, values: Sequence[Value | None]) -> Floats:
    if isinstance(entry, Variable):
        values = [None if value is None else entry.number(value) for value in values]
    return np.array(values, dtype=float)


def _edges(across: Floats) -> Floats:
    """The ends, and the places half way between steps."""
    return np.concatenate((across[:1], (across[1:] + across[:-1]) / 2, across[-1:]))


def _row_ticks(entry: Entry, taken: Floats | None = None) -> list[list[tuple[int, str]]] | None:
    """Of a catalogue's many rows, only the first and the last that are `taken` have room."""
    rows = entry.rows if isinstance(entry, Variable) else ()
    if taken is not None and len(rows) > _MOST_ROWS:
        places = sorted({int(place) for place in taken[np.isfinite(taken)]})
        return [[(place, rows[place]) for place in places[:1] + places[1:][-1:]]]
    return [list(enumerate(rows))] if rows else None
