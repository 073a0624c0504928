"""One design and the verdict on it."""

from abc import abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from math import inf, isclose
from typing import Any, Literal, NamedTuple

from core.base.doubts import Doubt
from core.problem.variable import Entry, Value

Relation = Literal["<=", ">=", "=="]

_OFFSET_SCALES = ("degC", "°C", "degF", "°F")  # by name too, since units may be only labels


class Reading(NamedTuple):
    left: float | None
    right: float | None
    unit: str


@dataclass(frozen=True, kw_only=True)
class LimitState(Entry):
    """A limit at one design. Sides are in `unit`; None stands for an undefined number.

    `margin` is the room left as a share of the limit's scale: negative exactly when it is broken.
    `familiar` has the sides for people to read, since a limit with no unit of its own is in SI.
    `utilisation` is demand over capacity: None for an equality, or a capacity that is not positive.
    """

    relation: Relation
    left: float | None
    right: float | None
    margin: float | None
    holds: bool
    active: bool
    familiar: Reading
    utilisation: float | None = None
    strict: bool = False  # < or > between whole numbers or stock sizes: equal sides break it
    row: str = ""  # the end of its name, if it is one element of a limit over a list
    branch: int = 0  # of a limit with `or`, the comparison that these figures are of

    @property
    def group(self) -> str:
        """Its name without the row."""
        return self.name.removesuffix(f".{self.row}") if self.row else self.name

    @property
    def called(self) -> str:
        """In a sentence: its label and its row, or with no label its name as the file has it."""
        if self.title.partition(" (")[0] == self.name.partition(".")[0].replace("_", " "):
            return self.name
        if not (self.label and self.row):
            return self.label or self.name
        where = "in row" if self.row[0].isdigit() else "for"
        return f"{self.label.removesuffix(f' ({self.row})')} {where} {self.row}"

    @property
    def room(self) -> tuple[bool, float]:
        """Least for the limit that governs."""
        return self.holds, -inf if self.margin is None else self.margin

    @property
    def used(self) -> float | None:
        """The utilisation, where it means something as a share of the two sides on show.

        It does not for a demand of 0 or less, nor on a scale such as °C, whose zero is arbitrary.
        """
        left, right, unit = self.familiar
        share = self.utilisation
        if share is None or share <= 0 or not left or not right or unit in _OFFSET_SCALES:
            return None
        shown = right / left if self.relation == ">=" else left / right
        return share if isclose(share, shown) and (self.holds or share > 1) else None


class Tally(NamedTuple):
    """The names of one limit's rows: in order, and with the least room first."""

    names: Sequence[str]
    tightest: Sequence[str]
    broken: int
    binding: int


class ManyStates(Mapping[str, LimitState]):
    """So many that each is made only when it is read. The methods here make none."""

    @abstractmethod
    def entries(self) -> Iterable[Entry]: ...

    @abstractmethod
    def tallies(self) -> Mapping[str, Tally]:
        """By group, in order."""

    @abstractmethod
    def broken(self) -> Sequence[str]: ...


class Extreme(NamedTuple):
    """Where a `maximum` or a `minimum` of an entry lies. `row` is its element, in a list."""

    entry: str
    row: str
    kind: str
    variable: str
    at: float
    unit: str


@dataclass(frozen=True, kw_only=True)
class Design:
    """Values are in the units of their entries, and None stands for an undefined number."""

    feasible: bool
    objective: float | None
    variables: Mapping[str, Value]
    formulas: Mapping[str, float | None] = field(default_factory=dict)
    constraints: Mapping[str, LimitState] = field(default_factory=dict)
    objectives: Mapping[str, float | None] = field(default_factory=dict)
    faults: tuple[str, ...] = ()  # causes other than limits: out of range, undefined
    doubts: tuple[Doubt, ...] = ()  # while one is open, the verdict is on the problem as read
    extremes: tuple[Extreme, ...] = ()
    analysed: bool = True  # false for a mechanism, or a simulation with no results: see `faults`
    estimate: bool = False  # a model stood in for a simulation, so it is no answer
    beyond: tuple[str, ...] = ()  # the simulations' inputs in which that model extrapolates

    @property
    def broken(self) -> tuple[LimitState, ...]:
        if isinstance(self.constraints, ManyStates):
            return tuple(self.constraints[name] for name in self.constraints.broken())
        return tuple(limit for limit in self.constraints.values() if not limit.holds)

    def as_json(self) -> dict[str, Any]:
        keys = ("left", "right", "margin", "holds", "active", "utilisation")
        return {
            "feasible": self.feasible,
            "objective": self.objective,
            "variables": dict(self.variables),
            "formulas": dict(self.formulas),
            "constraints": {
                name: {key: getattr(limit, key) for key in keys}
                for name, limit in self.constraints.items()
            },
            "faults": list(self.faults),
            "doubts": [doubt.as_json() for doubt in self.doubts],
            **({"extremes": [each._asdict() for each in self.extremes]} if self.extremes else {}),
            **({"estimate": True, "beyond_runs": list(self.beyond)} if self.estimate else {}),
        }
