"""What a run is asked to do."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from core.base.options import describe, option
from core.problem.problem import Problem
from core.search.algorithms import find_algorithm

CONSTRAINT_METHODS = {
    "feasibility": "Feasibility rules",
    "static": "Static penalty",
    "adaptive": "Adaptive penalty",
    "epsilon": "Epsilon level",
    "death": "Death penalty",
}
PENALTY_METHODS = ("static", "adaptive")  # those that read `penalty` and `exponent`
DEFAULT_EVALUATIONS = 30_000  # for an algorithm that does not stop by itself
_MOST_DEFAULT_RUNS = 1000  # of each program


@dataclass(frozen=True, kw_only=True)
class Settings:
    """Checked when made: a bad value raises InputError. Values may be given as text."""

    algorithm: str = "auto"
    options: Mapping[str, Any] = field(default_factory=dict)  # the algorithm's own
    constraints: str = option(
        "feasibility",
        "Method",
        "How the search ranks designs that break a limit. The verdict never depends on it.",
        choices=tuple(CONSTRAINT_METHODS),
    )
    penalty: float = option(
        1e6,
        "Penalty weight",
        "Multiplies the violations. The adaptive penalty starts from it.",
        low=0,
        high=1e100,
    )
    exponent: float = option(
        2.0, "Exponent", "The power to which a penalty raises each violation.", low=0.1, high=10
    )
    raw_violations: bool = option(
        False,
        "Raw violations",
        "Take violations as they are, as the papers do, not as a share of each limit's size.",
    )
    evaluations: int | None = option(
        None,
        "Evaluations",
        f"The most designs to try. If empty, Auto stops by itself and the others take "
        f"{DEFAULT_EVALUATIONS:,}, or all of the time limit.",
        low=1,
        high=10**12,
    )
    simulations: int | None = option(
        None,
        "Simulations",
        "The most new runs of outside programs. If empty, it follows the number of variables.",
        low=1,
        high=10**9,
    )
    time: float | None = option(None, "Time limit", "The most seconds to search.", low=0.001)
    target: float | None = option(
        None, "Target", "Stop at a feasible design whose objective is this good."
    )
    seed: int = option(1, "Seed", "The same seed gives the same run.", low=0, high=2**32 - 1)
    polish: bool = option(
        False, "Polish with SQP", "Refine the best design with exact derivatives at the end."
    )

    def __post_init__(self) -> None:
        for entry in describe(Settings):
            object.__setattr__(self, entry.name, entry.read(getattr(self, entry.name)))
        algorithm = find_algorithm(self.algorithm)
        object.__setattr__(self, "algorithm", algorithm.name)
        object.__setattr__(self, "options", vars(algorithm.configure(self.options)).copy())


def default_runs(problem: Problem) -> int:
    """The most new runs of its programs that a search makes, unless it is told otherwise."""
    from core.compile.goal import free_variables  # loads sympy

    programs = sum(entry.block is None for entry in problem.simulations)
    return programs * min(20 * (len(free_variables(problem)) + 1), _MOST_DEFAULT_RUNS)
