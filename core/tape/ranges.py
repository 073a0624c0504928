"""The range that each operation can take while the inputs stay within theirs."""

from collections.abc import Iterable, Sequence
from math import inf

import numpy as np

from core.tape.intervals import ALL, Range, power
from core.tape.operations import PRIMITIVES
from core.tape.tape import Tape


def ranges(tape: Tape, outputs: Iterable[int], inputs: Sequence[Range]) -> dict[int, Range]:
    """For every operation that `outputs` need."""
    found: dict[int, Range] = {}
    given: dict[int, list[Range]] = {}  # to each block
    with np.errstate(all="ignore"):
        for at in tape.needed(outputs):
            name, args, value, width, _ = tape.operations[at]
            if name in ("constant", "data"):
                low = high = value[:, None] if width else value
            elif name == "input":
                low, high = inputs[value]
            elif name == "block":
                low, high = ALL
                given[at] = [found[arg] for arg in args]
            elif name == "output":
                low, high = tape.operations[args[0]].value.block.bounds(value, given[args[0]])
            elif name == "mul" and args[0] == args[1]:
                low, high = power(found[args[0]], (2.0, 2.0))
            else:
                low, high = PRIMITIVES[name].interval(*(found[arg] for arg in args))
            found[at] = (low, high) if name == "data" else (np.fmax(low, -inf), np.fmin(high, inf))
    return found
