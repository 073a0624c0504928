"""What is known about one result, and how much of it may be claimed."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from core.problem.design import Design
from core.search.result import Result

if TYPE_CHECKING:
    from core.analysis.conflicts import Conflict
    from core.analysis.explanation import Explanation
    from core.analysis.proof.outcome import Proof
    from core.analysis.rounding import Rounded


@dataclass(eq=False)
class Findings:
    """Each is None until it has been worked out, and is about the result's first design alone."""

    result: Result
    explanation: "Explanation | None" = None
    proof: "Proof | None" = None
    rounded: "Rounded | None" = None

    @property
    def conflict(self) -> "Conflict | None":
        """The limits that conflict, unless a design that holds them all has turned up."""
        return self.explanation.conflict if self.explanation and not self.better else None

    @property
    def better(self) -> Design | None:
        """A design that beats the result's, which the proof or the explanation came across."""
        conflict = self.explanation.conflict if self.explanation else None
        return (self.proof.better if self.proof else None) or (conflict.found if conflict else None)

    @property
    def provable(self) -> bool:
        """Whether a proof could say more than is known."""
        result = self.result
        if self.better or result.proven or result.caveat or self.settled:
            return False
        if result.problem.simulations:
            return False
        return not result.feasible or result.problem.objective is not None

    @property
    def trusted_proof(self) -> "Proof | None":
        """A feasible design that the explanation came across outranks "impossible"."""
        denied = self.proof is not None and self.proof.status == "infeasible"
        return None if denied and self.better else self.proof

    @property
    def claim(self) -> str:
        """What the proof adds to the result's own verdict."""
        proof = None if self.result.proven or self.result.caveat else self.trusted_proof
        return proof.headline(self.result.problem) if proof else ""

    @property
    def settled(self) -> str:
        """The claim, once the proof has gone all the way."""
        return self.claim if self.proof and self.proof.status in ("optimal", "infeasible") else ""

    def add_proof(self, proof: "Proof") -> None:
        """A later attempt that is cut short must not lose the bound of an earlier one."""
        known = self.proof.gap if self.proof else None
        if known is None or proof.better or (proof.gap is not None and proof.gap <= known):
            self.proof = proof

    def improved(self, *, proving_again: bool = False) -> "Findings":
        """Those of the best design that is known. Only a proof's bound carries over to another.

        `proving_again` drops a gap that has no reason: a new proof can tell if it is only rounding.
        """
        if self.better is None:
            return self
        if self.proof is None or self.proof.better is None:
            return Findings(self.result.improved(self.better, "search for a conflict"))
        proof = self.proof.of_better()
        unsure = proving_again and proof.status == "bounded" and not proof.reason
        return Findings(self.result.improved(self.better, "proof"), proof=None if unsure else proof)

    def showing(self, index: int) -> "Findings":
        """A copy about that design of the result. None of them applies unless it is the best."""
        shown = self.result.showing(index, self.better)
        if shown is not self.result:
            return Findings(shown)
        return Findings(shown, self.explanation, self.proof, self.rounded)

    def as_json(self) -> dict[str, Any]:
        """The keys that join the result's."""
        found = self.explanation.as_json() if self.explanation else {}
        if self.rounded:
            found["rounded"] = self.rounded.as_json()
        if proof := self.trusted_proof:
            found["proof"] = proof.as_json() | {"claim": proof.headline(self.result.problem)}
        return found
