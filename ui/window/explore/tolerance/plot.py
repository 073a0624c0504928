"""The yield, each limit's chance of failing and worst case, and the tolerances behind them."""

from collections.abc import Sequence
from textwrap import fill
from typing import Any

import numpy as np
import pyqtgraph as pg

from core.analysis.tolerance.assessment import Assessment
from core.analysis.tolerance.scatter import tolerance_text, toleranced
from core.base.arrays import Floats
from core.base.wording import percent
from core.problem.wording import standing
from ui.window.explore.choosing_plot import ChoosingPlot
from ui.window.theme import theme

_MOST_BARS, _MOST_TOLERANCES = 19, 7
_MOST_TALL_BARS = 10  # where labels take two lines
_WRAP = 22  # letters; a longer label takes two lines


class RiskPlot(ChoosingPlot):
    def __init__(self) -> None:
        super().__init__("Tolerances")
        self.found: Assessment | None = None
        self.remark = ""  # stands before the figures, or in place of them
        self._titles: dict[Any, Any] = {}
        self.chosen.connect(self._describe)
        self.redraw()

    def distances(self, offsets: Floats) -> Floats:
        return np.abs(offsets[:, 1])

    def draw(self) -> None:
        found = self.found
        if found is None:
            self.use_panes()
            self.set_words(self.remark)
            return
        shares = list(found.contributions.items())[:_MOST_TOLERANCES]
        risks = found.by_risk[: _MOST_BARS - len(shares)]
        if any("\n" in _wrapped(risk.worst.title) for _, risk in risks):
            risks = risks[: _MOST_TALL_BARS - len(shares)]
        entries = {entry.name: entry for entry in toleranced(found.problem)}
        limits = [
            (
                risk.worst.title,
                risk.chance,
                f"{found.chance_text(name)}; {standing(risk.worst)}",
                "accent" if risk.worst.holds else "bad",
            )
            for name, risk in risks
        ]
        sources = [
            (
                entries[name].label or name,
                share,
                f"{percent(share)}, from {tolerance_text(entries[name])}",
                "accent",
            )
            for name, share in shares
        ]
        worst = "worst case" if found.complete else "worst case so far"
        groups = [(f"Each limit's chance of failing, and its {worst}", limits, len(found.risks))]
        groups = groups if limits else []
        groups.append(("Each tolerance's contribution", sources, len(found.contributions)))
        panes = self.use_panes(*(len(bars) + 2 for _, bars, _ in groups))
        names = [_wrapped(bar[0]) for _, bars, _ in groups for bar in bars]
        figures = [bar[2] for _, bars, _ in groups for bar in bars]
        room = self._width_of(names), self._width_of(figures)
        for pane, (title, bars, count) in zip(panes, groups, strict=True):
            cut = f" (first {len(bars)} of {count})" * (count > len(bars))
            self._draw_bars(pane, title + cut, bars, room)
        if limits:
            self.offer(panes[0], [risk.chance for _, risk in risks], -np.arange(len(risks)))
        self._describe()

    def _width_of(self, texts: Sequence[str]) -> int:
        lines = (line for text in texts for line in text.split("\n"))
        return max(map(self.fontMetrics().horizontalAdvance, lines), default=0) + 12

    def _draw_bars(
        self,
        pane: Any,
        title: str,
        bars: Sequence[tuple[str, float, str, str]],
        rooms: tuple[int, int],
    ) -> None:
        names, lengths, figures, tones = zip(*bars, strict=True)
        colours, metrics, places = theme().colours, self.fontMetrics(), -np.arange(len(bars))
        brushes = [colours.tone(tone) for tone in tones]
        bar = {"x0": 0, "y": places, "height": 0.55, "pen": pg.mkPen(None)}
        longest = max(lengths) or 1.0
        pane.addItem(pg.InfiniteLine(0, pen=colours.line))
        pane.addItem(pg.BarGraphItem(width=np.array(lengths), brushes=brushes, **bar))
        if pane not in self._titles:  # a pane's own title would make it as wide as the words
            self._titles[pane] = pg.TextItem()
            self._titles[pane].setParentItem(pane)
        self._titles[pane].setText(title, color=colours.muted)
        pane.layout.setContentsMargins(0, metrics.height() + 8, 0, 4)
        pane.hideAxis("bottom")
        pane.showAxis("right")
        pane.setMouseEnabled(False, False)
        sides = zip(("left", "right"), rooms, (map(_wrapped, names), figures), strict=True)
        for side, room, texts in sides:
            axis = pane.getAxis(side)
            axis.setTicks([list(zip(places.tolist(), texts, strict=True))])
            axis.setStyle(tickLength=0, textFillLimits=[(0, 9)])
            axis.setGrid(False)
            axis.setPen(None)
            axis.setTickPen(colours.surface)
            axis.setTextPen(colours.text)
            axis.setWidth(room)
        # A few bars keep to the top, and to a bar's usual thickness.
        rows = max(len(bars), len(bars) * 8 // (len(bars) + 4))
        self.set_range(pane, (-0.1 * longest, 1.1 * longest), (0.4 - rows, 0.6))

    def _describe(self, *_: object) -> None:
        found = self.found
        assert found is not None
        below = "Choose a limit to see where its worst case lies." if found.risks else ""
        if self.index is not None:
            name, risk = found.by_risk[self.index]
            place = found.worst_text(name)
            below = f"is worst at {place}." if place else "is moved by no tolerance."
            below = f"{risk.worst.title} {below}"
        stopped = "" if found.complete else "Stopped early."
        lines = (" ".join(filter(None, (stopped, found.confidence, *found.cautions))), self.remark)
        self.set_words("\n".join(lines), below, headline=found.headline)


def _wrapped(label: str) -> str:
    return fill(label, max(_WRAP, len(label) // 2 + 6))
