"""Designs and convergence histories as tables."""

from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

from core.analysis.alternatives.found import Alternative
from core.base.errors import InputError, suggestion
from core.base.files import FilePath
from core.base.wording import listing
from core.kinds.registry import kind_of
from core.present.rows import presented
from core.problem.design import Design
from core.problem.doubt_column import add_doubts
from core.problem.problem import Problem
from core.problem.unrun import awaits_run
from core.problem.variable import Value
from core.search.result import Result
from core.tables.writing import Cell, heading, write_csv

USUAL_FIGURES = 4


def design_table(
    problem: Problem, designs: Sequence[Design], run: Mapping[str, Cell] | None = None
) -> tuple[list[str], list[list[Cell]]]:
    """A header, and one row for each design. `run` adds columns that are the same in every row.

    A variable's column always bears exactly its name, so that the table can be read back.
    """
    run = run or {}
    first, names = presented(problem, designs[0] if designs else None), _Names(problem)
    results = problem.results
    header = [
        *(heading(row.entry.name, row.entry.unit) for row in first.variables),
        *(heading(names.objective(row.entry.name), row.entry.unit) for row in first.objectives),
        *(heading(entry.name, entry.unit) for entry in results),
        *(f"{name} margin" for name in (designs[0].constraints if designs else ())),
        "estimated feasible" if problem.is_estimate else names.own("feasible", "verdict"),
        *(names.own(name, "run") for name in run),
    ]
    rows: list[list[Cell]] = [
        [
            *(row.value for row in (*shown.variables, *shown.objectives)),
            *(design.formulas.get(entry.name) for entry in results),
            *(limit.margin for limit in design.constraints.values()),
            "not run" if awaits_run(design) else shown.feasible,
            *run.values(),
        ]
        for design, shown in ((each, presented(problem, each)) for each in designs)
    ]
    return header, rows


class Column(NamedTuple):
    """`name` is its heading without the unit."""

    name: str
    heading: str
    default: bool


def csv_columns(result: Result, changed: Collection[str] = ()) -> list[Column]:
    """Those that `write_designs` can write."""
    return _table_of(result, result.designs[:1], changed)[0]


def chosen_columns(known: Sequence[Column], names: Sequence[str] | None) -> list[int]:
    """Their places. A list's name stands for all its rows, and "default" for the usual ones."""
    places: list[int] = []
    for name in ("default",) if names is None else names:
        own = [at for at, column in enumerate(known) if name in (column.name, column.heading)]
        own = own or [at for at, column in enumerate(known) if _listed(column.name) == name]
        if not own and name == "default":
            own = [at for at, column in enumerate(known) if column.default]
        if not own:
            every = [column.name for column in known]
            hint = suggestion(name, every) or f" There are {listing(every)}."
            raise InputError(f"There is no column '{name}'.{hint}", entry="columns")
        places += own
    if not places:
        raise InputError("Choose at least one column.", entry="columns")
    return list(dict.fromkeys(places))


def _listed(name: str) -> str:
    """NAME for NAME.ROW, and "NAME margin" for a row's margin."""
    return name.partition(".")[0] + " margin" * name.endswith(" margin") if "." in name else ""


def write_designs(
    path: FilePath,
    result: Result,
    *,
    changed: Collection[str] = (),
    decimal_comma: bool = False,
    columns: Sequence[str] | None = None,
    figures: int | None = None,
) -> tuple[str, ...]:
    """Write a result's designs as CSV, in their order. Returns notes on what is left out.

    Parameters named in `changed` get a column, so that the table reads back with the same verdict.
    `columns` are names from `csv_columns`. With `figures`, each row is of a rounded design that
    holds every limit. A kind of problem may write a table of its own instead.
    """
    problem, designs = result.problem, list(result.designs)
    notes = kind_of(problem).write_csv(path, result, decimal_comma=decimal_comma)
    if notes is not None:
        unused = "This table has its own columns and precision."
        return (*notes, unused) if columns is not None or figures is not None else notes
    counts = [0] * len(designs)
    unrun = figures is not None and problem.runs_programs
    if figures is not None and not unrun:
        from core.analysis.figures import to_figures

        rounded = to_figures(problem, designs, figures)
        designs, counts = [design for design, _ in rounded], [count for _, count in rounded]
    known, rows = _table_of(result, designs, changed, counts)
    places = chosen_columns(known, columns)
    header = [known[at].heading for at in places]
    rows = [[row[at] for at in places] for row in rows]
    if (
        not result.feasible
        and (verdict := _Names(problem).own("feasible", "verdict")) not in header
    ):
        header, rows = [*header, verdict], [[*row, False] for row in rows]
    add_doubts(header, rows, [design.doubts for design in designs])
    write_csv(path, header, rows, decimal_comma=decimal_comma)
    if unrun:
        return ("The CSV is not rounded, since the rounded designs have not been run.",)
    longer = [str(row) for row, count in enumerate(counts, 1) if figures and count != figures]
    if not longer:
        return ()
    if not result.feasible:
        return ("The design in the CSV is infeasible, so it is not rounded.",)
    which = f"Designs {listing(longer)} have" if longer[1:] else f"Design {longer[0]} has"
    return (f"{which} more figures in the CSV: rounded to {figures}, a limit would be broken.",)


