"""The best objective and its violation, against evaluations."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QResizeEvent, QShowEvent

from core.base.arrays import Floats
from core.base.scales import Scale
from core.base.wording import figure
from core.problem.problem import Problem
from core.search.result import Step
from core.tables.writing import heading
from ui.window.theme import theme
from ui.window.widgets.plot import GRID_ALPHA, Plot

_FINEST = 1e-4  # the least share of its values that the objective's axis spans
_COLUMNS = 1500  # more steps than this across cannot be told apart
_TWO_PANES = 13  # lines of text, as the least height for both panes and their titles


@dataclass(frozen=True)
class Trace:
    """A run's history as arrays. `number` counts runs from 1 and picks the colour."""

    number: int
    evaluations: Floats
    objective: Floats
    violation: Floats

    @staticmethod
    def of(number: int, history: Sequence[Step], evaluations: int) -> "Trace":
        rows = [(step.evaluations, step.objective, step.violation) for step in history]
        if rows and rows[-1][0] < evaluations:
            rows.append((evaluations, *rows[-1][1:]))
        table = np.array(rows, dtype=float).reshape(-1, 3)
        table[~np.isfinite(table)] = np.nan
        return Trace(number, np.maximum(table[:, 0], 1), table[:, 1], table[:, 2])

    @property
    def first_feasible(self) -> int:
        """The index of the first feasible step, or the number of steps if there is none."""
        feasible = np.flatnonzero(self.violation == 0)
        return int(feasible[0]) if len(feasible) else len(self.violation)


class _Curves:
    """The items that draw one run. They are reused, since making them is slow."""

    def __init__(self, objective: Any, violation: Any) -> None:
        self.infeasible, self.feasible, self.violation = (pg.PlotCurveItem() for _ in range(3))
        self.end = pg.ScatterPlotItem(size=7, pen=None, useCache=False)
        for item in (self.infeasible, self.feasible, self.end):
            objective.addItem(item)
        violation.addItem(self.violation)

    def clear(self) -> None:
        for item in (self.infeasible, self.feasible, self.violation, self.end):
            item.setData([], [])

    def draw(self, trace: Trace, scales: tuple[Scale, Scale, Scale], width: float) -> None:
        x = scales[0].place(trace.evaluations)
        y = scales[1].place(trace.objective)
        turn, colour = trace.first_feasible, theme().colours.curve(trace.number - 1)
        solid = pg.mkPen(colour, width=width)
        dashed = pg.mkPen(colour, width=width, style=Qt.PenStyle.DotLine)
        _draw_steps(self.infeasible, x[: turn + 1], y[: turn + 1], dashed)
        _draw_steps(self.feasible, x[turn:], y[turn:], solid)
        _draw_steps(self.violation, x, scales[2].place(trace.violation), solid)
        last = np.flatnonzero(np.isfinite(y))[-1:]
        self.end.setData(x[last], y[last], brush=colour, symbol="o" if turn < len(x) else "x")


