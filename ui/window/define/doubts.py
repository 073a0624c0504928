"""Beneath the sheet and the tables: one entry's open doubts, and the buttons that answer them."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QFrame, QLayout, QPushButton, QWidget

from core.base.doubts import Doubt, Mend
from core.designfile.sheet import answers
from core.designfile.sheet.sheet import Sheet
from ui.window.define.commands import Commands
from ui.window.session import Session
from ui.window.widgets.layout import column, row, scrolled
from ui.window.widgets.text import plain_label, set_tone, tooltip

_MOST_LINES = 11  # of text; more scroll, so that the sheet stays on view
_MEND_WIDTH = 44  # in digits
_KEPT = "Keep our reading. The file remembers the answer until this changes."


class DoubtCard(QFrame):
    """It shows the entry under the cursor if that has a doubt, and otherwise stays where it was."""

    answered = Signal()

    def __init__(self, session: Session, commands: Commands, commit: Callable[[], None]) -> None:
        super().__init__()
        self._session, self._document, self._commands = session, session.document, commands
        self._commit = commit
        self._cursor = self._entry = ""
        self._wanted = True
        self.shown: tuple[Doubt, ...] = ()
        self.buttons: list[QPushButton] = []
        self.setProperty("role", "notice")
        self.heading = plain_label("", "heading", wrap=True)
        self.next_button = QPushButton("Next doubt")  # the menu is off beside the tables
        self.again_button = QPushButton("Ask again")
        for button in (self.next_button, self.again_button):
            button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self._area = scrolled(column())
        box = column(row((self.heading, 1), self.again_button, self.next_button), self._area)
        box.setContentsMargins(14, 6, 10, 8)
        box.setSpacing(4)
        self.setLayout(box)
        self.hide()

        self.next_button.clicked.connect(self._next)
        self.again_button.clicked.connect(self._ask_again)
        commands.next_doubt.triggered.connect(self._next)
        commands.as_written.triggered.connect(self._keep_first)
        commands.ask_again.triggered.connect(self._ask_again)
        commands.mend_doubt.triggered.connect(self._mend_first)
        self._document.changed.connect(self._refresh)

    @property
    def _open(self) -> tuple[Doubt, ...]:
        return self._document.sheet.doubts

    def follow(self, entry: str, *, wanted: bool = True) -> None:
        """The cursor is now on this entry, such as "formulas.sigma"."""
        self._cursor, self._wanted = entry, wanted
        self._refresh()

    def _refresh(self) -> None:
        doubts, commands = self._open, self._commands
        entries = list(dict.fromkeys(doubt.entry for doubt in doubts))
        answered = answers.answers(self._document.sheet, self._cursor)
        # A row says so itself, but a table has no other place to.
        of_table = bool(answered) and self._cursor.startswith("tables.")
        choices = (self._cursor, self._entry, *entries)
        self._entry = self._cursor if of_table else next((e for e in choices if e in entries), "")
        own = tuple(doubt for doubt in doubts if doubt.entry == self._entry)
        name = self._entry.partition(".")[2]
        words = f"{'A doubt' if len(own) == 1 else f'{len(own)} doubts'} about {name}"
        if len(doubts) > len(own):
            words += f", of {len(doubts)} that are open"
        self.heading.setText(words if own else f"{name} was answered “as written”.")
        set_tone(self.heading, "warning" if own else "")
        self.next_button.setVisible(len(doubts) > len(own))
        self.again_button.setVisible(of_table)
        commands.next_doubt.setEnabled(bool(doubts))
        commands.as_written.setEnabled(bool(own) and answers.can_be_kept(own[0]))
        commands.mend_doubt.setEnabled(bool(self._mends(own)))
        commands.ask_again.setEnabled(bool(answered))
        if own != self.shown:
            self.shown = own
            self._fill()
        self._area.setVisible(bool(own))
        self.setVisible(self._wanted and bool(self._entry))
        self._fit()

    def _mends(self, doubts: tuple[Doubt, ...]) -> list[tuple[Doubt, Mend]]:
        return [(d, mend) for d in doubts if not d.entry.startswith("tables.") for mend in d.mends]

    def _fill(self) -> None:
        """Doubts may share an answer or a mend, whose button then follows the last of them."""
        self.buttons = []
        parts: list[QWidget | QLayout] = []
        last = {doubt.subject: doubt for doubt in self.shown}
        last_to_offer = {mend: doubt for doubt, mend in self._mends(self.shown)}
        for doubt in self.shown:
            parts.append(plain_label(doubt.message, wrap=True))
            for mend in (mend for mend in doubt.mends if last_to_offer.get(mend) is doubt):
                button = self._button(mend.label, mend.text, partial(self._mend, doubt, mend))
                parts.append(row(button, (plain_label(mend.text, "muted", wrap=True), 1)))
            if last[doubt.subject] is doubt and answers.can_be_kept(doubt):
                button = self._button("As written", _KEPT, partial(self._keep, doubt))
                line = parts[-1]
                if isinstance(line, QLayout):
                    line.addWidget(button)
                else:
                    parts[-1] = row((line, 1), button)
        content = QWidget()
        content.setLayout(column(*parts, spacing=4))
        if old := self._area.takeWidget():
            old.deleteLater()  # later, since one of its buttons may be at work
        self._area.setWidget(content)

    def _button(self, label: str, tip: str, work: Callable[[], None]) -> QPushButton:
        metrics = self.fontMetrics()
        room = _MEND_WIDTH * metrics.horizontalAdvance("0")
        fitted = metrics.elidedText(label, Qt.TextElideMode.ElideRight, room)
        button = QPushButton(fitted.replace("&", "&&"))
        button.setToolTip(tooltip(label, tip))
        button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        button.clicked.connect(lambda: work())
        self.buttons.append(button)
        return button

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit()

    def _fit(self) -> None:
        content = self._area.widget()
        assert content is not None
        content.ensurePolished()
        needed = content.heightForWidth(self._area.width())
        self._area.setFixedHeight(min(max(needed, 0), _MOST_LINES * self.fontMetrics().height()))

    def _answer(self, doubt: Doubt, words: str, edit: Callable[[Sheet], Sheet]) -> None:
        """A cell being typed is entered first, which may settle the doubt or change its mends."""
        self._commit()
        if doubt in self._open:
            self._document.apply(edit(self._document.sheet), words)
            self.answered.emit()

    def _mend(self, doubt: Doubt, mend: Mend) -> None:
        words = f"mend {doubt.entry.partition('.')[2]}"
        self._answer(doubt, words, lambda sheet: answers.mended(sheet, doubt, mend))

    def _keep(self, doubt: Doubt) -> None:
        words = f"keep {doubt.entry.partition('.')[2]} as written"
        self._answer(doubt, words, lambda sheet: answers.kept_as_written(sheet, doubt))

    def _mend_first(self) -> None:
        if mends := self._mends(self.shown):
            self._mend(*mends[0])

    def _keep_first(self) -> None:
        if self.shown and answers.can_be_kept(self.shown[0]):
            self._keep(self.shown[0])

    def _ask_again(self) -> None:
        self._commit()
        sheet, entry = self._document.sheet, self._cursor
        if answers.answers(sheet, entry):
            words = f"ask again about {entry.partition('.')[2]}"
            self._document.apply(answers.asked_again(sheet, entry), words)

    def _next(self) -> None:
        self._commit()
        entries = list(dict.fromkeys(doubt.entry for doubt in self._open))
        if entries:
            place = entries.index(self._entry) + 1 if self._entry in entries else 0
            self._session.entry_wanted.emit(entries[place % len(entries)])
