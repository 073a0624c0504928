"""A measured formula as Excel's formulas in SI, one for each row of its lists."""

from collections.abc import Callable, Mapping, Sequence
from functools import reduce
from itertools import accumulate, product
from typing import NamedTuple

from core.compile.model import Model
from core.language.tree import Node, references
from core.present.workbook.book import WORKING, Book, address, span
from core.present.workbook.tables import Tables
from core.present.workbook.terms import UNDEFINED, Term, call, joined, negated, number, to_si

_LONG = 1000  # characters of a part that gets a cell of its own; Excel takes 8,192 in all
_DEEP = 40  # brackets, likewise; Excel takes 64
_MANY = 12  # terms, beyond which they get cells of their own
_CHOICES = 25  # of one CHOOSE; LibreOffice takes 30
_MOST_TERMS = 20_000
_ALIKE = "sqrt exp ln log10 abs sign sin cos tan asin acos atan sinh cosh tanh radians degrees"
_FUNCTIONS = {name: name.upper() for name in (*_ALIKE.split(), "min", "max", "if", "erf", "erfc")}
_REDUCTIONS = {"sum": "SUM", "prod": "PRODUCT", "mean": "AVERAGE", "min": "MIN", "max": "MAX"}
_RELATIONS = {"==": "=", "!=": "<>"}

Rows = Mapping[str, int]  # a row of each table


class Listed(NamedTuple):
    """A term for every combination of these tables' rows."""

    tables: tuple[str, ...]
    terms: Mapping[tuple[int, ...], Term]

    def at(self, rows: Rows) -> Term:
        return self.terms[tuple(rows[table] for table in self.tables)]


def single(term: Term) -> Listed:
    return Listed((), {(): term})


class Step(NamedTuple):
    """A cell of the working. With no formula, it is a value that Excel cannot compute."""

    row: int
    title: str
    operation: int
    formula: Term | None


Own = Mapping[str, tuple[Listed, int]]  # arguments and indices, each with its place on the tape


