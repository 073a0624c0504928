"""A run as it is shown."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

from core.blocks.simulations.execution import log_of

State = Literal["waiting", "running", "done", "failed", "stopped", "reused"]


@dataclass(frozen=True)
class Run:
    """Numbers are in the program's own units. A reused run that had failed has an `error`."""

    number: int  # from 1, in its session
    simulation: str
    inputs: Mapping[str, float]  # by each slot's key
    state: State = "waiting"
    seconds: float = 0.0
    outputs: Mapping[str, float | tuple[float, ...]] = field(default_factory=dict)
    error: str = ""
    folder: Path | None = None

    def log(self) -> str:
        """The end of what it has printed so far."""
        return log_of(self.folder) if self.folder else ""
