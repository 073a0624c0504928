"""The numbers that a program is given."""

from collections.abc import Hashable
from typing import NamedTuple, Protocol

import numpy as np

from core.base.arrays import Floats
from core.problem.problem import Simulation

_FIGURES = 12  # so that 4 mm is written 4.0 after its conversions, and fits a deck's fields


class Slot(NamedTuple):
    """One number that a program is given: an input, or with `row` one element of a list."""

    name: str
    row: str = ""
    whole: bool = False  # it is an integer variable, and is written with no point

    @property
    def key(self) -> str:
        """As a template names it."""
        return f"{self.name}.{self.row}" if self.row else self.name


class Slotted(Protocol):
    """A simulation with its slots: all that the journal needs of a `Simulator`."""

    @property
    def entry(self) -> Simulation: ...

    @property
    def slots(self) -> tuple[Slot, ...]: ...

    @property
    def outputs(self) -> int: ...

    @property
    def fingerprint(self) -> Hashable: ...


def as_written(values: Floats) -> Floats:
    """The numbers that a program is given, by which its runs are also known."""
    rounded = [float(f"{number:.{_FIGURES}g}") + 0.0 for number in values.ravel().tolist()]
    return np.array(rounded).reshape(values.shape)
