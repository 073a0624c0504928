"""A simulation's command, files, inputs and outputs, beside a run to try them."""

import os
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QApplication, QGridLayout, QLineEdit, QPushButton, QTabBar, QWidget

from core.base.errors import InputError
from core.base.wording import listing
from core.designfile.sheet import simulation_edits as edits
from core.designfile.sheet import simulation_files as own_files
from core.designfile.sheet.ranges import shown
from core.designfile.sheet.rows import entries, names_of
from core.designfile.sheet.sheet import Sheet
from core.designfile.sheet.simulation_edits import COLUMNS, INPUTS, OUTPUTS
from core.designfile.sheet.simulation_files import FILES, TEMPLATES
from core.designfile.sheet.structure_formulas import SIMULATIONS
from ui.window.session import Session
from ui.window.simulation.consent import has_own_folder
from ui.window.simulation.trial import TrialPanel
from ui.window.structure.grid import StructureGrid
from ui.window.widgets import files
from ui.window.widgets.actions import action, button_for
from ui.window.widgets.layout import column, row, split
from ui.window.widgets.table import Cell, Column, FigureTable
from ui.window.widgets.text import plain_label, set_tone, tooltip

_PAGES = {FILES: "Files", INPUTS: "Inputs", OUTPUTS: "Outputs"}
_HINTS = {
    FILES: "These are copied into each run's folder. In a template, each {{name}} is replaced "
    "by that input.",
    INPUTS: "Type the name of each variable that the program needs, and the unit that it wants. "
    "It gets the number as {{name}} in the command or a template, and in inputs.json.",
    OUTPUTS: "Try one run, and click a number in its files. Formulas use an output as NAME.",
}
_DEFINE_IT = " Variables and parameters are added in the Sheet tab."
_PROMPTS = {INPUTS: {}, OUTPUTS: {3: "outputs.json", 4: "its name, as a JSON key"}}
_USES = {FILES: "as it is", TEMPLATES: "as a template"}
_FILE_COLUMNS = (Column("File", stretch=1), Column("Copied"))


