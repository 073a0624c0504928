"""Which equations decide which unknowns: too few, too many, and the independent parts."""

from collections.abc import Mapping, Sequence

import numpy as np

from core.base.errors import InputError
from core.base.wording import listing
from core.tape.tape import Tape


def independent_parts(
    tape: Tape, residuals: Mapping[str, int], unknowns: Mapping[str, int]
) -> list[tuple[list[int], list[int]]]:
    """The positions of each part's equations and of its unknowns, which are as many."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import connected_components, maximum_bipartite_matching

    uses = _unknowns_in(tape, list(residuals.values()), list(unknowns.values()))
    rows = np.array([row for row, own in enumerate(uses) for _ in own], dtype=np.int32)
    columns = np.array([column for own in uses for column in own], dtype=np.int32)
    graph = csr_array((np.ones(len(rows)), (rows, columns)), shape=(len(uses), len(unknowns)))
    decides = maximum_bipartite_matching(graph, perm_type="column").tolist()
    _check(list(residuals), list(unknowns), uses, decides)
    count, labels = connected_components(graph[:, decides], directed=False)
    parts: list[list[int]] = [[] for _ in range(count)]
    for row, label in enumerate(labels.tolist()):
        parts[label].append(row)
    return [(part, sorted(decides[row] for row in part)) for part in parts]


def _unknowns_in(tape: Tape, residuals: list[int], unknowns: list[int]) -> list[list[int]]:
    found = {at: frozenset([place]) for place, at in enumerate(unknowns)}
    for at in tape.needed(residuals):
        if at not in found:
            found[at] = frozenset[int]().union(*(found[arg] for arg in tape.operations[at].args))
    return [sorted(found[at]) for at in residuals]


def _check(
    equations: list[str], unknowns: list[str], uses: list[list[int]], decides: list[int]
) -> None:
    """Names the two ill-posed parts of Dulmage and Mendelsohn's decomposition."""
    used_by: list[list[int]] = [[] for _ in unknowns]
    for row, own in enumerate(uses):
        for column in own:
            used_by[column].append(row)
    decided_by = [-1] * len(unknowns)
    for row, column in enumerate(decides):
        if column >= 0:
            decided_by[column] = row
    faults = []
    loose, few = _left_over(decided_by, used_by, decides)
    if loose:
        has = f"only {_named('equation', equations, few)}" if few else "no equation"
        faults.append(
            f"There are too few equations: {has} for {_named('unknown', unknowns, loose)}. "
            "Add an equation, or make an unknown a variable."
        )
    many, tied = _left_over(decides, uses, decided_by)
    if many:
        has = f"for only {_named('unknown', unknowns, tied)}" if tied else "with no unknown"
        faults.append(
            f"There are too many equations: {_named('equation', equations, many)} {has}. "
            "Add an unknown, or make an equation a limit."
        )
    if faults:
        raise InputError(" ".join(faults))


def _left_over(
    partners: list[int], neighbours: list[list[int]], partners_back: list[int]
) -> tuple[set[int], set[int]]:
    """Those on one side that could be left without a partner, and their neighbours."""
    pending = [at for at, partner in enumerate(partners) if partner < 0]
    own, others = set(pending), set[int]()
    while pending:
        for other in set(neighbours[pending.pop()]) - others:
            others.add(other)
            own.add(partners_back[other])
            pending.append(partners_back[other])
    return own, others


def _named(noun: str, names: Sequence[str], places: set[int]) -> str:
    chosen = [names[place] for place in sorted(places)]
    shown = chosen if len(chosen) <= 8 else [*chosen[:6], f"{len(chosen) - 6:,} more"]
    return f"{len(chosen):,} {noun}{'s' * (len(chosen) > 1)} ({listing(shown)})"
