"""Asks how to read a hole file, with the size of the board in view."""

from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QListWidget, QListWidgetItem, QWidget

from core.kinds.drilling.readers import UNITS, Reading
from core.kinds.drilling.readers.reading import unit_alternatives
from core.kinds.drilling.travel import Travel
from ui.window.drilling.path_plot import PathPlot
from ui.window.drilling.wording import summary
from ui.window.drilling.work import read
from ui.window.tasks import Task
from ui.window.widgets.layout import Card, column, row
from ui.window.widgets.text import plain_label, set_tone, tooltip


class ReadingDialog(QDialog):
    """`reading` is the file as it reads with the choices on view."""

    def __init__(
        self, parent: QWidget, path: Path, reading: Reading, worksheet: str | None
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"Open {path.name}")
        self._path, self._alternatives = path, reading.alternatives
        self._worksheet, self._confirmed = worksheet, False
        self.reading = reading
        self.task = Task(self)
        self.formats, self.layers = QListWidget(), QListWidget()
        self.formats.addItems([each.label for each in reading.alternatives])
        self.formats.setCurrentRow(0)
        for layer in reading.layers:
            ticked = layer not in reading.layers_left_out
            state = Qt.CheckState.Checked if ticked else Qt.CheckState.Unchecked
            QListWidgetItem(layer, self.layers).setCheckState(state)
        self.summary = plain_label("", "verdict", wrap=True)
        self.notes = plain_label("", "muted", wrap=True)
        self.plot = PathPlot()
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.open_button = buttons.addButton("Open", QDialogButtonBox.ButtonRole.AcceptRole)
        self.open_button.setProperty("role", "primary")
        self._lay_out(buttons)
        self._show(reading)

        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self.formats.currentRowChanged.connect(self._read_again)
        self.layers.itemChanged.connect(self._read_again)
        self.task.finished.connect(self._show)
        self.task.failed.connect(self._refuse)

    def _lay_out(self, buttons: QWidget) -> None:
        side = column(spacing=6)
        for choices, title, words in (
            (self.formats, "Size", "The file leaves it open. Choose the size that your part has."),
            (self.layers, "Layers", "Tick those whose circles and points are to be drilled."),
        ):
            choices.setAccessibleName(title)
            choices.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
            choices.setWordWrap(True)
            if choices.count():
                side.addWidget(plain_label(title, "heading"))
                side.addWidget(plain_label(words, "muted", wrap=True))
                side.addWidget(choices, 1)
        card = Card()
        card.setLayout(column(self.summary, (self.plot, 1), self.notes, margin=10))
        self.setLayout(column((row((side, 2), (card, 3), spacing=12), 1), buttons, margin=14))
        self.resize(920, 520)

    def _read_again(self) -> None:
        self._confirmed = False
        choices: dict[str, Any] = {"sheet": self._worksheet}
        if self._alternatives:
            chosen = self._alternatives[self.formats.currentRow()]
            choices |= {"units": chosen.units, "number_format": chosen.number_format}
        if self.layers.count():
            items = map(self.layers.item, range(self.layers.count()))
            choices["layers"] = [i.text() for i in items if i.checkState() == Qt.CheckState.Checked]
        if choices.get("layers") == []:
            self.task.abandon()
            self._wait("Tick at least one layer.")
        else:
            self._wait("Reading…")
            self.task.start(partial(read, self._path, choices))

    def accept(self) -> None:
        if self.reading.alternatives:  # read again as chosen, for notes that no longer doubt it
            self._read_again()
            self._confirmed = True
        else:
            super().accept()

    def _show(self, reading: Reading) -> None:
        self.reading = reading
        self.summary.setText(summary(reading.holes))
        set_tone(self.summary, "")
        self.notes.setText(" ".join(reading.notes)[:600])
        self.notes.setToolTip(tooltip(*reading.notes))
        self.plot.show_path(reading.holes, Travel(), None)
        self.open_button.setEnabled(True)
        if self._alternatives and reading.layers:  # each size follows the layers ticked
            own = UNITS[self._alternatives[self.formats.currentRow()].units]
            units = [each.units for each in self._alternatives]
            for i, each in enumerate(unit_alternatives(reading.holes.points / own, units)):
                self.formats.item(i).setText(each.label)
        if self._confirmed:
            super().accept()

    def _refuse(self, error: BaseException) -> None:
        self._wait("It cannot be read like this.")
        set_tone(self.summary, "bad")
        self.notes.setText(str(error))

    def _wait(self, words: str) -> None:
        self.summary.setText(words)
        self.notes.clear()
        self.open_button.setEnabled(False)
