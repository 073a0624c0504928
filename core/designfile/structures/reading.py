"""[structure] as an entry of a problem: a formula for each of its numbers, and its results."""

from collections.abc import Mapping
from math import isfinite

import numpy as np

from core.base.errors import InputError
from core.base.fields import Fields, known, table_at
from core.base.names import check_name
from core.designfile.structures.properties import Given, Properties, properties_of, spelling
from core.designfile.structures.topology import at, position
from core.problem.problem import Input, Problem, Structure, Table
from core.problem.topology import MEMBERS, NODES, PROPERTIES, Topology
from core.problem.variable import Entry

_LOADS = {"x": "N", "y": "N", "z": "N", "mx": "N*m", "my": "N*m", "mz": "N*m"}
_OF_SIZES = {"members.length": "m", "members.area": "m^2", "members.mass": "kg"}
_ECHOED = {"members.E": "Pa", "members.I": "m^4"}  # a column of `data` may take their names


def tables_of(topology: Topology) -> tuple[Table, ...]:
    return tuple(
        Table(name=name, rows=rows, columns={}, derived=True)
        for name, rows in topology.rows.items()
        if rows
    )


def read_structure(fields: Fields, topology: Topology, problem: Problem) -> Structure:
    """`problem` has the variables and tables that its sections come from."""
    return _Reader(fields, topology).structure(Properties(fields, topology, problem))