class Translation:
    """`given` has what each name and column stands for. `frozen` collects the parts that went in
    as values, each with its entry."""

    def __init__(self, book: Book, model: Model, tables: Tables, *, converts: bool) -> None:
        self._book, self._model, self._tables, self._converts = book, model, tables, converts
        self._tape = model.tape
        self.given: dict[str, Listed] = {}
        self.steps: list[Step] = []
        self.frozen: list[tuple[str, Node]] = []
        self.entry = ""

    def combinations(self, tables: Sequence[str]) -> list[dict[str, int]]:
        counts = (range(len(self._tape.rows[table])) for table in tables)
        return [dict(zip(tables, rows, strict=True)) for rows in product(*counts)]

    def listed(self, tables: Sequence[str], terms: Sequence[Term]) -> Listed:
        keys = (tuple(rows.values()) for rows in self.combinations(tables))
        return Listed(tuple(tables), dict(zip(keys, terms, strict=True)))

    def union(self, *tables: str) -> list[str]:
        return [table for table in self._tape.rows if table in tables]

    def _each(self, tables: Sequence[str], term: Callable[[Rows], Term]) -> Listed:
        return self.listed(tables, [term(rows) for rows in self.combinations(tables)])

    def _rowwise(self, work: Callable[..., Term], *args: Listed) -> Listed:
        tables = self.union(*(table for arg in args for table in arg.tables))
        return self._each(tables, lambda rows: work(*(arg.at(rows) for arg in args)))

    def _lower(self, node: Node, own: Own) -> int:
        return self._model.lower(node, {name: at for name, (_, at) in own.items()})

    def _step(self, title: str, operation: int, formula: Term | None) -> Term:
        if not self.steps:
            self._book.heading(
                WORKING, ["Part", "Value, in SI" if self._converts else "Value"], [1]
            )
        row = self._book.next_row(WORKING)
        self.steps.append(Step(row, f"{self.entry}: {title}", operation, formula))
        return Term(f"{WORKING}!{address(row, 1)}")

    def _apart(self, node: Node, own: Own, found: Listed | None) -> Listed:
        """In cells of its own: these formulas, or with none, its values."""
        at = self._lower(node, own)
        tables = found.tables if found else self._tape.tables(at)
        title = "part" if found else node.name + f".{node.column}" * (node.kind == "column")
        if not found:
            self.frozen.append((self.entry, node))
        places = zip(self._tape.suffixes(tables), self._tape.spread(at, tables), strict=True)
        cells = [
            self._step(f"{title} {row}".strip(), operation, found.at(rows) if found else None)
            for rows, (row, operation) in zip(self.combinations(tables), places, strict=True)
        ]
        return self.listed(tables, cells)

    def of(self, node: Node, own: Mapping[str, tuple[Listed, int]] = {}) -> Listed:
        if (found := self.live(node, own)) is None:
            return self._apart(node, own, None)
        plain = node.is_condition or node.kind in ("inv", "neg")
        if not plain and any(_is_unwieldy(term.text) for term in found.terms.values()):
            return self._apart(node, own, found)
        return found

    def live(self, node: Node, own: Mapping[str, tuple[Listed, int]] = {}) -> Listed | None:
        """None if this very node is something that Excel cannot compute."""
        match node.kind:
            case "number":
                return single(number(node.value))
            case "pi" | "true":
                return single(call(node.kind.upper()))
            case "name":
                return own[node.name][0] if node.name in own else self.given[node.name]
            case "column":
                return self._column(node)
            case "+" | "*":
                return self._chain(node, own)
            case "apply":
                assert node.body
                args = [(self.of(arg, own), self._lower(arg, own)) for arg in node.args]
                return self.of(node.body.tree, dict(zip(node.body.arguments, args, strict=True)))
            case "reduce":
                return self._reduced(node, own)
            case "index":
                return self._indexed(node, own)
            case "call":
                return self._called(node, own)
        return self._rowwise(_operator(node), *(self.of(arg, own) for arg in node.args))

    def _column(self, node: Node) -> Listed | None:
        if chosen := self.given.get(f"{node.name}.{node.column}"):
            return chosen
        if node.name not in self._tables.named:  # a block's result
            return None
        cells = self._tables.cells(self._tables.named[node.name], node.column)
        return self.listed([node.name], cells)

    def _chain(self, node: Node, own: Own) -> Listed:
        opposite, against = ("neg", "-") if node.kind == "+" else ("inv", "/")
        first, *rest = node.args
        signs = [against if arg.kind == opposite else node.kind for arg in rest]
        parts = [self.of(arg.args[0] if arg.kind == opposite else arg, own) for arg in rest]

        def chain(result: Term, *terms: Term) -> Term:
            for sign, term in zip(signs, terms, strict=True):
                result = joined(result, sign, term)
            return result

        return self._rowwise(chain, self.of(first, own), *parts)

    def _gathered(self, how: str, terms: Sequence[Term], operations: Sequence[int]) -> Term:
        if len(terms) <= _MANY and sum(len(term.text) for term in terms) <= _LONG:
            return call(_REDUCTIONS[how], *terms)
        for count, (term, at) in enumerate(zip(terms, operations, strict=True), start=1):
            self._step(f"term {count}", at, term)
        last = self.steps[-1].row
        return call(_REDUCTIONS[how], span(WORKING, last - len(terms) + 1, last, 1))

    def _reduced(self, node: Node, own: Own) -> Listed:
        found, over = self.of(node.args[0], own), node.args[1].name if node.args[1:] else ""
        tables = self.union(*found.tables, over)
        spread = self._tape.spread(self._lower(node.args[0], own), tables)
        keys = (tuple(rows.values()) for rows in self.combinations(tables))
        operations = dict(zip(keys, spread, strict=True))
        along = [over] if over else tables

        def gathered(how: str, rows: Rows, count: int | None = None) -> Term:
            group = [{**rows, **each} for each in self.combinations(along)[:count]]
            places = [operations[tuple(each[table] for table in tables)] for each in group]
            return self._gathered(how, [found.at(each) for each in group], places)

        if node.name == "cumsum":
            return self._each(tables, lambda rows: gathered("sum", rows, rows[along[0]] + 1))
        kept = [table for table in tables if table not in along]
        return self._each(kept, lambda rows: gathered(node.name, rows))

    def _indexed(self, node: Node, own: Own) -> Listed | None:
        found, key, names = self.of(node.args[0], own), node.args[1], self._tape.rows
        if key.kind == "text":
            table = next(table for table in found.tables if key.name in names[table])
            index = single(number(names[table].index(key.name) + 1))
        else:
            table, index = found.tables[0], self.of(key, own)
        count = len(names[table])
        column = node.args[0]
        whole = column.kind == "column" and f"{column.name}.{column.column}" not in self.given
        whole = whole and column.name in self._tables.named
        if (
            not whole
            and count > _CHOICES**2
            and any(term.value is None for term in index.terms.values())
        ):
            return None

        def chosen(rows: Rows) -> Term:
            at = index.at(rows)
            if at.value is None:
                if whole:
                    cell, _, unit = self._tables.chosen(
                        self._tables.named[table], column.column, at, 0
                    )
                    every = to_si(cell, unit)
                else:
                    every = _choose(at, [found.at({**rows, table: n}) for n in range(count)])
                counts = joined(at, "=", call("MAX", number(1), call("INT", at)))
                return call("IF", counts, every, UNDEFINED)
            inside = at.value in range(1, count + 1)
            return found.at({**rows, table: int(at.value) - 1}) if inside else UNDEFINED

        def folded(term: Term) -> Term:  # such as 3+1, where the 3 is a row's number
            parts = term.text.replace("-", "+-").split("+")
            counted = all(part.removeprefix("-").isdecimal() for part in parts)
            return number(sum(map(int, parts))) if counted else term

        index = self._rowwise(folded, index)
        rest = (other for other in found.tables if other != table)
        return self._each(self.union(*rest, *index.tables), chosen)

    def _series(self, node: Node, own: Own) -> Listed | None:
        body, index, *ends = node.args
        first, last = (self._tape.number(self._lower(end, own)) for end in ends)
        if first is None or last is None or len(self.steps) + last - first > _MOST_TERMS:
            return None
        scopes = [
            {**own, index.name: (single(number(n)), self._tape.constant(n))}
            for n in range(round(first), round(last) + 1)
        ]
        parts = [self.of(body, scope) for scope in scopes]
        tables = self.union(*(table for part in parts for table in part.tables))
        places = [self._tape.spread(self._lower(body, scope), tables) for scope in scopes]
        totals = [
            self._gathered(node.name, [part.at(rows) for part in parts], [p[n] for p in places])
            if parts
            else number(node.name == "prod")
            for n, rows in enumerate(self.combinations(tables))
        ]
        for end, value in zip(ends, (first, last), strict=True):
            if any(used.name not in own for used in references(end)):
                # The terms are written out, so another count of them must not pass unnoticed.
                same = joined(self.of(end, own).terms[()], "=", number(value))
                totals = [call("IF", same, total, UNDEFINED) for total in totals]
        return self.listed(tables, totals)

    def _called(self, node: Node, own: Own) -> Listed | None:
        if node.is_series:
            return self._series(node, own)
        if node.name == "row":
            table = node.args[0].name
            return self._each([table], lambda rows: number(rows[table] + 1))
        if node.name == "interp2":
            x, y = (self.of(arg, own) for arg in node.args[:2])
            return self._rowwise(
                lambda a, b: self._tables.on_chart(node, a, b), *self._short(node, own, x, y)
            )
        if node.is_curve:
            (x,) = self._short(node, own, self.of(node.args[0], own))
            return self._rowwise(lambda a: self._tables.on_curve(node, a), x)
        work = _function(node.name, converts=self._converts)
        return self._rowwise(work, *(self.of(arg, own) for arg in node.args)) if work else None

    def _short(self, node: Node, own: Own, *args: Listed) -> list[Listed]:
        """The first arguments of a lookup, which repeats them many times."""
        return [
            self._apart(arg, own, found)
            if any(len(term.text) > 40 for term in found.terms.values())
            else found
            for arg, found in zip(node.args, args, strict=False)
        ]


