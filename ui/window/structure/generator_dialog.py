"""Beginning a structure: a common one from a few dimensions, or empty tables."""

from functools import partial

from PySide6.QtWidgets import QComboBox, QDialog, QFormLayout, QLineEdit, QPushButton, QWidget

from core.base.errors import InputError
from core.designfile.generating.generators import GENERATORS, Generator, with_start
from core.designfile.sheet.sheet import Sheet
from core.designfile.sheet.structure_edits import started
from ui.window.session import Session
from ui.window.widgets.layout import column, row
from ui.window.widgets.text import plain_label, set_tone, tooltip


class GeneratorDialog(QDialog):
    def __init__(self, session: Session, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("New structure")
        self._session, self._in_place = session, False
        self.kind, self.series = QComboBox(), QComboBox()
        for name, generator in GENERATORS.items():
            self.kind.addItem(generator.title, name)
        self.fields: dict[str, QLineEdit] = {}
        self.message = plain_label(wrap=True)
        self.message.setMinimumHeight(3 * self.fontMetrics().height())
        self.own_button = QPushButton(autoDefault=False)
        self.own_button.setToolTip(
            tooltip("Empty tables, to type or paste nodes and members into.")
        )
        self.start_button = QPushButton("Start a new sheet", default=True)
        self.start_button.setProperty("role", "primary")
        cancel = QPushButton("Cancel", autoDefault=False)
        self._form = QFormLayout()
        self._form.addRow("Structure", self.kind)
        self._form.addRow("Sections", self.series)
        buttons = row(self.own_button, None, cancel, self.start_button)
        self.setLayout(column(self._form, self.message, None, buttons, margin=14, spacing=12))
        self.setMinimumWidth(64 * self.fontMetrics().horizontalAdvance("0"))

        self.kind.currentIndexChanged.connect(self._ask)
        self.own_button.clicked.connect(self._begin_own)
        self.start_button.clicked.connect(self._generate)
        cancel.clicked.connect(self.reject)
        self._ask()

    def offer(self, *, in_place: bool) -> None:
        """With `in_place`, empty tables are added to the open sheet."""
        self._in_place = in_place
        self.own_button.setText("Add my own to this sheet" if in_place else "Type my own")
        self.own_button.setVisible(
            not (in_place and "structure" in self._session.document.sheet.content)
        )
        self.open()

    @property
    def _generator(self) -> Generator:
        return GENERATORS[self.kind.currentData()]

    def _ask(self) -> None:
        kept = {name: line.text() for name, line in self.fields.items() if line.isModified()}
        for line in self.fields.values():
            self._form.removeRow(line)
        self.fields, last = {}, self.series.currentData()
        self.series.clear()
        for name, title in self._generator.series.items():
            self.series.addItem(title, name)
        self.series.setCurrentIndex(max(0, self.series.findData(last)))
        before: QWidget = self.series
        for field in self._generator.fields:
            line = self.fields[field.name] = QLineEdit(kept.get(field.name, field.default))
            line.setModified(field.name in kept)
            self._form.addRow(field.label, line)
            line.show()
            self.setTabOrder(before, before := line)
        self.message.setText(self._generator.description)
        set_tone(self.message, "")

    def _generate(self) -> None:
        given = {name: line.text() for name, line in self.fields.items()}
        try:
            text = self._generator.text(given, self.series.currentData())
        except InputError as error:
            self.message.setText(error.cause)
            set_tone(self.message, "bad")
            self.fields[error.entry].setFocus()
            return
        self.accept()
        self._session.begin("", partial(with_start, text))

    def _begin_own(self) -> None:
        self.accept()
        if not self._in_place:
            self._session.begin("", lambda: started(Sheet.empty()))
            return
        self._session.finish_typing.emit()
        self._session.document.apply(started(self._session.document.sheet), "add a structure")
        self._session.entry_wanted.emit("structure")
