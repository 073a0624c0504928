"""Reading a hole file, off the window's thread."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

from ui.window.tasks import Report, Stop

if TYPE_CHECKING:
    from core.kinds.drilling.readers import Reading


def read(path: Path, choices: dict[str, Any], stop: Stop, report: Report) -> "Reading":
    from core.kinds.drilling.readers import read_holes

    return read_holes(path, **choices)
