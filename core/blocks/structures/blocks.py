"""A structure's statics, frequencies and buckling as blocks, each with exact derivatives.

A design that is a mechanism, or has a member with no length or no stiffness, gives NaN.
"""

from abc import abstractmethod
from collections.abc import Callable, Hashable
from functools import cached_property, partial
from typing import Any, Generic, TypeVar

import numpy as np

from core.base.arrays import Floats
from core.blocks.structures.banded import Array, one_thread
from core.blocks.structures.diagrams import Diagrams
from core.blocks.structures.inputs import Inputs
from core.blocks.structures.model import STEP, Designs, Model, Solution
from core.blocks.structures.modes import Instability, Vibration
from core.problem.topology import Topology
from core.tape.blocks import Block, Context, Stopped

Found = TypeVar("Found")


def _check(context: Context) -> None:
    if context.stop():
        raise Stopped


class _Analysis(Block, Generic[Found]):
    """Keeps its last analysis of a single design, since derivatives are often asked for next."""

    sizing = True
    _batched = False

    def __init__(self, topology: Topology, inputs: Inputs) -> None:
        self.topology, self.inputs = topology, inputs
        self._last: tuple[bytes, Solution, Found] | None = None

    def __getstate__(self) -> dict[str, Any]:
        return {key: own for key, own in vars(self).items() if key != "_model"} | {"_last": None}

    @property
    def fingerprint(self) -> Hashable:
        return type(self).__name__, self.topology, self.inputs.fingerprint

    @cached_property
    def _model(self) -> Model:
        with one_thread(len(self.topology.members)):
            return Model(self.topology, self.inputs)

    @property
    def _size(self) -> int:
        """Of the largest matrix."""
        return self._model.numbering.count + 40 * self.topology.frame * len(self.topology.members)

    @property
    def _vectors(self) -> int:
        """How many vectors of movements a design has."""
        return len(self.topology.cases)

    @abstractmethod
    def _analyse(self, solution: Solution, check: Callable[[], None]) -> Found: ...

    @abstractmethod
    def _results(self, solution: Solution, found: Found) -> Floats:
        """(designs, outputs)."""

    @abstractmethod
    def _slopes(self, solution: Solution, found: Found, stepped: Designs) -> Floats:
        """(inputs, outputs)."""

    def _analysed(self, values: Floats, context: Context) -> tuple[Solution, Found]:
        _check(context)
        key, last = values.tobytes() if len(values) == 1 else None, self._last
        if last and last[0] == key:
            return last[1:]
        solution = Solution(self._model, np.array(values, dtype=float))
        found = self._analyse(solution, partial(_check, context))
        if key is not None:
            self._last = key, solution, found
        return solution, found

    def evaluate(self, values: Floats, context: Context) -> Floats:
        results = np.empty((len(values), self.outputs))
        if not results.size:
            return results
        with np.errstate(all="ignore"), one_thread(self._size):
            step = 1
            if self._batched and len(values) > 1:
                step = self._model.together(self._vectors, factorised=True)
            for start in range(0, len(values), step):
                chunk = slice(start, start + step)
                results[chunk] = self._results(*self._analysed(values[chunk], context))
        return results

    def jacobian(self, values: Floats, results: Floats, context: Context) -> Floats:
        slopes = np.full((*values.shape, self.outputs), np.nan)
        with np.errstate(all="ignore"), one_thread(self._size):
            step = self._model.together(self._vectors, factorised=False)
            for design in np.flatnonzero(np.isfinite(results).any(axis=1)):
                solution, found = self._analysed(values[design : design + 1], context)
                for start in range(0, values.shape[1], step):
                    _check(context)
                    chunk = slice(start, start + step)
                    slopes[design, chunk] = self._slopes(solution, found, solution.stepped(chunk))
        return slopes.transpose(0, 2, 1)


