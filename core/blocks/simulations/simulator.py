"""An outside program as a block. It runs only within a session, which needs consent."""

from collections.abc import Hashable
from contextvars import ContextVar
from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np

from core.base.arrays import Floats
from core.problem.problem import Simulation
from core.tape.blocks import Block, Context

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


class Source(Protocol):
    """Where the results of runs come from, in place of those that are already known."""

    def results(self, simulator: "Simulator", values: Floats, context: Context) -> Floats: ...


source: ContextVar[Source | None] = ContextVar("source", default=None)


def as_written(values: Floats) -> Floats:
    """The numbers that a program is given, by which its runs are also known."""
    rounded = [float(f"{number:.{_FIGURES}g}") + 0.0 for number in values.ravel().tolist()]
    return np.array(rounded).reshape(values.shape)


@dataclass(frozen=True, eq=False)
class Simulator(Block):
    """From a number for each slot to those of the outputs, all in the program's own units.

    With no `source` on this thread it gives the results of earlier runs, and NaN for any other
    design. So opening, editing, drawing and reporting run nothing.
    """

    entry: Simulation
    slots: tuple[Slot, ...]

    cost = 1e12
    settled = False

    def __post_init__(self) -> None:
        vars(self).update(
            outputs=sum(output.count for output in self.entry.outputs),
            title=f"the simulation {self.entry.name}",
        )

    @property
    def fingerprint(self) -> Hashable:
        return "simulation", self.entry, self.slots

    def evaluate(self, values: Floats, context: Context) -> Floats:
        if (own := source.get()) is not None:
            return own.results(self, values, context)
        from core.blocks.simulations.journal import known_results

        return known_results(self, as_written(values))
