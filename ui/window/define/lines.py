"""The lines of the grid: each group's heading, its rows and a blank one."""

from typing import Any, NamedTuple

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QObject, Qt

from core.designfile.sections import groups
from core.designfile.sheet import notes
from core.designfile.sheet.findings import Finding, Findings
from core.designfile.sheet.ranges import shown
from core.designfile.sheet.rows import Row, about_rows, rows_of
from core.designfile.sheet.sheet import Sheet
from core.present.sheet_plots import plotted
from core.problem.annotations import Annotation
from ui.window.widgets.table import Index
from ui.window.widgets.text import tooltip

COLUMNS = ("name", "definition", "unit", "label", "understood", "value", "switch")

_ROOT = QModelIndex()
_NOTHING = Finding()
_OPEN_UP_TO = 24  # rows; a longer list is closed until it is asked for


class Line(NamedTuple):
    """With a `detail`, it stands under its row, and holds the row's "list" or its "plot"."""

    row: Row
    heading: bool = False
    detail: str = ""

    @property
    def takes_cursor(self) -> bool:
        return not (self.heading or self.detail)

    @property
    def takes_typing(self) -> bool:
        return self.takes_cursor and not self.is_note

    @property
    def is_note(self) -> bool:
        return self.row.group == "notes"

    @property
    def blank(self) -> bool:
        return not (self.heading or self.row.section or self.row.group == "about")

    @property
    def has_switch(self) -> bool:
        return bool(self.row.section and not self.is_note and groups()[self.row.group].switch)


class Lines(QAbstractTableModel):
    """`draft` is the line being typed in, with the row that it would become."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.lines: list[Line] = []
        self.findings: Findings | None = None
        self.draft: tuple[int, Row] | None = None
        self.opened: dict[str, bool] = {}  # by entry, the lists that the user opened or closed
        self.show_optional = False
        self.notes: dict[str, Annotation] = {}  # by name

    def fill(self, sheet: Sheet, inserted: Row | None) -> None:
        """`inserted` is a blank row to show before the entry that it names."""
        lines = [Line(row) for row in about_rows(sheet)]
        plots, placed = plotted(sheet), notes.placed(sheet)
        self.notes = {note.name: note for own in placed.values() for note in own}
        above = {key: [Line(notes.note_row(note)) for note in own] for key, own in placed.items()}
        for key in above:
            lines += above[key] if not key or key.startswith("tables.") else []
        optional = [name for name, group in groups().items() if group.optional]
        wanted = self.show_optional or any(rows_of(sheet, group) for group in optional)
        for group in (name for name in notes.group_order(sheet) if wanted or name not in optional):
            lines.append(Line(Row(group), heading=True))
            for row in rows_of(sheet, group):
                own = above.get(row.key, [])
                headed = len(notes.up_to_heading(placed.get(row.key, [])))
                lines += own[:headed]
                if inserted and (inserted.group, inserted.before) == (group, row.name):
                    lines.append(Line(inserted))
                lines += [*own[headed:], Line(row)]
                if self.is_open(row):
                    lines.append(Line(row, detail="list"))
                if row.section == "formulas" and row.name in plots:
                    lines.append(Line(row, detail="plot"))
            lines.append(Line(Row(group)))
        self.beginResetModel()
        self.lines, self.draft = lines, None
        self.endResetModel()

    def is_open(self, row: Row) -> bool:
        """Whether a list's rows are on view. A limit shows only its governing one at first."""
        count = len(self._finding_at(row.key).elements)
        usually = row.group != "constraints" and count <= _OPEN_UP_TO
        return bool(count) and self.opened.get(row.key, usually)

    def _finding_at(self, key: str) -> Finding:
        return self.findings.rows.get(key, _NOTHING) if self.findings and key else _NOTHING

    def remark(self, number: int) -> str:
        """With the sign that opens and closes a list."""
        finding = self.finding(number)
        sign = "▾ " if self.is_open(self.lines[number].row) else "▸ "
        return sign * bool(finding.elements) + finding.remark

    def label_runs_on(self, number: int) -> bool:
        """A parameter has nothing to show in the cell after its label, unless it is amiss."""
        row, own = self.lines[number].row, self.finding(number)
        said = own.error or own.words or own.notes or own.doubts or own.as_written or own.remark
        return row.group == "parameters" and not said

    def shown(self, number: int) -> Row:
        return self.draft[1] if self.draft and self.draft[0] == number else self.lines[number].row

    def finding(self, number: int) -> Finding:
        """A group's blank line has any mistake of the group as a whole."""
        line = self.lines[number]
        return self._finding_at(self.shown(number).key or line.row.group * line.blank)

    def in_question(self, number: int) -> int:
        """The line to give feedback on: this one, or one whose unknown name Enter has left."""
        if self.draft or self.finding(number).error:
            return number
        others = range(len(self.lines)) if self.lines[number].blank else [number - 1]
        errors = ((i, self.finding(i).error) for i in others)
        return next((i for i, error in errors if error and error.unknown), number)

    def text(self, number: int, column: str) -> str:
        line, finding = self.lines[number], self.finding(number)
        if line.heading:
            group = groups()[line.row.group]
            typed = (group.title, group.definition, "Unit", "Label")
            found = (group.value and "Understood as", group.value, group.switch)
            return (*typed, *found)[COLUMNS.index(column)]
        if line.is_note:
            return ": ".join(line.row.cells.values())
        if line.detail:
            return "; ".join(f"{each.row}: {each.value}" for each in finding.elements[:_OPEN_UP_TO])
        if column == "understood":
            return finding.error.cause if finding.error else finding.words
        if column == "value":
            return finding.value or line.row.cells.get("value", "")
        if column == "switch" and line.has_switch:
            words = {"variables": ("Free", "Fixed"), "objectives": ("Minimise", "Maximise")}
            return words.get(line.row.group, ("Off", "On"))[line.row.switch]
        return self.shown(number).cells.get(column, "")

    def whole_value(self, number: int) -> str:
        """With every value of a list, where its cell has only their span."""
        finding = self.finding(number)
        if finding.elements and not finding.standing:
            return shown([element.value for element in finding.elements])
        return self.text(number, "value")

    def rowCount(self, parent: Index = _ROOT) -> int:
        return len(self.lines)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return len(COLUMNS)

    def flags(self, index: Index) -> Qt.ItemFlag:
        if not index.isValid() or not self.lines[index.row()].takes_cursor:
            return Qt.ItemFlag.NoItemFlags
        return Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        if role not in (Qt.ItemDataRole.DisplayRole, Qt.ItemDataRole.ToolTipRole):
            return None
        text = self.text(index.row(), COLUMNS[index.column()])
        doubts = (doubt.message for doubt in self.finding(index.row()).doubts)
        return tooltip(text, *doubts) if role == Qt.ItemDataRole.ToolTipRole else text