class _Reader:
    def __init__(self, fields: Fields, topology: Topology) -> None:
        self._fields, self._topology = fields, topology
        self._nodes = {name: place for place, name in enumerate(topology.nodes)}
        self._members = {name: place for place, name in enumerate(topology.members)}
        self._places = np.arange(topology.size, dtype=float)
        self._inputs: list[Input] = []
        self._known: dict[tuple[str, str], int] = {}
        self._fills: list[tuple[int, int]] = []
        self._without: dict[str, str] = {}  # for a property, the first member that lacks it
        self._lacking: dict[str, str] = {}

    def structure(self, properties: Properties) -> Structure:
        fields, topology = self._fields, self._topology
        for name, place in fields["nodes"].items():
            for axis, given in enumerate(place):
                where = Given(given, (NODES, name), "xyz"[axis])
                self._fill("coordinates", (self._nodes[name], axis), where, "m")
        sections, stock = [], []
        for name, member in fields["members"].items():
            own, row = properties.of(name, member)
            self._member(name, own)
            chooser = row.variable if row else ""
            sections.append(f"{chooser}.{name}" if row and row.each else chooser)
            stock.append(row.name if row else "")
        with at("masses"):
            for name, given in table_at(fields, "masses").items():
                with at("masses", name):
                    node = position(self._nodes, name, "node")
                    self._fill("masses", (node,), Given(given, ("masses", name), "mass"), "kg")
        for case, name in enumerate(topology.cases):
            with at("loads", name):
                self._load_case(case, name, table_at(fields["loads"], name))
        data = self._data()
        outputs = self._outputs(data)
        return Structure(
            name="structure",
            section="structure",
            inputs=tuple(self._inputs),
            outputs=outputs,
            topology=topology,
            fills=tuple(self._fills),
            data=tuple(data.items()),
            sections=tuple(sections),
            stock=tuple(stock),
            lacking=tuple(self._lacking.items()),
        )

    def _input(self, given: Given, unit: str) -> int:
        text, key = given.text, ".".join(("structure", *given.path))
        finite = isinstance(text, int) or (isinstance(text, float) and isfinite(text))
        if isinstance(text, bool) or not (finite or (isinstance(text, str) and text.strip())):
            raise InputError(f"{given.field} needs a number, or a formula in quotes.", entry=key)
        place = self._known.setdefault((str(text), unit), len(self._inputs))
        if place == len(self._inputs):
            self._inputs.append(Input(name=given.field, text=str(text), unit=unit, key=key))
        return place

    def _fill(self, part: str, index: tuple[int, ...], given: Given, unit: str) -> None:
        place = int(self._topology.part(self._places, part)[index])
        self._fills.append((place, self._input(given, unit)))

    def _member(self, name: str, given: Mapping[str, Given]) -> None:
        needed, optional = properties_of(self._topology)
        for key in (*needed, *optional):
            if key in given:
                self._fill(key, (self._members[name],), given[key], PROPERTIES[key])
            elif key in needed:
                source = "material" if key in ("E", "G") else "section"
                raise InputError(
                    f"It has no {spelling(key, self._topology)}. Give it here, or in [structure] "
                    f"for all members, or give a {source} whose table has it.",
                    entry=f"structure.members.{name}",
                )
            else:
                self._without.setdefault(key, name)
        if "I_y" not in given and "I_z" not in given:
            self._without.setdefault("I", name)

    def _load_case(self, case: int, name: str, fields: Fields) -> None:
        known(fields, (NODES, MEMBERS, "self_weight"))
        topology, axes = self._topology, list(_LOADS)
        if table_at(fields, MEMBERS) and not topology.frame:
            raise InputError('A truss is loaded at its nodes. A spread load needs type = "frame".')
        for table, rows, freedoms in (
            (NODES, self._nodes, topology.freedoms),
            (MEMBERS, self._members, range(topology.dimension)),
        ):
            noun, loads = table[:-1], table_at(fields, table)
            for target in loads:
                with at(*(path := ("loads", name, table, target))):
                    row, load = position(rows, target, noun), table_at(loads, target)
                    known(load, (axes[place] for place in freedoms))
                    for axis, text in load.items():
                        unit = _LOADS[axis] if table == NODES else "N/m"
                        index = case, row, axes.index(axis)
                        self._fill(f"{noun}_loads", index, Given(text, path, axis), unit)
        if (factor := fields.get("self_weight", False)) is not False:
            if member := self._without.get("density"):
                raise InputError(f"Self-weight needs a density, and the member {member} has none.")
            given = Given(1 if factor is True else factor, ("loads", name), "self_weight")
            self._fill("self_weight", (case,), given, "1")

    def _data(self) -> dict[str, tuple[int, ...]]:
        """The columns that every member has."""
        with at("data"):
            defaults = table_at(self._fields, "data")
        taken = {*_OF_SIZES, *self._topology.static_results}
        columns: dict[str, dict[str, int]] = {}
        for name, member in self._fields["members"].items():
            with at(MEMBERS, name):
                own = table_at(member, "data")
                for key, text in (defaults | own).items():
                    if f"{MEMBERS}.{check_name(key)}" in taken:
                        raise InputError(f"members.{key} is a result, so data cannot be named so.")
                    given = Given(text, (MEMBERS, name) if key in own else ("data",), key)
                    columns.setdefault(f"{MEMBERS}.{key}", {})[name] = self._input(given, "")
        for key, column in columns.items():
            if without := next((name for name in self._members if name not in column), None):
                self._lacking[key] = (
                    f"The member {without} has no {key.partition('.')[2]} in its data."
                )
        return {
            key: tuple(own.values()) for key, own in columns.items() if key not in self._lacking
        }

    def _outputs(self, data: Mapping[str, object]) -> tuple[Entry, ...]:
        topology, lacking = self._topology, self._lacking
        units = (
            _OF_SIZES | _ECHOED | {f"{NODES}.{axis}": "m" for axis in "xyz"[: topology.dimension]}
        )
        units |= topology.static_results | dict.fromkeys(data, "")
        units |= {"structure.mass": "kg", "structure.frequency": "Hz", "structure.buckling": ""}
        needs = {
            "density": ("members.mass", "structure.mass", "structure.frequency"),
            "W_y": ("members.stress",),
            "W_z": ("members.stress",),
            "I": () if "members.I" in data else ("members.I",),
        }
        for key, member in self._without.items():
            for name in needs.get(key, ()):
                lacking.setdefault(name, f"The member {member} has no {spelling(key, topology)}.")
        for name in () if topology.cases else (*topology.static_results, "structure.buckling"):
            lacking[name] = "There is no load case under [structure.loads]."
        for name in () if topology.supports else topology.static_results:
            if name.startswith("supports."):
                lacking[name] = "There is no support."
        return tuple(
            Entry(name=key, unit=unit) for key, unit in units.items() if key not in lacking
        )
