"""An outside program as a block. It runs only within a session, which needs consent."""

from collections.abc import Hashable
from contextvars import ContextVar
from dataclasses import dataclass
from typing import Protocol

from core.base.arrays import Floats
from core.blocks.simulations.slots import Slot, as_written
from core.problem.problem import Simulation
from core.tape.blocks import Block, Context

__all__ = ["Simulator", "Slot", "Source", "as_written", "source"]


class Source(Protocol):
    """Where the results of runs come from, in place of those that are already known."""

    def results(self, simulator: "Simulator", values: Floats, context: Context) -> Floats: ...


source: ContextVar[Source | None] = ContextVar("source", default=None)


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
