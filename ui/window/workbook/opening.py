"""Opening a workbook as a new sheet."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QInputDialog, QWidget

from core.designfile.sheet import disk
from core.kinds.drilling.kind import Drilling
from ui.window.session import Session
from ui.window.tasks import Report, Stop, Task
from ui.window.widgets.notice import Notice
from ui.window.widgets.text import set_tone, tooltip

if TYPE_CHECKING:
    from core.importers.cells import Workbook
    from core.importers.importing import Imported
    from ui.window.workbook.picker import Picker

_LONGEST = 420  # characters of a notice; its tooltip has the rest


class _Read(NamedTuple):
    """`book` is None if it can only be holes. `models` are the worksheets with a Solver model."""

    book: "Workbook | None"
    holes: bool
    models: tuple[str, ...] = ()


class WorkbookOpener(QObject):
    """`notice` says that a workbook is being read, and then how the check of it went."""

    def __init__(self, session: Session, window: QWidget) -> None:
        super().__init__(window)
        self._session, self._window = session, window
        self._source = ""
        self._book: Workbook | None = None
        self._imported: Imported | None = None  # while its sheet is being compiled
        self._picked = self._as_holes = False
        self.notice = Notice()
        self.picker: Picker | None = None
        self.chooser: QInputDialog | None = None
        self.reading, self.translating = Task(self), Task(self)
        self.reading.finished.connect(self._route)
        self.reading.failed.connect(self._fail)
        self.translating.finished.connect(self._take)
        self.translating.failed.connect(self._pick)
        session.workbook_wanted.connect(self._open)
        session.import_wanted.connect(self._stop)
        session.loading.running_changed.connect(self._give_way)
        session.failed.connect(self._explain_holes)
        session.opened.connect(self._report)
        session.open_failed.connect(self._not_opened)

    def _open(self, source: str) -> None:
        self._stop()
        if self.picker is not None:
            self.picker.deleteLater()
        self._source, self._book, self.picker, self._imported = source, None, None, None
        self._picked = self._as_holes = False
        self._say(f"Reading {Path(source).name}…")
        self.reading.start(partial(_read, Path(source)))

    def _say(self, words: str) -> None:
        set_tone(self.notice.message, "")
        self.notice.setToolTip("")
        self.notice.offer(words, {"Stop": self._cancel})

    def _route(self, read: _Read) -> None:
        self._book = read.book
        if read.holes:
            self._open_holes()
        elif not read.models:
            self._pick()
        elif len(read.models) == 1:
            self._translate(read.models[0])
        else:
            self.notice.hide()
            self.chooser = chooser = QInputDialog(self._window)
            chooser.setWindowTitle(f"Open {Path(self._source).name}")
            chooser.setLabelText("Several worksheets have a Solver model. Choose one.")
            chooser.setOption(QInputDialog.InputDialogOption.UseListViewForComboBoxItems)
            chooser.setComboBoxItems(list(read.models))
            chooser.setOkButtonText("Open")
            chooser.textValueSelected.connect(self._translate)
            chooser.rejected.connect(self._cancel)
            chooser.finished.connect(chooser.deleteLater)
            chooser.open()

    def _open_holes(self) -> None:
        if self.picker is not None:
            self.picker.accept()
        self._as_holes, self._imported = True, None
        self._session.import_wanted.emit(Drilling.name, self._source)

    def _translate(self, sheet: str) -> None:
        from core.importers.model import Choices
        from ui.window.workbook.picker import translate

        assert self._book is not None
        self._say(f"Translating the formulas of {Path(self._source).name}…")
        self.translating.start(partial(translate, self._book, Choices(sheet=sheet)))

    def _pick(self, refusal: object = None) -> None:
        from ui.window.workbook.picker import Picker

        assert self._book is not None
        if self._session.source != self._source:
            self.notice.hide()
        if self.picker is None:
            self.picker = Picker(self._window, self._book)
            self.picker.imported.connect(partial(self._take, picked=True))
            self.picker.holes_wanted.connect(self._open_holes)
            self.picker.rejected.connect(self._cancel)
        if isinstance(refusal, BaseException):
            self.notice.hide()
            self.picker.refuse(refusal)
        self.picker.open()

    def _take(self, imported: "Imported", *, picked: bool = False) -> None:
        self._imported, self._picked, self._as_holes = imported, picked, False
        document = self._session.document
        _, before = self._session.workbooks.get(self._session.lineage, (None, None))
        again = picked and self._session.source == self._source
        if again and before and document.sheet.text == before.text:
            document.saved_text = before.text  # only the picks were unsaved, and these replace them
        # With no file, the sheet can only be saved under a name of its own.
        self._session.begin(self._source, partial(disk.new_sheet, imported.text, ""))
        if self.picker is not None and self._session.loading.running:
            self.picker.accept()

    def _report(self, source: str) -> None:
        imported, self._imported = self._imported, None
        as_holes, self._as_holes = self._as_holes, False
        if source != self._source or not (imported or (as_holes and self._book)):
            self.notice.hide()
            return
        name, tone = Path(source).name, ""
        if imported is None:
            words, again = f"{name} was read as holes, but has formulas too.", "Open as Formulas…"
        else:
            self._session.workbooks[self._session.lineage] = Path(source), imported
            self._session.workbook_opened.emit()
            if self._picked:  # no file holds what was picked
                self._session.document.lose_file()
            words = " ".join([f"{name}: {imported.summary}", *imported.notes])
            tone, again = "warning" if imported.differences else "", "Pick Cells…"
        set_tone(self.notice.message, tone)
        long = len(words) > _LONGEST
        self.notice.setToolTip(tooltip(words[:4000]) if long else "")
        answers = {again: lambda: self._pick(), "Dismiss": self.notice.hide}
        self.notice.offer(words[:_LONGEST] + "…" * long, answers)

    def _explain_holes(self) -> None:
        if self._as_holes and self._book is None:
            name = Path(self._source).name
            words = f"{name} has no formulas and no Solver model, so it was taken for holes."
            self.notice.offer(words, {"Dismiss": self.notice.hide})

    def _give_way(self, loading: bool) -> None:
        if loading:
            self.reading.abandon()
            self.translating.abandon()

    def _stop(self) -> None:
        self._give_way(loading=True)
        self.notice.hide()

    def _not_opened(self) -> None:
        self._imported, self._as_holes = None, False
        if "Stop" in self.notice.buttons:
            self.notice.hide()

    def _fail(self, error: BaseException) -> None:
        self._session.failed.emit(error)
        self._cancel()

    def _cancel(self) -> None:
        self._give_way(loading=True)
        self._session.open_failed.emit(self._source)


def _read(path: Path, stop: Stop, report: Report) -> _Read:
    from core.importers import importing  # noqa: F401  (loaded here, off the window's thread)
    from core.importers.model import has_formulas, stored_sheets
    from core.importers.reading import read_workbook
    from core.importers.recognition import is_hole_table

    book = read_workbook(path)
    models = tuple(stored_sheets(book))
    return _Read(book if models or has_formulas(book) else None, is_hole_table(book), models)
