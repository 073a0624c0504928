"""Writing the selected path as G-code, Excellon or CSV."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QWidget

from core.kinds.drilling.kind import job_in
from ui.window.saving import export_name
from ui.window.session import Session
from ui.window.tasks import Task
from ui.window.widgets import files
from ui.window.widgets.actions import action
from ui.window.widgets.notice import Notice

if TYPE_CHECKING:
    from core.search.result import Result
    from ui.window.drilling.cutting_dialog import CuttingDialog

_GCODE = {f"G-code (*.{suffix})": suffix for suffix in ("nc", "gcode", "ngc", "tap")}
_EXCELLON = {f"Excellon (*.{suffix})": suffix for suffix in ("drl", "xln")}
_STALE = "It is of the job as it was when run, which has changed since."


class PathExports(QObject):
    """`notice` says what a written file leaves out."""

    def __init__(self, session: Session, parent: QWidget) -> None:
        super().__init__(parent)
        self._session, self._parent = session, parent
        self.gcode = action(self, "Export &G-code…", self._ask_how_to_cut, "Ctrl+G")
        self.excellon = action(self, "Export E&xcellon…", self._excellon)
        self.csv = action(self, "&Export Visiting Order as CSV…", self._csv, "Ctrl+E")
        self.all = [self.gcode, self.excellon, self.csv]
        self.notice = Notice()
        self.dialog: CuttingDialog | None = None
        session.problem_changed.connect(self._enable)
        session.result_changed.connect(self._enable)
        self._enable()

    def _enable(self) -> None:
        result = self._session.result
        self.notice.hide()
        drilling = job_in(result.problem if result else self._session.problem) is not None
        for command in self.all:
            command.setVisible(drilling)
            command.setEnabled(drilling and result is not None)

    def _chosen(self) -> tuple["Result", str, bool]:
        """Taken before any dialog opens, since a run may end behind it."""
        assert self._session.result is not None
        return self._session.result, export_name(self._session), self._session.stale

    def _ask_how_to_cut(self) -> None:
        from ui.window.drilling.cutting_dialog import CuttingDialog

        self.dialog = dialog = CuttingDialog(self._parent)
        dialog.accepted.connect(partial(self._gcode, *self._chosen()))
        dialog.rejected.connect(dialog.deleteLater)
        dialog.open()

    def _gcode(self, result: "Result", name: str, stale: bool) -> None:
        from core.kinds.drilling.writers import write_gcode

        dialog, job = self.dialog, job_in(result.problem)
        assert dialog is not None and job is not None
        write = partial(write_gcode, cutting=dialog.cutting, travel=job.travel, title=name)
        if chosen := files.ask_to_save(self._parent, "Export G-code", name, _GCODE):
            self._write(write, chosen[0], result, stale)
        dialog.deleteLater()

    def _excellon(self) -> None:
        from core.kinds.drilling.writers import write_excellon

        result, name, stale = self._chosen()
        # Not the bare name, which may be that of the file that the holes came from.
        if chosen := files.ask_to_save(self._parent, "Export Excellon", f"{name} path", _EXCELLON):
            self._write(write_excellon, chosen[0], result, stale)

    def _csv(self) -> None:
        from core.kinds.drilling.writers import write_holes_csv

        result, name, stale = self._chosen()
        if chosen := files.ask_to_save_csv(self._parent, "Export the order", f"{name} path"):
            self._write(partial(write_holes_csv, decimal_comma=chosen[1]), chosen[0], result, stale)

    def _write(
        self, write: Callable[..., tuple[str, ...]], path: Path, result: "Result", stale: bool
    ) -> None:
        from core.kinds.drilling.job import path_of

        job = job_in(result.problem)
        task = Task(self, writes=True)  # its own, so that no failure goes unheard
        assert job is not None
        task.finished.connect(partial(self._written, path, stale))
        task.failed.connect(self._session.failed)
        task.finished.connect(task.deleteLater)
        task.failed.connect(task.deleteLater)
        self._session.announced.emit(f"Writing {path.name}…")
        task.start(lambda *_: write(path, job.holes, path_of(job, result.design).order))

    def _written(self, path: Path, stale: bool, notes: tuple[str, ...]) -> None:
        self._session.announced.emit(f"Saved {path}")
        if remarks := " ".join([*notes, *[_STALE] * stale]):
            self.notice.offer(f"Saved {path.name}. {remarks}", {"Dismiss": self.notice.hide})
        else:
            self.notice.hide()
