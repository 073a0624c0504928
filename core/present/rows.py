"""A design as rows. The terminal, CSV, the window and the report each lay out these."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from math import inf
from typing import Generic, TypeVar, overload

from core.base.doubts import Doubt
from core.base.wording import figure
from core.present.cases import Places, branch_words, branches
from core.problem.design import Design, Extreme, LimitState, ManyStates, Tally
from core.problem.problem import Constraint, Formula, Objective, Problem, entry_key
from core.problem.variable import Entry, Value, Variable, grouped
from core.problem.wording import allowed, comparison, standing

E = TypeVar("E", bound=Entry, covariant=True)

_MOST_SIZES = 24  # that are listed one by one
FEW_ROWS = 6  # of a list, which are shown without asking


def exact(value: Value | None) -> str:
    """The shortest text that reads back as the same value."""
    if value is None or isinstance(value, str):
        return figure(value)
    return repr(float(value) + 0.0).removesuffix(".0")


@dataclass(frozen=True)
class Row(Generic[E]):
    """`entry` has the name, title and unit. `value` is None if undefined, or with no design.

    A list has no value, but `children`. `case` says where a maximum or a minimum in it lies.
    """

    entry: E
    value: Value | None
    children: tuple["Row[Entry]", ...] = ()
    case: str = ""

    @property
    def row(self) -> str:
        """Its place in a list."""
        return self.entry.name.partition(".")[2]

    @property
    def formula(self) -> str:
        return self.entry.text if isinstance(self.entry, Formula) else ""

    @property
    def text(self) -> str:
        """Of a list, its least and greatest values."""
        unit, values = self.entry.unit, [each.value for each in self.children]
        if not values or len(set(values)) == 1:
            return figure(values[0] if values else self.value, unit)
        if not (numbers := [value for value in values if isinstance(value, int | float)]):
            return f"{len(values):,} rows"
        least, most = figure(min(numbers)), figure(max(numbers), unit)
        span = most if least == figure(max(numbers)) else f"{least} to {most}"
        return span + f", {values.count(None):,} undefined" * (None in values)


@dataclass(frozen=True)
class VariableRow(Row[Variable]):
    @property
    def choices(self) -> str:
        """Its few sizes, or else its range."""
        entry = self.entry
        if entry.kind == "list" and not entry.fixed and len(entry.values) <= _MOST_SIZES:
            return ", ".join(map(exact, entry.values))
        return allowed(entry).removeprefix("in ")

    @property
    def ends(self) -> tuple[str, str]:
        """The words for each end of its range."""
        low, high, unit = self.entry.low, self.entry.high, self.entry.unit
        if self.entry.kind == "row":
            return f"{len(self.entry.rows)} rows", ""
        least = "no min" if low == -inf else figure(low, unit if high == inf else "")
        return least, "no max" if high == inf else figure(high, unit)

    @property
    def share(self) -> float | None:
        """Its place in the range, from 0 to 1. A table's rows have no order."""
        return self.entry.share(self.value) if isinstance(self.value, int | float) else None

    @property
    def fault(self) -> str:
        if self.children:
            faults = (each.fault for each in self.children if isinstance(each, VariableRow))
            return next(filter(None, faults), "")
        return "" if self.value is None else self.entry.fault(self.value)


@dataclass(frozen=True)
class LimitRow:
    """A row that stands for several cases has them as `children`, and the governing one's state.

    `where` says which branch of an `or` its figures are of, and where an extreme in it lies.
    """

    entry: LimitState
    formula: str
    children: Sequence["LimitRow"] = ()
    where: str = ""
    label: str = ""  # the limit's own, which names no row

    @property
    def name(self) -> str:
        return self.entry.group if self.children else self.entry.name

    @property
    def title(self) -> str:
        return (self.label or self.name.replace("_", " ")) if self.children else self.entry.title

    @property
    def case(self) -> str:
        """The governing row, how many are broken or else bind, and `where`."""
        if not self.children:
            return self.where
        row, own = self.entry.row, self.children
        if isinstance(own, _Cases):
            broken, binding = own.tally.broken, own.tally.binding
        else:
            broken = sum(not each.entry.holds for each in own)
            binding = sum(each.entry.active for each in own)
        governs = f"{'row ' * row.isdecimal()}{row} governs"
        alike = broken or binding
        count = f"{alike:,} of {len(self.children):,} {'broken' if broken else 'bind'}"
        count *= alike > 1
        return ", ".join(filter(None, (governs, count, self.where)))

    def tightest(self, count: int) -> list["LimitRow"]:
        """So many of its children, with the least room first."""
        if isinstance(own := self.children, _Cases):
            return list(map(own.row_of, own.tally.tightest[:count]))
        return sorted(own, key=lambda each: each.entry.room)[:count]

    @property
    def standing(self) -> str:
        return standing(self.entry)

    @property
    def tone(self) -> str:
        return "bad" if not self.entry.holds else "warning" if self.entry.active else ""

    @property
    def share(self) -> float | None:
        """How much of it is used, for a bar."""
        return self.entry.used or (None if self.entry.margin is None else 1 - self.entry.margin)

    @property
    def sides(self) -> tuple[str, str, str]:
        """The left side, the typeset sign and the right side."""
        return comparison(self.entry, typeset=True)