class SimulationEditor(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self._document = session, session.document
        self.name = ""  # of the simulation on view
        self._wanted: list[str] = []
        self.names = QTabBar(expanding=False, drawBase=False, autoHide=True)
        self.pages = QTabBar(expanding=False, drawBase=False)
        self.fields = {key: QLineEdit() for key in ("name", "command", "timeout")}
        self.words, self.message = plain_label("", "muted", wrap=True), plain_label(wrap=True)
        self.files = FigureTable("Files of the simulation")
        self.grids = {part: StructureGrid(partial(self._choices, part)) for part in COLUMNS}
        self.add_buttons = {
            FILES: QPushButton("Add file…"),
            TEMPLATES: QPushButton("Add template…"),
        }
        self.offer = QPushButton()
        self.delete_action = action(self, "Delete rows", self._delete, "Ctrl+-")
        self.remove_action = action(self, "Remove", self._remove)
        self.trial = TrialPanel(session)
        self._lay_out()

        self.names.currentChanged.connect(self._turn_to_simulation)
        self.pages.currentChanged.connect(self._turn_page)
        for key, field in self.fields.items():
            field.editingFinished.connect(partial(self._commit, key))
        self.fields["command"].textChanged.connect(self._explain_command)
        for part, grid in self.grids.items():
            grid.typed.connect(partial(self._type, part))
            grid.paste_wanted.connect(partial(self._paste, part))
        for part, button in self.add_buttons.items():
            button.clicked.connect(partial(self._add_file, part))
        self.offer.clicked.connect(self._add_wanted)
        self.trial.picked.connect(partial(self.show_page, OUTPUTS))
        self._document.changed.connect(self._refresh)
        self._document.replaced.connect(self._drop_typing)
        session.finish_typing.connect(self.finish_typing)

    @property
    def page(self) -> str:
        return list(_PAGES)[self.pages.currentIndex()]

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._refresh()

    def show_page(self, page: str) -> None:
        self.pages.setCurrentIndex(list(_PAGES).index(page))

    def show_entry(self, key: str) -> None:
        """One such as "simulations.fea". The cursor goes to its mistake, if it has one."""
        self.name = [*key.split("."), ""][1]
        self._refresh()
        error = self._error
        part, own = [*(error.entry if error else key).split(".", 3), "", "", ""][2:4]
        if part in self.grids:
            self.show_page(part)
            names = [line[0] for line in self.grids[part].lines]
            self.grids[part].go_to(names.index(own) if own in names else 0, 0)
        self.grids.get(part, self.fields.get(part, self.fields["command"])).setFocus()

    def finish_typing(self) -> None:
        for key in self.fields:
            self._commit(key)
        for grid in self.grids.values():
            grid.finish_typing()

    @property
    def _error(self) -> InputError | None:
        return self._document.sheet.reviewed.errors.get(f"{SIMULATIONS}.{self.name}")

    def _lay_out(self) -> None:
        self.names.setAccessibleName("Simulations")
        self.pages.setAccessibleName("Parts of the simulation")
        form = QGridLayout()
        for key, place in (("name", (0, 0)), ("timeout", (0, 2)), ("command", (1, 0))):
            label, field = plain_label(key.title()), self.fields[key]
            label.setBuddy(field)
            field.setAccessibleName(f"{key.title()} of the simulation")
            form.addWidget(label, *place)
            form.addWidget(field, place[0], place[1] + 1, 1, 4 if key == "command" else 1)
        remove = button_for(self.remove_action, "Remove")
        remove.setToolTip(tooltip("Takes this simulation out of the sheet. Its files stay."))
        form.addWidget(remove, 0, 4)
        form.addWidget(self.words, 2, 1, 1, 4)
        self.fields["timeout"].setPlaceholderText("1 h")
        self.fields["timeout"].setToolTip(tooltip("A run that takes longer is ended, and fails."))
        for part, title in _PAGES.items():
            self.pages.addTab(title)
            view = self.grids.get(part, self.files)
            view.setAccessibleName(f"{title} of the simulation")
            view.addAction(self.delete_action)
        self.delete_action.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        self.files.setSelectionBehavior(FigureTable.SelectionBehavior.SelectRows)
        self.message.setFixedHeight(3 * self.fontMetrics().height())
        self.message.setAlignment(Qt.AlignmentFlag.AlignTop)
        delete = button_for(self.delete_action, "Delete rows")
        bar = row(*self.add_buttons.values(), delete, None)
        views = ((view, 1) for view in (self.files, *self.grids.values()))
        left = QWidget()
        left.setLayout(column(form, self.pages, *views, bar, row(self.offer, None), self.message))
        body = split(Qt.Orientation.Horizontal, (left, 1), (self.trial, 1))
        self.setLayout(column(self.names, (body, 1), margin=8))
        self.setFocusProxy(self.fields["command"])

    def _refresh(self) -> None:
        sheet = self._document.sheet
        if not self.isVisible() or not (names := list(entries(sheet, SIMULATIONS))):
            return
        if self.name not in names:
            self.name = names[min(max(self.names.currentIndex(), 0), len(names) - 1)]
        with QSignalBlocker(self.names):
            while self.names.count():
                self.names.removeTab(0)
            for name in names:
                self.names.addTab(name.replace("&", "&&"))
            self.names.setCurrentIndex(names.index(self.name))
        timeout = shown(edits.entry_of(sheet, self.name).get("timeout"))
        texts = self.name, edits.command_line(sheet, self.name), timeout
        for field, text in zip(self.fields.values(), texts, strict=True):
            if not field.isModified() and field.text() != text:
                field.setText(text)
        self._fill_files(sheet)
        for part in self.grids:
            self._fill_grid(sheet, part)
        self._wanted = own_files.wanted_inputs(sheet, self.name)
        self.offer.setVisible(bool(self._wanted))
        wanted = listing(self._wanted)
        self.offer.setText(f"Add as inputs: {wanted[:30]}{'…' * (len(wanted) > 30)}")
        self.trial.follow(self.name)
        self._explain_command()
        self._show_page()

    def _fill_files(self, sheet: Sheet) -> None:
        rows = []
        for file, part in own_files.files_of(sheet, self.name).items():
            there = os.path.exists(own_files.path_of(sheet, file))
            use = Cell(_USES[part]) if there else Cell("⚠ not beside the design file", tone="bad")
            rows.append([Cell(file), use])
        self.files.fill(_FILE_COLUMNS, rows)

    def _fill_grid(self, sheet: Sheet, part: str) -> None:
        lines, error = edits.lines_of(sheet, self.name, part), self._error
        marks = {
            (at, 0): error.cause
            for at, line in enumerate(lines)
            if error and error.entry == f"{SIMULATIONS}.{self.name}.{part}.{line[0]}"
        }
        headings = ["Name", *COLUMNS[part].values()]
        self.grids[part].show_page(headings, lines, marks, _PROMPTS[part], grows=True)
        title = "⚠ " * bool(marks) + _PAGES[part] + f" ({len(lines)})" * bool(lines)
        self.pages.setTabText(list(_PAGES).index(part), title)

    def _show_page(self) -> None:
        for part in _PAGES:
            self.grids.get(part, self.files).setVisible(part == self.page)
        for button in self.add_buttons.values():
            button.setVisible(self.page == FILES)
        if not edits.command_line(self._document.sheet, self.name):
            self._say("Type the command that runs your program, and add the files that it reads.")
        elif error := self._error:
            place = ".".join(error.entry.split(".")[2:]) or self.name
            advice = _DEFINE_IT * error.cause.startswith("Nothing is named")
            self._say(f"⚠ {place}: {error.cause}{advice}", "bad")
        else:
            output = next((line[0] for line in self.grids[OUTPUTS].lines), "stress")
            self._say(_HINTS[self.page].replace("NAME", f"{self.name}.{output}"))

    def _say(self, words: str, tone: str = "") -> None:
        self.message.setText(words)
        self.message.setToolTip(tooltip(words))
        set_tone(self.message, tone)

    def _explain_command(self) -> None:
        try:
            line, names = self.fields["command"].text(), names_of(self._document.sheet)
            self.words.setText(edits.command_words(line, names))
        except InputError as error:
            self.words.setText(f"⚠ {error.cause}")

    def _turn_page(self) -> None:
        self.finish_typing()
        self._show_page()

    def _turn_to_simulation(self, place: int) -> None:
        self.finish_typing()
        self.name = list(entries(self._document.sheet, SIMULATIONS))[place]
        self._refresh()

    def _choices(self, part: str, line: int, place: int) -> list[str]:
        if ["name", *COLUMNS[part]][place] == "each":
            return list(entries(self._document.sheet, "tables"))
        return self._wanted if (part, place) == (INPUTS, 0) else []

    def _edit(self, words: str, edit: Callable[[Sheet, str], Sheet]) -> bool:
        try:
            sheet = edit(self._document.sheet, self.name)
        except InputError as error:
            self._say(f"⚠ {error.cause}", "bad")
            self._session.announced.emit(error.cause)  # in case the tab is being left
            return False
        self._document.apply(sheet, words)
        return True

    def _drop_typing(self) -> None:
        for field in self.fields.values():
            field.setModified(False)

    def _commit(self, key: str) -> None:
        field = self.fields[key]
        if not field.isModified() or self.name not in entries(self._document.sheet, SIMULATIONS):
            return
        field.setModified(False)
        how = {
            "name": edits.with_name,
            "command": edits.with_command,
            "timeout": edits.with_timeout,
        }
        text = field.text().strip()
        if not self._edit(f"edit the {key}", lambda sheet, name: how[key](sheet, name, text)):
            field.setModified(True)  # so that it stays, to be mended

    def _type(self, part: str, cells: Mapping[tuple[int, int], str]) -> None:
        self._edit(
            f"typing in the {part}", lambda sheet, name: edits.typed(sheet, name, part, cells)
        )

    def _paste(self, part: str) -> None:
        grid, lines = self.grids[part], QApplication.clipboard().text().splitlines()
        top, left = min(grid.chosen, default=grid.current)
        rows = enumerate((enumerate(line.split("\t"), left) for line in lines), top)
        self._type(part, {(line, place): text for line, cells in rows for place, text in cells})

    def _delete(self) -> None:
        self.finish_typing()
        if (part := self.page) == FILES:
            gone = {self.files.rows[index.row()][0].text for index in self.files.selectedIndexes()}
            self._edit("delete files", lambda s, name: own_files.without_files(s, name, gone))
        else:
            grid = self.grids[part]
            gone = {grid.lines[line][0] for line, _ in grid.chosen if line < len(grid.lines)}
            self._edit(f"delete {part}", lambda s, name: edits.without_rows(s, name, part, gone))

    def _add_file(self, part: str, _checked: bool = False) -> None:
        self.finish_typing()
        if not has_own_folder(self._session, self):
            return
        if path := files.ask_to_open(self, f"Add a {part.removesuffix('s')}", "All files (*)"):
            self._edit(f"add {path.name}", partial(self._with_file, path, part))

    def _with_file(self, path: Path, part: str, sheet: Sheet, name: str) -> Sheet:
        sheet, note = own_files.with_file(sheet, name, path, part)
        if note:
            self._session.announced.emit(note)
        return sheet

    def _add_wanted(self) -> None:
        self.finish_typing()
        self._edit("add inputs", lambda sheet, name: edits.with_inputs(sheet, name, self._wanted))
        self.show_page(INPUTS)
        self.grids[INPUTS].setFocus()

    def _remove(self) -> None:
        self._drop_typing()
        self._edit(f"remove {self.name}", edits.without_simulation)
