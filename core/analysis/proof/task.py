"""What the proof process is handed: the problem as plain numbers and operations."""

from dataclasses import dataclass

from core.problem.variable import Variable
from core.tape.tape import Tape

GAP = 1e-4  # a design this near to the bound counts as proven


class Untranslatable(Exception):
    """The problem cannot be handed over exactly. The message is a sentence for the user."""


@dataclass(frozen=True, kw_only=True)
class ProofTask:
    """Minimise `cost` while each of `gaps` is at most 0, or exactly 0 for an equality.

    `point` is the best design known. It sets the scales, and if `feasible`, the cost to beat.
    """

    tape: Tape
    variables: tuple[Variable, ...]
    cost: int
    gaps: tuple[int, ...]
    equalities: tuple[bool, ...]
    allowances: tuple[float, ...]  # by which each limit may be missed, at `point`
    named: frozenset[int]
    point: tuple[float, ...]
    feasible: bool
    usual: tuple[tuple[float, float], ...]  # the ranges that give scales: a vast one is cut down
    relaxed: tuple[str, ...] = ()  # the entries whose roots or unknowns are the last variables
