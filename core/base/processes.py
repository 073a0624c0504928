"""Starting a child process, and ending it with every process that it started."""

import os
import signal
import subprocess
import sys
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from subprocess import DEVNULL, PIPE
from typing import Any, BinaryIO

_NO_WINDOW = getattr(subprocess, "CREATE_NO_WINDOW", 0)


class Child(subprocess.Popen[bytes]):
    """A process with pipes both ways, unless `options` say otherwise. Leaving `with` kills it.

    It stands apart from the terminal, so that Ctrl+C reaches its parent alone.
    """

    def __init__(self, command: Sequence[str], **options: Any) -> None:
        self._killed = False
        options = {"stdin": PIPE, "stdout": PIPE, "stderr": DEVNULL, **options}
        super().__init__(command, start_new_session=True, creationflags=_NO_WINDOW, **options)

    def kill(self) -> None:
        """End it and its descendants, from any thread. Only once, since ids are used again."""
        if self._killed:
            return
        with suppress(OSError):
            if sys.platform != "win32":
                os.killpg(self.pid, signal.SIGKILL)
            elif self.poll() is None:
                tree = ["taskkill", "/F", "/T", "/PID", str(self.pid)]
                subprocess.run(tree, capture_output=True, creationflags=_NO_WINDOW)
        self._killed = True
        super().kill()

    def __exit__(self, *_: object) -> None:
        self.kill()
        for pipe in filter(None, (self.stdin, self.stdout, self.stderr)):
            with suppress(OSError):
                pipe.close()
        self.wait()


def python_command(code: str) -> list[str]:
    """For a fresh Python that finds modules as this one does, and runs no caller's script."""
    path = [*map(str, sys.path), str(Path(__file__).resolve().parents[2])]
    start = f"import sys; sys.path[:] = sys.argv[1:]\n{code}"
    return [own_python(), *isolation(), "-c", start, *path]


def own_python() -> str:
    """This Python. For pythonw.exe it is python.exe, so that window and terminal agree."""
    console = Path(sys.executable).with_name("python.exe")
    windowed = Path(sys.executable).name.casefold() == "pythonw.exe"
    return str(console) if windowed and console.is_file() else sys.executable


def isolation() -> list[str]:
    """The options that keep another Python's settings from our own, if they are kept from us."""
    return ["-E"] * bool(sys.flags.ignore_environment) + ["-s"] * bool(sys.flags.no_user_site)


def pipes_to_parent() -> tuple[BinaryIO, BinaryIO]:
    """In a child: take standard input and output away from the libraries, and return them.

    What a library prints must not pass for an answer, and on Windows a pending read of standard
    input blocks the loading of libraries.
    """
    pipes = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    with open(os.devnull, "r+b") as nothing:
        os.dup2(nothing.fileno(), 0)
        os.dup2(nothing.fileno(), 1)
    return pipes
