"""The only place where outside programs are run: with consent, side by side, and recorded."""

import shutil
import time
from collections import deque
from collections.abc import Callable, Hashable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import replace
from math import ceil
from pathlib import Path
from statistics import median
from threading import Event
from typing import Self
from uuid import uuid4

import numpy as np

from core.base.arrays import Floats
from core.base.errors import InputError
from core.base.files import FilePath
from core.base.folders import settings_folder
from core.blocks.simulations.consent import Request, is_granted, refusal
from core.blocks.simulations.execution import Outcome
from core.blocks.simulations.journal import (
    OUTAGE,
    History,
    Point,
    known_results,
    open_journal,
    points,
    session_history,
)
from core.blocks.simulations.journal_file import Record
from core.blocks.simulations.preparation import Prepared
from core.blocks.simulations.run import Run, State
from core.blocks.simulations.simulator import Simulator, source
from core.blocks.simulations.slots import Slotted
from core.blocks.simulations.sources import take_snapshot
from core.blocks.simulations.workers import Cluster, Local
from core.problem.problem import Problem
from core.problem.runs import Counts
from core.tape.blocks import Context, Stopped

__all__ = ["Run", "Session", "Spent", "current"]

_TICK_SECONDS = 0.5  # between reports while runs are under way


class Spent(Exception):
    """The session has made as many runs as it may."""


def current() -> "Session | None":
    """The session of this thread."""
    own = source.get()
    return own if isinstance(own, Session) else None


