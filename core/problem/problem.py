"""A design problem as plain, immutable data. Numbers are in the unit of their own entry."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, ClassVar, Literal, NamedTuple

from core.base.doubts import Doubt
from core.base.errors import InputError
from core.base.names import signature, spellings_of
from core.problem.annotations import Annotation, TitleBlock
from core.problem.topology import STRUCTURE_NAMES, Topology
from core.problem.variable import Entry, Tolerance, Value, Variable, row_label
from core.tape.blocks import Block


@dataclass(frozen=True, kw_only=True)
class Parameter(Entry):
    value: float
    tolerance: Tolerance | None = field(default=None, compare=False)  # no run depends on it


@dataclass(frozen=True, kw_only=True)
class Formula(Entry):
    """A function's name holds its arguments: "K(C)". A list has `rows`, such as "B.Hoist"."""

    text: str
    as_written: str = field(default="", compare=False)  # the text whose doubts were answered
    doubt: str = field(default="", compare=False)  # one that the file itself states
    rows: tuple[str, ...] = field(default=(), compare=False)
    tables: tuple[str, ...] = field(default=(), compare=False)  # that the rows are of
    plot: object = field(default=None, compare=False, repr=False)  # as written; it is read apart

    @property
    def symbol(self) -> str:
        """What other formulas call it."""
        return signature(self.name)[0]

    @property
    def arguments(self) -> tuple[str, ...]:
        return () if self.is_condition else signature(self.name)[1]

    @property
    def is_condition(self) -> bool:
        return isinstance(self, Constraint | Equation)

    @property
    def elements(self) -> tuple[Entry, ...]:
        """Its values in a design: itself, one for each row of a list, or none for a function."""
        if not self.rows:
            return () if self.arguments else (self,)
        return tuple(
            Entry(name=f"{self.name}.{row}", label=row_label(self.label, row), unit=self.unit)
            for row in self.rows
        )


@dataclass(frozen=True, kw_only=True)
class Objective(Formula):
    maximize: bool = False


@dataclass(frozen=True, kw_only=True)
class Constraint(Formula):
    """One line of `[constraints]`. A chain gives several limits: NAME.1, NAME.2 and so on."""

    enabled: bool = True


@dataclass(frozen=True, kw_only=True)
class Equation(Formula):
    """One line of `[equations]`, which together decide the unknowns."""


@dataclass(frozen=True, kw_only=True)
class Input(Formula):
    """A formula within another entry, such as a member's area. `key` is where it is first given."""

    key: str


@dataclass(frozen=True, kw_only=True)
class BlockEntry(Entry):
    """What cannot be written out as formulas: `block` works `outputs` out from `inputs`."""

    section: str
    block: Block | None = None  # none where it depends on which inputs are constant
    inputs: tuple[Formula, ...]
    outputs: tuple[Entry, ...]

    @property
    def prefixes(self) -> tuple[str, ...]:
        """What stands before the point in the names of its results."""
        return (self.name,)

    @property
    def results(self) -> dict[str, Entry]:
        """By the names that formulas use."""
        return {f"{self.name}.{output.name}": output for output in self.outputs}


@dataclass(frozen=True, kw_only=True)
class Structure(BlockEntry):
    """A truss or a frame. Inputs are referred to by position, and its outputs have whole names."""

    topology: Topology
    fills: tuple[tuple[int, int], ...]  # places in the topology's flat array, each with its input
    data: tuple[tuple[str, tuple[int, ...]], ...]  # the user's own columns: each member's input
    sections: tuple[str, ...]  # for each member, the variable that chooses its section, or ""
    stock: tuple[str, ...]  # and the section's name where that is given outright
    lacking: tuple[tuple[str, str], ...]  # the results that it cannot give, and why
    plain: bool = field(default=False, compare=False)  # its numbers have no units

    @property
    def prefixes(self) -> tuple[str, ...]:
        return STRUCTURE_NAMES

    @property
    def results(self) -> dict[str, Entry]:
        return {output.name: output for output in self.outputs}

    def section_of(self, member: int, variables: Mapping[str, Value]) -> str:
        return str(variables.get(self.sections[member], self.stock[member]))


