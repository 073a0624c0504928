"""The options of commands that run a problem's programs, and what is said of the runs."""

import signal
import threading
from argparse import ArgumentParser, Namespace
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import fields
from typing import TYPE_CHECKING

from core.problem.problem import Problem
from core.problem.runs import Counts
from core.scripting.arguments import Progress, flag, inputs_of, refuse_overwriting
from core.scripting.simulating import RunOptions, recall_runs, simulating
from ui.cli import console
from ui.cli.progress import note_above_bar

if TYPE_CHECKING:
    from core.blocks.simulations.session import Run, Session

_OPTIONS = {
    "simulations": ("N", "The most new runs of the program."),
    "workers": ("N", "How many runs go side by side. Default: 1."),
    "scheduler": ("ADDRESS", "Run on the dask cluster at this address."),
    "journal": ("FILE", "Where finished runs are kept. Default: beside the design file."),
}
_OUTPUTS = ("csv", "history", "report", "dxf", "schedule", "xlsx", "write_back", "summary", "tests")
_MOST_FAILURES = 3
_MOST_PRINTED = 160  # characters


def add_simulating(parser: ArgumentParser, without: Collection[str] = ()) -> None:
    """`without` names the options that the command has already, or has no use for."""
    group = parser.add_argument_group("outside programs")
    group.add_argument(
        "--allow-run", action="store_true", help="Let the commands in [simulations] run."
    )
    for name, (placeholder, text) in _OPTIONS.items():
        if name not in without:
            group.add_argument(flag(name), metavar=placeholder, help=text)


def read_simulating(
    arguments: Namespace, problem: Problem, without: Collection[str] = ()
) -> RunOptions:
    """Checks the options, keeps every output off the journal, and reads the earlier runs."""
    names = [field.name for field in fields(RunOptions) if field.name not in without]
    given = {name: getattr(arguments, name, None) for name in names}
    given = {name: value for name, value in given.items() if value is not None}
    options = RunOptions(**given)  # type: ignore[arg-type]
    if not problem.runs_programs:
        # --allow-run only permits, so a script may pass it for any file.
        for name in sorted(given.keys() - {"allow_run"}):
            console.warn(f"{flag(name)} has no effect: this problem runs no outside program.")
        return options
    if options.journal is not None:
        inputs = (*inputs_of(problem, journal=False), getattr(arguments, "designs", None) or "")
        outputs = {name: getattr(arguments, name, None) for name in _OUTPUTS}
        outputs |= {f"cad {cad}": cad.partition("=")[2] for cad in getattr(arguments, "cad", ())}
        refuse_overwriting(*inputs, journal=options.journal, **outputs)
    recall_runs(problem, options.journal)
    return options


@contextmanager
def announced(
    problem: Problem, options: RunOptions, most: int | None, progress: Progress | None = None
) -> Iterator["Session | None"]:
    """A session that first says how many runs it may take. None if there is no program."""
    if not problem.runs_programs:
        yield None
        return
    with _ending_as_interrupt(), simulating(problem, options, most, progress) as session:
        if session is not None and most:
            names = ", ".join(entry.name for entry in problem.simulations)
            abreast = f", {session.workers} at a time" * (min(session.workers, most) > 1)
            note_above_bar(f"At most {most:,} new run{'s' * (most != 1)} of {names}{abreast}.")
        yield session


@contextmanager
def _ending_as_interrupt() -> Iterator[None]:
    """Take SIGTERM and a closed terminal as Ctrl+C, so that no run is left behind."""
    asked = threading.Event()

    def request(*_: object) -> None:
        if not asked.is_set():  # a whole process group may be sent it a second time
            asked.set()
            signal.raise_signal(signal.SIGINT)

    main = threading.current_thread() is threading.main_thread()
    known = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]
    # One that nohup ignores stays ignored.
    taken = [each for each in known if main and signal.getsignal(each) == signal.SIG_DFL]
    for each in taken:
        signal.signal(each, request)
    try:
        yield
    finally:
        for each in taken:
            signal.signal(each, signal.SIG_DFL)


def runs_json(problem: Problem, session: "Session | None") -> dict[str, object]:
    if not problem.runs_programs:
        return {}
    return {"simulations": (session.counts if session else Counts(0, 0, 0))._asdict()}


def runs_text(session: "Session | None") -> str:
    """The counts, and why runs failed and where their output is."""
    if session is None:
        return ""
    counts = session.counts
    tally = f"{counts.runs:,} new, {counts.failed:,} of them failed; {counts.reused:,} reused."
    return "\n  ".join(["Runs", tally, *failures_of(session)])


def failures_of(session: "Session | None") -> list[str]:
    """A line for each of the last runs that failed. It is not wrapped, for the path's sake."""
    failed = [run for run in session.runs if run.state == "failed"] if session else []
    lines = list(map(_failure, failed[-_MOST_FAILURES:]))
    if (more := len(failed) - _MOST_FAILURES) > 0:
        lines.append(f"{more:,} earlier failed run{'s are' if more > 1 else ' is'} not listed.")
    return lines


def _failure(run: "Run") -> str:
    said = [f"A run of {run.simulation} failed: {run.error.rstrip('.')}."]
    if last := run.log().strip().rpartition("\n")[2].strip().rstrip("."):
        said.append(f'It last printed "{last[:_MOST_PRINTED]}".')
    return " ".join([*said, f"Its output is in {run.folder}"] if run.folder else said)
