"""A better design that a proof or an explanation comes across becomes the answer."""

from collections.abc import Callable
from time import monotonic
from typing import TYPE_CHECKING

from core.search.result import Result
from core.search.run import never

if TYPE_CHECKING:
    from core.analysis.explanation import Explanation
    from core.analysis.proof.outcome import Proof

_WORTH_PROVING = 1.0  # seconds


def proved(
    result: Result, *, seconds: float | None = None, stop: Callable[[], bool] = never
) -> tuple[Result, "Proof"]:
    """The result, led by the best design that is known after the proof, and the proof of that."""
    from core.analysis.proof import prover

    seconds = seconds or prover.DEFAULT_SECONDS
    deadline = monotonic() + seconds
    proof = prover.prove_result(result, seconds=seconds, stop=stop)
    result, adopted = with_better(result, proof)
    left = deadline - monotonic()
    # Only the prover can tell a gap from rounding, as at an objective of 0.
    if proof.better and adopted.status == "bounded" and left > _WORTH_PROVING and not stop():
        again = prover.prove_result(result, seconds=left, stop=stop)
        if again.status == "optimal" or again.better:
            return with_better(result, again)
    return result, adopted


def with_better(result: Result, proof: "Proof") -> tuple[Result, "Proof"]:
    """Both as they are, unless the proof found a better design."""
    if proof.better is None:
        return result, proof
    return result.improved(proof.better, "proof"), proof.of_better()


def explained(result: Result, *, stop: Callable[[], bool] = never) -> tuple[Result, "Explanation"]:
    """The result, led by any feasible design that the search for a conflict finds, and why."""
    explanation = explain_result(result, stop)
    if explanation.conflict and explanation.conflict.found:
        result = result.improved(explanation.conflict.found, "search for a conflict")
        explanation = explain_result(result, stop)
    return result, explanation


def explain_result(result: Result, stop: Callable[[], bool]) -> "Explanation":
    from core.analysis.estimated_explanation import explain_by_model
    from core.analysis.explanation import explain

    if result.problem.runs_programs:
        return explain_by_model(result.problem, result.design, stop)
    return explain(result.problem, result.design, stop=stop)
