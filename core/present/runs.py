"""A run in words, the same in the commands and the window."""

from collections.abc import Sequence

from core.base.options import describe
from core.base.wording import figure
from core.problem.problem import Problem
from core.problem.variable import Entry
from core.problem.wording import range_words
from core.search.algorithms import ALGORITHMS
from core.search.result import STOP_WORDS, Result
from core.search.settings import CONSTRAINT_METHODS, PENALTY_METHODS, Settings

_MOST_DIFFERENCES = 4
_LONGEST_LABEL = 24


def account(result: Result) -> str:
    """How a result came about, in one sentence."""
    if result.kept:
        return "The design saved in the file, checked afresh against the formulas."
    settings, ending = result.settings, STOP_WORDS[result.stopped_by]
    lead = f"{ALGORITHMS[settings.algorithm].title}, seed {settings.seed}"
    if result.simulations is not None:  # what counts is the runs, which are told apart
        ending = "used its runs" if result.stopped_by == "evaluations" else ending
        return f"{lead}, {ending} after {result.seconds:.2f} s."
    return f"{lead}, {ending}: {result.evaluations:,} evaluations in {result.seconds:.2f} s."


def differences(results: Sequence[Result]) -> list[list[str]]:
    """For each run, the settings and inputs that are not the same in all of them.

    The algorithm and the seed are left out, since they name a run anyway.
    """
    facts = [{} if r.kept else _settings(r.settings) | _inputs(r.problem) for r in results]
    seen: dict[str, set[str]] = {}
    for own in facts:
        for key, words in own.items():
            seen.setdefault(key, set()).add(words)
    for key, texts in seen.items():  # a limit that was added or removed
        if key.startswith("limit ") and any(own and key not in own for own in facts):
            texts.add("")
    found = []
    for own in facts:
        said = [words for key, words in own.items() if words and len(seen[key]) > 1]
        if len(said) > _MOST_DIFFERENCES:
            said[_MOST_DIFFERENCES - 1 :] = [f"{len(said) - _MOST_DIFFERENCES + 1} more changes"]
        found.append(said)
    return found


def _settings(settings: Settings) -> dict[str, str]:
    facts = {"constraints": CONSTRAINT_METHODS[settings.constraints]}
    unread = () if settings.constraints in PENALTY_METHODS else ("penalty", "exponent")
    for option in describe(Settings):
        if option.name not in ("constraints", "seed", *unread):
            facts[option.name] = _setting(option.label, getattr(settings, option.name))
    for option in describe(ALGORITHMS[settings.algorithm].settings):
        value = settings.options[option.name]
        facts[f"{settings.algorithm} {option.name}"] = _setting(option.label, value)
    return facts


def _setting(label: str, value: float | str | None) -> str:
    if isinstance(value, bool):
        return f"{label} {'on' if value else 'off'}"
    return "" if value is None else f"{label} {figure(value, digits=12)}"


def _brief(entry: Entry) -> str:
    """A list of runs has no room for a label that is a sentence."""
    return entry.title if len(entry.title) <= _LONGEST_LABEL else entry.name


def _inputs(problem: Problem) -> dict[str, str]:
    if not problem.capabilities.formulas:
        return {}
    facts = {
        f"value {p.name}": f"{_brief(p)} {figure(p.value, p.unit, 12)}" for p in problem.parameters
    }
    for v in problem.variables:
        held = f"fixed at {figure(v.current, v.unit, 12)}" if v.fixed else ""
        span = f"from {len(v.rows)} rows" if v.rows else range_words(v)
        facts[f"value {v.name}"] = f"{_brief(v)} {held or span}"
    for entry in (*problem.formulas, *problem.objectives):
        facts[f"value {entry.name}"] = f"{entry.name} = {entry.text}"
    for limit in problem.constraints:
        facts[f"limit {limit.name}"] = limit.text if limit.enabled else f"{limit.title} off"
    return facts
