"""The designs behind a journal's runs, which are kept only as the numbers a program was given."""

import numpy as np

from core.base.arrays import Floats
from core.compile.model import compile_model
from core.compile.simulations import PlacedSimulation
from core.compile.working_range import around
from core.problem.cost import cost_of
from core.problem.design import Design
from core.problem.problem import Problem
from core.problem.variable import Value, Variable

_MOST_CHOICES = 10_000


def designs_run(problem: Problem) -> list[Design] | None:
    """The designs of this problem that have results, best first. Nothing is run.

    None if the runs do not tell: each free variable must by itself be an input of one program.
    """
    from core.blocks.simulations.surrogate import finished_runs

    model = compile_model(problem)
    free = {place: v for place, v in enumerate(problem.variables) if not v.fixed}
    for placed in model.simulations.values():
        given = finished_runs(placed.simulator)[0]
        uses = [used & free.keys() for used in model.tape.dependencies(placed.inputs)]
        columns = {
            v.name: _values(problem, placed, v, uses.index(frozenset({place})), given)
            for place, v in free.items()
            if {place} in uses
        }
        known = {name: column for name, column in columns.items() if column is not None}
        if len(known) == len(free):
            usual = {v.name: v.current for v in problem.variables}
            rows = dict.fromkeys(zip(*known.values(), strict=True))
            points = [usual | dict(zip(known, row, strict=True)) for row in rows]
            designs = [design for design in model.designs(points) if not design.faults]
            return sorted(designs, key=lambda design: _rank(problem, design))
    return None


def _rank(problem: Problem, design: Design) -> tuple[bool, float]:
    if design.feasible:
        return False, cost_of(problem, design)
    return True, -sum(-np.inf if each.margin is None else each.margin for each in design.broken)


def _values(
    problem: Problem, placed: PlacedSimulation, variable: Variable, slot: int, given: Floats
) -> list[Value] | None:
    """The variable in each run, if that input is one of its choices or is linear in it."""

    def written(numbers: Floats) -> Floats:
        points = np.tile([v.number(v.current) for v in problem.variables], (len(numbers), 1))
        points = points.astype(float)
        points[:, problem.variables.index(variable)] = numbers
        return placed.given(points)[:, slot]

    if variable.count:
        if variable.count > _MOST_CHOICES:
            return None
        choices = [variable.choice(index) for index in range(variable.count)]
        own = written(np.array([variable.number(choice) for choice in choices]))
        if len(set(own.tolist())) < len(choices):
            return None
        return [choices[int(np.abs(own - number).argmin())] for number in given[:, slot]]
    part = around(variable)
    low, third, high = written(np.linspace(part.low, part.high, 4)[[0, 1, 3]])
    if not abs(3 * (third - low) - (high - low)) < 1e-8 * abs(high - low):
        return None
    found = part.low + (given[:, slot] - low) / (high - low) * (part.high - part.low)
    return [float(f"{number:.14g}") for number in found]