@dataclass(frozen=True, eq=False)
class _Cases(Sequence[LimitRow]):
    """Very many rows of one limit, each made only when it is read."""

    tally: Tally
    row_of: Callable[[str], LimitRow]

    def __len__(self) -> int:
        return len(self.tally.names)

    @overload
    def __getitem__(self, place: int) -> LimitRow: ...
    @overload
    def __getitem__(self, place: slice) -> list[LimitRow]: ...
    def __getitem__(self, place: int | slice) -> LimitRow | list[LimitRow]:
        names = self.tally.names[place]
        return self.row_of(names) if isinstance(names, str) else list(map(self.row_of, names))


class PresentedDesign:
    """Each group is in the file's order. The first objective is the one that a run optimises.

    A group is made when it is first asked for, since lists can give it thousands of rows.
    """

    def __init__(self, problem: Problem, design: Design) -> None:
        self._problem, self._design = problem, design
        self.feasible = design.feasible
        self.doubts: tuple[Doubt, ...] = design.doubts
        self._extremes: dict[str, list[Extreme]] = {}
        for extreme in design.extremes:
            self._extremes.setdefault(extreme.entry, []).append(extreme)

    @cached_property
    def variables(self) -> tuple[VariableRow, ...]:
        values = self._design.variables
        return tuple(VariableRow(each, values.get(each.name)) for each in self._problem.variables)

    @property
    def grouped_variables(self) -> tuple[VariableRow, ...]:
        """A variable with `each` is one row, unless it has only a few."""
        return _gathered(self._problem.variables, self._design.variables, FEW_ROWS)

    @cached_property
    def objectives(self) -> tuple[Row[Objective], ...]:
        values = dict(self._design.objectives)
        if self._problem.objective:
            values[self._problem.objective.name] = self._design.objective
        return tuple(
            Row(each, values.get(each.name), case=self._places(each).words())
            for each in self._problem.objectives
        )

    @cached_property
    def formulas(self) -> tuple[Row[Entry], ...]:
        """The unknowns, and then the formulas but for functions, which have no value."""
        problem, values = self._problem, self._design.formulas
        rows: list[Row[Entry]] = list(_gathered(problem.unknowns, values, 0))
        for entry in problem.formulas:
            places = self._places(entry)
            if entry.rows:
                pairs = zip(entry.elements, entry.rows, strict=True)
                own = tuple(Row(e, values.get(e.name), case=places.words(row)) for e, row in pairs)
                cases = {each.case for each in own}
                rows.append(Row(entry, None, own, cases.pop() if len(cases) == 1 else ""))
            elif not entry.arguments:
                rows.append(Row(entry, values.get(entry.name), case=places.words()))
        return tuple(rows)

    @cached_property
    def limits(self) -> tuple[LimitRow, ...]:
        states, lines = self._design.constraints, {c.name: c for c in self._problem.constraints}
        if isinstance(states, ManyStates):
            return tuple(
                self._limit(lines.get(name.partition(".")[0]), tally.names, tally)
                for name, tally in states.tallies().items()
            )
        groups: dict[str, list[str]] = {}
        for name, state in states.items():
            groups.setdefault(state.group, []).append(name)
        return tuple(
            self._limit(lines.get(name.partition(".")[0]), own) for name, own in groups.items()
        )

    @property
    def tightest_first(self) -> list[LimitRow]:
        """The limits that are broken, then those that bind, then the rest."""
        return sorted(self.limits, key=lambda row: (row.entry.holds, not row.entry.active))

    @property
    def cases(self) -> list[LimitRow]:
        """The limits with each row opened, for a table that has a column for every one."""
        return [case for row in self.limits for case in row.children or (row,)]

    def _places(self, entry: Formula) -> Places:
        return Places(self._extremes.get(entry_key(entry), ()))

    def _limit(
        self, line: Constraint | None, names: Sequence[str], tally: Tally | None = None
    ) -> LimitRow:
        first = self._design.constraints[names[0]]
        if line is None:
            return LimitRow(first, "")
        texts, places = branches(self._problem, line, first.group), self._places(line)

        def row_of(name: str) -> LimitRow:
            state = self._design.constraints[name]
            where = filter(None, (branch_words(texts, state), places.words(state.row)))
            return LimitRow(state, line.text, where=", ".join(where))

        if not first.row:
            return replace(row_of(names[0]), label=first.label)
        label = first.label.removesuffix(f" ({first.row})") if line.label else ""
        if tally:
            return replace(row_of(tally.tightest[0]), children=_Cases(tally, row_of), label=label)
        rows = tuple(map(row_of, names))
        return replace(min(rows, key=lambda row: row.entry.room), children=rows, label=label)


def _gathered(
    variables: Iterable[Variable], values: Mapping[str, Value | None], few: int
) -> tuple[VariableRow, ...]:
    rows: list[VariableRow] = []
    for stem, own in grouped(variables).items():
        each = tuple(VariableRow(variable, values.get(variable.name)) for variable in own)
        if own[0].each and len(own) > few:
            label = own[0].label.removesuffix(f" ({each[0].row})")
            each = (VariableRow(replace(own[0], name=stem, label=label), None, each),)
        rows += each
    return tuple(rows)


def presented(problem: Problem, design: Design | None) -> PresentedDesign:
    """With no design, the rows have no values and there are no limits."""
    return PresentedDesign(problem, design or Design(feasible=False, objective=None, variables={}))
