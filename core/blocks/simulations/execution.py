"""One run of a program in a fresh folder, on this computer or on a cluster's worker."""

import errno
import os
import re
import signal
import subprocess
import sys
import time
from collections.abc import Callable, Mapping
from contextlib import ExitStack, suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

from core.base.errors import InputError
from core.base.files import why_unwritten
from core.base.process_trees import Watchdog
from core.base.processes import isolation, own_python
from core.blocks.simulations.outputs import decoded, read_outputs
from core.blocks.simulations.sources import OWN_FILES, STDERR, STDOUT, installed
from core.problem.problem import Output

BULKY = 2**20  # bytes: a larger file of a successful run is not kept
CUT = "end-of-"  # before the name of a log that came back from a cluster in part
_LOG = 64 * 2**10  # bytes shown of the end of a log
_LONG_AGO = 946684800  # the date given to a copy, which shows whether the program wrote over it

# "program" and "outputs" say which was at fault. A "lost" run went down with its workers.
Ending = Literal["done", "stopped", "timeout", "program", "outputs", "lost"]


@dataclass(frozen=True)
class Job:
    command: tuple[str, ...]
    own_program: str  # its name among the files; or nothing, if it is installed
    executable: frozenset[str]
    written: Mapping[str, bytes]  # inputs.json and the filled templates
    outputs: tuple[Output, ...]
    timeout: float
    keep: bool = False  # every file, even if the run succeeds


@dataclass(frozen=True)
class Outcome:
    ending: Ending
    seconds: float = 0.0
    error: str = ""  # continues "The run failed: "
    numbers: Mapping[str, list[float]] = field(default_factory=dict)  # by each output's `reading`


def execute(
    job: Job, files: Mapping[str, bytes], folder: Path, stop: Callable[[], bool], watchdog: Watchdog
) -> Outcome:
    """Run in the empty `folder`. Raises InputError where no design could be run."""
    given = {**files, **job.written}
    stale = [output.file for output in job.outputs if output.file in given]
    try:
        for name, data in given.items():
            (path := folder / name).parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(data)
            if name in job.executable:
                path.chmod(0o755)
            if name in stale:
                os.utime(path, (_LONG_AGO, _LONG_AGO))
    except OSError as error:
        cause = f"Cannot prepare a run. {why_unwritten(error)}"
        raise InputError(cause, file=str(folder)) from error

    command, began = _command(job, folder), time.monotonic()
    ending, cause = _run(command, folder, job.timeout, stop, watchdog)
    seconds = time.monotonic() - began
    if ending != "done":
        return Outcome(ending, seconds, cause)
    for name in stale:
        with suppress(OSError):
            if (folder / name).stat().st_mtime == _LONG_AGO:
                return Outcome("outputs", seconds, f"{name} was copied in, and not written anew")
    try:
        numbers = read_outputs(folder, job.outputs)
    except InputError as error:
        return Outcome("outputs", seconds, error.cause)
    if not job.keep:
        tidy(folder, {*files} - {*job.written, *stale})
    return Outcome("done", seconds, numbers=numbers)


def no_program(word: str) -> InputError:
    return InputError(
        f"The program '{word}' is neither on the path nor beside the design file. Install it, or "
        "give its full path. Each word of a command has its own quotes."
    )


def log_of(folder: Path) -> str:
    """The end of what a run has printed so far: its standard output, then its errors."""
    parts = []
    for path in (folder / f"{cut}{name}" for name in (STDOUT, STDERR) for cut in ("", CUT)):
        with suppress(OSError):
            if path.is_file() and not path.is_symlink():
                with path.open("rb") as stream:
                    skipped = stream.seek(max(path.stat().st_size - _LOG, 0) // 4 * 4)
                    parts.append("…" * bool(skipped) + decoded(stream.read(_LOG + 4)).rstrip())
    return "\n".join(filter(None, parts))


def _command(job: Job, folder: Path) -> list[str]:
    first, *rest = job.command
    program = folder / job.own_program if job.own_program else installed(first)
    if program is None:
        raise no_program(first)
    suffix = program.suffix.casefold()
    if suffix == ".py":
        with suppress(OSError), program.open("rb") as script:
            if sys.platform == "win32" or script.read(2) != b"#!":
                return [*_start(installed("python")), str(program), *rest]
    # Windows hands a batch file's words to its shell, whatever we ask.
    batch = sys.platform == "win32" and suffix in (".bat", ".cmd")
    if batch and re.search(r'[&|<>^%!"\r\n]', " ".join([str(program), *rest])):
        raise InputError(f'The path and arguments of {first} cannot hold any of & | < > ^ % ! ".')
    return [*_start(program), *rest]


def _start(program: Path | None) -> list[str]:
    return [str(program), *(isolation() if program == Path(own_python()) else ())]


def _run(
    command: list[str], folder: Path, timeout: float, stop: Callable[[], bool], watchdog: Watchdog
) -> tuple[Ending, str]:
    name, deadline = Path(command[0]).name, time.monotonic() + timeout
    with ExitStack() as stack:
        while True:
            if stop():
                return "stopped", ""
            try:
                with (folder / STDOUT).open("wb") as out, (folder / STDERR).open("wb") as errors:
                    streams = {"stdin": subprocess.DEVNULL, "stdout": out, "stderr": errors}
                    child = stack.enter_context(watchdog.running(command, folder, **streams))
                break
            except OSError as error:
                # A process that another thread is starting may hold our copy open for a moment.
                if error.errno != errno.ETXTBSY or time.monotonic() > deadline:
                    script = error.errno in (errno.ENOEXEC, errno.ENOENT)
                    hint = " If it is a script, put its interpreter first in the command." * script
                    raise InputError(f"Cannot start {name}: {error.strerror}.{hint}") from None
                time.sleep(0.01)
        while child.poll() is None:
            if stop():
                return "stopped", ""
            if time.monotonic() > deadline:
                return "timeout", f"it was still running at the timeout of {timeout:g} s"
            with suppress(subprocess.TimeoutExpired):
                child.wait(0.03)
    if (status := child.returncode) < 0:
        with suppress(ValueError):
            return "program", f"{name} was ended by {signal.Signals(-status).name}"
    return ("program", f"{name} ended with exit status {status}") if status else ("done", "")


def tidy(folder: Path, copies: set[str]) -> None:
    """Remove the copies of the design's files, and whatever is bulky but the logs."""
    for parent, _, names in os.walk(folder):
        for path in (Path(parent, name) for name in names):
            name = path.relative_to(folder).as_posix()
            with suppress(OSError):
                if name not in OWN_FILES and (name in copies or path.lstat().st_size > BULKY):
                    path.unlink()
