"""What the panels share: the document, its problem, and the result that is selected."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Signal

from core.base.errors import InputError
from core.designfile.library import locate
from core.designfile.sheet import disk
from core.kinds.fingerprint import fingerprint
from core.kinds.registry import kind_opening
from core.problem.problem import Problem
from core.search.result import Result
from ui.window.document import Document, review_ahead
from ui.window.engine import warm_up
from ui.window.tasks import Report, Stop, Task

if TYPE_CHECKING:
    from core.designfile.sheet.sheet import Sheet
    from core.importers.importing import Imported

WORKBOOKS = (".xlsx", ".xlsm", ".xls", ".xlsb", ".ods")  # the last three, to say what to do


class Session(QObject):
    """Panels talk through this, never to each other.

    While there are `mistakes`, `problem` holds only the sound entries and must not be run. The
    result may be of an earlier version of the problem: show it with its own `result.problem`.
    """

    problem_changed = Signal()
    result_changed = Signal()
    opened = Signal(str)  # a built-in name or a file's path; empty for a new sheet
    open_failed = Signal(str)
    import_wanted = Signal(str, str)  # a kind's name, and a file to read and hand to `begin`
    workbook_wanted = Signal(str)  # the same, for a file that may hold formulas or holes
    workbook_opened = Signal()  # the document has its place in `workbooks`
    failed = Signal(object)  # an exception to show
    announced = Signal(str)  # a passing remark
    solved = Signal(object)  # a result from outside Solve, to be listed among the runs
    save_wanted = Signal()  # the sheet needs a file of its own
    consent_withdrawn = Signal()  # whatever runs its programs must stop
    finish_typing = Signal()  # the sheet is about to be run, saved or left
    entry_wanted = Signal(str)  # show this entry of the sheet, such as "formulas.sigma"

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.source = ""
        self.problem: Problem | None = None
        self.mistakes: Mapping[str, InputError] = {}
        self.result: Result | None = None
        self.lineage = object()  # the same through every edit, save and reopening of a document
        self.workbooks: dict[object, tuple[Path, Imported]] = {}  # by lineage
        self.running_programs = False  # a search is, on its own copy of their files
        self.may_leave: Callable[[], bool] = lambda: True
        self._lineages: dict[str, object] = {}
        self._fingerprint: Problem | None = None
        self._wanted = ""
        self._left_text = ""
        self.document = Document(self)
        self.document.changed.connect(self._follow_document)
        self.document.saved.connect(self._saved)
        self.loading = Task(self)
        self.loading.finished.connect(self._loaded)
        self.loading.failed.connect(self._not_loaded)
        self.warming = Task(self)
        self.warming.failed.connect(self.failed)

    def open(self, source: str) -> None:
        """Read a problem in the background. If that fails, the current one stays."""
        if Path(source).suffix.lower() in WORKBOOKS:
            self.loading.abandon()
            self.workbook_wanted.emit(source)
        elif kind := kind_opening(source):
            self.loading.abandon()
            self.import_wanted.emit(kind.name, source)
        else:
            self.begin(source, partial(_read, source))

    def new(self, example: Path | None = None, system: str = "") -> None:
        """Begin an empty sheet, or a copy of an example, perhaps in a `system` of units."""
        self.begin("", partial(_copy, example, system) if example else _empty)

    def restore(self, sheet: "Sheet", path: Path | None, saved_text: str | None) -> None:
        """Take up recovered work in place of the document, and of any that is being read."""
        self.loading.abandon()
        _recall_runs(sheet)
        self._take(str(path or ""), sheet, path, saved_text)

    def is_workbook(self, path: Path) -> bool:
        """Whether a sheet was imported from this file, which must then never be written."""
        books = (book for book, _ in self.workbooks.values())
        return path.exists() and any(book.exists() and book.samefile(path) for book in books)

    def is_current(self, problem: Problem) -> bool:
        """Whether a result of `problem` answers the sheet as it now stands."""
        return not self.mistakes and (
            problem is self.problem or fingerprint(problem) == self._fingerprint
        )

    @property
    def stale(self) -> bool:
        return self.result is not None and self.is_stale(self.result)

    def is_stale(self, result: Result) -> bool:
        return result.kept == "stale" or not self.is_current(result.problem)

    @contextmanager
    def showing_errors(self) -> Iterator[None]:
        """An InputError ends the block, and is shown."""
        try:
            yield
        except InputError as error:
            self.failed.emit(error)

    def set_problem(self, problem: Problem) -> None:
        self.problem, self._fingerprint = problem, fingerprint(problem)
        self.problem_changed.emit()

    def select(self, result: Result | None) -> None:
        if result is not self.result:
            self.result = result
            self.result_changed.emit()

    def begin(self, source: str, read: Callable[[], "Sheet"]) -> None:
        """Leave the document for the sheet that `read` makes in the background."""
        if self.may_leave():
            self._wanted = source
            self._left_text = self.document.sheet.text if self.document.is_open else ""
            self.loading.start(partial(_load, read))
        else:
            self.open_failed.emit(source)

    def _loaded(self, sheet: "Sheet") -> None:
        self.finish_typing.emit()
        edited_meanwhile = self.document.modified and self.document.sheet.text != self._left_text
        if edited_meanwhile and not self.may_leave():
            self.open_failed.emit(self._wanted)
            return
        own = sheet.file and not disk.is_shipped(Path(sheet.file))
        self._take(self._wanted, sheet, Path(sheet.file).absolute() if own else None, sheet.text)

    def _take(self, source: str, sheet: "Sheet", path: Path | None, saved: str | None) -> None:
        first, self.source = self.problem is None, source
        self.lineage = self._lineages.setdefault(source, object()) if source else object()
        self.document.open(sheet, path, saved)
        self.opened.emit(source)
        if self.mistakes or not source:
            inputs = [f"parameters.{each.name}" for each in sheet.reviewed.problem.parameters]
            self.entry_wanted.emit(next(iter([*self.mistakes, *inputs]), ""))
        if first:  # last, or showing the problem would have to share the interpreter with it
            self.warming.start(warm_up)

    def _not_loaded(self, error: BaseException) -> None:
        self.failed.emit(error)
        self.open_failed.emit(self._wanted)

    def _follow_document(self) -> None:
        reviewed = self.document.sheet.reviewed
        self.mistakes = reviewed.errors
        self.set_problem(reviewed.problem)

    def _saved(self) -> None:
        if (source := str(self.document.path)) != self.source:
            self._lineages.pop(self.source, None)
            self.source, self._lineages[source] = source, self.lineage
            self.opened.emit(source)


def _read(source: str) -> "Sheet":
    return disk.read_sheet(locate(source).absolute())


def _copy(example: Path, system: str) -> "Sheet":
    from core.designfile.sheet.systems import shown_in

    sheet = _read(str(example))
    return shown_in(sheet, system) if system else sheet


def _empty() -> "Sheet":
    from core.designfile.sheet.sheet import Sheet

    return Sheet.empty()


def _load(read: Callable[[], "Sheet"], stop: Stop, report: Report) -> "Sheet":
    sheet = read()
    # Compiled here, off the window's thread.
    if not stop() and sheet.reviewed.problem.drawing:
        from core.geometry.compiled import compile_drawing

        compile_drawing(sheet.reviewed.problem)
    if not stop():
        _recall_runs(sheet)
        review_ahead(sheet, stop, report)
    return sheet


def _recall_runs(sheet: "Sheet") -> None:
    """Only the journal is read. Nothing is run."""
    if sheet.reviewed.problem.runs_programs:
        from core.blocks.simulations.journal import recall

        recall(sheet.reviewed.problem)
