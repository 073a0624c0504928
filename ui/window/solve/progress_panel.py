"""The convergence plot, with its switches and the list of runs."""

from PySide6.QtWidgets import QBoxLayout, QCheckBox, QSizePolicy, QWidget

from core.problem.problem import Problem
from core.search.result import Snapshot
from ui.window.preferences import recall, remember
from ui.window.saving import export_name, save_picture
from ui.window.session import Session
from ui.window.solve.convergence import ConvergencePlot, Trace
from ui.window.solve.runs import RunList
from ui.window.widgets.actions import action, button_for
from ui.window.widgets.layout import Card, column, row
from ui.window.widgets.text import plain_label, tooltip

_ANY = 2**24 - 1  # the largest size that Qt allows


class ProgressPanel(Card):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._live: Trace | None = None
        self.plot = ConvergencePlot()
        self.plot.setMinimumHeight(12 * self.fontMetrics().height())  # for its axes' titles
        self.log_values = QCheckBox("Log scale")
        self.log_values.setToolTip(tooltip("Zero and negative values stay on the plot."))
        self.log_evaluations = QCheckBox("Log evaluations")
        self.log_evaluations.setToolTip(tooltip("Spreads out the start, where most is gained."))
        self.save_action = action(self, "Save &Plot…", self._save)
        self.fit_action = action(self, "&Fit Plot", self.plot.fit, "Ctrl+0")
        session.problem_changed.connect(self._show_problem)
        self.runs = RunList(session)

        self.history = QWidget()
        hint = plain_label("Tick to overlay", "muted")
        heading = row(plain_label("Runs", "heading"), None, hint)
        heading.setContentsMargins(6, 6, 0, 0)
        self.history.setLayout(column(heading, self.runs))
        self._size_history(beneath=False)
        switches = (self.log_values, self.log_evaluations)
        save = button_for(self.save_action, "Save plot…")
        top = row(plain_label("Convergence", "heading"), None, *switches, save, spacing=12)
        self._top, self._below = top, row(None, spacing=12)
        left = column(top, (self.plot, 1), self._below, spacing=2)
        self._row = row((left, 1), self.history, margin=10)
        self.setLayout(self._row)

        self.log_values.setChecked(recall("solve/log_values", False))
        self.log_evaluations.setChecked(recall("solve/log_evaluations", True))
        for switch in switches:
            switch.toggled.connect(self._rescale)
        session.result_changed.connect(self._draw)
        self.runs.overlay_changed.connect(self._draw)
        self._rescale()
        self._draw()

    def show_live(self, snapshot: Snapshot | None) -> None:
        """Follow a run, or with None go back to the selected one."""
        self._live = None
        if snapshot is not None:
            self._live = Trace.of(self.runs.next_number, snapshot.history, snapshot.evaluations)
        self._draw()

    def make_room(self, elsewhere: QBoxLayout | None) -> None:
        """Grow narrow, by handing the list of runs to a column; with None, take it back."""
        (self._row if elsewhere is None else elsewhere).addWidget(self.history)
        self._size_history(beneath=elsewhere is not None)
        for place, switch in enumerate((self.log_values, self.log_evaluations)):
            if elsewhere is None:
                self._top.insertWidget(2 + place, switch)
            else:
                self._below.insertWidget(place, switch)
        self.history.setVisible(bool(self.runs.runs))

    def _size_history(self, *, beneath: bool) -> None:
        letter, line = self.fontMetrics().horizontalAdvance("x"), self.fontMetrics().height()
        self.history.setMinimumWidth(27 * letter)
        self.history.setMaximumSize(*((_ANY, 11 * line) if beneath else (27 * letter, _ANY)))
        policy = QSizePolicy.Policy
        self.history.setSizePolicy(policy.Ignored if beneath else policy.Fixed, policy.Preferred)

    def _show_problem(self) -> None:
        self._live = None

    def _draw(self) -> None:
        runs = self.runs.runs
        chosen = (run.trace for run in runs if run.result is self._session.result)
        focus = self._live or next(chosen, None)
        result = None if self._live else self._session.result
        problem = result.problem if result else self._session.problem
        if problem is not None:
            self.plot.set_problem(problem, stale=result is not None and self._session.stale)
        others = [
            run.trace
            for run in runs
            if run.overlaid and run.trace is not focus and _aim(run.result.problem) == _aim(problem)
        ]
        self.plot.show_traces([*others, focus] if focus else others)
        self.save_action.setEnabled(focus is not None)
        self.history.setVisible(bool(runs))

    def _rescale(self) -> None:
        values, evaluations = self.log_values.isChecked(), self.log_evaluations.isChecked()
        remember("solve/log_values", values)
        remember("solve/log_evaluations", evaluations)
        self.plot.set_log(values=values, evaluations=evaluations)

    def _save(self) -> None:
        assert self._session.problem is not None
        name = self._session.problem.name if self._live else export_name(self._session)
        save_picture(self._session, self.plot, f"{name} convergence")


def _aim(problem: Problem | None) -> tuple[str, str] | None:
    """Runs share an axis only if they have this in common."""
    return (
        (problem.objective.name, problem.objective.unit) if problem and problem.objective else None
    )
