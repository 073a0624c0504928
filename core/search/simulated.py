"""The books of a run whose designs need outside programs. Only `evaluate` may start one."""

from collections.abc import Callable
from math import inf

import numpy as np

from core.base.arrays import Floats
from core.blocks.simulations.session import Session, Spent
from core.compile.dear import Split, drawing_on
from core.compile.formula_landscape import FormulaLandscape
from core.search.algorithms.population import Population
from core.search.evaluator import Evaluator, StopSearch
from core.search.result import Snapshot, StoppedBy
from core.search.settings import Settings
from core.tape.blocks import Context, Stopped, within

_SKIPPED = 1e12  # ranks a design that a cheap limit excludes behind those that were run


class SimulatedEvaluator(Evaluator):
    """It runs no design that a cheap limit excludes, and as many at once as there are workers."""

    def __init__(
        self,
        landscape: FormulaLandscape,
        settings: Settings,
        stop: Callable[[], bool] | None,
        on_snapshot: Callable[[Snapshot], None] | None,
        session: Session,
    ) -> None:
        super().__init__(landscape, settings, stop, on_snapshot)
        self.split, self.session = Split(landscape), session
        self.max_seconds = settings.time or inf
        self._before = self._reported = session.counts.runs
        self._recording = False

    @property
    def _share_of_runs(self) -> float:
        made, most = self.session.counts.runs - self._before, self.session.most
        return 0.0 if most is None else made / max(most - self._before, 1)

    @property
    def progress(self) -> float:
        return min(1.0, max(super().progress or 0.0, self._share_of_runs))

    @property
    def budget(self) -> int | None:
        """In designs, of which the skipped and the known take no run."""
        share = self._share_of_runs
        by_runs = self.evaluations / share if share else self.session.most or inf
        most = min(super().budget or inf, by_runs)
        return int(most) if most < inf else None

    def evaluate(self, points: Floats) -> Population:
        self._check_budget()
        values = self.landscape.encoding.decode(points)
        excluded = self.split.cheap_misses(values)
        cost, misses = self.split.landscape.evaluate_values(values)
        known = np.isfinite(cost) & np.isfinite(misses).all(axis=0)
        violation, self.misses = np.full(len(points), inf), misses
        batches, new = [np.flatnonzero(known)], np.flatnonzero(~known & (excluded == 0))
        skipped = np.flatnonzero(~known & (excluded > 0))
        while batches:
            if len(batch := batches.pop()):
                self._check_budget()
                room = min(self.max_evaluations - self.evaluations, len(batch))
                ended = self._run(values[batch[: int(room)]])
                scored = self._scored(points[batch])
                cost[batch], violation[batch] = scored.cost, scored.violation
                misses[:, batch] = self.misses
                if ended:
                    raise StopSearch(ended)
            if len(new):
                count = self._room()
                batches, new = [new[:count]], new[count:]
        if len(skipped):
            self._scored(points[skipped])
            cost[skipped], violation[skipped] = 0, _SKIPPED * (1 + excluded[skipped])
        self.misses = misses
        return Population(points, cost, violation)

    def _room(self) -> int:
        """How many designs to run at once, so that each of them gets through every program."""
        session = self.session
        if session.most is None:
            return session.workers
        left = (session.most - session.counts.runs) // max(1, len(self.split.feeds))
        return max(1, min(session.workers, left))

    def _run(self, values: Floats) -> StoppedBy | None:
        """Why the search must end, if it must."""

        def stopped() -> bool:
            return bool(self._stop and self._stop())

        context = Context(lambda: stopped() or self.seconds >= self.max_seconds, self.show_activity)
        try:
            with drawing_on(self.session), within(context):
                self.split.landscape.measure(values)
        except Spent:
            return "evaluations"
        except Stopped:
            return "time" if self.seconds >= self.max_seconds and not stopped() else "user"
        return None

    def _scored(self, points: Floats) -> Population:
        """A run that has finished counts, even if the search has been told to end meanwhile."""
        self._recording = True
        try:
            scored = super().evaluate(points)
        finally:
            self._recording = False
        if self._on_snapshot and self.session.counts.runs != self._reported:
            self._reported = self.session.counts.runs
            self._on_snapshot(self._snapshot())
        return scored

    def _check_budget(self) -> None:
        if not self._recording:
            super()._check_budget()
