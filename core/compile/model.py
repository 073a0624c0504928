"""A problem compiled, and the verdict that its formulas give on a design."""

import gc
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cached_property
from math import prod

import numpy as np

from core.base.arrays import Floats
from core.base.doubts import Doubt
from core.base.errors import InputError
from core.base.wording import listing
from core.compile.allowance import count_of_terms
from core.compile.blaming import blame
from core.compile.doubting import Readings
from core.compile.expansion import Expansion
from core.compile.limit_states import LimitReader
from core.compile.limits import (
    CompiledLimit,
    Limit,
    compile_comparison,
    compile_either,
    defined,
)
from core.compile.remarks import Remarks
from core.compile.resolving import Resolver
from core.language.tree import Node, terms
from core.problem.design import Design, Extreme, LimitState
from core.problem.problem import Problem, entry_key
from core.problem.values import read_design
from core.problem.variable import Value, grouped
from core.tape.program import Program

MAX_LIMITS = 30_000


@contextmanager
def _without_collecting() -> Iterator[None]:
    """A tape is many small objects and no cycles, so the collector would only lose time on it."""
    collecting = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if collecting:
            gc.enable()


class Model:
    """The formulas on one tape, whose inputs are the variables and parameters in `inputs`.

    The rest are constants: a parameter at its value, and a variable at its current one. By
    default the inputs are all the variables. `unroll` writes every sum out term by term.

    Inputs and `named` results are in the units of their entries. Limits are in SI. Each element
    of a list is a result or a limit of its own, and `tables` has what each formula runs over.
    """

    @_without_collecting()
    def __init__(
        self,
        problem: Problem,
        inputs: Sequence[str] | None = None,
        *,
        unroll: bool = False,
        resolver: Resolver | None = None,
    ) -> None:
        if resolver is None:
            resolver = Resolver(problem)
            for error in resolver.errors.values():
                raise error
        self.problem = problem
        self.inputs = tuple((v.name for v in problem.variables) if inputs is None else inputs)
        self._sheet = sheet = Expansion(problem, resolver, self.inputs, unroll=unroll)
        self.tape, self.lower, self.structure = sheet.tape, sheet.lower, sheet.structure
        self.simulations = sheet.simulations
        self.in_si: dict[str, int] = {}
        self.named: dict[str, int] = {}
        self.tables: dict[str, tuple[str, ...]] = {}
        self.required: list[str] = []
        self._name_results(resolver)

        places = dict(zip(self.inputs, self.tape.inputs, strict=True))
        self._variables = {places[v.name]: v for v in problem.variables if v.name in places}
        self._kinds = _kinds_of_names(problem, resolver)
        self._lowered: dict[int, list[list[int]]] = {}
        self._count_limits(resolver)
        limits: list[tuple[Limit, CompiledLimit]] = []
        for limit in resolver.limits:
            with blame(problem, limit.constraint), sheet.at(entry_key(limit.constraint)):
                rows = self._compile(limit)
            limits += [row for row in rows if row[0].is_kept]
        self.limits = tuple(limit for limit, _ in limits)
        self.compiled_limits = tuple(compiled for _, compiled in limits)
        self._remarks = Remarks(problem, self.tape, list(sheet.remarks.values()))
        self._readings = Readings(problem.doubts, self.tape, self._first, resolver.reading)

    def _name_results(self, resolver: Resolver) -> None:
        problem, sheet, tape = self.problem, self._sheet, self.tape
        units = {
            name: resolver.units[own[0].name] for name, own in grouped(problem.unknowns).items()
        }
        for entry in (*problem.formulas, *problem.objectives):
            if not entry.arguments:
                units[entry.name] = resolver.formulas[entry.name].unit
        objectives = {entry.name: entry for entry in problem.objectives}
        for name, unit in units.items():
            self.tables[name] = tape.tables(sheet.values[name])
            if name in objectives and self.tables[name]:
                with blame(problem, objectives[name]):
                    raise InputError(
                        f"This has a value for each row of {listing(self.tables[name])}, and an "
                        "objective is one number. Take its sum(...), max(...) or one row."
                    )
            elements = tape.elements(name, sheet.values[name])
            self.in_si |= elements
            self.named |= {key: sheet.from_si(at, unit) for key, at in elements.items()}
            # A formula that others use may be undefined where they take another branch.
            if name in objectives or name in resolver.unknowns or name not in resolver.used:
                self.required += elements

    def _first(self, tree: Node) -> int:
        """A formula's value, or that in its first row."""
        at = self.lower(tree)
        return self.tape.spread(at, self.tape.tables(at))[0]

    def _count_limits(self, resolver: Resolver) -> None:
        """Before any is compiled, so that too many are refused quickly."""
        count = 0
        for limit in resolver.limits if self.problem.tables else ():
            with blame(self.problem, limit.constraint), self._sheet.at(entry_key(limit.constraint)):
                tables = self.tape.tables(*(at for pair in self._sides(limit) for at in pair))
                count += prod(len(self.tape.rows[table]) for table in tables)
                if count > MAX_LIMITS:
                    raise InputError(
                        f"With its rows, there are more than {MAX_LIMITS:,} limits in all."
                    )

    def _sides(self, limit: Limit) -> list[list[int]]:
        """Of each of its branches."""
        if id(limit) not in self._lowered:
            branches = limit.branches or (limit,)
            self._lowered[id(limit)] = [[self.lower(b.left), self.lower(b.right)] for b in branches]
        return self._lowered[id(limit)]

    def _compile(self, limit: Limit) -> list[tuple[Limit, CompiledLimit]]:
        """One for each row of the lists in it."""
        tape, branches = self.tape, limit.branches or (limit,)
        sides = self._sides(limit)
        tables = tape.tables(*(at for pair in sides for at in pair))
        rows = tape.suffixes(tables)
        compiled = [list(self._rows(*each, tables)) for each in zip(branches, sides, strict=True)]
        return [
            (
                limit.of_row(row, tables),
                compile_either(tape, limit, own) if limit.branches else own[0],
            )
            for row, *own in zip(rows, *compiled, strict=True)
        ]

    def _rows(
        self, limit: Limit, sides: list[int], tables: Sequence[str]
    ) -> Iterator[CompiledLimit]:
        tape = self.tape
        parts = [
            zip(*(tape.spread(self.lower(term), tables) for term in terms(side)), strict=True)
            for side in (limit.left, limit.right)
        ]
        kinds = _kinds_in(limit.left, self._kinds) | _kinds_in(limit.right, self._kinds)
        in_steps = "continuous" not in kinds and (kinds or limit.strict)
        discrete = self._variables if in_steps else None
        lefts, rights = (tape.spread(at, tables) for at in sides)
        tape.ask((len(lefts) - 1) * count_of_terms(tape, lefts[-1], rights[-1]))
        for left, right, *own in zip(lefts, rights, *parts, strict=True):
            yield compile_comparison(tape, limit, (left, right), own, discrete)

    @cached_property
    def _everything(self) -> Program:
        limits = (at for compiled in self.compiled_limits for at in compiled.outputs)
        return Program(self.tape, [*self.named.values(), *limits])

    @cached_property
    def _analyses(self) -> bool:
        """Whether a structure that cannot stand would leave some result undefined."""
        limits = (compiled.gap for compiled in self.compiled_limits if not compiled.branches)
        blocks = self.tape.blocks([*self.named.values(), *limits])
        return self.structure is not None and self.structure.is_among(blocks)

    def check(self, given: Mapping[str, Value]) -> Design:
        """The verdict on a design given as numbers, row names or text."""
        return self.designs([read_design(self.problem, given)])[0]

    def at_current_values(self) -> Design:
        return self.designs([{v.name: v.current for v in self.problem.variables}])[0]

    def designs(
        self, points: Sequence[Mapping[str, Value]], parameters: Mapping[str, float] = {}
    ) -> list[Design]:
        """The verdict on each point, which gives a value for every variable.

        `parameters` has the value of each parameter among the inputs.
        """
        variables = {v.name: v for v in self.problem.variables}
        values = [
            [parameters[n] if n in parameters else variables[n].number(p[n]) for n in self.inputs]
            for p in points
        ]
        inputs = np.array(values).reshape(len(points), len(self.inputs))
        found = self._everything(inputs).T, self._readings.at(inputs), self._remarks.at(inputs)
        return list(map(self._design, points, inputs, *found))

    def limits_at(self, values: Floats) -> Mapping[str, LimitState]:
        """How the limits stand at these values of the inputs, whatever their ranges."""
        return self._reader.read(self._everything(values[None, :])[len(self.named) :, 0])[0]

    @cached_property
    def _reader(self) -> LimitReader:
        return LimitReader(self.limits, self.compiled_limits)

    def _failures(self, inputs: Floats, outputs: Floats) -> list[str]:
        """Why a simulation or the structure has no results at a design."""
        whole = np.isfinite(outputs).all()
        found = [] if whole else [program.fault(inputs) for program in self.simulations.values()]
        if self.structure and not (whole and self._analyses):
            found.append(self.structure.fault(inputs).rstrip("."))
        return [fault for fault in found if fault]

    def _design(
        self,
        point: Mapping[str, Value],
        inputs: Floats,
        outputs: Floats,
        doubts: tuple[Doubt, ...],
        remarks: tuple[tuple[Doubt, ...], tuple[Extreme, ...]],
    ) -> Design:
        problem = self.problem
        numbers = outputs[: len(self.named)].tolist()
        named = {name: defined(x) for name, x in zip(self.named, numbers, strict=True)}
        limits, all_hold = self._reader.read(outputs[len(self.named) :])
        faults = [fault for v in problem.variables if (fault := v.fault(point[v.name]))]
        unsolved = [v.name for v in problem.unknowns if named[v.name] is None]
        faults += [f"the equations have no solution for {listing(unsolved)}"] * bool(unsolved)
        failed = self._failures(inputs, outputs) if problem.blocks else []
        faults += failed
        if not (unsolved or failed):
            faults += [f"{name} is undefined" for name in self.required if named[name] is None]
        objectives = {entry.name: named.pop(entry.name) for entry in problem.objectives}
        return Design(
            feasible=not faults and all_hold,
            objective=objectives[problem.objective.name] if problem.objective else None,
            variables={v.name: point[v.name] for v in problem.variables},
            formulas=named,
            constraints=limits,
            objectives=objectives,
            faults=tuple(faults),
            analysed=not failed,
            doubts=doubts + remarks[0],
            extremes=remarks[1],
            estimate=problem.is_estimate,
            beyond=tuple(key for each in self.simulations.values() for key in each.beyond(inputs)),
        )


