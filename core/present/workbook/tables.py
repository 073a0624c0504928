"""Tables and curves on a sheet of their own, and the formulas that read them."""

from collections.abc import Sequence

import numpy as np

from core.compile.resolving import Resolver
from core.language.symbolic import curve_symbols
from core.language.tree import Node
from core.present.workbook.book import TABLES, Book, Content, address, span
from core.present.workbook.terms import UNDEFINED, Term, call, from_si, joined, number, to_si
from core.problem.problem import Problem, Table
from core.tables.writing import heading
from core.units.unit import Unit, parse_unit


class Tables:
    """Each is written when it is first needed."""

    def __init__(self, book: Book, problem: Problem, resolver: Resolver) -> None:
        self._book, self._columns = book, resolver.columns
        self._checked = problem.units == "checked"
        self.named = {table.name: table for table in problem.tables if not table.derived}
        self._first: dict[str, int] = {}

    def block(self, key: str, titles: Sequence[str], rows: Sequence[Sequence[Content]]) -> int:
        """Gives its first row."""
        if key not in self._first:
            self._book.heading(TABLES, titles, range(1, len(titles)))
            self._first[key] = [self._book.line(TABLES, row) for row in rows][0]  # noqa: RUF015
        return self._first[key]

    def _top(self, table: Table) -> int:
        if table.name in self._first:
            return self._first[table.name]
        titles = [heading(name, table.units.get(name, "")) for name in table.columns]
        numbers = range(1, len(table.rows) + 1)
        rows = list(zip(table.rows, *table.columns.values(), numbers, strict=True))
        first = self.block(table.name, [table.name, *titles, "Choice number"], rows)
        for citation in table.citations:
            self._book.line(TABLES, [citation], "note")
        return first

    def row_names(self, table: Table) -> Term:
        return span(TABLES, self._top(table), self._top(table) + len(table.rows) - 1, 0)

    def _place(self, table: Table, column: str) -> tuple[int, Unit]:
        if column not in table.columns:  # a file's heading may be in another case
            column = next(name for name in table.columns if name.casefold() == column.casefold())
        text = table.units.get(column, "")
        unit = parse_unit(text) if self._checked else Unit(text)
        return list(table.columns).index(column) + 1, unit

    def cells(self, table: Table, column: str) -> list[Term]:
        (place, unit), top = self._place(table, column), self._top(table)
        rows = range(top, top + len(table.rows))
        return [to_si(Term(f"{TABLES}!{address(row, place)}"), unit) for row in rows]

    def chosen(self, table: Table, column: str, choice: Term, row: int) -> tuple[Term, float, Unit]:
        """The lookup, and its value in this row."""
        (place, unit), top = self._place(table, column), self._top(table)
        cells = span(TABLES, top, top + len(table.rows) - 1, place)
        return call("INDEX", cells, choice), list(table.columns.values())[place - 1][row], unit

    def on_curve(self, node: Node, x: Term) -> Term:
        """`lookup` or `interp`: from the table itself if it is in order, or else a sorted copy."""
        table = self.named[node.columns[0].name]
        symbols = curve_symbols(node)
        (across, x_unit), (up, y_unit) = (self._place(table, c.column) for c in node.columns)
        xs, ys = (self._columns.curves[symbol].tolist() for symbol in symbols)
        typed = list(table.columns.values())[across - 1]
        if len(typed) == len(xs) and (np.diff(typed) > 0).all():
            top = self._top(table)
        else:
            titles = [heading(c.column, table.units.get(c.column, "")) for c in node.columns]
            rows: list[list[Content]] = [
                ["", x_unit.from_si(a), y_unit.from_si(b)] for a, b in zip(xs, ys, strict=True)
            ]
            top, across, up = self.block(symbols[0], [f"{table.name}, sorted", *titles], rows), 1, 2
        x, last = from_si(x, x_unit), top + len(xs) - 1
        keys, values = span(TABLES, top, last, across), span(TABLES, top, last, up)
        if node.name == "lookup":  # a step must be reached in spite of a conversion's rounding
            reached = joined(x, "+", joined(call("ABS", x), "*", number(1e-13)))
            return to_si(call("INDEX", values, call("MATCH", reached, keys, number(1))), y_unit)
        place, share, outside = _between(x, keys, span(TABLES, top, last - 1, across))
        ends = (call("INDEX", values, at) for at in (place, _next(place)))
        return to_si(call("IF", outside, UNDEFINED, _blend(share, *ends)), y_unit)

    def on_chart(self, node: Node, x: Term, y: Term) -> Term:
        symbols = curve_symbols(node)
        xs, ys, values = (self._columns.curves[symbol] for symbol in symbols)
        title = f"{node.columns[0].name}{', in SI' * self._checked}: x down, y along"
        rows: list[list[Content]] = [["", "", *ys.tolist()]]
        grid = values.reshape(len(xs), -1).tolist()
        rows += [["", at, *row] for at, row in zip(xs.tolist(), grid, strict=True)]
        top = self.block(symbols[0], [title, *[""] * (len(ys) + 1)], rows)
        last = top + len(xs)
        i, down, off_x = _between(x, *(span(TABLES, top + 1, last - n, 1) for n in (0, 1)))
        j, along, off_y = _between(y, *(span(TABLES, top, top, 2, len(ys) - n) for n in (0, 1)))
        cells = span(TABLES, top + 1, last, 2, len(ys))
        curves = (
            _blend(down, call("INDEX", cells, i, at), call("INDEX", cells, _next(i), at))
            for at in (j, _next(j))
        )
        return call("IF", call("OR", off_x, off_y), UNDEFINED, _blend(along, *curves))


def _next(place: Term) -> Term:
    return joined(place, "+", number(1))


def _blend(share: Term, *ends: Term) -> Term:
    first = joined(joined(number(1), "-", share), "*", ends[0])
    return joined(first, "+", joined(share, "*", ends[1]))


def _between(x: Term, keys: Term, starts: Term) -> tuple[Term, Term, Term]:
    """The interval that x is in, how far along it, and whether x is outside them all."""
    low, high = call("MIN", keys), call("MAX", keys)
    place = call("MATCH", call("MAX", x, low), starts, number(1))
    start, end = call("INDEX", keys, place), call("INDEX", keys, _next(place))
    share = joined(joined(x, "-", start), "/", joined(end, "-", start))
    beyond = call("MAX", joined(low, "-", x), joined(x, "-", high))
    slack = joined(number(1e-12), "*", call("MAX", high, Term(f"-{low.text}")))
    return place, share, joined(beyond, ">", slack)
