"""Part of a tape, compiled into numpy code.

The code is made of our own operation table and numbered names. No user text is in it.
"""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from core.base.arrays import Floats
from core.tape.grouped import Grouped
from core.tape.operations import POWER_CODE, PRIMITIVES, namespace
from core.tape.tape import Tape

_CHUNK = 8192  # designs at a time, so that the temporaries stay in the cache
_CHUNK_IN_SUMS = 60_000  # designs times terms
_LARGE = 10_000  # operations
_MANY_OUTPUTS, _MANY_SLOPES = 10, 100  # of one block, from which it is wide


class Program:
    """Computes `outputs` from the tape's inputs. Undefined numbers come out as NaN or infinite."""

    def __init__(self, tape: Tape, outputs: Sequence[int]) -> None:
        self._tape = tape
        self._outputs = list(outputs)
        self._order = tape.needed(outputs)
        widths = [tape.operations[at].width for at in self._order]
        self._chunk = max(1, min(_CHUNK, _CHUNK_IN_SUMS // max([1, *widths])))
        blocks = [op for at in self._order if (op := tape.operations[at]).name == "block"]
        self._uses_arrays = any(widths) or bool(blocks)
        self._has_sums = any(widths)
        self._has_wide_block = any(
            (count := op.value.block.outputs) >= _MANY_OUTPUTS
            and count * len(op.args) >= _MANY_SLOPES
            and not op.value.block.order
            for op in blocks
        )
        self.work = sum(max(1, width) for width in widths)  # operations for one design
        self.work += round(sum(op.value.block.cost * max(1, op.width) for op in blocks))

    def __call__(self, values: Floats) -> Floats:
        """`values` has a row for each design; the result has a column for each design."""
        count = len(values)
        out = np.empty((len(self._outputs), count))
        with np.errstate(all="ignore"):
            if self._grouped:
                self._grouped(values, out)
                return out
            for start in range(0, count, self._chunk):
                part = slice(start, start + self._chunk)
                self._for_arrays(np.ascontiguousarray(values[part].T), out[:, part])
        return out

    def single(self, values: Floats) -> Floats:
        """The outputs for one design, in plain floats, which are far quicker than tiny arrays."""
        if self._grouped:
            return self(values[None, :])[:, 0]
        try:
            if not self._uses_arrays:
                return np.array(self._for_numbers(values.tolist()))
            with np.errstate(all="ignore"):
                return np.array(self._for_numbers(values.tolist()))
        except (ArithmeticError, ValueError):
            return self(values[None, :])[:, 0]

    @cached_property
    def wide(self) -> Grouped | None:
        """In groups, if it reads a block with so many slopes that they are best not written out."""
        if self._has_sums or not self._has_wide_block:
            return None
        return Grouped(self._tape, self._order, self._outputs)

    @cached_property
    def _grouped(self) -> Grouped | None:
        grouped = self.wide
        if not (grouped or self._has_sums or len(self._order) < _LARGE):
            grouped = Grouped(self._tape, self._order, self._outputs)
        return grouped if grouped and grouped.pays else None

    @cached_property
    def _for_arrays(self) -> Callable[[Floats, Floats], None]:
        lines, names, constants = self._generate(arrays=True)
        lines += [f"out[{row}]={name}" for row, name in enumerate(names)]
        return _define("x,out", lines, constants)

    @cached_property
    def _for_numbers(self) -> Callable[[list[float]], list[float]]:
        lines, names, constants = self._generate(arrays=False)
        return _define("x", [*lines, f"return [{','.join(names)}]"], constants)

    def _generate(self, *, arrays: bool) -> tuple[list[str], list[str], dict[str, Any]]:
        operations = self._tape.operations
        last_use = {arg: at for at in self._order for arg in operations[at].args}
        last_use |= dict.fromkeys(self._outputs, -1)
        names: dict[int, str] = {}
        constants: dict[str, Any] = {}
        spare: list[str] = []
        lines = []
        for at in self._order:
            name, args, value, width, _ = operations[at]
            if name in ("constant", "data"):
                names[at] = f"c{at}"
                # numpy combines an array faster with a 0-d array than with a float.
                shaped = np.asarray(value[:, None] if width else value) if arrays else value
                constants[names[at]] = shaped
                continue
            if name == "input":
                code = f"x[{value}]"
            elif name == "block":
                constants[f"b{at}"] = value
                code = f"b{at}({','.join(names[arg] for arg in args)})"
            elif name == "output":
                code = ("{0}[{1}]" if arrays or width else "float({0}[{1}])").format(
                    names[args[0]], value
                )
            else:
                own = PRIMITIVES[name]
                template = own.arrays if arrays or width else own.numbers or own.arrays
                if name == "pow":
                    template = POWER_CODE.get(self._tape.number(args[1]) or 0, template)
                code = template.format(*(names[arg] for arg in args))
            # A name is used again once its value is dead, which frees the array.
            spare += [names[a] for a in set(args) if last_use[a] == at and names[a][0] == "v"]
            names[at] = spare.pop() if spare else f"v{at}"
            lines.append(f"{names[at]}={code}")
        return lines, [names[at] for at in self._outputs], constants


def _define(arguments: str, lines: list[str], constants: dict[str, Any]) -> Callable[..., Any]:
    scope = namespace() | constants
    exec("\n ".join([f"def compiled({arguments}):", *lines, "pass"]), scope)
    compiled: Callable[..., Any] = scope.pop("compiled")
    return compiled