class Session:
    """While it lasts, this thread's evaluations of `problem` run its programs.

        with Session(problem, allow_run=True, most=40, workers=4) as session:
            result = run(problem, settings)

    Entering raises InputError without consent, or if a file, the program or a template's name
    is missing. `most` is how many new runs it may make. `on_change` is called on this thread.
    """

    def __init__(
        self,
        problem: Problem,
        *,
        allow_run: bool = False,
        most: int | None = None,
        workers: int = 1,
        scheduler: str | None = None,
        journal: FilePath | None = None,
        on_change: Callable[["Session"], None] | None = None,
    ) -> None:
        if workers < 1:
            raise InputError("There must be at least 1 worker.", entry="workers")
        self.most, self.workers, self.counts = most, workers, Counts()
        self._problem, self._allowed, self._on_change = problem, allow_run, on_change
        self._scheduler, self._journal_file = scheduler, journal
        self._id, self._paused = uuid4().hex[:12], False
        self._prepared: dict[str, Prepared] = {}
        self._historys: dict[Hashable, History] = {}
        self._runs: list[Run] = []
        self._reused: set[Record] = set()

    def __enter__(self) -> Self:
        with ExitStack() as stack:
            if self._problem.runs_programs:
                self._prepare()
                stack.callback(self._pool.close)
            stack.callback(source.reset, source.set(self))
            stack.callback(session_history.reset, session_history.set(self._history))
            self._leave = stack.pop_all()
        return self

    def __exit__(self, *_: object) -> None:
        self._leave.close()

    @property
    def runs(self) -> tuple[Run, ...]:
        return tuple(self._runs)

    @property
    def seconds_left(self) -> float | None:
        """Until `most` is used up, or with none the batch; None before any run has been timed."""
        runs = self.runs
        timed = [run.seconds for run in runs if run.state in ("done", "reused") and not run.error]
        if not timed:
            return None
        usual, busy = median(timed[-20:]), [run.seconds for run in runs if run.state == "running"]
        left = len(busy) + sum(run.state == "waiting" for run in runs)
        if self.most is not None:
            left = max(self.most - self.counts.runs, left)
        return ceil(left / self.workers) * usual - min([usual, *busy]) * bool(busy)

    @contextmanager
    def paused(self) -> Iterator[None]:
        """Meanwhile nothing new is run, and a design that has not been run is undefined."""
        before, self._paused = self._paused, True
        try:
            yield
        finally:
            self._paused = before

    def results(self, simulator: Simulator, values: Floats, context: Context) -> Floats:
        """(designs, slots) to (designs, outputs), running those that are not known.

        Raises Stopped, Spent after running those that fit, or InputError if all runs fail.
        """
        if self._paused or (history := self._history(simulator)) is None:
            return known_results(simulator, values)
        wanted = points(values)
        if any(point not in history.runs for point in wanted):
            self._journal.refresh()  # another process may have run them
        self.note_reused(simulator, values)
        new = [p for p in dict.fromkeys(wanted) if p not in history.runs and np.isfinite(p).all()]
        room = len(new) if self.most is None else max(self.most - self.counts.runs, 0)
        if new:
            self._require_working(history)
            if not self._run(history, new[:room], context.stop):
                raise Stopped
            self._require_working(history, spent=room < len(new))
        if room < len(new):
            raise Spent
        rows = [history.numbers(history.runs.get(point)) for point in wanted]
        return np.array(rows, dtype=float).reshape(len(values), simulator.outputs)

    def note_reused(self, simulator: Simulator, given: Floats) -> None:
        """Count the earlier runs among these (designs, slots) as used."""
        if (history := self._history(simulator)) is None:
            return
        before = len(self._reused)
        for record in filter(None, map(history.runs.get, points(given))):
            if record.session != self._id and record not in self._reused:
                self._reused.add(record)
                run = Run(len(self._runs) + 1, simulator.entry.name, record.inputs)
                self._runs.append(self._finished(run, "reused", history, record))
        if len(self._reused) > before:
            self.counts = self.counts._replace(reused=len(self._reused))
            self._report()

    def trial(self, simulator: Simulator, given: Floats, stop: Callable[[], bool]) -> Run:
        """See `try_run`."""
        if (history := self._history(simulator)) is None:
            raise refusal(Request([simulator.entry]))
        point = points(given)[0]
        for slot, number in zip(simulator.slots, point, strict=True):
            if not np.isfinite(number):
                raise InputError(f"The input {slot.key} is undefined for this design.")
        self._run(history, [point], stop, keep=True)
        return self._runs[-1]

    def _prepare(self) -> None:
        entries = [entry for entry in self._problem.simulations if entry.block is None]
        if not self._allowed and not is_granted(request := Request(entries)):
            raise refusal(request)
        try:
            snapshots = list(map(take_snapshot, entries))
            # Again, since it is the snapshot that will run.
            if not self._allowed and not is_granted(request := Request(entries, snapshots)):
                raise refusal(request)
            local = self._scheduler is None
            self._prepared = {each.sources.entry.name: Prepared(each, local) for each in snapshots}
        except InputError as error:
            raise error.within(file=self._problem.file) from None
        self._journal = open_journal(self._problem, self._journal_file)
        if self._journal.path.parent == settings_folder():
            with suppress(OSError):
                settings_folder().mkdir(parents=True, exist_ok=True)
        self._journal.create()
        files = [each.contents for each in snapshots]
        self._pool = (
            Local(self.workers)
            if self._scheduler is None
            else Cluster(self._scheduler, self.workers, files)
        )
        self.workers = self._pool.count

    def _history(self, simulator: Slotted) -> History | None:
        """Nothing for a simulation that the consent did not cover."""
        prepared = self._prepared.get(simulator.entry.name)
        if prepared is None or not prepared.covers(simulator.entry):
            return None
        if (key := simulator.fingerprint) not in self._historys:
            prepared.check_rows(simulator.slots)
            history = History(simulator, prepared.snapshot.hashes, self._journal, self._id)
            history.read_again()
            self._historys[key] = history
        return self._historys[key]

    def _run(
        self, history: History, batch: Sequence[Point], stop: Callable[[], bool], keep: bool = False
    ) -> bool:
        """False if it was stopped."""
        simulator, first, halt = history.simulator, len(self._runs), Event()
        name, keys = simulator.entry.name, [slot.key for slot in simulator.slots]
        waiting = deque(enumerate(batch, first))
        self._runs += [Run(at + 1, name, dict(zip(keys, p, strict=True))) for at, p in waiting]
        busy: dict[Future[Record | None], tuple[int, float]] = {}
        try:
            with ThreadPoolExecutor(self.workers, "simulation") as threads:
                try:
                    reported = 0.0
                    while busy or (waiting and (keep or not self._is_broken(history))):
                        if stop():
                            return False
                        broken = not keep and self._is_broken(history)
                        while waiting and len(busy) < self.workers and not broken:
                            at, point = waiting.popleft()
                            folder = self._journal.new_folder(name)
                            self._runs[at] = replace(self._runs[at], state="running", folder=folder)
                            work = threads.submit(self._work, history, point, folder, keep, halt)
                            busy[work], reported = (at, time.monotonic()), 0.0
                        if (now := time.monotonic()) > reported + _TICK_SECONDS:
                            reported = now
                            for at, began in busy.values():
                                self._runs[at] = replace(self._runs[at], seconds=now - began)
                            self._report()
                        for work in wait(busy, 0.05, FIRST_COMPLETED).done:
                            self._take(history, busy.pop(work)[0], work.result())
                            reported = 0.0
                finally:
                    halt.set()
        finally:
            for work, (at, _) in busy.items():  # some may have finished as the stop came
                self._take(history, at, None if work.exception() else work.result())
            for at in range(first, len(self._runs)):
                if self._runs[at].state in ("waiting", "running"):
                    self._runs[at] = replace(self._runs[at], state="stopped")
            self._report()
        return True

    def _work(
        self, history: History, point: Point, folder: Path, keep: bool, halt: Event
    ) -> Record | None:
        """On a worker's thread, which records the run at once."""
        entry, slots = history.simulator.entry, history.simulator.slots
        prepared = self._prepared[entry.name]
        try:
            job = prepared.job(history.simulator, point, keep)
        except InputError as error:
            outcome = Outcome("program", error=error.cause)
        else:
            try:
                prepared.snapshot.require_unchanged()
                outcome = self._pool.run(job, prepared.snapshot.contents, folder, halt.is_set)
                prepared.snapshot.require_unchanged()
            except InputError as error:
                shutil.rmtree(folder, ignore_errors=True)
                raise error.within(entry=f"simulations.{entry.name}") from None
        if outcome.ending == "stopped":
            prepared.tidy(folder)
            return None
        if outcome.ending == "done":
            prepared.snapshot.note_written()
        record = Record(
            simulation=entry.name,
            key=history.key,
            session=self._id,
            inputs={slot.key: number for slot, number in zip(slots, point, strict=True)},
            ending=outcome.ending,
            finished=time.time(),
            seconds=round(outcome.seconds, 4),
            timeout=entry.timeout,
            error=outcome.error,
            outputs=history.readings,
            numbers=outcome.numbers,
            folder=folder.name,
        )
        self._journal.add(record)
        return record

    def _take(self, history: History, at: int, record: Record | None) -> None:
        if record is not None:
            failed, (runs, reused, before) = record.ending != "done", self.counts
            state: State = "failed" if failed else "done"
            self._runs[at] = self._finished(self._runs[at], state, history, record)
            self.counts = Counts(runs + 1, reused, before + failed)

    def _finished(self, run: Run, state: State, history: History, record: Record) -> Run:
        outputs = {
            output.name: tuple(found) if output.each else found[0]
            for output in history.simulator.entry.outputs
            if (found := record.numbers.get(history.readings[output.name]))
        }
        folder = self._journal.folder / record.folder
        known = record.seconds, outputs, record.error, folder
        return Run(run.number, run.simulation, run.inputs, state, *known)

    def _first_failures(self, history: History) -> list[Run]:
        """This session's runs of a simulation, as long as every one has failed."""
        own = [run for run in self._runs if run.simulation == history.simulator.entry.name]
        worked = any(run.state == "done" for run in own)
        return [] if worked else [run for run in own if run.state == "failed"]

    def _is_broken(self, history: History, spent: bool = False) -> bool:
        if not (failures := self._first_failures(history)):
            return False
        # A resumed search may well begin at the edge of a region where runs fail.
        if any(record.ending == "done" for record in history.runs.values()):
            return len(failures) >= 2 * OUTAGE
        return spent or len(failures) >= OUTAGE

    def _require_working(self, history: History, spent: bool = False) -> None:
        if not self._is_broken(history, spent):
            return
        failures = self._first_failures(history)
        run, count = failures[0], len(failures)
        start = (
            f"The first {count} runs all failed. In the first," if count > 1 else "The run failed:"
        )
        printed = "".join(f"\n    {line[:200]}" for line in run.log().splitlines()[-12:])
        raise InputError(
            f"{start} {run.error}{'.' * (run.error[-1:] != '?')} Its files are in {run.folder}"
            + (f"\nIt ended by printing:{printed}" if printed else ""),
            file=self._problem.file,
            entry=f"simulations.{run.simulation}",
        )

    def _report(self) -> None:
        if self._on_change:
            self._on_change(self)