def _choose(at: Term, terms: Sequence[Term]) -> Term:
    if len(terms) <= _CHOICES:
        return call("CHOOSE", at, *terms)
    groups = (
        call("CHOOSE", joined(at, "-", number(start)), *terms[start : start + _CHOICES])
        for start in range(0, len(terms), _CHOICES)
    )
    return call("CHOOSE", call("ROUNDUP", joined(at, "/", number(_CHOICES)), number(0)), *groups)


def _is_unwieldy(text: str) -> bool:
    if len(text) > _LONG or text.count("(") <= _DEEP:
        return len(text) > _LONG
    return max(accumulate((letter == "(") - (letter == ")") for letter in text)) > _DEEP


def _operator(node: Node) -> Callable[..., Term]:
    def compared(*sides: Term) -> Term:
        pairs = zip(sides, node.relations, sides[1:], strict=False)
        tests = [joined(a, _RELATIONS.get(sign, sign), b) for a, sign, b in pairs]
        return call("AND", *tests) if tests[1:] else tests[0]

    operators: dict[str, Callable[..., Term]] = {
        "neg": negated,
        "inv": lambda x: joined(number(1), "/", x),
        "^": lambda x, y: joined(x, "^", y),
        "compare": compared,
    }
    return operators.get(node.kind) or (lambda *args: call(node.kind.upper(), *args))


def _function(name: str, *, converts: bool) -> Callable[..., Term] | None:
    def snapped(x: Term) -> Term:
        """A conversion rounds, and 0.3/0.1 must still be 3."""
        return call("ROUND", x, number(11)) if converts else x

    def remainder(x: Term, y: Term) -> Term:
        whole = joined(y, "*", call("INT", snapped(joined(x, "/", y))))
        return joined(x, "-", whole) if converts else call("MOD", x, y)

    def length(*sides: Term) -> Term:
        squares = (joined(side, "^", number(2)) for side in sides)
        return call("SQRT", reduce(lambda a, b: joined(a, "+", b), squares))

    zero, third = number(0), joined(number(1), "/", number(3))
    written: dict[str, Callable[..., Term]] = {
        "log": lambda x, base=None: call("LOG", x, base) if base else call("LN", x),
        "cbrt": lambda x: joined(call("SIGN", x), "*", joined(call("ABS", x), "^", third)),
        "atan2": lambda y, x: call("ATAN2", x, y),
        "floor": lambda x: call("INT", snapped(x)),
        "ceil": lambda x: negated(call("INT", negated(snapped(x)))),
        "round": lambda x, places=zero: call("ROUND", snapped(x), places),
        "roundup": lambda x, places=zero: call("ROUNDUP", snapped(x), places),
        "rounddown": lambda x, places=zero: call("ROUNDDOWN", snapped(x), places),
        "_snap": lambda x: x if converts else call("ROUND", x, number(11)),
        "mod": remainder,
        "hypot": length,
    }
    if name in _FUNCTIONS:
        return lambda *args: call(_FUNCTIONS[name], *args)
    return written.get(name)
