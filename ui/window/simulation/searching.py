"""What Solve adds for a problem that runs programs: consent, and the page of runs."""

from functools import partial

from PySide6.QtWidgets import QTabWidget

from core.problem.problem import Problem
from core.search.settings import Settings, default_runs
from ui.window.session import Session
from ui.window.simulation.consent import has_own_folder, may_run
from ui.window.simulation.running import Where, search
from ui.window.simulation.runs_page import RunsPage
from ui.window.tasks import Task, Work


class Searching:
    """Made with the first such search, so that no other problem shows or loads any of it."""

    def __init__(self, session: Session, task: Task, tabs: QTabWidget) -> None:
        self._session, self._task, self._tabs = session, task, tabs
        self._lineage: object = None
        self.page = RunsPage()
        tabs.addTab(self.page, "Program runs")
        self._offer_page()
        session.problem_changed.connect(self._offer_page)
        session.consent_withdrawn.connect(self._stop)
        task.running_changed.connect(self._end)
        task.finished.connect(self._show_answer)

    def prepare(self, settings: Settings, where: Where) -> tuple[Problem, Work] | None:
        """None, unless the sheet is saved and the user consents. Raises InputError."""
        if not has_own_folder(self._session, self._tabs):
            return None
        self._session.document.note_runs()  # so that the result is of the files that will run
        problem = self._session.problem
        assert problem is not None
        most = settings.simulations or default_runs(problem)
        runs = f"At most {most:,} run{'s' * (most > 1)}, {where.workers} at a time"
        runs += f", on the cluster at {where.scheduler}." if where.scheduler else "."
        if not may_run(self._tabs, problem.simulations, runs):
            return None
        self._lineage, self._session.running_programs = self._session.lineage, True
        self._offer_page()
        self._tabs.setCurrentWidget(self.page)
        return problem, partial(search, problem, settings, where, self.page.begin(problem))

    def _offer_page(self) -> None:
        problem = self._session.problem
        wanted = self._lineage is self._session.lineage and bool(problem and problem.runs_programs)
        if not wanted and self._tabs.currentWidget() is self.page:
            self._tabs.setCurrentIndex(0)
        self._tabs.setTabVisible(self._tabs.indexOf(self.page), wanted)

    def _stop(self) -> None:
        if self._session.running_programs:
            self._task.stop()

    def _end(self, running: bool) -> None:
        if self._session.running_programs and not running:
            self._session.running_programs = False
            self.page.end()

    def _show_answer(self) -> None:
        """A log that is being read stays."""
        self._session.document.note_runs()
        if self._tabs.currentWidget() is self.page and not self.page.table.selectedIndexes():
            self._tabs.setCurrentIndex(0)
