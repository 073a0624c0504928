"""Running someone else's program so that nothing of it is left, even if we are killed."""

import os
import signal
import sys
import threading
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from subprocess import DEVNULL
from typing import Any
from uuid import uuid4

from core.base.processes import Child, python_command

# Descendants inherit it, so they are found even when they leave the group and lose their parent.
_MARK = "TRUNNION_RUN"

# Its input ends when we do, however that happens. Until then it imports nothing.
_WATCH = """
live = {}
for line in sys.stdin:
    mark, *rest = line.split()
    live.pop(mark, None)
    if rest:
        live[mark] = int(rest[0]), float(rest[1])
for mark, (pid, since) in live.items():
    from core.base.process_trees import end_tree
    end_tree(mark, pid, since)
"""


class Watchdog:
    """Starts programs, with a small process beside them that ends them if this one dies."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._watcher: Child | None = None

    @contextmanager
    def running(self, command: Sequence[str], folder: Path, **options: Any) -> Iterator[Child]:
        """If the program has not finished on leaving, it is ended with all its descendants."""
        mark, since = uuid4().hex, time.time()
        environment = {**os.environ, _MARK: mark, "PWD": str(folder)}
        self._tell(f"{mark} 0 {since}")
        try:
            with Child(command, cwd=folder, env=environment, **options) as child:
                self._tell(f"{mark} {child.pid} {since}")
                try:
                    yield child
                finally:
                    if child.poll() is None:
                        end_tree(mark, child.pid, since)
        finally:
            self._tell(mark)

    def close(self) -> None:
        with self._lock:
            if self._watcher:
                self._watcher.__exit__()
            self._watcher = None

    def _tell(self, line: str) -> None:
        with self._lock, suppress(OSError):
            self._watcher = self._watcher or Child(python_command(_WATCH), stdout=DEVNULL)
            assert self._watcher.stdin
            self._watcher.stdin.write(f"{line}\n".encode())
            self._watcher.stdin.flush()


def end_tree(mark: str, pid: int, since: float) -> None:
    """End the process `pid` (0 if unknown), its descendants, and all that carry its mark."""
    import psutil

    found: set[psutil.Process] = set()
    with suppress(psutil.Error):
        if pid:
            root = psutil.Process(pid)
            found = {root, *root.children(recursive=True)}
    if pid and sys.platform != "win32":
        with suppress(OSError):
            os.killpg(pid, signal.SIGKILL)
    for _ in range(5):  # again, for any that were started meanwhile
        for each in map(int, psutil.pids()):
            with suppress(psutil.Error, OSError):
                process = psutil.Process(each)
                # A start time is reckoned from the boot, and may be a little off.
                if process.create_time() > since - 60 and process.environ().get(_MARK) == mark:
                    found.add(process)
        if not found:
            return
        while found:
            with suppress(psutil.Error):
                found.pop().kill()
        time.sleep(0.01)
