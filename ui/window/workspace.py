"""What the main window needs of a workspace."""

from PySide6.QtCore import Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QWidget

from ui.window.widgets.focus import order_stops, stops


class Workspace(QWidget):
    """Its `commands` get a menu named after it, and its `exports` join the File menu."""

    wanted = Signal()  # asks to be brought to the front

    def __init__(self, title: str, purpose: str) -> None:
        super().__init__()
        self.title, self.purpose = title, purpose
        self.menu_title = f"&{title}"
        self.commands: list[QAction] = []
        self.exports: list[QAction] = []

    def take_focus(self) -> None:
        """Give the keyboard to its first control."""
        if (first := next(stops(self), None)) is not None:
            first.setFocus()

    def focusNextPrevChild(self, forwards: bool) -> bool:
        order_stops(self)
        return super().focusNextPrevChild(forwards)

    def commit_edit(self) -> None:
        """Finish what is being typed. Called before the sheet is run, saved or left."""

    def show_entry(self, entry: str) -> None:
        """Go to an entry of the sheet, such as "formulas.sigma", if this workspace edits it."""

    def save_preferences(self) -> None:
        """Called as the window closes."""