class Statics(_Analysis[Diagrams]):
    """Some of the topology's `static_results`, one after another, each as rows by cases."""

    title = "the analysis of the structure"
    _batched = True

    def __init__(self, topology: Topology, inputs: Inputs, results: tuple[str, ...]) -> None:
        super().__init__(topology, inputs)
        self.results, cases = results, len(topology.cases)
        self._rows = [len(topology.rows[name.split(".")[0]]) for name in results]
        self.outputs = sum(self._rows) * cases
        self.smooth = not (topology.frame and any(own.startswith("members.") for own in results))
        self.cost = (
            _solving(topology) + (2000 if not self.smooth else 20) * len(topology.members) * cases
        )

    @property
    def fingerprint(self) -> Hashable:
        return super().fingerprint, self.results

    @property
    def _size(self) -> int:
        return self._model.numbering.count

    def _analyse(self, solution: Solution, check: Callable[[], None]) -> Diagrams:
        return Diagrams(solution.designs, solution.moves)

    def _gathered(self, diagrams: Diagrams, part: Callable[[Array], Floats]) -> Floats:
        found = np.empty((diagrams.designs.count, sum(self._rows), len(self.topology.cases)))
        start = 0
        for name, rows in zip(self.results, self._rows, strict=True):
            found[:, start : start + rows] = part(diagrams.result(name)).swapaxes(1, 2)
            start += rows
        return found.reshape(len(found), -1)

    def _results(self, solution: Solution, found: Diagrams) -> Floats:
        results = self._gathered(found, np.asarray)
        if np.count_nonzero(solution.balanced) < len(results):
            results[~solution.balanced] = np.nan
        return results

    def _slopes(self, solution: Solution, found: Diagrams, stepped: Designs) -> Floats:
        if not self.smooth and not found.peaks.keys() >= self._peaked:
            self._results(solution, found)
        diagrams = Diagrams(stepped, solution.stepped_moves(stepped), found.peaks)
        return self._gathered(diagrams, np.imag) / STEP

    @property
    def _peaked(self) -> set[str]:
        """The results that are taken where they are largest along a frame's member."""
        return {own[8:] for own in self.results if own.startswith("members.")} - {"torque"}


class Frequencies(_Analysis[Vibration]):
    """The lowest natural frequencies, in Hz. NaN beyond as many as the structure has."""

    title = "the natural frequencies of the structure"
    smooth = False  # where two cross

    def __init__(self, topology: Topology, inputs: Inputs) -> None:
        super().__init__(topology, inputs)
        self.outputs, self.cost = topology.modes, _finding_modes(topology)

    @property
    def _vectors(self) -> int:
        return (self.topology.modes + 1) * (1 if self._model.geometry else 3)

    def _analyse(self, solution: Solution, check: Callable[[], None]) -> Vibration:
        return Vibration(solution, check)

    def _results(self, solution: Solution, found: Vibration) -> Floats:
        return found.frequencies[None]

    def _slopes(self, solution: Solution, found: Vibration, stepped: Designs) -> Floats:
        return found.slopes(stepped)


class Buckling(_Analysis[list[Instability]]):
    """For each load case, the least factor on its loads at which the structure buckles."""

    title = "the buckling of the structure"
    smooth = False  # where another mode becomes the first

    def __init__(self, topology: Topology, inputs: Inputs) -> None:
        super().__init__(topology, inputs)
        self.outputs = len(topology.cases)
        self.cost = self.outputs * _finding_modes(topology)

    @property
    def _vectors(self) -> int:
        return max(self.outputs, 4)

    def _analyse(self, solution: Solution, check: Callable[[], None]) -> list[Instability]:
        diagrams = Diagrams(solution.designs, solution.moves)
        return [Instability(solution, diagrams, case, check) for case in range(self.outputs)]

    def _results(self, solution: Solution, found: list[Instability]) -> Floats:
        return np.array([[case.factor for case in found]])

    def _slopes(self, solution: Solution, found: list[Instability], stepped: Designs) -> Floats:
        diagrams = Diagrams(stepped, solution.stepped_moves(stepped))
        return np.stack([case.slopes(diagrams) for case in found], axis=1)


def _solving(topology: Topology) -> float:
    """Nanoseconds to factorise one design, if its band is as wide as a square grid's."""
    equations = len(topology.nodes) * len(topology.freedoms)
    return 3000 + 300 * equations + 0.3 * equations**2


def _finding_modes(topology: Topology) -> float:
    return 3e5 + 20 * _solving(topology) + 3e5 * topology.frame * len(topology.members)
