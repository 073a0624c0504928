"""Connects the plan, the study and the panels that show it."""

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QMenu, QProgressBar, QPushButton, QWidget

from core.base.errors import InputError
from core.studies.store import SUFFIX
from ui.window.compare import work
from ui.window.compare.exports import ExportButton
from ui.window.compare.plan_panel import PlanPanel
from ui.window.compare.recent import note_study, recent_studies, unfinished_study
from ui.window.preferences import own_folder
from ui.window.tasks import Task
from ui.window.widgets import files
from ui.window.widgets.actions import button_for
from ui.window.widgets.layout import column, row
from ui.window.widgets.notice import Notice
from ui.window.widgets.text import plain_label, set_tone, tooltip

if TYPE_CHECKING:
    from ui.window.compare.workspace import CompareWorkspace

_KIND = f"Studies (*{SUFFIX})"


class StudyRunner(QWidget):
    def __init__(self, workspace: "CompareWorkspace") -> None:
        super().__init__()
        self._workspace, self._session = workspace, workspace.session
        self.stored: work.Stored | None = None
        self._plan: work.Plan | None = None  # the one that the results answer
        self._starting: work.Plan | None = None
        self.task, self.opening, self.saving = Task(self), Task(self), Task(self, writes=True)
        self.plan, self.results = PlanPanel(self._session), workspace.results
        self.export = ExportButton(self._session, self.results)
        self.notice, self.status = Notice(), plain_label(wrap=True)
        self.run_button = button_for(workspace.run_action, "Run", "primary")
        self.stop_button = button_for(workspace.stop_action, "Stop")
        self.open_button = QPushButton("Open…")
        self.open_button.setToolTip("Open a saved study.")
        self._recent = QMenu(self.open_button)
        self.open_button.setMenu(self._recent)
        self.bar = QProgressBar(textVisible=False)
        self.bar.setAccessibleName("Progress")

        side = column(row((self.run_button, 2), (self.stop_button, 1)), self.bar, (self.plan, 1))
        save = button_for(workspace.save_action, "Save as…")
        top = row((self.status, 1), self.open_button, save, self.export)
        body = row(side, (column(top, (self.results, 1)), 1), spacing=10)
        self.setLayout(column(self.notice, (body, 1), spacing=10))

        self._recent.aboutToShow.connect(self._list_recent)
        self.plan.changed.connect(self._show_state)
        self.results.failed.connect(self._session.failed)
        self.task.progressed.connect(self._follow)
        self.task.finished.connect(self._finish)
        self.opening.finished.connect(self._opened)
        self.saving.finished.connect(self._saved)
        for task in (self.task, self.opening, self.saving):
            task.failed.connect(self._session.failed)
            task.running_changed.connect(self._show_state)
            task.running_changed.connect(workspace.running_changed)
        self._show_state()
        if path := unfinished_study():
            self.notice.offer(
                "The last study was not finished. Its runs are kept.",
                {"Reopen": partial(self.open, path), "Not now": self.notice.hide},
            )

    def run(self) -> None:
        self._session.finish_typing.emit()
        self._workspace.wanted.emit()
        try:
            plan, where = self.plan.plan(), self.plan.where()
        except InputError as error:
            self._session.failed.emit(error)
            return
        self.notice.hide()
        self._starting = plan
        self.task.start(partial(work.run, plan, where, self.stored, own_folder() / "studies"))

    def stop(self) -> None:
        self.task.stop()

    def ask_to_open(self) -> None:
        if path := files.ask_to_open(self, "Open a study", f"{_KIND};;All files (*)"):
            self.open(path)

    def open(self, path: Path) -> None:
        self._workspace.wanted.emit()
        self.notice.hide()
        self.opening.start(partial(work.reopen, path.absolute()))

    def save_as(self) -> None:
        assert self.stored is not None
        stem = self.stored.study.names[0]
        if chosen := files.ask_to_save(self, "Save the study", stem, {_KIND: SUFFIX[1:]}):
            self.saving.start(partial(work.copy, self.stored, chosen[0].absolute()))

    def _list_recent(self) -> None:
        self._recent.clear()
        self._recent.addAction(self._workspace.open_action)
        self._recent.addSeparator()
        for path, words in recent_studies().items():
            self._recent.addAction(words.replace("&", "&&"), partial(self.open, path))

    def _follow(self, progress: tuple[work.Stored, int]) -> None:
        stored, count = progress  # the worker goes on adding to its list
        self._show(replace(stored, outcomes=stored.outcomes[:count]), self._starting, live=True)

    def _finish(self, stored: work.Stored) -> None:
        self._show(stored, self._starting)

    def _opened(self, stored: work.Stored) -> None:
        self.plan.show_study(stored.study)
        self._show(stored, self.plan.plan())

    def _saved(self, stored: work.Stored) -> None:
        self._show(stored, self._plan)
        self._session.announced.emit(f"Saved {stored.path}. Further runs are added to it.")

    def _show(self, stored: work.Stored, plan: work.Plan | None, *, live: bool = False) -> None:
        if not live or self.stored is None or stored.study is not self.stored.study:
            note_study(stored)
        self.stored, self._plan = stored, plan
        self.results.show_results(stored.study, stored.outcomes, live=live)
        self.export.offer(stored)
        self._show_state()

    def _show_state(self) -> None:
        stored, running, commands = self.stored, self.task.running, self._workspace
        idle = not (running or self.opening.running or self.saving.running)
        # A button that is disabled drops the focus, so hand it to its partner.
        held = self.run_button.hasFocus() or self.stop_button.hasFocus()
        for control in (commands.run_action, commands.open_action, self.open_button):
            control.setEnabled(idle)
        commands.stop_action.setEnabled(running)
        commands.save_action.setEnabled(idle and stored is not None)
        if held:
            (self.stop_button if running else self.run_button).setFocus()
        stale = stored is not None and idle and not self.plan.is_as(self._plan)
        resumable = stored is not None and idle and not stale and not stored.complete
        self.run_button.setText("Resume" if resumable else "Run")
        counting = running and stored is not None and self._plan is self._starting
        self.bar.setRange(0, 0 if not idle else 1)
        self.bar.reset()
        if counting and stored and stored.outcomes:
            self.bar.setRange(0, stored.study.size)
            self.bar.setValue(len(stored.outcomes))
        set_tone(self.status, "warning" if stale else "")
        if stored is None or (running and not counting):
            self.status.setText("Starting…" if running else "")
            return
        count = f"{len(stored.outcomes):,} of {stored.study.size:,} runs"
        state = "Running" if running else "Finished" if stored.complete else "Stopped"
        rest = (
            "The plan has changed since."
            if stale
            else f"{stored.study.evaluations:,} evaluations each."
        )
        self.status.setText(f"{state}: {count}. {rest}")
        self.status.setToolTip(tooltip(f"Kept in {stored.path}"))
