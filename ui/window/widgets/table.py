"""A table of short figures, whose exact values can be copied."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, QRect, Qt
from PySide6.QtGui import QAction, QKeySequence, QResizeEvent
from PySide6.QtWidgets import QApplication, QTableView

from core.base.wording import figure
from core.problem.variable import Value
from ui.window.theme import theme
from ui.window.widgets.text import tooltip

Index = QModelIndex | QPersistentModelIndex
_ROOT = QModelIndex()
_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
_DISPLAY, _TIP = int(Qt.ItemDataRole.DisplayRole), int(Qt.ItemDataRole.ToolTipRole)
_ALIGN, _INK = int(Qt.ItemDataRole.TextAlignmentRole), int(Qt.ItemDataRole.ForegroundRole)
_PADDING = 14
_NARROWEST = 50
_MOST_WRAPPED = 500  # rows; measuring more would hold up the window


@dataclass(frozen=True)
class Column:
    """Columns fit their text, except those with a `stretch`, which share what is left."""

    title: str
    numeric: bool = False
    stretch: int = 0
    tip: str = ""
    whole: bool = False  # it stretches, but the table scrolls before its text is cut


@dataclass(frozen=True)
class Cell:
    text: str = ""
    exact: str = ""  # what is copied instead of the text; figures only, never a user's words
    tip: str = ""
    tone: str = ""
    share: float | None = None  # for a gauge, from 0 to 1
    ends: tuple[str, str] = ("", "")  # the words at each end of a gauge
    lead: str = ""  # a mark or an indent, which is shown and not copied

    @property
    def copied(self) -> str:
        words = " ".join(self.text.split())
        # A spreadsheet would run words that begin like a formula.
        return self.exact or (f"'{words}" if words.startswith(tuple('=+-@"')) else words)


def number_cell(value: Value | None, unit: str = "") -> Cell:
    if value is None or isinstance(value, str):
        return Cell(figure(value))
    return Cell(figure(value, unit), exact=str(value), tip=f"{value} {unit}".strip())


class _Model(QAbstractTableModel):
    def __init__(self, parent: QTableView) -> None:
        super().__init__(parent)
        self.columns: Sequence[Column] = ()
        self.rows: Sequence[Sequence[Cell]] = ()

    def rowCount(self, parent: Index = _ROOT) -> int:
        return len(self.rows)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return len(self.columns)

    def data(self, index: Index, role: int = _DISPLAY) -> Any:
        if role == _ALIGN:
            return _RIGHT if self.columns[index.column()].numeric else _LEFT
        if role not in (_DISPLAY, _TIP, _INK):
            return None
        cell = self.rows[index.row()][index.column()]
        if role == _INK:
            return theme().colours.tone(cell.tone or "text")
        return cell.lead + cell.text if role == _DISPLAY else tooltip(cell.tip or cell.text)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _DISPLAY) -> Any:
        if orientation != Qt.Orientation.Horizontal or section >= len(self.columns):
            return None
        column = self.columns[section]
        if role == _ALIGN:
            return _RIGHT if column.numeric else _LEFT
        return {_DISPLAY: column.title, _TIP: tooltip(column.tip)}.get(role)


class FigureTable(QTableView):
    def __init__(self, name: str) -> None:
        super().__init__()
        self._model = _Model(self)
        self._widths: list[int] = []
        self._least: list[int] = []
        self._wrapped = False
        self.setModel(self._model)
        self.setAccessibleName(name)
        self.setShowGrid(False)
        self.setWordWrap(True)
        self.setTabKeyNavigation(False)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 10)
        self.horizontalHeader().setHighlightSections(False)
        copy = QAction("Copy exact figures", self)
        copy.setShortcut(QKeySequence.StandardKey.Copy)
        copy.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        copy.triggered.connect(self.copy)
        self.addAction(copy)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)

    @property
    def rows(self) -> Sequence[Sequence[Cell]]:
        return self._model.rows

    @property
    def needed_width(self) -> int:
        """To show every text in full."""
        return sum(map(max, self._widths, self._least))

    @property
    def least_width(self) -> int:
        """To need no scrolling sideways."""
        columns = zip(self._model.columns, self._widths, self._least, strict=True)
        bar = self.verticalScrollBar().sizeHint().width() + _PADDING
        return bar + sum(least if each.stretch else width for each, width, least in columns)

    def fill(self, columns: Sequence[Column], rows: Sequence[Sequence[Cell]]) -> None:
        """Show these rows. If the shape is unchanged, so are the selection and the scroll."""
        model = self._model
        if columns != model.columns or len(rows) != len(model.rows):
            self._widths = []  # a reset may resize the view, and the old columns are then gone
            model.beginResetModel()
            model.columns, model.rows = columns, rows
            model.endResetModel()
        elif rows != model.rows:
            model.rows = rows
            self.viewport().update()
        else:
            return
        measure = self.fontMetrics().horizontalAdvance
        self._widths, self._least = [], []
        for i, column in enumerate(columns):
            longest = sorted((cells[i].lead + cells[i].text for cells in rows), key=len)[-3:]
            self._widths.append(max(map(measure, [*column.title.split("\n"), *longest])) + _PADDING)
            ends = max((" ".join(cells[i].ends) for cells in rows), key=len, default="")
            least = self._widths[-1] if column.whole else measure(ends) + _PADDING
            self._least.append(max(_NARROWEST, least))
        self._fit_columns()

    def copy(self) -> None:
        """Put the selected cells, or else all of them, on the clipboard for a spreadsheet."""
        chosen = {(index.row(), index.column()) for index in self.selectedIndexes()}
        lines = [
            [cell.copied for j, cell in enumerate(cells) if not chosen or (i, j) in chosen]
            for i, cells in enumerate(self.rows)
        ]
        QApplication.clipboard().setText("\n".join("\t".join(line) for line in lines if line))

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit_columns()

    def _fit_columns(self) -> None:
        pairs = list(zip(self._model.columns, self._widths, strict=False))
        spare = self.viewport().width() - sum(width for each, width in pairs if not each.stretch)
        shares = sum(each.stretch for each, _ in pairs)
        owed = sum(self._least[i] for i, (each, _) in enumerate(pairs) if each.stretch)
        # The words under a gauge get their room first, so that no unit is cut off.
        for i in sorted(range(len(pairs)), key=lambda i: -self._least[i]):
            each, width = pairs[i]
            if each.stretch:
                owed -= self._least[i]
                width = max(self._least[i], min(spare * each.stretch // shares, spare - owed))
                spare, shares = spare - width, shares - each.stretch
            self.setColumnWidth(i, width)
        self._fit_rows()

    def _fit_rows(self) -> None:
        """A label that is wider than its column takes more lines, and is never cut."""
        narrow = [i for i, width in enumerate(self._widths) if width > self.columnWidth(i)]
        if len(self.rows) > _MOST_WRAPPED or not (narrow or self._wrapped):
            return
        metrics, usual = self.fontMetrics(), self.verticalHeader().defaultSectionSize()
        self._wrapped = bool(narrow)
        for line, cells in enumerate(self.rows):
            boxes = (
                metrics.boundingRect(
                    QRect(0, 0, self.columnWidth(i) - _PADDING, 0),
                    Qt.TextFlag.TextWordWrap,
                    cells[i].lead + cells[i].text,
                )
                for i in narrow
            )
            self.setRowHeight(line, max([usual, *(box.height() + 4 for box in boxes)]))
