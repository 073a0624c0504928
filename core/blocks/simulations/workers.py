"""Where runs take place: on this computer, or on a dask cluster that shares no disk with it."""

import os
import pickle
import time
from collections.abc import Callable, Mapping
from concurrent.futures import CancelledError
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from core.base.cluster import abandoned, check_workers, connect
from core.base.errors import InputError
from core.base.process_trees import Watchdog
from core.blocks.simulations.execution import CUT, Job, Outcome, execute
from core.blocks.simulations.sources import OWN_FILES, is_within

_RETURNED = 64 * 2**20  # bytes of a run's files that come back from a cluster
_DESERTED_SECONDS = 60  # how long a cluster that has lost every worker may take to find one

Files = Mapping[str, bytes]


class Local:
    def __init__(self, count: int) -> None:
        self.count, self._watchdog = count, Watchdog()

    def run(self, job: Job, files: Files, folder: Path, stop: Callable[[], bool]) -> Outcome:
        return execute(job, files, folder, stop, self._watchdog)

    def close(self) -> None:
        self._watchdog.close()


class Cluster:
    """A run for each of its threads, or `most` if that is above 1 and fewer."""

    def __init__(self, address: str, most: int, files: list[Files]) -> None:
        self._address, self._client = address, connect(address)
        try:
            check_workers(self._client, address)
            threads: int = sum(self._client.nthreads().values())
            self.count = max(min(threads, most) if most > 1 else threads, 1)
            # As tasks, which dask can make again when it loses the worker that held them.
            self._sent = {id(own): self._client.submit(bytes, pickle.dumps(own)) for own in files}
        except BaseException:
            self.close()
            raise

    def run(self, job: Job, files: Files, folder: Path, stop: Callable[[], bool]) -> Outcome:
        from distributed import KilledWorker

        try:
            task = self._client.submit(_task, self._sent[id(files)], pickle.dumps(job), pure=False)
            if not self._wait(task, stop):
                return Outcome("stopped")
            result: tuple[Outcome | str, Files] = task.result()
        except KilledWorker:
            return Outcome("lost", error="each worker that tried it was lost")
        except (Exception, CancelledError) as error:
            cause = f"The cluster failed: {str(error) or type(error).__name__}"
            raise InputError(f"{cause.rstrip('.')}.", entry=self._address) from error
        outcome, returned = result
        if isinstance(outcome, str):
            raise InputError(f"On a worker: {outcome}", entry=self._address)
        for name, data in returned.items():
            if is_within(path := folder / name, folder):
                with suppress(OSError):
                    path.parent.mkdir(parents=True, exist_ok=True)
                    path.write_bytes(data)
        return outcome

    def close(self) -> None:
        self._client.close()

    def _wait(self, task: Any, stop: Callable[[], bool]) -> bool:
        asked = staffed = time.monotonic()
        while not task.done():
            if stop():
                task.cancel()
                return False
            time.sleep(0.02)
            if (now := time.monotonic()) > asked + 5:
                asked, staffed = now, now if self._client.nthreads() else staffed
                if now > staffed + _DESERTED_SECONDS:
                    raise TimeoutError("it has no workers left")
        return True


def _task(files: bytes, work: bytes) -> tuple[Outcome | str, Files]:
    job, watchdog = pickle.loads(work), Watchdog()
    with TemporaryDirectory(prefix="trunnion-run-", ignore_cleanup_errors=True) as name:
        try:
            outcome = execute(job, pickle.loads(files), Path(name), abandoned(), watchdog)
        except InputError as error:
            return str(error), {}
        finally:
            watchdog.close()
        return outcome, _gathered(Path(name))


def _gathered(folder: Path) -> Files:
    """The logs, and then the other files from the smallest up, as far as there is room."""
    paths = (Path(parent, name) for parent, _, names in os.walk(folder) for name in names)
    sizes = {path: path.stat().st_size for path in paths if path.is_file()}
    files, room = {}, _RETURNED
    for path in sorted(sizes, key=lambda path: (path.name not in OWN_FILES, sizes[path])):
        name = path.relative_to(folder).as_posix()
        with suppress(OSError):
            if sizes[path] <= room and is_within(path, folder):
                files[name], room = path.read_bytes(), room - sizes[path]
            elif name in OWN_FILES and is_within(path, folder):
                with path.open("rb") as stream:  # under another name, so no output is read from it
                    stream.seek(max(sizes[path] - 2**20, 0))
                    files[CUT + name] = stream.read()
    return files
