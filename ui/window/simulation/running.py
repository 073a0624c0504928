"""Work that runs programs, off the window's thread. Nothing else in the window does."""

from contextlib import suppress
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

from core.base.errors import InputError
from core.base.options import option
from core.problem.problem import Problem
from core.search.result import Result
from core.search.settings import Settings
from core.tape.blocks import Context, Stopped, within
from ui.window.engine import solve, warm_up
from ui.window.tasks import Report, Stop, Work

if TYPE_CHECKING:
    from core.blocks.simulations.session import Run, Session
    from core.designfile.review import Review
    from core.problem.runs import Counts


@dataclass(frozen=True, kw_only=True)
class Where:
    """Where a search runs its programs."""

    workers: int = option(1, "Workers", "How many runs go on at once.", low=1, high=1024)
    scheduler: str = option(
        "", "Scheduler", "The address of a dask cluster to run on, such as tcp://server:8786."
    )


class Progress(NamedTuple):
    runs: tuple["Run", ...] = ()
    counts: "Counts | None" = None
    most: int | None = None
    seconds_left: float | None = None


class Watch:
    """The worker leaves the latest state of its runs here, and the window comes to read it."""

    def __init__(self) -> None:
        self.latest = Progress()

    def note(self, session: "Session") -> None:
        self.latest = Progress(session.runs, session.counts, session.most, session.seconds_left)


def search(
    problem: Problem, settings: Settings, where: Where, watch: Watch, stop: Stop, report: Report
) -> Result:
    warm_up(stop, report)
    from core.blocks.simulations.session import Session

    address = where.scheduler or None
    with Session(problem, workers=where.workers, scheduler=address, on_change=watch.note) as own:
        try:
            return solve(problem, settings, stop, report)
        except InputError as error:
            raise (_shortened(error) if own.counts.failed else error) from None
        finally:
            watch.note(own)


def _shortened(error: InputError) -> InputError:
    """With only the last lines that the program printed, since its log is on view."""
    lines = [line for line in error.cause.splitlines() if line.strip()]
    if len(lines) <= 4:
        return error
    return InputError("\n".join([*lines[:2], *lines[-2:]]), entry=error.entry)


def within_session(problem: Problem, most: int, work: Work, stop: Stop, report: Report) -> object:
    """Other work, which may make this many runs. Gives None when stopped."""
    from core.blocks.simulations.session import Session

    with suppress(Stopped), Session(problem, most=most), within(Context(stop)):
        return work(stop, report)
    return None


def try_once(reviewed: "Review", name: str, stop: Stop, report: Report) -> "Run":
    """At the sheet's values. It reports the latest run as that changes."""
    from core.blocks.simulations.session import Session
    from core.blocks.simulations.trial import try_run
    from core.designfile.sheet.simulation_runs import current_inputs

    with Session(
        reviewed.problem, on_change=lambda own: report(own.runs[-1] if own.runs else None)
    ):
        return try_run(*current_inputs(reviewed, name), stop)
