"""The report on a table of designs: one of them in full, and the verdict on each."""

from dataclasses import replace

from core.base.wording import figure
from core.designfile.checking import CheckedTable
from core.present.report.blocks import Report, section, table
from core.present.report.contents import compose_design
from core.present.verdicts import listed_verdict
from core.problem.changes import with_values
from core.problem.cost import cost_of
from core.problem.problem import Problem
from core.tables.writing import heading

_MOST_ROWS = 500


def compose_checked(problem: Problem, checked: CheckedTable, row: int | None = None) -> Report:
    """Of the design in `row`; by default of the best feasible one, or else of the first."""
    designs, which = checked.designs, "one"
    if row is None:
        feasible = [place for place, design in enumerate(designs) if design.feasible]
        row = min(feasible, key=lambda place: cost_of(problem, designs[place]), default=0)
        which = "the best feasible one" if feasible and problem.objective else which
    if checked.parameters:
        problem = with_values(problem, {name: own[row] for name, own in checked.parameters.items()})
    about = f"This report is of the design “{checked.labels[row]}”"
    about += f", {which} of {len(designs):,} that were checked." if len(designs) > 1 else "."
    problem = replace(
        problem,
        description=f"{problem.description} {about}".strip(),
        notes=(*problem.notes, *checked.notes),
    )
    report = compose_design(problem, designs[row])
    if len(designs) == 1:
        return report
    header = ["Design", *(heading(each.name, each.unit) for each in problem.objectives), "Verdict"]
    rows = [
        [
            label,
            *map(figure, design.objectives.values()),
            listed_verdict(design),
        ]
        for label, design in zip(checked.labels[:_MOST_ROWS], designs, strict=False)
    ]
    title = "the" if len(rows) == len(designs) else f"the first {len(rows)}"
    listed = table(header, rows, range(1, len(header) - 1))
    appendix = section(f"Appendix: {title} designs that were checked", listed)
    return replace(report, blocks=(*report.blocks, *appendix))
