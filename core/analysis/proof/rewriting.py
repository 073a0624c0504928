"""The same problem in other variables, in which it is easier to bound.

Each rewriting admits every design that holds the limits, and gives it the same cost.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from math import exp, inf, log

import numpy as np

from core.analysis.proof.domains import FRAGILE
from core.analysis.proof.signomials import Algebra, Powers, added, scaled
from core.analysis.proof.task import ProofTask
from core.problem.variable import Variable
from core.tape.program import Program

_MOST_OPERATIONS = 800


@dataclass(frozen=True)
class Rewriting:
    """`originals` are the first variables, as operations on the new task's tape.

    With a `unit`, the new cost is the logarithm of the old one, moved to be 1 where that is `unit`.
    """

    task: ProofTask
    originals: tuple[int, ...]
    unit: float = 0.0

    def design(self, point: list[float]) -> list[float]:
        return list(Program(self.task.tape, self.originals)(np.array([point]))[:, 0].tolist())

    def new_cost(self, cost: float) -> float:
        if not self.unit:
            return cost
        side = 1 if self.unit > 0 else -1
        return 1 + side * (log(cost / self.unit) if cost / self.unit > 0 else -inf)

    def old_cost(self, cost: float) -> float:
        if not self.unit:
            return cost
        power = cost - 1 if self.unit > 0 else 1 - cost
        return self.unit * (exp(power) if power < 700 else inf)


def as_written(task: ProofTask) -> Rewriting:
    return Rewriting(task, tuple(task.tape.inputs))


def simplified(task: ProofTask) -> Rewriting | None:
    """With common factors cancelled, and a variable that a limit keeps below another as a ratio.

    In D^4 - d^4 with d <= D, the pole then lies along one side of the box instead of across it.
    """
    return rewritten(as_written(task), _in_ratios)


def rewritten(
    form: Rewriting, rewrite: Callable[[ProofTask], Rewriting | None]
) -> Rewriting | None:
    """None where it cannot be done safely."""
    task = form.task
    needed = task.tape.needed([task.cost, *task.gaps])
    if len(needed) > _MOST_OPERATIONS or FRAGILE & {task.tape.operations[at].name for at in needed}:
        return None
    try:
        found = rewrite(task)
    except ArithmeticError:
        return None
    if found is None or not _agrees(task, found):
        return None
    originals = found.task.tape.replay(task.tape, list(found.originals), list(form.originals))
    return replace(found, originals=tuple(originals))


def _agrees(task: ProofTask, new: Rewriting) -> bool:
    """A check: that the best design is the same, and costs the same."""
    point = np.array([new.task.point])
    old = float(Program(task.tape, [task.cost])(np.array([task.point]))[0, 0])
    cost = new.old_cost(float(Program(new.task.tape, [new.task.cost])(point)[0, 0]))
    same = np.allclose(new.design(list(new.task.point)), task.point, rtol=1e-7, atol=0)
    return bool(same and abs(cost - old) <= 1e-7 * abs(old))


def _ordered_pairs(task: ProofTask) -> dict[int, tuple[int, int, float]]:
    """By the limit's place: a smaller variable, a larger one, and their greatest ratio."""
    algebra = Algebra([(v.low, v.high) for v in task.variables])
    read = algebra.read(task.tape, [*map(algebra.whole, algebra.inputs)], [task.cost, *task.gaps])
    plain: dict[Powers, int] = {
        ((at, 1.0),): place
        for place, (at, v) in enumerate(zip(algebra.inputs, task.variables, strict=True))
        if v.kind == "continuous" and v.low >= 0 and task.point[place] > 0
    }
    # Only where a sum of the two is inside another operation is the ratio a help.
    written = [algebra.plain_sum(read[at]) for at in (task.cost, *task.gaps)]
    operations = {at: algebra.tape.operations[at] for at in algebra.tape.needed(written)}
    inner = [arg for op in operations.values() if op.name != "add" for arg in op.args]
    mixed = algebra.tape.dependencies([at for at in inner if operations[at].name == "add"])
    pairs, taken = {}, set[int]()
    for row, (at, equality) in enumerate(zip(task.gaps, task.equalities, strict=True)):
        if equality or len(read[at]) != 2 or not all(powers in plain for powers in read[at]):
            continue
        (large, down), (small, up) = sorted(read[at].items(), key=lambda term: term[1])
        both = {plain[small], plain[large]}
        if down < 0 < up and both in mixed and not both & taken:
            pairs[row] = plain[small], plain[large], -down / up
            taken |= both
    return pairs


def _in_ratios(task: ProofTask) -> Rewriting:
    pairs = _ordered_pairs(task)
    variables, point, usual = list(task.variables), list(task.point), list(task.usual)
    for small, large, most in pairs.values():
        own = task.variables[small]
        usual[small] = least, _ = min(own.low / variables[large].high, most), most
        variables[small] = Variable(name=own.name, low=least, high=most)
        point[small] = min(max(point[small] / point[large], least), most)
    algebra = Algebra([(v.low, v.high) for v in variables])
    inputs = [*map(algebra.whole, algebra.inputs)]
    ranges = []
    for small, large, _ in pairs.values():
        own = task.variables[small]
        inputs[small] = scaled(inputs[small], 1, *inputs[large])
        ranges += [added(inputs[small], {(): -own.high})]
        ranges += [added({(): own.low}, scaled(inputs[small], -1))] if own.low else []
    # What a limit says of one of its sides must reach the other formulas that use that side.
    sides = {arg for at in task.gaps for arg in task.tape.operations[at].args}
    read = algebra.read(task.tape, inputs, [task.cost, *task.gaps], kept=sides)
    cost = read[task.cost]
    if len(cost) > 2 and len(longer := algebra.expanded(cost)) <= 1.5 * len(cost):
        cost = longer  # most of the new terms have cancelled, as in a system's reliability
    rows = [row for row in range(len(task.gaps)) if row not in pairs]
    gaps = [*(read[task.gaps[row]] for row in rows), *ranges]
    new = replace(
        task,
        tape=algebra.tape,
        variables=tuple(variables),
        cost=algebra.plain_sum(algebra.with_entropies(cost)),
        gaps=tuple(algebra.plain_sum(gap) for gap in gaps),
        equalities=(*(task.equalities[row] for row in rows), *[False] * len(ranges)),
        allowances=(*(task.allowances[row] for row in rows), *[0.0] * len(ranges)),
        named=frozenset(),
        point=tuple(point),
        usual=tuple(usual),
    )
    return Rewriting(new, tuple(map(algebra.write, inputs)))
