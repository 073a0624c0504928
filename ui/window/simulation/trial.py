"""One run at the sheet's values, and its files, from which outputs are picked."""

from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtWidgets import QComboBox, QProgressBar

from core.base.errors import InputError
from core.base.names import check_name
from core.base.wording import rough_time
from core.blocks.simulations.consent import Request, is_granted, revoke
from core.blocks.simulations.sources import INPUTS, find_sources
from core.designfile.sheet import simulation_picking as picking
from core.designfile.sheet.simulation_edits import OUTPUTS, lines_of, with_output
from core.tape.blocks import Stopped
from core.units.unit import parse_unit
from ui.window.session import Session
from ui.window.simulation.consent import has_own_folder, may_run
from ui.window.simulation.running import try_once
from ui.window.simulation.runs_page import open_folder, show_log
from ui.window.simulation.viewer import NumberView, OutputDialog
from ui.window.simulation.wording import input_words
from ui.window.tasks import Task
from ui.window.widgets.actions import action, button_for
from ui.window.widgets.layout import Card, column, row
from ui.window.widgets.text import plain_label, set_tone, tooltip

if TYPE_CHECKING:
    from core.blocks.simulations.session import Run

_BEFORE = "Runs the program once, at the sheet's values. Its files are then shown here."
_PICK = "Click a number to make it an output, or reach it with the arrow keys and press Enter."
_LOG_MS = 300


