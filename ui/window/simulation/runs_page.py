"""The runs of a search's programs, with the log of the one that is chosen."""

import os
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt, QTimer, QUrl
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import QPlainTextEdit, QWidget

from core.base.wording import rough_time
from core.problem.problem import Problem
from ui.window.simulation.consent import text_view
from ui.window.simulation.running import Progress, Watch
from ui.window.simulation.wording import input_figures, progress_words
from ui.window.widgets.actions import action, button_for
from ui.window.widgets.layout import column, row, split
from ui.window.widgets.table import Cell, Column, FigureTable
from ui.window.widgets.text import plain_label, set_tone

if TYPE_CHECKING:
    from core.blocks.simulations.session import Run

_POLL_MS = 250
_MOST_INPUTS = 40
_TONES = {"waiting": "muted", "stopped": "muted", "reused": "muted"}
_COLUMNS = (Column("Run", numeric=True), Column("State"), Column("Time", numeric=True))


def open_folder(run: "Run | None") -> None:
    if run and run.folder and os.path.isdir(run.folder):
        QDesktopServices.openUrl(QUrl.fromLocalFile(str(run.folder)))


def show_log(view: QPlainTextEdit, text: str) -> None:
    """It follows the end, unless it was scrolled away from there."""
    if text != view.property("log") or view.document().isEmpty():
        bar = view.verticalScrollBar()
        place, at_end = bar.value(), bar.value() == bar.maximum()
        view.setProperty("log", text)
        view.setPlainText(text)
        bar.setValue(bar.maximum() if at_end else place)


def _state(run: "Run") -> str:
    return "failed earlier" if run.error and run.state == "reused" else run.state


class RunsPage(QWidget):
    """The newest is first. Until one is chosen, the log is that of a run that is going on."""

    def __init__(self) -> None:
        super().__init__()
        self._problem: Problem | None = None
        self._watch, self._shown = Watch(), Progress()
        self._chosen: int | None = None  # counted from the oldest
        self._filling = False
        self.summary, self.about = plain_label(wrap=True), plain_label()
        self.about.setMinimumWidth(1)
        self.table, self.log = FigureTable("Runs of the program"), text_view("Log of the run")
        self.table.setSelectionBehavior(FigureTable.SelectionBehavior.SelectRows)
        self.table.setSelectionMode(FigureTable.SelectionMode.SingleSelection)
        self.folder_action = action(self, "Open folder", lambda: open_folder(self.run))
        left, right = QWidget(), QWidget()
        left.setLayout(column(self.summary, (self.table, 1), spacing=4))
        folder = button_for(self.folder_action, "Open folder")
        right.setLayout(column(row((self.about, 1), folder), (self.log, 1), spacing=4))
        self.setLayout(column(split(Qt.Orientation.Horizontal, (left, 3), (right, 2)), margin=4))
        self._timer = QTimer(self, interval=_POLL_MS)
        self._timer.timeout.connect(self._poll)
        self.table.selectionModel().currentRowChanged.connect(self._choose)

    @property
    def run(self) -> "Run | None":
        """The one whose log is on view."""
        runs = self._shown.runs
        if self._chosen is not None and self._chosen < len(runs):
            return runs[self._chosen]
        going = (run for run in runs if run.state == "running")
        ended = (run for run in runs[::-1] if run.state != "waiting")
        return next(going, None) or next(ended, None)

    def begin(self, problem: Problem) -> Watch:
        self._problem, self._watch, self._chosen = problem, Watch(), None
        self._timer.start()
        self._poll()
        return self._watch

    def end(self) -> None:
        self._timer.stop()
        self._poll()

    def _poll(self) -> None:
        before, self._shown = self._shown, self._watch.latest
        runs, counts, most, left = self._shown
        going = self._timer.isActive()
        self.summary.setText(progress_words(counts, most, left if going else None))
        if runs is not before.runs or not runs:
            self._fill()
        self._show_log()

    def _fill(self) -> None:
        problem, runs = self._problem, self._shown.runs
        assert problem is not None
        several = len(problem.simulations) > 1
        given = [input_figures(problem, run) for run in runs[::-1]]
        keys = list(dict.fromkeys(key for own in given[::-1] for key in own))
        # An input that is the same in every run tells them apart no better than none.
        varied = [key for key in keys if len({own.get(key) for own in given}) > 1]
        keys = (varied or keys)[:_MOST_INPUTS]
        rows = [
            [
                Cell(f"{run.simulation} " * several + str(run.number)),
                Cell(
                    _state(run),
                    tone="bad" if run.error else _TONES.get(run.state, ""),
                    tip=run.error,
                ),
                Cell(rough_time(run.seconds) if run.seconds else ""),
                *(Cell(figures.get(key, "")) for key in keys),
            ]
            for run, figures in zip(runs[::-1], given, strict=True)
        ]
        self._filling, scrolled = True, self.table.verticalScrollBar().value()
        added = len(rows) - len(self.table.rows)
        self.table.fill((*_COLUMNS, *(Column(key, numeric=True) for key in keys)), rows)
        if self._chosen is not None:
            self.table.selectRow(len(runs) - 1 - self._chosen)
        self.table.verticalScrollBar().setValue(scrolled and scrolled + added)
        self._filling = False

    def _choose(self) -> None:
        if not self._filling and (line := self.table.currentIndex().row()) >= 0:
            self._chosen = len(self._shown.runs) - 1 - line
            self._show_log()

    def _show_log(self) -> None:
        run = self.run
        self.folder_action.setEnabled(bool(run and run.folder and os.path.isdir(run.folder)))
        self.about.setText(f"Log of run {run.number}, {_state(run)}" if run else "Log")
        set_tone(self.about, "bad" if run and run.error else "")
        parts = (run.log().rstrip(), run.error and f"It failed: {run.error}") if run else ()
        show_log(self.log, "\n\n".join(filter(None, parts)))
        self.log.setPlaceholderText("The program has printed nothing." if run else "")
