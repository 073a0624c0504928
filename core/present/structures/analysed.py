"""A structure at one design, with all that its picture and its schedule show."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from core.base.arrays import Floats
from core.base.errors import InputError
from core.compile.model import compile_model, numbers_at
from core.present.structures.units import Units, display_units
from core.present.structures.usage import Usage, usage
from core.problem.design import Design
from core.problem.problem import Problem
from core.problem.topology import MEMBERS, NODES, Topology

if TYPE_CHECKING:  # it loads scipy's solvers
    from core.blocks.structures.response import Along, Modes


class Member(NamedTuple):
    """In SI. `section` is the name of its stock section, or empty.

    `utilisation` is the worst of the limits on it, or None if there are none.
    `limit` and `case` are those that govern, and `usage` has the same for each load case.
    """

    name: str
    nodes: tuple[str, str]
    length: float
    section: str
    area: float
    mass: float
    usage: Usage

    @property
    def utilisation(self) -> float | None:
        return self.usage.worst.share if self.usage.worst else None

    @property
    def limit(self) -> str:
        return self.usage.worst.limit if self.usage.worst else ""

    @property
    def case(self) -> str:
        return self.usage.worst.case if self.usage.worst else ""

    @property
    def broken(self) -> bool:
        return bool(self.usage.worst and self.usage.worst.broken)


@dataclass(frozen=True, kw_only=True, eq=False)
class Analysed:
    """Numbers are in SI. With a `fault`, such as a mechanism, there are no statics and no usage.

    `statics` has each of the topology's `static_results` as (rows, cases). `nodes` has the usage
    of the limits on nodes. Shapes and modes are worked out when first asked for.
    """

    title: str
    topology: Topology
    numbers: Floats
    members: tuple[Member, ...]
    nodes: tuple[Usage, ...]
    statics: Mapping[str, Floats]
    fault: str
    units: Units
    feasible: bool

    def part(self, name: str) -> Floats:
        return self.topology.part(self.numbers, name)

    @cached_property
    def along(self) -> "Along":
        from core.blocks.structures.response import along_members

        stations = self._stations if self.topology.frame else 2
        return along_members(self.topology, self.numbers, stations)

    @cached_property
    def vibration(self) -> "Modes":
        from core.blocks.structures.response import vibration_modes

        stations = self._stations if self.topology.frame else 2
        return vibration_modes(self.topology, self.numbers, stations)

    @cached_property
    def buckling(self) -> "Modes":
        from core.blocks.structures.response import buckling_modes

        return buckling_modes(self.topology, self.numbers, self._stations)

    @property
    def _stations(self) -> int:
        """Fewer where each member is only a few pixels long."""
        count = len(self.members)
        return 41 if count <= 50 else 21 if count <= 500 else 9


def analysed(problem: Problem, design: Design | None = None) -> Analysed:
    """With no design, the structure at the sheet's values.

    Raises InputError if the problem has no structure.
    """
    from core.blocks.structures.faults import fault
    from core.blocks.structures.response import statics

    if (structure := problem.structure) is None:
        raise InputError("This problem has no structure.", file=problem.file)
    model, topology = compile_model(problem), structure.topology
    design = design or model.at_current_values()
    numbers = np.array(numbers_at(problem, design.variables))
    numbers.flags.writeable = False
    why = fault(topology, numbers)

    def used(table: str) -> list[Usage]:
        unused = Usage(None, (None,) * len(topology.cases))
        return [unused] * len(topology.rows[table]) if why else usage(table, model, design)

    ends = topology.part(numbers, "coordinates")[np.array(topology.ends).reshape(-1, 2)]
    with np.errstate(all="ignore"):
        lengths = np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1)
        areas = topology.part(numbers, "area")
        masses = lengths * areas * topology.part(numbers, "density")
    members = map(
        Member,
        topology.members,
        [(topology.nodes[first], topology.nodes[second]) for first, second in topology.ends],
        lengths.tolist(),
        [structure.section_of(member, design.variables) for member in range(len(ends))],
        areas.tolist(),
        masses.tolist(),
        used(MEMBERS),
    )
    return Analysed(
        title=problem.name,
        topology=topology,
        numbers=numbers,
        members=tuple(members),
        nodes=tuple(used(NODES)),
        statics={} if why or not topology.cases else statics(topology, numbers),
        fault=why,
        units=display_units(problem),
        feasible=design.feasible,
    )
