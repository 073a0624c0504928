"""Where each operation must be defined.

A root in a branch that is not taken may be undefined. Holding it to its domain there would cut off
feasible designs, and so could give a false proof.
"""

from collections.abc import Iterable, Sequence
from math import inf

from core.tape.operations import PRIMITIVES
from core.tape.tape import Tape

Path = frozenset[tuple[int, bool]]  # conditions, each with the outcome that leads here

UNKNOWN = (-1, True)  # in a path that cannot be stated, such as into one side of `and`
_MOST_PATHS = 32
# Rounding can decide these, so what goes into them must be computed just as it is written.
FRAGILE = {name for name, own in PRIMITIVES.items() if own.rough == "jump"}
FRAGILE |= {"eq", "near", "otherwise"}


def paths_to(tape: Tape, outputs: Iterable[int]) -> dict[int, list[Path]]:
    """An operation counts in a design when all the conditions of one of its paths are met.

    A branch of a limit with `or` is its own condition: that the design relies on it. Of very many
    paths some are left out, which can only admit more designs.
    """
    paths: dict[int, list[Path]] = {at: [frozenset()] for at in outputs}
    for at in reversed(tape.needed(list(paths))):
        name, args, *_ = tape.operations[at]
        for place, arg in enumerate(args):
            further: set[tuple[int, bool]] = set()
            if name == "if" and place:
                further = {(args[0], place == 1)}
            elif name == "otherwise":
                further = {(at, True)}
            elif name in ("and", "or"):
                further = {UNKNOWN}
            known, own = paths.setdefault(arg, []), [path | further for path in paths[at]]
            if not tape.operations[arg].args:  # such as the "undefined" that every lookup shares
                known += own
                continue
            offered = {*known, *own}
            shortest = [path for path in offered if not any(other < path for other in offered)]
            paths[arg] = sorted(shortest, key=sorted)[:_MOST_PATHS]
    return paths


def disjunctions(tape: Tape, gaps: Iterable[int]) -> set[int]:
    """The parts of limits with `or`: `otherwise` for a branch, and all that joins branches."""
    gaps, joining = list(gaps), set[int]()
    for at in tape.needed(gaps):
        name, args, *_ = tape.operations[at]
        joins = name in ("min", "max") or (name == "needs" and args[0] == args[1])
        if name == "otherwise" or (joins and joining.intersection(args)):
            joining.add(at)
    found = joining.intersection(gaps)
    for at in sorted(joining, reverse=True):
        if at in found and tape.operations[at].name != "otherwise":
            found.update(joining.intersection(tape.operations[at].args))
    return found


def domain(tape: Tape, at: int, low: float, high: float) -> tuple[float, float] | None:
    """The part of its argument's range, `low` to `high`, to which an operation is held.

    None where it is defined over all of that range. The argument is `restricted(tape, at)`.
    """
    name, args, *_ = tape.operations[at]
    power = tape.number(args[1]) if name == "pow" else {"sqrt": 0.5, "div": -1.0}.get(name)
    if name in ("ln", "log10") or (power is not None and power % 1):
        pole = power is None or power < 0
        return (0.0, high) if low < 0 or (pole and low == 0) else None
    if power is not None:
        return (low, high) if power < 0 and low <= 0 <= high else None
    ends = -inf, inf
    if name in ("asin", "acos"):
        ends = -1.0, 1.0
    elif name == "interp":
        ends = tuple(map(float, tape.operations[args[1]].value[[0, -1]]))  # type: ignore[assignment]
    return (max(low, ends[0]), min(high, ends[1])) if low < ends[0] or high > ends[1] else None


def restricted(tape: Tape, at: int) -> int:
    name, args, *_ = tape.operations[at]
    return args[1] if name == "div" else args[0]


def essential_to(tape: Tape, outputs: Sequence[int]) -> set[int]:
    """The operations that are defined whenever all the outputs are."""
    found = set(outputs)
    for at in reversed(tape.needed(outputs)):
        name, args, *_ = tape.operations[at]
        if at not in found or name in ("and", "or", "otherwise"):
            continue
        if name == "pow":  # 1 to any power is 1, and so is anything to the power 0
            base, power = map(tape.number, args)
            args = args[:1] if power else args[1:] if base not in (None, 1) else ()
        found.update(args[:1] if name in ("if", "near") else args)
    return found
