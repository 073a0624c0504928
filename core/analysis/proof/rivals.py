"""The designs of a catalogue that could beat the best, where the cost is far cheaper than limits.

A structure's mass takes no analysis, so only the lighter designs need one.
"""

from collections.abc import Callable

import numpy as np

from core.base.arrays import Floats
from core.compile.formula_landscape import FormulaLandscape
from core.tape.program import Program

_SCREENING_WORK = 5e8  # operations, for the costs of all designs
_TRYING_WORK = 1e10  # and for the limits of the cheaper ones
_PER_VARIABLE = 10  # operations, to list a design
_BATCH = 16_384


def cheaper_than(
    landscape: FormulaLandscape, bar: float, over: Callable[[], bool]
) -> Floats | None:
    """The points whose cost is below `bar`. None if they are too many, or once it is `over`."""
    encoding, cost = landscape.encoding, Program(landscape.tape, landscape.outputs[:1])
    work = cost.work + _PER_VARIABLE * len(encoding.variables)
    if encoding.combinations > _SCREENING_WORK / work:
        return None
    found, left = [], _TRYING_WORK / landscape.work
    for points in encoding.every_point(_BATCH):
        found.append(points[cost(encoding.decode(points))[0] < bar])
        left -= len(found[-1])
        if left < 0 or over():
            return None
    return np.concatenate(found)
