"""Each `root()` as one more variable and one more equality.

Where a root ceases to exist the formulas end at a cliff, along which SQP cannot slide. With the
root as a variable they are smooth there.
"""

import numpy as np

from core.base.arrays import Flags, Floats
from core.blocks.roots import Root
from core.compile.surface import TapeSurface
from core.tape.program import Program
from core.tape.tape import Tape


class Lifted:
    """The variables of `surface` are the tape's, then the roots. It ends with their equations.

    It may follow another root than the lowest, so its designs must be judged by the formulas.
    """

    def __init__(self, tape: Tape, outputs: list[int], equalities: Flags, roots: list[int]) -> None:
        lifted = Tape()
        moved = {at: lifted.input() for at in (*tape.inputs, *roots)}
        ends, equations, read = [], [], []
        blocks = {tape.operations[at].args[0] for at in roots}
        for at in tape.needed(outputs):
            operation = tape.operations[at]
            if at in roots:
                call = tape.operations[operation.args[0]]
                closure = call.value.block.residuals.closure
                a, b, *captured = (moved[arg] for arg in call.args)
                low, high = lifted.apply("min", a, b), lifted.apply("max", a, b)
                ends += [lifted.apply("sub", low, moved[at]), lifted.apply("sub", moved[at], high)]
                equations += lifted.replay(closure.tape, [moved[at], *captured], [*closure.outputs])
                read += [at, *call.args[:2]]
            elif at not in blocks:
                moved[at] = lifted.take(operation, [moved[arg] for arg in operation.args])
        rows = [*(moved[at] for at in outputs), *ends, *equations]
        kinds = np.array([*equalities, *[False] * len(ends), *[True] * len(equations)], dtype=bool)
        self.surface = TapeSurface(lifted, rows, len(lifted.inputs), kinds)
        self._read = Program(tape, read)

    def roots_at(self, values: Floats) -> tuple[Floats, Floats, Floats]:
        """A design's roots, and a box for them that leaves their ranges room to move."""
        roots, a, b = self._read.single(values).reshape(-1, 3).T
        return roots, np.minimum(a, b) - np.abs(a - b), np.maximum(a, b) + np.abs(a - b)


def roots_among(tape: Tape, operations: set[int]) -> list[int]:
    found = []
    for at in sorted(operations):
        name, args, _, width, _ = tape.operations[at]
        if (
            name == "output"
            and not width
            and isinstance(tape.operations[args[0]].value.block, Root)
        ):
            found.append(at)
    return found
