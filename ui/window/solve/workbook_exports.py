"""Giving the design on the screen back as a workbook."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QWidget

from core.base.errors import InputError
from core.present.cad.files import remarks_on
from core.problem.design import Design
from ui.window.saving import export_name, saved
from ui.window.session import Session
from ui.window.solve.shortlist import Shortlist
from ui.window.tasks import Task
from ui.window.widgets import files
from ui.window.widgets.actions import action

_EDITED = (
    "The sheet was changed after the workbook was read, and only the variables' cells are "
    "written, so the copy may compute other values."
)


class WorkbookExports(QObject):
    """`shown` gives the design on the screen, which is one of the selected result's problem."""

    def __init__(
        self,
        session: Session,
        run: Task,
        shortlist: Shortlist,
        shown: Callable[[], Design],
        parent: QWidget,
    ) -> None:
        super().__init__(parent)
        self._session, self._run, self._shortlist = session, run, shortlist
        self._shown, self._parent = shown, parent
        self.copy = action(self, "Write &Back into a Copy of the Workbook…", self._write_back)
        self.live = action(self, "Export as a Workbook with Live &Formulas…", self._export)
        self.all = [self.copy, self.live]
        self.task = Task(self, writes=True)
        self.task.finished.connect(session.announced.emit)
        self.task.failed.connect(session.failed)
        for signal in (session.problem_changed, session.result_changed, session.workbook_opened):
            signal.connect(self._enable)
        run.running_changed.connect(self._enable)
        self.task.running_changed.connect(self._enable)
        self._enable()

    def _enable(self) -> None:
        session = self._session
        problem = session.result.problem if session.result else session.problem
        formulas = problem is None or problem.capabilities.formulas
        self.live.setVisible(formulas)
        self.copy.setVisible(formulas and session.lineage in session.workbooks)
        settled = session.result is not None and not (self._run.running or self.task.running)
        for each in self.all:
            each.setEnabled(settled and each.isVisible())

    def _write_back(self) -> None:
        from core.kinds.fingerprint import fingerprint
        from core.scripting.write_back import write_back

        session, design = self._session, self._shown()
        result, (book, imported) = session.result, session.workbooks[session.lineage]
        assert result is not None
        # Other ranges or sizes for the variables change nothing that the workbook computes.
        same_ranges = replace(result.problem, variables=imported.problem.variables)
        edited = fingerprint(same_ranges) != fingerprint(imported.problem)
        notes = [*[_EDITED] * edited, *remarks_on(result)]
        suffix = book.suffix.lower()[1:]

        def write(path: Path) -> Sequence[str]:
            write_back(imported, path, design)
            return notes

        self._save("Save a copy of the workbook", f"{book.stem} solved", suffix, write)

    def _export(self) -> None:
        session, design, found = self._session, self._shown(), self._shortlist.found
        result = session.result
        assert result is not None
        remarks = remarks_on(result, stale=session.stale)
        listed = [(each, each.note) for each in found.designs] if found else []

        def write(path: Path) -> Sequence[str]:
            from core.present.workbook.writing import write_workbook

            return write_workbook(path, result.problem, design, remarks, listed)

        self._save("Export the workbook", f"{export_name(session)} workbook", "xlsx", write)

    def _save(
        self, title: str, stem: str, suffix: str, write: Callable[[Path], Sequence[str]]
    ) -> None:
        stale, kinds = self._session.stale, {f"Excel workbook (*.{suffix})": suffix}
        if (chosen := files.ask_to_save(self._parent, title, stem, kinds)) is None:
            return
        path = chosen[0]
        if self._session.is_workbook(path):
            cause = "This is the original, which is never changed. Choose another name."
            self._session.failed.emit(InputError(cause, file=str(path)))
        else:
            self.task.start(lambda *_: saved(path, write(path), stale=stale))
