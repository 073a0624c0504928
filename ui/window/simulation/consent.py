"""Asking before a design file's programs are run."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from PySide6.QtGui import QFontDatabase
from PySide6.QtWidgets import QDialog, QMessageBox, QPlainTextEdit, QPushButton, QWidget

from ui.window.session import Session
from ui.window.tasks import held
from ui.window.widgets.layout import column, row
from ui.window.widgets.text import plain_label

if TYPE_CHECKING:
    from core.problem.problem import Simulation

_RISK = (
    "This sheet runs a program on this computer. It can do whatever you can, so allow it only if "
    "you trust the command and these files."
)
_KEPT = (
    "Your answer is kept on this computer, not in the design file. You are asked again if the "
    "command or the files change. The Simulation tab in Define withdraws it."
)


def text_view(name: str) -> QPlainTextEdit:
    """For a program's own text, in its columns."""
    view = QPlainTextEdit(readOnly=True, tabChangesFocus=True)
    view.setAccessibleName(name)
    view.setLineWrapMode(QPlainTextEdit.LineWrapMode.NoWrap)
    view.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
    return view


class ConsentDialog(QDialog):
    """Enter and Escape both refuse."""

    def __init__(self, parent: QWidget, request: str, runs: str) -> None:
        super().__init__(parent)
        self.setWindowTitle("Run an outside program?")
        self.request = text_view("The command and its files")
        self.request.setLineWrapMode(QPlainTextEdit.LineWrapMode.WidgetWidth)  # none is hidden
        self.request.setPlainText(request)
        self.runs = plain_label(runs, "heading", wrap=True)
        self.allow, self.refuse = QPushButton("Allow and run"), QPushButton("Do not run")
        self.allow.setAutoDefault(False)
        self.refuse.setDefault(True)
        self.allow.clicked.connect(self.accept)
        self.refuse.clicked.connect(self.reject)
        words = plain_label(_RISK, wrap=True), (self.request, 1), self.runs
        buttons = row(None, self.allow, self.refuse)
        self.setLayout(column(*words, plain_label(_KEPT, "muted", wrap=True), buttons, margin=14))
        self.resize(680, 400)
        self.refuse.setFocus()


@held()
def may_run(parent: QWidget, simulations: Sequence["Simulation"], runs: str) -> bool:
    """Asks, unless consent stands. `runs` says how many at most. Raises InputError."""
    from core.blocks.simulations.consent import Request, grant, is_granted

    request = Request(tuple(simulations))
    if is_granted(request):
        return True
    dialog = ConsentDialog(parent, request.text, runs)
    try:
        if dialog.exec() != QDialog.DialogCode.Accepted:
            return False
    finally:
        dialog.deleteLater()
    grant(request)
    return True


def has_own_folder(session: Session, parent: QWidget) -> bool:
    """A sheet that has no file is asked to be saved, since a simulation's files go beside that."""
    if session.document.path is None and wants_saving(parent):
        session.save_wanted.emit()
    return session.document.path is not None


@held()
def wants_saving(parent: QWidget) -> bool:
    buttons = QMessageBox.StandardButton
    words = (
        "Save the sheet first. A simulation's files, and the journal of its runs, are kept beside "
        "the design file."
    )
    answer = QMessageBox.question(parent, "Save the sheet?", words, buttons.Save | buttons.Cancel)
    return answer == buttons.Save
