"""Plots of a sheet's functions and lists at one design."""

from collections.abc import Sequence
from html import escape

import numpy as np
import pyqtgraph as pg
from PySide6.QtWidgets import QFrame, QScrollArea, QSizePolicy, QWidget

from core.present.diagram import Diagram
from ui.window.theme import theme
from ui.window.widgets.layout import column
from ui.window.widgets.plot import Plot
from ui.window.widgets.text import plain_label, set_tone


class DiagramView(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.diagram: Diagram | None = None
        self.title = plain_label(role="heading", wrap=True)
        self.note = plain_label(role="muted", wrap=True)
        self.plot = Plot("Plot of a function or a list")
        self.plot.setMinimumHeight(190)
        self.plot.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self._pane = self.plot.add_pane()
        self._pane.setMouseEnabled(False, False)  # the wheel scrolls the page that it stands in
        self._pane.hideButtons()
        self._legend = pg.LegendItem(verSpacing=-5, horSpacing=6)
        self.plot.canvas.addItem(self._legend, 0, 1)
        self.setLayout(column(self.title, (self.plot, 1), self.note, spacing=2))
        self.plot.restyled.connect(self._draw)

    def show_diagram(self, diagram: Diagram) -> None:
        self.diagram = diagram
        self.title.setText(diagram.title)
        self.note.setText(diagram.mistake or diagram.note)
        self.note.setVisible(bool(self.note.text()))
        set_tone(self.note, "bad" if diagram.mistake else "")
        self.plot.setAccessibleName(f"Plot of {diagram.title}")
        self.plot.setVisible(bool(diagram.curves))
        self._draw()

    def _draw(self) -> None:
        shown, pane, colours = self.diagram, self._pane, theme().colours
        pane.clear()
        self._legend.clear()
        if shown is None or not shown.curves:
            return
        pane.getAxis("left").set_title(shown.y_title)
        large = any((np.abs(y) >= 1e6).any() for _, _, y in shown.curves)
        pane.getAxis("left").setWidth(100 if large else 70)  # or the longest figures are left out
        pane.getAxis("bottom").set_title(shown.x_title)
        pane.getAxis("bottom").setTicks([shown.named_rows(50)] if shown.rows else None)
        pane.addItem(pg.InfiniteLine(0, 0, pen=colours.muted), ignoreBounds=True)
        for place, (name, x, y) in enumerate(shown.curves):
            colour = colours.curve(place)
            if width := shown.bar_width:
                at, defined = shown.bar_places(place), ~np.isnan(y)
                item = pg.BarGraphItem(
                    x=at[defined], height=y[defined], width=width, brush=colour, pen=colour
                )
            else:
                pen = pg.mkPen(colour, width=2)
                item = pg.PlotDataItem(x, y, pen=pen, connect="finite", antialias=True)
            if not np.isnan(y).all():
                pane.addItem(item)
            if name:
                key = pg.PlotDataItem(pen=pg.mkPen(colour, width=3))
                self._legend.addItem(key, escape(name[:24]))
        self._legend.setLabelTextColor(colours.text)
        for _, label in self._legend.items:
            label.setText(label.text)  # which applies the colour
        self._legend.setMaximumHeight(20 * len(self._legend.items))
        self.plot.fit()


class DiagramList(QScrollArea):
    """One above another."""

    def __init__(self) -> None:
        super().__init__()
        self.views: list[DiagramView] = []
        self._column = column(margin=6)
        page = QWidget()
        page.setLayout(self._column)
        self.setWidget(page)
        self.setWidgetResizable(True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setAccessibleName("Plots")

    def show_diagrams(self, diagrams: Sequence[Diagram]) -> None:
        while len(self.views) < len(diagrams):
            self.views.append(DiagramView())
            self._column.addWidget(self.views[-1])
        for place, view in enumerate(self.views):
            view.setVisible(place < len(diagrams))
            if place < len(diagrams):
                view.show_diagram(diagrams[place])
                self._column.setStretch(place, int(bool(diagrams[place].curves)))