@dataclass(frozen=True, kw_only=True)
class Output(Entry):
    """What a program gives: by its name from a JSON `file`, or what `pattern` finds in any."""

    file: str = "outputs.json"
    pattern: str = ""
    each: str = ""  # the table that it has a number for each row of
    count: int = 1
    row_names: tuple[str, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Simulation(BlockEntry):
    """An outside program. With a `block`, that stands in for it, and its results are estimates."""

    outputs: tuple[Output, ...]
    command: tuple[str, ...]
    files: tuple[str, ...] = ()
    templates: tuple[str, ...] = ()
    timeout: float  # seconds
    folder: str = field(compare=False)  # the design file's, where its files are
    version: str = ""  # a hash of its program and files, as they were when it was read
    # With a `block`, the least and the most of each number that its runs were given.
    covered: tuple[tuple[float, float], ...] = field(default=(), compare=False)


@dataclass(frozen=True, kw_only=True)
class Table:
    """An empty cell is NaN, which is undefined."""

    name: str
    rows: tuple[str, ...]
    columns: Mapping[str, tuple[float, ...]]
    units: Mapping[str, str] = field(default_factory=dict)
    headings: Mapping[str, str] = field(default_factory=dict)  # of a chart, where no column's name
    unreadable: Mapping[str, str] = field(default_factory=dict)  # other columns, and why
    file: str = ""
    notes: tuple[str, ...] = field(default=(), compare=False)  # what its reader assumed or left out
    doubts: tuple[Doubt, ...] = field(default=(), compare=False)  # the open ones
    # By column, those that stand only where a formula uses it.
    column_doubts: Mapping[str, tuple[Doubt, ...]] = field(default_factory=dict, compare=False)
    # The rows that a file may also choose by their number.
    by_number: Mapping[str, str] = field(default_factory=dict, compare=False)
    citations: tuple[str, ...] = field(default=(), compare=False)  # of the library's tables in it
    where: str = field(default="", compare=False)  # the filter that left these rows
    derived: bool = field(default=False, compare=False)  # a structure's, and not in [tables]


@dataclass(frozen=True, kw_only=True)
class Reference:
    """The best known design. It is drawn and compared with; no solver may read it."""

    objective: float | None = None
    point: Mapping[str, Value] = field(default_factory=dict)
    source: str = ""


@dataclass(frozen=True, kw_only=True)
class Capabilities:
    """What can be done with a problem, beside scoring a design."""

    formulas: bool = True  # it compiles to a model, which can be shown, swept and toleranced
    derivatives: bool = True  # exact ones, which price its limits
    intervals: bool = True  # its values can be bounded over a box
    reason: str = ""  # a sentence on why any is lacking

    @property
    def provable(self) -> bool:
        """A proof can be tried. The prover may still meet something that it cannot bound."""
        return self.formulas and self.intervals

    @classmethod
    def none(cls, reason: str) -> "Capabilities":
        return cls(formulas=False, derivatives=False, intervals=False, reason=reason)


class BlackBox(ABC):
    """What scores a problem that has no formulas, such as a test function or a drilling path.

    Like the problem, it is immutable, compares by value, and can cross to another process.
    """

    kind: ClassVar[str]  # its name among the registered kinds
    capabilities: ClassVar[Capabilities]

    @abstractmethod
    def landscape(self, problem: "Problem") -> Any:
        """The problem's Landscape."""


class Display(NamedTuple):
    """The `system` of units in which a `typed` problem became the one `shown`."""

    system: str
    typed: "Problem"
    shown: "Problem"


@dataclass(frozen=True, kw_only=True)
class Problem:
    name: str
    description: str = ""
    source: str = ""
    variables: tuple[Variable, ...] = ()
    parameters: tuple[Parameter, ...] = ()
    formulas: tuple[Formula, ...] = ()
    objectives: tuple[Objective, ...] = ()
    constraints: tuple[Constraint, ...] = ()
    unknowns: tuple[Variable, ...] = ()  # solved for each design; `value` is a first guess
    equations: tuple[Equation, ...] = ()
    tables: tuple[Table, ...] = ()
    blocks: tuple[BlockEntry, ...] = ()
    units: Literal["checked", "labels"] = "checked"
    reference: Reference | None = None
    cautions: Mapping[str, tuple[str, ...]] = field(default_factory=dict)  # about units, by entry
    doubts: tuple[Doubt, ...] = field(default=(), compare=False)  # open, at the current values
    notes: tuple[str, ...] = field(default=(), compare=False)  # what the file's reader assumed
    coded: BlackBox | None = None  # callers ask for `capabilities`, not for this
    file: str = field(default="", compare=False)
    # `[drawing]` as written. It is read apart, so that no run depends on it or waits for it.
    drawing: object = field(default=None, compare=False, repr=False)
    answer: object = field(default=None, compare=False, repr=False)  # `[answer]`, likewise
    display: Display | None = field(default=None, compare=False, repr=False)
    report: TitleBlock = field(default=TitleBlock(), compare=False, repr=False)
    annotations: tuple[Annotation, ...] = field(default=(), compare=False, repr=False)
    annotation_faults: tuple[str, ...] = field(default=(), compare=False, repr=False)  # of both

    def annotations_before(self, key: str) -> tuple[Annotation, ...]:
        """Those before an entry, such as "parameters.F"; for "", those at the head."""
        return tuple(each for each in self.annotations if each.before == key)

    @property
    def capabilities(self) -> Capabilities:
        return self.coded.capabilities if self.coded else Capabilities()

    @property
    def results(self) -> tuple[Entry, ...]:
        """What a design's `formulas` give values for: the unknowns, and each formula's elements."""
        return (*self.unknowns, *(each for entry in self.formulas for each in entry.elements))

    @property
    def names(self) -> frozenset[str]:
        """All that a formula could refer to, as the parser takes them."""
        own = (*self.parameters, *self.formulas, *self.objectives)
        stems = (variable.stem for variable in (*self.variables, *self.unknowns))
        spelt = (name for entry in own for name in spellings_of(entry.name))
        blocks = (name for entry in self.blocks for name in entry.prefixes)
        return frozenset((*stems, *spelt, *blocks, *(table.name for table in self.tables)))

    @property
    def structure(self) -> Structure | None:
        return next((entry for entry in self.blocks if isinstance(entry, Structure)), None)

    @property
    def simulations(self) -> tuple[Simulation, ...]:
        return tuple(entry for entry in self.blocks if isinstance(entry, Simulation))

    @property
    def runs_programs(self) -> bool:
        """Whether a design's verdict takes a run of an outside program."""
        return any(entry.block is None for entry in self.simulations)

    @property
    def is_estimate(self) -> bool:
        """Whether a model stands in for an outside program."""
        return any(entry.block is not None for entry in self.simulations)

    def require_formulas(self, task: str) -> None:
        """`task` begins the refusal, as in "A sweep needs"."""
        if not self.capabilities.formulas:
            cause = f"{task} a problem with formulas. {self.capabilities.reason}"
            raise InputError(cause, file=self.file)

    @property
    def warnings(self) -> tuple[str, ...]:
        noted = {f"tables.{table.name}": table.notes for table in self.tables} | dict(self.cautions)
        by_entry = (f"{key}: {note}" for key, notes in noted.items() for note in notes)
        return (*self.notes, *by_entry, *self.annotation_faults)

    @property
    def objective(self) -> Objective | None:
        """The objective that a run optimises. With none, any feasible design is an answer."""
        return self.objectives[0] if self.objectives else None


def entry_key(entry: Formula | BlockEntry) -> str:
    """Where an entry stands in the file."""
    if isinstance(entry, Input):
        return entry.key
    if isinstance(entry, BlockEntry):
        return entry.section if isinstance(entry, Structure) else f"{entry.section}.{entry.name}"
    if isinstance(entry, Objective):
        return f"{'maximize' if entry.maximize else 'minimize'}.{entry.name}"
    section = {Constraint: "constraints", Equation: "equations"}.get(type(entry), "formulas")
    return f"{section}.{entry.name}"
