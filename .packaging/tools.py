"""Finding and running the programs that a build or a check needs."""

import shutil
import subprocess
import sys
from pathlib import Path

HERE = Path(__file__).resolve().parent
CHECKOUT = HERE.parent

_WHERE_FROM = {
    "git": "Debian's package git",
    "makensis": "Debian's package nsis",
    "micromamba": "see mamba.readthedocs.io",
    "tar": "Debian's package tar",
    "wine": "Debian's packages wine and wine64",
    "xdotool": "Debian's package xdotool",
    "Xvfb": "Debian's package xvfb",
    "xz": "Debian's package xz-utils",
}


def require(*names: str) -> None:
    if absent := [f"{name} ({_WHERE_FROM[name]})" for name in names if not shutil.which(name)]:
        raise SystemExit(f"Error: this needs {' and '.join(absent)}. Install what is missing.")


def run(*command: str | Path, cwd: Path | None = None) -> str:
    """Give its standard output, or stop with the end of all that it printed."""
    done = subprocess.run(command, cwd=cwd, capture_output=True, encoding="utf-8", errors="replace")
    if done.returncode:
        last = "\n".join((done.stdout + done.stderr).splitlines()[-25:])
        raise SystemExit(f"{last}\nError: {Path(command[0]).name} failed, for the reason above.")
    return done.stdout


def say(text: str) -> None:
    sys.stderr.write(f"{text}\n")
    sys.stderr.flush()


def files_in(folder: Path) -> list[str]:
    """All the files below it, by their relative names."""
    found = (path for path in folder.rglob("*") if path.is_file())
    return sorted(path.relative_to(folder).as_posix() for path in found)
