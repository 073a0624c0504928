"""The problem's tables: typed in place, imported, or linked to a file."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QKeyEvent, QKeySequence, QShowEvent
from PySide6.QtWidgets import (
    QApplication,
    QInputDialog,
    QListWidget,
    QListWidgetItem,
    QMenu,
    QPushButton,
    QWidget,
)

from core.base.errors import InputError
from core.base.wording import listing
from core.designfile.sheet import library_edits, table_cells, tables
from core.designfile.sheet.shown_tables import shown_table
from core.designfile.sheet.table_cells import FIRST_ROW, NAMES, Cells
from core.designfile.table_entries import MAX_ROWS
from ui.window.define.library_dialog import LibraryDialog
from ui.window.define.table_filter import FilterBar
from ui.window.drafts import DraftKeeper
from ui.window.session import Session
from ui.window.widgets import files
from ui.window.widgets.actions import action, button_for
from ui.window.widgets.cell_grid import TableGrid
from ui.window.widgets.layout import column, row
from ui.window.widgets.text import plain_label, set_tone, tooltip

if TYPE_CHECKING:
    from core.designfile.sheet.sheet import Sheet

TABLE_FILES = "Tables (*.csv *.tsv *.txt *.xlsx *.xlsm);;All files (*)"
_FEW_ROWS = 10  # a typed table this short is offered no filter
_INVITATION = (
    "A table holds things that are chosen together, such as a steel's strength, density and "
    "price, load cases, or the points of a curve or a chart.\n\n"
    "Take standard sections, metals or parts from the library, type a table, paste cells with "
    "their headings from a spreadsheet, or read a CSV or xlsx file."
)


class TablesPanel(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self._document = session, session.document
        self._mistakes: Mapping[tuple[int, int], str] = {}
        self._trouble = ""
        self._refusal = ""  # of the last edit; it stays while Enter moves on
        self._read_notes: tuple[str, ...] = ()  # on the cells just pasted or imported
        self.name = ""
        self.browser: LibraryDialog | None = None
        self.names, self.grid = QListWidget(), TableGrid()
        self.message = plain_label(wrap=True)
        self.notes = plain_label(wrap=True)
        set_tone(self.notes, "warning")
        self.usage = plain_label(role="muted", wrap=True)
        self.invitation = plain_label(_INVITATION, "muted", wrap=True)
        self.filter = FilterBar()
        self._add_actions()
        self._lay_out()

        self.names.currentItemChanged.connect(self._pick)
        self.names.itemChanged.connect(self._rename, Qt.ConnectionType.QueuedConnection)
        DraftKeeper(self.grid, self._document, self._with_cell)
        self.grid.typed.connect(self._type)
        self.filter.entered.connect(self._filter)
        session.finish_typing.connect(self.filter.finish_typing)
        self.grid.paste_wanted.connect(self._paste)
        self.grid.selectionModel().currentChanged.connect(self._explain)
        self._document.changed.connect(self._refresh)
        session.entry_wanted.connect(self._show_entry)
        session.finish_typing.connect(self.grid.finish_typing)

    def show_table(self, name: str) -> None:
        self.grid.finish_typing()
        self.filter.finish_typing()
        self.name = name
        self._refresh()
        self.grid.go_to(NAMES, 1)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._refresh()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Paste):
            self._paste_table()
        else:
            super().keyPressEvent(event)

    def _show_entry(self, key: str) -> None:
        if key.startswith("tables."):
            self.show_table(key.removeprefix("tables."))

    def _add_actions(self) -> None:
        def command(text: str, slot: Callable[[], None], *keys: str) -> QAction:
            made = action(self, text, slot, *keys)
            made.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
            return made

        self.library_action = command("From the library…", self._browse)
        self.new_action = command("New table", self._new)
        self.numbered_action = command("Numbered rows…", lambda: self._count(""))
        self.count_action = command("Number of rows…", lambda: self._count(self.name))
        self.paste_action = command("Paste as a new table", self._paste_table)
        self.import_action = command("Import a copy…", self._import)
        self.link_action = command("Link to a file…", self._link)
        self.rename_action = command("Rename", lambda: self.names.edit(self.names.currentIndex()))
        self.remove_action = command("Remove table", self._remove, "Del")
        self.choose_action = command("Add a variable that chooses a row", self._choose)
        self.reload_action = command("Reload", self._document.reread_tables)
        self.relink_action = command("Change file…", lambda: self._link(self.name))
        self.embed_action = command("Embed to edit", self._embed)
        self.copy_action = command("Make an editable copy", self._embed)
        self.update_action = command("Update from the library", self._update)
        self.insert_action = command("Insert row above", self._insert_row, "Ctrl++")
        self.rows_action = command("Remove rows", self._remove_rows, "Ctrl+-")
        self.columns_action = command("Remove columns", self._remove_columns)
        self.names.addActions([self.rename_action, self.remove_action])
        self.names.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self.grid.addActions([self.insert_action, self.rows_action, self.columns_action])

    def _lay_out(self) -> None:
        def buttons(*commands: QAction) -> QWidget:
            bar = QWidget()
            bar.setLayout(row(*(button_for(each, each.text()) for each in commands)))
            return bar

        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self.names.setAccessibleName("Tables")
        self.names.setFixedWidth(160)
        self.invitation.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.invitation.setMargin(80)
        self.choose_button = button_for(self.choose_action, self.choose_action.text(), "primary")
        self._typed_bar = buttons(self.rows_action, self.columns_action)
        self._counted_bar = buttons(self.count_action)
        self._linked_bar = buttons(self.reload_action, self.relink_action, self.embed_action)
        self._library_bar = buttons(self.copy_action)
        self._update_bar = buttons(self.update_action)
        self._table_button = QPushButton("Table…")
        menu = QMenu(self._table_button)
        menu.addActions([self.rename_action, self.remove_action])
        self._table_button.setMenu(menu)
        bars = self._counted_bar, self._typed_bar, self._linked_bar
        foot = row(self.choose_button, None, *bars, self._update_bar, self._library_bar)
        self._body = QWidget()
        left = column((self.names, 1), self._table_button)
        right = column(self.usage, self.filter, (self.grid, 1), self.notes, foot)
        self._body.setLayout(row(left, (right, 1)))
        top = buttons(
            self.library_action,
            self.new_action,
            self.paste_action,
            self.import_action,
            self.link_action,
            self.numbered_action,
        )
        self._starts = top
        parts = row(top, None), (self._body, 1), (self.invitation, 1), self.message
        self.setLayout(column(*parts, margin=8))
        self._body.hide()

    @property
    def _sheet(self) -> "Sheet":
        return self._document.sheet

    def _refresh(self) -> None:
        if not self.isVisible() or not self._document.is_open:
            return
        names = list(table_cells.section(self._sheet, "tables"))
        self.name = self.name if self.name in names else next(iter(names), "")
        self._list(names)
        self._body.setVisible(bool(names))
        self.invitation.setVisible(not names)
        self._mistakes, self._trouble, self._refusal = {}, "", ""
        self.setFocusProxy(self.grid if names else self._starts)
        if names:
            self._show_cells()
        self._explain()

    def _list(self, names: list[str]) -> None:
        self.names.blockSignals(True)
        if names != [self.names.item(i).text() for i in range(self.names.count())]:
            self.names.clear()
            for name in names:
                item = QListWidgetItem(name, self.names)
                item.setFlags(item.flags() | Qt.ItemFlag.ItemIsEditable)
        self.names.setCurrentRow(names.index(self.name) if names else -1)
        self.names.blockSignals(False)

    def _show_cells(self) -> None:
        sheet, name = self._sheet, self.name
        file, chosen_by = table_cells.linked_file(sheet, name), table_cells.choosers(sheet, name)
        error = sheet.reviewed.errors.get(f"tables.{name}")
        try:
            cells = table_cells.cells_of(sheet, name)
        except InputError as unread:
            cells, error = Cells(), error or unread
        checked = sheet.reviewed.problem.units == "checked"
        self._mistakes = table_cells.mistakes(cells, checked=checked, chosen=bool(chosen_by))
        self._trouble = error.cause if error else ""
        locked, entry = table_cells.is_read_only(sheet, name), table_cells.entry_of(sheet, name)
        table = next((each for each in sheet.reviewed.problem.tables if each.name == name), None)
        self.grid.fill(shown_table(sheet, name, cells).lines, self._mistakes, editable=not locked)
        count = table_cells.row_count(sheet, name)
        source = f"Read from {file}. " if file else _from_library(entry.get("library"))
        self.usage.setText(
            _counted(name, count) if count else _usage(name, cells.figures, chosen_by, source)
        )
        self.usage.setToolTip(tooltip("\n\n".join(table.citations if table else ())))
        self.filter.show_filter(name, entry.get("where", ""), len(table.rows) if table else 0)
        self.filter.setVisible(
            locked or "where" in entry or (len(cells.rows) > _FEW_ROWS and not count)
        )
        self._counted_bar.setVisible(bool(count))
        self._note(table.notes if table else ())
        self.choose_button.setVisible(not (chosen_by or count))
        self._typed_bar.setVisible(not locked)
        self._library_bar.setVisible("library" in entry)
        self._update_bar.setVisible(library_edits.is_outdated(sheet, name))
        self._linked_bar.setVisible(bool(file))
        for each in self.grid.actions():
            each.setEnabled(not locked)

    def _note(self, notes: Sequence[str]) -> None:
        self.notes.setText("\n".join(f"⚠ {note}" for note in notes))
        self.notes.setVisible(bool(notes))

    def _noting(self, cells: Cells | None) -> Cells | None:
        self._read_notes = cells.notes if cells else ()
        return cells

    def _explain(self) -> None:
        """The current cell's mistake, or else the first."""
        at = self.grid.current
        at = at if at in self._mistakes else min(self._mistakes, default=at)
        if self._refusal:
            self._say(self._refusal)
        elif at in self._mistakes:
            lines = self.grid.lines
            where = ", ".join(filter(None, (lines[at[0]][0], lines[NAMES][at[1]])))
            self._say(f"{where}: {self._mistakes[at]}")
        else:
            self._say(self._trouble)

    def _say(self, cause: str) -> None:
        self.message.setText(cause and f"⚠ {cause}")
        set_tone(self.message, "bad")

    def _edit(self, words: str, edit: Callable[[], "Sheet"], then: str = "") -> None:
        self._read_notes = ()
        try:
            sheet = edit()
        except InputError as error:
            self._refresh()
            self._refusal = str(error)
            self._explain()
            return
        self.name = then or self.name
        self._document.apply(sheet, words)
        if self._read_notes:
            self._note(self._read_notes)
        if then:
            self.grid.go_to(NAMES, 1)
            self.grid.setFocus()

    def _pick(self, item: QListWidgetItem | None) -> None:
        if item is not None:
            self.show_table(item.text())

    def _add(self, stem: str, read: Callable[[], Cells | None]) -> None:
        name = tables.free_name(self._sheet, stem)
        self._edit(
            f"add {name}", lambda: tables.with_table(self._sheet, name, self._noting(read())), name
        )

    def _browse(self) -> None:
        if self.browser is None:
            self.browser = LibraryDialog(self._session, self)
            self.browser.inserted.connect(self.show_table)
        self.browser.open()

    def _new(self) -> None:
        self._add("table", lambda: None)

    def _count(self, name: str) -> None:
        """For a table that is only a count of rows; with no name, a new one."""
        count = table_cells.row_count(self._sheet, name) or 5
        count, chosen = QInputDialog.getInt(self, "Numbered rows", "Rows:", count, 1, MAX_ROWS)
        if chosen:
            name = name or tables.free_name(self._sheet, "segments")
            self._edit(f"count {name}", lambda: tables.with_count(self._sheet, name, count), name)

    def _paste_table(self) -> None:
        self._add("table", lambda: table_cells.pasted_cells(QApplication.clipboard().text()))

    def _ask(self, title: str) -> tuple[Path, str] | None:
        """A file, and which of its sheets if it has several."""
        path = files.ask_to_open(self, title, TABLE_FILES)
        if path is None or len(pages := table_cells.pages(path)) < 2:
            return (path, "") if path else None
        page, chosen = QInputDialog.getItem(self, title, "Sheet to read:", pages, editable=False)
        return (path, page) if chosen else None

    def _import(self) -> None:
        if source := self._ask("Import a table"):
            path, page = source
            self._add(page or path.stem, lambda: table_cells.read_cells(path, page))

    def _link(self, name: str = "") -> None:
        if source := self._ask("Link to a table"):
            path, page = source
            name = name or tables.free_name(self._sheet, page or path.stem)
            self._edit(
                f"link {name}", lambda: tables.with_link(self._sheet, name, path, page), name
            )

    def _rename(self) -> None:
        old, new = self.name, self.names.currentItem().text().strip()
        self._edit(f"rename {old}", lambda: tables.renamed_table(self._sheet, old, new), new)

    def _change(self, words: str, edit: Callable[..., "Sheet"], *details: object) -> None:
        self._edit(f"{words} {self.name}", lambda: edit(self._sheet, self.name, *details))

    def _remove(self) -> None:
        self._change("remove", tables.without_table)

    def _choose(self) -> None:
        self._change("choose a row of", tables.with_chooser)

    def _embed(self) -> None:
        self._change("embed", tables.embedded)

    def _update(self) -> None:
        self._change("update", library_edits.updated)

    def _filter(self, where: str) -> None:
        self._change("filter", library_edits.with_filter, where)

    def _with_cell(self, line: int, place: int, text: str) -> "Sheet":
        return tables.with_cells(self._sheet, self.name, {(line, place): text})

    def _type(self, typed: Mapping[tuple[int, int], str]) -> None:
        self._change("typing in", tables.with_cells, typed)

    def _paste(self) -> None:
        if table_cells.linked_file(self._sheet, self.name):
            self._say("This table is read from its file. Embed it to edit it here.")
            return
        if table_cells.is_read_only(self._sheet, self.name):
            self._say("This table is the library's. Make an editable copy to change it.")
            return
        corner = min(self.grid.chosen, default=self.grid.current)
        text = QApplication.clipboard().text()

        def paste(sheet: "Sheet", name: str) -> "Sheet":
            if tables.replaces_table(sheet, name, corner, text):
                return tables.with_table(sheet, name, self._noting(table_cells.pasted_cells(text)))
            return tables.with_pasted(sheet, name, corner, text)

        self._change("paste into", paste)

    def _insert_row(self) -> None:
        self._change("insert a row in", tables.with_row_at, self.grid.current[0])

    def _remove_rows(self) -> None:
        if lines := {line for line, _ in self.grid.chosen if line >= FIRST_ROW}:
            self._change("remove rows of", tables.without_rows, lines)

    def _remove_columns(self) -> None:
        if places := {place for _, place in self.grid.chosen if place}:
            self._change("remove columns of", tables.without_columns, places)


def _counted(name: str, count: int) -> str:
    return (
        f"Rows 1 to {count:,}. End a variable's range with “each {name}” for one in each row. "
        f"In a formula, row({name}) is their numbers."
    )


def _from_library(given: object) -> str:
    names = given if isinstance(given, list) else [given]
    return f"From the library: {listing(list(map(str, names)))}. " if given else ""


def _usage(name: str, columns: list[str], chosen_by: list[str], source: str) -> str:
    if not columns:
        return source or "Type a column's name over “+ column”, then its unit and values below."
    if sum(map(table_cells.is_chart_heading, columns)) > 1:
        return f"{source}A chart: interp2(x, y, {name}) has x down its side and y along its top."
    if chosen_by:
        uses = listing([f"{chosen_by[0]}.{each}" for each in columns])
        return f"{source}Its row is chosen by {listing(chosen_by)}. Formulas can use {uses}."
    curve = f", or read a curve with interp(x, {name}.{columns[0]}, {name}.{columns[-1]})"
    listed = f"As a list, {name}.{columns[0]} has a value for each row, as load cases do."
    return f"{source}Let a variable choose a row{curve * (len(columns) > 1)}. {listed}"
