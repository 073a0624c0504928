"""What every view of Explore is built on.

A view subclasses `View` and gets a line in `frame.VIEWS`. It is imported and built, with the
session, when its tab is first chosen. It lays out its own controls and plot, and overrides:

    prepare(subject)        fill the controls; called again whenever the subject changes
    work()                  read the controls, and return `work(stop, report)` for a thread
    show_progress(report)   call `set_progress`, and draw what there is so far
    show_outcome(outcome)   draw what the work returned, or with None clear the view
    write_csv(path, ...)    write `self.outcome`, which is of `self.ran`

and sets `run_text` and `plot`. `refusal` gives a sentence to show in place of the view.
`pick(problem, design, caption)` shows a design in the side panel.

The frame does the rest: it finds a result, owns Run, Stop, the progress bar and both exports,
stops the work on an edit, clears the view for another problem, and marks a stale outcome.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from PySide6.QtCore import Signal

from core.base.errors import InputError
from core.problem.design import Design
from core.problem.problem import Problem
from ui.window.engine import warm_up
from ui.window.session import Session
from ui.window.tasks import Report, Stop, Task, Work
from ui.window.widgets.layout import Card
from ui.window.widgets.plot import Plot


@dataclass(frozen=True, eq=False)
class Subject:
    """The sheet as it now stands, which has formulas and no mistakes, and its result's design.

    If nothing feasible was found, `design` is the nearest one, and is infeasible.
    With a simulation, `problem` has a model of the runs in its place, and `modelled` is the sheet.
    """

    problem: Problem
    design: Design
    modelled: Problem | None = None

    @property
    def sheet(self) -> Problem:
        return self.modelled or self.problem


class Picked(NamedTuple):
    problem: Problem
    design: Design
    caption: str


class View(Card):
    changed = Signal()  # the frame's buttons, marks or side panel are out of date

    run_text = ""  # on the Run button; a view that draws by itself has none

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self.plot: Plot | None = None  # what Save picture saves
        self.subject: Subject | None = None
        self.ran: Subject | None = None  # what `outcome`, or the work in hand, is of
        self.outcome: Any = None
        self.picked: Picked | None = None
        self.progress: tuple[float | None, str] = (None, "")
        self.task = Task(self)
        self.task.progressed.connect(self.show_progress)
        self.task.finished.connect(self._finish)
        self.task.failed.connect(self._fail)
        self.task.running_changed.connect(self.changed)

    def refusal(self, subject: Subject) -> str:
        """Why this view has nothing to offer, and what to do about it. Empty if it has."""
        return ""

    def prepare(self, subject: Subject) -> None:
        """Fill the controls, keeping the user's choices where they still make sense."""

    def work(self) -> Work:
        """The work touches no widget, and returns what it has when stopped.

        A bad setting raises InputError, here or in the work.
        """
        raise NotImplementedError

    def show_progress(self, report: Any) -> None:
        """Gets the latest of what the work has handed to `report`."""

    def show_outcome(self, outcome: Any) -> None:
        """Draw it with the names and units of `self.ran.problem`. None clears the view."""

    def write_csv(self, path: Path, *, decimal_comma: bool) -> None:
        raise NotImplementedError

    def fit(self) -> None:
        """Undo any panning and zooming."""
        if self.plot is not None:
            self.plot.fit()

    @property
    def stale(self) -> bool:
        """Whether the outcome is of an earlier sheet. Extend it if more can outdate it."""
        return self.ran is not None and not self.session.is_current(self.ran.sheet)

    @property
    def exportable(self) -> bool:
        return self.outcome is not None

    def run(self, other_work: Callable[[], Work] | None = None) -> None:
        try:
            work = (other_work or self.work)()
        except InputError as error:
            self.session.failed.emit(error)
            return
        self.clear()
        self.ran, self.progress = self.subject, (None, "")
        self.task.start(partial(_warmed, work))

    def clear(self) -> None:
        """Drop the outcome, and any work in hand."""
        self.task.abandon()
        self.ran = self.outcome = self.picked = None
        self.show_outcome(None)
        self.changed.emit()

    def set_progress(self, share: float | None, words: str = "") -> None:
        """`share` goes from 0 to 1, or is None when the end is not in sight."""
        self.progress = (share, words)
        self.changed.emit()

    def pick(self, problem: Problem, design: Design | None, caption: str = "") -> None:
        """Show a design in the side panel, or with None the result again."""
        self.picked = None if design is None else Picked(problem, design, caption)
        self.changed.emit()

    def _finish(self, outcome: object) -> None:
        self.outcome = outcome
        self.show_outcome(outcome)
        self.changed.emit()

    def _fail(self, error: BaseException) -> None:
        self.clear()
        self.session.failed.emit(error)


def _warmed(work: Work, stop: Stop, report: Report) -> object:
    warm_up(stop, report)
    return work(stop, report)
