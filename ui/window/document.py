"""The sheet being worked on: its edits, their undoing, and the file that it belongs to."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QAction, QKeySequence

from core.base.errors import InputError
from core.designfile.sheet import disk
from core.designfile.sheet.meaning import with_reference, without_reference
from core.kinds.fingerprint import fingerprint
from core.problem.problem import Problem
from ui.window.tasks import Report, Stop, Task
from ui.window.widgets.actions import action

if TYPE_CHECKING:
    from core.designfile.sheet.sheet import Sheet

_LARGE = 15_000  # characters, or some 200 members: reviewing more would hold the window up


def review_ahead(sheet: "Sheet", stop: Stop, report: Report) -> None:
    """For a worker: what showing a large sheet, and its next edit, would otherwise wait for."""
    from core.designfile.sheet.findings import findings
    from core.designfile.sheet.statements import statements
    from core.designfile.sheet.structure_mistakes import mistakes
    from core.designfile.sheet.systems import system_of

    if len(sheet.text) > _LARGE and "structure" in sheet.content:
        report(sheet)
        statements(sheet.text)
        for work_out in (mistakes, findings, system_of):
            if not stop():
                work_out(sheet)


class _Step(NamedTuple):
    """Text and not a sheet, which would hold on to its compiled model."""

    text: str
    file: str
    words: str


class Document(QObject):
    """`path` is None for a new sheet or a copy of a built-in one, until it is saved."""

    changed = Signal()  # `sheet` is another one
    replaced = Signal()  # by another document; `changed` follows
    drafted = Signal()  # `unsaved` is another one, though `sheet` is not
    saved = Signal()
    reviewing = Signal()  # `sheet` is another one, read but not reviewed; `changed` follows

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.path: Path | None = None
        self.saved_text: str | None = ""  # None while no file holds any version of it
        self.answer: Callable[[], object] = lambda: None  # for saving to keep, if there is one
        self.copied: list[str] = []  # the simulations' files that the last saving took along
        self._sheet: Sheet | None = None
        self._draft: Sheet | None = None
        self.refused = ""  # the text being typed, while no sheet can hold it
        self.steps_may_lag = False  # whether the page on view lets Undo and Redo lag
        self._first_name: object = None
        self._renamed: dict[str, object] = {}  # by saving, which is not undone
        self._referred_to: Problem | None = None
        self._done: list[_Step] = []
        self._undone: list[_Step] = []
        self.review = Task(self)
        self.review.progressed.connect(self.reviewing)
        # A failed review fails again there, and is then reported like any other.
        self.review.finished.connect(self.changed)
        self.review.failed.connect(self.changed)
        self.undo_action = action(self, "&Undo", self._undo, "Ctrl+Z")
        self.redo_action = action(self, "&Redo", self._redo)
        keys = QKeySequence.keyBindings(QKeySequence.StandardKey.Redo)
        keys += [key for key in map(QKeySequence, ("Ctrl+Y", "Ctrl+Shift+Z")) if key not in keys]
        self.redo_action.setShortcuts(keys)
        self._name_actions()

    @property
    def is_open(self) -> bool:
        """False only while the first problem is being read."""
        return self._sheet is not None

    @property
    def sheet(self) -> "Sheet":
        return self._sheet or disk.new_sheet("", "")

    @property
    def modified(self) -> bool:
        return self.is_open and self.sheet.text != self.saved_text

    @property
    def typing(self) -> bool:
        return self._draft is not None

    @property
    def unsaved(self) -> "Sheet | None":
        """What a crash would lose, with the cell being typed."""
        latest = self._draft or self._sheet
        return latest if latest and (self.refused or latest.text != self.saved_text) else None

    def open(self, sheet: "Sheet", path: Path | None, saved_text: str | None) -> None:
        """Begin on another document, with nothing to undo."""
        self.path, self.saved_text = path, saved_text
        self._done, self._undone, self._referred_to = [], [], None
        self._sheet, self._first_name, self._renamed = sheet, sheet.content.get("name"), {}
        self.replaced.emit()
        self._show(sheet)

    def apply(self, sheet: "Sheet", words: str, *, may_lag: bool = False) -> None:
        """One step that can be undone. `words` follow "Undo" in the menu.

        With `may_lag`, a large sheet is reviewed in the background before `changed` tells of it.
        """
        if sheet.text == self.sheet.text:
            self.draft(None)
        else:
            self._push(self._with_true_reference(sheet), words, may_lag=may_lag)

    def catch_up(self) -> None:
        """Wait for a review in the background, so that every panel shows the present sheet."""
        self.review.conclude()

    def draft(self, sheet: "Sheet | None", *, refused: str = "") -> None:
        """The sheet as it would be with the cell being typed. It is kept only against a crash."""
        self._draft, self.refused = sheet, refused
        self.drafted.emit()

    def reload(self) -> None:
        """Take the file's version, as a step that can be undone. Raises InputError."""
        assert self.path is not None
        sheet = disk.read_sheet(self.path)
        self.saved_text = sheet.text
        if sheet.text == self.sheet.text:
            self._show(sheet)
        else:
            self._push(sheet, "reload")

    def lose_file(self) -> None:
        """The file is gone, so the sheet counts as unsaved."""
        self.saved_text = None
        self.drafted.emit()

    def reread_tables(self) -> None:
        self._show(disk.new_sheet(self.sheet.text, self.sheet.file))

    def note_runs(self) -> None:
        """Programs were run, so the sheet's values may now be known."""
        if not self.typing and self.sheet.reviewed.problem.runs_programs:
            self.reread_tables()

    def save(self, path: Path) -> None:
        """Raises InputError, and then nothing has changed."""
        from core.designfile.sheet.library_edits import pinned
        from core.designfile.sheet.pictures import with_pictures_from
        from core.designfile.sheet.saving import named_after, with_answer
        from core.designfile.sheet.simulation_files import copy_files, take_journal

        if disk.is_shipped(path):
            cause = "This folder holds the built-in problems. Choose another folder."
            raise InputError(cause, file=str(path))
        sheet = with_answer(disk.moved(self.sheet, str(path)), self.answer())
        sheet = named_after(sheet, path, [self.path.stem if self.path else self._first_name])
        sheet = pinned(with_pictures_from(sheet, self.sheet.file))
        self.copied = copy_files(self.sheet, path)
        disk.write_sheet(sheet, like=self.path)
        if path != self.path and "simulations" in sheet.content:
            take_journal(self.sheet.reviewed.problem, sheet.reviewed.problem)
        if (old := self.sheet.content.get("name")) != (new := sheet.content.get("name")):
            self._renamed = dict.fromkeys([*self._renamed, str(old)], new)
        self.path, self.saved_text = path, sheet.text
        if sheet is not self._sheet:
            self._show(sheet)
        self.saved.emit()

    def _with_true_reference(self, sheet: "Sheet") -> "Sheet":
        """A reference holds only for the problem that it was found for."""
        from core.designfile.display import as_typed

        def meaning(own: "Sheet") -> Problem:
            return fingerprint(as_typed(own.reviewed.problem))

        reference = self.sheet.content.get("reference")
        if reference and reference == sheet.content.get("reference"):
            before = meaning(self.sheet)
            if meaning(sheet) != before:
                self._referred_to = before
                return without_reference(sheet)
        elif self._referred_to and meaning(sheet) == self._referred_to:
            return with_reference(sheet)
        return sheet

    def _push(self, sheet: "Sheet", words: str, *, may_lag: bool = False) -> None:
        self._done.append(_Step(self.sheet.text, self.sheet.file, words))
        self._undone.clear()
        self._show(sheet, may_lag=may_lag)

    def _undo(self) -> None:
        self._step(self._done, self._undone)

    def _redo(self) -> None:
        self._step(self._undone, self._done)

    def _step(self, source: list[_Step], target: list[_Step]) -> None:
        from core.designfile.sheet.saving import with_answer

        text, file, words = source.pop()
        target.append(_Step(self.sheet.text, self.sheet.file, words))
        sheet = disk.moved(disk.new_sheet(text, file), self.sheet.file)
        if words != "reload":  # what saving added is no edit, so it stays
            if self._renamed and (name := self._renamed.get(str(sheet.content.get("name")))):
                sheet = sheet.with_value(("name",), name)
            sheet = with_answer(sheet, self.sheet.content.get("answer"))
        self._show(sheet, may_lag=self.steps_may_lag)

    def _show(self, sheet: "Sheet", *, may_lag: bool = False) -> None:
        self._sheet, self._draft, self.refused = sheet, None, ""
        self._name_actions()
        self.review.abandon()
        if may_lag and len(sheet.text) > _LARGE:
            self.drafted.emit()
            self.review.start(partial(review_ahead, sheet))
        else:
            self.changed.emit()

    def _name_actions(self) -> None:
        _name(self.undo_action, "&Undo", self._done)
        _name(self.redo_action, "&Redo", self._undone)


def _name(command: QAction, verb: str, steps: list[_Step]) -> None:
    command.setEnabled(bool(steps))
    command.setText(f"{verb} {steps[-1].words[:60].replace('&', '&&')}" if steps else verb)
