"""A problem with models in the place of its programs, and what those models cannot know."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from core.base.arrays import Floats
from core.base.errors import InputError
from core.base.wording import figure, listing
from core.compile.model import Model, compile_model
from core.problem.design import Design
from core.problem.problem import Problem, Simulation
from core.problem.wording import labelled


def estimated(problem: Problem, design: Design | None = None) -> Problem:
    """With a model of the known runs for each program, at its best about `design`. Runs nothing.

    A variable that no run has varied is fixed, since a model would take it to have no effect.
    Raises InputError if the runs are too few, or all had some input at another value.
    """
    if not problem.runs_programs:
        return problem
    from core.blocks.simulations.surrogate import finished_runs, fit_surrogate

    values = design.variables if design else {v.name: v.current for v in problem.variables}
    point = np.array([[v.number(values[v.name]) for v in problem.variables]])
    fitted: dict[str, Simulation] = {}
    for name, placed in compile_model(problem).simulations.items():
        near = placed.given(point)[0]
        block = fit_surrogate(placed.simulator, near if design else None)
        given = finished_runs(placed.simulator)[0]
        covered = tuple(zip(given.min(axis=0).tolist(), given.max(axis=0).tolist(), strict=True))
        fitted[name] = replace(placed.simulator.entry, block=block, covered=covered)
    blocks = tuple(fitted.get(entry.name, entry) for entry in problem.blocks)
    found = replace(problem, blocks=blocks, reference=None)
    _require_known_constants(found, point)
    if (held := unvaried(found)).keys().isdisjoint(v.name for v in problem.variables):
        return found
    variables = (
        replace(v, value=values[v.name], fixed=True) if v.name in held else v
        for v in problem.variables
    )
    return replace(found, variables=tuple(variables))


def with_models_of(earlier: Problem, problem: Problem) -> Problem:
    """`estimated` with no new fit, for a problem that gives the same runs as the earlier one."""
    variables = (
        replace(new, value=old.value, fixed=True) if old.fixed else new
        for old, new in zip(earlier.variables, problem.variables, strict=True)
    )
    return replace(problem, variables=tuple(variables), blocks=earlier.blocks, reference=None)


def _require_known_constants(problem: Problem, point: Floats) -> None:
    for name, placed in compile_model(problem).simulations.items():
        entry, given = placed.simulator.entry, placed.given(point)[0].tolist()
        units = {each.name: each.unit for each in entry.inputs}
        for slot, now, (low, high) in zip(
            placed.simulator.slots, given, entry.covered, strict=True
        ):
            if low == high and abs(now - low) > 1e-9 * abs(low):
                then, wanted = (figure(number, units[slot.name]) for number in (low, now))
                raise InputError(
                    f"Every run of {name} had {slot.key} = {then}, so nothing can be estimated "
                    f"at {wanted}.",
                    file=problem.file,
                )


def unvaried(problem: Problem) -> dict[str, str]:
    """The parameters and variables whose effect the models cannot know, each with its program."""
    if not problem.is_estimate:
        return {}
    names = [entry.name for entry in (*problem.variables, *problem.parameters)]
    free = [place for place, v in enumerate(problem.variables) if not v.fixed]
    model, found = Model(problem, names), dict[str, str]()
    for name, placed in model.simulations.items():
        covered = placed.simulator.entry.covered
        uses = model.tape.dependencies(placed.inputs)
        moved = [used for used, (low, high) in zip(uses, covered, strict=False) if low < high]
        for used, (low, high) in zip(uses, covered, strict=False):
            blind = used if low == high else used.difference(free)
            # Of F/t beside t, the runs cannot tell what F would do by itself.
            if blind and (low == high or _follows_others(used, moved, free)):
                found |= {names[place]: name for place in sorted(blind)}
    return found


def _follows_others(used: frozenset[int], inputs: list[frozenset[int]], free: list[int]) -> bool:
    """Whether the variables cannot move this input of a program while they hold its others."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import structural_rank

    if used.isdisjoint(free):
        return False
    pattern = np.array([[place in each for place in free] for each in inputs], dtype=float)
    whole = structural_rank(csr_array(pattern))
    pattern[inputs.index(used)] = 0
    return bool(structural_rank(csr_array(pattern)) == whole)


def unvaried_sentence(problem: Problem, names: Iterable[str]) -> str:
    """Of those among `names` that no run has varied; or nothing."""
    blind = unvaried(problem)
    if not (own := [name for name in names if name in blind]):
        return ""
    programs = listing(list(dict.fromkeys(blind[name] for name in own)))
    return (
        f"No run of {programs} has varied {listing([labelled(problem, name) for name in own])}, "
        f"so the model knows nothing of {'their' if own[1:] else 'its'} effect."
    )


def held_sentence(problem: Problem) -> str:
    """Of the variables that stay as they were in every run; or nothing."""
    fixed = [v.name for v in problem.variables if v.fixed]
    sentence = unvaried_sentence(problem, fixed) if fixed else ""
    return sentence and f"{sentence} No other value is tried."


def require_varied(problem: Problem, names: Iterable[str], advice: str) -> None:
    if sentence := unvaried_sentence(problem, names):
        raise InputError(f"{sentence} {advice}", file=problem.file)


def estimate_sentence(problem: Problem, designs: Sequence[Design] = ()) -> str:
    """What the figures rest on, and where `designs` leave the runs. Empty if they are exact."""
    models = []
    for name, (runs, errors) in _models(problem).items():
        worst = max(errors, key=errors.__getitem__)
        size = f"about {float(f'{100 * errors[worst]:.2g}'):g}% in {name}.{worst}"
        size = "under 0.01%" if errors[worst] < 1e-4 else size
        which = "largest error" if len(errors) > 1 else "error"
        models.append(f"{runs:,} runs of {name} ({which} near the best runs: {size})")
    if not models:
        return ""
    lead = f"Estimated from a model of {listing(models)}."
    return " ".join(filter(None, (lead, beyond_sentence(designs))))


def beyond_sentence(designs: Sequence[Design]) -> str:
    outside = [design.beyond for design in designs if design.beyond]
    if not outside:
        return ""
    keys = listing(list(dict.fromkeys(key for keys in outside for key in keys)))
    count = f" for {len(outside):,} of {len(designs):,} designs" * (len(designs) > 1)
    return f"It extrapolates beyond the runs in {keys}{count}, where the error may be far larger."


def estimate_json(problem: Problem) -> dict[str, Any]:
    models = {name: {"runs": n, "error": errors} for name, (n, errors) in _models(problem).items()}
    return {"estimate": True, "models": models} if models else {}


def _models(problem: Problem) -> dict[str, tuple[int, dict[str, float]]]:
    """For each model, the count of its runs and each output's leave-one-out relative error."""
    if not problem.is_estimate:
        return {}
    from core.blocks.simulations.surrogate import Surrogate

    found = {}
    for entry in problem.simulations:
        if isinstance(entry.block, Surrogate):
            ends = np.cumsum([output.count for output in entry.outputs])[:-1]
            parts = zip(entry.outputs, np.split(np.asarray(entry.block.error), ends), strict=True)
            errors = {output.name: float(own.max()) for output, own in parts}
            found[entry.name] = entry.block.runs, errors
    return found
