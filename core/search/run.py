"""One run, from a problem and settings to a result."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from math import inf

import numpy as np

from core.base.arrays import Floats
from core.base.errors import InputError
from core.compile.formula_landscape import FormulaLandscape, landscape_of
from core.compile.goal import Goal
from core.compile.landscape import points_of
from core.compile.working_range import is_wide
from core.problem.problem import Problem
from core.problem.variable import Value
from core.problem.wording import reasons
from core.search.algorithms import find_algorithm
from core.search.algorithms.auto.sizes import move_sizes
from core.search.algorithms.base import MAX_NUMBERS
from core.search.algorithms.local.descent import polish, same_cost
from core.search.evaluator import Evaluator, StopSearch
from core.search.result import Result, Snapshot, Step, StoppedBy
from core.search.settings import DEFAULT_EVALUATIONS, PENALTY_METHODS, Settings, default_runs
from core.search.stages import covering, polish_freely, run_in_stages
from core.search.unbounded import without_end
from core.tape.blocks import DEAR, Context, Stopped, within

# What the polish keeps back from the budget.
_POLISH_SHARE = 0.1
_POLISH_EVALUATIONS = 500
_LAST_STRETCH = 0.15  # of a run, in which a gain counts as still improving
_LEAST_GAIN = 1e-4

Starts = Sequence[Mapping[str, Value]]


def never() -> bool:
    return False


def run(
    problem: Problem,
    settings: Settings,
    *,
    stop: Callable[[], bool] | None = None,
    on_snapshot: Callable[[Snapshot], None] | None = None,
    on_population: Callable[[int, Floats, Floats], None] | None = None,
    starts: Starts = (),
    goal: Goal | None = None,
    workers: int = 1,
) -> Result:
    """`stop` is asked between steps. All callbacks are called on the caller's thread.

    `on_population` gets each generation: the evaluations so far, its points, the box's widths.
    `starts` are designs to try first. Auto goes on from the best of them.
    `goal` is searched for in place of the problem's own. `workers` is how many a block may use.
    A problem with outside programs needs a `Session` about the call, and else raises InputError.
    """
    if problem.runs_programs:
        return _run_programs(problem, settings, stop, on_snapshot, on_population, starts, goal)
    auto = settings.algorithm == "auto"  # the others meet the limits as they are written
    landscape = (
        FormulaLandscape(problem, goal=goal, searched=auto)
        if goal
        else landscape_of(problem, searched=auto)
    )
    if isinstance(landscape, FormulaLandscape):
        landscape = covering(landscape, _values(landscape, starts))
        landscape = landscape.narrowed() if auto else landscape
    evaluator = Evaluator(landscape, settings, stop, on_snapshot)
    evaluator.on_population = on_population
    context = Context(stop or never, evaluator.show_activity, workers=workers)
    with np.errstate(all="ignore"), within(context):  # undefined designs are expected
        baseline, stopped_by = landscape.baseline, None
        if baseline is not None:
            stopped_by = _until_stopped(lambda: evaluator.evaluate(baseline))
        if starts:
            _until_stopped(lambda: evaluator.evaluate(points_of(landscape, starts)))
        if stopped_by != "target":
            stopped_by = _search(evaluator, settings)
        result = _result(evaluator, settings, stopped_by, context)
        if goal is None and isinstance(landscape, FormulaLandscape):
            with suppress(Stopped):
                return result.without_end(without_end(landscape, result.design))
    return result


def _run_programs(
    problem: Problem,
    settings: Settings,
    stop: Callable[[], bool] | None,
    on_snapshot: Callable[[Snapshot], None] | None,
    on_population: Callable[[int, Floats, Floats], None] | None,
    starts: Starts,
    goal: Goal | None,
) -> Result:
    """With no scaling, polish or check for an unbounded objective, which would all take runs."""
    from core.blocks.simulations.consent import Request, refusal
    from core.blocks.simulations.session import current
    from core.compile.dear import drawing_on
    from core.search.algorithms.surrogate.strategy import Strategy
    from core.search.simulated import SimulatedEvaluator

    if (session := current()) is None:
        raise refusal(Request(problem.simulations))
    algorithm, auto = find_algorithm(settings.algorithm), settings.algorithm == "auto"
    landscape = FormulaLandscape(problem, goal=goal, searched=auto)
    values = _values(landscape, starts)
    landscape = landscape.over(landscape.free) if auto else covering(landscape, values)
    evaluator = SimulatedEvaluator(landscape, settings, stop, on_snapshot, session)
    evaluator.on_population, options = on_population, algorithm.configure(settings.options)

    def search() -> None:
        if not landscape.free:
            evaluator.evaluate(np.empty((1, 0)))
        elif auto:
            Strategy(evaluator, evaluator.split, options.thoroughness, session.workers).run(values)
        else:
            _check_size(evaluator, settings)
            evaluator.max_evaluations = settings.evaluations or DEFAULT_EVALUATIONS
            if starts:
                evaluator.evaluate(landscape.encoding.encode(values))
            algorithm.run(evaluator, options)

    allowed, made = session.most, session.counts.runs
    if settings.simulations or allowed is None:
        most = made + (settings.simulations or default_runs(problem))
        session.most = most if allowed is None else min(most, allowed)
    try:
        with np.errstate(all="ignore"), drawing_on(None):
            result = _judged(evaluator, settings, _until_stopped(search))
    finally:
        session.most = allowed
    notes = [note.replace("More evaluations", "More runs") for note in result.warnings]
    if settings.polish:
        notes.append("The design was not polished, since a program gives no exact derivatives.")
    return replace(result, warnings=tuple(notes), simulations=session.counts)


def improve(
    problem: Problem,
    starts: Starts,
    *,
    stop: Callable[[], bool] = never,
    sizes: bool = False,
    goal: Goal | None = None,
) -> Result:
    """The minima of the valleys that `starts` lie in. With `sizes`, discrete variables move too."""
    settings = Settings()
    landscape = FormulaLandscape(problem, goal=goal, searched=True)
    values = _values(landscape, starts)
    evaluator = Evaluator(covering(landscape, values).narrowed(), settings, stop, None)

    def work() -> None:
        for start in values:
            if any(map(is_wide, landscape.free)):
                minimum = polish_freely(evaluator, start)
            else:
                minimum = polish(
                    evaluator, evaluator.evaluate(landscape.encoding.encode(start)[None, :])
                )
            if sizes:
                polish(evaluator, move_sizes(evaluator, minimum))

    with np.errstate(all="ignore"), within(context := Context(stop)):
        return _result(evaluator, settings, _until_stopped(work), context)


def _values(landscape: FormulaLandscape, starts: Starts) -> Floats:
    """A row for each design, with each value brought within its range."""
    free = landscape.free
    rows = [[v.number(start.get(v.name, v.current)) for v in free] for start in starts]
    low, high = np.array([v.ends for v in free]).reshape(-1, 2).T
    return np.asarray(np.clip(np.reshape(rows, (len(starts), len(free))), low, high))


def _search(evaluator: Evaluator, settings: Settings) -> StoppedBy:
    algorithm = find_algorithm(settings.algorithm)
    if not len(evaluator.lower):  # every variable is fixed
        return _until_stopped(lambda: evaluator.evaluate(np.empty((1, 0))))
    _check_size(evaluator, settings)
    unbounded = algorithm.stops_itself or settings.time
    evaluations = settings.evaluations or (inf if unbounded else DEFAULT_EVALUATIONS)
    seconds = settings.time or inf
    polishing = settings.polish and evaluator.landscape.specialist is None  # an order has no slopes
    share = _POLISH_SHARE if polishing else 0.0
    kept = int(min(share * evaluations, _POLISH_EVALUATIONS)) if share else 0
    evaluator.max_evaluations, evaluator.max_seconds = evaluations - kept, (1 - share) * seconds
    search = partial(algorithm.run, evaluator, algorithm.configure(settings.options))
    reason = _until_stopped(
        lambda: run_in_stages(evaluator, search, adaptive=algorithm.stops_itself)
    )
    if not polishing or reason in ("user", "target"):
        return reason
    evaluator.max_evaluations, evaluator.max_seconds = evaluations, seconds
    after = _until_stopped(lambda: _polish(evaluator))
    return after if after in ("user", "target") else reason


def _check_size(evaluator: Evaluator, settings: Settings) -> None:
    width = len(evaluator.lower)
    most = MAX_NUMBERS // width
    if settings.algorithm != "auto" and (settings.options.get("population") or 0) > most:
        raise InputError(
            f"With {width:,} variables, the population is limited to {most:,}.", entry="population"
        )


def _until_stopped(work: Callable[[], object]) -> StoppedBy:
    try:
        work()
    except StopSearch as stopped:
        return stopped.reason
    except Stopped:
        return "user"
    return "converged"


def _polish(evaluator: Evaluator) -> None:
    polish(evaluator, evaluator.evaluate(evaluator.best.points))
    if evaluator.living is not None:
        polish(evaluator, evaluator.ranking.leaders(evaluator.living))


def _result(
    evaluator: Evaluator, settings: Settings, stopped_by: StoppedBy, context: Context
) -> Result:
    """The verdict cannot be stopped, so that a run always has a design to show."""
    with within(replace(context, stop=never)):
        if not evaluator.history:  # a block gave up on the first designs
            middle = (evaluator.lower + evaluator.upper) / 2
            _until_stopped(lambda: evaluator.evaluate(middle[None, :]))
        return _judged(evaluator, settings, stopped_by)


def _judged(evaluator: Evaluator, settings: Settings, stopped_by: StoppedBy) -> Result:
    landscape = evaluator.landscape
    points = evaluator.shortlist.distinct(evaluator.best.points[0])
    hurried = stopped_by == "user" and landscape.work >= DEAR
    judged = landscape.designs(points[:1] if hurried else points)
    # Different points may be the same design, as keys that rise in the same order are.
    values = [design.variables for design in judged]
    judged = [design for i, design in enumerate(judged) if design.variables not in values[:i]]
    designs = tuple(design for design in judged if design.feasible) or (judged[0],)
    proven = designs[0].feasible and bool(evaluator.best.cost[0] <= landscape.bound)
    last = evaluator.step()
    if designs[0].feasible:  # the verdict is a little more tolerant than the search
        last = replace(last, objective=designs[0].objective, violation=0.0)
    earlier = [step for step in evaluator.history if step.evaluations < last.evaluations]
    return Result(
        problem=landscape.problem,
        settings=settings,
        designs=designs,
        history=(*earlier, last),
        evaluations=evaluator.evaluations,
        seconds=last.seconds,
        stopped_by=stopped_by,
        warnings=(
            *landscape.problem.warnings,
            *_warnings(evaluator, settings, designs[0].feasible),
            *([] if proven else _unfinished(evaluator.history, last, stopped_by)),
        ),
        proven=proven,
    )


def _unfinished(history: list[Step], last: Step, stopped_by: StoppedBy) -> list[str]:
    if stopped_by not in ("evaluations", "time"):
        return []
    earlier = [s for s in history if s.evaluations <= (1 - _LAST_STRETCH) * last.evaluations]
    then = earlier[-1] if earlier else None
    if (
        then is not None
        and then.violation <= (1 + _LEAST_GAIN) * last.violation
        and (not last.feasible or same_cost(then.objective or 0, last.objective or 0, _LEAST_GAIN))
    ):
        return []
    more = "More evaluations" if stopped_by == "evaluations" else "More time"
    return [f"The search was still improving when it stopped. {more} may give a better design."]


def _warnings(evaluator: Evaluator, settings: Settings, feasible: bool) -> list[str]:
    if settings.constraints not in PENALTY_METHODS or evaluator.living is None:
        return []
    favourite = evaluator.landscape.designs(evaluator.ranking.leaders(evaluator.living).points)[0]
    if favourite.feasible:
        return []
    shown = " The best feasible design seen is shown instead." if feasible else ""
    return [
        f"The search settled outside the limits: {reasons(favourite)}.{shown} "
        "A higher penalty, or the feasibility rules, would keep it inside."
    ]
