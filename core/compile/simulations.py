"""A simulation on the tape: a slot for each number that goes in, and lists for what comes out."""

from collections.abc import Iterable, Sequence
from functools import cached_property

import numpy as np

from core.base.arrays import Floats
from core.blocks.simulations.simulator import Simulator, Slot, as_written
from core.problem.problem import Simulation
from core.problem.variable import Variable
from core.tape.lists import ListTape
from core.tape.program import Program


class PlacedSimulation:
    """`values` has each input's operation or list, and `results` each output's, in their units.

    `inputs` has the operation for each of the simulator's slots, and `call` that of its block.
    """

    def __init__(
        self,
        tape: ListTape,
        entry: Simulation,
        values: Sequence[int],
        variables: Iterable[Variable],
    ) -> None:
        counts = {(v.stem, v.unit) for v in variables if v.kind == "integer"}
        slots: list[Slot] = []
        self.inputs: list[int] = []
        for given, at in zip(entry.inputs, values, strict=True):
            tables, whole = tape.tables(at), (given.text.strip(), given.unit) in counts
            slots += [Slot(given.name, row, whole) for row in tape.suffixes(tables)]
            self.inputs += tape.spread(at, tables)
        self._tape, self.simulator = tape, Simulator(entry, tuple(slots))
        self.call = tape.block(entry.block or self.simulator, self.inputs)
        self.results: dict[str, int] = {}
        start = 0
        for name, output in zip(entry.results, entry.outputs, strict=True):
            places = range(start, start := start + output.count)
            own = [tape.output(self.call, place) for place in places]
            self.results[name] = tape.listed([output.each], own) if output.each else own[0]

    def given(self, values: Floats) -> Floats:
        """What the program is given, (designs, slots), at these values of the tape's inputs."""
        return as_written(self._program(values).T)

    def fault(self, values: Floats) -> str:
        """Why it has no results at these values of the tape's inputs; or nothing."""
        from core.blocks.simulations.journal import why_unknown

        entry, given = self.simulator.entry, self.given(values[None, :])[0]
        if not np.isfinite(given).all():
            slot = self.simulator.slots[int(np.isfinite(given).argmin())]
            return f"the input {slot.key} of {entry.name} is undefined"
        return "" if entry.block else why_unknown(self.simulator, given)

    def beyond(self, values: Floats) -> list[str]:
        """The inputs that lie outside the runs that its model was fitted to."""
        entry, slots = self.simulator.entry, self.simulator.slots
        given = self.given(values[None, :])[0].tolist() if entry.covered else []
        return [
            f"{entry.name}.{slot.key}"
            for slot, number, (low, high) in zip(slots, given, entry.covered, strict=False)
            if max(low - number, number - high) > 1e-9 * abs(number) + 1e-4 * (high - low)
        ]

    @cached_property
    def _program(self) -> Program:
        return Program(self._tape, self.inputs)
