"""The best design that holds over the whole tolerance box, or at a chosen yield."""

from collections.abc import Callable
from dataclasses import dataclass
from math import sqrt
from typing import Any

import numpy as np

from core.analysis.tolerance.assessment import usual_samples, yield_text
from core.analysis.tolerance.chance import AtYield
from core.analysis.tolerance.scatter import Scatter
from core.analysis.tolerance.scenarios import Scenarios
from core.base.errors import InputError
from core.base.wording import figure, percent
from core.problem.cost import sign_of
from core.problem.design import Design
from core.problem.problem import Problem
from core.problem.values import read_number
from core.search.run import never, run
from core.search.settings import Settings

MOST_YIELD = 0.99999
_HALVINGS = 6
_WIDEST = 1.8  # tolerances, which is 5.4 sigmas
_SURE = 3.0  # standard errors by which a sample must pass, so that another sample agrees


@dataclass(frozen=True, kw_only=True)
class Robust:
    """`design` is None when none was found. `nominal` is the best with no tolerances at all."""

    problem: Problem
    design: Design | None
    nominal: Design
    share: float | None
    complete: bool

    @property
    def loss(self) -> float | None:
        objective = self.problem.objective
        if not (objective and self.design):
            return None
        change = (self.design.objective or 0.0) - (self.nominal.objective or 0.0)
        return sign_of(objective) * change

    @property
    def sentence(self) -> str:
        return f"Estimate: {self._outline}" if self.problem.is_estimate else self._outline

    @property
    def _outline(self) -> str:
        aim = "holds over the whole tolerance box"
        aim = f"has a yield of at least {yield_text(self.share)}" if self.share else aim
        if not self.complete:
            return "The search for a robust design was stopped."
        if not self.nominal.feasible:
            return "No feasible design was found, even with no tolerances."
        if self.design is None:
            return f"No design was found that {aim}. Tighten a tolerance, or ease a limit."
        if self.loss is None or self.problem.objective is None:
            return f"This design {aim}."
        unit, before = self.problem.objective.unit, self.nominal.objective
        share = f" ({percent(self.loss / abs(before))})" if before else ""
        price = f"{figure(self.loss, unit, 3)}{share} worse" if self.loss > 0 else "no worse"
        return (
            f"This design {aim}, at {figure(self.design.objective, unit)}: "
            f"{price} than the best with no tolerances."
        )

    def as_json(self) -> dict[str, Any]:
        return {
            "found": self.design is not None,
            "target_yield": self.share,
            "nominal_objective": self.nominal.objective if self.nominal.feasible else None,
            "loss": self.loss,
        }


def read_yield(given: str | float) -> float:
    """A share from 0.99, "99%" or 99. No yield that can be asked for is above 1 and below 50."""
    text = str(given).strip()
    number = read_number(text.removesuffix("%"))
    share = round(number / 100, 12) if text.endswith("%") or number > 1 else number
    if not 0.5 <= share <= MOST_YIELD:
        hint = " For more, ask that it holds over the whole tolerance box." * (share > MOST_YIELD)
        raise InputError(f"The yield goes from 50% to {100 * MOST_YIELD:g}%.{hint}")
    return share


def find_robust(
    problem: Problem,
    share: float | None = None,
    *,
    start: Design | None = None,
    seed: int = 1,
    stop: Callable[[], bool] = never,
) -> Robust:
    """With no `share`, the design holds wherever in the box the part falls."""
    share = None if share is None else read_yield(share)
    scatter, starts = Scatter(problem), [start.variables] if start else []
    nominal, design = run(problem, Settings(seed=seed), stop=stop, starts=starts).design, None
    with np.errstate(all="ignore"):
        if nominal.feasible and share is None:
            design = Scenarios(scatter, seed, stop).solve(nominal)
        elif nominal.feasible and share:
            design = _ForYield(scatter, share, seed, stop).best(nominal)
    design = None if stop() else design
    return Robust(problem=problem, design=design, nominal=nominal, share=share, complete=not stop())


class _ForYield:
    """Boxes of different sizes find the valley and the stock sizes; the quantile does the rest."""

    def __init__(self, scatter: Scatter, share: float, seed: int, stop: Callable[[], bool]) -> None:
        self._scatter, self._share, self._seed, self._stop = scatter, share, seed, stop
        count = round(min(max(200_000, 400 / (1 - share)), 8e6))
        if scatter.by_slopes:
            count = min(count, round(max(usual_samples(scatter.problem), 50 / (1 - share))))
        self._count, spread = count, sqrt(count * share * (1 - share))
        self._passes = min(count, round(count * share + _SURE * spread))

    def best(self, nominal: Design) -> Design | None:
        if self._reaches(nominal):
            return nominal
        scatter, short = self._scatter, nominal
        scenarios = Scenarios(scatter, self._seed, self._stop)
        found: list[Design] = []
        low, high = 0.0, 1.0 if scatter.uniform.all() else _WIDEST
        for number in range(_HALVINGS):
            size = high if number == _HALVINGS - 1 and not found else (low + high) / 2
            reach = np.where(scatter.uniform, min(size, 1.0), size)
            design = scenarios.solve(short, reach, thoroughness=0.3)
            if design is None or self._reaches(design):
                high = size
                found += [design] if design else []
            else:
                low, short = size, design
        sizes = [v.name for v in scatter.problem.variables if v.count]
        starts = {tuple(d.variables[name] for name in sizes): d for d in (short, *found[-1:])}
        movable = any(not v.count and not v.fixed for v in scatter.problem.variables)
        if movable and not scatter.by_slopes:  # each step would analyse thousands of structures
            found += filter(None, map(self._refined, starts.values()))
        return min(found, key=self._cost, default=None)

    def _cost(self, design: Design) -> float:
        return sign_of(self._scatter.problem.objective) * (design.objective or 0.0)

    def _reaches(self, design: Design) -> bool:
        nominal, failed = self._scatter.nominal(design), 0
        for deviations in self._scatter.draw(self._count, self._seed + 1):
            failed += int((self._scatter.excess(nominal, deviations) > 0).any(axis=0).sum())
            if failed > self._count - self._passes or self._stop():
                return False
        return design.feasible

    def _refined(self, start: Design) -> Design | None:
        surface = AtYield(self._scatter, start, self._share, self._seed + 2, self._stop)
        design = surface.design(optimise=True)
        # The small sample flatters the design that was fitted to it, so the large one corrects it.
        for attempt in range(4):
            if design is None:
                return None
            if attempt and self._reaches(design):
                return design
            batches = self._scatter.draw(self._count, self._seed + 1)
            shortfall = surface.shortfall(batches, self._count - self._passes)
            surface.spare += shortfall + 2e-3 * 4**attempt
            design = surface.design(optimise=not attempt)
        return None
