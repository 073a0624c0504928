"""A cost and the gaps to its limits as functions of plain values, for methods that use slopes."""

from collections.abc import Sequence
from functools import cached_property
from typing import Protocol

import numpy as np

from core.base.arrays import Flags, Floats, Indices
from core.tape.forward import Forward
from core.tape.program import Program
from core.tape.tape import Tape, TooLargeError


class Surface(Protocol):
    """Row 0 is the cost. Each later row is how far a design is outside one limit, signed."""

    equalities: Flags  # for the rows after the first

    @property
    def dependencies(self) -> Flags:
        """Which variables (columns) each row depends on."""

    @property
    def slope_evaluations(self) -> int:
        """How many evaluations one call of `slopes` counts as."""

    def gaps(self, values: Floats) -> Floats: ...

    def slopes(self, values: Floats) -> Floats:
        """The derivatives of `gaps`, a column for each variable."""


class TapeSurface:
    """`outputs` of a tape, with exact slopes along its first `width` inputs."""

    def __init__(self, tape: Tape, outputs: Sequence[int], width: int, equalities: Flags) -> None:
        self._tape, self._outputs, self._width = tape, list(outputs), width
        self.equalities = equalities
        self._program = Program(tape, outputs)
        self.gaps = self._program.single
        self.peaks: TapeSurface | None = None  # rows whose largest is the cost

    @cached_property
    def _derivatives(self) -> tuple[Program, Indices] | None:
        """The program for the slopes that are not zero, and their flat positions."""
        from core.tape.derivatives import differentiate  # loads sympy

        tape, width = self._tape.copy(), self._width
        try:
            rows = differentiate(tape, self._outputs, range(width))
        except TooLargeError:
            return None
        found = {row * width + p: at for row, slopes in enumerate(rows) for p, at in slopes.items()}
        return Program(tape, list(found.values())), np.array(list(found), dtype=np.intp)

    @cached_property
    def _forward(self) -> Forward | None:
        return Forward(self._program.wide, self._width) if self._program.wide else None

    def slopes(self, values: Floats) -> Floats:
        if self._forward:
            return self._forward(values)
        if self._derivatives is None:
            step = np.diag(1e-6 * np.abs(values) + 1e-12)[: self._width]
            change = self._program(values + step) - self._program(values - step)
            return np.asarray(change / (2 * np.diagonal(step)))
        program, places = self._derivatives
        slopes = np.zeros(len(self._outputs) * self._width)
        slopes[places] = program.single(values)
        return slopes.reshape(len(self._outputs), self._width)

    @property
    def slope_evaluations(self) -> int:
        return 1 if self._forward or self._derivatives else 2 * self._width

    @cached_property
    def dependencies(self) -> Flags:
        distinct: dict[frozenset[int], int] = {}
        found = self._tape.dependencies(self._outputs, self._width)
        rows = [distinct.setdefault(places, len(distinct)) for places in found]
        table = np.zeros((len(distinct), self._width), dtype=bool)
        for row, places in enumerate(distinct):
            table[row, list(places)] = True
        return table[rows]