def _kinds_of_names(problem: Problem, resolver: Resolver) -> dict[str, set[str]]:
    kinds = {v.stem: {"discrete" if v.count else "continuous"} for v in problem.variables}
    kinds |= {name: {"continuous"} for name in (*resolver.unknowns, *resolver.owners)}
    for name in resolver.order:
        if name in resolver.formulas:
            kinds[name] = _kinds_in(resolver.formulas[name].tree, kinds)
        elif name in resolver.functions:
            kinds[name] = set[str]().union(*(kinds.get(used, ()) for used in resolver.uses[name]))
    return kinds


def _kinds_in(tree: Node, kinds: Mapping[str, set[str]]) -> set[str]:
    """Whether a formula varies in steps, continuously, in both ways or not at all."""
    own = kinds.get(tree.name, set()) if tree.kind in ("name", "column", "apply") else set()
    own = own.union(*(_kinds_in(arg, kinds) for arg in tree.args))
    rounds = tree.kind == "call" and tree.name in ("floor", "ceil", "round")
    return {"discrete"} if own and rounds else own


_recent: list[Model] = []


def compile_model(problem: Problem) -> Model:
    """The model with every variable as an input. The last few are kept."""
    for model in _recent.copy():
        if model.problem is problem:
            return model
    return remember(Model(problem))


def remember(model: Model) -> Model:
    _recent[:] = [model, *_recent[:3]]
    return model


def numbers_at(problem: Problem, variables: Mapping[str, Value]) -> Floats:
    """The flat array of the problem's structure, in SI, at a design."""
    placed = compile_model(problem).structure
    assert placed is not None
    return placed.numbers(np.array([v.number(variables[v.name]) for v in problem.variables]))
