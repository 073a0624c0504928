"""Equations as functions of what they are solved for, and the block that solves them."""

from collections.abc import Sequence
from contextlib import AbstractContextManager, nullcontext
from functools import cached_property
from typing import Any

import numpy as np

from core.base.arrays import Floats
from core.base.blas import single_threaded
from core.tape.blocks import Block
from core.tape.closures import Closure
from core.tape.derivatives import differentiate
from core.tape.operations import PRIMITIVES
from core.tape.program import Program
from core.tape.tape import Tape

_ROUGH = {"if", "row", *(name for name, own in PRIMITIVES.items() if own.rough)}


class Residuals:
    """As many residuals as unknowns. A point is a row of the unknowns, then what is captured."""

    def __init__(self, closure: Closure) -> None:
        self.closure, self.count = closure, len(closure.outputs)
        tape = closure.tape
        moving = tape.following(tape.inputs[: self.count], closure.outputs)
        self.names = {tape.operations[at].name for at in moving}
        self.blocks = tape.blocks(closure.outputs)
        self.rough = bool(self.names & _ROUGH) or not all(block.smooth for block in self.blocks)
        self.work = Program(tape, closure.outputs).work

    def __reduce__(self) -> tuple[Any, ...]:
        return Residuals, (self.closure,)  # compiled code cannot be pickled

    @cached_property
    def values(self) -> Program:
        return Program(self.closure.tape, self.closure.outputs)

    @cached_property
    def _by_unknowns(self) -> "_Linearisation":
        return _Linearisation(self.closure, self.count)

    @cached_property
    def _by_all(self) -> "_Linearisation":
        return _Linearisation(self.closure, len(self.closure.tape.inputs))

    def linearised(self, points: Floats) -> tuple[Floats, Floats, Floats]:
        """For each point: the residuals, the sizes of their terms, and their Jacobian."""
        return self._by_unknowns(points)

    def sensitivities(self, points: Floats) -> Floats:
        """(solutions, unknowns, captured), by the implicit function theorem."""
        slopes = self._by_all(points)[2]
        with self.one_thread():
            return -solved(slopes[:, :, : self.count], slopes[:, :, self.count :])

    def one_thread(self) -> AbstractContextManager[Any]:
        return nullcontext() if self.count < 40 else single_threaded()


class _Linearisation:
    def __init__(self, closure: Closure, inputs: int) -> None:
        tape, outputs = closure.tape.copy(), closure.outputs
        slopes = differentiate(tape, outputs, range(inputs))
        self._shape = len(outputs), inputs
        self._places = [row * inputs + place for row, own in enumerate(slopes) for place in own]
        entries = [at for own in slopes for at in own.values()]
        self._program = Program(tape, [*outputs, *sizes(tape, outputs), *entries])

    def __call__(self, points: Floats) -> tuple[Floats, Floats, Floats]:
        found, (count, inputs) = self._program(points).T, self._shape
        jacobian = np.zeros((len(points), count * inputs))
        jacobian[:, self._places] = found[:, 2 * count :]
        values, size = found[:, :count].copy(), found[:, count : 2 * count].copy()
        return values, size, jacobian.reshape(-1, count, inputs)


def sizes(tape: Tape, outputs: Sequence[int]) -> list[int]:
    """What each output's rounding error is in proportion to: its terms before they cancel.

    The error of a divisor is left out, so that a pole never passes for a zero.
    """
    do, found = tape.apply, dict[int, int]()
    for at in tape.needed(outputs):
        name, args, *_ = tape.operations[at]
        if name in ("data", "block"):
            continue
        a, b = (found.get(arg, at) for arg in (args[0], args[-1])) if args else (at, at)
        if name in ("add", "sub"):
            size = do("add", a, b)
        elif name in ("neg", "abs", "needs", "near", "total"):
            size = do("total", a) if name == "total" else a
        elif name == "mul":
            size = do("max", do("mul", a, do("abs", args[1])), do("mul", b, do("abs", args[0])))
        elif name == "div":
            size = do("div", a, do("abs", args[1]))
        elif name == "if":
            size = do("if", args[0], found[args[1]], b)
        elif name in ("sin", "cos"):
            size = do("add", do("abs", at), a)
        elif name in ("ln", "log10"):
            size = do("add", do("abs", at), tape.constant(1))
        else:
            size = do("abs", at)
        found[at] = size
    return [found[at] for at in outputs]


def solved(matrices: Floats, sides: Floats) -> Floats:
    """Each linear system's solution, or NaN where it is singular."""
    with np.errstate(all="ignore"):
        if matrices.shape[1] == 1:
            return np.asarray(np.where(matrices == 0, np.nan, sides / matrices))
        try:
            return np.asarray(np.linalg.solve(matrices, sides), dtype=float)
        except np.linalg.LinAlgError:
            regular = np.isfinite(np.linalg.slogdet(matrices)[1])
            result = np.full(sides.shape, np.nan)
            result[regular] = np.linalg.solve(matrices[regular], sides[regular])
            return result


class Implicit(Block):
    """Its outputs make every residual 0. Its last inputs are those that the residuals capture."""

    def __init__(self, residuals: Residuals, evaluations: float) -> None:
        self.residuals, self.outputs = residuals, residuals.count
        self.cost = evaluations * residuals.work
        self.smooth = not residuals.rough
