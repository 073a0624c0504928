"""A sheet's formulas on a tape: lists and functions written out, and blocks for the rest."""

from collections import ChainMap
from collections.abc import Iterator, Mapping, MutableMapping, Sequence
from contextlib import contextmanager
from typing import Literal

import sympy

from core.base.errors import InputError, suggestion
from core.base.wording import listing
from core.blocks.equations import solution
from core.blocks.extremes import extreme
from core.blocks.integrals import integral
from core.blocks.roots import root
from core.compile.blaming import blame
from core.compile.charts import bilinear, stepped
from core.compile.ordering import SYSTEM
from core.compile.remarks import Remark
from core.compile.resolving import Resolver
from core.compile.simulations import PlacedSimulation
from core.compile.structures import PlacedStructure
from core.language.symbolic import Carried, curve_symbols, to_sympy
from core.language.tree import Node, references
from core.problem.problem import BlockEntry, Input, Problem, Simulation, Structure, entry_key
from core.problem.variable import Variable, grouped
from core.tape.closures import substitute
from core.tape.derivatives import derivative
from core.tape.lists import ListTape
from core.tape.lowering import Lowering, parts_of
from core.units.unit import Unit, parse_unit

Scope = MutableMapping[str, int]


class Expansion:
    """`values` has each name's operation or list, in SI. `inputs` are in their own units."""

    def __init__(
        self, problem: Problem, resolver: Resolver, inputs: Sequence[str], *, unroll: bool
    ) -> None:
        self.problem, self.resolver, self.unroll = problem, resolver, unroll
        self.tape = ListTape({table.name: table.rows for table in problem.tables})
        self.remarks: dict[tuple[str, int], Remark] = {}
        self.entry = ""  # the key of the one that is being lowered
        self.structure: PlacedStructure | None = None
        self.simulations: dict[str, PlacedSimulation] = {}
        self.calls: dict[tuple[object, ...], tuple[int, Scope]] = {}
        self._named = {e.symbol: e for e in (*problem.formulas, *problem.objectives)} | {
            e.name: e for e in problem.blocks
        }
        self.values: Scope = self._givens(inputs)
        for name in resolver.order:
            self._define(name, self.values)

    def lower(self, tree: Node, own: Mapping[str, int] = {}, scope: Scope | None = None) -> int:
        """Put a measured formula on the tape. Its `own` names hide the problem's."""
        return _Lowering(self, self.values if scope is None else scope, own).lower(to_sympy(tree))

    def in_si(self, at: int, unit: Unit) -> int:
        scaled = self.tape.apply("mul", at, self.tape.constant(unit.factor))
        return self.tape.apply("add", scaled, self.tape.constant(unit.offset))

    def from_si(self, at: int, unit: Unit) -> int:
        shifted = self.tape.apply("sub", at, self.tape.constant(unit.offset))
        return self.tape.apply("div", shifted, self.tape.constant(unit.factor))

    @contextmanager
    def at(self, key: str) -> Iterator[None]:
        outer, self.entry = self.entry, key
        start = len(self.tape.operations)
        try:
            yield
            for operation in self.tape.operations[start:]:
                if operation.name == "block":
                    operation.value.entry = operation.value.entry or key
        finally:
            self.entry = outer

    def rebound(self, scope: Scope, given: Mapping[str, int], wanted: set[str]) -> Scope:
        """The scope with other values for some names, and so for what `wanted` makes of them."""
        uses, changed = self.resolver.uses, set(given)
        needed, result = self.resolver.needed_by(wanted), ChainMap(dict(given), scope)
        if self.resolver.unknowns & given.keys():  # they are then not solved for, at any depth
            result[SYSTEM] = 0
        held = {*given, SYSTEM} if SYSTEM in result else set(given)
        for name in self.resolver.order:
            if name in needed and name not in held and not changed.isdisjoint(uses[name]):
                changed.update(self.resolver.unknowns if name == SYSTEM else (name,))
                self._define(name, result)
        return result

    def remark(self, remark: Remark) -> None:
        """Kept unless it lies inside another range, where it has no one value."""
        operations = self.tape.operations
        if not any(operations[at].name == "running" for at in self.tape.needed([remark.at])):
            self.remarks.setdefault((remark.entry, remark.at), remark)

    def _givens(self, inputs: Sequence[str]) -> dict[str, int]:
        """The variables, parameters and columns, in SI."""
        tape, problem, columns = self.tape, self.problem, self.resolver.columns
        scope = {name: tape.input() for name in inputs}
        given = {v.name: v.number(v.current) for v in problem.variables}
        for name, value in (given | {p.name: p.value for p in problem.parameters}).items():
            own = scope[name] if name in scope else tape.constant(value)
            scope[name] = self.in_si(own, self.resolver.units[name])
        scope |= self._gathered(problem.variables, [scope[v.name] for v in problem.variables])
        for symbol, (chooser, column) in columns.picks.items():
            scope[symbol] = tape.apply("row", scope[chooser], tape.data(column))
        for symbol, (table, column) in columns.lists.items():
            scope[symbol] = tape.listed([table], list(map(tape.constant, column.tolist())))
        return scope | {symbol: tape.data(points) for symbol, points in columns.curves.items()}

    def _gathered(self, variables: Sequence[Variable], operations: Sequence[int]) -> dict[str, int]:
        """By the names that formulas use, which for h.1, h.2 and so on is the list h."""
        own = {v.name: at for v, at in zip(variables, operations, strict=True)}
        return {
            name: self.tape.listed(parts[0].tables, [own[part.name] for part in parts])
            for name, parts in grouped(variables).items()
        }

    def _define(self, name: str, scope: Scope) -> None:
        if name == SYSTEM:
            with self.at("equations"):
                scope.update(self._solved(scope))
        elif isinstance(entry := self._named[name], BlockEntry):
            with self.at(entry_key(entry)):
                scope.update(self._called(entry, scope))
        elif name in self.resolver.formulas:
            with blame(self.problem, entry), self.at(entry_key(entry)):
                scope[name] = self.lower(self.resolver.formulas[name].tree, scope=scope)

    def _called(self, entry: BlockEntry, scope: Scope) -> dict[str, int]:
        tape, lowered, measured = self.tape, [], self.resolver.inputs[entry.name]
        for own, given in zip(entry.inputs, measured, strict=True):
            with blame(self.problem, own if isinstance(own, Input) else entry):
                lowered.append(self.lower(given.tree, scope=scope))
        if isinstance(entry, Structure):
            with blame(self.problem, entry):
                placed = PlacedStructure(tape, entry, lowered, self.resolver.wanted)
            self.structure = self.structure or placed
            return placed.results
        values = [self.from_si(at, own.unit) for at, own in zip(lowered, measured, strict=True)]
        if isinstance(entry, Simulation):
            if entry.name in self.simulations:
                raise InputError(
                    f"This would take many runs of {entry.name} for one design. A simulation "
                    "cannot stand within diff, root, integral, maximum or [equations]."
                )
            program = PlacedSimulation(tape, entry, values, self.problem.variables)
            self.simulations[entry.name], results = program, program.results
        else:
            assert entry.block is not None
            inputs = [at for value in values for at in tape.spread(value, tape.tables(value))]
            call = tape.block(entry.block, inputs)
            results = {name: tape.output(call, place) for place, name in enumerate(entry.results)}
        return {name: self.in_si(at, self.resolver.units[name]) for name, at in results.items()}

    def _solved(self, scope: Scope) -> dict[str, int]:
        tape, problem, resolver = self.tape, self.problem, self.resolver
        running = [tape.running() for _ in problem.unknowns]
        trial = self.rebound(scope, self._gathered(problem.unknowns, running), {SYSTEM})
        residuals: dict[str, int] = {}
        for name, (equation, measured) in resolver.equations.items():
            with blame(problem, equation):
                sides = (self.lower(side, scope=trial) for side in measured.tree.args)
                residuals |= tape.elements(name, tape.apply("sub", *sides))
        units = [resolver.units[unknown.name] for unknown in problem.unknowns]
        ranges = [
            (unit.to_si(v.low), unit.to_si(v.high), unit.to_si(v.number(v.current)))
            for v, unit in zip(problem.unknowns, units, strict=True)
        ]
        unknowns = {v.name: at for v, at in zip(problem.unknowns, running, strict=True)}
        try:
            values, others = solution(tape, residuals, unknowns, ranges)
        except InputError as error:
            raise error.within(file=problem.file, entry="equations") from None
        for v, unit, value, other in zip(problem.unknowns, units, values, others, strict=True):
            self.remark(Remark("solution", f"unknowns.{v.stem}", "", v.name, unit, other, value))
        return self._gathered(problem.unknowns, values)


