"""The designs behind a journal's runs, which are kept only as the numbers a program was given."""

import numpy as np

from core.compile.dear import Split
from core.compile.formula_landscape import FormulaLandscape
from core.compile.judging import judge
from core.problem.cost import cost_of
from core.problem.design import Design
from core.problem.problem import Problem
from core.search.algorithms.surrogate.recall import earlier_designs
from core.search.algorithms.surrogate.space import Space


def designs_run(problem: Problem) -> list[Design] | None:
    """The designs of this problem that have results, best first. Nothing is run.

    None if there are some, but the runs cannot tell which: a free variable goes into no program.
    """
    landscape = FormulaLandscape(problem)
    split, free = Split(landscape), landscape.free
    with np.errstate(all="ignore"):
        rows = earlier_designs(split, Space(free)).tolist() if free else [[]]
    usual = {v.name: v.current for v in problem.variables}
    points = [
        usual
        | {v.name: v.choice(v.nearest(x)) if v.count else x for v, x in zip(free, row, strict=True)}
        for row in rows
    ]
    designs = [design for design in judge(problem, points) if not design.faults] if points else []
    if designs and not np.any([feed.moved_by.any(axis=0) for feed in split.feeds], axis=0).all():
        return None
    return sorted(designs, key=lambda design: _rank(problem, design))


def _rank(problem: Problem, design: Design) -> tuple[bool, float]:
    if design.feasible:
        return False, cost_of(problem, design)
    return True, -sum(-np.inf if each.margin is None else each.margin for each in design.broken)
