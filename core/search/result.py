"""What a run reports, while it goes and when it ends."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, Literal

from core.base.doubts import Doubt
from core.base.wording import figure
from core.problem.design import Design
from core.problem.problem import Problem
from core.problem.runs import Counts
from core.problem.variable import Value
from core.problem.wording import as_read, conditions, reasons, unrepeated, verdict
from core.search.settings import Settings

StoppedBy = Literal["converged", "evaluations", "time", "target", "user"]

STOP_WORDS: Mapping[StoppedBy, str] = {
    "converged": "stopped by itself",
    "evaluations": "used its evaluations",
    "time": "used its time",
    "target": "reached the target",
    "user": "was stopped",
}


@dataclass(frozen=True)
class Step:
    """The best design so far, each time that it changes and once more at the end.

    `objective` has the user's sign and unit. `violation` is 0 exactly when it is feasible.
    """

    evaluations: int
    seconds: float
    objective: float | None
    violation: float

    @property
    def feasible(self) -> bool:
        return self.violation == 0


@dataclass(frozen=True, kw_only=True)
class Snapshot:
    """A run in progress. `progress` goes from 0 to 1, and is None while there is no budget.

    `activity` says what the run is waiting for, such as a compiler, and is empty while it searches.
    """

    design: Design
    history: tuple[Step, ...]
    evaluations: int
    seconds: float
    progress: float | None
    activity: str = ""


@dataclass(frozen=True, kw_only=True)
class Result:
    """A finished run. `designs` are the best distinct feasible ones, best first.

    When nothing feasible was found they hold only the nearest design, labelled infeasible.
    `proven` says that the search itself was exact, so that no design is better.
    `found_by` names what found the first design, such as "proof", if the run itself did not.
    `caveat` says why the first design is not the answer, in a result that is only for show.
    `unbounded` says how the objective improves without end, if it does: no design is then the best.
    `kept` marks a design that was read from the file, and says if the inputs have changed since.
    `simulations` counts the runs of outside programs, if the problem has any.
    """

    problem: Problem
    settings: Settings
    designs: tuple[Design, ...]
    history: tuple[Step, ...]
    evaluations: int
    seconds: float
    stopped_by: StoppedBy
    warnings: tuple[str, ...] = ()
    proven: bool = False
    found_by: str = ""
    caveat: str = ""
    unbounded: str = ""
    kept: Literal["", "current", "stale"] = ""
    simulations: Counts | None = None

    @property
    def design(self) -> Design:
        return self.designs[0]

    @property
    def feasible(self) -> bool:
        return self.design.feasible

    @property
    def objective(self) -> float | None:
        return self.design.objective

    @property
    def variables(self) -> Mapping[str, Value]:
        return self.design.variables

    @property
    def verdict(self) -> str:
        if self.unbounded:
            return (
                f"Unbounded{as_read(self.design.doubts)}: {self.unbounded} No design is the best."
            )
        if self.feasible or self.kept:
            return f"{verdict(self.problem, self.design)} {self.claim}".strip()
        scope = conditions(self.problem) + as_read(self.design.doubts)
        nearest = f"The nearest is infeasible: {reasons(self.design)}."
        return f"No feasible design found{scope}. {nearest}"

    @property
    def claim(self) -> str:
        """What an exact search has shown, if this was one."""
        lead = "As read, it is" if self.design.doubts else "Proven"
        return f"{lead} the best possible{conditions(self.problem)}." if self.proven else ""

    def without_end(self, how: str) -> "Result":
        """This result marked as unbounded, if `how` says that it is."""
        if not how:
            return self
        advice = "The design shown is only where the search stopped. A limit or a bound is missing."
        return replace(self, unbounded=how, warnings=(*self.problem.warnings, advice))

    def improved(self, better: Design, finder: str) -> "Result":
        """This result led by a better design, with a note of what found it."""
        objective, own = self.problem.objective, "found no feasible one"
        if self.feasible and objective:
            own = f"reached {figure(self.objective, objective.unit)}"
        note = f"The best design comes from the {finder}. The run itself {own}."
        if self.kept:
            note = f"The best design comes from the {finder}, and is not the one that was saved."
        others = [d for d in self.designs if d.feasible and d.variables != better.variables]
        return replace(
            self,
            designs=(better, *others),
            history=(*self.history, Step(self.evaluations, self.seconds, better.objective, 0.0)),
            proven=False,
            found_by=finder,
            kept="",
            caveat="" if self.kept else self.caveat,
            # The other warnings were about the search.
            warnings=self.warnings
            if self.found_by and not self.kept
            else (*self.problem.warnings, note),
        )

    def showing(self, index: int, better: Design | None = None) -> "Result":
        """A result of that design alone, which claims nothing that is true only of the best.

        `better` is a design from elsewhere that beats them all.
        """
        if not index and better is None:
            return self
        objective, best = self.problem.objective, better or self.design
        place = f"This is design {index + 1} of {len(self.designs)}. " if index else ""
        worth = f", at {figure(best.objective, objective.unit)}" if objective else ""
        return replace(
            self,
            designs=(self.designs[index],),
            proven=False,
            found_by="" if index else self.found_by,
            caveat=f"{place}The answer is another design{worth}.",
        )

    def with_doubts(self, doubts: tuple[Doubt, ...]) -> "Result":
        """Answering a doubt changes the verdict and no number, so it needs no new run."""
        if _subjects(doubts) == _subjects(self.problem.doubts):
            return self
        designs = tuple(replace(design, doubts=doubts) for design in self.designs)
        # A caution that a doubt stood for is answered with it.
        doubted = {doubt.entry for doubt in self.problem.doubts}
        cautions = {k: notes for k, notes in self.problem.cautions.items() if k not in doubted}
        problem = replace(self.problem, doubts=doubts, cautions=cautions)
        warnings = tuple(unrepeated(self.problem, self.warnings))
        return replace(self, problem=problem, designs=designs, warnings=warnings)

    def as_json(self) -> dict[str, Any]:
        return {
            **self.design.as_json(),
            "algorithm": self.settings.algorithm,
            "seed": self.settings.seed,
            "evaluations": self.evaluations,
            "seconds": self.seconds,
            "stopped_by": self.stopped_by,
            "warnings": list(self.warnings),
            **({"unbounded": self.unbounded} if self.unbounded else {}),
            **({"found_by": self.found_by} if self.found_by else {}),
            **({"kept": self.kept} if self.kept else {}),
            **({"simulations": self.simulations._asdict()} if self.simulations else {}),
        }


def _subjects(doubts: tuple[Doubt, ...]) -> list[tuple[str, str]]:
    return [(doubt.entry, doubt.subject) for doubt in doubts]
