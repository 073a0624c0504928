"""A problem's formulas with its toleranced entries free to deviate."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cached_property, reduce

import numpy as np

from core.analysis.batches import affordable
from core.analysis.estimates import require_varied
from core.base.arrays import Flags, Floats
from core.base.errors import InputError, suggestion
from core.base.wording import figure
from core.compile.model import Model
from core.compile.surface import TapeSurface
from core.problem.design import Design
from core.problem.problem import Parameter, Problem
from core.problem.values import Given, by_row, read_tolerance
from core.problem.variable import Variable
from core.tape.program import Program

_CHUNK = 1_000_000  # numbers at a time


def toleranced(problem: Problem) -> list[Variable | Parameter]:
    entries: list[Variable | Parameter] = [*problem.variables, *problem.parameters]
    return [entry for entry in entries if entry.tolerance and entry.tolerance.plus_minus]


def tolerance_text(entry: Variable | Parameter) -> str:
    if (own := entry.tolerance) is None:
        return ""
    size = (
        f"{figure(100 * own.plus_minus)}%"
        if own.relative
        else figure(own.plus_minus, entry.unit, 4)
    )
    return f"±{size}"


def with_tolerances(
    problem: Problem, given: Mapping[str, Given], distribution: str | None = None
) -> Problem:
    """Add or replace tolerances. A `distribution` applies to all, the file's own too."""
    entries: list[Variable | Parameter] = [*problem.variables, *problem.parameters]
    found, given = {entry.name: entry.tolerance for entry in entries}, by_row(problem, given)
    for name in given.keys() - found.keys():
        hint = suggestion(name, found)
        raise InputError(f"There is no parameter or variable '{name}'.{hint}", file=problem.file)
    for entry in entries:
        own = entry.tolerance
        kind = distribution or (own.distribution if own else "normal")
        try:
            if entry.name in given:
                found[entry.name] = read_tolerance(entry, given[entry.name], kind)
            elif own:
                again = read_tolerance(entry, own.plus_minus, kind)
                found[entry.name] = replace(again, relative=own.relative)
        except InputError as error:
            raise error.within(entry=entry.name) from None
    return replace(
        problem,
        variables=tuple(replace(v, tolerance=found[v.name]) for v in problem.variables),
        parameters=tuple(replace(p, tolerance=found[p.name]) for p in problem.parameters),
    )


class Scatter:
    """Strays have a column for each of `entries`, on which its tolerance runs from -1 to 1.

    The model's inputs are all the variables, then the toleranced parameters. Results have a row
    for each limit, and a last one that is undefined wherever a formula is that must not be.
    """

    def __init__(self, problem: Problem) -> None:
        problem.require_formulas("Tolerances need")
        self.problem, self.entries = problem, toleranced(problem)
        if not self.entries:
            raise InputError("No variable or parameter has a tolerance.", file=problem.file)
        require_varied(problem, (e.name for e in self.entries), "Leave out that tolerance.")
        self._parameters = [entry for entry in self.entries if isinstance(entry, Parameter)]
        names = [entry.name for entry in (*problem.variables, *self._parameters)]
        self.model = model = Model(problem, names)
        self.places = [names.index(entry.name) for entry in self.entries]
        tolerances = [entry.tolerance for entry in self.entries if entry.tolerance]
        self.absolute = np.array([t.plus_minus * (not t.relative) for t in tolerances])
        self.relative = np.array([t.plus_minus * t.relative for t in tolerances])
        self.uniform = np.array([t.distribution == "uniform" for t in tolerances])

        self.tape = tape = model.tape.copy()
        limits = model.compiled_limits
        required = [model.named[name] for name in model.required]
        self.defined = reduce(lambda a, b: tape.apply("needs", a, b), required, tape.constant(-1))
        self.misses = [
            tape.apply("abs", compiled.gap) if limit.relation == "==" else compiled.gap
            for limit, compiled in zip(model.limits, limits, strict=True)
        ] + [self.defined]
        allowed = [limit.allowance for limit in limits]
        beyond = [tape.apply("sub", m, a) for m, a in zip(self.misses, allowed, strict=False)]
        self._program = Program(tape, [*beyond, self.defined])
        # With a structure, slopes cost less than samples, and are as good a guide.
        self.by_slopes = any(block.sizing for block in tape.blocks(self.misses))

    def nominal(self, design: Design) -> Floats:
        values = [v.number(design.variables[v.name]) for v in self.problem.variables]
        return np.array([*values, *(entry.value for entry in self._parameters)])

    def values(self, nominal: Floats, deviations: Floats) -> Floats:
        values = np.empty((len(nominal), len(deviations)))
        values[:] = nominal[:, None]
        reach = self.absolute + self.relative * np.abs(nominal[self.places])
        values[self.places] += deviations.T * reach[:, None]
        return values.T

    def excess(self, nominal: Floats, deviations: Floats) -> Floats:
        """How far outside each limit each part is. It holds exactly where this is not above 0."""
        return np.nan_to_num(
            self._program(self.values(nominal, deviations)), False, np.inf, np.inf, np.inf
        )

    def slopes(self, nominal: Floats, deviations: Floats) -> Floats:
        """Of each row by each deviation, at one part; 0 where there is none."""
        values = self.values(nominal, deviations[None, :])[0]
        reach = self.absolute + self.relative * np.abs(nominal[self.places])
        slopes = self._surface.slopes(values)[:, self.places] * reach
        return np.where(np.isfinite(slopes), slopes, 0.0)

    @cached_property
    def _surface(self) -> TapeSurface:
        kinds = np.zeros(len(self.misses) - 1, dtype=bool)
        return TapeSurface(self.tape, self.misses, len(self.model.inputs), kinds)

    def affordable(self, most: int) -> int:
        """How many parts can be tried between two chances to stop."""
        return affordable(self._program.work, len(self.misses), most) if self.by_slopes else most

    def own_excess(self, nominal: Floats, deviations: Floats) -> Floats:
        """That of each row at its own deviations, which the rows of a list mostly share."""
        distinct, places = np.unique(deviations, axis=0, return_inverse=True)
        places, size = places.ravel(), self.affordable(len(distinct))
        found = np.empty(len(deviations))
        for start in range(0, len(distinct), size):
            rows = np.flatnonzero((start <= places) & (places < start + size))
            excess = self.excess(nominal, distinct[start : start + size])
            found[rows] = excess[rows, places[rows] - start]
        return found

    def draw(self, samples: int, seed: int) -> Iterator[Floats]:
        """Parts as the shop would make them, in batches of a size that keeps memory flat."""
        rng, uniform = np.random.default_rng(seed), self.uniform
        batch = self.affordable(
            max(256, _CHUNK // (len(self.model.inputs) + len(self.misses) + 16))
        )
        for start in range(0, samples, batch):
            deviations = np.empty((len(uniform), count := min(batch, samples - start)))
            deviations[uniform] = rng.uniform(-1, 1, (int(uniform.sum()), count))
            deviations[~uniform] = rng.normal(0, 1 / 3, (int((~uniform).sum()), count))
            yield deviations.T

    def moved_by(self) -> Flags:
        """For each row, the entries that it depends on."""
        depends = self.tape.dependencies(self.misses)
        return np.array([[place in inputs for place in self.places] for inputs in depends])
