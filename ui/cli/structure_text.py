"""A structure's members and reactions as tables for a terminal."""

from core.present.structures.analysed import analysed
from core.present.structures.schedule import Listing, most_used, reactions, schedule
from core.problem.design import Design
from core.problem.problem import Problem
from ui.cli.console import table

_ALL_MEMBERS, _SOME_MEMBERS, _MOST_REACTIONS = 24, 10, 16


def structure_text(problem: Problem, design: Design) -> list[str]:
    """Nothing for a mechanism, which the verdict names."""
    structure = analysed(problem, design)
    if structure.fault:
        return []
    count, doubt = len(structure.members), "" if design.feasible else " (infeasible design)"
    places = most_used(structure, _ALL_MEMBERS if count <= _ALL_MEMBERS else _SOME_MEMBERS)
    title = f"Members{doubt}"
    if len(places) < count:
        title += f": the {len(places)} most used of {count:,}; --schedule writes them all"
    parts = [_titled(title, schedule(structure, places))]
    supports = reactions(structure)
    if 0 < len(supports.rows) <= _MOST_REACTIONS:
        parts.append(_titled(f"Reactions{doubt}", supports))
    return parts


def _titled(title: str, listing: Listing) -> str:
    header, rows, numbers = listing
    kept = [place for place in range(len(header)) if any(row[place] for row in rows)]
    lines = [[line[place] for place in kept] for line in (header, *rows)]
    return f"{title}\n{table(lines, right={n for n, old in enumerate(kept) if old in numbers})}"
