"""The verdict and the findings in words, with their tone.

`stale` says that the problem has changed since they were worked out.
"""

from collections.abc import Sequence
from typing import NamedTuple

from core.analysis.findings import Findings
from core.base.wording import figure, listing
from core.problem.design import Design
from core.problem.problem import Problem
from core.problem.unrun import awaits_run
from core.problem.wording import (
    NEVER_PROVEN,
    as_read,
    conditions,
    feasibility,
    reasons,
    short_verdict,
    verdict,
    verdict_tone,
)
from core.search.result import Result

_NO_RUN = "The simulation, as it is now, has not been run for the saved design."
_STALE = "Stale: the problem has changed since this run. Run it again."


class Statement(NamedTuple):
    headline: str
    tone: str = ""  # good, warning or bad, or plain
    detail: str = ""


def design_verdict(problem: Problem, design: Design, *, stale: bool = False) -> Statement:
    """On a design of which nothing else is known."""
    if stale:
        return Statement("Stale", "warning", f"Before: {verdict(problem, design)}")
    if design.feasible:
        unrun = "It was not run, so it is no answer." * design.estimate
        return Statement(verdict(problem, design), verdict_tone(design), unrun)
    causes = reasons(design)
    causes = f"I{causes[1:]}" if causes.startswith("it ") else causes  # a symbol keeps its case
    headline = f"\N{MULTIPLICATION X} {feasibility(design)}{as_read(design.doubts)}: not an answer"
    return Statement(headline, "bad", f"{causes}.")


def result_verdict(findings: Findings, index: int = 0, *, stale: bool = False) -> Statement:
    """On the design at `index` of a result. A proof joins it once settled, and only the first."""
    result = findings.result
    design, words, causes = result.designs[index], result.verdict, ""
    if result.kept and awaits_run(design):
        lead = result.caveat or "The saved design has no run on record."
        return Statement(f"{lead} Run it again.", "warning", _NO_RUN)
    if result.kept == "stale":
        return Statement(
            f"{result.caveat} Run it again.", _tone(result, design), f"Checked afresh: {words}"
        )
    if index:
        words = f"Design {index + 1} of {len(result.designs)}. {verdict(result.problem, design)}"
    elif design.feasible:
        words = f"{words} {findings.settled}".strip()
    elif not result.kept:
        words = findings.settled or _none_found(result)
        causes = f"The nearest is infeasible: {reasons(design)}."
    if stale:
        return Statement(_STALE, "warning", f"Before the change: {words}")
    return Statement(words, _tone(result, design), causes)


def full_verdict(findings: Findings) -> Statement:
    """For a reader who has nothing else, so it also says what is not proven and not checked."""
    result = findings.result
    problem, design, tone = result.problem, result.design, _tone(result, result.design)
    claim = result.caveat or findings.claim or result.claim
    if result.kept and not result.feasible:
        headline, _, causes = design_verdict(problem, design)
        return Statement(headline, tone, f"{causes} {result.caveat}".strip())
    if not result.feasible:
        detail = (
            f"{claim or 'That none exists is not proven.'} The nearest design is shown only to "
            f"explain why, and is no answer: {reasons(design)}."
        )
        return Statement(_none_found(result), tone, detail)
    if result.unbounded:
        return Statement(result.verdict, tone, "The design shown is only where the search stopped.")
    if problem.objective:
        claim = "Every limit holds. " * bool(design.constraints) + (claim or "Not proven the best.")
    if problem.simulations:
        claim = f"This design was run. {claim}".strip()
    off = listing([entry.label or entry.name for entry in problem.constraints if not entry.enabled])
    unchecked = off and f" Switched off, and not checked: {off}."
    return Statement(verdict(problem, design), tone, claim + unchecked)


def listed_verdict(design: Design) -> str:
    """For a design's row in a table."""
    if design.feasible:
        return short_verdict(design)
    return "not run" if awaits_run(design) else f"INFEASIBLE: {reasons(design)}"


def count_verdict(designs: Sequence[Design]) -> str:
    """How many of a table's designs are feasible."""
    feasible, read = sum(design.feasible for design in designs), as_read(designs[0].doubts)
    if len(designs) == 1:
        return f"The design is {'feasible' if feasible else 'infeasible'}{read}."
    verb = "is" if feasible == 1 else "are"
    return f"{feasible:,} of {len(designs):,} designs {verb} feasible{read}."


def proof_standing(findings: Findings) -> Statement:
    """What `result_verdict` leaves unsaid about the proof."""
    result, proof, better = findings.result, findings.trusted_proof, findings.better
    problem, tone = result.problem, "warning" if better else ""
    if better and not result.feasible:
        objective = problem.objective
        worth = f", at {figure(better.objective, objective.unit)}" if objective else ""
        return Statement(f"A feasible design exists{worth}.", tone)
    if proof and proof.status in ("optimal", "infeasible"):
        words = proof.details(problem)
    elif problem.simulations:
        words = NEVER_PROVEN
    elif not result.feasible:
        words = f"None found, but not proven impossible. {proof.reason if proof else ''}"
    elif proof:
        words = f"{proof.headline(problem)} {proof.details(problem)}"
    else:
        words = "Not proven." * findings.provable
    return Statement(words.strip(), tone)


def explanation_lines(findings: Findings, *, stale: bool = False) -> list[str]:
    """What still applies of the explanation, apart from the ways to ease a conflict."""
    explanation, lead = findings.explanation, ["Before the change:"] * stale
    if explanation is None:
        return ["The problem has changed. Run it again for an explanation."] * stale
    if explanation.conflict is None or findings.result.problem.simulations:
        return [*lead, *explanation.sentences, *filter(None, [explanation.range_note])]
    if findings.better:
        return [*lead, "The limits do not conflict: a design that holds them all was found."]
    return [*lead, explanation.sentences[0]]


def rounding_standing(findings: Findings | None, *, stale: bool = False) -> Statement | None:
    """None if the design can be rounded, and has not been."""
    if findings is None or not findings.result.feasible:
        return Statement("Rounding needs a feasible design.")
    rounded = findings.rounded
    if stale:
        before = rounded.sentence if rounded else "it was not rounded."
        return Statement(f"Before the change: {before}", "warning")
    if rounded is None:
        return None
    return Statement(rounded.sentence, "" if rounded.design else "warning")


def _tone(result: Result, design: Design) -> str:
    outdated = result.kept == "stale" and design.feasible
    return "warning" if result.unbounded or outdated else verdict_tone(design)


def _none_found(result: Result) -> str:
    return f"No feasible design found{conditions(result.problem)}{as_read(result.design.doubts)}."
