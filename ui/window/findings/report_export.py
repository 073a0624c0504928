"""Writing the calculation report of the selected result."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QWidget

from core.base.errors import InputError
from core.present.plots import with_plots_of
from core.problem.changes import with_notes_of
from core.problem.problem import Problem
from ui.window.findings.analysis_runner import AnalysisRunner
from ui.window.findings.work import report_on
from ui.window.saving import export_name, saved
from ui.window.session import Session
from ui.window.tasks import Task
from ui.window.widgets import files
from ui.window.widgets.actions import action

REPORT_FILES = {"PDF document (*.pdf)": "pdf", "Web page in one file (*.html)": "html"}


class ReportExport(QObject):
    """`rank` gives the place, among the result's designs, of the one on the screen.

    `rounding` says whether the rounded design is on view in its stead.
    """

    def __init__(
        self,
        session: Session,
        analyses: AnalysisRunner,
        rank: Callable[[], int],
        parent: QWidget,
        rounding: Callable[[], bool] = bool,
    ) -> None:
        super().__init__(parent)
        self._rank, self._rounding = rank, rounding
        self._session, self._analyses, self._parent = session, analyses, parent
        self.action = action(self, "Export Repor&t…", self._export, "Ctrl+P")
        self.task = Task(self, writes=True)
        self._saved: Callable[[Sequence[str]], str] = " ".join
        self.task.finished.connect(lambda notes: session.announced.emit(self._saved(notes)))
        self.task.failed.connect(self._fail)
        self.task.running_changed.connect(self._enable)
        analyses.changed.connect(self._enable)
        self._enable()

    def _enable(self) -> None:
        result = self._session.result
        self.action.setEnabled(result is not None and not self.task.running)

    def _export(self) -> None:
        # Taken before the dialog opens, since a run may end behind it.
        result, stale, name = self._session.result, self._session.stale, export_name(self._session)
        assert result is not None
        if self._has_lost_its_runs(result.problem):
            return
        findings = self._analyses.of(result).showing(self._rank())
        findings.rounded = findings.rounded if self._rounding() else None
        latest = None if stale else self._session.problem
        chosen = files.ask_to_save(
            self._parent, "Export the report", f"{name} report", REPORT_FILES
        )
        if chosen is None:
            return
        path = chosen[0]
        shown = with_notes_of(latest, with_plots_of(latest, result.problem))
        mended = set(result.problem.annotation_faults) - set(shown.annotation_faults)
        warnings = tuple(each for each in findings.result.warnings if each not in mended)
        findings = replace(
            findings, result=replace(findings.result, problem=shown, warnings=warnings)
        )
        unproven = (
            findings.proof is None and findings.provable and result.problem.capabilities.provable
        )
        notes = ["It has no proof, since none had finished."] * unproven
        self._saved = lambda more: saved(path, [*notes, *more], stale=stale)
        self._session.announced.emit(f"Writing {path.name}…")
        self.task.start(partial(report_on, findings, path))

    def _has_lost_its_runs(self, problem: Problem) -> bool:
        """A report lists the files that were run, which it could then no longer do."""
        if not problem.runs_programs:
            return False
        from core.blocks.simulations.sources import changed_on_disk

        if changed := changed_on_disk(problem):
            cause = f"No report: the files of {changed[0]} have changed since this result."
            self._session.failed.emit(InputError(f"{cause} Press Run to solve it again."))
        return bool(changed)

    def _fail(self, error: BaseException) -> None:
        self._session.announced.emit("")
        self._session.failed.emit(error)
