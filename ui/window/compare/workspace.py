"""The workspace's commands. Its panels are built when first wanted, to keep the start quick."""

from functools import cached_property
from typing import TYPE_CHECKING

from PySide6.QtCore import Signal
from PySide6.QtGui import QShowEvent

from ui.window.session import Session
from ui.window.widgets.actions import action
from ui.window.widgets.layout import column
from ui.window.workspace import Workspace

if TYPE_CHECKING:
    from ui.window.compare.results_panel import ResultsPanel
    from ui.window.compare.study_runner import StudyRunner


class CompareWorkspace(Workspace):
    running_changed = Signal(bool)

    def __init__(self, session: Session) -> None:
        super().__init__("Compare", "Algorithms against each other, over many seeds")
        self.session = session
        self._layout = column()
        self.setLayout(self._layout)
        self.run_action = action(self, "&Run Study", lambda: self.runner.run(), "Shift+F5")
        self.stop_action = action(self, "&Stop Study", lambda: self.runner.stop(), "Shift+Esc")
        self.open_action = action(self, "&Open Study…", lambda: self.runner.ask_to_open())
        self.save_action = action(self, "Save Study &As…", lambda: self.runner.save_as())
        self.fit_action = action(self, "&Fit Plots", lambda: self.runner.results.fit())
        self.commands = [self.run_action, self.stop_action, self.open_action, self.save_action]
        self.commands.append(self.fit_action)
        for command in (self.stop_action, self.save_action):
            command.setEnabled(False)

    @cached_property
    def results(self) -> "ResultsPanel":
        from ui.window.compare.results_panel import ResultsPanel

        results = ResultsPanel()
        results.setParent(self)  # until the runner takes it
        return results

    @cached_property
    def runner(self) -> "StudyRunner":
        from ui.window.compare.study_runner import StudyRunner

        runner = StudyRunner(self)
        self._layout.addWidget(runner)
        return runner

    def save_preferences(self) -> None:
        if "runner" in vars(self):
            self.runner.results.rest()  # nothing may start more work

    def showEvent(self, event: QShowEvent) -> None:
        self.runner.show()
        self._layout.activate()
        super().showEvent(event)
