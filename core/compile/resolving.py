"""What each formula of a problem means, in which units, and the order in which to compute them."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from math import isfinite
from typing import cast

from core.base.doubts import Doubt
from core.base.errors import InputError, suggestion
from core.base.names import spellings_of
from core.base.wording import listing
from core.compile.blaming import blame
from core.compile.block_inputs import (
    input_doubts,
    require_unit,
    result_measures,
    unknown_result,
    within_input,
)
from core.compile.columns import Columns
from core.compile.doubting import (
    doubts_on,
    easiest_case_doubts,
    name_fitted_power,
    whole_table_doubts,
    with_mends,
)
from core.compile.limits import Limit
from core.compile.ordering import SYSTEM, reached, sorted_entries, with_system
from core.compile.survey import survey
from core.language.conditions import limits_in
from core.language.doubts.finding import Finding
from core.language.doubts.powers import is_odd
from core.language.habits import index_hint
from core.language.measure import Known, Measure, measure_of
from core.language.parser import parse, parse_condition, parse_formula
from core.language.quantities import (
    FittedPowerError,
    Measured,
    Setting,
    as_labelled,
    familiar_unit,
    measured,
    output_unit,
)
from core.language.tree import Body, Node, references
from core.problem.design import Relation
from core.problem.problem import (
    BlockEntry,
    Constraint,
    Equation,
    Formula,
    Problem,
    Simulation,
    Structure,
    entry_key,
)
from core.problem.variable import Variable
from core.units.dimension import TEMPERATURE
from core.units.names import UNITS
from core.units.origin import roles_of
from core.units.unit import Unit, parse_unit

MAX_CALL_DEPTH = 8
_EXPLAINED = 30  # mistakes whose message is worth a search through the whole problem

Own = Mapping[str, Measure]  # names that hide the problem's, such as a function's arguments


def _size(variable: Variable) -> float | None:
    size = max(abs(variable.low), abs(variable.high))
    return size if isfinite(size) else None


class _Waiting(Exception):
    """The entry uses a name whose own entry has a mistake."""


class Resolver:
    """`formulas` holds formulas and objectives by name, and `inputs` those of each block. In
    `order`, each comes after all that it `uses`; so do functions, and the equations as SYSTEM.

    A mistake does not stop the rest: it goes into `errors` under its entry's key, and the entries
    that depend on it go into `waiting`, each with the name that it waits for. `broken` names
    entries that are already known to have one.
    """

    def __init__(self, problem: Problem, broken: frozenset[str] = frozenset()) -> None:
        self._problem = problem
        self._checked = problem.units == "checked"
        self._broken = {name for key in broken for name in spellings_of(key)}
        self._named = {e.symbol: e for e in (*problem.formulas, *problem.objectives)}
        self._blocks = {entry.name: entry for entry in problem.blocks}
        # The block that the results after each name and a point come from.
        self.owners = {name: entry.name for entry in problem.blocks for name in entry.prefixes}
        self.wanted: set[str] = set()  # the results of blocks that formulas use
        self.plain: set[str] = set()  # the blocks whose numbers have no units
        self._results: dict[str, Measure] = {}
        self._bodies: dict[tuple[str, tuple[Measure, ...]], tuple[Body, Measure]] = {}
        self._depth = 0
        self.functions = {name for name, entry in self._named.items() if entry.arguments}
        self.unknowns = {v.stem for v in problem.unknowns}
        self.columns = Columns(problem)
        self.order: list[str] = []
        self.uses: dict[str, set[str]] = {name: {SYSTEM} for name in self.unknowns}
        self.inputs: dict[str, list[Measured]] = {}
        self.formulas: dict[str, Measured] = {}
        self.equations: dict[str, tuple[Equation, Measured]] = {}
        self.limits: list[Limit] = []
        self.used: set[str] = set()
        self.errors: dict[str, InputError] = {}
        self.waiting: dict[str, str] = {}
        self.cautions: dict[str, tuple[str, ...]] = {}
        self.doubts: list[Doubt] = []
        varying = (*problem.variables, *problem.unknowns)
        self.units = {e.name: self._unit(e.unit) for e in (*varying, *problem.parameters)}
        self._measures = {
            v.stem: measure_of(self.units[v.name], size=_size(v), roles=roles_of(v.stem, v.label))
            for v in varying
        }
        self._measures |= {
            p.name: measure_of(self.units[p.name], p.value, roles=roles_of(p.name, p.label))
            for p in problem.parameters
        }
        self._names = problem.names | self._broken
        given = [*(u.text for u in self.units.values()), *self.columns.units_in_use]
        self._in_use = dict.fromkeys(text for text in given if text)
        self._currency = next((c for text in self._in_use if (c := self._unit(text).currency)), "")

        for name in self._in_order():
            with self._collecting(entry := self._blocks.get(name) or self._named[name]):
                self._add(entry)
                self.order.append(name)
        if problem.unknowns or problem.equations:
            self._add_system()
        for constraint in problem.constraints:
            if constraint.enabled:
                with self._collecting(constraint):
                    self.limits += self._limits(constraint)
        self.doubts += easiest_case_doubts(
            problem, self.needed_by(e.name for e in problem.objectives)
        )

    @property
    def converts(self) -> bool:
        """Whether any number passes through a conversion, which rounds it."""
        return self._checked and bool(self._in_use)

    def needed_by(self, names: Iterable[str]) -> set[str]:
        return reached(self.uses, names)

    def beside(self, entry: Formula, own: Own) -> Measured:
        """A formula that is no part of the problem. Its `own` names hide the problem's."""
        return self._parts(entry, own)[0]

    def reading(self, doubt: Doubt, text: str) -> tuple[Node, Unit]:
        """The value that a doubt is about, with `text` for its formula, and a unit for it."""
        entries = (*self._named.values(), *self._problem.constraints, *self._problem.equations)
        entry = next((e for e in entries if entry_key(e) == doubt.entry), None)
        if entry is None or entry.arguments:
            raise InputError(f"{doubt.entry} has no one value.")
        if not entry.is_condition:
            odd = self._checked and is_odd(parse_unit(entry.unit).dimension)
            (result,) = self._parts(replace(entry, text=text, unit="" if odd else entry.unit))
            return result.tree, result.unit
        result = self._parts(replace(entry, text=text))[doubt.side // 2]
        unit = self._familiar(entry, result)
        if unit.dimension.fits(TEMPERATURE):  # where a temperature and a difference look alike
            unit = output_unit(result.measure, "")
        return result.tree.args[doubt.side % 2], unit

    def _unit(self, text: str) -> Unit:
        return parse_unit(text) if self._checked else Unit(text)

    @contextmanager
    def _collecting(self, entry: Formula | BlockEntry) -> Iterator[None]:
        try:
            with blame(self._problem, entry):
                yield
            return
        except InputError as error:
            self.errors[entry_key(entry)] = error
        except _Waiting as waiting:
            self.waiting[entry_key(entry)] = str(waiting)
        if not isinstance(entry, Constraint | Equation):
            own = entry.prefixes if isinstance(entry, BlockEntry) else spellings_of(entry.name)
            self._broken.update(own)

    def _visible(self, entry: Formula, own: Mapping[str, Measure] = {}) -> frozenset[str]:
        """The names that bear on how the entry's text is read."""
        return self._names.union(own, entry.arguments) if own or entry.arguments else self._names

    def _outside(self, entry: Formula) -> list[Node]:
        """What it refers to, but for its own arguments."""
        with within_input(entry):
            found = survey(parse(entry.text, self._visible(entry))).references
        return [
            replace(node, name=self.owners[node.name]) if self._is_result(node) else node
            for node in found
            if node.name not in entry.arguments or node.kind != "name"
        ]

    def _is_result(self, node: Node) -> bool:
        return node.name in self.owners and node.kind in ("column", "name")

    def _in_order(self) -> list[str]:
        entries, uses = self._named | self._blocks, {}
        for name, entry in entries.items():
            with self._collecting(entry):
                parts = entry.inputs if isinstance(entry, BlockEntry) else (entry,)
                nodes = [n for part in parts for n in self._outside(part) if n.kind != "table"]
                uses[name] = [node for node in nodes if node.name in entries and self._is_own(node)]
                self.uses[name] = {node.name for node in nodes}
        circles = []

        def refuse(circle: list[str], use: Node) -> None:
            circles.append(circle[0])
            does = "function calls" if circle[0] in self.functions else "formula depends on"
            with self._collecting(entries[circle[0]]):
                raise use.error(f"This {does} itself: {' → '.join(circle)}.")

        if (order := sorted_entries(uses, refuse)) is None:
            self.waiting |= {entry_key(entries[name]): circles[-1] for name in uses}
            self._broken.update(uses)
        return order or []

    def _is_own(self, node: Node) -> bool:
        """A table may share its name with a formula, so M = M.value is no circle."""
        return node.kind != "column" or node.name in self._blocks

    def _resolve(self, entry: Formula, own: Own) -> Known:
        """The measure of everything that the entry refers to."""
        found = survey(parse(entry.text, self._visible(entry, own)))
        in_curves = {column for curve in found.curves for column in curve.columns}
        outside = [n for n in found.references if n.kind != "name" or n.name not in own]
        known: Known = {n.name: own[n.name] for n in found.references if n.name in own}
        for node in outside:
            if node.name in self._broken:
                continue
            if node.kind == "apply":
                known[f"{node.name}("] = partial(self._called, self._named[node.name])
            elif node.kind == "table":
                self.columns.table(node)
            elif node.name in self.owners:
                known[f"{node.name}.{node.column}"] = self._output(node)
            elif node.kind == "column":
                unit = self._unit(self.columns.unit(node, in_curve=node in in_curves))
                known[f"{node.name}.{node.column}"] = measure_of(unit, roles=roles_of(node.column))
            else:
                self.columns.refuse_bare(node)
                known[node.name] = self._measures.get(node.name) or self._unknown(node, entry.text)
        if cause := next((node.name for node in outside if node.name in self._broken), None):
            raise _Waiting(cause)
        for curve in found.curves:
            for place, text in enumerate(self.columns.add_curve(curve)):
                known[f"{curve.start}.{place}"] = measure_of(self._unit(text))
        for call in found.ranges:
            name = call.args[1].name
            through = {node.name for node in references(call.args[0])} - {name, *own}
            if name in self._measures and name not in own and name in self.needed_by(through):
                self.columns.refuse_bare(call.args[1])
                known[f"@{name}"] = self._measures[name]
        self.used.update(node.name for node in outside)
        self._in_use |= dict.fromkeys(t for t in (entry.unit, *found.units) if self._readable(t))
        return known

    def _readable(self, text: str) -> bool:
        """Whether this is a unit; an error is raised for a second currency."""
        try:
            currency = self._unit(text).currency
        except InputError:
            return False  # measuring names it in its place
        self._currency = self._currency or currency
        if currency not in ("", self._currency):
            raise InputError(f"There is no exchange rate between {self._currency} and {currency}.")
        return bool(text)

    def _unknown(self, node: Node, text: str) -> Measure:
        if node.name in self.functions:
            raise node.error(f"{node.name} is a function. Call it: {self._named[node.name].name}.")
        if hint := index_hint(text, node.start, self._names):
            raise node.error(hint)
        if len(self.errors) < _EXPLAINED:
            hint = suggestion(node.name, [*self._measures, *self._named, "pi"])
            if columns := self.columns.spelt_out(node.name)[:4]:
                hint = f" Did you mean {' or '.join(map(repr, columns))}?"
        if node.name in UNITS and text[: node.start].rstrip()[-1:].isdigit():
            hint = f" As a unit, it goes in brackets: [{node.name}]."
        raise node.error(f"Nothing is named '{node.name}'.{hint}", unknown=node.name)

    def _output(self, node: Node) -> Measure:
        if (name := f"{node.name}.{node.column}") not in self._results:
            raise unknown_result(self._blocks[self.owners[node.name]], node)
        self.wanted.add(name)
        return self._results[name]

    def _measure(self, entry: Formula, tree: Node, known: Known) -> Measured:
        if not self._checked:
            return as_labelled(tree, entry.unit, known)
        roles = roles_of(entry.symbol, entry.label)
        setting = Setting(entry.text, entry.unit, tuple(known.items()), roles, bool(self._in_use))
        result = measured(tree, setting)
        if self._currency and not entry.unit:
            text = result.unit.text.replace("$", self._currency)
            result = replace(result, unit=replace(result.unit, text=text))
        return result

    def _parts(self, entry: Formula, own: Mapping[str, Measure] = {}) -> list[Measured]:
        """A formula, or each comparison of a condition."""
        names = self._visible(entry, own)
        if entry.is_condition:
            trees = [
                one for all_, _ in limits_in(parse_condition(entry.text, names)) for one in all_
            ]
        else:
            trees = [parse_formula(entry.text, names)]
        known = self._resolve(entry, own)
        return [self._measure(entry, tree, known) for tree in trees]

    def _examined(self, entry: Formula, own: Mapping[str, Measure] = {}) -> list[Measured]:
        """The entry's parts, with its cautions and doubts noted."""

        def examine(text: str) -> list[Finding]:
            return [
                f for part in self._parts(replace(entry, text=text), own) for f in part.findings
            ]

        key, names = entry_key(entry), self._visible(entry)
        try:
            parts = self._parts(entry, own)
        except FittedPowerError as error:
            raise with_mends(error, entry.text, examine) from None
        except InputError as error:
            if len(self.errors) < _EXPLAINED:
                error.cause += name_fitted_power(entry.text, self.doubts, self.formulas)
            raise
        if not own or all(doubt.entry != key for doubt in self.doubts):
            found = [each for part in parts for each in part.findings]
            self.doubts += doubts_on(key, entry, found, examine, names)
            if entry.doubt and entry.as_written != entry.text:
                self.doubts.append(Doubt(key, entry.doubt, subject=entry.text))
            self.doubts += whole_table_doubts(key, entry, names, self.columns.chooser)
        cautions = dict.fromkeys(note for part in parts for note in part.cautions)
        if cautions and entry.as_written != entry.text:
            self.cautions[key] = tuple(cautions)
        return parts

    def _called(self, entry: Formula, call: Node, given: Sequence[Measure]) -> tuple[Body, Measure]:
        """A function's formula, measured with the arguments of one call."""
        if len(given) != len(entry.arguments):
            raise call.error(f"{call.name} is written {entry.name}, but has {len(given)} here.")
        if (key := (call.name, tuple(given))) not in self._bodies:
            if self._depth >= MAX_CALL_DEPTH or len(self._bodies) > 10_000:
                raise call.error(f"Functions call others more than {MAX_CALL_DEPTH} deep here.")
            own = {
                name: replace(m, origin=replace(m.origin, roles=m.origin.roles | roles_of(name)))
                for name, m in zip(entry.arguments, given, strict=True)
            }
            self._depth += 1
            try:
                (result,) = self._examined(entry, own)
            except InputError as error:
                units = listing([f"{n} in {m.shown}" for n, m in own.items() if m.shown])
                cause = f"In {entry.name}{units and f', with {units}'}: {error.cause}"
                raise call.error(cause) from None
            finally:
                self._depth -= 1
            self._bodies[key] = Body(entry.arguments, result.tree), result.measure
        return self._bodies[key]

    def _add(self, entry: Formula | BlockEntry) -> None:
        if isinstance(entry, BlockEntry):
            self._add_block(entry)
        elif entry.arguments:  # its units are checked at each call
            parse_formula(entry.text, self._visible(entry))
            self._resolve(entry, dict.fromkeys(entry.arguments, Measure()))
        else:
            (result,) = self._examined(entry)
            self.formulas[entry.name], self._measures[entry.name] = result, result.measure

    def _add_block(self, entry: BlockEntry) -> None:
        def read(given: Formula) -> Measured:
            with within_input(given):
                return self._parts(given)[0]

        inputs = entry.inputs
        if isinstance(entry, Structure):
            bare = tuple(replace(given, unit="") for given in inputs)
            if all(read(given).measure.dimension.is_pure for given in bare):
                inputs = bare
                self.plain.add(entry.name)
        self.inputs[entry.name] = found = list(map(read, inputs))
        for given, own in zip(inputs, found, strict=True):
            if isinstance(entry, Simulation):
                require_unit(given, own)
            self.doubts += input_doubts(given, own, self._names)
        plain = entry.name in self.plain
        units = {name: self._unit("" if plain else e.unit) for name, e in entry.results.items()}
        self.units |= units
        self._results |= result_measures(entry, units, found)

    def _add_system(self) -> None:
        self.uses[SYSTEM] = set()
        for equation in self._problem.equations:
            with self._collecting(equation):
                first, *more = self._examined(equation)
                if more or first.tree.relations != ("==",):
                    raise InputError("An equation sets two sides equal, as in Q_1 + Q_2 == Q.")
                self.equations[equation.name] = equation, first
                self.uses[SYSTEM].update(node.name for node in self._outside(equation))
        self.order = with_system(self.order, self.uses, self.unknowns)
        # With all that it uses indirectly, since the formulas of unknowns come after it.
        self.uses[SYSTEM] = self.needed_by(self.uses[SYSTEM])

    def _familiar(self, constraint: Formula, result: Measured) -> Unit:
        if self._checked and not constraint.unit:
            return familiar_unit(result.measure, self._in_use)
        return result.unit

    def _limits(self, constraint: Constraint) -> list[Limit]:
        parts = enumerate(self._examined(constraint))
        groups, limits = limits_in(parse_condition(constraint.text, self._names)), []
        for number, (comparisons, form) in enumerate(groups, start=1):
            chain = len(groups) > 1
            own = tuple(
                Limit(
                    name=f"{constraint.name}.{number}" if chain else constraint.name,
                    label=f"{constraint.title} ({number})" if chain else constraint.label,
                    unit=result.unit.text,
                    constraint=constraint,
                    left=result.tree.args[0],
                    relation=cast(Relation, typed.relations[0][0] + "="),
                    strict=typed.relations[0] in ("<", ">"),
                    right=result.tree.args[1],
                    output=result.unit,
                    familiar=self._familiar(constraint, result),
                    place=place,
                    unequal=typed.name == "!=",
                )
                for typed, (place, result) in zip(comparisons, parts, strict=False)
            )
            either = replace(own[0], relation="<=", branches=own, form=form)
            limits.append(either if len(own) > 1 else own[0])
        return limits
