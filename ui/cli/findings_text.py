"""The findings about a result, as sections for a terminal."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

from core.analysis.findings import Findings
from core.present.commands import verifying_command
from core.present.rows import presented
from core.problem.problem import Problem
from ui.cli.console import paragraphs, table
from ui.cli.design_text import limit_cells, typed_line

if TYPE_CHECKING:
    from core.analysis.explanation import Explanation
    from core.analysis.rounding import Rounded


def findings_text(findings: Findings, changes: Mapping[str, str]) -> list[str]:
    """`changes` are those made with --set."""
    problem, sections = findings.result.problem, []
    if findings.explanation:
        sections += _explanation(problem, findings.explanation)
    if findings.rounded:
        sections += _rounded(problem, findings.rounded, changes)
    if proof := findings.trusted_proof:
        claims = proof.headline(problem), proof.details(problem)
        sections.append(f"Proof\n{paragraphs(claims)}")
    return sections


def _explanation(problem: Problem, explanation: "Explanation") -> list[str]:
    title = "Why nothing is feasible" if explanation.conflict else "What holds the design back"
    mark = " (estimate)" * bool(problem.simulations)
    title = "Why no feasible design was found" if explanation.conflict and mark else title
    sections = [f"{title}{mark}\n{paragraphs(explanation.sentences)}"]
    if (found := explanation.sensitivity_rows(problem)) and problem.objective:
        from core.analysis.explanation import RANGE_TITLE

        rows = [(r.parameter.name, r.text, r.size_range, r.parameter.label) for r in found]
        aim = problem.objective.label or problem.objective.name
        title = f"Change of the best {aim} for 1% more of each parameter{mark}"
        note = paragraphs([explanation.range_note])
        header = [("", "", RANGE_TITLE.lower(), "")] if note else []
        sections.append(f"{title}\n{table([*header, *rows], right={1})}\n{note}".rstrip())
    return sections


def _rounded(problem: Problem, rounded: "Rounded", changes: Mapping[str, str]) -> list[str]:
    mark = " (estimate, not run)" * bool(rounded.estimate)
    sections = [f"Rounded design{mark}\n{paragraphs([rounded.sentence])}"]
    if design := rounded.design or rounded.estimate:
        shown = presented(problem, design)
        entries = [row.entry for row in shown.variables]
        values = [(v.name, rounded.printed[v.name], v.unit, v.label) for v in entries]
        limits = [limit_cells(row) for row in shown.limits]
        sections += [table(rows, right={1}) for rows in (values, limits) if rows]
        command = verifying_command(problem, rounded)
        sections.append("  " + (command or f"For 'check': {typed_line(rounded.printed, changes)}"))
    return sections
