"""The variables, the objective and the limits that are picked among a workbook's cells."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import QEvent, QObject, Qt, Signal
from PySide6.QtWidgets import (
    QComboBox,
    QHeaderView,
    QLineEdit,
    QPushButton,
    QTableWidget,
    QTableWidgetItem,
    QWidget,
)

from ui.window.widgets.layout import column, row
from ui.window.widgets.text import plain_label, tooltip

_CELL = Qt.ItemDataRole.UserRole
_RELATIONS = {"≤": "<=", "≥": ">=", "=": "="}


def button(text: str, act: Callable[[], object] | None = None) -> QPushButton:
    """One that Enter does not press, since Enter ends the typing of a bound."""
    made = QPushButton(text, autoDefault=False)
    if act:
        made.clicked.connect(lambda: act())
    return made


class _Picked(QTableWidget):
    """A cell or a range in each row, with fields beside it."""

    changed = Signal()

    def __init__(self, name: str, headings: Sequence[str], widths: Sequence[int]) -> None:
        super().__init__(0, len(headings) + 1)
        self.setAccessibleName(name)
        self.setHorizontalHeaderLabels([*headings, ""])
        self.setSelectionMode(QTableWidget.SelectionMode.NoSelection)
        self.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.setTabKeyNavigation(False)
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.verticalHeader().hide()
        self.horizontalHeader().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        for place, letters in enumerate([*widths, 4], 1):
            self.setColumnWidth(place, letters * self.fontMetrics().horizontalAdvance("0"))

    @property
    def cells(self) -> list[str]:
        items = (self.item(line, 0) for line in range(self.rowCount()))
        return [item.data(_CELL) for item in items if item]

    def field(self, line: int, place: int) -> QLineEdit:
        found = self.cellWidget(line, place)
        assert isinstance(found, QLineEdit)
        return found

    def add(self, cell: str, words: str, *fields: QWidget) -> None:
        line, item = self.rowCount(), QTableWidgetItem(words)
        item.setData(_CELL, cell)
        item.setToolTip(tooltip(words, cell))
        self.insertRow(line)
        self.setItem(line, 0, item)
        remove = button("✕", lambda: self._remove(item))
        remove.setAccessibleName(f"Remove {cell}")
        remove.setStyleSheet("padding: 0; border: none")
        for place, widget in enumerate([*fields, remove], 1):
            self.setCellWidget(line, place, widget)
        self.scrollToBottom()
        self.changed.emit()

    def _remove(self, item: QTableWidgetItem) -> None:
        self.removeRow(item.row())
        self.changed.emit()


class ChoicesPanel(QWidget):
    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.objective, self.maximize = "", False
        self._awaiting: QLineEdit | None = None
        self.variable_rows = _Picked("Variables", ["Cell", "From", "To"], [9, 9])
        self.limit_rows = _Picked("Limits", ["Cell", "", "Limit"], [6, 16])
        self.vary, self.limit = button("&Vary"), button("&Limit")
        self.least, self.most = button("Mi&nimise"), button("Ma&ximise")
        self.objective_label = plain_label("None yet", "muted", wrap=True)
        self.setLayout(
            column(
                row(plain_label("1. Variables", "heading"), None, self.vary),
                (self.variable_rows, 1),
                row(plain_label("2. Objective", "heading"), None, self.least, self.most),
                self.objective_label,
                row(plain_label("3. Limits", "heading"), None, self.limit),
                (self.limit_rows, 1),
            )
        )
        self.variable_rows.changed.connect(self.changed)
        self.limit_rows.changed.connect(self._forget_field)
        self.limit_rows.changed.connect(self.changed)

    @property
    def variables(self) -> list[tuple[str, str, str]]:
        """Each cell with its bounds as typed, which may be empty."""
        rows = self.variable_rows
        return [
            (cell, rows.field(line, 1).text().strip(), rows.field(line, 2).text().strip())
            for line, cell in enumerate(rows.cells)
        ]

    @property
    def limits(self) -> list[tuple[str, str, str]]:
        """Each cell, its relation, and the other side as typed. A check has neither."""
        rows, found = self.limit_rows, []
        for line, cell in enumerate(rows.cells):
            relation = rows.cellWidget(line, 1)
            if isinstance(relation, QComboBox):
                sign = _RELATIONS[relation.currentText()]
                found.append((cell, sign, rows.field(line, 2).text().strip()))
            else:
                found.append((cell, "", ""))
        return found

    def add_variable(self, cell: str, words: str, low: str) -> None:
        if cell not in self.variable_rows.cells:
            ends = [_field("none", f"{end} bound of {cell}") for end in ("Lower", "Upper")]
            ends[0].setText(low)
            self.variable_rows.add(cell, words, *ends)

    def set_objective(self, cell: str, words: str, *, maximize: bool) -> None:
        self.objective, self.maximize = cell, maximize
        self.objective_label.setText(f"{'Maximise' if maximize else 'Minimise'} {words}")
        self.changed.emit()

    def add_limit(self, cell: str, words: str) -> None:
        relation, other = QComboBox(), _field("click or type", f"Limit on {cell}")
        relation.addItems(list(_RELATIONS))
        relation.setAccessibleName(f"Relation of {cell}")
        self.limit_rows.add(cell, words, relation, other)
        other.installEventFilter(self)
        other.textEdited.connect(self._forget_field)
        other.setFocus()
        self._awaiting = other

    def add_check(self, cell: str, words: str) -> None:
        if (cell, "", "") not in self.limits:
            self.limit_rows.add(cell, words, QWidget(), plain_label("must pass", "muted"))

    def point_at(self, cell: str) -> bool:
        """Fill the limit that is still empty and was last in focus, if there is one."""
        field, self._awaiting = self._awaiting, None
        if field is not None:
            field.setText(cell)
        return field is not None

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.FocusIn and isinstance(watched, QLineEdit):
            self._awaiting = None if watched.text() else watched
        return False

    def _forget_field(self) -> None:
        self._awaiting = None


def _field(placeholder: str, name: str) -> QLineEdit:
    field = QLineEdit(placeholderText=placeholder)
    field.setAccessibleName(name)
    return field
