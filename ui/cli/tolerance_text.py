"""A design under its tolerances, as tables for a terminal."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from core.base.wording import percent
from core.present.rows import presented
from core.problem.wording import standing, verdict
from ui.cli import console
from ui.cli.design_text import typed_line

if TYPE_CHECKING:
    from core.analysis.tolerance.assessment import Assessment

_Rows = Sequence[Sequence[str]]


def assessment_text(found: "Assessment", remark: str, changes: Mapping[str, str]) -> list[str]:
    """Its sections. `remark` follows the verdict, and `changes` are those made with --set."""
    from core.analysis.tolerance.scatter import tolerance_text, toleranced

    problem, design = found.problem, found.design
    shown = presented(problem, design)
    variables = [(row.entry.name, row.text, row.entry.label) for row in shown.variables]
    entries = {entry.name: entry for entry in toleranced(problem)}
    tolerances = [
        (name, tolerance_text(entry), entry.tolerance.distribution, percent(share), entry.label)
        for name, share in found.contributions.items()
        if (entry := entries[name]).tolerance
    ]
    limits = [
        (
            name,
            found.chance_text(name),
            standing(risk.worst),
            "" if risk.worst.holds else found.worst_text(name),
            "" if risk.worst.called == name else risk.worst.called,
        )
        for name, risk in found.by_risk
    ]
    doubt = "" if design.feasible else " (infeasible design)"
    doubt = " (estimated design, not run)" if design.estimate else doubt
    mark = " (estimate)" * problem.is_estimate
    worst = "worst case" if found.complete else "worst so far"
    sections: tuple[tuple[str, _Rows, _Rows, set[int]], ...] = (
        (f"Variables{doubt}", [], variables, {1}),
        (f"Tolerances{mark}", [("", "", "", "contribution", "")], tolerances, {3}),
        (f"Limits{mark}", [("", "fails in", worst, "", "")], limits, {1}),
    )
    return [
        f"{verdict(problem, design)}\n{console.paragraphs([remark, *found.sentences])}",
        *(
            f"{title}\n{console.table([*header, *rows], right=right)}"
            for title, header, rows, right in sections
            if rows
        ),
        f"Exact values{doubt}\n  {typed_line(design.variables, changes)}",
    ]
