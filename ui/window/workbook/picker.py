"""Picking the variables, the objective and the limits among a workbook's cells."""

import re
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QDialog, QPlainTextEdit, QTabBar, QTableView, QWidget

from core.base.errors import InputError
from core.importers.cells import Area, Cell, Content, Workbook, area_of
from core.importers.check_cells import passing_tests
from core.importers.importing import Imported, import_workbook
from core.importers.model import Choices
from ui.window.tasks import Report, Stop, Task
from ui.window.widgets.layout import column, row, split
from ui.window.widgets.text import plain_label, set_tone
from ui.window.workbook.choices import ChoicesPanel, button
from ui.window.workbook.grid import Cells, shown

_HOW = (
    "Select cells, and say on the right what they are. Typed numbers are blue. "
    "Bounds are optional, in the workbook's own units. A cell that says OK can be a limit."
)
_GIVE_BOUNDS = (
    "Fill in From and To where you can. Without them the search takes any size that the formulas "
    "allow, even one that cannot be made."
)
_FAULT = "Trunnion could not finish that."
_MOST_VARIABLES = 500  # at one click


class Picker(QDialog):
    """It stays open until the cells that were picked can be translated."""

    imported = Signal(object)
    holes_wanted = Signal()

    def __init__(self, window: QWidget, book: Workbook) -> None:
        super().__init__(window)
        self.setWindowTitle(f"Open {Path(book.file).name}")
        self._book = book
        self._areas: dict[str, Area] = {}
        self._refused: list[Area] = []
        self.task = Task(self)
        self.cells, self.grid, self.panel = Cells(book, self), QTableView(), ChoicesPanel()
        self.grid.setModel(self.cells)
        self.grid.setAccessibleName("Cells")
        self.grid.setWordWrap(False)
        self.grid.setTabKeyNavigation(False)
        self.grid.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        self.grid.horizontalHeader().setResizeContentsPrecision(60)
        self.tabs = QTabBar(drawBase=False, expanding=False)
        self.tabs.setAccessibleName("Worksheets")
        for name in book.sheets:
            self.tabs.addTab(name.replace("&", "&&"))
        self.formula, self.status = plain_label(), plain_label(wrap=True)
        self.formula.setMinimumWidth(1)
        self.refusal = QPlainTextEdit(readOnly=True, tabChangesFocus=True)
        self.refusal.setAccessibleName("What was refused")
        self.refusal.setFixedHeight(6 * self.fontMetrics().height())
        self.refusal.hide()
        self.open_button = button("&Open", self._import)
        self.open_button.setProperty("role", "primary")
        self.holes_button = button("Open as &Holes", self.holes_wanted.emit)
        self._lay_out()

        self.tabs.currentChanged.connect(self._turn_to)
        self.grid.selectionModel().currentChanged.connect(self._show_formula)
        self.grid.clicked.connect(self._point)
        self.panel.vary.clicked.connect(self._vary)
        self.panel.least.clicked.connect(lambda: self._aim(maximize=False))
        self.panel.most.clicked.connect(lambda: self._aim(maximize=True))
        self.panel.limit.clicked.connect(self._limit)
        self.panel.changed.connect(self._tint)
        self.task.finished.connect(self.imported)
        self.task.failed.connect(self.refuse)
        self.task.running_changed.connect(self.open_button.setDisabled)
        self.task.running_changed.connect(self.panel.setDisabled)
        self.finished.connect(self.task.abandon)
        self.finished.connect(self.status.clear)
        self.tabs.setCurrentIndex([*book.sheets].index(book.active))
        self._turn_to(self.tabs.currentIndex())
        self.resize(window.size() * 0.92)
        self.grid.setFocus()

    def refuse(self, error: BaseException) -> None:
        """Say why, and mark the cells that are named."""
        known = isinstance(error, InputError)
        words = error.cause if isinstance(error, InputError) else repr(error)
        self.grid.clearSelection()  # which would hide the marks
        self._say("Not opened. Pick other cells, or mend the workbook." if known else _FAULT)
        self.refusal.setPlainText(words)
        self.refusal.show()
        self._refused = [
            area
            for sheet in self._book.sheets
            for address in re.findall(rf"(?<!\w){re.escape(sheet)}'?!([A-Z]+\d+)", words)[:200]
            if (area := area_of(address, sheet))
        ]
        self._tint()

    def _lay_out(self) -> None:
        left = QWidget()
        left.setLayout(column(self.formula, (self.grid, 1), self.tabs, spacing=4))
        panes = split(Qt.Orientation.Horizontal, (left, 3), (self.panel, 2))
        cancel = button("Cancel", self.reject)
        last = row((self.status, 1), self.holes_button, cancel, self.open_button)
        how = plain_label(_HOW, "muted", wrap=True)
        self.setLayout(column(how, (panes, 1), self.refusal, last, margin=12))

    def _turn_to(self, number: int) -> None:
        self.cells.turn_to([*self._book.sheets][number])
        letter = self.fontMetrics().horizontalAdvance("0")
        for place in range(min(self.cells.columnCount(), 60)):
            wanted = self.grid.sizeHintForColumn(place) + letter
            self.grid.setColumnWidth(place, min(max(wanted, 9 * letter), 32 * letter))
        self._show_formula()

    def _show_formula(self) -> None:
        if not self.grid.currentIndex().isValid():
            self.formula.setText(" ")
            return
        content = self._book[cell := self.cells.cell(self.grid.currentIndex())]
        text = f"={content.formula[:300]}" if content.formula else shown(content)
        self.formula.setText(f"{cell.address}:  {' '.join(text.split())}")

    def _selected(self) -> list[Area]:
        selection = self.grid.selectionModel().selection()
        areas = [
            Area(self.cells.sheet, r.top() + 1, r.left() + 1, r.bottom() + 1, r.right() + 1)
            for r in map(selection.at, range(selection.count()))
        ]
        self._say("" if areas else "Select a cell first.")
        return areas

    def _named(self, area: Area) -> tuple[str, str]:
        """As a formula would spell it, and for the eye, with the nearest text on its left."""
        first, last = Cell(*area[:3]), Cell(area.sheet, area.bottom, area.right)
        end = f":{last.address}" if area.size > 1 else ""
        self._areas[first.reference + end] = area
        before = (self._book[first._replace(column=c)] for c in range(area.left - 1, 0, -1))
        label = next((shown(c) for c in before if isinstance(c.value, str) and not end), "")
        place = str(first) if len(self._book.sheets) > 1 else first.address
        return first.reference + end, f"{place}{end}  {label[:60]}".strip()

    def _vary(self) -> None:
        areas = self._selected()
        if sum(area.size for area in areas) > _MOST_VARIABLES:
            self._say(f"Select at most {_MOST_VARIABLES} cells at a time.")
            return
        left_out = []
        for cell in (cell for area in areas for cell in area.cells()):
            content = self._book[cell]
            if content.formula or not isinstance(content.value, float | None):
                left_out.append(cell.address)
            else:
                # Solver too keeps variables from going negative, unless it is told otherwise.
                low = "0" if (content.value or 0) >= 0 else ""
                self.panel.add_variable(*self._named(Area(*cell, *cell[1:])), low)
        if left_out:
            names = ", ".join(left_out[:12]) + "…" * (len(left_out) > 12)
            self._say(f"A variable is a typed number, not a formula or text. Left out: {names}")
        elif areas:
            self._say(_GIVE_BOUNDS, "")

    def _aim(self, *, maximize: bool) -> None:
        areas = self._selected()
        if sum(area.size for area in areas) > 1:
            self._say("The objective is one cell.")
        elif areas:
            self.panel.set_objective(*self._named(areas[0]), maximize=maximize)

    def _limit(self) -> None:
        for area in self._selected():
            cells = area.cells() if area.size <= _MOST_VARIABLES else []
            filled = [cell for cell in cells if self._book[cell] != Content()]
            if filled and all(passing_tests(self._book, cell) for cell in filled):
                for cell in filled:
                    self.panel.add_check(*self._named(Area(*cell, *cell[1:])))
            else:
                self.panel.add_limit(*self._named(area))
                self._say("Choose ≤, ≥ or =. Then click the cell that limits it, or type it.", "")

    def _point(self) -> None:
        cell = self.cells.cell(self.grid.currentIndex())
        plain = re.fullmatch(r"[A-Za-z]\w*", cell.sheet) and not area_of(cell.sheet, "")
        if self.panel.point_at(str(cell) if plain else cell.reference):
            self._say("")

    def _tint(self) -> None:
        panel = self.panel
        tones = dict.fromkeys(panel.limit_rows.cells, "warning")
        tones |= dict.fromkeys(panel.variable_rows.cells, "accent") | {panel.objective: "good"}
        picked = {self._areas[cell]: tone for cell, tone in tones.items() if cell}
        self.cells.tint(picked | dict.fromkeys(self._refused, "bad"))

    def _say(self, words: str, tone: str = "bad") -> None:
        self.status.setText(words)
        set_tone(self.status, tone)

    def _import(self) -> None:
        panel = self.panel
        if not (panel.variables and panel.objective):
            self._say("Pick at least one variable, and the objective.")
            return
        if open_ended := [cell for cell, sign, other in panel.limits if sign and not other]:
            self._say(f"The limit on {open_ended[0]} needs a number or a cell.")
            return
        for cell, *ends in panel.variables:
            if any(end and not _is_number(end) for end in ends):
                self._say(f"The bounds of {cell} must be plain numbers, such as 2.5, or empty.")
                return
        limits = []
        for cell, sign, other in panel.limits:
            # A bare address is on the sheet of the cell that it limits.
            sheet = f"{cell.rpartition('!')[0]}!" if area_of(other, "") else ""
            limits.append(f"{cell}{sign}{sheet}{other}")
        choices = Choices(
            variables=tuple(
                f"{cell}={low}:{high}" if low or high else cell
                for cell, low, high in panel.variables
            ),
            minimize="" if panel.maximize else panel.objective,
            maximize=panel.objective if panel.maximize else "",
            limits=tuple(limits),
            sheet=self._areas[panel.objective].sheet,
        )
        self._refused = []
        self._tint()
        self.refusal.hide()
        self._say("Translating the formulas…", "")
        self.task.start(partial(translate, self._book, choices))


def _is_number(text: str) -> bool:
    return bool(re.fullmatch(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?", text))


def translate(book: Workbook, choices: Choices, stop: Stop, report: Report) -> Imported:
    return import_workbook(book, choices)
