"""A structure on the tape: its sizes and masses written out, and blocks for its analysis."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from functools import cached_property, reduce

import numpy as np

from core.base.arrays import Floats
from core.base.errors import InputError
from core.base.wording import listing
from core.blocks.structures.inputs import Inputs
from core.compile.resolving import Resolver
from core.problem.problem import Problem, Structure, entry_key
from core.problem.topology import CASES, MEMBERS, MODES, NODES, PROPERTIES
from core.tape.blocks import Block
from core.tape.lists import ListTape
from core.tape.program import Program

# For each part of the flat array, the table whose lists may fill it and the axis that is its row.
_ROWS_OF = {
    **dict.fromkeys(PROPERTIES, (MEMBERS, 0)),
    "coordinates": (NODES, 0),
    "masses": (NODES, 0),
    "node_loads": (NODES, 1),
    "member_loads": (MEMBERS, 1),
    "self_weight": (CASES, 0),
}


class PlacedStructure:
    """`results` has a list or an operation for each name, in SI. `inputs` are the entry's, lowered.

    The static results that are `wanted` share one block, which spends nothing on the others.
    """

    def __init__(
        self, tape: ListTape, entry: Structure, inputs: Sequence[int], wanted: Collection[str]
    ) -> None:
        self._tape, self._entry, self._inputs = tape, entry, inputs
        self.topology = topology = entry.topology
        self._rows: dict[tuple[int, str], list[int]] = {}
        self._operations = np.full(topology.size, tape.constant(0), dtype=np.intp)
        for place, source in entry.fills:
            self._operations[place] = self._at_place(source, place)
        self._blocks: set[object] = set()
        self.results = self._sizes() | self._analysis(wanted)
        for name, column in entry.data:
            own = [self._row(source, MEMBERS, row) for row, source in enumerate(column)]
            self.results[name] = tape.listed([MEMBERS], own)

    def numbers(self, values: Floats) -> Floats:
        """The topology's flat array, at these values of the tape's inputs."""
        inputs, program = self._program
        return inputs.numbers(program(values[None, :]).T).ravel()

    def fault(self, values: Floats) -> str:
        """Why it cannot stand at these values of the tape's inputs; or nothing."""
        numbers = self.numbers(values)
        return self._fault(numbers) if np.isfinite(numbers).all() else ""

    def lasting_fault(self) -> str:
        """Why no design can stand, where that is known because no node moves."""
        inputs = self._program[0]
        coordinates = self.topology.slices["coordinates"]
        if (inputs.places < coordinates.stop).any():
            return ""
        if not np.isfinite(inputs.constants[coordinates]).all():
            return "A coordinate is undefined."
        return self._fault(inputs.constants, layout_only=True)

    def _fault(self, numbers: Floats, *, layout_only: bool = False) -> str:
        from core.blocks.structures.faults import fault  # loads scipy's solvers

        return fault(self.topology, numbers, layout_only=layout_only)

    def places(self, table: str) -> dict[int, tuple[int, int]]:
        """The row and the load case of each operation that is a static result over this table."""
        tables, cases = (table, CASES), len(self.topology.cases)
        return {
            at: divmod(place, cases)
            for name in self.topology.static_results
            if name in self.results and name.partition(".")[0] == table
            for place, at in enumerate(self._tape.spread(self.results[name], tables))
        }

    def is_among(self, blocks: Iterable[Block]) -> bool:
        return any(block.fingerprint in self._blocks for block in blocks)

    @cached_property
    def _program(self) -> tuple[Inputs, Program]:
        inputs, moving = self._split()
        return inputs, Program(self._tape, moving)

    def _at_place(self, source: int, place: int) -> int:
        if self._inputs[source] >= 0:
            return self._inputs[source]
        part, own = next(each for each in self.topology.slices.items() if place < each[1].stop)
        table, axis = _ROWS_OF[part]
        index = np.unravel_index(place - own.start, self.topology.shapes[part])
        return self._row(source, table, int(index[axis]))

    def _row(self, source: int, table: str, row: int) -> int:
        """A list over the members gives each member its own row, and so for the nodes."""
        if (at := self._inputs[source]) >= 0:
            return at
        if (at, table) not in self._rows:
            if (tables := self._tape.tables(at)) != (table,):
                given = self._entry.inputs[source]
                raise InputError(
                    f"{given.name} has a value for each row of {listing(tables)}, and one number "
                    "is needed here. Choose a row, as in x[1].",
                    entry=entry_key(given),
                )
            self._rows[at, table] = self._tape.spread(at, [table])
        return self._rows[at, table][row]

    def _part(self, name: str) -> list[int]:
        return list(self._operations[self.topology.slices[name]].tolist())

    def _sizes(self) -> dict[str, int]:
        tape, topology, zero = self._tape, self.topology, self._tape.constant(0)
        do, axes = tape.apply, [self._part("coordinates")[axis::3] for axis in range(3)]

        def length(first: int, second: int) -> int:
            sides = (do("sub", axis[second], axis[first]) for axis in axes[: topology.dimension])
            return do(
                "sqrt", reduce(lambda a, b: do("add", a, b), (do("mul", s, s) for s in sides))
            )

        def least(a: int, b: int) -> int:
            return b if a == zero else a if b in (zero, a) else do("min", a, b)

        lengths = [length(*ends) for ends in topology.ends]
        pairs = zip(self._part("density"), self._part("area"), strict=True)
        per_length = [do("mul", *pair) for pair in pairs]
        columns = {
            "length": lengths,
            "area": self._part("area"),
            "mass": [do("mul", *pair) for pair in zip(per_length, lengths, strict=True)],
            "E": self._part("E"),
            "I": list(map(least, self._part("I_y"), self._part("I_z"))),
        }
        # The members of one size are one term, since their lengths are mostly constant.
        groups: dict[int, int] = {}
        for size, own in zip(per_length, lengths, strict=True):
            groups[size] = do("add", groups.get(size, zero), own)
        return {
            **{f"{MEMBERS}.{name}": tape.listed([MEMBERS], own) for name, own in columns.items()},
            **{
                f"{NODES}.{x}": tape.listed([NODES], own)
                for x, own in zip("xyz", axes, strict=True)
            },
            "structure.mass": self._total([do("mul", *group) for group in groups.items()]),
        }

    def _total(self, terms: list[int]) -> int:
        """By halves, so that the tape stays shallow."""
        if len(terms) == 1:
            return terms[0]
        half = len(terms) // 2
        return self._tape.apply("add", self._total(terms[:half]), self._total(terms[half:]))

    def _split(self, *unused: str) -> tuple[Inputs, list[int]]:
        """The constants, and the distinct operations that are not. The `unused` parts are 0."""
        operations = self._operations.copy()
        for part in unused:
            operations[self.topology.slices[part]] = self._tape.constant(0)
        distinct, which = np.unique(operations, return_inverse=True)
        numbers = [self._tape.number(at) for at in distinct.tolist()]
        moves = np.array([number is None for number in numbers])
        constants = np.array([0.0 if number is None else number for number in numbers])[which]
        places = np.flatnonzero(moves[which])
        sources = (np.cumsum(moves) - 1)[which[places]]
        return Inputs(constants, places, sources), distinct[moves].tolist()

    def _analysis(self, wanted: Collection[str]) -> dict[str, int]:
        from core.blocks.structures.blocks import Buckling, Frequencies, Statics  # likewise

        topology, offered = self.topology, self._entry.results
        found: dict[str, int] = {}
        idle = ("I_y", "I_z") if not topology.frame else ("I_z",) * (topology.dimension == 2)
        inputs, moving = self._split(*idle)
        for used in (True, False):
            names = [n for n in topology.static_results if n in offered and (n in wanted) == used]
            if names:
                tables = {name: (name.partition(".")[0], CASES) for name in names}
                found |= self._called(Statics(topology, inputs, tuple(names)), moving, tables)
        if "structure.frequency" in offered:
            block = Frequencies(topology, inputs)
            found |= self._called(block, moving, {"structure.frequency": (MODES,)})
        if "structure.buckling" in offered:
            inputs, moving = (inputs, moving) if topology.frame else self._split()
            found |= self._called(
                Buckling(topology, inputs), moving, {"structure.buckling": (CASES,)}
            )
        return found

    def _called(
        self, block: Block, inputs: list[int], results: Mapping[str, tuple[str, ...]]
    ) -> dict[str, int]:
        tape, found, start = self._tape, {}, 0
        call = tape.block(block, inputs)
        self._blocks.add(block.fingerprint)
        for name, tables in results.items():
            count = int(np.prod([len(tape.rows[table]) for table in tables]))
            places = range(start, start := start + count)
            found[name] = tape.listed(tables, [tape.output(call, place) for place in places])
        return found


def structure_cautions(problem: Problem, resolver: Resolver) -> dict[str, tuple[str, ...]]:
    """What the results in use leave out or assume."""
    if (structure := problem.structure) is None:
        return {}
    topology, notes = structure.topology, []
    if "structure.buckling" in resolver.wanted:
        if not topology.frame and "members.I" in dict(structure.lacking):
            notes.append(
                "The buckling factor leaves out a bar buckling between its own ends, where "
                "that bar has no I."
            )
        elif topology.frame and topology.dimension == 2:
            notes.append("The buckling factor is of the frame in its own plane alone.")
        elif topology.frame:
            notes.append(
                "The buckling factor follows from axial forces alone: it leaves out "
                "lateral-torsional buckling, and the help that warping gives against twisting."
            )
    weighs = any(place >= topology.slices["self_weight"].start for place, _ in structure.fills)
    if structure.name in resolver.plain:
        notes += ["With no units, self-weight takes g as 9.80665, which holds for SI."] * weighs
        if "structure.frequency" in resolver.wanted:
            notes.append("With no units, frequencies are in Hz only if masses fit the forces.")
    return {"structure": tuple(notes)} if notes else {}
