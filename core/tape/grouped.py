"""A large tape, computed with one numpy call for each group of like operations.

Lists repeat a formula for every row. Code with a line for each would take seconds to compile.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from core.base.arrays import Floats, Indices
from core.tape.blocks import Call
from core.tape.operations import POWER_CODE, PRIMITIVES, function_of
from core.tape.tape import Tape

_NUMBERS = 1_000_000  # operations times designs at a time
_LEAST_MEAN_SIZE = 10  # of the groups; smaller ones are quicker as plain code
_LONG_CHAIN = 8  # terms added one after another, from which they are one step


class Step(NamedTuple):
    """Fills the rows `place` of the table, from the rows `args` and the `columns` of data.

    `name` is a primitive's, with rows for each of its arguments. Or it is "chain", a long sum, or
    "output", those at `positions` of a block's `call`; these two have one list of rows.
    """

    name: str
    function: Callable[..., Any]
    place: slice
    args: list[Indices]
    columns: list[Floats]
    call: Call | None = None
    positions: Indices | None = None


class Grouped:
    """`order` has the operations that `outputs` need. None is a term of a sum.

    Each group has a run of rows in one table, after the constants and the `inputs`.
    """

    def __init__(self, tape: Tape, order: Sequence[int], outputs: Sequence[int]) -> None:
        operations = tape.operations
        chains = _chains(tape, order, outputs)
        groups = _groups(tape, order, chains)
        self.pays = len(order) >= _LEAST_MEAN_SIZE * len(groups)
        constants = [at for at in order if operations[at].name == "constant"]
        inputs = [at for at in order if operations[at].name == "input"]
        self._constants = np.array([operations[at].value for at in constants])[:, None]
        self.inputs = np.array([operations[at].value for at in inputs], dtype=np.intp)
        self.input_rows = slice(len(constants), len(constants) + len(inputs))
        listed = [*constants, *inputs, *(at for members in groups.values() for at in members)]
        rows = np.zeros(len(operations), dtype=np.intp)
        rows[listed] = np.arange(len(listed))
        self.size, self.outputs = len(listed), rows[list(outputs)]
        self.steps: list[Step] = []
        start = self.input_rows.stop
        for (_, code, name, own), members in groups.items():
            place = slice(start, start + len(members))
            if name == "chain":
                step = Step(name, _added, place, [rows[chains[members[0]]]], [])
            elif name == "output":
                _, given, call, *_ = operations[own[0]]
                positions = np.array([operations[at].value for at in members])
                function = partial(_results, call, positions)
                step = Step(name, function, place, [rows[list(given)]], [], call, positions)
            else:
                args = rows[np.array([operations[at].args for at in members]).T]
                numbers, columns = (
                    args[: len(args) - len(own)],
                    [operations[at].value for at in own],
                )
                step = Step(name, function_of(code), place, list(numbers), columns)
            self.steps.append(step)
            start = place.stop

    def __call__(self, values: Floats, out: Floats) -> None:
        """As for a Program: a row of `values` and a column of `out` for each design."""
        chunk = max(1, _NUMBERS // max(1, self.size))
        for start in range(0, len(values), chunk):
            part = slice(start, start + chunk)
            out[:, part] = self.table(values[part]).take(self.outputs, axis=0)

    def table(self, values: Floats) -> Floats:
        """A row for each operation, and a column for each design."""
        table = np.empty((self.size, len(values)))
        table[: len(self._constants)] = self._constants
        table[self.input_rows] = values.T[self.inputs]
        for _, function, place, args, columns, _, _ in self.steps:
            table[place] = function(*(table.take(rows, axis=0) for rows in args), *columns)
        return table


def _added(terms: Floats) -> Floats:
    """In the order typed, which `sum` would not keep."""
    return np.asarray(np.add.accumulate(terms)[-1])


def _results(call: Call, positions: Indices, inputs: Floats) -> Floats:
    return call.results(inputs.T).T[positions]


def _chains(tape: Tape, order: Sequence[int], outputs: Sequence[int]) -> dict[int, list[int]]:
    """The terms of each long sum; and no terms for its partial sums, which nothing else reads."""
    operations = tape.operations
    sums = [at for at in order if operations[at].name == "add"]
    if len(sums) < _LONG_CHAIN:
        return {}
    uses = Counter([arg for at in order for arg in operations[at].args])
    uses.update(outputs)
    chains: dict[int, list[int]] = {}
    for last in reversed(sums):
        if last in chains:
            continue
        links = [last]
        while operations[at := operations[links[-1]].args[0]].name == "add" and uses[at] == 1:
            links.append(at)
        if len(links) >= _LONG_CHAIN:
            chains |= {link: [] for link in links}
            chains[last] = [at, *(operations[link].args[1] for link in reversed(links))]
    return chains


# Depth, code, name; and the columns of data that it reads, or the block or chain that it is of.
_Key = tuple[int, str, str, tuple[int, ...]]


def _groups(
    tape: Tape, order: Sequence[int], chains: dict[int, list[int]]
) -> dict[_Key, list[int]]:
    """In the order of computing."""
    operations, depths = tape.operations, [0] * len(tape.operations)
    groups: dict[_Key, list[int]] = defaultdict(list)
    for at in order:
        name, args, _, _, _ = operations[at]
        terms = chains.get(at, args)
        if not terms:
            continue
        depths[at] = depth = 1 + max([depths[arg] for arg in terms])
        if at in chains:
            groups[depth, "", "chain", (at,)].append(at)
        elif name == "output":
            groups[depth, "", name, args].append(at)
        elif name != "block":
            code = PRIMITIVES[name].arrays
            if name == "pow":
                code = POWER_CODE.get(tape.number(args[1]) or 0, code)
            data = args[1:] if operations[args[-1]].name == "data" else ()
            groups[depth, code, name, data].append(at)
    return dict(sorted(groups.items()))
