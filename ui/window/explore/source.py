"""Where Explore gets its design: the selected result, or else a solve of its own."""

from functools import partial

from PySide6.QtCore import QObject, Signal

from core.base.errors import InputError
from core.base.wording import figure
from core.kinds.registry import kind_in, kind_of
from core.problem.design import Design
from core.problem.problem import Problem
from core.search.result import Result, Snapshot
from core.search.settings import Settings
from ui.window.engine import load, solve
from ui.window.explore.view import Subject
from ui.window.session import Session
from ui.window.tasks import Report, Stop, Task


class Source(QObject):
    """Holds a `subject`, or else the `obstacle` to one, as a sentence."""

    changed = Signal()

    def __init__(self, session: Session, parent: QObject) -> None:
        super().__init__(parent)
        self._session = session
        self._own: Result | None = None
        self._tried: Problem | None = None
        self._redone: Result | None = None  # a stopped solve, while it is made again
        self._so_far = ""
        self.subject: Subject | None = None
        self.obstacle = ""
        self.caption = ""
        self.task = Task(self)
        self.task.progressed.connect(self._follow)
        self.task.finished.connect(self._finish)
        self.task.failed.connect(self._fail)
        self._fitted: tuple[Design, Problem | str | None] | None = None  # or why there is no model
        self.fitting = Task(self)
        self.fitting.finished.connect(self._take_model)
        self.fitting.failed.connect(self._lack_model)

    @property
    def stopped(self) -> bool:
        """Whether the design comes from a solve of its own that was cut short."""
        own, subject = self._own, self.subject
        return bool(own and subject and subject.design is own.design and own.stopped_by == "user")

    def update(self, *, may_solve: bool) -> None:
        session, problem = self._session, self._session.problem
        if self._tried is not None and not session.is_current(self._tried):
            self.task.abandon()
            self._tried = self._own = None
        self.obstacle = self._unfit()
        if self._own and problem:
            self._own = self._own.with_doubts(problem.doubts)
        result = self._own if session.stale or session.result is None else session.result
        if self.task.running and result is self._redone:
            result = None
        if self.obstacle or problem is None:
            self.subject = None
        elif result is None:
            self.subject = None
            if may_solve and self._tried is None and not problem.runs_programs:
                self._start(problem)
            self.obstacle = (
                f"Solving, to have a design to explore…{self._so_far}"
                if self.task.running
                else "There is no design to explore yet. Run the problem in Solve."
            )
        else:
            self.task.abandon()
            if result is not self._own:
                self._tried = self._own = None
            last = self.subject
            if last is None or last.sheet is not problem or last.design is not result.design:
                self.subject = self._subject(problem, result.design, may_fit=may_solve)
            self.caption = "The result" if result.feasible else "The nearest design found"
            self.caption += ", when the search was stopped" * (result.stopped_by == "user")

    def solve_again(self) -> None:
        assert self._session.problem is not None
        self._own, self._redone = None, self._session.result
        self._start(self._session.problem)
        self.changed.emit()

    def _subject(self, problem: Problem, design: Design, *, may_fit: bool) -> Subject | None:
        """With a simulation, there is none until a model has been fitted to its runs."""
        if not problem.runs_programs:
            return Subject(problem, design)
        if self._fitted and self._fitted[0] is not design:
            self.fitting.abandon()
            self._fitted = None
        if self._fitted is None and may_fit:
            self._fitted = design, None
            self.fitting.start(partial(_fit, problem, design))
        if isinstance(model := self._fitted and self._fitted[1], Problem):
            from core.analysis.estimates import with_models_of

            return Subject(with_models_of(model, problem), design, problem)
        self.obstacle = model or "Fitting a model to the runs. Nothing more is run."
        return None

    def _take_model(self, model: Problem | str) -> None:
        assert self._fitted is not None
        self._fitted = self._fitted[0], model
        self.changed.emit()

    def _lack_model(self, error: BaseException) -> None:
        if not isinstance(error, InputError):
            self._session.failed.emit(error)
        cause = error.cause if isinstance(error, InputError) else ""
        self._take_model(f"Explore works from a model of the runs, and has none. {cause}".strip())

    def _unfit(self) -> str:
        session, problem = self._session, self._session.problem
        if problem is None:
            return "Choose a problem at the left."
        if title := kind_of(problem).title or kind_in(session.document.sheet.content).title:
            return f"{title} has no variables or limits to explore. Its result is shown in Solve."
        if session.mistakes:
            entry, error = next(iter(session.mistakes.items()))
            place = f"{entry.partition('.')[2] or entry}: " if entry else ""
            return f"Nothing can be explored while the sheet has a mistake. {place}{error.cause}"
        return ""

    def _start(self, problem: Problem) -> None:
        self._tried, self._so_far = problem, ""
        self.task.start(partial(solve, problem, Settings()))

    def _follow(self, snapshot: Snapshot) -> None:
        objective = self._tried.objective if self._tried else None
        if objective and snapshot.design.feasible:
            best = figure(snapshot.design.objective, objective.unit)
            self._so_far = f"\nBest so far: {best}. Stop goes on with that."
            self.changed.emit()

    def _finish(self, result: Result) -> None:
        self._own = result
        self._session.solved.emit(result)
        self.changed.emit()

    def _fail(self, error: BaseException) -> None:
        self._session.failed.emit(error)
        self.changed.emit()


def _fit(problem: Problem, design: Design, stop: Stop, report: Report) -> Problem:
    load("core.analysis.estimates")
    from core.analysis.estimates import estimated

    return estimated(problem, design)
