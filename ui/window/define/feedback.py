"""Beneath the sheet: the current row as it was understood, its mistake, and what would mend it."""

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from core.designfile.sections import groups
from core.designfile.sheet.findings import Finding
from ui.window.define.commands import Commands
from ui.window.define.mends import Mend
from ui.window.define.pictures import Pictures
from ui.window.widgets.actions import button_for
from ui.window.widgets.layout import Card, row
from ui.window.widgets.text import plain_label, set_tone, tooltip

_HINTS = {
    "about": "Type to replace a cell, or press F2 to change it. Tab moves along, Enter down.",
    "notes": "This is printed in the report. F2 changes it, Alt+Up and Alt+Down move it.",
}


class _Formula(QWidget):
    def __init__(self, pictures: Pictures) -> None:
        super().__init__()
        self._pictures = pictures
        self.formula: tuple[str, str] | None = None
        pictures.arrived.connect(self.update)

    def paintEvent(self, event: QPaintEvent) -> None:
        if self.formula:
            with QPainter(self) as painter:
                self._pictures.paint(painter, QRectF(self.rect()), *self.formula, zoom=1.25)


class Feedback(Card):
    """Its height never changes, so the sheet stays still under the typing."""

    def __init__(self, pictures: Pictures, commands: Commands) -> None:
        super().__init__()
        self._picture = _Formula(pictures)
        self.message = plain_label(wrap=True)
        self.as_variable = button_for(commands.as_variable, "")
        self.as_parameter = button_for(commands.as_parameter, "")
        self.as_unknown = button_for(commands.as_unknown, "")
        self.mend = button_for(commands.mend, "")
        self.ask_again = button_for(commands.ask_again, "Ask again")
        self.plot = button_for(commands.plot, "Plot")
        buttons = (
            self.plot,
            self.ask_again,
            self.mend,
            self.as_unknown,
            self.as_variable,
            self.as_parameter,
        )
        for button in buttons:
            button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._box = box = row((self._picture, 1), (self.message, 1), *buttons)
        box.setContentsMargins(12, 4, 12, 4)
        self.setLayout(box)
        self.setFixedHeight(3 * self.fontMetrics().height() + 16)

    def show_row(
        self, group: str, formula: tuple[str, str] | None, finding: Finding, mend: Mend | None
    ) -> None:
        error = finding.error
        unknown = error.unknown if error and not mend else ""
        self._picture.formula = formula
        self._picture.setVisible(formula is not None)
        self._picture.update()
        self._box.setStretch(0, 1 if error or finding.notes else 3)  # a bare value needs little
        figures = (finding.value, finding.standing, finding.remark)
        value = ", ".join(filter(None, figures)) if formula else ""
        value += ", answered “as written”" * finding.as_written
        words = error.cause if error else "\n".join(filter(None, (value, *finding.notes)))
        self.message.setText(words or _HINTS.get(group) or groups()[group].hint)
        side = Qt.AlignmentFlag.AlignRight if formula and not error else Qt.AlignmentFlag.AlignLeft
        self.message.setAlignment(side | Qt.AlignmentFlag.AlignVCenter)
        self.message.setToolTip(tooltip(words))
        set_tone(
            self.message, "bad" if error else "warning" if finding.notes or finding.doubts else ""
        )
        self.message.setEnabled(bool(words))
        self.ask_again.setVisible(finding.as_written and not error)
        self.mend.setText(mend.words if mend else "")
        self.mend.setVisible(mend is not None)
        for button, kind in ((self.as_variable, "variable"), (self.as_parameter, "parameter")):
            button.setText(f"Make {unknown[:16]} a {kind}")
            button.setVisible(bool(unknown))
        self.as_unknown.setText(f"Solve for {unknown[:16]}")
        self.as_unknown.setVisible(bool(unknown) and group == "equations")
