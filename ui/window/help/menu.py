"""The Help menu. The manual's window is made when it is first wanted."""

import platform
from functools import cached_property
from typing import TYPE_CHECKING

from PySide6.QtCore import qVersion
from PySide6.QtWidgets import QApplication, QDialog, QMainWindow, QMenu, QMessageBox, QWidget

from core.base.version import __version__
from ui.window.help.topics import TOPICS, topic_of
from ui.window.widgets.actions import action

if TYPE_CHECKING:
    from ui.window.help.manual import Manual


class HelpMenu(QMenu):
    def __init__(self, window: QMainWindow) -> None:
        super().__init__("&Help", window)
        self._window = window
        self.start_action = action(self, "&First Steps", lambda: self.manual.open_page(""))
        self.topic_action = action(self, "&Manual", self._open_topic, "F1")
        self.keys_action = action(self, "&Keys", lambda: self.manual.open_page("keys"))
        self.about_action = action(self, "&About Trunnion", self._about)
        self.addActions([self.start_action, self.topic_action, self.keys_action])
        self.addSeparator()
        self.addAction(self.about_action)
        app = QApplication.instance()
        assert isinstance(app, QApplication)
        app.focusChanged.connect(self._offer_in_dialog)

    @cached_property
    def manual(self) -> "Manual":
        from ui.window.help.manual import Manual

        return Manual(self._window.menuBar(), self._window)

    def _offer_in_dialog(self, _: QWidget | None, focus: QWidget | None) -> None:
        """A menu's keys do not reach into a dialog."""
        dialog = focus and focus.window()
        if dialog and type(dialog).__name__ in TOPICS and self.topic_action not in dialog.actions():
            dialog.addAction(self.topic_action)

    def _open_topic(self) -> None:
        from ui.window.help.manual import Manual

        dialog = QApplication.activeModalWidget() or QApplication.activeWindow()
        if not isinstance(dialog, QDialog) or isinstance(dialog, Manual):
            self.manual.open_page(topic_of(self._window))
            return
        # A modal dialog blocks every window but its own children.
        if (manual := dialog.findChild(Manual)) is None:
            manual = Manual(self._window.menuBar(), dialog)
            dialog.finished.connect(manual.hide)
        manual.open_page(topic_of(dialog))

    def _about(self) -> None:
        QMessageBox.about(
            self._window,
            "About Trunnion",
            f"<h3>Trunnion {__version__}</h3>"
            "<p>Finds the best design that can be made, and holds every limit.</p>"
            f"<p>Python {platform.python_version()}, Qt {qVersion()}</p>",
        )
