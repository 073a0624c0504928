"""Opening a hole file as a new drilling job."""

from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QInputDialog, QWidget

from core.base.errors import InputError
from core.kinds.drilling.kind import Drilling, job_in
from ui.window.drilling.work import read
from ui.window.session import Session
from ui.window.tasks import Report, Stop, Task
from ui.window.widgets.notice import Notice

if TYPE_CHECKING:
    from core.designfile.sheet.sheet import Sheet
    from core.kinds.drilling.holes import Holes
    from core.kinds.drilling.readers import Reading
    from ui.window.drilling.reading_dialog import ReadingDialog


class Importer(QObject):
    """`notice` says that a file is being read, and then what the reader had to say about it."""

    def __init__(self, session: Session, window: QWidget) -> None:
        super().__init__(window)
        self._session, self._window = session, window
        self._source, self._remarks = "", ""
        self._mergeable = ""  # the remark on a drill that is loaded twice
        self.notice = Notice()
        self.dialog: ReadingDialog | None = None
        self.chooser: QInputDialog | None = None
        self.task = Task(self)
        self.task.finished.connect(self._offer_worksheets)
        self.task.failed.connect(self._fail)
        session.import_wanted.connect(self._open)
        session.workbook_wanted.connect(self.task.abandon)
        session.workbook_wanted.connect(self._forget)
        session.loading.running_changed.connect(self._give_way)
        session.opened.connect(self._show_remarks)
        session.open_failed.connect(self.notice.hide)
        session.problem_changed.connect(self._forget_merged)

    def _open(self, kind: str, source: str) -> None:
        if kind != Drilling.name:
            return
        self._source, self._remarks = source, ""
        self._mergeable = ""
        self.notice.offer(f"Reading {Path(source).name}…", {"Stop": self._cancel})
        self.task.start(partial(_readings, Path(source)))

    def _forget(self) -> None:
        self._remarks = self._mergeable = ""
        self.notice.hide()

    def _offer_worksheets(self, readings: dict[str | None, "Reading"]) -> None:
        if len(readings) == 1:
            self._read(*readings.popitem())
            return
        from ui.window.drilling.wording import summary

        offers = {f"{name}: {summary(each.holes)}": (name, each) for name, each in readings.items()}
        self.notice.hide()
        self.chooser = chooser = QInputDialog(self._window)
        chooser.setWindowTitle(f"Open {Path(self._source).name}")
        chooser.setLabelText("Several worksheets hold holes. Choose the one to drill.")
        chooser.setOption(QInputDialog.InputDialogOption.UseListViewForComboBoxItems)
        chooser.setComboBoxItems(list(offers))
        chooser.setOkButtonText("Open")
        chooser.textValueSelected.connect(lambda offer: self._read(*offers[offer]))
        chooser.rejected.connect(self._cancel)
        chooser.finished.connect(chooser.deleteLater)
        chooser.open()

    def _read(self, worksheet: str | None, reading: "Reading") -> None:
        if not (reading.alternatives or reading.layers_left_out or len(reading.layers) > 1):
            self._take(reading)
            return
        from ui.window.drilling.reading_dialog import ReadingDialog

        self.notice.hide()
        self.dialog = ReadingDialog(self._window, Path(self._source), reading, worksheet)
        self.dialog.finished.connect(self._answered)
        self.dialog.open()

    def _answered(self, accepted: int) -> None:
        dialog, self.dialog = self.dialog, None
        assert dialog is not None
        dialog.task.abandon()
        dialog.deleteLater()
        if accepted:
            self._take(dialog.reading)
        else:
            self._cancel()

    def _take(self, reading: "Reading") -> None:
        from core.kinds.drilling.merging import same_drill_note

        path = Path(self._source)
        self._remarks, self._mergeable = " ".join(reading.notes), same_drill_note(reading.holes)
        self._session.begin(self._source, partial(job_sheet, reading.holes, path.stem))

    def _show_remarks(self, source: str) -> None:
        if source == self._source and self._remarks:
            words = f"{Path(source).name}: {self._remarks}"
            self.notice.offer(words[:900], {"Dismiss": self.notice.hide})
        else:
            self.notice.hide()

    def _forget_merged(self) -> None:
        job = job_in(self._session.problem)
        if not (job and self._mergeable and self._session.source == self._source):
            return
        from core.kinds.drilling.merging import same_drills

        if not same_drills(job.holes):
            self._remarks, self._mergeable = self._remarks.replace(self._mergeable, "").strip(), ""
            if self.notice.isVisible():
                self._show_remarks(self._source)

    def _give_way(self, loading: bool) -> None:
        if loading:
            self.task.abandon()

    def _fail(self, error: BaseException) -> None:
        self._session.failed.emit(error)
        self._cancel()

    def _cancel(self) -> None:
        self.task.abandon()
        self._session.open_failed.emit(self._source)


def _readings(path: Path, stop: Stop, report: Report) -> dict[str | None, "Reading"]:
    """One for each worksheet with holes, if there are several. Otherwise the file's own."""
    found: dict[str | None, Reading] = {}
    if path.suffix.lower() in (".xlsx", ".xlsm"):
        from core.base.text import read_bytes
        from core.tables.reading import MAX_BYTES
        from core.tables.workbook import read_sheets

        names: list[str] = []
        with suppress(InputError):  # reading the file names the fault, below
            names = list(read_sheets(read_bytes(path, MAX_BYTES), None))
        for name in names if len(names) > 1 else ():
            with suppress(InputError):
                if not stop() and len((each := read(path, {"sheet": name}, stop, report)).holes):
                    found[name] = each
    return found if len(found) > 1 else {None: read(path, {}, stop, report)}


def job_sheet(holes: "Holes | None" = None, name: str = "Untitled") -> "Sheet":
    from core.designfile.sheet.sheet import Sheet
    from core.kinds.drilling.job import Job, drilling_text
    from core.kinds.drilling.readers.reading import holes_of

    return Sheet(drilling_text(Job(holes_of((), (), ()) if holes is None else holes), name))
