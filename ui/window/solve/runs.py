"""Earlier runs: choose one to see its result, and tick others to overlay them."""

from collections import Counter
from dataclasses import dataclass, replace

from PySide6.QtCore import QRect, QSignalBlocker, QSize, Qt, Signal
from PySide6.QtGui import QColor, QPixmap, QResizeEvent
from PySide6.QtWidgets import QListWidget, QListWidgetItem

from core.base.errors import InputError
from core.base.wording import figure
from core.present.runs import account, differences
from core.problem.problem import Problem
from core.problem.unrun import awaits_run
from core.problem.wording import short_verdict
from core.search.algorithms import ALGORITHMS
from core.search.result import Result
from core.search.settings import CONSTRAINT_METHODS, PENALTY_METHODS
from ui.window.session import Session
from ui.window.solve.convergence import Trace
from ui.window.theme import theme
from ui.window.widgets.actions import action
from ui.window.widgets.text import tooltip

MOST_RUNS = 100  # over all problems, since each holds on to its compiled model
_BESIDE_TEXT = 56  # pixels


@dataclass(eq=False)
class Run:
    result: Result
    trace: Trace
    lineage: object
    title: str
    overlaid: bool = False


class RunList(QListWidget):
    """Lists the runs of the open document, and keeps the others until theirs is opened again."""

    overlay_changed = Signal()
    dropped = Signal(object)  # a result that is no longer listed anywhere
    restated = Signal(object, object)  # a result, and the same under the doubts now open

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._all: list[Run] = []
        self.runs: list[Run] = []
        self._answer: tuple[object, object] = (None, None)  # the lineage and `[answer]` last read
        self.setAccessibleName("Runs")
        self.setWordWrap(True)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        remove = action(self, "Remove this run", self._remove, "Del")
        remove.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        self.addAction(remove)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self.currentRowChanged.connect(self._choose)
        self.itemChanged.connect(self._tick)
        session.problem_changed.connect(self._follow_problem)
        session.document.replaced.connect(self._forget_answer)
        session.solved.connect(self._add_explored)
        theme().changed.connect(self._fill)

    @property
    def next_number(self) -> int:
        return max((run.trace.number for run in self.runs), default=0) + 1

    def add_improved(self, result: Result) -> None:
        """A better design than the selected run's own. That run stays as it ended."""
        [number] = (run.trace.number for run in self.runs if run.result is self._session.result)
        self.add(result, self._session.lineage, f"Run {number}, improved")

    def add(self, result: Result, lineage: object, title: str = "") -> None:
        settings = result.settings
        title = title or f"{ALGORITHMS[settings.algorithm].title}, seed {settings.seed}"
        numbers = [run.trace.number for run in self._all if run.lineage is lineage]
        trace = Trace.of(max(numbers, default=0) + 1, result.history, result.evaluations)
        self._make_room()
        self._all.insert(0, Run(result, trace, lineage, title))
        if lineage is self._session.lineage:
            self._session.select(result)
            self._show_latest()

    def _add_explored(self, result: Result) -> None:
        self.add(result, self._session.lineage, "For Explore")

    def _forget_answer(self) -> None:
        self._answer = (None, None)

    def _follow_problem(self) -> None:
        session = self._session
        if session.problem is not None and not session.mistakes:
            self._follow_display(session.problem)
            self._list_kept(session.problem)
        self._show_latest()

    def _follow_display(self, problem: Problem) -> None:
        """Runs of the same problem are shown in the units that the sheet now is."""
        from core.designfile.redisplay import redisplayed

        session = self._session
        for run in self._all:
            old = run.result
            if run.lineage is session.lineage and (new := redisplayed(old, problem)):
                run.result = new
                run.trace = Trace.of(run.trace.number, new.history, new.evaluations)
                if old is session.result:
                    session.select(new)
                self.dropped.emit(old)

    def _list_kept(self, problem: Problem) -> None:
        """The file's design is a run too. While it is stale, each edit has it checked afresh."""
        from core.designfile.kept import kept_result

        session, answer = self._session, (self._session.lineage, problem.answer)
        own = [run for run in self._all if run.lineage is session.lineage]
        old = next((run for run in own if run.result.kept), None)
        new, opening, self._answer = answer != self._answer, self._answer[0] is None, answer
        if not new and not (old and old.result.kept == "stale"):
            return
        try:
            result = kept_result(problem)
        except InputError as error:
            result = None
            if new:
                session.announced.emit(error.cause)
        wanted = opening or (old is not None and old.result is session.result)
        if old:
            own.remove(old)
            self._all.remove(old)
            self.dropped.emit(old.result)
        if result is None:
            return
        alike = (r for r in own if r.result.variables == result.variables)
        run = next(
            (r for r in alike if session.is_stale(r.result) == session.is_stale(result)), None
        )
        if run is None:
            last = max((each.trace.number for each in own), default=0)
            trace = old.trace if old else Trace.of(last + 1, (), 0)
            self._all.insert(0, run := Run(result, trace, session.lineage, "Saved design"))
        if wanted:
            session.select(run.result)

    def _make_room(self) -> None:
        """The problem with the most runs gives up its oldest that is not ticked or on view."""
        counts, shown = Counter(run.lineage for run in self._all), self._session.result
        spare = [run for run in self._all[::-1] if not run.overlaid and run.result is not shown]
        if spare and len(self._all) >= MOST_RUNS:
            self._drop(max(spare, key=lambda run: counts[run.lineage]))

    def _drop(self, run: Run) -> None:
        self._all.remove(run)
        self._show_latest()
        self.dropped.emit(run.result)

    def _show_latest(self) -> None:
        """A fresh run before a stale one, and then the selected one before the latest."""
        session = self._session
        self.runs = [run for run in self._all if run.lineage is session.lineage]
        selected = [run for run in self.runs if run.result is session.result]
        for run in self.runs:
            if session.problem and session.is_current(run.result.problem):
                old, run.result = run.result, run.result.with_doubts(session.problem.doubts)
                if old.problem.name != session.problem.name:  # as saving may have changed it
                    named = replace(run.result.problem, name=session.problem.name)
                    run.result = replace(run.result, problem=named)
                if run.result is not old:
                    self.restated.emit(old, run.result)
        runs = sorted(self.runs, key=lambda r: (session.is_stale(r.result), r not in selected))
        session.select(runs[0].result if runs else None)
        self._fill()
        self.overlay_changed.emit()

    def _fill(self) -> None:
        with QSignalBlocker(self):
            self.clear()
            apart = differences([run.result for run in self.runs])
            for run, own in zip(self.runs, apart, strict=True):
                self.addItem(_item(run, own, stale=self._session.is_stale(run.result)))
                if run.result is self._session.result:
                    self.setCurrentRow(self.count() - 1)
        self._fit_items()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit_items()

    def _fit_items(self) -> None:
        """Qt's own heights forget the tick and the swatch, and so cut the last line."""
        room = QRect(0, 0, self.viewport().width() - _BESIDE_TEXT, 0)
        with QSignalBlocker(self):
            for item in map(self.item, range(self.count())):
                box = self.fontMetrics().boundingRect(room, Qt.TextFlag.TextWordWrap, item.text())
                item.setSizeHint(QSize(0, box.height() + 12))

    def _choose(self, position: int) -> None:
        if position >= 0:
            self._session.select(self.runs[position].result)

    def _tick(self, item: QListWidgetItem) -> None:
        self.runs[self.row(item)].overlaid = item.checkState() == Qt.CheckState.Checked
        self.overlay_changed.emit()

    def _remove(self) -> None:
        if self.currentRow() >= 0:
            self._drop(self.runs[self.currentRow()])


