"""What is tried beside SCIP, once the formulas as written have not given it a quick proof.

Each way bounds the same problem, so the highest of their bounds holds.
"""

from collections.abc import Callable, Generator, Iterator
from dataclasses import replace
from itertools import count
from math import inf
from time import monotonic

from core.analysis.proof.bisection import Bisection, suits
from core.analysis.proof.logarithms import logarithmic
from core.analysis.proof.process import POLL_SECONDS, Asking
from core.analysis.proof.rewriting import Rewriting, as_written, simplified
from core.analysis.proof.task import GAP, ProofTask, Untranslatable
from core.base.errors import InputError
from core.compile.working_range import between

_INTERVALS = "interval branch and bound"
_FIRST_STEPS = 6  # which tighten the ranges for the next way
_PATIENCE = 60  # steps, in which the gap must shrink by 2%
_STEPS_PER_OFFER = 16
_SCIP_SHARE = 0.3  # of the time left, for each further model
_MARGIN = 1e-4  # around tightened ranges, so that SCIP's tolerances do not close them


class _Interrupted(Exception):
    """The proof is over, in the middle of a step."""


class _Line:
    """A bisection of one form of the problem."""

    def __init__(self, form: Rewriting, bar: float, pause: Callable[[], None]) -> None:
        self.form, self.bisection = form, Bisection(form.task, form.new_cost(bar), pause)
        self.bounds: list[float] = []  # after each step
        self.goes_on = True

    @property
    def bound(self) -> float:
        return self.form.old_cost(self.bisection.bound)

    def is_spent(self, bar: float) -> bool:
        stalled = len(self.bounds) > _PATIENCE and not (
            bar - self.bounds[-1] < 0.98 * (bar - self.bounds[-_PATIENCE])
        )
        return stalled or self.bisection.is_over or not self.goes_on

    def tightened(self) -> Rewriting:
        """In the ranges that still hold the best design, and all that could beat the bar."""
        task, (lows, highs) = self.form.task, self.bisection.hull()
        lows, highs = lows - _MARGIN * abs(lows), highs + _MARGIN * abs(highs)
        variables = tuple(
            v if v.kind in ("list", "row") else between(v, low, high)
            for v, low, high in zip(task.variables, lows.tolist(), highs.tolist(), strict=True)
        )
        return replace(self.form, task=replace(task, variables=variables))


class Portfolio:
    """`best` gives the least cost known, and `offer` takes a design to look for a lower one from.

    `ask` starts SCIP on a task, for a share of the time that is left. A bound within `noise` of
    the cost is as good as the cost.
    """

    def __init__(
        self,
        task: Callable[[], ProofTask],
        best: Callable[[], float],
        offer: Callable[[list[float]], None],
        ask: Callable[[ProofTask, float], Asking],
        over: Callable[[], bool],
        noise: float,
    ) -> None:
        self._best, self._offer, self._ask, self._noise = best, offer, ask, noise
        self._over, self._asked = over, -inf
        self._cost = inf  # of the task's own design
        self._bounds: list[tuple[float, str]] = [(-inf, "")]
        self._lines: list[_Line] = []
        self._steps = self._work(task)

    def step(self) -> bool:
        """Does a blink's work. False once there is none left."""
        if self._is_contradicted():
            self.close()
            return False
        for line in self._lines:
            line.bisection.bar = line.form.new_cost(self._bar)
        try:
            return not self.is_proven and next(self._steps, False)
        except _Interrupted:
            return False

    def close(self) -> None:
        self._steps.close()

    @property
    def bound(self) -> tuple[float, str]:
        """With its method."""
        if self._is_contradicted():
            return -inf, ""
        found = [*self._bounds, *((line.bound, _INTERVALS) for line in self._lines)]
        return max(found)

    @property
    def is_proven(self) -> bool:
        cost = self._best()
        return cost - self.bound[0] <= max(GAP * abs(cost), self._noise)

    @property
    def _bar(self) -> float:
        cost = self._best()
        return cost - 0.9 * max(GAP * abs(cost), self._noise)

    def _is_contradicted(self) -> bool:
        """Later ways work in the ranges that earlier ones left, so one wrong bound spoils all."""
        bounds = [*(bound for bound, _ in self._bounds), *(line.bound for line in self._lines)]
        return max(bounds) > self._best()

    def _pause(self) -> None:
        if monotonic() > self._asked + POLL_SECONDS:
            self._asked = monotonic()
            if self._over():
                raise _Interrupted

    def _work(self, make_task: Callable[[], ProofTask]) -> Generator[bool, None, None]:
        try:
            task, self._cost = make_task(), self._best()
        except (InputError, Untranslatable):  # SCIP's answer gives the reason
            return
        simple = simplified(task)
        yield True
        form = yield from self._tighten(simple or as_written(task))
        if not self._lines:  # too large for intervals, whose guard the further models need
            return
        models = [(form, "tightened ranges")]
        if logs := logarithmic(form):
            if mean := logarithmic(form, condensed=True):
                mean = yield from self._tighten(mean, goes_on=False)
                logs = replace(logs, task=replace(logs.task, variables=mean.task.variables))
            models.insert(0, ((yield from self._tighten(logs)), "logarithms"))
        if simple:
            self._start(as_written(task))
        turns = self._turns()
        for model, title in models:
            bar = self._bar
            with self._ask(model.task, _SCIP_SHARE) as asking:
                while not asking.wait(0 if next(turns, False) else POLL_SECONDS):
                    yield True
                answer = asking.answer()
            for point in answer.points[-2:]:
                self._offer(model.design(point))
            # SCIP cannot follow a cost down a pole, so intervals must have ruled that out.
            trusted = not (answer.refusal or answer.crashed) and self.bound[0] > -inf
            if trusted and answer.bound <= model.new_cost(self._best()):
                bound = model.old_cost(min(answer.bound, answer.unseen_cost))
                # The ranges were tightened for designs below the bar alone.
                self._bounds.append((min(bound, bar), f"SCIP's branch and bound, in {title}"))
            yield True
        yield from turns

    def _start(self, form: Rewriting) -> _Line | None:
        if not suits(form.task):
            return None
        line = _Line(form, self._bar, self._pause)
        if not line.bisection.keeps(form.new_cost(self._cost)):
            return None
        self._lines.append(line)
        return line

    def _tighten(
        self, form: Rewriting, *, goes_on: bool = True
    ) -> Generator[bool, None, Rewriting]:
        line = self._start(form)
        if line is None:
            return form
        for _ in range(_FIRST_STEPS):
            yield True
            if not line.is_spent(self._bar):
                self._advance(line)
        line.goes_on = goes_on
        return line.tightened()

    def _turns(self) -> Iterator[bool]:
        """The line with the highest bound gets two steps in three, and the rest go round."""
        for turn in count():
            lines = [line for line in self._lines if not line.is_spent(self._bar)]
            if not lines:
                return
            leader = max(lines, key=lambda line: line.bound)
            self._advance(leader if turn % 3 else lines[turn // 3 % len(lines)])
            yield True

    def _advance(self, line: _Line) -> None:
        bisection = line.bisection
        bisection.step()
        line.bounds.append(line.bound)
        due = len(line.bounds) % _STEPS_PER_OFFER == _FIRST_STEPS or bisection.is_over
        if due and (point := bisection.promising()):
            self._offer(line.form.design(point))
