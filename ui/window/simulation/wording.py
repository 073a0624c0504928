"""Runs of a program, in words."""

from typing import TYPE_CHECKING

from core.base.wording import figure, rough_time
from core.problem.problem import Problem
from core.problem.runs import Counts

if TYPE_CHECKING:
    from core.blocks.simulations.session import Run

_MOST_INPUTS = 12


def input_figures(problem: Problem, run: "Run") -> dict[str, str]:
    own = (entry for entry in problem.simulations if entry.name == run.simulation)
    units = {each.name: each.unit for entry in own for each in entry.inputs}
    return {
        key: figure(value, units.get(key.partition(".")[0], ""), 4)
        for key, value in run.inputs.items()
    }


def input_words(problem: Problem, run: "Run") -> str:
    words = [f"{key} = {text}" for key, text in input_figures(problem, run).items()]
    if len(words) > _MOST_INPUTS:
        words[_MOST_INPUTS - 1 :] = [f"{len(words) - _MOST_INPUTS + 1:,} more"]
    return ", ".join(words)


def count_words(counts: Counts | None) -> str:
    """To follow the account of a search."""
    if counts is None:
        return ""
    runs, reused, failed = counts
    return f" Program runs: {runs:,} new, of which {failed:,} failed; {reused:,} reused."


def progress_words(counts: Counts | None, most: int | None, seconds_left: float | None) -> str:
    if counts is None:
        return "Starting…"
    words = f"New runs: {counts.runs:,}" + (f" of at most {most:,}" if most else "")
    words += f", {counts.failed:,} failed" * bool(counts.failed)
    words += f". Reused: {counts.reused:,}" * bool(counts.reused)
    return words + (f". Up to about {rough_time(seconds_left)} left." if seconds_left else ".")
