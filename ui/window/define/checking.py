"""Designs from a file or the clipboard, checked against the problem as it stands."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QItemSelectionModel, Qt
from PySide6.QtGui import QKeyEvent, QKeySequence, QShowEvent
from PySide6.QtWidgets import QApplication, QComboBox, QProgressBar, QWidget

from core.base.errors import InputError
from core.base.wording import listing
from core.present.designs import write_checked
from core.problem.unrun import awaits_run
from core.problem.wording import verdict, verdict_tone
from core.tables.writing import heading
from ui.window.define.checking_rows import ORDERS, Listing, listed
from ui.window.define.tables import TABLE_FILES
from ui.window.findings.report_export import REPORT_FILES
from ui.window.saving import saved
from ui.window.session import Session
from ui.window.simulation.consent import has_own_folder, may_run
from ui.window.simulation.running import within_session
from ui.window.tasks import Report, Stop, Task
from ui.window.widgets import files
from ui.window.widgets.actions import action, button_for
from ui.window.widgets.design_view import DesignView
from ui.window.widgets.doubts import DoubtList
from ui.window.widgets.layout import column, row, split
from ui.window.widgets.table import FigureTable
from ui.window.widgets.text import plain_label, set_tone


def _write_report(
    found: Listing, row: int, path: Path, stop: Stop, report: Report
) -> tuple[Path, tuple[str, ...]]:
    from core.present.report.checked import compose_checked
    from ui.report import check_report, write_composed

    check_report(path)
    return path, write_composed(path, compose_checked(found.problem, found.table, row))


class CheckPanel(QWidget):
    """Verdicts leave the screen as soon as the problem changes, and return when checked again."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._source: Path | str | None = None  # a file, or pasted text
        self._due = True
        self._line = 0
        self.listing: Listing | None = None
        self.task = Task(self)
        self.open_action = action(self, "Open designs…", self._open)
        self.paste_action = action(self, "Paste", self._paste)
        self.again_action = action(self, "Check again", self._check)
        self.run_action = action(self, "Run the simulation for these designs", self._run)
        self.run_button = button_for(self.run_action, "")
        self.stop_action = action(self, "Stop", self._stop)
        self.use_action = action(self, "Put into the sheet", self._use)
        self.export_action = action(self, "Export CSV…", self._export)
        self.report_action = action(self, "Report…", self._report)
        self.report_task = Task(self, writes=True)
        self.order = QComboBox()
        self.summary = plain_label(role="heading", wrap=True)
        self.notes = plain_label(role="muted", wrap=True)
        self.message = plain_label(wrap=True)
        self.verdict = plain_label(role="heading", wrap=True)
        self.doubts = DoubtList(session.entry_wanted.emit)
        self.table, self.detail = FigureTable("Checked designs"), DesignView()
        self._lay_out()
        self._show_words("")

        self.order.currentIndexChanged.connect(self._check)
        self.table.selectionModel().currentRowChanged.connect(self._show_detail)
        self.task.finished.connect(self._show_listing)
        self.task.failed.connect(self._show_failure)
        self.task.running_changed.connect(self._progress.setVisible)
        self.report_task.finished.connect(
            lambda done: session.announced.emit(saved(*done, stale=False))
        )
        self.report_task.failed.connect(session.failed)
        self.report_task.running_changed.connect(lambda _: self._hold(self.listing))
        session.problem_changed.connect(self._check)
        session.consent_withdrawn.connect(self._check)
        session.document.replaced.connect(self._forget)

    def check(self, source: Path | str) -> None:
        self._source, self._line = source, 0
        self._check()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        if self._due:
            self._check()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Paste):
            self._paste()
        else:
            super().keyPressEvent(event)

    def _lay_out(self) -> None:
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self.order.addItems(ORDERS)
        self.order.setAccessibleName("Order of the designs")
        self.table.setSelectionBehavior(FigureTable.SelectionBehavior.SelectRows)
        self.message.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.message.setMargin(80)
        self._progress = QWidget()
        busy = QProgressBar(minimum=0, maximum=0, textVisible=False)
        self._progress.setLayout(row(busy, button_for(self.stop_action, "Stop")))
        self._progress.hide()
        above, below = QWidget(), QWidget()
        above.setLayout(column(self.summary, self.notes, (self.table, 1), spacing=4))
        use = button_for(self.use_action, self.use_action.text())
        report = button_for(self.report_action, self.report_action.text())
        below.setLayout(
            column(row((self.verdict, 1), use, report), self.doubts, (self.detail, 1), spacing=4)
        )
        self._body = split(Qt.Orientation.Vertical, (above, 1), (below, 1))
        sources = (self.open_action, self.paste_action, self.again_action)
        top = row(
            *(button_for(each, each.text()) for each in sources),
            self.run_button,
            self._progress,
            None,
            self.order,
            button_for(self.export_action, self.export_action.text()),
        )
        self.setLayout(column(top, (self._body, 1), (self.message, 1), margin=8))

    def _open(self) -> None:
        if path := files.ask_to_open(self, "Check a table of designs", TABLE_FILES):
            self.check(path)

    def _paste(self) -> None:
        if text := QApplication.clipboard().text().strip("\r\n"):
            self.check(text)
        else:
            self._session.announced.emit("The clipboard holds no rows.")

    def _forget(self) -> None:
        self._source = None

    def _stop(self) -> None:
        self.task.abandon()
        self._show_words("Stopped.")

    def _check(self) -> None:
        self.task.abandon()
        problem, self._due = self._session.problem, not self.isVisible()
        if self._due or problem is None:
            self._show_words("")
        elif self._session.mistakes:
            first = next(iter(self._session.mistakes.values()))
            cause = f"{first.entry}: {first.cause}" if first.entry else first.cause
            self._show_words(f"Designs can be checked once the sheet is mended.\n\n{cause}")
        elif self._source is None:
            headings = listing([heading(v.name, v.unit) for v in problem.variables if not v.fixed])
            self._show_words(
                "Check designs that you already have against every limit, with no run.\n\n"
                "Open a CSV or xlsx file, or paste rows from a spreadsheet: one design in each "
                f"row, under the headings {headings or 'that name the variables'}."
            )
        else:
            self._show_words("Checking…")
            self.task.start(partial(listed, problem, self._source, self.order.currentText()))

    def _run(self) -> None:
        """Only this button runs a program. Checking alone uses the runs that are known."""
        if not has_own_folder(self._session, self) or not (found := self.listing):
            return
        assert self._source is not None
        problem, most = found.problem, found.unrun * len(found.problem.simulations)
        with self._session.showing_errors():
            if may_run(self, problem.simulations, f"At most {most:,} run{'s' * (most > 1)} now."):
                work = partial(listed, problem, self._source, self.order.currentText())
                self._show_words("Running, one design at a time…")
                self.task.start(partial(within_session, problem, most, work))

    def _show_words(self, words: str, tone: str = "") -> None:
        self.message.setText(words)
        set_tone(self.message, tone)
        self._hold(None)

    def _hold(self, found: Listing | None) -> None:
        self.listing = found
        unrun = found.unrun if found else 0
        self.run_button.setText(f"Run {unrun:,} design{'s' * (unrun > 1)}")
        self.run_button.setVisible(bool(unrun))
        self._body.setVisible(found is not None)
        self.message.setVisible(found is None)
        for control in (self.use_action, self.export_action):
            control.setEnabled(found is not None)
        self.report_action.setEnabled(found is not None and not self.report_task.running)
        for chooser in (self.again_action, self.order):
            chooser.setEnabled(self._source is not None)

    def _show_failure(self, error: BaseException) -> None:
        if isinstance(error, InputError):
            self._show_words(f"These designs cannot be checked.\n\n{error}", "bad")
        else:
            self._show_words("")
            self._session.failed.emit(error)

    def _show_listing(self, found: Listing | None) -> None:
        if found is None:
            return
        line = min(self._line, len(found.rows) - 1)
        self.table.fill(found.columns, found.rows)
        self._hold(found)
        name = self._source.name if isinstance(self._source, Path) else "Pasted rows"
        self.summary.setText(f"{name}: {found.summary}")
        self.notes.setText(" ".join(found.table.notes))
        self.notes.setVisible(bool(found.table.notes))
        flag = QItemSelectionModel.SelectionFlag
        first = self.table.model().index(line, 0)
        self.table.selectionModel().setCurrentIndex(first, flag.ClearAndSelect | flag.Rows)
        self._show_detail()

    def _show_detail(self) -> None:
        found, line = self.listing, self.table.currentIndex().row()
        if found is None or line < 0:
            return
        self._line, index = line, found.order[line]
        design = found.table.designs[index]
        unrun = awaits_run(design)
        words = "Not run yet." if unrun else verdict(found.problem, design)
        self.verdict.setText(f"{found.table.labels[index]}: {words}")
        set_tone(self.verdict, "" if unrun else verdict_tone(design))
        self.doubts.show_doubts(design.doubts)
        self.detail.show_design(found.problem, design)

    def _use(self) -> None:
        from core.designfile.sheet.edits import with_design

        assert self.listing is not None
        table, index = self.listing.table, self.listing.order[self._line]
        document, label = self._session.document, table.labels[index]
        sheet = with_design(document.sheet, table.designs[index].variables)
        for entry in self.listing.problem.parameters:
            value = table.parameters.get(entry.name, {index: entry.value})[index]
            if value != entry.value:
                fields = {"value": value, "unit": entry.unit, "label": entry.label}
                given = {key: each for key, each in fields.items() if each != ""}
                sheet = sheet.with_value(("parameters", entry.name), given)
        document.apply(sheet, f"use the design {label}")
        self._session.announced.emit(f"The sheet now has the values of {label}.")

    def _report(self) -> None:
        found = self.listing
        assert found is not None
        index = found.order[self._line]
        stem = f"{found.problem.name} {found.table.labels[index]} report"
        if chosen := files.ask_to_save(self, "Export the design's report", stem, REPORT_FILES):
            self._session.announced.emit(f"Writing {chosen[0].name}…")
            self.report_task.start(partial(_write_report, found, index, chosen[0]))

    def _export(self) -> None:
        found = self.listing
        assert found is not None
        stem = f"{found.problem.name} checked"
        chosen = files.ask_to_save_csv(self, "Export the verdicts", stem)
        if chosen is None:
            return
        path, decimal_comma = chosen
        with self._session.showing_errors():
            if isinstance(self._source, Path) and path.resolve() == self._source.resolve():
                raise InputError("The designs are read from here. Choose another.", file=str(path))
            write_checked(
                path,
                found.problem,
                found.table.designs,
                labels=found.table.labels,
                parameters=found.table.parameters,
                decimal_comma=decimal_comma,
            )
            self._session.announced.emit(f"Saved {path}")
