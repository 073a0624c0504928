"""Curves over the evaluations, one for each entry: convergence and diversity."""

from collections.abc import Sequence
from dataclasses import dataclass
from html import escape
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt

from core.base.arrays import Floats
from core.base.scales import Scale
from core.base.wording import percent
from ui.window.compare.comparison import Comparison
from ui.window.compare.marks import StudyPlot, ink, line_style, shortened, symbol
from ui.window.theme import theme

_BANDS_AT_MOST = 5
_MARKERS = 5


@dataclass(frozen=True)
class _Line:
    """NaN leaves a gap. `low` and `high` bound a band."""

    number: int  # the entry's place in the study, which fixes its colour and marker
    label: str
    evaluations: Floats
    values: Floats
    low: Floats | None = None
    high: Floats | None = None


class _LinePlot(StudyPlot):
    def __init__(self, name: str, *stretches: int) -> None:
        super().__init__(name, *stretches)
        self._listed: object = None
        self.legend = pg.LegendItem(verSpacing=-5, horSpacing=6)
        self.legend.setParentItem(self.canvas.ci)
        self.legend.anchor((1, 0), (1, 0), (0, self.caption_height - 8))

    def _add_panes(self) -> None:
        super()._add_panes()
        self.panes[-1].getAxis("bottom").set_title("Evaluations")

    def _draw_lines(self, lines: Sequence[_Line], scale: Scale, focus: str | None) -> None:
        pane, key = self.panes[0], []
        pane.getAxis("left").set_scale(scale)
        spots = []
        for order, line in enumerate(lines):
            chosen = line.label == focus
            colour = ink(line.number, 255 if focus is None or chosen else 90)
            x, y = line.evaluations, scale.place(line.values)
            known = np.flatnonzero(np.isfinite(y))
            key.append(
                (line.number, shortened(self, line.label) + " (no curve)" * (not len(known)))
            )
            if not len(known):
                continue
            # A pen wider than a pixel is many times slower to paint.
            width = 2.5 if chosen else 1.5 if len(lines) <= _BANDS_AT_MOST else 1
            pen = pg.mkPen(colour, width=width, style=line_style(line.number))
            curve = pg.PlotCurveItem(x, y, pen=pen, connect="finite", antialias=True)
            curve.setZValue(chosen)
            pane.addItem(curve)
            # Staggered, so that curves which coincide still show each one's marker.
            steps = (np.arange(_MARKERS) + (order + 1) / len(lines)) / _MARKERS
            wanted = x[known[0]] + steps * (x[known[-1]] - x[known[0]])
            at = known[np.searchsorted(x[known], wanted).clip(max=len(known) - 1)]
            mark = {"symbol": symbol(line.number), "brush": pg.mkBrush(colour)}
            spots += [{"pos": (x[i], y[i]), **mark} for i in at]
            if chosen or (focus is None and len(lines) <= _BANDS_AT_MOST):
                _draw_band(pane, line, scale)
        if spots:
            markers = pg.ScatterPlotItem(spots, size=9, pen=None)
            markers.setZValue(2)
            pane.addItem(markers)
        if (key, theme().colours) != self._listed:
            self._listed = key, theme().colours
            self._fill_legend(key)

    def _fill_legend(self, key: Sequence[tuple[int, str]]) -> None:
        self.legend.clear()
        self.legend.setLabelTextColor(theme().colours.text)
        self.legend.setColumnCount(1 + len(key) // 25)
        for number, words in key:
            pen = pg.mkPen(ink(number), width=1.5, style=line_style(number))
            mark = {"symbol": symbol(number), "symbolBrush": ink(number), "symbolPen": None}
            self.legend.addItem(_Sample(pg.PlotDataItem(pen=pen, **mark)), escape(words))
        widest = max((self.fontMetrics().horizontalAdvance(words) for _, words in key), default=0)
        room = (widest + 52) * self.legend.columnCount
        self.canvas.ci.setContentsMargins(0, self.caption_height, room, 0)
        self.legend.setGeometry(0, 0, 1, 1)  # it grows to fit, but never shrinks by itself


class _Sample(pg.ItemSample):  # type: ignore[misc]
    def mouseClickEvent(self, event: object) -> None:
        """pyqtgraph would hide the sample, and leave the curve."""


class MedianPlot(_LinePlot):
    def __init__(self) -> None:
        super().__init__("Median convergence", 1)

    def draw(self, comparison: Comparison, *, log: bool, focus: str | None) -> None:
        lines = [
            _Line(
                comparison.number(label), label, band.evaluations, band.median, band.low, band.high
            )
            for label, band in comparison.bands.items()
        ]
        banded = focus is not None or len(lines) <= _BANDS_AT_MOST
        band = "Band: middle half of the runs." if banded else "Highlight an entry for its band."
        self.begin(f"{comparison.caption}. A median starts once most runs are feasible. {band}")
        parts = [
            p for band in comparison.bands.values() for p in (band.median, band.low, band.high)
        ]
        self.panes[0].getAxis("left").set_title(comparison.quantity)
        self._draw_lines(lines, Scale.fitting(np.concatenate([[], *parts]), log=log), focus)


class DiversityPlot(_LinePlot):
    def __init__(self) -> None:
        super().__init__("Diversity", 3, 2)

    def _add_panes(self) -> None:
        super()._add_panes()
        self.panes[1].setXLink(self.panes[0])
        self.panes[0].getAxis("bottom").setStyle(showValues=False)
        self.panes[0].getAxis("left").set_title("Diversity")
        self.panes[1].getAxis("left").set_title("Share (%)")

    def draw(self, comparison: Comparison, *, log: bool, focus: str | None) -> None:
        found = comparison.diversity
        label = focus if focus in found else next(iter(found), None)
        note = f"{comparison.name}: the population's mean spread, as a share of the range."
        if label is None:
            self.begin(note)
        else:
            own = found[label]
            self.begin(
                f"{note} Below, {shortened(self, label)}: exploration (solid, "
                f"{percent(own.mean_exploration)} on average) and exploitation (dashed)."
            )
            solid = pg.mkPen(ink(comparison.number(label)), width=2)
            dashed = pg.mkPen(theme().colours.text, width=1.5, style=Qt.PenStyle.DashLine)
            for share, pen in ((own.exploration, solid), (own.exploitation, dashed)):
                self.panes[1].plot(
                    own.evaluations, 100 * share, pen=pen, connect="finite", antialias=True
                )
        self.panes[1].setYRange(0, 100)
        lines = [_Line(comparison.number(k), k, d.evaluations, d.spread) for k, d in found.items()]
        values = np.concatenate([[], *(line.values for line in lines)])
        self._draw_lines(lines, Scale.fitting(values, log=log), focus)


def _draw_band(pane: Any, line: _Line, scale: Scale) -> None:
    if line.low is None or line.high is None:
        return
    low, high = scale.place(line.low), scale.place(line.high)
    known = np.isfinite(low) & np.isfinite(high)
    if known.any():
        edges = [pg.PlotCurveItem(line.evaluations[known], edge[known]) for edge in (low, high)]
        band = pg.FillBetweenItem(*edges, brush=ink(line.number, 45))
        band.setZValue(-1)
        pane.addItem(band)
