"""What the finished runs say of a simulation as it now stands. Nothing here runs a program."""

import os
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from contextvars import ContextVar
from dataclasses import replace
from pathlib import Path

import numpy as np

import designs
from core.base.arrays import Floats
from core.base.errors import InputError
from core.base.files import FilePath
from core.base.folders import settings_folder
from core.blocks.simulations.journal_file import Journal, Record
from core.blocks.simulations.outputs import read_outputs, reading
from core.blocks.simulations.slots import Slotted, as_written
from core.blocks.simulations.sources import find_sources, hashed, is_within, version
from core.problem.problem import Problem
from core.problem.unrun import NEVER_RUN

# So many failures in a row point to the program or its licence, and not to the designs.
OUTAGE = 6

Point = tuple[float, ...]  # a number for each slot


class History:
    """The runs in a journal that count for one simulator with these `hashes` of its files.

    With a `session`, earlier failures that deserve another try are left out.
    """

    def __init__(
        self, simulator: Slotted, hashes: Mapping[str, str], journal: Journal, session: str = ""
    ) -> None:
        entry, self.simulator, self.journal = simulator.entry, simulator, journal
        inputs = {
            each.name: [each.unit, [slot for slot in simulator.slots if slot.name == each.name]]
            for each in entry.inputs
        }
        self.key = hashed(version(entry, hashes), inputs)
        self.readings = {output.name: reading(output) for output in entry.outputs}
        self._copied, self._session, self._taken = set(hashes), session, 0
        self._runs: dict[Point, Record] = {}
        self._doubted = set(self._doubtful()) if session else set()

    @property
    def runs(self) -> Mapping[Point, Record]:
        fresh = self._records[self._taken :]
        self._taken += len(fresh)
        for record in fresh:
            if (point := self._point(record)) is not None and self._counts(record):
                before = self._runs.get(point)
                if before is None or before.ending != "done":
                    self._runs[point] = record
        return self._runs

    def numbers(self, record: Record | None) -> list[float]:
        if record is None or record.ending != "done":
            return [np.nan] * self.simulator.outputs
        return [number for own in self.readings.values() for number in record.numbers[own]]

    def read_again(self) -> None:
        """Read new and changed outputs from the files that runs left, which saves those runs."""
        outputs = self.simulator.entry.outputs
        for record in list(self._records):
            point = self._point(record)
            if point is None or point in self.runs or record.ending not in ("done", "outputs"):
                continue
            lacking = [each for each in outputs if reading(each) not in record.numbers]
            folder, names = self.journal.folder / record.folder, {each.file for each in lacking}
            with suppress(InputError, OSError):
                # Someone may have run the program there by hand since, on another deck.
                untouched = all((folder / n).stat().st_mtime <= record.finished for n in names)
                if untouched and record.outputs != self.readings and not names & self._copied:
                    found = read_outputs(folder, lacking)
                    mended = replace(record, ending="done", error="", outputs=self.readings)
                    self.journal.add(replace(mended, numbers={**record.numbers, **found}))

    @property
    def _records(self) -> list[Record]:
        return self.journal.records.get(self.key, [])

    def _point(self, record: Record) -> Point | None:
        with suppress(KeyError):
            return tuple(record.inputs[slot.key] for slot in self.simulator.slots)
        return None

    def _counts(self, record: Record) -> bool:
        entry = self.simulator.entry
        if record.ending == "done":
            sizes = (len(record.numbers.get(own, ())) for own in self.readings.values())
            return all(size == each.count for size, each in zip(sizes, entry.outputs, strict=True))
        if record.ending == "timeout" and record.timeout < entry.timeout:
            return False
        if record.ending == "outputs" and {*record.outputs.values()} - {*self.readings.values()}:
            return False
        return record not in self._doubted

    def _doubtful(self) -> Iterator[Record]:
        """Failures that may be no fault of their designs, and those whose folders were removed."""
        sessions: dict[str, list[Record]] = {}
        for record in self._records:
            if record.session != self._session:
                sessions.setdefault(record.session, []).append(record)
        for own in sessions.values():
            last = max((at for at, each in enumerate(own) if each.ending == "done"), default=-1)
            if last < 0 or len(own[last + 1 :]) >= OUTAGE:
                yield from own[last + 1 :]
            for record in own:
                kept = record.ending == "done" or os.path.isdir(self.journal.folder / record.folder)
                if record.ending == "lost" or not kept:
                    yield record