def _table_of(
    result: Result, designs: Sequence[Design], changed: Collection[str], figures: Sequence[int] = ()
) -> tuple[list[Column], list[list[Cell]]]:
    """Every column. `designs` stand for the result's, and `figures` are for their results."""
    problem = result.problem
    run: dict[str, Cell] = {"algorithm": result.settings.algorithm, "seed": result.settings.seed}
    header, rows = design_table(problem, designs, run)
    first = len(presented(problem, designs[0]).variables)
    for row, count in zip(rows, figures, strict=False):
        if count:
            row[first:] = [
                float(f"{x:.{count}g}") if isinstance(x, float) else x for x in row[first:]
            ]
    if result.found_by:  # that algorithm and seed would not give this design again
        rows[0][-len(run) :] = [result.found_by, None]
    for row, own in zip(rows, result.designs, strict=False):
        if isinstance(own, Alternative) and own.found_by:
            row[-len(run) :] = [own.found_by, None]
    _add_parameters(problem, header, rows, parameter_columns(problem, changed, len(rows)))
    known = [Column(title.partition(" [")[0], title, True) for title in header]
    note = _Names(problem).own("note", "alternative")
    for row, own in zip(rows, result.designs, strict=False):
        row.append(own.note if isinstance(own, Alternative) else None)
    return [*known, Column(note, note, False)], rows


def write_checked(
    path: FilePath,
    problem: Problem,
    designs: Sequence[Design],
    *,
    labels: Sequence[str] = (),
    parameters: Mapping[str, Sequence[Value]] | None = None,
    decimal_comma: bool = False,
) -> None:
    """Write checked designs as CSV. `labels` and `parameters` have a value for each design."""
    header, rows = design_table(problem, designs)
    _add_parameters(problem, header, rows, parameters or {})
    if labels:
        header = [_Names(problem).own("design", "label"), *header]
        rows = [[label, *row] for label, row in zip(labels, rows, strict=True)]
    add_estimates(problem, header, rows, designs)
    add_doubts(header, rows, [design.doubts for design in designs])
    write_csv(path, header, rows, decimal_comma=decimal_comma)


def add_estimates(
    problem: Problem, header: list[str], rows: list[list[Cell]], designs: Sequence[Design]
) -> None:
    """A column that marks every row, if a model stood in for a simulation."""
    if problem.is_estimate:
        from core.analysis.estimates import estimate_sentence

        header.append(_Names(problem).own("estimate", "model"))
        for row, design in zip(rows, designs, strict=True):
            row.append(estimate_sentence(problem, [design]))


def parameter_columns(
    problem: Problem, names: Collection[str], count: int
) -> dict[str, Sequence[Value]]:
    return {p.name: [p.value] * count for p in problem.parameters if p.name in names}


def _add_parameters(
    problem: Problem,
    header: list[str],
    rows: list[list[Cell]],
    columns: Mapping[str, Sequence[Value]],
) -> None:
    for entry in problem.parameters:
        if entry.name in columns:
            header.append(heading(entry.name, entry.unit))
            for row, value in zip(rows, columns[entry.name], strict=True):
                row.append(value)


def write_history(path: FilePath, result: Result, *, decimal_comma: bool = False) -> None:
    """Write a run's convergence as CSV: a row each time that the best design changed."""
    objective = result.problem.objective
    best = heading(f"best {objective.name}", objective.unit) if objective else "best objective"
    header = ["evaluations", heading("time", "s"), best, "violation", "feasible"]
    rows: list[list[Cell]] = [
        [step.evaluations, step.seconds, step.objective, step.violation, bool(step.feasible)]
        for step in result.history
    ]
    add_doubts(header, rows, [result.design.doubts] * len(rows))
    write_csv(path, header, rows, decimal_comma=decimal_comma)


class _Names:
    """Keeps headings apart from the user's names, which never hold a space or a bracket."""

    def __init__(self, problem: Problem) -> None:
        entries = (*problem.variables, *problem.parameters, *problem.results)
        self._values = {entry.name for entry in entries}
        # Whatever the case, since a spreadsheet's look-ups ignore it.
        everything = self._values | {entry.name for entry in problem.objectives}
        self._folded = {name.casefold() for name in everything}

    def objective(self, name: str) -> str:
        return f"{name} (objective)" if name in self._values else name

    def own(self, name: str, remark: str) -> str:
        return f"{name} ({remark})" if name in self._folded else name