def _item(run: Run, apart: list[str], *, stale: bool) -> QListWidgetItem:
    result, settings = run.result, run.result.settings
    objective = result.problem.objective
    outcome = "not run" if awaits_run(result.design) else short_verdict(result.design)
    if objective and result.feasible:
        outcome = figure(result.objective, objective.unit) + outcome.removeprefix("feasible")
    lines = (f"{run.trace.number}. {run.title}", *apart, outcome + ", stale" * stale)
    item = QListWidgetItem("\n".join(lines))
    if result.design.doubts:
        item.setForeground(theme().colours.tone("warning"))
    method = CONSTRAINT_METHODS[settings.constraints]
    if settings.constraints in PENALTY_METHODS:
        method += f", weight {settings.penalty:g}, exponent {settings.exponent:g}"
    options = ", ".join(f"{k} = {v}" for k, v in settings.options.items() if v is not None)
    how = () if result.kept else (method, options)
    item.setToolTip(tooltip(result.verdict, account(result), *how))
    item.setCheckState(Qt.CheckState.Checked if run.overlaid else Qt.CheckState.Unchecked)
    swatch = QPixmap(4, 16)
    swatch.fill(QColor(theme().colours.curve(run.trace.number - 1)))
    item.setData(Qt.ItemDataRole.DecorationRole, swatch)
    return item
