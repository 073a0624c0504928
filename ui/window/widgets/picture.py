"""What the workspaces ask of a picture of a design, whatever its kind."""

from pathlib import Path
from typing import Protocol

from PySide6.QtWidgets import QWidget

from core.problem.design import Design
from core.problem.problem import Problem


class Figure(Protocol):
    """A widget that can be fitted to its room and saved. `noun` is what it is called."""

    noun: str

    def fit(self) -> None: ...

    def save(self, path: Path, /) -> None: ...


class Picture:
    """One kind of picture. Its `switches` stand beside its `title`."""

    title: str
    plot: Figure
    switches: tuple[QWidget, ...] = ()

    def draw(self, problem: Problem, design: Design | None, *, stale: bool) -> None:
        """With no design, draw the problem as it is given."""
        raise NotImplementedError