class ConvergencePlot(Plot):
    def __init__(self) -> None:
        super().__init__("Convergence")
        self.objective, self.violation = self.add_pane(7), self.add_pane(5)
        self.violation.setXLink(self.objective)
        self._headroom = pg.PlotCurveItem(pen=None)  # or a flat 0 gets an axis with negative values
        self.violation.addItem(self._headroom)
        self.objective.getAxis("bottom").setStyle(showValues=False)
        self.violation.getAxis("left").set_title("Violation")
        self.violation.getAxis("bottom").set_title("Evaluations")
        self.curves: list[_Curves] = []
        self._problem: Problem | None = None
        self._traces: Sequence[Trace] = ()
        self._log_values = self._log_evaluations = self._stale = False

        self.stretch = pg.LinearRegionItem(movable=False, pen=pg.mkPen(None))
        self.stretch.setZValue(-10)
        self.reference = pg.InfiniteLine(angle=0)
        self.objective.addItem(self.stretch, ignoreBounds=True)
        self.objective.addItem(self.reference)
        self._key = pg.TextItem(anchor=(1, 1))
        self._key_text = ""
        self._key.setParentItem(self.objective)
        self.canvas.ci.setContentsMargins(0, self.fontMetrics().height() + 8, 12, 0)
        self.objective.vb.sigResized.connect(self._place_key)
        self.restyled.connect(self._draw)

    @property
    def key(self) -> str:
        """What the marks on the plot mean."""
        parts = ["Stale"] if self._stale else []
        if any(trace.first_feasible for trace in self._traces):
            parts.append("Dotted, shaded: infeasible")
        if self._problem and self._problem.objective and self._reference is not None:
            parts.append(f"Dashed: reference, {figure(self._reference, self._unit)}")
        return "    ".join(parts)

    def set_problem(self, problem: Problem, *, stale: bool = False) -> None:
        self._stale = stale
        if problem is self._problem:
            return
        self._problem = problem
        self._choose_panes()
        title = problem.objective.title if problem.objective else "No objective"
        short = title if len(title) <= 18 or not problem.objective else problem.objective.name
        self.objective.getAxis("left").set_title(heading(short, self._unit))
        self.fit()

    def set_log(self, *, values: bool, evaluations: bool) -> None:
        self._log_values, self._log_evaluations = values, evaluations
        self._draw()
        self.fit()

    def show_traces(self, traces: Sequence[Trace]) -> None:
        """Draw these runs. The last is the one in focus."""
        self._traces = [trace for trace in traces if len(trace.evaluations)]
        self._draw()

    def _choose_panes(self) -> None:
        """A low plot has no room for two. Its shading still shows where the run was infeasible."""
        if problem := self._problem:
            low = self.height() < _TWO_PANES * self.fontMetrics().height() and self.isVisible()
            limited = problem.capabilities.formulas or bool(problem.constraints)
            self._show_violation(limited and not (low and problem.objective))

    def _show_violation(self, shown: bool) -> None:
        """Where every design is feasible, the objective has the whole plot."""
        if shown == self.violation.isVisible():
            return
        self.violation.setVisible(shown)
        self.violation.setXLink(self.objective if shown else None)
        grid = self.canvas.ci.layout
        if shown:
            grid.addItem(self.violation, 1, 0)
        else:
            grid.removeItem(self.violation)
        grid.setRowStretchFactor(1, 5 if shown else 0)
        across = self.objective.getAxis("bottom")
        across.set_title("Evaluations")
        across.showLabel(not shown)
        self._draw()

    @property
    def _unit(self) -> str:
        return self._problem.objective.unit if self._problem and self._problem.objective else ""

    @property
    def _reference(self) -> float | None:
        problem = self._problem
        return problem.reference.objective if problem and problem.reference else None

    def _draw(self) -> None:
        traces, reference = self._traces, self._reference
        objectives = [np.array([reference], dtype=float), *(t.objective for t in traces)]
        violations = [np.zeros(1), *(trace.violation for trace in traces)]
        scales = (
            Scale(log=self._log_evaluations),
            Scale.fitting(np.concatenate(objectives), log=self._log_values),
            Scale.fitting(np.concatenate(violations), log=self._log_values),
        )
        for pane, scale in ((self.objective, scales[1]), (self.violation, scales[2])):
            pane.getAxis("bottom").set_scale(scales[0])
            pane.getAxis("left").set_scale(scale)
            pane.getAxis("left").setStyle(showValues=bool(traces))
            pane.getAxis("left").setGrid(GRID_ALPHA if traces else False)
            pane.getAxis("left").setWidth(88 if (np.concatenate(objectives) >= 1e6).any() else 70)
        self.violation.getAxis("bottom").setStyle(showValues=bool(traces))
        flat = traces and not np.concatenate(violations).any()
        start = scales[0].place(traces[0].evaluations[:1]) if flat else np.empty(0)
        self._headroom.setData(start, np.ones(len(start)))
        alone = not self.violation.isVisible()
        self.objective.getAxis("bottom").setStyle(showValues=alone and bool(traces))
        while len(self.curves) < len(traces):
            self.curves.append(_Curves(self.objective, self.violation))
        for i, curves in enumerate(self.curves):
            if i < len(traces):
                curves.draw(traces[i], scales, 2 if i == len(traces) - 1 else 1)
            else:
                curves.clear()
        self._keep_figures_short(np.concatenate(objectives), scales[1])
        self._draw_marks(scales[0], scales[1])
        key = self.key if traces else "A run draws its progress here"
        self._key_text = key
        self._place_key()

    def _keep_figures_short(self, objectives: Floats, up: Scale) -> None:
        """Figures that differ only in their tenth digit would be too wide for the axis to show."""
        places = up.place(objectives[np.isfinite(objectives)])
        least = _FINEST * float(np.abs(places).min()) if len(places) else None
        self.objective.vb.setLimits(minYRange=least)

    def _place_key(self) -> None:
        text, metrics = self._key_text, self.fontMetrics()
        if metrics.horizontalAdvance(text) > self.width() - 20:  # as beside a picture of the part
            text = "\n".join(text.rsplit("    ", 1))
        self._key.setText(text, color=theme().colours.muted)
        self.canvas.ci.setContentsMargins(0, metrics.height() * (1 + text.count("\n")) + 8, 12, 0)
        self._key.setPos(self.objective.vb.geometry().topRight())

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._choose_panes()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._choose_panes()

    def _draw_marks(self, across: Scale, up: Scale) -> None:
        colours = theme().colours
        self.reference.setVisible(self._reference is not None and bool(self._traces))
        if self._reference is not None:
            self.reference.setPen(pg.mkPen(colours.muted, style=Qt.PenStyle.DashLine))
            self.reference.setPos(float(up.place(self._reference)))
        turn = self._traces[-1].first_feasible if self._traces else 0
        self.stretch.setVisible(turn > 0)
        if turn:
            spent = self._traces[-1].evaluations
            self.stretch.setRegion(across.place([spent[0], spent[: turn + 1][-1]]).tolist())
            shade = QColor(colours.bad)
            shade.setAlpha(28)
            self.stretch.setBrush(shade)


def _draw_steps(curve: Any, x: Floats, y: Floats, pen: Any) -> None:
    """Draw a staircase: each value holds until the next is found."""
    if len(x) > _COLUMNS and x[-1] > x[0]:
        moves = np.diff(np.floor((x - x[0]) / (x[-1] - x[0]) * _COLUMNS)) != 0
        keep = np.concatenate([[True], moves[1:], [True]])
        x, y = x[keep], y[keep]
    x, y = np.repeat(x, 2)[1:], np.repeat(y, 2)[:-1]
    if not np.isfinite(y).any():
        x = y = np.empty(0)
    curve.setData(x, y, pen=pen, connect="finite")
