"""The Define menu. It exists before the sheet does, so it imports nothing of the core."""

from PySide6.QtCore import QObject, Qt
from PySide6.QtGui import QAction, QActionGroup, QKeySequence


class CommandList(QObject):
    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.all: list[QAction] = []
        self._group = QActionGroup(self)
        self._group.setExclusive(False)

    def set_on_view(self, on_view: bool) -> None:
        """A menu must not change rows that cannot be seen."""
        self._group.setEnabled(on_view)

    def set_visible(self, visible: bool) -> None:
        for command in self.all:
            command.setVisible(visible)

    def _add(self, text: str, *keys: str) -> QAction:
        command = QAction(text, self, enabled=False)
        command.setShortcuts([QKeySequence(key) for key in keys])
        # Other tables have their own Copy.
        command.setShortcutContext(Qt.ShortcutContext.WidgetWithChildrenShortcut)
        self._group.addAction(command)
        self.all.append(command)
        return command


class Commands(CommandList):
    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.cut = self._add("Cu&t", "Ctrl+X")
        self.copy = self._add("&Copy", "Ctrl+C")
        self.paste = self._add("&Paste", "Ctrl+V")
        self._add("").setSeparator(True)
        self.insert = self._add("&Insert Row", "Ctrl+I", "Ctrl++")
        self.delete = self._add("&Delete Rows", "Ctrl+-")
        self.up = self._add("Move Row &Up", "Alt+Up")
        self.down = self._add("Move Row Dow&n", "Alt+Down")
        self._add("").setSeparator(True)
        self.note = self._add("Insert Note, Heading or Picture…", "Ctrl+Shift+T")
        self.title_block = self._add("Title &Block…")
        self._add("").setSeparator(True)
        self.open_rows = self._add("Show or Hide the &List's Rows", "Ctrl+Shift+L")
        self.plot = self._add("Plot, or &Hide the Plot", "Ctrl+Shift+G")
        self.equations = self._add("Add Unknowns and &Equations", "Ctrl+Shift+N")
        self.structure = self._add("Truss or Frame…")
        self.simulation = self._add("Add a Simulation")
        self._add("").setSeparator(True)
        self.as_variable = self._add("Make Unknown Name a &Variable", "Ctrl+Shift+V")
        self.as_parameter = self._add("Make Unknown Name a P&arameter", "Ctrl+Shift+P")
        self.as_unknown = self._add("&Solve for Unknown Name", "Ctrl+Shift+X")
        self.mend = self._add("Mend as &Offered", "Ctrl+Shift+M")
        self.next_mistake = self._add("Next &Mistake", "F8")
        self._add("").setSeparator(True)
        self.next_doubt = self._add("Ne&xt Doubt", "Shift+F8")
        self.mend_doubt = self._add("Take the Doubt's &First Mend", "Ctrl+Shift+D")
        self.as_written = self._add("Keep As &Written", "Ctrl+Shift+K")
        self.ask_again = self._add("Ask A&gain")
        self.of_doubts = (self.next_doubt, self.mend_doubt, self.as_written, self.ask_again)
        self._add("").setSeparator(True)
        self.switch_units = self._add("Switch Between SI and US Units", "Ctrl+Shift+U")
        self.take_result = self._add("Take the Values of the Selected &Result")
