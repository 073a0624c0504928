"""Sweeps, trade-offs and tolerances as tables."""

from collections.abc import Collection
from dataclasses import replace
from typing import TYPE_CHECKING

from core.base.files import FilePath
from core.present.designs import add_estimates, design_table, parameter_columns, write_checked
from core.problem.doubt_column import add_doubts
from core.problem.problem import Parameter
from core.problem.wording import reasons
from core.tables.writing import Cell, heading, write_csv

if TYPE_CHECKING:
    from core.analysis.sweep import Sweep, SweepStep
    from core.analysis.tolerance.assessment import Assessment
    from core.analysis.tradeoff.front import Front


def write_sweep(
    path: FilePath, sweep: "Sweep", *, changed: Collection[str] = (), decimal_comma: bool = False
) -> None:
    """A row for each step, with the swept value first. Parameters in `changed` get a column.

    Where no design is the best the figures are left empty, so that no chart shows an answer.
    """
    problem, entry = sweep.problem, sweep.entry
    header, rows = design_table(problem, [step.design for step in sweep.steps])
    swept = heading(entry.name, entry.unit)
    *figures, verdict = (place for place, title in enumerate(header) if title != swept)
    others = [p for p in problem.parameters if p.name in changed and p is not entry]
    changes = {change.index: change.words for change in sweep.changes}

    def remark(step: "SweepStep") -> str:
        if not step.design.feasible:
            return f"no feasible design; the nearest is infeasible: {reasons(step.design)}"
        return step.unbounded and f"unbounded: {step.unbounded}"

    lines: list[list[Cell]] = [
        [
            step.value,
            *(row[place] if step.has_best else None for place in figures),
            row[verdict],
            *(other.value for other in others),
            remark(step) or changes.get(index, ""),
        ]
        for index, (step, row) in enumerate(zip(sweep.steps, rows, strict=True))
    ]
    titles = [swept, *(header[place] for place in (*figures, verdict))]
    titles += [*(heading(other.name, other.unit) for other in others), "what changes"]
    add_estimates(problem, titles, lines, [step.design for step in sweep.steps])
    add_doubts(titles, lines, [step.design.doubts for step in sweep.steps])
    write_csv(path, titles, lines, decimal_comma=decimal_comma)


def write_front(
    path: FilePath, front: "Front", *, changed: Collection[str] = (), decimal_comma: bool = False
) -> None:
    """A row for each design, best first in the first objective."""
    parameters = parameter_columns(front.problem, changed, len(front.designs))
    write_checked(
        path, front.problem, front.designs, parameters=parameters, decimal_comma=decimal_comma
    )


def write_assessment(path: FilePath, found: "Assessment", *, decimal_comma: bool = False) -> None:
    """A row for all limits together, at the design as drawn; then each limit at its worst case."""
    from core.analysis.tolerance.assessment import confidence_interval

    entries = [
        entry
        for entry in (*found.problem.variables, *found.problem.parameters)
        if entry.name in found.design.variables or entry.name in found.contributions
    ]
    given = {entry.name: entry.value for entry in entries if isinstance(entry, Parameter)}
    drawn = {**given, **found.design.variables}
    header = [
        "limit name",
        "share that holds",
        "95% interval from",
        "95% interval to",
        "chance of failing",
        "holds in the worst case",
        "worst margin",
        *(heading(entry.name, entry.unit) for entry in entries),
        *(f"{name} contribution" for name in found.contributions),
    ]

    def chances(passed: int) -> list[Cell]:
        low, high = confidence_interval(passed, found.samples)
        return [passed / found.samples, low, high, (found.samples - passed) / found.samples]

    def settled(holds: bool) -> bool | None:
        return holds if found.complete or not holds else None  # a stopped search may have missed it

    whole = found.worst_case_feasible if found.complete else None
    rows: list[list[Cell]] = [
        [
            "(all limits)",
            *chances(found.passed),
            whole,
            None,
            *(drawn[entry.name] for entry in entries),
            *found.contributions.values(),
        ]
    ]
    rows += [
        [
            name,
            *chances(round((1 - risk.chance) * found.samples)),
            settled(risk.worst.holds),
            risk.worst.margin,
            *(risk.at.get(entry.name, drawn[entry.name]) for entry in entries),
            *(risk.shares[each] for each in found.contributions),
        ]
        for name, risk in found.risks.items()
    ]
    add_estimates(
        found.problem, header, rows, [replace(found.design, beyond=found.beyond)] * len(rows)
    )
    add_doubts(header, rows, [found.design.doubts] * len(rows))
    write_csv(path, header, rows, decimal_comma=decimal_comma)
