"""Designs that are yet to be run, which are neither feasible nor infeasible."""

from core.problem.design import Design
from core.problem.wording import standing

NEVER_RUN = "has not been run for this design"  # how such a design's fault ends


def awaits_run(design: Design) -> bool:
    """Whether all that is known against a design is that it has not been run."""
    unrun = any(fault.endswith(NEVER_RUN) for fault in design.faults)
    return unrun and all(standing(limit) == "undefined" for limit in design.broken)
