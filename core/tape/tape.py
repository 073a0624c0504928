"""All of a problem's formulas as one list of primitive operations, each computed once."""

from collections import defaultdict
from collections.abc import Container, Hashable, Iterable, Sequence
from math import isfinite
from typing import Any, NamedTuple

import numpy as np

from core.base.arrays import Floats
from core.base.errors import InputError
from core.tape.blocks import DEAR, Block, Call
from core.tape.operations import PRIMITIVES, array_function

MAX_OPERATIONS = 400_000
_TERMS_AT_ONCE = 50  # an operation on this many terms of a sum counts as one more

_POLES = frozenset(("div", "ln", "log10"))


class TooLargeError(InputError):
    """The tape has reached its limit."""


def _check_size(count: int) -> None:
    if count > MAX_OPERATIONS:
        raise TooLargeError(
            f"The formulas take more than the limit of {MAX_OPERATIONS:,} operations."
        )


class Operation(NamedTuple):
    """`width` is the length of the sum whose index it depends on, or else 0.

    `value` is an input's position, a constant's number (an array within a sum), or a column.
    For a block it is its `Call`, and for an output of a block its position.
    """

    name: str
    args: tuple[int, ...]
    value: Any
    width: int
    pole: bool  # may be infinite through a division by zero


class Tape:
    """Operations are referred to by position. Equal ones are shared, and constants are folded."""

    def __init__(self) -> None:
        self.operations: list[Operation] = []
        self.inputs: list[int] = []
        self.extremes: dict[int, tuple[int, ...]] = {}  # each max or min of a list, and its rows
        self.memos: dict[str, dict[int, Any]] = defaultdict(
            dict
        )  # for passes that each row repeats
        self._known: dict[Hashable, int] = {}
        self._settled: dict[int, Floats | None] = {}  # each block's results, if they are constant
        self._size = self._asked = 0

    def copy(self) -> "Tape":
        """A tape to extend while others go on reading this one."""
        twin = Tape()
        twin.operations, twin.inputs = self.operations.copy(), self.inputs.copy()
        twin._known, twin._size = self._known.copy(), self._size
        twin.extremes = self.extremes.copy()
        return twin

    def ask(self, count: int) -> None:
        """Count what writing out a sum asks for. Shared and folded operations take time too."""
        self._asked += count
        _check_size(self._asked)

    def _add(self, key: Hashable, operation: Operation) -> int:
        at = self._known.get(key)
        if at is None:
            self._size += 1 + operation.width // _TERMS_AT_ONCE
            _check_size(self._size)
            at = self._known[key] = len(self.operations)
            self.operations.append(operation)
        return at

    def input(self) -> int:
        place = len(self.inputs)
        self.inputs.append(self._add(("input", place), Operation("input", (), place, 0, False)))
        return self.inputs[-1]

    def running(self) -> int:
        """A variable that only a block or a derivative gives values to."""
        place = len(self.operations)
        return self._add(("running", place), Operation("running", (), place, 0, False))

    def constant(self, value: float) -> int:
        value = float(value)
        if (known := self._known.get(value)) is not None:
            return known
        return self._add(value, Operation("constant", (), value, 0, False))

    def series(self, values: Floats) -> int:
        """A constant for each term of a sum."""
        operation = Operation("constant", (), values, len(values), False)
        return self._add(("series", values.tobytes()), operation)

    def data(self, column: Floats) -> int:
        return self._add(("data", column.tobytes()), Operation("data", (), column, 0, False))

    def block(self, block: Block, args: Sequence[int]) -> int:
        """A call of a block, whose results are read with `output`."""
        width = max((self.operations[arg].width for arg in args), default=0)
        operation = Operation("block", tuple(args), Call(block), width, False)
        return self._add(("block", block.fingerprint, operation.args), operation)

    def output(self, block: int, place: int) -> int:
        _, args, call, width, _ = self.operations[block]
        if block not in self._settled:  # once, since a block may have thousands of outputs
            operands, results = [self.operations[arg] for arg in args], None
            cheap = call.block.cost < DEAR and call.block.settled
            if cheap and all(operand.name == "constant" for operand in operands):
                with np.errstate(all="ignore"):
                    results = call(*(operand.value for operand in operands))
            self._settled[block] = results
        if (results := self._settled[block]) is not None:
            return self._folded(results[place])
        operation = Operation("output", (block,), place, width, False)
        return self._add(("output", block, place), operation)

    def blocks(self, outputs: Iterable[int]) -> list[Block]:
        """Those that `outputs` depend on."""
        needed = (self.operations[at] for at in self.needed(outputs))
        return [operation.value.block for operation in needed if operation.name == "block"]

    def take(self, operation: Operation, args: list[int]) -> int:
        """An operation of another tape that has the same inputs, on arguments of this one."""
        if operation.name == "input":
            return self.inputs[int(operation.value)]
        if operation.name == "data":
            return self.data(operation.value)
        if operation.name == "constant":
            return (self.series if operation.width else self.constant)(operation.value)
        if operation.name == "block":
            return self.block(operation.value.block, args)
        if operation.name == "output":
            return self.output(args[0], operation.value)
        return self.apply(operation.name, *args)

    def replay(self, other: "Tape", inputs: list[int], outputs: list[int]) -> list[int]:
        """Another tape's `outputs` on this one, with these operations in place of its inputs."""
        moved = dict(zip(other.inputs, inputs, strict=True))
        for at in other.needed(outputs):
            if at not in moved:
                operation = other.operations[at]
                moved[at] = self.take(operation, [moved[arg] for arg in operation.args])
        return [moved[at] for at in outputs]

    def number(self, at: int) -> float | None:
        """The value of a plain constant; None for anything else."""
        operation = self.operations[at]
        return operation.value if operation.name == "constant" and not operation.width else None

    def apply(self, name: str, *args: int) -> int:
        known = self._known.get((name, args))
        if known is not None:
            return known
        operands = [self.operations[arg] for arg in args]
        fixed, width, pole = 0, 0, False
        for operand in operands:  # one plain loop, since lists come here for every row
            fixed += operand.name in ("constant", "data")
            pole = pole or operand.pole
            width = operand.width if operand.width > width else width
        if fixed == len(args):
            self._known[name, args] = folded = self._fold(name, operands)
            return folded
        if fixed and (shortcut := self._shortcut(name, args)) is not None:
            return shortcut
        absorbs = PRIMITIVES[name].absorbs
        if absorbs and pole:
            args = tuple(
                self.apply("needs", arg, arg) if place in absorbs and operand.pole else arg
                for place, (arg, operand) in enumerate(zip(args, operands, strict=True))
            )
        if absorbs:
            pole = name == "div" or (name == "pow" and not (self.number(args[1]) or 0) > 0)
        else:
            pole = pole or name in _POLES
        if name == "div" and self.number(args[1]):
            pole = operands[0].pole
        if name == "needs" and args[0] == args[1]:
            pole = False
        width = 0 if name == "total" else width
        return self._add((name, args), Operation(name, args, None, width, pole))

    def _shortcut(self, name: str, args: tuple[int, ...]) -> int | None:
        """Only identities that hold for undefined numbers too."""
        first, last = self.number(args[0]), self.number(args[-1])
        if (name in ("mul", "div", "pow") and last == 1) or (name in ("add", "sub") and last == 0):
            return args[0]
        if (name == "mul" and first == 1) or (name == "add" and first == 0):
            return args[1]
        if name == "pow" and last == 0.5:
            return self.apply("sqrt", args[0])
        if name == "if" and first in (0, 1):
            return args[1] if first else args[2]
        return None

    def _fold(self, name: str, operands: list[Operation]) -> int:
        if name in ("add", "sub", "mul") and not (operands[0].width or operands[1].width):
            return self._folded(array_function(name)(operands[0].value, operands[1].value))
        with np.errstate(all="ignore"):
            value = array_function(name)(*(np.asarray(operand.value) for operand in operands))
        return self._folded(value)

    def _folded(self, value: Any) -> int:
        if isinstance(value, float):
            return self.constant(value if isfinite(value) else float("nan"))
        value = np.where(np.isfinite(value), value, np.nan)
        return self.series(value) if value.ndim else self.constant(float(value))

    def needed(self, outputs: Iterable[int], done: Container[int] = ()) -> list[int]:
        """What `outputs` depend on, in the order of computing, less those `done`."""
        found = {at for at in outputs if at not in done}
        pending = list(found)
        while pending:
            for arg in self.operations[pending.pop()].args:
                if arg not in found and arg not in done:
                    found.add(arg)
                    pending.append(arg)
        return sorted(found)

    def following(self, sources: Iterable[int], outputs: Iterable[int]) -> set[int]:
        """`sources`, and the operations that depend on them on the way to `outputs`."""
        found = set(sources)
        for at in self.needed(outputs):
            if not found.isdisjoint(self.operations[at].args):
                found.add(at)
        return found

    def forms(self, outputs: Sequence[int]) -> list[int]:
        """A number for each output, the same for those that differ only in their constants."""
        numbers: dict[Hashable, int] = {}
        forms = [0] * len(self.operations)
        for at in self.needed(outputs):
            name, args, *_ = self.operations[at]
            key = at if name == "input" else (name, *[forms[arg] for arg in args])
            forms[at] = numbers.setdefault(key, len(numbers))
        return [forms[at] for at in outputs]

    def dependencies(self, outputs: list[int], width: int | None = None) -> list[frozenset[int]]:
        """For each output, the positions of the inputs that it depends on, of the first `width`."""
        masks: dict[int, int] = {}
        places = range(len(self.inputs))[:width]
        for at in self.needed(outputs):
            operation = self.operations[at]
            counted = operation.name == "input" and operation.value in places
            masks[at] = 1 << operation.value if counted else 0
            for arg in operation.args:
                masks[at] |= masks[arg]
        distinct = {masks[at] for at in outputs}
        sets = {mask: frozenset(p for p in places if mask >> p & 1) for mask in distinct}
        return [sets[masks[at]] for at in outputs]
