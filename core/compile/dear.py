"""Which rows of a landscape wait for an outside program, and which are known at once."""

from collections.abc import Iterator
from contextlib import contextmanager
from copy import copy

import numpy as np

from core.base.arrays import Flags, Floats
from core.blocks.simulations.simulator import Simulator, Source, as_written, source
from core.compile.formula_landscape import FormulaLandscape
from core.tape.blocks import Context
from core.tape.program import Program


@contextmanager
def drawing_on(results: Source | None) -> Iterator[None]:
    """Meanwhile this thread's simulations take their results from there; None is the known runs."""
    token = source.set(results)
    try:
        yield
    finally:
        source.reset(token)


class _Nothing:
    def results(self, simulator: Simulator, values: Floats, context: Context) -> Floats:
        return np.full((len(values), simulator.outputs), np.nan)


class Feed:
    """What one program is given. `moved_by` says which variables (columns) each slot depends on."""

    def __init__(self, landscape: FormulaLandscape, call: int) -> None:
        operation, width = landscape.tape.operations[call], len(landscape.free)
        self.simulator: Simulator = operation.value.block
        self._program = Program(landscape.tape, operation.args)
        self.moved_by: Flags = np.zeros((len(operation.args), width), dtype=bool)
        for slot, places in enumerate(landscape.tape.dependencies(list(operation.args), width)):
            self.moved_by[slot, list(places)] = True

    def exact(self, values: Floats) -> Floats:
        """(designs, variables) to (designs, slots)."""
        return self._program(values).T

    def given(self, values: Floats) -> Floats:
        return as_written(self.exact(values))


class Split:
    """Row 0 is the cost, and the others are the limits' gaps. `cheap` ones need no run.

    `feeds` has the programs, each after those that it reads.
    """

    def __init__(self, landscape: FormulaLandscape) -> None:
        self.landscape = copy(landscape)  # so that the run's own takes no scales from guesses
        tape, rows = landscape.tape, list(landscape.outputs)
        calls = [
            at
            for at in tape.needed(rows)
            if (op := tape.operations[at]).name == "block" and isinstance(op.value.block, Simulator)
        ]
        self.feeds = [Feed(landscape, call) for call in calls]
        while tape.operations[rows[0]].name == "needs":
            rows[0] = tape.operations[rows[0]].args[0]
        dear = tape.following(calls, rows)
        self.cheap: Flags = np.array([at not in dear for at in rows])
        self.equalities: Flags = np.append(False, landscape.equalities)
        self.rows = Program(tape, rows)
        zero = (tape := tape.copy()).constant(0)
        self.cheap_rows = Program(tape, [zero if at in dear else at for at in rows])

    def cheap_misses(self, values: Floats) -> Floats:
        """For each design, 0 if the cheap limits hold; else up to 1, as a share of their sizes."""
        cheap = self.cheap[1:]
        if not cheap.any():
            return np.zeros(len(values))
        with drawing_on(_Nothing()):
            misses = self.landscape.evaluate_values(values)[1][cheap]
            sizes = self.landscape.measure(values)[2][cheap] if misses.any() else 1.0
        shares = np.where(misses == 0, 0, misses / (misses + sizes))
        return np.asarray(np.nan_to_num(shares, nan=1.0).mean(axis=0))
