"""Running the set-up's commands quietly, with a log. Standard library only."""

import re
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path

_FETCHING = re.compile(r"Collecting ([\w.-]+)")
_UNPACKING = re.compile(r"Installing collected packages: (.*)")
_TROUBLE = re.compile(r"\berror\b|^E: |Retrying .* after connection broken", re.IGNORECASE)
_SHOWN = 8  # lines of a failure
_WIDTH = 60


def run_logged(command: Sequence[str], log: Path) -> list[str] | None:
    """Run it with its output added to `log`. If it fails, give the lines that say why."""
    lines: list[str] = []
    try:
        log.parent.mkdir(parents=True, exist_ok=True)
        with log.open("a", encoding="utf-8") as record:
            record.write(f"$ {' '.join(command)}\n")
            with subprocess.Popen(
                command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, errors="replace"
            ) as process:
                for line in process.stdout or ():
                    record.write(line)
                    record.flush()
                    lines.append(line.rstrip())
                    if words := progress(line):
                        _show_in_place(words)
    except OSError as error:
        return [str(error)]
    finally:
        _show_in_place("")
    return reasons(lines) if process.returncode else None


def progress(line: str) -> str:
    """A few words for a line of pip's that marks a step; otherwise nothing."""
    if found := _FETCHING.match(line):
        return f"fetching {found[1]}"
    if found := _UNPACKING.match(line):
        return f"unpacking {found[1].count(',') + 1} packages"
    return ""


def reasons(lines: Sequence[str]) -> list[str]:
    """The last errors in a command's output, or else its last lines."""
    written = [line.strip() for line in lines if line.strip()]
    # pip warns of each of five tries at the network, and its error then blames the package.
    errors = {
        re.sub(r" \(Retry\(.*?\)\)", "", line): None for line in written if _TROUBLE.search(line)
    }
    return [line[:300] for line in [*errors][-_SHOWN:] or written[-_SHOWN:]]


def _show_in_place(words: str) -> None:
    if sys.stderr.isatty():
        sys.stderr.write(f"\r  {words[:_WIDTH]:{_WIDTH}}\r")
        sys.stderr.flush()