# A session answers for its own simulators, by its snapshot of their files.
session_history: ContextVar[Callable[[Slotted], History | None] | None] = ContextVar(
    "session_history", default=None
)
_recalled: dict[str, dict[Path, Journal]] = {}  # by the design's folder


def journal_path(problem: Problem, journal: FilePath | None = None) -> Path:
    """Beside the design file, or in the user's own folder if that one is read-only or ours."""
    if journal is not None:
        return Path(os.path.abspath(journal))
    folder = problem.simulations[0].folder
    path = Path(folder, f"{Path(problem.file).stem or 'untitled'}.runs.jsonl")
    shipped = is_within(Path(folder), os.path.dirname(designs.__file__))
    if not shipped and (os.access(folder, os.W_OK) or os.path.exists(path)):
        return path
    return settings_folder() / f"{hashed(folder)[:8]}-{path.name}"


def open_journal(problem: Problem, journal: FilePath | None = None) -> Journal:
    """Read afresh, and from now on known to this process. Raises InputError if it is none."""
    opened = Journal(journal_path(problem, journal))
    opened.refresh()
    for entry in problem.simulations:
        _recalled[entry.folder] = {**_recalled.get(entry.folder, {}), opened.path: opened}
    return opened


def recall(problem: Problem, journal: FilePath | None = None) -> None:
    """Make a journal's runs known to this process. It runs nothing, and writes nothing.

    Raises InputError if a `journal` was named and is none. The default one may be absent or bad.
    """
    try:
        if problem.simulations:
            open_journal(problem, journal)
    except InputError:
        if journal is not None:
            raise


def read_again(simulator: Slotted) -> None:
    """Read outputs that are new from the files that known runs left. It runs nothing."""
    for history in _historys(simulator):
        history.read_again()


def journal_in_use(problem: Problem, simulators: Iterable[Slotted]) -> Path | None:
    """The journal that holds most of their known runs, unless that is the usual one."""
    paths = Counter(own.journal.path for each in simulators for own, _ in _known(each).values())
    path = max(paths, key=paths.__getitem__, default=None)
    return None if path is None or path == journal_path(problem) else path


def known_results(simulator: Slotted, given: Floats) -> Floats:
    """(designs, outputs), with NaN for a design that failed or has not been run."""
    runs, unknown = _known(simulator), [np.nan] * simulator.outputs
    found = (runs.get(point) for point in points(given))
    rows = [each[0].numbers(each[1]) if each else unknown for each in found]
    return np.array(rows, dtype=float).reshape(len(given), simulator.outputs)


def known_runs(simulator: Slotted) -> tuple[Floats, Floats]:
    """The inputs (runs, slots) and results (runs, outputs), oldest first. NaN rows failed."""
    runs = _known(simulator)
    results = [history.numbers(record) for history, record in runs.values()]
    return (
        np.array(list(runs), dtype=float).reshape(len(runs), len(simulator.slots)),
        np.array(results, dtype=float).reshape(len(runs), simulator.outputs),
    )


def why_unknown(simulator: Slotted, given: Floats) -> str:
    """Why the design with these (slots,) has no results; or nothing, if it has."""
    name, found = simulator.entry.name, _known(simulator).get(points(given)[0])
    if found is None:
        return f"{name} {NEVER_RUN}"
    history, record = found
    if record.ending == "done":
        return ""
    return f"{name} failed: {record.error} (see {history.journal.folder / record.folder})"


def points(given: Floats) -> list[Point]:
    return list(map(tuple, as_written(np.atleast_2d(np.asarray(given, dtype=float))).tolist()))


def _historys(simulator: Slotted) -> list[History]:
    if (of_session := session_history.get()) and (own := of_session(simulator)):
        return [own]
    journals = _recalled.get(simulator.entry.folder, {}).values()
    hashes = find_sources(simulator.entry).hashes() if journals else {}
    return [History(simulator, hashes, journal) for journal in journals]


def _known(simulator: Slotted) -> dict[Point, tuple[History, Record]]:
    runs: dict[Point, tuple[History, Record]] = {}
    for history in _historys(simulator):
        for point, record in history.runs.items():
            if record.ending == "done" or point not in runs:
                runs[point] = history, record
    return runs
