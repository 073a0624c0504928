"""New, Save, Save As and Reload, and the question before unsaved work is left."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QMenu, QWidget

from core.base.errors import InputError
from core.base.wording import listing
from core.designfile.library import example_entries
from core.kinds.drilling.kind import HOLE_FILES, Drilling
from ui.window.drilling.importing import Importer, job_sheet
from ui.window.filing.autosave import Autosave
from ui.window.filing.encoding import EncodingQuestion
from ui.window.filing.watcher import Watcher
from ui.window.preferences import alarm, own_folder
from ui.window.session import WORKBOOKS, Session
from ui.window.tasks import Task
from ui.window.widgets import files
from ui.window.widgets.actions import action
from ui.window.widgets.notice import Notice
from ui.window.widgets.text import tooltip
from ui.window.workbook.opening import WorkbookOpener

if TYPE_CHECKING:
    from core.designfile.sheet.sheet import Sheet
    from ui.window.filing.gallery import Gallery
    from ui.window.structure.generator_dialog import GeneratorDialog


class Filing(QObject):
    def __init__(self, session: Session, window: QWidget) -> None:
        super().__init__(window)
        self._session, self._document, self._window = session, session.document, window
        self.autosave = Autosave(session, self)
        self.watcher = Watcher(session, self.save_as, self)
        self.importer = Importer(session, window)
        self.workbook = WorkbookOpener(session, window)
        self.unkept = Notice()
        self.encoding = EncodingQuestion(session, self)
        askers = (self.autosave, self.watcher, self.importer, self.workbook, self.encoding)
        self.notices = (*(each.notice for each in askers), self.unkept)

        self.new_menu = QMenu("&New", window, toolTipsVisible=True)
        self.new_action = action(self, "&Empty Sheet", self._new, "Ctrl+N")
        self.new_job_action = action(self, "Empty &Drilling Job", self._new_job)
        self.from_holes_action = action(self, "Drilling Job from a &Hole File…", self._from_holes)
        self.gallery_action = action(self, "From a &Template…", self._show_gallery)
        self.gallery: Gallery | None = None
        self.structure_action = action(self, "Truss or &Frame…", self._show_generator)
        self.generator: GeneratorDialog | None = None
        self.new_menu.addActions([self.new_action, self.gallery_action, self.structure_action])
        self.simulation_action = action(self, "&Simulation", self._new_simulation)
        self.simulation_action.setToolTip(tooltip("A sheet that runs a script or solver of yours."))
        self.new_menu.addAction(self.simulation_action)
        self.new_menu.addActions([self.new_job_action, self.from_holes_action])
        self.new_menu.addSeparator()
        for entry in example_entries():
            example = action(self, f"Example: {entry.title}", partial(self._copy, entry.path))
            example.setToolTip(tooltip(entry.description))
            self.new_menu.addAction(example)
        self.reload_action = action(self, "&Reload", self._reload, "Ctrl+Shift+R")
        self.save_action = action(self, "&Save", self.save, "Ctrl+S")
        self.save_as_action = action(self, "Save &As…", self.save_as, "Ctrl+Shift+S")

        session.may_leave = self.may_leave
        session.save_wanted.connect(self.save)
        alarm().raised.connect(self._warn_of_settings)
        self._document.replaced.connect(self._enable)
        self._document.saved.connect(self._announce)
        self._enable()

    def save(self) -> bool:
        """Whether it was saved."""
        if self._document.path is None:
            return self.save_as()
        self._session.finish_typing.emit()
        return self.watcher.may_overwrite() and self._write(self._document.path)

    def save_as(self) -> bool:
        self._session.finish_typing.emit()
        assert self._session.problem is not None
        path = self._document.path
        stem = path.stem if path else self._session.problem.name
        kinds = {"Design files (*.toml)": "toml"}
        chosen = files.ask_to_save(self._window, "Save the design file", stem, kinds)
        return chosen is not None and self._write(chosen[0].absolute())

    def may_leave(self) -> bool:
        """Whether the work is saved, or the user gives it up."""
        if not self._document.is_open:
            return True
        self._session.finish_typing.emit()
        if self._document.unsaved is None:
            return True
        assert self._session.problem is not None
        path = self._document.path
        name = path.name if path else self._session.problem.name
        answer = files.ask_about_changes(self._window, name)
        return self.save() if answer == "save" else answer == "discard"

    def may_close(self) -> bool:
        """Files being written are finished first. If one fails, its result is still wanted."""
        if not self.may_leave():
            return False
        written = [task.conclude() for task in self._window.findChildren(Task) if task.writes]
        return all(written)

    def close(self) -> None:
        for task in self._window.findChildren(Task):
            task.abandon()
        self.watcher.timer.stop()
        self.autosave.close()

    def _write(self, path: Path) -> bool:
        if path.suffix.lower() in WORKBOOKS:
            cause = "A design file is no workbook. End its name in .toml, or use Export in Solve."
            self._session.failed.emit(InputError(cause, file=str(path)))
            return False
        if not self.encoding.may_overwrite(path):
            return False
        self.autosave.keep()  # in case saving is cut short
        try:
            self._document.save(path)
        except InputError as error:
            self._session.failed.emit(error)
            return False
        return True

    def _new(self) -> None:
        self._session.new()

    def _show_gallery(self) -> None:
        if self.gallery is None:
            from ui.window.filing.gallery import Gallery

            others = [self.structure_action, self.simulation_action]
            others += [self.new_job_action, self.from_holes_action]
            self.gallery = Gallery(self._session, self.new_action, others, self._window)
        self.gallery.open()

    def _show_generator(self) -> None:
        from ui.window.structure.generator_dialog import GeneratorDialog

        self.generator = self.generator or GeneratorDialog(self._session, self._window)
        self.generator.offer(in_place=False)

    def _new_simulation(self) -> None:
        self._session.begin("", _simulation_sheet)

    def _new_job(self) -> None:
        self._session.begin("", job_sheet)

    def _from_holes(self) -> None:
        kinds = f"Hole files ({HOLE_FILES});;All files (*)"
        if path := files.ask_to_open(self._window, "Open a hole file", kinds):
            if path.suffix.lower() in WORKBOOKS:  # holes, whatever formulas it has
                self._session.loading.abandon()
                self._session.import_wanted.emit(Drilling.name, str(path.absolute()))
            else:
                self._session.open(str(path.absolute()))

    def _copy(self, example: Path, _checked: bool = False) -> None:
        self._session.new(example)

    def _reload(self) -> None:
        if self._document.path is not None:
            self.watcher.reload()
        elif self._session.source:
            self._session.open(self._session.source)

    def _enable(self) -> None:
        for command in (self.reload_action, self.save_action, self.save_as_action):
            command.setEnabled(self._document.is_open)

    def _warn_of_settings(self) -> None:
        if not self.unkept.message.text():  # once is enough
            self.unkept.offer(
                "Settings and recent files will not be remembered next time, since "
                f"{own_folder()} is read-only or its disk is full.",
                {"Dismiss": self.unkept.hide},
            )

    def _announce(self) -> None:
        words = f"Saved {self._document.path}"
        if copied := self._document.copied:
            words += f", and copied {listing(copied)} beside it"
        self._session.announced.emit(words)


def _simulation_sheet() -> "Sheet":
    from core.designfile.sheet.sheet import Sheet
    from core.designfile.sheet.simulation_edits import with_simulation

    return with_simulation(Sheet.empty())[0]
