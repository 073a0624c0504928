"""A design as tables for a terminal."""

from collections.abc import Mapping, Sequence

from core.base.doubts import Doubt
from core.base.wording import quoted
from core.present.list_tables import ListTable, limit_tables, size, value_tables
from core.present.rows import LimitRow, Row, presented
from core.problem.design import Design
from core.problem.problem import Problem
from core.problem.variable import Entry, Value
from core.problem.wording import allowed, comparison, doubt_lines, doubts_heading
from ui.cli.console import paragraphs, table

_MOST_ROWS, _MOST_CELLS = 32, 200  # of the lists that are printed row by row


def design_text(problem: Problem, design: Design) -> str:
    """The variables, formulas and limits of a design, each under a heading."""
    shown = presented(problem, design)
    outputs = _outputs(problem, design)
    chosen, doubt = shown.grouped_variables, "" if shown.feasible else " (infeasible design)"
    variables = [(r.entry.name, r.text, allowed(r.entry), r.entry.label) for r in chosen]
    sections: dict[str, Sequence[Sequence[str]]] = {
        f"Variables{doubt}": variables,
        "Objective": [_value_cells(row) for row in shown.objectives[:1] if row.case],
        "Other objectives": list(map(_value_cells, shown.objectives[1:])),
        "Outputs of the programs": outputs,
        "Formulas": list(map(_value_cells, shown.formulas)),
        "Limits": list(map(limit_cells, shown.limits)),
    }
    parts = [f"{title}\n{table(rows, right={1})}" for title, rows in sections.items() if rows]
    parts += _by_row(f"Variables by row{doubt}", value_tables(problem, chosen))
    most = _MOST_ROWS
    if problem.structure:  # whose schedule stands for the rows
        from ui.cli.structure_text import structure_text

        parts, most = parts + structure_text(problem, design), 0
    lists = [row for row in shown.formulas if len(row.children) <= most]
    limits = [row for row in shown.limits if len(row.children) <= most]
    lists, limits = lists * (size(lists) <= _MOST_CELLS), limits * (size(limits) <= _MOST_CELLS)
    parts += _by_row("Formulas by row", value_tables(problem, lists))
    parts += _by_row("Limits by row", limit_tables(problem, limits))
    if left := size((*shown.formulas, *shown.limits)) - size((*lists, *limits)):
        rows = "1 row of a list is" if left == 1 else f"{left:,} rows of long lists are"
        parts.append(f"{rows} not shown; --csv and --json have them all.")
    return "\n\n".join(parts)


def _outputs(problem: Problem, design: Design) -> list[tuple[str, ...]]:
    if not problem.runs_programs:
        return []
    from core.scripting.simulating import outputs_of

    rows: list[tuple[str, ...]] = []
    for name, (output, values) in outputs_of(problem, design).items():
        each = tuple(Row(output, value) for value in values)
        if any(value is not None for value in values):
            rows.append((name, Row(output, None, each).text, output.label))
    return rows


def _value_cells(row: Row[Entry]) -> tuple[str, ...]:
    return row.entry.name, row.text, row.case, row.entry.label


def _by_row(title: str, tables: Sequence[ListTable]) -> list[str]:
    texts = [table([header, *rows], right=range(1, len(header))) for header, rows in tables]
    return [f"{title}\n{texts[0]}", *texts[1:]] if texts else []


def doubts_text(doubts: Sequence[Doubt]) -> str:
    """The open doubts with their mends, or nothing. A mend stays on one line, to be copied."""
    lines = [doubts_heading(doubts)] if doubts else []
    for message, *mends in map(doubt_lines, doubts):
        lines += [paragraphs([message]), *(f"    - {mend}" for mend in mends)]
    return "\n".join(lines)


def typed_line(values: Mapping[str, Value], changes: Mapping[str, str]) -> str:
    """Values with every digit, as `check` takes them. `changes` are those made with --set."""
    words = [f"{name}={value}" for name, value in {**changes, **values}.items()]
    return " ".join(map(quoted, words))


def limit_cells(row: LimitRow) -> tuple[str, ...]:
    limit = row.entry
    return (
        row.name,
        *comparison(limit),
        row.standing + ", broken" * (not limit.holds),
        row.case,
        row.label,
    )
