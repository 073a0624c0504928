"""Connects the settings, the run and the panels that show it."""

from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QProgressBar

from core.base.errors import InputError
from core.problem.design import Design
from core.problem.problem import Problem
from core.search.result import Result, Snapshot
from ui.window.drawing.view import has_drawing
from ui.window.drilling.exports import PathExports
from ui.window.engine import solve
from ui.window.findings.analysis_runner import AnalysisRunner
from ui.window.findings.report_export import ReportExport
from ui.window.session import Session
from ui.window.solve.cad_exports import CadExports
from ui.window.solve.exports import Exports
from ui.window.solve.picture_slot import PictureSlot
from ui.window.solve.progress_panel import ProgressPanel
from ui.window.solve.result_panel import ResultPanel
from ui.window.solve.settings_panel import SettingsPanel
from ui.window.solve.shortlist import Shortlist
from ui.window.solve.workbook_exports import WorkbookExports
from ui.window.tasks import Task, Work
from ui.window.widgets.actions import action, button_for
from ui.window.widgets.layout import column, row, split
from ui.window.widgets.notice import Notice
from ui.window.workspace import Workspace

if TYPE_CHECKING:
    from ui.window.simulation.searching import Searching

_BAR_STEPS = 1000


class SolveWorkspace(Workspace):
    def __init__(self, session: Session) -> None:
        super().__init__("Solve", "Find the best design, and what holds it back")
        self._session = session
        self._solving: Problem | None = None
        self._lineage = session.lineage
        self._doubted = False
        self._before_list: list[int] = []
        self._on_view: Design | None = None
        session.document.answer = self._answer
        self.mistakes = Notice()
        session.problem_changed.connect(self._show_problem)
        session.opened.connect(self._name_owner)
        self.task = Task(self)
        self.programs: Searching | None = None
        self.settings = SettingsPanel()
        self.progress = ProgressPanel(session)
        self.analyses = AnalysisRunner(session, self.task, self)
        self.shortlist = Shortlist(session, self.analyses, self.task)
        self.csv = Exports(session, self.shortlist, self)
        self.results = ResultPanel(session, self.analyses, self.shortlist, self.csv)
        self.report = ReportExport(
            session, self.analyses, lambda: self.results.rank, self, self._shows_rounding
        )
        self.slot = PictureSlot(session)
        self.paths = PathExports(session, self)
        self.csv.menu.insertActions(self.csv.designs, self.paths.all)
        self.csv.menu.addAction(self.report.action)
        self.cad = CadExports(session, self.task, self._design_on_screen, self)
        self.workbooks = WorkbookExports(
            session, self.task, self.shortlist, self._design_on_screen, self
        )
        self.csv.menu.addActions([*self.cad.all, *self.workbooks.all])

        self.run_action = action(self, "&Run", self._run, "Ctrl+R", "F5", "Ctrl+Return")
        self.stop_action = action(self, "&Stop", self.task.stop, "Esc", "Ctrl+.")
        reset = action(self, "Reset Se&ttings", self.settings.reset)
        self.commands = [self.run_action, self.stop_action, *self.results.proof.commands]
        self.commands += [self.progress.fit_action, reset]
        self.exports = [*self.csv.menu.actions(), self.progress.save_action, self.slot.save_action]
        self.run_button = button_for(self.run_action, "Run", "primary")
        self.stop_button = button_for(self.stop_action, "Stop")
        self.bar = QProgressBar(textVisible=False)
        self.bar.setAccessibleName("Progress")

        buttons = row((self.run_button, 2), (self.stop_button, 1))
        plots = split(Qt.Orientation.Horizontal, (self.progress, 2), (self.slot, 3))
        self._views = split(Qt.Orientation.Vertical, (plots, 12), (self.results, 13))
        self._side = column(buttons, self.bar, (self.settings, 1))
        body = row(self._side, (self._views, 1), spacing=10)
        self.setLayout(column(self.mistakes, self.paths.notice, (body, 1), spacing=10))

        self.results.shown.connect(self.slot.show_design)
        self.results.shown.connect(self._note_design)
        self.results.shown.connect(self._make_room_for_doubts)
        self.results.tabs.currentChanged.connect(self._make_room_for_list)
        self.analyses.improved.connect(self.progress.runs.add_improved)
        self.progress.runs.dropped.connect(self.analyses.forget)
        self.progress.runs.restated.connect(self.analyses.carry_over)
        self.slot.filled.connect(self._make_room)
        self.progress.fit_action.triggered.connect(self.slot.fit)
        self.task.progressed.connect(self._follow)
        self.task.finished.connect(self._finish)
        self.task.failed.connect(self._fail)
        self.task.running_changed.connect(self._enable)
        session.loading.running_changed.connect(self._enable)
        self._enable()

    def save_preferences(self) -> None:
        self.settings.save()
        self.analyses.close()
        self.shortlist.close()

    def _show_problem(self) -> None:
        assert self._session.problem is not None
        self._name_owner()
        self.settings.set_problem(self._session.problem)
        if not self._is_wanted():
            self.task.stop()
            self.results.show_live(None)
        self._show_mistakes()
        self._enable()

    def _note_design(self, _: Problem, design: Design | None) -> None:
        if not self.task.running or design is None:
            self._on_view = design

    def _shows_rounding(self) -> bool:
        return self.results.tabs.currentWidget() is self.results.rounding

    def _design_on_screen(self) -> Design:
        assert self._session.result is not None
        findings = self.analyses.of(self._session.result)
        rounded = findings.rounded.design if self._shows_rounding() and findings.rounded else None
        return rounded or self._on_view or self._session.result.design

    def _answer(self) -> object:
        """What Save keeps. With None, the file's own answer stays."""
        from core.designfile.kept import answer_of

        result = self._session.result
        if result is None or result.unbounded or not result.problem.capabilities.formulas:
            return None
        design = self._design_on_screen()
        if result.kept == "stale" or not design.feasible:
            return None
        return answer_of(result.problem, design)

    def _name_owner(self) -> None:
        self.settings.set_owner(self._session.source, self._session.lineage)

    def _make_room(self, pictured: bool) -> None:
        problem = self._session.problem
        part = has_drawing(problem) or bool(problem and problem.structure)
        self.progress.make_room(self._side if pictured else None)
        self._views.setSizes([1300, 1200] if part else [3000, 2000] if pictured else [1200, 1300])

    def _make_room_for_doubts(self) -> None:
        """Once, so that a divider which is dragged stays put."""
        if (doubted := bool(self.results.doubts.doubts)) and not self._doubted:
            self._views.setSizes([1000, 2000])
        self._doubted = doubted

    def _make_room_for_list(self) -> None:
        """The plots get their room back with the next page."""
        if self.results.tabs.currentWidget() in (self.results.alternatives, self.results.why):
            above, below = self._before_list = self._before_list or self._views.sizes()
            if below < 2 * above:
                self._views.setSizes([1000, 2000])
        elif self._before_list:
            self._views.setSizes(self._before_list)
            self._before_list = []

    def _is_wanted(self) -> bool:
        """Whether the latest run is of the problem on view."""
        same = self._lineage is self._session.lineage
        return same and self._solving is not None and self._session.is_current(self._solving)

    def _show_mistakes(self) -> None:
        mistakes = self._session.mistakes
        if not mistakes:
            self.mistakes.hide()
            return
        entry, error = next(iter(mistakes.items()))
        count = "a mistake" if len(mistakes) == 1 else f"{len(mistakes)} mistakes"
        place = f"{entry.partition('.')[2] or entry}: " if entry else ""
        text = f"Nothing can be run while the sheet has {count}. {place}{error.cause}"
        self.mistakes.offer(text[:400], {"Show in Define": self._lead_to_mistake})

    def _lead_to_mistake(self) -> None:
        self._session.entry_wanted.emit(next(iter(self._session.mistakes), ""))

    def _enable(self) -> None:
        running = self.task.running
        ready = self._session.problem is not None and not self._session.loading.running
        # A button that is disabled drops the focus, so hand it to its partner.
        held = self.run_button.hasFocus() or self.stop_button.hasFocus()
        self.run_action.setEnabled(ready and not running)
        # The key stays live, since the cell being typed may mend the mistake.
        self.run_button.setEnabled(ready and not running and not self._session.mistakes)
        self.stop_action.setEnabled(running)
        if held:
            (self.stop_button if running else self.run_button).setFocus()
        self.bar.setRange(0, 0 if running else _BAR_STEPS)
        if self.bar.value() >= 0:  # a reset paints the whole window there and then
            self.bar.reset()

    def _run(self) -> None:
        self._session.finish_typing.emit()
        if self._session.mistakes:
            self._session.announced.emit(self.mistakes.message.text())
            self._lead_to_mistake()
            return
        problem = self._session.problem
        assert problem is not None
        try:
            settings = self.settings.settings()
            work: Work = partial(solve, problem, settings)
            if problem.runs_programs:
                if not (allowed := self._searching().prepare(settings, self.settings.where())):
                    return
                problem, work = allowed
        except InputError as error:
            self._session.failed.emit(error)
            return
        self.settings.save()
        self._solving, self._lineage = problem, self._session.lineage
        self.wanted.emit()
        self.progress.plot.fit()
        self.task.start(work)

    def _searching(self) -> "Searching":
        from ui.window.simulation.searching import Searching

        self.programs = self.programs or Searching(self._session, self.task, self.results.tabs)
        return self.programs

    def _follow(self, snapshot: Snapshot) -> None:
        if not self._is_wanted():
            return
        if snapshot.progress is not None:
            self.bar.setRange(0, _BAR_STEPS)
            self.bar.setValue(round(snapshot.progress * _BAR_STEPS))
        self._show_live(snapshot)

    def _finish(self, result: Result) -> None:
        self.progress.runs.add(result, self._lineage)
        self._show_live(None)
        if result is self._session.result and not result.feasible:
            self.results.lead_to_conflict()

    def _fail(self, error: BaseException) -> None:
        self._show_live(None)
        self._session.failed.emit(error)

    def _show_live(self, snapshot: Snapshot | None) -> None:
        self.progress.show_live(snapshot)
        self.results.show_live(snapshot)
