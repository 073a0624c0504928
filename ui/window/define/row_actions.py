"""Commands on the selected cells and rows. Each is one step to undo."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QObject, Qt
from PySide6.QtWidgets import QApplication

from core.designfile.sheet import clipboard, edits
from core.designfile.sheet.rows import CELLS, Row
from core.present.sheet_plots import toggled_plot
from ui.window.define.commands import Commands
from ui.window.define.mends import mend_for
from ui.window.define.note_dialogs import NoteDialog, TitleBlockDialog
from ui.window.define.sheet_table import SheetTable
from ui.window.session import Session


class RowActions(QObject):
    def __init__(
        self, session: Session, grid: SheetTable, commands: Commands, commit: Callable[[], bool]
    ) -> None:
        super().__init__(grid)
        self._session, self._document, self._grid = session, session.document, grid
        self._commit = commit
        for signal, work in (
            (commands.cut.triggered, self._cut),
            (commands.copy.triggered, self._copy),
            (commands.paste.triggered, self._paste),
            (commands.insert.triggered, self._insert),
            (commands.delete.triggered, self._delete),
            (commands.up.triggered, partial(self._move, -1)),
            (commands.down.triggered, partial(self._move, 1)),
            (commands.as_variable.triggered, partial(self._define, "variables")),
            (commands.as_parameter.triggered, partial(self._define, "parameters")),
            (commands.as_unknown.triggered, partial(self._define, "unknowns")),
            (commands.note.triggered, partial(self._note, new=True)),
            (commands.title_block.triggered, self._title_block),
            (commands.equations.triggered, self._add_equations),
            (commands.open_rows.triggered, self._open_rows),
            (commands.plot.triggered, self._plot),
            (grid.rows_wanted, self._open_rows),
            (commands.mend.triggered, self._mend),
            (commands.next_mistake.triggered, self._next_mistake),
            (commands.take_result.triggered, self._take_result),
            (grid.switch_wanted, self._switch),
            (grid.clear_wanted, self._clear),
        ):
            signal.connect(partial(self._do, work))
        grid.note_wanted.connect(self._note)
        grid.addActions(commands.all)
        grid.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)

    def _do(self, work: Callable[[], None], *_: object) -> None:
        with self._session.showing_errors():
            if self._commit():
                work()

    def _chosen(self) -> list[tuple[Row, list[str]]]:
        lines = self._grid.lines.lines
        return [(lines[number].row, cells) for number, cells in self._grid.selection().items()]

    def _without_notes(self) -> list[tuple[Row, list[str]]]:
        """Notes among selected rows are passed over, since they would paste as entries."""
        return [(row, cells) for row, cells in self._chosen() if row.group != "notes"]

    def _note(self, typed: str = "", *, new: bool = False) -> None:
        dialog = NoteDialog(self._grid, self._document, self._grid.line.row, new=new)
        dialog.text.insertPlainText(typed)
        dialog.applied.connect(lambda row: self._grid.go_to(row, "name"))
        dialog.open()

    def _title_block(self) -> None:
        TitleBlockDialog(self._grid, self._document).open()

    def _copy(self) -> None:
        """Names alone, of several rows, stand for the whole rows."""
        if not (chosen := self._without_notes()):
            texts = (row.cells["definition"] for row, _ in self._chosen())
            QApplication.clipboard().setText(clipboard.copied([[text] for text in texts]))
            return
        lines = [
            row.whole if whole else [row.cells.get(c, "") for c in cells if c in CELLS]
            for row, cells in chosen
            for whole in [(cells == ["name"] and len(chosen) > 1) or set(CELLS) <= set(cells)]
        ]
        if self._grid.cell == "value" and [cells for _, cells in chosen] == [["value"]] * len(
            lines
        ):
            numbers = (n for n in self._grid.selection() if not self._grid.lines.lines[n].is_note)
            lines = [[self._grid.lines.whole_value(n)] for n in numbers]
        QApplication.clipboard().setText(clipboard.copied(lines))

    def _cut(self) -> None:
        chosen = self._without_notes()
        if chosen and all("name" in cells for _, cells in chosen):
            lines = [row.whole for row, _ in chosen]
            QApplication.clipboard().setText(clipboard.copied(lines))
        else:
            self._copy()
        self._clear()

    def _paste(self) -> None:
        row, cell, text = self._grid.line.row, self._grid.cell, QApplication.clipboard().text()
        if cell in row.editable:
            self._document.apply(clipboard.pasted(self._document.sheet, row, cell, text), "paste")
            if unused := clipboard.left_out(row, cell, text):
                columns = ", ".join(f"“{each[:30]}”" for each in unused)
                self._session.announced.emit(f"Pasted, but for the columns of {columns}.")

    def _clear(self) -> None:
        """An entry goes with its name."""
        sheet = self._document.sheet
        for row, cells in self._without_notes() or self._chosen():
            if row.group == "notes" or ("name" in cells and row.section):
                sheet = edits.without(sheet, [row])
            elif emptied := {cell: "" for cell in cells if cell in row.editable}:
                sheet = edits.typed(sheet, row, emptied)[0]
        self._document.apply(sheet, "delete")

    def _insert(self) -> None:
        row = self._grid.line.row
        if row.group == "notes":
            self._note(new=True)
        elif row.section:
            blank = Row(row.group, before=row.name)
            self._grid.fill(self._document.sheet, blank)
            self._grid.go_to(blank, "name")

    def _delete(self) -> None:
        rows = [row for row, _ in self._chosen()]
        self._document.apply(edits.without(self._document.sheet, rows), "delete rows")
        if any(row.before for row in rows):
            self._grid.fill(self._document.sheet)

    def _move(self, by: int) -> None:
        row, cell = self._grid.line.row, self._grid.cell
        if row.section:
            name = f"the {row.cells['name'].lower()}" if row.group == "notes" else row.name
            self._document.apply(edits.moved(self._document.sheet, row, by), f"move {name}")
            self._grid.go_to(row, cell)

    def _switch(self) -> None:
        line, cell = self._grid.line, self._grid.cell
        if line.has_switch:
            sheet, row = edits.switched(self._document.sheet, line.row)
            self._document.apply(sheet, f"switch {row.name}")
            self._grid.go_to(row, cell)

    def _add_equations(self) -> None:
        self._grid.lines.show_optional = True
        self._grid.fill(self._document.sheet)
        self._grid.go_to(Row("unknowns"), "name")
        self._grid.setFocus()

    def _open_rows(self) -> None:
        lines, row = self._grid.lines, self._grid.line.row
        if lines.finding(self._grid.number).elements:
            lines.opened[row.key] = not lines.is_open(row)
            self._grid.fill(self._document.sheet)
            self._grid.show_details()

    def _plot(self) -> None:
        sheet, row = toggled_plot(self._document.sheet, self._grid.line.row)
        self._document.apply(sheet, f"plot {row.name}")
        self._grid.go_to(row, "name")
        self._grid.show_details()

    def _define(self, group: str) -> None:
        error = self._grid.lines.finding(self._grid.lines.in_question(self._grid.number)).error
        if error and error.unknown:
            sheet, row = edits.typed(self._document.sheet, Row(group), {"name": error.unknown})
            self._document.apply(sheet, f"add {row.name}")
            self._grid.go_to(row, "definition")
            self._grid.begin_edit()

    def _mend(self) -> None:
        lines, sheet = self._grid.lines, self._document.sheet
        number = lines.in_question(self._grid.number)
        row = lines.lines[number].row
        if mend := mend_for(sheet, row, lines.finding(number)):
            self._document.apply(edits.typed(sheet, row, mend.cells)[0], f"mend {row.name}")

    def _next_mistake(self) -> None:
        lines, here = self._grid.lines, self._grid.number
        for number in (*range(here + 1, len(lines.lines)), *range(here + 1)):
            if lines.finding(number).error and lines.lines[number].takes_cursor:
                self._grid.go_to(lines.lines[number].row, "definition")
                return
        for key in self._session.mistakes:
            if key == "structure" or key.startswith("simulations."):
                self._session.entry_wanted.emit(key)
                return

    def _take_result(self) -> None:
        if result := self._session.result:
            sheet = edits.with_design(self._document.sheet, result.design.variables)
            self._document.apply(sheet, "take the result's values")