class _Lowering(Lowering):
    """With what sympy only carries: lists, the user's functions, and running variables."""

    def __init__(self, sheet: Expansion, scope: Scope, own: Mapping[str, int]) -> None:
        super().__init__(
            sheet.tape, scope, own, unroll=sheet.unroll, converted=sheet.resolver.converts
        )
        self._sheet, self._lists, self._names = sheet, sheet.tape, scope

    def _fits_an_array(self, term: sympy.Expr) -> bool:
        return super()._fits_an_array(term) and not any(
            isinstance(part, Carried) or self._own.get(part.name, self._scope.get(part.name, 0)) < 0
            for part in parts_of(term)
            if part.is_Symbol
        )

    def _lower(self, tree: sympy.Expr) -> int:
        if not (tree.args and isinstance(tree.args[0], Carried)):
            return super()._lower(tree)
        node, args = tree.args[0].node, tree.args[1:]
        try:
            return self._carried(node, args)
        except InputError as error:
            if not error.entry and (error.position is None or node.kind == "apply"):
                error.position, error.length = node.start, node.end - node.start
            raise

    def _carried(self, node: Node, args: Sequence[sympy.Expr]) -> int:
        tape, over = self._lists, node.args[-1].name if node.args[-1].kind == "table" else ""
        if node.kind == "apply":
            return self._applied(node, [self.lower(arg) for arg in args])
        if node.kind == "index":
            return self._indexed(node, args)
        if node.kind == "reduce":
            if node.name == "cumsum":
                return tape.running_total(self.lower(args[0]), over)
            return tape.reduced(node.name, self.lower(args[0]), over)
        if node.name == "row":
            return tape.listed([over], [tape.constant(n + 1) for n in range(len(tape.rows[over]))])
        if node.name == "diff":
            return self._derivative(node, args)
        if node.is_running:
            return self._over_range(node, args)
        points = [self._sheet.resolver.columns.curves[name] for name in curve_symbols(node)]
        if node.name == "lookup":
            return stepped(tape, self.lower(args[0]), *points[:2])
        x, y = (self.lower(arg) for arg in args[:2])
        return bilinear(tape, x, y, points[0], points[1], points[2].reshape(len(points[0]), -1))

    def _applied(self, node: Node, args: list[int]) -> int:
        assert node.body
        calls, key = self._sheet.calls, (node.body, id(self._names), *args)
        if key not in calls:
            self._lists.ask(20)
            own = dict(zip(node.body.arguments, args, strict=True))
            # The scope is kept with the result, so that its id is never that of another.
            calls[key] = self._sheet.lower(node.body.tree, own, self._names), self._names
        return calls[key][0]

    def _indexed(self, node: Node, args: Sequence[sympy.Expr]) -> int:
        tape, listed, key = self._lists, self.lower(args[0]), node.args[1]
        if not (tables := tape.tables(listed)):
            raise node.error("This is one number, and has no rows to choose from.")
        rows = tape.rows[tables[0]]
        if key.kind == "text":
            names = [row for table in tables for row in tape.rows[table]]
            if key.name not in names:
                hint = suggestion(key.name, names) or f" Its rows are {listing(names)}."
                raise key.error(f"This has no row '{key.name}'.{hint}")
            return tape.row_named(listed, key.name)
        number = -key.args[0].value if key.kind == "neg" and not key.args[0].args else key.value
        if key.kind in ("number", "neg") and number not in range(1, len(rows) + 1):
            raise key.error(f"The rows of {tables[0]} count from 1 to {len(rows)}.")
        return tape.row_at(listed, self.lower(args[1]))

    def _with(self, node: Node, value: int) -> "_Lowering":
        """For the term of this call, with `value` for its variable, in named formulas too."""
        name = node.args[1].name
        if name in self._own or name not in self._names:
            return _Lowering(self._sheet, self._names, {**self._own, name: value})
        wanted = {each.name for each in references(node.args[0])} - self._own.keys()
        scope = self._sheet.rebound(self._names, {name: value}, wanted)
        return _Lowering(self._sheet, scope, self._own)

    def _derivative(self, node: Node, args: Sequence[sympy.Expr]) -> int:
        tape, at = self._lists, self.lower(args[1])
        tables = tape.tables(at)
        values = {tape.running(): value for value in tape.spread(at, tables)}
        running = tape.listed(tables, list(values))
        slope = self._with(node, running).lower(args[0])
        for _ in range(int(node.args[2].value) if len(args) == 3 else 1):
            slope = tape.rowwise(lambda term, by: derivative(tape, term, by), slope, running)
        for block in tape.blocks(tape.spread(slope, tape.tables(slope))):
            if block.order > 2:  # differences of differences keep too few digits
                raise InputError(f"Only the first two derivatives of {block.title} can be taken.")
        return tape.rowwise(lambda each: substitute(tape, each, values), slope)

    def _over_range(self, node: Node, args: Sequence[sympy.Expr]) -> int:
        tape, sheet, x = self._lists, self._sheet, self._lists.running()
        parts = self._with(node, x).lower(args[0]), self.lower(args[2]), self.lower(args[3])
        tables, results = tape.tables(*parts), []
        spread = (tape.spread(part, tables) for part in parts)
        unit = parse_unit(node.column) if sheet.problem.units == "checked" else Unit()
        for row, term, low, high in zip(tape.suffixes(tables), *spread, strict=True):
            tape.ask(400)
            if node.name == "integral":
                results.append(integral(tape, term, x, low, high))
                continue
            kind: Literal["maximum", "minimum", "solution"] = "solution"
            if node.name == "root":
                value, place = root(tape, term, x, low, high)
            else:
                kind = "maximum" if node.name == "maximum" else "minimum"
                value, place = extreme(tape, term, x, low, high, greatest=kind == "maximum")
            sheet.remark(Remark(kind, sheet.entry, row, node.args[1].name, unit, place, value))
            results.append(value)
        return tape.listed(tables, results)
