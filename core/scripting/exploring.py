"""Sweeps, trade-offs and tolerances."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal

from core.base.errors import InputError
from core.base.files import FilePath
from core.base.wording import listing
from core.problem.design import Design
from core.problem.problem import Problem
from core.problem.values import by_row
from core.problem.variable import Value
from core.problem.wording import reasons
from core.scripting.arguments import (
    Names,
    Progress,
    Source,
    Stop,
    Values,
    asking,
    blaming,
    listed,
    read_seed,
    whole,
)
from core.scripting.estimating import basis_of
from core.scripting.simulating import RunOptions
from core.scripting.solving import load, problem_of, result_of, solve
from core.search.result import Result

if TYPE_CHECKING:
    from core.analysis import sweep as sweeping
    from core.analysis.tolerance.assessment import Assessment
    from core.analysis.tolerance.robust import Robust
    from core.analysis.tradeoff.front import Front


@dataclass(frozen=True, kw_only=True)
class Sweep:
    """What `sweep` gives: a design for each value. One that is not `feasible` is no answer."""

    values: tuple[Value, ...]
    designs: tuple[Design, ...]
    sentences: tuple[str, ...]
    complete: bool
    estimate: bool = False  # from a model of a simulation's runs
    _found: "sweeping.Sweep" = field(repr=False)

    def as_json(self) -> dict[str, Any]:
        """What `trunnion sweep --json` prints."""
        return self._found.as_json() | _remarks(self._found.problem, self.complete)


@dataclass(frozen=True, kw_only=True)
class Tradeoff:
    """What `tradeoff` gives: feasible `designs`, best first in the first objective."""

    designs: tuple[Design, ...]
    sentences: tuple[str, ...]
    complete: bool
    estimate: bool = False  # from a model of a simulation's runs
    _found: "Front" = field(repr=False)

    def as_json(self) -> dict[str, Any]:
        """What `trunnion tradeoff --json` prints."""
        return self._found.as_json() | _remarks(self._found.problem, self.complete)


@dataclass(frozen=True, kw_only=True)
class ToleranceAnalysis:
    """What `tolerance` gives. `design` and `yield_` are None if no design was found."""

    design: Design | None
    yield_: float | None
    worst_case_feasible: bool
    contributions: Mapping[str, float]
    sentences: tuple[str, ...]
    complete: bool
    estimate: bool = False  # from a model of a simulation's runs
    _problem: Problem = field(repr=False)
    _found: "Assessment | None" = field(repr=False)
    _robust: "Robust | None" = field(repr=False)

    def as_json(self) -> dict[str, Any]:
        """What `trunnion tolerance --json` prints."""
        design = self.design or Design(feasible=False, objective=None, variables={})
        nothing = {"yield": None, "worst_case_feasible": False}
        return {
            **design.as_json(),
            **(self._found.as_json() if self._found else nothing),
            **({"robust": self._robust.as_json()} if self._robust else {}),
            **_remarks(self._problem, self.complete, self.design),
        }


def sweep(
    problem: Result | Source,
    name: str,
    from_: Value | None = None,
    to: Value | None = None,
    steps: int | None = None,
    *,
    set: Values | None = None,
    objective: str | None = None,
    seed: int = 1,
    allow_run: bool = False,
    simulations: int | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    journal: FilePath | None = None,
    progress: Progress | None = None,
    stop: Stop | None = None,
) -> Sweep:
    """Vary a parameter or a variable, and find the best design at each step.

    Args:
        problem, set, objective: As for `load`. A `Result` stands for its problem.
        name: What to vary. A discrete variable takes its own sizes.
        from_, to: The ends. Default: 50% and 150% of a parameter, or a variable's range.
        steps: How many values, with both ends. Default: 21.
        allow_run, simulations, workers, scheduler, journal: As for `solve`. With a simulation, all
            is an `estimate` from the known runs. A search comes first only if they are too few,
            or if `simulations` is given.
        seed, progress, stop: As for `solve`. Stopping keeps the steps that are done.

    Raises:
        InputError: The name is unknown, the ends are equal, or the problem has no formulas.

    Example:
        >>> core.sweep("welded-beam", "P", from_=4000, to=8000, steps=3).values
        (4000.0, 6000.0, 8000.0)
    """
    from core.analysis import sweep as sweeping

    seed, loaded = read_seed(seed), problem_of(problem, set, objective)
    entry = sweeping.swept_entry(loaded, name)
    steps = sweeping.DEFAULT_STEPS if steps is None else whole(steps, "steps")
    running = RunOptions(
        allow_run=allow_run,
        simulations=simulations,
        workers=workers,
        scheduler=scheduler,
        journal=journal,
    )
    if loaded.runs_programs:
        sweeping.sweep_values(entry, from_, to, steps)  # so that a slip costs no run
        loaded = basis_of(problem, loaded, running, seed, progress, stop).problem
    values = sweeping.sweep_values(sweeping.near_best(loaded, entry), from_, to, steps)

    def report(so_far: sweeping.Sweep, share: float) -> None:
        if progress:
            progress(share, f"step {len(so_far.steps)} of {len(values)}")

    found = sweeping.sweep(loaded, name, values, seed=seed, stop=asking(stop), on_progress=report)
    return Sweep(
        values=tuple(step.value for step in found.steps),
        designs=tuple(step.design for step in found.steps),
        sentences=(found.headline, *found.sentences),
        complete=found.complete,
        estimate=loaded.is_estimate,
        _found=found,
    )


def tradeoff(
    problem: Result | Source,
    *,
    minimize: Names = (),
    maximize: Names = (),
    points: int | None = None,
    set: Values | None = None,
    objective: str | None = None,
    seed: int = 1,
    allow_run: bool = False,
    simulations: int | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    journal: FilePath | None = None,
    progress: Progress | None = None,
    stop: Stop | None = None,
) -> Tradeoff:
    """Find the designs that trade two or three objectives against each other.

    Args:
        problem, set: As for `load`. A `Result` stands for its problem.
        minimize, maximize: A formula or a variable, or several, to add to the objectives.
        points: The most designs to give. Default: 40.
        objective: The one that comes first, and so orders the designs.
        allow_run, simulations, workers, scheduler, journal: As for `sweep`.
        seed, progress, stop: As for `solve`. Stopping keeps the designs found so far.

    Raises:
        InputError: A name is unknown, or there are not two or three objectives in all.

    Example:
        >>> list(core.tradeoff("welded-beam", minimize="delta", points=3).designs[0].objectives)
        ['cost', 'delta']
    """
    from core.analysis.tradeoff.front import DEFAULT_POINTS, find_front
    from core.analysis.tradeoff.objectives import candidates, with_objectives

    seed = read_seed(seed)
    points = DEFAULT_POINTS if points is None else whole(points, "points")
    least, most = dict.fromkeys(listed(minimize), False), dict.fromkeys(listed(maximize), True)
    if both := sorted(least.keys() & most.keys()):
        raise InputError(f"'{both[0]}' is given with --minimize and with --maximize.")
    loaded = with_objectives(problem_of(problem, set), least | most)
    others = [e.name for e in candidates(loaded) if e not in loaded.objectives]
    if len(loaded.objectives) < 2 and others and loaded.capabilities.formulas:
        raise InputError(
            f"A trade-off needs two or three objectives, and this has {len(loaded.objectives)}. "
            f"Add one with --minimize NAME or --maximize NAME, from {listing(others)}.",
            file=loaded.file,
        )

    def report(so_far: "Front", share: float) -> None:
        if progress:
            progress(share, f"{len(so_far.designs)} designs")

    loaded = load(loaded, objective=objective)  # last, since it may be one that was added
    running = RunOptions(
        allow_run=allow_run,
        simulations=simulations,
        workers=workers,
        scheduler=scheduler,
        journal=journal,
    )
    loaded = basis_of(problem, loaded, running, seed, progress, stop).problem
    front = find_front(loaded, points, seed=seed, stop=asking(stop), on_progress=report)
    return Tradeoff(
        designs=front.designs,
        sentences=(front.sentence,),
        complete=front.complete,
        estimate=loaded.is_estimate,
        _found=front,
    )


def tolerance(
    problem: Result | Source,
    design: Design | Values | None = None,
    *,
    vary: Values | None = None,
    distribution: Literal["normal", "uniform"] | None = None,
    samples: int | None = None,
    robust: bool = False,
    yield_: float | str | None = None,
    set: Values | None = None,
    objective: str | None = None,
    seed: int = 1,
    allow_run: bool = False,
    simulations: int | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    journal: FilePath | None = None,
    progress: Progress | None = None,
    stop: Stop | None = None,
) -> ToleranceAnalysis:
    """Give a design's yield and worst case under tolerances, or find a robust design.

    Args:
        problem, design: As for `explain`. A parameter among the values is changed as by `set`.
        vary: Tolerances beside the file's, such as `{"d": "0.1 mm", "F": "5%"}`.
        distribution: For every tolerance. Default: as in the file, or else normal.
        samples: How many parts to try. Default: 200,000, or fewer for a structure.
        robust: Find the best design that holds over the whole tolerance box, and report on that.
        yield_: The same, for a yield such as 0.99 or "99%".
        set, objective: As for `load`.
        allow_run, simulations, workers, scheduler, journal: As for `sweep`.
        seed, progress, stop: As for `solve`. Stopping keeps the parts tried so far.

    Raises:
        InputError: Nothing has a tolerance, a value has a mistake, or the problem has no formulas.

    Example:
        >>> core.tolerance("welded-beam", vary={"P": "5%"}, robust=True).worst_case_feasible
        True
    """
    from core.analysis.tolerance.assessment import assess, read_samples, usual_samples
    from core.analysis.tolerance.robust import find_robust, read_yield

    seed = read_seed(seed)
    with blaming("samples"):
        given = None if samples is None else read_samples(samples)
    with blaming("yield"):
        share = None if yield_ is None else read_yield(yield_)
    if design is None and isinstance(problem, Result):
        design = problem.design
    loaded = problem_of(problem, set, objective)
    values = by_row(loaded, design.variables if isinstance(design, Design) else design or {})
    set = by_row(loaded, set or {})
    if isinstance(design, Design):  # a variable that `set` fixes takes that value
        values = {name: value for name, value in values.items() if name not in set}
    elif both := sorted(values.keys() & set.keys()):
        raise InputError(f"'{both[0]}' is given twice: as a value, and with --set.")
    changes = {p.name: values.pop(p.name) for p in loaded.parameters if p.name in values}
    loaded = _with_tolerances(load(loaded, set=changes), vary or {}, distribution)
    chosen = result_of(loaded, values, None, None).design if values else None
    running = RunOptions(
        allow_run=allow_run,
        simulations=simulations,
        workers=workers,
        scheduler=scheduler,
        journal=journal,
    )
    loaded, best_run = basis_of(problem, loaded, running, seed, progress, stop)
    if loaded.is_estimate:
        chosen = _estimated_at(loaded, values, chosen, best_run)
    count = given or usual_samples(loaded)

    def report(done: float) -> None:
        if progress:
            progress(done, f"trying {count:,} parts")

    sturdy, found, words, stop = None, None, "", asking(stop)
    if robust or share:
        asked = asking(stop, progress, "searching for a robust design")
        sturdy = find_robust(loaded, share, start=chosen, seed=seed, stop=asked)
        chosen, words = sturdy.design, sturdy.sentence
    elif chosen is None and best_run is not None:
        words = f"No run is feasible. Of the nearest: {reasons(best_run)}."
    elif chosen is None:
        result = solve(loaded, seed=seed, progress=progress, stop=stop)
        chosen, words = (result.design, "") if result.feasible else (None, result.verdict)
    if chosen is not None:
        found = assess(loaded, chosen, count, seed=seed, stop=stop, on_progress=report)
    return ToleranceAnalysis(
        design=chosen,
        yield_=found.share if found else None,
        worst_case_feasible=bool(found and found.worst_case_feasible),
        contributions=found.contributions if found else {},
        sentences=tuple(filter(None, (words, *(found.sentences if found else ())))),
        complete=found.complete if found else not stop(),
        estimate=loaded.is_estimate,
        _problem=loaded,
        _found=found,
        _robust=sturdy,
    )


def _estimated_at(
    model: Problem, values: Values, given: Design | None, best_run: Design | None
) -> Design | None:
    """The design to assess: under its own run's verdict if it has one, and else the model's."""
    from core.analysis.estimates import require_varied

    if given is None:
        return best_run if best_run and best_run.feasible else None
    moved = (v.name for v in model.variables if v.fixed and given.variables[v.name] != v.current)
    require_varied(model, moved, "Solve with that value first.")
    return result_of(model, values, None, None).design if given.faults else given


def _with_tolerances(problem: Problem, vary: Values, distribution: str | None) -> Problem:
    from core.analysis.tolerance.scatter import toleranced, with_tolerances

    if not problem.capabilities.formulas:
        raise InputError("Tolerances need a problem with formulas.", file=problem.file)
    with blaming("vary"):
        problem = with_tolerances(problem, vary, distribution)
    if not toleranced(problem):
        cause = "No variable or parameter has a tolerance. Give one with --vary NAME=PLUS_MINUS."
        raise InputError(cause, file=problem.file)
    return problem


def _remarks(problem: Problem, complete: bool, design: Design | None = None) -> dict[str, Any]:
    """If it is all about one `design`, the doubts give their values there."""
    from core.analysis.estimates import estimate_json

    doubts = [doubt.as_json() for doubt in (design or problem).doubts]
    remarks = {"complete": complete, "warnings": list(problem.warnings), "doubts": doubts}
    return remarks | estimate_json(problem)
