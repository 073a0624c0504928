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
    from ui.window.explore.frame import Frame


class ExploreWorkspace(Workspace):
    running_changed = Signal(bool)

    def __init__(self, session: Session) -> None:
        super().__init__("Explore", "Design space, sweeps, trade-offs and tolerances")
        self.menu_title = "E&xplore"  # Edit has the E
        self.session = session
        self._layout = column()
        self.setLayout(self._layout)
        self.run_action = action(self, "&Run This View", lambda: self.frame.run(), "F6")
        self.stop_action = action(self, "&Stop Exploring", lambda: self.frame.stop(), "Shift+F6")
        self.fit_action = action(self, "&Fit Plot", lambda: self.frame.fit())
        self.csv_action = action(self, "Export as &CSV…", lambda: self.frame.export_csv())
        self.picture_action = action(self, "Save &Picture…", lambda: self.frame.save_picture())
        self.commands = [self.run_action, self.stop_action, self.fit_action]
        self.commands += [self.csv_action, self.picture_action]
        for command in self.commands:
            command.setEnabled(False)

    @cached_property
    def frame(self) -> "Frame":
        from ui.window.explore.frame import Frame

        frame = Frame(self)
        self._layout.addWidget(frame)
        return frame

    def showEvent(self, event: QShowEvent) -> None:
        self.frame.show()
        self._layout.activate()
        super().showEvent(event)
