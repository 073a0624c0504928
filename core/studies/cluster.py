"""Runs spread over a dask.distributed cluster, whose workers have this Trunnion installed."""

import pickle
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from typing import Any

from core.base.cluster import abandoned, check_workers, connect
from core.base.errors import InputError
from core.studies.outcome import Outcome
from core.studies.plan import Run, Study
from core.studies.pool import Report
from core.studies.worker import attempt, one_thread


@contextmanager
def on_cluster(study: Study, runs: Sequence[Run], address: str, report: Report) -> Iterator[None]:
    """Work on `runs` while the context lasts. Dask gives a lost worker's run to another."""

    # On the client's own loop, so that it ends with the client. Dask's done-callbacks share one
    # thread in a process, and a result asked of a closing client can block that thread for good.
    async def collect(future: Any) -> None:
        try:
            report(await future)
        except BaseException as error:  # a cancelled future raises no Exception
            cause = f"The cluster failed: {str(error) or type(error).__name__}"
            report(InputError(f"{cause.rstrip('.')}.", entry=address))
        future.release()

    with connect(address) as client:
        check_workers(client, address)
        # As bytes, which dask does not search through; as tasks, which it can make again.
        problems = {
            name: client.submit(bytes, pickle.dumps(study.problem(name))) for name in study.names
        }
        for place, run in enumerate(runs):
            job = pickle.dumps((run, study.settings(run)))
            future = client.submit(_task, problems[run.problem], job, pure=False, priority=-place)
            client.loop.add_callback(collect, future)
        yield


@cache
def _prepare() -> None:
    one_thread()  # for good: tasks share the process, so none may lift the limit


def _task(problem: bytes, job: bytes) -> Outcome | Exception | None:
    _prepare()
    run, settings = pickle.loads(job)
    return attempt((run, pickle.loads(problem), settings), abandoned())
