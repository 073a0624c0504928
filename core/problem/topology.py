"""How a truss or a frame is connected, and where each of its numbers stands in one flat array."""

from dataclasses import dataclass
from functools import cached_property
from math import prod
from typing import NamedTuple

from core.base.arrays import Floats

FREEDOMS = ("x", "y", "z", "rx", "ry", "rz")

# The tables that a structure's results run over, in the order that elements are named in.
MEMBERS, NODES, SUPPORTS, MODES, CASES = "members", "nodes", "supports", "structure.modes", "loads"
STRUCTURE_NAMES = ("structure", MEMBERS, NODES, SUPPORTS)  # what its results begin with

# What each member has, in SI. Its y axis is the strong one, about which a plane frame bends.
PROPERTIES = {
    "area": "m^2",
    "E": "Pa",
    "density": "kg/m^3",
    "G": "Pa",
    "I_y": "m^4",
    "I_z": "m^4",
    "J": "m^4",
    "W_y": "m^3",
    "W_z": "m^3",
    "roll": "rad",
}

_OF_FRAMES = {"moment": "N*m", "shear": "N", "torque": "N*m", "deflection": "m"}
_MOVES = {"ux": "m", "uy": "m", "uz": "m", "rx": "rad", "ry": "rad", "rz": "rad"}
_REACTIONS = {"fx": "N", "fy": "N", "fz": "N", "mx": "N*m", "my": "N*m", "mz": "N*m"}


class Support(NamedTuple):
    node: int
    held: tuple[int, ...]  # places in FREEDOMS


@dataclass(frozen=True, kw_only=True)
class Topology:
    """Members and supports refer to nodes by position."""

    frame: bool
    dimension: int  # 2 or 3
    up: int  # the axis that points upwards: 1 for y, 2 for z
    nodes: tuple[str, ...]
    members: tuple[str, ...]
    ends: tuple[tuple[int, int], ...]
    pinned: tuple[tuple[bool, bool], ...]  # the ends of a frame's members that carry no bending
    supports: tuple[Support, ...]
    cases: tuple[str, ...]
    modes: int  # how many natural frequencies are offered

    @property
    def freedoms(self) -> tuple[int, ...]:
        """A node's, as places in FREEDOMS."""
        turns = ((5,) if self.dimension == 2 else (3, 4, 5)) if self.frame else ()
        return (*range(self.dimension), *turns)

    @cached_property
    def shapes(self) -> dict[str, tuple[int, ...]]:
        """The parts of the flat array, in order. All are in SI and global axes, or else 0."""
        nodes, members, cases = len(self.nodes), len(self.members), len(self.cases)
        return {
            "coordinates": (nodes, 3),
            **dict.fromkeys(PROPERTIES, (members,)),
            "masses": (nodes,),
            "node_loads": (cases, nodes, 6),
            "member_loads": (cases, members, 3),  # force per length of the member
            "self_weight": (cases,),  # a factor on the weight of the members and the masses
        }

    @cached_property
    def slices(self) -> dict[str, slice]:
        found, start = {}, 0
        for name, shape in self.shapes.items():
            found[name] = slice(start, start := start + prod(shape))
        return found

    @property
    def size(self) -> int:
        return sum(map(prod, self.shapes.values()))

    def part(self, numbers: Floats, name: str) -> Floats:
        """One part of (..., size) numbers, in its own shape after the leading axes."""
        return numbers[..., self.slices[name]].reshape(*numbers.shape[:-1], *self.shapes[name])

    @cached_property
    def rows(self) -> dict[str, tuple[str, ...]]:
        """Of each table."""
        return {
            MEMBERS: self.members,
            NODES: self.nodes,
            SUPPORTS: tuple(self.nodes[support.node] for support in self.supports),
            MODES: tuple(str(number + 1) for number in range(self.modes)),
            CASES: self.cases,
        }

    @cached_property
    def static_results(self) -> dict[str, str]:
        """Each one's SI unit. "nodes.ux" has a value for each node and, within it, each case."""
        members = {"force": "N", "stress": "Pa"} | (_OF_FRAMES if self.frame else {})
        found = {f"{MEMBERS}.{name}": unit for name, unit in members.items()}
        for table, all_six in ((NODES, _MOVES), (SUPPORTS, _REACTIONS)):
            own = (list(all_six.items())[place] for place in self.freedoms)
            found |= {f"{table}.{name}": unit for name, unit in own}
        return found
