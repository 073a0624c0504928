"""The analyses, as work for a task. Each is imported when first needed."""

from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

from core.analysis.findings import Findings
from core.search.result import Result
from ui.window.engine import load
from ui.window.tasks import Report, Stop

if TYPE_CHECKING:
    from core.analysis.explanation import Explanation
    from core.analysis.proof.outcome import Proof
    from core.analysis.rounding import Precision, Rounded


def explanation_of(result: Result, stop: Stop, report: Report) -> "Explanation":
    load("core.analysis.explanation")
    from core.analysis.answer import explain_result

    return explain_result(result, stop)


def proof_of(
    result: Result, seconds: float | None, stop: Stop, report: Report
) -> tuple["Proof", float]:
    """The proof, and the seconds that it was given, which are also reported as it begins."""
    load("core.analysis.proof.prover")
    from core.analysis.proof import prover

    seconds = seconds or prover.DEFAULT_SECONDS
    report(seconds)
    return prover.prove_result(result, seconds=seconds, stop=stop), seconds


def rounding_of(result: Result, grid: "Precision", stop: Stop, report: Report) -> "Rounded":
    from core.analysis.rounding import round_design

    return round_design(result.problem, result.design, grid, stop=stop)


def verified_rounding(result: Result, rounded: "Rounded", stop: Stop, report: Report) -> "Rounded":
    """An estimate, once its figures have been run. It needs consent."""
    from core.analysis.rounding import verified
    from core.blocks.simulations.session import Session
    from core.tape.blocks import Context, Stopped, within

    problem = result.problem
    with suppress(Stopped), Session(problem, most=len(problem.simulations)), within(Context(stop)):
        return verified(problem, result.design, rounded.printed)
    return rounded


def report_on(findings: Findings, path: Path, stop: Stop, report: Report) -> tuple[str, ...]:
    """Notes on what it could not show. `findings` is a copy, which the window does not change."""
    load("ui.report")
    load("core.analysis.explanation")
    from ui.report import write_report

    before = findings.result
    if (
        findings.explanation is None
        and before.problem.capabilities.derivatives
        and not before.caveat
    ):
        from core.analysis.answer import explained

        result, explanation = explained(before, stop=stop)
        if result is not before:  # it came across a design, but that is not the one on the screen
            findings = Findings(before.showing(0, result.design))
        elif not stop():  # closing still finishes the file, but without prices cut short
            findings.explanation = explanation
    return write_report(path, findings)
