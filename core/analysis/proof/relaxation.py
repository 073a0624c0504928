"""Roots and unknowns for a proof: each becomes a variable, and its equation a limit.

That admits every solution in range, and not only the one that is taken, so a bound on it is a true
bound. It would shut designs out if they could do without a solution, so then it is refused.
"""

from collections.abc import Sequence
from dataclasses import replace
from math import inf, isfinite

import numpy as np

from core.analysis.proof.domains import essential_to
from core.analysis.proof.narrowing import CUTS
from core.analysis.proof.task import ProofTask, Untranslatable
from core.blocks.equations import System
from core.blocks.residuals import Implicit
from core.compile.working_range import ROOM, around, within
from core.problem.variable import Variable
from core.tape.intervals import Range
from core.tape.program import Program
from core.tape.ranges import ranges
from core.tape.tape import Operation, Tape

_PASSES = 4


def relaxed(task: ProofTask) -> ProofTask:
    """The task without blocks. Its own variables come first. Raises `Untranslatable`."""
    outputs = [task.cost, *task.gaps]
    if not task.tape.blocks(outputs):
        return task
    new = _Relaxation(task)
    moved = new.move(task.tape, new.tape.inputs.copy(), outputs, task.point)
    added = new.variables[len(task.variables) :]
    usual = [
        around(v, x) if x else within(v, ROOM) if v.high - v.low > 1e4 else v
        for v, x in zip(added, new.point[len(task.variables) :], strict=True)
    ]
    return replace(
        task,
        tape=new.tape,
        variables=tuple(new.variables),
        cost=moved[task.cost],
        gaps=(*(moved[at] for at in task.gaps), *new.residuals, *new.limits),
        equalities=(*task.equalities, *[True] * len(new.residuals), *[False] * len(new.limits)),
        allowances=(*task.allowances, *[0.0] * (len(new.residuals) + len(new.limits))),
        named=frozenset(moved[at] for at in task.named if at in moved),
        point=tuple(new.point),
        usual=(*task.usual, *((v.low, v.high) for v in usual)),
        relaxed=tuple(dict.fromkeys(v.name for v in added)),
    )


class _Relaxation:
    def __init__(self, task: ProofTask) -> None:
        self.tape, self.variables, self.point = Tape(), list(task.variables), list(task.point)
        self.residuals: list[int] = []
        self.limits: list[int] = []
        for _ in task.variables:
            self.tape.input()

    def move(
        self,
        source: Tape,
        inputs: list[int],
        outputs: Sequence[int],
        point: Sequence[float],
        entry: str = "",
    ) -> dict[int, int]:
        """Where each operation of `source` now is. `point` has its inputs in the best design."""
        moved, solved = dict(zip(source.inputs, inputs, strict=True)), dict[int, list[int]]()
        needed, essential = source.needed(outputs), essential_to(source, outputs)
        numbers = [at for at in needed if source.operations[at].name not in ("block", "data")]
        there = Program(source, numbers)(np.array([point]))[:, 0].tolist()
        values = dict(zip(numbers, there, strict=True))
        for at in needed:
            operation = source.operations[at]
            if operation.name == "block":
                own = entry or operation.value.entry
                _check(operation, own, essential=at in essential)
                args, given = ([known[arg] for arg in operation.args] for known in (moved, values))
                found = operation.value(*given).tolist()
                solved[at] = self._solved(operation.value.block, args, given, found, own)
            elif operation.name == "output":
                moved[at] = solved[operation.args[0]][operation.value]
            elif at not in moved:
                moved[at] = self.tape.take(operation, [moved[arg] for arg in operation.args])
        return moved

    def _solved(
        self, block: Implicit, args: list[int], given: list[float], found: list[float], entry: str
    ) -> list[int]:
        """The new variables. `given` and `found` are the block's numbers in the best design."""
        tape, closure, first = self.tape, block.residuals.closure, len(self.variables)
        known = ranges(tape, args, [(v.low, v.high) for v in self.variables])
        for place, value in enumerate(found):
            low, high = map(float, block.bounds(place, [known[arg] for arg in args]))
            self.variables.append(Variable(name=entry, low=low, high=high))
            self.point.append(value if isfinite(value) else float(self.variables[-1].current))
        unknowns = [tape.input() for _ in found]
        if not isinstance(block, System):
            ends, args, given = args[:2], args[2:], given[2:]
            if any(tape.number(end) is None for end in ends):
                low_end, high_end = tape.apply("min", *ends), tape.apply("max", *ends)
                self.limits.append(tape.apply("sub", low_end, unknowns[0]))
                self.limits.append(tape.apply("sub", unknowns[0], high_end))
        point = [*self.point[first:], *given]
        moved = self.move(closure.tape, [*unknowns, *args], closure.outputs, point, entry)
        self.residuals += [moved[at] for at in closure.outputs]
        self._close_ranges(range(first, first + len(found)), entry)
        return unknowns

    def _close_ranges(self, places: range, entry: str) -> None:
        """Cuts off the decades of an open range in which some equation cannot hold."""
        places_open = [place for place in places if self.variables[place].is_open]
        for place in places_open * _PASSES:
            own = self.variables[place]
            cuts = np.concatenate(
                ([own.low], CUTS[(own.low < CUTS) & (own.high > CUTS)], [own.high])
            )
            ends = np.ones(len(cuts) - 1)
            box: list[Range] = [(v.low * ends, v.high * ends) for v in self.variables]
            box[place] = cuts[:-1], cuts[1:]
            found, kept = ranges(self.tape, self.residuals, box), ends > 0
            for low, high in (found[at] for at in self.residuals):
                slack = 1e-6 * np.minimum(np.abs(low), np.abs(high)) + 1e-300
                kept &= (low <= slack) & (high >= -slack)
            if (inside := np.flatnonzero(kept)).size:  # and one more on each side, for rounding
                low, high = cuts[np.clip([inside[0] - 1, inside[-1] + 2], 0, len(ends))].tolist()
                self.variables[place] = replace(own, low=low, high=high)
        if any(self.variables[p].high - self.variables[p].low == inf for p in places):
            raise Untranslatable(
                f"A proof needs a least and a greatest value for what is solved for in {entry}."
            )


def _check(operation: Operation, entry: str, *, essential: bool) -> None:
    block = operation.value.block
    if not isinstance(block, Implicit):
        raise Untranslatable(
            f"A proof needs formulas, and {block.title} in {entry} cannot be written out."
        )
    if not essential:
        raise Untranslatable(
            f"A proof cannot cover {block.title} in {entry}, which only some designs need: it is "
            "used in a branch that may not be taken."
        )