class TrialPanel(Card):
    picked = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self._document = session, session.document
        self._name = ""
        self.run: Run | None = None
        self.dialog: OutputDialog | None = None
        self.task = Task(self)
        self.try_action = action(self, "Try one run", self._try)
        self.stop_action = action(self, "Stop", self.task.stop)
        self.folder_action = action(self, "Open folder", lambda: open_folder(self.run))
        self.withdraw_action = action(self, "Withdraw consent", self._withdraw)
        self.try_button, self.stop_button, folder, withdraw = (
            button_for(each, each.text())
            for each in (
                self.try_action,
                self.stop_action,
                self.folder_action,
                self.withdraw_action,
            )
        )
        withdraw.setToolTip(tooltip("You are asked again before this sheet runs anything."))
        self.status, self.hint = (
            plain_label(_BEFORE, wrap=True),
            plain_label("", "muted", wrap=True),
        )
        self.status.setMaximumHeight(4 * self.fontMetrics().height())
        self.status.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.files, self.view = QComboBox(placeholderText="No run yet"), NumberView()
        self.files.setAccessibleName("Files of the run")
        self.files.setSizeAdjustPolicy(
            QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
        )
        self._busy = QProgressBar(minimum=0, maximum=0, textVisible=False)
        self._timer = QTimer(self, interval=_LOG_MS)
        top = row(self.try_button, self.stop_button, None, withdraw)
        chooser = row((self.files, 1), folder)
        self.setLayout(
            column(top, self._busy, self.status, chooser, (self.view, 1), self.hint, margin=10)
        )

        self.files.currentIndexChanged.connect(self._show_file)
        self.view.picked.connect(self._pick)
        self._timer.timeout.connect(lambda: self.run and show_log(self.view, self.run.log()))
        self.task.progressed.connect(self._note)
        self.task.finished.connect(self._finish)
        self.task.failed.connect(self._fail)
        self.task.running_changed.connect(self._enable)
        self._document.replaced.connect(self._forget)
        self._enable()

    def follow(self, name: str) -> None:
        """The simulation on view. The run of one that was only renamed stays."""
        if name != self._name and self._name in self._document.sheet.content["simulations"]:
            self._forget()
        self._name = name
        self._enable()

    def _enable(self) -> None:
        running = self.task.running
        held = self.try_button.hasFocus() or self.stop_button.hasFocus()
        self.try_action.setEnabled(not running)
        self.stop_action.setEnabled(running)
        if held:
            (self.stop_button if running else self.try_button).setFocus()
        self._busy.setVisible(running)
        (self._timer.start if running else self._timer.stop)()
        self.folder_action.setEnabled(bool(self.run and self.run.folder))
        self.withdraw_action.setEnabled(self._is_allowed())

    def _is_allowed(self) -> bool:
        with suppress(InputError):
            simulations = self._document.sheet.reviewed.problem.simulations
            return bool(simulations) and is_granted(Request(simulations))
        return False

    def _say(self, words: str, tone: str = "") -> None:
        self.status.setText(words)
        self.status.setToolTip(tooltip(words))
        set_tone(self.status, tone)

    def _forget(self) -> None:
        self.task.abandon()
        self.run = None
        self.files.clear()
        self.view.show_text("")
        self._say(_BEFORE)
        self._enable()

    def _try(self) -> None:
        self._session.finish_typing.emit()
        if not has_own_folder(self._session, self):
            return
        reviewed, key = self._document.sheet.reviewed, f"simulations.{self._name}"
        simulations = reviewed.problem.simulations
        most = f"At most {len(simulations)} runs" if len(simulations) > 1 else "One run"
        try:
            if self._name not in reviewed.model.simulations:
                error = reviewed.errors.get(key)
                waits = (
                    f"It waits for {reviewed.waiting.get(key, 'the sheet')}, which has a mistake."
                )
                raise InputError(error.cause if error else waits)
            if may_run(self, simulations, f"{most} now, at the sheet's values."):
                self._forget()
                self._say("Running…")
                self.task.start(partial(try_once, reviewed, self._name))
        except InputError as error:
            self._fail(error)

    def _note(self, run: "Run | None") -> None:
        self.run = run
        self.folder_action.setEnabled(bool(run and run.folder))

    def _finish(self, run: "Run") -> None:
        self._note(run)
        given = input_words(self._document.sheet.reviewed.problem, run)
        took = f"{rough_time(run.seconds)}{f', with {given}' * bool(given)}"
        if run.state == "failed":
            self._say(f"It failed: {run.error.rstrip('.')}. That took {took}.", "bad")
        else:
            self._say("Stopped." if run.state == "stopped" else f"Done in {took}.")
        if run.folder:
            own = self._document.sheet.reviewed.problem.simulations
            given_files = {INPUTS, *(file for each in own for file in find_sources(each).copied)}
            read = {line[3] for line in lines_of(self._document.sheet, self._name, OUTPUTS)}
            if run.state == "failed":  # what it printed tells why
                read = {"stdout.txt", "stderr.txt"}
            self.files.addItems(picking.files_in(Path(run.folder), given_files, read))
            self.files.setCurrentIndex(0)
        self._document.note_runs()

    def _fail(self, error: BaseException) -> None:
        if isinstance(error, Stopped):
            self._say("Stopped.")
        elif isinstance(error, InputError):
            self._say(error.cause, "bad")
        else:
            self._say(_BEFORE)
            self._session.failed.emit(error)

    def _show_file(self) -> None:
        text, words = "", ""
        if self.run and self.run.folder and (name := self.files.currentText()):
            try:
                text = picking.text_of(Path(self.run.folder) / name)
                words = _PICK if text.strip() else "This file is empty."
            except InputError as error:
                words = error.cause
        self.view.show_text(text)
        self.hint.setText(words)

    def _pick(self, span: picking.Span) -> None:
        if self.files.currentText():
            pick = picking.pick(self.files.currentText(), self.view.source, span)
            if self.dialog:
                self.dialog.deleteLater()
            taken = [line[0] for line in lines_of(self._document.sheet, self._name, OUTPUTS)]
            self.dialog = OutputDialog(self, pick, taken, partial(self._add, pick))
            self.dialog.open()

    def _add(self, pick: picking.Pick, name: str, unit: str) -> None:
        check_name(name)
        parse_unit(unit)
        sheet = with_output(
            self._document.sheet, self._name, name, {"unit": unit} | pick.fields(name)
        )
        self._document.apply(sheet, f"pick {name}")
        if placed := self._document.sheet.reviewed.model.simulations.get(self._name):
            from core.blocks.simulations.journal import read_again

            read_again(placed.simulator)  # so that the sheet shows the number with no new run
            self._document.note_runs()
        self.hint.setText(f"Formulas can now use {self._name}.{name}. {_PICK}")
        self.picked.emit()

    def _withdraw(self) -> None:
        self.task.stop()
        with self._session.showing_errors():
            revoke(Request(self._document.sheet.reviewed.problem.simulations))
            self._session.consent_withdrawn.emit()
            self._enable()
            self._session.announced.emit("You will be asked before this sheet runs anything.")
