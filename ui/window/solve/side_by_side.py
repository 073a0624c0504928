"""Two of the listed designs beside each other."""

from collections.abc import Sequence
from itertools import groupby

from PySide6.QtWidgets import QComboBox, QDialog, QDialogButtonBox, QWidget

from core.analysis.alternatives.found import Alternative
from core.present.pairs import paired
from core.present.rows import exact
from core.present.verdicts import design_verdict
from core.problem.design import Design
from core.problem.problem import Problem
from ui.window.drawing.view import DrawingView, has_drawing
from ui.window.structure.on_demand import PictureOnDemand
from ui.window.widgets.layout import column, row
from ui.window.widgets.table import Cell, Column, FigureTable
from ui.window.widgets.text import plain_label, set_tone


class _Side(QWidget):
    def __init__(self, name: str, count: int) -> None:
        super().__init__()
        self.choice = QComboBox()
        self.choice.setAccessibleName(name)
        self.choice.addItems([f"Design {rank}" for rank in range(1, count + 1)])
        self.verdict, self.note = plain_label(wrap=True), plain_label("", "muted", wrap=True)
        self.drawing, self.structure = DrawingView(), PictureOnDemand()
        top = row(self.choice, (self.verdict, 1))
        self.setLayout(column(top, self.note, (self.structure, 1), (self.drawing, 1), spacing=4))


class SideBySide(QDialog):
    def __init__(
        self, parent: QWidget, problem: Problem, designs: Sequence[Design], *, stale: bool
    ) -> None:
        super().__init__(parent)
        self._problem, self._designs, self._stale = problem, designs, stale
        self.setWindowTitle("Compare two designs")
        self.sides = [_Side(name, len(designs)) for name in ("First design", "Second design")]
        self.table = FigureTable("The two designs")
        close = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        close.rejected.connect(self.reject)
        sides = row(*((side, 1) for side in self.sides), spacing=16)
        height = 3 * bool(problem.structure) + 2 * has_drawing(problem)
        self.setLayout(column((sides, height), (self.table, 3), close, margin=12))
        self.resize(parent.window().size() * 0.9)
        for side in self.sides:
            side.choice.currentIndexChanged.connect(self._show)

    def choose(self, *places: int) -> None:
        for side, place in zip(self.sides, places, strict=True):
            side.choice.setCurrentIndex(place)
        self._show()

    def _show(self) -> None:
        problem = self._problem
        first, second = (self._designs[side.choice.currentIndex()] for side in self.sides)
        for side, design in zip(self.sides, (first, second), strict=True):
            said = design_verdict(problem, design, stale=self._stale)
            side.verdict.setText(". ".join(filter(None, (said.headline, said.detail))))
            set_tone(side.verdict, said.tone)
            side.note.setText(design.note if isinstance(design, Alternative) else "")
            for picture in (side.structure, side.drawing):
                picture.show_design(problem, design, "Stale." * self._stale)
        titles = [*(side.choice.currentText() for side in self.sides), "Change"]
        columns = [Column(""), Column("Name", stretch=1, whole=True)]
        columns += [Column(title, numeric=True, stretch=1, whole=True) for title in titles]
        rows = []
        for group, lines in groupby(paired(problem, first, second), lambda line: line.group):
            for place, line in enumerate(lines):
                cells = [
                    Cell(text, exact(value) if isinstance(value, int | float) else "", tone=tone)
                    for text, value, tone in zip(line.texts, line.values, line.tones, strict=True)
                ]
                lead = Cell(group * (not place), tone="muted")
                rows.append([lead, Cell(line.title), *cells, Cell(line.change)])
        self.table.fill(columns, rows)
